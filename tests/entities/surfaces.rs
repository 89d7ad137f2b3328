//! Surfaces as items of their own, and how near their meshes lie to them.

use std::f64::consts::PI;

use ifcmesh::Status;
use ifcmesh::glam::{DVec2, DVec3};

use crate::breps::{SPHERE, TORUS, rational_dome};
use crate::case::{Case, body, tables};
use crate::notation::*;

tables!(rectangular, curve_bounded, swept);

const CYLINDER: &str = "CylindricalSurface(O3,1)";

fn part(surface: &str, from: &str, to: &str) -> String {
    format!("RectangularTrimmedSurface({surface},{from},{to},.T.,.T.)")
}

/// z = x² − y² over the square from −1 to 1.
fn saddle() -> String {
    let controls = [(-1, 1), (0, -1), (1, 1)];
    let rows = controls.map(|(x, a)| format!("({})", controls.map(|(y, b)| format!("<{x},{y},{}>", a - b)).join(",")));
    format!(
        "BSplineSurfaceWithKnots(2,2,({}),.UNSPECIFIED.,.F.,.F.,.F.,(3,3),(3,3),(0,1),(0,1),.UNSPECIFIED.)",
        rows.join(",")
    )
}

fn rectangular() -> Vec<Case> {
    let sheet = |name, surface: String, area| body(name, surface).curved().sheet(area);
    let folded = format!("SurfaceOfLinearExtrusion({},$,[0,0,1],2)", open_profile(&polyline("0,0 1,0 1,2 4,2")));
    let bent =
        format!("SurfaceOfLinearExtrusion({},$,[0,0,1],2)", open_profile(&trimmed("Circle(O2,1)", 90., 270., 'T')));
    vec![
        sheet("a plane", part("Plane(O3)", "1,1", "3,4"), 6.).bounds([1., 1., 0.], [3., 4., 0.]),
        sheet("trimmed twice", part(&part("Plane(O3)", "2,3", "6,9"), "1,1", "2,3"), 2.)
            .bounds([3., 4., 0.], [4., 6., 0.]),
        sheet("twice, by the basis", part(&part("Plane(O3)", "20,30", "26,39"), "21,31", "22,33"), 2.)
            .bounds([21., 31., 0.], [22., 33., 0.])
            .repaired(),
        sheet("swept from an arc", part(&bent, "0,0", "90,1"), PI).bounds([-1., 0., 0.], [0., 1., 2.]),
        sheet("by the arc's basis", part(&bent, "180,0", "270,1"), PI).bounds([-1., -1., 0.], [0., 0., 2.]).repaired(),
        sheet("in millimetres", part("CylindricalSurface(O3,1000)", "0,0", "90,2000"), PI).units(&[MILLIMETRE, DEGREE]),
        sheet("a whole turn", part(CYLINDER, "0,0", "360,2"), 4. * PI),
        sheet("over the seam", part(CYLINDER, "270,0", "90,1"), PI).bounds([0., -1., 0.], [1.; 3]),
        sheet("against the sense", format!("RectangularTrimmedSurface({CYLINDER},0,0,90,1,.F.,.T.)"), 1.5 * PI),
        sheet("up to a pole", part(SPHERE, "0,0", "90,90"), PI / 2.).bounds([0.; 3], [1.; 3]),
        sheet("a dome", part(SPHERE, "0,0", "360,90"), 2. * PI),
        sheet("a lune", part(SPHERE, "0,-90", "270,90"), 3. * PI),
        sheet("an elbow", part(TORUS, "0,0", "90,360"), PI * PI),
        sheet("over creases", part(&folded, "0.5,0", "2.5,0.5"), 4.).bounds([0.5, 0., 0.], [2.5, 2., 1.]),
        sheet("over a spline's seam", part(&rational_dome(), "3,0", "1,1"), PI).bounds([0., -1., 0.], [1.; 3]),
        sheet("a spline with a pole", rational_dome(), 2. * PI).bounds([-1., -1., 0.], [1.; 3]),
        // The area is the integral of the root of 1 + 4x² + 4y².
        sheet("a saddle", saddle(), 7.446_256_7).bounds([-1.; 3], [1.; 3]),
        body("a whole sphere", part(SPHERE, "0,-90", "360,90")).curved().volume(4. * PI / 3.),
        body("a whole torus", TORUS).curved().volume(PI * PI),
        body("endless", CYLINDER).status(Status::Failed),
    ]
}

