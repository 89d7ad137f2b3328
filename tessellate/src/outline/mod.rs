//! Curves and profiles to points: a curve to a polyline, and profiles to the sections that a sweep carries.

pub(crate) mod blend;
pub(crate) mod concentric;
pub(crate) mod flatten;
mod pairing;
pub(crate) mod ring;
mod section;

pub(crate) use section::{NO_AREA, Sections};
