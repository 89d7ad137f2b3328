//! Positions along a curve by distance, and alignments built from a plan, a vertical profile and cant.

use glam::{DAffine3, DVec2, DVec3};

use super::law::{Cant, Canted, Graded, Offset};
use super::{Curve, Span};
use crate::error::{Result, ensure};
use crate::math;
use crate::raw::{COINCIDENT, CurveSpans, PARALLEL};

/// Where breaks in two definitions of one alignment are closer than this many metres, they are one break.
const SAME_STATION: f64 = 1e-4;

/// A curve with the distance to each of its pieces, for many look-ups by distance.
///
/// On a curve with a gradient, distances count in plan.
///
/// ```
/// use ifcmesh::glam::DVec3;
/// use ifcmesh::shape::{Curve, Stationing};
///
/// // A road runs 100 m east, then 50 m north. Where is station 120?
/// let road = Curve::polyline(&[DVec3::ZERO, DVec3::new(100.0, 0.0, 0.0), DVec3::new(100.0, 50.0, 0.0)])?;
/// let frame = Stationing::new(road).frame_at(120.0);
/// assert!(frame.translation.abs_diff_eq(DVec3::new(100.0, 20.0, 0.0), 1e-9));
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stationing {
    curve: Curve,
    /// One more than there are spans.
    starts: Vec<f64>,
}

impl Stationing {
    /// Measures a curve.
    pub fn new(curve: Curve) -> Stationing {
        let ends = curve.spans.iter().scan(0.0, |sum, span| {
            *sum += span.length();
            Some(*sum)
        });
        Stationing { starts: [0.0].into_iter().chain(ends).collect(), curve }
    }

    /// The curve itself.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The whole length.
    pub fn length(&self) -> f64 {
        self.starts[self.starts.len() - 1]
    }

    /// The frame at a distance: X along the curve, Y to its left and Z up, rolled by any cant.
    /// On a kink it is the frame of the piece before. Past its ends the curve goes on straight.
    pub fn frame_at(&self, distance: f64) -> DAffine3 {
        // Looking a little way back finds the piece before a kink, and passes over pieces of no length at the ends.
        let behind = (distance.min(self.length()) - SAME_STATION).max(COINCIDENT);
        let index = self.starts[1..self.curve.spans.len()].partition_point(|&start| start < behind);
        let (span, on_span) = (&self.curve.spans[index], distance.max(self.starts[index]).min(self.starts[index + 1]));
        let mut frame = span.track_frame(span.at_length(on_span - self.starts[index]).clamp(0.0, 1.0));
        if distance != on_span {
            let along = frame.matrix3.x_axis;
            frame.translation += along * ((distance - on_span) / span.counted_length(along).max(PARALLEL));
        }
        frame
    }

    /// The part between two distances.
    pub fn slice(&self, from: f64, to: f64) -> Curve {
        self.curve.between(self.position(from), self.position(to))
    }

