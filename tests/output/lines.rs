//! Lines, other representations, types and uncut bodies.

use std::f64::consts::{FRAC_PI_2, TAU};

use ifcmesh::{Colour, Element, Fuse, NoteKind, Quality, Status};
use serde_json::{Value, json};

use super::glb::{Glb, list};
use super::*;

/// #7 is a placement at a height of 3. #15 is 4 m along X, and #16 3 m along Y.
fn model(records: &str) -> Model {
    let records = format!(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#5=IFCCARTESIANPOINT((0.,0.,3.));
        #6=IFCAXIS2PLACEMENT3D(#5,$,$);#7=IFCLOCALPLACEMENT($,#6);#13=IFCCARTESIANPOINT((4.,0.));
        #14=IFCCARTESIANPOINT((0.,3.));#15=IFCPOLYLINE((#1,#13));#16=IFCPOLYLINE((#1,#14));{records}"
    );
    Model::from_bytes(common::file("IFC4X3_ADD2", &records)).unwrap()
}

/// The product #100, with representations from #102 on, each as its identifier and items.
fn product(class: &str, representations: &[(&str, &str)], records: &str) -> Model {
    let record = |(id, (name, items)): (usize, &(&str, &str))| {
        let class = if *name == "Topology" { "IFCTOPOLOGYREPRESENTATION" } else { "IFCSHAPEREPRESENTATION" };
        (format!("#{id}"), format!("#{id}={class}($,'{name}',$,({items}));"))
    };
    let (ids, shapes): (Vec<String>, String) = (102..).zip(representations).map(record).unzip();
    let ids = ids.join(",");
    model(&format!("#100={class}('g',$,$,$,$,#7,#101,$);#101=IFCPRODUCTDEFINITIONSHAPE($,$,({ids}));{shapes}{records}"))
}

fn lines() -> Options {
    Options::default().lines(true).quality(Quality::default().tolerance(1e-5))
}

#[track_caller]
fn only(model: &Model, options: &Options) -> Element {
    let scene = model.mesh(options).unwrap();
    assert_eq!(scene.elements().len(), 1, "{:?}", scene.outcome());
    scene.elements()[0].clone()
}

#[track_caller]
fn assert_spans(element: &Element, min: [f64; 3], max: [f64; 3]) {
    let bounds = element.bounds();
    assert!(bounds.min().abs_diff_eq(min.into(), 1e-4) && bounds.max().abs_diff_eq(max.into(), 1e-4), "{bounds:?}");
}

const GRID: &str = "#20=IFCGRIDAXIS('A',#15,.T.);#21=IFCGRIDAXIS('1',#16,.T.);
    #22=IFCGRID('g',$,$,$,$,#7,$,(#20),(#21),$,$);";

#[test]
fn a_grid_is_its_axes_with_their_tags() {
    assert!(scene(&model(GRID)).elements().is_empty());
    let grid = only(&model(GRID), &lines());
    assert_eq!(Vec::from_iter(grid.instances().iter().map(|it| it.shape().tag())), [Some("A"), Some("1")]);
    assert_eq!((grid.length(), grid.status(), grid.volume()), (7.0, Status::Exact, None));
    assert_spans(&grid, [0.0, 0.0, 3.0], [4.0, 3.0, 3.0]);
    let broken = only(&model(&GRID.replace("#16", "#99")), &lines());
    assert_eq!((broken.length(), broken.status()), (4.0, Status::Degraded));
    let endless = "#30=IFCDIRECTION((1.,0.));#31=IFCVECTOR(#30,0.001);#32=IFCLINE(#14,#31);";
    let endless = only(&model(&(GRID.replace("#16", "#32") + endless)), &lines());
    assert_eq!((endless.length(), endless.notes()[0].kind()), (8.0, NoteKind::EndlessLine));
}

