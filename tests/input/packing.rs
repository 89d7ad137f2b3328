//! Zip and gzip, which are told by content.

use ifcmesh::{ErrorKind, Limits};

use super::*;

#[test]
fn gzip_in_one_member_or_several() {
    let house = house();
    let (front, back) = house.as_bytes().split_at(1000);
    assert_is_the_house(gzip(house.as_bytes()));
    assert_is_the_house([gzip(front), gzip(back)].concat());
}

#[test]
fn junk_after_a_gzip_is_not_taken_for_its_size() {
    let packed = [gzip(house().as_bytes()), 2_000_000_u32.to_le_bytes().into()].concat();
    let model = Model::from_bytes_within(packed, Limits::default().unzipped_size(1_000_000)).unwrap();
    assert!(glb(&model.mesh(&Options::default()).unwrap()) == glb(&scene(house())));
}

#[test]
fn a_cut_off_gzip_gives_what_came_through() {
    let packed = gzip(house().as_bytes());
    let got = scene(&packed[..packed.len() / 2]);
    assert!(got.outcome().count(Status::Exact) > 0);
    assert_says(&got.outcome().damage()[0], &["truncated"]);
}

#[test]
fn zip_with_folders_and_side_files() {
    let house = house();
    assert_is_the_house(zip(&[("house.ifc", house.as_bytes())]));
    assert_is_the_house(zip(&[
        ("__MACOSX/plans/._house.ifc", b"\0\x05\x16\x07"),
        ("plans/.DS_Store", b"\0\0\0\x01"),
        ("plans/readme.txt", b"A house"),
        ("plans/HOUSE.txt", house.as_bytes()),
    ]));
}

#[test]
fn a_zip_without_exactly_one_model_lists_its_members() {
    let house = house();
    assert_says(
        refusal(zip(&[("a.ifc", house.as_bytes()), ("b.ifc", house.as_bytes())])),
        &["several", "a.ifc", "b.ifc"],
    );
    assert_says(refusal(zip(&[("a.ifcxml", b"<ifcXML>")])), &["no IFC file", "a.ifcxml", "ifcXML"]);
}

#[test]
fn a_cut_off_zip_is_damaged() {
    let error = refusal(&zip(&[("a.ifc", house().as_bytes())])[..2000]);
    assert_eq!(error.kind(), ErrorKind::Damaged);
    assert_says(error, &["zip archive"]);
}
