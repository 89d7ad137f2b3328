//! The `Axis` and `RefDirection` of an `IfcAxis2PlacementLinear`.
//!
//! The standard says that they are relative to the curve, so that (1,0,0) means "along it". Other exporters write
//! directions of the coordinate system that the curve lies in. This file holds both readings, and the signs that
//! tell them apart.

use glam::{DMat3, DVec2, DVec3};
use ifcmesh_kernel::raw::PARALLEL;
use ifcmesh_kernel::{NoteKind, Status, axes};

use super::Reader;
use super::frames::direction;
use crate::alignments::Reading;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::Record;

/// Radians within which a stated direction follows the curve. Exporters take it from a flattened curve.
const FOLLOWS_CURVE: f64 = 0.01;
/// Radians by which two readings must differ for the choice to matter: ten times the rounding of a direction.
const DISTINCT: f64 = 10.0 * PARALLEL;
/// Radians within which a reading meets a stored position: about a tenth of a degree.
pub(super) const MEETS_STORED_AXES: f64 = 2e-3;
/// The sine of the steepest slope, about 82°, on which a plumb axis still leaves a direction along the curve.
const STEEPEST: f64 = 0.99;

/// What showed a reading to be meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    StoredPosition,
    OwnDirections,
    OtherPlacements,
    None,
}

#[derive(Clone, Copy)]
pub(super) struct StatedAxes {
    /// The curve's axes at the station: ahead, left and up.
    pub track: DMat3,
    pub axis: Option<DVec3>,
    pub reference: Option<DVec3>,
}

/// A curve's axes without their slope and cant.
pub(super) fn levelled(track: DMat3) -> DMat3 {
    axes::frame(DVec3::ZERO, None, Some(track.x_axis)).matrix3
}

/// How far two rotations move a unit axis apart; for small ones, about the angle between them.
pub(super) fn difference(a: DMat3, b: DMat3) -> f64 {
    a.x_axis.distance(b.x_axis).max(a.z_axis.distance(b.z_axis))
}

/// The reading that more than half of the votes are for.
pub(super) fn majority(votes: impl IntoIterator<Item = Reading>) -> Option<Reading> {
    let lead: i64 = votes.into_iter().map(|vote| if vote == Reading::Absolute { 1 } else { -1 }).sum();
    (lead != 0).then_some(if lead > 0 { Reading::Absolute } else { Reading::Relative })
}

/// The unit direction in plan, unless the vector is vertical.
fn heading(vector: DVec3) -> Option<DVec2> {
    (vector.truncate().length() > PARALLEL).then(|| vector.truncate().normalize())
}

impl StatedAxes {
    pub fn unstated(track: DMat3) -> StatedAxes {
        StatedAxes { track, axis: None, reference: None }
    }

    /// Reads an `IfcAxis2PlacementLinear`.
    pub fn read(record: Record, track: DMat3) -> Result<StatedAxes> {
        let mut attributes = record.at(attribute!(Axis2PlacementLinear.Axis));
        let (axis, reference) = (attributes.optional(direction)?, attributes.optional(direction)?);
        Ok(StatedAxes {
            track,
            axis: axis.and_then(DVec3::try_normalize),
            reference: reference.and_then(DVec3::try_normalize),
        })
    }

    pub fn is_stated(&self) -> bool {
        self.axis.is_some() || self.reference.is_some()
    }

    pub fn is_plumb(&self) -> bool {
        self.axis.is_some_and(|axis| axis.abs_diff_eq(DVec3::Z, PARALLEL)) && self.track.x_axis.z.abs() < STEEPEST
    }

    /// The placement's axes in the curve's coordinate system.
    pub fn rotation(&self, reading: Reading) -> DMat3 {
        let built = |axis, reference| axes::frame(DVec3::ZERO, axis, reference).matrix3;
        let base = match reading {
            Reading::Absolute => {
                return built(self.axis.or(Some(self.track.z_axis)), self.reference.or(Some(self.track.x_axis)));
            }
            Reading::Relative if self.is_plumb() => levelled(self.track),
            Reading::Upright => levelled(self.track),
            Reading::Relative | Reading::Tilted => self.track,
        };
        base * built(self.axis, self.reference)
    }

