//! The alignments of IFC 4.1, 4.2 and the first release candidates of 4.3.

use std::f64::consts::{PI, TAU};

use ifcmesh::Status;
use ifcmesh::glam::{DVec2, DVec3};

use crate::alignments::{in_plan, station, traced};
use crate::case::{Case, body, tables};
use crate::notation::*;
use crate::placements::standing;

tables!(drafts, start_stations, draft_transitions, layouts_as_products);

fn draft_curve(plan: &[&str], heights: &str) -> String {
    let plan: Vec<String> =
        plan.iter().map(|segment| format!("Alignment2DHorizontalSegment($,$,$,{segment})")).collect();
    let vertical = if heights.is_empty() { "$".into() } else { format!("Alignment2DVertical(({heights}))") };
    format!("AlignmentCurve(Alignment2DHorizontal($,({})),{vertical},$)", plan.join(","))
}

fn draft_placement(curve: &str, distance: f64) -> String {
    format!("LinearPlacement($,{curve},DistanceExpression({distance},$,$,$,.T.),$,$)")
}

fn drafts() -> Vec<Case> {
    let bend = draft_curve(&["LineSegment2D(<0,0>,90,10)", "CircularArcSegment2D(<0,10>,90,50,20,.F.)"], "");
    let graded = |height: &str| draft_curve(&["LineSegment2D(<0,0>,0,100)"], &format!("Alignment2DVerSeg{height}"));
    let on_grade = |height: &str, distance: f64, z: f64, gradient: f64| {
        let (along, up) = (DVec3::new(1., 0., gradient), DVec3::new(-gradient, 0., 1.));
        standing(height, &draft_placement(&graded(height), distance), DVec3::new(distance, 0., z), along, up)
            .schema("IFC4X2")
    };
    let (end, heading) = traced(50., |s| s / 2500.);
    let (ends, square) = ("DistanceExpression(10,$,$,$,$),DistanceExpression(50,$,$,$,$)", rectangle(1., 1.));
    let (slope, here) = (graded("Line($,$,$,0,100,10,0.75)"), "DistanceExpression(5,2,3,$,$)");
    let rc1 = |form: &str, rest: &str| format!("{form}($,{bend},{here},$,$,{rest})");
    let inclined = format!("LinearPlacementWithInclination($,{bend},{here},$,$,Alignment2DCant((),1.5))");
    vec![
        in_plan("a bend to the right", &draft_placement(&bend, 10. + 10. * PI), (DVec2::new(20., 30.), DVec2::X))
            .schema("IFC4X2"),
        standing(
            "4.1's layout",
            &format!("LinearPlacement({bend},{here},OrientationExpression([-1,0,0],[0,0,1]),$)"),
            DVec3::new(-2., 5., 3.),
            DVec3::NEG_X,
            DVec3::Z,
        )
        .schema("IFC4X1"),
        standing("a span", &rc1("LinearSpanPlacement", "1"), DVec3::new(-2., 5., 3.), DVec3::Y, DVec3::Z)
            .schema("IFC4X3_RC1"),
        standing("an inclination is left out", &inclined, DVec3::new(-2., 5., 3.), DVec3::Y, DVec3::Z)
            .schema("IFC4X3_RC1")
            .status(Status::Degraded),
        on_grade("Line($,$,$,0,100,10,0.75)", 40., 40., 0.75),
        on_grade("ParabolicArc($,$,$,0,100,10,0.1,500,.T.)", 50., 12.5, 0.),
        on_grade("CircularArc($,$,$,0,40,10,0,50,.F.)", 30., 20., 0.75),
        on_grade(
            &format!("Transition($,$,$,0,{},10,0,$,50,.T.,.T.,.CLOTHOIDCURVE.)", end.x),
            end.x,
            10. + end.y,
            heading.y / heading.x,
        )
        .schema("IFC4X3_RC1"),
        body("sectioned", format!("SectionedSolidHorizontal({slope},({square},{square}),({ends}),.T.)"))
            .schema("IFC4X1")
            .volume(40.)
            .bounds([10., -0.5, 17.], [50., 0.5, 48.]),
        body("swept by distances", format!("InclinedReferenceSweptAreaSolid({square},$,{slope},{ends},.F.,$)"))
            .schema("IFC4X3_RC1")
            .volume(50.),
    ]
}

