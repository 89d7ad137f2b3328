//! Free lists for small blocks in front of the system's slow allocator, and a limit on all that is taken from that.
//!
//! Small blocks are kept for reuse. They go when the instance does, which is when its model is freed.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::ptr::{self, null_mut};

use ifcmesh_common::class_of;

use crate::host;

#[cfg(target_feature = "atomics")]
compile_error!("this allocator is for one thread");

const ALIGNMENT: usize = 16;
const LARGEST_POOLED: usize = 4 << 10;
const CLASSES: usize = class_of(LARGEST_POOLED).0 + 1;
/// What small blocks are cut from.
const SLAB: Layout = Layout::new::<[u128; (64 << 10) / ALIGNMENT]>();
const PAGE: usize = 64 << 10;
/// The memory grows by half its size beyond what is needed, but by no more pages than this.
const MOST_SPARE_PAGES: usize = 512;

struct Allocator {
    /// Each free block starts with the address of the next.
    lists: [Cell<*mut u8>; CLASSES],
    /// The start and length of the rest of the newest slab.
    fresh: Cell<(*mut u8, usize)>,
    /// The bytes that may still be taken from the system.
    allowed: Cell<usize>,
}

// SAFETY: without atomics, WebAssembly has one thread.
unsafe impl Sync for Allocator {}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator {
    lists: [const { Cell::new(null_mut()) }; CLASSES],
    fresh: Cell::new((null_mut(), 0)),
    allowed: Cell::new(usize::MAX),
};

/// Call it before anything is allocated.
pub fn set_limit(bytes: usize) {
    ALLOCATOR.allowed.set(bytes);
}

#[inline(always)]
fn is_pooled(size: usize, layout: Layout) -> bool {
    size <= LARGEST_POOLED && layout.align() <= ALIGNMENT
}

/// The system's allocator grows the memory by no more than it needs, and each growth is dear to a JavaScript engine.
/// It keeps what is given back, so this leaves it room for many allocations.
fn grow_ahead() {
    let size = (memory_size(0) / 2).clamp(1, MOST_SPARE_PAGES) * PAGE;
    // SAFETY: the size is neither zero nor huge, and the block is given back as it came.
    unsafe {
        let spare = Layout::from_size_align_unchecked(size, 1);
        let block = std::hint::black_box(System.alloc(spare));
        if !block.is_null() {
            System.dealloc(block, spare);
        }
    }
}

impl Allocator {
    /// Has `take` change a block of the system's from one size to another, if the limit allows. The host is told of
    /// a refusal, since the trap that follows has no message.
    #[inline(never)]
    fn within_limit(&self, from: usize, to: usize, take: impl FnOnce() -> *mut u8) -> *mut u8 {
        let (left, pages) = (self.allowed.get().saturating_add(from).checked_sub(to), memory_size(0));
        let block = if left.is_some() { take() } else { null_mut() };
        match left.filter(|_| !block.is_null()) {
            Some(left) => self.allowed.set(left),
            None => host::exhausted(),
        }
        if memory_size(0) > pages {
            grow_ahead();
        }
        block
    }

    #[inline(never)]
    fn cut(&self, size: usize) -> *mut u8 {
        if self.fresh.get().1 < size {
            // SAFETY: the size is not zero.
            let slab = self.within_limit(0, SLAB.size(), || unsafe { System.alloc(SLAB) });
            if slab.is_null() {
                return slab;
            }
            self.fresh.set((slab, SLAB.size()));
        }
        let (block, left) = self.fresh.get();
        self.fresh.set((block.wrapping_add(size), left - size));
        block
    }

    /// # Safety
    /// The block must have come from the system, with this layout.
    #[inline(never)]
    unsafe fn give_back(&self, block: *mut u8, layout: Layout) {
        self.allowed.set(self.allowed.get().saturating_add(layout.size()));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

// SAFETY: each pooled block has its class's size, is aligned to 16, and is either handed out or on exactly one list.
// Whether a block is pooled, and its class, follow from its layout alone, which the caller must give back unchanged.
// They are not inlined, since a copy at each allocation would make the module much larger.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !is_pooled(layout.size(), layout) {
            // SAFETY: the caller's promises are passed on.
            return self.within_limit(0, layout.size(), move || unsafe { System.alloc(layout) });
        }
        let (class, size) = class_of(layout.size());
        let block = self.lists[class].get();
        if block.is_null() {
            return self.cut(size);
        }
        // SAFETY: a block on a list is free, and holds the link that `dealloc` wrote.
        self.lists[class].set(unsafe { block.cast::<*mut u8>().read() });
        block
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !is_pooled(layout.size(), layout) {
            // SAFETY: by its layout, it came from the system.
            return unsafe { self.give_back(block, layout) };
        }
        let next = self.lists[class_of(layout.size()).0].replace(block);
        // SAFETY: the caller has given the block up, and the smallest has room for an address.
        unsafe { block.cast::<*mut u8>().write(next) };
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (is_pooled(layout.size(), layout), is_pooled(size, layout)) {
            // SAFETY: by its layout, it came from the system.
            (false, false) => self.within_limit(layout.size(), size, || unsafe { System.realloc(block, layout, size) }),
            (true, true) if class_of(layout.size()) == class_of(size) => block,
            // SAFETY: the caller promises that the new layout is valid. Both blocks hold the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}
