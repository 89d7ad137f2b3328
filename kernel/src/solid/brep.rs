//! Shells whose faces lie on surfaces and share curved edges.

use glam::{DVec2, DVec3};

use crate::error::{Result, ensure};
use crate::{Colour, Curve, Surface};

/// A boundary representation: faces on surfaces, bounded by shared edges.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Brep {
    /// The points at which edges end.
    pub vertices: Vec<DVec3>,
    /// The edges, which the loops of faces refer to by index.
    pub edges: Vec<BrepEdge>,
    /// The faces.
    pub faces: Vec<BrepFace>,
}

/// An edge between two vertices.
#[derive(Clone, Debug, PartialEq)]
pub struct BrepEdge {
    /// The index of its first vertex.
    pub start: u32,
    /// The index of its last vertex.
    pub end: u32,
    /// From `start` to `end`; a straight edge has none.
    pub curve: Option<Curve>,
}

/// A part of a surface, bounded by loops of edges.
#[derive(Clone, Debug, PartialEq)]
pub struct BrepFace {
    /// A flat face needs none.
    pub surface: Option<Surface>,
    /// The face looks the way of its surface's normal.
    pub same_sense: bool,
    /// Edge indices, each with whether it is walked forwards. With no loop the face is the whole surface.
    pub loops: Vec<Vec<(u32, bool)>>,
    /// Its own colour, if any.
    pub colour: Option<Colour>,
    /// The entity that notes about it refer to.
    pub source: Option<u64>,
}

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
