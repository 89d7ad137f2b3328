//! Reads parts of a file, from several threads at once.

use std::fs::File;
use std::io;
use std::ops::Range;

use bytemuck::allocation::try_zeroed_vec;
use rayon::prelude::*;

/// As much as one thread reads at once: a huge page, so that no two threads wait for the same one.
const PART_BYTES: usize = 2 << 20;

/// Bytes that can be read at any offset.
pub(in crate::step) trait ReadAt: Sync {
    /// Fills the buffer.
    fn read_at(&self, buffer: &mut [u8], offset: usize) -> io::Result<()>;
}

impl ReadAt for File {
    #[cfg(unix)]
    fn read_at(&self, buffer: &mut [u8], offset: usize) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(self, buffer, offset as u64)
    }

    #[cfg(windows)]
    fn read_at(&self, buffer: &mut [u8], offset: usize) -> io::Result<()> {
        let mut done = 0;
        while done < buffer.len() {
            match std::os::windows::fs::FileExt::seek_read(self, &mut buffer[done..], (offset + done) as u64)? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                count => done += count,
            }
        }
        Ok(())
    }

    /// Threads share the file's position here, so they take turns.
    #[cfg(not(any(unix, windows)))]
    fn read_at(&self, buffer: &mut [u8], offset: usize) -> io::Result<()> {
        static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let (_turn, mut file) = (TURN.lock(), self);
        io::Seek::seek(&mut file, io::SeekFrom::Start(offset as u64))?;
        io::Read::read_exact(&mut file, buffer)
    }
}

/// Some bytes of a file, and `spare` zeros after them.
pub(in crate::step) fn read_range(file: &impl ReadAt, range: Range<usize>, spare: usize) -> io::Result<Vec<u8>> {
    let mut bytes = try_zeroed_vec(range.len() + spare).map_err(|()| io::ErrorKind::OutOfMemory)?;
    let parts = bytes[..range.len()].par_chunks_mut(PART_BYTES).enumerate().with_max_len(1);
    parts.try_for_each(|(index, part)| file.read_at(part, range.start + index * PART_BYTES))?;
    Ok(bytes)
}
