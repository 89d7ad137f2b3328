//! The file of ids that `--elements-from` names, as editors, shells and spreadsheets save it.

use std::path::PathBuf;

/// What the column of ids may be headed, in lower case with letters only. The earlier is preferred.
const HEADINGS: [&str; 8] = ["globalid", "ifcglobalid", "ifcguid", "guid", "globalids", "guids", "stepid", "id"];
const COLUMN_SEPARATORS: [char; 3] = [',', ';', '\t'];
/// What may stand around an id in CSV, JSON or a printed list.
const WRAPPERS: [char; 6] = ['"', '\'', '[', ']', '(', ')'];

/// GlobalIds or STEP ids.
#[derive(Clone)]
pub struct IdList(pub Vec<String>);

pub fn read(path: PathBuf) -> Result<IdList, String> {
    let ids = ids(&decoded(&std::fs::read(&path).map_err(|error| error.to_string())?));
    if ids.is_empty() { Err("it lists no id".into()) } else { Ok(IdList(ids)) }
}

/// UTF-16 is told by its byte order mark, or by the zero half of its first character. Ids are ASCII, so a lossy
/// reading of any other encoding spoils none.
fn decoded(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into(),
    };
    text.replace('\u{feff}', "")
}

/// The column of ids where the first line heads one, and else every word.
fn ids(text: &str) -> Vec<String> {
    let mut lines = split_unquoted(text, &['\n', '\r']).filter(|line| !is_blank_or_comment(line)).peekable();
    let cells: Vec<&str> = match lines.peek().and_then(|first| id_column(first)) {
        Some((separator, column)) => {
            lines.skip(1).filter_map(|line| split_unquoted(line, &[separator]).nth(column)).collect()
        }
        None => lines.collect(),
    };
    let is_gap = |c: char| c.is_whitespace() || COLUMN_SEPARATORS.contains(&c) || WRAPPERS.contains(&c);
    cells.iter().flat_map(|cell| cell.split(is_gap)).filter(|id| !id.is_empty()).map(String::from).collect()
}

/// `#12` is a STEP id, and `# walls` a comment.
fn is_blank_or_comment(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || line.strip_prefix('#').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The separator of a line of headings, and the number of its column of ids.
fn id_column(line: &str) -> Option<(char, usize)> {
    let separator = line.chars().find(|c| COLUMN_SEPARATORS.contains(c)).unwrap_or(',');
    let letters = |cell: &str| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let headings: Vec<String> = split_unquoted(line, &[separator]).map(letters).collect();
    let column = HEADINGS.iter().find_map(|wanted| headings.iter().position(|heading| heading == wanted))?;
    Some((separator, column))
}

/// Splits at the separators that are outside double quotes.
fn split_unquoted<'a>(text: &'a str, separators: &[char]) -> impl Iterator<Item = &'a str> {
    let mut is_quoted = false;
    text.split(move |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separators.contains(&c)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_tables_give_their_ids() {
        let texts = [
            "2O2Fr$t4X7Zf8NOew3FLOH\n#12\n",
            "\u{feff}2O2Fr$t4X7Zf8NOew3FLOH\r\n\r\n  #12  \r\n",
            "# walls\r2O2Fr$t4X7Zf8NOew3FLOH\r#12",
            "[\"2O2Fr$t4X7Zf8NOew3FLOH\", \"#12\"]",
            "'2O2Fr$t4X7Zf8NOew3FLOH';'#12';",
            "GlobalId\n2O2Fr$t4X7Zf8NOew3FLOH\n#12",
            "Id,Name,\"IFC GUID\"\n7,\"Wall,\nnorth\",2O2Fr$t4X7Zf8NOew3FLOH\n8,Slab,#12\n9,None,\n",
            "Width;GUID\n0,2;2O2Fr$t4X7Zf8NOew3FLOH\n0,3;#12\n",
        ];
        for text in texts {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(ids(&decoded(bytes)), ["2O2Fr$t4X7Zf8NOew3FLOH", "#12"], "{text}");
            }
        }
    }
}
