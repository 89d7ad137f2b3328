//! Advanced B-reps on each kind of surface, with and without seams.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use ifcmesh::glam::DVec3;

use crate::case::{Case, body, tables};
use crate::notation::*;

tables!(cylinders, spheres, caps, tori, swept_surfaces, spline_surfaces, slivers);

const UPRIGHT: &str = "Axis2Placement3D(<0,0,0>,[0,-1,0],[1,0,0])";
const CYLINDER: &str = "CylindricalSurface(O3,1)";
pub const SPHERE: &str = "SphericalSurface(O3,1)";
pub const TORUS: &str = "ToroidalSurface(O3,2,0.5)";

fn edge(from: &str, to: &str, curve: &str) -> String {
    format!("EdgeCurve(VertexPoint(<{from}>),VertexPoint(<{to}>),{curve},.T.)")
}

fn straight(from: &str, to: &str) -> String {
    edge(from, to, &polyline(&format!("{from} {to}")))
}

/// A level circle about Z, from +X.
fn ring(radius: f64, z: f64) -> String {
    let vertex = format!("{radius},0,{z}");
    edge(&vertex, &vertex, &format!("Circle({},{radius})", at(&format!("0,0,{z}"))))
}

/// `senses` has a `T` or an `F` for each edge.
fn bound(senses: &str, edges: &[&str]) -> String {
    let oriented = edges.iter().zip(senses.chars()).map(|(edge, sense)| format!("OrientedEdge(*,*,{edge},.{sense}.)"));
    format!("FaceBound(EdgeLoop(({})),.T.)", oriented.collect::<Vec<_>>().join(","))
}

fn pole(point: &str) -> String {
    format!("FaceBound(VertexLoop(VertexPoint(<{point}>)),.T.)")
}

fn face(surface: &str, sense: char, bounds: &[&str]) -> String {
    format!("AdvancedFace(({}),{surface},.{sense}.)", bounds.join(","))
}

/// A level face that looks up (`T`) or down (`F`).
fn lid(rim: &str, z: f64, sense: char) -> String {
    face(&format!("Plane({})", at(&format!("0,0,{z}"))), sense, &[&bound(&sense.to_string(), &[rim])])
}

fn brep(name: &str, faces: &[&str]) -> Case {
    body(name, format!("AdvancedBrep(ClosedShell(({})))", faces.join(","))).curved()
}

fn patch(name: &str, face: &str, area: f64) -> Case {
    body(name, face.replacen("AdvancedFace", "FaceSurface", 1)).curved().sheet(area)
}

/// The unit cylinder of height 2 on any surface of that shape, with a seam and without.
fn drums(name: &str, surface: &str, sense: char) -> Vec<Case> {
    let (low, high, seam) = (ring(1., 0.), ring(1., 2.), straight("1,0,0", "1,0,2"));
    let sides = [
        ("a seam", face(surface, sense, &[&bound("TTFF", &[&low, &seam, &high, &seam])])),
        ("no seam", face(surface, sense, &[&bound("T", &[&low]), &bound("F", &[&high])])),
    ];
    let drum = |(form, side): &(&str, String)| {
        brep(&format!("{name}, {form}"), &[side, &lid(&low, 0., 'F'), &lid(&high, 2., 'T')])
    };
    sides.iter().map(|side| drum(side).volume(2. * PI).area(6. * PI).genus(0)).collect()
}

fn slivers() -> Vec<Case> {
    let (low, high, seam) = (ring(1., 0.), ring(1., 2.), straight("1,0,0", "1,0,2"));
    let faces = [
        face(CYLINDER, 'T', &[&bound("TTFF", &[&low, &seam, &high, &seam])]),
        face(CYLINDER, 'T', &[&bound("TF", &[&seam, &seam])]),
        lid(&low, 0., 'F'),
        lid(&high, 2., 'T'),
    ];
    vec![
        brep("a face that runs up an edge and back", &faces.each_ref().map(String::as_str))
            .volume(2. * PI)
            .area(6. * PI),
    ]
}

