//! `ifcmesh INPUT OUTPUT`, with each option and exit status.

use super::*;

/// What follows `keyword` on the lines of an OBJ that is made with these options.
fn obj_lines(text: &str, options: &str, keyword: &str) -> Vec<String> {
    let folder = Folder::new();
    folder.write("in.ifc", text);
    folder.run(&format!("in.ifc a.obj {options}"), 0);
    folder.read("a.obj").lines().filter_map(|line| line.strip_prefix(keyword)).map(String::from).collect()
}

#[test]
fn the_extension_picks_the_format_in_any_case_and_script() {
    let folder = Folder::new();
    folder.write("Häus家.IFC", &house());
    for (name, start) in [("ü.STL", "ifcmesh"), ("家.Obj", "# ifcmesh"), ("a.GLB", "glTF"), ("a.png", "\u{FFFD}PNG")]
    {
        let run = folder.run(&format!("Häus家.IFC {name}"), 0);
        assert!(folder.read(name).starts_with(start) && run.out.is_empty());
        assert_says(&run.err, &[&format!("{name}: "), " elements", " triangles in "]);
    }
    folder.run("house.ifc a.stl --ascii", 0);
    assert!(folder.read("a.stl").starts_with("solid "));
}

#[test]
fn tolerance_and_angle_set_the_facets() {
    let points = |options| obj_lines(&solids(["IFCRIGHTCIRCULARCYLINDER(#2,1.,1.)"]), options, "v ").len();
    assert_eq!(["", "--tolerance 1", "--tolerance 1 --angle 45"].map(points), [2 * 71, 2 * 24, 2 * 8]);
}

#[test]
fn filters_and_names() {
    let cases: [(&str, &[&str]); 6] = [
        ("--include ifcdoor", &["0KoYqadr6djrr2kPopQ0tK"]),
        ("--include IfcDoor --include IfcSpace --names name", &["Front door", "Living room"]),
        ("--storey Attic --exclude IfcWall --exclude IfcWindow --names id", &["434", "517", "536", "545"]),
        ("--element 127 --element 1TT1_NXa0IrleG6woopoDz --names id", &["118", "127"]),
        ("--connections --element 602 --names guid", &["0yflWnFlzmLuUI1xO4KS9l"]),
        ("--storey Attic --include IfcChimney --names id -j 3", &["545"]),
    ];
    for (options, names) in cases {
        assert_eq!(obj_lines(&house(), options, "o "), names);
    }
    assert_eq!(obj_lines(&house().replace("'Attic'", "'-1'"), "--storey -1", "o ").len(), 8);
}

#[test]
fn axes_units_and_shifts() {
    let cases = [
        ("--up z --unit m", "1 2 3"),
        ("--up Y", "1 3 -2"),
        ("--unit MM", "1000 2000 3000"),
        ("--unit cm", "100 200 300"),
        ("--unit dm", "10 20 30"),
        ("--unit km", "0.001 0.002 0.003"),
        ("--unit in", "39.37008 78.74016 118.11024"),
        ("--unit ft", "3.28084 6.56168 9.84252"),
        ("--unit yd", "1.093613 2.187227 3.28084"),
        ("--center", "-0.5 -1 -1.5"),
        ("--offset -10,0,0.5", "-9 2 3.5"),
    ];
    for (options, corner) in cases {
        let points = obj_lines(&solids(["IFCBLOCK(#2,1.,2.,3.)"]), options, "v ");
        assert!(points.iter().any(|point| point == corner), "{options}: {points:?}");
    }
    assert_says(&Folder::new().run("house.ifc a.stl --offset 1,2,3", 0).err, &["moved by 1,2,3 m"]);
}

