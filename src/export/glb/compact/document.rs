//! The nodes, meshes and accessors of a compact GLB.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::{Geometry, Instances};
use super::grid::{Grid, Rounded};
use super::plan::{Cell, Placed, Style};
use super::schema::{Features, Head, Instancing, MeshNode, Primitive, Vertices, object};
use super::streams::{Content, Streams};
use super::table::{Metadata, Table};
use crate::Instance;
use crate::export::glb::materials::Materials;
use crate::export::glb::schema::{Accessor, Asset, Children, ComponentType, Mode, Node, NodeExtras};
use crate::export::glb::transform::Transform;
use crate::export::json::{EncodedArray, write_object};
use crate::export::options::Up;
use crate::export::settings::Settings;

/// A shape as it is stored for instancing: the accessors for each of its colours, and how far rounding moved it.
type Stored = (Vec<Vertices>, f64);

#[derive(Default)]
pub struct Document {
    nodes: EncodedArray,
    meshes: EncodedArray,
    materials: Materials,
    accessors: EncodedArray,
    views: EncodedArray,
    streams: Streams,
    /// By fingerprint, handedness and grid. Groups of other colours or in other cells share them.
    stored: FxHashMap<([u64; 2], bool, Grid), Stored>,
    has_normals: bool,
    has_merged: bool,
    /// The furthest that rounding has moved a point, in metres.
    pub rounding: f64,
}

impl Document {
    pub fn add_cell(&mut self, cell: &Cell, grid: Grid) {
        cell.instanced.iter().for_each(|group| self.add_instanced(group, cell.origin, grid));
        let mut primitives = Vec::new();
        for (&style, parts) in &cell.merged {
            let geometry = Geometry::merged(parts, cell.origin, grid, style.has_normals);
            self.rounding = self.rounding.max(geometry.rounding);
            let vertices = self.add_vertices(&geometry, style.mode);
            primitives.push(self.primitive(vertices, style));
        }
        if !primitives.is_empty() {
            self.has_merged = true;
            self.add_node(&primitives, cell.origin, None);
        }
    }

    /// A merged line has no node of its own to carry its tag, so an empty one marks where that belongs.
    pub fn add_tag(&mut self, tag: &str, place: DVec3) {
        let (extras, transform) = (Some(NodeExtras::Axis(tag)), Transform::moving(place));
        self.nodes.push(&Node { name: Some(tag), extras, transform, ..Node::default() });
    }

    fn add_instanced(&mut self, group: &[&Placed], origin: DVec3, grid: Grid) {
        let (first, instances) = (&group[0].instance, Instances::of(group, origin, grid));
        // A scale of 1 is 1 again once it is rounded to f32, and so does not halve the step.
        let own_grid = Grid::at_most(grid.step() / f64::from(instances.largest_scale as f32));
        let (vertices, rounding) = self.store(first, instances.to_stored, own_grid);
        self.rounding = self.rounding.max(rounding * instances.largest_scale + instances.rounding);
        let styles = first.shape().buffers().ranges().iter().map(|range| Style::of_triangles(first, range));
        let primitives = Vec::from_iter(styles.zip(vertices).map(|(style, vertices)| self.primitive(vertices, style)));
        let features: Vec<u32> = group.iter().map(|placed| placed.feature).collect();
        let instancing = Instancing {
            translation: self.add_rounded(Content::Translations, instances.translations.as_flattened()),
            rotation: self.add_rounded(Content::Rotations, instances.rotations.as_flattened()),
            scale: instances.is_scaled().then(|| self.add_rounded(Content::Scales, instances.scales.as_flattened())),
            features: self.add_features(Content::InstanceFeatures, &features),
        };
        self.add_node(&primitives, origin, Some(instancing));
    }

    fn store(&mut self, instance: &Instance, to_stored: DAffine3, grid: Grid) -> Stored {
        let shape = instance.shape();
        let key = (shape.buffers().fingerprint(), instance.is_mirrored(), grid);
        if !self.stored.contains_key(&key) {
            let ranges = shape.buffers().ranges().par_iter();
            let parts: Vec<_> =
                ranges.map(|range| Geometry::of_triangles(shape, range, to_stored, grid, true)).collect();
            let vertices = parts.iter().map(|part| self.add_vertices(part, Mode::Triangles)).collect();
            self.stored.insert(key, (vertices, parts.iter().map(|part| part.rounding).fold(0.0, f64::max)));
        }
        self.stored[&key].clone()
    }

