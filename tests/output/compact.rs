//! The compact GLB, decoded as a viewer decodes it.

use std::collections::HashSet;

use ifcmesh::Quality;
use ifcmesh::glam::{DMat4, DQuat};
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::Value;

use super::glb::{Glb, index, list, numbers};
use super::*;

/// Half the default tolerance, which is as far as rounding may move a point.
const ROUNDING: f64 = 5e-4;

struct Compact {
    json: Value,
    views: Vec<Vec<u8>>,
    warnings: Vec<String>,
}

/// A triangle, line segment or point in the world, with its element's row in the table.
struct Drawn {
    corners: Vec<DVec3>,
    normal: Option<DVec3>,
    row: usize,
}

fn decode(view: &Value, data: &[u8]) -> Vec<u8> {
    let packed = view.pointer("/extensions/EXT_meshopt_compression").unwrap_or(view);
    let bytes = &data[index(&packed["byteOffset"])..][..index(&packed["byteLength"])];
    let (count, stride) = (index(&packed["count"]), index(&packed["byteStride"]));
    let (mut out, mut indices) = (vec![0; count * stride], vec![0_u32; count]);
    match packed["mode"].as_str() {
        None => return bytes.into(),
        Some("TRIANGLES") => indexcodec::decode_index_buffer(&mut indices, bytes).unwrap(),
        Some("INDICES") => indexcodec::decode_index_sequence(&mut indices, bytes).unwrap(),
        Some(_) => {
            assert_eq!(vertexcodec::decode_vertex_version(bytes), Some(0));
            vertexcodec::decode_vertex_buffer(&mut out, count, stride, bytes).unwrap();
            return unfilter(packed["filter"].as_str(), out);
        }
    }
    indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect()
}

fn unfilter(filter: Option<&str>, mut bytes: Vec<u8>) -> Vec<u8> {
    match filter {
        Some("OCTAHEDRAL") => vertexfilter::decode_filter_oct8(bytemuck::cast_slice_mut(&mut bytes)),
        Some(_) => {
            for word in bytes.as_chunks_mut().0 {
                let number = i32::from_le_bytes(*word);
                *word = ((number << 8 >> 8) as f32 * 2_f32.powi(number >> 24)).to_le_bytes();
            }
        }
        None => {}
    }
    bytes
}

impl Compact {
    fn with(model: &Model, options: &Options, export: Export) -> Compact {
        let (bytes, outcome) = saved(model, "a.glb", options, &export.compact(true));
        let Glb { json, data } = Glb::parse(&bytes);
        let views = list(&json["bufferViews"]).iter().map(|view| decode(view, &data)).collect();
        Compact { json, views, warnings: outcome.warnings().into() }
    }

    fn of(model: &Model) -> Compact {
        Compact::with(model, &Options::default(), Export::default().up(Up::Z))
    }

    /// Normals come with their fourth byte.
    fn read(&self, accessor: &Value) -> Vec<f64> {
        let Some(accessor) = accessor.as_u64().map(|at| &self.json["accessors"][at as usize]) else {
            return Vec::new();
        };
        let bytes = &self.views[index(&accessor["bufferView"])][index(&accessor["byteOffset"])..];
        let width = accessor["type"].as_str().unwrap().strip_prefix("VEC").map_or(1, |width| width.parse().unwrap());
        let count = index(&accessor["count"]);
        match index(&accessor["componentType"]) {
            5120 => bytes[..4 * count].iter().map(|&byte| f64::from(byte as i8) / 127.0).collect(),
            5123 => bytes.as_chunks().0[..count].iter().map(|&word| u16::from_le_bytes(word).into()).collect(),
            5125 => bytes.as_chunks().0[..count].iter().map(|&word| u32::from_le_bytes(word).into()).collect(),
            _ => bytes.as_chunks().0[..width * count].iter().map(|&word| f32::from_le_bytes(word).into()).collect(),
        }
    }

