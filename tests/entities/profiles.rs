//! Profiles, each extruded by a metre.

use std::f64::consts::PI;

use crate::case::{Case, body, tables};
use crate::notation::*;

tables!(plain, steel, sloped, arbitrary, derived);

/// The area between a square corner and its fillet.
fn spandrel(radius: f64) -> f64 {
    (1. - PI / 4.) * radius * radius
}

fn section(name: &str, profile: &str, area: f64) -> Case {
    body(name, prism(profile)).fine().volume(area)
}

/// A parametric profile, which is centred on its box.
fn centred(form: &str, sizes: &str, area: f64, [width, depth]: [f64; 2]) -> Case {
    let profile = format!("{form}ProfileDef(.AREA.,$,O2,{sizes})");
    section(&profile, &profile, area).bounds([-width / 2., -depth / 2., 0.], [width / 2., depth / 2., 1.])
}

fn plain() -> Vec<Case> {
    vec![
        centred("Rectangle", "2,3", 6., [2., 3.]),
        centred("Rectangle", "2,3", 6., [2., 3.]).schema("IFC2X_FINAL"),
        centred("Trapezium", "4,2,1,1", 3., [4., 1.]).schema("IFC2X2_FINAL"),
        centred("RoundedRectangle", "2,3,0.5", 6. - 4. * spandrel(0.5), [2., 3.]),
        centred("RoundedRectangle", "2,2,1", PI, [2., 2.]).area(4. * PI),
        centred("RectangleHollow", "2,3,0.25,0.2,0.5", 2.25 - 4. * spandrel(0.5) + 4. * spandrel(0.2), [2., 3.])
            .genus(1),
        centred("RectangleHollow", "2,2,0.5,0.5,$", 4. - PI / 4., [2., 2.]).genus(1),
        centred("Circle", "1", PI, [2., 2.]),
        centred("CircleHollow", "1,0.25", PI * 7. / 16., [2., 2.]).genus(1),
        centred("Ellipse", "1,2", 2. * PI, [2., 4.]),
        centred("Trapezium", "4,2,1,1", 3., [4., 1.]),
        centred("Trapezium", "4,2,1,3", 3., [5., 1.]),
    ]
}

fn steel() -> Vec<Case> {
    let (fillet, edge) = (spandrel(0.2), spandrel(0.1));
    vec![
        centred("IShape", "2,4,0.2,0.3,0.2,0.1,$", 1.88 + 4. * (fillet - edge), [2., 4.]),
        centred("IShape", "2,4,0.2,0.3,0.2", 1.88 + 4. * fillet, [2., 4.]).schema("IFC2X3"),
        centred("AsymmetricIShape", "2,4,0.2,0.3,0.2,1,0.5,0.1,0.1,$,0.2,$", 1.74, [2., 4.]),
        centred("AsymmetricIShape", "2,4,0.2,0.3,0.2,1,$,$,0.25", 1.58 + 2. * fillet, [2., 4.]).schema("IFC2X3"),
        centred("LShape", "3,2,0.3,0.2,0.1,$", 1.41 + fillet - 2. * edge, [2., 3.]),
        centred("LShape", "3,$,0.3,$,$,$,0.7,0.7", 1.71, [3., 3.]).schema("IFC2X3"),
        centred("TShape", "3,2,0.4,0.3,0.2,0.1,0.15,$,$", 1.68 + 2. * (fillet - edge - spandrel(0.15)), [2., 3.]),
        centred("UShape", "4,2,0.2,0.3,0.2,0.1,$", 1.88 + 2. * (fillet - edge), [2., 4.]),
        centred("ZShape", "4,2,0.2,0.3,0.2,0.1", 1.88 + 2. * (fillet - edge), [3.8, 4.]),
        centred("CShape", "4,2,0.2,0.8,0.1", 1.76 - 4. * (spandrel(0.3) - edge), [2., 4.]),
        centred(
            "CraneRailAShape",
            "4,6,0.2,2,1.5,1,1,3,0.5,1.5,1,$",
            3. + 2.25 + 1. + 1. + 0.75 + 2. - 2. * fillet,
            [6., 4.],
        )
        .schema("IFC2X3"),
        centred("CraneRailFShape", "4,2,0.2,1.5,1,1,0.5,1,$", 1. + 0.75 + 1.5 + 0.75 + 2. - 2. * fillet, [2., 4.])
            .schema("IFC2X3"),
    ]
}

