//! What surrounds each call from C: a panic is caught, a failure's message is kept, and idle threads are ended.

use std::cell::RefCell;
use std::ffi::{CString, c_char};

use crate::arguments::c_string;
use crate::failure::{Result, Status, caught};
use crate::handles::{self, Object};
use crate::pool;

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
}

pub fn call(work: impl FnOnce() -> Result<()>) -> Status {
    let result = caught(work);
    if handles::is_empty() {
        pool::stop();
    }
    let Err(failure) = result else { return Status::Ok };
    // A destructor in C++ may call after this thread's variables are gone.
    LAST_ERROR.try_with(|last| last.replace(Some(c_string(&failure.message)))).ok();
    failure.status
}

pub fn free<T: Object>(handle: *mut T) -> Status {
    call(|| handles::remove(handle).map(drop))
}

/// Why the latest failed call on this thread failed, in plain words. It is never NULL, and is valid until another call
/// fails on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_last_error() -> *const c_char {
    let message = LAST_ERROR.try_with(|last| last.borrow().as_ref().map(|message| message.as_ptr()));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_a_worker_becomes_a_status_and_the_next_call_works() {
        assert_eq!(call(|| pool::run(|| panic!("at {}", 7))), Status::Internal);
        assert_eq!(LAST_ERROR.take().as_deref(), Some(c"internal error: at 7"));
        assert_eq!(call(|| pool::run(|| ())), Status::Ok);
    }
}
