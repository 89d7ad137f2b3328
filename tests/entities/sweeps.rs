//! Sweeps along a curve.

use std::f64::consts::PI;

use ifcmesh::Status;

use crate::case::{Case, body, tables};
use crate::notation::*;

tables!(disks, disk_parameters, trimmed_parameters, indexed_bars, directrix_sweeps, spines);

const CIRCLE: &str = "Circle(O3,2)";

fn disk(name: &str, curve: &str, ends: &str, length: f64) -> Case {
    body(name, format!("SweptDiskSolid({curve},0.25,$,{ends})")).curved().volume(PI / 16. * length)
}

fn disks() -> Vec<Case> {
    let (corner, square) = (polyline("0,0,0 2,0,0 2,2,0"), polyline("0,0,0 2,0,0 2,2,0 0,2,0 0,0,0"));
    let rounded = |name, path: &str, length: f64| {
        body(name, format!("SweptDiskSolidPolygonal({path},0.25,$,$,$,1)")).curved().volume(PI / 16. * length)
    };
    vec![
        disk("mitred", &corner, "$,$", 4.).area(2. * PI + PI / 8.).bounds([0., -0.25, -0.25], [2.25, 2., 0.25]),
        disk("round three corners", &polyline("0,0,0 2,0,0 2,2,0 2,2,2 4,2,2"), "$,$", 8.).area(4. * PI + PI / 8.),
        disk("closed", &square, "$,$", 8.).area(4. * PI).genus(1),
        disk("closed and skew", &polyline("0,0,0 3,0,0 3,4,0 3,4,12 0,0,0"), "$,$", 32.).genus(1),
        disk("a ring", CIRCLE, "$,$", 4. * PI).area(2. * PI * PI).genus(1),
        disk("a micro-segment", &polyline("0,0,0 2,0,0 2,0.0000001,0 4,0,0"), "$,$", 4.),
        body("hollow", format!("SweptDiskSolid({corner},0.5,0.25,$,$)")).curved().volume(0.75 * PI).genus(1),
        rounded("filleted", &corner, 2. + PI / 2.),
        rounded("filleted all round", &square, 2. * PI).genus(1),
    ]
}

fn disk_parameters() -> Vec<Case> {
    let (lead, arc) = (polyline("2,-5,0 2,-3,0 2,0,0"), trimmed(CIRCLE, 0., 90., 'T'));
    let bar = composite(&[&lead, &arc, &trimmed("Line(<0,2,0>,Vector([-1,0,0],1))", 0., 3., 'T')]);
    let reparametrised = |parent: &str| format!("ReparametrisedCompositeCurveSegment(.CONTINUOUS.,.T.,{parent},10)");
    let even = format!("CompositeCurve(({},{}),.F.)", reparametrised(&lead), reparametrised(&arc));
    let square = polyline("0,0,0 2,0,0 2,2,0 0,2,0 0,0,0");
    let with_trimmed_lead = composite(&[&trimmed(&lead, 0.5, 2., 'T'), &arc]);
    vec![
        disk("the standard's range", &bar, "0,95", 8. + PI),
        disk("an arc's own trims, over its start", &trimmed(CIRCLE, 315., 45., 'T'), "315,45", PI),
        disk("an arc's own trims, backwards", &trimmed(CIRCLE, 120., 30., 'F'), "120,30", PI),
        disk("over the start of a closed curve", &square, "3.5,0.5", 2.),
        disk("by length over the start of a closed curve", &square, "LengthMeasure(7),LengthMeasure(1)", 2.),
        body("a bend tighter than the bar", format!("SweptDiskSolid({arc},2.5,$,$,$)"))
            .curved()
            .status(Status::Degraded)
            .genus(0)
            .bounds([-0.5, -0.5, -2.5], [4.5, 4.5, 2.5]),
        disk("part of it", &bar, "1,47", 3. + PI / 2.),
        disk("one too many", &bar, "0,96", 8. + PI),
        disk("a polyline as one", &bar, "0,94", 8. + PI).repaired(),
        disk("each segment as one", &bar, "0,3", 8. + PI).repaired(),
        disk("the whole as one", &lead, "0,1", 5.).repaired(),
        disk("arcs in radians", &bar, &format!("0,{}", 5. + PI / 2.), 8. + PI).repaired(),
        disk("reparametrised", &even, "5,15", 3. + PI / 2.),
        disk("a trimmed polyline's edges", &with_trimmed_lead, "0.5,46.5", 3. + PI / 2.),
        disk("a bare circle", CIRCLE, "0,90", PI),
        disk("over a circle's start", CIRCLE, "270,90", 2. * PI).bounds([0., -2.25, -0.25], [2.25, 2.25, 0.25]),
        disk("a bare line", "Line(<0,0,0>,Vector([0,0,1],2))", "0,1", 2.),
    ]
}