    /// The copies that a node draws, each with its row if it is an instance.
    fn copies(&self, node: &Value) -> Vec<(DMat4, Option<f64>)> {
        let Some(attributes) = node.pointer("/extensions/EXT_mesh_gpu_instancing/attributes") else {
            return vec![(DMat4::IDENTITY, None)];
        };
        let [moves, turns, scales, rows] =
            ["TRANSLATION", "ROTATION", "SCALE", "_FEATURE_ID_0"].map(|name| self.read(&attributes[name]));
        assert_counts_features(&node["extensions"]["EXT_instance_features"], &rows);
        let copy = |at: usize| {
            let scale = if scales.is_empty() { DVec3::ONE } else { DVec3::from_slice(&scales[3 * at..]) };
            assert!(scale.min_element() > 0.0, "a draw call has one winding");
            let (turn, moved) = (DQuat::from_slice(&turns[4 * at..]), DVec3::from_slice(&moves[3 * at..]));
            (DMat4::from_scale_rotation_translation(scale, turn, moved), Some(rows[at]))
        };
        (0..rows.len()).map(copy).collect()
    }

    fn draw(&self, primitive: &Value, place: DMat4, row: Option<f64>) -> Vec<Drawn> {
        let [points, normals, rows] =
            ["POSITION", "NORMAL", "_FEATURE_ID_0"].map(|name| self.read(&primitive["attributes"][name]));
        if row.is_none() {
            assert_counts_features(&primitive["extensions"]["EXT_mesh_features"], &rows);
        }
        let drawn = |vertices: &[f64]| {
            let (first, point) = (vertices[0] as usize, |&at: &f64| DVec3::from_slice(&points[3 * at as usize..]));
            assert!(vertices.iter().all(|&vertex| rows.get(vertex as usize) == rows.get(first)));
            let normal = normals.get(4 * first..4 * first + 3).map(DVec3::from_slice);
            Drawn {
                corners: vertices.iter().map(|vertex| place.transform_point3(point(vertex))).collect(),
                normal: normal.map(|normal| place.inverse().transpose().transform_vector3(normal).normalize()),
                row: row.unwrap_or_else(|| rows[first]) as usize,
            }
        };
        let corners = primitive.get("mode").map_or(3, |mode| index(mode) + 1);
        self.read(&primitive["indices"]).chunks(corners).map(drawn).collect()
    }

    fn drawn(&self) -> Vec<Drawn> {
        let (root, mut all) = (&self.json["nodes"][index(&self.json["scenes"][0]["nodes"][0])], Vec::new());
        let axes = root.get("matrix").map_or(DMat4::IDENTITY, |matrix| DMat4::from_cols_slice(&numbers(matrix)));
        for node in list(&root["children"]).iter().map(|child| &self.json["nodes"][index(child)]) {
            let origin = node.get("translation").map_or(DVec3::ZERO, |it| DVec3::from_slice(&numbers(it)));
            for (copy, row) in self.copies(node) {
                for primitive in list(&self.json["meshes"][index(&node["mesh"])]["primitives"]) {
                    all.extend(self.draw(primitive, axes * DMat4::from_translation(origin) * copy, row));
                }
            }
        }
        all
    }

    fn triangles(&self) -> Vec<Triangle> {
        self.drawn().into_iter().filter_map(|drawn| drawn.corners.try_into().ok()).collect()
    }

    fn calls(&self) -> usize {
        list(&self.json["meshes"]).iter().map(|mesh| list(&mesh["primitives"]).len()).sum()
    }

    fn column(&self, name: &str, part: &str) -> &[u8] {
        let table = &self.json["extensions"]["EXT_structural_metadata"]["propertyTables"][0];
        &self.views[table["properties"][name][part].as_u64().unwrap() as usize]
    }

    fn id(&self, row: usize) -> u64 {
        u64::from_le_bytes(self.column("id", "values").as_chunks().0[row])
    }

    fn text(&self, name: &str, row: usize) -> &str {
        let end = |row: usize| u32::from_le_bytes(self.column(name, "stringOffsets").as_chunks().0[row]) as usize;
        str::from_utf8(&self.column(name, "values")[end(row)..end(row + 1)]).unwrap()
    }

    fn class(&self, row: usize) -> &Value {
        let value = u32::from_le_bytes(self.column("class", "values").as_chunks().0[row]);
        let values = &self.json["extensions"]["EXT_structural_metadata"]["schema"]["enums"]["ifcClass"]["values"];
        &list(values).iter().find(|it| it["value"] == value).unwrap()["name"]
    }

