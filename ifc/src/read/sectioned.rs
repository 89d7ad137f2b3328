//! Shapes that blend cross-sections along a curve.

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, CurveSpans, PARALLEL, ProfileRegions, StationingPositions};
use ifcmesh_kernel::{Curve, Guide, NoteKind, Profile, Solid, Stationing, Status, math};

use super::curve::SIGNIFICANT_GAP;
use super::linear_axes::{StatedAxes, levelled};
use super::profile::is_labelled_curve;
use super::station::Station;
use super::{Blame, Reader};
use crate::Kind;
use crate::alignments::Reading;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// From a profile's axes (left, up, ahead) to a track's (ahead, left, up).
const PROFILE_ON_TRACK: DMat3 = DMat3::from_cols(DVec3::Y, DVec3::Z, DVec3::X);

const ONE_POSITION_EACH: &str = "needs one position for each cross-section";

/// Where a section stands.
struct Position<'a> {
    station: Station<'a>,
    axes: StatedAxes,
    /// The curve's axes without its slope, but with its cant.
    upright: DMat3,
}

impl Position<'_> {
    /// The section's frame within the one that the guide carries along the curve, in the profile's axes.
    fn frame(&self, reading: Reading, upright: bool) -> DAffine3 {
        let Position { station, axes, .. } = self;
        let into_guide = if upright { self.upright } else { axes.track }.transpose();
        let mut turn = into_guide * axes.rotation(reading);
        // Sections that stand alike must get equal frames, whatever the rounding.
        if turn.abs_diff_eq(DMat3::IDENTITY, PARALLEL) {
            turn = DMat3::IDENTITY;
        }
        let mut offset = into_guide * station.displacement(axes.track);
        if offset.abs_diff_eq(station.offset, COINCIDENT) {
            offset = station.offset;
        }
        let into_profile = PROFILE_ON_TRACK.transpose();
        DAffine3::from_mat3_translation(into_profile * turn * PROFILE_ON_TRACK, into_profile * offset)
    }
}

impl<'a> Reader<'a> {
    /// `IfcSectionedSolidHorizontal` and `IfcSectionedSurface`, which list profiles and positions in opposite orders.
    pub(super) fn sectioned(&mut self, record: Record<'a>) -> Result<Solid> {
        let is_surface = record.kind == Kind::SectionedSurface;
        let (sections, positions) = if is_surface {
            (attribute!(SectionedSurface.CrossSections), attribute!(SectionedSurface.CrossSectionPositions))
        } else {
            (attribute!(SectionedSolid.CrossSections), attribute!(SectionedSolidHorizontal.CrossSectionPositions))
        };
        let directrix = record.attributes().record()?;
        let (profiles, path) = (self.cross_sections(record, record.at(sections))?, self.path(directrix)?);
        let mut list = record.at(positions);
        let mut positions = Vec::with_capacity(profiles.len());
        list.list(|list| {
            positions.push(self.section_position(list, record, directrix, &path, positions.is_empty())?);
            Ok(())
        })?;
        if profiles.len() != positions.len() {
            return Err(record.fault(NoteKind::BadValue, ONE_POSITION_EACH));
        }
        let on_curve = -SIGNIFICANT_GAP..=path.length() + SIGNIFICANT_GAP;
        if !positions.iter().all(|position| on_curve.contains(&position.station.distance)) {
            self.note(
                NoteKind::SectionMoved,
                Status::Repaired,
                record,
                "a section lies beyond the directrix, and was moved to its end",
            );
        }
        let fixed_axis_vertical = record
            .at(attribute!(SectionedSolidHorizontal.FixedAxisVertical))
            .optional(Cursor::word)?
            .is_some_and(|word| word.is("T"));
        if fixed_axis_vertical {
            positions.iter_mut().for_each(|position| position.axes.track = position.upright);
        }
        let upright = fixed_axis_vertical || positions.iter().all(|position| position.axes.is_plumb());
        let axes: Vec<StatedAxes> = positions.iter().map(|position| position.axes).collect();
        let (reading, evidence) = self.choose_reading(&axes);
        self.note_reading(record, &axes, reading, evidence);
        let sections = profiles
            .into_iter()
            .zip(&positions)
            .map(|(profile, position)| (position.station.distance, profile, position.frame(reading, upright)));
        Solid::sectioned(&path, Guide::track(upright), sections.collect()).blame(record)
    }

