//! The relationships that bear on shapes and colours, turned round so that they can be looked up from an object.

use rayon::prelude::*;

use crate::step::Record;
use crate::{Kind, Step};

/// No real spatial tree is this deep, so it only ends a cycle.
const DEEPEST_TREE: usize = 64;
/// Relationships in one task.
const RECORDS_PER_TASK: usize = 512;

/// Pairs of ids, sorted by the first; equal ones stay in the order of their relationships.
#[derive(Default)]
pub(crate) struct Links(Vec<(u64, u64)>);

impl Links {
    fn read<'a, I>(step: &'a Step, kinds: &[Kind], pairs: impl Fn(Record<'a>) -> I + Sync + Send) -> Links
    where
        I: Iterator<Item = (u64, u64)>,
    {
        let records: Vec<Record> = step.roots(|kind| kinds.contains(&kind)).collect();
        let mut links: Vec<(u64, u64)> =
            records.into_par_iter().with_min_len(RECORDS_PER_TASK).flat_map_iter(pairs).collect();
        links.par_sort_by_key(|link| link.0);
        Links(links)
    }

    pub fn all(&self, from: u64) -> impl Iterator<Item = u64> {
        self.0[self.0.partition_point(|link| link.0 < from)..]
            .iter()
            .take_while(move |link| link.0 == from)
            .map(|link| link.1)
    }

    pub fn first(&self, from: u64) -> Option<u64> {
        self.all(from).next()
    }
}

pub(crate) struct Relations {
    pub openings: Links,
    /// From a part to its aggregate.
    pub wholes: Links,
    /// From an element to what contains or nests it.
    containers: Links,
    /// From an item to its `IfcStyledItem`, and from a material to its styled representation.
    pub styles: Links,
    /// Whether any plain face has a style of its own. Few files have one, so the rest are spared a look-up a face.
    pub styled_faces: bool,
    pub colour_maps: Links,
    pub materials: Links,
    pub types: Links,
}

/// From each id in one attribute to the id in another.
fn between<'a>(record: Record<'a>, from: usize, to: usize) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    let target = record.at(to).ids().next();
    record.at(from).ids().filter_map(move |id| Some((id, target?)))
}

fn to_itself<'a>(record: Record<'a>, from: usize) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    record.at(from).ids().map(move |id| (id, record.id))
}

impl Relations {
    pub fn read(step: &Step) -> Relations {
        // IFC 2.0 relationships have one attribute more before their ends.
        let early = usize::from(step.schema.is_early());
        let structure = || {
            let containers = Links::read(
                step,
                &[Kind::RelContainedInSpatialStructure, Kind::RelNests, Kind::RelContains],
                |record| {
                    let (from, to) = match record.kind {
                        Kind::RelContainedInSpatialStructure => (4, 5),
                        _ => (5 + early, 4 + early),
                    };
                    let referenced =
                        record.kind == Kind::RelContains && record.at(8).word().is_ok_and(|word| word.is("REFERENCED"));
                    between(record, from, to).filter(move |_| !referenced)
                },
            );
            let openings = Links::read(step, &[Kind::RelVoidsElement], |record| between(record, 4 + early, 5 + early));
            (openings, Links::read(step, &[Kind::RelAggregates], |record| between(record, 5, 4)), containers)
        };
        let materials = || match step.roots(|kind| kind == Kind::MaterialDefinitionRepresentation).next() {
            Some(_) => [Kind::RelAssociatesMaterial, Kind::RelDefinesByType]
                .map(|kind| Links::read(step, &[kind], |record| between(record, 4, 5))),
            None => Default::default(),
        };
        let styles = || {
            let styles = Links::read(step, &[Kind::StyledItem, Kind::MaterialDefinitionRepresentation], |record| {
                to_itself(record, if record.kind == Kind::StyledItem { 0 } else { 3 })
            });
            let is_face = |kind: Kind| kind == Kind::Face || kind.is_a(Kind::IndexedPolygonalFace);
            (styles.0.iter().any(|link| step.kind_of(link.0).is_some_and(is_face)), styles)
        };
        let ((styled_faces, styles), ((openings, wholes, containers), [materials, types])) =
            rayon::join(styles, || rayon::join(structure, materials));
        let colour_maps = Links::read(step, &[Kind::IndexedColourMap], |record| to_itself(record, 0));
        Relations { openings, wholes, containers, styles, styled_faces, colour_maps, materials, types }
    }

    /// The aggregates that an object is part of, from the nearest outward.
    pub fn aggregates(&self, id: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(self.wholes.first(id), |&id| self.wholes.first(id))
            .take(DEEPEST_TREE)
            .take_while(move |&whole| whole != id)
    }

    /// What contains, nests or aggregates an object, from the nearest outward.
    pub fn holders(&self, id: u64) -> impl Iterator<Item = u64> {
        let holder = |id: u64| self.containers.first(id).or_else(|| self.wholes.first(id));
        std::iter::successors(holder(id), move |&id| holder(id))
            .take(DEEPEST_TREE)
            .take_while(move |&holder| holder != id)
    }
}
