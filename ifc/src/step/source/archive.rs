//! Unpacks gzip and zip, within a limit on the unpacked size.

use std::fmt::Display;
use std::io::{self, Read};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::content;
use crate::step::header;
use crate::{ReadError, Schema};

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
/// Deflate cannot expand further, so a larger declared size is false.
const MAX_DEFLATE_RATIO: u64 = 1032;
/// Enough of a zip member to hold a STEP header.
const PEEKED_BYTES: u64 = 16 << 10;
/// Enough of a gzip stream to tell how well it is packed.
const PROBED_BYTES: u64 = 1 << 20;
const MEMBERS_LISTED: usize = 5;

/// The content of an archive, or `None` if the bytes are no archive.
pub(super) fn unpack(bytes: &[u8], limit: u64) -> Result<Option<Vec<u8>>, ReadError> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => unzip(bytes, limit).map(Some),
        _ if bytes.starts_with(GZIP_MAGIC) => gunzip(bytes, limit).map(Some),
        _ => Ok(None),
    }
}

fn gunzip(mut packed: &[u8], limit: u64) -> Result<Vec<u8>, ReadError> {
    let declared = packed.last_chunk().map_or(0, |size| u64::from(u32::from_le_bytes(*size)));
    let credible = declared <= (packed.len() as u64).saturating_mul(MAX_DEFLATE_RATIO);
    // In a file that is cut off or has junk at its end, the last four bytes are no size.
    let credible = credible && (declared <= limit || projected_size(packed) > declared / 4);
    let mut text = room_for(if credible { declared } else { 0 }, limit)?;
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

fn unzip(packed: &[u8], limit: u64) -> Result<Vec<u8>, ReadError> {
    let mut archive = ZipArchive::new(io::Cursor::new(packed)).map_err(|error| damaged("zip", error))?;
    let index = model_member(&mut archive)?;
    let member = archive.by_index(index).map_err(|error| damaged("zip", error))?;
    within(member.size(), limit)?;
    let mut text = room_for(member.size().min((packed.len() as u64).saturating_mul(MAX_DEFLATE_RATIO)), limit)?;
    let declared = member.size();
    read_capped(member, &mut text, declared).map_err(|error| failure("zip", error))?;
    if text.len() as u64 > declared { Err(damaged("zip", "a member is larger than it declares")) } else { Ok(text) }
}

/// The index of the one member that holds IFC.
fn model_member(archive: &mut ZipArchive<io::Cursor<&[u8]>>) -> Result<usize, ReadError> {
    let (mut models, mut others, mut unreadable) = (Vec::new(), Vec::new(), None);
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(|error| damaged("zip", error))?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        drop(member);
        if is_folder_or_side_file(&name) {
            continue;
        }
        let mut head = Vec::new();
        let opened = archive.by_index(index).map_err(io::Error::other);
        match opened.and_then(|member| member.take(PEEKED_BYTES).read_to_end(&mut head)) {
            Ok(_) if starts_a_model(&head) => models.push((index, name)),
            Ok(_) => others.push((index, name)),
            Err(error) => unreadable = unreadable.or(Some(format!("'{}': {error}", name.escape_debug()))),
        }
    }
    let refuse = |what: String| Err(ReadError::NotIfc(format!("the zip archive {what}")));
    match (&models[..], &others[..], unreadable) {
        ([(index, _)], ..) => Ok(*index),
        ([_, _, ..], ..) => refuse(format!("holds several IFC files ({}); unpack the one you want", listed(&models))),
        (_, _, Some(cause)) => Err(damaged("zip", cause)),
        (_, [], _) => refuse("holds no IFC file: it is empty".into()),
        _ => {
            let mut head = Vec::new();
            let first = archive.by_index(others[0].0).map_err(|error| damaged("zip", error))?;
            first.take(PEEKED_BYTES).read_to_end(&mut head)?;
            let cause = content::require_step(&head).err().filter(|_| others.len() == 1);
            let cause = cause.map_or_else(String::new, |cause| format!(": {cause}"));
            refuse(format!("holds no IFC file, only {}{cause}", listed(&others)))
        }
    }
}

fn is_folder_or_side_file(name: &str) -> bool {
    let mut parts = name.rsplit(['/', '\\']);
    parts.next().is_some_and(|file| file.is_empty() || file.starts_with("._")) || parts.any(|part| part == "__MACOSX")
}

fn starts_a_model(head: &[u8]) -> bool {
    let narrowed = content::from_utf16(head);
    let text = narrowed.as_deref().unwrap_or(head);
    let start = content::significant(text);
    let all_comment = start.is_empty() && head.len() as u64 == PEEKED_BYTES && !text.contains(&0);
    let label = || header::read(start).ok().and_then(|header| header.schema_label);
    all_comment || content::is_step(text) && label().is_none_or(|label| Schema::from_label(&label).is_some())
}

fn listed(members: &[(usize, String)]) -> String {
    let names = members.iter().take(MEMBERS_LISTED).map(|(_, name)| format!("'{}'", name.escape_debug()));
    let more = (members.len() > MEMBERS_LISTED).then(|| format!("{} more", members.len() - MEMBERS_LISTED));
    names.chain(more).collect::<Vec<_>>().join(", ")
}

fn room_for(declared: u64, limit: u64) -> Result<Vec<u8>, ReadError> {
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
            text.try_reserve_exact((text.len() as u64).max(PEEKED_BYTES).min(reader.limit()) as usize)?;
        }
        let room = (text.capacity() - text.len()) as u64;
        if room == 0 || (reader.by_ref().take(room).read_to_end(text)? as u64) < room {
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

fn damaged(format: &str, cause: impl Display) -> ReadError {
    ReadError::Damaged(format!("the {format} archive cannot be unpacked: {cause}"))
}
