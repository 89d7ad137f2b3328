//! The allocator of the command and the Python package on Linux: free lists for each thread, over huge pages.
//!
//! A conversion lasts milliseconds, and with the system allocator a third of that goes into page faults and into
//! `malloc` and `free`. Small blocks come from one pool, and never go back to the system. Large ones come from the
//! system, and so do small ones once the pool is used up, or if another thread keeps its lock. So no thread ever
//! blocks, not even in the child of a fork.
#![allow(unsafe_code, reason = "an allocator cannot be written without it; docs/performance.md has the measurement")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use ifcmesh_common::class_of;

use crate::depot::{Depot, List};
use crate::huge_pages::{self, HUGE_PAGE};

const ALIGNMENT: usize = 16;
const LARGEST_POOLED: usize = 2 << 20;
/// A block that grows past this moves to the system, since it will likely grow again, and leave its room unused.
const LARGEST_GROWN: usize = 1 << 20;
const CLASSES: usize = class_of(LARGEST_POOLED).0 + 1;
/// What a thread takes from the pool at once.
const SLICE: usize = 64 << 10;
/// A huge page is cleared when this much of the one before it is left.
const LEAD: usize = 384 << 10;
/// The pool's size under a cap on address space, which counts what is only reserved.
const CAPPED_POOL: usize = 16 << 20;
/// Slices of ended threads that can wait for new ones.
const LEFTOVERS: usize = 64;
/// Free blocks go from thread to thread in batches of this many bytes, or singly where they are larger. A thread keeps
/// under two batches of a class. What it keeps is lost to the others, so with larger ones a long process creeps up.
const BATCH: usize = 16 << 10;

/// An allocator that keeps at most `POOL_MIB` mebibytes for reuse, which may be up to 2048.
pub struct Allocator<const POOL_MIB: usize>;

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
    lists: [Cell<List>; CLASSES],
    /// For each class a full batch, or nothing. Without it, taking and freeing in turns could reach the depot each time.
    spares: [Cell<List>; CLASSES],
    fresh: Cell<Fresh>,
    /// The bytes of a full batch. Destructors still free after the farewell, so from then on each block is one.
    batch: Cell<usize>,
}

thread_local! {
    static LOCAL: Local = const {
        Local {
            lists: [const { Cell::new(List::EMPTY) }; CLASSES],
            spares: [const { Cell::new(List::EMPTY) }; CLASSES],
            fresh: Cell::new(Fresh::NONE),
            batch: Cell::new(BATCH),
        }
    };
    /// Apart from `LOCAL`, which must cost no check and outlast every destructor.
    static FAREWELL: Farewell = const { Farewell };
}

/// Leaves what an ending thread holds to the others.
struct Farewell;

struct Shared {
    /// What is left of the pool; `None` until it is reserved.
    pool: Option<Fresh>,
    /// What ended threads had left of their slices.
    leftovers: [Fresh; LEFTOVERS],
}

static SHARED: Mutex<Shared> = Mutex::new(Shared { pool: None, leftovers: [Fresh::NONE; LEFTOVERS] });
/// Where the pool lies. Its start is set before its length.
static POOL_START: AtomicUsize = AtomicUsize::new(0);
static POOL_LEN: AtomicUsize = AtomicUsize::new(0);
static DEPOTS: [Depot; CLASSES] = [const { Depot::new() }; CLASSES];

#[inline(always)]
fn fits_a_class(layout: Layout) -> bool {
    layout.size() <= LARGEST_POOLED && layout.align() <= ALIGNMENT
}

#[inline(always)]
fn is_pooled(block: *mut u8) -> bool {
    let len = POOL_LEN.load(Ordering::Acquire);
    block.addr().wrapping_sub(POOL_START.load(Ordering::Relaxed)) < len
}

