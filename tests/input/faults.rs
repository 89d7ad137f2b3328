//! Each fault is named, with its line or entity, and costs no more than it must.

use ifcmesh::ErrorKind;

use super::*;

#[track_caller]
fn assert_fails(records: &str, words: &[&str]) {
    assert_costs_one_element(&scene(two_walls(records)), Status::Failed, words);
}

#[test]
fn what_is_not_ifc_is_called_by_its_name() {
    let cases = [
        ("", "empty"),
        (" \r\n", "empty"),
        ("<!DOCTYPE html>\n<html><body>house.ifc</body></html>", "HTML page"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "Git LFS pointer"),
        ("<?xml version=\"1.0\"?>\n<ifcXML></ifcXML>", "ifcXML"),
        (r#"{"header":{"ifcxVersion":"ifcx_alpha"},"data":[]}"#, "IFC5 JSON"),
        ("\0\u{1}\u{2}\u{3}", "binary data"),
        (&common::file("AUTOMOTIVE_DESIGN", ""), "not IFC: its schema is 'AUTOMOTIVE_DESIGN'"),
    ];
    for (text, cause) in cases {
        let error = refusal(text);
        assert_eq!(error.kind(), ErrorKind::NotIfc);
        assert_says(error, &[cause]);
    }
}

#[test]
fn dangling_references() {
    assert_fails("#100=IFCSPHERE(#999,1.);", &["#100 IfcSphere", "#999", "not in the file"]);
    assert_fails("", &["#100", "not in the file"]);
}

#[test]
fn cyclic_references() {
    assert_fails("#100=IFCCSGSOLID(#100);", &["#100", "cycle"]);
    assert_fails("#100=IFCBOOLEANRESULT(.UNION.,#100,#4);", &["#100", "cycle"]);
    assert_fails(
        "#100=IFCMAPPEDITEM(#101,#5);#101=IFCREPRESENTATIONMAP(#2,#102);#102=IFCSHAPEREPRESENTATION($,$,$,(#100));",
        &["#101", "cycle"],
    );
    let placed = two_walls("#100=IFCSPHERE(#2,1.);#101=IFCLOCALPLACEMENT(#101,#2);").replace("#3,#21", "#101,#21");
    assert_costs_one_element(&scene(placed), Status::Failed, &["#101", "cycle"]);
}

#[test]
fn a_cycle_in_the_spatial_structure_costs_nothing() {
    let got = scene(house().replace("#10,(#52));", "#56,(#52));"));
    assert_eq!(got.outcome().triangle_count(), scene(house()).outcome().triangle_count());
    assert!(glb(&got).starts_with(b"glTF"));
}

#[test]
fn duplicate_ids_keep_the_first_record() {
    let got = scene(two_walls("#100=IFCBLOCK(#2,2.,1.,1.);\n#100=IFCBLOCK(#2,3.,1.,1.);"));
    assert_says(&got.outcome().damage()[0], &["line 13", "duplicate id #100"]);
    common::assert_near(second_wall(&got).volume().unwrap(), 2.0, 1e-12);
    assert!(!got.outcome().is_complete());
    assert!(scene(two_walls(&"#100=IFCSPHERE(#2,1.);".repeat(2))).outcome().is_complete());
}

#[test]
fn malformed_records_are_given_by_line() {
    for end in ["\n", "\r\n", "\r"] {
        let got = scene(two_walls("#99=IFCSPHERE(#2,1.)\n#100=IFCSPHERE(#2,1.);").replace('\n', end));
        assert_says(&got.outcome().damage()[0], &["line 12", "malformed", "#99"]);
        assert_eq!(second_wall(&got).status(), Status::Exact);
    }
}

#[test]
fn wrong_attribute_types() {
    assert_fails("#100=IFCSPHERE(#2,'big');", &["#100 IfcSphere", "Radius", "number", "big"]);
    assert_fails("#100=IFCSPHERE(#2);", &["#100 IfcSphere", "Radius", "nothing"]);
    assert_fails("#100=IFCSPHERE(1.,1.);", &["#100 IfcSphere", "Position", "reference"]);
    assert_fails("#100=IFCEXTRUDEDAREASOLID(#4,#2,#6,1.);", &["#4", "IfcBlock"]);
}

#[test]
fn indices_out_of_range() {
    let faces = |indices: &str| {
        format!(
            "#100=IFCTRIANGULATEDFACESET(#101,$,$,({indices}),$);\
             #101=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)));"
        )
    };
    for index in ["4", "0", "4294967299"] {
        let got = scene(two_walls(&faces(&format!("(1,2,3),(1,2,{index})"))));
        assert_costs_one_element(&got, Status::Degraded, &["#100", "out of range"]);
    }
    assert_fails(&faces("(1,2,-3)"), &["#100", "CoordIndex", "-3"]);
}

#[test]
fn zero_negative_infinite_and_nan_sizes() {
    for size in ["0.", "-1.", "1.E300"] {
        assert_fails(&format!("#100=IFCBLOCK(#2,1.,{size},1.);"), &["#100 IfcBlock", "positive size"]);
    }
    for size in ["1.E999", "INF", "NAN", "-nan(ind)", "1.#INF", "-1.#IND"] {
        assert_fails(&format!("#100=IFCBLOCK(#2,1.,{size},1.);"), &["#100 IfcBlock", "YLength", "number"]);
    }
}

#[test]
fn a_truncated_file_gives_the_elements_that_are_whole() {
    let text = two_walls("#100=IFCBLOCK(#2,1.,1.,12.5);");
    let got = scene(&text[..text.find("2.5").unwrap()]);
    assert_says(&got.outcome().damage()[0], &["truncated", "line 12"]);
    assert_costs_one_element(&got, Status::Failed, &["#100"]);
}

#[test]
fn a_file_cut_anywhere_is_never_taken_for_whole() {
    let text = two_walls("#100=IFCSPHERE(#2,1.);");
    for end in 0..text.rfind("ENDSEC").unwrap() {
        let got = Model::from_bytes(&text[..end]).and_then(|model| model.mesh(&Options::default()));
        assert!(got.ok().is_none_or(|scene| !scene.outcome().is_complete()), "cut at {end}");
    }
}

#[test]
fn a_file_with_nothing_to_mesh_says_what_it_holds() {
    let folder = tempfile::tempdir().unwrap();
    let model = Model::from_bytes(common::file("IFC4", "#1=IFCSPACE('g',$,$,$,$,$,$);#2=IFCMATERIAL('Oak');")).unwrap();
    let error = model.save(folder.path().join("a.stl"), &Options::default(), &Export::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NothingToWrite);
    assert_says(error, &["no body", "1 IfcSpace", "1 IfcMaterial", "spaces and openings"]);
}

#[test]
fn a_stray_line_costs_no_record() {
    let strays =
        ["// a remark", "it's Bob's wall, isn't it", "# no id", "#7 isn't used", "a = 'b", "// #100=IFCSPHERE(#2,9.);"];
    for stray in strays {
        let got = scene(two_walls(&format!("{stray}\n#100=IFCBLOCK(#2,1.,2.,3.);#101=IFCMATERIAL('Oak');\n{stray}")));
        common::assert_near(second_wall(&got).volume().unwrap(), 6.0, 1e-12);
        let [first, second] = got.outcome().damage() else { panic!("{stray}: {:?}", got.outcome().damage()) };
        assert!(first.starts_with("line 12: ") && second.starts_with("line 14: "), "{first}; {second}");
    }
}

#[test]
fn a_wrapped_file_keeps_its_line_numbers() {
    let got = scene(two_walls("#100=IFCSPH\nERE(#2,1.\n5);\nstray"));
    assert_says(&got.outcome().damage()[0], &["line 15", "stray"]);
    assert_eq!((second_wall(&got).status(), got.outcome().damage().len()), (Status::Exact, 1));
}

#[test]
fn a_record_after_two_slashes_is_not_read() {
    let got = scene(two_walls("#99=IFCMATERIAL('Oak'); //#100=IFCBLOCK(#2,9.,9.,9.);\n#100=IFCBLOCK(#2,1.,2.,3.);"));
    common::assert_near(second_wall(&got).volume().unwrap(), 6.0, 1e-12);
}
