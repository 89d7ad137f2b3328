//! The sweep engine: a section's points carried through stations, with a cap at each end.

use glam::DVec3;
use ifcmesh_kernel::raw::COINCIDENT;
use rayon::prelude::*;

use super::station::{Station, Stretch};
use crate::context::Context;
use crate::mesh::{Appearance, Mesh};
use crate::outline::Sections;
use crate::quality::Result;

/// Points or triangles in one task; smaller sweeps stay on their thread.
const CELLS_PER_TASK: usize = 1 << 14;

/// A swept solid as meshes.
pub(crate) enum Swept {
    Whole(Mesh),
    /// Closed parts that touch or overlap. The solid is their union.
    Parts(Vec<Mesh>),
    /// Partly inside out, so that no boolean could unite it with anything.
    Tangled(Mesh),
}

/// Whether the sections travel against their own normals, which turns every face round.
fn runs_backwards(sections: &Sections, stations: &[Station]) -> bool {
    let middle = sections.of(0).iter().sum::<DVec3>() / sections.width as f64;
    let step = |pair: &[Station]| {
        let travel = pair[1].frame.transform_point3(middle) - pair[0].frame.transform_point3(middle);
        travel.dot(pair[0].facing(sections) + pair[1].facing(sections))
    };
    sections.is_area() && stations.windows(2).map(step).sum::<f64>() < 0.0
}

/// Where `looped`, the last station leads back to the first and there are no caps.
pub(super) fn sweep(context: &mut Context, sections: &Sections, stations: &[Station], looped: bool) -> Result<Mesh> {
    let (width, per_stretch) = (sections.width, 2 * sections.edges.len());
    let stretches = stations.len() - usize::from(!looped);
    let side_count = context.quality.checked_count(stretches as f64 * per_stretch as f64)?;
    let backwards = runs_backwards(sections, stations);
    let capped = sections.is_area() && !looped;
    let capacity = side_count + if capped { 2 * (width + 2 * sections.ends.len()).saturating_sub(4) } else { 0 };
    let mut mesh = Mesh {
        positions: Vec::with_capacity(stations.len() * width),
        triangles: Vec::with_capacity(capacity),
        surfaces: Vec::with_capacity(capacity),
        appearances: Vec::with_capacity(2 + sections.curved.len()),
        stated_normals: Vec::new(),
    };
    extend_by_table(&mut mesh.positions, stations.len(), width, |row, index| stations[row].point(sections, index));
    if capped {
        add_caps(context, &mut mesh, sections, stations, backwards);
    }
    let mut first_surface = 0;
    let first_surfaces = stations[..stretches].iter().enumerate().map(|(index, station)| {
        if station.stretch != Stretch::CurvedOn || index == 0 {
            first_surface = mesh.appearances.len() as u32;
            let appearance = |&curved: &bool| Appearance::new(None, curved || station.stretch != Stretch::Flat);
            mesh.appearances.extend(sections.curved.iter().map(appearance));
        }
        first_surface
    });
    let first_surfaces: Vec<u32> = first_surfaces.collect();
    extend_by_table(&mut mesh.triangles, stretches, per_stretch, |row, half| {
        let (here, next) =
            ((row * width) as u32, (if row + 1 == stations.len() { 0 } else { (row + 1) * width }) as u32);
        let edge = sections.edges[half / 2];
        let (a, b) = if backwards { (edge.to, edge.from) } else { (edge.from, edge.to) };
        if half % 2 == 0 { [here + a, here + b, next + b] } else { [here + a, next + b, next + a] }
    });
    extend_by_table(&mut mesh.surfaces, stretches, per_stretch, |row, half| {
        first_surfaces[row] + sections.edges[half / 2].source
    });
    if sections.repeats_points {
        mesh.weld(COINCIDENT / 4.0);
    }
    Ok(mesh)
}

fn add_caps(context: &mut Context, mesh: &mut Mesh, sections: &Sections, stations: &[Station], backwards: bool) {
    let (first, last) = (stations[0], stations[stations.len() - 1]);
    let (points, offset) = (mesh.positions.len(), (mesh.positions.len() - sections.width) as u32);
    let unblended = (first.section == 0.0 && !sections.skewed).then(|| sections.of(0));
    match unblended.and_then(|points| context.triangulator.section(points, &sections.corners, &sections.ends)) {
        Some(triangles) => mesh.triangles.extend_from_slice(triangles),
        None => context.triangulator.rings(mesh, &sections.corners, &sections.ends, first.facing(sections)),
    }
    mesh.end_surface(Appearance::default());
    let count = mesh.triangles.len();
    if first.section == last.section && mesh.positions.len() == points {
        mesh.triangles.extend_from_within(..);
        mesh.triangles[count..].as_flattened_mut().iter_mut().for_each(|index| *index += offset);
    } else {
        let corners: Vec<u32> = sections.corners.iter().map(|index| index + offset).collect();
        context.triangulator.rings(mesh, &corners, &sections.ends, last.facing(sections));
    }
    mesh.end_surface(Appearance::default());
    let (start_cap, end_cap) = mesh.triangles.split_at_mut(count);
    (if backwards { end_cap } else { start_cap }).iter_mut().for_each(|triangle| triangle.swap(1, 2));
}

/// Appends a table row by row. A large one is shared out, straight into memory that nobody has to clear first.
#[inline(always)]
fn extend_by_table<T: Send>(out: &mut Vec<T>, rows: usize, columns: usize, cell: impl Fn(usize, usize) -> T + Sync) {
    if rows * columns < 2 * CELLS_PER_TASK {
        (0..rows).for_each(|row| out.extend((0..columns).map(|column| cell(row, column))));
    } else {
        let cells = (0..(rows * columns) as u32).into_par_iter().with_max_len(CELLS_PER_TASK);
        out.par_extend(cells.map(|index| cell((index / columns as u32) as usize, (index % columns as u32) as usize)));
    }
}
