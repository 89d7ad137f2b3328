//! Properties as plain data.

use std::sync::Arc;

use ifcmesh_kernel::Note;

use crate::summary::Unit;

/// The property sets and quantity sets of one object.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// Its own sets in the file's order, then those that only its type has.
    pub sets: Vec<PropertySet>,
    /// The sets, properties and units that are broken, and were left out.
    pub notes: Vec<Note>,
}

impl Properties {
    /// The property of this name in a set of this name. Where the file has several, the first.
    pub fn get(&self, set: &str, property: &str) -> Option<&Property> {
        let sets = self.sets.iter().filter(|found| found.name == set);
        sets.flat_map(|set| &set.properties).find(|found| found.name == property)
    }
}

/// A named set of properties or quantities.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PropertySet {
    /// Its STEP id. Where an occurrence and its type both have the set, that of the occurrence's.
    pub id: u64,
    /// Its GlobalId.
    pub guid: Option<String>,
    /// `IfcPropertySet`, `IfcElementQuantity`, or a predefined set such as `IfcDoorLiningProperties`.
    pub class: &'static str,
    /// Its name, such as `Pset_WallCommon`, or else its class.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
    /// Its own members in the file's order, then those that only the type's set has. Names may repeat.
    pub properties: Vec<Property>,
}

/// A property or quantity, or a named part of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Property {
    /// The STEP id of the record that holds it.
    pub id: u64,
    /// The class of that record, such as `IfcPropertySingleValue` or `IfcQuantityArea`.
    pub class: &'static str,
    /// Its name; empty where the file gives none.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
    /// Its value as the file has it: in [`unit`](Property::unit), which need not be SI.
    pub value: Value,
    /// The type of its value, or of the first in a list, such as `IfcLabel` or `IfcLengthMeasure`.
    pub value_type: Option<String>,
    /// Its own unit, or else the one that the project assigns to its type of value.
    pub unit: Option<Arc<Unit>>,
    /// Whether the object has it from its type.
    pub is_inherited: bool,
}

/// The value of a [`Property`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The file gives none.
    Unset,
    /// True or false.
    Boolean(bool),
    /// The third value of an `IfcLogical`.
    Unknown,
    /// An integer, count or time stamp.
    Integer(i64),
    /// Any other number. It is finite.
    Real(f64),
    /// A label, text, identifier or date, or the word of an enumeration.
    Text(String),
    /// The members of a list or enumerated value, of a table's column, or of a complex number.
    List(Vec<Value>),
    /// The members of a complex property or quantity, the bounds of a range, or the columns of a table.
    Group(Vec<Property>),
    /// Another record, such as a material or a document.
    #[non_exhaustive]
    Reference {
        /// Its STEP id.
        id: u64,
        /// Its name, or a date or time in ISO 8601 form.
        label: Option<String>,
    },
}

impl Value {
    /// The number, if it is an integer or a real.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Value::Integer(number) => Some(number as f64),
            Value::Real(number) => Some(number),
            _ => None,
        }
    }

    /// The text, if it is one.
    pub fn text(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }
}
