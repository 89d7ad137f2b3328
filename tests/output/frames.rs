//! The frames of the site, the building and the map, and how outputs record them.

use ifcmesh::{Format, Frame};
use serde_json::{Value, json};

use super::glb::Glb;
use super::*;

const METRE: &str = "$";
const MILLIMETRE: &str = ".MILLI.";
/// A quarter turn anticlockwise, then a shift to (500000, 5400000, 100), on a map in metres.
pub const ON_THE_MAP: &str = "#41=IFCMAPCONVERSION(#8,#40,500000.,5400000.,100.,0.,2.,$);";

/// A cube of 2 m around (10, 0, 1) of the site, which lies at `site`. The building is turned by a quarter, at
/// (4, 0, 0) of the site. #40 is a system in metres.
pub fn located(prefix: &str, site: [f64; 3], records: &str) -> String {
    let unit = if prefix == MILLIMETRE { 1000.0 } else { 1.0 };
    let ([x, y, z], [one, two, four, nine]) = (site.map(|it| it * unit), [1.0, 2.0, 4.0, 9.0].map(|it| it * unit));
    let records = format!(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);
        #4=IFCUNITASSIGNMENT((#3));#7=IFCAXIS2PLACEMENT3D(#1,$,$);#8=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#7,$);
        #9=IFCPROJECT('p',$,$,$,$,$,$,(#8),#4);#10=IFCCARTESIANPOINT(({x:?},{y:?},{z:?}));
        #11=IFCAXIS2PLACEMENT3D(#10,$,$);#12=IFCLOCALPLACEMENT($,#11);#13=IFCSITE('s',$,$,$,$,#12,$,$,$,$,$,$,$,$);
        #14=IFCCARTESIANPOINT(({four:?},0.,0.));#15=IFCDIRECTION((0.,1.,0.));#16=IFCAXIS2PLACEMENT3D(#14,$,#15);
        #17=IFCLOCALPLACEMENT(#12,#16);#18=IFCBUILDING('b',$,$,$,$,#17,$,$,$,$,$,$);
        #20=IFCCARTESIANPOINT(({nine:?},-{one:?},0.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);#22=IFCLOCALPLACEMENT(#12,#21);
        #23=IFCBLOCK(#2,{two:?},{two:?},{two:?});#24=IFCSHAPEREPRESENTATION(#8,'Body','CSG',(#23));
        #25=IFCPRODUCTDEFINITIONSHAPE($,$,(#24));#26=IFCWALL('w',$,$,$,$,#22,#25,$,$);
        #39=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#40=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#39);{records}"
    );
    common::file("IFC4X3_ADD2", &records)
}

fn in_frame(text: &str, frame: Frame) -> Result<Scene, ifcmesh::Error> {
    Model::from_bytes(text)?.mesh(&Options::default().frame(frame))
}

/// The cube lies around `centre`, and each word is in a warning; with no word, there is no warning.
#[track_caller]
fn assert_lands(text: &str, frame: Frame, centre: [f64; 3], words: &[&str]) -> Scene {
    let scene = in_frame(text, frame).unwrap();
    assert!(scene.bounds().center().abs_diff_eq(centre.into(), 1e-6), "{}", scene.bounds().center());
    let warnings = scene.outcome().warnings().join("\n");
    assert!(warnings.is_empty() == words.is_empty() && words.iter().all(|it| warnings.contains(it)), "{warnings}");
    scene
}

const LANDED: [f64; 3] = [500_000.0, 5_400_010.0, 101.0];

#[test]
fn the_site_and_the_building_are_undone() {
    let text = located(MILLIMETRE, [500_000.0, 5_400_000.0, 100.0], "");
    assert_lands(&text, Frame::Project, [500_010.0, 5_400_000.0, 101.0], &[]);
    assert_lands(&text, Frame::Site, [10.0, 0.0, 1.0], &[]);
    assert_lands(&text, Frame::Building, [0.0, -6.0, 1.0], &[]);
    let bridge = text.replace("IFCBUILDING(", "IFCBRIDGE(");
    assert_lands(&bridge, Frame::Building, [0.0, -6.0, 1.0], &[]);
    let two_sites = located(METRE, [7.0; 3], "#50=IFCSITE('t',$,$,$,$,$,$,$,$,$,$,$,$,$);");
    assert_lands(&two_sites, Frame::Site, [10.0, 0.0, 1.0], &["2 sites", "#13"]);
    assert_lands(&two_sites.replace("IFCSITE", "IFCSPACE"), Frame::Site, [17.0, 7.0, 8.0], &["no site"]);
}

