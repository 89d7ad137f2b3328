use ifcmesh::glam::{DMat4, DQuat};
use serde_json::{Value, json};

use super::*;

pub struct Glb {
    pub json: Value,
    pub data: Vec<u8>,
}

pub fn index(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn numbers(value: &Value) -> Vec<f64> {
    list(value).iter().map(|number| number.as_f64().unwrap()).collect()
}

impl Glb {
    pub fn parse(bytes: &[u8]) -> Glb {
        let word = |at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().unwrap()) as usize;
        assert_eq!((&bytes[..4], word(4), word(8), word(12) % 4), (&b"glTF"[..], 2, bytes.len(), 0));
        let end = 20 + word(12);
        Glb { json: serde_json::from_slice(&bytes[20..end]).unwrap(), data: bytes.get(end + 8..).unwrap_or(&[]).into() }
    }

    fn of(model: &Model, export: Export) -> Glb {
        Glb::parse(&saved(model, "a.glb", &Options::default(), &export).0)
    }

    fn read(&self, accessor: &Value) -> Vec<f64> {
        let accessor = &self.json["accessors"][index(accessor)];
        let view = &self.json["bufferViews"][index(&accessor["bufferView"])];
        let bytes = &self.data[index(&view["byteOffset"])..][..index(&view["byteLength"])];
        let (bytes, count) = (&bytes[index(&accessor["byteOffset"])..], index(&accessor["count"]));
        match index(&accessor["componentType"]) {
            5123 => bytes.as_chunks().0[..count].iter().map(|&word| u16::from_le_bytes(word).into()).collect(),
            5125 => bytes.as_chunks().0[..count].iter().map(|&word| u32::from_le_bytes(word).into()).collect(),
            _ => bytes.as_chunks().0[..3 * count].iter().map(|&word| f32::from_le_bytes(word).into()).collect(),
        }
    }

    /// An attribute at the corners of a primitive's triangles.
    fn corners(&self, primitive: &Value, attribute: &str) -> Vec<Triangle> {
        let values = self.read(&primitive["attributes"][attribute]);
        let corner = |index: f64| DVec3::from_slice(&values[3 * index as usize..]);
        self.read(&primitive["indices"]).as_chunks().0.iter().map(|indices| indices.map(corner)).collect()
    }

    fn draw(&self, node: &Value, outer: DMat4, out: &mut Vec<Triangle>) {
        let node = &self.json["nodes"][index(node)];
        let part = |key: &str, default: &[f64]| node.get(key).map_or(default.to_vec(), numbers);
        let parts = DMat4::from_scale_rotation_translation(
            DVec3::from_slice(&part("scale", &[1.0; 3])),
            DQuat::from_slice(&part("rotation", &[0.0, 0.0, 0.0, 1.0])),
            DVec3::from_slice(&part("translation", &[0.0; 3])),
        );
        let transform = outer * DMat4::from_cols_slice(&part("matrix", &parts.to_cols_array()));
        for primitive in node.get("mesh").map_or(&[][..], |mesh| list(&self.json["meshes"][index(mesh)]["primitives"]))
        {
            // glTF reverses the winding under a transform that mirrors.
            let wound = |[a, b, c]: Triangle| if transform.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
            let placed = |triangle| wound(triangle).map(|point| transform.transform_point3(point));
            out.extend(self.corners(primitive, "POSITION").into_iter().map(placed));
        }
        list(&node["children"]).iter().for_each(|child| self.draw(child, transform, out));
    }

    pub fn triangles(&self) -> Vec<Triangle> {
        let mut triangles = Vec::new();
        self.draw(&self.json["scenes"][0]["nodes"][0], DMat4::IDENTITY, &mut triangles);
        triangles
    }

    fn node_of(&self, id: u64) -> usize {
        list(&self.json["nodes"]).iter().position(|node| node["extras"]["id"] == id).unwrap()
    }

    fn first_primitive(&self) -> &Value {
        &self.json["meshes"][0]["primitives"][0]
    }
}

