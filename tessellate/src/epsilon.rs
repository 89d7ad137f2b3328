//! The small distances and angles that several modules share. The kernel has `COINCIDENT` and `PARALLEL`.
//!
//! Three angles count as "no angle", each for its own reason: `PARALLEL` for directions that a file wrote with six or
//! seven digits, [`FLUSH_COSINE`] to pick out faces whose points are then measured, and [`TANGENT`] for shading.

/// The most, in metres, that a point is moved to meet another. Exporters miss by up to some 0.01 mm.
pub(crate) const SNAP: f64 = 5e-5;

/// Faces whose normals have a larger cosine, 2.6°, may be flush. The heights of their corners then decide.
pub(crate) const FLUSH_COSINE: f64 = 0.999;

/// Curves and surfaces that meet at less than this many radians are shaded as one, with no crease.
pub(crate) const TANGENT: f64 = 0.02;

/// A share of a length or area that only the rounding of f64 arithmetic explains.
pub(crate) const ROUNDING: f64 = 1e-9;

/// A share of a length or area that is too small to matter, though more than [`ROUNDING`].
pub(crate) const NEGLIGIBLE: f64 = 1e-6;

/// Metres by which a solid may overlap itself before that is a fault. Like every distance that decides on a fault or a
/// mend, it does not follow the tolerance.
pub(crate) const OVERLAP: f64 = 1e-4;

/// Metres within which the points of a profile are one: ten times the rounding of a file's coordinates.
pub(crate) const OUTLINE_SNAP: f64 = 1e-5;
