//! The program's allocator on Linux: free lists for each thread, over huge pages.
//!
//! A conversion lasts milliseconds, and with the system allocator a third of that goes into page faults and into
//! `malloc` and `free`. Small blocks are kept for reuse and never go back to the system; large ones do.
#![allow(unsafe_code, reason = "an allocator cannot be written without it; docs/performance.md has the measurement")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Mutex, PoisonError};

const ALIGNMENT: usize = 16;
const LARGEST_POOLED: usize = 1 << 20;
const CLASSES: usize = class_of(LARGEST_POOLED).0 + 1;
const HUGE_PAGE: usize = 2 << 20;
/// What is taken from the system at once, and what a thread takes from that.
const ARENA: usize = 16 << 20;
const SLICE: usize = 64 << 10;
/// Bytes of one class that a thread frees before it passes them on, as it must where another thread allocates them.
const HOARD: usize = 256 << 10;

pub struct Allocator;

/// A free block. Only the first block of a list that was passed on uses `next_list`.
struct Block {
    next: *mut Block,
    next_list: *mut Block,
}

/// Memory that no block has been cut from.
#[derive(Clone, Copy)]
struct Fresh {
    start: *mut u8,
    len: usize,
}

// SAFETY: it points to memory that nothing else refers to.
unsafe impl Send for Fresh {}

impl Fresh {
    const NONE: Fresh = Fresh { start: null_mut(), len: 0 };

    fn split(self, len: usize) -> (Fresh, Fresh) {
        (Fresh { start: self.start, len }, Fresh { start: self.start.wrapping_add(len), len: self.len - len })
    }
}

struct Local {
    /// For each class, its free list and the bytes freed into it.
    lists: [Cell<(*mut Block, usize)>; CLASSES],
    fresh: Cell<Fresh>,
}

thread_local! {
    static LOCAL: Local = const { Local { lists: [const { Cell::new((null_mut(), 0)) }; CLASSES], fresh: Cell::new(Fresh::NONE) } };
}

/// Its lock also guards every change to `PASSED_ON`.
static SHARED: Mutex<Fresh> = Mutex::new(Fresh::NONE);
static PASSED_ON: [AtomicPtr<Block>; CLASSES] = [const { AtomicPtr::new(null_mut()) }; CLASSES];

/// The class of a size from 1 up, and the size of that class: steps of 16 bytes, then four to each doubling.
#[inline(always)]
const fn class_of(size: usize) -> (usize, usize) {
    let shift = ((size - 1) | 64).ilog2() as usize - 2;
    let steps = (size - 1) >> shift;
    (4 * (shift - 4) + steps, (steps + 1) << shift)
}

#[inline(always)]
fn is_pooled(layout: Layout) -> bool {
    layout.size() <= LARGEST_POOLED && layout.align() <= ALIGNMENT
}

fn ask_for_huge_pages(start: *mut u8, len: usize) -> *mut u8 {
    if !start.is_null() && len >= HUGE_PAGE {
        let into_page = start.addr() % 4096;
        // SAFETY: the advice changes no content, and a refusal does no harm.
        unsafe { libc::madvise(start.wrapping_sub(into_page).cast(), len + into_page, libc::MADV_HUGEPAGE) };
    }
    start
}

/// At least `len` fresh bytes, or none where the system has no more.
#[cold]
fn fresh_memory(len: usize) -> Option<Fresh> {
    let mut arena = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    if arena.len < len {
        // SAFETY: the size is not zero.
        let start = unsafe { System.alloc(Layout::from_size_align(ARENA, HUGE_PAGE).ok()?) };
        *arena = Some(Fresh { start: ask_for_huge_pages(start, ARENA), len: ARENA }).filter(|_| !start.is_null())?;
    }
    let (taken, rest) = arena.split(len);
    *arena = rest;
    Some(taken)
}

