//! What only Windows does to an output: other programs hold it open, and some names are devices.

use std::fs::{self, File};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Component, Path, Prefix};
use std::time::Duration;

const GENERIC_WRITE: u32 = 0x4000_0000;
const DELETE: u32 = 0x0001_0000;
const ERROR_ACCESS_DENIED: i32 = 5;
const ERROR_SHARING_VIOLATION: i32 = 32;

/// Virus scanners and indexers hold a new file for a moment. These are the waits between tries to rename it.
const WAITS_IN_MILLISECONDS: [u64; 5] = [10, 20, 40, 80, 160];

fn is_refused_for_sharing(opened: io::Result<File>) -> bool {
    opened.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

fn open_elsewhere() -> io::Error {
    io::Error::new(io::ErrorKind::ResourceBusy, "it is open in another program; close it there, or choose another name")
}

/// Fails if a program has the file open, and does not allow that it be replaced.
pub(super) fn check_not_held(target: &Path) -> io::Result<()> {
    match is_refused_for_sharing(File::options().access_mode(GENERIC_WRITE | DELETE).open(target)) {
        true => Err(open_elsewhere()),
        false => Ok(()),
    }
}

/// As [`fs::rename`], which says no more than "access is denied" of a file that is open.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let mut waits = WAITS_IN_MILLISECONDS.into_iter();
    loop {
        let Err(error) = fs::rename(from, to) else { return Ok(()) };
        if !matches!(error.raw_os_error(), Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION)) {
            return Err(error);
        }
        let Some(wait) = waits.next() else {
            let is_open = |path: &Path| is_refused_for_sharing(File::options().read(true).share_mode(0).open(path));
            return Err(if is_open(from) || is_open(to) { open_elsewhere() } else { error });
        };
        std::thread::sleep(Duration::from_millis(wait));
    }
}

/// Whether a path names a device such as `NUL`, or a named pipe. Made absolute, these start with `\\.\`.
pub(super) fn is_device_or_pipe(path: &Path) -> bool {
    let Ok(path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(device) if device.eq_ignore_ascii_case("pipe") || path.file_name().is_none())
}
