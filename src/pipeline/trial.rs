//! Trial meshes, by which the reader chooses among the bodies of a product that has several.

use glam::DVec3;
use ifcmesh_ifc::{Document, Part, Trial};
use ifcmesh_kernel::raw;

use super::job::{Done, Finish, Job, Shading};
use super::worker::Worker;
use crate::{Mesh, Note, Quality, Status};

/// Two forms may lie this far apart, as a share of the solid's thickness: enough for an octagon to be a circle,
/// and too little for the next layer of a wall to be this one.
const GAP_BY_THICKNESS: f64 = 0.2;
/// Metres by which two open surfaces may lie apart, as they have no thickness.
const GAP_OF_SHEETS: f64 = 1e-3;
/// Points at which two forms are compared.
const SAMPLES: usize = 128;
/// Of these, so many may miss, since one form often lacks a chamfer or a small hole of the other.
const SAMPLES_MISSED: usize = 6;

/// Meshes at the default quality, so that the choice of a body does not depend on the caller's.
pub(crate) struct TrialMesher<'a>(pub &'a Document);

impl TrialMesher<'_> {
    fn run(&self, parts: &[Part], cutters: &[Part]) -> Done {
        let job = Job::Solids {
            parts: parts.to_vec(),
            cutters: cutters.to_vec(),
            quality: Quality::default(),
            finish: Finish::default(),
        };
        Worker::new(self.0, None).run(&job, Shading::Lazy).into_done()
    }

    fn form(&self, parts: &[Part], cutters: &[Part]) -> Option<Form> {
        let done = self.run(parts, cutters);
        let (shape, shift) = done.shape?;
        let mut mesh = shape.mesh().clone();
        mesh.transform(glam::DAffine3::from_translation(shift));
        let is_degraded = done.notes.iter().any(|note| note.status() >= Status::Degraded);
        // A plate's volume is its thickness times half its area.
        let thickness = shape.is_closed().then(|| 2.0 * mesh.volume() / mesh.area());
        Some(Form { mesh, thickness, is_degraded })
    }
}

impl Trial for TrialMesher<'_> {
    fn fault(&self, parts: &[Part]) -> Option<Note> {
        let done = self.run(parts, &[]);
        let note = done.notes.iter().find(|note| note.status() >= Status::Degraded)?;
        Some(raw::note(
            note.kind(),
            if done.failed { Status::Failed } else { Status::Degraded },
            note.entity(),
            note.message(),
        ))
    }

    fn repeats(&self, forms: &[&[Part]], cutters: &[Part]) -> Vec<Option<usize>> {
        let meshed = forms.iter().enumerate().filter_map(|(index, parts)| Some((index, self.form(parts, cutters)?)));
        let mut meshed: Vec<(usize, Form)> = meshed.collect();
        meshed.sort_by_key(|(_, form)| (form.is_degraded, form.thickness.is_none()));
        let (mut originals, mut kept) = (vec![None; forms.len()], Vec::<(usize, Form)>::new());
        for (index, form) in meshed {
            match kept.iter().find(|(_, other)| form.is_same_solid(other)) {
                Some(&(original, _)) => originals[index] = Some(original),
                None => kept.push((index, form)),
            }
        }
        originals
    }
}

/// The mesh of one representation.
struct Form {
    mesh: Mesh,
    /// The mean thickness, if it is closed.
    thickness: Option<f64>,
    is_degraded: bool,
}

impl Form {
    /// Whether nearly all of each surface lies on the other. Boxes and volumes alone would not tell apart two
    /// layers of a sloping roof.
    fn is_same_solid(&self, other: &Form) -> bool {
        let thinner = [self.thickness, other.thickness].into_iter().flatten().reduce(f64::min);
        let gap = thinner.map_or(GAP_OF_SHEETS, |thickness| GAP_BY_THICKNESS * thickness);
        let (a, b) = (self.mesh.bounds(), other.mesh.bounds());
        a.min().abs_diff_eq(b.min(), gap)
            && a.max().abs_diff_eq(b.max(), gap)
            && lies_on(&self.mesh, &other.mesh, gap)
            && lies_on(&other.mesh, &self.mesh, gap)
    }
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [DVec3; 3]> {
    mesh.triangles().iter().map(|triangle| triangle.map(|point| mesh.positions()[point as usize]))
}

/// The centres of triangles, spread evenly by area.
fn samples(mesh: &Mesh) -> Vec<DVec3> {
    let (step, mut area, mut points) = (mesh.area() / SAMPLES as f64, 0.0, Vec::new());
    for [a, b, c] in triangles(mesh) {
        area += (b - a).cross(c - a).length() / 2.0;
        points.resize(((area / step).round() as usize).min(SAMPLES), (a + b + c) / 3.0);
    }
    points
}

fn lies_on(mesh: &Mesh, other: &Mesh, gap: f64) -> bool {
    let is_off = |&point: &DVec3| !triangles(other).any(|triangle| distance(point, triangle) <= gap);
    samples(mesh).into_iter().filter(is_off).nth(SAMPLES_MISSED).is_none()
}

/// To the triangle's plane where the point lies over the triangle, and otherwise to the nearest side.
fn distance(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a).normalize_or_zero(), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_side = |(from, to): (DVec3, DVec3)| {
        let share = (point - from).dot(to - from) / (to - from).length_squared();
        point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
    };
    sides.into_iter().map(to_side).fold(f64::INFINITY, f64::min)
}
