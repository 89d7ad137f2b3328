//! The meshes of a GLB, with their accessors and materials. Each is stored once, however often it is used.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::data::{Data, INDEX_VIEW, Layout, VECTOR_BYTES, VERTEX_VIEW};
use super::materials::Materials;
use super::schema::{Accessor, Attributes, ComponentType, ElementType, Mesh, Mode, Primitive};
use crate::export::json::EncodedArray;
use crate::export::spill::Spill;
use crate::{Colour, ColourRange, Instance, Shape};

/// Equal for shapes with equal buffers.
type Fingerprint = [u64; 2];

pub struct Meshes {
    pub data: Data,
    pub accessors: EncodedArray,
    pub meshes: EncodedArray,
    pub materials: Materials,
    first_accessors: FxHashMap<Fingerprint, u32>,
    /// By shape, and by the instance's colour where some part of the shape takes that.
    mesh_indices: FxHashMap<(Fingerprint, Option<Colour>), u32>,
    /// Kept from mesh to mesh, to spare an allocation.
    primitives: Vec<Primitive>,
}

impl Meshes {
    pub fn new(spill: Spill) -> Meshes {
        Meshes {
            data: Data::new(spill),
            accessors: EncodedArray::default(),
            meshes: EncodedArray::default(),
            materials: Materials::default(),
            first_accessors: FxHashMap::default(),
            mesh_indices: FxHashMap::default(),
            primitives: Vec::new(),
        }
    }

    /// The mesh that draws an instance. Instances of one shape share its accessors, and share a mesh where their
    /// colours agree.
    pub fn mesh(&mut self, instance: &Instance) -> u32 {
        let (shape, layout) = (instance.shape(), Layout::of(instance.shape()));
        // Shapes that the file does not share may still be the same.
        let (ranges, fingerprint) = (&layout.ranges, layout.fingerprint);
        let takes_colour = ranges.is_empty() || ranges.iter().any(|range| range.colour.is_none());
        let key = (fingerprint, takes_colour.then(|| instance.colour()));
        if let Some(&known) = self.mesh_indices.get(&key) {
            return known;
        }
        let first =
            self.first_accessors.get(&fingerprint).copied().unwrap_or_else(|| self.add_accessors(shape, &layout));
        self.first_accessors.insert(fingerprint, first);
        let index = self.add_mesh(instance, ranges, first);
        self.mesh_indices.insert(key, index);
        index
    }

    fn add_mesh(&mut self, instance: &Instance, ranges: &[ColourRange], first_accessor: u32) -> u32 {
        let shape = instance.shape();
        let normal = (!ranges.is_empty()).then_some(first_accessor + 1);
        let attributes = Attributes { position: first_accessor, normal };
        self.primitives.clear();
        for (range, indices) in ranges.iter().zip(first_accessor + 2..) {
            let material = self.materials.index(range.colour.unwrap_or(instance.colour()), !shape.is_closed());
            self.primitives.push(Primitive { attributes, indices: Some(indices), mode: Mode::Triangles, material });
        }
        if ranges.is_empty() {
            let mode = if shape.polyline().len() == 1 { Mode::Points } else { Mode::LineStrip };
            let material = self.materials.index(instance.colour(), false);
            self.primitives.push(Primitive { attributes, indices: None, mode, material });
        }
        self.meshes.push(&Mesh { primitives: &self.primitives })
    }

    /// Adds the positions; then, for a shape with triangles, the normals and the indices of each range. Returns the
    /// first of these.
    fn add_accessors(&mut self, shape: &Arc<Shape>, layout: &Layout) -> u32 {
        let [vertex_start, index_start] = self.data.add(shape, layout);
        let count = layout.vertices + shape.polyline().len();
        let vectors = |byte_offset, bounds| Accessor {
            buffer_view: VERTEX_VIEW,
            byte_offset,
            component_type: ComponentType::Float,
            element_type: ElementType::Vec3,
            count,
            bounds,
        };
        let bounds = [shape.bounds().min(), shape.bounds().max()].map(|corner| corner.as_vec3().to_array());
        let first = self.accessors.push(&vectors(vertex_start, Some(bounds)));
        if !layout.ranges.is_empty() {
            self.accessors.push(&vectors(vertex_start + VECTOR_BYTES * count as u64, None));
        }
        let component_type = layout.index_type();
        for range in layout.ranges.iter() {
            self.accessors.push(&Accessor {
                buffer_view: INDEX_VIEW,
                byte_offset: index_start + component_type.bytes() * u64::from(range.indices.start),
                component_type,
                element_type: ElementType::Scalar,
                count: range.indices.len(),
                bounds: None,
            });
        }
        first
    }
}
