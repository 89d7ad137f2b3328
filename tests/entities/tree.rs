//! Aggregates, hosts, types, materials and layers: what filters make of them, and what an element tells.

use ifcmesh::{Element, Object, Options};

use crate::case::{Case, records};
use crate::notation::*;

const STOREY: &str = "BuildingStorey('storey',$,'L1',$,$,$,$,$,$,$)";

fn solid(class: &str, guid: &str) -> String {
    format!("{class}('{guid}',$,$,$,$,$,ProductDefinitionShape($,$,({})),$,$)", representation(CUBE))
}

/// A roof with no body, made of a slab; a stair with a body and a railing; and a wall with every sort of feature.
fn house() -> Case {
    let (roof, stair, wall) = ("Roof('roof',$,$,$,$,$,$,$,$)", solid("Stair", "stair"), solid("Wall", "wall"));
    let opening = solid("OpeningElement", "opening").replace(CUBE, "Block(O3,0.5,0.5,0.5)");
    let relationships = [
        format!("RelAggregates('r',$,$,$,Site('site',$,$,$,$,$,$,$,$),({STOREY}))"),
        format!("RelAggregates('r',$,$,$,{roof},({}))", solid("Slab", "tiles")),
        format!("RelAggregates('r',$,$,$,{stair},({}))", solid("Railing", "railing")),
        format!("RelVoidsElement('r',$,$,$,{wall},{opening})"),
        format!("RelFillsElement('r',$,$,$,{opening},{})", solid("Door", "door")),
        format!("RelProjectsElement('r',$,$,$,{wall},{})", solid("ProjectionElement", "pilaster")),
        format!("RelAdheresToElement('r',$,$,$,{wall},({}))", solid("SurfaceFeature", "mark")),
        format!("RelContainedInSpatialStructure('r',$,$,$,({roof},{stair},{wall}),{STOREY})"),
    ];
    records("house", relationships.concat() + &solid("Slab", "floor"))
}

fn selected(options: Options) -> String {
    house().scene(options).elements().iter().filter_map(Element::guid).collect::<Vec<_>>().join(" ")
}

#[test]
fn class_filters_reach_the_parts_of_elements() {
    let all = Options::default;
    assert_eq!(selected(all().include("IfcRoof")), "tiles");
    assert_eq!(selected(all().include("IfcStair")), "stair");
    assert_eq!(selected(all().include("IfcSlab").exclude("IfcRoof")), "floor");
    assert_eq!(selected(all().exclude("IfcStair")), "tiles wall door pilaster mark floor");
    assert_eq!(selected(all().exclude("IfcSite")), selected(all()));
    assert_eq!(selected(all().include("IfcSite")), "");
}

#[test]
fn features_lie_where_their_host_does() {
    let all = Options::default;
    assert_eq!(selected(all().storey("L1")), "tiles stair railing wall door pilaster mark");
    assert_eq!(selected(all().element("wall")), "wall pilaster mark");
    assert_eq!(selected(all().element("wall").include("IfcOpeningElement")), "opening");
    for feature in house().scene(all().include("IfcFeatureElement").include("IfcDoor")).elements() {
        assert_eq!(feature.storey().unwrap().name(), Some("L1"));
        assert_eq!(feature.host().unwrap().guid(), Some("wall"));
    }
}

#[test]
fn an_element_tells_its_class_and_its_aggregate() {
    let scene = house().scene(Options::default().include("IfcSlab"));
    let [tiles, floor] = scene.elements() else { panic!() };
    assert!(
        tiles.is_a("IFCBUILDINGELEMENT") && tiles.is_a("slab") && !tiles.is_a("IfcRoof") && !tiles.is_a("Nonsense")
    );
    assert_eq!(tiles.aggregate().as_ref().map(Object::class), Some("IfcRoof"));
    assert!(floor.aggregate().is_none() && floor.host().is_none() && floor.type_object().is_none());
}

#[test]
fn an_element_has_its_own_materials_or_else_its_types() {
    let (wall, wall_type) = (product("$", CUBE), "WallType('t',$,'Cavity',$,$,$,$,$,$,.STANDARD.)");
    let layers = "MaterialLayer(Material('brick',$,'masonry'),100,$,'Outer',$,$,$),MaterialLayer($,50,$),\
        MaterialLayer(Material('block',$,$),150,$)";
    let usage = format!("MaterialLayerSetUsage(MaterialLayerSet(({layers}),$),.AXIS2.,.POSITIVE.,0)");
    let typed = format!(
        "RelDefinesByType('d',$,$,$,({wall}),{wall_type}) RelAssociatesMaterial('a',$,$,$,({wall_type}),{usage})"
    );
    let element = records("typed", &typed).units(&[MILLIMETRE]).element();
    assert_eq!(element.type_object().unwrap().name(), Some("Cavity"));
    let materials = element.materials();
    let facts: Vec<_> = materials.iter().map(|it| (it.name(), it.category(), it.part_name(), it.thickness())).collect();
    assert_eq!(
        facts,
        [(Some("brick"), Some("masonry"), Some("Outer"), Some(0.1)), (Some("block"), None, None, Some(0.15))]
    );
    let own = records("own", format!("{typed} RelAssociatesMaterial('b',$,$,$,({wall}),Material('clay',$,$))"));
    assert_eq!(own.element().materials().iter().map(|it| it.name()).collect::<Vec<_>>(), [Some("clay")]);
}

#[test]
fn an_element_is_on_the_layers_of_its_body_and_its_items() {
    let instance = mapped(CUBE, "CartesianTransformationOperator3D($,$,<0,0,0>,$,$)");
    let layer = |name: &str, member: &str| format!("PresentationLayerAssignment('{name}',$,({member}),$)");
    let layers =
        layer("Walls", &representation(&instance)) + &layer("Bricks", CUBE) + &layer("Other", "Block(O3,2,2,2)");
    assert_eq!(
        records("layers", product("$", &instance) + &layers).element().presentation_layers(),
        ["Bricks", "Walls"]
    );
}
