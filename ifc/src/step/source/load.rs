//! Reads a file into memory. It is never mapped: a mapped file that shrinks kills the process.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::buffer::Buffer;
use crate::ReadError;

pub(super) fn load(path: &Path) -> Result<Buffer, ReadError> {
    let metadata = std::fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "this is a folder, not a file").into());
    }
    let mut file = File::open(path)?;
    #[cfg(unix)]
    if metadata.is_file() && metadata.len() >= PARALLEL_FROM_BYTES {
        return Ok(read_in_parallel(&file, metadata.len())?);
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(Buffer::Heap(bytes))
}

/// Below this, clearing a huge page costs more than the page faults that it saves.
#[cfg(unix)]
const PARALLEL_FROM_BYTES: u64 = 256 << 10;

#[cfg(unix)]
fn read_in_parallel(file: &File, size: u64) -> io::Result<Buffer> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const HUGE_PAGE_BYTES: usize = 2 << 20;

    let capacity = usize::try_from(size).ok().and_then(|size| size.checked_next_multiple_of(HUGE_PAGE_BYTES));
    let mut pages = memmap2::MmapMut::map_anon(capacity.ok_or(io::ErrorKind::OutOfMemory)?)?;
    // Only a hint: small pages work too.
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    let size = size as usize;
    let parts = pages[..size].par_chunks_mut(HUGE_PAGE_BYTES).enumerate().with_max_len(1);
    parts.try_for_each(|(index, part)| file.read_exact_at(part, (index * HUGE_PAGE_BYTES) as u64))?;
    Ok(Buffer::Pages(pages, size))
}