/// The stations start at 1000, where the height is 10.
fn start_stations() -> Vec<Case> {
    let at = |name, heights_from: f64, distance: f64| {
        let heights = format!("Alignment2DVerSegLine($,$,$,{heights_from},100,10,0.75)");
        let curve = draft_curve(&["LineSegment2D(<0,0>,0,100)"], &heights).replace("Horizontal($", "Horizontal(1000");
        let (along, up) = (DVec3::new(4., 0., 3.), DVec3::new(-3., 0., 4.));
        standing(name, &draft_placement(&curve, distance), DVec3::new(40., 0., 40.), along, up).schema("IFC4X2")
    };
    vec![
        at("heights by station", 1000., 40.),
        at("heights from 0", 0., 40.),
        at("a distance as a station", 1000., 1040.),
    ]
}

fn draft_transitions() -> Vec<Case> {
    type Share = fn(f64) -> f64;
    let shapes: [(&str, Share); 5] = [
        ("CLOTHOIDCURVE", |t| t),
        ("BLOSSCURVE", |t| t * t * (3. - 2. * t)),
        ("SINECURVE", |t| t - (TAU * t).sin() / TAU),
        ("COSINECURVE", |t| (1. - (PI * t).cos()) / 2.),
        ("BIQUADRATICPARABOLA", |t| if t < 0.5 { 2. * t * t } else { 1. - 2. * (1. - t) * (1. - t) }),
    ];
    let along = |kind: &str, radii: &str, distance: f64| {
        draft_placement(
            &draft_curve(&[&format!("TransitionCurveSegment2D(<0,0>,0,50,{radii},.{kind}.)")], ""),
            distance,
        )
    };
    let mut cases: Vec<Case> = shapes
        .map(|(kind, share)| {
            in_plan(kind, &along(kind, "100,40,.T.,.F.", 50.), traced(50., |s| 0.01 - 0.035 * share(s / 50.)))
        })
        .into();
    // y = x³ / 6RL, whose length to x = 10 is 10 + 10⁵ / 40R²L² to well within a micrometre.
    cases.push(in_plan(
        "cubic",
        &along("CUBICPARABOLA", "$,100,.T.,.T.", 10.0001),
        (DVec2::new(10., 1. / 30.), DVec2::new(1., 0.01)),
    ));
    cases.into_iter().map(|case| case.schema("IFC4X2")).collect()
}

fn layouts_as_products() -> Vec<Case> {
    let along = |plan: &str, height: &str, distance: f64| {
        let horizontal =
            format!("AlignmentHorizontal('h',$,$,$,$,$,$,$,(AlignmentHorizontalSegment($,$,<0,0>,0,{plan})))");
        let vertical = format!("AlignmentVertical('v',$,$,$,$,$,$,(AlignmentVerticalSegment($,$,0,{height})))");
        let curve = format!("AlignmentCurve({horizontal},{vertical},$)");
        format!("LinearPlacement($,{curve},{},$,$)", station(&curve, distance, "$,$,$"))
    };
    let (line, level) = ("0,0,100,$,.LINE.", "50,0,0,0,$,.CONSTANTGRADIENT.");
    let cases = [
        in_plan("to the right", &along("-40,-40,50,$,.CIRCULARARC.", level, 50.), traced(50., |_| -0.025)),
        in_plan("a clothoid", &along("0,50,50,$,.CLOTHOID.", level, 50.), traced(50., |s| s / 2500.)),
        standing(
            "a parabola",
            &along(line, "100,10,0.1,-0.1,$,.PARABOLICARC.", 50.),
            DVec3::new(50., 0., 12.5),
            DVec3::X,
            DVec3::Z,
        ),
        standing(
            "an arc",
            &along(line, "60,20,-0.75,0.75,$,.CIRCULARARC.", 30.),
            DVec3::new(30., 0., 10.),
            DVec3::X,
            DVec3::Z,
        ),
    ];
    cases.map(|case| case.schema("IFC4X3_RC2")).into()
}

#[test]
fn a_point_is_refused_as_the_heights_of_an_alignment() {
    let level = draft_curve(&["LineSegment2D(<0,0>,0,100)"], "");
    let curve = format!("{},<0,0>,$)", level.strip_suffix(",$,$)").unwrap());
    let element = in_plan("a point", &draft_placement(&curve, 10.), (DVec2::ZERO, DVec2::X)).schema("IFC4X2").element();
    let message = "IfcCartesianPoint: not supported as the heights of an alignment";
    assert!(element.notes().iter().any(|note| note.message().contains(message)), "{:?}", element.notes());
}
