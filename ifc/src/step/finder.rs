//! Finds the id, type and extent of one record, without decoding it.

use wide::u8x32;

use super::lexer::{byte, digits, equal_to_any, marks, skip_blank, type_name_end};
use super::statement::{record_head, statement_end, statement_marks};
use crate::Kind;

/// A well-formed record.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub id: u64,
    /// `None` for a complex instance.
    pub kind: Option<Kind>,
    /// The position of its opening bracket.
    pub bracket: usize,
    /// The position after its semicolon.
    pub end: usize,
}

/// How many type names a finder remembers.
const NAME_SLOTS: usize = 256;

pub(super) struct Finder {
    /// The type names last seen, by a few bits of their length and letters. A file uses few types.
    names: [(u8x32, Kind); NAME_SLOTS],
    /// A line end inside a token, or a print directive, was seen.
    pub interrupted: bool,
}

impl Default for Finder {
    fn default() -> Finder {
        Finder { names: [(u8x32::splat(0), Kind::Unknown); NAME_SLOTS], interrupted: false }
    }
}

impl Finder {
    /// The record that starts at `at`, if one does.
    #[inline(always)]
    pub fn record(&mut self, text: &[u8], at: usize) -> Option<Found> {
        self.plain_record(text, at).or_else(|| self.any_record(text, at))
    }

    /// What nearly all are: `#1=NAME(` of a known type, with a space or none on each side of the `=`.
    #[inline(always)]
    fn plain_record(&mut self, text: &[u8], at: usize) -> Option<Found> {
        let head @ [b'#', ..] = text.get(at..)?.first_chunk::<64>()? else { return None };
        let (id, equals) = digits(head, 1)?;
        let equals = equals + usize::from(head.get(equals) == Some(&b' '));
        let &[b'=', next, ..] = head.get(equals..)? else { return None };
        let name = equals + 1 + usize::from(next == b' ');
        let (kind, len) = self.kind(head[name..].first_chunk()?)?;
        // The first mark is the `=`, and in a short record the second is the `;`. Looking from the record's start
        // lets this run beside the work above.
        let marks = statement_marks(head);
        let after_first = marks & marks.wrapping_sub(1);
        let mut end = at + after_first.trailing_zeros() as usize;
        if byte(text, end) != b';' {
            end = statement_end(text, end, &mut self.interrupted);
        }
        (text.get(end) == Some(&b';')).then_some(Found { id, kind: Some(kind), bracket: at + name + len, end: end + 1 })
    }

    #[inline(never)]
    fn any_record(&mut self, text: &[u8], at: usize) -> Option<Found> {
        let equals = record_head(text, at)?;
        let (id, _) = digits(text, at + 1)?;
        let name = skip_blank(text, equals + 1);
        let name_end = type_name_end(text, name);
        let bracket = if byte(text, name_end) == b'(' { name_end } else { skip_blank(text, name_end) };
        let end = statement_end(text, name, &mut self.interrupted);
        if byte(text, bracket) != b'(' || end < bracket || text.get(end) != Some(&b';') {
            return None;
        }
        let kind = (name < name_end).then(|| Kind::from_name(&text[name..name_end]));
        Some(Found { id, kind, bracket, end: end + 1 })
    }

    /// The type and length of a known name that starts the block, with a bracket right after it.
    #[inline(always)]
    fn kind(&mut self, block: &[u8; 32]) -> Option<(Kind, usize)> {
        let brackets = marks(block, |lanes| equal_to_any(lanes, [b'(']));
        let len = Some(brackets.trailing_zeros() as usize).filter(|len| (1..32).contains(len))?;
        // Any cheap mix will do for a hash: a clash only costs a look-up by name.
        let hash = len * 29 + usize::from(block[len / 2]) + 9 * usize::from(block[len - 1]) + 5 * usize::from(block[3]);
        let slot = &mut self.names[hash % NAME_SLOTS];
        // The bracket is compared too, so that no longer name with the same start passes.
        let differing = !slot.0.simd_eq(u8x32::from(*block)).to_bitmask();
        if differing.trailing_zeros() as usize <= len {
            *slot = (u8x32::from(*block), Kind::from_name(&block[..len]));
        }
        (slot.1 != Kind::Unknown).then_some((slot.1, len))
    }
}