#[test]
fn split_and_report() {
    for (split, file) in [("storey", "h-Attic.stl"), ("type", "h-IfcChimney.stl"), ("element", "h-545.stl")] {
        let folder = Folder::new();
        let run =
            folder.run(&format!("house.ifc out/h.stl --element 545 --names id --split {split} --report r.json"), 0);
        assert_eq!(folder.list("out"), [file]);
        assert_says(&run.err, &["1 file beside"]);
        assert_eq!(json(&folder.read("r.json"))["elements"][0]["name"], "Chimney");
    }
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new();
    let input = || fs::File::open(folder.0.path().join("house.ifc")).unwrap();
    finish(folder.command("- piped.glb").stdin(input()), 0);
    folder.run("house.ifc named.glb", 0);
    assert!(folder.read("piped.glb") == folder.read("named.glb"));
    assert_says(&finish(folder.command("info -").stdin(input()), 0).out, &["Sample house"]);
    assert_says(&folder.run("- a.glb", 1).err, &["cannot read standard input", "empty"]);
}

#[test]
fn quiet_is_silent_and_timings_list_the_stages() {
    let folder = Folder::new();
    assert_eq!(folder.run("house.ifc a.stl -q --center", 0).err, "");
    assert_says(&folder.run("house.ifc a.stl -q --timings", 0).err, &["s  index\n", "s  mesh\n"]);
}

#[test]
fn status_3_groups_its_warnings_even_when_quiet() {
    let folder = Folder::new();
    folder.write("in.ifc", &partly_broken());
    let err = folder.run("in.ifc a.stl -q", 3).err;
    assert!(err.starts_with("failed: 3 elements, such as #11: ") && err.lines().count() == 1, "{err}");
    assert_says(&folder.run("in.ifc a.stl", 3).err, &["4 elements (3 failed), 12 triangles"]);
    folder.write("cut.ifc", &house()[..house().len() / 2]);
    assert_says(&folder.run("cut.ifc a.stl -q", 3).err, &["damaged: the file is truncated"]);
}

#[test]
fn status_1_says_why_nothing_was_written() {
    let folder = Folder::new();
    folder.write("page.ifc", "<html>");
    folder.write("bad.ifc", &solids(["IFCSPHERE(#2,0.)"]));
    let cases = [
        ("missing.ifc a.stl", "cannot read missing.ifc"),
        (". a.stl", "folder"),
        ("page.ifc a.stl", "HTML page"),
        ("bad.ifc a.stl", "every element failed: #10"),
        ("house.ifc a.stl --storey Atic", "did you mean 'Attic'?"),
        ("house.ifc house.ifc/a.stl", "cannot write house.ifc/a.stl"),
        ("bad.ifc new/deeper/a.stl", "every element failed"),
    ];
    for (arguments, cause) in cases {
        assert_says(&folder.run(arguments, 1).err, &["error: ", cause]);
    }
    assert_eq!(folder.list("."), ["bad.ifc", "house.ifc", "page.ifc"]);
}

#[test]
fn status_2_is_wrong_usage() {
    let folder = Folder::new();
    let cases = [
        ("", "Usage:"),
        ("house.ifc", "<OUTPUT>"),
        ("house.ifc a.fbx", ".stl, .obj, .glb, .3mf or .png"),
        ("house.ifc a.stl --tolerance -1", "must be a number"),
        ("house.ifc a.stl --angle NaN", "must be a number"),
        ("house.ifc a.stl --offset 1,2", "three numbers"),
        ("house.ifc a.stl -j 0", "--jobs"),
        ("house.ifc a.stl --include IfcWal", "did you mean 'IfcWall'?"),
        ("house.ifc a.stl --report -", "must be a file"),
        ("house.ifc a.stl --report ./house.ifc", "is the input"),
    ];
    for (arguments, cause) in cases {
        assert_says(&folder.run(arguments, 2).err, &[cause]);
    }
    assert_eq!(folder.list("."), ["house.ifc"]);
}

#[test]
fn no_escape_sequence_from_a_file_reaches_the_terminal() {
    let folder = Folder::new();
    let text = house().replace("'Attic'", r"'Attic\X\1B[2J\X\9B\X2\202E\X0\'").replace("#9=", "\u{1B}[2J;#9=");
    folder.write("in.ifc", &text);
    let runs = [("info in.ifc", 0), ("info in.ifc --json", 0), ("check in.ifc", 1), ("in.ifc a.stl --storey Attic", 1)];
    for (arguments, status) in runs {
        let Run { out, err } = folder.run(arguments, status);
        let all = out + &err;
        assert!(all.contains("[2J") && !all.contains(['\u{1B}', '\u{9B}', '\u{202E}']), "{all:?}");
    }
}

