//! Slices a body into its material layers. Each cut parts one layer from the rest, so the layers add up to the body.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{CurveSpans, LayerReference, LayerStack, Operator, Span};
use ifcmesh_kernel::{Curve, NoteKind, Profile, Solid, Status};

use super::cutters::Cutters;
use super::items::Item;
use super::layer_fit::{Fit, Gauge, fit};
use super::method::{apply, keep_below, subtract_prisms};
use super::tree::mesh_and_cut;
use crate::boolean::Operand;
use crate::boolean::facets::Plane;
use crate::context::Context;
use crate::mesh::Mesh;

/// The share of the body's volume by which its layers may miss it.
const VOLUME_SLACK: f64 = 1e-3;
/// Metres by which a cutter reaches past the body.
const MARGIN: f64 = 0.01;

/// For each layer, what each item has in it. `None`, with a note on `source`, where the body must stay whole.
pub(crate) fn slice(context: &mut Context, items: &[Item], stack: &LayerStack, source: u64) -> Option<Vec<Vec<Item>>> {
    let mut body = Mesh::default();
    items.iter().for_each(|item| body.append(item.mesh.clone()));
    let sliced = match fit(&body, stack, &context.quality) {
        _ if !items.iter().all(|item| item.closed) => Err("its body is open"),
        None => Err("its layers do not lie along its body"),
        Some(fit) => {
            let layers = slice_at(&mut Context::new(context.quality), items, &body, stack, &fit);
            layers.map(|layers| (layers, fit.moved)).ok_or("no cuts gave closed layers that add up to its body")
        }
    };
    match sliced {
        Ok((layers, moved)) => {
            if moved {
                let message = "its layers do not lie where it says, and were fitted to the body";
                context.note_on(Some(source), NoteKind::LayersFitted, Status::Repaired, message);
            }
            Some(layers)
        }
        Err(cause) => {
            context.note_on(
                Some(source),
                NoteKind::NotSliced,
                Status::Exact,
                format!("the element was not sliced, as {cause}"),
            );
            None
        }
    }
}

fn slice_at(
    context: &mut Context,
    items: &[Item],
    body: &Mesh,
    stack: &LayerStack,
    fit: &Fit,
) -> Option<Vec<Vec<Item>>> {
    let sense = (fit.boundaries[fit.boundaries.len() - 1] - fit.boundaries[0]).signum();
    let mut rest: Vec<Mesh> = items.iter().map(|item| item.mesh.clone()).collect();
    let mut layers: Vec<Vec<Mesh>> = Vec::new();
    // The outer layers have no outer bound, so only the boundaries between layers cut, and none before a first or
    // after a last layer of any thickness.
    for &at in &fit.boundaries[1..fit.boundaries.len() - 1] {
        let near = match (&fit.gauge, &stack.reference) {
            _ if at == fit.boundaries[0] => vec![Mesh::default(); rest.len()],
            _ if at == fit.boundaries[fit.boundaries.len() - 1] => rest.iter_mut().map(std::mem::take).collect(),
            (&Gauge::Plane { origin, normal }, _) => {
                let plane = Plane { point: origin + normal * at, normal: normal * sense };
                rest.iter_mut().map(|mesh| split_by_plane(context, mesh, plane)).collect::<Option<_>>()?
            }
            (gauge, LayerReference::Axis(axis)) => {
                let beyond = Operand::new(band(context, axis, gauge, body, at, sense)?, None);
                rest.iter_mut().map(|mesh| split_by_solid(context, mesh, &beyond)).collect()
            }
            (Gauge::Axis(_), LayerReference::Plane { .. }) => return None,
        };
        layers.push(near);
    }
    layers.push(rest);
    let volume: f64 = layers.iter().flatten().map(Mesh::volume).sum();
    let is_sound = context.notes.iter().all(|note| note.status() < Status::Degraded)
        && layers.iter().flatten().all(Mesh::is_closed);
    let as_item = |(mut mesh, item): (Mesh, &Item)| {
        mesh.remove_flat_triangles();
        mesh.paint(item.mesh.colour(0));
        (!mesh.is_empty()).then(|| Item { id: item.id, joined: item.joined.clone(), mesh, closed: true })
    };
    (is_sound && (volume - body.volume()).abs() <= VOLUME_SLACK * body.volume())
        .then(|| layers.into_iter().map(|meshes| meshes.into_iter().zip(items).filter_map(as_item).collect()).collect())
}

/// Returns what lies below a plane, and leaves the rest.
fn split_by_plane(context: &mut Context, mesh: &mut Mesh, plane: Plane) -> Option<Mesh> {
    let mut below = mesh.clone();
    keep_below(context, &mut below, plane, true).ok()?;
    keep_below(context, mesh, Plane { normal: -plane.normal, ..plane }, true).ok()?;
    Some(below)
}

/// Returns what lies outside a solid, and leaves the rest.
fn split_by_solid(context: &mut Context, mesh: &mut Mesh, solid: &Operand) -> Mesh {
    if mesh.is_empty() {
        return Mesh::default();
    }
    let mut outside = mesh.clone();
    if !subtract_prisms(context, &mut outside, vec![solid]).is_empty() {
        outside = apply(context, Operator::Difference, Operand::new(outside, None), &[solid]);
    }
    *mesh = apply(context, Operator::Intersection, Operand::new(std::mem::take(mesh), None), &[solid]);
    outside
}

/// An upright prism that holds all of a body that lies beyond the distance `at` from its axis.
fn band(context: &mut Context, axis: &Curve, gauge: &Gauge, body: &Mesh, at: f64, sense: f64) -> Option<Mesh> {
    let [low, high] = gauge.extent(body);
    let past_ends = body.positions.iter().map(|&point| gauge.measure(point).2).fold(0.0, f64::max);
    // On the inside of a bend, an offset is shorter than its axis.
    let axis = extended(axis, 2.0 * past_ends + high - low + MARGIN)?;
    let far = if sense > 0.0 { high.max(at) } else { low.min(at) } + sense * (MARGIN + 2.0 * context.quality.tolerance);
    let [near, far] = [at, far].map(|distance| axis.offset(distance, DVec3::Z).ok());
    let (near, far) = (near?, far?);
    let profile = match axis.is_closed() {
        true if near.length() > far.length() => Profile::new(near).with_hole(far),
        true => Profile::new(far).with_hole(near),
        false => Profile::new(near.then(far.reversed())),
    };
    let bounds = body.bounds().grown(MARGIN);
    let prism = Solid::extrusion(profile, DVec3::Z * bounds.size().z)
        .and_then(|prism| prism.transformed(DAffine3::from_translation(DVec3::Z * bounds.min.z)));
    mesh_and_cut(context, &prism.ok()?, &Cutters::default()).ok()
}

/// A curve that goes on for this much at each end: round its circle where it ends in an arc, and else straight.
fn extended(curve: &Curve, by: f64) -> Option<Curve> {
    if curve.is_closed() {
        return Some(curve.clone());
    }
    let onward = |span: &Span| match span.circular() {
        Some((radius, turn)) => span.slice(1.0, 1.0 + (by / radius).min((TAU - turn) / 2.0) / turn),
        None => Span::Line(span.point(1.0), span.point(1.0) + span.tangent(1.0) * by),
    };
    let spans = curve.spans();
    let before = onward(&spans[0].slice(1.0, 0.0)).slice(1.0, 0.0);
    Curve::from_spans([&[before], spans, &[onward(&spans[spans.len() - 1])]].concat()).ok()
}
