//! The alignment entities of IFC 4.1, 4.2 and the first release candidates of 4.3.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3};
use ifcmesh_kernel::raw::CurveSpans;
use ifcmesh_kernel::{Curve, NoteKind, Spiral, Stationing, axes, math};

use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::{attribute, between};
use crate::step::{Cursor, Record};

/// Each step gains at least a digit on any slope that a road has.
const LENGTH_REFINEMENTS: usize = 12;

const UNKNOWN_TRANSITION: &str = "its kind of transition is not supported";

impl<'a> Reader<'a> {
    pub(super) fn draft_alignment(&mut self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.attributes();
        // In RC2 the layouts are products, and their segments are bare parameters.
        let horizontal = attributes.record()?;
        let pieces = match horizontal.kind {
            Kind::Alignment2DHorizontal => {
                horizontal.at(attribute!(Alignment2DHorizontal.Segments)).collect(|list| {
                    let mut geometry = list.record()?.at(attribute!(Alignment2DHorizontalSegment.CurveGeometry));
                    self.draft_segment(geometry.record_of(Kind::CurveSegment2D)?)
                })?
            }
            Kind::AlignmentHorizontal => horizontal
                .at(attribute!(AlignmentHorizontal.Segments))
                .collect(|list| self.designed_segment(list.record_of(Kind::AlignmentHorizontalSegment)?))?,
            _ => return Err(horizontal.unsupported("the plan of an alignment")),
        };
        let plan =
            pieces.into_iter().reduce(Curve::then).ok_or_else(|| record.fault(NoteKind::BadValue, "has no segment"))?;
        let heights = match attributes.optional(Cursor::record)? {
            Some(vertical) if vertical.kind == Kind::AlignmentVertical => vertical
                .at(attribute!(AlignmentVertical.Segments))
                .collect(|list| self.designed_height(list.record()?))?,
            Some(vertical) if vertical.kind == Kind::Alignment2DVertical => {
                vertical.attributes().collect(|list| self.draft_height(list.record()?))?
            }
            Some(other) => return Err(other.unsupported("the heights of an alignment")),
            None => Vec::new(),
        };
        let Some(mut profile) = heights.into_iter().reduce(Curve::then) else { return Ok(plan) };
        // The heights are listed either by station or from 0. Where they begin tells which.
        let (start, first) = (self.start_station(record), profile.start().x);
        if (first - start).abs() < first.abs() {
            profile = profile.transformed(DAffine3::from_translation(DVec3::NEG_X * start));
        }
        Stationing::new(plan).graded(&profile).blame(record)
    }

    /// The `StartDistAlong` of an `IfcAlignmentCurve`; 0 for any other curve.
    pub(super) fn start_station(&self, curve: Record<'a>) -> f64 {
        if curve.kind != Kind::AlignmentCurve {
            return 0.0;
        }
        let Ok(horizontal) = curve.attributes().record() else { return 0.0 };
        let position = if horizontal.kind == Kind::AlignmentHorizontal {
            attribute!(AlignmentHorizontal.StartDistAlong)
        } else {
            attribute!(Alignment2DHorizontal.StartDistAlong)
        };
        self.length_or_zero(&mut horizontal.at(position)).unwrap_or(0.0)
    }

    /// A line, arc or transition, from its start point and direction.
    pub(super) fn draft_segment(&self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.attributes();
        let start = self.start_frame(&mut attributes)?;
        let length = self.length(&mut attributes)?;
        let local = match record.kind {
            Kind::LineSegment2D => Curve::polyline(&[DVec3::ZERO, DVec3::X * length]),
            Kind::CircularArcSegment2D => bend(curvature(self.length(&mut attributes)?, attributes.flag()?), length),
            _ => self.draft_transition(record, attributes, length)?,
        };
        Ok(local.blame(record)?.transformed(start))
    }

