//! Roads and rail. Transition curves are checked against the integral of their heading.

use std::f64::consts::{PI, TAU};

use ifcmesh::glam::{DVec2, DVec3};

use crate::case::{Case, body, records, tables};
use crate::notation::*;
use crate::placements::standing;

tables!(transitions, measures, gradients, kinks, cant, offset_curves, sectioned, tags);

pub const LINE: &str = "Line(<0,0>,Vector([1,0],1))";
const STRAIGHT: &str = "Polyline((<0,0,0>,<100,0,0>))";

pub fn piece(placement: &str, start: f64, length: f64, parent: &str) -> String {
    format!("CurveSegment(.CONTINUOUS.,{placement},LengthMeasure({start}),LengthMeasure({length}),{parent})")
}

pub fn station(curve: &str, distance: f64, offsets: &str) -> String {
    format!("PointByDistanceExpression(LengthMeasure({distance}),{offsets},{curve})")
}

fn placement_on(curve: &str, distance: f64, offsets: &str) -> String {
    format!("LinearPlacement($,Axis2PlacementLinear({},$,$),$)", station(curve, distance, offsets))
}

/// Where a curve that leaves the origin along +X is after `length`, and its direction there.
pub fn traced(length: f64, curvature: impl Fn(f64) -> f64) -> (DVec2, DVec2) {
    const STEPS: u32 = 20_000;
    let (step, mut point, mut heading) = (length / f64::from(STEPS), DVec2::ZERO, 0.);
    for index in 0..STEPS {
        let turn = curvature((f64::from(index) + 0.5) * step) * step;
        point += DVec2::from_angle(heading + turn / 2.) * step;
        heading += turn;
    }
    (point, DVec2::from_angle(heading))
}

pub fn in_plan(name: &str, placement: &str, (point, heading): (DVec2, DVec2)) -> Case {
    standing(name, placement, point.extend(0.), heading.extend(0.), DVec3::Z)
}

fn transitions() -> Vec<Case> {
    let end_of = |parent: &str, start: f64, length: f64, curvature: &dyn Fn(f64) -> f64| {
        let curve =
            format!("CompositeCurve(({},{}),.F.)", piece("O2", start, length, parent), piece("O2", 0., 0., LINE));
        in_plan(parent, &placement_on(&curve, length.abs(), "$,$,$"), traced(length.abs(), curvature))
    };
    let term = |constant: f64, power: i32, s: f64| (s / constant).powi(power) / constant;
    let (cosine, sine) =
        (|s: f64| 0.01 - (PI * s / 50.).cos() / 100., |s: f64| s / 2500. - (TAU * s / 50.).sin() / 400.);
    let parabola = "PolynomialCurve(O2,(0,1),(0,0,0.5),$)";
    let arc_length = (2_f64.sqrt() + 1_f64.asinh()) / 2.;
    let rc2 = |length: f64, parent: &str| {
        let curve =
            format!("CompositeCurve((CurveSegment(.CONTINUOUS.,O2,NonNegativeLengthMeasure({length}),{parent})),.F.)");
        format!("LinearPlacement($,{curve},{},$,$)", station(&curve, length, "$,$,$"))
    };
    vec![
        end_of("Circle(Axis2Placement2D(<7,7>,[0,1]),40)", 5., 50., &|_| 0.025),
        end_of("Circle(O2,40)", 0., -50., &|_| -0.025),
        end_of("Clothoid(O2,50)", 0., 50., &|s| s / 2500.),
        end_of("Clothoid(O2,-50)", -50., 50., &|s| (50. - s) / 2500.),
        end_of("SecondOrderPolynomialSpiral(O2,60,-70,200)", 0., 50., &|s| term(60., 2, s) - term(70., 1, s) + 0.005),
        end_of("ThirdOrderPolynomialSpiral(O2,-60,50,$,$)", 0., 50., &|s| term(50., 2, s) - term(60., 3, s)),
        end_of("SeventhOrderPolynomialSpiral(O2,-60,55,$,70,$,$,$,300)", 0., 50., &|s| {
            term(55., 6, s) - term(60., 7, s) + term(70., 4, s) + 1. / 300.
        }),
        end_of("CosineSpiral(O2,-100,100)", 0., 50., &cosine),
        end_of("Cosine(O2,-100,100)", 0., 50., &cosine).schema("IFC4X3_RC4"),
        end_of("SineSpiral(O2,-400,50,$)", 0., 50., &sine),
        end_of("Sine(O2,-400,50)", 0., 50., &sine).schema("IFC4X3_RC3"),
        in_plan(
            "a polynomial",
            &placement_on(
                &format!("CompositeCurve(({}),.F.)", piece("O2", 0., arc_length, parabola)),
                arc_length,
                "$,$,$",
            ),
            (DVec2::new(1., 0.5), DVec2::ONE),
        ),
        in_plan(
            "a series",
            &rc2(arc_length, "SeriesParameterCurve(O2,(0,1),(0,0,0.5))"),
            (DVec2::new(1., 0.5), DVec2::ONE),
        )
        .schema("IFC4X3_RC2"),
        in_plan(
            "Bloss",
            &rc2(50., "BlossCurve(O2,50,40)"),
            traced(50., |s| (3. * (s / 50.).powi(2) - 2. * (s / 50.).powi(3)) / 40.),
        )
        .schema("IFC4X3_RC2"),
        in_plan(
            "by parameter",
            &format!(
                "LinearPlacement($,Axis2PlacementLinear(PointByDistanceExpression(ParameterValue(1.5),$,$,$,{}),$,$),$)",
                polyline("0,0 4,0 4,6")
            ),
            (DVec2::new(4., 3.), DVec2::Y),
        ),
    ]
}