    /// Each element has its row, as many triangles as its mesh, the same volume, and corners at the mesh's points.
    #[track_caller]
    fn assert_draws(&self, scene: &Scene, slack: f64) {
        let drawn = self.drawn();
        assert_eq!(drawn.len() as u64, scene.outcome().triangle_count());
        for (row, element) in scene.elements().iter().enumerate() {
            assert!(self.id(row) == element.id() && self.class(row) == element.class());
            assert_eq!(Some(self.text("guid", row)), element.guid());
            let own = drawn.iter().filter(|drawn| drawn.row == row);
            let triangles: Vec<Triangle> = own.map(|drawn| drawn.corners[..].try_into().unwrap()).collect();
            assert_eq!(triangles.len() as u64, element.triangle_count());
            assert!((volume(&triangles) - element.volume().unwrap()).abs() < slack * element.area());
            let mesh = element.mesh();
            let is_near = |corner: &DVec3| mesh.positions().iter().any(|point| point.distance(*corner) <= slack);
            assert!(triangles.as_flattened().iter().all(is_near), "#{}", element.id());
        }
    }
}

fn assert_counts_features(extension: &Value, rows: &[f64]) {
    let different: HashSet<u64> = rows.iter().map(|&row| row as u64).collect();
    assert_eq!(extension["featureIds"][0]["featureCount"], different.len());
}

