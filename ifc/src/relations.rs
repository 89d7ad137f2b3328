//! The relationships that bear on shapes, colours and properties, turned round so that they can be looked up from an object.

use std::sync::OnceLock;

use crate::links::Links;
use crate::schema::{attribute, early};
use crate::step::Record;
use crate::units::Assignments;
use crate::{Kind, Step};

/// No real spatial tree is this deep, so it only ends a cycle.
pub(crate) const DEEPEST_TREE: usize = 64;

/// The links that every conversion needs are read at once, and the others on first use.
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
    /// Whether any material has a style. Without one, colours need neither materials nor types.
    pub styled_materials: bool,
    /// From an item or representation to its presentation layers that have styles.
    pub styled_layers: Links,
    pub colour_maps: Links,
    materials: OnceLock<Links>,
    types: OnceLock<Links>,
    parts: OnceLock<Links>,
    nested: OnceLock<Links>,
    hosts: OnceLock<Links>,
    layers: OnceLock<Links>,
    aspects: OnceLock<Links>,
    property_sets: OnceLock<Links>,
    units: OnceLock<Assignments>,
}

/// From each id in one attribute to the id in another.
fn linking<'a>(record: Record<'a>, from: usize, to: usize) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    let target = record.at(to).ids().next();
    record.at(from).ids().filter_map(move |id| Some((id, target?)))
}

fn to_itself<'a>(record: Record<'a>, from: usize) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    record.at(from).ids().map(move |id| (id, record.id))
}

/// From each object of a relationship to its material or type.
fn to_definition<'a>(record: Record<'a>) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    linking(record, attribute!(RelAssociates.RelatedObjects), attribute!(RelAssociatesMaterial.RelatingMaterial))
}

/// From each item or representation on a presentation layer to the layer.
fn to_layer<'a>(layer: Record<'a>) -> impl Iterator<Item = (u64, u64)> + use<'a> {
    to_itself(layer, attribute!(PresentationLayerAssignment.AssignedItems))
}

/// From each object of an `IfcRelDefinesByProperties` to its sets. Where the relationship overrides some properties or
/// names no set, the link is to the relationship itself.
fn to_property_sets(record: Record) -> Vec<(u64, u64)> {
    let mut definition = record.at(attribute!(RelDefinesByProperties.RelatingPropertyDefinition));
    let mut sets: Vec<u64> = match definition.peek().is_ascii_alphabetic() {
        true => definition.typed(|_, list| list.collect(|set| set.id())).unwrap_or_default(),
        false => definition.ids().collect(),
    };
    if sets.is_empty() || record.kind == Kind::RelOverridesProperties {
        sets = vec![record.id];
    }
    let objects = record.at(attribute!(RelDefinesByProperties.RelatedObjects)).ids();
    objects.flat_map(|object| sets.iter().map(move |&set| (object, set))).collect()
}

fn family(ancestor: Kind) -> impl Fn(Kind) -> bool {
    move |kind| kind.is_a(ancestor)
}

fn only(wanted: Kind) -> impl Fn(Kind) -> bool {
    move |kind| kind == wanted
}

/// IFC 2.0 relationships have one attribute more before their ends.
fn first_end(step: &Step) -> usize {
    if step.schema.is_early() { early::RELATING } else { attribute!(RelVoidsElement.RelatingBuildingElement) }
}

fn containers(step: &Step) -> Links {
    let wanted = |kind| matches!(kind, Kind::RelContainedInSpatialStructure | Kind::RelNests | Kind::RelContains);
    Links::read(step, wanted, |record| {
        let (from, to) = match record.kind {
            Kind::RelContainedInSpatialStructure => (
                attribute!(RelContainedInSpatialStructure.RelatedElements),
                attribute!(RelContainedInSpatialStructure.RelatingStructure),
            ),
            _ => (first_end(step) + 1, first_end(step)),
        };
        let referenced = record.kind == Kind::RelContains
            && record.at(early::CONTAINED_OR_REFERENCED).word().is_ok_and(|word| word.is("REFERENCED"));
        linking(record, from, to).filter(move |_| !referenced)
    })
}

