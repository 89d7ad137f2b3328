//! The memory that holds a file.

use memmap2::MmapMut;

pub(super) enum Buffer {
    Heap(Vec<u8>),
    /// Anonymous pages, and how many of their bytes are used.
    Pages(MmapMut, usize),
}

impl Default for Buffer {
    fn default() -> Buffer {
        Buffer::Heap(Vec::new())
    }
}

impl Buffer {
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Buffer::Heap(bytes) => bytes,
            // `min` stands in for a bounds check, which would be a second branch.
            Buffer::Pages(pages, used) => &pages[..pages.len().min(*used)],
        }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Buffer::Heap(bytes) => bytes,
            Buffer::Pages(pages, used) => &mut pages[..*used],
        }
    }
}
