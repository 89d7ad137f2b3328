//! The byte-level rules of STEP text. Positions past the end are safe everywhere.

use wide::bytemuck::cast;
use wide::{i8x16, u8x16};

pub(super) const LANES: usize = 16;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

#[inline(always)]
pub(super) fn byte(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(b';')
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The position after the line ends at `at`, if there are any.
pub(super) fn line_ends_end(text: &[u8], mut at: usize) -> usize {
    while is_line_end(byte(text, at)) {
        at += 1;
    }
    at
}

/// The next position that is neither white space nor comment.
#[inline(always)]
pub(super) fn skip_blank(text: &[u8], at: usize) -> usize {
    match text.get(at) {
        Some(0..=b' ' | b'/') => skip_some_blank(text, at),
        _ => at,
    }
}

/// Out of line, since most values have no blank beside them, and the test for one is everywhere.
#[inline(never)]
fn skip_some_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match byte(text, at) {
            0..=b' ' => at += 1,
            b'/' if byte(text, at + 1) == b'*' => at = comment_end(text, at),
            _ => return at,
        }
    }
}

/// A line may end between the two characters that close a comment.
#[cold]
fn comment_end(text: &[u8], open: usize) -> usize {
    let body = &text[open + 2..];
    let closes = |&slash: &usize| body[..slash].iter().rfind(|&&byte| !is_line_end(byte)) == Some(&b'*');
    find_each(body, b'/').find(closes).map_or(text.len(), |slash| open + 2 + slash + 1)
}

/// All ones in each lane that holds one of `needles`.
#[inline(always)]
fn equal_to_any<const N: usize>(lanes: u8x16, needles: [u8; N]) -> u8x16 {
    needles.iter().fold(u8x16::splat(0), |hits, &needle| hits | lanes.simd_eq(u8x16::splat(needle)))
}

/// All ones in each lane from `first` to `last`, a range that may wrap past 255. The lanes are shifted so that `first`
/// becomes the least signed byte, which leaves one signed comparison.
#[inline(always)]
pub(super) fn in_range(lanes: u8x16, first: u8, last: u8) -> u8x16 {
    let shift = i8::MIN.cast_unsigned().wrapping_sub(first);
    let shifted: i8x16 = cast(lanes + u8x16::splat(shift));
    cast(shifted.simd_lt(i8x16::splat(last.wrapping_add(shift).cast_signed() + 1)))
}

/// One bit for each of up to 64 bytes, set where `test` sets its lane.
#[inline(always)]
pub(super) fn marks<const BYTES: usize>(block: &[u8; BYTES], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let groups = block.as_chunks::<LANES>().0.iter().rev();
    groups.fold(0, |mask, &lanes| mask << LANES | u64::from(test(u8x16::from(lanes)).to_bitmask()))
}

/// The position of the first of `needles` from `at` on, or the end.
///
/// Records are some 60 bytes long: too short to pay for a call into `memchr`. Its first call also asks the processor
/// what it can do, which in a virtual machine takes 1% of a small conversion.
#[inline(always)]
pub(super) fn find_any<const N: usize>(text: &[u8], mut at: usize, needles: [u8; N]) -> usize {
    while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk::<LANES>) {
        let mask = marks(block, |lanes| equal_to_any(lanes, needles));
        if mask != 0 {
            return at + mask.trailing_zeros() as usize;
        }
        at += LANES;
    }
    (at..text.len()).find(|&at| needles.contains(&text[at])).unwrap_or(text.len())
}

/// The position of each `needle`.
pub(super) fn find_each(text: &[u8], needle: u8) -> impl Iterator<Item = usize> {
    let find = move |at: usize| Some(find_any(text, at, [needle])).filter(|&found| found < text.len());
    std::iter::successors(find(0), move |found| find(found + 1))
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
        // A line may end between the halves of a doubled apostrophe.
        let mut apostrophes = 1;
        at = first + 1;
        while byte(text, line_ends_end(text, at)) == b'\'' {
            (apostrophes, at) = (apostrophes + 1, line_ends_end(text, at) + 1);
        }
        let is_shifted = text[first - 1] == b'\\' && ends_in_shift(&text[open..first]);
        let closes = if is_shifted { apostrophes > 1 } else { apostrophes % 2 == 1 };
        if closes && is_delimiter_next(text, at) {
            return at;
        }
    }
}

/// Whether a value can end at `at`. Print directives may stand before the delimiter, as blanks may.
fn is_delimiter_next(text: &[u8], mut at: usize) -> bool {
    loop {
        at = skip_blank(text, at);
        match text.get(at..) {
            Some([b'\\', b'N' | b'F', b'\\', ..]) => at += 3,
            _ => return matches!(byte(text, at), b',' | b')' | b';'),
        }
    }
}

/// Whether the text ends in the `\S\` escape, which takes the next character even if it is an apostrophe.
#[cold]
fn ends_in_shift(text: &[u8]) -> bool {
    text.strip_suffix(br"\S\").is_some_and(|before| {
        let backslashes = before.iter().rev().take_while(|&&byte| byte == b'\\').count();
        let closed_escape = [&br"\X0\"[..], br"\N\", br"\F\"].iter().any(|escape| before.ends_with(escape));
        !before.ends_with(br"\X0") && (backslashes % 2 == 0) != closed_escape
    })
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
            (value, 8) if let digit @ b'0'..=b'9' = byte(text, at + 8) => {
                let value = 10 * value + u64::from(digit - b'0');
                let has_more = byte(text, at + 9).is_ascii_digit();
                return if has_more { more_digits(text, at, value, 9) } else { Some((value, at + 9)) };
            }
            (value, count) => return Some((value, at + count)),
        }
    }
    more_digits(text, at, 0, 0)
}

/// The position after the digits at `at`, or at least after some of them.
#[inline(always)]
pub(super) fn digits_end(text: &[u8], at: usize) -> usize {
    at + text.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |word| leading_digits(word).1)
}

/// The value and number of the digits that a word starts with.
#[inline(always)]
pub(super) fn leading_digits(word: &[u8; 8]) -> (u64, usize) {
    let values = u64::from_le_bytes(*word) ^ ZEROS;
    let others = (values.wrapping_add(0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080;
    let count = others.trailing_zeros() / 8;
    (join_digits(values.wrapping_shl(64 - 8 * count)), count as usize)
}

/// The value of the first `count` bytes of a word, which are digits. No digits make zero.
#[inline(always)]
pub(super) fn value_of_digits(word: &[u8; 8], count: usize) -> u64 {
    let half_shift = 32 - 4 * count;
    join_digits((u64::from_le_bytes(*word) ^ ZEROS) << half_shift << half_shift)
}

/// Eight bytes from 0 to 9 as one number: pairs, then fours, then the whole, by multiplication.
#[inline(always)]
fn join_digits(ones: u64) -> u64 {
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// One bit for each byte that is a digit.
#[inline(always)]
pub(super) fn digit_marks<const BYTES: usize>(block: &[u8; BYTES]) -> u64 {
    marks(block, |lanes| in_range(lanes, b'0', b'9'))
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
