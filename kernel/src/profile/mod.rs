//! Cross-sections in the XY plane.

mod steel;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

pub use steel::{Flange, Rounding, crane_rail};

use crate::error::{Result, ensure, in_range, invertible, positive};
use crate::raw::{CurveSpans, Span};
use crate::{Curve, axes};

/// A cross-section in the XY plane: areas with holes, or curves that sweep into open surfaces. Cheap to clone.
///
/// The parametric ones are centred on their bounding box. To anchor one on a corner, as IFC 1.5.1 does,
/// move it with [`Profile::transformed`].
///
/// ```
/// use ifcmesh::glam::DVec3;
/// use ifcmesh::shape::{Mesher, Profile, Solid};
///
/// // A square tube, 100 mm wide with 10 mm walls and sharp corners, 3 m long.
/// let tube = Solid::extrusion(Profile::hollow_rectangle(0.1, 0.1, 0.01, 0.0, 0.0)?, DVec3::Z * 3.0)?;
/// assert!((Mesher::default().mesh(&tube)?.volume() - 0.0036 * 3.0).abs() < 1e-9);
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    regions: Arc<Vec<Region>>,
    is_area: bool,
    is_simple: bool,
}

/// An outline and its holes, each in either direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// The outer curve.
    pub outline: Curve,
    /// The curves of the holes.
    pub holes: Vec<Curve>,
}

impl Profile {
    /// The area inside a curve. A curve that does not end at its start is closed by a line.
    pub fn new(outline: Curve) -> Profile {
        Profile { regions: vec![Region { outline, holes: Vec::new() }].into(), is_area: true, is_simple: false }
    }

    /// The area inside a polygon.
    pub fn polygon(corners: &[DVec2]) -> Result<Profile> {
        ensure(corners.len() >= 3, "a polygon needs at least three corners")?;
        let points: Vec<DVec3> = corners.iter().chain(&corners[..1]).map(|corner| corner.extend(0.0)).collect();
        Curve::polyline(&points).map(Profile::new)
    }

    /// A curve with no area, which sweeps into a surface.
    pub fn open(curve: Curve) -> Profile {
        Profile { is_area: false, ..Profile::new(curve) }
    }

    /// An outline that is known not to cross itself.
    fn simple(outline: Curve) -> Profile {
        Profile { is_simple: true, ..Profile::new(outline) }
    }

    /// A rectangle.
    pub fn rectangle(width: f64, height: f64) -> Result<Profile> {
        let (x, y) = (positive("a rectangle's width", width)? / 2.0, positive("a rectangle's height", height)? / 2.0);
        let corners = [(-x, -y), (x, -y), (x, y), (-x, y)].map(|(x, y)| DVec3::new(x, y, 0.0));
        Ok(Profile::simple(Curve { spans: (0..4).map(|k| Span::Line(corners[k], corners[(k + 1) % 4])).collect() }))
    }

    /// A rectangle with rounded corners; a radius of 0 leaves them sharp.
    pub fn rounded_rectangle(width: f64, height: f64, radius: f64) -> Result<Profile> {
        let sharp = Profile::rectangle(width, height)?;
        if radius == 0.0 { Ok(sharp) } else { sharp.regions[0].outline.filleted(radius).map(Profile::simple) }
    }

    /// A rectangular tube, with the radii of its outer and inner corners.
    pub fn hollow_rectangle(
        width: f64,
        height: f64,
        wall: f64,
        outer_radius: f64,
        inner_radius: f64,
    ) -> Result<Profile> {
        let outer = Profile::rounded_rectangle(width, height, outer_radius)?;
        if 2.0 * positive("a wall thickness", wall)? >= width.min(height) {
            return Ok(outer);
        }
        let inner = Profile::rounded_rectangle(width - 2.0 * wall, height - 2.0 * wall, inner_radius)?;
        let is_simple = outer_radius <= inner_radius + 2.0 * wall;
        Ok(Profile { is_simple, ..outer.with_hole(inner.regions[0].outline.clone()) })
    }

    /// A disk.
    pub fn circle(radius: f64) -> Result<Profile> {
        Profile::ellipse(radius, radius)
    }

    /// A round tube.
    pub fn hollow_circle(radius: f64, wall: f64) -> Result<Profile> {
        let outer = Profile::circle(radius)?;
        if positive("a wall thickness", wall)? >= radius {
            return Ok(outer);
        }
        Ok(Profile { is_simple: true, ..outer.with_hole(Curve::circle(DAffine3::IDENTITY, radius - wall)?) })
    }

    /// An ellipse with these half axes.
    pub fn ellipse(along_x: f64, along_y: f64) -> Result<Profile> {
        Curve::arc(DAffine3::IDENTITY, DVec2::new(along_x, along_y), 0.0, TAU).map(Profile::simple)
    }

