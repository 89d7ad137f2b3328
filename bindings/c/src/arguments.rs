//! Reads C's strings and arrays, and checks its indices and places for results. Only here is a pointer followed.

use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::path::Path;

use crate::failure::{Failure, Result};

/// A `const char *`. Rust code cannot make one, so each comes from a caller who is bound by the header.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    /// `name` is the argument's, for a message.
    fn bytes(&self, name: &str) -> Result<&[u8]> {
        if self.0.is_null() {
            return Err(is_null(name));
        }
        // SAFETY: the header asks that a string end in a zero, and stay as it is until the call returns.
        Ok(unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    pub fn read(&self, name: &str) -> Result<&str> {
        str::from_utf8(self.bytes(name)?).map_err(|error| Failure::argument(format!("`{name}` is not UTF-8: {error}")))
    }

    /// A Unix path is any bytes.
    #[cfg(unix)]
    pub fn path(&self) -> Result<&Path> {
        use std::os::unix::ffi::OsStrExt;
        Ok(std::ffi::OsStr::from_bytes(self.bytes("path")?).as_ref())
    }

    #[cfg(not(unix))]
    pub fn path(&self) -> Result<&Path> {
        Ok(self.read("path")?.as_ref())
    }
}

/// An array, which may be null if it is empty.
///
/// # Safety
/// Unless it is null, `first` must point to `count` values that stay as they are while the slice is in use.
pub unsafe fn array<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        Ok(&[])
    } else if first.is_null() {
        Err(is_null(name))
    } else if !first.is_aligned() || std::alloc::Layout::array::<T>(count).is_err() {
        Err(Failure::argument(format!("`{name}` cannot be an array of {count} values")))
    } else {
        // SAFETY: the caller vouches for the values, and all else that a slice needs was checked above.
        Ok(unsafe { std::slice::from_raw_parts(first, count) })
    }
}

/// The place for a result, which may not be null. It is zeroed at once, so that a failed call leaves no garbage.
pub fn result<'a, T: Default>(place: Option<&'a mut MaybeUninit<T>>, name: &str) -> Result<&'a mut T> {
    optional_result(place).ok_or_else(|| is_null(name))
}

/// As [`result`], where null means that the caller does not want it.
pub fn optional_result<T: Default>(place: Option<&mut MaybeUninit<T>>) -> Option<&mut T> {
    place.map(|place| place.write(T::default()))
}

pub fn member<'a, T>(all: &'a [T], index: usize, noun: &str) -> Result<&'a T> {
    all.get(index).ok_or_else(|| Failure::argument(format!("there is no {noun} {index}: the count is {}", all.len())))
}

/// A file can put a zero into a name, where C would take it for the end.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{FFFD}")).unwrap_or_default()
}

pub fn is_null(name: &str) -> Failure {
    Failure::argument(format!("`{name}` is NULL"))
}
