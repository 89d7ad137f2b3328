//! The JSON report: each element's status and measures, one element a line.

use super::json::{Json, Nullable, write_object};
use super::settings::matrix;
use super::text::{Text, write_in_order};
use super::writer::Stream;
use crate::{Element, End, Input, Layer, Note, Outcome, Result, Skipped, Whole};

#[derive(Default)]
pub(super) struct Report {
    written: usize,
}

const OPENING: &[u8] = b"{\"elements\":[";

impl Json for Element {
    fn write(&self, out: &mut Vec<u8>) {
        let is_connection = self.ends != [None; 2];
        let end = |end: End| is_connection.then(|| Nullable(self.connects(end)));
        let parts: Vec<Layer> = self.layers().collect();
        let messages: Vec<String> = self.notes().iter().map(ToString::to_string).collect();
        let shapes = || self.instances().iter().map(|instance| instance.shape());
        let mut tags: Vec<&str> = shapes().filter_map(|shape| shape.tag()).collect();
        tags.dedup();
        write_object!(out, {
            "file": self.file(),
            "id": self.id(),
            "guid": Nullable(self.guid()),
            "type": self.class(),
            "name": Nullable(self.name()),
            "status": self.status().to_string(),
            "closed": self.is_closed(),
            "volume": Nullable(self.volume()),
            "area": self.area(),
            "triangles": self.triangle_count(),
            "length": shapes().any(|shape| shape.polyline().len() > 1).then(|| self.length()),
            "tags": (!tags.is_empty()).then_some(tags.as_slice()),
            "relating": end(End::Relating),
            "related": end(End::Related),
            "parts": (!parts.is_empty()).then_some(parts.as_slice()),
            "messages": messages.as_slice(),
            "notes": self.notes(),
        });
    }
}

impl Json for Layer<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "material": Nullable(self.material()),
            "thickness": self.thickness(),
            "closed": self.is_closed(),
            "volume": Nullable(self.volume()),
            "area": self.area(),
        });
    }
}

impl Json for Note {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "kind": self.kind().name(),
            "status": self.status().to_string(),
            "entity": Nullable(self.entity()),
            "message": self.message(),
        });
    }
}

impl Json for Skipped {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "file": self.file(),
            "id": self.id(),
            "guid": Nullable(self.guid()),
            "type": self.class(),
            "name": Nullable(self.name()),
            "reason": self.reason(),
        });
    }
}

impl Json for Input {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "file": Nullable(self.file.as_deref()),
            "crs": Nullable(self.crs.as_deref()),
            "transform": matrix(self.transform),
        });
    }
}

impl Json for Whole {
    fn write(&self, out: &mut Vec<u8>) {
        write_object!(out, {
            "volume": self.volume,
            "area": self.area,
            "triangles": self.triangles,
            "pieces": self.pieces,
            "voids": self.voids,
            "open": self.open.as_slice(),
            "not_united": self.not_united.as_slice(),
        });
    }
}

impl Report {
    pub fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        if self.written == 0 && !elements.is_empty() {
            out.write_all(OPENING)?;
        }
        let numbered: Vec<(usize, &Element)> = (self.written..).zip(elements).collect();
        self.written += elements.len();
        let format = |out: &mut Vec<u8>, &(index, element): &(usize, &Element)| {
            element.write(out.text(if index == 0 { "\n" } else { ",\n" }));
        };
        write_in_order(out, &numbered, |(_, element)| element.triangle_count() as usize, format)
    }

    pub fn finish(self, out: &mut dyn Stream, outcome: &Outcome, scale: f64) -> Result<()> {
        let mut text = if self.written == 0 { OPENING.to_vec() } else { Vec::new() };
        outcome.skipped().write(text.text("\n],\"skipped\":"));
        if let Some(whole) = outcome.whole() {
            whole.write(text.text(",\"whole\":"));
        }
        outcome.shift().to_array().write(text.text(",\"shift\":"));
        scale.write(text.text(",\"scale\":"));
        outcome.frame().name().write(text.text(",\"frame\":"));
        outcome.crs().write(text.text(",\"crs\":"));
        outcome.inputs().write(text.text(",\"inputs\":"));
        outcome.warnings().write(text.text(",\"warnings\":"));
        outcome.damage().write(text.text(",\"damage\":"));
        Ok(out.write_all(text.text("}\n"))?)
    }
}
