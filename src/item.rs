//! The items that an element's body is made of.

use std::ops::Range;

use glam::DVec3;

use crate::instance::{Instance, ItemRange};

/// One solid or surface of an element's body, after its cuts. See [`Element::items`](crate::Element::items).
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    instance: &'a Instance,
    range: &'a ItemRange,
}

impl<'a> Item<'a> {
    pub(crate) fn all_of(instance: &'a Instance) -> impl Iterator<Item = Item<'a>> + Clone {
        instance.items.as_deref().unwrap_or(&instance.shape().items).iter().map(move |range| Item { instance, range })
    }

    /// Its STEP id.
    pub fn id(&self) -> u64 {
        self.range.id
    }

    /// The STEP ids of further items that count as part of this one: those that are open alone and closed
    /// together with it, or were [fused](crate::Fuse::Element) with it.
    pub fn joined_ids(&self) -> &'a [u64] {
        &self.range.joined
    }

    /// The instance whose shape holds it.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// Its part of the triangles of that shape's [mesh](crate::Shape::mesh).
    pub fn triangles(&self) -> Range<usize> {
        self.range.triangles.clone()
    }

    /// Whether it is a closed solid.
    pub fn is_closed(&self) -> bool {
        self.range.closed
    }

    /// Its volume in cubic metres, if it is closed.
    pub fn volume(&self) -> Option<f64> {
        let mesh = self.instance.shape().mesh();
        let corners = mesh.triangles()[self.triangles()]
            .iter()
            .map(|triangle| triangle.map(|point| mesh.positions()[point as usize]));
        let apex = corners.clone().next().map_or(DVec3::ZERO, |first| first[0]);
        let cones = corners.fold(0.0, |sum, [a, b, c]| sum + (a - apex).dot((b - a).cross(c - a)));
        self.is_closed().then(|| cones / 6.0 * self.instance.transform().matrix3.determinant().abs())
    }

    /// Its area in square metres.
    pub fn area(&self) -> f64 {
        let (mesh, axes) = (self.instance.shape().mesh(), self.instance.transform().matrix3);
        let corners = |triangle: &[u32; 3]| triangle.map(|point| axes * mesh.positions()[point as usize]);
        let triangles = mesh.triangles()[self.triangles()].iter().map(corners);
        triangles.fold(0.0, |sum, [a, b, c]| sum + (b - a).cross(c - a).length() / 2.0)
    }

    /// A point in the world where it runs through itself by more than 0.1 mm, if there is one.
    /// The search takes about as long as meshing did.
    pub fn self_intersection(&self) -> Option<DVec3> {
        let point = self.instance.shape().mesh().self_intersection(self.triangles())?;
        Some(self.instance.transform().transform_point3(point))
    }
}
