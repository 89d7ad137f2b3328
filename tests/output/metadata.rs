//! Properties in the library, and the metadata that is written of them.

use ifcmesh::properties::{Properties, Value};
use ifcmesh::{NoteKind, Object};
use serde_json::{Value as Json, json};

use super::*;

/// A project in millimetres with a storey #22, which holds the wall #10 of the type #30. `records` add the rest.
fn model(schema: &str, records: &str) -> Model {
    let base = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#4=IFCBLOCK(#2,1.,2.,3.);
        #10=IFCWALL('wall',$,'Wall',$,$,$,#11,$,$);#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
        #12=IFCSHAPEREPRESENTATION($,'Body','CSG',(#4));
        #13=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#14=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
        #15=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#16=IFCMONETARYUNIT('EUR');
        #19=IFCUNITASSIGNMENT((#13,#14,#16));#20=IFCPROJECT('project',$,'Project',$,$,$,$,$,#19);
        #22=IFCBUILDINGSTOREY('storey',$,'Ground',$,$,$,$,$,$,$);#23=IFCRELAGGREGATES('r',$,$,$,#20,(#22));
        #24=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#10),#22);
        #30=IFCWALLTYPE('type',$,'Brick',$,$,$,$,$,$,$);#31=IFCRELDEFINESBYTYPE('r',$,$,$,(#10),#30);";
    // A record in `records` replaces the one above that has its id.
    let is_replaced = |record: &&str| records.contains(&format!("{}=", record.trim().split('=').next().unwrap()));
    let base: String = base.split_inclusive(';').filter(|record| !is_replaced(record)).collect();
    Model::from_bytes(common::file(schema, &(base + records))).unwrap()
}

/// The wall has the set `Set` of these records, which are numbered from #100. `more` is added as it is.
fn with_set(members: &[&str], more: &str) -> Model {
    let ids: Vec<String> = (100..100 + members.len()).map(|id| format!("#{id}")).collect();
    let records: String = ids.iter().zip(members).map(|(id, member)| format!("{id}={member};")).collect();
    let set = format!("#40=IFCPROPERTYSET('set',$,'Set',$,({}));", ids.join(","));
    model("IFC4", &format!("{records}{set}#41=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10),#40);{more}"))
}

fn properties(model: &Model) -> Properties {
    scene(model).elements()[0].properties()
}

fn metadata(model: &Model) -> (Json, Vec<String>) {
    let mut bytes = Vec::new();
    let warnings = scene(model).write_metadata(&mut bytes, &Export::default()).unwrap();
    (serde_json::from_slice(&bytes).unwrap(), warnings)
}

/// These members of each object in an array, as an array of arrays.
fn columns(objects: &Json, keys: &[&str]) -> Json {
    let row = |object: &Json| Json::from_iter(keys.iter().map(|&key| object[key].clone()));
    objects.as_array().unwrap().iter().map(row).collect()
}

/// The name, value and unit of each property of the first set.
fn rows(model: &Model) -> Json {
    columns(&metadata(model).0["propertySets"][0]["properties"], &["name", "value", "unit"])
}

#[test]
fn single_values_keep_their_types_and_get_their_units() {
    let cases = [
        ("IFCLABEL('007'),$", Value::Text("007".into()), "IfcLabel", None),
        ("IFCBOOLEAN(.F.),$", Value::Boolean(false), "IfcBoolean", None),
        ("IFCLOGICAL(.U.),$", Value::Unknown, "IfcLogical", None),
        ("IFCINTEGER(-3),$", Value::Integer(-3), "IfcInteger", None),
        ("IFCINTEGER(9007199254740993),$", Value::Integer(9_007_199_254_740_993), "IfcInteger", None),
        ("IFCCOUNTMEASURE(2.5),$", Value::Real(2.5), "IfcCountMeasure", None),
        ("IFCPOSITIVELENGTHMEASURE(240.),$", Value::Real(240.0), "IfcPositiveLengthMeasure", Some("millimetre")),
        ("IFCLENGTHMEASURE(24),#15", Value::Real(24.0), "IfcLengthMeasure", Some("centimetre")),
        ("IFCMONETARYMEASURE(.5),$", Value::Real(0.5), "IfcMonetaryMeasure", Some("EUR")),
        ("IFCMASSMEASURE(1.E3),$", Value::Real(1000.0), "IfcMassMeasure", None),
        ("IFCCOMPLEXNUMBER((1.,2.)),$", Value::List([1.0, 2.0].map(Value::Real).into()), "IfcComplexNumber", None),
    ];
    for (text, value, value_type, unit) in cases {
        let found = properties(&with_set(&[&format!("IFCPROPERTYSINGLEVALUE('A',$,{text})")], ""));
        let property = found.get("Set", "A").unwrap();
        assert_eq!((&property.value, property.value_type.as_deref()), (&value, Some(value_type)));
        assert_eq!(property.unit.as_ref().map(|unit| unit.name.as_str()), unit, "{text}");
        assert_eq!(found.notes, []);
    }
}

