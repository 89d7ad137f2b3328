//! Closes shells whose faces are all there but do not join up.

use glam::DVec3;
use ifcmesh_kernel::Status;

use rustc_hash::{FxHashMap, FxHashSet};

use super::orient::make_consistent;
use crate::edges::{boundary, scramble, sides, undirected};
use crate::weld::{SKEW, clusters, ordered_bits};
use crate::{Mesh, Mesher};

const DUPLICATES: &str = "duplicate faces of a shell were dropped";

impl Mesher {
    /// Makes a solid of a closed shell.
    pub(crate) fn settle(&mut self, mesh: &mut Mesh) {
        if let Some(single) = single_sided(mesh) {
            *mesh = single;
            self.note(Status::Repaired, DUPLICATES);
        }
        self.turn_outward(mesh);
    }

    /// The shell closed and outward, by the gentlest mends that do it. If none does, only welded.
    pub(crate) fn mend(&mut self, mut mesh: Mesh) -> Mesh {
        // Points that a file repeats for each face are no fault.
        mesh.weld_repeats();
        if mesh.is_closed() {
            self.settle(&mut mesh);
            return mesh;
        }
        let (snap, mut open) = (self.quality.snap(), boundary(&mesh));
        let (mut mended, mut done) = (mesh.clone(), Vec::new());
        for mend in [Mend::Cracks, Mend::Duplicates, Mend::Direction, Mend::Junctions, Mend::Direction] {
            let Some(message) = mend.apply(&mut mended, &open, snap) else { continue };
            done.push(message);
            if mended.is_closed() && !mended.is_empty() {
                done.into_iter().for_each(|message| self.note(Status::Repaired, message));
                mended.drop_unused_points();
                self.turn_outward(&mut mended);
                return mended;
            }
            open = boundary(&mended);
        }
        mesh
    }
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
                sides[0].dot(sides[1]) > 1.0 - 1e-9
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

fn rim_points(edges: &[[u32; 2]]) -> Vec<u32> {
    let mut points = edges.as_flattened().to_vec();
    points.sort_unstable();
    points.dedup();
    points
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
    let mut outlines = vec![0_u64; mesh.looks.len()];
    mesh.triangles
        .iter()
        .zip(&mesh.surfaces)
        .for_each(|(&triangle, &surface)| outlines[surface as usize] ^= outline(triangle));
    let mut seen = FxHashSet::default();
    let repeated: Vec<bool> = outlines
        .iter()
        .zip(&mesh.looks)
        .map(|(&outline, look)| !look.smooth && outline != 0 && !seen.insert(outline))
        .collect();
    let (before, surfaces, looks) = (mesh.triangles.len(), mesh.surfaces.clone(), mesh.looks.clone());
    mesh.retain(|index, triangle| {
        let surface = surfaces[index] as usize;
        if looks[surface].smooth { seen.insert(outline(*triangle)) } else { !repeated[surface] }
    });
    mesh.triangles.len() < before
}

/// Splits each open edge at the ends of other open edges that lie within `reach` of it. Returns whether any was.
pub(crate) fn close_t_junctions(mesh: &mut Mesh, reach: f64) -> bool {
    split_open_edges(mesh, &boundary(mesh), reach)
}

fn split_open_edges(mesh: &mut Mesh, open: &[[u32; 2]], reach: f64) -> bool {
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
