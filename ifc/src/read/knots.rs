//! The knots of spline curves and surfaces.

use ifcmesh_kernel::{Knots, NoteKind};

use super::Blame;
use crate::error::Result;
use crate::step::Record;

pub(super) fn knots(degree: usize, multiplicities: &[u64], values: &[f64], record: Record) -> Result<Knots> {
    /// Beyond any degree in use, and small enough to repeat a knot that often.
    const MOST_REPEATS: u64 = 64;
    if multiplicities.len() != values.len() || multiplicities.iter().any(|&count| count > MOST_REPEATS) {
        return Err(record.fault(NoteKind::BadValue, "its knots and their multiplicities do not fit each other"));
    }
    let repeated =
        values.iter().zip(multiplicities).flat_map(|(&value, &count)| std::iter::repeat_n(value, count as usize));
    Knots::new(degree, repeated.collect()).blame(record)
}
