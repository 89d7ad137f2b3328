//! Connection geometry on both ends of a relationship, each in its own element's frame.

use ifcmesh::glam::DVec3;
use ifcmesh::{Element, End, Options, Status};

use crate::case::{Case, records};
use crate::common::assert_near;
use crate::early::{product_20, storey_20};
use crate::notation::*;

/// At x = 10, and at y = 20 turned by a quarter.
fn ends() -> String {
    let placed = |axes: &str| product(&format!("LocalPlacement($,{axes})"), CUBE);
    format!("{},{}", placed(&at("10,0,0")), placed("Axis2Placement3D(<0,20,0>,$,[0,1,0])"))
}

fn only(case: Case) -> Element {
    let scene = case.scene(Options::default().connections(true));
    let [element] = scene.elements() else { panic!("{} elements", scene.elements().len()) };
    assert_eq!(element.status(), Status::Exact, "{:?}", element.notes());
    element.clone()
}

fn joined(form: &str, shape: &str) -> Element {
    only(records(form, format!("RelConnectsElements('r',$,$,$,Connection{form}({shape},{shape}),{})", ends())))
}

/// The points of the curve or point at one end, in the world.
fn trace(element: &Element, end: End) -> Vec<[f64; 3]> {
    let instance = element.instances().iter().find(|instance| instance.end() == Some(end)).unwrap();
    let rounded = |&point: &DVec3| ((instance.transform().transform_point3(point) * 1e9).round() / 1e9).to_array();
    instance.shape().polyline().iter().map(rounded).collect()
}

#[test]
fn points() {
    for (form, shape) in
        [("PointGeometry", "<1,0,2>"), ("PointGeometry", "VertexPoint(<1,0,2>)"), ("PointEccentricity", "<1,0,2>")]
    {
        let element = joined(form, shape);
        assert_eq!(trace(&element, End::Relating), [[11., 0., 2.]]);
        assert_eq!(trace(&element, End::Related), [[0., 21., 2.]]);
    }
}

#[test]
fn curves() {
    let edge = "EdgeCurve(VertexPoint(<0,0,0>),VertexPoint(<2,0,0>),Line(<0,0,0>,Vector([1,0,0],1)),.T.)";
    for shape in [&polyline("0,0 2,0"), edge] {
        let element = joined("CurveGeometry", shape);
        assert_eq!(trace(&element, End::Relating), [[10., 0., 0.], [12., 0., 0.]]);
        assert_eq!(trace(&element, End::Related), [[0., 20., 0.], [0., 22., 0.]]);
    }
}

#[test]
fn surfaces() {
    let corners = "0,0,0 2,0,0 2,1,0 0,1,0";
    for shape in [
        format!("CurveBoundedPlane(Plane(O3),{},$)", polyline("0,0 2,0 2,1 0,1 0,0")),
        format!("SurfaceOfLinearExtrusion({},O3,[0,1,0],1)", open_profile(&polyline("0,0 2,0"))),
        format!("FaceSurface((FaceBound(PolyLoop(({})),.T.)),Plane(O3),.T.)", crate::notation::points(corners)),
        format!("FaceBasedSurfaceModel((ConnectedFaceSet(({}))))", facet(&[corners])),
    ] {
        let element = joined("SurfaceGeometry", &shape);
        assert_near(element.area(), 4., 1e-9);
        assert!(
            element.bounds().min().abs_diff_eq(DVec3::NEG_X, 1e-9)
                && element.bounds().max().abs_diff_eq(DVec3::new(12., 22., 0.), 1e-9),
            "{shape}"
        );
    }
}

#[test]
fn volumes() {
    for shape in [format!("CsgSolid({CUBE})"), cube_shell(0., 1.)] {
        assert_near(joined("VolumeGeometry", &shape).volume().unwrap(), 2., 1e-9);
    }
}

#[test]
fn a_space_boundary_lies_on_its_space() {
    let boundary =
        format!("RelSpaceBoundary('b',$,$,$,{},ConnectionPointGeometry(<1,0,0>,$),.PHYSICAL.,.INTERNAL.)", ends());
    let element = only(records("boundary", boundary));
    assert_eq!((element.instances().len(), trace(&element, End::Relating)), (1, vec![[11., 0., 0.]]));
}

#[test]
fn ifc_20_lines() {
    let [first, second] = ["0,1,0", "0,2,0"].map(|point| product_20("Wall", &storey_20(), point, 1.));
    let geometry =
        format!("LineConnectionGeometry('g',$,$,$,(),$,{},{})", polyline("0,0,0 1,0,0"), polyline("0,0,0 0,0,1"));
    let path = format!("RelConnectsPathElements('r',$,$,.F.,.F.,{geometry},{first},{second},(),(),.START.,.ATEND.)");
    let element = only(records("lines", path).schema("IFC20_LONGFORM"));
    assert_eq!(trace(&element, End::Relating), [[10., 1., 3.], [11., 1., 3.]]);
    assert_eq!(trace(&element, End::Related), [[10., 2., 3.], [10., 2., 4.]]);
}

#[test]
fn a_broken_end_costs_only_itself() {
    let joint = format!("RelConnectsElements('r',$,$,$,ConnectionPointGeometry(#999,<1,0,0>),{})", ends());
    let scene = records("broken end", joint).scene(Options::default().connections(true));
    let element = &scene.elements()[0];
    assert_eq!((element.status(), trace(element, End::Related)), (Status::Degraded, vec![[0., 21., 0.]]));
}
