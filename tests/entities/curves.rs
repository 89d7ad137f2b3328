//! Curves, seen through the walls and areas that they bound.

use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

use crate::case::{Case, body, tables};
use crate::notation::*;

tables!(trims, angle_units, splines, offsets, in_space);

const CIRCLE: &str = "Circle(O2,1)";

/// A wall one high on a plane curve, whose area is the curve's length.
pub fn wall(name: &str, curve: &str, length: f64) -> Case {
    body(name, prism(&open_profile(curve))).fine().sheet(length)
}

fn region(name: &str, curve: &str, area: f64) -> Case {
    body(name, prism(&outline(curve))).fine().volume(area)
}

fn trims() -> Vec<Case> {
    let both = |master: &str| {
        format!("TrimmedCurve({CIRCLE},(<1,0>,ParameterValue(0)),(ParameterValue(180),<0,1>),.T.,.{master}.)")
    };
    let by_points = |basis: &str, from: &str, to: &str, sense: char| {
        format!("TrimmedCurve({basis},(<{from}>),(<{to}>),.{sense}.,.PARAMETER.)")
    };
    let (line, steps, ring) =
        ("Line(<1,0>,Vector([0,3],2))", polyline("0,0 2,0 2,4 3,4"), polyline("0,0 1,0 1,1 0,1 0,0"));
    let sector = |arc: &str, end: &str| composite(&[arc, &polyline(&format!("{end} 0,0 1,0"))]);
    let diagonal = format!("{FRAC_1_SQRT_2},{SQRT_2}");
    let backwards = format!(
        "CompositeCurve((CompositeCurveSegment(.CONTINUOUS.,.F.,{}),{}),.F.)",
        trimmed(CIRCLE, 90., 0., 'F'),
        segments(&[&polyline("0,1 0,0 1,0")])
    );
    let sliver = composite(&[&trimmed(CIRCLE, 0., 0.00001, 'T'), &polyline("1,0 1,1 0,0 1,0")]);
    vec![
        wall("with the sense", &trimmed(CIRCLE, 0., 90., 'T'), PI / 2.).bounds([0.; 3], [1.; 3]),
        region(
            "segments out of order",
            &composite(&[&polyline("0,0 2,0"), &polyline("2,1 0,1"), &polyline("2,1 2,0"), &polyline("0,1 0,0")]),
            2.,
        )
        .repaired(),
        wall("against the sense", &trimmed(CIRCLE, 0., 90., 'F'), 1.5 * PI),
        wall("over the start", &trimmed(CIRCLE, 359.57, 0., 'T'), 0.43_f64.to_radians()),
        wall("equal trims alone", &trimmed(CIRCLE, 30., 30., 'T'), 2. * PI),
        region("a tiny arc", &sliver, 0.5),
        wall("points rule", &both("CARTESIAN"), PI / 2.),
        wall("parameters rule", &both("PARAMETER"), PI),
        wall("points rule by default", &both("UNSPECIFIED"), PI / 2.),
        wall(
            "points on a turned circle",
            &by_points("Circle(Axis2Placement2D(<1,1>,[0,1]),1)", "2,1", "1,2", 'T'),
            PI / 2.,
        )
        .bounds([1., 1., 0.], [2., 2., 1.]),
        wall("points against the sense", &by_points(CIRCLE, "1,0", "0,1", 'F'), 1.5 * PI),
        region("an ellipse by angle", &sector(&trimmed("Ellipse(O2,1,2)", 0., 45., 'T'), &diagonal), PI / 4.),
        region(
            "an ellipse by point",
            &sector(&by_points("Ellipse(O2,1,2)", "1,0", &diagonal, 'T'), &diagonal),
            PI / 4.,
        ),
        region("a reversed segment", &backwards, PI / 4.),
        wall("a line's magnitude", &trimmed(line, 1., 3., 'T'), 4.).bounds([1., 2., 0.], [1., 6., 1.]),
        wall("a line backwards", &by_points(line, "1,5", "1,-1", 'F'), 6.).bounds([1., -1., 0.], [1., 5., 1.]),
        wall("a line in millimetres", &trimmed(line, 0., 500., 'T'), 1e-3).units(&[MILLIMETRE, DEGREE]),
        wall("a bare line", &composite(&[line]), 2.),
        wall("a polyline", &trimmed(&steps, 0.5, 2.5, 'T'), 5.5).bounds([1., 0., 0.], [2.5, 4., 1.]),
        wall("a polyline backwards", &by_points(&steps, "2,1", "1,0", 'F'), 2.),
        wall("a trim of a trim", &trimmed(&trimmed(&steps, 0.5, 2., 'T'), 0.5, 1., 'T'), 2.)
            .bounds([2., 0., 0.], [2., 2., 1.]),
        wall("over a closed polyline's start", &trimmed(&ring, 3.5, 0.5, 'T'), 1.).bounds([0.; 3], [0.5, 0.5, 1.]),
        wall("and backwards", &trimmed(&ring, 0.5, 3.5, 'F'), 1.).bounds([0.; 3], [0.5, 0.5, 1.]),
        region(
            "indexed",
            "IndexedPolyCurve(CartesianPointList2D(((1,0),(0,1),(-1,0),(-1,-1),(1,-1))),(ArcIndex((1,2,3)),LineIndex((3,4,5,1))),$)",
            2. + PI / 2.,
        ),
        wall("no segments", "IndexedPolyCurve(CartesianPointList2D(((0,0),(3,4),(3,5))),$,$)", 6.),
        wall("a straight arc", "IndexedPolyCurve(CartesianPointList2D(((0,0),(1,0),(3,0))),(ArcIndex((1,2,3))),$)", 3.),
    ]
}