fn curve_bounded() -> Vec<Case> {
    let boundary = |form: &str, surface: &str, corners: &str| {
        format!("{form}(({}),.F.)", segments(&[&format!("Pcurve({surface},{})", polyline(corners))]))
    };
    let hole = boundary("BoundaryCurve", CYLINDER, "30,1 30,2 60,2 60,1 30,1");
    let outer = boundary("OuterBoundaryCurve", CYLINDER, "0,0 90,0 90,3 0,3 0,0");
    let flat = boundary("CompositeCurveOnSurface", "Plane(O3)", "0,0 3,0 0,4 0,0");
    let disc = "CurveBoundedPlane(Plane(Axis2Placement3D(<0,0,0>,[1,0,0],[0,1,0])),Circle(O2,2),(Circle(O2,1)))";
    vec![
        body("a hole", format!("CurveBoundedSurface({CYLINDER},({outer},{hole}),.F.)")).curved().sheet(4. * PI / 3.),
        body("an implicit outline", format!("CurveBoundedSurface({},({hole}),.T.)", part(CYLINDER, "0,0", "90,3")))
            .curved()
            .sheet(4. * PI / 3.),
        body("on a plane", format!("CurveBoundedPlane(Plane(O3),{flat},())")).sheet(6.),
        body("a set", format!("GeometricSet(({disc},<9,9,9>,Circle(O3,9)))"))
            .curved()
            .sheet(3. * PI)
            .bounds([0., -2., -2.], [0., 2., 2.]),
    ]
}

fn swept() -> Vec<Case> {
    let (slant, in_space) = (open_profile(&polyline("3,0 0,4")), open_profile(&polyline("3,0,1 0,0,5")));
    vec![
        body("extruded", format!("SurfaceOfLinearExtrusion({slant},{},[0,0,1],2)", at("0,0,1")))
            .sheet(10.)
            .bounds([0., 0., 1.], [3., 4., 3.]),
        body("revolved", format!("SurfaceOfRevolution({slant},$,Axis1Placement(<0,0,0>,[0,1,0]))"))
            .curved()
            .sheet(15. * PI),
        body("a curve in space, extruded", format!("SurfaceOfLinearExtrusion({in_space},$,[0,1,0],2)"))
            .sheet(10.)
            .bounds([0., 0., 1.], [3., 2., 5.]),
        body(
            "a ring in space",
            format!("SurfaceOfLinearExtrusion({},$,[0,0,1],2)", open_profile(&polyline("0,0,1 3,0,1 3,4,1 0,0,1"))),
        )
        .sheet(24.),
        body(
            "a stepped curve in space",
            format!(
                "SurfaceOfRevolution({},$,Axis1Placement(<0,0,0>,$))",
                open_profile(&polyline("0,0,0 1,0,0 1,0,2 0,0,2"))
            ),
        )
        .curved()
        .volume(2. * PI)
        .area(6. * PI),
        body("a curve in space, revolved", format!("SurfaceOfRevolution({in_space},$,Axis1Placement(<0,0,0>,$))"))
            .curved()
            .sheet(15. * PI)
            .bounds([-3., -3., 1.], [3., 3., 5.]),
    ]
}

/// Each mesh lies within its tolerance, and not so far within that it wastes triangles.
#[test]
fn meshes_lie_within_the_tolerance_of_their_surfaces() {
    let extruded = format!("SurfaceOfLinearExtrusion({},$,[1,0,1],1)", open_profile("Ellipse(O2,2,1)"));
    let revolved = format!(
        "SurfaceOfRevolution({},$,Axis1Placement(<0,0,0>,[0,1,0]))",
        open_profile("Circle(Axis2Placement2D(<2,0>,$),0.5)")
    );
    type Level = fn(DVec3) -> f64;
    let folded = format!(
        "SurfaceOfLinearExtrusion({},$,[0,0,1],9)",
        open_profile(&composite(&[&polyline("1,-3 1,0"), &trimmed("Circle(O2,1)", 0., 90., 'T')]))
    );
    let surfaces: [(String, Level); 8] = [
        (part(&folded, "0,0", "91,1"), |p| p.x.hypot(p.y.max(0.)) - 1.),
        (part(CYLINDER, "0,0", "300,2"), |p| p.truncate().length() - 1.),
        (SPHERE.into(), |p| p.length() - 1.),
        (TORUS.into(), |p| (p.truncate().length() - 2.).hypot(p.z) - 0.5),
        (part(&extruded, "0,0", "300,2"), |p| DVec2::new((p.x - p.z) / 2., p.y).length() - 1.),
        (part(&revolved, "0,0", "200,300"), |p| (p.x.hypot(p.z) - 2.).hypot(p.y) - 0.5),
        (saddle(), |p| p.x * p.x - p.y * p.y - p.z),
        (rational_dome(), |p| p.length() - 1.),
    ];
    for ((surface, level), tolerance) in surfaces.iter().flat_map(|entry| [(entry, 4e-3), (entry, 5e-4)]) {
        let mesh = body("surface", surface).tolerance(tolerance).element().mesh();
        let distance = |p: DVec3| {
            level(p).abs() / DVec3::from(DVec3::AXES.map(|axis| (level(p + axis * 1e-6) - level(p)) / 1e-6)).length()
        };
        let probes = mesh.triangles().iter().flat_map(|triangle| {
            let [a, b, c] = triangle.map(|index| mesh.positions()[index as usize]);
            [a, (a + b + c) / 3., (a + b) / 2., (b + c) / 2., (c + a) / 2.]
        });
        let farthest = probes.map(distance).fold(0., f64::max);
        assert!((tolerance / 4.0..=tolerance).contains(&farthest), "{farthest} at {tolerance} from {surface}");
    }
}
