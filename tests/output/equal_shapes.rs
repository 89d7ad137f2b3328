//! Shapes that a file repeats in new records are meshed once, and nothing but their number shows it.

use ifcmesh::{Element, Model, NoteKind, Options, Scene, Status};

use crate::common::{self, assert_near};

/// One element for each body. A body's records are numbered `@10` to `@99`, and its items are `@10` and, if it has one,
/// `@11`. In the element at `index`, `@10` becomes `#{index + 1}10`.
fn model(bodies: impl IntoIterator<Item = String>) -> Model {
    let mut records =
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCDIRECTION((0.,0.,1.));".to_owned();
    for (body, number) in bodies.into_iter().zip(1..) {
        let items = if body.contains("@11=") { "@10,@11" } else { "@10" };
        let product = format!(
            "@01=IFCBEAM('g',$,$,$,$,$,@02,$,$);@02=IFCPRODUCTDEFINITIONSHAPE($,$,(@03));
            @03=IFCSHAPEREPRESENTATION($,'Body',$,({items}));{body}"
        );
        records += &product.replace('@', &format!("#{number}"));
    }
    Model::from_bytes(common::file("IFC4", &records)).unwrap()
}

fn beam(length: f64) -> String {
    format!("@10=IFCEXTRUDEDAREASOLID(@20,#2,#3,{length:?});@20=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.);")
}

/// A tetrahedron of volume 1/6 as the item `@11`, with its faces turned inward.
fn inside_out() -> String {
    "@11=IFCTRIANGULATEDFACESET(@30,$,.T.,((1,2,3),(1,4,2),(2,4,3),(3,4,1)),$);
    @30=IFCCARTESIANPOINTLIST3D(((5.,0.,0.),(6.,0.,0.),(5.,1.,0.),(5.,0.,1.)));"
        .into()
}

fn mesh_on(threads: usize, model: &Model) -> Scene {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| model.mesh(&Options::default())).unwrap()
}

fn shape_ids(scene: &Scene) -> Vec<usize> {
    scene.instances().map(|(_, instance)| instance.shape().id()).collect()
}

#[test]
fn twins_share_a_shape_and_keep_their_own_items_and_notes() {
    let count = 2500;
    let model = model((0..count).map(|index| beam(1.0 + (index % 3) as f64) + &inside_out()));
    for threads in [1, 2, 7] {
        let scene = mesh_on(threads, &model);
        assert_eq!(scene.outcome().shape_count(), 3);
        assert_eq!(shape_ids(&scene), Vec::from_iter((0..count).map(|index| index % 3)));
        for (index, element) in scene.elements().iter().enumerate() {
            let first_item = element.id() + 9;
            assert_eq!(Vec::from_iter(element.items().map(|item| item.id())), [first_item, first_item + 1]);
            let notes = Vec::from_iter(element.notes().iter().map(|note| (note.kind(), note.entity())));
            assert_eq!(notes, [(NoteKind::InsideOut, Some(first_item + 1))]);
            assert_near(element.volume().unwrap(), 2.0 * (1 + index % 3) as f64 + 1.0 / 6.0, 1e-12);
        }
    }
}

#[test]
fn the_least_difference_keeps_shapes_apart() {
    let red = "@40=IFCCOLOURRGB($,1.,0.,0.);@41=IFCSURFACESTYLESHADING(@40,0.);@42=IFCSURFACESTYLE($,.BOTH.,(@41));
        @43=IFCSTYLEDITEM(@10,(@42),$);";
    let bodies = [
        beam(3.0),
        beam(3.0_f64.next_up()),
        beam(3.0) + red,
        beam(3.0).replace("1.,2.", "2.,1."),
        beam(3.0).replace("#2,#3", "#2,@21") + "@21=IFCDIRECTION((0.,0.,-1.));",
        beam(3.0) + &inside_out(),
        beam(3.0) + &inside_out().replace("(1,2,3),", ""),
        beam(3.0) + &inside_out().replace("(5.,0.,1.)", "(5.,0.,2.)"),
        beam(3.0),
    ];
    assert_eq!(shape_ids(&mesh_on(2, &model(bodies))), [0, 1, 2, 3, 4, 5, 6, 7, 0]);
}

#[test]
fn a_fault_in_reading_stays_with_its_own_element() {
    let negative = beam(-3.0).replace("#2,#3", "#2,@21") + "@21=IFCDIRECTION((0.,0.,-1.));";
    let scene = mesh_on(2, &model([beam(3.0), negative, beam(3.0) + "@11=IFCBLOCK(#9,1.,1.,1.);", beam(3.0)]));
    let statuses = Vec::from_iter(scene.elements().iter().map(Element::status));
    assert_eq!(statuses, [Status::Exact, Status::Repaired, Status::Degraded, Status::Exact]);
    assert_eq!(scene.elements()[2].instances()[0].shape().id(), 0);
}

#[test]
fn a_shape_that_was_forgotten_is_meshed_again() {
    let lengths = || (0..3200).chain(0..5).map(|index| 1.0 + f64::from(index));
    let model = model(lengths().map(beam));
    for threads in [1, 3] {
        let scene = mesh_on(threads, &model);
        assert_eq!(shape_ids(&scene), Vec::from_iter(0..3205));
        let volumes = scene.elements().iter().map(|element| element.volume().unwrap());
        volumes.zip(lengths()).for_each(|(volume, length)| assert_near(volume, 2.0 * length, 1e-12));
    }
}