    pub fn differ(&self, a: Reading, b: Reading) -> bool {
        difference(self.rotation(a), self.rotation(b)) > DISTINCT
    }

    pub fn is_ambiguous(&self) -> bool {
        self.is_stated() && self.differ(Reading::Relative, Reading::Absolute)
    }

    /// The reading that gives a stored rotation. Of equally good ones, the commonest.
    pub fn reading_of(&self, stored: DMat3) -> Option<Reading> {
        let miss = |reading: Reading| difference(self.rotation(reading), stored);
        let mut best = Reading::Relative;
        for reading in [Reading::Absolute, Reading::Tilted, Reading::Upright] {
            if miss(reading) + DISTINCT < miss(best) {
                best = reading;
            }
        }
        (miss(best) <= MEETS_STORED_AXES).then_some(best)
    }

    /// The reading that the directions themselves show, if any.
    pub fn vote(&self) -> Option<Reading> {
        if !self.is_ambiguous() {
            return None;
        }
        self.reference_vote().or_else(|| self.axis_vote())
    }

    /// A relative `RefDirection` is nearly always +X. An absolute one runs along the curve, or squarely across it.
    fn reference_vote(&self) -> Option<Reading> {
        let (stated, tangent) = (heading(self.reference?)?, heading(self.track.x_axis)?);
        if tangent.abs_diff_eq(DVec2::X, PARALLEL) {
            return None;
        } else if stated.abs_diff_eq(DVec2::X, PARALLEL) {
            return Some(Reading::Relative);
        }
        let (on_x, on_y) = (stated.y.abs() < PARALLEL, stated.x.abs() < PARALLEL);
        let forwards = stated.distance(tangent) < FOLLOWS_CURVE;
        let backwards = stated.distance(-tangent) < FOLLOWS_CURVE && !on_x;
        let across = stated.dot(tangent).abs() < FOLLOWS_CURVE && !on_x && !on_y;
        (forwards || backwards || across).then_some(Reading::Absolute)
    }

    /// An absolute `Axis` repeats the curve's own slope and cant, or leans across the curve. A relative one leans
    /// along Y.
    fn axis_vote(&self) -> Option<Reading> {
        /// How much nearer to the curve's own Z than to the vertical an axis must be, to repeat it.
        const REPEATS_TILT: f64 = 4.0;
        let (axis, tangent) = (self.axis?, heading(self.track.x_axis)?);
        let lean = heading(axis)?;
        if axis.distance(self.track.z_axis) * REPEATS_TILT < axis.distance(DVec3::Z) {
            return Some(Reading::Absolute);
        }
        match (lean.x.abs() < PARALLEL, lean.dot(tangent).abs() < FOLLOWS_CURVE) {
            (true, false) => Some(Reading::Relative),
            (false, true) => Some(Reading::Absolute),
            _ => None,
        }
    }
}

impl Reader<'_> {
    /// Says which reading was taken for `axes`, where another would have turned one of them differently.
    pub(super) fn note_reading(&mut self, record: Record, axes: &[StatedAxes], reading: Reading, evidence: Evidence) {
        let ambiguous = axes.iter().any(StatedAxes::is_ambiguous);
        let taken = match reading {
            Reading::Upright => "upright, without the curve's slope and cant",
            Reading::Tilted => "tilted with the curve's slope and cant",
            Reading::Absolute if ambiguous => "directions of the curve's coordinate system",
            _ if ambiguous => "relative to the curve",
            _ if axes.iter().any(|axes| axes.is_plumb() && axes.differ(reading, Reading::Tilted)) => {
                return self.note(
                    NoteKind::AxesReading,
                    Status::Exact,
                    record,
                    "its Axis of (0,0,1) was taken as plumb",
                );
            }
            _ => return,
        };
        let reason = match evidence {
            Evidence::StoredPosition => "as its stored position shows",
            Evidence::OwnDirections => "as their values show",
            Evidence::OtherPlacements => "as the file's other placements show",
            Evidence::None => "as the standard says; some exporters mean the curve's coordinate system",
        };
        let departs = reading == Reading::Absolute && evidence != Evidence::StoredPosition;
        let status = if departs { Status::Repaired } else { Status::Exact };
        self.note(NoteKind::AxesReading, status, record, &format!("its axes were taken as {taken}, {reason}"));
    }
}
