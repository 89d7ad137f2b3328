//! Where a statement ends, found without decoding it.

use wide::u8x16;

use super::layout::is_interruption;
use super::lexer::{LANES, byte, digits, equal_to_any, find_any, is_line_end, marks, skip_blank, string_end};

/// The bytes that end a statement, that may hide its end, or that may start a print directive.
const PUNCTUATION: [u8; 5] = [b';', b'\'', b'/', b'=', b'\\'];

/// One bit for each of up to 64 bytes, set where [`statement_end`] has to look: at punctuation, and at control
/// characters up to the carriage return, which takes in both line ends with one comparison.
#[inline(always)]
pub(super) fn statement_marks<const BYTES: usize>(block: &[u8; BYTES]) -> u64 {
    marks(block, |lanes| lanes.min(u8x16::splat(b'\r')).simd_eq(lanes) | equal_to_any(lanes, PUNCTUATION))
}

#[inline(always)]
fn next_mark(text: &[u8], mut at: usize) -> usize {
    while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk::<LANES>) {
        let mask = statement_marks(block);
        if mask != 0 {
            return at + mask.trailing_zeros() as usize;
        }
        at += LANES;
    }
    (at..text.len()).find(|&at| text[at] <= b'\r' || PUNCTUATION.contains(&text[at])).unwrap_or(text.len())
}

/// The position of the `;` that ends the statement at `at`, or of the `=` that shows it to be missing, or the end.
/// Sets `interrupted` where it passes something that [`normalise`](super::layout::normalise) has to put right.
#[inline(always)]
pub(super) fn statement_end(text: &[u8], mut at: usize, interrupted: &mut bool) -> usize {
    loop {
        at = next_mark(text, at);
        match byte(text, at) {
            b';' | b'=' => return at,
            b'\'' => at = string_end(text, at),
            b'/' => at = skip_blank(text, at).max(at + 1),
            _ => {
                *interrupted |= is_interruption(text, at);
                at += 1;
            }
        }
    }
}

/// The position of the `=`, if `#12=` starts at `at`.
pub(super) fn record_head(text: &[u8], at: usize) -> Option<usize> {
    let (_, after_id) = digits(text, at + 1).filter(|_| byte(text, at) == b'#')?;
    Some(skip_blank(text, after_id)).filter(|&equals| byte(text, equals) == b'=')
}

/// The position after text that is no statement at all, such as a remark. It ends with its line, or before a record.
/// An apostrophe in it opens no string, which would swallow the records that follow.
pub(super) fn stray_text_end(text: &[u8], start: usize, interrupted: &mut bool) -> usize {
    // On a line that starts with `//`, even a whole record is a remark.
    let before = text[..start].iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
    let is_remark = text[start..].starts_with(b"//") && before.is_some_and(|&byte| is_line_end(byte));
    let mut at = start;
    loop {
        at = find_any(text, at, [b'\n', b'\r', b'#', b';', b'/', b'\\']);
        let Some(&found) = text.get(at) else { return at };
        *interrupted |= is_interruption(text, at);
        match found {
            b'\n' | b'\r' => return at,
            _ if is_remark => at += 1,
            b';' => return at + 1,
            b'#' if record_head(text, at).is_some() => return at,
            b'/' if byte(text, at + 1) == b'*' => return at,
            _ => at += 1,
        }
    }
}
