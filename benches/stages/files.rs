//! The stages that work on bytes: indexing, large meshes, whole files, and writers.

use std::io::Cursor;
use std::ops::ControlFlow;

use criterion::{BatchSize, Criterion, Throughput};
use ifcmesh::{Export, Format, Model, Options};

use crate::pairs::{compare_threads, pool};

/// The sample house many times over, renumbered.
fn village(houses: u64) -> Vec<u8> {
    const IDS_PER_HOUSE: u64 = 1000;
    let house = include_str!("../../samples/house.ifc");
    let (header, rest) = house.split_once("DATA;").expect("the sample has a data section");
    let (records, end) = rest.split_once("ENDSEC;").expect("the data section ends");
    let mut text = format!("{header}DATA;");
    for copy in 0..houses {
        for piece in records.split('#').skip(1) {
            let (id, tail) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len()));
            text += &format!("#{}{tail}", id.parse::<u64>().expect("a number follows each #") + copy * IDS_PER_HOUSE);
        }
    }
    format!("{text}ENDSEC;{end}").into()
}

pub fn indexing(criterion: &mut Criterion) {
    let (bytes, mut group) = (village(200), criterion.benchmark_group("indexing"));
    group.throughput(Throughput::Bytes(bytes.len() as u64));
    for (name, pool) in [("1 thread", pool(1)), ("all threads", pool(0))] {
        let index = |bytes| pool.install(|| Model::from_bytes(bytes).expect("the village opens"));
        group.bench_function(name, |bencher| bencher.iter_batched(|| bytes.clone(), index, BatchSize::PerIteration));
    }
}

pub fn opening(criterion: &mut Criterion) {
    let (bytes, file) = (village(200), tempfile::NamedTempFile::new().expect("a temporary file can be made"));
    std::fs::write(file.path(), &bytes).expect("the village can be written");
    let mut group = criterion.benchmark_group("reading and indexing a file");
    compare_threads(&mut group, Throughput::Bytes(bytes.len() as u64), || Model::open_shapes(file.path()));
}

/// A file with no products, whose one shape is a grid of hills: as a face set, or with records for each face.
fn terrain(side: usize, as_face_set: bool) -> Vec<u8> {
    let points = (0..side * side).map(|k| format!("({}.,{}.,{:.3})", k / side, k % side, (k as f64).sin()));
    let cells = (1..=side * (side - 1)).filter(|k| k % side != 0);
    let triangles = cells.flat_map(|k| [[k, k + side, k + 1], [k + 1, k + side, k + side + 1]]);
    let (item, mut data) = (2 * side * side, String::new());
    if as_face_set {
        let triangles: Vec<String> = triangles.map(|[a, b, c]| format!("({a},{b},{c})")).collect();
        data += &format!("#1=IFCCARTESIANPOINTLIST3D(({}));", Vec::from_iter(points).join(","));
        data += &format!("#{item}=IFCTRIANGULATEDFACESET(#1,$,.F.,({}),$);", triangles.join(","));
    } else {
        data.extend(points.zip(1..).map(|(point, id)| format!("#{id}=IFCCARTESIANPOINT({point});\n")));
        let mut faces = Vec::new();
        for ([a, b, c], face) in triangles.zip((item + 1..).step_by(3)) {
            let (bound, ring) = (face + 1, face + 2);
            data += &format!("#{face}=IFCFACE((#{bound}));\n#{bound}=IFCFACEOUTERBOUND(#{ring},.T.);\n");
            data += &format!("#{ring}=IFCPOLYLOOP((#{a},#{b},#{c}));\n");
            faces.push(format!("#{face}"));
        }
        data += &format!("#{}=IFCOPENSHELL(({}));", item - 1, faces.join(","));
        data += &format!("#{item}=IFCSHELLBASEDSURFACEMODEL((#{}));", item - 1);
    }
    format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;").into()
}

pub fn large_meshes(criterion: &mut Criterion) {
    const SIDE: usize = 300;
    let mut group = criterion.benchmark_group("one large mesh, decoded and welded (triangles)");
    let triangles = 2 * (SIDE as u64 - 1).pow(2);
    group.throughput(Throughput::Elements(triangles));
    for (name, as_face_set) in [("face set", true), ("shell", false)] {
        let model = Model::from_bytes(terrain(SIDE, as_face_set)).expect("the terrain opens");
        let mesh = || model.stream(&Options::default(), |_| ControlFlow::Continue(())).expect("the terrain meshes");
        assert_eq!(mesh().triangle_count(), triangles);
        group.bench_function(name, |bencher| bencher.iter(mesh));
    }
}

/// A file with no products: beams of one section, in `lengths` different lengths.
fn beams(count: usize, lengths: usize) -> Vec<u8> {
    let mut data =
        "#1=IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,0.1,0.2,0.01,$,$);#2=IFCDIRECTION((0.,0.,1.));".to_owned();
    data.extend((0..count).map(|k| format!("#{}=IFCEXTRUDEDAREASOLID(#1,$,#2,{}.5);\n", k + 3, k % lengths)));
    format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;").into()
}

pub fn small_shapes(criterion: &mut Criterion) {
    const COUNT: usize = 5000;
    let mut group = criterion.benchmark_group("many small shapes (elements)");
    group.throughput(Throughput::Elements(COUNT as u64));
    for (name, lengths) in [("all different", COUNT), ("ten different", 10)] {
        let model = Model::from_bytes(beams(COUNT, lengths)).expect("the beams open");
        let mesh = || model.mesh(&Options::default()).expect("the beams mesh");
        assert_eq!(mesh().outcome().shape_count(), lengths);
        group.bench_function(name, |bencher| bencher.iter(mesh));
    }
}

pub fn whole_file(criterion: &mut Criterion) {
    let (bytes, mut group) = (village(50), criterion.benchmark_group("whole file to GLB"));
    let convert = || {
        let scene = Model::from_bytes(bytes.clone())?.mesh(&Options::default())?;
        scene.write(Cursor::new(Vec::new()), Format::Glb, &Export::default())
    };
    compare_threads(&mut group, Throughput::Bytes(bytes.len() as u64), || convert().expect("the village converts"));
}

pub fn writing(criterion: &mut Criterion) {
    let scene =
        Model::from_bytes(village(20)).and_then(|model| model.mesh(&Options::default())).expect("the village meshes");
    let (mut out, mut group) = (Vec::new(), criterion.benchmark_group("writing (triangles)"));
    group.throughput(Throughput::Elements(scene.outcome().triangle_count()));
    for format in [Format::Stl, Format::Obj, Format::Glb] {
        let mut write = || scene.write(Cursor::new(&mut out), format, &Export::default()).expect("memory takes it");
        group.bench_function(format.extension(), |bencher| bencher.iter(&mut write));
    }
}
