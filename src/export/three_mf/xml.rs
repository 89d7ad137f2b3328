//! Pieces of a 3MF model's XML.

use glam::DAffine3;

use crate::export::text::Text;

pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// Enough to hold a micrometre at a kilometre from a shape's origin.
const ROTATION_DECIMALS: u32 = 9;

/// Opens an object's tag, and leaves it open for more attributes.
pub fn open_object<'a>(out: &'a mut Vec<u8>, id: u32, name: &str) -> &'a mut Vec<u8> {
    out.text("<object id=\"").integer(id).text("\" type=\"model\" name=\"");
    for character in name.chars() {
        match character {
            '&' => out.text("&amp;"),
            '<' => out.text("&lt;"),
            '>' => out.text("&gt;"),
            '"' => out.text("&quot;"),
            '\t' | '\n' | '\r' => out.text("&#").integer(u32::from(character)).text(";"),
            // XML has no way to write these.
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => out.text("_"),
            _ => out.text(character.encode_utf8(&mut [0; 4])),
        };
    }
    out.text("\"")
}

/// An object that is made of others, each given by its id and its place.
pub fn assembly(
    out: &mut Vec<u8>,
    id: u32,
    name: &str,
    components: impl Iterator<Item = (u32, Option<DAffine3>)>,
    decimals: u32,
) {
    open_object(out, id, name).text("><components>\n");
    for (id, place) in components {
        out.text("<component objectid=\"").integer(id);
        if let Some(DAffine3 { matrix3, translation }) = place {
            out.text("\" transform=\"");
            for value in matrix3.to_cols_array() {
                out.fixed(value, ROTATION_DECIMALS).text(" ");
            }
            out.fixed(translation.x, decimals).text(" ").fixed(translation.y, decimals);
            out.text(" ").fixed(translation.z, decimals);
        }
        out.text("\"/>\n");
    }
    out.text("</components></object>\n");
}
