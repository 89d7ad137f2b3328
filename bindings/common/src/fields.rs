//! The plain results of an element, by the names that they have in Python and C. JavaScript spells them in camel case.

use ifcmesh::Element;
use serde_json::Value;

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldType {
    /// True or false.
    Flag,
    /// A whole number.
    Count,
    /// A real number.
    Number,
    /// A real number, or null.
    OptionalNumber,
    /// Text.
    Text,
    /// Text, or null.
    OptionalText,
}

/// One plain result of an element: a column in a table of elements.
pub struct Field {
    /// In snake case.
    pub name: &'static str,
    /// What it holds.
    pub value: FieldType,
    /// Its key in the command's report, if that has it. The report leaves out `file` and `length` where they are empty.
    pub in_report: Option<&'static str>,
    /// What it is, in one sentence.
    pub doc: &'static str,
    /// Reads it.
    pub get: fn(&Element) -> Value,
}

/// Every plain result of an element.
pub const FIELDS: &[Field] = &[
    Field {
        name: "id",
        value: FieldType::Count,
        in_report: Some("id"),
        doc: "Its STEP id.",
        get: |element| element.id().into(),
    },
    Field {
        name: "guid",
        value: FieldType::OptionalText,
        in_report: Some("guid"),
        doc: "Its GlobalId.",
        get: |element| element.guid().into(),
    },
    Field {
        name: "ifc_class",
        value: FieldType::Text,
        in_report: Some("type"),
        doc: "Its class, such as IfcWall.",
        get: |element| element.class().into(),
    },
    Field {
        name: "name",
        value: FieldType::OptionalText,
        in_report: Some("name"),
        doc: "Its name.",
        get: |element| element.name().into(),
    },
    Field {
        name: "file",
        value: FieldType::OptionalText,
        in_report: Some("file"),
        doc: "The name of its model, where several were meshed together.",
        get: |element| element.file().into(),
    },
    Field {
        name: "storey",
        value: FieldType::OptionalText,
        in_report: None,
        doc: "The name of the storey that holds it.",
        get: |element| element.storey().and_then(|storey| storey.name()).into(),
    },
    Field {
        name: "status",
        value: FieldType::Text,
        in_report: Some("status"),
        doc: "exact, repaired, degraded or failed.",
        get: |element| element.status().to_string().into(),
    },
    Field {
        name: "is_closed",
        value: FieldType::Flag,
        in_report: Some("closed"),
        doc: "Whether all its meshes are closed.",
        get: |element| element.is_closed().into(),
    },
    Field {
        name: "volume",
        value: FieldType::OptionalNumber,
        in_report: Some("volume"),
        doc: "In cubic metres; none where it is not closed.",
        get: |element| element.volume().into(),
    },
    Field {
        name: "area",
        value: FieldType::Number,
        in_report: Some("area"),
        doc: "In square metres.",
        get: |element| element.area().into(),
    },
    Field {
        name: "length",
        value: FieldType::Number,
        in_report: Some("length"),
        doc: "The length of its lines, in metres.",
        get: |element| element.length().into(),
    },
    Field {
        name: "triangle_count",
        value: FieldType::Count,
        in_report: Some("triangles"),
        doc: "The triangles of all its instances.",
        get: |element| element.triangle_count().into(),
    },
];