fn styles(step: &Step) -> Links {
    let wanted = |kind: Kind| kind.is_a(Kind::StyledItem) || kind == Kind::MaterialDefinitionRepresentation;
    Links::read(step, wanted, |record| match record.is_a(Kind::StyledItem) {
        true => to_itself(record, attribute!(StyledItem.Item)),
        false => to_itself(record, attribute!(MaterialDefinitionRepresentation.RepresentedMaterial)),
    })
}

/// What `next` gives for `start`, what it gives for that, and so on, until the chain ends or comes round.
fn chain(start: u64, next: impl Fn(u64) -> Option<u64>) -> impl Iterator<Item = u64> {
    std::iter::successors(next(start), move |&id| next(id)).take(DEEPEST_TREE).take_while(move |&id| id != start)
}

impl Relations {
    pub fn read(step: &Step) -> Relations {
        let structure = || {
            let host = first_end(step);
            let openings = Links::read(step, only(Kind::RelVoidsElement), |record| linking(record, host, host + 1));
            let to_whole = |record| {
                linking(record, attribute!(RelAggregates.RelatedObjects), attribute!(RelAggregates.RelatingObject))
            };
            (openings, Links::read(step, only(Kind::RelAggregates), to_whole), containers(step))
        };
        let styled_materials = step.roots(only(Kind::MaterialDefinitionRepresentation)).next().is_some();
        let definitions = || {
            [Kind::RelAssociatesMaterial, Kind::RelDefinesByType].map(|kind| match styled_materials {
                true => OnceLock::from(Links::read(step, only(kind), to_definition)),
                false => OnceLock::new(),
            })
        };
        let (styles, ((openings, wholes, containers), [materials, types])) =
            rayon::join(|| styles(step), || rayon::join(structure, definitions));
        let is_face = |kind: Kind| kind == Kind::Face || kind.is_a(Kind::IndexedPolygonalFace);
        let styled_faces = styles.reversed().any(|(_, item)| step.kind_of(item).is_some_and(is_face));
        let has_style =
            |kind| matches!(kind, Kind::PresentationLayerWithStyle | Kind::PresentationLayerAssignmentWithStyle);
        let styled_layers = step.roots(has_style);
        let (parts, nested, hosts, layers, aspects, property_sets, units) = Default::default();
        Relations {
            openings,
            wholes,
            containers,
            styled_faces,
            styles,
            styled_materials,
            styled_layers: Links::serial(styled_layers.flat_map(to_layer)),
            colour_maps: Links::read(step, only(Kind::IndexedColourMap), |record| {
                to_itself(record, attribute!(IndexedColourMap.MappedTo))
            }),
            materials,
            types,
            parts,
            nested,
            hosts,
            layers,
            aspects,
            property_sets,
            units,
        }
    }

    /// From an object to its type.
    pub fn types(&self, step: &Step) -> &Links {
        self.types.get_or_init(|| Links::serial(step.roots(only(Kind::RelDefinesByType)).flat_map(to_definition)))
    }

    /// The materials, sets and usages of a product, then those of its type.
    pub fn materials(&self, step: &Step, product: u64) -> impl Iterator<Item = u64> {
        let read = || Links::serial(step.roots(only(Kind::RelAssociatesMaterial)).flat_map(to_definition));
        let materials = self.materials.get_or_init(read);
        let owners = [product].into_iter().chain(self.types(step).first(product));
        owners.flat_map(|owner| materials.all(owner))
    }

    /// From an aggregate to its parts.
    pub fn parts(&self) -> &Links {
        self.parts.get_or_init(|| Links::serial(self.wholes.reversed()))
    }

