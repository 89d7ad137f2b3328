//! Which of a product's representations is its body, and what is said where it has none.

use std::f64::consts::PI;

use ifcmesh::{Options, Status};

use crate::case::{body, check_all, records};
use crate::notation::*;

fn wall(representations: &[&str]) -> String {
    format!("Wall('wall',$,'W',$,$,$,ProductDefinitionShape($,$,({})),$,$)", representations.join(","))
}

fn shape(context: &str, identifier: &str, items: &str) -> String {
    format!("ShapeRepresentation({context},{identifier},$,({items}))")
}

#[test]
fn a_shape_that_gives_nothing_is_listed_with_its_reason() {
    let line = polyline("0,0,0 1,0,0");
    let boxed = "ShapeRepresentation($,'Body','BoundingBox',(BoundingBox(<0,0,0>,1,1,1)))";
    let cases = [
        (wall(&[boxed, &shape("$", "'Axis'", &line)]), "it has no body, only 'Axis', 'BoundingBox'"),
        (wall(&[&shape("$", "'Body'", &line)]), "its body has no solid or surface, only IfcPolyline"),
        (wall(&[&shape("$", "'Body'", "")]), "its body has no items"),
        (wall(&[]), "its shape has no representations"),
    ];
    for (product, reason) in cases {
        let case = records(reason, product + "Slab('shapeless',$,$,$,$,$,$,$,$)");
        let scene = case.scene(Options::default());
        let [skipped] = scene.outcome().skipped() else { panic!("{:?}", scene.outcome().skipped()) };
        assert_eq!((skipped.guid(), skipped.class(), skipped.name()), (Some("wall"), "IfcWall", Some("W")));
        assert_eq!(skipped.reason(), reason);
        assert!(scene.elements().is_empty() && scene.outcome().is_complete());
        assert!(case.scene(Options::default().exclude("IfcWall")).outcome().skipped().is_empty());
    }
}

const SPACE: &str = "GeometricRepresentationContext($,'Model',3,$,O3,$)";
const BIG: &str = "Block(O3,2,2,2)";
/// Reads well, but cannot be meshed, as it has no bounds.
const ENDLESS: &str = "HalfSpaceSolid(Plane(O3),.T.)";

fn subcontext(identifier: &str, scale: &str, view: &str) -> String {
    format!("GeometricRepresentationSubContext('{identifier}','Model',*,*,*,*,{SPACE},{scale},.{view}_VIEW.,$)")
}

fn body_in(context: &str, items: &str) -> String {
    shape(context, "'Body'", items)
}

fn voided(host: &str, representations: &[&str]) -> String {
    let shape = format!("ProductDefinitionShape($,$,({}))", representations.join(","));
    format!("RelVoidsElement('v',$,$,$,{host},OpeningElement('o',$,$,$,$,$,{shape},$,$))")
}

#[test]
fn bodies_in_different_contexts_are_alternatives() {
    let model = subcontext("Body", "$", "MODEL");
    let pairs = [
        (model.clone(), subcontext("Body", "$", "PLAN")),
        (model.clone(), subcontext("Body", "$", "SKETCH")),
        (model.clone(), subcontext("Clearance", "$", "MODEL")),
        (model.clone(), SPACE.into()),
        (subcontext("Body", "0.02", "MODEL"), subcontext("Body", "0.005", "MODEL")),
        (subcontext("Body", "50", "MODEL"), subcontext("Body", "200", "MODEL")),
        (SPACE.into(), "GeometricRepresentationContext($,'Plan',2,$,O2,$)".into()),
        (SPACE.into(), "$".into()),
    ];
    let mut cases = Vec::new();
    for (better, worse) in &pairs {
        let (small, big) = (body_in(better, CUBE), body_in(worse, BIG));
        cases.extend([wall(&[&small, &big]), wall(&[&big, &small])].map(|product| records(worse, product).volume(1.0)));
    }
    let clearance = shape(&subcontext("Clearance", "$", "MODEL"), "$", BIG);
    cases.push(records("no identifiers", wall(&[&clearance, &shape(&model, "$", CUBE)])).volume(1.0));
    let plan = body_in(&subcontext("Body", "$", "PLAN"), CUBE);
    cases.push(records("only a plan", wall(&[&plan])).volume(1.0));
    let opening = voided(&wall(&[&body_in(&model, BIG)]), &[&plan, &body_in(&model, "Block(O3,0.5,0.5,0.5)")]);
    cases.push(records("an opening", opening).volume(7.875));
    check_all(cases);
}

#[test]
fn a_choice_between_equal_contexts_is_noted() {
    let [a, b] = [("A", CUBE), ("B", BIG)].map(|(name, items)| body_in(&subcontext(name, "$", "MODEL"), items));
    let element = records("rivals", wall(&[&a, &b])).element();
    assert_eq!(element.volume(), Some(1.0));
    assert!(element.notes()[0].message().contains("alternative"));
    for (context, notes) in [("$".into(), 1), (SPACE.into(), 1), (subcontext("Body", "$", "SKETCH"), 0)] {
        assert_eq!(records(&context, wall(&[&a, &body_in(&context, BIG)])).element().notes().len(), notes);
    }
}

