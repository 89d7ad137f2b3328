//! Rolled and formed steel sections.

use glam::DVec3;

use super::Profile;
use crate::Curve;
use crate::curve::round_corners;
use crate::error::{Result, ensure, positive};
use crate::math;
use crate::raw::CurveSpans;

/// The fillet, edge radius and slope of a flange or leg. The default is sharp and parallel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rounding {
    fillet: f64,
    edge: f64,
    slope: f64,
}

impl Rounding {
    /// The radius in the corner between web and flange.
    pub fn fillet(self, radius: f64) -> Rounding {
        Rounding { fillet: radius, ..self }
    }

    /// The radius at the inner edge of the tip.
    pub fn edge(self, radius: f64) -> Rounding {
        Rounding { edge: radius, ..self }
    }

    /// The angle by which the inner face thins towards the tip.
    pub fn slope(self, angle: f64) -> Rounding {
        Rounding { slope: angle, ..self }
    }
}

/// One flange of a steel section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flange {
    width: f64,
    thickness: f64,
    rounding: Rounding,
}

impl Flange {
    /// A sharp, parallel flange.
    pub fn new(width: f64, thickness: f64) -> Flange {
        Flange { width, thickness, rounding: Rounding::default() }
    }

    /// The same flange with radii or a slope.
    pub fn rounded(self, rounding: Rounding) -> Flange {
        Flange { rounding, ..self }
    }

    fn checked(self) -> Result<Flange> {
        positive("a flange's width", self.width).and(positive("a flange's thickness", self.thickness))?;
        Ok(self)
    }

    /// The thickness at a distance towards the tip from where it is nominal.
    fn thickness_at(&self, distance: f64) -> f64 {
        (self.thickness - distance * math::tan(self.rounding.slope)).max(0.0)
    }

    /// The outer tip, inner tip and root of a flange that lies on `y` and reaches from `root` to `tip`.
    fn corners(&self, y: f64, root: f64, tip: f64, nominal: f64) -> [Corner; 3] {
        let inner = |x: f64| y + self.thickness_at(x - nominal);
        [(tip, y, 0.0), (tip, inner(tip), self.rounding.edge), (root, inner(root), self.rounding.fillet)]
    }
}

/// X, Y and radius.
type Corner = (f64, f64, f64);

fn outline(corners: impl IntoIterator<Item = Corner>) -> Result<Profile> {
    let corners: Vec<(DVec3, f64)> =
        corners.into_iter().map(|(x, y, radius)| (DVec3::new(x, y, 0.0), radius)).collect();
    ensure(
        corners.iter().all(|corner| corner.0.is_finite() && corner.1.is_finite()),
        "a section's size is not finite",
    )?;
    Curve::from_spans(round_corners(&corners, true)).map(Profile::new)
}

/// `half`, and then its image under `scale`, so that the two make one outline.
fn with_image(half: &[Corner], scale: (f64, f64)) -> Result<Profile> {
    let mut image: Vec<Corner> = half.iter().map(|&(x, y, radius)| (x * scale.0, y * scale.1, radius)).collect();
    if scale.0 * scale.1 < 0.0 {
        image.reverse();
    }
    outline(half.iter().copied().chain(image))
}

fn upside_down(corners: [Corner; 3]) -> impl Iterator<Item = Corner> {
    corners.into_iter().rev().map(|(x, y, radius)| (x, -y, radius))
}

fn half_sizes(depth: f64, web: f64) -> Result<(f64, f64)> {
    Ok((positive("a section's depth", depth)? / 2.0, positive("a web's thickness", web)? / 2.0))
}

impl Profile {
    /// An I section. A sloped flange has its thickness a quarter of its width from the web's middle.
    pub fn i_shape(depth: f64, web: f64, bottom: Flange, top: Flange) -> Result<Profile> {
        let (y, root) = half_sizes(depth, web)?;
        let corners = |flange: Flange| flange.corners(-y, root, flange.width / 2.0, flange.width / 4.0);
        let half: Vec<Corner> =
            corners(bottom.checked()?).into_iter().chain(upside_down(corners(top.checked()?))).collect();
        with_image(&half, (-1.0, 1.0))
    }

