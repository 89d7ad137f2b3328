use serde_json::{Value, json};

use super::*;

fn report(model: &Model, options: &Options) -> (Value, Vec<String>) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("report.json");
    model.save(folder.path().join("a.stl"), options, &Export::default().report(&path)).ok();
    (serde_json::from_slice(&fs::read(path).unwrap()).unwrap(), listing(folder.path()))
}

#[test]
fn it_gives_each_elements_measures_and_its_name_as_text() {
    let want = json!([{
        "id": 10, "guid": "g", "type": "IfcWall", "name": HOSTILE_NAME, "status": "exact", "closed": true,
        "volume": 6, "area": 22, "triangles": 12, "messages": [], "notes": [],
    }]);
    assert_eq!(report(&wall(HOSTILE_NAME, DVec3::ZERO, "#4", ""), &Options::default()).0["elements"], want);
}

#[test]
fn it_alone_is_written_where_every_element_fails() {
    let (report, files) = report(&wall("", DVec3::ZERO, "#99", ""), &Options::default());
    let element = &report["elements"][0];
    assert_eq!((&element["status"], &element["volume"]), (&json!("failed"), &Value::Null));
    assert!(element["messages"][0].as_str().unwrap().starts_with("#99"));
    let note = &element["notes"][0];
    assert_eq!((&note["status"], &note["entity"]), (&json!("failed"), &json!(99)));
    assert!(element["messages"][0].as_str().unwrap().ends_with(note["message"].as_str().unwrap()));
    let scene = scene(&wall("", DVec3::ZERO, "#99", ""));
    assert_eq!(note["kind"], scene.elements()[0].notes()[0].kind().name());
    assert_eq!(files, ["report.json"]);
}

#[test]
fn a_connection_names_its_ends() {
    let report = report(&house(), &connections().element("602")).0;
    assert_eq!([&report["elements"][0]["relating"], &report["elements"][0]["related"]], [118, 139]);
}

#[test]
fn it_lists_skipped_products_even_where_there_is_nothing_else() {
    let (report, files) = report(&wall("Empty", DVec3::ZERO, "", ""), &Options::default());
    let [skipped] = &report["skipped"].as_array().unwrap()[..] else { panic!("{report}") };
    let values = ["id", "guid", "type", "name"].map(|key| skipped[key].clone());
    assert_eq!(values, [json!(10), json!("g"), json!("IfcWall"), json!("Empty")]);
    assert!(skipped["reason"].is_string() && report["elements"] == json!([]) && files == ["report.json"]);
}