#[test]
fn every_kind_of_property_is_written_as_flat_rows() {
    let members = [
        "IFCPROPERTYSINGLEVALUE('Unset',$,$,$)",
        "IFCPROPERTYENUMERATEDVALUE('Choice',$,(IFCLENGTHMEASURE(2.)),#50)",
        "IFCPROPERTYLISTVALUE('List',$,(IFCLABEL('a'),IFCLABEL('b')),$)",
        "IFCPROPERTYBOUNDEDVALUE('Range',$,IFCLENGTHMEASURE(9.),IFCLENGTHMEASURE(1.),#15,$)",
        "IFCPROPERTYTABLEVALUE('Table',$,(IFCLENGTHMEASURE(1.)),(IFCAREAMEASURE(2.)),$,#15,$,.LINEAR.)",
        "IFCPROPERTYREFERENCEVALUE('Finish',$,$,#51)",
        "IFCPROPERTYREFERENCEVALUE('Built',$,$,#53)",
        "IFCCOMPLEXPROPERTY('Layer',$,'use',(#102,#52))",
        "IFCPROPERTYSINGLEVALUE('Large',$,IFCINTEGER(9007199254740993),$)",
    ];
    let more = "#50=IFCPROPERTYENUMERATION('E',(IFCLENGTHMEASURE(2.)),#15);#51=IFCMATERIAL('Oak',$,$);
        #52=IFCCOMPLEXPROPERTY('Core',$,'use',(#100));#53=IFCCALENDARDATE(3,2,1999);";
    let expected = json!([
        ["Unset", null, null],
        ["Choice", [2], "centimetre"],
        ["List", ["a", "b"], null],
        ["Range.LowerBoundValue", 1, "centimetre"],
        ["Range.UpperBoundValue", 9, "centimetre"],
        ["Table.DefiningValues", [1], "centimetre"],
        ["Table.DefinedValues", [2], "square metre"],
        ["Table.CurveInterpolation", "LINEAR", null],
        ["Finish", "Oak", null],
        ["Built", "1999-02-03", null],
        ["Layer.List", ["a", "b"], null],
        ["Layer.Core.Unset", null, null],
        ["Large", "9007199254740993", null],
    ]);
    assert_eq!(rows(&with_set(&members, more)), expected);
}

#[test]
fn quantities_and_predefined_sets_are_read_in_old_and_new_schemas() {
    let quantities = "#40=IFCELEMENTQUANTITY('set',$,'Qto',$,$,(#42,#43,#44));#42=IFCQUANTITYAREA('Side',$,$,6.);
        #43=IFCQUANTITYCOUNT('Ties',$,$,4.);#44=IFCPHYSICALCOMPLEXQUANTITY('Core',$,(#45),'layer',$,$);
        #45=IFCQUANTITYLENGTH('Width',$,#15,24.);#41=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10),#40);";
    let panel = "#40=IFCDOORPANELPROPERTIES('set',$,$,$,40.,.SWINGING.,$,.LEFT.,$);
        #30=IFCDOORSTYLE('type',$,$,$,$,(#40),$,$,$,$,$,$);";
    for schema in ["IFC2X3", "IFC4"] {
        let expected = json!([["Side", 6, "square metre"], ["Ties", 4, null], ["Core.Width", 24, "centimetre"]]);
        assert_eq!(rows(&model(schema, quantities)), expected);
        let expected = json!([
            ["PanelDepth", 40, "millimetre"],
            ["PanelOperation", "SWINGING", null],
            ["PanelPosition", "LEFT", null]
        ]);
        assert_eq!(rows(&model(schema, panel)), expected);
    }
    let units = columns(&metadata(&model("IFC4", quantities)).0["units"], &["name", "siFactor"]);
    assert_eq!(units, json!([["centimetre", 0.01], ["square metre", 1]]));
}

