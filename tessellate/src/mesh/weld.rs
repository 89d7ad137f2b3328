//! Finds the points that lie within a distance of each other.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use glam::DVec3;

use super::order::{by_value, sorted_hashes};

/// A unit direction that the rows and planes of a building are unlikely to be square to.
pub(crate) const SKEW: DVec3 = DVec3::new(0.727_493_158_8, 0.563_712_459_3, 0.391_129_231_6);
const FEW_POINTS: usize = 40;
/// A table of more points would leave the cache, so they are sorted by their hashes instead.
const MOST_IN_A_TABLE: usize = 1 << 15;

/// For each of `count` points, the lowest index among those that it merges with.
///
/// Points join the first of a cluster, not each other, so no point moves more than twice `reach`.
pub(crate) fn clusters(count: usize, point: impl Fn(usize) -> DVec3, reach: f64) -> Vec<u32> {
    let mut leader: Vec<u32> = (0..count as u32).collect();
    let near = |a: usize, b: usize| point(a).distance_squared(point(b)) <= reach * reach;
    if count <= FEW_POINTS {
        // One comparison of keys rules out nearly every pair.
        let mut keys = [f64::NAN; FEW_POINTS];
        for index in 0..count {
            let key = (point(index) - point(0)).dot(SKEW);
            match (0..index).find(|&other| (keys[other] - key).abs() <= 2.0 * reach && near(index, other)) {
                Some(found) => leader[index] = found as u32,
                None => keys[index] = key,
            }
        }
        return leader;
    }
    let origin = point(0);
    let mut order = by_value(count, |index| (point(index) - origin).dot(SKEW));
    let mut lowest = leader.clone();
    let mut leaders = 0;
    for at in 0..count {
        let (key, index) = order[at];
        let mut recent = order[..leaders].iter().rev().take_while(|entry| key - entry.0 <= reach);
        match recent.find(|entry| near(index as usize, entry.1 as usize)) {
            Some(&(_, found)) => {
                leader[index as usize] = found;
                lowest[found as usize] = lowest[found as usize].min(index);
            }
            None => {
                order[leaders] = (key, index);
                leaders += 1;
            }
        }
    }
    leader.iter_mut().for_each(|leader| *leader = lowest[*leader as usize]);
    debug_assert!(leader.iter().zip(0..).all(|(&own, index)| own <= index && leader[own as usize] == own));
    leader
}

/// For each point, the first one in the same cell of a grid of about a quarter of a micrometre.
pub(crate) fn repeats(points: &[DVec3]) -> Vec<u32> {
    // Adding the first rounds to the grid; the second keeps round coordinates away from the cells' walls.
    const ROUNDER: f64 = 1.5 * (1_u64 << 30) as f64;
    const OFF_ROUND: f64 = 0.371e-7;
    let cell = |index: u32| -> (u64, u64, u64) {
        (points[index as usize] + OFF_ROUND + ROUNDER).to_array().map(f64::to_bits).into()
    };
    let indices = 0..points.len() as u32;
    if points.len() <= MOST_IN_A_TABLE {
        let mut firsts = foldhash::HashMap::with_capacity_and_hasher(points.len(), Default::default());
        return indices.map(|index| *firsts.entry(cell(index)).or_insert(index)).collect();
    }
    let hasher = RandomState::default();
    let order = sorted_hashes(points.len(), |index| hasher.hash_one(cell(index as u32)) << 32 | index as u64);
    let (mut leaders, mut firsts): (Vec<u32>, Vec<u32>) = (indices.collect(), Vec::new());
    for same_hash in order.chunk_by(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
        firsts.clear();
        for index in same_hash.iter().map(|&key| key as u32) {
            match firsts.iter().find(|&&first| cell(first) == cell(index)) {
                Some(&first) => leaders[index as usize] = first,
                None => firsts.push(index),
            }
        }
    }
    leaders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_near_points_does_not_creep() {
        for count in [FEW_POINTS, 50 * FEW_POINTS] {
            let point = |index: usize| DVec3::X * 0.6 * ((index * 7) % count) as f64;
            let leaders = clusters(count, point, 1.0);
            assert!(
                leaders.iter().enumerate().all(|(index, &leader)| point(index).distance(point(leader as usize)) <= 2.0)
            );
            assert!(leaders.iter().zip(0..).filter(|(leader, index)| *leader != index).count() >= count / 3);
        }
    }

    #[test]
    fn repeats_differ_only_by_rounding() {
        assert_eq!(repeats(&[DVec3::ONE, DVec3::X, DVec3::ONE + 1e-12, DVec3::ONE + 1e-6, DVec3::X]), [0, 1, 0, 3, 1]);
    }

    #[test]
    fn repeats_among_very_many_points_are_found_too() {
        let period = MOST_IN_A_TABLE as u32 * 8;
        let points: Vec<DVec3> = (0..period + 1000).map(|index| SKEW * f64::from(index % period)).collect();
        assert!(repeats(&points).into_iter().zip(0..).all(|(leader, index)| leader == index % period));
    }
}
