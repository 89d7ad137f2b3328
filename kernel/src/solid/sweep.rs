//! What sweeps are made of: segments that are extruded or revolved, and lofts along a path.

use std::f64::consts::TAU;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use crate::error::{Result, ensure, in_range, invertible, positive, unit};
use crate::raw::PARALLEL;
use crate::{Curve, Profile, Surface};

/// A profile in the XY plane, extruded or revolved, and perhaps changing on its way.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    #[doc(hidden)]
    pub profile: Profile,
    #[doc(hidden)]
    pub end_profile: Option<Profile>,
    #[doc(hidden)]
    pub frame: DAffine3,
    #[doc(hidden)]
    pub motion: Motion,
    /// Where a revolution is divided, from 0 to 1, to match the facets of another solid. Empty for an even division.
    #[doc(hidden)]
    pub cuts: Vec<f64>,
}

/// In the segment's own frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Motion {
    Along(DVec3),
    About { origin: DVec3, axis: DVec3, start: f64, angle: f64 },
}

impl Segment {
    fn new(profile: Profile, motion: Motion) -> Segment {
        Segment { profile, end_profile: None, frame: DAffine3::IDENTITY, motion, cuts: Vec::new() }
    }

    /// A profile moved by a vector, which may be oblique or point down.
    pub fn extruded(profile: Profile, vector: DVec3) -> Result<Segment> {
        positive("an extrusion's depth", vector.length())?;
        let leaves_plane = vector.z.abs() > PARALLEL * vector.length();
        ensure(leaves_plane || !profile.is_area(), "an extrusion's direction lies in the plane of its profile")?;
        Ok(Segment::new(profile, Motion::Along(vector)))
    }

    /// A profile turned right-handed about the axis through `origin`, from `start` to `start + angle`.
    pub fn revolved(profile: Profile, origin: DVec3, axis: DVec3, start: f64, angle: f64) -> Result<Segment> {
        positive("the angle of a revolution", angle.abs())?;
        let (origin, axis) = (in_range(origin)?, unit(axis)?);
        ensure(start.is_finite(), "the start angle of a revolution is not finite")?;
        ensure(axis.z.abs() < 1.0 - PARALLEL, "a revolution's axis is square to the plane of its profile")?;
        Ok(Segment::new(profile, Motion::About { origin, axis, start, angle: angle.clamp(-TAU, TAU) }))
    }

    /// Scales the profile about the segment's origin, linearly from 1 at the start to `factor` at the end.
    pub fn tapered(self, factor: f64) -> Result<Segment> {
        let end = self.profile.clone().transformed(DAffine2::from_scale(DVec2::splat(positive("a taper", factor)?)))?;
        Ok(self.morphed(end))
    }

    /// Blends the profile linearly into another, which needs as many outlines and holes.
    pub fn morphed(self, end_profile: Profile) -> Segment {
        Segment { end_profile: Some(end_profile), ..self }
    }

    /// Stands the segment in a frame.
    pub fn placed(self, frame: DAffine3) -> Result<Segment> {
        Ok(Segment { frame: invertible(frame * self.frame)?, ..self })
    }

    /// The line or arc that the origin of the profile follows. `None` where it lies on the axis.
    pub fn path(&self) -> Option<Curve> {
        let local = match self.motion {
            Motion::Along(vector) => Curve::polyline(&[DVec3::ZERO, vector]),
            Motion::About { origin, axis, start, angle } => {
                let centre = origin.reject_from_normalized(axis);
                let frame = crate::axes::frame(centre, Some(axis), Some(-centre));
                Curve::arc(frame, DVec2::splat(centre.length()), start, start + angle)
            }
        };
        local.ok().map(|curve| curve.transformed(self.frame))
    }

    /// The path of a whole solid, as IFC 1.5.1 derives it: from the first segment's origin, as far as all the
    /// segments' depths or angles together.
    pub fn joint_path(segments: &[Segment]) -> Option<Curve> {
        let amount = |segment: &Segment| match segment.motion {
            Motion::Along(vector) => vector.length(),
            Motion::About { angle, .. } => angle,
        };
        let (first, total) = (segments.first()?, segments.iter().map(amount).sum::<f64>());
        let motion = match first.motion {
            Motion::Along(vector) => Motion::Along(vector.normalize() * total),
            Motion::About { origin, axis, .. } => Motion::About { origin, axis, start: 0.0, angle: total },
        };
        Segment { motion, ..first.clone() }.path()
    }
}

/// What keeps a profile from spinning about the path that it is swept along.
#[derive(Clone, Debug, PartialEq)]
pub struct Guide(pub(super) Steering);

#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Steering {
    LeastTwist,
    Fixed {
        reference: DVec3,
        follows_cant: bool,
    },
    SurfaceNormal(Surface),
    /// X to the left and Y up; where `upright`, Y stays vertical on a slope.
    Track {
        upright: bool,
    },
}

impl Guide {
    /// The profile turns as little as the path allows.
    pub fn least_twist() -> Guide {
        Guide(Steering::LeastTwist)
    }

    /// The profile's X stays as near as it can to one direction.
    pub fn fixed(reference: DVec3) -> Result<Guide> {
        Ok(Guide(Steering::Fixed { reference: unit(reference)?, follows_cant: false }))
    }

    /// Like [`Guide::fixed`], and the profile also rolls with the cant of an alignment.
    pub fn canted(reference: DVec3) -> Result<Guide> {
        Ok(Guide(Steering::Fixed { reference: unit(reference)?, follows_cant: true }))
    }

    /// The profile's X follows the normal of a surface that the path lies on.
    pub fn surface_normal(surface: Surface) -> Guide {
        Guide(Steering::SurfaceNormal(surface))
    }

    /// The profile's X points to the left of the path and its Y up. Where `upright`, the profile stays
    /// vertical on a slope; otherwise it stays square to the path.
    pub fn track(upright: bool) -> Guide {
        Guide(Steering::Track { upright })
    }
}

#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Loft {
    pub path: Curve,
    pub steering: Steering,
    /// One, which holds all the way, or several in order from the start of the path to its end.
    pub stops: Vec<Stop>,
    /// The frames of the stops stand in the space of the path, and not in the steered frame.
    pub absolute: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Stop {
    /// On the path, where each span counts one.
    pub position: f64,
    pub profile: Profile,
    pub frame: DAffine3,
}
