//! A closed mesh as a manifold: each edge has two triangles, and each point one fan of them.
//!
//! Half-edge `3t + k` is the side of triangle `t` that leaves its corner `k`. Its twin walks the same edge backwards.

use rustc_hash::FxHashSet;

use super::edges::{Side, for_each_edge, undirected};
use super::pieces::Pieces;
use super::triangles::Mesh;

const NONE: u32 = u32::MAX;

#[inline(always)]
pub(crate) fn next(half_edge: u32) -> u32 {
    if half_edge % 3 == 2 { half_edge - 2 } else { half_edge + 1 }
}

#[inline(always)]
pub(crate) fn previous(half_edge: u32) -> u32 {
    next(next(half_edge))
}

/// The points that a half-edge leaves and reaches.
#[inline(always)]
pub(crate) fn ends(mesh: &Mesh, half_edge: u32) -> [u32; 2] {
    [half_edge, next(half_edge)].map(|corner| mesh.triangles.as_flattened()[corner as usize])
}

/// The half-edges that leave one point, in turn round it.
pub(crate) fn fan(twins: &[u32], first: u32) -> impl Iterator<Item = u32> + Clone {
    std::iter::successors(Some(first), move |&half_edge| {
        Some(twins[previous(half_edge) as usize]).filter(|&it| it != first)
    })
}

/// Makes a closed mesh a manifold with the same shape, and returns the twin of each half-edge.
/// Where it touches itself, each side gets points of its own.
pub(crate) fn make_manifold(mesh: &mut Mesh) -> Vec<u32> {
    let (mut twins, touching) = pair_sides(mesh);
    debug_assert!(!twins.contains(&NONE));
    let (mut is_claimed, mut is_seen) = (vec![false; mesh.positions.len()], vec![false; twins.len()]);
    for first in 0..twins.len() as u32 {
        if is_seen[first as usize] {
            continue;
        }
        let mut point = ends(mesh, first)[0];
        if std::mem::replace(&mut is_claimed[point as usize], true) {
            point = mesh.add_point(mesh.positions[point as usize]);
        }
        for half_edge in fan(&twins, first) {
            is_seen[half_edge as usize] = true;
            mesh.triangles.as_flattened_mut()[half_edge as usize] = point;
        }
    }
    // A contact that ends within the solid leaves two edges between the same points. One gets a point in its middle.
    let mut seen = FxHashSet::default();
    let mut doubled: Vec<u32> =
        touching.into_iter().filter(|&half_edge| !seen.insert(undirected(ends(mesh, half_edge)))).collect();
    while let Some(half_edge) = doubled.pop() {
        for [from, to] in split_edge(mesh, &mut twins, half_edge) {
            doubled.iter_mut().filter(|waiting| **waiting == from).for_each(|waiting| *waiting = to);
        }
    }
    twins
}

/// The twins, and one half-edge of each pair on an edge that has more than two.
fn pair_sides(mesh: &Mesh) -> (Vec<u32>, Vec<u32>) {
    let (mut twins, mut crowded) = (vec![NONE; 3 * mesh.triangles.len()], Vec::new());
    let half_edge = |low: u32, side: &Side| {
        let start = if side.rises() { low } else { side.high };
        let corner = mesh.triangles[side.triangle() as usize].iter().position(|&point| point == start);
        3 * side.triangle() + corner.unwrap_or(0) as u32
    };
    let mut pair = |a: u32, b: u32| (twins[a as usize], twins[b as usize]) = (b, a);
    for_each_edge(&mesh.triangles, mesh.positions.len(), |low, sides| match sides {
        [first, second] => pair(half_edge(low, first), half_edge(low, second)),
        _ => crowded.push((low, sides.to_vec())),
    });
    let mut touching = Vec::new();
    if !crowded.is_empty() {
        let pieces = Pieces::touching(mesh);
        for (low, mut sides) in crowded {
            sides.sort_by_key(|side| (side.rises(), pieces.of[side.triangle() as usize], side.triangle()));
            let (falling, rising) = sides.split_at(sides.len() / 2);
            for (first, second) in falling.iter().zip(rising) {
                pair(half_edge(low, first), half_edge(low, second));
                touching.push(half_edge(low, first));
            }
        }
    }
    (twins, touching)
}

/// Puts a point in the middle of an edge. Two other half-edges move to the new triangles: returns from and to where.
fn split_edge(mesh: &mut Mesh, twins: &mut Vec<u32>, half_edge: u32) -> [[u32; 2]; 2] {
    let ([a, b], sides) = (ends(mesh, half_edge), [half_edge, twins[half_edge as usize]]);
    let middle = mesh.add_point(mesh.positions[a as usize].midpoint(mesh.positions[b as usize]));
    let moves = sides.map(|side| {
        let ([end, apex], first) = (ends(mesh, next(side)), twins.len() as u32);
        mesh.triangles.push([middle, end, apex]);
        mesh.assign_surface(mesh.surfaces[side as usize / 3]);
        mesh.triangles.as_flattened_mut()[next(side) as usize] = middle;
        let outer = twins[next(side) as usize];
        twins.extend([NONE, outer, next(side)]);
        (twins[outer as usize], twins[next(side) as usize]) = (first + 1, first + 2);
        [next(side), first + 1]
    });
    for (side, [_, moved]) in sides.into_iter().zip(moves.into_iter().rev()) {
        (twins[side as usize], twins[moved as usize - 1]) = (moved - 1, side);
    }
    moves
}