#[test]
fn a_map_scales_turns_and_then_moves() {
    let scene = assert_lands(&located(METRE, [0.0; 3], ON_THE_MAP), Frame::Map, LANDED, &[]);
    assert_eq!((scene.outcome().frame(), scene.outcome().crs()), (Frame::Map, Some("EPSG:25832")));
    let scaled = "#41=IFCMAPCONVERSIONSCALED(#8,#40,500000.,5400000.,100.,0.,2.,0.00099,1.01,1.,1.02);";
    let centre = [500_000.0, 5_400_000.0 + 10.0 * 0.99 * 1.01, 100.0 + 0.99 * 1.02];
    assert_lands(&located(MILLIMETRE, [0.0; 3], scaled), Frame::Map, centre, &[]);
    let rigid = "#41=IFCRIGIDOPERATION(#8,#40,IFCLENGTHMEASURE(5.),IFCLENGTHMEASURE(6.),$);";
    assert_lands(&located(MILLIMETRE, [0.0; 3], rigid), Frame::Map, [15.0, 6.0, 1.0], &[]);
    let no_axis = located(METRE, [0.0; 3], &ON_THE_MAP.replace("0.,2.", "0.,0."));
    assert_lands(&no_axis, Frame::Map, [500_010.0, 5_400_000.0, 101.0], &["X axis"]);
}

#[test]
fn unequal_scales_leave_no_shear_in_an_instance() {
    let records = "#41=IFCMAPCONVERSIONSCALED(#8,#40,0.,0.,0.,$,$,$,1.05,1.,1.);#42=IFCDIRECTION((1.,1.,0.));";
    let text = located(METRE, [0.0; 3], records).replace("3D(#20,$,$)", "3D(#20,$,#42)");
    let scene = in_frame(&text, Frame::Map).unwrap();
    let (cube, diagonal) = (&scene.elements()[0], 8_f64.sqrt());
    let axes = cube.instances()[0].transform().matrix3;
    assert_eq!(axes.x_axis.dot(axes.y_axis), 0.0);
    assert_near(cube.volume().unwrap(), 8.0 * 1.05, 1e-12);
    assert!(cube.bounds().size().abs_diff_eq(DVec3::new(diagonal * 1.05, diagonal, 2.0), 1e-12));
    assert_near(cube.bounds().center().x, 9.0 * 1.05, 1e-12);
}

#[test]
fn wrong_scales_and_missing_units_are_mended_with_a_warning() {
    for scale in ["$", "1000.", "0.", "-1."] {
        let conversion = ON_THE_MAP.replace("$);", &format!("{scale});"));
        assert_lands(&located(MILLIMETRE, [0.0; 3], &conversion), Frame::Map, LANDED, &["#41", "scale"]);
    }
    let no_unit = |conversion: &str| located(MILLIMETRE, [0.0; 3], conversion).replace("$,#39)", "$,$)");
    assert_lands(&no_unit(ON_THE_MAP), Frame::Map, LANDED, &["metres were assumed"]);
    let in_millimetres = "#41=IFCMAPCONVERSION(#8,#40,500000000.,5400000000.,100000.,0.,1.,$);";
    assert_lands(&no_unit(in_millimetres), Frame::Map, LANDED, &["the project's was assumed"]);
    assert_lands(&located(MILLIMETRE, [0.0; 3], in_millimetres), Frame::Map, LANDED, &["beyond any map"]);
}

#[test]
fn a_place_that_is_stated_twice_counts_once() {
    let there = [500_000.0, 5_400_000.0, 100.0];
    assert_lands(&located(METRE, there, ON_THE_MAP), Frame::Map, [500_010.0, 5_400_000.0, 101.0], &["twice"]);
    let with_system = |site, origin: &str| {
        let records = format!("{ON_THE_MAP}#6=IFCCARTESIANPOINT(({origin}));");
        located(METRE, site, &records).replace("#7=IFCAXIS2PLACEMENT3D(#1", "#7=IFCAXIS2PLACEMENT3D(#6")
    };
    let scene =
        assert_lands(&with_system([0.0; 3], "3.,0.,0."), Frame::Map, [500_000.0, 5_400_007.0, 101.0], &["undone"]);
    assert_eq!(scene.outcome().warnings().len(), 1);
    assert_lands(&with_system(there, "500000.,5400000.,100."), Frame::Map, LANDED, &["undone"]);
    assert_lands(&with_system([0.0; 3], "500000.,5400000.,100."), Frame::Map, LANDED, &["repeats"]);
    let idle =
        with_system(there, "500000.,5400000.,100.").replace("#40,500000.,5400000.,100.,0.,2.", "#40,0.,0.,0.,$,$");
    assert_lands(&idle, Frame::Map, [500_010.0, 5_400_000.0, 101.0], &["off the map"]);
}

