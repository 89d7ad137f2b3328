//! Closes shells whose faces are all there but do not join up.

use glam::DVec3;
use ifcmesh_kernel::{NoteKind, Status};
use rustc_hash::{FxHashMap, FxHashSet};

use super::orient::{close_by_turning, make_consistent, turn_outward, turn_pieces};
use crate::context::Context;
use crate::epsilon::{ROUNDING, SNAP};
use crate::mesh::Mesh;
use crate::mesh::edges::{cancel, for_each_edge, outline_key, sides, undirected};
use crate::mesh::junctions::{rim_points, split_open_edges};
use crate::mesh::weld::clusters;

/// The mends in the order in which they are tried. Two equal faces may both belong, as the two sides of a fin, so the
/// second order keeps them.
const ORDERS: [&[Mend]; 2] = [
    &[Mend::Cracks, Mend::Duplicates, Mend::Direction, Mend::Junctions, Mend::Direction, Mend::Surplus],
    &[Mend::Cracks, Mend::Direction, Mend::Junctions, Mend::Direction],
];

/// Once T-junctions are closed, the edges that are still open can only be those of fins and surplus faces. A shell
/// with more than this many is given up.
const MAX_STRAY_EDGES: usize = 256;

/// Makes a solid of a closed shell.
pub(crate) fn settle(context: &mut Context, mesh: &mut Mesh) {
    if let Some(single) = single_sided(mesh) {
        *mesh = single;
        Mend::Duplicates.note(context);
    }
    turn_outward(context, mesh);
}

/// The shell closed and outward, by the gentlest mends that do it. If none does, only welded.
pub(crate) fn mend(context: &mut Context, mesh: Mesh) -> Mesh {
    try_to_close(context, mesh).unwrap_or_else(|open| open)
}

/// Like [`mend`]; a shell that stays open comes back as the error.
pub(crate) fn try_to_close(context: &mut Context, mut mesh: Mesh) -> Result<Mesh, Mesh> {
    // Points that a file repeats for each face are no fault.
    mesh.weld_repeats();
    if mesh.is_closed() {
        settle(context, &mut mesh);
        return Ok(mesh);
    }
    if let Some(pieces) = close_by_turning(&mut mesh) {
        Mend::Direction.note(context);
        turn_pieces(context, &mut mesh, pieces);
        return Ok(mesh);
    }
    let open = mesh.open_edges();
    if has_true_rim(&mesh, &open) {
        return Err(mesh);
    }
    for order in ORDERS {
        let (mut mended, mut open, mut done) = (mesh.clone(), open.clone(), Vec::new());
        for &mend in order {
            if !mend.apply(&mut mended, &open) {
                continue;
            }
            done.push(mend);
            if mended.is_closed() && !mended.is_empty() {
                done.into_iter().for_each(|mend| mend.note(context));
                mended.drop_unused_points();
                turn_outward(context, &mut mended);
                debug_assert!(mended.is_well_formed() && mended.open_edges().is_empty());
                return Ok(mended);
            }
            open = mended.open_edges();
            if mend == Mend::Junctions && lone_edges(&open).count() > MAX_STRAY_EDGES {
                return Err(mesh);
            }
        }
        if !done.contains(&Mend::Duplicates) || open.len() > MAX_STRAY_EDGES {
            break;
        }
    }
    Err(mesh)
}

/// The open edges that no turning of faces closes. One that is listed twice lies between two faces that disagree.
fn lone_edges(open: &[[u32; 2]]) -> impl Iterator<Item = [u32; 2]> {
    open.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).map(|run| run[0])
}

