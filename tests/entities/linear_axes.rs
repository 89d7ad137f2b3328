//! The stated axes of linear placements, which exporters mean in two ways, and stored positions.

use std::f64::consts::PI;

use ifcmesh::Options;
use ifcmesh::glam::DVec3;

use crate::alignments::{canted, ramp, station};
use crate::case::{Case, body, records, tables};
use crate::notation::*;
use crate::placements::standing;

tables!(by_own_directions, by_stored_position, by_other_placements, sections);

const NORTH: &str = "Polyline((<0,0,0>,<0,100,0>))";
/// Where the placements on [`NORTH`] stand.
const HERE: DVec3 = DVec3::new(0., 20., 0.);
/// The direction [4,3,0], as it stands and as seen from [`NORTH`].
const ABSOLUTE: DVec3 = DVec3::new(4., 3., 0.);
const RELATIVE: DVec3 = DVec3::new(-3., 4., 0.);

fn axes(curve: &str, distance: f64, directions: &str) -> String {
    format!("Axis2PlacementLinear({},{directions})", station(curve, distance, "$,$,$"))
}

fn placed(curve: &str, directions: &str, stored: &str) -> String {
    format!("LinearPlacement($,{},{stored})", axes(curve, 20., directions))
}

fn by_own_directions() -> Vec<Case> {
    let north = |name, directions: &str, x| standing(name, &placed(NORTH, directions, "$"), HERE, x, DVec3::Z);
    let rolled = DVec3::new(0., -0.5, 0.75_f64.sqrt());
    let own_cant = axes(&canted("Clothoid(O2,50)"), 75., &format!("[0,{},{}],$", rolled.y, rolled.z));
    let rising = DVec3::new(1., 0., 0.02).reject_from(rolled);
    let leaning = |name, axis: &str| standing(name, &placed(NORTH, axis, "$"), HERE, DVec3::Y, DVec3::new(3., 0., 4.));
    vec![
        north("(1,0,0) is along the curve", "[0,0,1],[1,0,0]", DVec3::Y),
        north("the tangent", "[0,0,1],[0,1,0]", DVec3::Y).repaired(),
        north("the reversed tangent", "$,[0,-1,0]", DVec3::NEG_Y).repaired(),
        north("with no sign, the standard", "$,[4,3,0]", RELATIVE),
        leaning("an axis that leans along Y", "[0,-3,4],$"),
        leaning("an axis that leans across the curve", "[3,0,4],$").repaired(),
        standing("plumb", &placed(&ramp(), "[0,0,1],$", "$"), DVec3::new(20., 0., 25.), DVec3::X, DVec3::Z),
        standing(
            "an axis that repeats the cant",
            &format!("LinearPlacement($,{own_cant},$)"),
            DVec3::new(75., 0., 0.5),
            rising,
            rolled,
        )
        .repaired(),
    ]
}

fn by_stored_position() -> Vec<Case> {
    let north = |name, directions: &str, stored: &str, x| {
        standing(name, &placed(NORTH, directions, &format!("Axis2Placement3D({stored})")), HERE, x, DVec3::Z)
    };
    let on_ramp = |name, directions: &str, stored: &str, x: DVec3| {
        let placement = placed(&ramp(), directions, &format!("Axis2Placement3D(<20,0,25>,{stored})"));
        standing(name, &placement, DVec3::new(20., 0., 25.), x, x.cross(DVec3::Y))
    };
    let raised = format!("Axis2PlacementLinear({},[0,0,1],$)", station(&ramp(), 20., "$,5,$"));
    let within = |stored: &str| {
        format!("LinearPlacement(LocalPlacement($,{}),{},{})", at("0,0,7"), axes(NORTH, 20., "$,$"), at(stored))
    };
    vec![
        north("absolute", "$,[4,3,0]", "<0,20,0>,$,[4,3,0]", ABSOLUTE),
        north("relative", "$,[4,3,0]", "<0,20,0>,$,[-3,4,0]", RELATIVE),
        north("before the directions", "$,[1,0,0]", "<0,20,0>,$,[1,0,0]", DVec3::X),
        north("a bare point has no axes", "$,[1,0,0]", "<0,20,0>,$,$", DVec3::Y),
        north("a placeholder", "$,[1,0,0]", "<0,0,0>,[0,0,1],[1,0,0]", DVec3::Y).repaired(),
        north("another point", "$,$", "<0,21,0>,$,[0,1,0]", DVec3::Y).repaired(),
        north("other axes", "$,$", "<0,20,0>,$,[1,1,0]", DVec3::Y).repaired(),
        on_ramp("tilted", "[0,0,1],$", "[-3,0,4],[4,0,3]", DVec3::new(4., 0., 3.)),
        on_ramp("upright", "$,$", "[0,0,1],[1,0,0]", DVec3::X),
        standing(
            "a plumb offset",
            &format!("LinearPlacement($,{raised},{})", at("20,0,30")),
            DVec3::new(20., 0., 30.),
            DVec3::X,
            DVec3::Z,
        ),
        standing("within the parent", &within("0,20,0"), HERE.with_z(7.), DVec3::Y, DVec3::Z),
        standing("in the world", &within("0,20,7"), HERE.with_z(7.), DVec3::Y, DVec3::Z),
    ]
}

