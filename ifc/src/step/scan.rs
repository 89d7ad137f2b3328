//! Finds the records in one stretch of a file, without decoding them.

use super::entry::Entry;
use super::finder::{Finder, Found, any_record};
use super::lexer::{byte, find_each, keyword_end, skip_blank};
use super::statement::{record_head, statement_end, stray_text_end};
use crate::Kind;

/// What the scan of one stretch of the file found.
#[derive(Default)]
pub(super) struct Chunk {
    /// The chunk has the statements that start in `start..end`. The last of them may reach past `end`.
    pub start: usize,
    pub end: usize,
    /// Where the first statement that belongs to the next chunk starts.
    pub next: usize,
    pub records: Vec<(u64, Entry)>,
    /// Records that no other record leads to, and that a conversion starts from.
    pub roots: Vec<(u64, Kind)>,
    /// Complex instances: id and opening bracket.
    pub complex: Vec<(u64, usize)>,
    /// Starts of statements that are not well formed.
    pub junk: Vec<usize>,
    pub highest_id: u64,
    /// The last statement was `ENDSEC`.
    pub section_closed: bool,
    /// The closing keyword of the file was seen.
    pub finished: bool,
    /// A line end inside a token, or a print directive, was seen.
    pub interrupted: bool,
}

const ROOT_FAMILIES: [Kind; 23] = [
    Kind::Product,
    Kind::Context,
    Kind::UnitAssignment,
    Kind::StyledItem,
    Kind::IndexedColourMap,
    Kind::MaterialDefinitionRepresentation,
    Kind::CoordinateOperation,
    Kind::RelVoidsElement,
    Kind::RelAggregates,
    Kind::RelNests,
    Kind::RelContains,
    Kind::RelContainedInSpatialStructure,
    Kind::RelAssociatesMaterial,
    Kind::RelDefinesByType,
    Kind::RelConnectsElements,
    Kind::RelSpaceBoundary,
    Kind::RelInterferesElements,
    Kind::RelProjectsElement,
    Kind::RelAdheresToElement,
    Kind::RelFillsElement,
    Kind::ShapeAspect,
    Kind::PresentationLayerAssignment,
    Kind::SurfaceStyleWithTextures,
];

/// Unknown types may be products of a schema that we have no table for.
pub(super) static IS_ROOT: [bool; Kind::COUNT] = {
    let mut table = Kind::table_of(&ROOT_FAMILIES);
    table[Kind::Unknown as usize] = true;
    table
};

/// The first place in `from..limit` that looks like the end of a statement with a record after it. It may lie inside
/// a string or comment: the caller finds out when the chunk before does not end there.
pub(super) fn guess_boundary(text: &[u8], from: usize, limit: usize) -> Option<usize> {
    let mut ends = find_each(&text[from..limit], b';').map(|found| from + found + 1);
    ends.find(|&end| text[end..].trim_ascii_start().starts_with(b"#"))
}

/// Scans the statements that start in `start..end` of the block with this index.
pub(super) fn scan(text: &[u8], block: usize, start: usize, end: usize) -> Chunk {
    let (mut chunk, mut finder) = (Chunk { start, end, ..Chunk::default() }, Finder::default());
    let mut at = skip_blank(text, start);
    while at < end && !chunk.finished {
        let after = match any_record(text, at, &mut finder.interrupted) {
            Some(found) => {
                chunk.add(found, block);
                finder.plain_records(
                    text,
                    found.end,
                    end,
                    #[inline(always)]
                    |_, found| chunk.add(found, block),
                )
            }
            None => chunk.other_statement(text, at),
        };
        at = skip_blank(text, after);
    }
    Chunk { next: at, interrupted: chunk.interrupted || finder.interrupted, ..chunk }
}

impl Chunk {
    #[inline(always)]
    fn add(&mut self, Found { id, kind, bracket, .. }: Found, block: usize) {
        self.section_closed = false;
        match kind {
            Some(kind) => self.add_entry(id, kind, Entry::new(kind, block, bracket)),
            None => {
                self.highest_id = self.highest_id.max(id);
                self.complex.push((id, bracket));
            }
        }
    }

    #[inline(always)]
    pub fn add_entry(&mut self, id: u64, kind: Kind, entry: Entry) {
        self.highest_id = self.highest_id.max(id);
        self.records.push((id, entry));
        if IS_ROOT[kind as usize] {
            self.roots.push((id, kind));
        }
    }

    /// Passes a section keyword or junk, and returns the position after it.
    #[cold]
    fn other_statement(&mut self, text: &[u8], at: usize) -> usize {
        let keyword = &text[at..keyword_end(text, at)];
        self.finished = keyword.eq_ignore_ascii_case(b"END-ISO-10303-21");
        self.section_closed = keyword.eq_ignore_ascii_case(b"ENDSEC");
        let is_keyword = self.finished || self.section_closed || keyword.eq_ignore_ascii_case(b"DATA");
        if !is_keyword && text[at] != b';' {
            self.junk.push(at);
            if record_head(text, at).is_none() {
                return stray_text_end(text, at, &mut self.interrupted);
            }
        }
        if self.finished {
            return text.len();
        }
        let mut end = statement_end(text, at, &mut self.interrupted);
        // An `=` means that a semicolon is missing: go on with the record that the `=` belongs to.
        while byte(text, end) == b'=' {
            match memchr::memrchr(b'#', &text[at..end]) {
                Some(hash) if hash > 0 => return at + hash,
                _ => end = statement_end(text, end + 1, &mut self.interrupted),
            }
        }
        end + 1
    }
}
