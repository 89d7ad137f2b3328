//! Finds which surfaces show along a row of samples.

use std::hint::select_unpredictable;
use std::ops::Range;

use glam::Vec2;

use super::band::{Band, Triangle, samples_between};
use super::surface::{FLUSH, Surface};

/// Samples that are compared at once in the search for a run's end.
const BLOCK: usize = 32;

/// Neighbouring samples that show the same.
#[derive(Clone, Copy)]
pub struct Run {
    /// It starts where the one before it ends.
    pub end: usize,
    /// The nearest opaque surface, and the nearest see-through one in front of that.
    pub surfaces: [u32; 2],
}

/// A depth buffer of one row. It is empty between scans.
pub struct Raster {
    depths: Vec<f32>,
    layers: [Vec<u32>; 2],
}

impl Raster {
    pub fn new(width: usize) -> Raster {
        Raster { depths: vec![f32::MIN; width], layers: [vec![0; width], vec![0; width]] }
    }

    /// Replaces `runs` by those of row `y`.
    pub fn scan(&mut self, band: &Band, y: usize, runs: &mut Vec<Run>) {
        let width = self.depths.len();
        let (mut first, mut end) = (width, 0);
        for layer in 0..self.layers.len() {
            for triangle in band.near(y, layer) {
                let Some(span) = span(triangle, y as f32, width) else { continue };
                (first, end) = (first.min(span.start), end.max(span.end));
                self.fill(layer, triangle.surface, &band.surfaces[triangle.surface as usize], span, y);
            }
        }
        self.find_runs(runs);
        if first < end {
            self.depths[first..end].fill(f32::MIN);
            self.layers.iter_mut().for_each(|layer| layer[first..end].fill(0));
        }
    }

    /// The loop has no branch, so that the compiler makes vector code of it.
    fn fill(&mut self, layer: usize, number: u32, surface: &Surface, span: Range<usize>, y: usize) {
        let [left, right] = [span.start, span.end - 1].map(|x| surface.depth(Vec2::new(x as f32, y as f32)));
        let step = (right - left) / (span.len() - 1).max(1) as f32;
        let (depths, shown) = (&mut self.depths[span.clone()], &mut self.layers[layer][span]);
        for (x, (nearest, shown)) in depths.iter_mut().zip(shown).enumerate() {
            let depth = left + step * x as i32 as f32;
            let is_nearer = depth > *nearest + FLUSH;
            *nearest = select_unpredictable(is_nearer, depth, *nearest);
            *shown = select_unpredictable(is_nearer, number, *shown);
        }
    }

    fn find_runs(&self, runs: &mut Vec<Run>) {
        runs.clear();
        let (mut start, mut ends) = (0, [0; 2]);
        while start < self.depths.len() {
            for (end, layer) in ends.iter_mut().zip(&self.layers) {
                if *end == start {
                    *end += run_length(&layer[start..]);
                }
            }
            let run = Run { end: ends[0].min(ends[1]), surfaces: [self.layers[0][start], self.layers[1][start]] };
            runs.push(run);
            start = run.end;
        }
    }
}

/// How many of the first values are the same.
fn run_length(values: &[u32]) -> usize {
    let same = [values[0]; BLOCK];
    let whole = BLOCK * values.as_chunks().0.iter().take_while(|&block| *block == same).count();
    whole + values[whole..].iter().take_while(|&&value| value == values[0]).count()
}

/// The samples of a row that a triangle covers, if any.
#[inline]
fn span(triangle: &Triangle, y: f32, width: usize) -> Option<Range<usize>> {
    let [top, middle, bottom] = triangle.corners;
    if y < top.y || y > bottom.y {
        return None;
    }
    // Each side is walked from its upper end, so that two triangles agree on the side they share.
    let along = |p: Vec2, q: Vec2| p.x + (q.x - p.x) * (y - p.y) / (q.y - p.y);
    let long = along(top, bottom);
    let short = if y < middle.y || middle.y == bottom.y { along(top, middle) } else { along(middle, bottom) };
    let samples = samples_between(long.min(short), long.max(short));
    Some(samples.start..samples.end.min(width)).filter(|span| !span.is_empty())
}
