//! Booleans, each by the cheapest method that is exact for it, checked, and falling through to the next.
//!
//! In order: prisms along one direction (`prism`), plane splits (`clip`), face by face (`facewise`) and the
//! general engine (`general`). All take faces within `Quality::snap` of each other as flush.

mod clip;
mod counts;
mod facets;
mod facewise;
mod general;
mod prism;
mod rounds;

use std::time::Instant;

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{HalfSpace, Node, Operator};
use ifcmesh_kernel::{Solid, Status};

pub use counts::CutCounts;
use counts::Method;
use facets::Plane;

use crate::planar::{is_convex, signed_area};
use crate::section::Sections;
use crate::shell::separate;
use crate::{Bounds, Mesh, Mesher, Result};

/// Cutters in one task.
const CUTTERS_PER_TASK: usize = 256;

/// Solids made ready to cut with.
#[derive(Default)]
pub struct Cutters {
    meshes: Vec<Operand>,
    /// Half-spaces and booleans that start from one: their size depends on the host.
    endless: Vec<Solid>,
    /// All of them, to mesh again for a host that shares a cylinder with one.
    solids: Vec<Solid>,
}

/// A mesh with its box, and the entity that it came from.
struct Operand {
    mesh: Mesh,
    bounds: Bounds,
    source: Option<u64>,
}

impl Operand {
    fn new(mesh: Mesh, source: Option<u64>) -> Operand {
        Operand { bounds: mesh.bounds(), mesh, source }
    }
}

fn is_endless(solid: &Solid) -> bool {
    match solid.node() {
        Node::HalfSpace(_) => true,
        Node::Placed(_, inner) => is_endless(inner),
        Node::Boolean(first, steps) => {
            steps.iter().fold(is_endless(first), |endless, (operator, operand)| match operator {
                Operator::Union => endless || is_endless(operand),
                Operator::Intersection => endless && is_endless(operand),
                Operator::Difference => endless,
            })
        }
        _ => false,
    }
}

/// Whether a mesh may have several pieces that overlap, which only a file's own shells can.
fn is_foreign(solid: &Solid) -> bool {
    match solid.node() {
        Node::Placed(_, inner) => is_foreign(inner),
        node => matches!(node, Node::Faceted(_) | Node::Curved(_)),
    }
}

impl Mesher {
    /// The mesh of a solid less cutters that serve several solids.
    #[doc(hidden)]
    pub fn mesh_less(&mut self, solid: &Solid, cutters: &Cutters) -> Result<Mesh> {
        match rounds::share_facets(solid, &cutters.solids, &self.quality) {
            Some((solid, cutters)) => {
                let cutters = self.cutters(cutters);
                self.mesh_within(&solid, None, &cutters)
            }
            None => self.mesh_within(solid, None, cutters),
        }
    }

    /// Meshes solids to cut with. One that cannot be meshed, or is not closed, is noted and left out.
    #[doc(hidden)]
    pub fn cutters(&mut self, solids: Vec<Solid>) -> Cutters {
        let cutters = self.meshed_cutters(&solids.iter().collect::<Vec<_>>());
        Cutters { solids, ..cutters }
    }

    fn meshed_cutters(&mut self, solids: &[&Solid]) -> Cutters {
        let (endless, bounded): (Vec<&Solid>, Vec<&Solid>) = solids.iter().partition(|solid| is_endless(solid));
        let meshes = self.each(&bounded, CUTTERS_PER_TASK, |mesher, solid| mesher.cutter(solid, None));
        let mut cutters = Cutters {
            meshes: Vec::with_capacity(bounded.len()),
            endless: endless.into_iter().cloned().collect(),
            solids: Vec::new(),
        };
        for (mesh, solid) in meshes.into_iter().zip(bounded).filter_map(|(mesh, solid)| Some((mesh?, solid))) {
            if is_foreign(solid) {
                cutters.meshes.extend(separate(mesh).into_iter().map(|piece| Operand::new(piece, solid.source())));
            } else {
                cutters.meshes.push(Operand::new(mesh, solid.source()));
            }
        }
        cutters
    }