    /// `attributes` stands on the two radii, which their senses and the kind of transition follow.
    fn draft_transition(&self, record: Record<'a>, mut attributes: Cursor<'a>, length: f64) -> Result<Built> {
        let radii = [self.length_or_zero(&mut attributes)?, self.length_or_zero(&mut attributes)?];
        let (from, to) = (curvature(radii[0], attributes.flag()?), curvature(radii[1], attributes.flag()?));
        transition(attributes.word()?.0, from, to, length)
            .ok_or_else(|| record.fault(NoteKind::Unsupported, UNKNOWN_TRANSITION))
    }

    /// A vertical segment, in the plane of distance and height.
    fn draft_height(&self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.at(attribute!(Alignment2DVerticalSegment.StartDistAlong));
        let ([start, length, height], gradient) = (self.lengths(&mut attributes)?, attributes.number()?);
        let (origin, along) = (DVec3::new(start, height, 0.0), DVec3::new(1.0, gradient, 0.0));
        if record.kind == Kind::Alignment2DVerSegLine {
            return Curve::polyline(&[origin, origin + along * length]).blame(record);
        } else if record.kind == Kind::Alignment2DVerSegTransition {
            // Only its length in plan is given, which its own length is scaled to meet.
            let placed = |own: f64| -> Result<Curve> {
                let curve = self.draft_transition(record, attributes, own)?.blame(record)?;
                Ok(curve.transformed(axes::frame(origin, None, Some(along))))
            };
            let mut own_length = length;
            for _ in 0..LENGTH_REFINEMENTS {
                own_length = own_length * length / (placed(own_length)?.end().x - start);
            }
            return placed(own_length);
        }
        let radius = self.length(&mut attributes)?.abs();
        let curvature = if attributes.flag()? { -1.0 } else { 1.0 } / radius;
        match record.kind {
            Kind::Alignment2DVerSegParabolicArc => parabola(origin, gradient, curvature, length),
            Kind::Alignment2DVerSegCircularArc => vertical_arc(origin, gradient, curvature, length),
            _ => return Err(record.unsupported("a vertical segment")),
        }
        .blame(record)
    }

    /// An `IfcAlignmentHorizontalSegment`, whose radii are positive to the left.
    pub(super) fn designed_segment(&self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.at(attribute!(AlignmentHorizontalSegment.StartPoint));
        let start = self.start_frame(&mut attributes)?;
        let [from, to, length] = self.lengths(&mut attributes)?;
        let [from, to] = [from, to].map(|radius| curvature(radius, radius > 0.0));
        attributes.skip(between!(AlignmentHorizontalSegment.SegmentLength, AlignmentHorizontalSegment.PredefinedType));
        let local = match attributes.word()? {
            kind if kind.is("LINE") => Curve::polyline(&[DVec3::ZERO, DVec3::X * length]),
            kind if kind.is("CIRCULARARC") => bend(from, length),
            kind => transition(kind.0, from, to, length)
                .ok_or_else(|| record.fault(NoteKind::Unsupported, UNKNOWN_TRANSITION))?,
        };
        Ok(local.blame(record)?.transformed(start))
    }

    /// An `IfcAlignmentVerticalSegment`, whose curvature follows from its two gradients.
    pub(super) fn designed_height(&self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.at(attribute!(AlignmentVerticalSegment.StartDistAlong));
        let [start, length, height] = self.lengths(&mut attributes)?;
        let (origin, from, to) = (DVec3::new(start, height, 0.0), attributes.number()?, attributes.number()?);
        attributes.skip(between!(AlignmentVerticalSegment.EndGradient, AlignmentVerticalSegment.PredefinedType));
        match attributes.word()? {
            kind if kind.is("CONSTANTGRADIENT") || from == to => {
                Curve::polyline(&[origin, origin + DVec3::new(1.0, from, 0.0) * length])
            }
            kind if kind.is("PARABOLICARC") => parabola(origin, from, (to - from) / length, length),
            kind if kind.is("CIRCULARARC") => {
                vertical_arc(origin, from, (math::sin(math::atan(to)) - math::sin(math::atan(from))) / length, length)
            }
            _ => return Err(record.fault(NoteKind::Unsupported, UNKNOWN_TRANSITION)),
        }
        .blame(record)
    }