    fn primitive(&mut self, vertices: Vertices, style: Style) -> Primitive {
        Primitive { vertices, mode: style.mode, material: self.materials.index(style.colour, style.double_sided) }
    }

    fn add_node(&mut self, primitives: &[Primitive], origin: DVec3, instancing: Option<Instancing>) {
        let mesh = self.meshes.push(&object!({"primitives": primitives}));
        self.nodes.push(&MeshNode { mesh, transform: Transform::moving(origin), instancing });
    }

    fn add_vertices(&mut self, geometry: &Geometry, mode: Mode) -> Vertices {
        let Geometry { positions, normals, features, indices, .. } = geometry;
        let bounds = geometry.bounds();
        let bounds = Some([bounds.min(), bounds.max()].map(|corner| corner.as_vec3().to_array()));
        let position = self.streams.append(Content::Positions, positions.as_flattened().iter().map(|it| it.bytes()));
        // The largest 16-bit value is not allowed as an index, as it restarts a strip.
        let is_small = positions.len() < usize::from(u16::MAX);
        let index = if is_small { ComponentType::UnsignedShort } else { ComponentType::UnsignedInt };
        let content = if mode == Mode::Triangles { Content::Triangles(index) } else { Content::Sequence(index) };
        self.has_normals |= !normals.is_empty();
        let normal_words = normals.iter().map(|normal| normal.map(i8::cast_unsigned));
        Vertices {
            position: self.accessors.push(&Accessor { bounds, ..position }),
            normal: (!normals.is_empty()).then(|| self.add_accessor(Content::Normals, normal_words)),
            features: (!features.is_empty()).then(|| self.add_features(Content::VertexFeatures, features)),
            indices: self.add_accessor(content, indices.iter().map(|index| index.to_le_bytes())),
        }
    }

    /// glTF has no 32-bit integer attributes, so feature ids are floats.
    fn add_features(&mut self, content: Content, rows: &[u32]) -> Features {
        let words = rows.iter().map(|&row| Grid::INTEGERS.round(row.into()).bytes());
        let different: FxHashSet<u32> = rows.chunk_by(|a, b| a == b).map(|run| run[0]).collect();
        Features { accessor: self.add_accessor(content, words), count: different.len() }
    }

    fn add_rounded(&mut self, content: Content, numbers: &[Rounded]) -> u32 {
        self.add_accessor(content, numbers.iter().map(|number| number.bytes()))
    }

    fn add_accessor(&mut self, content: Content, words: impl Iterator<Item = [u8; 4]>) -> u32 {
        self.accessors.push(&self.streams.append(content, words))
    }

    /// Adds the root and the table, and compresses. Returns the head of the JSON, and the binary chunk.
    pub fn complete<'a>(&mut self, table: &'a Table, settings: &Settings) -> (Head<Metadata<'a>>, Vec<u8>) {
        let drawn = 0..self.nodes.next_index();
        let children = (!drawn.is_empty()).then_some(Children::Consecutive(drawn));
        let transform = Transform::root(settings.axes(Up::Y));
        let root = self.nodes.push(&Node { name: Some("model"), transform, children, ..Node::default() });
        let metadata = table.store(&mut self.streams);
        let encoded = self.streams.encode();
        self.views = encoded.views;
        let (has_data, has_instances) = (metadata.is_some(), !self.stored.is_empty());
        let used = |all: [(&'static str, bool); 3]| all.into_iter().filter(|it| it.1).map(|it| it.0).collect();
        let head = Head {
            asset: Asset::of(settings),
            root,
            required: used([
                ("EXT_meshopt_compression", has_data),
                ("KHR_mesh_quantization", self.has_normals),
                ("EXT_mesh_gpu_instancing", has_instances),
            ]),
            optional: used([
                ("EXT_structural_metadata", has_data),
                ("EXT_mesh_features", self.has_merged),
                ("EXT_instance_features", has_instances),
            ]),
            stored_bytes: encoded.data.len(),
            decoded_bytes: encoded.decoded_bytes,
            metadata,
        };
        (head, encoded.data)
    }

    pub fn arrays(&self) -> [(&'static str, &EncodedArray); 5] {
        [
            ("nodes", &self.nodes),
            ("meshes", &self.meshes),
            ("materials", &self.materials.list),
            ("accessors", &self.accessors),
            ("bufferViews", &self.views),
        ]
    }
}
