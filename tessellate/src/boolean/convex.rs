//! What convex operands leave of a facet, where their planes alone can tell.
//!
//! Walls and openings are mostly convex, and most of their facets then need no slices and no boolean in the plane:
//!
//! ```text
//!              |       |
//!          +---+-------+---+           In plan: the bottom facet of an opening passes through a wall. Two of the
//!          |   |#######|   | facet     wall's planes cut it, and what lies between them is the floor of the hole.
//!          +---+-------+---+
//!              |  wall |
//! ```
//!
//! "Above" a plane is the side that its normal points to, which for an operand's plane is the outside.
//!
//! Anything less plain is left to [`slices`](super::slices): a hole or notch in the facet, and a face that is only
//! nearly flush with it, where both sides of the contact have to judge by one plane.

use glam::DVec3;

use super::facets::{Facet, Facets, Plane, crossing};
use crate::epsilon::FLUSH_COSINE;
use crate::mesh::Mesh;
use crate::mesh::edges::chain;
use crate::planar::Triangulator;

/// Planes within 8° of parallel meet in a line that a move by the snap distance shifts too far.
const SHALLOW_COSINE: f64 = 0.99;
/// As multiples of the snap distance: how far off a face is surely flush, and surely not.
const FLUSH: f64 = 0.25;
const CLEAR: f64 = 4.0;
/// The index of a corner that is no point of the mesh yet.
const NEW: u32 = u32::MAX;

/// Whether a mesh is closed, and has no point above any facet. A large one is not tried.
pub(super) fn is_convex(mesh: &Mesh, facets: &Facets, snap: f64) -> bool {
    const MOST_TRIES: usize = 1 << 16;
    let has_all_below = |facet: &Facet| {
        facet.size > 0.0 && mesh.positions.iter().all(|&point| facet.plane.height(point) <= FLUSH * snap)
    };
    (1..=MOST_TRIES).contains(&(facets.list.len() * mesh.positions.len()))
        && facets.list.iter().all(has_all_below)
        && mesh.is_closed()
}

/// How a convex operand meets a facet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meeting {
    Apart,
    /// It holds what the facet has below the planes that cut it. Where it is flush, it lies only on one side.
    Holds {
        above: bool,
        below: bool,
    },
    Unsure,
}

/// The part of a facet that may remain. Its lists serve one facet after another.
#[derive(Default)]
pub(super) struct Remnant {
    /// Each with its index in the result, in order around each ring.
    corners: Vec<(DVec3, u32)>,
    normal: DVec3,
    is_cut: bool,
    /// Those planes of the operand last met that have corners on both sides.
    cutting: Vec<Plane>,
    edges: Vec<[u32; 2]>,
    indices: Vec<u32>,
    ring_ends: Vec<u32>,
    heights: Vec<f64>,
}