/// Whether one of a few open edges has a single triangle, and no other open edge beside it. No mend closes that, and
/// most open shells are sheets that are told so at once.
fn has_true_rim(mesh: &Mesh, open: &[[u32; 2]]) -> bool {
    const SAMPLES: usize = 8;
    /// Welding moves both sides of a crack, and a junction may then be off by as much again.
    const REACH: f64 = 3.0 * SNAP;
    let ends = |edge: [u32; 2]| edge.map(|point| mesh.positions[point as usize]);
    let lone: Vec<[u32; 2]> = lone_edges(open).collect();
    lone.iter().step_by(1 + lone.len() / SAMPLES).any(|&edge @ [a, b]| {
        let middle = ends(edge)[0].midpoint(ends(edge)[1]);
        let is_beside = |&other: &[u32; 2]| {
            let [from, to] = ends(other);
            let share = (middle - from).dot(to - from) / from.distance_squared(to);
            other != edge && middle.distance_squared(from.lerp(to, share.clamp(0.0, 1.0))) <= REACH * REACH
        };
        let has_edge = |triangle: &&[u32; 3]| triangle.contains(&a) && triangle.contains(&b);
        !open.iter().any(is_beside) && mesh.triangles.iter().filter(has_edge).nth(1).is_none()
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Mend {
    Cracks,
    Duplicates,
    Surplus,
    Direction,
    Junctions,
}

impl Mend {
    /// Returns whether it changed a mesh with these open edges.
    fn apply(self, mesh: &mut Mesh, open: &[[u32; 2]]) -> bool {
        match self {
            Mend::Cracks => close_cracks(mesh, open, SNAP),
            Mend::Duplicates => drop_duplicate_faces(mesh),
            Mend::Surplus => drop_surplus_faces(mesh, open),
            // Two faces that disagree leave their edge open twice.
            Mend::Direction => open.windows(2).any(|pair| pair[0] == pair[1]) && make_consistent(mesh),
            Mend::Junctions => split_open_edges(mesh, open, SNAP),
        }
    }

    fn note(self, context: &mut Context) {
        let (kind, message) = match self {
            Mend::Cracks => (NoteKind::CracksWelded, "hairline cracks in a shell were welded"),
            Mend::Duplicates | Mend::Surplus => (NoteKind::DuplicateFaces, "duplicate faces of a shell were dropped"),
            Mend::Direction => (NoteKind::FacesTurned, "faces of a shell that faced the wrong way were turned"),
            Mend::Junctions => (NoteKind::JunctionsClosed, "T-junctions in a shell were closed"),
        };
        context.note(kind, Status::Repaired, message);
    }
}

/// A closed shell that gives every face twice, most often once for each side, with each given once.
fn single_sided(mesh: &Mesh) -> Option<Mesh> {
    // Every face of such a shell has a twin, so looking for the first one's rules out nearly all others.
    let ends = mesh.corners(*mesh.triangles.first()?);
    let at_corner = |point: &DVec3| ends.contains(point);
    let normal = mesh.area_vector(mesh.triangles[0]);
    let is_corner: Vec<u8> = mesh.positions.iter().map(|point| at_corner(point).into()).collect();
    let shares_an_edge =
        |triangle: &&[u32; 3]| triangle.iter().map(|&index| is_corner[index as usize]).sum::<u8>() >= 2;
    let mut beside = mesh.triangles[1..].iter().filter(shares_an_edge);
    let overlaps = |&triangle: &[u32; 3]| {
        let corners = mesh.corners(triangle);
        // It lies on the same side of a shared edge, and in the same plane.
        (0..3).any(|k| {
            let (a, b) = (corners[k], corners[(k + 1) % 3]);
            let own = ends.iter().find(|&&end| end != a && end != b).filter(|_| at_corner(&a) && at_corner(&b));
            own.is_some_and(|&own| {
                let sides = [own, corners[(k + 2) % 3]].map(|apex| (b - a).cross(apex - a).normalize_or_zero());
                sides[0].dot(sides[1]) > 1.0 - ROUNDING
            })
        })
    };
    if normal == DVec3::ZERO || !beside.any(overlaps) {
        return None;
    }
    let mut single = mesh.clone();
    single.weld_repeats();
    drop_duplicate_faces(&mut single);
    make_consistent(&mut single);
    (2 * single.triangles.len() == mesh.triangles.len() && single.is_closed()).then_some(single)
}

/// Merges the points on open edges that lie within `reach` of each other.
fn close_cracks(mesh: &mut Mesh, open: &[[u32; 2]], reach: f64) -> bool {
    let rim = rim_points(open);
    let leaders = clusters(rim.len(), |index| mesh.positions[rim[index] as usize], reach);
    let (mut renamed, mut any): (Vec<u32>, _) = ((0..mesh.positions.len() as u32).collect(), false);
    for (&point, &leader) in rim.iter().zip(&leaders) {
        renamed[point as usize] = rim[leader as usize];
        any |= rim[leader as usize] != point;
    }
    if any {
        mesh.retain(|_, triangle| {
            *triangle = triangle.map(|point| renamed[point as usize]);
            sides(*triangle).iter().all(|[a, b]| a != b)
        });
    }
    any
}

/// Drops the flat faces, and the triangles of curved ones, that have the same outline as an earlier one, in either direction.
fn drop_duplicate_faces(mesh: &mut Mesh) -> bool {
    let mut outlines = vec![0_u64; mesh.appearances.len()];
    for (&triangle, &surface) in mesh.triangles.iter().zip(&mesh.surfaces) {
        outlines[surface as usize] ^= outline_key(triangle);
    }
    // For each triangle, the outline of its face and a number that tells that face from others.
    let face = |(index, (&triangle, &surface)): (usize, (&[u32; 3], &u32))| match mesh.appearances[surface as usize] {
        appearance if appearance.is_smooth() => (outline_key(triangle), outlines.len() + index),
        _ => (outlines[surface as usize], surface as usize),
    };
    let faces: Vec<(u64, usize)> = mesh.triangles.iter().zip(&mesh.surfaces).enumerate().map(face).collect();
    let mut firsts: FxHashMap<u64, usize> = FxHashMap::with_capacity_and_hasher(faces.len(), Default::default());
    mesh.retain(|index, _| {
        let (outline, face) = faces[index];
        outline == 0 || *firsts.entry(outline).or_insert(face) == face
    });
    mesh.triangles.len() < faces.len()
}

/// Drops each flat face that covers a region which other faces cover too: without it, all its edges have their two.
fn drop_surplus_faces(mesh: &mut Mesh, open: &[[u32; 2]]) -> bool {
    let mut open: FxHashSet<[u32; 2]> = open.iter().copied().collect();
    let mut crowded = FxHashSet::default();
    for_each_edge(&mesh.triangles, mesh.positions.len(), |low, sides| {
        crowded.extend((sides.len() > 2).then(|| undirected([low, sides[0].high])));
    });
    if !open.iter().all(|&edge| crowded.contains(&undirected(edge))) {
        return false;
    }
    let mut outlines: Vec<Vec<[u32; 2]>> = vec![Vec::new(); mesh.appearances.len()];
    for (&triangle, &surface) in mesh.triangles.iter().zip(&mesh.surfaces) {
        outlines[surface as usize].extend(sides(triangle));
    }
    let is_surplus = |mut outline: Vec<[u32; 2]>| {
        cancel(&mut outline, 0);
        !outline.is_empty()
            && outline.iter().all(|edge| open.contains(edge))
            && outline.iter().all(|edge| open.remove(edge))
    };
    let (surplus, surfaces): (Vec<bool>, _) = (outlines.into_iter().map(is_surplus).collect(), mesh.surfaces.clone());
    mesh.retain(|index, _| !surplus[surfaces[index] as usize]);
    mesh.triangles.len() < surfaces.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_solid, cuboid};

    /// The kinds of the mends that a damaged cube takes to be whole again.
    fn mends(damage: impl Fn(&mut Mesh)) -> Vec<NoteKind> {
        let (mut cube, mut context) = (cuboid([0.0; 3], [1.0; 3]), Context::default());
        damage(&mut cube);
        assert_solid(&try_to_close(&mut context, cube).unwrap(), 1.0, 6.0, SNAP);
        context.notes.iter().map(|note| note.kind()).collect()
    }

    #[test]
    fn each_damage_takes_its_own_mend() {
        let moved_corner = |by: f64| move |cube: &mut Mesh| cube.triangles[0][0] = cube.add_point(DVec3::X * by);
        assert_eq!(mends(moved_corner(0.0)), []);
        assert_eq!(mends(moved_corner(SNAP / 2.0)), [NoteKind::CracksWelded]);
        assert_eq!(mends(|cube| cube.flip_from(10)), [NoteKind::FacesTurned]);
        assert_eq!(mends(Mesh::flip), [NoteKind::InsideOut]);
        let repeat_face = |cube: &mut Mesh| {
            cube.triangles.extend_from_within(..2);
            cube.end_surface(Default::default());
        };
        assert_eq!(mends(repeat_face), [NoteKind::DuplicateFaces]);
        let split_one_side = |cube: &mut Mesh| {
            let ([a, b, c], middle) = (cube.triangles[0], cube.add_point(DVec3::Y / 2.0));
            cube.triangles[0] = [a, middle, c];
            cube.triangles.push([middle, b, c]);
            cube.assign_surface(0);
        };
        assert_eq!(mends(split_one_side), [NoteKind::JunctionsClosed]);
    }

    #[test]
    fn a_hole_is_not_filled_by_guess() {
        let (mut cube, mut context) = (cuboid([0.0; 3], [1.0; 3]), Context::default());
        cube.retain(|index, _| index >= 2);
        assert_eq!(try_to_close(&mut context, cube.clone()), Err(cube));
        assert!(context.notes.is_empty());
    }
}
