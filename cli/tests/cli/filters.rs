//! Selection by name, by presentation layer and from a file of ids.

use crate::{Folder, assert_says, json, solids};

/// A wall on one layer by its representation, a stair whose flight is on another by its item, and a space.
fn folder() -> Folder {
    let body = |item: u64| {
        [
            "IFCBLOCK(#2,1.,2.,3.)".to_owned(),
            format!("IFCSHAPEREPRESENTATION($,'Body','CSG',(#{item}))"),
            format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{}))", item + 1),
        ]
    };
    let products = [
        "IFCWALL('wall',$,'Au\\S\\_enwand 01',$,$,$,#12,$,$)",
        "IFCSTAIR('stair',$,'Main stair',$,$,$,$,$,$)",
        "IFCSTAIRFLIGHT('flight',$,'Run',$,$,$,#15,$,$,$,$,$,$)",
        "IFCSPACE('space',$,'Kitchen',$,$,$,#18,$,$,$,$)",
        "IFCRELAGGREGATES('parts',$,$,$,#20,(#21))",
        "IFCPRESENTATIONLAYERASSIGNMENT('A-WALL',$,(#11),$)",
        "IFCPRESENTATIONLAYERASSIGNMENT('A-STRS',$,(#13),$)",
    ];
    let folder = Folder::new();
    folder.write("in.ifc", &solids([10, 13, 16].into_iter().flat_map(body).chain(products.map(String::from))));
    folder
}

fn selected(folder: &Folder, filters: &str) -> Vec<String> {
    folder.run(&format!("in.ifc out.stl --report out.json {filters}"), 0);
    let report = json(&folder.read("out.json"));
    report["elements"].as_array().unwrap().iter().map(|element| element["guid"].as_str().unwrap().into()).collect()
}

#[test]
fn names_and_layers_select_by_pattern() {
    let folder = folder();
    assert_eq!(selected(&folder, "--name AUßENWAND?0*"), ["wall"]);
    assert_eq!(selected(&folder, "--name *stair"), ["flight"]);
    assert_eq!(selected(&folder, "--name run --name *01"), ["wall", "flight"]);
    assert_eq!(selected(&folder, "--name kitchen --include IfcSpace"), ["space"]);
    assert_eq!(selected(&folder, "--presentation-layer a-wall"), ["wall"]);
    assert_eq!(selected(&folder, "--presentation-layer A-*"), ["wall", "flight"]);
    assert_eq!(selected(&folder, "--presentation-layer A-* --name Run"), ["flight"]);
}

#[test]
fn a_pattern_that_fits_nothing_says_what_to_try() {
    let folder = folder();
    let says = |filters: &str, status: i32, words: &str| {
        assert_says(&folder.run(&format!("in.ifc out.stl {filters}"), status).err, &[words]);
    };
    says("--name stair", 1, "as 'Main stair' does '*stair*'");
    says("--name Kitchen", 1, "#22 IfcSpace, which is only meshed when its class is included");
    says("--name Run --name Rum", 0, "warning: no element is named 'Rum'; did you mean 'Run'?");
    says("--presentation-layer A-WALLS", 1, "did you mean 'A-WALL'?");
    says("--presentation-layer Furniture", 1, "it has 'A-STRS', 'A-WALL'");
}

#[test]
fn a_file_of_ids_selects_them_and_counts_those_that_are_missing() {
    let folder = folder();
    folder.write("ids.csv", "\u{feff}Name,GlobalId\r\n\"Stair, main\",stair\r\nKitchen,#22\r\n");
    assert_eq!(selected(&folder, "--elements-from ids.csv"), ["flight", "space"]);
    folder.write("ids.txt", "wall\nwal\nroof\n");
    let run = folder.run("in.ifc out.stl --elements-from ids.txt", 1);
    assert_says(&run.err, &["no element 'wal', nor 1 more of the 3 asked for; did you mean 'wall'?"]);
}

/// To compare each id with each product would take minutes.
#[test]
fn a_hundred_thousand_ids_are_looked_up() {
    let (folder, numbers) = (Folder::new(), 0..100_000);
    folder.write("in.ifc", &solids(numbers.clone().map(|number| format!("IFCWALL('g{number}',$,$,$,$,$,$,$,$)"))));
    folder.write("ids.txt", &numbers.map(|number| format!("g{number}\n")).chain(["x".into()]).collect::<String>());
    assert_says(&folder.run("in.ifc out.stl --elements-from ids.txt", 1).err, &["no element 'x'"]);
}
