//! The union of any number of solids in one pass, as one sound manifold.
//!
//! Buildings are made of flush faces, which are what makes booleans hard. Here none is ever met:
//!
//! 1. `grow`: each solid grows by about half the snap distance, no two by the same, and each point is shaken by far
//!    less. Solids that touched, or nearly did, now overlap; no two faces share a plane, and no edge meets another.
//! 2. `crossings`: a tree of boxes finds the triangles that cross, and exact predicates the segments in which they do.
//! 3. `winding`: one ray for each solid, and a walk along its edges, count how many solids lie outside each edge.
//! 4. `surface`: the parts of the triangles with no solid outside them are the union's surface. Each new point is then
//!    put where it lies on the solids as they were, so that nothing stays grown.
//! 5. The steps between flush faces now have no height, and are collapsed.
//!
//! Growing only decides which face joins which. A solid that runs through itself needs nothing special.
//! The order of crossings along a line is decided in floating point. A wrong order is very rare and always shows, as
//! counts that do not add up; the solids are then shaken another way.

mod crossings;
mod grow;
mod surface;
mod voids;
mod winding;

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use crossings::{Crossings, Failure};
use grow::Grown;

use crate::mesh::box_tree::BoxTree;
use crate::mesh::half_edges::make_manifold;
use crate::mesh::pieces::{Pieces, Sets};
use crate::mesh::{Bounds, Mesh};
use crate::quality::Quality;

/// Shakings that are tried before the solids at fault are set aside.
const SHAKINGS: u64 = 3;
/// How often solids are set aside before a whole cluster is.
const MAX_SET_ASIDE: u64 = 4;
/// Below this many triangles, work is not worth sharing out.
const TRIANGLES_PER_TASK: usize = 2048;

/// The union of some meshes.
#[derive(Default)]
pub struct Fused {
    /// A manifold, with any solids that could not be united beside it.
    pub mesh: Mesh,
    /// What is open of each mesh that has such a part, with that mesh's index. It is no part of the union.
    pub open: Vec<(usize, Mesh)>,
    /// The indices of the meshes with a solid that could not be united.
    pub not_united: Vec<usize>,
    /// How many separate solids the union has.
    pub pieces: usize,
    /// How many voids they enclose.
    pub voids: usize,
}

/// A connected, closed manifold, and the index of the mesh that it came from.
struct Shell {
    mesh: Mesh,
    bounds: Bounds,
    input: usize,
}

/// Unites the closed pieces of meshes. Where `fill`, enclosed voids go, with what floats in them.
///
/// `advance` hears of each batch of the meshes' triangles that is done. Once it returns false the result is `None`.
pub fn fuse(
    meshes: Vec<Mesh>,
    quality: &Quality,
    fill: bool,
    advance: &(dyn Fn(usize) -> bool + Sync),
) -> Option<Fused> {
    let triangles: usize = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
    // Small jobs run beside others, and lose by being shared out again.
    let per_task = if triangles < TRIANGLES_PER_TASK { usize::MAX } else { 1 };
    let sorted: Vec<(Vec<Shell>, Mesh)> =
        meshes.into_par_iter().enumerate().with_min_len(per_task).map(|(input, mesh)| shells_of(mesh, input)).collect();
    let (mut fused, mut shells) = (Fused::default(), Vec::new());
    for (input, (closed, open)) in sorted.into_iter().enumerate() {
        shells.extend(closed);
        fused.open.extend((!open.is_empty()).then_some((input, open)));
    }
    // Second tries would count twice.
    let reported = AtomicUsize::new(0);
    let report = |more: usize| advance(more.min(triangles.saturating_sub(reported.fetch_add(more, Ordering::Relaxed))));
    let unite = |cluster: Vec<Shell>| unite(cluster, quality.snap(), &report);
    let united: Vec<_> =
        clusters(shells, quality.snap()).into_par_iter().with_min_len(per_task).map(unite).collect::<Option<_>>()?;
    let mut pieces = Vec::new();
    for (sound, set_aside) in united {
        pieces.extend(sound);
        for shell in set_aside {
            fused.not_united.push(shell.input);
            pieces.push(shell.mesh);
        }
    }
    fused.not_united.sort_unstable();
    fused.not_united.dedup();
    for piece in if fill { voids::filled(pieces) } else { pieces } {
        *(if piece.volume() < 0.0 { &mut fused.voids } else { &mut fused.pieces }) += 1;
        fused.mesh.append(piece);
    }
    report(triangles).then_some(fused)
}

/// The closed shells of a mesh, less those with no volume, and the rest of it.
fn shells_of(mesh: Mesh, input: usize) -> (Vec<Shell>, Mesh) {
    let (mut closed, mut open) = (Mesh::default(), Mesh::default());
    if mesh.is_closed() {
        closed = mesh;
    } else {
        for mut piece in Pieces::apart(&mesh).split(mesh) {
            // Nothing has turned the closed pieces of an open shell outward.
            if piece.is_closed() && piece.volume() < 0.0 {
                piece.flip();
            }
            if piece.is_closed() { closed.append(piece) } else { open.append(piece) }
        }
    }
    let shell = |mesh: Mesh| Shell { bounds: mesh.bounds(), mesh, input };
    (manifold_pieces(closed).filter(|piece| !piece.has_no_volume()).map(shell).collect(), open)
}

