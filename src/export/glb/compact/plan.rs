//! Decides what is drawn by instancing, and what is merged with what.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::grid::{Grid, MOST_STEPS};
use crate::export::glb::schema::Mode;
use crate::{Bounds, Buffers, Colour, ColourRange, Instance};

/// In metres. However fine the tolerance is, a house should be one cell. An f32 holds it to 2 µm.
const SMALLEST_CELL: f64 = 64.0;
/// Instancing spares vertices but costs draw calls. A call must spare this many vertices, and only so many calls are
/// spent, on the shapes that spare the most.
const LEAST_SPARED: usize = 128;
const INSTANCED_CALLS: usize = 64;
/// A call that spares this many vertices is made in any case, or a large model's copies would fill the GPU's memory.
const ALWAYS_SPARED: usize = 16_384;
/// Without normals a reader shades each triangle flat, and facets can share their vertices, which halves their bytes.
/// That costs a draw call, and rounding may tilt a narrow facet, so it is done only for this many triangles of a style.
const LEAST_FACETED: usize = 32_768;
/// The cosine of 2°. Normals this near their triangle's own add nothing that can be seen.
const FLAT_COSINE: f32 = 0.9994;

/// An instance in the shifted model, with its element's row in the table.
pub struct Placed {
    pub instance: Instance,
    pub feature: u32,
}

impl Placed {
    fn centre(&self) -> DVec3 {
        self.instance.transform().transform_point3(self.instance.shape().bounds().center())
    }
}

/// What things must share to be drawn in one call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Style {
    pub mode: Mode,
    pub colour: Colour,
    pub double_sided: bool,
    pub has_normals: bool,
}

impl Style {
    pub fn of_triangles(instance: &Instance, range: &ColourRange) -> Style {
        let colour = range.colour.unwrap_or(instance.colour());
        Style { mode: Mode::Triangles, colour, double_sided: !instance.shape().is_closed(), has_normals: true }
    }
}

/// An instance's triangles of one colour, or else its polyline.
pub type Part<'a> = (&'a Placed, Option<&'a ColourRange>);

/// A region that is small enough for f32 around its origin. The origin is an f64 in the JSON, so a model that lies far
/// away does not jitter.
pub struct Cell<'a> {
    pub origin: DVec3,
    /// In each group the shape, the colours and the handedness are the same.
    pub instanced: Vec<Vec<&'a Placed>>,
    pub merged: BTreeMap<Style, Vec<Part<'a>>>,
}

impl<'a> Cell<'a> {
    fn around(members: &[&Placed]) -> Cell<'a> {
        let bounds: Bounds = members.iter().map(|placed| placed.centre()).collect();
        Cell { origin: bounds.center().round(), instanced: Vec::new(), merged: BTreeMap::new() }
    }

    fn merge(&mut self, placed: &'a Placed) {
        let (instance, shape) = (&placed.instance, placed.instance.shape());
        for range in shape.buffers().ranges() {
            self.merged.entry(Style::of_triangles(instance, range)).or_default().push((placed, Some(range)));
        }
        if !shape.polyline().is_empty() {
            let mode = if shape.polyline().len() == 1 { Mode::Points } else { Mode::Lines };
            let style = Style { mode, colour: instance.colour(), double_sided: false, has_normals: false };
            self.merged.entry(style).or_default().push((placed, None));
        }
    }

    /// Moves the parts that need no normals to batches of their own, where there are enough of them.
    fn separate_faceted(&mut self) {
        let triangles =
            |parts: &[Part]| parts.iter().flat_map(|part| part.1).map(|it| it.indices.len() / 3).sum::<usize>();
        let mut separate = Vec::new();
        for (style, parts) in self.merged.iter_mut().filter(|(_, parts)| triangles(parts) >= LEAST_FACETED) {
            let (faceted, smooth): (Vec<Part>, Vec<Part>) = parts.par_iter().partition(|part| is_faceted(part));
            if triangles(&faceted) >= LEAST_FACETED {
                *parts = smooth;
                separate.push((Style { has_normals: false, ..*style }, faceted));
            }
        }
        self.merged.extend(separate);
        self.merged.retain(|_, parts| !parts.is_empty());
    }
}

