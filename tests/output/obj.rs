use super::*;

fn load(model: &Model, name: &str, export: Export) -> (Vec<tobj::Model>, Vec<tobj::Material>) {
    let folder = tempdir().unwrap();
    model.save(folder.path().join(name), &Options::default(), &export).unwrap();
    let (objects, materials) = tobj::load_obj(folder.path().join(name), &tobj::LoadOptions::default()).unwrap();
    (objects, materials.unwrap())
}

fn triangles(model: &Model, export: Export) -> Vec<Triangle> {
    let of_mesh = |mesh: tobj::Mesh| -> Vec<Triangle> {
        let point = |index: u32| DVec3::from_slice(&mesh.positions[3 * index as usize..]);
        mesh.indices.as_chunks().0.iter().map(|corners| corners.map(point)).collect()
    };
    load(model, "a.obj", export).0.into_iter().flat_map(|object| of_mesh(object.mesh)).collect()
}

fn text(model: &Model, options: &Options, export: Export) -> String {
    String::from_utf8(saved(model, "a.obj", options, &export).0).unwrap()
}

fn lines<'a>(text: &'a str, keyword: &str) -> Vec<&'a str> {
    text.lines().filter_map(|line| line.strip_prefix(keyword)).collect()
}

#[test]
fn it_reads_back() {
    assert_places_and_winds(triangles);
}

#[test]
fn far_away_it_keeps_micrometres() {
    let size = DVec3::new(1.0, 2.0, 3.0);
    assert_box(&triangles(&block_at(FAR), Export::default()), FAR, FAR + size, 1e-6);
    assert_box(&triangles(&block_at(FAR), Export::default().unit(1e3)), FAR / 1e3, (FAR + size) / 1e3, 1e-9);
}

#[test]
fn vertices_are_shared_and_the_shift_is_recorded() {
    let text = text(&block_at(DVec3::ZERO), &Options::default(), Export::default().offset(DVec3::X));
    assert_eq!((lines(&text, "v ").len(), lines(&text, "# shift ")), (8, vec!["1,0,0 m"]));
}

#[test]
fn colours_are_in_an_mtl_that_is_found_whatever_the_name() {
    let (objects, materials) = load(&tinted_block(), "my #1 häus.obj", Export::default());
    let material = &materials[objects[0].mesh.material_id.unwrap()];
    assert_eq!((material.diffuse, material.dissolve), (Some([1.0, 0.6, 0.0]), Some(0.4)));
    assert!(load(&house(), "a.obj", Export::default()).0.iter().all(|object| object.mesh.material_id.is_some()));
}

#[test]
fn names_fall_back_on_the_guid() {
    for (name, names, want) in [
        ("Tür 1", Names::Guid, "g"),
        ("Tür 1", Names::Id, "10"),
        ("Tür 1", Names::Name, "Tür 1"),
        (" ", Names::Name, "g"),
    ] {
        assert_eq!(load(&wall(name, DVec3::ZERO, "#4", ""), "a.obj", Export::default().names(names)).0[0].name, want);
    }
}

#[test]
fn names_stay_text() {
    let text =
        text(&wall(HOSTILE_NAME, DVec3::ZERO, "#4", ""), &Options::default(), Export::default().names(Names::Name));
    assert_eq!((lines(&text, "o "), lines(&text, "v ").len()), (vec!["../a_v 9 9 9__ \"b\"_[2J_"], 8));
}

#[test]
fn connections_are_faces_and_lines_named_for_their_relationship() {
    let text = text(&house(), &connections(), Export::default().names(Names::Id));
    assert!(lines(&text, "o ").contains(&"602") && !lines(&text, "f ").is_empty());
    let last = lines(&text, "v ").len();
    assert_eq!(lines(&text, "l "), [format!("{} {}", last - 3, last - 2), format!("{} {last}", last - 1)]);
}

/// Each triangle with its corners' normals.
fn shaded(model: &Model, export: Export) -> Vec<(Triangle, Triangle)> {
    let mut shaded = Vec::new();
    for tobj::Model { mesh, .. } in load(model, "a.obj", export.normals(true)).0 {
        let corners = |values: &[f64], indices: &[u32]| -> Vec<Triangle> {
            let vector = |index: u32| DVec3::from_slice(&values[3 * index as usize..]);
            indices.as_chunks().0.iter().map(|corners| corners.map(vector)).collect()
        };
        assert_eq!(mesh.indices.len(), mesh.normal_indices.len());
        shaded.extend(
            corners(&mesh.positions, &mesh.indices).into_iter().zip(corners(&mesh.normals, &mesh.normal_indices)),
        );
    }
    shaded
}

#[test]
fn normals_are_square_to_a_stretched_and_mirrored_cylinder() {
    let records = "#19=IFCRIGHTCIRCULARCYLINDER(#2,3.,1.);#20=IFCSHAPEREPRESENTATION($,$,$,(#19));
        #21=IFCREPRESENTATIONMAP(#2,#20);#23=IFCMAPPEDITEM(#21,#22);#24=IFCDIRECTION((0.,-1.,0.));
        #22=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM($,#24,#1,2.,$,1.,1.);";
    let shaded = shaded(&wall("", DVec3::ZERO, "#23", records), Export::default().up(Up::Y).unit(0.001));
    assert!(shaded.len() > 100);
    for ([a, b, c], normals) in shaded {
        let facet = (b - a).cross(c - a).normalize();
        for (point, normal) in [a, b, c].into_iter().zip(normals) {
            // The gradient of x²/4 + z² = 1.
            let want = if facet.y.abs() > 0.5 { facet } else { DVec3::new(point.x / 4.0, 0.0, point.z).normalize() };
            assert!(normal.abs_diff_eq(want, 2e-3), "{normal} at {point}");
        }
    }
}

#[test]
fn normals_stay_with_their_faces_where_colours_alternate() {
    let records = "#20=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));
        #21=IFCTRIANGULATEDFACESET(#20,$,.T.,((1,3,2),(1,2,4),(2,3,4),(1,4,3)),$);
        #22=IFCCOLOURRGBLIST(((1.,0.,0.),(0.,0.,1.)));#23=IFCINDEXEDCOLOURMAP(#21,$,#22,(1,2,1,2));";
    let shaded = shaded(&wall("", DVec3::ZERO, "#4,#21", records), Export::default());
    assert_eq!(shaded.len(), 16);
    for ([a, b, c], normals) in shaded {
        assert!(normals.iter().all(|normal| normal.abs_diff_eq((b - a).cross(c - a).normalize(), 1e-5)), "{normals:?}");
    }
}

#[test]
fn normals_leave_the_vertices_shared() {
    let [plain, shaded] = [false, true].map(|on| text(&house(), &Options::default(), Export::default().normals(on)));
    assert!(lines(&plain, "v ") == lines(&shaded, "v ") && lines(&plain, "vn ").is_empty());
    let block = text(&block_at(DVec3::ZERO), &Options::default(), Export::default().normals(true));
    assert_eq!((lines(&block, "v ").len(), lines(&block, "vn ").len()), (8, 6));
}
