//! Where a statement ends, found without decoding it.

use wide::u8x16;

use super::layout::is_interruption;
use super::lexer::{LANES, byte, digits, find_any, in_range, marks, skip_blank, string_end};

/// One bit for each byte, set where [`statement_end`] has to look: at `;` and `=`, which end a statement;
/// at `'` and `/`, which may hide its end; and at line ends and `\`, which may interrupt it.
///
/// It takes four comparisons for those seven bytes. They also match
/// `<`, other control characters and bytes past ASCII, which are rare outside strings and only cost a second look.
#[inline(always)]
fn statement_marks(block: &[u8; LANES]) -> u64 {
    /// The only bit in which `'` and `/` differ.
    const SLASH_BIT: u8 = b'\'' ^ b'/';
    marks(block, |lanes| {
        let ends = in_range(lanes, b';', b'=');
        let hides = (lanes | u8x16::splat(SLASH_BIT)).simd_eq(u8x16::splat(b'/'));
        // From the first byte past ASCII round to the carriage return.
        let line_ends = in_range(lanes, 0x80, b'\r');
        ends | hides | line_ends | lanes.simd_eq(u8x16::splat(b'\\'))
    })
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
    (at..text.len()).find(|&at| statement_marks(&[text[at]; LANES]) != 0).unwrap_or(text.len())
}

/// The position of the `;` that ends the statement at `at`, or of the `=` that shows it to be missing, or the end.
/// Sets `interrupted` where it passes something that [`normalise`](super::layout::normalise) has to put right.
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
    // People comment records out with `//`, though STEP has no such comment.
    let is_remark = text[start..].starts_with(b"//");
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_marks_are_the_bytes_that_the_comment_names() {
        for byte in 0..=u8::MAX {
            let want = b";<='/\\".contains(&byte) || byte <= b'\r' || !byte.is_ascii();
            assert_eq!(statement_marks(&[byte; LANES]) != 0, want, "{byte}");
        }
    }
}
