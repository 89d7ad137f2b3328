//! The table of elements, as `EXT_structural_metadata` has it. A feature id is the number of a row.

use rustc_hash::FxHashMap;

use super::schema::object;
use super::streams::{Content, Streams};
use crate::Element;
use crate::export::json::{Json, write_object};

/// Stands for the file of a lone model's elements, and for that of a union.
const NO_FILE: &str = "(none)";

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
    /// Each row's index into `file_names`, where there are several models.
    files: Vec<u32>,
    file_names: Vec<String>,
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
        // Elements come file by file, so the search ends at once.
        let file = element.file().unwrap_or(NO_FILE);
        let known = self.file_names.iter().rposition(|name| name == file);
        self.files.push(known.unwrap_or(self.file_names.len()) as u32);
        self.file_names.extend(known.is_none().then(|| file.into()));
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
            file_names: &self.file_names,
            count: self.ids.len(),
            id: numbers(store_numbers(self.ids.iter().map(|id| id.to_le_bytes()), streams)),
            class: numbers(store_numbers(self.classes.iter().map(|class| class.to_le_bytes()), streams)),
            guid: self.guids.store(streams),
            name: self.names.as_ref().and_then(|names| names.store(streams)),
            file: (self.file_names != [NO_FILE])
                .then(|| numbers(store_numbers(self.files.iter().map(|file| file.to_le_bytes()), streams))),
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

/// Names that a column refers to by their index.
struct Enumeration<'a>(&'a [String]);

impl Json for Enumeration<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let values =
            Vec::from_iter(self.0.iter().enumerate().map(|(value, name)| object!({"name": name, "value": value})));
        write_object!(out, {"valueType": "UINT32", "values": values.as_slice()});
    }
}

/// The extension's object: the schema, and the one table.
pub struct Metadata<'a> {
    class_names: &'a [String],
    file_names: &'a [String],
    count: usize,
    id: Column,
    class: Column,
    guid: Option<Column>,
    name: Option<Column>,
    file: Option<Column>,
}

impl Json for Metadata<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let text = || object!({"type": "STRING", "noData": ""});
        let properties = object!({
            "id": object!({"type": "SCALAR", "componentType": "UINT64", "required": true}),
            "class": object!({"type": "ENUM", "enumType": "ifcClass", "required": true}),
            "guid": text(),
            "name": text(),
            "file": self.file.as_ref().map(|_| object!({"type": "ENUM", "enumType": "file", "required": true})),
        });
        let (properties, Metadata { count, id, class, guid, name, file, .. }) = (&properties, self);
        write_object!(out, {
            "schema": object!({
                "id": "ifcmesh",
                "classes": object!({"element": object!({"properties": properties})}),
                "enums": object!({
                    "ifcClass": Enumeration(self.class_names),
                    "file": file.as_ref().map(|_| Enumeration(self.file_names)),
                }),
            }),
            "propertyTables": [object!({
                "class": "element",
                "count": count,
                "properties": object!({
                    "id": id, "class": class, "guid": guid.as_ref(), "name": name.as_ref(), "file": file.as_ref(),
                }),
            })],
        });
    }
}