fn angle_units() -> Vec<Case> {
    let sector = composite(&[&trimmed(CIRCLE, 0., 90., 'T'), &polyline("0,1 0,0 1,0")]);
    let half_disk = composite(&[&polyline("-1,0 1,0"), &trimmed(CIRCLE, 0., 180., 'T')]);
    let with_points =
        format!("TrimmedCurve({CIRCLE},(<1,0>,ParameterValue(0)),(<0,1>,ParameterValue(90)),.T.,.PARAMETER.)");
    vec![
        wall("radians beyond a turn", &trimmed(CIRCLE, 5.76, 9.95, 'T'), 4.19).units(&[METRE, RADIAN]),
        region("degrees declared as radians", &sector, PI / 4.).units(&[METRE, RADIAN]).repaired(),
        region("only the gap back to the start tells", &half_disk, PI / 2.).units(&[METRE, RADIAN]).repaired(),
        wall("points expose the unit", &with_points, PI / 2.).units(&[METRE, RADIAN]).repaired(),
        wall("no unit, large values", &trimmed(CIRCLE, 0., 90., 'T'), PI / 2.).units(&[METRE]),
        wall("no unit, small values", &trimmed(CIRCLE, 0., 1.5, 'T'), 1.5).units(&[METRE]),
    ]
}

fn splines() -> Vec<Case> {
    let (arch, corner) = (points("-1,0 0,2 1,0"), points("1,0 1,1 0,1"));
    let closed = |curve: &str, back: &str| composite(&[curve, &polyline(back)]);
    let parabola = format!("BSplineCurveWithKnots(2,({arch}),.UNSPECIFIED.,.F.,.F.,(3,3),(2,4),.UNSPECIFIED.)");
    let quarter = format!(
        "RationalBSplineCurveWithKnots(2,({corner}),.UNSPECIFIED.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.,(1,{FRAC_1_SQRT_2},1))"
    );
    let unclamped = format!(
        "BSplineCurveWithKnots(2,({}),.UNSPECIFIED.,.T.,.F.,(1,1,1,1,1,1,1,1,1),(0,1,2,3,4,5,6,7,8),.UNSPECIFIED.)",
        points("0,0 2,0 2,2 0,2 0,0 2,0")
    );
    vec![
        region("a parabola", &closed(&parabola, "1,0 -1,0"), 4. / 3.).bounds([-1., 0., 0.], [1.; 3]),
        region("trimmed by its knots", &closed(&trimmed(&parabola, 3., 4., 'T'), "1,0 0,0 0,1"), 2. / 3.),
        wall("a rational quarter", &quarter, PI / 2.),
        region("unclamped", &unclamped, 10. / 3.),
        region("Bezier", &closed(&format!("BezierCurve(2,({arch}),.UNSPECIFIED.,.F.,.F.)"), "1,0 -1,0"), 4. / 3.)
            .schema("IFC2X3"),
        wall(
            "rational Bezier",
            &format!("RationalBezierCurve(2,({corner}),.UNSPECIFIED.,.F.,.F.,(1,{FRAC_1_SQRT_2},1))"),
            PI / 2.,
        )
        .schema("IFC2X3"),
    ]
}

