//! Half-spaces. They have no end, so one is either applied as a plane or given a size that suits its host.

use glam::{DAffine3, DVec2, DVec3};
use ifcmesh_kernel::Solid;
use ifcmesh_kernel::raw::{HalfSpace, Node, Operator, SolidTree};

use crate::boolean::facets::{Plane, crossing};
use crate::context::Context;
use crate::mesh::edges::sides;
use crate::mesh::{Bounds, Mesh};
use crate::outline::Sections;
use crate::planar::{Core, encloses};
use crate::quality::Result;

/// Whether a solid reaches infinitely far.
pub(super) fn is_endless(solid: &Solid) -> bool {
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

/// Some exporters give a cutter once for each layer of the roof that it stands for.
pub(super) fn without_repeats<'a>(cutters: impl Iterator<Item = &'a Solid>) -> Vec<&'a Solid> {
    /// Keeps a long list linear.
    const LOOK_BACK: usize = 32;
    let mut kept: Vec<&Solid> = Vec::new();
    for cutter in cutters {
        if kept.iter().rev().take(LOOK_BACK).all(|earlier| earlier.node() != cutter.node()) {
            kept.push(cutter);
        }
    }
    kept
}

/// How much a half-space's bound holds of what a host has behind the plane.
#[derive(Debug, PartialEq)]
pub(super) enum Held {
    Nothing,
    /// Or it cannot be told.
    Part,
    /// So the plane alone makes the same cut.
    All,
}

/// Some exporters cut each wall by every face of the roof, and most of those bounds miss it or hold all of it.
pub(super) fn held(context: &mut Context, half_space: &HalfSpace, host: &Mesh) -> Held {
    let Some((profile, frame)) = &half_space.bound else { return Held::All };
    let (quality, snap) = (context.quality, context.quality.snap());
    let shadow = shadow(host, Plane { point: half_space.point, normal: half_space.normal }, frame.inverse(), snap);
    if shadow.is_empty() {
        return Held::All;
    }
    let Some(outline) = Sections::new(&[profile], &quality, context).ok().filter(Sections::is_area) else {
        return Held::Part;
    };
    let flat = |index: u32| outline.points[index as usize].truncate();
    let edges = || outline.edges.iter().map(|edge| [flat(edge.from), flat(edge.to)]);
    let has_all_on_left = |[from, to]: [DVec2; 2]| {
        let least = -snap * from.distance(to);
        shadow.iter().all(|&point| (to - from).perp_dot(point - from) >= least)
    };
    if edges().all(has_all_on_left) {
        return Held::All;
    }
    match Core::of(shadow, snap).filter(|core| !edges().any(|edge| core.meets(edge))) {
        Some(core) if encloses(edges(), core.middle) => Held::All,
        Some(_) => Held::Nothing,
        None => Held::Part,
    }
}

/// The corners of what a mesh has behind a plane, as seen along Z after `view`.
fn shadow(mesh: &Mesh, plane: Plane, view: DAffine3, snap: f64) -> Vec<DVec2> {
    let points: Vec<(DVec3, f64)> = mesh.positions.iter().map(|&at| (at, plane.snapped_height(at, snap))).collect();
    let mut corners: Vec<DVec3> = points.iter().filter(|point| point.1 < 0.0).map(|point| point.0).collect();
    if (1..points.len()).contains(&corners.len()) {
        for edge in mesh.triangles.iter().flat_map(|&triangle| sides(triangle)) {
            let [from, to] = edge.map(|index| points[index as usize]);
            corners.extend(((from.1 < 0.0) != (to.1 < 0.0)).then(|| crossing(from, to)));
        }
    }
    corners.into_iter().map(|corner| view.transform_point3(corner).truncate()).collect()
}

/// A prism that holds all of the half-space that lies in `region`, and whose own ends keep clear of that.
pub(super) fn enclosing_prism(half_space: &HalfSpace, region: Bounds) -> Result<Solid> {
    const MARGIN: f64 = 0.01;
    const MARGIN_SHARE: f64 = 0.05;
    let region = region.grown(MARGIN + MARGIN_SHARE * region.size().max_element());
    match &half_space.bound {
        None => Solid::block(region.size())?.transformed(DAffine3::from_translation(region.min)),
        Some((profile, frame)) => {
            let local = region.transformed(frame.inverse());
            let base = *frame * DAffine3::from_translation(DVec3::Z * local.min.z);
            Solid::extrusion(profile.clone(), DVec3::Z * local.size().z)?.transformed(base)
        }
    }
}
