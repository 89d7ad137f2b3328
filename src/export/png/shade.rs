//! Turns rows of runs into pixels, with a dark line wherever surfaces meet in an edge.

use glam::{Vec2, Vec3};

use super::raster::Run;
use super::surface::Surface;

/// Samples along each side of a pixel.
pub const FINENESS: usize = 3;
/// Samples from one to the neighbours that it is compared with, and so the width of an edge line.
const EDGE_WIDTH: usize = 2;
/// The side of the square of samples that a pixel depends on: its own, and those to the right and below.
pub const WINDOW: usize = FINENESS + EDGE_WIDTH;
/// Normals further apart than this, 18°, meet in a crease.
const CREASE_COSINE: f32 = 0.95;
/// A normal with less than this towards the eye is seen edge-on. The bound keeps its slope finite.
const EDGE_ON: f32 = 0.02;
/// For each sample, a step in depth is at least this, beyond what the surface's slope explains with this margin.
const LEAST_STEP: f32 = 2.0;
const SLOPE_MARGIN: f32 = 1.5;
const INK: Vec3 = Vec3::splat(30.0);
const INK_OPACITY: f32 = 0.7;
/// The backdrop at the top of the picture and at its foot.
const BACKDROP: [Vec3; 2] = [Vec3::splat(255.0), Vec3::new(232.0, 236.0, 241.0)];

/// Shades a row of pixels. `window` has the runs of each row of samples that it depends on.
pub fn row(surfaces: &[Surface], window: &[Vec<Run>; WINDOW], row: usize, height: usize, pixels: &mut [[u8; 3]]) {
    let backdrop = BACKDROP[0].lerp(BACKDROP[1], row as f32 / height as f32);
    let shader = Shader { surfaces, backdrop, top: (row * FINENESS) as f32 };
    let (mut ahead, mut column) = (window.each_ref().map(Vec::as_slice), 0);
    while column < pixels.len() {
        let (left, mut end) = (column * FINENESS, usize::MAX);
        for runs in &mut ahead {
            while runs[0].end <= left {
                *runs = &runs[1..];
            }
            end = end.min(runs[0].end);
        }
        let shown = ahead[0][0].surfaces;
        if end >= left + WINDOW && ahead.iter().all(|runs| runs[0].surfaces == shown) {
            let count = (end - left - EDGE_WIDTH) / FINENESS;
            shader.fill(shown, left, &mut pixels[column..column + count]);
            column += count;
        } else {
            pixels[column] = shader.mix(&samples_from(&ahead, left), left);
            column += 1;
        }
    }
}

/// The surfaces of each sample of a window, by row and column.
type Samples = [[[u32; 2]; WINDOW]; WINDOW];

fn samples_from(ahead: &[&[Run]; WINDOW], left: usize) -> Samples {
    let mut samples = Samples::default();
    for (row, mut runs) in samples.iter_mut().zip(*ahead) {
        for (x, sample) in (left..).zip(row) {
            if runs[0].end <= x {
                runs = &runs[1..];
            }
            *sample = runs[0].surfaces;
        }
    }
    samples
}

struct Shader<'a> {
    surfaces: &'a [Surface],
    backdrop: Vec3,
    /// The first row of samples.
    top: f32,
}

impl Shader<'_> {
    /// Pixels from sample `left` on whose windows show the same throughout. One sample does for each.
    fn fill(&self, shown: [u32; 2], left: usize, pixels: &mut [[u8; 3]]) {
        let [opaque, glass] = shown.map(|number| &self.surfaces[number as usize]);
        let shade = |left: usize| {
            let middle = Vec2::new(left as f32, self.top) + (FINENESS / 2) as f32;
            bytes(glass.over(opaque.over(self.backdrop, middle), middle))
        };
        if opaque.is_flat() && glass.is_flat() {
            pixels.fill(shade(left));
        } else {
            pixels.iter_mut().enumerate().for_each(|(index, pixel)| *pixel = shade(left + index * FINENESS));
        }
    }

    /// The mean of a pixel's samples.
    fn mix(&self, samples: &Samples, left: usize) -> [u8; 3] {
        let mut sum = Vec3::ZERO;
        for y in 0..FINENESS {
            for x in 0..FINENESS {
                let (at, mut colour) = (Vec2::new((left + x) as f32, self.top + y as f32), self.backdrop);
                let (here, right, below) = (samples[y][x], samples[y][x + EDGE_WIDTH], samples[y + EDGE_WIDTH][x]);
                for layer in 0..here.len() {
                    colour = self.surfaces[here[layer] as usize].over(colour, at);
                    if self.is_edge(here[layer], right[layer], at, Vec2::X)
                        || self.is_edge(here[layer], below[layer], at, Vec2::Y)
                    {
                        colour = colour.lerp(INK, INK_OPACITY);
                    }
                }
                sum += colour;
            }
        }
        bytes(sum / (FINENESS * FINENESS) as f32)
    }

    /// Whether a line belongs between a sample and its neighbour: at another instance, a crease, or a step in depth.
    #[inline]
    fn is_edge(&self, here: u32, there: u32, at: Vec2, towards: Vec2) -> bool {
        if here == there {
            return false;
        }
        let (a, b) = (&self.surfaces[here as usize], &self.surfaces[there as usize]);
        a.instance != b.instance || is_crease_or_step(a, at, b, at + towards * EDGE_WIDTH as f32)
    }
}

fn is_crease_or_step(a: &Surface, at_a: Vec2, b: &Surface, at_b: Vec2) -> bool {
    let (normal_a, normal_b) = (a.normal(at_a), b.normal(at_b));
    let slope = |normal: Vec3| normal.truncate().length() / normal.z.abs().max(EDGE_ON);
    let explained = || EDGE_WIDTH as f32 * (LEAST_STEP + SLOPE_MARGIN * slope(normal_a).max(slope(normal_b)));
    normal_a.dot(normal_b) < CREASE_COSINE || (a.depth(at_a) - b.depth(at_b)).abs() > explained()
}

/// Rounds to the nearest. The casts stop at 255.
#[inline]
fn bytes(colour: Vec3) -> [u8; 3] {
    let Vec3 { x, y, z } = colour + 0.5;
    [x as u8, y as u8, z as u8]
}
