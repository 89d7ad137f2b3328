//! A shaded, anti-aliased picture with edges, drawn without a GPU.
//!
//! Each pixel is 3 × 3 samples, but nearly all pixels lie inside one surface. So the work is done in three steps, of
//! which only the second touches every sample, in a buffer of one row that stays in the processor's cache:
//!
//! 1. `band` projects the triangles that reach a band of rows, and gives each flat face one surface.
//! 2. `raster` finds which surfaces show along a row of samples, as runs.
//! 3. `shade` fills the pixels inside a run at once, and looks at single samples only where surfaces meet.

mod band;
mod camera;
mod labels;
mod raster;
mod shade;
mod surface;

use std::io;

use rayon::prelude::*;

use super::settings::Settings;
use super::view::View;
use super::writer::{Stream, Writer};
use crate::{Bounds, Element, Instance, Result};
use band::{Band, PEN};
use camera::Camera;
use raster::{Raster, Run};
use shade::{FINENESS, WINDOW};

const DEFAULT_SIZE: [u32; 2] = [1600, 1200];
/// Rows of pixels in one task.
const BAND_ROWS: usize = 40;

pub(super) struct Png {
    instances: Vec<Instance>,
    view: View,
    width: usize,
    height: usize,
}

impl Png {
    pub fn new(settings: &Settings) -> Png {
        let [width, height] = settings.export.size.unwrap_or(DEFAULT_SIZE).map(|side| side as usize);
        Png { instances: Vec::new(), view: settings.export.view, width, height }
    }

    fn draw(&self) -> Vec<[u8; 3]> {
        let camera = Camera::framing(&self.instances, self.view, self.width * FINENESS, self.height * FINENESS);
        let boxes: Vec<Bounds> = self.instances.iter().map(|instance| camera.bounds_of(instance)).collect();
        // Signals along a railway would leave the picture blank, so they become dots.
        let all_tiny = boxes.iter().all(|seen| seen.size().truncate().max_element() < PEN.into());
        let mut pixels = vec![[0_u8; 3]; self.width * self.height];
        pixels.par_chunks_mut(self.width * BAND_ROWS).with_max_len(1).enumerate().for_each(|(index, pixels)| {
            let first_row = index * BAND_ROWS;
            let top = first_row * FINENESS;
            let mut band = Band::new(top..top + samples_under(pixels.len() / self.width));
            for ((instance, seen), number) in self.instances.iter().zip(&boxes).zip(1..) {
                if band.meets(seen) {
                    let (shape, dot) = (instance.shape(), [instance.shape().bounds().center()]);
                    band.add_triangles(&camera, instance, number);
                    band.add_line(&camera, instance, number, if all_tiny { &dot } else { shape.polyline() });
                }
            }
            self.draw_band(&band, first_row, pixels);
        });
        for instance in &self.instances {
            if let (Some(tag), &[start, next, ..]) = (instance.shape().tag(), instance.shape().polyline()) {
                let in_pixels =
                    |point| (camera.view * instance.transform()).transform_point3(point).truncate() / FINENESS as f64;
                labels::write(tag, [start, next].map(in_pixels), self.width, &mut pixels);
            }
        }
        pixels
    }

    fn draw_band(&self, band: &Band, first_row: usize, pixels: &mut [[u8; 3]]) {
        let mut raster = Raster::new(samples_under(self.width));
        let mut window: [Vec<Run>; WINDOW] = Default::default();
        for (row, pixels) in (first_row..).zip(pixels.chunks_mut(self.width)) {
            // The last rows of one window are the first of the next.
            window.rotate_left(FINENESS);
            let known = if row == first_row { 0 } else { WINDOW - FINENESS };
            for (y, runs) in (row * FINENESS..).zip(&mut window).skip(known) {
                raster.scan(band, y, runs);
            }
            shade::row(&band.surfaces, &window, row, self.height, pixels);
        }
    }

    /// Flat colours filter to runs of zeros, which the fastest deflate packs well enough.
    fn encode(&self, out: &mut dyn Stream, pixels: &[[u8; 3]]) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Paeth);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}

/// The samples that so many pixels in a line look at.
fn samples_under(pixels: usize) -> usize {
    (pixels - 1) * FINENESS + WINDOW
}

impl Writer for Png {
    fn add(&mut self, _: &mut dyn Stream, elements: &[Element]) -> Result<()> {
        self.instances.extend(elements.iter().flat_map(Element::instances).cloned());
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Stream, _: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        self.encode(out, &self.draw())?;
        Ok(None)
    }
}
