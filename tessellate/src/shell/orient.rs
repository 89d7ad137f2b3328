//! Which way the pieces of a shell face.

use std::f64::consts::TAU;
use std::hint::select_unpredictable;

use glam::DVec3;
use ifcmesh_kernel::raw::COINCIDENT;
use ifcmesh_kernel::{NoteKind, Status, math};

use crate::context::Context;
use crate::epsilon::OVERLAP;
use crate::mesh::edges::{Triangle, for_each_edge, outline_key, triangle_fingerprint};
use crate::mesh::parts::in_parts;
use crate::mesh::pieces::{Measure, Pieces};
use crate::mesh::{Bounds, Mesh};

/// Metres behind a face at which a point is clear of any face that is flush with it.
const PROBE_DEPTH: f64 = 10.0 * COINCIDENT;

/// A piece that is on average thinner than this many metres has no inside, and so faces neither way.
const THINNEST: f64 = COINCIDENT / 1000.0;

/// How often some triangles wrap a point, by the solid angle that they take up (Van Oosterom and Strackee).
pub(crate) fn winding(mesh: &Mesh, triangles: &[Triangle], point: DVec3) -> i32 {
    let half_angle = |&triangle: &Triangle| {
        let [a, b, c] = mesh.corners(triangle).map(|corner| (corner - point).normalize_or_zero());
        math::atan2(a.dot(b.cross(c)), 1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    (triangles.iter().map(half_angle).sum::<f64>() / TAU).round() as i32
}

/// Points just inside a piece, behind the largest triangle that it shows each way along each axis. Its own points
/// would not do: they may lie on the skin of another piece, on either side of it.
fn probes(mesh: &Mesh, triangles: &[Triangle], volume: f64) -> impl Iterator<Item = DVec3> {
    DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter_map(move |way| {
        let shown = |triangle: &&Triangle| mesh.area_vector(**triangle).dot(way);
        let &triangle = triangles.iter().max_by(|a, b| shown(a).total_cmp(&shown(b)))?;
        let outward = mesh.area_vector(triangle).normalize_or_zero() * volume.signum();
        Some(mesh.corners(triangle).iter().sum::<DVec3>() / 3.0 - outward * PROBE_DEPTH)
    })
}

/// Whether a closed, outward mesh lies within another, as far as its box and a few points just inside it tell.
pub(crate) fn lies_within(inner: &Mesh, outer: &Mesh) -> bool {
    outer.bounds().grown(OVERLAP).contains(&inner.bounds())
        && probes(inner, &inner.triangles, 1.0).all(|probe| winding(outer, &outer.triangles, probe) > 0)
}

/// Where this holds, as it does for any convex shell, no piece can have a negative volume.
fn faces_away_from_its_middle(mesh: &Mesh) -> bool {
    let middle = mesh.positions.iter().sum::<DVec3>() / mesh.positions.len() as f64;
    mesh.triangles.iter().all(|&triangle| mesh.cone_volume(triangle, middle) >= 0.0)
}

/// For each piece whether it must turn. `None` where none must.
fn inside_out(mesh: &Mesh, pieces: &Pieces) -> Option<Vec<bool>> {
    if pieces.count == 1 && mesh.volume() >= 0.0 {
        return None;
    }
    let measures = pieces.measure(mesh);
    let inward = |piece: &Measure| piece.volume < -THINNEST * piece.bounds.size().length_squared();
    if !measures.iter().any(inward) {
        return None;
    }
    let mut triangles = vec![Vec::new(); pieces.count];
    pieces.triangles(mesh).for_each(|(triangle, piece)| triangles[piece].push(triangle));
    let (inverted, upright): (Vec<usize>, Vec<usize>) = (0..pieces.count).partition(|&piece| inward(&measures[piece]));
    let probes = |piece: usize| probes(mesh, &triangles[piece], measures[piece].volume);
    let around = |probe: DVec3, pieces: &[usize]| -> i32 {
        let near = pieces.iter().filter(|&&piece| measures[piece].bounds.contains(&Bounds { min: probe, max: probe }));
        near.map(|&piece| winding(mesh, &triangles[piece], probe)).sum()
    };
    // In a cavity, the pieces around it make up for it.
    let is_void = |probe: DVec3| {
        let outward = around(probe, &upright);
        outward > 0 && outward + around(probe, &inverted) >= 0
    };
    let righted: Vec<usize> = inverted.iter().copied().filter(|&piece| !probes(piece).all(is_void)).collect();
    let mut flips = vec![false; pieces.count];
    righted.iter().for_each(|&piece| flips[piece] = true);
    for &piece in &upright {
        let is_larger = |host: &&usize| {
            measures[**host].bounds.contains(&measures[piece].bounds)
                && -measures[**host].volume > measures[piece].volume
        };
        flips[piece] =
            righted.iter().filter(is_larger).any(|&host| probes(piece).all(|probe| around(probe, &[host]) < 0));
    }
    (!righted.is_empty()).then_some(flips)
}

/// Turns each piece of a closed mesh outward, but leaves one that faces the other way from a piece around it
/// as that piece's cavity.
pub(crate) fn turn_outward(context: &mut Context, mesh: &mut Mesh) {
    if !faces_away_from_its_middle(mesh) {
        turn_pieces(context, mesh, Pieces::touching(mesh));
    }
}

/// Like [`turn_outward`], where the pieces are known.
pub(super) fn turn_pieces(context: &mut Context, mesh: &mut Mesh, pieces: Pieces) {
    if let Some(flips) = inside_out(mesh, &pieces) {
        let turning = mesh.triangles.iter_mut().zip(pieces.of).filter(|entry| flips[entry.1 as usize]);
        turning.for_each(|(triangle, _)| triangle.swap(1, 2));
        context.note(NoteKind::InsideOut, Status::Repaired, "a shell was inside out, and was turned");
    }
}

/// Turns triangles so that the two at an edge walk it in opposite directions. Where faces disagree, the larger
/// number keeps its direction. Returns whether any turned.
pub(super) fn make_consistent(mesh: &mut Mesh) -> bool {
    let neighbours = Neighbours::of(mesh);
    if neighbours.any_clash {
        neighbours.turn_to_agree(&mut mesh.triangles);
    }
    neighbours.any_clash
}

/// Like [`make_consistent`], but only if each edge has two triangles and that closes the mesh. This is the commonest
/// fault of a shell, and needs no search for any other. Returns the pieces of the closed mesh.
pub(super) fn close_by_turning(mesh: &mut Mesh) -> Option<Pieces> {
    let odd_edges = |part: &[Triangle]| part.iter().fold(0, |odd, &triangle| odd ^ outline_key(triangle));
    if in_parts(&mesh.triangles, odd_edges, |a, b| a ^ b) != 0 {
        return None;
    }
    let neighbours = Some(Neighbours::of(mesh)).filter(|neighbours| neighbours.all_paired)?;
    let mut turned = mesh.triangles.clone();
    let pieces = neighbours.turn_to_agree(&mut turned);
    (triangle_fingerprint(&turned) == 0).then(|| {
        mesh.triangles = turned;
        pieces
    })
}

/// Which triangles meet at the edges that have two.
struct Neighbours {
    /// For each triangle, how many it has, and each with whether the two clash: they walk their edge the same way.
    lists: Vec<(u8, [(u32, bool); 3])>,
    any_clash: bool,
    all_paired: bool,
}

impl Neighbours {
    fn of(mesh: &Mesh) -> Neighbours {
        let mut found =
            Neighbours { lists: vec![Default::default(); mesh.triangles.len()], any_clash: false, all_paired: true };
        for_each_edge(&mesh.triangles, mesh.positions.len(), |_, sides| match *sides {
            [first, second] => {
                let clash = first.rises() == second.rises();
                found.any_clash |= clash;
                for (this, other) in [(first, second), (second, first)] {
                    let (count, list) = &mut found.lists[this.triangle() as usize];
                    list[usize::from(*count)] = (other.triangle(), clash);
                    *count += 1;
                }
            }
            _ => found.all_paired = false,
        });
        found
    }

    /// Returns the patches that hang together by such edges.
    fn turn_to_agree(&self, triangles: &mut [Triangle]) -> Pieces {
        const UNSEEN: u32 = u32::MAX;
        let mut patches = Pieces { of: vec![UNSEEN; triangles.len()], count: 0 };
        // With one to spare: each neighbour is written, and stays only if it is new, so that no branch has to ask.
        let mut patch = vec![(0, false); triangles.len() + 1];
        for seed in 0..triangles.len() {
            if patches.of[seed] != UNSEEN {
                continue;
            }
            let (number, mut next, mut len) = (patches.count as u32, 0, 1);
            (patches.of[seed], patch[0]) = (number, (seed as u32, false));
            patches.count += 1;
            while next < len {
                let (triangle, flipped) = patch[next];
                let (count, list) = &self.lists[triangle as usize];
                for &(other, clash) in &list[..usize::from(*count)] {
                    patch[len] = (other, flipped != clash);
                    len += usize::from(std::mem::replace(&mut patches.of[other as usize], number) == UNSEEN);
                }
                next += 1;
            }
            let most_flipped = 2 * patch[..len].iter().filter(|member| member.1).count() > len;
            for &(triangle, flipped) in &patch[..len] {
                let [a, b, c] = triangles[triangle as usize];
                triangles[triangle as usize] = select_unpredictable(flipped == most_flipped, [a, b, c], [a, c, b]);
            }
        }
        patches
    }
}