fn measures() -> Vec<Case> {
    let typed = |parent: &str, measures: &str| {
        let measures = measures.replace('L', "LengthMeasure").replace('P', "ParameterValue");
        format!("CurveSegment(.CONTINUOUS.,O2,{measures},{parent})")
    };
    // The last segment has nothing to meet; another is followed by a segment that starts where it should end.
    let both = |parent: &str, measures: &str, length: f64, curvature: &dyn Fn(f64) -> f64| {
        let (end, heading) = traced(length, curvature);
        let next =
            piece(&format!("Axis2Placement2D(<{},{}>,[{},{}])", end.x, end.y, heading.x, heading.y), 0., 0., LINE);
        [typed(parent, measures), format!("{},{next}", typed(parent, measures))].map(|segments| {
            let placement = placement_on(&format!("CompositeCurve(({segments}),.F.)"), length, "$,$,$");
            in_plan(&segments, &placement, (end, heading))
        })
    };
    let (circle, clothoid, u) = ("Circle(O2,40)", "Clothoid(O2,50)", 1. / PI.sqrt());
    let (easing_in, easing_out) = (|s: f64| s / 2500., |s: f64| (s - 50.) / 2500.);
    let [_, short_clothoid] = both("Clothoid(O2,2)", "P(0),P(1.5)", 1.5, &|s| s / 4.);
    let [_, arc_by_length] = both(circle, "P(0),P(50)", 50., &|_| 0.025);
    let [_, arc_in_radians] = both(circle, "L(0),P(1.25)", 50., &|_| 0.025);
    [
        both(circle, "L(7),P(90)", 20. * PI, &|_| 0.025),
        both(circle, "P(30),L(-50)", 50., &|_| -0.025),
        both(clothoid, &format!("L(0),P({u})"), 50., &easing_in),
        both(clothoid, &format!("P(-{u}),L(50)"), 50., &easing_out),
        both(clothoid, &format!("L(-50),P({u})"), 50., &easing_out),
        both(clothoid, "P(0),P(50)", 50., &easing_in).map(Case::repaired),
        both(clothoid, "P(-50),L(50)", 50., &easing_out).map(Case::repaired),
    ]
    .into_iter()
    .flatten()
    .chain([short_clothoid, arc_by_length, arc_in_radians].map(Case::repaired))
    .collect()
}

fn kinks() -> Vec<Case> {
    let beside = |name, points: &str, distance: f64, point: [f64; 2], heading: DVec2| {
        in_plan(name, &placement_on(&polyline(points), distance, "2,$,$"), (point.into(), heading))
    };
    vec![
        beside("the segment before governs", "0,0 10,0 10,10", 10., [10., 2.], DVec2::X),
        beside("within rounding of the kink", "0,0 10,0 10,10", 10.000001, [10., 2.], DVec2::X),
        beside("after the kink", "0,0 10,0 10,10", 10.01, [8., 0.01], DVec2::Y),
        beside("a doubled first point", "0,0 0,0 0,10", 0., [-2., 0.], DVec2::Y),
        beside("past a doubled last point", "0,0 0,10 0,10", 11., [-2., 11.], DVec2::Y),
    ]
}

