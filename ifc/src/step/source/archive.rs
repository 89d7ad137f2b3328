//! Unpacks gzip and zip, within a limit on the unpacked size.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::packing::{GZIP_MAGIC, damaged, is_zip};
use super::{content, members};
use crate::ReadError;

/// Deflate cannot expand further, so a larger declared size is false.
const MAX_DEFLATE_RATIO: u64 = 1032;
/// The least that the buffer grows by.
const LEAST_GROWTH: u64 = 16 << 10;
/// Enough of a gzip stream to tell how well it is packed.
const PROBED_BYTES: u64 = 1 << 20;

/// The content of a zip or gzip, and a warning about what else a zip may hold.
pub(super) fn unpack(bytes: &[u8], limit: u64) -> Result<(Vec<u8>, Option<String>), ReadError> {
    if is_zip(bytes) { unzip(bytes, limit) } else { Ok((gunzip(bytes, limit)?, None)) }
}

fn gunzip(mut packed: &[u8], limit: u64) -> Result<Vec<u8>, ReadError> {
    let declared = packed.last_chunk().map_or(0, |size| u64::from(u32::from_le_bytes(*size)));
    let credible = declared <= (packed.len() as u64).saturating_mul(MAX_DEFLATE_RATIO);
    // In a file that is cut off or has junk at its end, the last four bytes are no size.
    let credible = credible && (declared <= limit || projected_size(packed) > declared / 4);
    let mut text = buffer_for(if credible { declared } else { 0 }, limit)?;
    while packed.starts_with(GZIP_MAGIC) {
        match read_capped(GzDecoder::new(&mut packed), &mut text, limit) {
            // What came through is kept: the index then reports the truncation.
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof && content::is_step(&text) => break,
            result => result.map_err(|error| failure("gzip", error))?,
        }
        within(text.len() as u64, limit)?;
    }
    Ok(text)
}

/// The unpacked size, if all of the gzip stream expands as its start does.
fn projected_size(packed: &[u8]) -> u64 {
    let mut rest = packed;
    let unpacked = io::copy(&mut GzDecoder::new(&mut rest).take(PROBED_BYTES), &mut io::sink()).unwrap_or(0);
    unpacked.saturating_mul(packed.len() as u64) / (packed.len() - rest.len()).max(1) as u64
}

fn unzip(packed: &[u8], limit: u64) -> Result<(Vec<u8>, Option<String>), ReadError> {
    let mut archive = ZipArchive::new(io::Cursor::new(packed)).map_err(|error| damaged("zip", error))?;
    let (index, warning) = members::find_model(&mut archive, packed)?;
    let member = archive.by_index(index).map_err(|error| damaged("zip", error))?;
    within(member.size(), limit)?;
    let mut text = buffer_for(member.size().min((packed.len() as u64).saturating_mul(MAX_DEFLATE_RATIO)), limit)?;
    let declared = member.size();
    read_capped(member, &mut text, declared).map_err(|error| failure("zip", error))?;
    if text.len() as u64 > declared {
        Err(damaged("zip", "a member is larger than it declares"))
    } else {
        Ok((text, warning))
    }
}

fn buffer_for(declared: u64, limit: u64) -> Result<Vec<u8>, ReadError> {
    within(declared, limit)?;
    let mut text = Vec::new();
    // A declared size may be false, so failing to reserve it is no error yet.
    // The spare byte lets the end be seen without growing.
    let _ = text.try_reserve_exact(usize::try_from(declared.saturating_add(1)).unwrap_or(0));
    Ok(text)
}

/// Appends to `text`, and stops one byte past the limit.
fn read_capped(reader: impl Read, text: &mut Vec<u8>, limit: u64) -> io::Result<()> {
    let mut reader = reader.take(limit.saturating_add(1) - text.len() as u64);
    loop {
        // Left to itself the buffer would double, to twice the limit.
        if text.len() == text.capacity() {
            text.try_reserve_exact((text.len() as u64).max(LEAST_GROWTH).min(reader.limit()) as usize)?;
        }
        let spare = (text.capacity() - text.len()) as u64;
        if spare == 0 || (reader.by_ref().take(spare).read_to_end(text)? as u64) < spare {
            return Ok(());
        }
    }
}

fn within(size: u64, limit: u64) -> Result<(), ReadError> {
    if size <= limit {
        return Ok(());
    }
    Err(ReadError::Limit(format!("the archive's unzipped size is past the limit of {limit} bytes")))
}

fn failure(format: &str, error: io::Error) -> ReadError {
    if error.kind() == io::ErrorKind::OutOfMemory { error.into() } else { damaged(format, error) }
}