#[test]
fn an_occurrence_wins_over_its_type_even_where_its_value_is_broken() {
    let own = ["IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('own'),$)", "IFCPROPERTYSINGLEVALUE('C',$,IFCREAL(x),$)"];
    let more =
        "#30=IFCWALLTYPE('type',$,'Brick',$,$,(#50,#54),$,$,$,$);#50=IFCPROPERTYSET('t',$,'Set',$,(#51,#52,#53));
        #51=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('type'),$);#52=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('type'),$);
        #53=IFCPROPERTYSINGLEVALUE('C',$,IFCREAL(1.),$);#54=IFCPROPERTYSET('u',$,'Other',$,(#51));";
    let model = with_set(&own, more);
    let sets = &metadata(&model).0["propertySets"];
    let keys = ["name", "value", "inherited"];
    assert_eq!(columns(&sets[0]["properties"], &keys), json!([["A", "own", null], ["B", "type", true]]));
    assert_eq!(columns(&sets[1]["properties"], &keys), json!([["A", "type", true]]));
    let of_type = scene(&model).elements()[0].type_object().unwrap().properties();
    assert_eq!(of_type.get("Set", "A").unwrap().value.text(), Some("type"));
}

#[test]
fn shared_sets_are_written_once_and_namesakes_are_all_kept() {
    let members = ["IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$)", "IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(2),$)"];
    let more = "#50=IFCPROPERTYSET('set',$,'Set',$,(#101));
        #51=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10,#22),IFCPROPERTYSETDEFINITIONSET((#40,#50)));";
    let model = with_set(&members, more);
    assert_eq!(rows(&model), json!([["A", 1, null], ["A", 2, null]]));
    let (metadata, both) = (metadata(&model).0, ["set", "set-2"]);
    assert_eq!(columns(&metadata["propertySets"], &["id"]), json!([["set"], ["set-2"]]));
    assert_eq!(columns(&metadata["metaObjects"], &["propertySetIds"]), json!([[null], [both], [both]]));
    let storey = scene(&model).elements()[0].parent().unwrap();
    assert_eq!(storey.properties().get("Set", "A").unwrap().value.number(), Some(1.0));
}

#[test]
fn a_relationship_of_ifc2x3_overrides_properties() {
    let records = "#40=IFCPROPERTYSET('set',$,'Set',$,(#42,#43));#42=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);
        #43=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2),$);#44=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(3),$);
        #41=IFCRELOVERRIDESPROPERTIES('r',$,$,$,(#10),#40,(#44));";
    assert_eq!(rows(&model("IFC2X3", records)), json!([["A", 1, null], ["B", 3, null]]));
}

#[test]
fn a_second_project_has_its_own_units() {
    let more = "#60=IFCUNITASSIGNMENT((#15));#61=IFCPROJECT('second',$,$,$,$,$,$,$,#60);
        #23=IFCRELAGGREGATES('r',$,$,$,#61,(#22));";
    let model = with_set(&["IFCPROPERTYSINGLEVALUE('A',$,IFCLENGTHMEASURE(1.),$)"], more);
    assert_eq!(rows(&model), json!([["A", 1, "centimetre"]]));
}

#[test]
fn what_is_broken_costs_only_itself_and_is_named() {
    let members = [
        "IFCPROPERTYSINGLEVALUE('Infinite',$,IFCREAL(1.E999),$)",
        "IFCQUANTITYLENGTH('Text',$,$,'long',$)",
        "IFCPROPERTYSINGLEVALUE('No unit',$,IFCLENGTHMEASURE(1.),#999)",
        "IFCCOMPLEXPROPERTY('Loop',$,$,(#103,#998,#105))",
        "IFCDIRECTION((1.,0.))",
        "IFCPROPERTYSINGLEVALUE('Sound',$,IFCBOOLEAN(.T.),$)",
    ];
    let more = "#50=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10),#997);#51=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#10),$);";
    let model = with_set(&members, more);
    assert_eq!(rows(&model), json!([["No unit", 1, null], ["Loop.Sound", true, null], ["Sound", true, null]]));
    let notes = properties(&model).notes;
    let entities: Vec<u64> = notes.iter().map(|note| note.entity().unwrap()).collect();
    assert_eq!(entities, [100, 101, 102, 103, 103, 104, 997, 51]);
    assert_eq!(notes[2].kind(), NoteKind::MissingEntity);
    let (metadata, warnings) = metadata(&model);
    assert_eq!(metadata["notes"].as_array().unwrap().len(), 8);
    assert!(warnings[0].starts_with("metadata: #100 IfcPropertySingleValue") && warnings[5].contains("all 8"));
}