/// Address space for the pool, which takes no memory until it is used. It is empty where the system refuses.
fn reserve_pool(mebibytes: usize) -> Fresh {
    let mut cap = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call only writes into `cap`.
    let is_free = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut cap) } == 0 && cap.rlim_cur == libc::RLIM_INFINITY;
    let len = if is_free { mebibytes << 20 } else { CAPPED_POOL };
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping overlaps nothing.
    let mapped = unsafe { libc::mmap(null_mut(), len + HUGE_PAGE, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
    if mapped == libc::MAP_FAILED {
        return Fresh::NONE;
    }
    let start = huge_pages::ask_for(mapped.cast::<u8>().map_addr(|at| at.next_multiple_of(HUGE_PAGE)), len);
    huge_pages::clear_first(start, len);
    POOL_START.store(start.addr(), Ordering::Relaxed);
    POOL_LEN.store(len, Ordering::Release);
    Fresh { start, len }
}

/// A leftover of at least `least` bytes, or `len` bytes of the pool, unless that is used up or locked.
#[cold]
fn fresh_memory(least: usize, len: usize, pool_mebibytes: usize) -> Option<Fresh> {
    /// Its holder needs it only briefly, and a block from the system would come in small pages.
    const TRIES: usize = 64;
    let mut shared = (0..TRIES).find_map(|_| SHARED.try_lock().inspect_err(|_| std::hint::spin_loop()).ok())?;
    if least < len
        && let Some(leftover) = shared.leftovers.iter_mut().find(|leftover| leftover.len >= least)
    {
        return Some(std::mem::replace(leftover, Fresh::NONE));
    }
    let left = shared.pool.get_or_insert_with(|| reserve_pool(pool_mebibytes));
    let (taken, rest) = (left.len >= len).then(|| left.split(len))?;
    *left = rest;
    drop(shared);
    // Threads that came upon an untouched page together would each clear one, so this thread goes ahead.
    let [before, after] = [taken, rest].map(|fresh| (fresh.start.addr() + LEAD) / HUGE_PAGE);
    if after > before && rest.len > LEAD {
        let page = rest.start.with_addr(after * HUGE_PAGE);
        huge_pages::clear_first(page, rest.start.addr() + rest.len - page.addr());
    }
    if len <= 2 * SLICE {
        huge_pages::clear_if_small(taken.start, len);
    }
    Some(taken)
}

impl Local {
    /// A block of a class, or null where the pool has none.
    #[inline(always)]
    fn take(&self, (class, size): (usize, usize), pool_mebibytes: usize) -> *mut u8 {
        self.take_from(self.lists[class].get(), class, size).unwrap_or_else(|| self.refill(class, size, pool_mebibytes))
    }

    /// The rest of the list becomes that of its class.
    #[inline(always)]
    fn take_from(&self, list: List, class: usize, size: usize) -> Option<*mut u8> {
        // SAFETY: callers give the class's own list, which is replaced here, or one that they have taken away.
        let (block, rest) = unsafe { list.split(size) }?;
        self.lists[class].set(rest);
        Some(block)
    }

    #[inline(never)]
    fn refill(&self, class: usize, size: usize, pool_mebibytes: usize) -> *mut u8 {
        // Its first use arranges for its drop. What a thread took after that would be lost.
        if FAREWELL.try_with(|_| ()).is_err() {
            return null_mut();
        }
        let spare = Some(self.spares[class].replace(List::EMPTY)).filter(|spare| spare.bytes > 0);
        // To cut a new block while free ones wait in a busy depot would let the pool creep up.
        let Some(batch) = spare.or_else(|| DEPOTS[class].take()) else { return null_mut() };
        if let Some(block) = self.take_from(batch, class, size) {
            return block;
        }
        if size > SLICE / 4 {
            return fresh_memory(size, size, pool_mebibytes).map_or(null_mut(), |fresh| fresh.start);
        }
        let fresh = Some(self.fresh.get())
            .filter(|fresh| fresh.len >= size)
            .or_else(|| fresh_memory(size, SLICE, pool_mebibytes));
        let Some((block, rest)) = fresh.map(|fresh| fresh.split(size)) else { return null_mut() };
        self.fresh.set(rest);
        block.start
    }

    /// Takes the free list of a class away, since it has grown to a batch. It grows on if the depot is busy.
    #[inline(never)]
    fn set_aside(&self, class: usize, size: usize) {
        let (batch, has_ended) = (self.lists[class].get(), FAREWELL.try_with(|_| ()).is_err());
        let (kept, given) =
            if size < BATCH && !has_ended { (batch, self.spares[class].get()) } else { (List::EMPTY, batch) };
        // SAFETY: both were this thread's lists, and it forgets the one that it gives.
        if unsafe { DEPOTS[class].give(given) }.is_some() {
            self.spares[class].set(kept);
            self.lists[class].set(List::EMPTY);
        }
    }
}

impl Drop for Farewell {
    fn drop(&mut self) {
        LOCAL.with(|local| {
            local.batch.set(0);
            for lists in [&local.lists, &local.spares] {
                for (list, depot) in lists.iter().map(|list| list.replace(List::EMPTY)).zip(&DEPOTS) {
                    // SAFETY: it was this thread's list.
                    persist(|| unsafe { depot.give(list) });
                }
            }
            if let Some(mut shared) = persist(|| SHARED.try_lock().ok())
                && let Some(least) = shared.leftovers.iter_mut().min_by_key(|leftover| leftover.len)
            {
                *least = local.fresh.replace(Fresh::NONE);
            }
        });
    }
}

/// Tries for a while, and lets other threads run in between.
fn persist<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    const TRIES: usize = 1000;
    (0..TRIES).find_map(|tried| {
        if tried > 0 {
            std::thread::yield_now();
        }
        attempt()
    })
}

