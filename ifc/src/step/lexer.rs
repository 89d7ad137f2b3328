//! The byte-level rules of STEP text. Positions past the end are safe everywhere.

use wide::u8x16;

const LANES: usize = 16;
/// The bytes that end a statement, or that may hide its end.
pub(super) const STATEMENT_MARKS: [u8; 4] = [b';', b'\'', b'/', b'='];

#[inline(always)]
pub(super) fn byte(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(b';')
}

/// The next position that is neither white space nor comment.
#[inline(always)]
pub(super) fn skip_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match byte(text, at) {
            0..=b' ' => at += 1,
            b'/' if byte(text, at + 1) == b'*' => at = comment_end(text, at),
            _ => return at,
        }
    }
}

#[cold]
fn comment_end(text: &[u8], open: usize) -> usize {
    memchr::memmem::find(&text[open + 2..], b"*/").map_or(text.len(), |found| open + found + 4)
}

/// One bit for each of up to 64 bytes, set where it is one of `needles`.
#[inline(always)]
pub(super) fn marks<const BYTES: usize, const N: usize>(block: &[u8; BYTES], needles: [u8; N]) -> u64 {
    block.as_chunks::<LANES>().0.iter().rev().fold(0, |mask, &lanes| {
        let lanes = u8x16::from(lanes);
        let hits = needles.iter().fold(u8x16::splat(0), |hits, &needle| hits | lanes.simd_eq(u8x16::splat(needle)));
        mask << LANES | u64::from(hits.to_bitmask())
    })
}

/// The position of the first of `needles` from `at` on, or the end.
///
/// Records are some 60 bytes long: too short to pay for a call into `memchr`.
#[inline(always)]
fn find_any<const N: usize>(text: &[u8], mut at: usize, needles: [u8; N]) -> usize {
    while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk::<LANES>) {
        let mask = marks(block, needles);
        if mask != 0 {
            return at + mask.trailing_zeros() as usize;
        }
        at += LANES;
    }
    (at..text.len()).find(|&at| needles.contains(&text[at])).unwrap_or(text.len())
}

/// The position after the string that opens at `open`.
#[inline(always)]
pub(super) fn string_end(text: &[u8], open: usize) -> usize {
    let quote = find_any(text, open + 1, [b'\'']);
    match text.get(quote - 1..quote + 2) {
        Some(&[before, _, b',' | b')']) if before != b'\\' => quote + 1,
        _ => unusual_string_end(text, open),
    }
}

/// An apostrophe only closes a string where a delimiter follows, so an exporter that forgets to
/// double one damages nothing but that string.
#[inline(never)]
fn unusual_string_end(text: &[u8], open: usize) -> usize {
    let mut at = open + 1;
    loop {
        let first = find_any(text, at, [b'\'']);
        if first >= text.len() {
            return text.len();
        }
        at = first + 1;
        while byte(text, at) == b'\'' {
            at += 1;
        }
        let closes = if text[first - 1] == b'\\' && ends_in_shift(&text[open..first]) {
            at - first > 1
        } else {
            (at - first) % 2 == 1
        };
        if closes && matches!(byte(text, skip_blank(text, at)), b',' | b')' | b';') {
            return at;
        }
    }
}

/// Whether the text ends in the `\S\` escape, which takes the next character even if it is an apostrophe.
#[cold]
fn ends_in_shift(text: &[u8]) -> bool {
    text.strip_suffix(br"\S\").is_some_and(|before| {
        let backslashes = before.iter().rev().take_while(|&&byte| byte == b'\\').count();
        let closed_escape = before.ends_with(br"\X0\");
        !before.ends_with(br"\X0") && (backslashes % 2 == 0) != closed_escape
    })
}

/// The position of the `;` that ends the statement at `at`, or of the `=` that shows it to be missing, or the end.
#[inline(always)]
pub(super) fn statement_end(text: &[u8], mut at: usize) -> usize {
    loop {
        at = find_any(text, at, STATEMENT_MARKS);
        match byte(text, at) {
            b'\'' => at = string_end(text, at),
            b'/' => at = skip_blank(text, at).max(at + 1),
            _ => return at,
        }
    }
}

/// The position of the `,` or `)` after the value at `at`, or of the `;` that cuts it short.
#[inline]
pub(super) fn value_end(text: &[u8], mut at: usize) -> usize {
    let mut depth = 0_usize;
    loop {
        at = if depth == 0 {
            find_any(text, at, [b',', b'(', b')', b'\'', b'/', b';'])
        } else {
            find_any(text, at, [b'(', b')', b'\'', b'/', b';'])
        };
        match byte(text, at) {
            b'(' => (depth, at) = (depth + 1, at + 1),
            b')' if depth > 0 => (depth, at) = (depth - 1, at + 1),
            b'\'' => at = string_end(text, at),
            b'/' => at = skip_blank(text, at).max(at + 1),
            _ => return at,
        }
    }
}

/// The position after the keyword at `at`.
#[inline]
pub(super) fn keyword_end(text: &[u8], mut at: usize) -> usize {
    while matches!(byte(text, at), b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'!') {
        at += 1;
    }
    at
}

/// The position after the type name at `at`, whatever letters it has.
#[inline(always)]
pub(super) fn type_name_end(text: &[u8], at: usize) -> usize {
    find_any(text, at, [b'(', b' ', b'/', b';', b'\n', b'\r', b'\t'])
}

/// The unsigned integer at `at` and the position after it; `None` without digits or past 19 of them.
#[inline(always)]
pub(super) fn digits(text: &[u8], at: usize) -> Option<(u64, usize)> {
    if let Some(word) = text.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        match leading_digits(word) {
            (_, 0) => return None,
            (value, 8) => return more_digits(text, at, value, 8),
            (value, count) => return Some((value, at + count)),
        }
    }
    more_digits(text, at, 0, 0)
}

/// The value and number of the digits that a word starts with: pairs, then fours, then the whole, by multiplication.
#[inline(always)]
fn leading_digits(word: &[u8; 8]) -> (u64, usize) {
    let values = u64::from_le_bytes(*word) ^ 0x3030_3030_3030_3030;
    let others = (values.wrapping_add(0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080;
    let count = others.trailing_zeros() / 8;
    let ones = values.wrapping_shl(64 - 8 * count);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

/// Goes on with the integer at `start`, whose first `known` digits make `value`.
#[inline(never)]
fn more_digits(text: &[u8], start: usize, mut value: u64, known: usize) -> Option<(u64, usize)> {
    let mut at = start + known;
    while let digit @ 0..=9 = byte(text, at).wrapping_sub(b'0') {
        (value, at) = (value.wrapping_mul(10).wrapping_add(digit.into()), at + 1);
    }
    (1..=19).contains(&(at - start)).then_some((value, at))
}

/// The 1-based line of a position, for any style of line end.
pub(super) fn line_of(text: &[u8], at: usize) -> usize {
    let before = &text[..at.min(text.len())];
    1 + memchr::memchr_iter(b'\n', before).count().max(memchr::memchr_iter(b'\r', before).count())
}
