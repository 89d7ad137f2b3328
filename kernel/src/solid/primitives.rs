//! The CSG primitives, each as a sweep or a polyhedron.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use crate::error::{Result, positive};
use crate::{Curve, Polyhedron, Profile, Segment, Solid};

impl Solid {
    /// A box from the origin to `size`.
    pub fn block(size: DVec3) -> Result<Solid> {
        let base =
            Profile::rectangle(size.x, size.y)?.transformed(DAffine2::from_translation(size.truncate() / 2.0))?;
        Solid::extrusion(base, DVec3::Z * positive("a block's height", size.z)?)
    }

    /// A cylinder that stands on the XY plane, about the Z axis.
    pub fn cylinder(radius: f64, height: f64) -> Result<Solid> {
        Solid::extrusion(Profile::circle(radius)?, DVec3::Z * positive("a cylinder's height", height)?)
    }

    /// A cone that stands on the XY plane, about the Z axis.
    pub fn cone(radius: f64, height: f64) -> Result<Solid> {
        let (rim, tip) = (DVec2::X * positive("a radius", radius)?, DVec2::Y * positive("a cone's height", height)?);
        spun_about_z(Profile::polygon(&[DVec2::ZERO, rim, tip])?)
    }

    /// A sphere about the origin.
    pub fn sphere(radius: f64) -> Result<Solid> {
        let meridian = Curve::arc(DAffine3::IDENTITY, DVec2::splat(radius), -FRAC_PI_2, FRAC_PI_2)?;
        let diameter = Curve::polyline(&[meridian.end(), meridian.start()])?;
        spun_about_z(Profile::new(meridian.then(diameter)))
    }

    /// A pyramid that stands on the XY plane, about the Z axis.
    pub fn pyramid(size: DVec3) -> Result<Solid> {
        let (x, y) = (positive("a pyramid's length", size.x)? / 2.0, positive("a pyramid's width", size.y)? / 2.0);
        let base = [(-x, -y), (x, -y), (x, y), (-x, y)].map(|(x, y)| DVec3::new(x, y, 0.0));
        let points = base.into_iter().chain([DVec3::Z * positive("a pyramid's height", size.z)?]).collect();
        let base = Polyhedron::new(points).face(&[3, 2, 1, 0]);
        Solid::polyhedron(base.face(&[0, 1, 4]).face(&[1, 2, 4]).face(&[2, 3, 4]).face(&[3, 0, 4]))
    }
}

/// A profile whose Y becomes Z, turned about that axis.
fn spun_about_z(profile: Profile) -> Result<Solid> {
    let upright = DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO);
    Solid::segments(vec![Segment::revolved(profile, DVec3::ZERO, DVec3::Y, 0.0, TAU)?.placed(upright)?])
}