    /// From an object to those that it nests, in their stated order.
    pub fn nested(&self, step: &Step) -> &Links {
        let pairs = |record| {
            linking(record, attribute!(RelNests.RelatedObjects), attribute!(RelNests.RelatingObject))
                .map(|(member, host)| (host, member))
        };
        self.nested.get_or_init(|| Links::serial(step.roots(only(Kind::RelNests)).flat_map(pairs)))
    }

    /// From an opening, projection or surface feature to its element, and from a door or window to its opening.
    pub fn hosts(&self, step: &Step) -> &Links {
        self.hosts.get_or_init(|| {
            let kinds = [Kind::RelProjectsElement, Kind::RelAdheresToElement, Kind::RelFillsElement];
            let records = kinds.into_iter().flat_map(|kind| step.roots(family(kind)));
            let others = records.flat_map(|record| linking(record, first_end(step) + 1, first_end(step)));
            Links::serial(self.openings.reversed().chain(others))
        })
    }

    /// From an item or representation to its presentation layers.
    pub fn layers(&self, step: &Step) -> &Links {
        let layers = step.roots(family(Kind::PresentationLayerAssignment));
        self.layers.get_or_init(|| Links::serial(layers.flat_map(to_layer)))
    }

    /// From an item or representation to the shape aspects that hold it.
    pub fn aspects(&self, step: &Step) -> &Links {
        self.aspects.get_or_init(|| {
            let mut links = Vec::new();
            for aspect in step.roots(family(Kind::ShapeAspect)) {
                for representation in
                    aspect.at(attribute!(ShapeAspect.ShapeRepresentations)).ids().filter_map(|id| step.get(id))
                {
                    let members = [representation.id]
                        .into_iter()
                        .chain(representation.at(attribute!(Representation.Items)).ids());
                    links.extend(members.map(|member| (member, aspect.id)));
                }
            }
            Links::serial(links.into_iter())
        })
    }

    /// See [`to_property_sets`]. These relationships are many, so the index does not list them and a conversion never
    /// meets them: the first call looks through all records.
    pub fn property_sets(&self, step: &Step) -> &Links {
        self.property_sets.get_or_init(|| {
            let records = step.records().filter(|record| record.is_a(Kind::RelDefinesByProperties));
            Links::serial(records.flat_map(to_property_sets))
        })
    }

    /// From a project and a type of value to its unit.
    pub fn units(&self, step: &Step) -> &Assignments {
        self.units.get_or_init(|| Assignments::read(step))
    }

    /// The aggregates that an object is part of, from the nearest outward.
    pub fn aggregates(&self, id: u64) -> impl Iterator<Item = u64> {
        chain(id, |id| self.wholes.first(id))
    }

    /// The aggregates that an object is part of, and the hosts of features among them, from the nearest outward.
    pub fn owners(&self, step: &Step, id: u64) -> impl Iterator<Item = u64> {
        chain(id, |id| self.wholes.first(id).or_else(|| self.host_of_feature(step, id)))
    }

    fn host_of_feature(&self, step: &Step, id: u64) -> Option<u64> {
        if step.kind_of(id)?.is_a(Kind::FeatureElement) { self.hosts(step).first(id) } else { None }
    }

    /// What contains, nests, aggregates or hosts an object, from the nearest outward. A feature lies where its host
    /// does, if the host lies anywhere. A door or window does so only where it has no place of its own.
    pub fn holders(&self, step: &Step, id: u64) -> impl Iterator<Item = u64> {
        let stated = |id: u64| self.containers.first(id).or_else(|| self.wholes.first(id));
        let host = |id: u64| if step.kind_of(id)?.is_a(Kind::Element) { self.hosts(step).first(id) } else { None };
        chain(id, move |id| {
            let placed_host = self.host_of_feature(step, id).filter(|&host| stated(host).is_some());
            placed_host.or_else(|| stated(id)).or_else(|| host(id))
        })
    }
}
