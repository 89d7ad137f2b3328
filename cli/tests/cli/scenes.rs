//! Frames, several inputs and lines.

use super::*;

/// A grid with one axis of 4 m, `x` along the X axis, and the conversion that takes that back.
fn grid(x: f64) -> String {
    solids([
        format!("IFCCARTESIANPOINT(({x:?},0.))"),
        format!("IFCCARTESIANPOINT(({x:?},4.))"),
        "IFCPOLYLINE((#10,#11))".into(),
        "IFCGRIDAXIS('A',#12,.T.)".into(),
        "IFCGRID('g',$,$,$,$,$,$,(#13),(),$,$)".into(),
        "IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$)".into(),
        format!("IFCMAPCONVERSION($,#15,{:?},5400000.,0.,$,$,$)", 500_000.0 - x),
    ])
}

#[test]
fn several_inputs_go_into_one_output() {
    let folder = Folder::new();
    folder.write("a.ifc", &grid(0.0));
    folder.write("b.ifc", &grid(3000.0));
    assert_says(&folder.run("a.ifc b.ifc both.obj --lines", 0).err, &["b.ifc lies 3.0 km from a.ifc", "--frame map"]);
    let run = folder.run("a.ifc --lines b.ifc --frame map both.obj --report both.json", 0);
    assert!(!run.err.contains(" km from") && folder.read("both.obj").matches("v 500000 5400004 0\n").count() == 2);
    assert_says(&run.err, &["2 elements (2 as lines)"]);
    let element = &json(&folder.read("both.json"))["elements"][1];
    assert_eq!((element["file"].as_str(), element["length"].as_f64()), (Some("b.ifc"), Some(4.0)));
    assert_eq!(element["tags"][0], "A");
    assert_says(&folder.run("a.ifc house.ifc c.obj --frame map", 1).err, &["house.ifc: ", "no georeferencing"]);
}

#[test]
fn an_unreadable_input_is_named_and_no_input_is_written_over() {
    let folder = Folder::new();
    folder.write("junk.txt", "junk");
    assert_says(&folder.run("house.ifc missing.ifc a.glb -q", 3).err, &["cannot read missing.ifc"]);
    assert_says(&folder.run("junk.txt missing.ifc b.glb", 1).err, &["junk.txt", "missing.ifc"]);
    assert_says(&folder.run("house.ifc junk.txt junk.txt --format obj", 2).err, &["is the input"]);
    assert_says(&folder.run("house.ifc house.ifc house.ifc", 2).err, &["cannot be an IFC file"]);
    assert_says(&folder.run("house.ifc b.glb c.glb", 2).err, &["only the last"]);
    assert_says(&folder.run("- - c.glb", 2).err, &["standard input"]);
    assert_eq!(folder.list(""), ["a.glb", "house.ifc", "junk.txt"]);
}

#[test]
fn the_error_names_the_flag_and_batch_takes_it() {
    let folder = Folder::new();
    folder.write("in/a.ifc", &grid(0.0));
    assert_says(&folder.run("in/a.ifc a.obj", 1).err, &["to get its lines, use --lines"]);
    folder.run("batch in --out out --format obj --lines --frame map --uncut", 0);
    assert_says(&folder.read("out/a.obj"), &["# frame map", "# crs EPSG:25832", "l 1 2"]);
    folder.run("house.ifc a.obj --types --connections", 2);
}
