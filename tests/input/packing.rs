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

/// Sets a 16-bit field in the first member's header and in its entry of the directory, which has it two bytes later.
fn with_first_field(mut packed: Vec<u8>, field: usize, value: u16) -> Vec<u8> {
    let directory = packed.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for at in [field, directory + field + 2] {
        packed[at..at + 2].copy_from_slice(&value.to_le_bytes());
    }
    packed
}

#[test]
fn a_member_that_cannot_be_read_is_not_passed_over_in_silence() {
    let (encrypted, bzip2) = ((6, 1), (8, 12));
    let house = house();
    for (field, value) in [encrypted, bzip2] {
        let beside =
            |name| with_first_field(zip(&[(name, house.as_bytes()), ("b.ifc", house.as_bytes())]), field, value);
        assert_says(refusal(beside("A.IFC")), &["several IFC files", "A.IFC", "b.ifc"]);
        assert_says(scene(beside("a.txt")).outcome().warnings().join("; "), &["'b.ifc' was read", "a.txt"]);
    }
    let nested = zip(&[("a.ifc.gz", &gzip(house.as_bytes())), ("b.ifc", house.as_bytes())]);
    assert_says(refusal(nested), &["several IFC files", "a.ifc.gz"]);
}

#[test]
fn members_of_one_name_all_count() {
    // The writer refuses equal names, so they are made equal afterwards.
    let namesakes = |members: &[(&str, &[u8])]| {
        let mut packed = zip(members);
        while let Some(at) = packed.windows(5).position(|bytes| bytes == b"twin2") {
            packed[at + 4] = b'1';
        }
        packed
    };
    let (house, other) = (house(), two_walls(""));
    let (house, other) = (house.as_bytes(), other.as_bytes());
    assert_says(refusal(namesakes(&[("twin1", other), ("twin2", house)])), &["several IFC files ('twin1', 'twin1')"]);
    assert_says(refusal(namesakes(&[("twin1", house), ("twin2", b"text")])), &["several files named 'twin1'"]);
    assert_is_the_house(namesakes(&[("twin1", house), ("twin2", house)]));
    assert_is_the_house(namesakes(&[("twin1", b"one"), ("twin2", b"two"), ("a.ifc", house)]));
}
