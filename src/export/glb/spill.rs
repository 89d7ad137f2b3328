//! A temporary file for binary data that has to wait.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

pub const WRITE_BUFFER: usize = 128 << 10;

/// A nameless file that is made on first use. Its clones share it, so a split into many GLBs keeps only one open.
#[derive(Clone)]
pub struct Spill {
    folder: PathBuf,
    file: Arc<Mutex<Option<File>>>,
}

impl Spill {
    pub fn new(folder: PathBuf) -> Spill {
        Spill { folder, file: Arc::default() }
    }

    fn with_file<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        match &mut *file {
            Some(file) => work(file),
            None => work(file.insert(tempfile::tempfile_in(&self.folder)?)),
        }
    }

    /// Returns where the bytes that `write` gives now lie.
    pub fn append(&self, write: impl FnOnce(&mut BufWriter<&mut File>) -> io::Result<()>) -> io::Result<Range<u64>> {
        self.with_file(|file| {
            let start = file.seek(SeekFrom::End(0))?;
            let mut out = BufWriter::with_capacity(WRITE_BUFFER, file);
            write(&mut out)?;
            // This also flushes.
            Ok(start..out.stream_position()?)
        })
    }

    pub fn copy<W: Write>(&self, bytes: &Range<u64>, out: &mut BufWriter<W>) -> io::Result<()> {
        self.with_file(|file| {
            file.seek(SeekFrom::Start(bytes.start))?;
            io::copy(&mut file.take(bytes.end - bytes.start), out).map(drop)
        })
    }
}
