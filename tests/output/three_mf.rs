use std::collections::HashMap;
use std::io::{Cursor, Read};

use ifcmesh::glam::DAffine3;
use roxmltree::{Document, Node};

use super::*;

fn member(package: &[u8], name: &str) -> String {
    let (mut archive, mut text) = (zip::ZipArchive::new(Cursor::new(package)).unwrap(), String::new());
    archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

fn all<'a>(node: Node<'a, 'a>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |node| node.has_tag_name(tag))
}

fn number<T: std::str::FromStr<Err: std::fmt::Debug>>(node: Node, name: &str) -> T {
    node.attribute(name).unwrap().parse().unwrap()
}

/// The model's XML, found through the package's relationships as a reader finds it.
fn model_text(model: &Model, export: &Export) -> String {
    let package = saved(model, "a.3mf", &Options::default(), export).0;
    assert!(Document::parse(&member(&package, "[Content_Types].xml")).is_ok());
    let relationships = member(&package, "_rels/.rels");
    let relationships = Document::parse(&relationships).unwrap();
    member(&package, &all(relationships.root(), "Relationship").next().unwrap().attribute("Target").unwrap()[1..])
}

/// An object's triangles with their colours. Each edge must have one triangle on either side, by index.
fn mesh(object: Node, colours: &[&str]) -> Vec<(Triangle, String)> {
    let points: Vec<DVec3> = all(object, "vertex").map(|it| ["x", "y", "z"].map(|c| number(it, c)).into()).collect();
    let (mut edges, mut triangles) = (std::collections::HashSet::new(), Vec::new());
    for triangle in all(object, "triangle") {
        let [a, b, c]: [usize; 3] = ["v1", "v2", "v3"].map(|name| number(triangle, name));
        assert!([(a, b), (b, c), (c, a)].into_iter().all(|edge| edge.0 != edge.1 && edges.insert(edge)));
        let colour: usize = triangle.attribute("p1").or(object.attribute("pindex")).unwrap().parse().unwrap();
        triangles.push(([a, b, c].map(|index| points[index]), colours[colour].to_owned()));
    }
    assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
    triangles
}

/// The build's triangles with their colours. An object may only use those before it, and may not mirror them.
fn build(text: &str) -> Vec<(Triangle, String)> {
    let document = Document::parse(text).unwrap();
    let colours: Vec<&str> = all(document.root(), "base").map(|it| it.attribute("displaycolor").unwrap()).collect();
    let mut objects: HashMap<u32, Vec<(Triangle, String)>> = HashMap::new();
    for object in all(document.root(), "object") {
        let mut triangles = mesh(object, &colours);
        for component in all(object, "component") {
            let place = component.attribute("transform").map_or(DAffine3::IDENTITY, |text| {
                DAffine3::from_cols_slice(&text.split(' ').map(|it| it.parse().unwrap()).collect::<Vec<f64>>())
            });
            assert_near(place.matrix3.determinant(), 1.0, 1e-6);
            for (corners, colour) in &objects[&number(component, "objectid")] {
                triangles.push((corners.map(|point| place.transform_point3(point)), colour.clone()));
            }
        }
        assert!(!triangles.is_empty() && objects.insert(number(object, "id"), triangles).is_none());
    }
    all(document.root(), "item").flat_map(|item| objects[&number(item, "objectid")].clone()).collect()
}

fn triangles(text: &str) -> Vec<Triangle> {
    build(text).into_iter().map(|(triangle, _)| triangle).collect()
}

#[test]
fn it_places_and_winds() {
    assert_places_and_winds(|model, export| triangles(&model_text(model, &export)));
}

#[test]
fn it_states_a_unit_that_gives_the_true_size() {
    for (metres, unit, length) in [(0.001, "millimeter", 10.0), (0.0254, "inch", 1.0 / 2.54), (0.1, "meter", 0.01)] {
        let text = model_text(&block_at(DVec3::ZERO), &Export::default().unit(metres).scale(0.01));
        assert!(text.contains(&format!("unit=\"{unit}\"")) && text.contains(">scale 1:100<"), "{text}");
        assert_box(&triangles(&text), [0.0; 3], DVec3::new(1.0, 2.0, 3.0) * length, 1e-6);
    }
}

#[test]
fn shared_shapes_are_stored_once() {
    let text = model_text(&house(), &Export::default());
    assert!(text.matches("<triangle ").count() < triangles(&text).len());
    assert_eq!(text.matches("<item ").count(), 1);
}

#[test]
fn each_triangle_has_its_colour() {
    let records = "#20=IFCCOLOURRGB($,1.,0.6,0.);#21=IFCSURFACESTYLESHADING(#20,0.6);#24=IFCBLOCK(#2,4.,1.,1.);
        #22=IFCSURFACESTYLE($,.BOTH.,(#21));#23=IFCSTYLEDITEM(#4,(#22),$);";
    let built = build(&model_text(&wall("", DVec3::ZERO, "#4,#24", records), &Export::default()));
    for (colour, want) in [("#FF990066", 6.0), ("#E8E2D5FF", 4.0)] {
        assert_near(volume(&Vec::from_iter(built.iter().filter(|it| it.1 == colour).map(|it| it.0))), want, 1e-9);
    }
}

#[test]
fn names_stay_text() {
    let model = wall(&format!("<&é{HOSTILE_NAME}"), DVec3::ZERO, "#4", "");
    let text = model_text(&model, &Export::default().names(Names::Name));
    let document = Document::parse(&text).unwrap();
    let name = all(document.root(), "object").next().unwrap().attribute("name").unwrap();
    assert_eq!(name, format!("<&é{}", HOSTILE_NAME.replace('\u{1B}', "_")));
}

#[test]
fn open_items_are_left_out_with_a_warning() {
    let records = "#20=IFCCARTESIANPOINTLIST3D(((5.,0.,0.),(6.,0.,0.),(5.,1.,0.)));
        #21=IFCTRIANGULATEDFACESET(#20,$,.F.,((1,2,3)),$);";
    let model = wall("", DVec3::ZERO, "#21,#4", records);
    assert_box(&triangles(&model_text(&model, &Export::default())), [0.0; 3], [1.0, 2.0, 3.0], 1e-9);
    let outcome = saved(&model, "a.3mf", &Options::default(), &Export::default()).1;
    assert!(outcome.warnings().iter().any(|it| it.contains("such as #10")), "{:?}", outcome.warnings());
}

#[test]
fn a_solid_that_touches_itself_along_an_edge_is_manifold_by_index() {
    // Two tetrahedra that share the edge from point 1 to point 2.
    let records = "#20=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(0.,0.,1.),(1.,0.,0.),(0.,1.,0.),(-1.,0.,0.),(0.,-1.,0.)));
        #21=IFCTRIANGULATEDFACESET(#20,$,.T.,((1,3,2),(1,2,4),(1,4,3),(2,3,4),(1,5,2),(1,2,6),(1,6,5),(2,5,6)),$);";
    let text = model_text(&wall("", DVec3::ZERO, "#21", records), &Export::default());
    assert_near(volume(&triangles(&text)), 1.0 / 3.0, 1e-9);
}
