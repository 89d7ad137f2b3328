//! `--metadata`: where it is written, and where it is not.

use crate::{Folder, assert_says, json, solids};

#[test]
fn metadata_is_written_to_its_file_or_beside_each_output() {
    let folder = Folder::new();
    folder.run("house.ifc house.glb --metadata meta/house.json", 0);
    let metadata = json(&folder.read("meta/house.json"));
    assert!(metadata["metaObjects"].as_array().unwrap().iter().any(|object| object["name"] == "South wall"));
    folder.run("batch --metadata house.ifc --out all", 0);
    assert_eq!(folder.list("all"), ["house.glb", "house.json"]);
    assert_eq!(folder.read("all/house.json"), folder.read("meta/house.json"));
}

#[test]
fn metadata_replaces_no_other_file_and_is_not_left_by_a_failure() {
    let folder = Folder::new();
    assert_says(&folder.run("house.ifc house.glb --metadata house.ifc", 2).err, &["the input"]);
    folder.run("house.ifc house.glb --metadata house.glb", 2);
    folder.run("house.ifc house.glb --metadata a.json --report a.json", 2);
    folder.write("bad.ifc", &solids(["IFCSPHERE(#2,-1.)"]));
    folder.run("bad.ifc bad.glb --metadata bad.json", 1);
    assert_eq!(folder.list(""), ["bad.ifc", "house.ifc"]);
}
