//! Extrusions, revolutions, primitives, booleans and shells of flat faces.

use std::f64::consts::PI;

use ifcmesh::Status;

use crate::case::{Case, body, check_all, tables};
use crate::notation::*;

tables!(swept, primitives, shells, face_sets);

fn swept() -> Vec<Case> {
    let (square, axis) = (rectangle(1., 1.), "Axis1Placement(<-2,0,0>,[0,1,0])");
    let tube = |size: f64| format!("RectangleHollowProfileDef(.AREA.,$,$,{size},{size},{},$,$)", size / 4.);
    let rounded = |height: f64, radius: f64| format!("RoundedRectangleProfileDef(.AREA.,$,$,2,{height},{radius})");
    let beam = |depth: f64, fillet: f64| format!("IShapeProfileDef(.AREA.,$,$,2,{depth},0.1,0.2,{fillet},$,$)");
    let tapered = |name, from: &str, to: &str| body(name, format!("ExtrudedAreaSolidTapered({from},$,[0,0,1],3,{to})"));
    vec![
        tapered("from sides that fillets use up", &rounded(1., 0.5), &rounded(2., 0.5)).curved().volume(6. + 0.75 * PI),
        tapered("from fillets to corners", &beam(4., 0.1), &beam(8., 0.))
            .curved()
            .volume(3. * (1.36 + (4. - PI) * 0.01 / 3.)),
        body("oblique", format!("ExtrudedAreaSolid({square},$,[3,0,4],5)"))
            .volume(4.)
            .bounds([-0.5, -0.5, 0.], [3.5, 0.5, 4.]),
        body("downwards", format!("ExtrudedAreaSolid({square},O3,[0,0,-2],3)"))
            .volume(3.)
            .bounds([-0.5, -0.5, -3.], [0.5, 0.5, 0.]),
        body("no depth", format!("ExtrudedAreaSolid({square},$,[0,0,1],0),{CUBE}")).volume(1.).status(Status::Degraded),
        tapered("tapered", &square, &rectangle(2., 2.)).volume(7.),
        tapered("tapered with a hole", &tube(1.), &tube(2.)).volume(5.25).genus(1),
        tapered(
            "unequal corners",
            &outline(&polyline("0,0 1,0 1,1 0,1 0,0")),
            &outline(&polyline("0,0 0.5,0 1,0 1,1 0.5,1 0,1 0,0")),
        )
        .volume(3.),
        body("revolved", format!("RevolvedAreaSolid({square},{},{axis},90)", at("2,0,0")))
            .curved()
            .volume(PI)
            .bounds([0., -0.5, -2.5], [2.5, 0.5, 0.]),
        body("revolved on its edge", format!("RevolvedAreaSolid({square},$,Axis1Placement(<-0.5,0,0>,[0,1,0]),360)"))
            .curved()
            .volume(PI)
            .area(4. * PI)
            .genus(0),
        body("revolved and tapered", format!("RevolvedAreaSolidTapered({square},$,{axis},90,{})", rectangle(1., 3.)))
            .curved()
            .volume(2. * PI),
    ]
}

fn primitives() -> Vec<Case> {
    let with_cube = |name, operator: &str| {
        body(name, format!("CsgSolid(BooleanResult(.{operator}.,{CUBE},Block({},1,1,1)))", at("0.5,0,0")))
    };
    let bounded = format!("PolygonalBoundedHalfSpace(Plane({}),.F.,O3,{})", at("0,0,0.5"), polyline("0,0 1,0 0,1 0,0"));
    vec![
        body("a box", "BoundingBox(<1,1,1>,1,2,3)").volume(6.).bounds([1.; 3], [2., 3., 4.]),
        body("a block", "Block(O3,1,2,3)").volume(6.).bounds([0.; 3], [1., 2., 3.]),
        body("a pyramid", "RectangularPyramid(O3,2,4,3)").volume(8.).bounds([-1., -2., 0.], [1., 2., 3.]),
        body("a cone", "RightCircularCone(O3,3,1)").curved().volume(PI).bounds([-1., -1., 0.], [1., 1., 3.]),
        body("a cylinder", "RightCircularCylinder(O3,3,1)")
            .curved()
            .volume(3. * PI)
            .bounds([-1., -1., 0.], [1., 1., 3.]),
        body("a sphere", "Sphere(O3,1)").curved().volume(4. * PI / 3.).area(4. * PI).genus(0),
        with_cube("a union", "UNION").volume(1.5).area(8.),
        with_cube("an intersection", "INTERSECTION").bounds([0.5, 0., 0.], [1.; 3]),
        body("a bounded clip", format!("BooleanClippingResult(.DIFFERENCE.,{CUBE},{bounded})")).volume(0.75),
    ]
}