#[test]
fn ifc2x3_has_its_conversion_in_property_sets() {
    let records = "#50=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(500000.),$);
        #51=IFCPROPERTYSINGLEVALUE('Northings',$,IFCLABEL('5400000'),$);
        #52=IFCPROPERTYSINGLEVALUE('OrthogonalHeight',$,IFCREAL(100.),$);
        #53=IFCPROPERTYSINGLEVALUE('XAxisOrdinate',$,IFCREAL(1.),$);#54=IFCPROPERTYSINGLEVALUE('Scale',$,IFCREAL(0.001),$);
        #55=IFCPROPERTYSET('a',$,'EPset_MapConversion',$,(#50,#51,#52,#53,#54));
        #56=IFCPROPERTYSINGLEVALUE('Name',$,IFCLABEL('EPSG:2056'),$);
        #57=IFCPROPERTYSINGLEVALUE('MapUnit',$,IFCIDENTIFIER('METRE'),$);
        #58=IFCPROPERTYSET('b',$,'ePSet_ProjectedCRS',$,(#56,#57));";
    let text = located(MILLIMETRE, [0.0; 3], records).replace("IFC4X3_ADD2", "IFC2X3");
    assert_eq!(assert_lands(&text, Frame::Map, LANDED, &[]).outcome().crs(), Some("EPSG:2056"));
    let shown = &Model::from_bytes(text.clone()).unwrap().summary().georeferencing.operations[0];
    assert_eq!((shown.id, shown.origin, shown.x_axis), (55, [500_000.0, 5_400_000.0, 100.0], Some([0.0, 1.0])));
    let error = in_frame(&text.replace("'5400000'", "'north'"), Frame::Map).unwrap_err();
    assert!(error.to_string().contains("#51"), "{error}");
}

#[test]
fn a_map_that_is_missing_or_broken_is_an_error_and_costs_no_other_frame() {
    let geographic = "#42=IFCGEOGRAPHICCRS('EPSG:4258',$,$,$,$,$);
        #41=IFCRIGIDOPERATION(#8,#42,IFCPLANEANGLEMEASURE(14.),IFCPLANEANGLEMEASURE(46.),$);";
    let (unreadable, huge) = (ON_THE_MAP.replace("500000.", "'x'"), ON_THE_MAP.replace("500000.", "1.E300"));
    for (records, word) in [("", "no georeferencing"), (geographic, "latitude"), (&unreadable, "#41"), (&huge, "#41")] {
        let text = located(METRE, [0.0; 3], records);
        let error = in_frame(&text, Frame::Map).unwrap_err();
        assert!(error.kind() == ErrorKind::NoFrame && error.to_string().contains(word), "{error}");
        assert_lands(&text, Frame::Site, [10.0, 0.0, 1.0], &[]);
    }
}

#[test]
fn outputs_record_the_frame_beside_the_shift() {
    let model = Model::from_bytes(located(METRE, [0.0; 3], ON_THE_MAP)).unwrap();
    let (options, folder) = (Options::default().frame(Frame::Map), tempdir().unwrap());
    let export = Export::default().center(true).report(folder.path().join("a.json"));
    let text = |name: &str| String::from_utf8_lossy(&saved(&model, name, &options, &export).0).into_owned();
    assert!(text("a.stl").starts_with("ifcmesh shift -500000,-5400010,-101 m frame map crs EPSG:25832 "));
    assert!(
        text("a.obj").contains("m\n# frame map\n# crs EPSG:25832\n# transform 0,1,0,-1,0,0,0,0,1,500000,5400000,100\n")
    );
    let report: Value = serde_json::from_slice(&fs::read(folder.path().join("a.json")).unwrap()).unwrap();
    let matrix = json!([0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 500_000, 5_400_000, 100, 1]);
    assert_eq!((&report["frame"], &report["crs"]), (&json!("map"), &json!("EPSG:25832")));
    assert_eq!(super::glb::numbers(&report["inputs"][0]["transform"]), super::glb::numbers(&matrix));
    for compact in [false, true] {
        let mut bytes = std::io::Cursor::new(Vec::new());
        model.mesh(&options).unwrap().write(&mut bytes, Format::Glb, &export.clone().compact(compact)).unwrap();
        let extras = &Glb::parse(bytes.get_ref()).json["asset"]["extras"];
        assert_eq!((&extras["frame"], &extras["crs"]), (&report["frame"], &report["crs"]));
        assert_eq!((&extras["shift"], &extras["transform"]), (&report["shift"], &report["inputs"][0]["transform"]));
    }
}

#[test]
fn the_name_of_a_system_cannot_break_a_header() {
    let name = format!(r"<a>\X2\000A00E4\X0\v 9{}", "9".repeat(80));
    let model = Model::from_bytes(located(METRE, [0.0; 3], ON_THE_MAP).replace("EPSG:25832", &name)).unwrap();
    let save = |name: &str| saved(&model, name, &Options::default().frame(Frame::Map), &Export::default());
    let (stl, outcome) = save("a.stl");
    assert_eq!((stl.len(), stl[..80].trim_ascii()), (84 + 12 * 50, &b"ifcmesh frame map"[..]));
    assert!(outcome.warnings().iter().any(|warning| warning.contains("no room to record 'crs _a___v 99")));
    assert!(String::from_utf8(save("a.obj").0).unwrap().contains("\n# crs _a___v 99"));
}