fn cylinders() -> Vec<Case> {
    let (low, high) = (ring(1., 0.), ring(1., 2.));
    let side = [bound("T", &[&low]), bound("F", &[&high])];
    let slanted = "Axis2Placement3D(<0,0,2>,[-1,0,1],[1,0,1])";
    let oval = edge("1,0,3", "1,0,3", &format!("Ellipse({slanted},{},1)", 2_f64.sqrt()));
    let cut = [
        face(CYLINDER, 'T', &[&side[0], &bound("F", &[&oval])]),
        face(&format!("Plane({slanted})"), 'T', &[&bound("T", &[&oval])]),
    ];
    let window = |centre: f64| {
        let corners = format!("{0},0.5 {0},1.5 {1},1.5 {1},0.5 {0},0.5", centre - 45., centre + 45.);
        let vertex = format!("VertexPoint(PointOnSurface({CYLINDER},{},0.5))", centre - 45.);
        bound("T", &[&format!("EdgeCurve({vertex},{vertex},Pcurve({CYLINDER},{}),.T.)", polyline(&corners))])
    };
    // The top rim, with a notch that widens under the rim's start.
    let hook = polyline("0,2 -300,2 -300,1.5 -270,1.5 -270,0.5 -390,0.5 -390,1.5 -360,1.5 -360,2");
    let hooked = bound("T", &[&edge("1,0,2", "1,0,2", &format!("Pcurve({CYLINDER},{hook})"))]);
    let (wide_low, wide_high) = (ring(2., 0.), ring(2., 2.));
    let pipe = [
        face("CylindricalSurface(O3,2)", 'T', &[&bound("T", &[&wide_low]), &bound("F", &[&wide_high])]),
        face(CYLINDER, 'F', &[&bound("F", &[&low]), &bound("T", &[&high])]),
        face("Plane(O3)", 'F', &[&bound("F", &[&wide_low]), &bound("T", &[&low])]),
        face(&format!("Plane({})", at("0,0,2")), 'T', &[&bound("T", &[&wide_high]), &bound("F", &[&high])]),
    ];
    let half = format!("Subedge(VertexPoint(<1,0,0>),VertexPoint(<-1,0,0>),{low})");
    let mut cases = drums("a cylinder", CYLINDER, 'T');
    cases.extend([
        brep("cut on a slant", &[&cut[0], &cut[1], &lid(&low, 0., 'F')])
            .volume(2. * PI)
            .bounds([-1., -1., 0.], [1., 1., 3.]),
        brep("a pipe", &pipe.each_ref().map(String::as_str)).volume(6. * PI).genus(1),
        patch("a window", &face(CYLINDER, 'T', &[&side[0], &side[1], &window(180.)]), 3.5 * PI),
        patch("two windows", &face(CYLINDER, 'T', &[&side[0], &side[1], &window(0.), &window(180.)]), 3. * PI),
        patch("a hooked rim", &face(CYLINDER, 'T', &[&side[0], &hooked]), 4. * PI - 150_f64.to_radians()),
        patch("that rim first", &face(CYLINDER, 'T', &[&hooked, &side[0]]), 4. * PI - 150_f64.to_radians()),
        patch(
            "a subedge",
            &face("Plane(O3)", 'T', &[&bound("TT", &[&half, "Edge(VertexPoint(<-1,0,0>),VertexPoint(<1,0,0>))"])]),
            PI / 2.,
        )
        .bounds([-1., 0., 0.], [1., 1., 0.]),
    ]);
    cases
}