#[test]
fn it_reads_back_with_y_up_by_default() {
    assert_places_and_winds(|model, export| Glb::of(model, export).triangles());
    let triangles = Glb::of(&block_at(DVec3::ZERO), Export::default()).triangles();
    assert_box(&triangles, [0.0, 0.0, -2.0], [1.0, 3.0, 0.0], 1e-9);
}

#[test]
fn far_away_it_keeps_micrometres_in_any_unit() {
    let far_points = format!(
        "#20=IFCCARTESIANPOINT(({},{},100.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);#22=IFCBLOCK(#21,1.,2.,3.);",
        FAR.x, FAR.y
    );
    for (model, unit) in
        [(block_at(FAR), 1.0), (block_at(FAR), 0.3048), (wall("", DVec3::ZERO, "#22", &far_points), 1.0)]
    {
        let triangles = Glb::of(&model, Export::default().up(Up::Z).unit(unit)).triangles();
        assert_box(&triangles, FAR / unit, (FAR + DVec3::new(1.0, 2.0, 3.0)) / unit, 1e-6);
    }
}

#[test]
fn a_repeated_shape_is_stored_once_with_no_extension() {
    let pair = Glb::of(&mirrored_pair(), Export::default());
    assert_eq!((list(&pair.json["meshes"]).len(), pair.triangles().len()), (1, 24));
    assert_eq!(pair.data.len(), Glb::of(&block_at(DVec3::ZERO), Export::default()).data.len());
    assert!(pair.json.get("extensionsRequired").is_none());
}

#[test]
fn equal_shapes_that_the_file_does_not_share_are_stored_once() {
    let records = "#20=IFCBLOCK(#2,1.,2.,3.);#21=IFCSHAPEREPRESENTATION($,'Body','CSG',(#20));
        #22=IFCPRODUCTDEFINITIONSHAPE($,$,(#21));#23=IFCWALL('h',$,$,$,$,$,#22,$,$);";
    let twins = Glb::of(&wall("Twin", DVec3::ZERO, "#4", records), Export::default());
    assert_eq!(twins.triangles().len(), 24);
    assert_eq!(twins.data.len(), Glb::of(&block_at(DVec3::ZERO), Export::default()).data.len());
}

#[test]
fn elements_hang_in_the_spatial_tree_with_their_identity() {
    let glb = Glb::of(&house(), Export::default().offset(DVec3::Z));
    let nodes = list(&glb.json["nodes"]);
    let parent = |&child: &usize| nodes.iter().position(|node| list(&node["children"]).contains(&child.into()));
    let names: Vec<&Value> =
        std::iter::successors(Some(glb.node_of(118)), parent).map(|at| &nodes[at]["name"]).collect();
    assert_eq!(names, ["1TT1_NXa0IrleG6woopoDz", "Ground floor", "House", "Garden", "model"]);
    let extras = json!({"id": 118, "class": "IfcWall", "guid": "1TT1_NXa0IrleG6woopoDz", "name": "South wall"});
    assert_eq!(nodes[glb.node_of(118)]["extras"], extras);
    assert_eq!(glb.json["asset"]["extras"]["shift"], json!([0, 0, 1]));
}

#[test]
fn colours_are_linear_and_transparency_blends() {
    let material = &Glb::of(&tinted_block(), Export::default()).json["materials"][0];
    let colour = numbers(&material["pbrMetallicRoughness"]["baseColorFactor"]);
    (0..4).for_each(|channel| assert_near(colour[channel], [1.0, 0.318_547, 0.0, 0.4][channel], 1e-5));
    assert_eq!(material["alphaMode"], "BLEND");
    let plain = &Glb::of(&block_at(DVec3::ZERO), Export::default()).json["materials"][0];
    assert!(plain.get("alphaMode").is_none() && plain.get("doubleSided").is_none());
}

