//! Finds the one model among the members of a zip archive.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::content;
use super::packing::{damaged, is_archive};
use crate::step::header;
use crate::{ReadError, Schema};

/// Enough of a member to hold a STEP header.
const PEEKED_BYTES: u64 = 16 << 10;
const MEMBERS_LISTED: usize = 5;
/// A member that we cannot look into is taken for a model where its name ends in one of these.
const MODEL_ENDINGS: [&str; 6] = [".ifc", ".ifczip", ".ifc.zip", ".ifc.gz", ".ifc.bz2", ".ifc.xz"];
const ARCHIVE_ENDINGS: [&str; 6] = [".zip", ".ifczip", ".gz", ".bz2", ".xz", ".7z"];

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

struct Member {
    name: String,
    content: Content,
}

enum Content {
    /// IFC, at this index of the archive.
    Model(usize),
    /// Something else, with the reason why it is no STEP text.
    Other(Option<ReadError>),
    /// Why it cannot be read: it is encrypted, say, or packed by a method that we lack.
    Unreadable(String),
}

impl Member {
    fn new(name: String, index: usize, head: io::Result<Vec<u8>>) -> Member {
        let content = match head {
            Ok(head) if starts_a_model(&head) => Content::Model(index),
            // Office documents are zips too, so only a name can tell that an archive may hold a model.
            Ok(head) if ends_in(&name, &ARCHIVE_ENDINGS) || is_archive(&head) && ends_in(&name, &MODEL_ENDINGS) => {
                Content::Unreadable("it is an archive itself".into())
            }
            Ok(head) => Content::Other(content::require_step(&head).err()),
            Err(error) => Content::Unreadable(error.to_string()),
        };
        Member { name, content }
    }

    fn is_likely_model(&self) -> bool {
        match self.content {
            Content::Model(_) => true,
            Content::Other(_) => false,
            Content::Unreadable(_) => ends_in(&self.name, &MODEL_ENDINGS),
        }
    }

    /// "'a.ifc': the cause", where it cannot be read.
    fn failure(&self) -> Option<String> {
        let Content::Unreadable(cause) = &self.content else { return None };
        Some(format!("'{}': {cause}", self.name.escape_debug()))
    }
}

/// The index of the one member that holds IFC, and a warning if others could not be looked into.
pub(super) fn find_model(archive: &mut Archive, packed: &[u8]) -> Result<(usize, Option<String>), ReadError> {
    let mut members = members(archive)?;
    let shadowed = if archive.has_duplicate_names() { shadowed_members(archive, packed) } else { Vec::new() };
    let is_model_shadowed = shadowed.iter().any(Member::is_likely_model);
    members.extend(shadowed);
    let refuse = |what: String| Err(ReadError::NotIfc(format!("the zip archive {what}")));
    let models: Vec<&Member> = members.iter().filter(|member| member.is_likely_model()).collect();
    let failure = models.iter().copied().chain(&members).find_map(Member::failure);
    match (&models[..], &members[..], failure) {
        ([_, _, ..], ..) => refuse(format!("holds several IFC files ({}); unpack the one you want", listed(&models))),
        ([_], ..) if is_model_shadowed => {
            refuse(format!("holds several files named {}; unpack the one you want", listed(&models)))
        }
        ([Member { content: Content::Model(index), name }], _, failure) => {
            let name = name.escape_debug();
            let warn = |failure| format!("'{name}' was read, but another member of the zip cannot be: {failure}");
            Ok((*index, failure.map(warn)))
        }
        (_, _, Some(failure)) => Err(damaged("zip", failure)),
        (_, [], _) => refuse("holds no IFC file: it is empty".into()),
        (_, [only @ Member { content: Content::Other(Some(cause)), .. }], _) => {
            refuse(format!("holds no IFC file, only {}: {cause}", listed(&[only])))
        }
        _ => refuse(format!("holds no IFC file, only {}", listed(&Vec::from_iter(&members)))),
    }
}

fn members(archive: &mut Archive) -> Result<Vec<Member>, ReadError> {
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|error| damaged("zip", error))?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        drop(entry);
        if !is_folder_or_side_file(&name) {
            members.push(Member::new(name, index, archive.by_index(index).map_err(io::Error::other).and_then(peek)));
        }
    }
    Ok(members)
}

/// The `zip` crate lists only the last member of each name. These are the others, but for exact copies.
fn shadowed_members(archive: &mut Archive, packed: &[u8]) -> Vec<Member> {
    let mut directory = packed.get(archive.central_directory_start() as usize..).unwrap_or_default();
    let mut members = Vec::new();
    while let Some((entry, rest)) = DirectoryEntry::read(directory) {
        directory = rest;
        let name = String::from_utf8_lossy(entry.name).into_owned();
        let Some(index) = archive.index_for_name_raw(entry.name) else { continue };
        let is_copy = archive.by_index_raw(index).is_ok_and(|listed| listed.crc32() == entry.checksum);
        if is_copy || is_folder_or_side_file(&name) {
            continue;
        }
        let mut bytes = packed.get((archive.offset() + u64::from(entry.offset)) as usize..).unwrap_or_default();
        let head = match zip::read::read_zipfile_from_stream_with_compressed_size(&mut bytes, entry.size.into()) {
            Ok(Some(member)) => peek(member),
            Ok(None) => Err(io::Error::other("its header is missing")),
            Err(error) => Err(io::Error::other(error)),
        };
        members.push(Member::new(name, index, head));
    }
    members
}

/// What we need of one entry of the central directory.
struct DirectoryEntry<'a> {
    name: &'a [u8],
    checksum: u32,
    /// Packed.
    size: u32,
    offset: u32,
}

impl DirectoryEntry<'_> {
    /// The entry at the start of `bytes`, and what follows it. The positions are those of the zip format.
    fn read(bytes: &[u8]) -> Option<(DirectoryEntry<'_>, &[u8])> {
        let (fixed, rest) = bytes.split_first_chunk::<46>().filter(|(fixed, _)| fixed.starts_with(b"PK\x01\x02"))?;
        let length = |at: usize| usize::from(u16::from_le_bytes([fixed[at], fixed[at + 1]]));
        let word = |at: usize| u32::from_le_bytes([fixed[at], fixed[at + 1], fixed[at + 2], fixed[at + 3]]);
        let (name, extra, comment) = (length(28), length(30), length(32));
        let entry = DirectoryEntry { name: rest.get(..name)?, checksum: word(16), size: word(20), offset: word(42) };
        Some((entry, rest.get(name + extra + comment..)?))
    }
}

fn peek(member: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    member.take(PEEKED_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

fn ends_in(name: &str, endings: &[&str]) -> bool {
    endings.iter().any(|ending| name.to_ascii_lowercase().ends_with(ending))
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
    let label = || header::read(start, &mut false).ok().and_then(|header| header.schema_label);
    all_comment || content::is_step(text) && label().is_none_or(|label| Schema::from_label(&label).is_some())
}

fn listed(members: &[&Member]) -> String {
    let names = members.iter().take(MEMBERS_LISTED).map(|member| format!("'{}'", member.name.escape_debug()));
    let more = (members.len() > MEMBERS_LISTED).then(|| format!("{} more", members.len() - MEMBERS_LISTED));
    names.chain(more).collect::<Vec<_>>().join(", ")
}
