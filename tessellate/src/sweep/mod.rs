//! The sweep engine: a section's points carried through stations. Sweeps differ only in the stations they make.

mod loft;
mod segments;
mod spacing;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use crate::edges::Triangle;
use crate::section::Sections;
use crate::{Look, Mesh, Mesher, Result};

/// Points in one task; smaller sweeps stay on their thread.
const POINTS_PER_TASK: usize = 1 << 13;

/// One place of the section.
#[derive(Clone, Copy, Debug)]
struct Station {
    frame: DAffine3,
    /// Which of the sections, with a fraction for a blend into the next.
    section: f64,
    /// How the stretch from here to the next station is shaded.
    stretch: Stretch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stretch {
    Flat,
    Curved,
    /// Curved, and one surface with the stretch before.
    CurvedOn,
}

impl Station {
    #[inline]
    fn place(&self, sections: &Sections, out: &mut [DVec3]) {
        let (x, y, origin) = (self.frame.matrix3.x_axis, self.frame.matrix3.y_axis, self.frame.translation);
        let index = self.section as usize;
        let (from, blend) = (sections.of(index), self.section - index as f64);
        let place = |point: DVec3| origin + x * point.x + y * point.y;
        if blend == 0.0 {
            out.iter_mut().zip(from).for_each(|(out, &point)| *out = place(point));
        } else {
            let blended = from.iter().zip(sections.of(index + 1)).map(|(&from, &to)| from + (to - from) * blend);
            out.iter_mut().zip(blended).for_each(|(out, point)| *out = place(point));
        }
    }

    fn normal(&self) -> DVec3 {
        self.frame.matrix3.x_axis.cross(self.frame.matrix3.y_axis)
    }
}

/// Whether the sections travel against their own normals, which turns every face round.
fn runs_backwards(sections: &Sections, stations: &[Station]) -> bool {
    let middle = sections.of(0).iter().sum::<DVec3>() / sections.width as f64;
    let step = |pair: &[Station]| {
        let travel = pair[1].frame.transform_point3(middle) - pair[0].frame.transform_point3(middle);
        travel.dot(pair[0].normal() + pair[1].normal())
    };
    sections.is_area() && stations.windows(2).map(step).sum::<f64>() < 0.0
}

impl Mesher {
    /// Where `looped`, the last station leads back to the first and there are no caps.
    fn sweep(&mut self, sections: &Sections, stations: &[Station], looped: bool) -> Result<Mesh> {
        let (width, per_stretch) = (sections.width, 2 * sections.edges.len());
        let stretches = stations.len() - usize::from(!looped);
        let side_count = self.quality.afford(stretches as f64 * per_stretch as f64)?;
        let backwards = runs_backwards(sections, stations);
        let capped = sections.is_area() && !looped;
        let mut mesh = Mesh {
            positions: bytemuck::zeroed_vec(stations.len() * width),
            looks: Vec::with_capacity(2 + sections.curved.len()),
            ..Mesh::default()
        };
        let per_task = (POINTS_PER_TASK / width).max(1);
        let shared = stations.len() > 2 * per_task;
        let place = |(out, station): (&mut [DVec3], &Station)| station.place(sections, out);
        match shared {
            true => mesh.positions.par_chunks_mut(width).zip(stations).with_min_len(per_task).for_each(place),
            false => mesh.positions.chunks_mut(width).zip(stations).for_each(place),
        }
        if capped {
            mesh.triangles.reserve(if shared { 0 } else { side_count + 2 * (width + 2 * sections.ends.len()) });
            mesh.surfaces.reserve(mesh.triangles.capacity());
            self.caps(&mut mesh, sections, stations, backwards);
        }
        let mut first_surface = 0;
        let first_surfaces = stations[..stretches].iter().enumerate().map(|(index, station)| {
            if station.stretch != Stretch::CurvedOn || index == 0 {
                first_surface = mesh.looks.len() as u32;
                let look = |&curved: &bool| Look { colour: None, smooth: curved || station.stretch != Stretch::Flat };
                mesh.looks.extend(sections.curved.iter().map(look));
            }
            first_surface
        });
        let first_surfaces: Vec<u32> = first_surfaces.collect();
        let cap_count = mesh.triangles.len();
        grow_zeroed(&mut mesh.triangles, side_count);
        grow_zeroed(&mut mesh.surfaces, side_count);
        let join = |(index, (triangles, surfaces)): (usize, (&mut [Triangle], &mut [u32]))| {
            let (here, next) = ((index * width) as u32, ((index + 1) % stations.len() * width) as u32);
            let quads = triangles.as_chunks_mut::<2>().0.iter_mut().zip(surfaces.as_chunks_mut::<2>().0);
            for ((quad, surface), edge) in quads.zip(&sections.edges) {
                let (a, b) = if backwards { (edge.to, edge.from) } else { (edge.from, edge.to) };
                *quad = [[here + a, here + b, next + b], [here + a, next + b, next + a]];
                *surface = [first_surfaces[index] + edge.source; 2];
            }
        };
        let (triangles, surfaces) = (&mut mesh.triangles[cap_count..], &mut mesh.surfaces[cap_count..]);
        match shared {
            true => triangles
                .par_chunks_mut(per_stretch)
                .zip(surfaces.par_chunks_mut(per_stretch))
                .enumerate()
                .with_min_len(per_task)
                .for_each(join),
            false => triangles.chunks_mut(per_stretch).zip(surfaces.chunks_mut(per_stretch)).enumerate().for_each(join),
        }
        Ok(mesh)
    }

    fn caps(&mut self, mesh: &mut Mesh, sections: &Sections, stations: &[Station], backwards: bool) {
        let (first, last) = (stations[0], stations[stations.len() - 1]);
        let (points, offset) = (mesh.positions.len(), (mesh.positions.len() - sections.width) as u32);
        self.triangulator.rings(mesh, &sections.corners, &sections.ends, first.normal());
        mesh.end_surface(Look::default());
        let count = mesh.triangles.len();
        if first.section == last.section && mesh.positions.len() == points {
            mesh.triangles.extend_from_within(..);
            mesh.triangles[count..].as_flattened_mut().iter_mut().for_each(|index| *index += offset);
        } else {
            let corners: Vec<u32> = sections.corners.iter().map(|index| index + offset).collect();
            self.triangulator.rings(mesh, &corners, &sections.ends, last.normal());
        }
        mesh.end_surface(Look::default());
        let (start_cap, end_cap) = mesh.triangles.split_at_mut(count);
        (if backwards { end_cap } else { start_cap }).iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
}

/// Appends `count` zeros. A large run comes as fresh pages, which the threads that fill them then touch first.
fn grow_zeroed<T: bytemuck::Zeroable + Copy>(items: &mut Vec<T>, count: usize) {
    if items.len() + count <= items.capacity() {
        items.resize(items.len() + count, T::zeroed());
    } else {
        let mut grown = bytemuck::zeroed_vec(items.len() + count);
        grown[..items.len()].copy_from_slice(items);
        *items = grown;
    }
}
