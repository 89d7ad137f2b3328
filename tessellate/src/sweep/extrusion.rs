//! Plain extrusions, which are most of the solids in most buildings.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::Profile;

use super::engine::sweep;
use super::station::{Station, Stretch};
use crate::context::{Context, Extrusion};
use crate::mesh::Mesh;
use crate::outline::Sections;
use crate::quality::Result;

/// The sweep of a profile along a vector in its frame. Where the last one had the same profile, only its points are new.
pub(super) fn extrude(context: &mut Context, profile: &Profile, frame: DAffine3, vector: DVec3) -> Result<Mesh> {
    let station =
        |translation| Station { frame: DAffine3 { translation, ..frame }, section: 0.0, stretch: Stretch::Flat };
    let stations = [frame.translation, frame.transform_point3(vector)].map(station);
    let quality = context.quality.under(&frame);
    let is_backwards = frame.transform_vector3(vector).dot(stations[0].normal()) < 0.0;
    let last = &context.last_extrusion;
    if last.is_backwards == is_backwards && last.quality == quality && last.profile.as_ref() == Some(profile) {
        let mut positions = Vec::with_capacity(2 * last.outline.len());
        for station in &stations {
            positions.extend(last.outline.iter().map(|&point| station.place(point)));
        }
        return Ok(Mesh { positions, ..last.faces.clone() });
    }
    let sections = Sections::new(&[profile], &quality, context)?;
    let mesh = sweep(context, &sections, &stations, false)?;
    if !sections.is_mended() && mesh.positions.len() == 2 * sections.width {
        let mut faces = std::mem::take(&mut context.last_extrusion.faces);
        faces.triangles.clone_from(&mesh.triangles);
        faces.surfaces.clone_from(&mesh.surfaces);
        faces.appearances.clone_from(&mesh.appearances);
        let (profile, outline) = (Some(profile.clone()), sections.points);
        context.last_extrusion = Extrusion { profile, quality, is_backwards, outline, faces };
    }
    Ok(mesh)
}
