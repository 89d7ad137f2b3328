//! From a scene to draw calls: one for each colour range of each distinct shape, however often it is used.

use std::collections::BTreeMap;
use std::ops::Range;

use ifcmesh::glam::DVec3;
use ifcmesh::{Instance, Scene};

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Placed {
    columns: [f32; 12],
    colour: [f32; 4],
}

pub struct Draw {
    pub indices: Range<u32>,
    pub first_vertex: i32,
    pub instances: Range<u32>,
    pub opaque: bool,
}

#[derive(Default)]
pub struct Batches {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub indices: Vec<u32>,
    pub instances: Vec<Placed>,
    /// Opaque ones first.
    pub draws: Vec<Draw>,
}

impl Batches {
    /// `origin` is taken off in f64, so that a far-away model does not shake in f32.
    pub fn new(scene: &Scene, origin: DVec3) -> Batches {
        let mut by_shape: BTreeMap<usize, Vec<&Instance>> = BTreeMap::new();
        scene.instances().for_each(|(_, instance)| by_shape.entry(instance.shape().id()).or_default().push(instance));
        let mut batches = Batches::default();
        for instances in by_shape.into_values() {
            let buffers = instances[0].shape().buffers();
            let (first_vertex, first_index) = (batches.positions.len() as i32, batches.indices.len() as u32);
            batches.positions.extend(buffers.positions());
            batches.normals.extend(buffers.normals());
            batches.indices.extend(buffers.indices());
            for range in buffers.ranges() {
                let (first, mut opaque) = (batches.instances.len() as u32, true);
                for instance in &instances {
                    let (mut transform, colour) = (instance.transform(), range.colour.unwrap_or(instance.colour()));
                    transform.translation -= origin;
                    opaque &= colour.is_opaque();
                    batches.instances.push(Placed {
                        columns: transform.to_cols_array().map(|value| value as f32),
                        colour: colour.linear(),
                    });
                }
                let indices = first_index + range.indices.start..first_index + range.indices.end;
                batches.draws.push(Draw {
                    indices,
                    first_vertex,
                    instances: first..batches.instances.len() as u32,
                    opaque,
                });
            }
        }
        batches.draws.sort_by_key(|draw| !draw.opaque);
        batches
    }
}
