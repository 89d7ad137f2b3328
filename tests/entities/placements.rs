//! Where bodies stand: axes, grids, mapped items, units, and the choice of representation.

use ifcmesh::Status;
use ifcmesh::glam::{DAffine3, DVec3};

use crate::case::{Case, body, records, tables};
use crate::notation::*;

tables!(axes, grids, mapped_items, units, representations);

const BRICK: &str = "Block(O3,1,2,3)";

/// A brick on a placement that must lie at `origin`, with these X and Z axes.
pub fn standing(name: &str, placement: &str, origin: DVec3, x: DVec3, z: DVec3) -> Case {
    let (x, z) = (x.normalize(), z.normalize());
    let edges = DAffine3::from_cols(x, 2. * z.cross(x), 3. * z, origin).matrix3;
    let corner =
        |pick: fn(DVec3, DVec3) -> DVec3| origin + (0..3).map(|k| pick(edges.col(k), DVec3::ZERO)).sum::<DVec3>();
    records(name, product(placement, BRICK)).fine().bounds(corner(DVec3::min).into(), corner(DVec3::max).into())
}

fn axes() -> Vec<Case> {
    let turned = |directions: &str, x, z| {
        standing(directions, &format!("LocalPlacement($,Axis2Placement3D(<1,1,1>,{directions}))"), DVec3::ONE, x, z)
    };
    let chain = format!("LocalPlacement(LocalPlacement($,Axis2Placement2D(<5,0>,[0,1])),{})", at("1,0,2"));
    let moved_world = format!(
        "Project('p',$,$,$,$,$,$,(GeometricRepresentationContext($,'Model',3,$,{},$)),$) {}",
        at("9,9,9"),
        product("$", CUBE)
    );
    vec![
        turned("$,[0,3,4]", DVec3::Y, DVec3::Z),
        turned("[0,2,0],$", DVec3::X, DVec3::Y),
        turned("[1,0,0],$", DVec3::Y, DVec3::X),
        turned("[-1,0,0],$", DVec3::Y, DVec3::NEG_X),
        turned("[0,0,1],[0,0,2]", DVec3::X, DVec3::Z).repaired(),
        turned("[0,0,0],$", DVec3::X, DVec3::Z).repaired(),
        standing("a chain", &chain, DVec3::new(5., 1., 2.), DVec3::Y, DVec3::Z),
        records("the world is not moved", moved_world).bounds([0.; 3], [1.; 3]),
    ]
}

fn grids() -> Vec<Case> {
    let axis = |curve: &str, sense: char| format!("GridAxis($,{curve},.{sense}.)");
    let (north, east) = (polyline("3,0 3,9"), axis(&polyline("0,4 9,4"), 'T'));
    let crossing = |first: &str, offsets: &str| format!("VirtualGridIntersection(({first},{east}),({offsets}))");
    let (first, raised) = (axis(&north, 'T'), format!("LocalPlacement($,{})", at("0,0,10")));
    let grid = format!("Grid('g',$,$,$,$,{raised},$,({first}),({east}),$,$)");
    let on = |name, location: String, towards: &str, origin: [f64; 3], x: DVec3| {
        standing(name, &format!("GridPlacement({raised},{location},{towards})"), origin.into(), x, DVec3::Z)
    };
    let implicit = format!("{grid} {}", product(&format!("GridPlacement({},[1,0])", crossing(&first, "0,0")), CUBE));
    vec![
        on("offsets to the left", crossing(&first, "1,2,3"), "$", [2., 6., 13.], DVec3::Y),
        on("a reversed axis", crossing(&axis(&north, 'F'), "1,0"), "$", [4., 4., 10.], DVec3::NEG_Y),
        on("towards a crossing", crossing(&first, "0,0"), &crossing(&first, "1,0"), [3., 4., 10.], DVec3::NEG_X),
        on(
            "an arc",
            crossing(&axis(&trimmed("Circle(O2,6)", 0., 90., 'T'), 'T'), "1,0"),
            "$",
            [3., 4., 10.],
            DVec3::new(-4., 3., 0.),
        ),
        on(
            "an endless line",
            crossing(&axis("Line(<3,-50>,Vector([0,1],1))", 'T'), "0,0"),
            "$",
            [3., 4., 10.],
            DVec3::Y,
        ),
        records("the grid's own placement", implicit).schema("IFC4").bounds([3., 4., 10.], [4., 5., 11.]),
    ]
}

