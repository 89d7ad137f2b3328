//! How the program ends.

pub const INTERNAL_ERROR: &str = "internal error; please run again with RUST_BACKTRACE=1 and report it";

/// The exit statuses.
#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    Done = 0,
    /// Nothing was written, or `check` found a fault.
    Failed = 1,
    Usage = 2,
    /// Written, but something was left out.
    Incomplete = 3,
    /// As a shell reports Ctrl-C.
    Interrupted = 130,
}
