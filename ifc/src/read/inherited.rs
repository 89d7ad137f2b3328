//! The colours that come to an item from styles, materials and layers.

use ifcmesh_kernel::Colour;

/// A colour, and the style or material that it is named after.
#[derive(Clone, Copy)]
pub(super) struct NamedColour {
    pub colour: Colour,
    pub source: u64,
}

/// The colours that come to an item from around it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Inherited {
    /// Of the geometric set, mapped item or representation that holds it.
    pub style: Option<Colour>,
    /// Set where its shape aspect names a constituent. If that has no colour, it must not take another's.
    pub constituent: Option<Option<Colour>>,
    pub layer: Option<Colour>,
}

impl Inherited {
    /// Fills the gaps from what lies further out.
    pub fn or(self, outer: Inherited) -> Inherited {
        Inherited {
            style: self.style.or(outer.style),
            constituent: self.constituent.or(outer.constituent),
            layer: self.layer.or(outer.layer),
        }
    }

    /// The one that counts, given the colour of the product as a whole.
    pub fn colour(self, product: Option<Colour>) -> Option<Colour> {
        self.style.or(self.constituent.unwrap_or(product)).or(self.layer)
    }
}

/// The named members of a product's material set, which shape aspects refer to by name.
pub(super) struct Constituents {
    pub set: u64,
    /// Each name in lower case, with its material.
    pub materials: Vec<(String, u64)>,
}
