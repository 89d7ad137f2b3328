//! The system's allocator, with a limit. It tells the host of a refusal, since the trap that follows has no message.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::host;

struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

/// The bytes that may still be taken.
static ALLOWED: AtomicUsize = AtomicUsize::new(usize::MAX);

/// Call it before anything is allocated.
pub fn set_limit(bytes: usize) {
    ALLOWED.store(bytes, Relaxed);
}

/// Has `take` change a block from one size to another, if the limit allows.
fn within_limit(from: usize, to: usize, take: impl FnOnce() -> *mut u8) -> *mut u8 {
    let left = ALLOWED.load(Relaxed).saturating_add(from).checked_sub(to);
    let block = if left.is_some() { take() } else { null_mut() };
    match left.filter(|_| !block.is_null()) {
        Some(left) => ALLOWED.store(left, Relaxed),
        None => host::exhausted(),
    }
    block
}

// SAFETY: each call is passed on to the system's allocator with the caller's promises, or refused with null.
// They are not inlined, since a copy at each allocation would make the module much larger.
unsafe impl GlobalAlloc for Limited {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        within_limit(0, layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        ALLOWED.store(ALLOWED.load(Relaxed).saturating_add(layout.size()), Relaxed);
        unsafe { System.dealloc(block, layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        within_limit(layout.size(), size, || unsafe { System.realloc(block, layout, size) })
    }
}
