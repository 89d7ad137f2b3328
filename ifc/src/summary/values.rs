//! Attributes that a summary can do without.

use crate::step::{Cursor, Record};

/// The first of these attributes that holds more than blanks.
pub(super) fn first_text(record: Record, positions: &[usize]) -> Option<String> {
    let mut texts = positions.iter().filter_map(|&position| record.at(position).string());
    texts.find(|text| !text.trim().is_empty()).map(String::from)
}

pub(super) fn number(mut value: Cursor) -> Option<f64> {
    value.optional(Cursor::number).ok()?
}
