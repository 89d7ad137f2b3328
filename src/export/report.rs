//! The JSON report: each element's status and measures.

use super::Stream;
use super::text::{Text, write_in_order};
use crate::{Element, End, Outcome, Result};

#[derive(Default)]
pub(super) struct Report {
    written: usize,
}

const OPENING: &[u8] = b"{\"elements\":[";

fn optional<T>(out: &mut Vec<u8>, key: &str, value: Option<T>, write: impl FnOnce(&mut Vec<u8>, T) -> &mut Vec<u8>) {
    out.comma().quoted(key).text(":");
    match value {
        Some(value) => write(out, value),
        None => out.text("null"),
    };
}

fn strings(out: &mut Vec<u8>, key: &str, values: impl IntoIterator<Item = impl AsRef<str>>) {
    values
        .into_iter()
        .fold(out.comma().quoted(key).text(":["), |out, value| out.comma().quoted(value.as_ref()))
        .push(b']');
}

fn format(out: &mut Vec<u8>, &(index, element): &(usize, &Element)) {
    out.text(if index == 0 { "\n" } else { ",\n" }).text("{\"id\":").integer(element.id());
    optional(out, "guid", element.guid(), |out, guid| out.quoted(guid));
    out.text(",\"type\":").quoted(element.class());
    optional(out, "name", element.name(), |out, name| out.quoted(name));
    out.text(",\"status\":").quoted(&element.status().to_string()).text(",\"closed\":").text(if element.is_closed() {
        "true"
    } else {
        "false"
    });
    optional(out, "volume", element.volume(), |out, volume| out.float(volume));
    out.text(",\"area\":").float(element.area()).text(",\"triangles\":").integer(element.triangle_count());
    if element.ends != [None; 2] {
        optional(out, "relating", element.connects(End::Relating), |out, id| out.integer(id));
        optional(out, "related", element.connects(End::Related), |out, id| out.integer(id));
    }
    strings(out, "messages", element.notes().iter().map(ToString::to_string));
    out.push(b'}');
}

impl Report {
    pub fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        if self.written == 0 && !elements.is_empty() {
            out.write_all(OPENING)?;
        }
        let numbered: Vec<(usize, &Element)> = (self.written..).zip(elements).collect();
        self.written += elements.len();
        write_in_order(out, &numbered, |entry| entry.1.triangle_count() as usize, format)
    }

    pub fn finish(self, out: &mut dyn Stream, outcome: &Outcome) -> Result<()> {
        let mut text = if self.written == 0 { OPENING.to_vec() } else { Vec::new() };
        outcome
            .shift()
            .to_array()
            .into_iter()
            .fold(text.text("\n],\"shift\":["), |out, value| out.comma().float(value))
            .push(b']');
        strings(&mut text, "warnings", outcome.warnings());
        strings(&mut text, "damage", outcome.damage());
        Ok(out.write_all(text.text("}\n"))?)
    }
}
