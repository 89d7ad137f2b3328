//! What a run gave, but for its elements.

use std::mem::MaybeUninit;

use crate::arguments::result;
use crate::bytes::Bytes;
use crate::call::{call, free};
use crate::failure::Status;
use crate::handles::{self, Object};

/// The counts, warnings and skipped products of one run.
pub struct Outcome(pub ifcmesh::Outcome);

impl Object for Outcome {
    const NOUN: &str = "outcome";
}

/// False where an element is degraded or failed, or an input is damaged. That is the command's exit status 3.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_outcome_is_complete(
    outcome: *const Outcome,
    is_complete: Option<&mut MaybeUninit<bool>>,
) -> Status {
    call(|| {
        let is_complete = result(is_complete, "is_complete")?;
        *is_complete = handles::get(outcome)?.0.is_complete();
        Ok(())
    })
}

/// All of it as JSON: the counts by status, the skipped products, the warnings, the damage, the frame, the shift, and
/// the files that were written.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_outcome_json(outcome: *const Outcome, json: Option<&mut MaybeUninit<*mut Bytes>>) -> Status {
    call(|| {
        let json = result(json, "json")?;
        *json = Bytes::of_json(&ifcmesh_common::json::outcome(&handles::get(outcome)?.0));
        Ok(())
    })
}

/// Frees the outcome.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_outcome_free(outcome: *mut Outcome) -> Status {
    free(outcome)
}
