//! Decodes STEP strings. A broken escape stays as it is written, and harms nothing after it.

use std::borrow::Cow;

use super::code_pages::UPPER_HALVES;
use super::lexer::is_line_end;

/// The text of the bytes between a string's quotes.
pub(super) fn decode(raw: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(raw)
        && !raw.iter().copied().any(is_line_end)
    {
        return if raw.iter().any(|byte| matches!(byte, b'\\' | b'\'')) { unescape(text).into() } else { text.into() };
    }
    // Writers wrap lines anywhere, even inside an escape or a character.
    let joined = raw.iter().copied().filter(|byte| !is_line_end(*byte)).collect();
    let latin1 = |bytes: &[u8]| bytes.iter().copied().map(windows_latin1).collect();
    unescape(&String::from_utf8(joined).unwrap_or_else(|error| latin1(error.as_bytes()))).into()
}

/// Latin-1 as Windows writes it, with punctuation in place of the second block of control characters.
fn windows_latin1(byte: u8) -> char {
    const BLOCK: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    byte.checked_sub(0x80).and_then(|index| BLOCK.chars().nth(index.into())).unwrap_or(byte.into())
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    let mut page = None;
    while let Some(first) = rest.chars().next() {
        let (character, length) = match rest.as_bytes() {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => (Some(first), 2),
            // Print directives are no part of the text.
            [b'\\', b'N' | b'F', b'\\', ..] => (None, 3),
            // Some writers double this apostrophe and some do not.
            [b'\\', b'S', b'\\', b'\'', b'\'', ..] => (Some(shifted(b'\'', page)), 5),
            [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => (Some(shifted(*low, page)), 4),
            [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                page = letter.checked_sub(b'B').map(|index| UPPER_HALVES[usize::from(index)]);
                (None, 4)
            }
            [b'\\', b'X', b'\\', high, low, ..] if let Some(code) = hex(&[*high, *low]) => (char::from_u32(code), 5),
            [b'\\', b'X', width @ (b'2' | b'4'), b'\\', run @ ..]
                if let Some(length) = add_wide_run(run, usize::from(width - b'0') * 2, &mut text) =>
            {
                (None, 4 + length)
            }
            // The end of a broken run: its last backslash must not start an escape.
            [b'\\', b'X', b'0', b'\\', ..] => {
                text.push_str(&rest[..4]);
                (None, 4)
            }
            _ => (Some(first), first.len_utf8()),
        };
        text.extend(character);
        rest = &rest[length..];
    }
    text
}

/// The character 128 above `low`, in Latin-1 unless a page is chosen.
fn shifted(low: u8, page: Option<&str>) -> char {
    page.and_then(|page| page.chars().nth(usize::from(low - b' '))).unwrap_or(char::from(low + 128))
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?))
}

/// Appends the characters of `width` hex digits each up to `\X0\`, if all are sound. Returns the length of both.
fn add_wide_run(run: &[u8], width: usize, text: &mut String) -> Option<usize> {
    const END: &[u8] = br"\X0\";
    let (digits, after) = run.split_at(run.iter().take_while(|digit| digit.is_ascii_hexdigit()).count());
    if !after.starts_with(END) || !digits.len().is_multiple_of(width) {
        return None;
    }
    let (mut codes, known) = (digits.chunks(width).filter_map(hex), text.len());
    while let Some(code) = codes.next() {
        let pair = || char::decode_utf16([code.try_into().ok()?, codes.next()?.try_into().ok()?]).next()?.ok();
        let Some(character) = char::from_u32(code).or_else(pair) else {
            text.truncate(known);
            return None;
        };
        text.push(character);
    }
    Some(digits.len() + END.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_decoded() {
        let cases = [
            (r"it''s a\\b", r"it's a\b"),
            (r"T\S\|r \S\\ber", "Tür Über"),
            (r"\S\'1 \S\''2", "§1 §2"),
            (r"\PB\\S\9\PE\\S\P\PG\\S\a\PI\\S\p\PA\\S\9", "šаαğ¹"),
            (r"\X\E4\X\e4", "ää"),
            (r"\X2\00e458C1\X0\", "ä壁"),
            (r"\X2\D83DDE00\X0\\X4\0001F600000000E4\X0\", "😀😀ä"),
            (r"\X2\00C4\X0\S\X2\00D6\X0\", "ÄSÖ"),
            (r"a\N\b\F\ \\N\\", r"ab \N\"),
            (r"\\X\\41", r"\X\41"),
            ("a\r\nb\\X2\\00\nE4\\X0\\", "abä"),
        ];
        for (raw, text) in cases {
            assert_eq!(decode(raw.as_bytes()), text);
        }
    }

    #[test]
    fn broken_escapes_stay() {
        let wide = [r"\X2\00E", r"\X2\00E\X0\S\x", r"\X2\D83D\X0\", r"\X4\FFFFFFFF\X0\"];
        for raw in [r"C:\Temp\", r"\X\G1", r"\X\ä", r"\S\", r"\S\ä", r"\PZ\", "it's"].into_iter().chain(wide) {
            assert_eq!(decode(raw.as_bytes()), raw);
        }
    }

    #[test]
    fn raw_bytes_are_utf8_or_else_latin1() {
        assert_eq!(decode("Tür".as_bytes()), "Tür");
        assert_eq!(decode(b"T\xFCr"), "Tür");
        assert_eq!(decode(b"\x80 \x96 \x9F\xA0"), "€ – Ÿ\u{A0}");
        assert!(matches!(decode(b"Wall"), Cow::Borrowed("Wall")));
        assert!(UPPER_HALVES.iter().all(|page| page.chars().count() == 96));
    }
}