    fn cutter(&mut self, solid: &Solid, room: Option<Bounds>) -> Option<Mesh> {
        match self.mesh_within(solid, room, &Cutters::default()) {
            Ok(mut mesh) if mesh.is_closed() => {
                mesh.looks.iter_mut().for_each(|look| look.colour = None);
                return Some(mesh);
            }
            Ok(_) => self.note_on(solid.source(), Status::Degraded, "a cutter was left out: it is not a closed solid"),
            Err(error) => self.note_on(solid.source(), Status::Degraded, format!("a cutter was left out: {error}")),
        }
        None
    }

    /// Works through the steps, taking each run of one operator at once, and `last_cuts` with the last.
    pub(crate) fn boolean(
        &mut self,
        first: &Solid,
        steps: &[(Operator, Solid)],
        room: Option<Bounds>,
        last_cuts: &Cutters,
    ) -> Result<Mesh> {
        let bounding = steps.iter().find(|(operator, solid)| *operator == Operator::Intersection && !is_endless(solid));
        let room = match bounding.filter(|_| room.is_none() && is_endless(first)) {
            Some((_, solid)) => Some(self.mesh(solid)?.bounds()),
            None => room,
        };
        let mut mesh = self.mesh_within(first, room, &Cutters::default())?;
        let mut runs = steps.chunk_by(|a, b| a.0 == b.0).peekable();
        while let Some(run) = runs.next() {
            let solids: Vec<&Solid> = run.iter().map(|step| &step.1).collect();
            match run[0].0 {
                Operator::Difference => {
                    let cutters = self.meshed_cutters(&solids);
                    if runs.peek().is_none() {
                        return Ok(self.subtract(mesh, &[&cutters, last_cuts]));
                    }
                    mesh = self.subtract(mesh, &[&cutters]);
                }
                Operator::Union => {
                    let others = solids.iter().map(|solid| self.mesh_within(solid, room, &Cutters::default()));
                    let meshes = [Ok(mesh)].into_iter().chain(others).collect::<Result<_>>()?;
                    mesh = self.unite(meshes);
                }
                Operator::Intersection => {
                    mesh = solids.into_iter().try_fold(mesh, |mesh, solid| self.intersect(mesh, solid))?
                }
            }
            self.quality.afford(mesh.triangles.len() as f64)?;
        }
        Ok(self.subtract(mesh, &[last_cuts]))
    }

    pub(crate) fn subtract(&mut self, host: Mesh, sets: &[&Cutters]) -> Mesh {
        if sets.iter().all(|set| set.meshes.is_empty() && set.endless.is_empty()) || host.is_empty() {
            return host;
        }
        // Where every face has a colour of its own, the solid has none to give to new ones.
        let colour = host.looks[0].colour.filter(|_| host.looks.iter().all(|look| look.colour.is_some()));
        let mut mesh = self.cut(host, sets);
        mesh.paint(colour);
        mesh
    }

    fn cut(&mut self, mut host: Mesh, sets: &[&Cutters]) -> Mesh {
        let (closed, bounds, snap) = (host.is_closed(), host.bounds(), self.quality.snap());
        // What only touches a solid's box takes nothing from it.
        let reach = bounds.grown(if closed { -snap } else { snap });
        let (mut planes, mut sized) = (Vec::new(), Vec::new());
        for solid in sets.iter().flat_map(|set| &set.endless) {
            match solid.node() {
                Node::HalfSpace(half_space) if !self.general_only && self.covers(half_space, &host) => {
                    planes.push((Plane { point: half_space.point, normal: -half_space.normal }, solid));
                }
                _ => sized.extend(self.cutter(solid, Some(bounds)).map(|mesh| Operand::new(mesh, solid.source()))),
            }
        }
        let all = sets.iter().flat_map(|set| &set.meshes).chain(&sized);
        let mut rest: Vec<&Operand> = all.filter(|cutter| cutter.bounds.overlaps(&reach)).collect();
        if closed && !rest.is_empty() && !self.general_only {
            let (started, before) = (Instant::now(), rest.len());
            host = self.cut_prisms(&host, &mut rest).unwrap_or(host);
            self.counts.record(Method::Prism, before - rest.len(), started);
        }
        let mut unclipped = Vec::new();
        for (plane, solid) in planes {
            let started = Instant::now();
            match self.clip(host, plane, closed) {
                Ok(clipped) => host = clipped,
                Err(unchanged) => {
                    host = unchanged;
                    unclipped.extend(self.cutter(solid, Some(bounds)).map(|mesh| Operand::new(mesh, solid.source())));
                }
            }
            self.counts.record(Method::Plane, 1, started);
        }
        rest.extend(&unclipped);
        if rest.is_empty() || host.is_empty() {
            host
        } else {
            self.apply(Operator::Difference, Operand::new(host, None), &rest)
        }
    }

