//! Keeps a panic to the step of work that it happened in.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::note::{Note, Status, note};
use crate::note_kind::NoteKind;

/// Runs `work`, and makes a note of a panic in it, so that a fault in a dependency costs one element.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Note> {
    #[cfg(target_family = "wasm")]
    let _step = replay::Step::begin()?;
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        let message = format!("internal error, please report it: {}", text.unwrap_or("unknown"));
        note(NoteKind::Internal, Status::Failed, None, message)
    })
}

/// In WebAssembly a panic is a trap, which ends the instance. So steps are numbered, and the host can read which one
/// was in hand. It then does the work again in a new instance, where that step fails without being run. There is one
/// thread, so the same work has the same numbers.
#[cfg(target_family = "wasm")]
pub mod replay {
    use std::cell::{Cell, RefCell};
    use std::sync::atomic::{AtomicU32, Ordering};

    use crate::note::Note;

    /// The number of the innermost step that is running, from 1; or 0 between steps.
    pub static IN_HAND: AtomicU32 = AtomicU32::new(0);

    thread_local! {
        static BEGUN: Cell<u32> = const { Cell::new(0) };
        static FAILING: RefCell<Vec<(u32, Note)>> = const { RefCell::new(Vec::new()) };
    }

    /// Runs `work` with its steps numbered from 1. Those in `failing` give their note.
    pub fn run<T>(failing: Vec<(u32, Note)>, work: impl FnOnce() -> T) -> T {
        let outer = (BEGUN.replace(0), FAILING.replace(failing));
        let result = work();
        BEGUN.set(outer.0);
        FAILING.set(outer.1);
        result
    }

    pub(super) struct Step {
        outer: u32,
    }

    impl Step {
        pub fn begin() -> Result<Step, Note> {
            let number = BEGUN.get().wrapping_add(1);
            BEGUN.set(number);
            match FAILING.with_borrow(|failing| failing.iter().find(|step| step.0 == number).cloned()) {
                Some((_, note)) => Err(note),
                // A sequentially consistent store is not moved past the work, or dropped as unread.
                None => Ok(Step { outer: IN_HAND.swap(number, Ordering::SeqCst) }),
            }
        }
    }

    impl Drop for Step {
        fn drop(&mut self) {
            IN_HAND.store(self.outer, Ordering::SeqCst);
        }
    }
}
