//! What fusing makes of an element's items, and of a file's elements.

use ifcmesh::{Fuse, NoteKind, Options, Status};

use crate::case::{body, records};
use crate::common::{assert_near, assert_solid, genus};
use crate::notation::*;

fn block(corner: &str, size: &str) -> String {
    format!("Block({},{size})", at(corner))
}

fn proxy(class: &str, guid: &str, items: &str) -> String {
    format!("{class}('{guid}',$,$,$,$,$,ProductDefinitionShape($,$,({})),$,$)", representation(items))
}

fn fused(scope: Fuse) -> Options {
    Options::default().fuse(scope)
}

#[test]
fn an_overlap_counts_once() {
    let case = body("cross", [block("0,1,0", "3,1,1"), block("1,0,0", "1,3,1")].join(","));
    assert_solid(&case.element().mesh(), 6.0, 28.0, 1e-9);
    assert_solid(&case.scene(fused(Fuse::Element)).elements()[0].mesh(), 5.0, 22.0, 1e-9);
}

#[test]
fn four_bars_that_abut_are_one_frame() {
    let bars = [block("0,0,0", "3,1,1"), block("0,2,0", "3,1,1"), block("0,1,0", "1,1,1"), block("2,1,0", "1,1,1")];
    let frame = body("frame", bars.join(",")).scene(fused(Fuse::Element)).elements()[0].mesh();
    assert_solid(&frame, 8.0, 32.0, 1e-9);
    assert_eq!(genus(&frame), 1);
}

#[test]
fn a_projection_joins_its_host() {
    let (wall, pilaster) = (proxy("Wall", "wall", CUBE), proxy("ProjectionElement", "p", &block("1,0,0", "1,1,0.5")));
    let scene =
        records("pilaster", format!("RelProjectsElement('r',$,$,$,{wall},{pilaster})")).scene(fused(Fuse::Element));
    assert_eq!(scene.elements().len(), 1);
    assert_solid(&scene.elements()[0].mesh(), 1.5, 9.0, 1e-9);
}

#[test]
fn only_a_gap_below_the_snap_distance_closes() {
    for (start, pieces, area) in [("1.00002,0,0", 1, 10.0), ("1.001,0,0", 2, 12.0)] {
        let pair = proxy("Wall", "a", CUBE) + &proxy("Slab", "b", &block(start, "1,1,1"));
        let scene = records("pair", pair).scene(fused(Fuse::All));
        assert_eq!((scene.outcome().whole().unwrap().pieces, scene.elements().len()), (pieces, 2));
        assert_solid(&scene.whole().unwrap().mesh(), 2.0, area, 1e-4);
    }
}

#[test]
fn filling_drops_a_room_and_what_floats_in_it() {
    let tub = format!("BooleanResult(.DIFFERENCE.,Block(O3,5,5,4),{})", block("1,1,1", "3,3,3"));
    let parts = [("tub", tub), ("lid", block("0,0,4", "5,5,1")), ("lamp", block("2,2,2", "1,1,1"))];
    let case = records("room", parts.map(|(guid, item)| proxy("Slab", guid, &item)).concat());
    for (fill, pieces, voids, volume) in [(false, 2, 1, 99.0), (true, 1, 0, 125.0)] {
        let scene = case.scene(fused(Fuse::All).fill(fill));
        let whole = scene.outcome().whole().unwrap();
        assert_eq!((whole.pieces, whole.voids), (pieces, voids));
        assert_near(whole.volume, volume, 1e-9);
    }
}

#[test]
fn an_open_surface_is_left_out_and_listed() {
    let sheet = format!("ShellBasedSurfaceModel((OpenShell(({}))))", facet(&["0,0,2 1,0,2 1,1,2"]));
    let scene = records("sheet", proxy("Wall", "a", CUBE) + &proxy("Roof", "b", &sheet)).scene(fused(Fuse::All));
    let roof = &scene.elements()[1];
    assert_eq!(scene.outcome().whole().unwrap().open, [roof.id()]);
    assert!(roof.notes().iter().any(|note| note.kind() == NoteKind::OpenLeftOut) && roof.status() == Status::Exact);
    assert_solid(&scene.whole().unwrap().mesh(), 1.0, 6.0, 1e-9);
}
