//! From a file as people save it to STEP text in memory.

#[cfg(feature = "archives")]
mod archive;
mod buffer;
mod content;
mod load;
#[cfg(feature = "archives")]
mod members;
#[cfg(feature = "archives")]
mod packing;
#[cfg(all(test, feature = "archives"))]
mod tests;

use std::path::Path;

use buffer::Buffer;
use content::UTF8_MARK;

use crate::ReadError;

/// The STEP text of a file, unpacked and in an 8-bit encoding.
#[derive(Default)]
pub struct Source {
    buffer: Buffer,
    /// A doubt about the archive that it came from.
    pub(super) warning: Option<String>,
}

impl Source {
    /// Loads a file or pipe, on the current rayon pool. Its form is told by content, as in [`Source::from_bytes`].
    pub fn open(path: &Path, max_unzipped: u64) -> Result<Source, ReadError> {
        Source::unpack(load::load(path)?, max_unzipped)
    }

    /// Takes STEP text in UTF-8, Latin-1 or UTF-16: plain, or in gzip or zip of up to `max_unzipped` bytes unpacked.
    pub fn from_bytes(bytes: Vec<u8>, max_unzipped: u64) -> Result<Source, ReadError> {
        Source::unpack(Buffer::Heap(bytes), max_unzipped)
    }

    #[cfg(feature = "archives")]
    fn unpack(buffer: Buffer, max_unzipped: u64) -> Result<Source, ReadError> {
        if !packing::is_archive(buffer.bytes()) {
            return Source::decode(buffer, None);
        }
        let (unpacked, warning) = archive::unpack(buffer.bytes(), max_unzipped)?;
        drop(buffer);
        Source::decode(Buffer::Heap(unpacked), warning)
    }

    #[cfg(not(feature = "archives"))]
    fn unpack(buffer: Buffer, _max_unzipped: u64) -> Result<Source, ReadError> {
        if matches!(buffer.bytes(), [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, ..]) {
            let message = "this is a zip or gzip archive, and this build lacks the Cargo feature `archives` of ifcmesh";
            return Err(ReadError::NotIfc(message.into()));
        }
        Source::decode(buffer, None)
    }

    fn decode(mut buffer: Buffer, warning: Option<String>) -> Result<Source, ReadError> {
        if let Some(narrowed) = content::from_utf16(buffer.bytes()) {
            buffer = Buffer::Heap(narrowed);
        }
        content::require_step(buffer.bytes())?;
        if buffer.bytes().starts_with(UTF8_MARK) {
            // Blanking the mark spares moving the text, or an offset on every access.
            buffer.bytes_mut()[..UTF8_MARK.len()].fill(b' ');
        }
        Ok(Source { buffer, warning })
    }

    /// Only blanks and comments come before the first keyword; they stay so that line numbers hold.
    #[inline(always)]
    pub(super) fn text(&self) -> &[u8] {
        self.buffer.bytes()
    }

    pub(super) fn text_mut(&mut self) -> &mut [u8] {
        self.buffer.bytes_mut()
    }
}