#[test]
fn bodies_in_one_context_add_up_unless_they_are_one_solid() {
    let both =
        |a: &str, b: &str| wall(&[&format!("ShapeRepresentation({SPACE},'Body','Brep',({a}))"), &body_in(SPACE, b)]);
    let slope = |height: f64| format!("Block(Axis2Placement3D(<0,0,{height}>,[0,-0.6,0.8],[1,0,0]),10,10,0.1)");
    let angles = (0..=12).map(|step| f64::from(step % 12 * 30).to_radians().sin_cos());
    let dodecagon: Vec<String> = angles.map(|(sin, cos)| format!("{cos:.9},{sin:.9}")).collect();
    let faceted = prism(&outline(&polyline(&dodecagon.join(" "))));
    let notched = format!("BooleanResult(.DIFFERENCE.,{BIG},{CUBE})");
    check_all(vec![
        records("two forms", both(&format!("FacetedBrep({})", cube_shell(0., 1.)), CUBE)).volume(1.0).repaired(),
        records("facets", both(&faceted, "RightCircularCylinder(O3,1,1)")).fine().volume(PI).repaired(),
        records("one is cut", voided(&both(&notched, BIG), &[&body_in(SPACE, CUBE)])).volume(7.0).repaired(),
        records("two halves", both(CUBE, &format!("Block({},1,1,1)", at("2,0,0")))).volume(2.0),
        records("two layers", both(&slope(0.0), &slope(0.125))).volume(20.0),
    ]);
}

#[test]
fn a_fallback_serves_where_it_fares_better_than_the_body() {
    let with = |items: &str, spare: &str| wall(&[&body_in("$", items), &shape("$", "'Body-FallBack'", spare)]);
    let host = wall(&[&body_in("$", BIG)]);
    check_all(vec![
        records("sound", with(BIG, CUBE)).volume(8.0),
        records("not meshed", with(ENDLESS, CUBE)).volume(1.0).repaired(),
        records("not read", with("#9999", CUBE)).volume(1.0).repaired(),
        records("a broken map", with("MappedItem($,$)", CUBE)).volume(1.0).repaired(),
        records("partly broken", with(&format!("{BIG},#9999"), CUBE)).volume(1.0).repaired(),
        records("no better", with(&format!("{BIG},#9999"), "#9998")).volume(8.0).status(Status::Degraded),
        records("both broken", with("#9999", "#9998")).status(Status::Failed),
        records("an opening", voided(&host, &[&body_in("$", "#9999"), &shape("$", "'Body-FallBack'", CUBE)]))
            .volume(7.0)
            .repaired(),
    ]);
    let element = records("the note", with("#9999", CUBE)).element();
    assert!(element.notes()[0].message().contains("in place of the body: #9999"), "{:?}", element.notes());
}

#[test]
fn a_mapped_clearance_is_no_part_of_a_body() {
    let operator = "CartesianTransformationOperator3D($,$,<0,0,0>,$,$)";
    let clearance = format!("MappedItem(RepresentationMap(O3,{}),{operator})", shape("$", "'Clearance'", BIG));
    check_all(vec![
        body("beside a solid", format!("{clearance},{}", mapped(CUBE, operator))).volume(1.0).repaired(),
        body("alone", &clearance).volume(8.0),
    ]);
}

#[test]
fn an_opening_with_no_body_is_noted_unless_it_is_a_reference() {
    for (identifier, notes) in [("'Box'", 1), ("'Reference'", 0)] {
        let case = records(identifier, voided(&wall(&[&body_in("$", BIG)]), &[&shape("$", identifier, CUBE)]));
        assert_eq!((case.element().volume(), case.element().notes().len()), (Some(8.0), notes));
    }
}

#[test]
fn a_second_project_keeps_its_length_unit_and_gives_a_warning() {
    let project = |unit: &str| format!("Project('second',$,$,$,$,$,$,({SPACE}),UnitAssignment(({unit})))");
    let block = format!("Block({},1000,1000,1000)", at("2000,0,0"));
    let product = wall(&[&body_in(&subcontext("Body", "$", "MODEL"), &block)]);
    let case = records("millimetres", project(MILLIMETRE) + &product);
    assert!(case.scene(Options::default()).outcome().warnings()[0].contains("second project"));
    check_all(vec![case.volume(1.0).bounds([2., 0., 0.], [3., 1., 1.]).repaired()]);
    for (unit, warnings) in [(METRE, 0), (RADIAN, 1)] {
        let scene = records(unit, project(unit) + &product).scene(Options::default());
        assert_eq!((scene.outcome().warnings().len(), scene.elements()[0].status()), (warnings, Status::Exact));
    }
}
