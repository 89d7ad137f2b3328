//! Tells what some bytes are: their encoding, and what they hold if it is not STEP.

use crate::ReadError;
use crate::step::lexer::{is_line_end, keyword_end, skip_blank};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

const SNIFFED_BYTES: usize = 4096;
const MAGIC: &[u8] = b"ISO-10303-21";

/// The text as UTF-8 if it is UTF-16, which without a mark shows by two ASCII characters at its start.
pub(super) fn from_utf16(bytes: &[u8]) -> Option<Vec<u8>> {
    let (body, little_endian) = match bytes {
        [0xFF, 0xFE, body @ ..] => (body, true),
        [0xFE, 0xFF, body @ ..] => (body, false),
        [1..=127, 0, 1..=127, 0, ..] => (bytes, true),
        [0, 1..=127, 0, 1..=127, ..] => (bytes, false),
        _ => return None,
    };
    let pairs = body.as_chunks::<2>().0.iter();
    let units = pairs.map(|&pair| if little_endian { u16::from_le_bytes(pair) } else { u16::from_be_bytes(pair) });
    let mut text = String::with_capacity(body.len() / 2);
    text.extend(char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)));
    Some(text.into_bytes())
}

/// What follows the byte-order mark, blanks and comments.
pub(super) fn significant(bytes: &[u8]) -> &[u8] {
    let text = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
    text.get(skip_blank(text, 0)..).unwrap_or_default()
}

/// Blanking a byte-order mark spares moving the text, or an offset on every access.
pub(in crate::step) fn blank_mark(text: &mut [u8]) {
    if text.starts_with(UTF8_MARK) {
        text[..UTF8_MARK.len()].fill(b' ');
    }
}

pub(in crate::step) fn is_step(bytes: &[u8]) -> bool {
    const KEYWORD_BYTES: usize = 16;
    // A line may end even inside the first keyword.
    let text = significant(bytes).iter().copied().filter(|&byte| !is_line_end(byte));
    let text: Vec<u8> = text.take(KEYWORD_BYTES).collect();
    let keyword = &text[..keyword_end(&text, 0)];
    keyword.get(..MAGIC.len()).is_some_and(|start| start.eq_ignore_ascii_case(MAGIC))
        || keyword == b"HEADER" && text.get(keyword.len()) == Some(&b';')
}

pub(super) fn require_step(bytes: &[u8]) -> Result<(), ReadError> {
    if is_step(bytes) { Ok(()) } else { Err(ReadError::NotIfc(refusal(bytes).into())) }
}

fn refusal(bytes: &[u8]) -> &'static str {
    let head = |text: &[u8]| text[..text.len().min(SNIFFED_BYTES)].to_ascii_lowercase();
    let start = String::from_utf8_lossy(&head(significant(bytes))).into_owned();
    let has = |words: &[&str]| words.iter().any(|word| start.contains(word));
    if head(bytes).iter().any(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)) {
        "this is binary data, not IFC: an IFC file is text that starts with ISO-10303-21"
    } else if start.is_empty() {
        "the file is empty"
    } else if start.starts_with("version https://git-lfs") {
        "this is a Git LFS pointer, not the model itself; fetch the model with `git lfs pull`"
    } else if start.starts_with('<') && has(&["<!doctype html", "<html", "<head>", "<body"]) {
        "this is an HTML page, not IFC; the download may have saved a web page in place of the raw file"
    } else if start.starts_with('<') && has(&["ifcxml", "iso_10303_28", "<ifc", ":ifc"]) {
        "this is ifcXML, which is not supported; export the model as STEP text (.ifc)"
    } else if start.starts_with(['{', '[']) && has(&["ifcx", "ifc5", "bsi::ifc"]) {
        "this is IFC5 JSON (IFCX), which is not supported; export the model as STEP text (.ifc)"
    } else if start.starts_with('{') {
        "this is JSON, not IFC in STEP text (.ifc)"
    } else {
        "this is text, but not IFC: an IFC file starts with ISO-10303-21"
    }
}
