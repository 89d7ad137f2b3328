//! Finds where statements end, 64 bytes at a time, for as long as the text is plain.
//!
//! Each block becomes masks with a bit for each byte. A running exclusive or over the apostrophes marks the strings, and
//! the semicolons outside them are the ends. So no record has to wait for the one before it:
//!
//! ```text
//! text     #1=A('a;b',2);#2=B('it''s');
//! strings       1111          111 11
//! ends                  1             1
//! ```
//!
//! That is the whole grammar of nearly all text. The search stops at the first byte where it may not be: a comment, a
//! print directive, a line end inside a token, a stray apostrophe or a second `=`. The statement that holds that byte is
//! left to [`statement_end`](super::statement::statement_end).

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

const BLOCK: usize = 64;
/// How many bytes before a block bear on it.
const BEFORE: usize = 2;
/// This many ends of a block are written whether it has them or not, which spares a branch on their number.
const USUAL_ENDS: usize = 4;

/// Room for the positions of semicolons.
pub(super) struct Ends([usize; 4 * BLOCK]);

impl Default for Ends {
    fn default() -> Ends {
        Ends([0; _])
    }
}

/// What one block leaves open for the next.
#[derive(Default)]
struct Open {
    /// All ones in a string.
    string: u64,
    /// There was an `=` since the last semicolon.
    record: bool,
}

impl Ends {
    /// The ends of some statements from `start` on, which lies between two. Those past `limit` are not wanted, and
    /// once it has one, the search stops after a `stretch` of bytes.
    #[inline(always)]
    pub fn after<S: Simd>(&mut self, simd: S, text: &[u8], start: usize, limit: usize, stretch: usize) -> &[usize] {
        let (mut open, mut count, mut at) = (Open::default(), 0, start);
        let behind = start.checked_sub(BEFORE).and_then(|from| text.get(from..text.len().min(limit + BLOCK)));
        for window in behind.unwrap_or_default().array_windows().step_by(BLOCK) {
            let Some(room) = self.0[count..].first_chunk_mut::<BLOCK>() else { break };
            let (mut ends, doubts) = read_block(simd, window, &mut open);
            // Only those below the first doubt count.
            ends &= doubts.wrapping_sub(1) & !doubts;
            let added = ends.count_ones() as usize;
            let mut write = |slot: &mut usize| {
                *slot = at + ends.trailing_zeros() as usize;
                ends &= ends.wrapping_sub(1);
            };
            room[..USUAL_ENDS].iter_mut().for_each(&mut write);
            if added > USUAL_ENDS {
                room[USUAL_ENDS..added].iter_mut().for_each(write);
            }
            (count, at) = (count + added, at + BLOCK);
            if doubts != 0 || at - start >= stretch && count > 0 {
                break;
            }
        }
        &self.0[..count]
    }
}

/// The semicolons that end statements, and the bytes that are not plain.
#[inline(always)]
fn read_block<S: Simd>(simd: S, window: &[u8; BEFORE + BLOCK], open: &mut Open) -> (u64, u64) {
    let (this, last) = (u8x64::from_slice(simd, &window[2..]), u8x64::from_slice(simd, &window[1..=BLOCK]));
    let (quotes, mut strings, mut doubts) = (this.simd_eq(b'\'').to_bitmask(), 0, 0);
    if quotes | open.string != 0 {
        // Set from an opening apostrophe up to the byte before the closing one. A doubled one closes and opens.
        strings = running_xor(quotes) ^ open.string;
        let was_outside = !(strings << 1 | open.string & 1);
        let may_follow = this.simd_eq(b',') | this.simd_eq(b')') | this.simd_eq(b'\'');
        let closed_early = (last.simd_eq(b'\'') & !may_follow).to_bitmask() & was_outside;
        // The escape `\S\` takes the next character, even an apostrophe.
        let shifted = u8x64::from_slice(simd, &window[..BLOCK]).simd_eq(b'S') & last.simd_eq(b'\\');
        doubts = closed_early | shifted.to_bitmask();
        open.string = (strings.cast_signed() >> 63).cast_unsigned();
    }
    let (follows_separator, line_ends) = (last.simd_le(b' ') | last.simd_eq(b';'), this.simd_le(b'\r'));
    let slashes = this.simd_eq(b'/') | this.simd_eq(b'\\');
    if (slashes | line_ends & !follows_separator).to_bitmask() & !strings != 0 {
        // Some writers wrap a long record at any bracket or comma.
        let follows = follows_separator | last.simd_eq(b',') | last.simd_eq(b'(') | last.simd_eq(b')');
        let next = (this.simd_eq(b',') | this.simd_eq(b'(') | this.simd_eq(b')')).to_bitmask() >> 1;
        let precedes = next | (next & line_ends.to_bitmask()) >> 1;
        doubts |= (slashes.to_bitmask() | (line_ends & !follows).to_bitmask() & !precedes) & !strings;
    }
    let (ends, equals) = (this.simd_eq(b';').to_bitmask() & !strings, this.simd_eq(b'=').to_bitmask() & !strings);
    // The borrow runs from each `=` to the next end. A second `=` on its way clears its own bit.
    let (records, is_open) = ends.borrowing_sub(equals, open.record);
    open.record = is_open;
    (ends, doubts | equals & !records)
}

/// Each bit becomes the exclusive or of itself and all lower ones.
#[inline(always)]
fn running_xor(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::statement::statement_end;
    use super::*;

    /// The ends that one statement after another gives, up to the first that is not sound.
    fn careful_ends(text: &[u8], mut at: usize) -> Vec<usize> {
        let (mut ends, mut interrupted) = (Vec::new(), false);
        loop {
            let mut end = statement_end(text, at, &mut interrupted);
            if text.get(end) == Some(&b'=') {
                end = statement_end(text, end + 1, &mut interrupted);
            }
            if interrupted || text.get(end) != Some(&b';') {
                return ends;
            }
            ends.push(end);
            at = end + 1;
        }
    }

    #[test]
    fn random_text_gives_no_end_that_the_careful_scan_lacks() {
        let plain = ["#1=A(", "1.5,", "'a;b=c',", "'it''s',", "'',", "'\\X0\\',", "'/*',", ",\r\n", "0000000000000000"];
        let wrapped = ["(\n1)\r\n,", "1\r\n),", "A\n(", "1\r\n2"];
        let odd = ["'", "''", "=", "/*", "*/", "\\S\\", "\\N\\", "\n", " ", "é", ")", ";;;;;;;"];
        let (mut random, mut total) = (fastrand::Rng::with_seed(1), 0);
        for case in 0..4000 {
            let (is_plain, mut text) = (case % 4 == 0, String::from("$;"));
            for _ in 0..20 {
                text += plain[0];
                for _ in 0..random.usize(..8) {
                    let choices = match random.u8(..12) {
                        0 if !is_plain => &odd[..],
                        1 if !is_plain => &wrapped[..],
                        _ => &plain[1..],
                    };
                    text += choices[random.usize(..choices.len())];
                }
                text += random.choice(["$);", "$);\n", "$);\r\n"]).unwrap();
            }
            let text = format!("{text}{:BLOCK$}", "").into_bytes();
            let want = careful_ends(&text, 2);
            for level in [Level::baseline(), Level::new()] {
                let found =
                    dispatch!(level, simd => Ends::default().after(simd, &text, 2, text.len(), usize::MAX).to_vec());
                assert!(want.starts_with(&found) && (!is_plain || found.len() == 20), "{}", text.escape_ascii());
                total += found.len();
            }
        }
        assert!(total > 50_000);
    }
}