    /// A trapezium whose top starts `top_offset` to the right of the start of its bottom.
    pub fn trapezium(bottom: f64, top: f64, height: f64, top_offset: f64) -> Result<Profile> {
        positive("a trapezium's bottom", bottom).and(positive("a trapezium's top", top))?;
        let y = positive("a trapezium's height", height)? / 2.0;
        let middle = (top_offset.min(0.0) + bottom.max(top_offset + top)) / 2.0;
        let corners = [(0.0, -y), (bottom, -y), (top_offset + top, y), (top_offset, y)];
        Ok(Profile { is_simple: true, ..Profile::polygon(&corners.map(|(x, y)| DVec2::new(x - middle, y)))? })
    }

    /// A strip of one thickness along a curve.
    pub fn centre_line(curve: &Curve, thickness: f64) -> Result<Profile> {
        let half = positive("a thickness", thickness)? / 2.0;
        let (right, left) = (curve.offset(-half, DVec3::Z)?, curve.offset(half, DVec3::Z)?);
        if curve.is_closed() {
            let (inner, outer) = if left.length() < right.length() { (left, right) } else { (right, left) };
            return Ok(Profile::new(outer).with_hole(inner));
        }
        let mut spans: Vec<Span> = Vec::new();
        let first = right.spans[0].slice(0.0, 0.0);
        for span in right.then(left.reversed()).spans.into_iter().chain([first]) {
            let gap = spans.last().map(|last| (last.point(1.0), span.point(0.0)));
            spans.extend(gap.map(|(from, to)| Span::Line(from, to)));
            spans.push(span);
        }
        spans.retain(|span| span.length() > crate::raw::COINCIDENT);
        Curve::from_spans(spans).map(Profile::new)
    }

    /// Takes the area inside a curve out of the last outline. The hole may touch or cross it.
    pub fn with_hole(mut self, hole: Curve) -> Profile {
        if let Some(region) = Arc::make_mut(&mut self.regions).last_mut() {
            region.holes.push(hole);
        }
        Profile { is_simple: false, ..self }
    }

    /// This profile and another as one. Areas that touch or overlap are united.
    pub fn and(mut self, other: Profile) -> Profile {
        Arc::make_mut(&mut self.regions).extend(Arc::unwrap_or_clone(other.regions));
        Profile { is_simple: false, is_area: self.is_area && other.is_area, ..self }
    }

    /// Only the boundary of this profile, which sweeps into a surface.
    pub fn boundary(self) -> Profile {
        Profile { is_area: false, ..self }
    }

    /// This profile moved, turned, scaled or mirrored in its plane.
    pub fn transformed(mut self, by: DAffine2) -> Result<Profile> {
        let by = invertible(axes::lift(by))?;
        in_range(by.matrix3.x_axis).and(in_range(by.matrix3.y_axis))?;
        for region in Arc::make_mut(&mut self.regions) {
            let curves = std::iter::once(&mut region.outline).chain(&mut region.holes);
            curves.flat_map(|curve| &mut curve.spans).for_each(|span| span.transform(&by));
        }
        Ok(self)
    }
}

/// The regions inside a [`Profile`].
pub trait ProfileRegions {
    /// An open polyline that keeps its edges of no length, so that its points pair with another's in a blend.
    fn break_points(points: &[DVec3]) -> Result<Profile>;

    /// Splits each arc, outlines before their holes, at the cuts from 0 to 1 that `next` gives for it.
    fn split_arcs(&mut self, next: impl FnMut() -> Option<Vec<f64>>);

    /// A profile of this one's sort, with the same curves in another order or from other starts.
    fn rearranged(&self, regions: Vec<Region>) -> Profile;

    /// Its outlines, each with its holes.
    fn regions(&self) -> &[Region];

    /// Whether it is the area inside its curves, and not only the curves.
    fn is_area(&self) -> bool;

    /// Whether its curves are known not to cross or touch.
    fn is_simple(&self) -> bool;
}

impl ProfileRegions for Profile {
    fn break_points(points: &[DVec3]) -> Result<Profile> {
        Ok(Profile { is_simple: true, ..Profile::open(Curve::polyline(points)?) })
    }

    fn split_arcs(&mut self, mut next: impl FnMut() -> Option<Vec<f64>>) {
        let curves = Arc::make_mut(&mut self.regions)
            .iter_mut()
            .flat_map(|region| [&mut region.outline].into_iter().chain(&mut region.holes));
        for curve in curves {
            for span in std::mem::take(&mut curve.spans) {
                match matches!(span, Span::Arc { .. }).then(&mut next).flatten() {
                    Some(cuts) => curve.spans.extend(cuts.windows(2).map(|pair| span.slice(pair[0], pair[1]))),
                    None => curve.spans.push(span),
                }
            }
        }
    }

    fn rearranged(&self, regions: Vec<Region>) -> Profile {
        Profile { regions: regions.into(), ..*self }
    }

    #[inline]
    fn regions(&self) -> &[Region] {
        &self.regions
    }

    #[inline]
    fn is_area(&self) -> bool {
        self.is_area
    }

    #[inline]
    fn is_simple(&self) -> bool {
        self.is_simple
    }
}