    /// A start point and the angle of a heading.
    fn start_frame(&self, attributes: &mut Cursor<'a>) -> Result<DAffine3> {
        let start = attributes.record_of(Kind::CartesianPoint)?.coordinates()? * self.document.length;
        let heading = math::direction(attributes.number()? * self.document.angle());
        Ok(axes::frame(start, None, Some(heading.extend(0.0))))
    }
}

type Built = std::result::Result<Curve, ifcmesh_kernel::ShapeError>;

/// Positive to the left. A radius of zero is a straight line's.
fn curvature(radius: f64, left: bool) -> f64 {
    if radius == 0.0 { 0.0 } else { (if left { 1.0 } else { -1.0 }) / radius.abs() }
}

/// An arc that leaves the origin along +X.
fn bend(curvature: f64, length: f64) -> Built {
    let frame = DAffine3::from_cols(DVec3::NEG_Y * curvature.signum(), DVec3::X, DVec3::Z, DVec3::Y / curvature);
    Curve::arc(frame, DVec2::splat(curvature.abs().recip()), 0.0, length * curvature.abs())
}

/// `length` counts in plan.
fn parabola(origin: DVec3, gradient: f64, curvature: f64, length: f64) -> Built {
    Curve::polynomial(&[origin, DVec3::new(1.0, gradient, 0.0), DVec3::Y * curvature / 2.0], 0.0, length)
}

/// `length` counts in plan.
fn vertical_arc(origin: DVec3, gradient: f64, curvature: f64, length: f64) -> Built {
    let turn = math::asin(math::sin(math::atan(gradient)) + curvature * length) - math::atan(gradient);
    let start = axes::frame(origin, None, Some(DVec3::new(1.0, gradient, 0.0)));
    bend(curvature, turn / curvature).map(|arc| arc.transformed(start))
}

/// A transition between two curvatures that leaves the origin along +X.
fn transition(kind: &[u8], from: f64, to: f64, length: f64) -> Option<Built> {
    let change = to - from;
    let eased = |shape: &[f64]| {
        Spiral::polynomial(
            [from]
                .into_iter()
                .chain(shape.iter().zip(1..).map(|(c, power)| c * change / math::powi(length, power)))
                .collect::<Vec<_>>(),
        )
    };
    let spiral = match &kind.to_ascii_uppercase()[..] {
        b"CLOTHOIDCURVE" | b"CLOTHOID" => eased(&[1.0]),
        b"BLOSSCURVE" => eased(&[0.0, 3.0, -2.0]),
        b"SINECURVE" => eased(&[1.0]).with_sine(-change / TAU, TAU / length),
        b"COSINECURVE" => Spiral::polynomial([from + change / 2.0]).with_cosine(-change / 2.0, PI / length),
        b"CUBICPARABOLA" | b"CUBIC" => {
            let terms = [DVec3::ZERO, DVec3::X, DVec3::Y * from / 2.0, DVec3::Y * change / (6.0 * length)];
            return Some(Curve::polynomial(&terms, 0.0, length).map(|curve| Stationing::new(curve).slice(0.0, length)));
        }
        b"BIQUADRATICPARABOLA" | b"HELMERTCURVE" => {
            let halves = Curve::spiral(eased(&[0.0, 2.0]), 0.0, length / 2.0).and_then(|first| {
                let second = Curve::spiral(
                    Spiral::polynomial([to, 0.0, -2.0 * change / (length * length)]),
                    -length / 2.0,
                    0.0,
                )?;
                let onto = first.spans()[0].track_frame(1.0) * second.spans()[0].track_frame(0.0).inverse();
                Ok(first.then(second.transformed(onto)))
            });
            return Some(halves);
        }
        _ => return None,
    };
    Some(Curve::spiral(spiral, 0.0, length))
}
