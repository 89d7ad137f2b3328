//! The stages that work on bytes: indexing, whole files, and writers.

use std::io::Cursor;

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
