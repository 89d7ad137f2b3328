//! What the writers of all formats have in common.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};

use crate::{Element, Result};

pub(super) trait Stream: Write + Seek + Send {
    /// Says how long it will be.
    fn reserve(&mut self, _bytes: u64) {}
}

/// Any stream of a caller's.
impl<W: Write + Seek + Send> Stream for BufWriter<W> {}

impl Stream for File {
    /// On ext4, room that is there already takes half the time to fill, and the rename over an earlier file does not
    /// wait for the disk. A refusal does no harm: if the disk is full, the writing says so.
    #[cfg(all(target_os = "linux", feature = "files"))]
    fn reserve(&mut self, bytes: u64) {
        rustix::fs::fallocate(&*self, rustix::fs::FallocateFlags::KEEP_SIZE, 0, bytes).ok();
    }
}

/// One output in the making. It gets the same stream with each call.
pub(super) trait Writer: Send {
    fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()>;

    /// Completes the output, and returns the content of its companion file, if it has one.
    fn finish(&mut self, out: &mut dyn Stream, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>>;
}