fn offset_curves() -> Vec<Case> {
    let offset = |basis: &str, distance: f64, offsets: &str| {
        format!("OffsetCurveByDistances({basis},({}),$)", station(basis, distance, offsets))
    };
    let (slope, normal) = (DVec3::new(0.8, 0., 0.6), DVec3::new(-0.6, 0., 0.8));
    let tilted = format!(
        "SegmentedReferenceCurve(({}),.F.,{STRAIGHT},$)",
        piece("Axis2Placement3D(<0,0,0>,[0,-3,4],[1,0,0])", 0., 100., LINE)
    );
    let from_twenty = |stored: &str| {
        let location = station(&offset(STRAIGHT, 20., "2,$,$"), 5., "$,$,$");
        format!("LinearPlacement($,Axis2PlacementLinear({location},$,$),{})", at(stored))
    };
    let draft_offset = format!("OffsetCurveByDistances({},(DistanceExpression(10,2,5,$,$)),$)", ramp());
    let draft =
        |curve: &str, offsets: &str| format!("LinearPlacement($,{curve},DistanceExpression(40,{offsets},$),$,$)");
    let on = |name, curve: &str, origin: [f64; 3], x, z| {
        standing(name, &placement_on(curve, 40., "$,$,$"), origin.into(), x, z)
    };
    vec![
        on("distance counts in plan", &offset(&ramp(), 0., "2,$,$"), [40., 2., 40.], slope, normal),
        on(
            "the offset rolls with the cant",
            &offset(&tilted, 0., "5,$,$"),
            [40., 4., 3.],
            DVec3::X,
            DVec3::new(0., -3., 4.),
        ),
        in_plan("the first offset is carried back", &from_twenty("5,2,0"), (DVec2::new(5., 2.), DVec2::X)),
        in_plan("it starts at its first offset", &from_twenty("25,2,0"), (DVec2::new(25., 2.), DVec2::X)).repaired(),
        standing("a draft's offset is plumb", &draft(&ramp(), "2,5,$"), DVec3::new(40., 2., 45.), slope, normal)
            .schema("IFC4X3_RC1"),
        standing("also on an offset curve", &draft(&draft_offset, "$,$,$"), DVec3::new(40., 2., 45.), slope, normal)
            .schema("IFC4X3_RC1"),
        standing(
            "past the end of a gradient",
            &placement_on(&ramp(), 104., "$,$,$"),
            DVec3::new(104., 0., 88.),
            slope,
            normal,
        ),
    ]
}

/// Rises by 3 in 4 from a height of 10, along +X.
pub fn ramp() -> String {
    format!("GradientCurve(({}),.F.,{STRAIGHT},$)", piece("Axis2Placement2D(<0,10>,[4,3])", 0., 125., LINE))
}

fn gradients() -> Vec<Case> {
    let (slope, normal) = (DVec3::new(0.8, 0., 0.6), DVec3::new(-0.6, 0., 0.8));
    let crest = format!("GradientCurve(({}),.F.,{STRAIGHT},$)", piece("O2", 0., -60., "Circle(O2,50)"));
    let bend = format!("CompositeCurve(({}),.F.)", piece("O2", 0., 100., "Circle(O2,20)"));
    let sag = format!(
        "GradientCurve(({}),.F.,{bend},$)",
        piece("Axis2Placement2D(<0,5>,$)", 0., 90., "PolynomialCurve(O2,(0,1),(5,0,0.001),$)")
    );
    let rc2 = format!(
        "GradientCurve({STRAIGHT},(CurveSegment(.CONTINUOUS.,Axis2Placement2D(<0,10>,[4,3]),NonNegativeLengthMeasure(125),{LINE})),$)"
    );
    let widening = format!(
        "OffsetCurveByDistances({STRAIGHT},({},{}),$)",
        station(STRAIGHT, 0., "0,1,$"),
        station(STRAIGHT, 40., "30,1,$")
    );
    let turned = format!(
        "LinearPlacement(LocalPlacement($,{}),Axis2PlacementLinear({},[0,0,1],[0,1,0]),$)",
        at("0,0,7"),
        station(STRAIGHT, 5., "$,$,$")
    );
    let stored = format!(
        "LinearPlacement($,Axis2PlacementLinear({},$,$),{})",
        station("Circle(O3,0)", 5., "$,$,$"),
        at("1,2,3")
    );
    vec![
        standing(
            "distance counts in plan",
            &placement_on(&ramp(), 40., "$,$,$"),
            DVec3::new(40., 0., 40.),
            slope,
            normal,
        ),
        standing("offsets", &placement_on(&ramp(), 40., "2,5,10"), DVec3::new(45., 2., 50.), slope, normal),
        standing(
            "a crest",
            &placement_on(&crest, 30., "$,$,$"),
            DVec3::new(30., 0., -10.),
            DVec3::new(0.8, 0., -0.6),
            DVec3::new(0.6, 0., 0.8),
        ),
        standing(
            "a sag in a bend",
            &placement_on(&sag, 10. * PI, "$,$,$"),
            DVec3::new(20., 20., 5. + 0.1 * PI * PI),
            DVec3::new(0., 1., 0.02 * PI),
            DVec3::new(0., -0.02 * PI, 1.),
        ),
        standing(
            "RC2's order",
            &format!("LinearPlacement($,{rc2},{},$,$)", station(&rc2, 40., "$,$,$")),
            DVec3::new(40., 0., 40.),
            slope,
            normal,
        )
        .schema("IFC4X3_RC2"),
        standing(
            "an offset curve",
            &placement_on(&widening, 25., "$,$,$"),
            DVec3::new(20., 15., 1.),
            DVec3::new(4., 3., 0.),
            DVec3::Z,
        ),
        standing("turned and relative", &turned, DVec3::new(5., 0., 7.), DVec3::Y, DVec3::Z),
        records("the stored position", product(&stored, CUBE)).bounds([1., 2., 3.], [2., 3., 4.]).repaired(),
    ]
}

