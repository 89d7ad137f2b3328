//! Huge pages for the allocator, for as long as they come quickly.
//!
//! One is cleared in a tenth of the time that as many small pages take. But where the system must first make room for
//! it, or a virtual machine must ask its host, it takes several times as long as they do. So each is timed, and after a
//! slow one we do without for a while.
#![allow(unsafe_code, reason = "no safe call gives advice on pages; docs/performance.md has the measurement")]

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

pub const HUGE_PAGE: usize = 2 << 20;
const SMALL_PAGE: usize = 4 << 10;
/// A little more than the same memory takes in small pages.
const SLOW: Duration = Duration::from_micros(1500);
/// How many huge pages' worth comes in small pages after a slow one.
const PAGES_WITHOUT: usize = 48;

/// What is left of that.
static WITHOUT: AtomicUsize = AtomicUsize::new(0);

/// Whether we are doing without. If so, these pages count towards the end of that.
fn do_without(pages: usize) -> bool {
    let less = |left: usize| (left > 0).then(|| left.saturating_sub(pages));
    WITHOUT.fetch_update(Ordering::Relaxed, Ordering::Relaxed, less).is_ok()
}

/// None of the advice that is given here changes any content, and a refusal does no harm.
fn advise(start: *mut u8, len: usize, advice: libc::c_int) {
    let into_page = start.addr() % SMALL_PAGE;
    // SAFETY: as above, and the system checks the range.
    unsafe { libc::madvise(start.wrapping_sub(into_page).cast(), len + into_page, advice) };
}

/// Asks for huge pages under a block that can hold one, and returns the block.
pub fn ask_for(start: *mut u8, len: usize) -> *mut u8 {
    if !start.is_null() && len >= HUGE_PAGE && !do_without(len / HUGE_PAGE) {
        advise(start, len, libc::MADV_HUGEPAGE);
    }
    start
}

/// Has the first huge page of some untouched memory cleared now, unless we are doing without.
pub fn clear_first(start: *mut u8, len: usize) {
    if do_without(1) {
        return;
    }
    let began = Instant::now();
    advise(start, 1, libc::MADV_POPULATE_WRITE);
    if began.elapsed() > SLOW && len > HUGE_PAGE {
        WITHOUT.store(PAGES_WITHOUT, Ordering::Relaxed);
        advise(start.wrapping_add(HUGE_PAGE), (len - HUGE_PAGE).min(PAGES_WITHOUT * HUGE_PAGE), libc::MADV_NOHUGEPAGE);
    }
}

/// While we do without, has all the small pages of some memory cleared by one call, in two thirds of the time.
pub fn clear_if_small(start: *mut u8, len: usize) {
    if WITHOUT.load(Ordering::Relaxed) > 0 {
        advise(start, len, libc::MADV_POPULATE_WRITE);
    }
}
