//! Tells archives by their first bytes, and words their damage.

use std::fmt::Display;

use crate::ReadError;

pub(super) const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..])
}

pub(super) fn is_archive(bytes: &[u8]) -> bool {
    is_zip(bytes) || bytes.starts_with(GZIP_MAGIC)
}

pub(super) fn damaged(format: &str, cause: impl Display) -> ReadError {
    ReadError::Damaged(format!("the {format} archive cannot be unpacked: {cause}"))
}
