//! Finds the id, type and extent of records, without decoding them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x32};

use super::ends::Ends;
use super::lexer::{byte, digits, skip_blank, type_name_end};
use super::statement::{record_head, statement_end};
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

/// Ends are found for so many bytes at once. The first are few, since an odd statement wastes all that follow it. The
/// most still lie in the cache when their records are read.
const SHORTEST_STRETCH: usize = 128;
const LONGEST_STRETCH: usize = 8 << 10;
/// How many heads a finder remembers.
const SLOTS: usize = 256;
const HEAD_BYTES: usize = 32;

/// The heads last seen, such as `= IFCWALL(`, each in its [slot](slot_of). A file uses few types.
struct Heads {
    texts: [[u8; HEAD_BYTES]; SLOTS],
    kinds: [Kind; SLOTS],
}

impl Default for Heads {
    fn default() -> Heads {
        Heads { texts: [[0; _]; _], kinds: [Kind::Unknown; _] }
    }
}

#[derive(Default)]
pub(super) struct Finder {
    heads: Heads,
    ends: Ends,
    /// A line end inside a token, or a print directive, was seen.
    pub interrupted: bool,
}

impl Finder {
    /// Gives `take` the records from `at` on that start before `limit`, each with its start. It may stop at any of them,
    /// and does at a complex instance, which leaves that to [`any_record`]. Returns the position after the last.
    #[inline(always)]
    pub fn plain_records(&mut self, text: &[u8], at: usize, limit: usize, take: impl FnMut(usize, Found)) -> usize {
        dispatch!(Level::new(), simd => self.plain_records_with(simd, text, at, limit, take))
    }

    #[inline(always)]
    fn plain_records_with<S: Simd>(
        &mut self,
        simd: S,
        text: &[u8],
        mut at: usize,
        limit: usize,
        mut take: impl FnMut(usize, Found),
    ) -> usize {
        let mut stretch = SHORTEST_STRETCH;
        while let ends @ [_, ..] = self.ends.after(simd, text, at, limit, stretch) {
            stretch = LONGEST_STRETCH.min(4 * stretch);
            for &end in ends {
                // A line end has one or two bytes.
                let start = (0..2).fold(at, |at, _| at + usize::from(byte(text, at) <= b' '));
                let start = skip_blank(text, start);
                let found = self.heads.record(simd, text, start, end + 1).or_else(|| {
                    any_record(text, start, &mut self.interrupted).filter(|it| it.kind.is_some() && it.end == end + 1)
                });
                let Some(found) = found.filter(|_| start < limit) else { return at };
                take(start, found);
                at = end + 1;
            }
        }
        at
    }
}

/// The record that starts at `at`, if one does.
#[inline(never)]
pub(super) fn any_record(text: &[u8], at: usize, interrupted: &mut bool) -> Option<Found> {
    let equals = record_head(text, at)?;
    let (id, _) = digits(text, at + 1)?;
    let name = skip_blank(text, equals + 1);
    let name_end = type_name_end(text, name);
    let bracket = if byte(text, name_end) == b'(' { name_end } else { skip_blank(text, name_end) };
    let end = statement_end(text, name, interrupted);
    if byte(text, bracket) != b'(' || end < bracket || text.get(end) != Some(&b';') {
        return None;
    }
    let kind = (name < name_end).then(|| Kind::from_name(&text[name..name_end]));
    Some(Found { id, kind, bracket, end: end + 1 })
}

impl Heads {
    /// What nearly all records start with: an id, and a short head of a known type.
    #[inline(always)]
    fn record<S: Simd>(&mut self, simd: S, text: &[u8], at: usize, end: usize) -> Option<Found> {
        let window @ [b'#', ..] = text.get(at..)?.first_chunk::<64>()? else { return None };
        let (id, after_id) = digits(window, 1)?;
        let head: &[u8; HEAD_BYTES] = window.get(after_id..)?.first_chunk()?;
        let lanes = u8x32::from_slice(simd, head);
        let len = lanes.simd_eq(b'(').to_bitmask().trailing_zeros() as usize;
        if !(1..HEAD_BYTES).contains(&len) {
            return None;
        }
        let slot = slot_of(head, len);
        // The bracket is compared too, so that no longer name with the same start passes.
        if lanes.simd_eq(u8x32::from_slice(simd, &self.texts[slot])).to_bitmask().trailing_ones() as usize <= len {
            (self.kinds[slot], self.texts[slot]) = (kind_in(&head[..len])?, *head);
        }
        Some(Found { id, kind: Some(self.kinds[slot]), bracket: at + after_id + len, end })
    }
}

/// By the length of a head and its last eight bytes. A clash only costs a look-up by name.
#[inline(always)]
fn slot_of(head: &[u8; HEAD_BYTES], len: usize) -> usize {
    /// Found by trial, to give the forty commonest types a slot each.
    const MIXER: u64 = 0xF813_0C42_3773_0EDF;
    let last = head[len.saturating_sub(8)..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    (last.wrapping_add(len as u64).wrapping_mul(MIXER) >> (u64::BITS - SLOTS.ilog2())) as usize
}

/// The known type that follows an `=`.
#[cold]
fn kind_in(head: &[u8]) -> Option<Kind> {
    let name = head.trim_ascii_start().strip_prefix(b"=")?.trim_ascii();
    Some(Kind::from_name(name)).filter(|&kind| kind != Kind::Unknown)
}
