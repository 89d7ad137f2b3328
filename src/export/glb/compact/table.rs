//! The table of elements, as `EXT_structural_metadata` has it. A feature id is the number of a row.

use rustc_hash::FxHashMap;

use super::schema::object;
use super::streams::{Content, Streams};
use crate::Element;
use crate::export::json::{Json, write_object};

/// A column of text: all its values in a row, and where each ends.
#[derive(Default)]
struct Texts {
    bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl Texts {
    fn push(&mut self, text: Option<&str>) {
        self.bytes.extend_from_slice(text.unwrap_or_default().as_bytes());
        self.ends.push(self.bytes.len() as u32);
    }

    /// A view cannot be empty, so a column with no text at all is left out.
    fn store(&self, streams: &mut Streams) -> Option<Column> {
        (!self.bytes.is_empty()).then(|| Column {
            values: streams.add_view(Content::Text, self.bytes.clone()),
            string_offsets: Some(store_numbers([0].iter().chain(&self.ends).map(|end| end.to_le_bytes()), streams)),
        })
    }
}

fn store_numbers<const BYTES: usize>(numbers: impl Iterator<Item = [u8; BYTES]>, streams: &mut Streams) -> u32 {
    streams.add_view(Content::Numbers(BYTES), numbers.flatten().collect())
}

#[derive(Default)]
pub struct Table {
    ids: Vec<u64>,
    guids: Texts,
    names: Option<Texts>,
    /// Each row's index into `class_names`.
    classes: Vec<u32>,
    class_names: Vec<String>,
    class_indices: FxHashMap<String, u32>,
}

impl Table {
    pub fn new(with_names: bool) -> Table {
        Table { names: with_names.then(Texts::default), ..Table::default() }
    }

    /// Returns the element's row.
    pub fn add(&mut self, element: &Element) -> u32 {
        self.ids.push(element.id());
        self.guids.push(element.guid());
        if let Some(names) = &mut self.names {
            names.push(element.name());
        }
        self.classes.push(*self.class_indices.entry(element.class().into()).or_insert_with(|| {
            self.class_names.push(element.class().into());
            self.class_names.len() as u32 - 1
        }));
        self.ids.len() as u32 - 1
    }

    /// Puts the columns into views. A table cannot be empty.
    pub fn store(&self, streams: &mut Streams) -> Option<Metadata<'_>> {
        let numbers = |values| Column { values, string_offsets: None };
        (!self.ids.is_empty()).then(|| Metadata {
            class_names: &self.class_names,
            count: self.ids.len(),
            id: numbers(store_numbers(self.ids.iter().map(|id| id.to_le_bytes()), streams)),
            class: numbers(store_numbers(self.classes.iter().map(|class| class.to_le_bytes()), streams)),
            guid: self.guids.store(streams),
            name: self.names.as_ref().and_then(|names| names.store(streams)),
        })
    }
}

/// The views of a column.
struct Column {
    values: u32,
    string_offsets: Option<u32>,
}

impl Json for Column {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {"values": self.values, "stringOffsets": self.string_offsets});
    }
}

/// The extension's object: the schema, and the one table.
pub struct Metadata<'a> {
    class_names: &'a [String],
    count: usize,
    id: Column,
    class: Column,
    guid: Option<Column>,
    name: Option<Column>,
}

impl Json for Metadata<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let text = || object!({"type": "STRING", "noData": ""});
        let properties = object!({
            "id": object!({"type": "SCALAR", "componentType": "UINT64", "required": true}),
            "class": object!({"type": "ENUM", "enumType": "ifcClass", "required": true}),
            "guid": text(),
            "name": text(),
        });
        let values = self.class_names.iter().enumerate().map(|(value, name)| object!({"name": name, "value": value}));
        let values: &[_] = &Vec::from_iter(values);
        let (properties, Metadata { count, id, class, guid, name, .. }) = (&properties, self);
        write_object!(out, {
            "schema": object!({
                "id": "ifcmesh",
                "classes": object!({"element": object!({"properties": properties})}),
                "enums": object!({"ifcClass": object!({"valueType": "UINT32", "values": values})}),
            }),
            "propertyTables": [object!({
                "class": "element",
                "count": count,
                "properties": object!({"id": id, "class": class, "guid": guid.as_ref(), "name": name.as_ref()}),
            })],
        });
    }
}
