//! Adds stations where a section bends or twists too much between two of them.

use glam::DVec3;
use ifcmesh_kernel::math;

use super::station::Station;
use crate::outline::Sections;
use crate::outline::flatten::angle_between;
use crate::quality::{Quality, Result};

/// Splitting is by measure, so it rarely needs a second look and never a fifth.
const MAX_DEPTH: usize = 4;

/// A stretch that needs less than this share of one part is flat, and is shaded so.
const UNBENT: f64 = 1e-3;

pub(super) struct Spacing<'a> {
    sections: &'a Sections,
    quality: &'a Quality,
    /// The section at the start, middle and end of a stretch.
    rings: [Vec<DVec3>; 3],
}

impl<'a> Spacing<'a> {
    pub fn new(sections: &'a Sections, quality: &'a Quality) -> Spacing<'a> {
        Spacing { sections, quality, rings: std::array::from_fn(|_| vec![DVec3::ZERO; sections.width]) }
    }

    /// Appends the stations from `from` up to but without `to`. Returns whether the section bends or twists there.
    pub fn fill(&mut self, at: &impl Fn(f64) -> Station, from: f64, to: f64, out: &mut Vec<Station>) -> Result<bool> {
        self.fill_within(at, [(from, at(from)), (to, at(to))], MAX_DEPTH, out)
    }

    fn fill_within(
        &mut self,
        at: &impl Fn(f64) -> Station,
        [from, to]: [(f64, Station); 2],
        depth: usize,
        out: &mut Vec<Station>,
    ) -> Result<bool> {
        let needed = if depth == 0 { 1.0 } else { self.parts_needed([from.1, at((from.0 + to.0) / 2.0), to.1]) };
        let parts = self.quality.checked_count(needed)?;
        self.quality.checked_count((out.len() + parts) as f64 * self.sections.width as f64)?;
        if parts == 1 {
            out.push(from.1);
            return Ok(needed > UNBENT);
        }
        let mut start = from;
        for part in 1..=parts {
            let t = from.0 + (to.0 - from.0) * part as f64 / parts as f64;
            let end = if part == parts { to } else { (t, at(t)) };
            self.fill_within(at, [start, end], depth - 1, out)?;
            start = end;
        }
        Ok(true)
    }

    fn parts_needed(&mut self, stations: [Station; 3]) -> f64 {
        for (station, ring) in stations.iter().zip(&mut self.rings) {
            ring.iter_mut().enumerate().for_each(|(index, point)| *point = station.point(self.sections, index));
        }
        let [start, middle, end] = &self.rings;
        // Squares stand in for lengths, which spares two roots at each point.
        let bow = |k: usize| {
            let (arm, chord) = (middle[k] - start[k], end[k] - start[k]);
            if chord == DVec3::ZERO {
                arm.length_squared()
            } else {
                arm.cross(chord).length_squared() / chord.length_squared()
            }
        };
        let bow = (0..start.len()).map(bow).fold(0.0, f64::max).sqrt();
        let (mut twist, mut turned) = (0.0_f64, (1.0, DVec3::Z, DVec3::Z));
        for edge in &self.sections.edges {
            let (a, b) = (edge.from as usize, edge.to as usize);
            let (first, last) = (start[b] - start[a], end[b] - end[a]);
            // A twisted quad lies a quarter of its skew away from the two triangles that stand for it.
            let normal = (end[b] - start[a]).cross(end[a] - start[b]);
            let skew =
                math::square((last - first).dot(normal)) / (16.0 * normal.length_squared()).max(f64::MIN_POSITIVE);
            twist = twist.max(skew);
            if skew > math::square(self.quality.tolerance / 16.0) {
                let (travel, normal) = (end[a] + end[b] - start[a] - start[b], normal.normalize_or_zero());
                let [before, after] = [first, last].map(|side| side.cross(travel).normalize_or(normal));
                if before.dot(after) < turned.0 {
                    turned = (before.dot(after), before, after);
                }
            }
        }
        // In n parts the bow falls to 1/n² and the twist to 1/n.
        let (tolerance, twist) = (self.quality.tolerance, twist.sqrt());
        let by_distance = (twist + (twist * twist + 4.0 * tolerance * bow).sqrt()) / (2.0 * tolerance);
        by_distance.max(angle_between(turned.1, turned.2) / self.quality.angle)
    }
}
