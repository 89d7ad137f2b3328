//! Output does not depend on the number of threads.

use super::*;

/// More shapes than two windows hold, and more bytes than a GLB keeps in memory.
fn large_file() -> String {
    let cylinder = |id: u32| format!("#{id}=IFCRIGHTCIRCULARCYLINDER(#2,1.,{:?});\n", 0.3 + f64::from(id) / 3500.0);
    let frame = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);";
    common::file("IFC4", &(frame.to_owned() + &(10..3500).map(cylinder).collect::<String>()))
}

#[test]
fn every_mesh_format_is_the_same_on_one_two_and_seven_threads() {
    for (text, is_large) in [(common::sample("house"), false), (large_file(), true)] {
        for name in ["a.stl", "a.obj", "a.glb", "a.3mf"] {
            let [(one, outcome), (two, _), (seven, _)] = [1, 2, 7].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                let model = pool.install(|| Model::from_bytes(text.clone())).unwrap();
                pool.install(|| saved(&model, name, &Options::default(), &Export::default()))
            });
            assert!(one == two && one == seven, "{name} differs");
            if is_large && name == "a.glb" {
                assert!(one.len() > 20 << 20 && outcome.shape_count() > 3000, "{} bytes", one.len());
                let scene = scene(&Model::from_bytes(text.clone()).unwrap());
                let want = scene.elements().iter().map(|element| element.volume().unwrap()).sum();
                assert_near(volume(&glb::Glb::parse(&one).triangles()), want, 1e-6);
            }
        }
    }
}