#[test]
fn normals_are_flat_on_caps_and_smooth_on_a_cylinder() {
    let glb = Glb::of(&wall("", DVec3::ZERO, "#20", "#20=IFCRIGHTCIRCULARCYLINDER(#2,3.,1.);"), Export::default());
    let [points, normals] = ["POSITION", "NORMAL"].map(|attribute| glb.corners(glb.first_primitive(), attribute));
    assert!(points.len() > 100);
    for ([a, b, c], normals) in points.into_iter().zip(normals) {
        let facet = (b - a).cross(c - a).normalize();
        for (point, normal) in [a, b, c].into_iter().zip(normals) {
            let want = if facet.z.abs() > 0.5 { facet } else { point.with_z(0.0).normalize() };
            assert!(normal.abs_diff_eq(want, 1e-3), "{normal} at {point}");
        }
    }
}

#[test]
fn names_stay_text() {
    let glb = Glb::of(&wall(HOSTILE_NAME, DVec3::ZERO, "#4", ""), Export::default().names(Names::Name));
    assert_eq!(glb.json["nodes"][glb.node_of(10)]["name"], HOSTILE_NAME);
}

#[test]
fn connections_are_two_sided_surfaces_and_line_strips() {
    let glb = Glb::parse(&saved(&house(), "a.glb", &connections(), &Export::default()).0);
    let primitives = list(&glb.json["meshes"]).iter().map(|mesh| &mesh["primitives"][0]);
    let (strips, surfaces): (Vec<&Value>, Vec<&Value>) = primitives.partition(|primitive| primitive["mode"] == 3);
    assert_eq!(strips.iter().map(|strip| glb.read(&strip["attributes"]["POSITION"]).len()).collect::<Vec<_>>(), [6, 6]);
    assert_eq!(glb.json["materials"][index(&surfaces[0]["material"])]["doubleSided"], true);
}

#[test]
fn an_empty_result_has_no_empty_arrays() {
    let glb = Glb::of(&wall("", DVec3::ZERO, "#20", "#20=IFCBOOLEANRESULT(.DIFFERENCE.,#4,#4);"), Export::default());
    assert_eq!(glb.json.as_object().unwrap().keys().collect::<Vec<_>>(), ["asset", "scene", "scenes", "nodes"]);
}

#[test]
fn a_large_scale_is_written_as_translation_rotation_and_scale() {
    let records = "#20=IFCSHAPEREPRESENTATION($,$,$,(#4));#21=IFCREPRESENTATIONMAP(#2,#20);#23=IFCMAPPEDITEM(#21,#22);
        #24=IFCDIRECTION((0.6,0.8,0.));#25=IFCDIRECTION((0.8,-0.6,0.));
        #22=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM(#24,#25,#1,1000.,$,500.,2000.);";
    let glb = Glb::of(&wall("", DVec3::Z, "#23", records), Export::default().up(Up::Z));
    let node = &glb.json["nodes"][glb.node_of(10)];
    assert!(node.get("matrix").is_none() && node.get("rotation").is_some(), "{node}");
    assert_box(&glb.triangles(), [0.0, -600.0, 1.0], [1400.0, 800.0, 6001.0], 1e-6);
    assert_near(volume(&glb.triangles()), 6e9, 1e-9);
}

#[test]
fn data_that_waited_on_the_disk_comes_back_in_order() {
    use ifcmesh::shape::{Mesher, Solid};

    // More than is held in memory.
    let sphere = |radius: f64| Mesher::default().mesh(&Solid::sphere(radius).unwrap()).unwrap();
    let spheres = Scene::from_meshes([("a", sphere(70.0)), ("b", sphere(71.0)), ("c", sphere(1.0))]);
    let folder = tempdir().unwrap();
    let outcome = spheres.save(folder.path().join("a.glb"), &Export::default().split(ifcmesh::Split::Type)).unwrap();
    let glb = Glb::parse(&fs::read(&outcome.files()[0]).unwrap());
    assert!(glb.data.len() > 13 << 20, "{}", glb.data.len());
    assert_near(
        volume(&glb.triangles()),
        4.0 / 3.0 * std::f64::consts::PI * (70_f64.powi(3) + 71_f64.powi(3) + 1.0),
        1e-4,
    );
}
