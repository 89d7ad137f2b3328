//! Large meshes in which each triangle is a face of its own, such as terrains and scans.
//!
//! Their buffers would be twice the size of the mesh, since no two triangles share a vertex. So the same bytes are
//! made a part at a time, straight from the mesh.

use std::io::{self, Write};

use super::container::write_words;
use crate::Mesh;
use crate::shader::flat_normal;

const TRIANGLES_PER_PART: usize = 1 << 13;

pub(super) fn write_vertices(out: &mut (impl Write + Send), mesh: &Mesh) -> io::Result<()> {
    let triangles = mesh.triangles();
    let position = |point: u32| mesh.positions()[point as usize].as_vec3().to_array();
    write_parts(out, triangles.len(), |index| triangles[index].map(position))?;
    let normal = |index: usize| flat_normal(mesh, &triangles[index..=index]);
    write_parts(out, triangles.len(), |index| [normal(index).to_array(); 3])
}

pub(super) fn write_indices(out: &mut (impl Write + Send), mesh: &Mesh) -> io::Result<()> {
    write_parts(out, mesh.triangles().len(), |index| [0, 1, 2].map(|corner| [3 * index as u32 + corner]))
}

/// Writes the three corners of each of `count` triangles. One part is made while the one before is written.
fn write_parts<T: bytemuck::Pod + Send + Sync, const N: usize>(
    out: &mut (impl Write + Send),
    count: usize,
    corners: impl Fn(usize) -> [[T; N]; 3] + Sync,
) -> io::Result<()> {
    let (mut made, mut making): (Vec<[[T; N]; 3]>, _) = (Vec::new(), Vec::new());
    for start in (0..count + TRIANGLES_PER_PART).step_by(TRIANGLES_PER_PART) {
        making.clear();
        let make = || making.extend((start..count.min(start + TRIANGLES_PER_PART)).map(&corners));
        rayon::join(|| write_words(out, made.as_flattened().as_flattened()), make).0?;
        std::mem::swap(&mut made, &mut making);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::buffers::{Buffers, is_lone_triangles};

    #[test]
    fn the_bytes_are_those_of_the_buffers() {
        let side = 200_u32;
        let point = |k: u32| DVec3::new((k / side).into(), (k % side).into(), (k % 7).into());
        let cells = (0..side * (side - 1)).filter(|k| k % side < side - 1);
        let triangles = cells.flat_map(|k| [[k, k + side, k + 1], [k + 1, k + side, k + side + 1]]).collect();
        let mesh = Mesh::new((0..side * side).map(point).collect(), triangles).unwrap();
        assert!(is_lone_triangles(&mesh));
        let (buffers, mut written, mut expected) = (Buffers::new(&mesh), Vec::new(), Vec::new());
        write_vertices(&mut written, &mesh).and_then(|()| write_indices(&mut written, &mesh)).unwrap();
        write_words(&mut expected, [buffers.positions(), buffers.normals()].concat().as_flattened()).unwrap();
        write_words(&mut expected, buffers.indices()).unwrap();
        assert!(written == expected);
    }
}
