//! Booleans of any closed meshes, one flat facet at a time.
//!
//! The result's surface is made of parts of the operands' facets. To find what remains of one facet, we
//! [slice](super::slices) the other operands with its plane, and do a 2D boolean between the facet and those polygons.
//! Where the others are [convex](super::convex), their planes often tell at once. [`roles`] says what lying above or
//! below a facet means for each operator. The facets' remains are then welded, and the caller checks that they close.

use glam::DVec3;
use ifcmesh_kernel::raw::Operator;
use smallvec::SmallVec;

use super::convex::{Meeting, Remnant, is_convex};
use super::facets::{Facet, Facets};
use super::operand::{Declined, Operand};
use super::slices::{FacetPlane, WITHIN, WITHIN_ABOVE, WITHIN_BELOW, WITHOUT, add_remains, facet_plane};
use crate::insides::MeshSurfaces;
use crate::mesh::junctions::close_t_junctions;
use crate::mesh::parts::share_out;
use crate::mesh::{Bounds, Mesh};
use crate::planar::{Projection, Strips, Triangulator, Winding};

/// Operands with this many triangles in all take some milliseconds.
const MANY_TRIANGLES: usize = 4096;
/// A task has enough facets to meet this many of other operands.
const PAIRS_PER_TASK: usize = 4096;

/// The roles of `other`'s sections above and below a facet of `this`. Of flush faces, the earlier operand's stays.
fn roles(operator: Operator, this: usize, other: usize) -> [u32; 2] {
    match (operator, this, other) {
        (Operator::Difference, 0, _) => [0, WITHOUT],
        (Operator::Intersection, 0, _) => [0, WITHIN],
        (Operator::Difference | Operator::Intersection, _, 0) => [WITHIN_ABOVE, WITHIN_BELOW],
        _ => [WITHOUT, if other < this { WITHOUT } else { 0 }],
    }
}

/// For each operand, the others whose boxes it meets. `None` where they crowd so that each meets very many.
pub(crate) fn neighbours(operands: &[&Operand], snap: f64) -> Option<Vec<Vec<usize>>> {
    const MAX_EACH: usize = 12;
    let all = operands.iter().fold(Bounds::default(), |all, operand| all.union(operand.bounds));
    let view = Projection::along(all.size().max(DVec3::splat(snap)).recip());
    let flat = |operand: &&Operand| {
        [view.project(operand.bounds.min).truncate() - snap, view.project(operand.bounds.max).truncate()]
    };
    let mut lists = vec![Vec::new(); operands.len()];
    Strips::new(operands.iter().map(flat).collect()).pairs(MAX_EACH * operands.len(), |a, b| {
        if operands[a].bounds.grown(snap).overlaps(&operands[b].bounds) {
            lists[a].push(b);
            lists[b].push(a);
        }
    })?;
    lists.iter_mut().for_each(|list| list.sort_unstable());
    Some(lists)
}

/// The first operand combined with each of the others. Where it is not `closed`, only its own facets are kept.
pub(crate) fn combine(
    operator: Operator,
    operands: &[&Operand],
    closed: bool,
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<Mesh, Declined> {
    let mut problem = Problem::new(operator, operands, snap)?;
    // Planes may disagree with slices on what is within the snap distance, or on a facet that crosses itself. So they
    // are only used where a result that does not close shows that.
    if closed && problem.find_convex() {
        match problem.solve(closed, triangulator) {
            Ok(mesh) if mesh.is_closed() => return Ok(mesh),
            Ok(_) | Err(Declined::Open) => problem.is_convex.fill(false),
            Err(declined) => return Err(declined),
        }
    }
    problem.solve(closed, triangulator)
}

/// Like [`combine`], with no try at planes. Where they have failed once, they seldom serve at another snap distance.
pub(crate) fn combine_by_slices(
    operator: Operator,
    operands: &[&Operand],
    closed: bool,
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<Mesh, Declined> {
    Problem::new(operator, operands, snap)?.solve(closed, triangulator)
}

/// One boolean, with each operand's facets and the operands that it may meet.
struct Problem<'a> {
    operator: Operator,
    operands: &'a [&'a Operand],
    facets: Vec<Facets>,
    neighbours: Vec<Vec<usize>>,
    is_convex: Vec<bool>,
    /// It is worth sharing out over the threads.
    is_large: bool,
    snap: f64,
}

/// Where an operand's points and its appearances start in the result.
type Start = (u32, u32);

fn for_each_operand<T: Send>(count: usize, is_large: bool, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if is_large { share_out(0..count, work) } else { (0..count).map(work).collect() }
}

