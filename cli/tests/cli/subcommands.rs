//! `info`, `check`, `batch`, `completions` and the help.

use super::*;

#[test]
fn info_in_words_and_json() {
    let folder = Folder::new();
    assert_says(
        &folder.run("info house.ifc", 0).out,
        &["IFC4", "ifcmesh samples", "metre", "2.800 m  Attic", "IfcWall"],
    );
    let info = json(&folder.run("info house.ifc --json -j 1", 0).out);
    assert_eq!([&info["schema"], &info["storeys"][1]["name"]], ["IFC4", "Attic"]);
    assert_eq!(info["counts"]["IfcWall"], 7);
    folder.run("info missing.ifc", 1);
}

#[test]
fn info_shows_georeferencing_and_conversion_ignores_it() {
    let folder = Folder::new();
    let records = "#900=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#901=IFCMAPCONVERSION(#3,#900,5.E5,54.E5,9.,$,$,$);";
    folder.write("in.ifc", &house().replace("DATA;", &format!("DATA;{records}")));
    assert_says(&folder.run("info in.ifc", 0).out, &["EPSG:25832", "500000, 5400000, 9"]);
    folder.run("in.ifc a.stl --ascii", 0);
    folder.run("house.ifc b.stl --ascii", 0);
    assert!(folder.read("a.stl") == folder.read("b.stl"));
}

#[test]
fn check_passes_a_sound_file_and_lists_faults() {
    let folder = Folder::new();
    assert_says(&folder.run("check house.ifc", 0).out, &["0 broken rules"]);
    assert_eq!(json(&folder.run("check house.ifc --json", 0).out)["ok"], true);
    folder.write("in.ifc", &partly_broken());
    assert_says(&folder.run("check in.ifc", 1).out, &["#11 IfcSphere is failed", "1 of 4 elements"]);
    let found = json(&folder.run("check in.ifc --json", 1).out);
    assert!(found["ok"] == false && found["elements"][2]["id"] == 13);
    let note = &found["elements"][2]["notes"][0];
    assert!(note["entity"] == 13 && note["status"] == "failed" && note["kind"].is_string(), "{note}");
    folder.write("in.ifc", &solids(["IFCDIRECTION((0.,0.,0.))"]));
    assert_says(&folder.run("check in.ifc", 1).out, &["#10 breaks IfcDirection"]);
}

/// A closed prism, 1 m high, over an outline that crosses itself at (3, 1). It is mapped twice, 100 m apart.
const CROSSED: &str = "#10=IFCCARTESIANPOINTLIST3D(((0.,-2.,0.),(4.,2.,0.),(4.,0.,0.),(0.,4.,0.),
    (0.,-2.,1.),(4.,2.,1.),(4.,0.,1.),(0.,4.,1.)));
    #11=IFCTRIANGULATEDFACESET(#10,$,.T.,((1,3,2),(1,4,3),(5,6,7),(5,7,8),(1,2,6),(1,6,5),(2,3,7),(2,7,6),(3,4,8),
    (3,8,7),(4,1,5),(4,5,8)),$);#12=IFCSHAPEREPRESENTATION($,'Body','Tessellation',(#11));
    #13=IFCREPRESENTATIONMAP(#2,#12);#14=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);#15=IFCMAPPEDITEM(#13,#14);
    #16=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#15));#17=IFCPRODUCTDEFINITIONSHAPE($,$,(#16));
    #18=IFCCARTESIANPOINT((100.,0.,0.));#19=IFCAXIS2PLACEMENT3D(#18,$,$);#20=IFCLOCALPLACEMENT($,#19);
    #21=IFCWALL('a',$,$,$,$,$,#17,$,$);#22=IFCWALL('b',$,$,$,$,#20,#17,$,$);ENDSEC;END";

#[test]
fn a_deep_check_names_each_place_where_a_shared_shape_runs_through_itself() {
    let folder = Folder::new();
    assert_says(&folder.run("check house.ifc --deep", 0).out, &["0 self-intersecting items"]);
    folder.write("in.ifc", &solids([""; 0]).replace("ENDSEC;END", CROSSED));
    assert!(json(&folder.run("check in.ifc --json", 0).out)["self_intersections"].is_null());
    assert_says(&folder.run("check in.ifc --deep", 1).out, &["#22 IfcWall runs through itself: item #11, near 10"]);
    let found = json(&folder.run("check in.ifc --deep --json", 1).out);
    let [near, far] = &found["self_intersections"].as_array().unwrap()[..] else { panic!("{found}") };
    assert!(found["ok"] == false && near["guid"] == "a" && far["id"] == 22 && far["item"] == 11);
    let x = |it: &Value| it["point"][0].as_f64().unwrap();
    assert!((0.0..=4.0).contains(&x(near)) && (x(far) - x(near) - 100.0).abs() < 1e-3, "{found}");
}

