//! IFC 1.5.1 and 2.0: attribute-driven solids, swept planes and the product layer.

use std::f64::consts::PI;

use ifcmesh::Status;

use crate::case::{Case, records, tables};
use crate::notation::*;

tables!(extruded, revolved, other_solids, products);

const SQUARE: &str = "RectangleProfileDef(O2,.AREA.,1,1)";
const OFF_AXIS: &str = "RectangleProfileDef(Axis2Placement2D(<2,0>,$),.AREA.,1,1)";

fn bare(name: &str, solid: String) -> Case {
    records(name, solid).schema("IFC151")
}

fn straight(z: f64, depth: f64, profile: &str) -> String {
    format!("AttDrivenExtrudedSegment(*,*,{depth},{},{profile})", at(&format!("0,0,{z}")))
}

fn bounded_plane(frame: &str, outer: &str, inner: &[&str]) -> String {
    let ring = |corners: &&str| format!("2DCompositeCurve(({}),.F.)", segments(&[&polyline(corners)]));
    format!("CurveBoundedPlane(Plane({frame}),{},({}))", ring(&outer), inner.iter().map(ring).collect::<String>())
}

fn extruded() -> Vec<Case> {
    let solid = |name, segments: &[&str]| bare(name, format!("AttDrivenExtrudedSolid(({}))", segments.join(",")));
    let clipped = |name, planes: String| {
        bare(name, format!("AttDrivenClippedExtrudedSolid(({}),({planes}))", straight(0., 3., SQUARE)))
    };
    let (first, top) = (straight(0., 2., SQUARE), format!("HalfSpaceSolid(Plane({}),.F.)", at("0,0,2")));
    let taper = format!("AttDrivenTaperedExtrudedSegment(*,*,3,{},{SQUARE},2)", at("0,0,2"));
    let morph = |from: &str, to: &str| format!("AttDrivenMorphedExtrudedSegment(*,*,3,O3,{from},{to})");
    let circle = |radius: f64| format!("CircleProfileDef(O2,.AREA.,{radius})");
    let triangle = format!("ArbitraryProfileDef(*,.AREA.,{})", polyline("0,0 3,0 0,4 0,0"));
    let notch = bounded_plane(&at("0,0,2"), "-1,-1 0.5,-1 0.5,2 -1,2 -1,-1", &[]);
    vec![
        solid("a rectangle starts at its corner", &[&first]).volume(2.).bounds([0.; 3], [1., 1., 2.]),
        solid("so does a trapezium", &[&straight(0., 1., "TrapeziumProfileDef(O2,.AREA.,4,2,1,-1)")])
            .volume(3.)
            .bounds([-1., 0., 0.], [4., 1., 1.]),
        solid("a circle is centred", &[&straight(0., 1., &circle(1.))])
            .curved()
            .volume(PI)
            .bounds([-1., -1., 0.], [1.; 3]),
        solid("arbitrary", &[&straight(0., 1., &triangle)]).volume(6.).area(24.),
        solid("a curve profile", &[&straight(0., 2., "RectangleProfileDef(O2,.CURVE.,1,1)")]).sheet(8.),
        solid("matching segments", &[&first, &straight(2., 1., SQUARE)]).volume(3.).area(14.).genus(0),
        solid("stepped segments", &[&first, &straight(2., 1., "RectangleProfileDef(O2,.AREA.,2,2)")])
            .volume(6.)
            .area(24.)
            .genus(0),
        solid("segments apart", &[&first, &straight(3., 1., SQUARE)]).volume(3.).area(16.).genus(-1),
        solid("a taper", &[&first, &taper]).volume(9.).area(22. + 3. * 10_f64.sqrt()).bounds([0.; 3], [2., 2., 5.]),
        solid("a morph", &[&morph(SQUARE, "RectangleProfileDef(O2,.AREA.,3,1)")]).volume(6.),
        solid("morphed circles", &[&morph(&circle(1.), &circle(2.))]).curved().volume(7. * PI),
        clipped("the same plane twice", format!("{top},{top}")).volume(2.).area(10.),
        clipped("two planes", format!("{top},HalfSpaceSolid(Plane({}),.T.)", at("0,0,0.5")))
            .bounds([0., 0., 0.5], [1., 1., 2.]),
        clipped("a bounded plane", format!("HalfSpaceSolid({notch},.F.)")).volume(2.5).area(13.),
        clipped(
            "a box is only a hint",
            format!("BoxedHalfSpace(Plane({}),.F.,BoundingBox(<0,0,0>,0.1,0.1,9))", at("0,0,2")),
        )
        .volume(2.),
    ]
}

