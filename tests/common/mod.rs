//! What the test programs share: small files, and the facts of a mesh.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::collections::HashMap;

use ifcmesh::Mesh;

/// A whole file around some records, which must declare any units themselves.
pub fn file(schema: &str, records: &str) -> String {
    let header =
        format!("FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));");
    format!("ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n")
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/samples/{name}.ifc", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
pub fn assert_near(got: f64, want: f64, relative: f64) {
    assert!((got - want).abs() <= relative * want.abs() + 1e-12, "got {got}, want {want}");
}

/// Counted edge by edge, and not by the library's own check.
pub fn is_closed(mesh: &Mesh) -> bool {
    let mut balance: HashMap<(u32, u32), i32> = HashMap::new();
    for &[a, b, c] in mesh.triangles() {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_default() += if from < to { 1 } else { -1 };
        }
    }
    balance.values().all(|&sum| sum == 0)
}

/// Of a closed mesh in one piece; each further piece or cavity takes one off.
pub fn genus(mesh: &Mesh) -> i64 {
    1 - (mesh.positions().len() as i64 - mesh.triangles().len() as i64 / 2) / 2
}

#[track_caller]
pub fn assert_solid(mesh: &Mesh, volume: f64, area: f64, relative: f64) {
    assert!(is_closed(mesh) && mesh.is_closed(), "the mesh is not closed");
    assert_near(mesh.volume(), volume, relative);
    assert_near(mesh.area(), area, relative);
}

/// The number of cases of a property test: `quick`, or what `IFCMESH_CASES` asks for.
pub fn cases(quick: u64) -> u64 {
    std::env::var("IFCMESH_CASES").map_or(quick, |count| count.parse().unwrap())
}
