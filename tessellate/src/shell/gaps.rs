//! Shells that stay open: which of them may close together, and caps for one that is to cut.

use glam::DVec3;

use super::orient::make_consistent;
use crate::epsilon::SNAP;
use crate::mesh::edges::{chain, split};
use crate::mesh::junctions::rim_points;
use crate::mesh::pieces::Sets;
use crate::mesh::weld::clusters;
use crate::mesh::{Appearance, Mesh};
use crate::planar::{Triangulator, area_vector};

/// Groups of open shells, by index, whose rims meet at most of their points.
pub(crate) fn joinable(shells: &[&Mesh]) -> Vec<Vec<usize>> {
    let mut rims: Vec<(DVec3, u32)> = Vec::new();
    for (shell, index) in shells.iter().zip(0..) {
        rims.extend(rim_points(&shell.open_edges()).into_iter().map(|point| (shell.positions[point as usize], index)));
    }
    let (mut sets, mut met) = (Sets::new(shells.len()), vec![false; rims.len()]);
    for (point, leader) in clusters(rims.len(), |point| rims[point].0, SNAP).into_iter().enumerate() {
        if rims[point].1 != rims[leader as usize].1 {
            sets.join([rims[point].1, rims[leader as usize].1]);
            (met[point], met[leader as usize]) = (true, true);
        }
    }
    let (group_of, count) = sets.numbered();
    // Some points may be left over, to be closed as T-junctions.
    let (mut groups, mut majority) = (vec![Vec::new(); count], vec![0_i64; count]);
    group_of.iter().enumerate().for_each(|(shell, &group)| groups[group as usize].push(shell));
    for (&(_, shell), met) in rims.iter().zip(met) {
        majority[group_of[shell as usize] as usize] += if met { 1 } else { -1 };
    }
    groups.into_iter().zip(majority).filter(|entry| entry.1 > 0).map(|entry| entry.0).collect()
}

/// An open shell with a cap on each of its rims, facing outward, and the caps alone. `None` where that is no solid.
pub(crate) fn capped(mut shell: Mesh, triangulator: &mut Triangulator) -> Option<(Mesh, Mesh)> {
    make_consistent(&mut shell);
    let mut rims: Vec<[u32; 2]> = shell.open_edges().into_iter().map(|[a, b]| [b, a]).collect();
    let (mut corners, mut ends, first_cap) = (Vec::new(), Vec::new(), shell.triangles.len());
    chain(&mut rims, &mut corners, &mut ends).then_some(())?;
    for ring in split(&corners, &ends) {
        let normal = area_vector(&shell.positions, ring);
        triangulator.rings(&mut shell, ring, &[ring.len() as u32], normal);
        shell.end_surface(Appearance::default());
    }
    if !shell.is_closed() || shell.has_no_volume() {
        return None;
    }
    if shell.volume() < 0.0 {
        shell.flip();
    }
    let mut caps = shell.clone();
    caps.retain(|index, _| index >= first_cap);
    caps.drop_unused_points();
    Some((shell, caps))
}
