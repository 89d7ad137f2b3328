//! The JSON objects of the metadata.

use ifcmesh_ifc::{Identity, MaterialUse, Property, PropertySet, Unit, Value};

use crate::export::json::{Json, Nullable, write_object};
use crate::export::text::Text;

/// JavaScript's `Number.MAX_SAFE_INTEGER`. A larger integer is written as a string, so that it keeps its digits.
const LARGEST_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// A node of the tree.
pub struct MetaObject<'a> {
    pub id: &'a str,
    pub identity: &'a Identity,
    pub parent: Option<&'a str>,
    pub set_ids: &'a [String],
    pub attributes: Option<Attributes>,
}

impl Json for MetaObject<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let Identity { class, guid, name, .. } = self.identity;
        write_object!(out.text("\n"), {
            "id": self.id,
            "originalSystemId": guid.as_deref().filter(|&guid| guid != self.id),
            "name": name.as_deref().unwrap_or(class),
            "type": &**class,
            "parent": Nullable(self.parent),
            "propertySetIds": (!self.set_ids.is_empty()).then_some(self.set_ids),
            "attributes": self.attributes,
        });
    }
}

/// What xeokit has no member for, and hands on as it is.
pub struct Attributes {
    pub step_id: u64,
    pub type_object: Option<Identity>,
    pub materials: Vec<MaterialUse>,
}

impl Json for Attributes {
    fn write(&self, out: &mut Vec<u8>) {
        let type_object = self.type_object.as_ref();
        write_object!(out, {
            "stepId": self.step_id.to_string(),
            "typeId": type_object.and_then(|found| found.guid.as_deref()),
            "typeName": type_object.and_then(|found| found.name.as_deref()),
            "typeClass": type_object.map(|found| &*found.class),
            "materials": (!self.materials.is_empty()).then_some(self.materials.as_slice()),
        });
    }
}

impl Json for MaterialUse {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "name": Nullable(self.name.as_deref()),
            "category": self.category,
            "partName": self.role,
            "thickness": self.thickness.filter(|metres| metres.is_finite()),
        });
    }
}

/// A property that is no group. Viewers show a flat list, so it has the names of its groups before its own.
pub struct Leaf<'a> {
    name: String,
    pub property: &'a Property,
}

/// The leaves of a set, in order.
pub fn leaves(set: &PropertySet) -> Vec<Leaf<'_>> {
    fn add<'a>(properties: &'a [Property], prefix: &str, leaves: &mut Vec<Leaf<'a>>) {
        for property in properties {
            let name = format!("{prefix}{}", property.name);
            match &property.value {
                Value::Group(members) if !members.is_empty() => add(members, &(name + "."), leaves),
                _ => leaves.push(Leaf { name, property }),
            }
        }
    }
    let mut leaves = Vec::new();
    add(&set.properties, "", &mut leaves);
    leaves
}

pub struct MetaSet<'a> {
    pub id: &'a str,
    pub set: &'a PropertySet,
    pub leaves: &'a [Leaf<'a>],
}

impl Json for MetaSet<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out.text("\n"), {
            "id": self.id,
            "originalSystemId": self.set.guid.as_deref().filter(|&guid| guid != self.id),
            "name": self.set.name,
            "type": self.set.class,
            "description": self.set.description,
            "properties": self.leaves,
        });
    }
}

impl Json for Leaf<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let property = self.property;
        write_object!(out, {
            "name": self.name,
            "value": property.value,
            "type": property.class,
            "valueType": property.value_type,
            "unit": property.unit.as_ref().map(|unit| &unit.name),
            "description": property.description,
            "inherited": property.is_inherited.then_some(true),
        });
    }
}

impl Json for Value {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Value::Boolean(flag) => flag.write(out),
            Value::Unknown => "UNKNOWN".write(out),
            Value::Integer(number) if number.unsigned_abs() > LARGEST_SAFE_INTEGER => number.to_string().write(out),
            Value::Integer(number) => _ = out.integer(*number),
            Value::Real(number) => number.write(out),
            Value::Text(text) | Value::Reference { label: Some(text), .. } => text.write(out),
            Value::Reference { id, .. } => format!("#{id}").write(out),
            Value::List(members) => members.write(out),
            _ => _ = out.text("null"),
        }
    }
}

impl Json for Unit {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "name": self.name,
            "type": self.unit_type,
            "siFactor": self.si_factor,
            "offset": self.offset,
        });
    }
}
