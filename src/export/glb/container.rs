//! The GLB container: a header, the JSON chunk, and the binary chunk if there is any data.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use crate::export::json::{EncodedArray, Json};
use crate::export::options::Remedy;
use crate::export::settings::Settings;
use crate::export::spill::WRITE_BUFFER;
use crate::export::writer::Stream;
use crate::{Error, ErrorKind, Result};

const VERSION: u32 = 2;
const HEADER_BYTES: u64 = 12;
const CHUNK_HEADER_BYTES: u64 = 8;
/// Chunks are padded to a multiple of this many bytes.
const ALIGNMENT: usize = 4;

/// The JSON chunk, in pieces, so that the long arrays need no copy.
pub struct JsonChunk<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> JsonChunk<'a> {
    /// One object, with the members of `head` and then the arrays. glTF allows no empty array.
    pub fn new(head: &impl Json, arrays: &[(&str, &'a EncodedArray)]) -> JsonChunk<'a> {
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

/// The header counts the file's bytes in 32 bits.
pub fn check_size(bytes: u64, settings: &Settings) -> Result<()> {
    if u32::try_from(bytes).is_ok() {
        return Ok(());
    }
    let advice = settings.advice(Remedy::Split);
    Err(Error::new(ErrorKind::Limit, format!("a GLB cannot hold more than 4 GiB; {advice}")))
}

/// Numbers in the binary chunk are little-endian.
pub fn write_words<T: bytemuck::Pod>(out: &mut impl Write, words: &[T]) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        return out.write_all(bytemuck::cast_slice(words));
    }
    words
        .iter()
        .try_for_each(|word| out.write_all(&bytemuck::bytes_of(word).iter().rev().copied().collect::<Vec<u8>>()))
}

/// `write_data` gives the binary chunk, which is `data_bytes` long with its padding.
pub fn write<'a>(
    out: &'a mut dyn Stream,
    json: &JsonChunk,
    data_bytes: u64,
    write_data: impl FnOnce(&mut BufWriter<&'a mut dyn Stream>) -> io::Result<()>,
    settings: &Settings,
) -> Result<()> {
    let binary = if data_bytes > 0 { CHUNK_HEADER_BYTES + data_bytes } else { 0 };
    let size = HEADER_BYTES + CHUNK_HEADER_BYTES + json.len() as u64 + binary;
    check_size(size, settings)?;
    out.reserve(size);
    let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
    out.write_all([*b"glTF", VERSION.to_le_bytes(), (size as u32).to_le_bytes()].as_flattened())?;
    out.write_all([(json.len() as u32).to_le_bytes(), *b"JSON"].as_flattened())?;
    json.0.iter().try_for_each(|piece| out.write_all(piece))?;
    if data_bytes > 0 {
        out.write_all([(data_bytes as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        write_data(&mut out)?;
    }
    Ok(out.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bounds, Export};

    #[test]
    fn more_than_four_gibibytes_is_refused_with_a_way_out() {
        let settings = Export::default().settle(1e-3, || Ok(Bounds::default())).unwrap();
        assert!(check_size((4 << 30) - 1, &settings).is_ok());
        assert!(check_size(4 << 30, &settings).unwrap_err().to_string().contains("split the output"));
    }
}