    /// The pieces between the curve's own breaks and further `cuts`, each with its first and last distance.
    fn pieces(&self, mut cuts: Vec<f64>) -> Vec<(Span, [f64; 2])> {
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, kept| *next - *kept < SAME_STATION);
        let mut pieces = Vec::new();
        for (span, range) in self.curve.spans.iter().zip(self.starts.windows(2)) {
            let inner = cuts[cuts.partition_point(|&cut| cut < range[0] + SAME_STATION)..].iter();
            let mut from = range[0];
            for &to in inner.take_while(|&&cut| cut < range[1] - SAME_STATION).chain([&range[1]]) {
                pieces.push((span.slice(span.at_length(from - range[0]), span.at_length(to - range[0])), [from, to]));
                from = to;
            }
        }
        pieces
    }

    /// This plan lifted by a vertical profile, whose X is the distance along the plan and whose Y is the height.
    pub fn graded(&self, profile: &Curve) -> Result<Curve> {
        let heights: Vec<&Span> = profile.spans.iter().filter(|span| span.point(1.0).x > span.point(0.0).x).collect();
        ensure(!heights.is_empty(), "a vertical profile has no segment that runs forward")?;
        let starts: Vec<f64> = heights.iter().map(|span| span.point(0.0).x).collect();
        let cuts = starts.iter().copied().chain([profile.end().x]).collect();
        let spans = self.pieces(cuts).into_iter().map(|(plan, stations)| {
            let height = heights[starts[1..].partition_point(|&start| start <= middle(stations))].clone();
            match (&plan, &height) {
                // Level lines stay lines; sloped ones would lose their length in plan.
                (Span::Line(a, b), Span::Line(p, q)) if p.y == q.y => Span::Line(a.with_z(p.y), b.with_z(p.y)),
                _ => Span::free(Graded { plan, length: stations[1] - stations[0], height, stations }, 0.0, 1.0),
            }
        });
        Ok(Curve { spans: spans.collect() })
    }

    /// The curve beside this one. Each entry is a distance, in rising order, and the offset (left, up) there;
    /// offsets change linearly between entries and stay as they are beyond them. They roll with any cant.
    /// Beside a level curve or one with a gradient, distances along the result count in plan.
    pub fn offset_by_distances(&self, offsets: &[(f64, DVec2)]) -> Result<Curve> {
        ensure(!offsets.is_empty(), "an offset curve has no offsets")?;
        let offset_at = |distance: f64| {
            let next = offsets.partition_point(|entry| entry.0 <= distance);
            let (a, b) = (offsets[next.saturating_sub(1)], offsets[next.min(offsets.len() - 1)]);
            if b.0 > a.0 { a.1.lerp(b.1, (distance - a.0) / (b.0 - a.0)) } else { a.1 }
        };
        let pieces = self.pieces(offsets.iter().map(|entry| entry.0).collect()).into_iter();
        let law = |(base, stations): (Span, [f64; 2])| Offset { base, up: DVec3::Z, offset: stations.map(offset_at) };
        Ok(Curve { spans: pieces.map(|piece| Span::free(law(piece), 0.0, 1.0)).collect() })
    }
}

fn middle([from, to]: [f64; 2]) -> f64 {
    (from + to) / 2.0
}

impl Span {
    /// X along the span, Y to its left and Z up, rolled by any cant.
    pub fn track_frame(&self, t: f64) -> DAffine3 {
        let (point, slope) = self.evaluate(t);
        let along = slope.try_normalize().unwrap_or(DVec3::X);
        let left = DVec3::Z.cross(along).try_normalize().unwrap_or(DVec3::Y);
        let (up, (sin, cos)) = (along.cross(left), math::sin_cos(self.roll(t)));
        DAffine3::from_cols(along, left * cos + up * sin, up * cos - left * sin, point)
    }
}

/// Distances along a [`Stationing`] as positions on its spans, and cant.
pub trait StationingPositions {
    /// The position at a distance, where each span counts one.
    fn position(&self, distance: f64) -> f64;

    /// The distance at a position, where each span counts one.
    fn distance(&self, position: f64) -> f64;

    /// This curve lifted and rolled by stretches of cant, given in order.
    fn canted(&self, cants: &[Cant]) -> Curve;
}

impl StationingPositions for Stationing {
    fn position(&self, distance: f64) -> f64 {
        let index = self.starts[1..self.curve.spans.len()].partition_point(|&start| start <= distance);
        index as f64 + self.curve.spans[index].at_length(distance - self.starts[index]).clamp(0.0, 1.0)
    }

    fn distance(&self, position: f64) -> f64 {
        let (index, t) = self.curve.split_position(position);
        self.starts[index] + self.curve.spans[index].length_to(t)
    }

    fn canted(&self, cants: &[Cant]) -> Curve {
        let cuts = cants.iter().flat_map(|cant| [cant.start, cant.start + cant.length]).collect();
        let spans = self.pieces(cuts).into_iter().map(|(base, stations)| {
            let started = &cants[..cants.partition_point(|cant| cant.start <= middle(stations))];
            match started.last().filter(|cant| cant.length > COINCIDENT) {
                Some(cant) => {
                    let part = stations.map(|station| ((station - cant.start) / cant.length).clamp(0.0, 1.0));
                    Span::free(Canted { base, cant: cant.clone(), part }, 0.0, 1.0)
                }
                None => base,
            }
        });
        Curve { spans: spans.collect() }
    }
}