fn spheres() -> Vec<Case> {
    let meridian = |from: &str, to: &str| edge(from, to, &format!("Circle({UPRIGHT},1)"));
    let (equator, whole, upper) = (ring(1., 0.), meridian("0,0,-1", "0,0,1"), meridian("1,0,0", "0,0,1"));
    let (north, ball) =
        (bound("T", &[&equator]), |name, faces: &[&str]| brep(name, faces).volume(4. * PI / 3.).area(4. * PI).genus(0));
    let dome = |name, top: &str| {
        brep(name, &[top, &lid(&equator, 0., 'F')]).volume(2. * PI / 3.).bounds([-1., -1., 0.], [1.; 3])
    };
    let (high, low) = (ring(0.6, 0.8), ring(0.8, -0.6));
    let side_ring = edge("0.8,0.6,0", "0.8,0.6,0", "Circle(Axis2Placement3D(<0.8,0,0>,[1,0,0],[0,1,0]),0.6)");
    let across = edge("0,1,0", "0,0,1", "Circle(Axis2Placement3D(<0,0,0>,[1,0,0],[0,1,0]),1)");
    let octant = bound("TTF", &[&edge("1,0,0", "0,1,0", "Circle(O3,1)"), &across, &upper]);
    let (through_poles, back) = (meridian("1,0,0", "1,0,0"), meridian("0,0,1", "0,0,-1"));
    let port = |(x, y): (i8, i8)| {
        let [centre, vertex] = ["0", "0.6"].map(|z| format!("{},{},{z}", 0.8 * f64::from(x), 0.8 * f64::from(y)));
        bound("F", &[&edge(&vertex, &vertex, &format!("Circle(Axis2Placement3D(<{centre}>,[{x},{y},0],[0,0,1]),0.6)"))])
    };
    let ports = [(1, 0), (0, 1), (-1, 0), (0, -1)].map(port).join(",");
    let void = format!(
        "AdvancedBrepWithVoids(ClosedShell(({})),(ClosedShell(({}))))",
        face("SphericalSurface(O3,2)", 'T', &[&pole("0,0,2")]),
        face(SPHERE, 'T', &[&pole("0,0,1")])
    );
    vec![
        ball("a vertex loop", &[&face(SPHERE, 'T', &[&pole("0,0,1")])]),
        ball("a seam from pole to pole", &[&face(SPHERE, 'T', &[&bound("TF", &[&whole, &whole])])]),
        ball("north and south", &[&face(SPHERE, 'T', &[&north]), &face(SPHERE, 'T', &[&bound("F", &[&equator])])]),
        ball(
            "east and west",
            &[
                &face(SPHERE, 'T', &[&bound("TT", &[&whole, &back])]),
                &face(SPHERE, 'T', &[&bound("FF", &[&back, &whole])]),
            ],
        ),
        dome("a dome", &face(SPHERE, 'T', &[&north, &pole("0,0,1")])),
        dome("a dome with a seam", &face(SPHERE, 'T', &[&bound("TTF", &[&equator, &upper, &upper])])),
        patch("a circle over the poles", &face(SPHERE, 'T', &[&bound("T", &[&through_poles])]), 2. * PI)
            .bounds([-1.; 3], [1., 0., 1.]),
        patch("a zone", &face(SPHERE, 'T', &[&bound("T", &[&low]), &bound("F", &[&high])]), 2.8 * PI),
        patch("an octant", &face(SPHERE, 'T', &[&octant]), PI / 2.).bounds([0.; 3], [1.; 3]),
        patch("all but an octant", &face(SPHERE, 'F', &[&octant]), 3.5 * PI),
        patch("a cap on the side", &face(SPHERE, 'T', &[&bound("T", &[&side_ring])]), 0.4 * PI),
        patch("all but that cap", &face(SPHERE, 'T', &[&bound("F", &[&side_ring])]), 3.6 * PI),
        patch("all but two caps", &face(SPHERE, 'T', &[&bound("F", &[&side_ring]), &bound("F", &[&high])]), 3.2 * PI),
        patch("four ports", &face(SPHERE, 'T', &[&ports]), 2.4 * PI),
        body("a void", void).curved().volume(28. * PI / 3.).area(20. * PI),
    ]
}

/// A ball cut by a plane, whose rim passes over, near and round the poles and across the seam.
fn caps() -> Vec<Case> {
    let cap = |(tilt, longitude, height): (f64, f64, f64)| {
        let (tilt, longitude) = (tilt.to_radians(), longitude.to_radians());
        let axis = DVec3::new(tilt.sin() * longitude.cos(), tilt.sin() * longitude.sin(), tilt.cos());
        let (radius, across) = ((1. - height * height).sqrt(), axis.any_orthonormal_vector());
        let [centre, z, x, vertex] =
            [axis * height, axis, across, axis * height + across * radius].map(|v| format!("{},{},{}", v.x, v.y, v.z));
        let frame = format!("Axis2Placement3D(<{centre}>,[{z}],[{x}])");
        let rim = edge(&vertex, &vertex, &format!("Circle({frame},{radius})"));
        let faces = [
            face(SPHERE, 'T', &[&bound("T", &[&rim])]),
            face(&format!("Plane({frame})"), 'F', &[&bound("F", &[&rim])]),
        ];
        let name = format!("a cap from {height} along {axis}");
        brep(&name, &[&faces[0], &faces[1]])
            .tolerance(4e-3)
            .volume(PI * (1. - height).powi(2) * (2. + height) / 3.)
            .genus(0)
    };
    let cuts = [20., 59., 59.9, 60., 60.1, 61., 90., 120., 150.]
        .into_iter()
        .flat_map(|tilt| [(tilt, 180., 0.5), (tilt, 37., -0.5), (tilt, 100., 0.), (tilt, 10., 0.01), (tilt, 250., 0.)]);
    cuts.map(cap).collect()
}

