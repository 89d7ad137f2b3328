//! Booleans in the plane, with snapping.
//!
//! Points within the snap distance merge, points that near an edge split it, and edges split where they cross.
//! After that, edges either coincide exactly or keep clear of each other, so that winding numbers can be counted
//! with plain arithmetic and no sliver survives.

use glam::{DVec2, DVec3};

use super::strips::Strips;
use crate::epsilon::NEGLIGIBLE;
use crate::mesh::edges::undirected;
use crate::mesh::weld;

/// A bent edge may pass near further points, so splitting repeats; it settles in one or two rounds.
const MAX_ROUNDS: usize = 6;
/// How many pairs of edges may come near each other. A real outline has a few for each edge.
const PAIRS_PER_EDGE: usize = 64;
const SPARE_PAIRS: usize = 1_000_000;
/// Heights are counted in steps of about a picometre, so that an edge is either level or has a midpoint
/// strictly between its ends.
const HEIGHT_STEPS: f64 = (1_u64 << 40) as f64;

/// Four winding numbers that are counted side by side.
pub(crate) type Winding = [i32; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The caller's label, which the pieces of the edge keep.
    pub source: u32,
}

impl Edge {
    pub fn reversed(self) -> Edge {
        Edge { from: self.to, to: self.from, ..self }
    }
}

/// Edges in the XY plane that meet only at their ends. Z is carried along.
pub(crate) struct Arrangement {
    /// The given points at their indices, then the crossings.
    pub points: Vec<DVec3>,
    edges: Vec<Edge>,
    /// Some edges crossed.
    pub crossed: bool,
}

fn add(a: Winding, b: Winding, sign: i32) -> Winding {
    [a[0] + sign * b[0], a[1] + sign * b[1], a[2] + sign * b[2], a[3] + sign * b[3]]
}

/// Where the two ends of an edge lie, as seen from a base edge. Distances are multiplied by the base's length.
struct Ends {
    ahead: [f64; 2],
    to_left: [f64; 2],
    /// It is within the snap distance of the inside of the base.
    touches: [bool; 2],
    squared_length: f64,
}

impl Ends {
    /// `None` where both are clear of the base's line, on one side.
    #[inline(always)]
    fn beside([from, to]: [DVec2; 2], ends: [DVec2; 2], snap: f64) -> Option<Ends> {
        let (along, arms) = (to - from, [ends[0] - from, ends[1] - from]);
        let (squared_length, to_left) = (along.length_squared(), [along.perp_dot(arms[0]), along.perp_dot(arms[1])]);
        let is_near = |end: usize| to_left[end] * to_left[end] <= snap * snap * squared_length;
        let ahead = [along.dot(arms[0]), along.dot(arms[1])];
        let touches = |end: usize| is_near(end) & (ahead[end] > 0.0) & (ahead[end] < squared_length);
        let ends = Ends { ahead, to_left, touches: [touches(0), touches(1)], squared_length };
        (is_near(0) | is_near(1) | ends.straddle()).then_some(ends)
    }

    /// An end that the base shares lies exactly on its line, and so on neither side.
    #[inline(always)]
    fn straddle(&self) -> bool {
        self.to_left[0] * self.to_left[1] < 0.0
    }

    /// How far from the first to the second the base's line passes.
    fn crossing(&self) -> f64 {
        self.to_left[0] / (self.to_left[0] - self.to_left[1])
    }
}

impl Arrangement {
    /// Of points that merge, the first stays; a crossing lies on the first of its two edges.
    /// `None` where the edges are so tangled that the work would grow with the square of their number.
    pub fn new(points: Vec<DVec3>, edges: Vec<Edge>, snap: f64) -> Option<Arrangement> {
        let most_pairs = SPARE_PAIRS + PAIRS_PER_EDGE * edges.len();
        let mut plane = Arrangement { points, edges, crossed: false };
        plane.weld(snap);
        for _ in 0..MAX_ROUNDS {
            let known = plane.points.len();
            let mut bend = plane.split(snap, most_pairs)?;
            if plane.points.len() > known {
                bend = bend.max(plane.weld(snap));
            }
            if bend <= snap * NEGLIGIBLE {
                break;
            }
        }
        debug_assert!(plane.edges.iter().all(|edge| (edge.from.max(edge.to) as usize) < plane.points.len()));
        Some(plane)
    }

    /// Returns the farthest that the end of an edge moved.
    fn weld(&mut self, snap: f64) -> f64 {
        let leaders = weld::clusters(self.points.len(), |index| self.points[index].with_z(0.0), snap);
        let mut farthest = 0.0_f64;
        self.edges.retain_mut(|edge| {
            for end in [&mut edge.from, &mut edge.to] {
                let from = std::mem::replace(end, leaders[*end as usize]);
                farthest =
                    farthest.max((self.points[from as usize] - self.points[*end as usize]).truncate().length_squared());
            }
            edge.from != edge.to
        });
        farthest.sqrt()
    }

