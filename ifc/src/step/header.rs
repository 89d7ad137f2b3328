//! The header section: the schema, and what wrote the file.

use super::lexer::{byte, keyword_end, skip_blank, string_end, value_end};
use super::statement::statement_end;
use super::strings;
use crate::ReadError;

#[derive(Default)]
pub(crate) struct Header {
    /// The first label in `FILE_SCHEMA`.
    pub schema_label: Option<String>,
    pub preprocessor: Option<String>,
    pub originating_system: Option<String>,
    pub(super) data_start: usize,
}

/// `interrupted` is set as by [`statement_end`].
pub(super) fn read(text: &[u8], interrupted: &mut bool) -> Result<Header, ReadError> {
    let mut header = Header::default();
    let mut at = skip_blank(text, 0);
    while at < text.len() {
        let name_end = keyword_end(text, at);
        let is = |keyword: &str| text[at..name_end].eq_ignore_ascii_case(keyword.as_bytes());
        if is("DATA") || text[at] == b'#' {
            return Ok(Header { data_start: at, ..header });
        } else if is("FILE_SCHEMA") {
            header.schema_label = first_string(text, name_end, 0);
        } else if is("FILE_NAME") {
            header.preprocessor = first_string(text, name_end, 4);
            header.originating_system = first_string(text, name_end, 5);
        }
        at = skip_blank(text, statement_end(text, at, interrupted) + 1);
    }
    Err(ReadError::Damaged("the file ends inside its header, before any DATA section".into()))
}

/// The first string in one attribute of the statement whose keyword ends at `at`, unless it is empty.
fn first_string(text: &[u8], at: usize, position: usize) -> Option<String> {
    let mut at = skip_blank(text, at) + 1;
    for _ in 0..position {
        at = Some(value_end(text, at)).filter(|&end| byte(text, end) == b',')? + 1;
    }
    at = skip_blank(text, at);
    if byte(text, at) == b'(' {
        at = skip_blank(text, at + 1);
    }
    let raw = (byte(text, at) == b'\'').then(|| text.get(at + 1..string_end(text, at) - 1))??;
    Some(strings::decode(raw).into_owned()).filter(|found| !found.trim().is_empty())
}