impl Remnant {
    /// Starts on a facet of a mesh whose points begin at `first_point` in the result.
    pub fn start(&mut self, mesh: &Mesh, facets: &Facets, facet: &Facet, first_point: u32) -> Option<()> {
        facets.edges(facet).clone_into(&mut self.edges);
        self.indices.clear();
        self.ring_ends.clear();
        let is_sound = chain(&mut self.edges, &mut self.indices, &mut self.ring_ends) && !self.indices.is_empty();
        self.corners.clear();
        self.corners.extend(self.indices.iter().map(|&index| (mesh.positions[index as usize], index + first_point)));
        (self.normal, self.is_cut) = (facet.plane.normal, false);
        is_sound.then_some(())
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    pub fn drop_all(&mut self) {
        self.corners.clear();
    }

    pub fn meet(&mut self, convex: &Facets, snap: f64) -> Meeting {
        let (mut above, mut below, mut is_sure) = (true, true, true);
        self.cutting.clear();
        for Facet { plane, .. } in &convex.list {
            let [low, high] = plane.height_range(self.corners.iter().map(|corner| corner.0));
            let cosine = plane.normal.dot(self.normal);
            let is_shallow = cosine.abs() > SHALLOW_COSINE;
            if low > CLEAR * snap || !is_shallow && low >= -snap && high > CLEAR * snap {
                return Meeting::Apart;
            } else if high < -CLEAR * snap || !is_shallow && high <= snap && low < -CLEAR * snap {
                continue;
            } else if is_shallow && high.max(-low) <= FLUSH * snap && cosine.abs() > FLUSH_COSINE {
                (above, below) = (above && cosine < 0.0, below && cosine > 0.0);
            } else if !is_shallow && high.min(-low) > CLEAR * snap {
                self.cutting.push(*plane);
            } else {
                is_sure = false;
            }
        }
        if is_sure { Meeting::Holds { above, below } } else { Meeting::Unsure }
    }

    /// Keeps what the operand last met holds.
    pub fn keep_held(&mut self, snap: f64) -> Option<()> {
        (0..self.cutting.len()).try_for_each(|index| self.keep_below(self.cutting[index], snap))
    }

    /// Drops what the operand last met holds. `None`, with nothing changed, where that would make a notch or a hole.
    pub fn drop_held(&mut self, snap: f64) -> Option<()> {
        match self.cutting[..] {
            [] => self.corners.clear(),
            [Plane { point, normal }] => self.keep_below(Plane { point, normal: -normal }, snap)?,
            _ => return None,
        }
        Some(())
    }

    /// `None`, with nothing changed, unless the corners below the plane follow each other in one ring.
    fn keep_below(&mut self, plane: Plane, snap: f64) -> Option<()> {
        let Remnant { corners, heights, .. } = self;
        heights.clear();
        heights.extend(corners.iter().map(|corner| plane.snapped_height(corner.0, snap)));
        if heights.iter().all(|&height| height <= 0.0) {
            return Some(());
        } else if heights.iter().all(|&height| height >= 0.0) {
            corners.clear();
            return Some(());
        }
        let last = corners.len() - 1;
        let mut entries =
            (0..=last).filter(|&at| heights[at] < 0.0 && heights[at.checked_sub(1).unwrap_or(last)] >= 0.0);
        let first = entries.next().filter(|_| self.ring_ends.len() == 1 && entries.next().is_none())?;
        corners.rotate_left(first);
        heights.rotate_left(first);
        let kept = heights.iter().take_while(|&&height| height < 0.0).count();
        let meeting = |below: usize, other: usize| match heights[other] {
            0.0 => corners[other],
            height => (crossing((corners[below].0, heights[below]), (corners[other].0, height)), NEW),
        };
        let ends = [meeting(kept - 1, kept), meeting(0, last)];
        corners.truncate(kept);
        corners.extend(ends);
        self.is_cut = true;
        Some(())
    }

    /// Adds its triangles. Those of the whole facet serve where it was not cut.
    pub fn add_to(&mut self, out: &mut Mesh, whole: impl Iterator<Item = [u32; 3]>, triangulator: &mut Triangulator) {
        if self.is_cut {
            self.indices.clear();
            let name = |&(point, index): &(DVec3, u32)| if index == NEW { out.add_point(point) } else { index };
            self.indices.extend(self.corners.iter().map(name));
            triangulator.rings(out, &self.indices, &[self.indices.len() as u32], self.normal);
        } else if !self.is_empty() {
            out.triangles.extend(whole);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::epsilon::SNAP;
    use crate::testing::cuboid;

    /// How a box meets the top of the unit cube, and the area that is left of the top once the box has taken its part.
    fn top_less(low: [f64; 3], high: [f64; 3]) -> (Meeting, Option<f64>) {
        let (cube, mut remnant) = (cuboid([0.0; 3], [1.0; 3]), Remnant::default());
        let facets = Facets::new(&cube, SNAP);
        remnant.start(&cube, &facets, &facets.list[1], 0).unwrap();
        let meeting = remnant.meet(&Facets::new(&cuboid(low, high), SNAP), SNAP);
        let dropped = matches!(meeting, Meeting::Holds { .. }) && remnant.drop_held(SNAP).is_some();
        let mut out = Mesh { positions: cube.positions, ..Mesh::default() };
        remnant.add_to(&mut out, facets.triangles(&facets.list[1]).iter().copied(), &mut Triangulator::default());
        (meeting, dropped.then(|| out.area()))
    }

    #[test]
    fn planes_settle_a_straight_cut_and_leave_a_notch_or_a_near_miss() {
        let holds = |above, below| Meeting::Holds { above, below };
        assert_eq!(top_less([0.25, -1.0, 0.5], [2.0; 3]), (holds(true, true), Some(0.25)));
        assert_eq!(top_less([0.5, 0.0, 0.5], [1.0; 3]), (holds(false, true), Some(0.5)));
        assert_eq!(top_less([0.0, 0.0, 1.0], [2.0; 3]), (holds(true, false), Some(0.0)));
        assert_eq!(top_less([1.0, 0.0, 0.0], [2.0; 3]), (Meeting::Apart, None));
        assert_eq!(top_less([0.5; 3], [2.0; 3]), (holds(true, true), None));
        assert_eq!(top_less([0.0; 3], [1.0, 1.0, 1.0 - SNAP]), (Meeting::Unsure, None));
    }

    #[test]
    fn only_a_closed_outward_mesh_with_no_dent_is_convex() {
        let after = |change: fn(&mut Mesh)| {
            let mut cube = cuboid([0.0; 3], [1.0; 3]);
            change(&mut cube);
            is_convex(&cube, &Facets::new(&cube, SNAP), SNAP)
        };
        assert!(after(|_| {}) && !after(Mesh::flip) && !after(|cube| cube.retain(|index, _| index > 1)));
        assert!(!after(|cube| cube.positions[7] = DVec3::splat(0.6)));
        assert!(!after(|cube| cube.append(cuboid([2.0; 3], [3.0; 3]))));
    }
}
