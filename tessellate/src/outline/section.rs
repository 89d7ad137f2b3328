//! Profiles to rings of points, ready to sweep.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{ProfileRegions, Span};
use ifcmesh_kernel::{NoteKind, Profile, ShapeError, Status};
use rayon::prelude::*;

use super::concentric::{SweptArc, shared_cuts};
use super::flatten::{Division, chord_starts, divide};
use super::pairing::match_spans;
use super::ring::{Ring, is_curved, rings};
use crate::context::Context;
use crate::epsilon::{OUTLINE_SNAP, TANGENT};
use crate::mesh::edges::{chain, ring_edges, split};
use crate::planar::{Arrangement, Edge, Winding, is_convex, signed_area};
use crate::quality::{Quality, Result};

/// Metres of outline that untangling must take away before it counts as a mend.
const LEAST_LOST: f64 = 1e-3;
/// The refusal of a profile whose curves enclose nothing.
pub(crate) const NO_AREA: ShapeError = ShapeError::Degenerate("a profile has no area");
/// Below this many profiles, flattening them is not worth sharing out.
const MANY_PROFILES: usize = 64;

/// One or more profiles, flattened so that their points correspond.
#[derive(Default)]
pub(crate) struct Sections {
    /// `width` points of one profile after those of another, with Z at 0 unless they are skewed.
    pub points: Vec<DVec3>,
    pub width: usize,
    /// With the area on their left. An edge's source is its strip: the side surface that it sweeps.
    pub edges: Vec<Edge>,
    /// For each strip, whether it is curved.
    pub curved: Vec<bool>,
    /// The rings that bound the area; none for an open profile.
    pub corners: Vec<u32>,
    pub ends: Vec<u32>,
    /// Some sections repeat points: where another has a span that they lack, or a strip narrows to nothing.
    pub repeats_points: bool,
    /// The sections have left the XY plane, and may face any way.
    pub skewed: bool,
    /// A gap in an outline was bridged.
    bridged: bool,
    /// Its curves crossed or ran along each other.
    untangled: bool,
}

impl Sections {
    pub fn of(&self, profile: usize) -> &[DVec3] {
        &self.points[profile * self.width..][..self.width]
    }

    /// Moves each section into its own frame, so that a blend runs straight from point to point.
    /// A lone section is repeated for each frame.
    pub fn skew(&mut self, frames: &[DAffine3]) {
        if self.points.len() == self.width {
            self.points = self.points.repeat(frames.len());
        }
        for (points, frame) in self.points.chunks_mut(self.width).zip(frames) {
            points.iter_mut().for_each(|point| *point = frame.transform_point3(*point));
        }
        self.skewed = true;
    }

    pub fn is_area(&self) -> bool {
        !self.ends.is_empty()
    }

    /// Whether [`Sections::new`] made a note.
    pub fn is_mended(&self) -> bool {
        self.bridged || self.untangled
    }

    /// Flattens `profiles`, which must have as many curves each. One alone is also untangled.
    pub fn new(profiles: &[&Profile], quality: &Quality, context: &mut Context) -> Result<Sections> {
        let mut sections = Sections::flatten(profiles, quality)?;
        if sections.bridged {
            context.note(NoteKind::GapBridged, Status::Repaired, "a gap in a profile's outline was bridged");
        }
        // Coarse chords cross where their curves do not, and miss where they do, so one quality always judges.
        let standard = Quality::default();
        sections.untangled = match profiles {
            [only]
                if !only.is_simple()
                    && (quality.tolerance, quality.angle) != (standard.tolerance, standard.angle)
                    && is_curved(only) =>
            {
                Sections::flatten(profiles, &standard).map_or(sections.untangled, |judged| judged.untangled)
            }
            _ => sections.untangled,
        };
        if sections.untangled {
            context.note(
                NoteKind::OutlineUntangled,
                Status::Repaired,
                "a profile's curves cross or touch, and were untangled",
            );
        }
        Ok(sections)
    }

