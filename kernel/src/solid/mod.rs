//! Solids, bounded surfaces, and trees of booleans over them.

mod brep;
mod polyhedron;
mod primitives;
mod sweep;

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

pub use brep::{Brep, BrepEdge, BrepFace};
pub use polyhedron::{FacetedShell, Polyhedron, check_indexed_points};
pub use sweep::{Guide, Loft, Motion, Segment, Steering, Stop, SweptSegment};

use crate::error::{Result, ensure, in_range, invertible, positive, unit};
use crate::raw::{CurveSpans, StationingPositions};
use crate::{Colour, Curve, Profile, Stationing, Surface};

/// Anything that meshes into triangles: a solid, a bounded surface, or booleans over them. Cheap to clone.
///
/// ```
/// use ifcmesh::glam::DVec3;
/// use ifcmesh::shape::{Mesher, Solid};
///
/// let notched = Solid::block(DVec3::splat(2.0))?.difference(Solid::block(DVec3::ONE)?);
/// assert!((Mesher::default().mesh(&notched)?.volume() - 7.0).abs() < 1e-9);
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    node: Arc<Node>,
    colour: Option<Colour>,
    source: Option<u64>,
}

/// What a [`Solid`] is made of.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// Extrusions and revolutions that make one solid.
    Segments(Vec<SweptSegment>),
    /// Profiles swept or blended along a path.
    Loft(Loft),
    /// A profile's area, in the XY plane.
    Sheet(Profile),
    /// Shells that are closed each for itself, or together, or not at all.
    Faceted(Vec<FacetedShell>),
    /// A shell with curved faces or edges.
    Curved(Brep),
    /// A shell, and the shells of the cavities within it.
    Hollow(Box<Solid>, Vec<Solid>),
    /// Everything on one side of a plane.
    HalfSpace(HalfSpace),
    /// Operations on a first operand, in order: a long chain is a list, not a deep tree.
    Boolean(Box<Solid>, Vec<(Operator, Solid)>),
    /// Another solid, transformed.
    Placed(DAffine3, Box<Solid>),
}

/// A boolean operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// What lies in either operand.
    Union,
    /// What lies in both operands.
    Intersection,
    /// What lies in the first operand and not in the second.
    Difference,
}

/// Everything behind a plane.
#[derive(Clone, Debug, PartialEq)]
pub struct HalfSpace {
    /// A point of the plane.
    pub point: DVec3,
    /// Unit, and away from the material.
    pub normal: DVec3,
    /// Keeps only what lies over or under this profile, along the Z of this frame.
    pub bound: Option<(Profile, DAffine3)>,
}

impl Solid {
    /// A profile moved by a vector, which may be oblique or point down.
    pub fn extrusion(profile: Profile, vector: DVec3) -> Result<Solid> {
        Solid::segments(vec![Segment::extruded(profile, vector)?])
    }

    /// A profile turned right-handed by `angle` about the axis through `origin`.
    pub fn revolution(profile: Profile, origin: DVec3, axis: DVec3, angle: f64) -> Result<Solid> {
        Solid::segments(vec![Segment::revolved(profile, origin, axis, 0.0, angle)?])
    }

    /// Segments as one solid, with no faces inside it where they touch.
    pub fn segments(segments: Vec<Segment>) -> Result<Solid> {
        ensure(!segments.is_empty(), "a solid has no segments")?;
        Ok(Solid::from_node(Node::Segments(segments.into_iter().map(|segment| segment.0).collect())))
    }

    /// A profile swept square to a path, mitred at its corners. A closed path gives a ring.
    pub fn sweep(profile: Profile, path: Curve, guide: Guide) -> Result<Solid> {
        positive("the length of a directrix", path.length())?;
        let stops = vec![Stop { position: 0.0, profile, frame: DAffine3::IDENTITY }];
        Ok(Solid::from_node(Node::Loft(Loft { path, steering: guide.0, stops, absolute: false })))
    }

    /// A bar or, with an `inner_radius` above 0, a pipe along a path.
    pub fn tube(path: Curve, radius: f64, inner_radius: f64) -> Result<Solid> {
        let wall = radius - inner_radius;
        let profile = if inner_radius == 0.0 { Profile::circle(radius) } else { Profile::hollow_circle(radius, wall) };
        Solid::sweep(profile?, path, Guide::least_twist())
    }

    /// Profiles blended along a path. Each stands at a distance along it, moved from the guide's frame by its own.
    pub fn sectioned(path: &Stationing, guide: Guide, mut sections: Vec<(f64, Profile, DAffine3)>) -> Result<Solid> {
        ensure(sections.len() >= 2, "a sectioned shape needs at least two sections")?;
        sections.sort_by(|a, b| a.0.total_cmp(&b.0));
        let start = sections[0].0.max(0.0);
        let part = Stationing::new(path.slice(start, sections[sections.len() - 1].0));
        positive("the length between the sections", part.length())?;
        let stop = |(distance, profile, frame): (f64, Profile, DAffine3)| {
            Ok(Stop { position: part.position(distance - start), profile, frame: invertible(frame)? })
        };
        let stops = sections.into_iter().map(stop).collect::<Result<_>>()?;
        Ok(Solid::from_node(Node::Loft(Loft { path: part.curve().clone(), steering: guide.0, stops, absolute: false })))
    }

