//! Material layers, against the closed forms of their volumes.

use std::f64::consts::FRAC_PI_4;

use ifcmesh::{Element, NoteKind, Options, Status};

use crate::case::records;
use crate::common::assert_near;
use crate::notation::*;

/// 0.1 m of brick, then 0.2 m of block.
const SET: &str = "MaterialLayerSet((MaterialLayer(Material('brick',$,$),0.1,$),\
    MaterialLayer(Material('block',$,$),0.2,$)),$,$)";
/// 4 m long and 3 m high, from Y = 0 to 0.3.
const WALL: &str = "Block(O3,4,0.3,3)";

fn usage(placing: &str) -> String {
    format!("MaterialLayerSetUsage({SET},{placing},$)")
}

/// `more` may speak of the product as `PRODUCT`.
fn sliced(class: &str, representations: &str, material: &str, more: &str) -> Element {
    let product = format!("{class}('g',$,$,$,$,$,ProductDefinitionShape($,$,({representations})),$,$)");
    let notation = format!("RelAssociatesMaterial('r',$,$,$,(PRODUCT),{material}) {more}").replace("PRODUCT", &product);
    records(class, notation).fine().scene(Options::default().layers(true)).elements()[0].clone()
}

fn wall(item: &str, placing: &str) -> Element {
    sliced("Wall", &representation(item), &usage(placing), "")
}

#[track_caller]
fn assert_layers(element: &Element, status: Status, volumes: [f64; 2]) {
    assert_eq!(element.status(), status, "{:?}", element.notes());
    let names: Vec<_> = element.layers().map(|layer| (layer.material().unwrap(), layer.thickness())).collect();
    assert_eq!(names, [("brick", 0.1), ("block", 0.2)]);
    element.layers().zip(volumes).for_each(|(layer, want)| assert_near(layer.volume().unwrap(), want, 1e-4));
    assert_near(element.volume().unwrap(), volumes.iter().sum(), 1e-4);
}

/// The least Y of the brick.
fn brick_starts(element: &Element) -> f64 {
    let item = element.layers().next().unwrap().items().next().unwrap();
    let (mesh, place) = (item.instance().shape().mesh(), item.instance().transform());
    let corners = mesh.triangles()[item.triangles()].as_flattened();
    corners.iter().map(|&index| place.transform_point3(mesh.positions()[index as usize]).y).fold(f64::MAX, f64::min)
}

#[test]
fn the_sense_says_on_which_side_the_first_layer_lies() {
    for (placing, start) in [(".AXIS2.,.POSITIVE.,0", 0.0), (".AXIS2.,.NEGATIVE.,0.3", 0.2)] {
        let wall = wall(WALL, placing);
        assert_layers(&wall, Status::Exact, [1.2, 2.4]);
        assert_near(brick_starts(&wall), start, 1e-9);
    }
}

#[test]
fn a_niche_cuts_only_the_layers_that_it_reaches() {
    let niche = product("$", &format!("Block({},1,0.15,1)", at("1,0,1"))).replace("Wall", "OpeningElement");
    let voids = format!("RelVoidsElement('v',$,$,$,PRODUCT,{niche})");
    let wall = sliced("Wall", &representation(WALL), &usage(".AXIS2.,.POSITIVE.,0"), &voids);
    assert_layers(&wall, Status::Exact, [1.1, 2.35]);
}

#[test]
fn a_curved_wall_follows_its_axis() {
    let arc = |radius: f64| trimmed(&format!("Circle(O2,{radius})"), 0.0, 90.0, 'T');
    let axis = format!("ShapeRepresentation($,'Axis','Curve2D',({}))", arc(5.0));
    let body = representation(&prism(&format!("CenterLineProfileDef(.AREA.,$,{},0.3)", arc(4.85))));
    let wall = sliced("Wall", &format!("{axis},{body}"), &usage(".AXIS2.,.POSITIVE.,0"), "");
    let ring = |outer: f64, inner: f64| FRAC_PI_4 * (outer * outer - inner * inner);
    assert_layers(&wall, Status::Exact, [ring(5.0, 4.9), ring(4.9, 4.7)]);
}

#[test]
fn a_sloping_slab_is_sliced_along_its_profile() {
    let slope = "Axis2Placement3D(<0,0,7>,[0,3,4],[1,0,0])";
    let body = representation(&format!("ExtrudedAreaSolid({},{slope},[0,0,1],0.3)", rectangle(2.0, 5.0)));
    assert_layers(&sliced("Slab", &body, &usage(".AXIS3.,.POSITIVE.,0"), ""), Status::Exact, [1.0, 2.0]);
}

#[test]
fn layers_beside_a_body_of_their_thickness_are_moved_into_it() {
    let wall = wall(WALL, ".AXIS2.,.POSITIVE.,-0.15");
    assert_layers(&wall, Status::Repaired, [1.2, 2.4]);
    assert_eq!(wall.notes()[0].kind(), NoteKind::LayersFitted);
}

#[test]
fn a_body_that_its_layers_do_not_fit_stays_whole() {
    let unplaced = sliced("Wall", &representation(WALL), SET, "");
    for wall in [wall("Block(O3,0.3,4,3)", ".AXIS2.,.POSITIVE.,0"), unplaced] {
        assert_eq!((wall.layers().count(), wall.notes()[0].kind()), (0, NoteKind::NotSliced));
        assert_near(wall.volume().unwrap(), 3.6, 1e-9);
    }
}
