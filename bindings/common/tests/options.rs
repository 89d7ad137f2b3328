//! The table of options against the library, and what it refuses.

use std::collections::BTreeSet;

use ifcmesh::Model;
use ifcmesh_common::{Group, OPTIONS, OptionError, Settings, json};
use serde_json::{Value, json};

/// The methods that take and give back a builder of this type.
fn setters<'a>(source: &'a str, builder: &str) -> Vec<&'a str> {
    let lines = source.lines().filter(|line| line.contains("self,") && line.ends_with(&format!("-> {builder} {{")));
    lines.filter_map(|line| line.trim().strip_prefix("pub fn ")?.split('(').next()).collect()
}

#[test]
fn every_option_of_the_library_is_in_the_table() {
    let library = [
        setters(include_str!("../../../src/model.rs"), "Limits"),
        setters(include_str!("../../../tessellate/src/quality.rs"), "Quality"),
        setters(include_str!("../../../src/options.rs"), "Options"),
        setters(include_str!("../../../src/export/options.rs"), "Export"),
    ];
    let not_values = ["quality", "progress", "advice", "beside"];
    let library: BTreeSet<&str> = library.into_iter().flatten().filter(|name| !not_values.contains(name)).collect();
    assert_eq!(library, OPTIONS.iter().map(|option| option.name).collect());
}

fn refusal(name: &str, value: Value) -> OptionError {
    Settings::default().set_within(&[Group::Quality, Group::Mesh], name, &value).unwrap_err()
}

#[test]
fn a_wrong_name_gets_the_nearest() {
    let unknown = |message: &str| OptionError::Unknown(message.into());
    assert_eq!(refusal("tolerence", json!(1)), unknown("there is no option 'tolerence'; did you mean 'tolerance'?"));
    assert_eq!(refusal("compact", json!(true)), unknown("'compact' is an option for writing, and has no meaning here"));
    assert!(refusal("deflection", json!(1)).to_string().contains("the options are tolerance, angle,"));
}

#[test]
fn a_wrong_value_is_told_what_is_wanted() {
    let cases = [
        ("tolerance", json!(0), "tolerance must be a number from 0.000001 to 1000, not 0"),
        ("angle", json!(15), "angle must be in radians, from 0.0017 to 1.5708 (0.1° to 90°), not 15"),
        ("frame", json!("world"), "frame must be one of project, site, building, map, not \"world\""),
        ("uncut", json!(1), "uncut must be true or false, not 1"),
        ("element", json!([]), "element must be a GlobalId or STEP id, or a list of at least one, not []"),
    ];
    for (name, value, message) in cases {
        assert_eq!(refusal(name, value), OptionError::BadValue(message.into()));
    }
}

#[test]
fn named_options_select_and_rows_describe() {
    let mut settings = Settings::default();
    settings.set("include", &json!("IfcWall")).unwrap();
    settings.set("element", &json!([118.0])).unwrap();
    settings.set("storey", &Value::Null).unwrap();
    let scene = Model::open("../../samples/house.ifc").unwrap().mesh(&settings.options()).unwrap();
    let [wall] = scene.elements() else { panic!("{} elements", scene.elements().len()) };
    let row = json::row(wall);
    assert_eq!((&row["id"], &row["ifc_class"], &row["status"]), (&json!(118), &json!("IfcWall"), &json!("exact")));
    assert_eq!(row["volume"].as_f64(), wall.volume());
}
