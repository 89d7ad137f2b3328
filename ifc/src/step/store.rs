//! An indexed file: the text of its records, and where each one is.

use super::complex;
use super::entry::Entry;
use super::header::Header;
use super::id_table::IdTable;
use super::lexer::{keyword_end, skip_blank};
use super::roots::Roots;
use super::scan::{Chunk, IS_ROOT};
use crate::{Kind, ReadError, Schema};

/// The block that holds complex instances, rewritten as plain records.
pub(super) const REWRITTEN: usize = 0;

/// An indexed STEP file.
pub struct Step {
    /// No record spans two blocks.
    pub(super) blocks: Vec<Vec<u8>>,
    pub(super) size: usize,
    pub(super) ids: IdTable,
    pub(super) roots: Roots,
    pub(crate) header: Header,
    pub(crate) schema: Schema,
    /// The attributes of properties and quantities were not kept.
    pub(crate) lacks_properties: bool,
    /// Doubts that leave nothing out.
    pub(crate) warnings: Vec<String>,
    /// Parts of the file that could not be used.
    pub(crate) damage: Vec<String>,
}

/// What cannot go into the index.
#[derive(Default)]
pub(super) struct Rejects {
    /// Where malformed statements start.
    pub junk: Vec<usize>,
    /// Records whose id was already taken.
    pub repeated: Vec<(u64, Entry)>,
}

impl Step {
    /// The index of a file of `size` bytes, with no text yet.
    pub(super) fn new(header: Header, ids: IdTable, size: usize) -> Result<Step, ReadError> {
        let (schema, warning) = choose_schema(header.schema_label.as_deref())?;
        Ok(Step {
            // No record may start the first block, or one of unknown type would have the entry zero.
            blocks: vec![vec![b' ']],
            size,
            ids,
            roots: Roots::default(),
            header,
            schema,
            lacks_properties: false,
            warnings: warning.into_iter().collect(),
            damage: Vec::new(),
        })
    }

    /// Adds what a scan of `text` found. Its roots are appended to `roots`.
    pub(super) fn insert(
        &mut self,
        text: &[u8],
        mut chunk: Chunk,
        roots: &mut Vec<(u64, Kind)>,
        rejects: &mut Rejects,
    ) {
        for &(id, bracket) in &chunk.complex {
            let position = self.blocks[REWRITTEN].len();
            let Some(kind) = complex::flatten(text, bracket, &mut self.blocks[REWRITTEN]) else {
                rejects.junk.push(bracket);
                continue;
            };
            chunk.records.push((id, Entry::new(kind, REWRITTEN, position)));
            chunk.roots.extend(IS_ROOT[kind as usize].then_some((id, kind)));
        }
        self.ids.insert(&chunk.records, &mut rejects.repeated);
        roots.append(&mut chunk.roots);
        rejects.junk.append(&mut chunk.junk);
    }

    /// From a record's opening bracket to the end of its block.
    #[inline(always)]
    pub(super) fn text_of(&self, entry: Entry) -> &[u8] {
        &self.blocks[entry.block()][entry.bracket()..]
    }

    /// A record's type, with no look at its text.
    pub(crate) fn kind_of(&self, id: u64) -> Option<Kind> {
        self.ids.get(id).existing().map(Entry::kind)
    }

    /// The name of a record of unknown type, as the file spells it.
    pub(super) fn spelling(&self, id: u64) -> &[u8] {
        let Some(entry) = self.ids.get(id).existing().filter(|entry| entry.block() != REWRITTEN) else { return &[] };
        let text = &self.blocks[entry.block()][..entry.bracket()];
        let name = skip_blank(text, memchr::memrchr(b'=', text).map_or(text.len(), |at| at + 1));
        &text[name..keyword_end(text, name)]
    }

    /// The size of the file's STEP text in bytes.
    pub fn size(&self) -> usize {
        self.size
    }
}

fn choose_schema(label: Option<&str>) -> Result<(Schema, Option<String>), ReadError> {
    let Some(label) = label else {
        return Ok((Schema::Ifc4, Some("the header names no schema; the file was read as IFC4".into())));
    };
    let shown = label.escape_debug();
    match Schema::from_label(label) {
        Some((schema, true)) => Ok((schema, None)),
        Some((schema, false)) => {
            Ok((schema, Some(format!("unknown schema '{shown}'; the file was read as {}", schema.label()))))
        }
        None => Err(ReadError::NotIfc(format!("this is a STEP file, but not IFC: its schema is '{shown}'"))),
    }
}