fn offsets() -> Vec<Case> {
    let (wider, beside) =
        (format!("OffsetCurve2D({CIRCLE},-1,.F.)"), "OffsetCurve2D(Line(<0,0>,Vector([1,0],1)),2,.F.)");
    let point_on = format!("Polyline((PointOnCurve({CIRCLE},90),PointOnCurve({},1.5)))", polyline("0,0 3,0 3,10"));
    vec![
        region("a circle", &wider, 4. * PI),
        wall("a circle keeps its angles", &trimmed(&wider, -90., 90., 'T'), 2. * PI)
            .bounds([0., -2., 0.], [2., 2., 1.]),
        wall("a line", &trimmed(beside, -1., 3., 'T'), 4.).bounds([-1., 2., 0.], [3., 2., 1.]),
        region("corners", &format!("OffsetCurve2D({},1,.F.)", polyline("0,0 4,0 4,4 0,4 0,0")), 4.),
        // Steiner's formula, with the perimeter of the ellipse.
        region("an ellipse", "OffsetCurve2D(Ellipse(O2,2,1),-0.5,.F.)", 2.25 * PI + 0.5 * 9.688_448_220_5),
        wall("points on curves", &point_on, 5.).bounds([0., 1., 0.], [3., 5., 1.]),
    ]
}

fn in_space() -> Vec<Case> {
    let tube = |name, curve: &str, length: f64| {
        body(name, format!("SweptDiskSolid({curve},0.1,$,$,$)")).tolerance(2e-4).volume(0.01 * PI * length)
    };
    let (upright, cylinder) = ("Circle(Axis2Placement3D(<0,0,0>,[0,-1,0],[1,0,0]),1)", "CylindricalSurface(O3,1)");
    let helix = |turns: f64| format!("Pcurve({cylinder},{})", polyline(&format!("0,0 {},{turns}", 360. * turns)));
    let (rail, turn) = (polyline("1,0,0 1,0,2"), (2. * PI).hypot(1.));
    let on_surface = |form: &str| format!("{form}({rail},(Pcurve({cylinder},{})),.CURVE3D.)", polyline("0,0 0,2"));
    let back = format!("RectangularTrimmedSurface({cylinder},180,3,270,7,.T.,.T.)");
    let endless = format!("Pcurve({cylinder},Line(<0,0>,Vector([1,0],1)))");
    vec![
        tube("an upright arc", &format!("TrimmedCurve({upright},(<1,0,0>),(<0,0,1>),.T.,.CARTESIAN.)"), PI / 2.)
            .bounds([0., -0.1, 0.], [1.1, 0.1, 1.1]),
        tube(
            "an indexed arc",
            "IndexedPolyCurve(CartesianPointList3D(((1,0,0),(0,0,1),(-1,0,0))),(ArcIndex((1,2,3))),$)",
            PI,
        )
        .bounds([-1.1, -0.1, 0.], [1.1, 0.1, 1.1]),
        tube("an offset", &format!("OffsetCurve3D({rail},2,.F.,[1,0,0])"), 2.).bounds([0.9, -2.1, 0.], [1.1, -1.9, 2.]),
        tube("on a trimmed surface", &format!("Pcurve({back},{})", polyline("0,0 0,2")), 2.)
            .bounds([-1.1, -0.1, 3.], [-0.9, 0.1, 5.]),
        tube("on its basis", &format!("Pcurve({back},{})", polyline("180,3 180,7")), 4.)
            .bounds([-1.1, -0.1, 3.], [-0.9, 0.1, 7.])
            .repaired(),
        tube(
            "points on trimmed shapes",
            &format!(
                "Polyline((PointOnSurface({back},90,1),PointOnCurve({},90)))",
                trimmed("Circle(O3,1)", 180., 0., 'T')
            ),
            4.,
        )
        .bounds([-0.1, -1.1, 0.], [0.1, -0.9, 4.]),
        tube("a helix", &helix(1.), turn),
        tube("a long helix", &helix(12.), 12. * turn).curved(),
        tube("half of a helix", &trimmed(&helix(2.), 0.25, 0.75, 'T'), turn),
        tube("a trimmed p-curve", &trimmed(&endless, 0., 90., 'T'), PI / 2.).bounds([0., 0., -0.1], [1.1, 1.1, 0.1]),
        tube("a surface curve", &on_surface("SurfaceCurve"), 2.),
        tube("a seam", &on_surface("SeamCurve"), 2.),
        tube("an intersection", &on_surface("IntersectionCurve"), 2.),
        tube(
            "points on surfaces",
            &format!("Polyline((PointOnSurface({cylinder},90,1),PointOnSurface(SphericalSurface(O3,1),90,0)))"),
            1.,
        )
        .bounds([-0.1, 0.9, 0.], [0.1, 1.1, 1.]),
    ]
}