#[test]
fn each_format_has_the_tags() {
    let save = |records: &str, name: &str, export: Export| saved(&model(records), name, &lines(), &export).0;
    let obj = String::from_utf8(save(GRID, "a.obj", Export::default())).unwrap();
    assert!(obj.contains("o g\ng A\n") && obj.contains("l 1 2\ng 1\n") && obj.ends_with("l 3 4\n"), "{obj}");
    let glb = Glb::parse(&save(GRID, "a.glb", Export::default()));
    let tags = list(&glb.json["nodes"]).iter().filter_map(|node| node["extras"].get("tag").cloned());
    assert_eq!(Value::from_iter(tags), json!(["A", "1"]));
    let compact = Glb::parse(&save(GRID, "a.glb", Export::default().compact(true)));
    let tag = &list(&compact.json["nodes"]).iter().find(|node| node["name"] == "1").unwrap();
    assert_eq!((&tag["extras"]["tag"], super::glb::numbers(&tag["translation"])), (&json!("1"), vec![0.0, 0.0, 3.0]));
    let picture = |records: &str| save(records, "a.png", Export::default().size(400, 300));
    for tag in ["'A'", "'1'"] {
        assert!(picture(GRID) != picture(&GRID.replace(tag, "'B'")), "{tag} is not drawn");
    }
}

#[test]
fn an_annotation_has_its_curves_points_and_colours() {
    let records = "#20=IFCCIRCLE(#2,1.);#21=IFCGEOMETRICSET((#20,#14));#22=IFCTEXTLITERAL('a',#2,.LEFT.);
        #23=IFCSHAPEREPRESENTATION($,$,$,(#15));#24=IFCREPRESENTATIONMAP(#6,#23);
        #25=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,2.,$);#26=IFCMAPPEDITEM(#24,#25);
        #27=IFCCOLOURRGB($,1.,0.,0.);#28=IFCCURVESTYLE($,$,$,#27,$);#29=IFCSTYLEDITEM(#21,(#28),$);";
    let annotation = only(&product("IFCANNOTATION", &[("Annotation", "#21,#22,#26")], records), &lines());
    assert_near(annotation.length(), TAU + 8.0, 1e-5);
    assert_spans(&annotation, [-1.0, -1.0, 3.0], [8.0, 3.0, 9.0]);
    let is_red = annotation.instances().iter().map(|it| it.colour() == Colour::new(1.0, 0.0, 0.0, 1.0));
    assert_eq!(Vec::from_iter(is_red), [true, true, false]);
    assert_eq!((annotation.notes()[0].kind(), annotation.status()), (NoteKind::TextLeftOut, Status::Exact));
}

#[test]
fn a_gap_is_not_drawn_and_a_cycle_costs_only_itself() {
    let records = "#20=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.),(5.,0.),(7.,0.)));
        #21=IFCINDEXEDPOLYCURVE(#20,(IFCLINEINDEX((1,2)),IFCLINEINDEX((3,4))),$);#22=IFCGEOMETRICSET((#22,#22));";
    let element = only(&product("IFCANNOTATION", &[("Body", "#21,#22")], records), &lines());
    assert_eq!((element.length(), element.notes()[0].kind()), (3.0, NoteKind::Cycle));
}

#[test]
fn structural_members_are_lines_and_faces() {
    let records = "#20=IFCVERTEXPOINT(#13);#21=IFCVERTEXPOINT(#14);#22=IFCEDGE(#20,#21);
        #23=IFCPOLYLOOP((#1,#13,#14));#24=IFCFACEOUTERBOUND(#23,.T.);#25=IFCPLANE(#2);#26=IFCFACESURFACE((#24),#25,.T.);";
    assert_eq!(only(&product("IFCSTRUCTURALCURVEMEMBER", &[("Topology", "#22")], records), &lines()).length(), 5.0);
    let slab = product("IFCSTRUCTURALSURFACEMEMBER", &[("Topology", "#26")], records);
    assert_eq!((only(&slab, &lines()).area(), scene(&slab).elements().len()), (6.0, 0));
}

