//! Which of a product's representations is its body, and what is said where it has none.

use ifcmesh::Options;

use crate::case::records;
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
