//! The objects of glTF 2.0 that we write, under the specification's names. A `u32` that names another object is its
//! index in its array.

use std::ops::Range;

use ifcmesh_ifc::Identity;

use super::transform::Transform;
use crate::Frame;
use crate::export::json::{Json, write_object};
use crate::export::settings::{Settings, matrix};

/// The parts of a document that are short, and known only at the end.
pub struct Head<'a> {
    pub asset: Asset,
    /// The root node of the one scene.
    pub root: u32,
    pub buffer: Option<Buffer>,
    pub buffer_views: &'a [BufferView],
}

impl Json for Head<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "asset": self.asset,
            "scene": 0_u32,
            "scenes": [Scene { root: self.root }],
            "buffers": self.buffer.as_ref().map(|buffer| [buffer]),
            "bufferViews": (!self.buffer_views.is_empty()).then_some(self.buffer_views),
        });
    }
}

pub struct Asset {
    pub extras: AssetExtras,
}

impl Asset {
    pub fn of(settings: &Settings) -> Asset {
        let extras = AssetExtras {
            shift: settings.shift.to_array(),
            scale: settings.scale,
            frame: settings.frame,
            crs: settings.crs.clone(),
            transform: settings.from_project.map(matrix),
        };
        Asset { extras }
    }
}

impl Json for Asset {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"version": "2.0", "generator": "ifcmesh", "extras": self.extras});
    }
}

pub struct AssetExtras {
    /// How far the model was moved, in metres.
    pub shift: [f64; 3],
    pub scale: f64,
    pub frame: Frame,
    pub crs: Option<String>,
    /// From the project's coordinates to the frame's.
    pub transform: Option<[f64; 16]>,
}

impl Json for AssetExtras {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "shift": self.shift,
            "scale": (self.scale != 1.0).then_some(self.scale),
            "frame": (self.frame != Frame::Project).then(|| self.frame.name()),
            "crs": self.crs,
            "transform": self.transform,
        });
    }
}

pub struct Scene {
    pub root: u32,
}

impl Json for Scene {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"nodes": [self.root]});
    }
}

#[derive(Default)]
pub struct Node<'a> {
    pub name: Option<&'a str>,
    pub extras: Option<NodeExtras<'a>>,
    pub mesh: Option<u32>,
    pub transform: Transform,
    pub children: Option<Children<'a>>,
}

impl Json for Node<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "name": self.name,
            "extras": self.extras,
            "mesh": self.mesh,
            "matrix": self.transform.matrix,
            "translation": self.transform.translation,
            "rotation": self.transform.rotation,
            "scale": self.transform.scale,
            "children": self.children,
        });
    }
}

/// What a node stands for.
pub enum NodeExtras<'a> {
    Product(&'a Identity),
    /// One of several models, by its name.
    File(&'a str),
    /// A grid axis, by its tag.
    Axis(&'a str),
}

impl Json for NodeExtras<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            NodeExtras::Product(Identity { id, class, guid, name, .. }) => {
                write_object!(out, {"id": id, "class": &**class, "guid": guid.as_deref(), "name": name.as_deref()});
            }
            NodeExtras::File(name) => write_object!(out, {"file": name}),
            NodeExtras::Axis(tag) => write_object!(out, {"tag": tag}),
        }
    }
}

pub enum Children<'a> {
    Listed(&'a [u32]),
    Consecutive(Range<u32>),
}

impl Json for Children<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Children::Listed(nodes) => nodes.write(out),
            Children::Consecutive(nodes) => nodes.write(out),
        }
    }
}

pub struct Mesh<'a> {
    pub primitives: &'a [Primitive],
}

impl Json for Mesh<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"primitives": self.primitives});
    }
}

pub struct Primitive {
    pub attributes: Attributes,
    pub indices: Option<u32>,
    pub mode: Mode,
    pub material: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Points = 0,
    Lines = 1,
    LineStrip = 3,
    /// The default.
    Triangles = 4,
}

impl Json for Primitive {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "attributes": self.attributes,
            "indices": self.indices,
            "mode": (self.mode != Mode::Triangles).then_some(self.mode as u32),
            "material": self.material,
        });
    }
}

/// Accessors.
#[derive(Clone, Copy)]
pub struct Attributes {
    pub position: u32,
    pub normal: Option<u32>,
}

impl Json for Attributes {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"POSITION": self.position, "NORMAL": self.normal});
    }
}

pub struct Material {
    pub pbr: MetallicRoughness,
    pub blend: bool,
    pub double_sided: bool,
}

impl Json for Material {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "pbrMetallicRoughness": self.pbr,
            "alphaMode": self.blend.then_some("BLEND"),
            "doubleSided": self.double_sided.then_some(true),
        });
    }
}

pub struct MetallicRoughness {
    /// Linear, with the opacity last.
    pub base_colour: [f32; 4],
    pub metallic: f32,
    pub roughness: f32,
}

impl Json for MetallicRoughness {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "baseColorFactor": self.base_colour,
            "metallicFactor": self.metallic,
            "roughnessFactor": self.roughness,
        });
    }
}

pub struct Accessor {
    pub buffer_view: u32,
    pub byte_offset: u64,
    pub component_type: ComponentType,
    pub element_type: ElementType,
    pub count: usize,
    /// The least and the greatest value along each axis, which positions must state.
    pub bounds: Option<[[f32; 3]; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ComponentType {
    Byte = 5120,
    UnsignedShort = 5123,
    UnsignedInt = 5125,
    Float = 5126,
}

impl ComponentType {
    pub fn bytes(self) -> u64 {
        match self {
            ComponentType::Byte => 1,
            ComponentType::UnsignedShort => 2,
            ComponentType::UnsignedInt | ComponentType::Float => 4,
        }
    }
}

#[derive(Clone, Copy)]
pub enum ElementType {
    Scalar,
    Vec3,
    Vec4,
}

impl Json for ElementType {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(match self {
            ElementType::Scalar => b"\"SCALAR\"",
            ElementType::Vec3 => b"\"VEC3\"",
            ElementType::Vec4 => b"\"VEC4\"",
        });
    }
}

impl Json for Accessor {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "bufferView": self.buffer_view,
            "byteOffset": self.byte_offset,
            "componentType": self.component_type as u32,
            // Only normals are written as bytes.
            "normalized": (self.component_type == ComponentType::Byte).then_some(true),
            "type": self.element_type,
            "count": self.count,
            "min": self.bounds.map(|[min, _]| min),
            "max": self.bounds.map(|[_, max]| max),
        });
    }
}

/// The binary chunk.
pub struct Buffer {
    pub byte_length: u64,
}

impl Json for Buffer {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"byteLength": self.byte_length});
    }
}

/// A part of the one [`Buffer`].
pub struct BufferView {
    pub byte_stride: Option<u64>,
    pub target: Target,
    pub bytes: Range<u64>,
}

#[derive(Clone, Copy)]
pub enum Target {
    ArrayBuffer = 34962,
    ElementArrayBuffer = 34963,
}

impl Json for BufferView {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "buffer": 0_u32,
            "byteStride": self.byte_stride,
            "target": self.target as u32,
            "byteOffset": (self.bytes.start > 0).then_some(self.bytes.start),
            "byteLength": self.bytes.end - self.bytes.start,
        });
    }
}
