//! A mesh as a GPU wants it: points split where the shading breaks, and triangles grouped by colour.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use bytemuck::cast_slice;
use foldhash::quality::FixedState;
use ifcmesh_tessellate::{MeshSurfaces, Shading};

use crate::shader::Shader;
use crate::{Colour, Mesh};

/// Vertex and index buffers of one shape. Normals are flat on planes and smooth on curved surfaces,
/// unless the file states them.
#[derive(Clone, Debug, Default)]
pub struct Buffers {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    indices: Vec<u32>,
    ranges: Vec<ColourRange>,
    fingerprint: OnceLock<[u64; 2]>,
}

/// The indices of the triangles that have one colour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ColourRange {
    /// Into [`Buffers::indices`].
    pub indices: std::ops::Range<u32>,
    /// `None` where the triangles take the colour of their instance.
    pub colour: Option<Colour>,
}

/// Whether a mesh is large, of one colour, and has a flat face for each triangle. A GLB needs no buffers for that.
pub(crate) fn is_lone_triangles(mesh: &Mesh) -> bool {
    /// A smaller mesh gets buffers, by which equal shapes are known.
    const FEWEST_TRIANGLES: usize = 1 << 16;
    let (surfaces, appearances) = mesh.shading();
    surfaces.len() >= FEWEST_TRIANGLES
        && surfaces.windows(2).all(|pair| pair[0] != pair[1])
        && appearances.iter().all(|own| own.shading == Shading::Flat && own.colour == appearances[0].colour)
}

impl Buffers {
    /// Shades a mesh. The cast to f32 happens here, so the mesh should lie near its origin.
    pub fn new(mesh: &Mesh) -> Buffers {
        let (surfaces, appearances) = mesh.shading();
        let (mut shader, mut indices) = (Shader::new(mesh), mesh.triangles().to_vec());
        let (mut ranges, mut start): (Vec<ColourRange>, _) = (Vec::with_capacity(1), 0);
        for run in surfaces.chunk_by(|a, b| a == b) {
            let (own, appearance) = (&mut indices[start..start + run.len()], &appearances[run[0] as usize]);
            match appearance.shading {
                Shading::Flat => shader.add_flat(own),
                Shading::Smooth => own.iter_mut().for_each(|triangle| shader.add_smooth(triangle, run[0])),
                Shading::Stated(stated) => own.iter_mut().for_each(|triangle| shader.add_stated(triangle, stated)),
            }
            let end = 3 * (start + run.len()) as u32;
            match ranges.last_mut().filter(|range| range.colour == appearance.colour) {
                Some(range) => range.indices.end = end,
                None => ranges.push(ColourRange { indices: 3 * start as u32..end, colour: appearance.colour }),
            }
            start += run.len();
        }
        let [positions, normals] = shader.finish();
        let mut buffers =
            Buffers { positions, normals, indices: indices.into_flattened(), ranges, fingerprint: OnceLock::new() };
        if buffers.ranges.len() > 1 {
            buffers.group_by_colour();
        }
        buffers
    }

    /// Equal for equal content, and otherwise only by a chance of one in 2¹²⁸.
    pub(crate) fn fingerprint(&self) -> [u64; 2] {
        *self.fingerprint.get_or_init(|| {
            let content: [&[u8]; 3] =
                [cast_slice(&self.positions), cast_slice(&self.normals), cast_slice(&self.indices)];
            [1, 2].map(|seed| FixedState::with_seed(seed).hash_one((content, &self.ranges)))
        })
    }

    fn group_by_colour(&mut self) {
        let mut runs = self.ranges.clone();
        runs.sort_by_key(|run| run.colour);
        if runs.windows(2).all(|pair| pair[0].colour != pair[1].colour) {
            return;
        }
        let old = std::mem::take(&mut self.indices);
        self.ranges.clear();
        for group in runs.chunk_by(|a, b| a.colour == b.colour) {
            let start = self.indices.len() as u32;
            group.iter().for_each(|run| {
                self.indices.extend_from_slice(&old[run.indices.start as usize..run.indices.end as usize])
            });
            self.ranges.push(ColourRange { indices: start..self.indices.len() as u32, colour: group[0].colour });
        }
    }

    /// The position of each vertex, in the shape's own frame.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.positions
    }

    /// The unit normal of each vertex.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// Three vertex indices for each triangle, anticlockwise as seen from outside.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// One range for each colour; together they cover the indices.
    pub fn ranges(&self) -> &[ColourRange] {
        &self.ranges
    }
}
