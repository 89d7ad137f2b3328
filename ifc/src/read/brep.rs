//! Shells whose faces lie on surfaces and share edges.

use glam::DVec3;
use ifcmesh_kernel::raw::{Brep, BrepEdge, BrepFace, COINCIDENT, CurveSpans, Node, SolidTree, Span};
use ifcmesh_kernel::{Colour, Curve, NoteKind, Solid};
use rustc_hash::FxHashMap;

use super::Reader;
use super::trace::Basis;
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// A B-rep in the making, with the index of each vertex and edge that it has.
#[derive(Default)]
struct Topology {
    brep: Brep,
    vertices: FxHashMap<u64, u32>,
    edges: FxHashMap<u64, u32>,
}

impl Topology {
    fn add_edge(&mut self, start: u32, end: u32, curve: Option<Curve>) -> u32 {
        self.brep.edges.push(BrepEdge { start, end, curve });
        self.brep.edges.len() as u32 - 1
    }
}

impl<'a> Reader<'a> {
    /// Each face comes with the colour of its shell.
    pub(super) fn brep(&mut self, faces: &[(u64, Option<Colour>)], item: Record<'a>) -> Result<Solid> {
        let mut topology = Topology::default();
        for &(id, shell_colour) in faces {
            let face = item.attributes().resolve(id).and_then(|face| self.brep_face(face, &mut topology));
            let face = self.or_leave_out(face, "a face")?;
            topology.brep.faces.extend(face.map(|face| BrepFace { colour: face.colour.or(shell_colour), ..face }));
        }
        Ok(Solid::from_node(Node::Curved(topology.brep)))
    }

    fn brep_face(&mut self, face: Record<'a>, topology: &mut Topology) -> Result<BrepFace> {
        if !face.is_a(Kind::Face) {
            return Err(face.unsupported("a face"));
        }
        let mut attributes = face.attributes();
        let mut loops = attributes.collect(|bounds| {
            let mut bound = bounds.record_of(Kind::FaceBound)?.attributes();
            let mut edges = self.edge_loop(bound.record()?, topology)?;
            if !bound.flag()? {
                edges.reverse();
                edges.iter_mut().for_each(|edge| edge.1 = !edge.1);
            }
            Ok(edges)
        })?;
        loops.retain(|edges| !edges.is_empty());
        let surface = attributes.optional(Cursor::record)?.filter(|surface| surface.kind != Kind::Plane);
        let surface = surface.map(|surface| self.surface(surface)).transpose()?.map(|surface| surface.shape);
        Ok(BrepFace {
            surface,
            same_sense: attributes.flag()?,
            loops,
            colour: self.own_colour(face.id),
            source: Some(face.id),
        })
    }

    /// A vertex loop marks a pole, which the mesher finds by itself, so it gives no edges.
    fn edge_loop(&mut self, record: Record<'a>, topology: &mut Topology) -> Result<Vec<(u32, bool)>> {
        match record.kind {
            Kind::EdgeLoop => record.attributes().collect(|list| self.edge(list.record()?, topology)),
            Kind::PolyLoop => {
                let corners = record.attributes().collect(|list| self.vertex(list, topology))?;
                let next = corners.iter().cycle().skip(1);
                Ok(corners.iter().zip(next).map(|(&start, &end)| (topology.add_edge(start, end, None), true)).collect())
            }
            Kind::VertexLoop => Ok(Vec::new()),
            _ => Err(record.unsupported("a loop")),
        }
    }

    fn vertex(&mut self, cursor: &mut Cursor<'a>, topology: &mut Topology) -> Result<u32> {
        let record = cursor.record()?;
        if let Some(&known) = topology.vertices.get(&record.id) {
            return Ok(known);
        }
        let point = self.point_of(record)?;
        if point.abs().max_element() > ifcmesh_kernel::raw::FARTHEST || !point.is_finite() {
            return Err(record.fault(NoteKind::BadValue, "lies beyond all reason"));
        }
        topology.vertices.insert(record.id, topology.brep.vertices.len() as u32);
        topology.brep.vertices.push(point);
        Ok(topology.brep.vertices.len() as u32 - 1)
    }

    /// An edge's index, and whether it is walked forwards.
    fn edge(&mut self, record: Record<'a>, topology: &mut Topology) -> Result<(u32, bool)> {
        if record.kind == Kind::OrientedEdge {
            let mut attributes = record.at(attribute!(OrientedEdge.EdgeElement));
            let (index, forwards) = self.nested(record, |reader| reader.edge(attributes.record()?, topology))?;
            return Ok((index, forwards == attributes.flag()?));
        } else if let Some(&known) = topology.edges.get(&record.id) {
            return Ok((known, true));
        } else if !record.is_a(Kind::Edge) {
            return Err(record.unsupported("an edge"));
        }
        let mut attributes = record.attributes();
        let (start, end) = (self.vertex(&mut attributes, topology)?, self.vertex(&mut attributes, topology)?);
        let curve = self.edge_curve(record, [start, end].map(|vertex| topology.brep.vertices[vertex as usize]))?;
        let index = topology.add_edge(start, end, curve);
        topology.edges.insert(record.id, index);
        Ok((index, true))
    }

    /// The curve of an edge between two points; `None` where it is straight.
    pub(super) fn edge_curve(&mut self, edge: Record<'a>, ends: [DVec3; 2]) -> Result<Option<Curve>> {
        let mut attributes = edge.at(attribute!(EdgeCurve.EdgeGeometry));
        match edge.kind {
            Kind::Subedge => return self.nested(edge, |reader| reader.edge_curve(attributes.record()?, ends)),
            Kind::EdgeCurve => {}
            _ => return Ok(None),
        }
        let (mut geometry, mut sense) = (attributes.record()?, attributes.flag()?);
        // The vertices bound the edge, and are more to be trusted than a conic's trims.
        if geometry.kind == Kind::TrimmedCurve
            && let Ok(conic) = geometry.attributes().record_of(Kind::Conic)
        {
            (geometry, sense) = (conic, sense == geometry.at(attribute!(TrimmedCurve.SenseAgreement)).flag()?);
        }
        let closed = ends[0].distance(ends[1]) <= COINCIDENT;
        let curve = match self.basis(geometry)? {
            Basis::Line { .. } => return Ok(None),
            Basis::Bounded(trace) if matches!(trace.curve.spans(), [Span::Line(..)]) => return Ok(None),
            Basis::Bounded(trace)
                if closed
                    && !trace.curve.is_closed()
                    && trace.curve.start().distance(trace.curve.end()) < 1e3 * COINCIDENT =>
            {
                if sense {
                    trace.curve
                } else {
                    trace.curve.reversed()
                }
            }
            basis => {
                let from = basis.parameter_of(ends[0], edge)?;
                basis
                    .trimmed(from, if closed { from } else { basis.parameter_of(ends[1], edge)? }, sense, closed, edge)?
                    .curve
            }
        };
        Ok(Some(curve))
    }
}