fn is_faceted(&(placed, range): &Part) -> bool {
    let buffers = placed.instance.shape().buffers();
    let is_flat = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| Vec3::from(buffers.positions()[vertex as usize]));
        let Some(own) = (b - a).cross(c - a).try_normalize() else { return true };
        triangle.iter().all(|&vertex| own.dot(buffers.normals()[vertex as usize].into()) >= FLAT_COSINE)
    };
    range.is_some_and(|range| triangles_of(buffers, range).iter().all(is_flat))
}

pub fn triangles_of<'a>(buffers: &'a Buffers, range: &ColourRange) -> &'a [[u32; 3]] {
    buffers.indices()[range.indices.start as usize..range.indices.end as usize].as_chunks().0
}

pub fn cells(all: &[Placed], grid: Grid) -> Vec<Cell<'_>> {
    let regions = regions(all, grid);
    let mut cells: Vec<Cell> = regions.iter().map(|members| Cell::around(members)).collect();
    let mut groups = Vec::new();
    for (cell, members) in regions.iter().enumerate() {
        groups.extend(alike(members).into_iter().map(|group| (cell, group)));
    }
    // The sort is stable, so the many shapes that spare nothing keep the order of their elements.
    groups.sort_by_key(|(_, group)| Reverse(spared_per_call(group)));
    let mut calls = 0;
    for (cell, group) in groups {
        let (spared, more) = (spared_per_call(&group), group[0].instance.shape().buffers().ranges().len());
        if spared >= ALWAYS_SPARED || (spared >= LEAST_SPARED && calls + more <= INSTANCED_CALLS) {
            calls += more;
            cells[cell].instanced.push(group);
        } else {
            group.into_iter().for_each(|placed| cells[cell].merge(placed));
        }
    }
    cells.iter_mut().for_each(Cell::separate_faceted);
    cells
}

/// Sorts instances into cubes by their centres. A cube's side is half of what the grid spans, which leaves room for the
/// shapes that reach out of it.
fn regions(all: &[Placed], grid: Grid) -> Vec<Vec<&Placed>> {
    let side = (grid.step() * f64::from(MOST_STEPS)).max(SMALLEST_CELL);
    let corner = all.iter().map(Placed::centre).collect::<Bounds>().min();
    let mut regions: BTreeMap<[i64; 3], Vec<&Placed>> = BTreeMap::new();
    for placed in all {
        regions.entry(((placed.centre() - corner) / side).as_i64vec3().to_array()).or_default().push(placed);
    }
    regions.into_values().collect()
}

/// Groups the instances that one mesh can draw. Mirrored ones need their own, since a draw call has one winding.
fn alike<'a>(members: &[&'a Placed]) -> Vec<Vec<&'a Placed>> {
    let (mut groups, mut indices) = (Vec::<Vec<&Placed>>::new(), FxHashMap::default());
    for &placed in members {
        let (instance, shape) = (&placed.instance, placed.instance.shape());
        let colour = shape.buffers().ranges().iter().any(|range| range.colour.is_none()).then(|| instance.colour());
        let kind = [instance.is_mirrored(), shape.is_closed(), shape.polyline().is_empty()];
        let index = *indices.entry((shape.buffers().fingerprint(), colour, kind)).or_insert(groups.len());
        match groups.get_mut(index) {
            Some(group) => group.push(placed),
            None => groups.push(vec![placed]),
        }
    }
    groups
}

/// The vertices that instancing a group spares, for each draw call. Lines spare none: three.js does not instance them.
fn spared_per_call(group: &[&Placed]) -> usize {
    let shape = group[0].instance.shape();
    let spared = if shape.polyline().is_empty() { (group.len() - 1) * shape.buffers().positions().len() } else { 0 };
    spared / shape.buffers().ranges().len().max(1)
}