#[test]
fn scale_view_and_size_work_in_batch_and_refuse_nonsense() {
    let folder = Folder::new();
    folder.run("batch house.ifc --out out --format obj --scale 1:49", 0);
    assert_says(&folder.read("out/house.obj"), &["\n# scale 1:49\n"]);
    folder.run("house.ifc a.stl --scale 2:1 --offset 1,0,0 --report a.json", 0);
    assert!(folder.read("a.stl").starts_with("ifcmesh shift 1,0,0 m scale 2:1 "));
    assert_eq!(json(&folder.read("a.json"))["scale"], 2);
    assert_says(&folder.run("batch house.ifc --out out --format 3mf --view top", 0).err, &["--view is only for PNG"]);
    folder.run("batch house.ifc --out out --format png --view -30,20 --size 65x33", 0);
    assert_says(&folder.read("out/house.png"), &["IHDR\0\0\0\x41\0\0\0\x21"]);
    for wrong in ["--scale 100", "--scale 1:0", "--scale 1:nan", "--view up", "--view 0,91", "--size 0x9", "--size 9"] {
        assert_says(&folder.run(&format!("house.ifc a.png {wrong}"), 2).err, &["it must be"]);
    }
}

#[test]
fn batch_keeps_the_layout_and_goes_on_after_a_bad_file() {
    let folder = Folder::new();
    let files =
        [("a.ifc", ""), ("house.IFC", &house()), ("sub/b.ifc", &partly_broken()), ("._c.ifc", ""), ("d.txt", "")];
    files.iter().for_each(|(name, text)| folder.write(&format!("in/{name}"), text));
    let err = folder.run("batch in house.ifc --out out --format stl", 3).err;
    assert_says(
        &err,
        &["a.ifc: the file is empty", "failed: 3 elements", "4 files: 2 done, 1 incomplete, 1 not written"],
    );
    assert_eq!(folder.list("out"), ["house-2.stl", "house.stl", "sub"]);
    assert_eq!(folder.list("out/sub"), ["b.stl"]);
}

#[test]
fn batch_gives_each_obj_its_own_mtl_and_passes_on_warnings() {
    let folder = Folder::new();
    ["in/a b.ifc", "in/a_b.ifc"].iter().for_each(|name| folder.write(name, &house()));
    assert_says(&folder.run("batch in --out out --format obj --offset 1,0,0", 0).err, &["a b.ifc: moved by 1,0,0 m"]);
    assert_eq!(folder.list("out"), ["a b.obj", "a_b-2.mtl", "a_b-2.obj", "a_b.mtl"]);
}

#[test]
fn batch_statuses() {
    let folder = Folder::new();
    assert_eq!(folder.run("batch house.ifc --out out -q", 0).err, "");
    assert_eq!(folder.list("out"), ["house.glb"]);
    assert_says(&folder.run("batch out --out out", 1).err, &["found no .ifc"]);
    folder.run("batch missing.ifc --out out", 1);
    folder.run("batch house.ifc --out out --include IfcWal", 2);
}

#[test]
fn completions_help_and_version() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_says(&folder.run(&format!("completions {shell}"), 0).out, &["ifcmesh", "tolerance"]);
    }
    assert_says(&folder.run("--help", 0).out, &["Examples:", "Exit status:"]);
    assert_says(&folder.run("--version", 0).out, &[env!("CARGO_PKG_VERSION")]);
}

#[test]
fn batch_outputs_share_no_file() {
    let folder = Folder::new();
    ["in/Block #1.ifc", "in/Block _1.ifc"].iter().for_each(|name| folder.write(name, &house()));
    folder.run("batch in --out out --format obj --normals", 0);
    assert_eq!(folder.list("out"), ["Block #1.obj", "Block _1-2.obj", "Block__1-2.mtl", "Block__1.mtl"]);
    assert!(folder.read("out/Block #1.obj").contains("\nvn "));
    folder.write("split/a.ifc", &house().replace("'Attic'", "'b-Attic'"));
    folder.write("split/a-b.ifc", &house());
    folder.run("batch split --out parts --split storey --element 545", 0);
    assert_eq!(folder.list("parts"), ["a-b-Attic.glb", "a-b_Attic.glb"]);
}
