//! Shells of flat faces: triangulated, mended and turned outward.

mod faces;
mod gaps;
mod mend;
mod orient;
mod warp;

use std::borrow::Cow;

use ifcmesh_kernel::ShapeError;
use ifcmesh_kernel::raw::FacetedShell;

use faces::triangulate_faces;
pub(crate) use faces::triangulate_loops;
pub(crate) use gaps::{capped, joinable};
pub(crate) use mend::try_to_close;
use mend::{mend, settle};
pub(crate) use orient::{lies_within, winding};

use crate::context::Context;
use crate::mesh::Mesh;
use crate::quality::Result;

/// Shells that are not closed on their own are mended together: some exporters give each face a shell.
pub(crate) fn mesh_polyhedra<'a>(
    context: &mut Context,
    shells: impl Iterator<Item = Cow<'a, FacetedShell>>,
) -> Result<Mesh> {
    let (mut closed, mut loose) = (Mesh::default(), Mesh::default());
    for shell in shells {
        let mut mesh = triangulate_faces(context, shell);
        if mesh.is_closed() {
            settle(context, &mut mesh);
            closed.append(mesh);
        } else {
            loose.append(mesh);
        }
    }
    if !loose.is_empty() {
        closed.append(mend(context, loose));
    }
    if closed.is_empty() { Err(ShapeError::Degenerate("a shell has no face with any area")) } else { Ok(closed) }
}
