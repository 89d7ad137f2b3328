//! A shaded, anti-aliased picture with edges, drawn without a GPU.

mod camera;
mod raster;

use glam::Vec3;
use rayon::prelude::*;

use super::settings::Settings;
use super::view::View;
use super::writer::{Stream, Writer};
use crate::{Colour, Element, Instance, Result};
use camera::Camera;
use raster::{Band, PEN, Sample};

const DEFAULT_SIZE: [u32; 2] = [1600, 1200];
/// Samples along each side of a pixel.
const FINENESS: usize = 3;
/// Rows of pixels in one task.
const BAND_ROWS: usize = 40;
/// Samples from one to the neighbours that it is compared with, and so the width of an edge line.
const EDGE_WIDTH: usize = 2;
/// The least opacity drawn, so that clear glass shows.
const FAINTEST: f32 = 0.25;
/// Normals further apart than this, 18°, meet in a crease.
const CREASE_COSINE: f32 = 0.95;
/// A normal with less than this towards the eye is seen edge-on. The bound keeps its slope finite.
const EDGE_ON: f32 = 0.02;
/// For each sample, a step in depth is at least this, beyond what the surface's slope explains with this margin.
const LEAST_STEP: f32 = 2.0;
const SLOPE_MARGIN: f32 = 1.5;

pub(super) struct Png {
    instances: Vec<Instance>,
    view: View,
    size: [usize; 2],
}

impl Png {
    pub fn new(settings: &Settings) -> Png {
        let size = settings.export.size.unwrap_or(DEFAULT_SIZE).map(|side| side as usize);
        Png { instances: Vec::new(), view: settings.export.view, size }
    }
}

impl Writer for Png {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        self.instances.extend(elements.iter().flat_map(Element::instances).cloned());
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let [width, height] = self.size;
        let camera = Camera::framing(&self.instances, self.view, width * FINENESS, height * FINENESS);
        let rows: Vec<[f32; 2]> = self.instances.iter().map(|instance| camera.rows_of(instance)).collect();
        // Signals along a railway would leave the picture blank, so they become dots.
        let all_tiny = rows.iter().all(|[first, last]| last - first < PEN);
        let mut pixels = vec![[0_u8; 3]; width * height];
        pixels.par_chunks_mut(width * BAND_ROWS).with_max_len(1).enumerate().for_each(|(index, pixels)| {
            let mut band = Band::new(
                width * FINENESS + EDGE_WIDTH,
                index * BAND_ROWS * FINENESS,
                BAND_ROWS * FINENESS + EDGE_WIDTH,
            );
            let numbered = self.instances.iter().zip(1..).zip(&rows);
            let reaching: Vec<_> = numbered.filter(|(_, rows)| band.meets(**rows)).map(|entry| entry.0).collect();
            for &(instance, number) in &reaching {
                let (shape, dot) = (instance.shape(), [instance.shape().bounds().center()]);
                band.draw_triangles(&camera, instance, number, true);
                band.draw_line(&camera, instance, number, if all_tiny { &dot } else { shape.polyline() });
            }
            let mut glass = band.in_front();
            reaching.iter().for_each(|&(instance, number)| glass.draw_triangles(&camera, instance, number, false));
            resolve([&band, &glass], index * BAND_ROWS, self.size, pixels);
        });
        let mut encoder = png::Encoder::new(out, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let encode =
            |mut writer: png::Writer<_>| writer.write_image_data(pixels.as_flattened()).and_then(|()| writer.finish());
        encoder.write_header().and_then(encode).map_err(std::io::Error::from)?;
        Ok(None)
    }
}

fn rgb(colour: Colour) -> Vec3 {
    let [red, green, blue, _] = colour.bytes();
    Vec3::new(red.into(), green.into(), blue.into())
}

/// A key light from the upper left and a weak one from the camera, for a normal in the camera's frame.
fn lit(colour: Colour, normal: Vec3) -> Vec3 {
    const KEY: Vec3 = Vec3::new(-0.45, -0.75, 0.485);
    rgb(colour) * (0.56 + 0.36 * normal.dot(KEY).max(0.0) + 0.22 * normal.z.abs())
}

/// Whether a line belongs between two samples: at another instance, a crease, or a step in depth.
fn is_edge(a: &Sample, b: &Sample) -> bool {
    let slope = |sample: &Sample| sample.normal.truncate().length() / sample.normal.z.abs().max(EDGE_ON);
    a.instance != b.instance
        || a.instance != 0
            && (a.normal.dot(b.normal) < CREASE_COSINE
                || (a.depth - b.depth).abs() > EDGE_WIDTH as f32 * (LEAST_STEP + SLOPE_MARGIN * slope(a).max(slope(b))))
}

/// `layers` are the opaque surfaces, and the see-through ones in front of them.
fn resolve(layers: [&Band; 2], first_row: usize, [width, height]: [usize; 2], pixels: &mut [[u8; 3]]) {
    for (index, pixel) in pixels.iter_mut().enumerate() {
        let (column, row) = (index % width, index / width);
        let backdrop =
            Vec3::splat(255.0).lerp(Vec3::new(232.0, 236.0, 241.0), (first_row + row) as f32 / height as f32);
        let shade = |k: usize| {
            let (x, y) = (column * FINENESS + k % FINENESS, row * FINENESS + k / FINENESS);
            layers.iter().fold(backdrop, |behind, layer| {
                let (here, others) = (layer.at(x, y), [layer.at(x + EDGE_WIDTH, y), layer.at(x, y + EDGE_WIDTH)]);
                let cover = |own: Colour| (f32::from(own.bytes()[3]) / 255.0).max(FAINTEST);
                let colour = here.colour.map_or(behind, |own| behind.lerp(lit(own, here.normal), cover(own)));
                if others.iter().any(|other| is_edge(here, other)) {
                    colour.lerp(Vec3::splat(30.0), 0.7)
                } else {
                    colour
                }
            })
        };
        *pixel = ((0..FINENESS * FINENESS).map(shade).sum::<Vec3>() / (FINENESS * FINENESS) as f32)
            .round()
            .to_array()
            .map(|channel| channel as u8);
    }
}