    /// Like [`Sections::new`], with no notes.
    pub fn flatten(profiles: &[&Profile], quality: &Quality) -> Result<Sections> {
        let many = profiles.len() >= MANY_PROFILES;
        let (mut all, gaps): (Vec<Vec<Ring>>, Vec<bool>) = match many {
            true => profiles.par_iter().map(|profile| rings(profile, true)).unzip(),
            false => profiles.iter().map(|profile| rings(profile, profiles.len() > 1)).unzip(),
        };
        if all.iter().any(|rings| rings.len() != all[0].len() || rings.is_empty()) {
            return Err(ShapeError::Degenerate(match all.len() {
                1 => "a profile has no length",
                _ => "the profiles to blend have different numbers of outlines and holes",
            }));
        }
        let mut sections = Sections { bridged: gaps.contains(&true), ..Sections::default() };
        if all.len() > 1 {
            for ring in 0..all[0].len() {
                sections.repeats_points |= match_spans(&mut all, ring)?;
            }
        }
        let divisions = sections.lay_out(&all, quality)?;
        quality.checked_count(sections.width as f64 * all.len() as f64)?;
        match many {
            true => sections.points.par_extend(rayon::iter::repeat_n(DVec3::ZERO, sections.width * all.len())),
            false => sections.points.resize(sections.width * all.len(), DVec3::ZERO),
        }
        let fill = |(points, rings): (&mut [DVec3], &Vec<Ring>)| fill_points(points, rings, &divisions);
        match many {
            true => sections.points.par_chunks_mut(sections.width).zip(&all).with_max_len(MANY_PROFILES).for_each(fill),
            false => sections.points.chunks_mut(sections.width).zip(&all).for_each(fill),
        }
        if !profiles[0].is_area() {
            let pinched = |points: &[DVec3]| points.windows(2).any(|pair| pair[0] == pair[1]);
            sections.repeats_points |= sections.points.chunks(sections.width).any(pinched);
            sections.ends.clear();
            return Ok(sections);
        }
        sections.orient(&all[0]);
        let plain = || sections.ends.len() == 1 && is_convex(sections.width, |index| sections.points[index].truncate());
        if all.len() == 1 && !profiles[0].is_simple() && !plain() {
            sections.untangle(profiles[0], &all[0])?;
        }
        Ok(sections)
    }

    /// Chooses each span's division, and lists the edges and rings that follow from them.
    fn lay_out(&mut self, all: &[Vec<Ring>], quality: &Quality) -> Result<Vec<Division>> {
        let mut divisions = Vec::with_capacity(all[0].iter().map(|ring| ring.spans.len()).sum());
        let mut shared = if let [rings] = all { thin_walls(rings, quality) } else { Vec::new() }.into_iter().peekable();
        for (r, ring) in all[0].iter().enumerate() {
            let first = self.width as u32;
            for (s, span) in ring.spans.iter().enumerate() {
                let fellows = all.iter().map(|rings| &rings[r].spans[s]);
                let curved = fellows.clone().any(|span| !matches!(span, Span::Line(..)));
                let division = match shared.next_if(|entry| entry.0 == divisions.len()) {
                    Some((_, cuts)) => Division::At(cuts),
                    None if curved => divide(fellows, 0.0, quality)?,
                    None => Division::Even(1),
                };
                let flows_on = || ring.spans[s - 1].tangent(1.0).distance(span.tangent(0.0)) < TANGENT;
                if !(curved && s > 0 && self.curved.last() == Some(&true) && flows_on()) {
                    self.curved.push(curved);
                }
                let (start, source) = (self.width as u32, self.curved.len() as u32 - 1);
                self.width = quality.checked_count((self.width + division.count()) as f64)?;
                self.edges.extend((start..self.width as u32).map(|from| Edge { from, to: from + 1, source }));
                divisions.push(division);
            }
            match self.edges.last_mut().filter(|_| ring.closed) {
                Some(last) => last.to = first,
                None => self.width += 1,
            }
            self.ends.push(self.width as u32);
        }
        self.corners = (0..self.width as u32).collect();
        Ok(divisions)
    }

    /// Turns outlines anticlockwise and holes clockwise.
    fn orient(&mut self, rings: &[Ring]) {
        let mut start = 0;
        for (ring, &end) in rings.iter().zip(&self.ends) {
            let range = std::mem::replace(&mut start, end as usize)..end as usize;
            let points = &self.points[range.clone()];
            if (signed_area(points.len(), |index| points[index].truncate()) < 0.0) != ring.is_hole {
                self.corners[range.clone()].reverse();
                self.edges[range].iter_mut().for_each(|edge| *edge = edge.reversed());
            }
        }
    }

