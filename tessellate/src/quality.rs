//! How closely a mesh follows its shape.

use std::f64::consts::FRAC_PI_2;

use glam::DAffine3;
use ifcmesh_kernel::{ShapeError, raw};

use crate::epsilon::{ROUNDING, SNAP};

/// Meshing fails on a shape that makes no sense, or that needs more triangles than the quality allows.
pub(crate) type Result<T> = std::result::Result<T, ShapeError>;

/// Finer tolerances, in metres, drown in the rounding of a file's coordinates.
const FINEST_TOLERANCE: f64 = 1e-6;
const FINEST_ANGLE: f64 = 1e-3;
/// A squared scale this near to 1 is that of a rotation written with five digits.
const UNSCALED: f64 = 1e-4;

/// How closely a mesh follows its shape. The default is 1 mm and 15°.
///
/// ```
/// let coarse = ifcmesh_tessellate::Quality::default().tolerance(0.01).angle(30_f64.to_radians());
/// assert_eq!(coarse.get_tolerance(), 0.01);
/// assert!(coarse.warnings().is_empty());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    pub(crate) tolerance: f64,
    pub(crate) angle: f64,
    max_triangles: usize,
    /// Whether the tolerance, and the angle, that were asked for were out of range.
    adjusted: [bool; 2],
}

impl Default for Quality {
    fn default() -> Quality {
        Quality { tolerance: 1e-3, angle: 15_f64.to_radians(), max_triangles: 20_000_000, adjusted: [false; 2] }
    }
}

impl Quality {
    /// The farthest, in metres, that a point of the mesh may lie from the true surface. At least a micrometre.
    /// A value that is not a number gives the default. See [`Quality::warnings`].
    pub fn tolerance(self, metres: f64) -> Quality {
        let tolerance = if metres.is_nan() { Quality::default().tolerance } else { metres.max(FINEST_TOLERANCE) };
        Quality { tolerance, adjusted: [tolerance != metres, self.adjusted[1]], ..self }
    }

    /// The most, in radians, that a curve may turn along one facet. Between 0.001 and a quarter turn.
    /// A value that is not a number gives the default. See [`Quality::warnings`].
    pub fn angle(self, radians: f64) -> Quality {
        let angle = if radians.is_nan() { Quality::default().angle } else { radians.clamp(FINEST_ANGLE, FRAC_PI_2) };
        Quality { angle, adjusted: [self.adjusted[0], angle != radians], ..self }
    }

    /// The most triangles that one shape or element may have, 20 million by default. Past it, meshing fails.
    pub fn max_triangles(self, limit: usize) -> Quality {
        Quality { max_triangles: limit.min(u32::MAX as usize / 4), ..self }
    }

    /// The tolerance in force, in metres.
    pub fn get_tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The angle in force, in radians.
    pub fn get_angle(&self) -> f64 {
        self.angle
    }

    /// A sentence for each value that was out of range, and so was replaced. Meshing reports them too.
    pub fn warnings(&self) -> Vec<String> {
        let used = [("tolerance", self.tolerance, "m"), ("angle", self.angle, "rad")];
        let adjusted = used.into_iter().zip(self.adjusted).filter(|entry| entry.1);
        adjusted
            .map(|((what, value, unit), _)| format!("the {what} is out of range, so {value} {unit} was used"))
            .collect()
    }

    /// The quality for a shape that will be enlarged by `scale`, or whose error is one of `scale` that add up.
    pub(crate) fn finer(self, scale: f64) -> Quality {
        Quality { tolerance: self.tolerance / scale, ..self }
    }

    /// The quality for a shape that will be transformed, so that the tolerance holds afterwards.
    pub(crate) fn under(self, transform: &DAffine3) -> Quality {
        let axes = transform.matrix3;
        // The most that any direction is stretched, squared, is the largest eigenvalue of this matrix. No row's sum is
        // less (Gershgorin), and where the axes are square to each other the largest is just that.
        let gram = (axes.transpose() * axes).abs();
        let stretch = (gram.x_axis + gram.y_axis + gram.z_axis).max_element();
        if (stretch - 1.0).abs() < UNSCALED { self } else { self.finer(stretch.sqrt()) }
    }

    /// The distance within which booleans take faces as flush and points as one.
    pub(crate) fn snap(&self) -> f64 {
        SNAP.min(self.tolerance / 2.0)
    }

    /// A count of triangles, or of things that each give one at least, rounded up and held to the limit.
    pub(crate) fn checked_count(&self, count: f64) -> Result<usize> {
        // The slack keeps 360° / 15° at 24.
        let count = count - ROUNDING;
        if count <= self.max_triangles as f64 {
            // `ceil` is a call on most targets.
            let whole = count as u32;
            Ok((whole as usize + usize::from(f64::from(whole) < count)).max(1))
        } else {
            Err(raw::too_many_triangles(self.max_triangles))
        }
    }

    /// The number of chords for a circular arc.
    pub(crate) fn chords(&self, radius: f64, turn: f64) -> Result<usize> {
        // A chord's sag is just under radius × step² / 8.
        self.checked_chords(turn / self.angle.min((8.0 * self.tolerance / radius).sqrt()))
    }

    /// Like [`Quality::checked_count`], for the chords of one span. It refuses an absurd size before any work is spent on it.
    pub(crate) fn checked_chords(&self, count: f64) -> Result<usize> {
        /// A circle of 10 km needs fewer at the finest tolerance.
        const MAX_CHORDS: usize = 250_000;
        match self.checked_count(count)? {
            count if count <= MAX_CHORDS => Ok(count),
            _ => Err(ShapeError::Degenerate("a curve is so large that it needs more than the limit of 250000 chords")),
        }
    }
}
