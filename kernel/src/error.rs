//! Why a shape is not valid.

use glam::{DAffine3, DVec3};

use crate::NoteKind;
use crate::raw::FARTHEST;

/// Why a shape cannot be built or meshed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A size is zero, negative, not a number or beyond reason.
    #[error("{what} must be a positive size, but is {value:?}")]
    #[non_exhaustive]
    BadSize {
        /// Which size.
        what: &'static str,
        /// Its value, in metres or radians.
        value: f64,
    },
    /// An index points past the end of its list.
    #[error("an index is out of range: there is no item {} in a list of {len}", index.wrapping_add(1))]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The index, from 0.
        index: usize,
        /// The length of the list.
        len: usize,
    },
    /// The parts do not make a shape; the text says how.
    #[error("{0}")]
    Degenerate(&'static str),
    /// The mesh would pass the limit on triangles.
    #[error("the mesh would have more than the limit of {limit} triangles")]
    #[non_exhaustive]
    TooManyTriangles {
        /// The limit in force.
        limit: usize,
    },
}

impl ShapeError {
    /// The kind of the note that an element gets for this error.
    pub fn note_kind(&self) -> NoteKind {
        match self {
            ShapeError::BadSize { .. } | ShapeError::IndexOutOfRange { .. } => NoteKind::BadValue,
            ShapeError::Degenerate(_) => NoteKind::InvalidShape,
            ShapeError::TooManyTriangles { .. } => NoteKind::Limit,
        }
    }
}

/// The error for a mesh that would pass the limit on triangles.
pub fn too_many_triangles(limit: usize) -> ShapeError {
    ShapeError::TooManyTriangles { limit }
}

/// The error for an index, from 0, past the end of a list of `len` items.
pub fn out_of_range(index: usize, len: usize) -> ShapeError {
    ShapeError::IndexOutOfRange { index, len }
}

pub(crate) type Result<T> = std::result::Result<T, ShapeError>;

pub(crate) fn positive(what: &'static str, value: f64) -> Result<f64> {
    /// Products of smaller sizes would round to zero.
    const LEAST: f64 = 1e-30;
    if (LEAST..=FARTHEST).contains(&value) { Ok(value) } else { Err(ShapeError::BadSize { what, value }) }
}

pub(crate) fn ensure(holds: bool, otherwise: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(ShapeError::Degenerate(otherwise)) }
}

pub(crate) fn in_range(point: DVec3) -> Result<DVec3> {
    ensure(point.abs().cmple(DVec3::splat(FARTHEST)).all(), "a coordinate is not finite, or beyond all reason")?;
    Ok(point)
}

pub(crate) fn unit(direction: DVec3) -> Result<DVec3> {
    direction.try_normalize().ok_or(ShapeError::Degenerate("a direction has no length"))
}

pub(crate) fn invertible(transform: DAffine3) -> Result<DAffine3> {
    in_range(transform.translation)?;
    ensure(transform.matrix3.determinant().is_normal(), "a transformation flattens the shape")?;
    Ok(transform)
}