impl Local {
    #[inline(never)]
    fn refill(&self, class: usize, size: usize) -> *mut u8 {
        if !PASSED_ON[class].load(Ordering::Relaxed).is_null() {
            let _guard = SHARED.lock();
            let first = PASSED_ON[class].load(Ordering::Relaxed);
            // SAFETY: a list that was passed on starts with a free block, whose links were written under the lock.
            if let Some(block) = unsafe { first.as_ref() } {
                PASSED_ON[class].store(block.next_list, Ordering::Relaxed);
                self.lists[class].set((block.next, 0));
                return first.cast();
            }
        }
        if size > SLICE / 4 {
            return fresh_memory(size).map_or(null_mut(), |fresh| fresh.start);
        }
        let fresh = Some(self.fresh.get()).filter(|fresh| fresh.len >= size).or_else(|| fresh_memory(SLICE));
        let Some((block, rest)) = fresh.map(|fresh| fresh.split(size)) else { return null_mut() };
        self.fresh.set(rest);
        block.start
    }
}

// SAFETY: each pooled block has its class's size, is aligned to 16, and is either handed out or on exactly one list.
// Whether a block is pooled, and its class, follow from its layout alone, which the caller must give back unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !is_pooled(layout) {
            // SAFETY: the caller's promises are passed on.
            return ask_for_huge_pages(unsafe { System.alloc(layout) }, layout.size());
        }
        let (class, size) = class_of(layout.size());
        LOCAL.with(|local| match local.lists[class].get() {
            (first, _) if first.is_null() => local.refill(class, size),
            (first, freed) => {
                // SAFETY: a block on a list is free, and holds the link that `dealloc` wrote.
                local.lists[class].set((unsafe { (*first).next }, freed.saturating_sub(size)));
                first.cast()
            }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        if !is_pooled(layout) {
            // SAFETY: by its layout, it came from the system.
            return unsafe { System.dealloc(start, layout) };
        }
        let ((class, size), block) = (class_of(layout.size()), start.cast::<Block>());
        LOCAL.with(|local| {
            let (next, freed) = local.lists[class].get();
            let guard = (freed > HOARD).then(|| SHARED.lock());
            let next_list = if guard.is_some() { PASSED_ON[class].swap(block, Ordering::Relaxed) } else { null_mut() };
            // SAFETY: the block is ours again, and large and aligned enough for the links.
            unsafe { block.write(Block { next, next_list }) };
            local.lists[class].set(if guard.is_some() { (null_mut(), 0) } else { (block, freed + size) });
        });
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on, and only the new block is written.
        unsafe {
            if !is_pooled(layout) {
                return ask_for_huge_pages(System.alloc_zeroed(layout), layout.size());
            }
            let start = self.alloc(layout);
            if !start.is_null() {
                start.write_bytes(0, layout.size());
            }
            start
        }
    }

    unsafe fn realloc(&self, start: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new size makes a valid layout, and that `start` has the old one.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (is_pooled(old), is_pooled(new)) {
                (false, false) => ask_for_huge_pages(System.realloc(start, old, size), size),
                (true, true) if class_of(old.size()) == class_of(size) => start,
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(start, moved, old.size().min(size));
                        self.dealloc(start, old);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_class_has_one_aligned_size_that_fits() {
        let mut sizes = [0; CLASSES];
        for size in 1..=LARGEST_POOLED {
            let (class, room) = class_of(size);
            assert!(room >= size.max(size_of::<Block>()) && room.is_multiple_of(ALIGNMENT));
            assert!([0, room].contains(&std::mem::replace(&mut sizes[class], room)));
        }
    }

    /// The test program runs on this allocator too.
    #[test]
    fn blocks_that_cross_threads_keep_their_content_and_are_reused() {
        let (send, receive) = std::sync::mpsc::sync_channel::<Vec<u8>>(16);
        let producer =
            std::thread::spawn(move || (0..40_000_usize).try_for_each(|k| send.send(vec![k as u8; 1 + k * 37 % 3000])));
        let mut places = std::collections::HashSet::new();
        for (k, mut block) in receive.into_iter().enumerate() {
            places.insert(block.as_ptr().addr());
            block.resize(block.len() + k % 100, k as u8);
            assert!(block.iter().all(|&byte| byte == k as u8));
        }
        producer.join().unwrap().unwrap();
        assert!(places.len() < 25_000, "{} distinct blocks", places.len());
    }
}
