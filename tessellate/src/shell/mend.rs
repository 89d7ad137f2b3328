//! Closes shells whose faces are all there but do not join up.

use glam::DVec3;
use ifcmesh_kernel::Status;
use rustc_hash::{FxHashMap, FxHashSet};

use super::orient::{make_consistent, turn_outward};
use crate::context::Context;
use crate::epsilon::ROUNDING;
use crate::mesh::Mesh;
use crate::mesh::edges::{scramble, sides, undirected};
use crate::mesh::junctions::{rim_points, split_open_edges};
use crate::mesh::weld::clusters;

const DUPLICATES: &str = "duplicate faces of a shell were dropped";

/// Makes a solid of a closed shell.
pub(crate) fn settle(context: &mut Context, mesh: &mut Mesh) {
    if let Some(single) = single_sided(mesh) {
        *mesh = single;
        context.note(Status::Repaired, DUPLICATES);
    }
    turn_outward(context, mesh);
}

/// The shell closed and outward, by the gentlest mends that do it. If none does, only welded.
pub(crate) fn mend(context: &mut Context, mut mesh: Mesh) -> Mesh {
    // Points that a file repeats for each face are no fault.
    mesh.weld_repeats();
    if mesh.is_closed() {
        settle(context, &mut mesh);
        return mesh;
    }
    let (snap, mut open) = (context.quality.snap(), mesh.open_edges());
    let (mut mended, mut done) = (mesh.clone(), Vec::new());
    for mend in [Mend::Cracks, Mend::Duplicates, Mend::Direction, Mend::Junctions, Mend::Direction] {
        let Some(message) = mend.apply(&mut mended, &open, snap) else { continue };
        done.push(message);
        if mended.is_closed() && !mended.is_empty() {
            done.into_iter().for_each(|message| context.note(Status::Repaired, message));
            mended.drop_unused_points();
            turn_outward(context, &mut mended);
            return mended;
        }
        open = mended.open_edges();
    }
    mesh
}

enum Mend {
    Cracks,
    Duplicates,
    Direction,
    Junctions,
}

impl Mend {
    /// Says what it did to a mesh with these open edges, if anything.
    fn apply(self, mesh: &mut Mesh, open: &[[u32; 2]], snap: f64) -> Option<&'static str> {
        // Two faces that disagree leave their edge open twice.
        let clashes = || open.windows(2).any(|pair| pair[0] == pair[1]);
        match self {
            Mend::Cracks => close_cracks(mesh, open, snap).then_some("hairline cracks in a shell were welded"),
            Mend::Duplicates => drop_duplicate_faces(mesh).then_some(DUPLICATES),
            Mend::Direction => {
                (clashes() && make_consistent(mesh)).then_some("faces of a shell that faced the wrong way were turned")
            }
            Mend::Junctions => split_open_edges(mesh, open, snap).then_some("T-junctions in a shell were closed"),
        }
    }
}

/// A closed shell that gives every face twice, most often once for each side, with each given once.
fn single_sided(mesh: &Mesh) -> Option<Mesh> {
    // Every face of such a shell has a twin, so looking for the first one's rules out nearly all others.
    let ends = mesh.corners(*mesh.triangles.first()?);
    let at_corner = |point: &DVec3| ends.contains(point);
    let normal = mesh.area_vector(mesh.triangles[0]);
    let mut beside = mesh.triangles[1..]
        .iter()
        .filter(|triangle| triangle.iter().any(|&index| at_corner(&mesh.positions[index as usize])));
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
    let moves =
        rim.iter().zip(&leaders).map(|(&point, &leader)| (point, rim[leader as usize])).filter(|(from, to)| from != to);
    let moves: FxHashMap<u32, u32> = moves.collect();
    if !moves.is_empty() {
        mesh.retain(|_, triangle| {
            *triangle = triangle.map(|point| moves.get(&point).copied().unwrap_or(point));
            sides(*triangle).iter().all(|[a, b]| a != b)
        });
    }
    !moves.is_empty()
}

/// Drops each flat face whose outline is that of an earlier one, in either direction.
fn drop_duplicate_faces(mesh: &mut Mesh) -> bool {
    // Inner edges count twice, and so drop out of an exclusive or.
    let outline = |triangle: [u32; 3]| sides(triangle).iter().fold(0, |sum, &edge| sum ^ scramble(undirected(edge)));
    let mut outlines = vec![0_u64; mesh.appearances.len()];
    mesh.triangles
        .iter()
        .zip(&mesh.surfaces)
        .for_each(|(&triangle, &surface)| outlines[surface as usize] ^= outline(triangle));
    let mut seen = FxHashSet::default();
    let repeated: Vec<bool> = outlines
        .iter()
        .zip(&mesh.appearances)
        .map(|(&outline, appearance)| !appearance.smooth && outline != 0 && !seen.insert(outline))
        .collect();
    let (before, surfaces, appearances) = (mesh.triangles.len(), mesh.surfaces.clone(), mesh.appearances.clone());
    mesh.retain(|index, triangle| {
        let surface = surfaces[index] as usize;
        if appearances[surface].smooth { seen.insert(outline(*triangle)) } else { !repeated[surface] }
    });
    mesh.triangles.len() < before
}
