//! The whole conversion to GLB, of bodies and of connections, with limits low enough to keep each run short.
#![no_main]

mod values;

use std::io::Cursor;

use ifcmesh::{Element, Export, Format, Limits, Model, Options, Quality};

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    match values::swap_one(&bytes[..size], &mut random).filter(|text| text.len() <= most && random.u8(..8) > 0) {
        Some(text) => {
            bytes[..text.len()].copy_from_slice(&text);
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(bytes, size, most),
    }
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = Model::from_bytes_within(bytes, Limits::default().expansion(2000).unzipped_size(1 << 20)) else {
        return;
    };
    for connections in [false, true] {
        let options = Options::default().quality(Quality::default().max_triangles(10_000)).connections(connections);
        let Ok(scene) = model.mesh(&options) else { continue };
        // The library turns a panic into a note on its element.
        for note in scene.elements().iter().flat_map(Element::notes) {
            assert!(!note.message().starts_with("internal error"), "{note}");
        }
        for (element, instance) in scene.instances() {
            let buffers = instance.shape().buffers();
            let mut numbers = buffers.positions().iter().chain(buffers.normals()).flatten();
            assert!(instance.transform().is_finite() && numbers.all(|number| number.is_finite()), "#{}", element.id());
        }
        scene.write(Cursor::new(Vec::new()), Format::Glb, &Export::default()).expect("memory takes any small GLB");
    }
});
