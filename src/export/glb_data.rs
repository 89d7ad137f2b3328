//! The binary chunk of a GLB. It follows the JSON, whose length is known last, so it has to wait: in memory
//! while it is small, then in temporary files.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;

use crate::Shape;

/// Bytes of shapes that wait in memory.
const HELD_BYTES: u64 = 12 << 20;
pub(super) const WRITE_BUFFER: usize = 128 << 10;

/// All vertices, then all indices.
pub(super) struct Data {
    folder: PathBuf,
    held: Vec<Arc<Shape>>,
    spilled: Option<[File; 2]>,
    spilled_bytes: u64,
    pub vertex_bytes: u64,
    pub index_bytes: u64,
}

/// Bytes in one index. The largest 16-bit value is not allowed, as it restarts a strip.
pub(super) fn index_size(shape: &Shape) -> u64 {
    if shape.buffers().positions().len() < usize::from(u16::MAX) { 2 } else { 4 }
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
        if index_size(shape) == 4 {
            return write_words(out, shape.buffers().indices());
        }
        short.clear();
        short.extend(shape.buffers().indices().iter().map(|&index| index as u16));
        short.resize(short.len().next_multiple_of(2), 0);
        write_words(out, &short)
    })
}

impl Data {
    pub fn new(folder: Option<PathBuf>) -> Data {
        Data {
            folder: folder.unwrap_or_else(std::env::temp_dir),
            held: Vec::new(),
            spilled: None,
            spilled_bytes: 0,
            vertex_bytes: 0,
            index_bytes: 0,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.vertex_bytes + self.index_bytes
    }

    /// Returns where the shape's vertices and its indices start, each in their own view.
    pub fn add(&mut self, shape: &Arc<Shape>) -> [u64; 2] {
        let (starts, buffers) = ([self.vertex_bytes, self.index_bytes], shape.buffers());
        self.vertex_bytes += 12 * (2 * buffers.positions().len() + shape.polyline().len()) as u64;
        self.index_bytes += (index_size(shape) * buffers.indices().len() as u64).next_multiple_of(4);
        self.held.push(shape.clone());
        starts
    }

    pub fn spill_if_large(&mut self) -> io::Result<()> {
        if self.bytes() - self.spilled_bytes < HELD_BYTES {
            return Ok(());
        }
        let files = match self.spilled.take() {
            Some(files) => files,
            None => [tempfile::tempfile_in(&self.folder)?, tempfile::tempfile_in(&self.folder)?],
        };
        let [mut vertices, mut indices] =
            self.spilled.insert(files).each_mut().map(|file| BufWriter::with_capacity(WRITE_BUFFER, file));
        write_vertices(&mut vertices, &self.held).and_then(|()| vertices.flush())?;
        write_indices(&mut indices, &self.held).and_then(|()| indices.flush())?;
        self.held.clear();
        self.spilled_bytes = self.vertex_bytes + self.index_bytes;
        Ok(())
    }

    pub fn write<W: Write>(&mut self, out: &mut BufWriter<W>) -> io::Result<()> {
        let mut copy_spilled = |which: usize, out: &mut BufWriter<W>| match &mut self.spilled {
            Some(files) => files[which].rewind().and_then(|()| io::copy(&mut files[which], out)).map(drop),
            None => Ok(()),
        };
        copy_spilled(0, out)?;
        write_vertices(out, &self.held)?;
        copy_spilled(1, out)?;
        write_indices(out, &self.held)
    }
}
