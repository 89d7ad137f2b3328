//! The compact GLB: few bytes and few draw calls, with each triangle's element.
//!
//! ```text
//! elements --plan--> cells of instanced groups and merged batches --geometry--> rounded vertices
//!          --document--> nodes, meshes and accessors --streams--> compressed buffer views
//! ```
//!
//! Nothing can be planned before all uses of a shape are known, so the elements' shapes wait in memory.

mod document;
mod geometry;
mod grid;
mod plan;
mod schema;
mod streams;
mod table;

use std::io::Write;

use super::container::{self, JsonChunk};
use crate::export::options::{Names, Remedy};
use crate::export::settings::Settings;
use crate::export::writer::{Stream, Writer};
use crate::{Element, Error, ErrorKind, Instance, Result};
use document::Document;
use grid::Grid;
use plan::Placed;
use table::Table;

pub struct Compact {
    settings: Settings,
    table: Table,
    placed: Vec<Placed>,
}

impl Compact {
    pub fn new(settings: Settings) -> Compact {
        let table = Table::new(settings.export.names == Some(Names::Name));
        Compact { settings, table, placed: Vec::new() }
    }
}

impl Writer for Compact {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        for element in elements.iter().filter(|element| !element.instances().is_empty()) {
            let feature = self.table.add(element);
            if feature > grid::MOST_STEPS {
                let advice = self.settings.advice(Remedy::Split);
                let message = format!("a compact GLB cannot tell more than 8,388,608 elements apart; {advice}");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            self.placed.extend(element.instances().iter().map(|instance| {
                let mut transform = instance.transform();
                transform.translation += self.settings.shift;
                Placed { instance: Instance { transform, ..instance.clone() }, feature }
            }));
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Stream, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let (grid, mut document) = (Grid::within(self.settings.tolerance), Document::default());
        for cell in plan::cells(&self.placed, grid) {
            document.add_cell(&cell, grid);
        }
        for (tag, place) in self.placed.iter().filter_map(|placed| placed.instance.label()) {
            document.add_tag(tag, place);
        }
        if document.rounding > self.settings.tolerance {
            let millimetres = document.rounding * 1e3;
            warnings.push(format!(
                "the compact GLB's 32-bit numbers move points by up to {millimetres:.3} mm, which is more than the \
                 tolerance; OBJ keeps a micrometre"
            ));
        }
        let (head, data) = document.complete(&self.table, &self.settings);
        let json = JsonChunk::new(&head, &document.arrays());
        container::write(out, &json, data.len() as u64, |out| out.write_all(&data), &self.settings)?;
        Ok(None)
    }
}
