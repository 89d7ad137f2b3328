//! The items of a representation, with its mapped items and geometric sets unfolded.

use std::sync::Arc;

use glam::DAffine3;
use ifcmesh_kernel::{NoteKind, Status};

use super::Reader;
use super::inherited::Inherited;
use super::part::{Few, Group};
use super::representation::is_accessory;
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::Record;

/// A mapping origin within this of the identity, in metres and in its axes, differs only by rounding.
const ROUNDING: f64 = 1e-9;

/// Items that have no faces, and that a body may hold beside its solids.
const FACELESS: [Kind; 15] = [
    Kind::LightSource,
    Kind::DraughtingCallout,
    Kind::Path,
    Kind::DefinedSymbol,
    Kind::PlanarExtent,
    Kind::AnnotationSurface,
    Kind::Curve,
    Kind::Point,
    Kind::Segment,
    Kind::Edge,
    Kind::Vertex,
    Kind::Placement,
    Kind::TextLiteral,
    Kind::AnnotationFillArea,
    Kind::StyledItem,
];

fn is_faceless(item: Record) -> bool {
    !item.is_a(Kind::SolidModel) && FACELESS.iter().any(|&family| item.is_a(family))
}

impl<'a> Reader<'a> {
    /// The ids of a representation's items, each once. A styled item stands for the item that it styles.
    pub(super) fn item_ids(&self, representation: Record<'a>) -> Result<Few<u64>> {
        let step = &self.document.step;
        let mut ids = Few::new();
        representation.at(attribute!(Representation.Items)).list(|list| list.id().map(|id| ids.push(id)))?;
        for id in &mut ids {
            if step.kind_of(*id).is_some_and(|kind| kind.is_a(Kind::StyledItem))
                && let Ok(item) = self.record(*id)?.attributes().record_of(Kind::RepresentationItem)
            {
                *id = item.id;
            }
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }

    pub(super) fn add_items(&mut self, representation: Record<'a>, groups: &mut Vec<Group>) -> Result<()> {
        let ids = self.item_ids(representation)?;
        let (first, mut own, mut accessories) = (groups.len(), Few::new(), Vec::new());
        for &id in &ids {
            match self.document.step.get(id) {
                Some(item) if item.kind == Kind::MappedItem && ids.len() > 1 && self.maps_accessory(item) => {
                    accessories.push(item)
                }
                Some(item) if item.kind == Kind::MappedItem => self.add_mapped(item, groups)?,
                Some(item) if item.is_a(Kind::GeometricSet) => {
                    let of_set = self.inherited_from(id);
                    for surface in item.references().filter(|member| member.is_a(Kind::Surface)) {
                        own.push((surface.id, self.assigned_to(surface.id).or(of_set)));
                    }
                }
                Some(item) if is_faceless(item) => {}
                _ => own.push((id, self.assigned_to(id))),
            }
        }
        self.count_expansion(representation, own.len())?;
        let mapped = groups.len() - first;
        self.add_grouped(&mut own, groups);
        groups[first..].rotate_left(mapped);
        self.add_accessories(&accessories, groups.len() > first, groups)?;
        let around = self.inherited_from(representation.id);
        for group in &mut groups[first..] {
            group.inherited = group.inherited.or(around);
        }
        Ok(())
    }

    fn maps_accessory(&mut self, item: Record) -> bool {
        let Ok(map) = item.attributes().record() else { return false };
        *self.accessory_maps.entry(map.id).or_insert_with(|| {
            map.at(attribute!(RepresentationMap.MappedRepresentation)).record().is_ok_and(is_accessory)
        })
    }

    /// One group for each colour that the items inherit. An item with a style of its own needs none, so it joins
    /// the first.
    fn add_grouped(&mut self, items: &mut [(u64, Inherited)], groups: &mut Vec<Group>) {
        if items.iter().any(|item| item.1 != items[0].1) {
            let is_styled: Vec<bool> = items.iter().map(|item| self.item_colour(item.0).is_some()).collect();
            let common = items[is_styled.iter().position(|&is_styled| !is_styled).unwrap_or(0)].1;
            for (item, _) in items.iter_mut().zip(is_styled).filter(|(_, is_styled)| *is_styled) {
                item.1 = common;
            }
            items.sort_by_key(|item| item.1);
        }
        let group = |items: &[(u64, Inherited)]| Group {
            items: items.iter().map(|item| item.0).collect(),
            transform: DAffine3::IDENTITY,
            inherited: items[0].1,
        };
        groups.extend(items.chunk_by(|a, b| a.1 == b.1).map(group));
    }

    /// Some exporters map every representation of a type into the body. Boxes, clearances and drawings count only
    /// where there is nothing else.
    fn add_accessories(&mut self, items: &[Record<'a>], has_body: bool, groups: &mut Vec<Group>) -> Result<()> {
        for &item in items {
            let start = groups.len();
            self.add_mapped(item, groups)?;
            if has_body && groups.len() > start {
                groups.truncate(start);
                self.note(
                    NoteKind::AccessoryLeftOut,
                    Status::Repaired,
                    item,
                    "maps a box, clearance or drawing into the body, and was left out",
                );
            }
        }
        Ok(())
    }

    fn add_mapped(&mut self, item: Record<'a>, groups: &mut Vec<Group>) -> Result<()> {
        let mut attributes = item.attributes();
        let mut read =
            || Ok((self.map(attributes.record_of(Kind::RepresentationMap)?)?, self.operator(&mut attributes)?));
        let found = read();
        if let Some((source, target)) = self.or_leave_out(found, "a mapped item")? {
            let around = self.inherited_from(item.id);
            groups.extend(source.iter().map(|group| Group {
                items: group.items.clone(),
                transform: target * group.transform,
                inherited: group.inherited.or(around),
            }));
        }
        Ok(())
    }

    /// The items of a representation map. Its origin is applied as it stands, not inverted, as other readers do.
    fn map(&mut self, map: Record<'a>) -> Result<Arc<[Group]>> {
        let key = (map.id, self.constituents.as_ref().map(|constituents| constituents.set));
        if let Some((groups, cost)) = self.maps.get(&key).cloned() {
            return self.count_expansion(map, cost).map(|()| groups);
        }
        let before = self.expansion;
        let mut groups = Vec::new();
        self.nested(map, |reader| {
            let mut attributes = map.attributes();
            let origin = reader.frame(&mut attributes)?;
            reader.add_items(attributes.record_of(Kind::Representation)?, &mut groups)?;
            if !origin.abs_diff_eq(DAffine3::IDENTITY, ROUNDING) {
                groups.iter_mut().for_each(|group| group.transform = origin * group.transform);
                reader.note(
                    NoteKind::MappingOrigin,
                    Status::Exact,
                    map,
                    "its MappingOrigin was applied as it stands; some readers invert it",
                );
            }
            Ok(())
        })?;
        let groups: Arc<[Group]> = groups.into();
        // A note belongs to every element that uses the map.
        if self.notes.is_empty() {
            self.maps.insert(key, (groups.clone(), self.expansion - before));
        }
        Ok(groups)
    }
}