/// No product stands on the other placements, as is so when a filter leaves theirs out.
fn by_other_placements() -> Vec<Case> {
    let beside = |name, others: &str, x| {
        standing(name, &placed(NORTH, "$,[4,3,0]", "$"), HERE, x, DVec3::Z).with_records(others)
    };
    let (tangent, along) = (axes(NORTH, 50., "$,[0,1,0]"), axes(NORTH, 60., "$,[1,0,0]"));
    let stored = placed(NORTH, "$,[1,1,0]", "Axis2Placement3D(<0,20,0>,$,[1,1,0])");
    vec![
        beside("one follows the tangent", &tangent, ABSOLUTE).repaired(),
        beside("one has (1,0,0)", &along, RELATIVE),
        beside("a stored position comes first", &format!("{along} {stored}"), ABSOLUTE).repaired(),
    ]
}

fn sections() -> Vec<Case> {
    let solid = |name, curve: &str, [first, last]: [(f64, &str); 2]| {
        let (profile, first, last) = (rectangle(2., 1.), axes(curve, first.0, first.1), axes(curve, last.0, last.1));
        body(name, format!("SectionedSolidHorizontal({curve},({profile},{profile}),({first},{last}))"))
    };
    let north = |name, directions: &str| solid(name, NORTH, [(10., directions), (30., directions)]);
    let square = |case: Case| case.volume(40.).bounds([-1., 10., -0.5], [1., 30., 0.5]);
    let kinked = polyline("-10,0,0 0,0,0 0,100,0");
    vec![
        square(north("along the curve", "[0,0,1],[1,0,0]")),
        square(north("the tangent", "[0,0,1],[0,1,0]")).repaired(),
        north("skewed", "$,[4,3,0]").volume(32.).bounds([-0.8, 9.4, -0.5], [0.8, 30.6, 0.5]),
        solid("from a kink", &kinked, [(10., "$,[0,1,0]"), (30., "$,[0,1,0]")]).volume(40.).repaired(),
        solid("tangents in a bend", "Circle(O3,10)", [(0., "$,[0,1,0]"), (5. * PI, "$,[-1,0,0]")])
            .curved()
            .volume(10. * PI)
            .repaired(),
        solid("plumb", &ramp(), [(0., "[0,0,1],$"), (40., "[0,0,1],$")])
            .volume(80.)
            .bounds([0., -1., 9.5], [40., 1., 40.5]),
    ]
}

#[test]
fn the_note_says_which_reading_was_taken() {
    let notes = |directions: &str| {
        let scene = records("a signal", product(&placed(NORTH, directions, "$"), CUBE)).scene(Options::default());
        scene.elements()[0].notes().iter().map(|note| note.message().to_owned()).collect::<String>()
    };
    assert!(notes("$,[1,0,0]").contains("relative to the curve, as their values show"));
    assert!(notes("$,[0,1,0]").contains("directions of the curve's coordinate system"));
    assert!(notes("$,[4,3,0]").contains("as the standard says"));
    assert_eq!(notes("[0,0,1],$"), "");
}