impl<'a> Problem<'a> {
    fn new(operator: Operator, operands: &'a [&'a Operand], snap: f64) -> Result<Problem<'a>, Declined> {
        let neighbours = neighbours(operands, snap).ok_or(Declined::Crowded)?;
        let is_large = operands.iter().map(|operand| operand.mesh.triangles.len()).sum::<usize>() >= MANY_TRIANGLES;
        let facets = for_each_operand(operands.len(), is_large, |this| Facets::new(&operands[this].mesh, snap));
        Ok(Problem { operator, operands, facets, neighbours, is_convex: vec![false; operands.len()], is_large, snap })
    }

    /// Returns whether any operand is convex.
    fn find_convex(&mut self) -> bool {
        let test = |this: usize| is_convex(&self.operands[this].mesh, &self.facets[this], self.snap);
        self.is_convex = for_each_operand(self.operands.len(), self.is_large, test);
        self.is_convex.contains(&true)
    }

    /// Whether some of the others are convex, and few enough for each corner of a facet to be held against each plane.
    fn may_cut_by_planes(&self, corners: usize, others: &[usize]) -> bool {
        const MOST_HEIGHTS: usize = 4096;
        let planes = others.iter().filter(|&&other| self.is_convex[other]).map(|&other| self.facets[other].list.len());
        (1..=MOST_HEIGHTS).contains(&corners.saturating_mul(planes.sum()))
    }

    fn solve(&self, closed: bool, triangulator: &mut Triangulator) -> Result<Mesh, Declined> {
        /// Closing one T-junction can show the next.
        const JUNCTION_ROUNDS: usize = 3;
        let Problem { operands, snap, .. } = *self;
        let mut out = Mesh::with_room_for(operands.iter().map(|it| &it.mesh));
        let starts: Vec<Start> =
            operands.iter().map(|operand| out.adopt_points_and_appearances(&operand.mesh)).collect();
        let starts = &starts[..if closed { operands.len() } else { 1 }];
        if self.is_large {
            self.add_in_parallel(&mut out, starts)?;
        } else {
            let mut remnant = Remnant::default();
            for (this, &start) in starts.iter().enumerate() {
                self.add_facets(&mut out, this, &self.facets[this].list, start, &mut remnant, triangulator)?;
            }
        }
        out.drop_unused_points();
        out.weld(2.0 * snap);
        for _ in 0..JUNCTION_ROUNDS {
            if !closed || out.is_closed() || !close_t_junctions(&mut out, 2.0 * snap) {
                break;
            }
        }
        debug_assert!(out.is_well_formed());
        Ok(out)
    }

    /// Gives the same mesh as adding each facet in turn. A task works on a copy of its operand's points, and what it
    /// adds to them is renumbered afterwards.
    fn add_in_parallel(&self, out: &mut Mesh, starts: &[Start]) -> Result<(), Declined> {
        /// Few enough for the copies to cost little.
        const TASKS_PER_OPERAND: usize = 32;
        let parts_of = |this: usize| {
            let list = &self.facets[this].list;
            let pairs_each: usize = self.neighbours[this].iter().map(|&other| self.facets[other].list.len()).sum();
            let per_task = PAIRS_PER_TASK.div_ceil(pairs_each.max(1)).max(list.len() / TASKS_PER_OPERAND);
            list.chunks(per_task).map(move |facets| (this, facets))
        };
        let task = |(this, facets): (usize, &[Facet])| {
            let positions = &self.operands[this].mesh.positions;
            let mut own = Mesh { positions: positions.clone(), ..Mesh::default() };
            let (mut remnant, mut triangulator) = Default::default();
            self.add_facets(&mut own, this, facets, (0, starts[this].1), &mut remnant, &mut triangulator)?;
            Ok((this, own.positions.split_off(positions.len()), own.triangles, own.surfaces))
        };
        for result in share_out((0..starts.len()).flat_map(parts_of), task) {
            let (this, new_points, triangles, surfaces) = result?;
            let (known, first_new) = (self.operands[this].mesh.positions.len() as u32, out.positions.len() as u32);
            let renumbered =
                |index: u32| if index < known { starts[this].0 + index } else { first_new + index - known };
            out.triangles.extend(triangles.iter().map(|triangle| triangle.map(renumbered)));
            out.positions.extend(new_points);
            out.surfaces.extend(surfaces);
        }
        Ok(())
    }

    /// Adds what remains of some facets of the operand `this`.
    fn add_facets(
        &self,
        out: &mut Mesh,
        this: usize,
        facets: &[Facet],
        (first_point, first_appearance): Start,
        remnant: &mut Remnant,
        triangulator: &mut Triangulator,
    ) -> Result<(), Declined> {
        let first_triangle = out.triangles.len();
        for facet in facets {
            self.add_facet(out, this, facet, first_point, remnant, triangulator)?;
            out.assign_surface(first_appearance + facet.surface);
        }
        // A cutter's faces become the walls of its hole.
        if self.operator == Operator::Difference && this > 0 {
            out.flip_from(first_triangle);
        }
        Ok(())
    }

    /// Cuts a facet of the operand `this` by the planes of the others. Returns whether that has settled it.
    fn cut_by_planes(&self, remnant: &mut Remnant, this: usize, others: &[usize]) -> bool {
        let mut is_settled = true;
        for &other in others {
            let [if_above, if_below] = roles(self.operator, this, other);
            let must_lie_within = if_below & WITHIN != 0;
            let meeting = self.is_convex[other].then(|| remnant.meet(&self.facets[other], self.snap));
            let role = match meeting.unwrap_or(Meeting::Unsure) {
                Meeting::Unsure => None,
                Meeting::Apart => Some(0),
                Meeting::Holds { above, below } => Some((u32::from(above) * if_above) | (u32::from(below) * if_below)),
            };
            match role {
                None => is_settled = false,
                Some(WITHOUT) => is_settled &= remnant.drop_held(self.snap).is_some(),
                Some(WITHIN) => is_settled &= remnant.keep_held(self.snap).is_some(),
                Some(_) if must_lie_within => remnant.drop_all(),
                Some(_) => {}
            }
            // What one operand takes away is gone, whatever the others do.
            if remnant.is_empty() {
                return true;
            }
        }
        is_settled
    }

    /// Adds what remains of a facet of the operand `this`, whose points start at `first_point` in `out`.
    fn add_facet(
        &self,
        out: &mut Mesh,
        this: usize,
        facet: &Facet,
        first_point: u32,
        remnant: &mut Remnant,
        triangulator: &mut Triangulator,
    ) -> Result<(), Declined> {
        let Problem { operator, operands, ref facets, snap, .. } = *self;
        // A cutter's face counts only within the host, and a face of an intersection only within the other operand.
        let must_lie_within = operator == Operator::Intersection || operator == Operator::Difference && this > 0;
        let enclosing = usize::from(this == 0);
        let inside = |[own, above, below, without]: Winding| {
            own > 0 && without <= 0 && (!must_lie_within || above > 0 && below > 0)
        };
        let mut near = facet.bounds.grown(snap);
        if must_lie_within {
            let other_box = operands[enclosing].bounds.grown(snap);
            if !facet.plane.meets(&other_box, snap) {
                return Ok(());
            }
            near = Bounds { min: near.min.max(other_box.min), max: near.max.min(other_box.max) };
        }
        let others: SmallVec<[usize; 8]> =
            self.neighbours[this].iter().copied().filter(|&other| operands[other].bounds.overlaps(&near)).collect();
        let whole = facets[this].triangles(facet).iter().map(|triangle| triangle.map(|index| index + first_point));
        let misses_enclosing = must_lie_within && others.first() != Some(&enclosing);
        if misses_enclosing || facet.size == 0.0 && !others.is_empty() {
            return Ok(());
        } else if others.is_empty() {
            out.triangles.extend(whole);
            return Ok(());
        } else if self.may_cut_by_planes(facets[this].edges(facet).len(), &others)
            && remnant.start(&operands[this].mesh, &facets[this], facet, first_point).is_some()
            && self.cut_by_planes(remnant, this, &others)
        {
            remnant.add_to(out, whole, triangulator);
            return Ok(());
        }
        let other_facets = others.iter().flat_map(|&other| &facets[other].list);
        let (mut flat, corners) =
            facet_plane(&operands[this].mesh, &facets[this], facet, other_facets, near.grown(snap), snap);
        // Where no slice's edge comes near the facet, any one of its points speaks for all of it.
        let stays_whole = |flat: &FacetPlane| inside(flat.winding_at(flat.points[0].truncate(), 0));
        for (rank, &other) in others.iter().enumerate() {
            // A facet that lies wholly outside what it must lie within needs no further slice.
            if rank == 1 && must_lie_within && !flat.touched && !stays_whole(&flat) {
                break;
            }
            if flat.add_sections(&operands[other].mesh, &facets[other], roles(operator, this, other)) {
                return Ok(());
            }
        }
        if flat.touched {
            let indices = corners.iter().map(|index| index + first_point).collect();
            add_remains(triangulator, out, flat, indices, whole, inside)?;
        } else if stays_whole(&flat) {
            out.triangles.extend(whole);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;
    use ifcmesh_kernel::math;

    use super::*;
    use crate::epsilon::SNAP;
    use crate::mesh::edges::scramble;
    use crate::testing::{assert_solid, cuboid};

    fn solve(operator: Operator, operands: &[Operand], by_planes: bool) -> Mesh {
        let operands: Vec<&Operand> = operands.iter().collect();
        let mut problem = Problem::new(operator, &operands, SNAP).unwrap();
        assert!(!by_planes || problem.find_convex() && !problem.is_convex.contains(&false));
        problem.solve(true, &mut Triangulator::default()).unwrap()
    }

    #[test]
    fn a_mitred_wall_loses_its_flush_door_and_its_window() {
        let mut wall = cuboid([0.0; 3], [4.0, 0.2, 3.0]);
        wall.positions.iter_mut().filter(|point| point.x == 0.0).for_each(|point| point.x = point.y);
        let (door, window) = (cuboid([1.0, 0.0, 0.0], [2.0, 0.2, 2.0]), cuboid([2.5, -1.0, 1.0], [3.5, 1.0, 2.0]));
        let cut = solve(Operator::Difference, &[wall, door, window].map(|mesh| Operand::new(mesh, None)), true);
        assert_solid(&cut, 1.74, 17.4 + 1.36 + 0.6 + 0.6 * 2_f64.sqrt() + 1.8, 1e-12);
    }

    #[test]
    fn a_sheet_keeps_no_part_that_runs_the_wrong_way_round() {
        let corners = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [4.0, 1.0]];
        let mut sheet = Mesh { positions: corners.map(|[x, y]| DVec3::new(x, y, 0.0)).into(), ..Mesh::default() };
        // One ring, with its second triangle turned over.
        sheet.triangles = vec![[0, 1, 2], [0, 3, 1]];
        sheet.end_surface(Default::default());
        let operands = [sheet, cuboid([-1.0; 3], [0.5, 3.0, 1.0])].map(|mesh| Operand::new(mesh, None));
        let cut =
            combine(Operator::Difference, &operands.each_ref(), false, SNAP, &mut Triangulator::default()).unwrap();
        // What lies right of the cut, and between the lines y = x / 4 and y = 2 - x.
        assert!((cut.area() - 1.1 * 1.375 / 2.0).abs() < 1e-12, "{}", cut.area());
    }

    #[test]
    fn a_plate_with_many_holes_is_the_same_in_parallel() {
        let hole = |k: u32| {
            let [x, y] = [k / 20, k % 20].map(f64::from);
            let mut mesh = cuboid([x + 0.25, y + 0.25, -1.0], [x + 0.75, y + 0.75, 2.0]);
            mesh.positions.iter_mut().for_each(|point| point.x += point.z / 8.0);
            mesh
        };
        let meshes = [cuboid([0.0; 3], [20.0, 20.0, 1.0])].into_iter().chain((0..400).map(hole));
        let operands: Vec<Operand> = meshes.map(|mesh| Operand::new(mesh, None)).collect();
        let operands: Vec<&Operand> = operands.iter().collect();
        let mut problem = Problem::new(Operator::Difference, &operands, SNAP).unwrap();
        assert!(problem.is_large && problem.find_convex());
        let shared = problem.solve(true, &mut Triangulator::default()).unwrap();
        assert_solid(&shared, 300.0, 680.0 + 400.0 * (1.0 + 65_f64.sqrt() / 8.0), 1e-8);
        problem.is_large = false;
        let alone = problem.solve(true, &mut Triangulator::default()).unwrap();
        assert!(alone.positions == shared.positions && alone.triangles == shared.triangles);
        assert_eq!(alone.surfaces, shared.surfaces);
    }

    /// Boxes on a coarse grid are often flush. Some are sheared, and some miss by a little.
    #[test]
    fn planes_and_slices_agree_on_random_convex_solids() {
        let mut state = 0;
        let mut below = |count: u64| {
            state += 1;
            (scramble(state) % count) as f64
        };
        for case in 0..1500 {
            let operator = [Operator::Difference, Operator::Union, Operator::Intersection][case % 3];
            let turn = math::rotation(DVec3::new(1.0, 2.0, below(9)).normalize(), below(3));
            let mirror = DAffine3::from_scale(DVec3::ONE.with_x(1.0 - 2.0 * below(2)));
            let frame = DAffine3::from_translation(DVec3::splat(1e4 * below(2))) * turn * mirror;
            let operand = |_| {
                let low = [(); 3].map(|()| below(3));
                let mut mesh = cuboid(low, low.map(|at| at + 1.0 + below(3)));
                let (shear, miss) = ([0.0, 0.0, 0.5, -1.0][below(4) as usize], SNAP * below(2) / 8.0);
                mesh.positions.iter_mut().for_each(|point| *point += DVec3::X * shear * point.y + miss);
                mesh.transform(frame);
                Operand::new(mesh, None)
            };
            let count = if operator == Operator::Intersection { 2 } else { 2 + case / 3 % 3 };
            let operands: Vec<Operand> = (0..count).map(operand).collect();
            let sliced = solve(operator, &operands, false);
            assert_solid(&solve(operator, &operands, true), sliced.volume(), sliced.area(), 20.0 * SNAP);
        }
    }
}
