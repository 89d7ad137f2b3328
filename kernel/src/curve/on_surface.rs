//! Curves drawn among the parameters of a surface.

use glam::{DAffine3, DVec3};

use super::span::Law;
use super::{Curve, Span};
use crate::Surface;
use crate::raw::{CurveSpans, SurfaceParameters};
use crate::surface::Axis;

/// Pieces that a whole curve is cut into at most, beyond its own spans.
const MOST_CUTS: usize = 1 << 14;
/// The share of a span by which a piece stays clear of a cut, so that its end has the tangent of its own side.
const CLEARANCE: f64 = 1e-11;
/// The share of a span within which two cuts, or a cut and an end, are one.
const SAME_CUT: f64 = 1e-6;

/// The points of a surface whose u and v are the X and Y of a span.
#[derive(Debug, PartialEq)]
struct OnSurface {
    surface: Surface,
    parameters: Span,
}

impl Law for OnSurface {
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let (uv, slope) = self.parameters.evaluate(at);
        let [point, by_u, by_v] = self.surface.evaluate(uv.truncate());
        (point, by_u * slope.x + by_v * slope.y)
    }

    fn counts_in_plan(&self) -> bool {
        false
    }
}

/// The shares of the way between two parameters at which the surface may kink, or has made a quarter turn.
fn crossings(axis: &Axis, from: f64, to: f64, most: usize) -> Vec<f64> {
    let (low, high) = (from.min(to), from.max(to));
    let marks: Vec<f64> = match (axis.period(), &axis.breaks[..]) {
        (None, breaks) => breaks[1..breaks.len() - 1].to_vec(),
        (Some(period), breaks) => {
            let quarters = [0.0, 0.25, 0.5, 0.75].map(|share| breaks[0] + share * period);
            let marks = if breaks.len() == 2 { &quarters[..] } else { &breaks[..breaks.len() - 1] };
            let first = ((low - breaks[0]) / period).floor();
            let turns = (0..=most / marks.len() + 1).map(|turn| (first + turn as f64) * period);
            turns.flat_map(|shift| marks.iter().map(move |mark| mark + shift)).take_while(|&at| at < high).collect()
        }
    };
    let inside = |share: &f64| (SAME_CUT..1.0 - SAME_CUT).contains(share);
    marks.into_iter().map(|mark| (mark - from) / (to - from)).filter(inside).take(most).collect()
}

impl Curve {
    /// The curve on `surface` whose parameters are this curve's X and Y.
    pub fn on_surface(self, surface: &Surface) -> Curve {
        if let Some(frame) = surface.plane_frame() {
            return self.transformed(frame);
        }
        let axes = surface.axes();
        let lift = |cuts: &[f64]| {
            let (index, from) = self.split_position(cuts[0]);
            let mut piece = self.spans[index].slice(from + CLEARANCE, cuts[1] - index as f64 - CLEARANCE);
            // A closed surface is only defined within one period.
            let mut shift = DAffine3::IDENTITY;
            for (k, axis) in axes.iter().enumerate().filter(|(_, axis)| axis.periodic) {
                shift.translation[k] = axis.wrap(piece.point(0.5)[k]) - piece.point(0.5)[k];
            }
            piece.transform(&shift);
            Span::free(OnSurface { surface: surface.clone(), parameters: piece }, 0.0, 1.0)
        };
        Curve { spans: self.cuts_on(surface).windows(2).map(lift).collect() }
    }
}

/// How a curve among the parameters of a surface is divided.
pub trait CurveOnSurface {
    /// The positions on this curve, where each span counts one, of the ends of the spans of [`Curve::on_surface`].
    fn cuts_on(&self, surface: &Surface) -> Vec<f64>;
}

impl CurveOnSurface for Curve {
    fn cuts_on(&self, surface: &Surface) -> Vec<f64> {
        let (axes, most) = (surface.axes(), MOST_CUTS / self.spans.len());
        let mut cuts = vec![0.0];
        for (index, span) in self.spans.iter().enumerate() {
            if let Span::Line(from, to) = span {
                let mut shares = [0, 1].map(|k| crossings(&axes[k], from[k], to[k], most)).concat();
                shares.sort_by(f64::total_cmp);
                shares.dedup_by(|next, kept| *next - *kept < SAME_CUT);
                cuts.extend(shares.into_iter().map(|share| index as f64 + share));
            }
            cuts.push(index as f64 + 1.0);
        }
        cuts
    }
}
