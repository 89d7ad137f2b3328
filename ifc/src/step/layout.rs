//! Line ends inside tokens, and print directives between them.
//!
//! ISO 10303-21 lets a writer break a line anywhere, and put `\N\` or `\F\` wherever a space may stand. Few do, so the
//! cursors know of neither. The scan notices them, and only then is the text rewritten and indexed again:
//!
//! ```text
//! #7=IFCSPH⏎ERE(#2,\N\1.⏎25);     becomes     #7=IFCSPHERE⏎(#2,   1.25⏎);
//! ```
//!
//! The text keeps its length and all its line ends, so messages still give the right line.

use super::lexer::{find_any, is_line_end, line_ends_end, skip_blank, string_end};

const DIRECTIVES: [&[u8; 3]; 2] = [br"\N\", br"\F\"];
/// A line that starts with one of these does not go on with a token of the line before.
const STATEMENT_STARTS: [&[u8]; 4] = [b"#", b"ENDSEC", b"DATA;", b"END-ISO"];

fn is_separator(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b'(' | b')' | b',' | b';' | b'=')
}

fn is_directive(text: &[u8], at: usize) -> bool {
    DIRECTIVES.iter().any(|directive| text[at..].starts_with(*directive))
}

/// Whether the line ends that start at `at` have parts of one token on both sides.
fn splits_token(text: &[u8], at: usize) -> bool {
    let in_token = |byte: Option<&u8>| byte.is_some_and(|&byte| !is_separator(byte));
    if !is_line_end(text[at]) || !in_token(text[..at].last()) {
        return false;
    }
    let rest = &text[line_ends_end(text, at)..];
    in_token(rest.first()) && !STATEMENT_STARTS.iter().any(|start| rest.starts_with(start))
}

/// Whether [`normalise`] is needed for what stands at `at`, which is outside any string or comment.
#[cold]
pub(super) fn is_interruption(text: &[u8], at: usize) -> bool {
    is_directive(text, at) || splits_token(text, at)
}

/// Moves line ends behind the tokens that they split, and turns print directives into spaces.
pub(super) fn normalise(text: &mut [u8]) {
    join_tokens(text);
    blank_directives(text);
}

/// Strings and comments need no care here: line ends mean nothing anywhere in them.
fn join_tokens(text: &mut [u8]) {
    let (mut at, mut line_ends) = (0, Vec::new());
    while let Some(found) = memchr::memchr2(b'\n', b'\r', &text[at..]) {
        at += found;
        if !splits_token(text, at) {
            at = line_ends_end(text, at);
            continue;
        }
        let mut joined_end = at;
        while at < text.len() && splits_token(text, at) {
            let piece = line_ends_end(text, at);
            line_ends.extend_from_slice(&text[at..piece]);
            at = (piece..text.len()).find(|&end| is_separator(text[end])).unwrap_or(text.len());
            text.copy_within(piece..at, joined_end);
            joined_end += at - piece;
        }
        text[joined_end..at].copy_from_slice(&line_ends);
        line_ends.clear();
    }
}

/// Those in strings stay, to be dropped when the string is decoded.
fn blank_directives(text: &mut [u8]) {
    let mut at = 0;
    loop {
        at = find_any(text, at, [b'\'', b'/', b'\\']);
        at = match text.get(at) {
            None => return,
            Some(b'\\') if is_directive(text, at) => {
                let end = at + DIRECTIVES[0].len();
                text[at..end].fill(b' ');
                end
            }
            Some(b'\'') => string_end(text, at),
            Some(b'/') => skip_blank(text, at).max(at + 1),
            Some(_) => at + 1,
        };
    }
}