#[test]
fn groups_that_multiply_are_cut_short() {
    let level =
        |id: u32| format!("#{id}=IFCCOMPLEXPROPERTY('g',$,$,({}));", vec![format!("#{}", id + 1); 10].join(","));
    let more = (200..215).map(level).collect::<String>() + "#215=IFCPROPERTYSINGLEVALUE('A',$,$,$);";
    let model = with_set(&["IFCCOMPLEXPROPERTY('Top',$,$,(#200))"], &more);
    assert!(rows(&model).as_array().unwrap().len() < 10_000);
    assert!(properties(&model).notes[0].message().contains("repeated too often"));
}

#[test]
fn the_tree_has_aggregates_types_and_materials() {
    let records = "#9007199254740993=IFCROOF('roof',$,$,$,$,$,$,$,$);
        #50=IFCRELAGGREGATES('r',$,$,$,#9007199254740993,(#10));
        #24=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#10,#9007199254740993),#22);
        #51=IFCMATERIAL('Clay',$,$);#52=IFCMATERIALLAYER(#51,250.,$,'Core',$,$,$);#53=IFCMATERIALLAYERSET((#52),$,$);
        #54=IFCRELASSOCIATESMATERIAL('r',$,$,$,(#30),#53);#55=IFCSLAB('loose',$,$,$,$,$,#11,$,$);";
    let model = model("IFC4", records);
    let objects = &metadata(&model).0["metaObjects"];
    let tree =
        json!([["project", null], ["storey", "project"], ["roof", "storey"], ["wall", "roof"], ["loose", "project"]]);
    assert_eq!(columns(objects, &["id", "parent"]), tree);
    assert_eq!(objects[2]["attributes"]["stepId"], "9007199254740993");
    let materials = json!([{"name": "Clay", "partName": "Core", "thickness": 0.25}]);
    assert_eq!(
        objects[3]["attributes"],
        json!({"stepId": "10", "typeId": "type", "typeName": "Brick", "typeClass": "IfcWallType", "materials": materials})
    );
    let above = std::iter::successors(scene(&model).elements()[0].parent(), Object::parent);
    assert_eq!(above.map(|object| object.id()).collect::<Vec<_>>(), [9_007_199_254_740_993, 22, 20]);
}

#[test]
fn a_cycle_and_a_repeated_id_still_give_a_tree() {
    let records = "#23=IFCRELAGGREGATES('r',$,$,$,#10,(#22));#55=IFCSLAB('wall',$,$,$,$,$,#11,$,$);";
    let (metadata, warnings) = metadata(&model("IFC4", records));
    let tree = json!([["project", null, null], ["wall", "project", null], ["wall-2", "project", "wall"]]);
    assert_eq!(columns(&metadata["metaObjects"], &["id", "parent", "originalSystemId"]), tree);
    assert!(warnings[0].contains("'wall' are not unique"));
}

#[test]
fn names_stay_text_and_a_saved_file_has_the_same_bytes() {
    let (model, folder) = (wall(HOSTILE_NAME, DVec3::ZERO, "#4", ""), tempdir().unwrap());
    let path = folder.path().join("meta.json");
    saved(&model, "wall.glb", &Options::default(), &Export::default().metadata(&path));
    let mut bytes = Vec::new();
    scene(&model).write_metadata(&mut bytes, &Export::default()).unwrap();
    assert_eq!(fs::read(path).unwrap(), bytes);
    let objects = columns(&metadata(&model).0["metaObjects"], &["id", "name", "parent"]);
    assert_eq!(objects, json!([["model", "model", null], ["g", HOSTILE_NAME, "model"]]));
}

#[test]
fn meshes_built_in_code_and_empty_scenes_give_valid_json() {
    let mesh = scene(&block_at(DVec3::ZERO)).elements()[0].mesh();
    for (meshes, ids) in [(vec![("Block", mesh)], json!([["model"], ["Block"]])), (vec![], json!([]))] {
        let mut bytes = Vec::new();
        Scene::from_meshes(meshes).write_metadata(&mut bytes, &Export::default()).unwrap();
        assert_eq!(columns(&serde_json::from_slice::<Json>(&bytes).unwrap()["metaObjects"], &["id"]), ids);
    }
}