fn manifold_pieces(mut mesh: Mesh) -> impl Iterator<Item = Mesh> {
    mesh.drop_unused_points();
    make_manifold(&mut mesh);
    Pieces::apart(&mesh).split(mesh).into_iter()
}

/// Groups of shells whose boxes meet, directly or through others.
fn clusters(shells: Vec<Shell>, snap: f64) -> Vec<Vec<Shell>> {
    let (tree, mut sets) = (BoxTree::new(shells.iter().map(|shell| shell.bounds)), Sets::new(shells.len()));
    for (shell, index) in shells.iter().zip(0..) {
        tree.overlapping(&shell.bounds.grown(2.0 * snap), |other| sets.join([index, other as u32]));
    }
    let (cluster_of, count) = sets.numbered();
    let mut clusters: Vec<Vec<Shell>> = (0..count).map(|_| Vec::new()).collect();
    shells.into_iter().zip(cluster_of).for_each(|(shell, cluster)| clusters[cluster as usize].push(shell));
    clusters
}

/// The pieces of a cluster's union, and the shells that had to be set aside. `None` once cancelled.
fn unite(
    mut shells: Vec<Shell>,
    snap: f64,
    advance: &(dyn Fn(usize) -> bool + Sync),
) -> Option<(Vec<Mesh>, Vec<Shell>)> {
    if let [only] = &shells[..]
        && is_star_shaped(&only.mesh)
    {
        return advance(only.mesh.triangles.len())
            .then(|| (shells.into_iter().map(|shell| shell.mesh).collect(), Vec::new()));
    }
    let mut set_aside = Vec::new();
    for seed in 1..SHAKINGS * MAX_SET_ASIDE {
        // Far from the origin, f64 could not hold the shaking.
        let origin = shells.iter().fold(Bounds::default(), |all, shell| all.union(shell.bounds)).center().round();
        let grown = Grown::new(shells.iter().map(|shell| &shell.mesh), origin, snap, seed);
        match union_of(&grown, snap, advance) {
            Ok(None) => return Some((shells.into_iter().map(|shell| shell.mesh).collect(), set_aside)),
            Ok(Some(mut mesh)) => {
                mesh.transform(DAffine3::from_translation(origin));
                // What is left of a gap between flush faces is no void.
                let is_gap =
                    |piece: &Mesh| piece.has_no_volume() || (-snap * piece.area() / 2.0..0.0).contains(&piece.volume());
                return Some((
                    manifold_pieces(mesh).filter(|piece| !is_gap(piece)).map(by_surface).collect(),
                    set_aside,
                ));
            }
            Err(Failure::Cancelled) => return None,
            Err(Failure::Inconsistent(_)) if seed % SHAKINGS != 0 => {}
            Err(Failure::Inconsistent(triangles) | Failure::Crowded(triangles)) => {
                let mut at_fault = vec![false; shells.len()];
                triangles.into_iter().for_each(|triangle| at_fault[grown.shell_of(triangle)] = true);
                let mut at_fault = at_fault.into_iter();
                set_aside.extend(shells.extract_if(.., |_| at_fault.next() == Some(true)));
            }
        }
    }
    set_aside.append(&mut shells);
    Some((Vec::new(), set_aside))
}

/// `None` where the shells are their own union.
fn union_of(grown: &Grown, snap: f64, advance: &(dyn Fn(usize) -> bool + Sync)) -> Result<Option<Mesh>, Failure> {
    let crossings = Crossings::find(grown, advance)?;
    let windings = winding::of_half_edges(grown, &crossings);
    if crossings.segments.is_empty() && windings.iter().all(|&winding| winding == 0) {
        return Ok(None);
    }
    let mut mesh = surface::outside(grown, &crossings, &windings)?;
    mesh.tidy(grown.own_points, snap);
    Ok(Some(mesh))
}

/// Whether a shell is wholly seen from its middle, and wraps that once. It then cannot run through itself.
fn is_star_shaped(mesh: &Mesh) -> bool {
    let middle = mesh.positions.iter().sum::<DVec3>() / mesh.positions.len() as f64;
    mesh.triangles.iter().all(|&triangle| mesh.cone_volume(triangle, middle) > 0.0)
        && crate::shell::winding(mesh, &mesh.triangles, middle) == 1
}

/// The mesh with each surface's triangles in a row, as shading wants them.
fn by_surface(mut mesh: Mesh) -> Mesh {
    let mut tagged: Vec<(u32, [u32; 3])> = mesh.surfaces.iter().copied().zip(mesh.triangles.iter().copied()).collect();
    tagged.sort_by_key(|entry| entry.0);
    (mesh.surfaces, mesh.triangles) = tagged.into_iter().unzip();
    mesh
}
