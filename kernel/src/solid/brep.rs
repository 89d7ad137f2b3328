//! Shells whose faces lie on surfaces and share curved edges.

use glam::{DVec2, DVec3};

use crate::error::{Result, ensure};
use crate::{Colour, Curve, Surface};

#[derive(Clone, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Brep {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<BrepEdge>,
    pub faces: Vec<BrepFace>,
}

#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct BrepEdge {
    pub start: u32,
    pub end: u32,
    /// From `start` to `end`; a straight edge has none.
    pub curve: Option<Curve>,
}

#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct BrepFace {
    /// A flat face needs none.
    pub surface: Option<Surface>,
    /// The face looks the way of its surface's normal.
    pub same_sense: bool,
    /// Edge indices, each with whether it is walked forwards. With no loop the face is the whole surface.
    pub loops: Vec<Vec<(u32, bool)>>,
    pub colour: Option<Colour>,
    pub source: Option<u64>,
}

#[doc(hidden)]
impl Brep {
    /// One face, bounded by closed curves that lie on the surface.
    pub fn patch(surface: Surface, boundaries: Vec<Curve>, same_sense: bool) -> Brep {
        let mut brep = Brep::default();
        let loops = (0..boundaries.len() as u32).map(|edge| vec![(edge, true)]).collect();
        for curve in boundaries {
            let vertex = brep.vertices.len() as u32;
            brep.vertices.push(curve.start());
            brep.edges.push(BrepEdge { start: vertex, end: vertex, curve: Some(curve) });
        }
        brep.faces.push(BrepFace { surface: Some(surface), same_sense, loops, colour: None, source: None });
        brep
    }

    /// The boundary of the rectangle between two pairs of parameters, anticlockwise.
    pub fn rectangle(surface: &Surface, from: DVec2, to: DVec2) -> Result<Curve> {
        let (low, high) = (from.min(to), from.max(to));
        ensure(low.cmplt(high).all(), "a trimmed surface has no area")?;
        let corners = [low, low.with_x(high.x), high, low.with_y(high.y), low];
        Ok(Curve::polyline(&corners.map(|corner| corner.extend(0.0)))?.on_surface(surface))
    }
}
