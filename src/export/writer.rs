//! What the writers of all formats have in common.

use std::io::{Seek, Write};

use crate::{Element, Result};

pub(super) trait Stream: Write + Seek + Send {}
impl<T: Write + Seek + Send> Stream for T {}

/// One output in the making. It gets the same stream with each call.
pub(super) trait Writer: Send {
    fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()>;

    /// Completes the output, and returns the content of its companion file, if it has one.
    fn finish(&mut self, out: &mut dyn Stream, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>>;
}