fn mapped_items() -> Vec<Case> {
    let by = |items: &str, operator: &str| mapped(items, &format!("CartesianTransformationOperator3D{operator}"));
    let (mirror, stretch) = ("([1,0,0],[0,-1,0],<0,0,0>,$,$)", "nonUniform($,$,<0,0,0>,2,$,1,1)");
    let moved_origin = by(BRICK, "([0,1,0],$,<0,0,0>,$,$)").replacen("O3", &at("5,0,0"), 1);
    let cut = format!(
        "RelVoidsElement('v',$,$,$,{},{})",
        product("$", &by(BRICK, mirror)),
        product("$", &by(CUBE, mirror)).replace("Wall", "OpeningElement")
    );
    vec![
        body("Y stays where it is when only X is turned round", by(CUBE, "([-1,0,0],$,<0,0,0>,$,$)"))
            .volume(1.)
            .bounds([-1., 0., 0.], [0., 1., 1.]),
        body("nested", by(&by(BRICK, "($,$,<1,0,0>,2,$)"), "([0,1,0],[-1,0,0],<0,0,5>,$,$)"))
            .volume(48.)
            .bounds([-4., 1., 5.], [0., 3., 11.]),
        body("mirrored", by(BRICK, mirror)).volume(6.).bounds([0., -2., 0.], [1., 0., 3.]),
        body("mirrored twice", by(&by(BRICK, mirror), mirror)).volume(6.).bounds([0.; 3], [1., 2., 3.]),
        body("scales default to the first", by(CUBE, "nonUniform($,$,<0,0,0>,2,$,3,$)"))
            .volume(12.)
            .bounds([0.; 3], [2., 3., 2.]),
        body("sheared", by(&by(CUBE, "([1,1,0],$,<0,0,0>,$,$)"), stretch)).volume(2.).area(4. + 4. * 2.5_f64.sqrt()),
        body("the tolerance holds when enlarged", by("RightCircularCylinder(O3,0.01,0.01)", "($,$,<0,0,0>,100,$)"))
            .curved()
            .volume(std::f64::consts::PI),
        body("the origin is not inverted", moved_origin).bounds([-2., 5., 0.], [0., 6., 3.]),
        records("mirrored with an opening", cut).volume(5.).area(20.),
        body("a flat scale", format!("{CUBE},{}", by(BRICK, "($,$,<0,0,0>,0,$)"))).volume(1.).status(Status::Degraded),
    ]
}

fn units() -> Vec<Case> {
    let converted = |name: &str, factor: f64, base: &str| {
        format!(
            "ConversionBasedUnit(DimensionalExponents(1,0,0,0,0,0,0),.LENGTHUNIT.,'{name}',MeasureWithUnit(LengthMeasure({factor}),{base}))"
        )
    };
    let foot = converted("foot", 12., &converted("inch", 25.4, MILLIMETRE));
    let moved = product(
        &format!("LocalPlacement($,{})", at("1,0,0")),
        &mapped(CUBE, "CartesianTransformationOperator3D($,$,<1,0,0>,2,$)"),
    );
    vec![
        records("chained", &moved).units(&[&foot]).bounds([0.6096, 0., 0.], [1.2192, 0.6096, 0.6096]),
        records("centimetres", moved)
            .units(&["SIUnit(*,.LENGTHUNIT.,.CENTI.,.METRE.)"])
            .bounds([0.02, 0., 0.], [0.04, 0.02, 0.02]),
    ]
}

fn representations() -> Vec<Case> {
    let among = |name, forms: &[(&str, u8)]| {
        let forms: Vec<String> = forms
            .iter()
            .map(|(label, size)| format!("ShapeRepresentation($,{label},$,(Block(O3,{size},1,1)))"))
            .collect();
        records(name, format!("Wall('w',$,$,$,$,$,ProductDefinitionShape($,$,({})),$,$)", forms.join(",")))
    };
    vec![
        among("the body first", &[("'Box'", 1), ("'Facetation'", 2), ("'BODY'", 4)]).volume(4.),
        among("then an unlabelled shape", &[("'Clearance'", 1), ("$", 2), ("'FootPrint'", 4)]).volume(2.),
        among("several bodies", &[("'Body'", 1), ("'Body'", 2)]).volume(3.),
    ]
}
