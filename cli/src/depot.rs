//! Lists of free blocks, and the place where the allocator's threads pass them to each other.
#![allow(unsafe_code, reason = "the lists are written into the free blocks themselves")]

use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering};

/// A free block. Only the first of a list in a depot uses more than `next`.
pub struct Block {
    next: *mut Block,
    /// From here to the next list, or zero. The pool is small enough.
    to_next_list: i32,
    list_bytes: u32,
}

/// Free blocks of one size, and their bytes in all.
#[derive(Clone, Copy)]
pub struct List {
    first: *mut Block,
    pub bytes: usize,
}

impl List {
    pub const EMPTY: List = List { first: null_mut(), bytes: 0 };

    /// The first block and the rest.
    ///
    /// # Safety
    /// The list must be the caller's alone, and no copy of it may be used again.
    #[inline(always)]
    pub unsafe fn split(self, size: usize) -> Option<(*mut u8, List)> {
        // SAFETY: a block on a list is free, and holds the link that `with` wrote.
        let block = unsafe { self.first.as_ref() }?;
        Some((self.first.cast(), List { first: block.next, bytes: self.bytes - size }))
    }

    /// # Safety
    /// The block must be free, of the list's size, at least 16 bytes long and aligned, and from the one pool.
    #[inline(always)]
    pub unsafe fn with(self, block: *mut u8, size: usize) -> List {
        let first = block.cast::<Block>();
        // SAFETY: the caller's promise.
        unsafe { first.write(Block { next: self.first, to_next_list: 0, list_bytes: 0 }) };
        List { first, bytes: self.bytes + size }
    }
}

/// The lists of one size that threads have passed on.
pub struct Depot(AtomicPtr<Block>);

impl Depot {
    /// Stands for the first list while a thread changes the depot.
    const BUSY: *mut Block = ptr::without_provenance_mut(1);

    pub const fn new() -> Depot {
        Depot(AtomicPtr::new(null_mut()))
    }

    /// The first list, which the caller must put back or replace. `None` where the depot stays busy, as it may for
    /// ever in the child of a fork.
    fn lock(&self) -> Option<*mut Block> {
        const TRIES: usize = 8;
        (0..TRIES).map(|_| self.0.swap(Depot::BUSY, Ordering::Acquire)).find(|&first| first != Depot::BUSY)
    }

    /// A list, which is empty where the depot is. `None` where it is busy.
    pub fn take(&self) -> Option<List> {
        if self.0.load(Ordering::Relaxed).is_null() {
            return Some(List::EMPTY);
        }
        let first = self.lock()?;
        // SAFETY: a list in the depot starts with a free block, which `give` has filled in.
        let (step, bytes) = unsafe { first.as_ref() }.map_or((0, 0), |block| (block.to_next_list, block.list_bytes));
        let second = if step == 0 { null_mut() } else { first.wrapping_byte_offset(step as isize) };
        self.0.store(second, Ordering::Release);
        Some(List { first, bytes: bytes as usize })
    }

    /// `None` where the depot is busy, and the list is still the caller's.
    ///
    /// # Safety
    /// The list must be the caller's alone, with blocks of this depot's size.
    pub unsafe fn give(&self, list: List) -> Option<()> {
        // SAFETY: the caller's promise.
        let Some(block) = (unsafe { list.first.as_mut() }) else { return Some(()) };
        let second = self.lock()?;
        block.to_next_list = if second.is_null() { 0 } else { second.addr().wrapping_sub(list.first.addr()) as i32 };
        block.list_bytes = list.bytes as u32;
        self.0.store(list.first, Ordering::Release);
        Some(())
    }
}
