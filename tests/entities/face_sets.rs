//! The normals of face sets, and face sets that close only together.

use ifcmesh::glam::{DVec3, Vec3};
use ifcmesh::{Element, NoteKind, Status};

use crate::case::{body, records};
use crate::notation::{CUBE, at, facet, product, representation};

const CUBE_POINTS: &str = "CartesianPointList3D(((0,0,0),(1,0,0),(0,1,0),(1,1,0),(0,0,1),(1,0,1),(0,1,1),(1,1,1)),$)";
const LOWER_FACES: &str = "(1,3,4),(1,4,2),(1,2,6),(1,6,5),(1,5,7),(1,7,3)";
const UPPER_FACES: &str = "(5,6,8),(5,8,7),(3,7,8),(3,8,4),(2,4,8),(2,8,6)";
const FACE_NORMALS: &str = "((0,0,-1),(0,-1,0),(-1,0,0),(0,0,1),(0,1,0),(1,0,0))";
const RADIAL_NORMALS: &str = "((-1,-1,-1),(1,-1,-1),(-1,1,-1),(1,1,-1),(-1,-1,1),(1,-1,1),(-1,1,1),(1,1,1))";

fn cube(normals: &str, last: &str) -> String {
    format!("TriangulatedFaceSet({CUBE_POINTS},{normals},$,({LOWER_FACES},{UPPER_FACES}),{last})")
}

fn half(faces: &str) -> String {
    format!("TriangulatedFaceSet({CUBE_POINTS},$,$,({faces}),$)")
}

fn voided(items: &str, opening: &str) -> String {
    let opening =
        format!("OpeningElement('o',$,$,$,$,$,ProductDefinitionShape($,$,({})),$,$)", representation(opening));
    format!("RelVoidsElement('r',$,$,$,{},{opening})", product("$", items))
}

fn vertices(element: &Element) -> Vec<(Vec3, Vec3)> {
    let buffers = element.instances()[0].shape().buffers();
    buffers.positions().iter().zip(buffers.normals()).map(|(&point, &normal)| (point.into(), normal.into())).collect()
}

fn kinds(element: &Element) -> Vec<NoteKind> {
    element.notes().iter().map(|note| note.kind()).collect()
}

#[test]
fn normals_are_found_by_any_list_that_they_fit() {
    let each_face = |write: fn(usize) -> String| format!("({})", (1..=6).map(write).collect::<Vec<_>>().join(","));
    let nested = each_face(|k| format!("({k},{k},{k}),({k},{k},{k})"));
    let flat = each_face(|k| format!("{k},{k},{k},{k},{k},{k}"));
    for (indices, status) in [(nested, Status::Exact), (flat, Status::Repaired)] {
        let element = body("cube", cube(FACE_NORMALS, &indices)).element();
        assert_eq!((element.status(), element.volume(), vertices(&element).len()), (status, Some(1.0), 24));
        assert!(vertices(&element).iter().all(|(point, normal)| (*point - 0.5).dot(*normal) == 0.5));
    }
    let round = body("cube", cube(RADIAL_NORMALS, "$")).element();
    assert_eq!(vertices(&round).len(), 8);
    assert!(vertices(&round).iter().all(|(point, normal)| (*point - 0.5).normalize().abs_diff_eq(*normal, 1e-6)));
}

#[test]
fn normals_that_fit_nothing_cost_only_themselves() {
    for normals in ["((0,0,1))", "(('up'))"] {
        let element = body("cube", cube(normals, "$")).element();
        assert_eq!((kinds(&element), element.volume()), (vec![NoteKind::NormalsIgnored], Some(1.0)));
    }
}

#[test]
fn stated_normals_survive_a_cut() {
    let element =
        records("cut", voided(&cube(RADIAL_NORMALS, "$"), &format!("Block({},2,2,2)", at("-0.5,-0.5,0.75")))).element();
    assert!((element.volume().unwrap() - 0.75).abs() < 1e-12);
    let (cap, sides): (Vec<_>, Vec<_>) = vertices(&element).into_iter().partition(|vertex| vertex.1 == Vec3::Z);
    assert!(cap.len() >= 4 && sides.iter().any(|vertex| vertex.0.z == 0.75));
    assert!(sides.iter().all(|(point, normal)| (*point - 0.5).normalize().abs_diff_eq(*normal, 1e-6)));
}

#[test]
fn halves_close_together_as_a_body_and_as_a_cutter() {
    let halves = format!("{},{}", half(LOWER_FACES), half(UPPER_FACES));
    let corner = format!("Block({},2,2,2)", at("0.5,0.5,0.5"));
    let host = records("host", voided(&halves, &corner)).element();
    assert_eq!((kinds(&host), host.volume()), (vec![NoteKind::ItemsJoined], Some(0.875)));
    assert_eq!(Vec::from_iter(host.items().map(|item| (item.joined_ids().len(), item.volume()))), [(1, Some(0.875))]);
    let cut = records("cutter", voided(&corner, &halves)).element();
    assert_eq!((kinds(&cut), cut.volume()), (vec![NoteKind::ItemsJoined], Some(7.875)));
}

#[test]
fn an_open_item_is_named_beside_a_closed_one() {
    let element = body("both", format!("{},Block({},1,2,3)", half(LOWER_FACES), at("5,0,0"))).element();
    let (open, closed): (Vec<_>, Vec<_>) = element.items().partition(|item| !item.is_closed());
    assert_eq!((closed[0].volume(), open[0].volume()), (Some(6.0), None));
    assert_eq!((element.notes()[0].kind(), element.notes()[0].entity()), (NoteKind::OpenInFile, Some(open[0].id())));
    assert_eq!(element.bounds().max(), DVec3::new(6.0, 2.0, 3.0));
}

#[test]
fn a_flat_brep_is_trim_beside_a_solid_and_a_fault_alone() {
    let sides = [facet(&["0,0,2 1,0,2 1,1,2"]), facet(&["1,1,2 1,0,2 0,0,2"])];
    let flat = format!("FacetedBrep(ClosedShell(({})))", sides.join(","));
    assert_eq!(body("trim", format!("{CUBE},{flat}")).element().status(), Status::Repaired);
    assert_eq!(body("alone", flat).element().status(), Status::Degraded);
}