    /// Replaces the rings by the true boundary of what lies in an outline and in none of that outline's holes.
    fn untangle(&mut self, profile: &Profile, rings: &[Ring]) -> Result<()> {
        let mut is_hole = vec![false; self.curved.len()];
        for (ring, edges) in rings.iter().zip(split(&self.edges, &self.ends)) {
            edges.iter().for_each(|edge| is_hole[edge.source as usize] = ring.is_hole);
        }
        let plane = Arrangement::new(std::mem::take(&mut self.points), self.edges.clone(), OUTLINE_SNAP)
            .ok_or(ShapeError::Degenerate("a profile's curves cross or overlap each other too often to untangle"))?;
        let several = profile.regions().len() > 1;
        let weight = |source: u32| if is_hole[source as usize] { [0, -1, 0, 0] } else { [1, 0, 0, 0] };
        // With several outlines, one may stand in another's hole.
        let inside =
            |[outlines, holes, ..]: Winding| if several { outlines > holes } else { outlines != 0 && holes == 0 };
        let edges = plane.boundary(weight, inside);
        let untouched = edges == self.edges;
        self.points = plane.points;
        self.width = self.points.len();
        if untouched {
            return Ok(());
        }
        let (mut corners, mut ends) = (Vec::new(), Vec::new());
        let mut pairs: Vec<[u32; 2]> = edges.iter().map(|edge| [edge.from, edge.to]).collect();
        if !chain(&mut pairs, &mut corners, &mut ends) || ends.is_empty() {
            return Err(NO_AREA);
        }
        let length = |[a, b]: [u32; 2]| self.points[a as usize].distance(self.points[b as usize]);
        let perimeter = |corners, ends| split(corners, ends).flat_map(ring_edges).map(length).sum::<f64>();
        let lost = perimeter(&self.corners, &self.ends) - perimeter(&corners, &ends);
        self.untangled = !several && (plane.crossed || lost.abs() > LEAST_LOST);
        // Only the points on the new rings remain, in the order of the rings.
        let mut renamed = vec![u32::MAX; self.width];
        let mut points = Vec::with_capacity(corners.len());
        for corner in &mut corners {
            if renamed[*corner as usize] == u32::MAX {
                renamed[*corner as usize] = points.len() as u32;
                points.push(self.points[*corner as usize]);
            }
            *corner = renamed[*corner as usize];
        }
        let rename = |edge: &Edge| Edge { from: renamed[edge.from as usize], to: renamed[edge.to as usize], ..*edge };
        (self.edges, self.width) = (edges.iter().map(rename).collect(), points.len());
        (self.points, self.corners, self.ends) = (points, corners, ends);
        Ok(())
    }
}

/// The cuts of arcs that lie so near each other that they must be flattened alike, by their place among all spans.
fn thin_walls(rings: &[Ring], quality: &Quality) -> Vec<(usize, Vec<f64>)> {
    let spans = || rings.iter().enumerate().flat_map(|(owner, ring)| ring.spans.iter().map(move |span| (owner, span)));
    if spans().filter(|(_, span)| matches!(span, Span::Arc { .. })).nth(1).is_none() {
        return Vec::new();
    }
    let arc = |(place, (owner, span))| Some((place, SweptArc::new(span, DVec3::Z, owner)?));
    let (places, arcs): (Vec<usize>, Vec<SweptArc>) = spans().enumerate().filter_map(arc).unzip();
    shared_cuts(&arcs, quality).into_iter().map(|(index, cuts)| (places[index], cuts)).collect()
}

fn fill_points(points: &mut [DVec3], rings: &[Ring], divisions: &[Division]) {
    let (mut slots, mut divisions) = (points.iter_mut(), divisions.iter());
    let mut put = |point: DVec3| {
        if let Some(slot) = slots.next() {
            *slot = point.with_z(0.0);
        }
    };
    for ring in rings {
        ring.spans.iter().zip(&mut divisions).for_each(|(span, division)| chord_starts(span, division, &mut put));
        if !ring.closed {
            put(ring.spans[ring.spans.len() - 1].point(1.0));
        }
    }
}
