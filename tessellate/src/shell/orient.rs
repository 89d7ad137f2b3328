//! Which way the pieces of a shell face.

use std::f64::consts::TAU;

use glam::DVec3;
use ifcmesh_kernel::Status;
use ifcmesh_kernel::raw::COINCIDENT;

use crate::edges::{Triangle, for_each_edge, triangle_fingerprint};
use crate::{Bounds, Mesh, Mesher};

pub(crate) const INSIDE_OUT: &str = "a shell was inside out, and was turned";

/// For each point the number of its connected piece, and how many pieces there are.
fn pieces(mesh: &Mesh) -> (Vec<u32>, usize) {
    let mut parent: Vec<u32> = (0..mesh.positions.len() as u32).collect();
    let root = |parent: &mut [u32], mut point: u32| {
        while parent[point as usize] != point {
            parent[point as usize] = parent[parent[point as usize] as usize];
            point = parent[point as usize];
        }
        point
    };
    for &[a, b, c] in &mesh.triangles {
        let roots = [root(&mut parent, a), root(&mut parent, b), root(&mut parent, c)];
        let lowest = roots[0].min(roots[1]).min(roots[2]);
        roots.into_iter().for_each(|root| parent[root as usize] = lowest);
    }
    // A parent always comes before its child, so it already holds its piece's number.
    let mut count = 0;
    for point in 0..parent.len() {
        let is_root = parent[point] as usize == point;
        parent[point] = if is_root { count } else { parent[parent[point] as usize] };
        count += u32::from(is_root);
    }
    (parent, count as usize)
}

/// The triangles in stretches that are each closed, as those of solids that a file lists one after another are.
fn closed_stretches(mesh: &Mesh) -> impl Iterator<Item = &[Triangle]> {
    let mut open = 0_u64;
    mesh.triangles.split_inclusive(move |&triangle| {
        open = open.wrapping_add(triangle_fingerprint(&[triangle]));
        open == 0
    })
}

/// The same triangles, with points of its own for each closed stretch.
fn unshared(mesh: &Mesh) -> Mesh {
    let (mut apart, mut names) = (Mesh::default(), vec![None; mesh.positions.len()]);
    for stretch in closed_stretches(mesh) {
        let first = Some(apart.positions.len() as u32);
        for triangle in stretch {
            let renamed = triangle.map(|point| {
                let name = &mut names[point as usize];
                name.take_if(|name| Some(*name) < first);
                *name.get_or_insert_with(|| apart.add_point(mesh.positions[point as usize]))
            });
            apart.triangles.push(renamed);
        }
    }
    apart
}

/// Six times each piece's volume, and its box.
fn measure(mesh: &Mesh, piece_of: &[u32], count: usize) -> Vec<(f64, Bounds)> {
    let mut measures = vec![(0.0, Bounds::default()); count];
    for (&point, &piece) in mesh.positions.iter().zip(piece_of) {
        measures[piece as usize].1 = measures[piece as usize].1.union(Bounds { min: point, max: point });
    }
    for &triangle in &mesh.triangles {
        let (volume, bounds) = &mut measures[piece_of[triangle[0] as usize] as usize];
        *volume += mesh.cone_volume(triangle, bounds.min);
    }
    measures
}

/// The connected pieces of a closed mesh as meshes of their own, unless one is a cavity.
pub(crate) fn separate(mesh: Mesh) -> Vec<Mesh> {
    let (piece_of, count) = pieces(&mesh);
    if count <= 1 || measure(&mesh, &piece_of, count).iter().any(|piece| piece.0 < 0.0) {
        return vec![mesh];
    }
    let mut parts = vec![Mesh::default(); count];
    let renamed: Vec<u32> =
        mesh.positions.iter().zip(&piece_of).map(|(&point, &piece)| parts[piece as usize].add_point(point)).collect();
    let mut last_surface = vec![u32::MAX; count];
    for (triangle, &surface) in mesh.triangles.iter().zip(&mesh.surfaces) {
        let piece = piece_of[triangle[0] as usize] as usize;
        let part = &mut parts[piece];
        part.triangles.push(triangle.map(|index| renamed[index as usize]));
        if std::mem::replace(&mut last_surface[piece], surface) != surface {
            part.looks.push(mesh.looks[surface as usize]);
        }
        part.assign_surface(part.looks.len() as u32 - 1);
    }
    parts
}