fn tori() -> Vec<Case> {
    let (outer, inner) = (ring(2.5, 0.), ring(1.5, 0.));
    let first = edge("2.5,0,0", "2.5,0,0", "Circle(Axis2Placement3D(<2,0,0>,[0,-1,0],[1,0,0]),0.5)");
    let second = edge("0,2.5,0", "0,2.5,0", "Circle(Axis2Placement3D(<0,2,0>,[1,0,0],[0,1,0]),0.5)");
    let whole =
        |name, bounds: &str| brep(name, &[&face(TORUS, 'T', &[bounds])]).volume(PI * PI).area(4. * PI * PI).genus(1);
    let (arc, square) = (edge("2.5,0,0", "0,2.5,0", "Circle(O3,2.5)"), PI * PI);
    vec![
        whole("a vertex loop", &pole("2.5,0,0")),
        whole("two seams", &bound("TTFF", &[&outer, &first, &outer, &first])),
        patch("an elbow", &face(TORUS, 'T', &[&bound("F", &[&first]), &bound("T", &[&second])]), square)
            .bounds([0., 0., -0.5], [2.5, 2.5, 0.5]),
        patch("the long way round", &face(TORUS, 'T', &[&bound("T", &[&first]), &bound("F", &[&second])]), 3. * square),
        patch("an elbow with a seam", &face(TORUS, 'T', &[&bound("TTFF", &[&arc, &second, &arc, &first])]), square),
        patch("the upper half", &face(TORUS, 'T', &[&bound("T", &[&outer]), &bound("F", &[&inner])]), 2. * square)
            .bounds([-2.5, -2.5, 0.], [2.5, 2.5, 0.5]),
        patch("the lower half", &face(TORUS, 'F', &[&bound("T", &[&outer]), &bound("F", &[&inner])]), 2. * square)
            .bounds([-2.5, -2.5, -0.5], [2.5, 2.5, 0.]),
    ]
}

