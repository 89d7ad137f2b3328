//! What a sample can show: a flat face, or one triangle of a curved one. All is in the camera's frame.

use glam::{Mat3, Vec2, Vec3};

use crate::Colour;

/// Of surfaces whose depths differ by less than this many samples the first stays, where rounding would speckle them.
pub const FLUSH: f32 = 0.02;
/// A normal below this shows a face's back. It is not zero, since smooth normals dip a little below at an outline.
const BACK_FACING: f32 = -0.2;
/// The least opacity drawn, so that clear glass shows.
const FAINTEST: f32 = 0.25;

pub struct Surface {
    /// From 1; 0 is the backdrop.
    pub instance: u32,
    colour: Colour,
    /// A point of its plane, the change of depth from one sample to the next, and its least and greatest depth.
    origin: Vec3,
    slope: Vec2,
    depths: [f32; 2],
    shading: Shading,
}

enum Shading {
    Flat {
        normal: Vec3,
        lit: Vec3,
    },
    /// The columns are the normal's change along X and along Y, and its value at the origin.
    Smooth(Mat3),
}

impl Surface {
    /// Hides nothing, and has the number 0 among the surfaces.
    pub fn backdrop() -> Surface {
        Surface::new(0, Colour::from_bytes([0; 4]), [Vec3::ZERO, Vec3::X, Vec3::Y], [Vec3::Z; 3])
    }

    /// The triangle must have some area in the picture.
    pub fn new(instance: u32, colour: Colour, [a, b, c]: [Vec3; 3], normals: [Vec3; 3]) -> Surface {
        // The gradients of the weights of the second and the third corner.
        let (u, v) = ((b - a).truncate(), (c - a).truncate());
        let (to_b, to_c) = (-v.perp() / u.perp_dot(v), u.perp() / u.perp_dot(v));
        let shading = if is_uniform(normals) {
            let normal = facing_the_eye(normals[0]);
            Shading::Flat { normal, lit: lit(colour, normal) }
        } else {
            let (db, dc) = (normals[1] - normals[0], normals[2] - normals[0]);
            Shading::Smooth(Mat3::from_cols(db * to_b.x + dc * to_c.x, db * to_b.y + dc * to_c.y, normals[0]))
        };
        let (slope, depths) = (to_b * (b.z - a.z) + to_c * (c.z - a.z), [a.min(b).min(c).z, a.max(b).max(c).z]);
        Surface { instance, colour, origin: a, slope, depths, shading }
    }

    /// Takes in another triangle if it is of the same flat face, and says whether it did.
    pub fn extend(&mut self, instance: u32, colour: Colour, corners: [Vec3; 3], normals: [Vec3; 3]) -> bool {
        let is_in_plane = |corner: &Vec3| (self.plane_depth(corner.truncate()) - corner.z).abs() < FLUSH / 2.0;
        let is_same = (self.instance, self.colour) == (instance, colour)
            && is_uniform(normals)
            && matches!(self.shading, Shading::Flat { normal, .. } if normal == facing_the_eye(normals[0]))
            && corners.iter().all(is_in_plane);
        if is_same {
            let [a, b, c] = corners;
            self.depths = [self.depths[0].min(a.min(b).min(c).z), self.depths[1].max(a.max(b).max(c).z)];
        }
        is_same
    }

    fn plane_depth(&self, at: Vec2) -> f32 {
        self.origin.z + self.slope.dot(at - self.origin.truncate())
    }

    /// Kept within the corners' depths, which rounding would leave far behind on a sliver that is seen edge-on.
    pub fn depth(&self, at: Vec2) -> f32 {
        self.plane_depth(at).max(self.depths[0]).min(self.depths[1])
    }

    pub fn is_flat(&self) -> bool {
        matches!(self.shading, Shading::Flat { .. })
    }

    pub fn is_opaque(&self) -> bool {
        self.colour.is_opaque()
    }

    pub fn normal(&self, at: Vec2) -> Vec3 {
        match self.shading {
            Shading::Flat { normal, .. } => normal,
            Shading::Smooth(normals) => facing_the_eye(normals * (at - self.origin.truncate()).extend(1.0)),
        }
    }

    /// Its colour in front of another, each channel up to 255.
    #[inline]
    pub fn over(&self, behind: Vec3, at: Vec2) -> Vec3 {
        let own = match self.shading {
            _ if self.instance == 0 => return behind,
            Shading::Flat { lit, .. } => lit,
            Shading::Smooth(_) => lit(self.colour, self.normal(at)),
        };
        if self.is_opaque() { own } else { behind.lerp(own, (f32::from(self.colour.bytes()[3]) / 255.0).max(FAINTEST)) }
    }
}

fn is_uniform([a, b, c]: [Vec3; 3]) -> bool {
    a == b && a == c
}

fn facing_the_eye(normal: Vec3) -> Vec3 {
    let normal = normal.normalize_or(Vec3::Z);
    if normal.z < BACK_FACING { -normal } else { normal }
}

/// A key light from the upper left, and a weak one from the camera.
fn lit(colour: Colour, normal: Vec3) -> Vec3 {
    const KEY: Vec3 = Vec3::new(-0.45, -0.75, 0.485);
    let [red, green, blue, _] = colour.bytes().map(f32::from);
    Vec3::new(red, green, blue) * (0.56 + 0.36 * normal.dot(KEY).max(0.0) + 0.22 * normal.z.abs())
}
