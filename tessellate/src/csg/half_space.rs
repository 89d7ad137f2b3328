//! Half-spaces. They have no end, so one is either applied as a plane or given a size that suits its host.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::Solid;
use ifcmesh_kernel::raw::{HalfSpace, Node, Operator, SolidTree};

use crate::context::Context;
use crate::mesh::{Bounds, Mesh};
use crate::outline::Sections;
use crate::planar::{is_convex, signed_area};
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

/// Whether a half-space's bound, if it has one, is convex and lies around the whole of `host`.
pub(super) fn covers(context: &mut Context, half_space: &HalfSpace, host: &Mesh) -> bool {
    let Some((profile, frame)) = &half_space.bound else { return true };
    let (quality, inverse) = (context.quality, frame.inverse());
    let Ok(outline) = Sections::new(&[profile], &quality, context) else { return false };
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