fn trimmed_parameters() -> Vec<Case> {
    let line = |from: f64, to: f64, sense: char| trimmed("Line(<0,0,0>,Vector([1,0,0],1))", from, to, sense);
    let along_x = |name, curve: &str, ends: &str, from: f64, to: f64| {
        disk(name, curve, ends, to - from).bounds([from, -0.25, -0.25], [to, 0.25, 0.25])
    };
    let (half, last_quarter) = (trimmed(CIRCLE, 90., 270., 'T'), trimmed(CIRCLE, 270., 0., 'T'));
    vec![
        along_x("from the first trim", &line(2., 10., 'T'), "3,5", 5., 7.),
        along_x("a first trim below zero", &line(-5., 5., 'T'), "0,5", -5., 0.),
        along_x("only a start", &line(2., 10., 'T'), "3,$", 5., 10.),
        along_x("backwards", &line(10., 2., 'F'), "3,5", 5., 7.),
        along_x("plainly the basis's", &line(20., 30., 'T'), "23,25", 23., 25.).repaired(),
        along_x("the basis's, backwards", &line(30., 20., 'F'), "23,25", 23., 25.).repaired(),
        along_x("trimmed twice", &trimmed(&line(2., 10., 'T'), 3., 5., 'T'), "$,$", 5., 7.),
        along_x("trimmed twice by the basis", &trimmed(&line(20., 30., 'T'), 23., 25., 'T'), "$,$", 23., 25.)
            .repaired(),
        disk("an arc", &half, "90,180", PI).bounds([-2.25, -2.25, -0.25], [0., 0., 0.25]),
        disk("an arc by its basis", &half, "180,270", PI).bounds([-2.25, -2.25, -0.25], [0., 0., 0.25]).repaired(),
        disk("a whole turn on an arc", &last_quarter, "0,360", PI),
    ]
}

fn indexed_bars() -> Vec<Case> {
    // Two edges in one segment, an arc of radius 5 that turns by less than a radian, and another edge.
    let bar = "IndexedPolyCurve(CartesianPointList3D(((-4,0,0),(-2,0,0),(0,0,0),(1.4,0.2,0),(3,1,0),(7,4,0)),$),\
        (LineIndex((1,2,3)),ArcIndex((3,4,5)),LineIndex((5,6))),.F.)";
    let turn = 0.75_f64.atan();
    let length = 9. + 5. * turn;
    vec![
        disk("each edge and arc as one", bar, "0,4", length),
        disk("the arc in radians", bar, &format!("0,{:.3}", 3. + turn), length).repaired(),
        disk("each segment as one", bar, "0,3", length).repaired(),
        disk("segments, and the arc in radians", bar, &format!("0,{}", 2. + turn), length).repaired(),
        disk("part of it", bar, "0,1.5", 3.),
    ]
}