fn shells() -> Vec<Case> {
    let faces = cube_faces(0., 1.);
    let brep = |name, faces: &[String]| body(name, format!("FacetedBrep(ClosedShell(({})))", faces.join(",")));
    let one_flipped = [&[faces[0].replace(".T.", ".F.")], &faces[1..]].concat();
    let inverted: Vec<String> = faces.iter().map(|face| face.replace(".T.", ".F.")).collect();
    let hole_first = facet(&["1,1,0 2,1,0 2,2,0 1,2,0", "0,0,0 3,0,0 3,3,0 0,3,0"]);
    let sets = faces.iter().map(|face| format!("ConnectedFaceSet(({face}))")).collect::<Vec<_>>().join(",");
    let sheet = |name, face: &str| body(name, format!("ShellBasedSurfaceModel((OpenShell(({face}))))"));
    vec![
        brep("one face flipped", &one_flipped).volume(1.).repaired(),
        brep("inside out", &inverted).volume(1.).repaired(),
        brep("a face twice", &[&faces[..], &faces[..1]].concat()).volume(1.).area(6.).repaired(),
        body("a set for each face", format!("FaceBasedSurfaceModel(({sets}))")).volume(1.),
        sheet("the hole called outer", &hole_first).sheet(8.).repaired(),
        sheet("not flat", &facet(&["0,0,0 1,0,1 1,1,0 0,1,1"])).sheet(3_f64.sqrt()).bounds([0.; 3], [1.; 3]).repaired(),
    ]
}

fn face_sets() -> Vec<Case> {
    let (corners, faces) =
        ("CartesianPointList3D(((9,9,9),(0,0,0),(1,0,0),(0,1,0),(0,0,1)))", "((1,3,2),(1,2,4),(2,3,4),(3,1,4))");
    let frame = "CartesianPointList3D(((1,1,0),(1,2,0),(2,2,0),(2,1,0),(0,0,0),(3,0,0),(3,3,0),(0,3,0)))";
    let holed = "IndexedPolygonalFaceWithVoids((1,2,3,4),((5,6,7,8)))";
    vec![
        body("through PnIndex", format!("TriangulatedFaceSet({corners},$,.T.,{faces},(2,3,4,5))")).volume(1. / 6.),
        body("normal indices in its place", format!("TriangulatedFaceSet({corners},$,.F.,((2,3,4)),((1,1,1)))"))
            .schema("IFC4")
            .sheet(0.5),
        body("a hole through PnIndex", format!("PolygonalFaceSet({frame},.F.,({holed}),(5,6,7,8,1,2,3,4))")).sheet(8.),
        body(
            "an index out of range",
            format!("PolygonalFaceSet({frame},.F.,(IndexedPolygonalFace((1,2,3)),IndexedPolygonalFace((1,2,9))),$)"),
        )
        .sheet(0.5)
        .status(Status::Degraded),
        body("a polygon", format!("PolygonalFaceSet({frame},.F.,(IndexedPolygonalFace((5,6,7,8))),$)")).sheet(9.),
        body(
            "a terrain with a void",
            format!("TriangulatedIrregularNetwork({frame},$,.F.,((5,6,7),(5,7,8)),$,(0,-2))"),
        )
        .sheet(4.5),
    ]
}

#[test]
fn a_taper_pairs_the_corners_of_similar_outlines() {
    let [from, to] = ["0,0 1,0 1,1 0,1 0,0", "0,0 1,0 2,0 2,2 0,2 0,0"].map(|corners| outline(&polyline(corners)));
    check_all(vec![body("similar", format!("ExtrudedAreaSolidTapered({from},$,[0,0,1],3,{to})")).volume(7.)]);
}

#[test]
fn a_void_may_face_into_itself() {
    let void = cube_shell(1., 2.).replace(".T.", ".F.");
    check_all(vec![body("inward", format!("FacetedBrepWithVoids({},({void}))", cube_shell(0., 3.))).volume(26.)]);
}
