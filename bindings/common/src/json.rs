//! Nested results as JSON. Where the command prints the same thing, the keys are the same.

use ifcmesh::info::{CoordinateOperation, SiteLocation, Storey, Summary, Unit};
use ifcmesh::properties::{self, Properties, Property, PropertySet};
use ifcmesh::{Element, Input, Layer, Material, Note, Object, Outcome, Skipped, Status, Whole};
use serde_json::{Value, json};

use crate::fields::FIELDS;

fn list<T>(members: impl IntoIterator<Item = T>, each: impl Fn(T) -> Value) -> Value {
    members.into_iter().map(each).collect()
}

/// What `ifcmesh info --json` prints.
pub fn info(summary: &Summary) -> Value {
    let place = &summary.georeferencing;
    json!({
        "schema": summary.schema,
        "exporter": summary.exporter,
        "project": summary.project,
        "units": list(&summary.units, unit),
        "georeferencing": {
            "operations": list(&place.operations, operation),
            "sites": list(&place.sites, site),
            "world_origin": place.world_origin,
            "true_north": place.true_north,
        },
        "storeys": list(&summary.storeys, storey),
        "records": summary.records,
        "counts": Value::from_iter(summary.counts.iter().map(|count| (count.type_name.clone(), count.count))),
        "warnings": summary.warnings,
    })
}

fn unit(unit: &Unit) -> Value {
    json!({
        "id": unit.id,
        "type": unit.unit_type,
        "name": unit.name,
        "si_factor": unit.si_factor,
        "offset": unit.offset,
        "exponents": unit.exponents,
    })
}

fn operation(operation: &CoordinateOperation) -> Value {
    json!({
        "id": operation.id,
        "type": operation.type_name,
        "crs": operation.crs,
        "crs_unit": operation.crs_unit,
        "origin": operation.origin,
        "x_axis": operation.x_axis,
        "scale": operation.scale,
        "factors": operation.factors,
    })
}

fn site(site: &SiteLocation) -> Value {
    json!({
        "id": site.id,
        "name": site.name,
        "latitude": site.latitude,
        "longitude": site.longitude,
        "elevation": site.elevation,
    })
}

fn storey(storey: &Storey) -> Value {
    json!({"id": storey.id, "name": storey.name, "elevation": storey.elevation})
}

/// An element's [`FIELDS`].
pub fn row(element: &Element) -> Value {
    FIELDS.iter().map(|field| (field.name, (field.get)(element))).collect()
}

/// A note, as the report has it.
pub fn note(note: &Note) -> Value {
    json!({
        "kind": note.kind().name(),
        "status": note.status().to_string(),
        "entity": note.entity(),
        "message": note.message(),
    })
}

/// A material layer, as the report has it.
pub fn layer(layer: &Layer) -> Value {
    json!({
        "material": layer.material(),
        "thickness": layer.thickness(),
        "closed": layer.is_closed(),
        "volume": layer.volume(),
        "area": layer.area(),
    })
}

/// A skipped product, as the report has it.
pub fn skipped(product: &Skipped) -> Value {
    let mut json = json!({
        "id": product.id(),
        "guid": product.guid(),
        "type": product.class(),
        "name": product.name(),
        "reason": product.reason(),
    });
    if let Some(file) = product.file() {
        json["file"] = file.into();
    }
    json
}

/// Which object it is.
pub fn object(object: &Object) -> Value {
    json!({"id": object.id(), "guid": object.guid(), "type": object.class(), "name": object.name()})
}

/// A material, with its part in a set.
pub fn material(material: &Material) -> Value {
    json!({
        "id": material.id(),
        "name": material.name(),
        "category": material.category(),
        "part_name": material.part_name(),
        "thickness": material.thickness(),
    })
}

/// Property sets and quantities, with all that is known of each.
pub fn properties(properties: &Properties) -> Value {
    json!({"sets": list(&properties.sets, property_set), "notes": list(&properties.notes, note)})
}

fn property_set(set: &PropertySet) -> Value {
    json!({
        "id": set.id,
        "guid": set.guid,
        "type": set.class,
        "name": set.name,
        "description": set.description,
        "properties": list(&set.properties, property),
    })
}

fn property(it: &Property) -> Value {
    json!({
        "id": it.id,
        "type": it.class,
        "name": it.name,
        "description": it.description,
        "value": value(&it.value, &|members| list(members, property)),
        "value_type": it.value_type,
        "unit": it.unit.as_deref().map(unit),
        "inherited": it.is_inherited,
    })
}

/// Only the values, as `{set: {property: value}}`. Where a name repeats, the first counts, as in [`Properties::get`].
pub fn property_values(properties: &Properties) -> Value {
    let mut sets = serde_json::Map::new();
    for set in &properties.sets {
        add_values(sets.entry(&set.name).or_insert_with(|| json!({})), &set.properties);
    }
    sets.into()
}

fn add_values(by_name: &mut Value, members: &[Property]) {
    let group = |members: &[Property]| {
        let mut by_name = json!({});
        add_values(&mut by_name, members);
        by_name
    };
    for member in members {
        if by_name.get(&member.name).is_none() {
            by_name[&member.name] = value(&member.value, &group);
        }
    }
}

fn value(it: &properties::Value, group: &dyn Fn(&[Property]) -> Value) -> Value {
    use properties::Value::{Boolean, Group, Integer, List, Real, Reference, Text, Unknown};
    match it {
        Boolean(flag) => json!(flag),
        Unknown => json!("UNKNOWN"),
        Integer(number) => json!(number),
        Real(number) => json!(number),
        Text(text) => json!(text),
        List(members) => list(members, |member| value(member, group)),
        Group(members) => group(members),
        Reference { id, label, .. } => json!({"id": id, "label": label}),
        _ => Value::Null,
    }
}

/// What a run gave, but for its elements.
pub fn outcome(outcome: &Outcome) -> Value {
    let statuses = [Status::Exact, Status::Repaired, Status::Degraded, Status::Failed];
    json!({
        "complete": outcome.is_complete(),
        "elements": outcome.element_count(),
        "statuses": Value::from_iter(statuses.map(|status| (status.to_string(), outcome.count(status)))),
        "triangles": outcome.triangle_count(),
        "shapes": outcome.shape_count(),
        "skipped": list(outcome.skipped(), skipped),
        "whole": outcome.whole().map(whole),
        "shift": outcome.shift().to_array(),
        "frame": outcome.frame().name(),
        "crs": outcome.crs(),
        "inputs": list(outcome.inputs(), input),
        "files": list(outcome.files(), |path| path.to_string_lossy().into()),
        "warnings": outcome.warnings(),
        "damage": outcome.damage(),
    })
}

fn whole(whole: &Whole) -> Value {
    json!({
        "volume": whole.volume,
        "area": whole.area,
        "triangles": whole.triangles,
        "pieces": whole.pieces,
        "voids": whole.voids,
        "open": whole.open,
        "not_united": whole.not_united,
    })
}

/// The transform is a 4 by 4 matrix, column by column.
fn input(input: &Input) -> Value {
    let transform = ifcmesh::glam::DMat4::from(input.transform).to_cols_array();
    json!({"file": input.file, "crs": input.crs, "transform": transform})
}
