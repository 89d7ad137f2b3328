//! Axis-aligned boxes.

use glam::{BVec3, DAffine3, DVec3};

/// An axis-aligned box, which may be empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub(crate) min: DVec3,
    pub(crate) max: DVec3,
}

impl Default for Bounds {
    fn default() -> Bounds {
        Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY }
    }
}

impl FromIterator<DVec3> for Bounds {
    #[inline]
    fn from_iter<I: IntoIterator<Item = DVec3>>(points: I) -> Bounds {
        points.into_iter().fold(Bounds::default(), |bounds, point| bounds.union(Bounds { min: point, max: point }))
    }
}

impl Bounds {
    /// The lowest corner.
    pub fn min(&self) -> DVec3 {
        self.min
    }

    /// The highest corner.
    pub fn max(&self) -> DVec3 {
        self.max
    }

    /// Whether it holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// The middle; the origin for an empty box.
    pub fn center(&self) -> DVec3 {
        if self.is_empty() { DVec3::ZERO } else { (self.min + self.max) / 2.0 }
    }

    /// The lengths of its sides.
    pub fn size(&self) -> DVec3 {
        (self.max - self.min).max(DVec3::ZERO)
    }

    /// The box around both.
    #[inline]
    pub fn union(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box around this box's image.
    pub fn transformed(self, by: DAffine3) -> Bounds {
        let corner = |k: u8| DVec3::select(BVec3::new(k & 1 != 0, k & 2 != 0, k & 4 != 0), self.max, self.min);
        if self.is_empty() { self } else { (0..8).map(|k| by.transform_point3(corner(k))).collect() }
    }

    #[inline]
    pub(crate) fn grown(self, by: f64) -> Bounds {
        Bounds { min: self.min - by, max: self.max + by }
    }

    #[inline]
    pub(crate) fn overlaps(&self, other: &Bounds) -> bool {
        self.min.cmple(other.max).all() & other.min.cmple(self.max).all()
    }

    pub(crate) fn contains(&self, other: &Bounds) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }
}
