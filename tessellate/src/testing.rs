//! Small meshes for the tests of the parts.

use glam::DVec3;

use crate::mesh::{Appearance, Mesh};

/// A box with one surface for each side.
pub fn cuboid(low: [f64; 3], high: [f64; 3]) -> Mesh {
    let corner =
        |bits: usize| DVec3::from([0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] }));
    let mut mesh = Mesh { positions: (0..8).map(corner).collect(), ..Mesh::default() };
    for [a, b, c, d] in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
        mesh.triangles.extend([[a, b, c], [a, c, d]]);
        mesh.end_surface(Appearance::default());
    }
    mesh
}

#[track_caller]
pub fn assert_solid(mesh: &Mesh, volume: f64, area: f64, slack: f64) {
    assert!(mesh.is_well_formed() && mesh.open_edges().is_empty(), "the mesh is not closed");
    assert!((mesh.volume() - volume).abs() <= slack, "the volume is {}, not {volume}", mesh.volume());
    assert!((mesh.area() - area).abs() <= slack, "the area is {}, not {area}", mesh.area());
}
