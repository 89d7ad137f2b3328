//! The binary chunk of a GLB. It follows the JSON, whose length is known last, so it has to wait: in memory
//! while it is small, then in a temporary file.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::sync::Arc;

use super::container::write_words;
use super::lone_triangles;
use super::schema::{Buffer, BufferView, ComponentType, Target};
use crate::export::spill::Spill;
use crate::{ColourRange, Shape};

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

/// How a shape is stored.
pub struct Layout<'a> {
    /// Of its triangles. Each has a position and a normal.
    pub vertices: usize,
    pub ranges: Cow<'a, [ColourRange]>,
    /// Equal for shapes with equal buffers.
    pub fingerprint: [u64; 2],
}

impl Layout<'_> {
    pub fn of(shape: &Shape) -> Layout<'_> {
        let unique = [0, shape.id() as u64];
        if shape.is_lone_triangles {
            let vertices = 3 * shape.mesh().triangles().len();
            let range = ColourRange { indices: 0..vertices as u32, colour: shape.mesh().colour(0) };
            return Layout { vertices, ranges: vec![range].into(), fingerprint: unique };
        }
        let buffers = shape.buffers();
        // A curve or point has no buffers to tell it by.
        let fingerprint = if buffers.ranges().is_empty() { unique } else { buffers.fingerprint() };
        Layout { vertices: buffers.positions().len(), ranges: buffers.ranges().into(), fingerprint }
    }

    /// The largest 16-bit value is not allowed as an index, as it restarts a strip.
    pub fn index_type(&self) -> ComponentType {
        if self.vertices < usize::from(u16::MAX) { ComponentType::UnsignedShort } else { ComponentType::UnsignedInt }
    }
}

fn write_vertices(out: &mut (impl Write + Send), shapes: &[Arc<Shape>]) -> io::Result<()> {
    for shape in shapes {
        if shape.is_lone_triangles {
            lone_triangles::write_vertices(out, shape.mesh())?;
            continue;
        }
        write_words(out, shape.buffers().positions().as_flattened())?;
        write_words(out, shape.buffers().normals().as_flattened())?;
        shape.polyline().iter().try_for_each(|point| write_words(out, &point.as_vec3().to_array()))?;
    }
    Ok(())
}

/// Each shape's indices are padded to four bytes.
fn write_indices(out: &mut (impl Write + Send), shapes: &[Arc<Shape>]) -> io::Result<()> {
    let mut short: Vec<u16> = Vec::new();
    shapes.iter().try_for_each(|shape| {
        if shape.is_lone_triangles {
            return lone_triangles::write_indices(out, shape.mesh());
        } else if Layout::of(shape).index_type() == ComponentType::UnsignedInt {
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
    pub fn add(&mut self, shape: &Arc<Shape>, layout: &Layout) -> [u64; 2] {
        let starts = [self.vertex_bytes, self.index_bytes];
        self.vertex_bytes += VECTOR_BYTES * (2 * layout.vertices + shape.polyline().len()) as u64;
        let indices = 3 * shape.mesh().triangles().len() as u64;
        self.index_bytes += (layout.index_type().bytes() * indices).next_multiple_of(4);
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

    pub fn write<W: Write + Send>(&self, out: &mut BufWriter<W>) -> io::Result<()> {
        self.spilled_vertices.iter().try_for_each(|bytes| self.spill.copy(bytes, out))?;
        write_vertices(out, &self.held)?;
        self.spilled_indices.iter().try_for_each(|bytes| self.spill.copy(bytes, out))?;
        write_indices(out, &self.held)
    }
}
