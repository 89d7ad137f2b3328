//! The material layers of a sliced element.

use crate::instance::{Instance, LayerRange};
use crate::item::Item;

/// One material layer of an element, as a solid. See [`Element::layers`](crate::Element::layers).
#[derive(Clone, Copy, Debug)]
pub struct Layer<'a> {
    instance: &'a Instance,
    range: &'a LayerRange,
}

impl<'a> Layer<'a> {
    pub(crate) fn all_of(instance: &'a Instance) -> impl Iterator<Item = Layer<'a>> {
        instance.shape().layers.iter().map(move |range| Layer { instance, range })
    }

    /// The name of its material. An air gap may have none.
    pub fn material(&self) -> Option<&'a str> {
        self.range.layer.material.as_deref()
    }

    /// The thickness that the file states, in metres. The outer layers also take what the body has beyond that.
    pub fn thickness(&self) -> f64 {
        self.range.layer.thickness
    }

    /// What each of the element's items has in this layer, with its triangles. A layer with no thickness has none.
    pub fn items(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        Item::all_of(self.instance).take(self.range.items.end).skip(self.range.items.start)
    }

    /// Whether it is a closed solid.
    pub fn is_closed(&self) -> bool {
        self.items().all(|item| item.is_closed())
    }

    /// Its volume in cubic metres, if it is closed.
    pub fn volume(&self) -> Option<f64> {
        self.items().try_fold(0.0, |sum, item| Some(sum + item.volume()?))
    }

    /// The area of all its faces, in square metres.
    pub fn area(&self) -> f64 {
        self.items().fold(0.0, |sum, item| sum + item.area())
    }
}
