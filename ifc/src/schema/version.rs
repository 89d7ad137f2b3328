//! Schema versions and the labels that name them.

/// A release of IFC, in order of publication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Schema {
    Ifc151,
    Ifc20,
    Ifc2x,
    Ifc2x2,
    Ifc2x3,
    Ifc4,
    Ifc4x1,
    Ifc4x2,
    Ifc4x3Rc1,
    Ifc4x3Rc2,
    Ifc4x3Rc3,
    Ifc4x3Rc4,
    Ifc4x3,
}

/// Longer prefixes come first.
const PREFIXES: [(&str, Schema); 16] = [
    ("IFC4X3_RC1", Schema::Ifc4x3Rc1),
    ("IFC4X3_RC2", Schema::Ifc4x3Rc2),
    ("IFC4X3_RC3", Schema::Ifc4x3Rc3),
    ("IFC4X3_RC4", Schema::Ifc4x3Rc4),
    ("IFC4X1", Schema::Ifc4x1),
    ("IFC4X2", Schema::Ifc4x2),
    ("IFC4X3", Schema::Ifc4x3),
    ("IFC4X", Schema::Ifc4x3),
    ("IFC4", Schema::Ifc4),
    ("IFC2X4", Schema::Ifc4),
    ("IFC2X3", Schema::Ifc2x3),
    ("IFC2X2", Schema::Ifc2x2),
    ("IFC2X", Schema::Ifc2x),
    ("IFC20", Schema::Ifc20),
    ("IFC151", Schema::Ifc151),
    ("IFC1", Schema::Ifc151),
];

const STAND_INS: [&str; 3] = ["IFC4X", "IFC2X4", "IFC1"];
const EDITIONS: [&str; 9] =
    ["", "_FINAL", "_PLATFORM", "_LONGFORM", "_TC1", "_ADD1", "_ADD2", "_ADD2_TC1", "_ADD1_TC1"];

impl Schema {
    /// The schema nearest to a `FILE_SCHEMA` label, and whether the label is a published one.
    /// `None` when the label is not IFC at all.
    pub(crate) fn from_label(label: &str) -> Option<(Schema, bool)> {
        let label = label.trim().to_ascii_uppercase();
        let found = PREFIXES.iter().find_map(|&(prefix, schema)| {
            let edition = label.strip_prefix(prefix)?;
            Some((schema, EDITIONS.contains(&edition) && !STAND_INS.contains(&prefix)))
        });
        found.or_else(|| label.starts_with("IFC").then_some((Schema::Ifc4x3, false)))
    }

    /// The usual short label, such as `IFC2X3`.
    pub fn label(self) -> &'static str {
        let known = PREFIXES.iter().find(|(prefix, schema)| *schema == self && !STAND_INS.contains(prefix));
        known.map_or("IFC", |(prefix, _)| prefix)
    }

    /// IFC 1.5.1 and 2.0, whose profiles, swept solids and products are laid out differently.
    pub(crate) fn is_early(self) -> bool {
        self <= Schema::Ifc20
    }
}