/// Level at first; from 50 to 100 it rises by 1 and rolls by 60°.
pub fn canted(easing: &str) -> String {
    let end = format!("Axis2Placement3D(<100,1,0>,[0,-{},1],[1,0,0])", 3_f64.sqrt());
    format!(
        "SegmentedReferenceCurve(({},{}),.F.,{STRAIGHT},{end})",
        piece("O3", 0., 50., LINE),
        piece(&at("50,0,0"), 0., 50., easing)
    )
}

fn cant() -> Vec<Case> {
    let rolled = |name, easing: &str, distance: f64, share: f64, rise: f64| {
        let (along, (sin, cos)) = (DVec3::new(1., 0., rise).normalize(), (share * PI / 3.).sin_cos());
        let up = along.cross(DVec3::Y) * cos - DVec3::Y * sin;
        standing(name, &placement_on(&canted(easing), distance, "$,$,$"), DVec3::new(distance, 0., share), along, up)
    };
    let tilted = format!(
        "SegmentedReferenceCurve(({}),.F.,{STRAIGHT},$)",
        piece("Axis2Placement3D(<0,1,0>,[0,-3,4],[1,0,0])", 0., 100., LINE)
    );
    let rail = |form: &str| {
        body(form, format!("{form}SweptAreaSolid({},$,{tilted},$,$,[0,0,1])", rectangle(1., 2.))).volume(200.)
    };
    vec![
        rolled("before the change", "Clothoid(O2,50)", 25., 0., 0.),
        rolled("linear", "Clothoid(O2,50)", 62.5, 0.25, 0.02),
        rolled("eased", "CosineSpiral(O2,-100,100)", 50. + 50. / 3., 0.25, PI / 100. * (PI / 3.).sin()),
        standing(
            "constant",
            &placement_on(&tilted, 10., "5,$,$"),
            DVec3::new(10., 4., 4.),
            DVec3::X,
            DVec3::new(0., -3., 4.),
        ),
        rail("DirectrixDerivedReference").bounds([0., -1.1, 0.], [100., 1.1, 2.]),
        rail("FixedReference").bounds([0., -1., 0.5], [100., 1., 1.5]),
    ]
}

