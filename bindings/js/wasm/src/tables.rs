//! Instances and shapes as a few flat tables, which `src/geometry.ts` reads.
//!
//! | Table | Has for each | These numbers |
//! |---|---|---|
//! | `ends` | element | where its instances end |
//! | `instances` | instance | its shape's row, its colour, flags |
//! | `transforms` | instance | a 4 by 4 matrix, column by column |
//! | `shapes` | shape | its id, whether it is closed, where its ranges end, and five pairs of address and length |
//! | `ranges` | colour of a shape | its first index, its count of indices, its colour or 0 |
//!
//! The pairs are the positions, normals, indices, polyline and outline. The host copies those straight from where they
//! lie, so that no mesh is copied twice.

use std::collections::HashMap;

use ifcmesh::glam::DMat4;
use ifcmesh::{Colour, Element, End, Instance, Shape};
use serde_json::{Map, Value};

use crate::host;

const MIRRORED: u32 = 1;
const RELATING: u32 = 2;
const RELATED: u32 = 4;

#[derive(Default)]
struct Tables {
    instances: Vec<[u32; 3]>,
    transforms: Vec<[f64; 16]>,
    shapes: Vec<[u32; 13]>,
    ranges: Vec<[u32; 3]>,
    /// By shape id.
    rows: HashMap<usize, u32>,
    /// The tags of grid axes, by shape id.
    tags: Map<String, Value>,
    /// Kept here until the host has copied them.
    outlines: Vec<Vec<[f32; 3]>>,
}

pub fn deliver<'a>(elements: impl Iterator<Item = &'a Element>, outlines: bool) {
    let (mut tables, mut ends) = (Tables::default(), Vec::new());
    for element in elements {
        element.instances().iter().for_each(|instance| tables.add_instance(instance, outlines));
        ends.push(tables.instances.len() as u32);
    }
    host::tables(
        &ends,
        tables.instances.as_flattened(),
        tables.transforms.as_flattened(),
        tables.shapes.as_flattened(),
        tables.ranges.as_flattened(),
        &Value::Object(tables.tags).to_string(),
    );
}

fn packed(colour: Colour) -> u32 {
    u32::from_be_bytes(colour.bytes())
}

/// The address, and the length in bytes.
fn place<T>(values: &[T]) -> [u32; 2] {
    [values.as_ptr().expose_provenance() as u32, size_of_val(values) as u32]
}

/// Both ends of each edge.
fn outline(shape: &Shape) -> Vec<[f32; 3]> {
    let points = shape.mesh().positions();
    shape.feature_edges().as_flattened().iter().map(|&point| points[point as usize].as_vec3().into()).collect()
}

impl Tables {
    fn add_instance(&mut self, instance: &Instance, outlines: bool) {
        let (shape, next) = (instance.shape(), self.shapes.len() as u32);
        let row = *self.rows.entry(shape.id()).or_insert(next);
        if row == next {
            self.add_shape(shape, if outlines { outline(shape) } else { Vec::new() });
        }
        let end = match instance.end() {
            Some(End::Relating) => RELATING,
            Some(End::Related) => RELATED,
            _ => 0,
        };
        let flags = end | if instance.is_mirrored() { MIRRORED } else { 0 };
        self.instances.push([row, packed(instance.colour()), flags]);
        self.transforms.push(DMat4::from(instance.transform()).to_cols_array());
    }

    fn add_shape(&mut self, shape: &Shape, outline: Vec<[f32; 3]>) {
        let buffers = shape.buffers();
        for range in buffers.ranges() {
            self.ranges.push([range.indices.start, range.indices.len() as u32, range.colour.map_or(0, packed)]);
        }
        let arrays = [
            place(buffers.positions()),
            place(buffers.normals()),
            place(buffers.indices()),
            place(shape.polyline()),
            place(&outline),
        ];
        let mut row = [0; 13];
        row[..3].copy_from_slice(&[shape.id() as u32, shape.is_closed().into(), self.ranges.len() as u32]);
        row[3..].copy_from_slice(arrays.as_flattened());
        self.shapes.push(row);
        self.tags.extend(shape.tag().map(|tag| (shape.id().to_string(), tag.into())));
        self.outlines.push(outline);
    }
}
