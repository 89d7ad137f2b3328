use super::*;

pub fn triangles(bytes: &[u8]) -> Vec<Triangle> {
    let vector = |values: [f32; 3]| DVec3::from(values.map(f64::from));
    let mut stream = std::io::Cursor::new(bytes);
    let facets = stl_io::create_stl_reader(&mut stream).unwrap().map(Result::unwrap);
    let checked = facets.map(|facet| {
        let [a, b, c] = facet.vertices.map(|vertex| vector(vertex.0));
        assert!((b - a).cross(c - a).normalize().dot(vector(facet.normal.0)) > 0.99);
        [a, b, c]
    });
    checked.collect()
}

fn stl(model: &Model, export: Export) -> (Vec<u8>, Outcome) {
    saved(model, "a.stl", &Options::default(), &export)
}

#[test]
fn binary_reads_back() {
    assert_places_and_winds(|model, export| triangles(&stl(model, export).0));
    let bytes = stl(&block_at(DVec3::ZERO), Export::default()).0;
    assert_eq!((bytes.len(), &bytes[80..84]), (84 + 12 * 50, &[12, 0, 0, 0][..]));
    assert!(!bytes.starts_with(b"solid"));
}

#[test]
fn ascii_reads_back() {
    assert_places_and_winds(|model, export| triangles(&stl(model, export.ascii(true)).0));
    assert!(stl(&block_at(DVec3::ZERO), Export::default().ascii(true)).0.starts_with(b"solid ifcmesh\nfacet"));
}

#[test]
fn far_away_it_warns_and_centring_is_recorded() {
    let warns = |outcome: &Outcome| outcome.warnings().iter().any(|warning| warning.ends_with("centre it"));
    assert!(warns(&stl(&block_at(FAR), Export::default()).1));
    let (bytes, outcome) = stl(&block_at(FAR), Export::default().center(true).offset(DVec3::splat(0.1)));
    assert!(!warns(&outcome));
    assert_eq!(outcome.shift(), DVec3::new(-500_000.523, -5_400_001.468, -101.4));
    assert!(bytes.starts_with(b"ifcmesh shift -500000.523,-5400001.468,-101.4 m "));
}

#[test]
fn connections_keep_their_surfaces_and_warn_of_their_curves() {
    let (bytes, outcome) = saved(&house(), "a.stl", &connections(), &Export::default());
    assert!(outcome.triangle_count() > 0 && triangles(&bytes).len() as u64 == outcome.triangle_count());
    assert!(outcome.warnings().iter().any(|warning| warning.contains("curves and points were left out (2)")));
}
