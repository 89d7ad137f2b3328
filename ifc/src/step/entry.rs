//! What the index holds for one record.

use crate::Kind;

const KIND_BITS: u32 = 12;
const BLOCK_BITS: u32 = 16;
/// The highest of the kind's bits is a flag.
const DECODED: u64 = 1 << (KIND_BITS - 1);
const _: () = assert!(Kind::COUNT as u64 <= DECODED);
/// How many blocks of text an entry can tell apart.
pub(super) const MOST_BLOCKS: usize = 1 << BLOCK_BITS;
/// How long a block can be.
pub(super) const MOST_BLOCK_BYTES: u64 = 1 << (u64::BITS - KIND_BITS - BLOCK_BITS);

/// A record's type, the block of text that holds it, and where its opening bracket is there. Zero is no record.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline(always)]
    pub fn new(kind: Kind, block: usize, bracket: usize) -> Entry {
        Entry(((bracket as u64) << BLOCK_BITS | block as u64) << KIND_BITS | kind as u64)
    }

    /// The same, for a point or direction that is stored [as numbers](super::points).
    #[inline(always)]
    pub fn decoded(self) -> Entry {
        Entry(self.0 | DECODED)
    }

    pub fn is_decoded(self) -> bool {
        self.0 & DECODED != 0
    }

    pub fn existing(self) -> Option<Entry> {
        (self.0 != 0).then_some(self)
    }

    pub fn kind(self) -> Kind {
        Kind::from_index((self.0 % DECODED) as usize)
    }

    pub fn block(self) -> usize {
        (self.0 >> KIND_BITS) as usize % MOST_BLOCKS
    }

    pub fn bracket(self) -> usize {
        (self.0 >> (KIND_BITS + BLOCK_BITS)) as usize
    }
}