fn sectioned() -> Vec<Case> {
    let places = |curve: &str, distances: &[f64]| {
        distances
            .iter()
            .map(|&distance| format!("Axis2PlacementLinear({},$,$)", station(curve, distance, "$,$,$")))
            .collect::<Vec<_>>()
            .join(",")
    };
    let (small, wide) = (rectangle(1., 1.), rectangle(3., 1.));
    let aside = "RectangleProfileDef(.AREA.,$,Axis2Placement2D(<2,1>,$),2,1)";
    let across = outline(&polyline("0,0,0 0,2,0 0,0,1 0,0,0"));
    let solid = |name, curve: &str, profiles: &str, distances: &[f64], rest: &str| {
        body(name, format!("SectionedSolidHorizontal({curve},({profiles}),({}){rest})", places(curve, distances)))
    };
    let surface = |name, profiles: [&str; 2]| {
        body(name, format!("SectionedSurface({STRAIGHT},({}),({}))", places(STRAIGHT, &[0., 10.]), profiles.join(",")))
    };
    let cross = |widths: &str, slopes: &str, tags: &str| {
        format!("OpenCrossProfileDef(.CURVE.,$,.T.,({widths}),({slopes}),{tags},$)")
    };
    // A level lane widens from 1 to 5, and beside it a bank at 45° grows from nothing.
    let (full, both) = (cross("5,1", "0,45", "('a','b','c')"), 30. + 5. * 2.16_f64.sqrt());
    vec![
        solid("three sections", STRAIGHT, &format!("{small},{wide},{small}"), &[10., 20., 40.], "")
            .volume(60.)
            .bounds([10., -1.5, -0.5], [40., 1.5, 0.5]),
        solid("X is to the left", "Circle(O3,10)", &format!("{aside},{aside}"), &[0., 5. * PI], "")
            .curved()
            .volume(8. * PI)
            .bounds([0., 0., 0.5], [9., 9., 1.5]),
        solid("square to a slope", &ramp(), &format!("{small},{small}"), &[0., 40.], "").volume(50.),
        solid("upright on a slope", &ramp(), &format!("{small},{small}"), &[0., 40.], ",.T.")
            .schema("IFC4X3_RC4")
            .volume(40.),
        body("positions as measures", format!("SectionedSolidHorizontal({STRAIGHT},({small},{small}),(NonNegativeLengthMeasure(5),ParameterValue(0.25)),.T.)"))
            .schema("IFC4X3_RC3")
            .bounds([5., -0.5, -0.5], [25., 0.5, 0.5]),
        solid("past the end", STRAIGHT, &format!("{small},{small}"), &[90., 110.], "").volume(10.).repaired(),
        solid("drawn in the YZ plane", STRAIGHT, &format!("{across},{across}"), &[0., 10.], "")
            .volume(10.)
            .bounds([0.; 3], [10., 2., 1.])
            .repaired(),
        surface("a widening surface", [&cross("1", "0", "$"), &cross("3", "0", "$")])
            .sheet(20.)
            .bounds([0., -3., 0.], [10., 0., 0.]),
        surface("a width of zero", [&cross("1,0", "0,45", "$"), &full]).curved().sheet(both),
        surface("tags", [&cross("1", "0", "('a','b')"), &full]).curved().sheet(both),
    ]
}

fn tags() -> Vec<Case> {
    let ring = |corners: &str, tags: &str| {
        let indices: Vec<String> = (1..=tags.len()).chain([1]).map(|index| index.to_string()).collect();
        let tags: Vec<String> = tags.chars().map(|tag| format!("'{tag}'")).collect();
        let points = format!("CartesianPointList2D((({})),({}))", corners.replace(' ', "),("), tags.join(","));
        format!("IndexedPolyCurve({points},(LineIndex(({}))),.F.)", indices.join(","))
    };
    let places =
        [0., 10.].map(|distance| format!("Axis2PlacementLinear({},$,$)", station(STRAIGHT, distance, "$,$,$")));
    let blend = |name, from: &str, to: &str| {
        body(name, format!("SectionedSolidHorizontal({STRAIGHT},({from},{to}),({}))", places.join(",")))
    };
    let frame = ring("0,0 6,0 6,3 0,3", "abcd");
    let (slab, turned) = (outline(&frame), outline(&ring("6,3 0,3 0,0 6,0", "cdab")));
    let derived = format!("DerivedProfileDef(.AREA.,$,{turned},CartesianTransformationOperator2D($,$,<1,0>,$),$)");
    let (left, right) = (ring("1,1 2,1 2,2 1,2", "efgh"), ring("4,1 5,1 5,2 4,2", "ijkl"));
    let hollow =
        |first: &str, second: &str| format!("ArbitraryProfileDefWithVoids(.AREA.,$,{frame},({first},{second}))");
    let lane = |points: &str| open_profile(&format!("IndexedPolyCurve(CartesianPointList2D({points}),$,.F.)"));
    let lanes = [lane("((0,0),(3,0)),('a','b')"), lane("((3,0),(0,0)),('b','a')")];
    vec![
        blend("a tag that one lacks", &slab, &outline(&ring("3,5 0,3 0,0 6,0 6,3", "xdabc"))).curved().volume(210.),
        blend("another start", &slab, &turned).volume(180.).area(216.),
        blend("the other way round", &slab, &outline(&ring("6,3 6,0 0,0 0,3", "cbad"))).volume(180.).area(216.),
        blend("through a derived profile", &slab, &derived).volume(180.),
        blend("holes in another order", &hollow(&left, &right), &hollow(&ring("5,2 4,2 4,1 5,1", "klij"), &left))
            .volume(160.)
            .genus(2),
        blend("no tag in common", &slab, &outline(&ring("0,0 6,0 6,3 0,3", "wxyz"))).volume(180.).repaired(),
        body("open curves", format!("SectionedSurface({STRAIGHT},({}),({}))", places.join(","), lanes.join(",")))
            .sheet(30.),
    ]
}