    fn cross_sections(&mut self, record: Record<'a>, mut list: Cursor<'a>) -> Result<Vec<Profile>> {
        let records = list.clone().collect(Cursor::record)?;
        let mut profiles = list.collect(|list| match record.kind {
            Kind::SectionedSurface => Ok(self.profile(list)?.boundary()),
            _ => self.solid_profile(list),
        })?;
        for profile in &mut profiles {
            if let Some(turned) = from_track_plane(profile) {
                self.note(
                    NoteKind::ProfileTurned,
                    Status::Repaired,
                    record,
                    "its sections are drawn in the YZ plane, and were taken from there",
                );
                *profile = turned;
            }
        }
        self.pair_by_tags(record, &records, &mut profiles)?;
        Ok(profiles)
    }

    /// A placement or a station; in RC3, a bare measure.
    fn section_position(
        &mut self,
        list: &mut Cursor<'a>,
        solid: Record<'a>,
        directrix: Record<'a>,
        path: &Stationing,
        is_first: bool,
    ) -> Result<Position<'a>> {
        let (station, placement) = if list.peek() == b'#' {
            let record = list.record()?;
            let placement = Some(record).filter(|record| record.kind == Kind::Axis2PlacementLinear);
            let location = if placement.is_some() { record.attributes().record()? } else { record };
            (self.station(location, Some(directrix))?, placement)
        } else {
            let measure = self.measure(list)?;
            let distance = self.distance_along(directrix, measure, solid)?;
            (Station { curve: directrix, distance, offset: DVec3::ZERO, plumb: false }, None)
        };
        // On a kink, the first section stands on the part of the curve that is swept, which is the part after it.
        let (index, t) = path.curve().split_position(path.position(station.distance));
        let frame = if is_first { path.curve().spans()[index].track_frame(t) } else { path.frame_at(station.distance) };
        let track = frame.matrix3;
        let level = levelled(track);
        let cant = math::atan2(track.y_axis.dot(track.x_axis.cross(level.y_axis)), track.y_axis.dot(level.y_axis));
        let axes = match placement {
            Some(placement) => StatedAxes::read(placement, track)?,
            None => StatedAxes::unstated(track),
        };
        Ok(Position { station, axes, upright: level * math::rotation_x(cant) })
    }

    /// An `IfcSectionedSpine`, which is a surface where its profiles are labelled as curves.
    pub(super) fn spine(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let spine = self.curve(attributes.record()?)?;
        let profiles = attributes.collect(|list| {
            let is_curve = is_labelled_curve(list.clone().record()?);
            self.profile(list).map(|profile| if is_curve { profile.boundary() } else { profile })
        })?;
        let frames = attributes.collect(|list| self.frame(list))?;
        if profiles.len() != frames.len() {
            return Err(record.fault(NoteKind::BadValue, ONE_POSITION_EACH));
        }
        Solid::spine(spine, profiles.into_iter().zip(frames).collect()).blame(record)
    }
}

/// An area that was drawn across a track that runs along X, brought into the XY plane. `None` for any other.
fn from_track_plane(profile: &Profile) -> Option<Profile> {
    let [region] = profile.regions() else { return None };
    let points = || region.outline.spans().iter().flat_map(|span| [span.point(0.0), span.point(0.5)]);
    if !profile.is_area() || points().any(|point| point.x.abs() > COINCIDENT) || points().all(|point| point.z == 0.0) {
        return None;
    }
    let turned = |curve: &Curve| curve.clone().transformed(DAffine3::from_mat3(PROFILE_ON_TRACK.transpose()));
    Some(region.holes.iter().map(turned).fold(Profile::new(turned(&region.outline)), Profile::with_hole))
}
