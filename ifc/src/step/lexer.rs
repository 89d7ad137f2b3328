//! The byte-level rules of STEP text. Positions past the end are safe everywhere.

use wide::u8x16;

const LANES: usize = 16;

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

/// The position of the first of `needles` from `at` on, or the end.
///
/// Records are some 60 bytes long: too short to pay for a call into `memchr`.
#[inline(always)]
fn find_any<const N: usize>(text: &[u8], mut at: usize, needles: [u8; N]) -> usize {
    while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk::<LANES>) {
        let block = u8x16::from(*block);
        let hits = needles.iter().fold(u8x16::splat(0), |hits, &needle| hits | block.simd_eq(u8x16::splat(needle)));
        let mask = hits.to_bitmask();
        if mask != 0 {
            return at + mask.trailing_zeros() as usize;
        }
        at += LANES;
    }
    (at..text.len()).find(|&at| needles.contains(&text[at])).unwrap_or(text.len())
}

/// The position after the string that opens at `open`.
///
/// An apostrophe only closes a string where a delimiter follows, so an exporter that forgets to
/// double one damages nothing but that string.
#[inline]
pub(super) fn string_end(text: &[u8], open: usize) -> usize {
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
        at = find_any(text, at, [b';', b'\'', b'/', b'=']);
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

/// Like [`keyword_end`], and faster where a bracket follows at once, as it nearly always does.
#[inline(always)]
pub(super) fn type_name_end(text: &[u8], at: usize) -> usize {
    find_any(text, at, [b'(', b' ', b'/', b';', b'\n', b'\r', b'\t'])
}

/// The unsigned integer at `at` and the position after it; `None` without digits or past 19 of them.
#[inline(always)]
pub(super) fn digits(text: &[u8], at: usize) -> Option<(u64, usize)> {
    if let Some(word) = text.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        // Up to seven digits at once: pairs, then fours, then the whole, by multiplication.
        let values = u64::from_le_bytes(*word) ^ 0x3030_3030_3030_3030;
        let others = (values.wrapping_add(0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080;
        let count = others.trailing_zeros() as usize / 8;
        if (1..8).contains(&count) {
            let ones = values << (64 - 8 * count);
            let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
            let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
            return Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, at + count));
        }
    }
    many_digits(text, at)
}

#[inline(never)]
fn many_digits(text: &[u8], start: usize) -> Option<(u64, usize)> {
    let (mut value, mut at) = (0_u64, start);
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