fn directrix_sweeps() -> Vec<Case> {
    let (profile, corner) = (rectangle(1., 0.5), polyline("0,0,0 4,0,0 4,2,0"));
    let (square, line) = (polyline("0,0,0 4,0,0 4,4,0 0,4,0 0,0,0"), "Line(<0,0,0>,Vector([1,0,0],2))");
    let mut cases = Vec::new();
    for (form, reference) in
        [("FixedReference", "[0,0,1]"), ("DirectrixDerivedReference", "[0,0,1]"), ("SurfaceCurve", "Plane(O3)")]
    {
        let sweep = |name: &str, path: &str, ends: &str| {
            body(&format!("{form}, {name}"), format!("{form}SweptAreaSolid({profile},$,{path},{ends},{reference})"))
        };
        cases.extend([
            sweep("mitred", &corner, "$,$").volume(3.).area(19.).bounds([0., -0.25, -0.5], [4.25, 2., 0.5]),
            sweep("closed", &square, "$,$").volume(8.).area(48.).genus(1),
            sweep("parameters", &corner, "ParameterValue(0.5),ParameterValue(1.5)").volume(1.5),
            sweep("lengths", &corner, "LengthMeasure(0),LengthMeasure(1)").volume(0.5),
            sweep("only a start", &corner, "LengthMeasure(1),$").volume(2.5),
            sweep("a parameter and a length", &corner, "ParameterValue(0.5),LengthMeasure(5)").volume(1.5),
            sweep("lengths on a line", line, "LengthMeasure(1),LengthMeasure(4)")
                .bounds([1., -0.25, -0.5], [4., 0.25, 0.5]),
            sweep("a ring", CIRCLE, "$,$").curved().volume(2. * PI).genus(1),
            sweep("lengths on a circle", CIRCLE, "LengthMeasure(1),LengthMeasure(4)").curved().volume(1.5),
            sweep("lengths over its start", CIRCLE, &format!("LengthMeasure({}),LengthMeasure(1)", 4. * PI - 2.))
                .curved()
                .volume(1.5),
        ]);
    }
    let aside = "RectangleProfileDef(.AREA.,$,Axis2Placement2D(<1,0>,$),1,0.5)";
    cases.extend([
        body(
            "X on the surface's normal",
            format!("SurfaceCurveSweptAreaSolid({aside},$,{CIRCLE},$,$,CylindricalSurface(O3,2))"),
        )
        .curved()
        .volume(3. * PI)
        .bounds([-3.5, -3.5, -0.25], [3.5, 3.5, 0.25]),
        body(
            "across its reference plane",
            format!(
                "SurfaceCurveSweptAreaSolid({aside},$,{},$,$,Plane(Axis2Placement3D(<0,0,0>,[0,1,0],$)))",
                polyline("0,0,0 8,0,0 8,8,0 0,8,0")
            ),
        )
        .volume(10.)
        .area(61.)
        .bounds([0., 0.5, -0.25], [7.5, 7.5, 0.25])
        .repaired(),
        body("placed, in IFC4", format!("FixedReferenceSweptAreaSolid({aside},{},{line},0,1,[1,1,0])", at("0,0,5")))
            .schema("IFC4")
            .bounds([0., 0.5, 4.75], [2., 1.5, 5.25]),
    ]);
    cases
}

fn spines() -> Vec<Case> {
    let spine = |name, curve: &str, profiles: &[&str], frames: &[&str]| {
        body(name, format!("SectionedSpine({},({}),({}))", composite(&[curve]), profiles.join(","), frames.join(",")))
    };
    let (small, large, upwards) = (rectangle(1., 1.), rectangle(2., 2.), polyline("0,0,0 0,0,6"));
    let bend = ["Axis2Placement3D(<2,0,0>,[0,1,0],[0,0,1])", "Axis2Placement3D(<0,2,0>,[-1,0,0],[0,0,1])"];
    vec![
        spine("a ring", &trimmed(CIRCLE, 0., 360., 'T'), &[&small, &small, &small], &[bend[0], bend[1], bend[0]])
            .curved()
            .area(16. * PI)
            .genus(1),
        spine("three sections", &upwards, &[&small, &large, &small], &["O3", &at("0,0,3"), &at("0,0,6")])
            .volume(14.)
            .bounds([-1., -1., 0.], [1., 1., 6.]),
        spine("round a bend", &trimmed(CIRCLE, 0., 90., 'T'), &[&small, &rectangle(3., 1.)], &bend)
            .curved()
            .volume(2. * PI),
        spine("twisted", &upwards, &[&small, &small], &["O3", "Axis2Placement3D(<0,0,6>,$,[0,1,0])"])
            .curved()
            .volume(6.),
    ]
}
