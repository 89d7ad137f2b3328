//! The places that a section is carried through.

use glam::{DAffine3, DVec3};

use crate::epsilon::SNAP;
use crate::outline::Sections;
use crate::quality::Quality;

/// One place of the section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub frame: DAffine3,
    /// Which of the sections, with a fraction for a blend into the next.
    pub section: f64,
    /// How the stretch from here to the next station is shaded.
    pub stretch: Stretch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stretch {
    Flat,
    Curved,
    /// Curved, and one surface with the stretch before.
    CurvedOn,
}

impl Station {
    #[inline(always)]
    pub fn point(&self, sections: &Sections, index: usize) -> DVec3 {
        let (at, blend) =
            (self.section as usize * sections.width + index, self.section - f64::from(self.section as u32));
        let mut point = sections.points[at];
        if blend != 0.0 {
            point += (sections.points[at + sections.width] - point) * blend;
        }
        self.place(point)
    }

    /// A point of a section, in space.
    #[inline(always)]
    pub fn place(&self, point: DVec3) -> DVec3 {
        let in_plane =
            self.frame.translation + self.frame.matrix3.x_axis * point.x + self.frame.matrix3.y_axis * point.y;
        if point.z == 0.0 { in_plane } else { in_plane + self.frame.matrix3.z_axis * point.z }
    }

    /// Whether the two put each point of their sections in the same place.
    pub fn is_where(&self, other: &Station, sections: &Sections, snap: f64) -> bool {
        (0..sections.width).all(|index| self.point(sections, index).distance(other.point(sections, index)) <= snap)
    }

    /// Whether the other's section lies in the plane of this one's.
    pub fn is_level_with(&self, other: &Station, sections: &Sections) -> bool {
        let (origin, normal) = (self.point(sections, 0), self.facing(sections).normalize_or_zero());
        (0..sections.width).all(|index| (other.point(sections, index) - origin).dot(normal).abs() <= SNAP)
    }

    /// The side from which the section's outlines run anticlockwise.
    #[inline]
    pub fn facing(&self, sections: &Sections) -> DVec3 {
        if !sections.skewed {
            return self.normal();
        }
        let arm = |index: u32| self.point(sections, index as usize) - self.frame.translation;
        sections.edges.iter().map(|edge| arm(edge.from).cross(arm(edge.to))).sum::<DVec3>().normalize_or(self.normal())
    }

    pub fn normal(&self) -> DVec3 {
        self.frame.matrix3.x_axis.cross(self.frame.matrix3.y_axis)
    }
}

/// The quality that holds under each of some frames, which may scale.
pub(super) fn finest_under<'a>(quality: Quality, frames: impl Iterator<Item = &'a DAffine3>) -> Quality {
    frames.map(|frame| quality.under(frame)).min_by(|a, b| a.tolerance.total_cmp(&b.tolerance)).unwrap_or(quality)
}