fn swept_surfaces() -> Vec<Case> {
    let extruded =
        |curve: &str, depth: f64| format!("SurfaceOfLinearExtrusion({},O3,[0,0,1],{depth})", open_profile(curve));
    let spun =
        |curve: &str| format!("SurfaceOfRevolution({},{UPRIGHT},Axis1Placement(<0,0,0>,[0,1,0]))", open_profile(curve));
    let (cone, rim, slant) = (spun(&polyline("3,0 0,4")), ring(3., 0.), straight("3,0,0", "0,0,4"));
    let pointed = |name, bounds: &[&str]| {
        brep(name, &[&face(&cone, 'T', bounds), &lid(&rim, 0., 'F')]).volume(12. * PI).area(24. * PI).genus(0)
    };
    // The same cone, with its slant drawn along X from the tip, and its axis given outside that position.
    let at_tip = "Axis2Placement3D(<0,0,4>,[0,-1,0],[0.6,0,-0.8])";
    let outer_axis = format!(
        "SurfaceOfRevolution({},{at_tip},Axis1Placement(<0,0,4>,[0,0,-1]))",
        open_profile(&polyline("0,0 5,0"))
    );
    let outer_axis = face(&outer_axis, 'T', &[&bound("T", &[&rim]), &pole("0,0,4")]);
    let misplaced = drums("misplaced", &extruded("Circle(Axis2Placement2D(<5,0>,$),1)", 2.), 'T');
    // A half cylinder whose two rims each step once, so that no edge spans it.
    let arc = |from: &str, to: &str, z: u8| {
        edge(&format!("{from},{z}"), &format!("{to},{z}"), &format!("Circle({},1)", at(&format!("0,0,{z}"))))
    };
    let rise = |place: &str, from: u8, to: u8| straight(&format!("{place},{from}"), &format!("{place},{to}"));
    let steps = [
        arc("1,0", "0,1", 0),
        rise("0,1", 0, 1),
        arc("0,1", "-1,0", 1),
        rise("-1,0", 1, 3),
        arc("0,1", "-1,0", 3),
        rise("0,1", 3, 2),
        arc("1,0", "0,1", 2),
        rise("1,0", 2, 0),
    ];
    let stepped =
        face(&extruded("Circle(O2,5)", 1.), 'T', &[&bound("TTTTFTFT", &steps.each_ref().map(String::as_str))]);
    let folded = extruded(&polyline("0,0 1,0 1,2"), 1.);
    let fold = |z: u8| edge(&format!("0,0,{z}"), &format!("1,2,{z}"), &polyline(&format!("0,0,{z} 1,0,{z} 1,2,{z}")));
    let crease = bound("TTFF", &[&fold(0), &straight("1,2,0", "1,2,1"), &fold(1), &straight("0,0,0", "0,0,1")]);
    [
        drums("extruded too short", &extruded("Circle(O2,1)", 0.1), 'T'),
        drums("revolved", &spun(&polyline("1,0 1,2")), 'T'),
        drums("revolved downwards", &spun(&polyline("1,2 1,0")), 'F'),
        misplaced.into_iter().map(Case::repaired).collect(),
        vec![
            pointed("a cone", &[&bound("T", &[&rim]), &pole("0,0,4")]),
            brep("an axis outside its position", &[&outer_axis, &lid(&rim, 0., 'F')])
                .volume(12. * PI)
                .area(24. * PI)
                .genus(0)
                .repaired(),
            pointed("a cone with a seam", &[&bound("TTF", &[&rim, &slant, &slant])]),
            patch("misplaced and stepped", &stepped, 2. * PI).bounds([-1., 0., 0.], [1., 1., 3.]).repaired(),
            body("a crease", face(&folded, 'T', &[&crease])).sheet(3.),
            brep("revolved corners", &[&face(&spun(&polyline("0,0 1,0 1,0.7 0,2")), 'T', &[&pole("0,0,0")])])
                .volume(PI * (0.7 + 1.3 / 3.))
                .genus(0)
                .bounds([-1., -1., 0.], [1., 1., 2.]),
            brep("a revolved arc", &[&face(&spun(&trimmed("Circle(O2,1)", -90., 90., 'T')), 'T', &[&pole("0,0,1")])])
                .volume(4. * PI / 3.),
        ],
    ]
    .concat()
}

/// A rational surface of revolution about Z, from the radius, height and weight of each point of one Bezier piece.
pub fn rational_revolution(meridian: &[[f64; 3]]) -> String {
    let square = [(1., 0.), (1., 1.), (0., 1.), (-1., 1.), (-1., 0.), (-1., -1.), (0., -1.), (1., -1.), (1., 0.)];
    let net = |cell: &dyn Fn(f64, f64, &[f64; 3]) -> String| {
        square
            .map(|(x, y)| format!("({})", meridian.iter().map(|point| cell(x, y, point)).collect::<Vec<_>>().join(",")))
            .join(",")
    };
    let points = net(&|x, y, [radius, z, _]| format!("<{},{},{z}>", x * radius, y * radius));
    let weights = net(&|x, y, [.., weight]| (weight * if x * y == 0. { 1. } else { FRAC_1_SQRT_2 }).to_string());
    let order = meridian.len();
    format!(
        "RationalBSplineSurfaceWithKnots(2,{},({points}),.UNSPECIFIED.,.T.,.F.,.F.,(3,2,2,2,3),({order},{order}),(0,1,2,3,4),(0,1),.UNSPECIFIED.,({weights}))",
        order - 1
    )
}

pub fn rational_dome() -> String {
    rational_revolution(&[[1., 0., 1.], [1., 1., FRAC_1_SQRT_2], [0., 1., 1.]])
}

fn spline_surfaces() -> Vec<Case> {
    let (rim, seam) = (ring(1., 0.), edge("1,0,0", "0,0,1", &format!("Circle({UPRIGHT},1)")));
    let dome = |name, bounds: &str| {
        brep(name, &[&face(&rational_dome(), 'T', &[bounds]), &lid(&rim, 0., 'F')]).volume(2. * PI / 3.).area(3. * PI)
    };
    let mut cases = drums("rational", &rational_revolution(&[[1., 0., 1.], [1., 2., 1.]]), 'T');
    cases.extend([
        dome("a dome", &bound("T", &[&rim])),
        dome("a dome with a seam", &bound("TTF", &[&rim, &seam, &seam])),
    ]);
    cases
}