    pub(crate) fn unite(&mut self, mut meshes: Vec<Mesh>) -> Mesh {
        meshes.retain(|mesh| !mesh.is_empty());
        if meshes.len() <= 1 {
            return meshes.pop().unwrap_or_default();
        }
        let (solids, surfaces): (Vec<Mesh>, Vec<Mesh>) = meshes.into_iter().partition(|mesh| mesh.is_closed());
        let mut solids = solids.into_iter().map(|mesh| Operand::new(mesh, None));
        let (first, others): (Option<Operand>, Vec<Operand>) = (solids.next(), solids.collect());
        let mut united = match first {
            Some(first) if others.is_empty() => first.mesh,
            Some(first) => self.apply(Operator::Union, first, &others.iter().collect::<Vec<_>>()),
            None => Mesh::default(),
        };
        surfaces.into_iter().for_each(|surface| united.append(surface));
        united
    }

    fn intersect(&mut self, mut mesh: Mesh, solid: &Solid) -> Result<Mesh> {
        if mesh.is_empty() {
            return Ok(mesh);
        }
        if let Node::HalfSpace(HalfSpace { point, normal, bound: None }) = *solid.node() {
            let closed = mesh.is_closed();
            match self.clip(mesh, Plane { point, normal }, closed) {
                Ok(clipped) => return Ok(clipped),
                Err(unchanged) => mesh = unchanged,
            }
        }
        let other = Operand::new(self.mesh_within(solid, Some(mesh.bounds()), &Cutters::default())?, solid.source());
        let this = Operand::new(mesh, None);
        Ok(match (other.mesh.is_empty(), other.mesh.is_closed()) {
            (true, _) => other.mesh,
            (_, true) => self.apply(Operator::Intersection, this, &[&other]),
            (_, false) => self.apply(Operator::Intersection, other, &[&this]),
        })
    }

    /// All operands at once, or a few at a time; if that fails, one at a time, so that a bad one costs only itself.
    fn apply(&mut self, operator: Operator, first: Operand, others: &[&Operand]) -> Mesh {
        /// Operands taken at once where they crowd each other, which would cost the cube of their number.
        const CROWD: usize = 8;
        let all = || [&first].into_iter().chain(others.iter().copied()).collect::<Vec<_>>();
        if others.len() > CROWD && facewise::neighbours(&all(), 2.0 * self.quality.snap()).is_none() {
            return others
                .chunks(CROWD)
                .fold(first, |first, few| Operand::new(self.apply(operator, first, few), None))
                .mesh;
        }
        if let Some(mesh) = self.combine(operator, &first, others) {
            return mesh;
        }
        // Pieces of one shell that overlap each other are sound each for itself.
        let pieces = if operator != Operator::Union && first.mesh.is_closed() {
            separate(first.mesh.clone())
        } else {
            Vec::new()
        };
        if pieces.len() > 1 {
            let mut all = Mesh::default();
            pieces.into_iter().for_each(|piece| all.append(self.apply(operator, Operand::new(piece, None), others)));
            return all;
        }
        let one_by_one = others.iter().fold(first, |mut first, &other| {
            if let Some(mesh) = (others.len() > 1).then(|| self.combine(operator, &first, &[other])).flatten() {
                return Operand::new(mesh, None);
            }
            let message = match operator {
                Operator::Union => {
                    first.mesh.append(other.mesh.clone());
                    "solids could not be united, and overlap"
                }
                _ => "a cutter was left out: no method gave a closed result",
            };
            self.note_on(other.source, Status::Degraded, message);
            Operand::new(first.mesh, None)
        });
        one_by_one.mesh
    }