    #[inline(always)]
    fn at(&self, index: u32) -> DVec2 {
        self.points[index as usize].truncate()
    }

    /// Returns the farthest that an edge was bent.
    fn split(&mut self, snap: f64, most_pairs: usize) -> Option<f64> {
        let around =
            |edge: &Edge| [self.at(edge.from).min(self.at(edge.to)) - snap, self.at(edge.from).max(self.at(edge.to))];
        let mut cuts: Vec<(usize, f64, u32)> = Vec::new();
        let mut crossings = Vec::new();
        Strips::new(self.edges.iter().map(around).collect()).pairs(most_pairs, |i, j| {
            let (first, second, before) = (self.edges[i], self.edges[j], cuts.len());
            let ([a, b], [c, d]) =
                ([self.at(first.from), self.at(first.to)], [self.at(second.from), self.at(second.to)]);
            let (Some(of_second), Some(of_first)) =
                (Ends::beside([a, b], [c, d], snap), Ends::beside([c, d], [a, b], snap))
            else {
                return;
            };
            for (index, edge, other, ends) in [(i, first, second, &of_second), (j, second, first, &of_first)] {
                for (end, point) in [other.from, other.to].into_iter().enumerate() {
                    if ends.touches[end] & (point != edge.from) & (point != edge.to) {
                        cuts.push((index, ends.ahead[end] / ends.squared_length, point));
                    }
                }
            }
            if of_first.straddle() & of_second.straddle() && cuts.len() == before {
                let (s, t, point) =
                    (of_first.crossing(), of_second.crossing(), (self.points.len() + crossings.len()) as u32);
                let (from, to) = (self.points[first.from as usize], self.points[first.to as usize]);
                crossings.push(from + (to - from) * s);
                cuts.extend([(i, s, point), (j, t, point)]);
            }
        })?;
        if crossings.len() > most_pairs / 32 {
            return None;
        }
        if cuts.is_empty() {
            return Some(0.0);
        }
        self.crossed |= !crossings.is_empty();
        self.points.append(&mut crossings);
        cuts.sort_unstable_by_key(|&(edge, t, point)| (edge, t.to_bits(), point));
        let mut pieces = Vec::with_capacity(self.edges.len() + cuts.len());
        let (mut cuts, mut bend) = (cuts.into_iter().peekable(), 0.0_f64);
        for (index, mut rest) in self.edges.iter().copied().enumerate() {
            let (start, end) = (self.at(rest.from), self.at(rest.to));
            while let Some((_, t, point)) = cuts.next_if(|cut| cut.0 == index) {
                bend = bend.max(start.lerp(end, t).distance_squared(self.at(point)));
                if point != rest.from {
                    pieces.push(Edge { to: point, ..rest });
                    rest.from = point;
                }
            }
            pieces.push(rest);
        }
        self.edges = pieces;
        Some(bend.sqrt())
    }

