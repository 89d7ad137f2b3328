//! The shapes of types, which their representation maps hold.

use glam::DAffine3;

use super::Reader;
use super::part::Group;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::Record;
use crate::{Document, Kind};

impl Document {
    /// The id and class of each type of product, by id. This takes a pass over the index.
    pub fn types(&self) -> Vec<(u64, Kind)> {
        let types = self.step.records().filter(|record| record.is_a(Kind::TypeProduct));
        types.map(|record| (record.id, record.kind)).collect()
    }
}

impl Kind {
    /// For a class of types such as `IfcWallType` or `IfcDoorStyle`, the class of their occurrences.
    pub fn occurrence(self) -> Option<Kind> {
        let mut lineage = std::iter::successors(Some(self).filter(|it| it.is_a(Kind::TypeProduct)), |it| it.parent());
        lineage.find_map(|kind| {
            let name = kind.name().strip_suffix("Type").or(kind.name().strip_suffix("Style"))?;
            Some(Kind::from_name(name.as_bytes())).filter(|kind| kind.is_a(Kind::Product))
        })
    }
}

impl<'a> Reader<'a> {
    /// Makes ready the maps of a type. A product has none.
    #[inline]
    pub(super) fn find_type_maps(&mut self, product: Record<'a>) {
        self.type_maps.clear();
        if product.is_a(Kind::TypeProduct) {
            let ids = product.at(attribute!(TypeProduct.RepresentationMaps)).ids();
            self.type_maps.extend(ids.filter_map(|id| self.document.step.get(id)));
        }
    }

    /// Where a representation stands in the type being read: at its map's origin, as in an occurrence.
    pub(super) fn origin_in_type(&mut self, representation: Record<'a>) -> Result<Option<DAffine3>> {
        let maps = |map: &&Record| {
            map.at(attribute!(RepresentationMap.MappedRepresentation)).id().is_ok_and(|id| id == representation.id)
        };
        let map = self.type_maps.iter().find(maps).copied();
        map.map(|map| self.frame(&mut map.attributes())).transpose()
    }

    /// Adds the items of one of a product's or type's own representations.
    pub(super) fn add_representation(&mut self, representation: Record<'a>, groups: &mut Vec<Group>) -> Result<()> {
        let first = groups.len();
        self.add_items(representation, groups)?;
        if let Some(origin) = self.origin_in_type(representation)? {
            groups[first..].iter_mut().for_each(|group| group.transform = origin * group.transform);
        }
        Ok(())
    }
}