// SAFETY: each pooled block has its class's size, is aligned to 16, and is either handed out or on exactly one list.
// Its address tells it from the system's blocks, and its class follows from the layout that the caller gives back.
// Inlining them would only make the program larger.
unsafe impl<const POOL_MIB: usize> GlobalAlloc for Allocator<POOL_MIB> {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if fits_a_class(layout) {
            let block = LOCAL.with(|local| local.take(class_of(layout.size()), POOL_MIB));
            if !block.is_null() {
                return block;
            }
        }
        // SAFETY: the caller's promises are passed on.
        huge_pages::ask_for(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline(never)]
    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        if !is_pooled(start) {
            // SAFETY: by its address, it came from the system.
            return unsafe { System.dealloc(start, layout) };
        }
        let (class, size) = class_of(layout.size());
        LOCAL.with(|local| {
            // SAFETY: the block is ours again.
            let list = unsafe { local.lists[class].get().with(start, size) };
            local.lists[class].set(list);
            if list.bytes >= local.batch.get() {
                local.set_aside(class, size);
            }
        });
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on, and only the new block is written.
        unsafe {
            if !fits_a_class(layout) {
                return huge_pages::ask_for(System.alloc_zeroed(layout), layout.size());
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
            match (is_pooled(start), fits_a_class(new)) {
                (false, _) => huge_pages::ask_for(System.realloc(start, old, size), size),
                (true, true) if class_of(old.size()) == class_of(size) => start,
                _ => {
                    let moved = if size > LARGEST_GROWN {
                        huge_pages::ask_for(System.alloc(new), size)
                    } else {
                        self.alloc(new)
                    };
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
    use crate::depot::Block;

    #[global_allocator]
    static ALLOCATOR: Allocator<64> = Allocator;

    #[test]
    fn each_class_has_one_aligned_size_that_fits() {
        let mut sizes = [0; CLASSES];
        for size in 1..=LARGEST_POOLED {
            let (class, room) = class_of(size);
            assert!(room >= size.max(size_of::<Block>()) && room.is_multiple_of(ALIGNMENT));
            assert!([0, room].contains(&std::mem::replace(&mut sizes[class], room)));
        }
    }

    /// One test, since a pool that is used up would change what the other measures.
    #[test]
    fn blocks_are_reused_and_then_come_from_the_system() {
        blocks_that_cross_threads_keep_their_content_and_are_reused();
        threads_that_end_leave_their_blocks_to_the_next();
        let mut blocks: Vec<Vec<u8>> = (0..200).map(|k| vec![k; 400_000]).collect();
        assert!(!is_pooled(blocks[199].as_mut_ptr()) && blocks.iter_mut().any(|block| is_pooled(block.as_mut_ptr())));
        for (mut block, k) in blocks.into_iter().zip(0..) {
            block.resize(600_000, k);
            assert!(block == vec![k; 600_000]);
        }
    }

    fn threads_that_end_leave_their_blocks_to_the_next() {
        let left = || SHARED.lock().unwrap().pool.unwrap().len;
        let (before, work) = (left(), || Vec::from_iter((0..50).map(|k| vec![1_u8; 100 * k])).len());
        (0..500).for_each(|_| assert_eq!(std::thread::spawn(work).join().unwrap(), 50));
        assert!(before - left() < 8 << 20, "{} bytes were taken", before - left());
    }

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
