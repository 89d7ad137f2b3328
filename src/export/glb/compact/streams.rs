//! The binary data: one stream for each sort of value, which becomes one compressed buffer view.

use optimesh::{indexcodec, vertexcodec};
use rayon::prelude::*;

use super::schema::{BufferView, Codec, Compression, Filter};
use crate::export::glb::schema::{Accessor, ComponentType, ElementType, Target};
use crate::export::json::EncodedArray;

/// `EXT_meshopt_compression` knows only the first version of the vertex codec, which has no levels.
const VERTEX_CODEC_VERSION: i32 = 0;
const VERTEX_CODEC_LEVEL: i32 = 0;
/// Each view starts at a multiple of this, as the 64-bit ids of the table need.
const ALIGNMENT: usize = 8;
/// The bytes of a `u32`, as which indices wait for their codec.
const WORD: usize = 4;

/// What a stream holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Positions,
    Normals,
    VertexFeatures,
    /// The indices of triangles, or of lines and points, and the type that a reader gets them as.
    Triangles(ComponentType),
    Sequence(ComponentType),
    Translations,
    Rotations,
    Scales,
    InstanceFeatures,
    /// Numbers of the table, of so many bytes each.
    Numbers(usize),
    /// Text of the table, which the codecs would not make smaller.
    Text,
}

impl Content {
    fn types(self) -> (ComponentType, ElementType) {
        match self {
            Content::Normals => (ComponentType::Byte, ElementType::Vec3),
            Content::Triangles(index) | Content::Sequence(index) => (index, ElementType::Scalar),
            Content::Positions | Content::Translations | Content::Scales => (ComponentType::Float, ElementType::Vec3),
            Content::Rotations => (ComponentType::Float, ElementType::Vec4),
            _ => (ComponentType::Float, ElementType::Scalar),
        }
    }

    /// The bytes of one value once it is decoded.
    fn stride(self) -> usize {
        match self {
            Content::Positions | Content::Translations | Content::Scales => 12,
            Content::Rotations => 16,
            Content::Normals | Content::VertexFeatures | Content::InstanceFeatures => 4,
            Content::Triangles(index) | Content::Sequence(index) => index.bytes() as usize,
            Content::Numbers(bytes) => bytes,
            Content::Text => 1,
        }
    }

    fn target(self) -> Option<Target> {
        match self {
            Content::Positions | Content::Normals | Content::VertexFeatures => Some(Target::ArrayBuffer),
            Content::Triangles(_) | Content::Sequence(_) => Some(Target::ElementArrayBuffer),
            _ => None,
        }
    }

    fn codec(self) -> Option<(Codec, Option<Filter>)> {
        match self {
            Content::Text => None,
            Content::Triangles(_) => Some((Codec::Triangles, None)),
            Content::Sequence(_) => Some((Codec::Indices, None)),
            Content::Numbers(_) => Some((Codec::Attributes, None)),
            Content::Normals => Some((Codec::Attributes, Some(Filter::Octahedral))),
            _ => Some((Codec::Attributes, Some(Filter::Exponential))),
        }
    }
}

struct Stream {
    content: Content,
    bytes: Vec<u8>,
}

impl Stream {
    fn count(&self) -> usize {
        let is_indices = matches!(self.content, Content::Triangles(_) | Content::Sequence(_));
        self.bytes.len() / if is_indices { WORD } else { self.content.stride() }
    }

    fn encoded(&self) -> Vec<u8> {
        let (count, stride) = (self.count(), self.content.stride());
        let indices = || Vec::from_iter(self.bytes.as_chunks::<WORD>().0.iter().map(|&word| u32::from_le_bytes(word)));
        // The bound for any number of vertices spares finding the largest index.
        let vertices = u32::MAX as usize;
        match self.content.codec() {
            None => self.bytes.clone(),
            Some((Codec::Triangles, _)) => filled(indexcodec::encode_index_buffer_bound(count, vertices), |out| {
                indexcodec::encode_index_buffer(out, &indices())
            }),
            Some((Codec::Indices, _)) => filled(indexcodec::encode_index_sequence_bound(count, vertices), |out| {
                indexcodec::encode_index_sequence(out, &indices())
            }),
            Some((Codec::Attributes, _)) => filled(vertexcodec::encode_vertex_buffer_bound(count, stride), |out| {
                let (level, version) = (VERTEX_CODEC_LEVEL, VERTEX_CODEC_VERSION);
                vertexcodec::encode_vertex_buffer_level(out, &self.bytes, count, stride, level, version)
            }),
        }
    }
}

/// `encode` fills a buffer of `bound` bytes, and returns how many it used.
fn filled(bound: usize, encode: impl FnOnce(&mut [u8]) -> usize) -> Vec<u8> {
    let mut out = vec![0; bound];
    let used = encode(&mut out);
    out.truncate(used);
    out
}

#[derive(Default)]
pub struct Streams(Vec<Stream>);

/// The views, the binary chunk, and the length of the buffer that a reader decodes the views into.
pub struct Encoded {
    pub views: EncodedArray,
    pub data: Vec<u8>,
    pub decoded_bytes: usize,
}

impl Streams {
    /// Adds values to the stream that holds their sort, and returns an accessor for them. Indices come as `u32`.
    pub fn append(&mut self, content: Content, words: impl Iterator<Item = [u8; WORD]>) -> Accessor {
        let known = self.0.iter().position(|stream| stream.content == content);
        let buffer_view = known.map_or_else(|| self.add_view(content, Vec::new()), |index| index as u32);
        let stream = &mut self.0[buffer_view as usize];
        let first = stream.count();
        words.for_each(|word| stream.bytes.extend_from_slice(&word));
        let (component_type, element_type) = content.types();
        let (byte_offset, count) = ((first * content.stride()) as u64, stream.count() - first);
        Accessor { buffer_view, byte_offset, component_type, element_type, count, bounds: None }
    }

    /// Adds a view of its own, and returns its index.
    pub fn add_view(&mut self, content: Content, bytes: Vec<u8>) -> u32 {
        self.0.push(Stream { content, bytes });
        self.0.len() as u32 - 1
    }

    pub fn encode(&self) -> Encoded {
        let (mut views, mut data, mut decoded_bytes) = (EncodedArray::default(), Vec::new(), 0_usize);
        for (stream, bytes) in self.0.iter().zip(self.0.par_iter().map(Stream::encoded).collect::<Vec<_>>()) {
            let (content, count, stored) = (stream.content, stream.count(), data.len()..data.len() + bytes.len());
            data.extend(bytes);
            data.resize(data.len().next_multiple_of(ALIGNMENT), 0);
            let Some((codec, filter)) = content.codec() else {
                views.push(&BufferView { bytes: stored, stride: None, target: None, compression: None });
                continue;
            };
            let (stride, target) = (content.stride(), content.target());
            let decoded = decoded_bytes..decoded_bytes + count * stride;
            decoded_bytes = decoded.end.next_multiple_of(ALIGNMENT);
            views.push(&BufferView {
                bytes: decoded,
                stride: matches!(target, Some(Target::ArrayBuffer)).then_some(stride),
                target,
                compression: Some(Compression { bytes: stored, stride, count, codec, filter }),
            });
        }
        Encoded { views, data, decoded_bytes }
    }
}