/// Each flange gains its length times the slope times the way from its middle to where its thickness is nominal.
fn sloped() -> Vec<Case> {
    let slope = 5_f64.to_radians().tan();
    let corner = (0.3 + slope) / (1. + slope);
    let tip = 0.3 - slope;
    vec![
        centred("IShape", "2,4,0.2,0.3,$,$,5", 1.88 - 4. * 0.9 * slope * 0.05, [2., 4.]),
        centred("AsymmetricIShape", "2,4,0.2,0.3,$,2,0.3,$,$,$,$,5", 1.88 - 2. * 0.9 * slope * 0.05, [2., 4.]),
        centred("UShape", "4,2,0.2,0.3,$,$,5", 1.88 - 2. * 1.8 * slope * 0.1, [2., 4.]),
        centred("TShape", "3,2,0.4,0.3,$,$,$,$,5", 1.68 - 2. * 0.8 * slope * 0.1, [2., 3.]),
        centred("TShape", "3,2,0.4,0.3,$,$,$,5,$", 1.68 - 2. * 2.7 * slope * 0.15, [2., 3.]),
        centred("LShape", "2,2,0.3,$,$,5", corner * corner + (corner + tip) * (2. - corner), [2., 2.]),
    ]
}

fn arbitrary() -> Vec<Case> {
    let holed =
        |hole: &str| format!("ArbitraryProfileDefWithVoids(.AREA.,$,{},({hole}))", polyline("0,0 0,4 4,4 4,0 0,0"));
    let strip = |curve: &str| format!("CenterLineProfileDef(.AREA.,$,{curve},0.2)");
    let hook = composite(&[&polyline("1,-2 1,0"), &trimmed("Circle(O2,1)", 0., 180., 'T')]);
    vec![
        section("a void", &holed("Circle(Axis2Placement2D(<2,2>,$),1)"), 16. - PI).genus(1),
        section("a void that leaves", &holed(&polyline("3,1 5,1 5,2 3,2 3,1")), 15.).genus(0).repaired(),
        section("unclosed", &outline(&polyline("0,0 2,0 2,2 0,2")), 4.).repaired(),
        section("repeated points", &outline(&polyline("0,0 2,0 2,0 2,2 0,2 0,0")), 4.).area(16.),
        section("crossing", &outline(&polyline("0,0 2,2 2,0 0,2 0,0")), 2.).repaired(),
        section("a link of no width", &outline(&polyline("0,0 3,0 3,1 2,1 2,0 1,0 1,1 0,1 0,0")), 2.)
            .area(12.)
            .repaired(),
        section("a centre line", &strip(&polyline("0,0 2,0 2,3")), 1.).bounds([0., -0.1, 0.], [2.1, 3., 1.]),
        section("a bent centre line", &strip(&hook), 0.2 * (2. + PI)),
        section("a closed centre line", &strip("Circle(O2,1)"), 0.4 * PI).genus(1),
        section("closed, and labelled a curve", "CircleProfileDef(.CURVE.,$,$,1)", PI).repaired(),
        body(
            "open, and labelled a curve",
            prism(&format!("ArbitraryClosedProfileDef(.CURVE.,$,{})", polyline("0,0 1,0 1,1"))),
        )
        .sheet(2.),
        body(
            "extruded along its position's axis",
            format!("ExtrudedAreaSolid({},Axis2Placement3D(<0,0,0>,[0,1,0],[1,0,0]),[0,1,0],3)", rectangle(1., 2.)),
        )
        .bounds([-0.5, 0., -1.], [0.5, 3., 1.])
        .repaired(),
        body("open cross", prism("OpenCrossProfileDef(.CURVE.,$,.T.,(1,2),(45,0),$,<1,1>)"))
            .sheet(2. + 2_f64.sqrt())
            .bounds([-2., 0., 0.], [1., 1., 1.]),
        body("widths on the slope", prism("OpenCrossProfileDef(.CURVE.,$,.F.,(2),(30),$)"))
            .schema("IFC4X3_RC2")
            .sheet(2.),
    ]
}

fn derived() -> Vec<Case> {
    let parent = "RectangleProfileDef(.AREA.,$,Axis2Placement2D(<3,0>,[0,1]),4,2)";
    let by =
        |operator: &str| format!("DerivedProfileDef(.AREA.,$,{parent},CartesianTransformationOperator{operator},$)");
    vec![
        section("mirrored", &format!("MirroredProfileDef(.AREA.,$,{parent},*,$)"), 8.)
            .bounds([-4., -2., 0.], [-2., 2., 1.]),
        section("turned and scaled", &by("2D([0,1],$,<1,0>,2)"), 32.).bounds([-3., 4., 0.], [5., 8., 1.]),
        section("left-handed", &by("2D([-1,0],[0,1],<0,0>,$)"), 8.).bounds([-4., -2., 0.], [-2., 2., 1.]),
        section("stretched", &by("2DnonUniform($,$,<0,0>,2,3)"), 48.).bounds([4., -6., 0.], [8., 6., 1.]),
        section("composite", &format!("CompositeProfileDef(.AREA.,$,({parent},{}),$)", rectangle(4., 2.)), 16.)
            .area(52.),
    ]
}
