//! Items that stand together in one frame.

use std::sync::Arc;

use glam::DAffine3;
use ifcmesh_kernel::Colour;
use smallvec::SmallVec;

use super::inherited::Inherited;

/// A list that seldom has more than a few members, and then needs no allocation. Planning makes many.
pub(super) type Few<T> = SmallVec<[T; 4]>;

/// Items that stand together in one frame. Parts with the same items have the same shape.
#[derive(Clone, Debug)]
pub struct Part {
    /// The STEP ids of the items.
    pub items: Arc<[u64]>,
    /// From the items' coordinates to the product's.
    pub transform: DAffine3,
    /// For faces that have no colour of their own.
    pub colour: Option<Colour>,
}

/// A [`Part`] whose colour is not yet settled, as that depends on the product which uses it.
#[derive(Clone)]
pub(super) struct Group {
    pub items: Arc<[u64]>,
    pub transform: DAffine3,
    pub inherited: Inherited,
}

impl Group {
    pub fn into_part(self, material: Option<Colour>) -> Part {
        Part { items: self.items, transform: self.transform, colour: self.inherited.colour(material) }
    }
}
