//! The binary chunk of a GLB. It follows the JSON, whose length is known last, so it has to wait: in memory
//! while it is small, then in a temporary file.

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::sync::Arc;

use super::schema::{Buffer, BufferView, ComponentType, Target};
use crate::Shape;
use crate::export::spill::Spill;

/// Bytes of shapes that wait in memory.
const HELD_BYTES: u64 = 12 << 20;
/// Three f32.
pub const VECTOR_BYTES: u64 = 12;
/// Indices into [`Data::views`].
pub const VERTEX_VIEW: u32 = 0;
pub const INDEX_VIEW: u32 = 1;

/// All vertices, then all indices.
pub struct Data {
    held: Vec<Arc<Shape>>,
    spill: Spill,
    /// Where in the spill the earlier shapes lie.
    spilled_vertices: Vec<Range<u64>>,
    spilled_indices: Vec<Range<u64>>,
    spilled_bytes: u64,
    vertex_bytes: u64,
    index_bytes: u64,
}

/// The largest 16-bit value is not allowed as an index, as it restarts a strip.
pub fn index_type(shape: &Shape) -> ComponentType {
    let is_small = shape.buffers().positions().len() < usize::from(u16::MAX);
    if is_small { ComponentType::UnsignedShort } else { ComponentType::UnsignedInt }
}

fn write_words<T: bytemuck::Pod>(out: &mut impl Write, words: &[T]) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        return out.write_all(bytemuck::cast_slice(words));
    }
    words
        .iter()
        .try_for_each(|word| out.write_all(&bytemuck::bytes_of(word).iter().rev().copied().collect::<Vec<u8>>()))
}

fn write_vertices(out: &mut impl Write, shapes: &[Arc<Shape>]) -> io::Result<()> {
    for shape in shapes {
        write_words(out, shape.buffers().positions().as_flattened())?;
        write_words(out, shape.buffers().normals().as_flattened())?;
        shape.polyline().iter().try_for_each(|point| write_words(out, &point.as_vec3().to_array()))?;
    }
    Ok(())
}

/// Each shape's indices are padded to four bytes.
fn write_indices(out: &mut impl Write, shapes: &[Arc<Shape>]) -> io::Result<()> {
    let mut short: Vec<u16> = Vec::new();
    shapes.iter().try_for_each(|shape| {
        if index_type(shape) == ComponentType::UnsignedInt {
            return write_words(out, shape.buffers().indices());
        }
        short.clear();
        short.extend(shape.buffers().indices().iter().map(|&index| index as u16));
        short.resize(short.len().next_multiple_of(2), 0);
        write_words(out, &short)
    })
}

impl Data {
    pub fn new(spill: Spill) -> Data {
        Data {
            held: Vec::new(),
            spill,
            spilled_vertices: Vec::new(),
            spilled_indices: Vec::new(),
            spilled_bytes: 0,
            vertex_bytes: 0,
            index_bytes: 0,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.vertex_bytes + self.index_bytes
    }

    /// glTF allows no empty buffer.
    pub fn buffer(&self) -> Option<Buffer> {
        (self.bytes() > 0).then(|| Buffer { byte_length: self.bytes() })
    }

    /// The vertices, then the indices, where there are any.
    pub fn views(&self) -> Vec<BufferView> {
        let views = [
            BufferView { byte_stride: Some(VECTOR_BYTES), target: Target::ArrayBuffer, bytes: 0..self.vertex_bytes },
            BufferView {
                byte_stride: None,
                target: Target::ElementArrayBuffer,
                bytes: self.vertex_bytes..self.bytes(),
            },
        ];
        views.into_iter().filter(|view| !view.bytes.is_empty()).collect()
    }

    /// Returns where the shape's vertices and its indices start, each in their own view.
    pub fn add(&mut self, shape: &Arc<Shape>) -> [u64; 2] {
        let (starts, buffers) = ([self.vertex_bytes, self.index_bytes], shape.buffers());
        let vectors = buffers.positions().len() + buffers.normals().len() + shape.polyline().len();
        self.vertex_bytes += VECTOR_BYTES * vectors as u64;
        self.index_bytes += (index_type(shape).bytes() * buffers.indices().len() as u64).next_multiple_of(4);
        self.held.push(shape.clone());
        starts
    }

    pub fn spill_if_large(&mut self) -> io::Result<()> {
        if self.bytes() - self.spilled_bytes < HELD_BYTES {
            return Ok(());
        }
        self.spilled_vertices.push(self.spill.append(|out| write_vertices(out, &self.held))?);
        self.spilled_indices.push(self.spill.append(|out| write_indices(out, &self.held))?);
        self.held.clear();
        self.spilled_bytes = self.bytes();
        Ok(())
    }

    pub fn write<W: Write>(&self, out: &mut BufWriter<W>) -> io::Result<()> {
        self.spilled_vertices.iter().try_for_each(|bytes| self.spill.copy(bytes, out))?;
        write_vertices(out, &self.held)?;
        self.spilled_indices.iter().try_for_each(|bytes| self.spill.copy(bytes, out))?;
        write_indices(out, &self.held)
    }
}
