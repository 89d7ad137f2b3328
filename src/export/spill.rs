//! A place for data that has to wait: a temporary file, or memory in a build without file output.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

pub const WRITE_BUFFER: usize = 128 << 10;

#[cfg(feature = "files")]
type Store = std::fs::File;
#[cfg(not(feature = "files"))]
type Store = io::Cursor<Vec<u8>>;

/// A nameless file that is made on first use. Its clones share it, so a split into many files keeps only one open.
#[derive(Clone, Default)]
pub struct Spill {
    /// `None` for the system's temporary folder.
    folder: Option<PathBuf>,
    store: Arc<Mutex<Option<Store>>>,
}

impl Spill {
    pub fn new(folder: PathBuf) -> Spill {
        Spill { folder: Some(folder), store: Arc::default() }
    }

    #[cfg(feature = "files")]
    fn create(&self) -> io::Result<Store> {
        // On Windows it has a name until the program ends, and would keep `Progress::abandon` from removing its folder.
        self.folder.as_ref().filter(|_| !cfg!(windows)).map_or_else(tempfile::tempfile, tempfile::tempfile_in)
    }

    #[cfg(not(feature = "files"))]
    fn create(&self) -> io::Result<Store> {
        Ok(Store::default())
    }

    fn with_store<T>(&self, work: impl FnOnce(&mut Store) -> io::Result<T>) -> io::Result<T> {
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        match &mut *store {
            Some(store) => work(store),
            None => work(store.insert(self.create()?)),
        }
    }

    /// Returns where the bytes that `write` gives now lie.
    pub fn append(&self, write: impl FnOnce(&mut BufWriter<&mut Store>) -> io::Result<()>) -> io::Result<Range<u64>> {
        self.with_store(|store| {
            let start = store.seek(SeekFrom::End(0))?;
            let mut out = BufWriter::with_capacity(WRITE_BUFFER, store);
            write(&mut out)?;
            // This also flushes.
            Ok(start..out.stream_position()?)
        })
    }

    pub fn copy<W: Write>(&self, bytes: &Range<u64>, out: &mut BufWriter<W>) -> io::Result<()> {
        self.with_store(|store| {
            store.seek(SeekFrom::Start(bytes.start))?;
            io::copy(&mut store.take(bytes.end - bytes.start), out).map(drop)
        })
    }
}
