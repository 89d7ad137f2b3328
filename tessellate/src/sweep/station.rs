//! The places that a section is carried through.

use glam::{DAffine3, DVec3};

use crate::outline::Sections;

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
        self.frame.translation + self.frame.matrix3.x_axis * point.x + self.frame.matrix3.y_axis * point.y
    }

    /// Whether the two put each point of their sections in the same place.
    pub fn is_where(&self, other: &Station, sections: &Sections, snap: f64) -> bool {
        (0..sections.width).all(|index| self.point(sections, index).distance(other.point(sections, index)) <= snap)
    }

    pub fn normal(&self) -> DVec3 {
        self.frame.matrix3.x_axis.cross(self.frame.matrix3.y_axis)
    }
}
