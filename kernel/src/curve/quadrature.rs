//! Gauss–Legendre quadrature.

use std::ops::{Add, Mul};

/// The positive nodes and their weights, for six points on -1..1.
const RULE: [(f64, f64); 3] = [
    (0.238_619_186_083_196_9, 0.467_913_934_572_691),
    (0.661_209_386_466_264_5, 0.360_761_573_048_138_6),
    (0.932_469_514_203_152, 0.171_324_492_379_170_4),
];

pub(super) fn integrate<T>(from: f64, to: f64, pieces: usize, function: impl Fn(f64) -> T) -> T
where
    T: Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let half = (to - from) / (2 * pieces) as f64;
    let mut sum = T::default();
    for piece in 0..pieces {
        let middle = from + half * (2 * piece + 1) as f64;
        for (node, weight) in RULE {
            sum = sum + (function(middle - half * node) + function(middle + half * node)) * (weight * half);
        }
    }
    sum
}
