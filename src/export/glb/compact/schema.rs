//! The objects of glTF that only the compact GLB has, or that it extends.

use std::ops::Range;

use crate::export::glb::schema::{Asset, Mode, Scene, Target};
use crate::export::glb::transform::Transform;
use crate::export::json::{Json, write_object};

/// A value that a closure writes.
pub struct Written<F>(pub F);

impl<F: Fn(&mut Vec<u8>)> Json for Written<F> {
    fn write(&self, out: &mut Vec<u8>) {
        self.0(out);
    }
}

/// An object as a value, for the many levels of an extension that need no type of their own.
macro_rules! object {
    ($members:tt) => {
        $crate::export::glb::compact::schema::Written(move |out: &mut Vec<u8>| write_object!(out, $members))
    };
}
pub(super) use object;

/// The binary chunk, and the buffer that has no data until the reader decodes into it.
const STORED_BUFFER: u32 = 0;
const DECODED_BUFFER: u32 = 1;

/// The parts of a document that are short, and known only at the end.
pub struct Head<M> {
    pub asset: Asset,
    pub root: u32,
    pub required: Vec<&'static str>,
    /// The extensions that a reader can do without.
    pub optional: Vec<&'static str>,
    pub stored_bytes: usize,
    pub decoded_bytes: usize,
    pub metadata: Option<M>,
}

impl<M: Json> Json for Head<M> {
    fn write(&self, out: &mut Vec<u8>) {
        let used = [self.required.as_slice(), &self.optional].concat();
        let buffers = [Buffer::Stored(self.stored_bytes), Buffer::Decoded(self.decoded_bytes)];
        write_object!(out, {
            "asset": self.asset,
            "extensionsUsed": (!used.is_empty()).then_some(used.as_slice()),
            "extensionsRequired": (!self.required.is_empty()).then_some(self.required.as_slice()),
            "extensions": self.metadata.as_ref().map(|metadata| object!({"EXT_structural_metadata": metadata})),
            "scene": 0_u32,
            "scenes": [Scene { root: self.root }],
            "buffers": (self.stored_bytes > 0).then_some(buffers),
        });
    }
}

enum Buffer {
    Stored(usize),
    Decoded(usize),
}

impl Json for Buffer {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Buffer::Stored(bytes) => write_object!(out, {"byteLength": bytes}),
            Buffer::Decoded(bytes) => write_object!(out, {
                "byteLength": bytes,
                "extensions": object!({"EXT_meshopt_compression": object!({"fallback": true})}),
            }),
        }
    }
}

pub struct BufferView {
    /// In the decoded buffer if it is compressed, and else in the stored one.
    pub bytes: Range<usize>,
    pub stride: Option<usize>,
    pub target: Option<Target>,
    pub compression: Option<Compression>,
}

impl Json for BufferView {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "buffer": if self.compression.is_some() { DECODED_BUFFER } else { STORED_BUFFER },
            "byteOffset": self.bytes.start,
            "byteLength": self.bytes.len(),
            "byteStride": self.stride,
            "target": self.target.map(|target| target as u32),
            "extensions": self.compression.as_ref().map(|it| object!({"EXT_meshopt_compression": it})),
        });
    }
}

pub struct Compression {
    pub bytes: Range<usize>,
    pub stride: usize,
    pub count: usize,
    pub codec: Codec,
    pub filter: Option<Filter>,
}

#[derive(Clone, Copy)]
pub enum Codec {
    Attributes,
    Triangles,
    Indices,
}

#[derive(Clone, Copy)]
pub enum Filter {
    Octahedral,
    Exponential,
}

impl Json for Compression {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "buffer": STORED_BUFFER,
            "byteOffset": self.bytes.start,
            "byteLength": self.bytes.len(),
            "byteStride": self.stride,
            "count": self.count,
            "mode": match self.codec {
                Codec::Attributes => "ATTRIBUTES",
                Codec::Triangles => "TRIANGLES",
                Codec::Indices => "INDICES",
            },
            "filter": self.filter.map(|filter| match filter {
                Filter::Octahedral => "OCTAHEDRAL",
                Filter::Exponential => "EXPONENTIAL",
            }),
        });
    }
}

/// The rows of the table that vertices or instances belong to.
#[derive(Clone, Copy)]
pub struct Features {
    pub accessor: u32,
    /// How many different rows there are.
    pub count: usize,
}

impl Json for Features {
    fn write(&self, out: &mut Vec<u8>) {
        let count = self.count;
        let ids = object!({"featureCount": count, "attribute": 0_u32, "propertyTable": 0_u32, "label": "element"});
        write_object!(out, {"featureIds": [ids]});
    }
}

/// The accessors of a primitive.
#[derive(Clone, Copy)]
pub struct Vertices {
    pub position: u32,
    pub normal: Option<u32>,
    pub features: Option<Features>,
    pub indices: u32,
}

pub struct Primitive {
    pub vertices: Vertices,
    pub mode: Mode,
    pub material: u32,
}

impl Json for Primitive {
    fn write(&self, out: &mut Vec<u8>) {
        let Vertices { position, normal, features, indices } = self.vertices;
        write_object!(out, {
            "attributes": object!({
                "POSITION": position,
                "NORMAL": normal,
                "_FEATURE_ID_0": features.map(|features| features.accessor),
            }),
            "indices": indices,
            "mode": (self.mode != Mode::Triangles).then_some(self.mode as u32),
            "material": self.material,
            "extensions": features.map(|features| object!({"EXT_mesh_features": features})),
        });
    }
}

/// The accessors of a node's instances.
#[derive(Clone, Copy)]
pub struct Instancing {
    pub translation: u32,
    pub rotation: u32,
    pub scale: Option<u32>,
    pub features: Features,
}

impl Json for Instancing {
    fn write(&self, out: &mut Vec<u8>) {
        let Instancing { translation, rotation, scale, features } = *self;
        write_object!(out, {
            "EXT_mesh_gpu_instancing": object!({
                "attributes": object!({
                    "TRANSLATION": translation,
                    "ROTATION": rotation,
                    "SCALE": scale,
                    "_FEATURE_ID_0": features.accessor,
                }),
            }),
            "EXT_instance_features": features,
        });
    }
}

/// A node that draws a mesh at a cell's origin.
pub struct MeshNode {
    pub mesh: u32,
    pub transform: Transform,
    pub instancing: Option<Instancing>,
}

impl Json for MeshNode {
    fn write(&self, out: &mut Vec<u8>) {
        let translation = &self.transform.translation;
        write_object!(out, {"mesh": self.mesh, "translation": translation.as_ref(), "extensions": self.instancing});
    }
}
