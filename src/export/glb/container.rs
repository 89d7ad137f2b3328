//! The GLB container: a header, the JSON chunk, and the binary chunk if there is any data.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use super::data::Data;
use super::schema::Head;
use crate::export::json::{EncodedArray, Json};
use crate::export::spill::WRITE_BUFFER;

const VERSION: u32 = 2;
const HEADER_BYTES: u64 = 12;
const CHUNK_HEADER_BYTES: u64 = 8;
/// Chunks are padded to a multiple of this many bytes.
const ALIGNMENT: usize = 4;

/// The JSON chunk, in pieces, so that the long arrays need no copy.
pub struct JsonChunk<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> JsonChunk<'a> {
    /// One object, with the members of `head` and then the arrays. glTF allows no empty array.
    pub fn new(head: &Head, arrays: &[(&str, &'a EncodedArray)]) -> JsonChunk<'a> {
        let mut opening = Vec::new();
        head.write(&mut opening);
        let closing_brace = opening.split_off(opening.len() - 1);
        let mut chunk = JsonChunk(vec![opening.into()]);
        for (key, array) in arrays.iter().filter(|(_, array)| !array.text().is_empty()) {
            chunk.0.extend([format!(",\"{key}\":[").into_bytes().into(), array.text().into(), b"]".into()]);
        }
        chunk.0.push(closing_brace.into());
        chunk.0.push(vec![b' '; chunk.len().next_multiple_of(ALIGNMENT) - chunk.len()].into());
        chunk
    }

    fn len(&self) -> usize {
        self.0.iter().map(|piece| piece.len()).sum()
    }
}

/// The length of the whole file.
pub fn size(json: &JsonChunk, data: &Data) -> u64 {
    let binary = if data.bytes() > 0 { CHUNK_HEADER_BYTES + data.bytes() } else { 0 };
    HEADER_BYTES + CHUNK_HEADER_BYTES + json.len() as u64 + binary
}

/// The [`size`] must fit in 32 bits.
pub fn write(out: impl Write, json: &JsonChunk, data: &Data) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
    out.write_all([*b"glTF", VERSION.to_le_bytes(), (size(json, data) as u32).to_le_bytes()].as_flattened())?;
    out.write_all([(json.len() as u32).to_le_bytes(), *b"JSON"].as_flattened())?;
    json.0.iter().try_for_each(|piece| out.write_all(piece))?;
    if data.bytes() > 0 {
        out.write_all([(data.bytes() as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        data.write(&mut out)?;
    }
    out.flush()
}
