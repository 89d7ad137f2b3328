//! What sweeps are made of: segments that are extruded or revolved, and lofts along a path.

use std::f64::consts::TAU;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use crate::error::{Result, ensure, in_range, invertible, positive, unit};
use crate::raw::{PARALLEL, ProfileRegions};
use crate::{Curve, Profile, Surface};

/// A profile in the XY plane, extruded or revolved, and perhaps changing on its way.
///
/// ```
/// use ifcmesh::glam::DVec3;
/// use ifcmesh::shape::{Mesher, Profile, Segment, Solid};
///
/// // A pier, 3 m high, that narrows from 2 m square to 1 m square.
/// let pier = Segment::extruded(Profile::rectangle(2.0, 2.0)?, DVec3::Z * 3.0)?.tapered(0.5)?;
/// assert!((Mesher::default().mesh(&Solid::segments(vec![pier])?)?.volume() - 7.0).abs() < 1e-9);
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Segment(pub(super) SweptSegment);

/// The parts of a [`Segment`].
#[derive(Clone, Debug, PartialEq)]
pub struct SweptSegment {
    /// The profile at the start.
    pub profile: Profile,
    /// The profile at the end, where it changes.
    pub end_profile: Option<Profile>,
    /// Where the XY plane of the profile stands.
    pub frame: DAffine3,
    /// How the profile moves.
    pub motion: Motion,
    /// Where a revolution is divided, from 0 to 1, to match the facets of another solid. Empty for an even division.
    pub cuts: Vec<f64>,
}

/// How a profile moves, in the segment's own frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    /// An extrusion by this vector.
    Along(DVec3),
    /// A right-handed revolution.
    About {
        /// A point of the axis.
        origin: DVec3,
        /// The direction of the axis, of unit length.
        axis: DVec3,
        /// The angle from the profile's plane to where the solid starts.
        start: f64,
        /// The angle turned from there.
        angle: f64,
    },
}

impl Segment {
    fn new(profile: Profile, motion: Motion) -> Segment {
        Segment(SweptSegment { profile, end_profile: None, frame: DAffine3::IDENTITY, motion, cuts: Vec::new() })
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
        let end =
            self.0.profile.clone().transformed(DAffine2::from_scale(DVec2::splat(positive("a taper", factor)?)))?;
        Ok(self.morphed(end))
    }

    /// Blends the profile linearly into another, which needs as many outlines and holes.
    pub fn morphed(self, end_profile: Profile) -> Segment {
        Segment(SweptSegment { end_profile: Some(end_profile), ..self.0 })
    }

    /// Stands the segment in a frame.
    pub fn placed(self, frame: DAffine3) -> Result<Segment> {
        Ok(Segment(SweptSegment { frame: invertible(frame * self.0.frame)?, ..self.0 }))
    }

    /// The line or arc that the origin of the profile follows. `None` where it lies on the axis.
    pub fn path(&self) -> Option<Curve> {
        let local = match self.0.motion {
            Motion::Along(vector) => Curve::polyline(&[DVec3::ZERO, vector]),
            Motion::About { origin, axis, start, angle } => {
                let centre = origin.reject_from_normalized(axis);
                let frame = crate::axes::frame(centre, Some(axis), Some(-centre));
                Curve::arc(frame, DVec2::splat(centre.length()), start, start + angle)
            }
        };
        local.ok().map(|curve| curve.transformed(self.0.frame))
    }

    /// The path of a whole solid, as IFC 1.5.1 derives it: from the first segment's origin, as far as all the
    /// segments' depths or angles together.
    pub fn joint_path(segments: &[Segment]) -> Option<Curve> {
        let amount = |segment: &Segment| match segment.0.motion {
            Motion::Along(vector) => vector.length(),
            Motion::About { angle, .. } => angle,
        };
        let (first, total) = (segments.first()?, segments.iter().map(amount).sum::<f64>());
        let motion = match first.0.motion {
            Motion::Along(vector) => Motion::Along(vector.normalize() * total),
            Motion::About { origin, axis, .. } => Motion::About { origin, axis, start: 0.0, angle: total },
        };
        Segment(SweptSegment { motion, ..first.0.clone() }).path()
    }
}

/// What keeps a profile from spinning about the path that it is swept along.
#[derive(Clone, Debug, PartialEq)]
pub struct Guide(pub(super) Steering);

/// The rule inside a [`Guide`].
#[derive(Clone, Debug, PartialEq)]
pub enum Steering {
    /// The profile turns as little as the path allows.
    LeastTwist,
    /// The profile's X stays near one direction.
    Fixed {
        /// That direction, of unit length.
        reference: DVec3,
        /// The profile also rolls with the cant of the path.
        follows_cant: bool,
    },
    /// The profile's X follows the normal of this surface.
    SurfaceNormal(Surface),
    /// X to the left and Y up.
    Track {
        /// Y stays vertical on a slope.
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

/// Profiles swept or blended along a path.
#[derive(Clone, Debug, PartialEq)]
pub struct Loft {
    /// The directrix.
    pub path: Curve,
    /// What keeps the profiles from spinning about the path.
    pub steering: Steering,
    /// One, which holds all the way, or several in order from the start of the path to its end.
    pub stops: Vec<Stop>,
    /// The frames of the stops stand in the space of the path, and not in the steered frame.
    pub absolute: bool,
}

/// A profile at its place on the path of a [`Loft`].
#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    /// On the path, where each span counts one.
    pub position: f64,
    /// The cross-section there.
    pub profile: Profile,
    /// Moves the profile away from the steered frame.
    pub frame: DAffine3,
}