/// 100 m east and a quarter circle to the left, listed against the order of their ids, at a slope of 1% from 10 m.
const DESIGNED: &str = "#20=IFCALIGNMENTHORIZONTAL('h',$,$,$,$,$,$);#21=IFCALIGNMENTVERTICAL('v',$,$,$,$,$,$);
    #22=IFCRELNESTS('a',$,$,$,#100,(#20,#21));#23=IFCCARTESIANPOINT((100.,0.));
    #24=IFCALIGNMENTHORIZONTALSEGMENT($,$,#23,0.,50.,50.,78.53981633974483,$,.CIRCULARARC.);
    #25=IFCALIGNMENTHORIZONTALSEGMENT($,$,#1,0.,0.,0.,100.,$,.LINE.);#26=IFCALIGNMENTSEGMENT('s',$,$,$,$,$,$,#24);
    #27=IFCALIGNMENTSEGMENT('t',$,$,$,$,$,#33,#25);#28=IFCRELNESTS('b',$,$,$,#20,(#27,#26));
    #29=IFCALIGNMENTVERTICALSEGMENT($,$,0.,178.53981633974483,10.,0.01,0.01,$,.CONSTANTGRADIENT.);
    #30=IFCALIGNMENTSEGMENT('u',$,$,$,$,$,$,#29);#31=IFCRELNESTS('c',$,$,$,#21,(#30));
    #32=IFCSHAPEREPRESENTATION($,'Axis',$,(#15));#33=IFCPRODUCTDEFINITIONSHAPE($,$,(#32));";

#[test]
fn an_alignment_is_drawn_once_and_in_space() {
    let designed = only(&product("IFCALIGNMENT", &[], DESIGNED), &lines());
    let length = 100.0 + 50.0 * FRAC_PI_2;
    assert_near(designed.length(), length * 1_f64.hypot(0.01), 1e-6);
    assert_spans(&designed, [0.0, 0.0, 13.0], [150.0, 50.0, 13.0 + length / 100.0]);
    let records = format!("{DESIGNED}#40=IFCPOLYLINE((#5,#13));");
    let drawn = product("IFCALIGNMENT", &[("FootPrint", "#15"), ("Axis", "#40")], &records);
    assert_eq!(only(&drawn, &lines()).length(), 5.0);
    assert_eq!(only(&drawn, &Options::default().representation("footprint")).length(), 4.0);
    assert!(drawn.mesh(&lines()).unwrap().outcome().skipped()[0].reason().contains("alignment #100"));
}

#[test]
fn a_helmert_transition_follows_its_curvature() {
    let records = "#20=IFCALIGNMENTHORIZONTAL('h',$,$,$,$,$,$);#22=IFCRELNESTS('a',$,$,$,#100,(#20));
        #24=IFCALIGNMENTHORIZONTALSEGMENT($,$,#1,0.,1000.,300.,100.,$,.HELMERTCURVE.);
        #26=IFCALIGNMENTSEGMENT('s',$,$,$,$,$,$,#24);#28=IFCRELNESTS('b',$,$,$,#20,(#26));";
    // Two parabolas of curvature that meet half way, integrated in steps of a centimetre.
    let (mut end, mut heading, step) = (DVec3::Z * 3.0, 0.0_f64, 0.01);
    for share in (0..10_000).map(|index| (f64::from(index) + 0.5) / 1e4) {
        let eased = if share < 0.5 { 2.0 * share * share } else { 1.0 - 2.0 * (1.0 - share).powi(2) };
        let turn = step * (1.0 / 1000.0 + eased * (1.0 / 300.0 - 1.0 / 1000.0));
        let (sine, cosine) = (heading + turn / 2.0).sin_cos();
        (end, heading) = (end + DVec3::new(cosine, sine, 0.0) * step, heading + turn);
    }
    assert_spans(&only(&product("IFCALIGNMENT", &[], records), &lines()), [0.0, 0.0, 3.0], end.into());
}

/// A wall of 6 m³ with an opening of 1 m³, an axis and a clearance.
fn wall_with_all(records: &str) -> Model {
    let records = format!(
        "#20=IFCBLOCK(#2,1.,2.,3.);#21=IFCBLOCK(#2,4.,4.,4.);#22=IFCBLOCK(#2,1.,1.,1.);
        #23=IFCSHAPEREPRESENTATION($,'Body',$,(#22));#24=IFCPRODUCTDEFINITIONSHAPE($,$,(#23));
        #25=IFCOPENINGELEMENT('o',$,$,$,$,#7,#24,$,$);#26=IFCRELVOIDSELEMENT('r',$,$,$,#100,#25);{records}"
    );
    product("IFCWALL", &[("Body", "#20"), ("Axis", "#15"), ("Clearance", "#21")], &records)
}