/// Columns in a row from `origin`, each turned, that share a mapped block and cylinder. Every other is mirrored, and every
/// third is stretched.
fn colonnade(origin: DVec3, spacing: f64) -> Model {
    let mut records = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCBLOCK(#2,1.,2.,3.);
        #4=IFCRIGHTCIRCULARCYLINDER(#2,2.,0.3);#5=IFCSHAPEREPRESENTATION($,$,$,(#3,#4));#6=IFCREPRESENTATIONMAP(#2,#5);"
        .to_owned();
    for at in 1..=24 {
        let DVec3 { x, y, z } = origin + DVec3::X * spacing * f64::from(at);
        let ((sin, cos), hand) = (f64::from(at).sin_cos(), if at % 2 == 0 { 1.0 } else { -1.0 });
        let (across, stretch) = ([-sin * hand, cos * hand], if at % 3 == 0 { 1.3 } else { 1.0 });
        records += &format!(
            "#{at}0=IFCCARTESIANPOINT(({x:?},{y:?},{z:?}));#{at}1=IFCDIRECTION(({cos:?},{sin:?},0.));
            #{at}2=IFCDIRECTION(({:?},{:?},0.));#{at}4=IFCMAPPEDITEM(#6,#{at}3);
            #{at}3=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM(#{at}1,#{at}2,#{at}0,1.,$,1.,{stretch:?});
            #{at}5=IFCSHAPEREPRESENTATION($,'Body',$,(#{at}4));#{at}6=IFCPRODUCTDEFINITIONSHAPE($,$,(#{at}5));
            #{at}7=IFCCOLUMN('c{at}',$,$,$,$,$,#{at}6,$,$);",
            across[0], across[1]
        );
    }
    Model::from_bytes(common::file("IFC4", &records)).unwrap()
}

#[test]
fn each_triangle_of_the_house_is_within_the_tolerance_and_tells_its_element() {
    let compact = Compact::of(&house());
    compact.assert_draws(&scene(&house()), ROUNDING);
    assert!(compact.calls() < scene(&house()).elements().len());
    let fine = Options::default().quality(Quality::default().tolerance(2e-5)).include("IfcWall");
    Compact::with(&house(), &fine, Export::default().up(Up::Z)).assert_draws(&house().mesh(&fine).unwrap(), 1e-5);
}

#[test]
fn axes_unit_shift_and_scale_apply() {
    let export = Export::default().unit(0.001).scale(0.1).offset(DVec3::new(1.0, 2.0, 3.0));
    let compact = Compact::with(&block_at(DVec3::ZERO), &Options::default(), export);
    assert_box(&compact.triangles(), [100.0, 300.0, -400.0], [200.0, 600.0, -200.0], 1e-9);
    assert_eq!(compact.json["asset"]["extras"], serde_json::json!({"shift": [1, 2, 3], "scale": 0.1}));
}

#[test]
fn turned_mirrored_and_stretched_copies_are_instanced_even_far_away() {
    let model = colonnade(FAR, 3.3);
    let compact = Compact::of(&model);
    compact.assert_draws(&scene(&model), ROUNDING);
    let instanced = list(&compact.json["nodes"]).iter().filter(|node| node.get("extensions").is_some());
    assert!(instanced.count() == compact.calls() && compact.calls() <= 4, "{}", compact.json);
    for Drawn { corners, normal, .. } in compact.drawn() {
        assert!((corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize().dot(normal.unwrap()) > 0.95);
    }
}

#[test]
fn a_model_too_long_for_one_origin_gets_several() {
    let model = colonnade(FAR, 4000.123);
    let compact = Compact::of(&model);
    compact.assert_draws(&scene(&model), ROUNDING);
    assert!(compact.warnings.iter().all(|warning| !warning.contains("tolerance")));
}

#[test]
fn a_shape_too_large_for_the_tolerance_gives_a_warning() {
    let compact = Compact::of(&wall("", DVec3::ZERO, "#20", "#20=IFCBLOCK(#2,400000.013,1.,1.);"));
    assert!(compact.warnings.iter().any(|warning| warning.contains("more than the tolerance")));
    assert_box(&compact.triangles(), [0.0; 3], [400_000.013, 1.0, 1.0], 0.04);
}

#[test]
fn only_flat_facets_lose_their_normals() {
    let block = |id: u32| format!("#{id}=IFCBLOCK(#2,1.,1.,{id}.);");
    let records: String = (10..3010).map(block).collect();
    let frame = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCSPHERE(#2,0.1);";
    let compact = Compact::of(&Model::from_bytes(common::file("IFC4", &(frame.to_owned() + &records))).unwrap());
    assert_eq!(compact.calls(), 2);
    assert_eq!(compact.triangles().len(), compact.drawn().len());
    assert!(compact.drawn().iter().all(|drawn| drawn.normal.is_some() == (compact.id(drawn.row) == 3)));
}

#[test]
fn lines_are_pairs_of_points() {
    let compact = Compact::with(&house(), &connections(), Export::default().up(Up::Z));
    let (drawn, scene, mut segments) = (compact.drawn(), house().mesh(&connections()).unwrap(), 0);
    for (element, instance) in scene.instances() {
        for pair in instance.shape().polyline().windows(2) {
            let ends = pair.iter().map(|&point| instance.transform().transform_point3(point));
            let is_it = |it: &Drawn| it.corners.iter().zip(ends.clone()).all(|(a, b)| a.distance(b) < ROUNDING);
            assert!(drawn.iter().any(|it| it.corners.len() == 2 && compact.id(it.row) == element.id() && is_it(it)));
            segments += 1;
        }
    }
    assert!(segments > 0 && drawn.iter().filter(|drawn| drawn.corners.len() == 2).count() == segments);
}

#[test]
fn the_table_keeps_large_ids_and_any_name() {
    let records = "#9007199254740993=IFCSLAB($,$,$,$,$,$,#11,$,$);";
    let model = wall(HOSTILE_NAME, DVec3::ZERO, "#4", records);
    let compact = Compact::with(&model, &Options::default(), Export::default().names(Names::Name));
    assert_eq!([compact.id(0), compact.id(1)], [10, (1 << 53) + 1]);
    assert_eq!([compact.text("name", 0), compact.text("name", 1), compact.text("guid", 1)], [HOSTILE_NAME, "", ""]);
}

#[test]
fn an_empty_scene_needs_no_extension() {
    let mut out = std::io::Cursor::new(Vec::new());
    let scene = Scene::from_meshes([("nothing", ifcmesh::Mesh::default())]);
    scene.write(&mut out, ifcmesh::Format::Glb, &Export::default().compact(true)).unwrap();
    let json = Glb::parse(out.get_ref()).json;
    assert!(["extensionsUsed", "extensions", "buffers", "meshes"].iter().all(|key| json.get(key).is_none()), "{json}");
}

#[test]
fn it_is_the_same_on_any_number_of_threads() {
    let [one, seven] = [1, 7].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| saved(&house(), "a.glb", &Options::default(), &Export::default().compact(true)).0)
    });
    assert!(one == seven);
}