    /// The edges with coinciding ones summed into the first of them, and without those that weigh nothing.
    fn weighed(&self, weight: impl Fn(u32) -> Winding, degrees: &mut [u8]) -> Vec<(Edge, Winding)> {
        let mut edges: Vec<(Edge, Winding)> = self.edges.iter().map(|&edge| (edge, weight(edge.source))).collect();
        edges.retain(|edge| edge.1 != [0; 4]);
        // The exclusive or of a point's two neighbours is zero where they are the same point.
        let mut neighbours = vec![0; degrees.len()];
        for (point, other) in edges.iter().flat_map(|(edge, _)| [(edge.from, edge.to), (edge.to, edge.from)]) {
            degrees[point as usize] = degrees[point as usize].saturating_add(1);
            neighbours[point as usize] ^= other;
        }
        // Edges can only coincide where more than two meet, or where one turns straight back.
        let suspect = |&index: &usize| {
            let point = edges[index].0.from as usize;
            degrees[point] > 2 || neighbours[point] == 0
        };
        let mut order: Vec<(u64, usize)> = (0..edges.len())
            .filter(suspect)
            .map(|index| (undirected([edges[index].0.from, edges[index].0.to]), index))
            .collect();
        order.sort_unstable();
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            for &(_, other) in &group[1..] {
                let (first, taken) = (group[0].1, std::mem::take(&mut edges[other].1));
                edges[first].1 =
                    add(edges[first].1, taken, if edges[first].0.from == edges[other].0.from { 1 } else { -1 });
            }
        }
        edges.retain(|edge| edge.1 != [0; 4]);
        edges
    }

    /// The edges that have the region on their left and not on their right.
    ///
    /// An edge adds `weight(source)` to the winding numbers on its left, and `inside` tells the region by them.
    /// The numbers are counted along rays towards +X, so edges that no such ray from the region meets may be missing.
    pub fn boundary(&self, weight: impl Fn(u32) -> Winding, inside: impl Fn(Winding) -> bool) -> Vec<Edge> {
        let mut degrees = vec![0; self.points.len()];
        let edges = self.weighed(weight, &mut degrees);
        let origin = self.points.first().map_or(DVec2::ZERO, |point| point.truncate());
        let stepped = |index: u32| {
            let point = self.at(index) - origin;
            let steps = point.y * HEIGHT_STEPS;
            point.with_y(if steps.abs() < i64::MAX as f64 { steps as i64 as f64 } else { steps })
        };
        let ends: Vec<[DVec2; 2]> = edges.iter().map(|(edge, _)| [stepped(edge.from), stepped(edge.to)]).collect();
        let strips = Strips::new(ends.iter().map(|[a, b]| [a.min(*b), a.max(*b)]).collect());
        let on_left = |index: usize| {
            let [from, to] = ends[index];
            let middle = (from + to) / 2.0;
            let mut winding = [0; 4];
            for &other in strips.at_height(middle.y) {
                let [a, b] = ends[other as usize];
                let sign = i32::from(a.y <= middle.y) - i32::from(b.y <= middle.y);
                // No branch asks which edges count, as that follows no pattern.
                let is_met = (other as usize != index) & ((b - a).perp_dot(middle - a) * f64::from(sign) > 0.0);
                winding = add(winding, edges[other as usize].1, sign * i32::from(is_met));
            }
            // The ray starts just right of the edge, or just above it where it is level.
            let started_on_right = to.y > from.y || to.y == from.y && to.x < from.x;
            add(winding, edges[index].1, i32::from(started_on_right))
        };
        let mut kept = Vec::with_capacity(edges.len());
        let mut left = [0; 4];
        for (index, &(edge, weight)) in edges.iter().enumerate() {
            // A chain may be listed from either end.
            let goes_on = edges[..index].last().is_some_and(|&(before, same)| {
                let joins = |end: u32, start: u32| end == start && degrees[end as usize] == 2;
                same == weight && (joins(before.to, edge.from) || joins(edge.to, before.from))
            });
            if !goes_on {
                left = on_left(index);
            }
            match (inside(left), inside(add(left, weight, -1))) {
                (true, false) => kept.push(edge),
                (false, true) => kept.push(edge.reversed()),
                _ => {}
            }
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Anticlockwise rectangles, each with its index as its source.
    fn rectangles(corners: &[[f64; 4]], snap: f64) -> Arrangement {
        let points = corners
            .iter()
            .flat_map(|&[a, b, c, d]| [(a, b), (c, b), (c, d), (a, d)])
            .map(|(x, y)| DVec3::new(x, y, 0.0));
        let edges = (0..4 * corners.len() as u32).map(|from| Edge {
            from,
            to: from / 4 * 4 + (from + 1) % 4,
            source: from / 4,
        });
        Arrangement::new(points.collect(), edges.collect(), snap).unwrap()
    }

    /// The area and perimeter of what lies in the first rectangle and in no other.
    fn remains(plane: &Arrangement) -> (f64, f64) {
        let weight = |source| if source == 0 { [1, 0, 0, 0] } else { [0, 1, 0, 0] };
        let edges = plane.boundary(weight, |[host, cutters, ..]| host > 0 && cutters == 0);
        let ends = || edges.iter().map(|edge| (plane.at(edge.from), plane.at(edge.to)));
        (ends().map(|(a, b)| a.perp_dot(b) / 2.0).sum(), ends().map(|(a, b)| a.distance(b)).sum())
    }

    #[test]
    fn edges_split_where_they_cross() {
        let plane = rectangles(&[[0.0, 0.0, 2.0, 2.0], [1.0, 1.0, 3.0, 3.0]], 1e-6);
        assert!(plane.crossed && plane.points.len() == 10);
        assert_eq!(remains(&plane), (3.0, 8.0));
    }

    #[test]
    fn a_gap_within_the_snap_distance_leaves_no_sliver() {
        let door = |sill: f64| remains(&rectangles(&[[0.0, 0.0, 4.0, 3.0], [1.0, sill, 2.0, 2.0]], 1e-4)).1;
        assert!((door(5e-5) - 18.0).abs() < 1e-3 && (door(2e-4) - 20.0).abs() < 1e-3);
    }

    #[test]
    fn cutters_side_by_side_leave_no_web() {
        let plane = rectangles(&[[0.0, 0.0, 4.0, 3.0], [1.0, 1.0, 2.0, 2.0], [2.0, 1.0, 3.0, 2.0]], 1e-6);
        assert!(!plane.crossed);
        assert_eq!(remains(&plane), (10.0, 20.0));
    }
}
