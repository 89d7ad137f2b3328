//! Finds the records in one stretch of a file, without decoding them.

use wide::u8x32;

use super::lexer::{byte, digits, equal_to_any, keyword_end, marks, skip_blank, type_name_end};
use super::statement::{record_head, statement_end, statement_marks, stray_text_end};
use crate::Kind;

/// A record's type and the position of its opening bracket, in one word; zero is no record.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Entry(u64);

impl Entry {
    pub(super) fn new(kind: Kind, bracket: usize) -> Entry {
        Entry((bracket as u64) << 16 | kind as u64)
    }

    pub(super) fn existing(self) -> Option<Entry> {
        (self.0 != 0).then_some(self)
    }

    pub(super) fn kind(self) -> Kind {
        Kind::from_index(usize::from(self.0 as u16))
    }

    pub(super) fn bracket(self) -> usize {
        (self.0 >> 16) as usize
    }
}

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
    recent: Recent,
}

/// The type names last seen, by a few bits of their length and letters. A file uses few types, and most in runs.
struct Recent([(u8x32, Kind); 64]);

impl Default for Recent {
    fn default() -> Recent {
        Recent([(u8x32::splat(0), Kind::Unknown); 64])
    }
}

impl Recent {
    /// The type and length of a known name that starts the block, with a bracket right after it.
    #[inline(always)]
    fn kind(&mut self, block: &[u8; 32]) -> Option<(Kind, usize)> {
        let brackets = marks(block, |lanes| equal_to_any(lanes, [b'(']));
        let len = Some(brackets.trailing_zeros() as usize).filter(|len| (1..32).contains(len))?;
        // Any cheap mix will do for a hash: a clash only costs a look-up by name.
        let slot = &mut self.0[(len * 5 + usize::from(block[len / 2]) + 3 * usize::from(block[len - 1])) % 64];
        // The bracket is compared too, so that no longer name with the same start passes.
        let differing = !slot.0.simd_eq(u8x32::from(*block)).to_bitmask();
        if differing.trailing_zeros() as usize <= len {
            *slot = (u8x32::from(*block), Kind::from_name(&block[..len]));
        }
        (slot.1 != Kind::Unknown).then_some((slot.1, len))
    }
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

pub(super) static IS_ROOT: [bool; Kind::COUNT] = {
    // Unknown types may be products of a schema that we have no table for.
    let mut table = [true; Kind::COUNT];
    let mut index = 1;
    while index < Kind::COUNT {
        let mut family = 0;
        while family < ROOT_FAMILIES.len() && !Kind::from_index(index).is_a(ROOT_FAMILIES[family]) {
            family += 1;
        }
        table[index] = family < ROOT_FAMILIES.len();
        index += 1;
    }
    table
};

/// The first place from `from` on that looks like the start of a record. It may lie inside a string
/// or comment: the caller finds out when the chunk before does not end there.
pub(super) fn guess_record_start(text: &[u8], from: usize, limit: usize) -> usize {
    let starts = memchr::memchr_iter(b';', &text[from..limit]).map(|found| {
        let after = from + found + 1;
        after + text[after..limit].iter().take_while(|byte| byte.is_ascii_whitespace()).count()
    });
    starts.into_iter().find(|&at| byte(text, at) == b'#').unwrap_or(limit)
}

/// Scans the statements that start in `start..end`.
pub(super) fn scan(text: &[u8], start: usize, end: usize) -> Chunk {
    const BYTES_PER_RECORD: usize = 40;
    let records = Vec::with_capacity(end.saturating_sub(start) / BYTES_PER_RECORD);
    let mut chunk = Chunk { start, end, records, ..Chunk::default() };
    let mut at = skip_blank(text, start);
    while at < end && !chunk.finished {
        let after = chunk.plain_record(text, at).or_else(|| chunk.record(text, at));
        at = skip_blank(text, after.unwrap_or_else(|| chunk.other_statement(text, at)));
    }
    chunk.next = at;
    chunk
}

impl Chunk {
    /// Like [`Chunk::record`], for what nearly all are: `#1=NAME(` or `#1= NAME(`, of a known type.
    #[inline(always)]
    fn plain_record(&mut self, text: &[u8], at: usize) -> Option<usize> {
        let head @ [b'#', ..] = text[at..].first_chunk::<64>()? else { return None };
        let (id, equals) = digits(head, 1)?;
        let &[b'=', next, ..] = head.get(equals..)? else { return None };
        let name = equals + 1 + usize::from(next == b' ');
        let (kind, len) = self.recent.kind(head[name..].first_chunk()?)?;
        // The first mark is the `=`, and in a short record the second is the `;`. Looking from the record's start
        // lets this run beside the work above.
        let marks = statement_marks(head);
        let after_first = marks & marks.wrapping_sub(1);
        let mut end = at + after_first.trailing_zeros() as usize;
        if byte(text, end) != b';' {
            end = statement_end(text, end, &mut self.interrupted);
        }
        (text.get(end) == Some(&b';')).then(|| {
            self.add(id, kind, at + name + len);
            end + 1
        })
    }

    /// Takes the record at `at` and returns the position after it.
    #[inline(never)]
    fn record(&mut self, text: &[u8], at: usize) -> Option<usize> {
        let equals = record_head(text, at)?;
        let (id, _) = digits(text, at + 1)?;
        let name = skip_blank(text, equals + 1);
        let name_end = type_name_end(text, name);
        let bracket = if byte(text, name_end) == b'(' { name_end } else { skip_blank(text, name_end) };
        let end = statement_end(text, name, &mut self.interrupted);
        if byte(text, bracket) != b'(' || end < bracket || text.get(end) != Some(&b';') {
            return None;
        }
        if name == name_end {
            self.count(id);
            self.complex.push((id, bracket));
        } else {
            self.add(id, Kind::from_name(&text[name..name_end]), bracket);
        }
        Some(end + 1)
    }

    #[inline(always)]
    fn count(&mut self, id: u64) {
        (self.highest_id, self.section_closed) = (self.highest_id.max(id), false);
    }

    #[inline(always)]
    fn add(&mut self, id: u64, kind: Kind, bracket: usize) {
        self.count(id);
        self.records.push((id, Entry::new(kind, bracket)));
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