/// Whether a point lies in one piece, by the solid angle that its triangles take up (Van Oosterom and Strackee).
fn surrounds(mesh: &Mesh, piece_of: &[u32], piece: usize, point: DVec3) -> bool {
    let half_angle = |&triangle: &[u32; 3]| {
        let [a, b, c] = mesh.corners(triangle).map(|corner| (corner - point).normalize_or_zero());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    let own = mesh.triangles.iter().filter(|triangle| piece_of[triangle[0] as usize] as usize == piece);
    own.map(half_angle).sum::<f64>().abs() > 0.9 * TAU
}

/// For each piece a point just inside it, behind its largest triangle: its own points may lie on another's skin.
fn probes(mesh: &Mesh, piece_of: &[u32], measures: &[(f64, Bounds)]) -> Vec<DVec3> {
    let mut largest = vec![(0.0, DVec3::ZERO); measures.len()];
    for &triangle in &mesh.triangles {
        let piece = piece_of[triangle[0] as usize] as usize;
        let (normal, size) = mesh.area_vector(triangle).normalize_and_length();
        if size > largest[piece].0 {
            let middle = mesh.corners(triangle).iter().sum::<DVec3>() / 3.0;
            largest[piece] = (size, middle - normal * COINCIDENT.copysign(measures[piece].0));
        }
    }
    largest.into_iter().map(|entry| entry.1).collect()
}

/// For each triangle whether its piece must turn. `None` where none must.
fn inside_out(mesh: &Mesh, piece_of: &[u32], count: usize) -> Option<Vec<bool>> {
    let measures = measure(mesh, piece_of, count);
    let inward = |&(volume, bounds): &(f64, Bounds)| volume < -COINCIDENT * 1e-3 * bounds.size().length_squared();
    if !measures.iter().any(inward) {
        return None;
    }
    let probes = probes(mesh, piece_of, &measures);
    let (inverted, upright): (Vec<usize>, Vec<usize>) = (0..count).partition(|&piece| inward(&measures[piece]));
    let host_among = |piece: usize, hosts: &[usize]| {
        let fits = |host: usize| {
            measures[host].1.contains(&measures[piece].1) && measures[host].0.abs() > measures[piece].0.abs()
        };
        hosts.iter().any(|&host| fits(host) && surrounds(mesh, piece_of, host, probes[piece]))
    };
    let mut flips = vec![false; count];
    inverted.iter().for_each(|&piece| flips[piece] = !host_among(piece, &upright));
    let righted: Vec<usize> = inverted.into_iter().filter(|&piece| flips[piece]).collect();
    upright.iter().for_each(|&piece| flips[piece] = host_among(piece, &righted));
    let of_triangle = |triangle: &Triangle| flips[piece_of[triangle[0] as usize] as usize];
    (!righted.is_empty()).then(|| mesh.triangles.iter().map(of_triangle).collect())
}

impl Mesher {
    /// Turns each piece of a closed mesh outward, but leaves one that faces the other way from a piece around it
    /// as that piece's cavity.
    pub(crate) fn turn_outward(&mut self, mesh: &mut Mesh) {
        let (mut piece_of, mut count) = pieces(mesh);
        let touching = closed_stretches(mesh).nth(count).is_some();
        let apart = touching.then(|| unshared(mesh));
        if let Some(apart) = &apart {
            (piece_of, count) = pieces(apart);
        }
        if let Some(flips) = inside_out(apart.as_ref().unwrap_or(mesh), &piece_of, count) {
            mesh.triangles.iter_mut().zip(flips).filter(|entry| entry.1).for_each(|entry| entry.0.swap(1, 2));
            self.note(Status::Repaired, INSIDE_OUT);
        }
    }
}

/// Turns triangles so that the two at an edge walk it in opposite directions. Where faces disagree, the larger
/// number keeps its direction. Returns whether any turned.
pub(super) fn make_consistent(mesh: &mut Mesh) -> bool {
    let mut neighbours: Vec<([(u32, bool); 3], usize)> = vec![Default::default(); mesh.triangles.len()];
    let mut any_clash = false;
    for_each_edge(&mesh.triangles, mesh.positions.len(), |_, sides| {
        if let &[first, second] = sides {
            let clash = first.rises() == second.rises();
            any_clash |= clash;
            for (this, other) in [(first, second), (second, first)] {
                let (list, count) = &mut neighbours[this.triangle() as usize];
                list[*count] = (other.triangle(), clash);
                *count += 1;
            }
        }
    });
    if !any_clash {
        return false;
    }
    let mut flips: Vec<Option<bool>> = vec![None; mesh.triangles.len()];
    for seed in 0..flips.len() {
        if flips[seed].is_some() {
            continue;
        }
        flips[seed] = Some(false);
        let (mut patch, mut next) = (vec![(seed, false)], 0);
        while let Some(&(triangle, flipped)) = patch.get(next) {
            for &(other, clash) in &neighbours[triangle].0[..neighbours[triangle].1] {
                if flips[other as usize].is_none() {
                    flips[other as usize] = Some(flipped != clash);
                    patch.push((other as usize, flipped != clash));
                }
            }
            next += 1;
        }
        let most_flipped = 2 * patch.iter().filter(|member| member.1).count() > patch.len();
        patch.iter().filter(|member| member.1 != most_flipped).for_each(|member| mesh.triangles[member.0].swap(1, 2));
    }
    true
}
