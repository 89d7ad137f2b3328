//! From a file as people save it to STEP text in memory.

#[cfg(feature = "archives")]
mod archive;
mod content;
mod load;
#[cfg(feature = "archives")]
mod members;
#[cfg(feature = "archives")]
mod packing;
#[cfg(all(test, feature = "archives"))]
mod tests;

pub(super) use content::{blank_mark, is_step};
pub(super) use load::{ReadAt, read_range};

use crate::ReadError;

/// The STEP text of a file, unpacked and in an 8-bit encoding.
pub struct Source {
    /// Only blanks and comments come before the first keyword; they stay so that line numbers hold.
    pub(super) text: Vec<u8>,
    /// A doubt about the archive that it came from.
    pub(super) warning: Option<String>,
}

impl Source {
    /// Takes STEP text in UTF-8, Latin-1 or UTF-16: plain, or in gzip or zip of up to `max_unzipped` bytes unpacked.
    pub fn from_bytes(bytes: Vec<u8>, max_unzipped: u64) -> Result<Source, ReadError> {
        let (mut text, warning) = unpack(bytes, max_unzipped)?;
        if let Some(narrowed) = content::from_utf16(&text) {
            text = narrowed;
        }
        content::require_step(&text)?;
        blank_mark(&mut text);
        Ok(Source { text, warning })
    }
}

#[cfg(feature = "archives")]
fn unpack(bytes: Vec<u8>, max_unzipped: u64) -> Result<(Vec<u8>, Option<String>), ReadError> {
    if packing::is_archive(&bytes) { archive::unpack(&bytes, max_unzipped) } else { Ok((bytes, None)) }
}

#[cfg(not(feature = "archives"))]
fn unpack(bytes: Vec<u8>, _max_unzipped: u64) -> Result<(Vec<u8>, Option<String>), ReadError> {
    if matches!(bytes[..], [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, ..]) {
        let message = "this is a zip or gzip archive, and this build lacks the Cargo feature `archives` of ifcmesh";
        return Err(ReadError::NotIfc(message.into()));
    }
    Ok((bytes, None))
}