    fn combine(&mut self, operator: Operator, first: &Operand, others: &[&Operand]) -> Option<Mesh> {
        /// Other snap distances to try, as multiples: what is ambiguous at one distance is clear at another.
        const SNAP_FACTORS: [f64; 4] = [1.0, 2.0, 0.2, 0.01];
        /// Face by face costs the product of the triangle counts; past this, the general engine is cheaper.
        const MOST_PAIRS: usize = 40_000_000;
        /// Past this, face by face would take minutes on a solid.
        const HOPELESS_PAIRS: usize = 50 * MOST_PAIRS;
        if first.mesh.is_empty() && operator != Operator::Union {
            return Some(Mesh::default());
        }
        let operands: Vec<&Operand> = [first].into_iter().chain(others.iter().copied()).collect();
        let closed = first.mesh.is_closed();
        let accept = |mesh: &Mesh| !closed || mesh.is_closed() && is_plausible(operator, &operands, mesh);
        let near = others.iter().filter(|other| other.bounds.overlaps(&first.bounds));
        let pairs = first.mesh.triangles.len() * near.map(|other| other.mesh.triangles.len()).sum::<usize>();
        let general_first = closed && (self.general_only || pairs > MOST_PAIRS);
        let order =
            if general_first { [Method::General, Method::Facewise] } else { [Method::Facewise, Method::General] };
        order.into_iter().find_map(|method| {
            let (started, snap) = (Instant::now(), self.quality.snap());
            let result = match method {
                Method::General => general::combine(operator, &operands, snap).filter(accept),
                _ if closed && pairs > HOPELESS_PAIRS => None,
                _ => SNAP_FACTORS
                    .iter()
                    .find_map(|factor| self.facewise(operator, &operands, closed, snap * factor).filter(accept)),
            };
            self.counts.record(method, if result.is_some() { others.len() } else { 0 }, started);
            result
        })
    }

    /// Whether a half-space's bound, if it has one, is convex and lies around the whole of `host`.
    fn covers(&mut self, half_space: &HalfSpace, host: &Mesh) -> bool {
        let Some((profile, frame)) = &half_space.bound else { return true };
        let (quality, inverse) = (self.quality, frame.inverse());
        let Ok(outline) = Sections::new(&[profile], &quality, self) else { return false };
        let corner = |index: usize| outline.points[outline.corners[index] as usize].truncate();
        if outline.ends.len() != 1
            || !is_convex(outline.corners.len(), corner)
            || signed_area(outline.corners.len(), corner) < 0.0
        {
            return false;
        }
        host.positions.iter().map(|&point| inverse.transform_point3(point)).all(|point| {
            outline.edges.iter().all(|edge| {
                let (from, to) = (outline.points[edge.from as usize], outline.points[edge.to as usize]);
                (to - from).cross(point - from).z >= -quality.snap() * from.distance(to)
            })
        })
    }

    /// The part of a half-space that lies in and a little around `room`.
    pub(crate) fn half_space(&mut self, half_space: &HalfSpace, room: Bounds) -> Result<Mesh> {
        let room = room.grown(0.01 + 0.05 * room.size().max_element());
        let whole = match &half_space.bound {
            None => Solid::block(room.size())?.transformed(DAffine3::from_translation(room.min))?,
            Some((profile, frame)) => {
                let local = room.transformed(frame.inverse());
                let base = *frame * DAffine3::from_translation(DVec3::Z * local.min.z);
                Solid::extrusion(profile.clone(), DVec3::Z * local.size().z)?.transformed(base)?
            }
        };
        let whole = self.mesh(&whole)?;
        let clipped = self.clip(whole, Plane { point: half_space.point, normal: half_space.normal }, true);
        clipped
            .map_err(|_| ifcmesh_kernel::ShapeError::Degenerate("a half-space's boundary cannot be cut by its plane"))
    }
}

/// Whether a result's volume lies between the least and the most that the operands allow.
fn is_plausible(operator: Operator, operands: &[&Operand], result: &Mesh) -> bool {
    /// Metres that a face may have moved, with room to spare.
    const DRIFT: f64 = 3e-4;
    let volumes = || operands.iter().map(|operand| operand.mesh.volume());
    let (first, volume) = (operands[0].mesh.volume(), result.volume());
    // An operand that overlaps itself counts that part twice, so there is no lower limit but zero.
    let most = match operator {
        Operator::Union => volumes().sum(),
        Operator::Intersection => volumes().fold(first, f64::min),
        Operator::Difference => first,
    };
    let within = |slack: f64| volume >= -slack && volume <= most + slack;
    within(0.0) || within(DRIFT * result.area())
}
