//! The sizes of block that the pooling allocators keep lists of.

/// The class of a size from 1 up, and the size of that class: steps of 16 bytes, then four to each doubling.
#[inline(always)]
pub const fn class_of(size: usize) -> (usize, usize) {
    let shift = ((size - 1) | 64).ilog2() as usize - 2;
    let steps = (size - 1) >> shift;
    (4 * (shift - 4) + steps, (steps + 1) << shift)
}
