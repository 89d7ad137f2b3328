//! Sums of directed edges, in which an edge and its reverse cancel.

use rayon::prelude::*;

pub(crate) type Triangle = [u32; 3];

#[inline(always)]
pub(crate) fn sides([a, b, c]: Triangle) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The edges of a closed ring of indices.
#[inline]
pub(crate) fn ring_edges(ring: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    ring.windows(2)
        .map(|pair| [pair[0], pair[1]])
        .chain(ring.first().zip(ring.last()).map(|(&first, &last)| [last, first]))
}

/// Slices of `items` that end at each of `ends`.
#[inline]
pub(crate) fn split<'a, T>(items: &'a [T], ends: &'a [u32]) -> impl Iterator<Item = &'a [T]> + Clone {
    ends.iter().scan(0, |start, &end| Some(&items[std::mem::replace(start, end as usize)..end as usize]))
}

#[inline(always)]
pub(crate) fn undirected([a, b]: [u32; 2]) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

#[inline(always)]
pub(crate) fn scramble(key: u64) -> u64 {
    let once = key.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let twice = (once ^ once >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    twice ^ twice >> 29
}

/// A fingerprint of a sum of edges. It is zero where all cancel, and otherwise only by a chance of one in 2⁶⁴,
/// which spares the table that an exact count needs.
#[inline]
pub(crate) fn fingerprint(edges: impl Iterator<Item = [u32; 2]>) -> u64 {
    edges.fold(0, |sum: u64, [a, b]| {
        let sign = u64::from(a < b).wrapping_sub(u64::from(b < a));
        sum.wrapping_add(scramble(undirected([a, b])).wrapping_mul(sign))
    })
}

#[inline]
pub(crate) fn triangle_fingerprint(triangles: &[Triangle]) -> u64 {
    let of = |triangles: &[Triangle]| {
        triangles.iter().fold(0, |sum: u64, &triangle| sum.wrapping_add(fingerprint(sides(triangle).into_iter())))
    };
    in_parts(triangles, of, u64::wrapping_add)
}

/// One pass over some triangles. Many are shared out, in parts that are the same for any number of threads.
#[inline]
pub(crate) fn in_parts<T: Send + Default>(
    triangles: &[Triangle],
    pass: impl Fn(&[Triangle]) -> T + Sync,
    join: impl Fn(T, T) -> T,
) -> T {
    const TRIANGLES_PER_TASK: usize = 1 << 15;
    if triangles.len() <= TRIANGLES_PER_TASK {
        return pass(triangles);
    }
    let parts: Vec<T> = triangles.par_chunks(TRIANGLES_PER_TASK).map(&pass).collect();
    parts.into_iter().fold(T::default(), join)
}

/// Leaves, from `start` on, only the edges that no reverse cancels.
pub(crate) fn cancel(edges: &mut Vec<[u32; 2]>, start: usize) {
    edges[start..].sort_unstable_by_key(|&edge| undirected(edge));
    let mut kept = start;
    for index in start..edges.len() {
        let [a, b] = edges[index];
        if kept > start && edges[kept - 1] == [b, a] {
            kept -= 1;
        } else if a != b {
            edges[kept] = [a, b];
            kept += 1;
        }
    }
    edges.truncate(kept);
}

/// One side of a triangle, as filed under its lower end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Side {
    pub high: u32,
    /// Twice the triangle's index, and one more where it walks from the lower end to the higher.
    walk: u32,
}

impl Side {
    pub fn triangle(self) -> u32 {
        self.walk / 2
    }

    pub fn rises(self) -> bool {
        self.walk % 2 == 1
    }
}

/// Gives each edge of these triangles once: its lower end and the sides that lie on it. A counting sort, so linear.
#[inline]
pub(crate) fn for_each_edge(triangles: &[Triangle], points: usize, mut each: impl FnMut(u32, &[Side])) {
    let mut ends = vec![0_u32; points];
    triangles.iter().flat_map(|&triangle| sides(triangle)).for_each(|[a, b]| ends[a.min(b) as usize] += 1);
    // From each point's count to where its sides start. Filing them moves that on to where they end.
    let mut total = 0;
    for slot in &mut ends {
        (*slot, total) = (total, total + *slot);
    }
    let mut filed = vec![Side::default(); 3 * triangles.len()];
    for (&triangle, index) in triangles.iter().zip(0..) {
        for [a, b] in sides(triangle) {
            let slot = &mut ends[a.min(b) as usize];
            filed[*slot as usize] = Side { high: a.max(b), walk: 2 * index + u32::from(a < b) };
            *slot += 1;
        }
    }
    let mut start = 0;
    for (end, low) in ends.into_iter().zip(0..) {
        let own = &mut filed[std::mem::replace(&mut start, end as usize)..end as usize];
        own.sort_unstable_by_key(|side| side.high);
        own.chunk_by(|a, b| a.high == b.high).for_each(|sides| each(low, sides));
    }
}

/// The edges of a mesh that no other cancels, each as often as it is left over.
pub(crate) fn boundary(triangles: &[Triangle], points: usize) -> Vec<[u32; 2]> {
    // Each point gets a fingerprint of its own edges. Few are not zero, and only the triangles there need sorting.
    let mut sums = vec![0_u64; points];
    for &triangle in triangles {
        let [a, b, c] = triangle.map(|point| scramble(point.into()));
        for (point, net) in triangle.into_iter().zip([b.wrapping_sub(c), c.wrapping_sub(a), a.wrapping_sub(b)]) {
            sums[point as usize] = sums[point as usize].wrapping_add(net);
        }
    }
    let on_rim: Vec<bool> = sums.iter().map(|&sum| sum != 0).collect();
    drop(sums);
    let is_on_rim = |point: u32| on_rim[point as usize];
    let may_be_open = |triangle: &Triangle| triangle.iter().filter(|&&point| is_on_rim(point)).count() >= 2;
    let (near_rim, mut open): (Vec<Triangle>, _) =
        (triangles.iter().copied().filter(may_be_open).collect(), Vec::new());
    for_each_edge(&near_rim, points, |low, sides| {
        let (high, rising) = (sides[0].high, sides.iter().filter(|side| side.rises()).count());
        let edge = if 2 * rising > sides.len() { [low, high] } else { [high, low] };
        if low != high && is_on_rim(low) && is_on_rim(high) {
            open.extend(std::iter::repeat_n(edge, (2 * rising).abs_diff(sides.len())));
        }
    });
    open
}

/// Chains edges into closed rings, appended to `corners` and `ends`. Returns false if a chain breaks off.
pub(crate) fn chain(edges: &mut [[u32; 2]], corners: &mut Vec<u32>, ends: &mut Vec<u32>) -> bool {
    const USED: u32 = u32::MAX;
    edges.sort_unstable();
    for first in 0..edges.len() {
        let (origin, mut index) = (edges[first][0], first);
        while edges[index][1] != USED {
            corners.push(edges[index][0]);
            let next = std::mem::replace(&mut edges[index][1], USED);
            if next == origin {
                ends.push(corners.len() as u32);
                break;
            }
            let mut leaving =
                (edges.partition_point(|edge| edge[0] < next)..edges.len()).take_while(|&k| edges[k][0] == next);
            match leaving.find(|&k| edges[k][1] != USED) {
                Some(found) => index = found,
                None => return false,
            }
        }
    }
    true
}
