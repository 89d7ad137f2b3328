//! Numbers a closed mesh's vertices so that each edge has exactly two triangles, as 3MF requires.
//!
//! Where a solid touches itself along an edge, four triangles share that edge. They are paired off, and then each fan
//! of triangles round a point gets a vertex of its own. No point moves.
//!
//! Half-edge `3 t + k` runs from corner `k` of triangle `t` to the next corner, and also stands for corner `k`.

use rustc_hash::FxHashMap;

const UNNUMBERED: u32 = u32::MAX;

fn next(half_edge: usize) -> usize {
    half_edge - half_edge % 3 + (half_edge + 1) % 3
}

/// Returns the vertex of each corner, given its point. Vertices are numbered in the order of their first use.
pub fn vertices(points: &[u32]) -> Vec<u32> {
    let mut opposite = paired(points);
    loop {
        let vertices = fans(&opposite);
        if !part_doubled_edges(&vertices, &mut opposite) {
            return vertices;
        }
    }
}

/// For each half-edge, one that runs the other way. They are paired in their order, which keeps each item to itself.
fn paired(points: &[u32]) -> Vec<Option<usize>> {
    let edge = |half: usize| (points[half].min(points[next(half)]), points[half].max(points[next(half)]));
    let runs_up = |half: usize| points[half] < points[next(half)];
    let mut sorted: Vec<usize> = (0..points.len()).collect();
    sorted.sort_by_key(|&half| (edge(half), runs_up(half)));
    let mut opposite = vec![None; points.len()];
    for halves in sorted.chunk_by(|&a, &b| edge(a) == edge(b)) {
        let (downs, ups) = halves.split_at(halves.partition_point(|&half| !runs_up(half)));
        for (&down, &up) in downs.iter().zip(ups) {
            (opposite[down], opposite[up]) = (Some(up), Some(down));
        }
    }
    opposite
}

/// Gives one number to all the corners that are met on a walk round their point, from triangle to paired triangle.
fn fans(opposite: &[Option<usize>]) -> Vec<u32> {
    let (mut vertices, mut count) = (vec![UNNUMBERED; opposite.len()], 0);
    for first in 0..opposite.len() {
        if vertices[first] == UNNUMBERED {
            let mut corner = Some(first);
            while let Some(at) = corner.filter(|&at| vertices[at] == UNNUMBERED) {
                vertices[at] = count;
                corner = opposite[at].map(next);
            }
            count += 1;
        }
    }
    vertices
}

/// Two pairs still share an edge where one fan passes through both at either end. To swap their partners cuts each of
/// those fans in two, so the work ends. A fan that is cut waits for its new numbers. Returns whether any was cut.
fn part_doubled_edges(vertices: &[u32], opposite: &mut [Option<usize>]) -> bool {
    let (mut seen, mut is_cut) = (FxHashMap::default(), vec![false; vertices.len()]);
    for half in 0..vertices.len() {
        let ends = [vertices[half] as usize, vertices[next(half)] as usize];
        if let Some(twin) = seen.insert(ends, half)
            && let (Some(a), Some(b)) = (opposite[half], opposite[twin])
            && !ends.iter().any(|&end| is_cut[end])
        {
            (opposite[half], opposite[b], opposite[twin], opposite[a]) = (Some(b), Some(half), Some(a), Some(twin));
            ends.into_iter().for_each(|end| is_cut[end] = true);
        }
    }
    is_cut.contains(&true)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// The faces of random cubes of a small grid, in a random order. They touch along edges and at points in every way.
    fn random_cubes(random: &mut fastrand::Rng) -> Vec<u32> {
        const STEPS: [u32; 3] = [1, 8, 64];
        let mut cube = || STEPS.iter().map(|step| step * random.u32(1..4)).sum();
        let cubes: std::collections::BTreeSet<u32> = (0..24).map(|_| cube()).collect();
        let mut triangles = Vec::new();
        for (&cube, axis) in cubes.iter().flat_map(|cube| (0..3).map(move |axis| (cube, axis))) {
            let [w, u, v] = [0, 1, 2].map(|turn| STEPS[(axis + turn) % 3]);
            for (neighbour, at, u, v) in [(cube + w, cube + w, u, v), (cube - w, cube, v, u)] {
                if !cubes.contains(&neighbour) {
                    triangles.extend([[at, at + u, at + u + v], [at, at + u + v, at + v]]);
                }
            }
        }
        random.shuffle(&mut triangles);
        triangles.into_flattened()
    }

    #[test]
    fn every_edge_gets_two_triangles_and_no_corner_moves() {
        for seed in 0..200 {
            let points = random_cubes(&mut fastrand::Rng::with_seed(seed));
            let vertices = vertices(&points);
            let edges: HashSet<[u32; 2]> =
                (0..points.len()).map(|half| [vertices[half], vertices[next(half)]]).collect();
            assert!(edges.len() == points.len() && edges.iter().all(|&[a, b]| edges.contains(&[b, a])), "seed {seed}");
            let places: HashSet<(&u32, &u32)> = vertices.iter().zip(&points).collect();
            assert_eq!(places.len() as u32, vertices.iter().max().unwrap() + 1, "seed {seed}");
        }
    }
}