    /// Profiles that stand in frames of their own along a spine, in order, blended along it.
    pub fn spine(spine: Curve, sections: Vec<(Profile, DAffine3)>) -> Result<Solid> {
        let path = Stationing::new(spine);
        let mut reached = 0.0;
        let located = sections.into_iter().map(|(profile, frame)| {
            let ahead = Stationing::new(path.slice(reached, path.length()));
            reached += ahead.distance(ahead.curve().nearest(frame.translation));
            (reached, profile, frame)
        });
        let mut solid = Solid::sectioned(&path, Guide::least_twist(), located.collect())?;
        if let Node::Loft(loft) = Arc::make_mut(&mut solid.node) {
            loft.absolute = true;
        }
        Ok(solid)
    }

    /// The shell of a polyhedron. It is welded and turned outward, and may be open.
    pub fn polyhedron(polyhedron: Polyhedron) -> Result<Solid> {
        Solid::shells(vec![polyhedron.0])
    }

    /// The flat, open surface of a profile's area.
    pub fn sheet(profile: Profile) -> Solid {
        Solid::from_node(Node::Sheet(profile))
    }

    /// The part of a surface between two pairs of parameters.
    pub fn patch(surface: Surface, from: DVec2, to: DVec2) -> Result<Solid> {
        let boundary = Brep::rectangle(&surface, from, to)?;
        Ok(Solid::from_node(Node::Curved(Brep::patch(surface, vec![boundary], true))))
    }

    /// Everything behind the plane through `point`: `normal` points away from the material.
    /// It has no mesh of its own, and serves to cut or intersect.
    pub fn half_space(point: DVec3, normal: DVec3) -> Result<Solid> {
        Ok(Solid::from_node(Node::HalfSpace(HalfSpace { point: in_range(point)?, normal: unit(normal)?, bound: None })))
    }

    /// The part of a half-space that lies over or under `boundary`, along the Z of `frame`.
    pub fn bounded_half_space(point: DVec3, normal: DVec3, boundary: Profile, frame: DAffine3) -> Result<Solid> {
        let bound = Some((boundary, invertible(frame)?));
        Ok(Solid::from_node(Node::HalfSpace(HalfSpace { point: in_range(point)?, normal: unit(normal)?, bound })))
    }

    /// This solid with cavities that lie wholly inside it. Cheaper than [`Solid::difference`].
    pub fn with_cavities(self, cavities: Vec<Solid>) -> Solid {
        Solid { colour: self.colour, source: self.source, ..Solid::from_node(Node::Hollow(Box::new(self), cavities)) }
    }

    /// What lies in either solid.
    pub fn union(self, other: Solid) -> Solid {
        self.combine(Operator::Union, other)
    }

    /// What lies in both solids.
    pub fn intersection(self, other: Solid) -> Solid {
        self.combine(Operator::Intersection, other)
    }

    /// What lies in this solid and not in `cutter`. The new faces take this solid's colour.
    pub fn difference(self, cutter: Solid) -> Solid {
        self.combine(Operator::Difference, cutter)
    }

    /// This solid moved, turned, scaled or mirrored.
    pub fn transformed(self, by: DAffine3) -> Result<Solid> {
        if by == DAffine3::IDENTITY {
            return Ok(self);
        }
        Ok(Solid {
            colour: self.colour,
            source: self.source,
            node: Arc::new(Node::Placed(invertible(by)?, Box::new(self))),
        })
    }

    /// Gives a colour to the faces that have none.
    pub fn coloured(self, colour: Colour) -> Solid {
        Solid { colour: self.colour.or(Some(colour)), ..self }
    }
}

/// The tree of nodes inside a [`Solid`].
pub trait SolidTree {
    /// A solid with no colour and no source. The node is not checked.
    fn from_node(node: Node) -> Solid;

    /// Shells of flat faces as one solid, once their points and indices are checked.
    fn shells(shells: Vec<FacetedShell>) -> Result<Solid>;

    /// Applies a boolean operation, with this solid as the first operand.
    fn combine(self, operator: Operator, other: Solid) -> Solid;

    /// Another shape in this one's colour, and from the same entity.
    fn with_node(&self, node: Node) -> Solid;

    /// Names the entity that notes about this solid refer to.
    fn sourced(self, entity: u64) -> Solid;

    /// What it is made of.
    fn node(&self) -> &Node;

    /// The same, with no copy unless a clone shares it.
    fn into_node(self) -> Node;

    /// The colour of the faces that have none of their own.
    fn colour(&self) -> Option<Colour>;

    /// The entity that notes about it refer to.
    fn source(&self) -> Option<u64>;
}

impl SolidTree for Solid {
    fn from_node(node: Node) -> Solid {
        Solid { node: Arc::new(node), colour: None, source: None }
    }

    fn shells(shells: Vec<FacetedShell>) -> Result<Solid> {
        shells.iter().try_for_each(FacetedShell::validate)?;
        Ok(Solid::from_node(Node::Faceted(shells)))
    }

    fn combine(mut self, operator: Operator, other: Solid) -> Solid {
        if matches!(*self.node, Node::Boolean(..))
            && let Node::Boolean(_, steps) = Arc::make_mut(&mut self.node)
        {
            steps.push((operator, other));
            return self;
        }
        Solid {
            colour: self.colour,
            source: self.source,
            node: Arc::new(Node::Boolean(Box::new(self), vec![(operator, other)])),
        }
    }

    fn with_node(&self, node: Node) -> Solid {
        Solid { node: Arc::new(node), ..*self }
    }

    fn sourced(self, entity: u64) -> Solid {
        Solid { source: Some(entity), ..self }
    }

    #[inline]
    fn node(&self) -> &Node {
        &self.node
    }

    fn into_node(self) -> Node {
        Arc::unwrap_or_clone(self.node)
    }

    #[inline]
    fn colour(&self) -> Option<Colour> {
        self.colour
    }

    #[inline]
    fn source(&self) -> Option<u64> {
        self.source
    }
}
