//! Draws triangles into a band of samples that keep what is nearest.

use glam::{DVec3, Vec2, Vec3};

use super::camera::Camera;
use crate::{Colour, Instance};

/// Half the width, in samples, of a line or dot.
pub(super) const PEN: f32 = 4.0;
/// Of surfaces whose depths differ by less than this the first stays, where rounding would speckle them.
const FLUSH: f32 = 0.02;
/// A normal below this shows a face's back. It is not zero, since smooth normals dip a little below at an outline.
const BACK_FACING: f32 = -0.2;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub depth: f32,
    /// In the camera's frame, facing the eye.
    pub normal: Vec3,
    /// From 1; 0 is the backdrop.
    pub instance: u32,
    pub colour: Option<Colour>,
}

const EMPTY: Sample = Sample { depth: f32::MIN, normal: Vec3::Z, instance: 0, colour: None };

pub(super) struct Band {
    width: usize,
    top: usize,
    samples: Vec<Sample>,
}

impl Band {
    pub fn new(width: usize, top: usize, height: usize) -> Band {
        Band { width, top, samples: vec![EMPTY; width * height] }
    }

    /// An empty band that takes only what lies in front of this one.
    pub fn in_front(&self) -> Band {
        Band { samples: self.samples.iter().map(|sample| Sample { depth: sample.depth, ..EMPTY }).collect(), ..*self }
    }

    pub fn at(&self, x: usize, y: usize) -> &Sample {
        &self.samples[y * self.width + x]
    }

    pub fn meets(&self, [first, last]: [f32; 2]) -> bool {
        last + PEN >= self.top as f32 && first - PEN <= (self.top + self.samples.len() / self.width) as f32
    }

    /// Draws an instance's opaque triangles, or its see-through ones.
    pub fn draw_triangles(&mut self, camera: &Camera, instance: &Instance, number: u32, opaque: bool) {
        let (buffers, view) = (instance.shape().buffers(), camera.view * instance.transform());
        let colour_of = |range: &crate::ColourRange| range.colour.unwrap_or(instance.colour());
        let mut ranges = buffers.ranges().iter().filter(|range| colour_of(range).is_opaque() == opaque).peekable();
        if ranges.peek().is_none() {
            return;
        }
        let points: Vec<Vec3> = buffers
            .positions()
            .iter()
            .map(|&point| view.transform_point3(Vec3::from(point).as_dvec3()).as_vec3())
            .collect();
        let turn = (view.matrix3.inverse().transpose() * view.matrix3.x_axis.length()).as_mat3();
        for range in ranges {
            let colour = Some(colour_of(range));
            for triangle in
                buffers.indices()[range.indices.start as usize..range.indices.end as usize].as_chunks::<3>().0
            {
                let normals = || triangle.map(|vertex| Vec3::from(buffers.normals()[vertex as usize]));
                self.fill(triangle.map(|vertex| points[vertex as usize]), |sample, weights, depth| {
                    let [a, b, c] = normals();
                    let normal = (turn * (a * weights.x + b * weights.y + c * weights.z)).normalize_or(Vec3::Z);
                    *sample = Sample {
                        depth,
                        normal: if normal.z < BACK_FACING { -normal } else { normal },
                        instance: number,
                        colour,
                    };
                });
            }
        }
    }

    /// Draws a line through points of an instance's frame; one point gives a dot.
    pub fn draw_line(&mut self, camera: &Camera, instance: &Instance, number: u32, points: &[DVec3]) {
        let view = camera.view * instance.transform();
        let points: Vec<Vec3> = points.iter().map(|&point| view.transform_point3(point).as_vec3()).collect();
        for (index, &from) in points.iter().enumerate() {
            let to = points[(index + 1).min(points.len() - 1)];
            let along = (to - from).truncate().normalize_or(Vec2::X) * PEN;
            let (along, across) = (along.extend(0.0), along.perp().extend(0.0));
            let [a, b, c, d] = [from - along - across, to + along - across, to + along + across, from - along + across];
            for corners in [[a, b, c], [a, c, d]] {
                self.fill(corners, |sample, _, depth| {
                    *sample = Sample { depth, normal: Vec3::Z, instance: number, colour: Some(instance.colour()) }
                });
            }
        }
    }

    /// Calls `paint` for each sample that the triangle covers and is nearer at, with the corners' weights there.
    #[inline]
    fn fill(&mut self, [a, b, c]: [Vec3; 3], mut paint: impl FnMut(&mut Sample, Vec3, f32)) {
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let rows = (low.y.ceil() as usize).max(self.top)
            ..((high.y + 1.0) as usize).min(self.top + self.samples.len() / self.width);
        let (u, v) = ((b - a).truncate(), (c - a).truncate());
        if rows.is_empty() || u.perp_dot(v) == 0.0 {
            return;
        }
        let inverse = u.perp_dot(v).recip();
        for y in rows {
            let (mut left, mut right) = (f32::MAX, f32::MIN);
            // Each side is walked from its upper end, so that two triangles agree on the side they share.
            for (p, q) in [(a, b), (b, c), (c, a)].map(|(p, q)| if p.y <= q.y { (p, q) } else { (q, p) }) {
                if p.y <= y as f32 && y as f32 <= q.y && p.y < q.y {
                    let x = p.x + (q.x - p.x) * (y as f32 - p.y) / (q.y - p.y);
                    (left, right) = (left.min(x), right.max(x));
                }
            }
            for x in left.ceil() as usize..((right + 1.0) as usize).min(self.width) {
                let arm = Vec2::new(x as f32, y as f32) - a.truncate();
                let (s, t) = (arm.perp_dot(v) * inverse, u.perp_dot(arm) * inverse);
                let depth = (a.z + s * (b.z - a.z) + t * (c.z - a.z)).clamp(low.z, high.z);
                let sample = &mut self.samples[(y - self.top) * self.width + x];
                if depth > sample.depth + FLUSH {
                    paint(sample, Vec3::new(1.0 - s - t, s, t), depth);
                }
            }
        }
    }
}
