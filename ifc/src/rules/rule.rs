//! A rule, and its labels in the schemas.

use crate::step::Record;
use crate::{Kind, Schema};

/// A rule's label in IFC 1.5.1 and 2.0, in IFC2x to IFC2x3, and from IFC4 on; empty where the rule is absent.
pub(super) type Labels = [&'static str; 3];

pub(super) fn label(labels: Labels, schema: Schema) -> Option<&'static str> {
    let [early, ifc2x, ifc4] = labels;
    let label = match schema {
        _ if schema.is_early() => early,
        _ if schema < Schema::Ifc4 => ifc2x,
        _ => ifc4,
    };
    Some(label).filter(|label| !label.is_empty())
}

/// A rule on an entity and its subtypes.
pub(super) struct Rule {
    pub on: Kind,
    pub labels: Labels,
    pub message: &'static str,
    /// `None` where the attributes cannot be read, which like UNKNOWN in EXPRESS breaks nothing.
    pub holds: fn(Record) -> Option<bool>,
}

pub(super) const fn rule(on: Kind, labels: Labels, message: &'static str, holds: fn(Record) -> Option<bool>) -> Rule {
    Rule { on, labels, message, holds }
}