#[test]
fn a_representation_takes_the_place_of_the_body() {
    let (wall, named) = (wall_with_all(""), |name: &str| Options::default().representation(name));
    let cases = [(lines(), 5.0), (named("body"), 5.0), (named("CLEARANCE"), 63.0)];
    for (options, volume) in cases {
        assert_near(only(&wall, &options).volume().unwrap(), volume, 1e-9);
        assert_near(only(&wall, &options.uncut(true)).volume().unwrap(), volume + 1.0, 1e-9);
    }
    assert_eq!((only(&wall, &named("Axis")).length(), only(&wall, &lines()).length()), (4.0, 0.0));
    let scene = wall.mesh(&named("Box")).unwrap();
    assert_eq!(scene.outcome().skipped()[0].reason(), "it has no 'Box' representation");
    assert_eq!(wall.mesh(&lines().connections(true)).unwrap_err().kind(), ErrorKind::BadOption);
    let fused = Options::default().connections(true).fuse(Fuse::Element);
    assert_eq!(wall.mesh(&fused).unwrap_err().kind(), ErrorKind::BadOption);
}

#[test]
fn lines_stay_beside_a_fused_solid() {
    let grid = GRID.replace("#2", "#4");
    let obj = saved(&wall_with_all(&grid), "a.obj", &lines().fuse(Fuse::All), &Export::default()).0;
    let obj = String::from_utf8(obj).unwrap();
    assert!(obj.contains("o 0\n") && obj.matches("\nl ").count() == 2, "{obj}");
}

const DOOR_TYPE: &str = "#40=IFCBLOCK(#2,1.,2.,3.);#41=IFCSHAPEREPRESENTATION($,'Body',$,(#40));
    #42=IFCREPRESENTATIONMAP(#6,#41);#43=IFCSHAPEREPRESENTATION($,'FootPrint',$,(#15));#44=IFCREPRESENTATIONMAP(#2,#43);
    #45=IFCDOORTYPE('t',$,'Oak',$,$,$,(#44,#42),$,$,$,$,$,$);";

#[test]
fn types_come_in_place_of_occurrences() {
    let types = Options::default().types(true);
    for library in [model(DOOR_TYPE), wall_with_all(DOOR_TYPE)] {
        for options in [types.clone(), types.clone().include("IfcDoor"), types.clone().element("t").name("oak")] {
            let door = only(&library, &options);
            assert_eq!((door.class(), door.volume()), ("IfcDoorType", Some(6.0)));
            assert_spans(&door, [0.0, 0.0, 3.0], [1.0, 2.0, 6.0]);
        }
        assert_eq!(only(&library, &types.clone().representation("FootPrint")).length(), 4.0);
        assert!(library.mesh(&types.clone().exclude("IfcDoorType")).unwrap().elements().is_empty());
    }
}

#[test]
fn the_error_names_the_option_that_would_show_something() {
    let block = "#20=IFCBLOCK(#2,1.,2.,3.);";
    let cases = [
        (model(GRID), Options::default(), "`lines`"),
        (product("IFCSPACE", &[("Body", "#20")], block), Options::default(), "IfcSpace"),
        (product("IFCWALL", &[], DOOR_TYPE), Options::default(), "`types`"),
        (product("IFCWALL", &[("Clearance", "#20")], block), lines(), "'Clearance', set the option `representation`"),
        (wall_with_all(""), Options::default().representation("Axes"), "'Axis' or 'Body' or 'Clearance'"),
    ];
    let folder = tempdir().unwrap();
    for (model, options, words) in cases {
        let error = model.save(folder.path().join("a.obj"), &options, &Export::default()).unwrap_err().to_string();
        assert!(error.contains(words) && error.matches("to get").count() == 1, "{error}");
    }
}