    /// An angle with its heel at the bottom left. Sloped legs have their thickness on the axes.
    pub fn l_shape(depth: f64, leg: Flange) -> Result<Profile> {
        let (x, y) = (leg.checked()?.width / 2.0, positive("a section's depth", depth)? / 2.0);
        let slope = math::tan(leg.rounding.slope);
        let root_x = (leg.thickness - x - slope * (leg.thickness - y)) / (1.0 - slope * slope);
        let upright = [(leg.thickness_at(y) - x, y, leg.rounding.edge), (-x, y, 0.0)];
        outline([(-x, -y, 0.0)].into_iter().chain(leg.corners(-y, root_x, x, 0.0)).chain(upright))
    }

    /// A T section with its flange on top. `web_tip` gives the web's edge radius and slope.
    pub fn t_shape(depth: f64, web: f64, flange: Flange, web_tip: Rounding) -> Result<Profile> {
        let (y, half_web) = half_sizes(depth, web)?;
        let (quarter, web_slope, slope) =
            (flange.checked()?.width / 4.0, math::tan(web_tip.slope), math::tan(flange.rounding.slope));
        let root = (half_web + web_slope * (y - flange.thickness - quarter * slope)) / (1.0 - web_slope * slope);
        let foot = ((half_web - y * web_slope).max(0.0), -y, web_tip.edge);
        let half: Vec<Corner> =
            [foot].into_iter().chain(upside_down(flange.corners(-y, root, 2.0 * quarter, quarter))).collect();
        with_image(&half, (-1.0, 1.0))
    }

    /// A channel that opens to the right. A sloped flange has its thickness at half its width.
    pub fn u_shape(depth: f64, web: f64, flange: Flange) -> Result<Profile> {
        let (x, y) = (flange.checked()?.width / 2.0, half_sizes(depth, web)?.0);
        let [outer, inner, root] = flange.corners(-y, web - x, x, 0.0);
        with_image(&[(-x, -y, 0.0), outer, inner, root], (1.0, -1.0))
    }

    /// A Z section whose top flange points left. A flange's width includes the web.
    pub fn z_shape(depth: f64, web: f64, flange: Flange) -> Result<Profile> {
        let (y, half_web) = half_sizes(depth, web)?;
        let [outer, inner, root] = flange.checked()?.corners(-y, half_web, flange.width - half_web, flange.width / 2.0);
        with_image(&[(-half_web, -y, 0.0), outer, inner, root], (-1.0, -1.0))
    }

    /// A lipped channel that opens to the right, bent with `inner_radius`.
    pub fn c_shape(depth: f64, width: f64, wall: f64, girth: f64, inner_radius: f64) -> Result<Profile> {
        let (x, y) = (positive("a section's width", width)? / 2.0, half_sizes(depth, wall)?.0);
        let (lip, outer) =
            (positive("a girth", girth)? - y, if inner_radius > 0.0 { inner_radius + wall } else { 0.0 });
        let outside = [(-x, -y, outer), (x, -y, outer), (x, lip, 0.0), (x - wall, lip, 0.0)];
        let inside = [(x - wall, wall - y, inner_radius), (wall - x, wall - y, inner_radius)];
        with_image(&[&outside[..], &inside].concat(), (1.0, -1.0))
    }
}

/// A rail from the widths at heights above its foot, in rising order, with its head's edges rounded.
pub fn crane_rail(levels: &[(f64, f64)], head_radius: f64) -> Result<Profile> {
    let height = positive("a rail's height", levels.last().map_or(0.0, |level| level.1))?;
    let radius = |y: f64| if y == height { head_radius } else { 0.0 };
    let half: Vec<Corner> = levels.iter().map(|&(width, y)| (width / 2.0, y - height / 2.0, radius(y))).collect();
    with_image(&half, (-1.0, 1.0))
}
