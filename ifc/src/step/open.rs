//! From a path to an index, by the sieve where the file allows it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Source;
use super::sieve::{CHUNK_BYTES, Keep, sieve};
use super::source::read_range;
use super::store::Step;
use crate::ReadError;

impl Step {
    /// Reads and indexes a file or pipe, on the current rayon pool. Its form is told by content, as in
    /// [`Source::from_bytes`]. It is never mapped: a mapped file that shrinks kills the process.
    pub fn open(path: &Path, max_unzipped: u64, keep: Keep) -> Result<Step, ReadError> {
        let metadata = std::fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "this is a folder, not a file").into());
        }
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        let size = usize::try_from(metadata.len()).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
        if !metadata.is_file() || size < CHUNK_BYTES {
            file.read_to_end(&mut bytes)?;
        } else if let Some(step) = sieve(&file, size, CHUNK_BYTES, keep)? {
            return Ok(step);
        } else {
            bytes = read_range(&file, 0..size, 0)?;
        }
        let step = Step::index(Source::from_bytes(bytes, max_unzipped)?)?;
        Ok(Step { lacks_properties: keep == Keep::NoProperties, ..step })
    }
}