fn revolved() -> Vec<Case> {
    let solid =
        |name, segments: &[&str]| bare(name, format!("AttDrivenRevolvedSolid(({}))", segments.join(","))).curved();
    let turn = |form: &str, start: f64, angle: f64, rest: &str| {
        format!("AttDriven{form}RevolvedSegment(*,Axis1Placement(<0,0,0>,[0,1,0]),{angle},O3,{start},{OFF_AXIS}{rest})")
    };
    let (quarter, taller) = (turn("", 0., 90., ""), ",RectangleProfileDef(Axis2Placement2D(<2,0>,$),.AREA.,1,3)");
    let clipped = format!(
        "AttDrivenClippedRevolvedSolid(({quarter}),(HalfSpaceSolid(Plane(Axis2Placement3D(<0,0.5,0>,[0,1,0],$)),.F.)))"
    );
    vec![
        solid("a quarter", &[&quarter]).volume(1.25 * PI).bounds([0., 0., -3.], [3., 1., 0.]),
        solid("a start angle", &[&turn("", 90., 90., "")]).volume(1.25 * PI).bounds([-3., 0., -3.], [0., 1., 0.]),
        solid("a ring of two", &[&quarter, &turn("", 90., 270., "")]).volume(5. * PI).area(20. * PI).genus(1),
        solid("past its own start", &[&turn("", 0., 270., ""), &turn("", 270., 180., "")])
            .volume(5. * PI)
            .area(20. * PI)
            .genus(1),
        solid("more than a turn", &[&turn("", 0., 400., "")]).repaired().volume(5. * PI).genus(1),
        solid("a morph all the way round", &[&turn("Morphed", 0., 360., taller)]).volume(10. * PI).genus(1),
        solid("a start angle shows the unit", &[&turn("", 90., 5., "")]).units(&[METRE]).volume(5. * PI / 72.),
        solid(
            "a morph that grows over its axis",
            &[&turn("Morphed", 0., 90., ",RectangleProfileDef(Axis2Placement2D(<-1,0>,$),.AREA.,4,1)")],
        )
        .status(Status::Degraded)
        .genus(0)
        .volume(2. * PI),
        solid("a taper", &[&turn("Tapered", 0., 90., ",2")]).volume(1.25 * PI * 15. / 4.),
        solid("a morph", &[&turn("Morphed", 0., 90., taller)]).volume(2.5 * PI),
        bare("clipped", clipped).curved().volume(0.625 * PI),
    ]
}

fn other_solids() -> Vec<Case> {
    let holed = bounded_plane(&at("0,0,1"), "0,0 3,0 3,3 0,3 0,0", &["1,1 2,1 2,2 1,2 1,1"]);
    let upright = bounded_plane("Axis2Placement3D(<0,0,0>,[0,-1,0],[1,0,0])", "2,0 3,0 3,1 2,1 2,0", &[]);
    let (outer, inner) = (cube_shell(0., 3.), cube_shell(1., 2.));
    vec![
        bare("a plane with a hole", format!("ExtrudedAreaSolid({holed},[0,0,1],2)"))
            .volume(16.)
            .genus(1)
            .bounds([0., 0., 1.], [3.; 3]),
        bare("an upright plane", format!("ExtrudedAreaSolid({upright},[0,-1,0],2)"))
            .volume(2.)
            .bounds([2., -2., 0.], [3., 0., 1.]),
        bare("a revolved plane", format!("RevolvedAreaSolid({upright},Axis1Placement(<0,0,0>,$),90)"))
            .curved()
            .volume(1.25 * PI)
            .bounds([0.; 3], [3., 3., 1.]),
        bare("a void", format!("FacetedBrepWithVoids({outer},({inner}))")).volume(26.).area(60.),
        bare(
            "a tree",
            format!("CsgSolid(BooleanResult(.DIFFERENCE.,FacetedBrep({outer}),FacetedBrep({})))", cube_shell(2., 4.)),
        )
        .volume(26.)
        .area(54.),
        bare("millimetres", format!("FacetedBrep({})", cube_shell(0., 500.))).units(&[MILLIMETRE]).volume(0.125),
    ]
}

/// An IFC 2.0 product that stands at a point relative to another, or to the project.
pub fn product_20(class: &str, parent: &str, point: &str, size: f64) -> String {
    let solid = format!(
        "AttDrivenExtrudedSolid(({}))",
        straight(0., size, &format!("RectangleProfileDef(O2,.AREA.,{size},{size})"))
    );
    let forms = format!(
        "ShapeRepresentation($,'IAI','BoundingBox',(BoundingBox(<0,0,0>,9,9,9))),ShapeRepresentation($,'IAI','Standard',({solid}))"
    );
    format!(
        "{class}('a;#/*,',$,$,$,(),LocalPlacement('p',$,$,{parent},{}),(ProductDefinitionShape('s',$,$,$,({forms}))),$,$)",
        at(point)
    )
}

pub fn storey_20() -> String {
    let project = format!("Project('p',$,$,$,(),$,$,$,UnitAssignment(({METRE})),$,{})", at("10,0,0"));
    format!("BuildingStorey('s',$,$,$,(),LocalPlacement('p',$,$,{project},{}),(),$,$,'First',3,$,$,$)", at("0,0,3"))
}

fn products() -> Vec<Case> {
    let wall = product_20("Wall", &storey_20(), "0,1,0", 2.);
    let voided =
        format!("RelVoidsElement('v',$,$,.T.,.T.,{wall},{})", product_20("OpeningElement", &wall, "1,1,1", 1.));
    vec![
        records("relative to products", wall).schema("IFC20_LONGFORM").bounds([10., 1., 3.], [12., 3., 5.]),
        records("an opening", voided).schema("IFC20_LONGFORM").volume(7.).area(24.),
    ]
}

#[test]
fn a_storey_holds_its_elements() {
    let (storey, wall) = (storey_20(), product_20("Wall", &storey_20(), "0,0,0", 1.));
    let held = format!("RelContains('c',$,$,.F.,.F.,{storey},({wall}),.BUILDINGSTOREYCONTAINER.,.CONTAINED.)");
    let element = records("held", held).schema("IFC20_LONGFORM").element();
    assert_eq!((element.guid(), element.storey().and_then(|storey| storey.name())), (Some("a;#/*,"), Some("First")));
}
