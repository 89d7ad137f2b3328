//! Takes flat triangles and needless points out of a mesh, by collapsing and flipping edges. A closed mesh stays so.
//!
//! ```text
//!   a needle: its short edge collapses       a cap: its long edge flips
//!
//!      a ------------------ b                   a ------c------ b       a ------c------ b
//!      a'-----------------'                      `.           .'   ->    `.     |     .'
//!                                                   ` - d - '               ` - d - '
//! ```

use std::collections::VecDeque;

use glam::DVec3;
use ifcmesh_kernel::math;
use smallvec::SmallVec;

use super::edges::Triangle;
use super::parts::in_parts;
use super::triangles::Mesh;

/// A triangle lower than this many metres is flat: written to a micrometre, its corners may fall on one line.
pub(crate) const FLAT: f64 = 2e-6;
/// Metres that a surface may move where a point is taken out of it.
const UNMOVED: f64 = 1e-7;
/// Changes for each flat triangle, on average, after which the rest stay. Flips among slivers can go round in circles.
const CHANGES_EACH: usize = 24;
/// As a share of the snap distance, the highest step that is flipped away, which tilts the triangle beside it. Fusing
/// can turn a lower one inside out, as solids differ in growth by nearly this much.
const HIGHEST_STEP: f64 = 0.3;
/// Nearly all points have no more triangles than this.
const USUAL_DEGREE: usize = 10;
const GONE: Triangle = [u32::MAX; 3];

/// A triangle's height over its longest side, squared.
#[inline]
fn squared_height([a, b, c]: [DVec3; 3]) -> f64 {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    (b - a).cross(c - a).length_squared() / longest.max(f64::MIN_POSITIVE)
}

impl Mesh {
    /// Leaves no flat triangle, unless all are. The mesh may come to touch itself.
    #[inline]
    pub(crate) fn remove_flat_triangles(&mut self) {
        let is_flat = |&triangle: &Triangle| squared_height(self.corners(triangle)) <= FLAT * FLAT;
        // Cheaper: the squares of two sides, doubled, are no less than that of the longest.
        let may_be_flat = |&triangle: &Triangle| {
            let [a, b, c] = self.corners(triangle);
            let (u, v) = (b - a, c - a);
            u.cross(v).length_squared() <= 2.0 * FLAT * FLAT * (u.length_squared() + v.length_squared())
        };
        let has_flat = |part: &[Triangle]| part.iter().any(|triangle| may_be_flat(triangle) && is_flat(triangle));
        if in_parts(&self.triangles, has_flat, |a, b| a || b) && !self.triangles.iter().all(is_flat) {
            let mut editor = Editor::new(self, usize::MAX, FLAT, false);
            editor.remove_slivers();
            editor.finish();
        }
    }

    /// Tidies a manifold after a boolean, whose new points are those from `first_new` on. Around them, details within
    /// `snap` go, and so do the points that shape nothing. It stays a manifold, so a sliver that holds it open stays.
    pub(crate) fn tidy(&mut self, first_new: usize, snap: f64) {
        let mut editor = Editor::new(self, first_new, snap.max(FLAT), true);
        editor.remove_slivers();
        if editor.remove_needless_points() {
            editor.remove_slivers();
        }
        editor.finish();
    }
}

struct Editor<'a> {
    mesh: &'a mut Mesh,
    /// The triangles at each point.
    around: Vec<SmallVec<[u32; USUAL_DEGREE]>>,
    /// The points that a boolean made, and those that such points were merged into.
    is_loose: Vec<bool>,
    /// The height up to which a triangle with a loose point is a sliver.
    snap: f64,
    keeps_manifold: bool,
}

