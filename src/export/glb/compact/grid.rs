//! Rounds numbers to a grid, in the form of meshopt's exponential filter.
//!
//! A number is a 24-bit count of steps and an 8-bit power of two, which the decoder turns into an f32. Neighbours differ
//! in few bits, so that compresses as 16-bit integers do. But at half a millimetre it spans 8 km where they span 32 m,
//! so a model need not be cut into many small meshes, each with a draw call.

use glam::DVec3;
use ifcmesh_kernel::math;

const COUNT_BITS: u32 = 24;
pub const MOST_STEPS: u32 = (1 << (COUNT_BITS - 1)) - 1;
/// In metres. However coarse the tolerance is, a thin plate should not collapse.
const LONGEST_STEP: f64 = 1e-3;
/// The powers of two that the filter allows.
const EXPONENTS: [i32; 2] = [-100, 100];

/// The whole multiples of a power of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Grid {
    exponent: i32,
}

impl Grid {
    pub const INTEGERS: Grid = Grid { exponent: 0 };

    /// Moves a point by at most half the tolerance: that is half the diagonal of a cube whose side is one step.
    pub fn within(tolerance: f64) -> Grid {
        Grid::at_most((tolerance / 3_f64.sqrt()).min(LONGEST_STEP))
    }

    /// The coarsest grid whose step is no longer than this.
    pub fn at_most(step: f64) -> Grid {
        Grid { exponent: (math::log2(step).floor() as i32).clamp(EXPONENTS[0], EXPONENTS[1]) }
    }

    pub fn step(self) -> f64 {
        math::powi(2.0, self.exponent)
    }

    /// A number too large for the count of steps gets a coarser grid, as in any floating-point number.
    #[inline]
    pub fn round(self, value: f64) -> Rounded {
        let (mut exponent, mut steps) = (self.exponent, value / self.step());
        while steps.abs() > f64::from(MOST_STEPS) && exponent < EXPONENTS[1] {
            (exponent, steps) = (exponent + 1, steps / 2.0);
        }
        Rounded(exponent << COUNT_BITS | steps.round() as i32 & ((1 << COUNT_BITS) - 1))
    }
}

/// The power of two in the high byte, and the count of steps below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rounded(i32);

impl Rounded {
    /// What a reader gets.
    #[inline]
    pub fn value(self) -> f64 {
        let spare = i32::BITS - COUNT_BITS;
        f64::from(self.0 << spare >> spare) * math::powi(2.0, self.0 >> COUNT_BITS)
    }

    pub fn bytes(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }
}

pub fn point_of(rounded: [Rounded; 3]) -> DVec3 {
    rounded.map(Rounded::value).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_round_to_the_step_until_their_count_is_full() {
        let grid = Grid::within(1e-3);
        assert_eq!(grid.step(), 1.0 / 2048.0);
        for (value, want) in
            [(0.0002, 0.0), (-1.0003, -1.0 - grid.step()), (4096.0003, 4096.0), (-1e6 - 0.1, -1e6 - 0.125)]
        {
            assert_eq!(grid.round(value).value(), want);
        }
    }
}
