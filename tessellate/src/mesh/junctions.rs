//! T-junctions: points that lie on an open edge without being one of its ends.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::edges::sides;
use super::order::ordered_bits;
use super::triangles::Mesh;
use super::weld::SKEW;

/// The ends of some edges, each once and in order.
pub(crate) fn rim_points(edges: &[[u32; 2]]) -> Vec<u32> {
    let ends = edges.as_flattened();
    let mut is_end = vec![false; ends.iter().max().map_or(0, |&last| last as usize + 1)];
    ends.iter().for_each(|&point| is_end[point as usize] = true);
    (0..).zip(is_end).filter_map(|(point, is_end)| is_end.then_some(point)).collect()
}

/// Splits each open edge at the ends of other open edges that lie within `reach` of it. Returns whether any was.
pub(crate) fn close_t_junctions(mesh: &mut Mesh, reach: f64) -> bool {
    split_open_edges(mesh, &mesh.open_edges(), reach)
}

/// Like [`close_t_junctions`], where the open edges are known.
pub(crate) fn split_open_edges(mesh: &mut Mesh, open: &[[u32; 2]], reach: f64) -> bool {
    let position = |point: u32| mesh.positions[point as usize];
    let key = |point: u32| position(point).dot(SKEW);
    let mut rim: Vec<(f64, DVec3, u32)> =
        rim_points(open).into_iter().map(|point| (key(point), position(point), point)).collect();
    rim.sort_unstable_by_key(|entry| ordered_bits(entry.0));
    let mut splits: FxHashMap<[u32; 2], Vec<u32>> = FxHashMap::default();
    for &[a, b] in open {
        let (low, high) = (key(a).min(key(b)) - reach, key(a).max(key(b)) + reach);
        let (along, length) = (position(b) - position(a)).normalize_and_length();
        let near = rim[rim.partition_point(|entry| entry.0 < low)..].iter().take_while(|entry| entry.0 <= high);
        let on_edge = near.filter_map(|&(_, at, point)| {
            let ahead = (at - position(a)).dot(along);
            let close = (at - position(a) - along * ahead).length_squared() <= reach * reach;
            (close && ahead > 0.0 && ahead < length && point != a && point != b).then_some((ahead, point))
        });
        let mut on_edge: Vec<(f64, u32)> = on_edge.collect();
        if !on_edge.is_empty() {
            on_edge.sort_by(|p, q| p.0.total_cmp(&q.0));
            splits.insert([a, b], on_edge.into_iter().map(|entry| entry.1).collect());
        }
    }
    if splits.is_empty() {
        return false;
    }
    let mut starts_split = vec![false; mesh.positions.len()];
    splits.keys().for_each(|edge| starts_split[edge[0] as usize] = true);
    let mut index = 0;
    while index < mesh.triangles.len() && !splits.is_empty() {
        let [a, b, c] = mesh.triangles[index];
        let found = [[a, b, c], [b, c, a], [c, a, b]]
            .into_iter()
            .filter(|turn| starts_split[turn[0] as usize])
            .find_map(|[a, b, apex]| Some((a, b, apex, splits.remove(&[a, b])?)));
        let Some((a, b, apex, between)) = found else {
            index += 1;
            continue;
        };
        mesh.triangles[index] = [a, between[0], apex];
        mesh.triangles.extend(between.iter().zip(between[1..].iter().chain([&b])).map(|(&from, &to)| [from, to, apex]));
        mesh.assign_surface(mesh.surfaces[index]);
    }
    mesh.retain(|_, triangle| sides(*triangle).iter().all(|[a, b]| a != b));
    true
}