impl<'a> Editor<'a> {
    fn new(mesh: &'a mut Mesh, first_loose: usize, snap: f64, keeps_manifold: bool) -> Editor<'a> {
        let mut around: Vec<SmallVec<_>> = mesh.positions.iter().map(|_| SmallVec::new()).collect();
        for (triangle, index) in mesh.triangles.iter().zip(0..) {
            triangle.iter().for_each(|&point| around[point as usize].push(index));
        }
        let is_loose = (0..mesh.positions.len()).map(|point| point >= first_loose).collect();
        Editor { mesh, around, is_loose, snap, keeps_manifold }
    }

    fn finish(self) {
        self.mesh.retain(|_, triangle| *triangle != GONE);
        self.mesh.drop_unused_points();
    }

    fn at(&self, point: u32) -> DVec3 {
        self.mesh.positions[point as usize]
    }

    fn triangle(&self, index: u32) -> Triangle {
        self.mesh.triangles[index as usize]
    }

    /// A triangle at `point`, turned to start there.
    fn starting_at(&self, index: u32, point: u32) -> Triangle {
        match self.triangle(index) {
            [a, b, c] if b == point => [b, c, a],
            [a, b, c] if c == point => [c, a, b],
            triangle => triangle,
        }
    }

    /// The triangles that have both points.
    fn on_edge(&self, a: u32, b: u32) -> impl Iterator<Item = u32> {
        let (few, other) = if self.around[a as usize].len() <= self.around[b as usize].len() { (a, b) } else { (b, a) };
        self.around[few as usize].iter().copied().filter(move |&index| self.triangle(index).contains(&other))
    }

    /// The height up to which a triangle is a sliver.
    fn limit(&self, triangle: Triangle) -> f64 {
        if triangle.iter().any(|&point| self.is_loose[point as usize]) { self.snap } else { FLAT }
    }

    fn is_sliver(&self, index: u32) -> bool {
        let triangle = self.triangle(index);
        triangle != GONE && squared_height(self.mesh.corners(triangle)) <= math::square(self.limit(triangle))
    }

    /// Takes a triangle out and puts another, or `GONE`, in its place.
    fn replace(&mut self, index: u32, new: Triangle) {
        let old = std::mem::replace(&mut self.mesh.triangles[index as usize], new);
        for point in old.into_iter().filter(|point| !new.contains(point)) {
            let list = &mut self.around[point as usize];
            if let Some(place) = list.iter().rposition(|&other| other == index) {
                list.swap_remove(place);
            }
        }
        for point in new.into_iter().filter(|point| new != GONE && !old.contains(point)) {
            self.around[point as usize].push(index);
        }
    }

    fn remove_slivers(&mut self) {
        let mut waiting: VecDeque<u32> =
            (0..self.mesh.triangles.len() as u32).filter(|&index| self.is_sliver(index)).collect();
        let (mut budget, mut changed) = (CHANGES_EACH * waiting.len(), Vec::new());
        // Needles first: most caps go with them, and flipping those would be wasted.
        for may_flip in [false, true, true, true] {
            let mut stuck = Vec::new();
            while let Some(index) = waiting.pop_front().filter(|_| budget > 0) {
                if !self.is_sliver(index) {
                    continue;
                } else if self.collapse_needle(index, &mut changed) || may_flip && self.flip_cap(index, &mut changed) {
                    budget -= 1;
                    waiting.extend(changed.drain(..).filter(|&index| self.is_sliver(index)));
                } else {
                    stuck.push(index);
                }
            }
            stuck.sort_unstable();
            stuck.dedup();
            waiting = stuck.into();
        }
    }

    /// The later point moves, as a boolean's own points come after those of its operands, unless the other disturbs
    /// less of the surface.
    fn collapse_needle(&mut self, index: u32, changed: &mut Vec<u32>) -> bool {
        let triangle @ [a, b, c] = self.triangle(index);
        let longest = 2.0 * self.limit(triangle);
        let can_collapse = |&[a, b]: &[u32; 2]| {
            self.at(a).distance_squared(self.at(b)) <= longest * longest
                && (!self.keeps_manifold || self.is_free_edge(a, b))
        };
        let Some([a, b]) = [[a, b], [b, c], [c, a]].into_iter().find(can_collapse) else { return false };
        let (earlier, later) = (a.min(b), a.max(b));
        let step = self.at(earlier) - self.at(later);
        if step.length_squared() > FLAT * FLAT && self.swept(earlier, step) < self.swept(later, step) {
            self.collapse(earlier, later, changed);
        } else {
            self.collapse(later, earlier, changed);
        }
        true
    }

    /// Six times the volume that a point's triangles sweep if it takes this step.
    fn swept(&self, point: u32, step: DVec3) -> f64 {
        let volume = |&index: &u32| self.mesh.area_vector(self.triangle(index)).dot(step).abs();
        self.around[point as usize].iter().map(volume).sum()
    }

    /// Whether an edge's ends have no neighbour in common but the tips of its two triangles. If they had, the edge would
    /// be part of a loop round a neck, which collapsing it would pinch.
    fn is_free_edge(&self, a: u32, b: u32) -> bool {
        let (few, many) = if self.around[a as usize].len() <= self.around[b as usize].len() { (a, b) } else { (b, a) };
        let neighbours = self.around[few as usize].iter().map(|&index| self.starting_at(index, few)[1]);
        neighbours.filter(|&point| point != many && self.on_edge(point, many).next().is_some()).count() <= 2
    }

    fn collapse(&mut self, from: u32, into: u32, changed: &mut Vec<u32>) {
        self.is_loose[into as usize] |= self.is_loose[from as usize];
        for index in std::mem::take(&mut self.around[from as usize]) {
            let triangle = self.triangle(index);
            if triangle.contains(&into) {
                self.replace(index, GONE);
            } else {
                self.replace(index, triangle.map(|point| if point == from { into } else { point }));
                changed.push(index);
            }
        }
        // A tetrahedron collapses to two triangles back to back.
        if let [first, second] = self.around[into as usize][..]
            && self.triangle(first).iter().all(|point| self.triangle(second).contains(point))
        {
            [first, second].into_iter().for_each(|index| self.replace(index, GONE));
        }
    }

    fn flip_cap(&mut self, index: u32, changed: &mut Vec<u32>) -> bool {
        let length = |a: u32, b: u32| self.at(a).distance_squared(self.at(b));
        let turns = self.triangle(index).map(|point| self.starting_at(index, point));
        let [a, b, c] =
            turns.into_iter().max_by(|x, y| length(x[0], x[1]).total_cmp(&length(y[0], y[1]))).unwrap_or(GONE);
        let Some(other) = self.on_edge(a, b).find(|&other| self.starting_at(other, b)[1] == a) else {
            // On the rim of an open surface it covers nothing.
            self.replace(index, GONE);
            return true;
        };
        let d = self.starting_at(other, b)[2];
        if d == c {
            [index, other].into_iter().for_each(|index| self.replace(index, GONE));
            return true;
        }
        let (new, facing) = ([[c, a, d], [c, d, b]], self.mesh.area_vector([b, a, d]));
        let least = |pair: [Triangle; 2]| {
            pair.map(|triangle| squared_height(self.mesh.corners(triangle))).into_iter().fold(f64::MAX, f64::min)
        };
        let step = (self.at(c) - self.at(a)).dot(facing.normalize_or_zero()).abs();
        let gains = match self.is_sliver(other) {
            true => length(c, d) < length(a, b),
            false => {
                step <= FLAT.max(HIGHEST_STEP * self.snap)
                    && least(new) > least([[a, b, c], [b, a, d]])
                    && new.iter().all(|&it| self.mesh.area_vector(it).dot(facing) > 0.0)
            }
        };
        if !gains || self.keeps_manifold && self.on_edge(c, d).next().is_some() {
            return false;
        }
        self.mesh.surfaces[index as usize] = self.mesh.surfaces[other as usize];
        self.replace(index, new[0]);
        self.replace(other, new[1]);
        changed.extend([index, other]);
        true
    }

    /// Takes out the loose points that lie within a flat face or a straight edge. Returns whether any went.
    fn remove_needless_points(&mut self) -> bool {
        let (mut changed, mut any) = (Vec::new(), false);
        // The going of one point can free its neighbour.
        for _ in 0..2 {
            for point in (0..self.around.len() as u32).rev() {
                if let Some(into) = self.is_loose[point as usize].then(|| self.stand_in(point)).flatten() {
                    self.collapse(point, into, &mut changed);
                    changed.clear();
                    any = true;
                }
            }
        }
        any
    }

    /// A neighbour that can take a point's place without changing the surface or its colours.
    fn stand_in(&self, point: u32) -> Option<u32> {
        /// A point with more triangles is left alone, since each neighbour is tried against all of them.
        const MAX_TRIANGLES: usize = 32;
        let around = Some(&self.around[point as usize]).filter(|around| (3..=MAX_TRIANGLES).contains(&around.len()))?;
        // A sliver may face either way, and so cannot tell whether a larger triangle in its place would.
        if around.iter().any(|&index| self.is_sliver(index)) {
            return None;
        }
        let keeps_shape = |into: u32, index: u32| {
            let [_, b, c] = self.starting_at(index, point);
            let (before, after) = (self.mesh.area_vector([point, b, c]), || self.mesh.area_vector([into, b, c]));
            b == into
                || c == into
                || math::square((self.at(into) - self.at(point)).dot(before))
                    <= UNMOVED * UNMOVED * before.length_squared()
                    && after().dot(before) > 0.0
                    && squared_height(self.mesh.corners([into, b, c])) > self.snap * self.snap
        };
        // Otherwise the two sides of a thin fin, each flat, could be stretched out together.
        let area_from = |tip: u32| {
            let opposite = around.iter().map(|&index| self.starting_at(index, point));
            opposite.map(|[_, b, c]| self.mesh.area_vector([tip, b, c]).length()).sum::<f64>()
        };
        let keeps_area =
            |into: u32| area_from(into) <= area_from(point) + UNMOVED * self.at(into).distance(self.at(point));
        let colour = |index: u32| self.mesh.colour(index as usize);
        // Where colours meet, the point may only slide along their border, and only if that is straight.
        let is_border = |&other: &u32| {
            self.on_edge(point, other).map(colour).collect::<Vec<_>>().windows(2).any(|pair| pair[0] != pair[1])
        };
        let neighbours = || around.iter().map(|&index| self.starting_at(index, point)[1]);
        let keeps_colours = |into: u32| {
            around.iter().all(|&index| colour(index) == colour(around[0]))
                || matches!(neighbours().filter(is_border).collect::<Vec<_>>()[..], [a, b]
                    if (a == into || b == into) && squared_height(self.mesh.corners([a, point, b])) <= UNMOVED * UNMOVED)
        };
        neighbours().find(|&into| {
            around.iter().all(|&index| keeps_shape(into, index))
                && keeps_area(into)
                && keeps_colours(into)
                && self.is_free_edge(point, into)
        })
    }
}
