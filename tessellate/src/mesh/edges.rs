//! Sums of directed edges, in which an edge and its reverse cancel.

use super::parts::in_parts;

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
pub(crate) const fn scramble(key: u64) -> u64 {
    let once = key.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let twice = (once ^ once >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    twice ^ twice >> 29
}

/// The exclusive or of these over some triangles stands for their outline, in either direction: inner edges count
/// twice, and so drop out.
#[inline(always)]
pub(crate) fn outline_key(triangle: Triangle) -> u64 {
    sides(triangle).into_iter().fold(0, |key, side| key ^ scramble(undirected(side)))
}

/// A point as a random vector.
#[inline(always)]
fn vector_of(point: u32) -> [u64; 2] {
    /// Most meshes are small.
    static KNOWN: [u64; 512] = {
        let (mut table, mut point) = ([0; _], 0);
        while point < table.len() {
            table[point] = scramble(point as u64);
            point += 1;
        }
        table
    };
    let bits = KNOWN.get(point as usize).copied().unwrap_or_else(|| scramble(point.into()));
    [bits, bits.swap_bytes()]
}

/// A fingerprint of a sum of edges: the area that they enclose once their points are moved to random places. It is zero
/// where all cancel, and otherwise only by a chance of about one in 2⁶⁰, which spares the table of an exact count.
#[inline]
pub(crate) fn fingerprint(edges: impl Iterator<Item = [u32; 2]>) -> u64 {
    edges.fold(0, |sum: u64, edge| sum.wrapping_add(cross(vector_of(edge[0]), vector_of(edge[1]))))
}

#[inline(always)]
fn cross(a: [u64; 2], b: [u64; 2]) -> u64 {
    a[0].wrapping_mul(b[1]).wrapping_sub(a[1].wrapping_mul(b[0]))
}

/// The [`fingerprint`] of the sides of some triangles.
#[inline]
pub(crate) fn triangle_fingerprint(triangles: &[Triangle]) -> u64 {
    let area = |&[a, b, c]: &Triangle| {
        let corner = vector_of(a);
        let arm = |to: [u64; 2]| [to[0].wrapping_sub(corner[0]), to[1].wrapping_sub(corner[1])];
        cross(arm(vector_of(b)), arm(vector_of(c)))
    };
    in_parts(triangles, |part| part.iter().map(area).fold(0, u64::wrapping_add), u64::wrapping_add)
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

/// One side of a triangle.
#[derive(Clone, Copy, Default)]
pub(crate) struct Side {
    low: u32,
    pub high: u32,
    /// Twice the triangle's index, and one more where it walks from the lower end to the higher.
    walk: u32,
}

impl Side {
    /// Those of the triangle with this index.
    #[inline(always)]
    fn all_of((&triangle, index): (&Triangle, u32)) -> [Side; 3] {
        sides(triangle).map(|[a, b]| Side { low: a.min(b), high: a.max(b), walk: 2 * index + u32::from(a < b) })
    }

    #[inline(always)]
    fn shares_edge(&self, other: &Side) -> bool {
        (self.low == other.low) & (self.high == other.high)
    }

    pub fn triangle(self) -> u32 {
        self.walk / 2
    }

    pub fn rises(self) -> bool {
        self.walk % 2 == 1
    }
}

/// Gives each edge of these triangles once, in order: its lower end and the sides that lie on it.
#[inline]
pub(crate) fn for_each_edge(triangles: &[Triangle], points: usize, mut each: impl FnMut(u32, &[Side])) {
    let all: Vec<[Side; 3]> = triangles.iter().zip(0..).map(Side::all_of).collect();
    let sorted = sorted_sides(all.into_flattened(), points);
    sorted.chunk_by(Side::shares_edge).for_each(|sides| each(sides[0].low, sides));
}

/// Two counting sorts, by the higher end and then by the lower. They are linear, and have no branch to mispredict.
fn sorted_sides(mut sides: Vec<Side>, points: usize) -> Vec<Side> {
    // For each point, the sides that have it as their lower and as their higher end: first how many, then where.
    let mut places = vec![[0_u32; 2]; points];
    for side in &sides {
        places[side.low as usize][0] += 1;
        places[side.high as usize][1] += 1;
    }
    let mut total = [0; 2];
    for place in &mut places {
        (*place, total) = (total, [total[0] + place[0], total[1] + place[1]]);
    }
    let mut next_place = |point: u32, end: usize| {
        let place = &mut places[point as usize][end];
        std::mem::replace(place, *place + 1) as usize
    };
    let mut by_high = sides.clone();
    sides.iter().for_each(|&side| by_high[next_place(side.high, 1)] = side);
    by_high.into_iter().for_each(|side| sides[next_place(side.low, 0)] = side);
    sides
}

/// The members that `keep` accepts. No branch asks which, for where that follows no pattern.
#[inline(always)]
fn kept_without_branching<T: Copy>(mut members: Vec<T>, keep: impl Fn(T) -> bool) -> Vec<T> {
    let mut count = 0;
    for index in 0..members.len() {
        let member = members[index];
        members[count] = member;
        count += usize::from(keep(member));
    }
    members.truncate(count);
    members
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
    let may_be_open = |[a, b, c]: Triangle| is_on_rim(a) & (is_on_rim(b) | is_on_rim(c)) | is_on_rim(b) & is_on_rim(c);
    let sides_on_rim = |part: &[Triangle]| {
        let near_rim = kept_without_branching(part.to_vec(), may_be_open);
        let sides: Vec<[Side; 3]> = near_rim.iter().zip(0..).map(Side::all_of).collect();
        kept_without_branching(sides.into_flattened(), |Side { low, high, .. }| {
            (low != high) & is_on_rim(low) & is_on_rim(high)
        })
    };
    let sides = in_parts(triangles, sides_on_rim, |mut all: Vec<Side>, part| {
        all.extend(part);
        all
    });
    let mut open = Vec::with_capacity(sides.len());
    for sides in sorted_sides(sides, points).chunk_by(Side::shares_edge) {
        let (Side { low, high, .. }, rising) = (sides[0], sides.iter().filter(|side| side.rises()).count());
        let edge = if 2 * rising > sides.len() { [low, high] } else { [high, low] };
        open.extend(std::iter::repeat_n(edge, (2 * rising).abs_diff(sides.len())));
    }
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
