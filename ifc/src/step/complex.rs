//! Complex instances, `#1=(IFCA(x)IFCB(y));`, rewritten as the plain record of their most derived type.

use super::lexer::{byte, keyword_end, skip_blank, value_end};
use crate::Kind;

/// Appends the joined attribute list to `out`. The file lists the parts by name; attributes go by descent.
pub(super) fn flatten(text: &[u8], bracket: usize, out: &mut Vec<u8>) -> Option<Kind> {
    let mut parts: Vec<(Kind, &[u8])> = Vec::new();
    let mut at = skip_blank(text, bracket + 1);
    while byte(text, at) != b')' {
        let name_end = keyword_end(text, at);
        let open = skip_blank(text, name_end);
        if name_end == at || byte(text, open) != b'(' {
            return None;
        }
        let mut close = value_end(text, open + 1);
        while byte(text, close) == b',' {
            close = value_end(text, close + 1);
        }
        if byte(text, close) != b')' {
            return None;
        }
        parts.push((Kind::from_name(&text[at..name_end]), &text[skip_blank(text, open + 1)..close]));
        at = skip_blank(text, close + 1);
    }
    parts.sort_by_key(|(kind, _)| std::iter::successors(Some(*kind), |kind| kind.parent()).count());
    let attributes: Vec<&[u8]> = parts.iter().map(|(_, own)| *own).filter(|own| !own.is_empty()).collect();
    out.push(b'(');
    out.extend(attributes.join(&b','));
    out.extend(b");");
    parts.last().map(|(kind, _)| *kind)
}