#[test]
fn common_slips_get_the_command_that_was_meant() {
    let folder = Folder::new();
    let cases = [
        ("a.glb house.ifc --unit mm", "try: ifcmesh house.ifc a.glb --unit mm"),
        ("convert house.ifc a.glb -q", "try: ifcmesh house.ifc a.glb -q"),
        ("convert house.ifc", "try: ifcmesh INPUT OUTPUT"),
        ("--json info house.ifc", "try: ifcmesh info house.ifc --json"),
        ("-j 2 check house.ifc", "try: ifcmesh check house.ifc -j 2"),
        ("-q batch . --out out", "try: ifcmesh batch . --out out -q"),
        ("house.ifc other.ifc", "try: ifcmesh batch"),
        ("house.ifc other.ifc --format stl", "cannot be an IFC file"),
        ("--storey check house.ifc a.fbx", "cannot tell the format"),
        ("house.ifc -", "add --format"),
        ("house.ifc - --format obj --split type", "--split writes several files"),
        ("house.ifc a.stl --format glb", "contradicts"),
    ];
    for (arguments, hint) in cases {
        assert_says(&folder.run(arguments, 2).err, &[hint]);
    }
    assert_eq!(folder.list("."), ["house.ifc"]);
    assert_says(&folder.run("house.ifc a.glb --ascii", 0).err, &["warning: --ascii is only for STL"]);
}

#[test]
fn filters_take_lists() {
    let names = |options| obj_lines(&house(), options, "o ");
    assert_eq!(names("--include IfcDoor,space --names name"), ["Front door", "Living room"]);
    assert_eq!(names("--element 127,118 --names id"), ["118", "127"]);
    assert_eq!(names("--exclude wall,window"), names("--exclude wall --exclude window"));
}

#[test]
fn a_dash_is_standard_output() {
    let folder = Folder::new();
    for format in ["stl", "glb", "png"] {
        folder.run(&format!("house.ifc new/deeper/a.{format}"), 0);
        let piped = folder.command(&format!("house.ifc - --format {format}")).output().unwrap();
        assert!(piped.status.success());
        assert!(piped.stdout == fs::read(folder.0.path().join(format!("new/deeper/a.{format}"))).unwrap());
    }
    let run = folder.run("house.ifc - --format obj", 0);
    assert!(run.out.contains("\nf ") && !run.out.contains("mtllib") && run.err.contains("no colours"));
    assert_eq!(folder.run("house.ifc - --format obj --storey Cellar", 1).out, "");
    assert_eq!(folder.list("."), ["house.ifc", "new"]);
}

#[test]
fn advice_names_the_flag() {
    let run = Folder::new().run("house.ifc a.stl --offset 5400000.1,0,0", 0);
    assert_says(&run.err, &["32-bit numbers", "; use --center"]);
}

#[test]
fn skipped_products_are_counted_and_change_no_status() {
    let folder = Folder::new();
    let empty = "IFCWALL('a',$,'Mark',$,$,$,#903);#903=IFCPRODUCTDEFINITIONSHAPE($,$,(#904));\
        #904=IFCSHAPEREPRESENTATION($,'Body','CSG',())";
    folder.write("in.ifc", &house().replace("DATA;", &format!("DATA;#902={empty};")));
    assert_says(&folder.run("in.ifc a.stl", 0).err, &["skipped: 1 product, #902 IfcWall: "]);
    assert_says(&folder.run("check in.ifc", 0).out, &["#902 IfcWall is skipped: ", "; 1 product skipped"]);
    let found = json(&folder.run("check in.ifc --json", 0).out);
    assert!(found["ok"] == true && found["skipped"][0]["name"] == "Mark");
    assert_says(&folder.run("in.ifc a.stl --element 902", 1).err, &["was skipped, #902 IfcWall: "]);
}
