//! An indexed IFC file, with its units, its products and the relationships between them.

use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashSet;

use crate::alignments::Alignments;
use crate::relations::Relations;
use crate::schema::{attribute, between, early};
use crate::step::Record;
use crate::units::{OtherProject, SAME_UNIT};
use crate::{Kind, Schema, Step, units};

const DEGREE: f64 = PI / 180.0;

/// Bounds on what one element may ask of the reader.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How deep curves, profiles, booleans and maps may nest.
    pub depth: usize,
    /// How many items, operands and curve pieces one element may expand to.
    pub expansion: usize,
}

/// What a product or relationship is called.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Identity {
    pub id: u64,
    pub kind: Kind,
    pub class: std::borrow::Cow<'static, str>,
    pub guid: Option<String>,
    pub name: Option<String>,
}

impl Default for Identity {
    fn default() -> Identity {
        Identity { id: 0, kind: Kind::Unknown, class: "".into(), guid: None, name: None }
    }
}

/// An IFC file, ready for its elements to be read from any thread.
pub struct Document {
    pub(crate) step: Step,
    pub(crate) limits: Limits,
    /// Metres per file unit.
    pub(crate) length: f64,
    /// Radians per file unit, where the file says.
    pub(crate) declared_angle: Option<f64>,
    guessed_angle: OnceLock<f64>,
    pub(crate) other_projects: Vec<OtherProject>,
    pub(crate) relations: Relations,
    pub(crate) alignments: Alignments,
    products: Vec<(u64, Kind)>,
    /// Each GlobalId with its product, sorted.
    by_guid: OnceLock<Vec<(String, u64)>>,
    serial_numbers: AtomicUsize,
    /// The "products" are solids that stand alone.
    pub(crate) bare: bool,
    pub(crate) warnings: Vec<String>,
}

impl Document {
    /// Reads the units, products and relationships, on the current rayon pool.
    pub(crate) fn survey(step: Step, limits: Limits) -> Document {
        let (relations, (units, mut products)) =
            rayon::join(|| Relations::read(&step), || (units::read(&step), products(&step)));
        let mut warnings = [&step.warnings[..], &units.warnings].concat();
        let other_projects = units::other_projects(&step, &units, &mut warnings);
        warnings.extend(texture_warning(&step));
        if step.schema == Schema::Ifc151 && !products.is_empty() {
            products.clear();
            warnings.push(
                "the products of IFC 1.5.1 are not read: each solid is given alone, without its placement".into(),
            );
        }
        let bare = products.is_empty();
        if bare {
            products = top_level_solids(&step);
        }
        // A degree written as 0.01745 is a degree, and 360 of them a whole turn.
        let exact = |unit: f64| if (unit / DEGREE - 1.0).abs() < SAME_UNIT { DEGREE } else { unit };
        let (length, declared_angle) = (units.length, units.angle.map(exact));
        let (guessed_angle, alignments, by_guid, serial_numbers) = Default::default();
        Document {
            step,
            limits,
            length,
            declared_angle,
            guessed_angle,
            other_projects,
            relations,
            alignments,
            products,
            by_guid,
            serial_numbers,
            bare,
            warnings,
        }
    }

    /// The indexed file.
    pub fn step(&self) -> &Step {
        &self.step
    }

    /// Whether it was opened with [`Keep::NoProperties`](crate::Keep::NoProperties).
    pub fn lacks_properties(&self) -> bool {
        self.step.lacks_properties
    }

    /// Its schema.
    pub fn schema(&self) -> Schema {
        self.step.schema
    }

    /// What was assumed about the whole file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The parts of the file that could not be read.
    pub fn damage(&self) -> &[String] {
        &self.step.damage
    }

    /// How many instances and cutters all elements together may have: as many as a file of this size could list one by
    /// one, plus twice the limit on the expansion of one element.
    pub fn instance_limit(&self) -> usize {
        /// No record that places an item is shorter.
        const LEAST_BYTES_PER_INSTANCE: usize = 16;
        self.limits.expansion.saturating_mul(2).saturating_add(self.step.size() / LEAST_BYTES_PER_INSTANCE)
    }

    /// The id and type of each product, by id. In a file with none, each top-level solid.
    pub fn products(&self) -> &[(u64, Kind)] {
        &self.products
    }

    /// The products that have this GlobalId, by id. The first call makes an index of all.
    pub fn products_with_guid(&self, guid: &str) -> impl Iterator<Item = u64> {
        let index = self.by_guid.get_or_init(|| {
            let entry = |&(id, _): &(u64, Kind)| Some((self.step.get(id)?.attributes().string()?.into_owned(), id));
            let mut index: Vec<(String, u64)> = self.products.iter().filter_map(entry).collect();
            index.sort_unstable();
            index
        });
        let start = index.partition_point(|entry| entry.0.as_str() < guid);
        index[start..].iter().take_while(move |entry| entry.0 == guid).map(|entry| entry.1)
    }

    /// The first of `count` numbers that no other call on this document gets.
    pub fn take_serial_numbers(&self, count: usize) -> usize {
        self.serial_numbers.fetch_add(count, Ordering::Relaxed)
    }

    /// The id and type of each relationship that may hold connection geometry.
    pub fn connections(&self) -> Vec<(u64, Kind)> {
        let connects = |kind: Kind| {
            [Kind::RelConnectsElements, Kind::RelSpaceBoundary, Kind::RelInterferesElements]
                .iter()
                .any(|&family| kind.is_a(family))
        };
        self.step.roots(connects).map(|record| (record.id, record.kind)).collect()
    }

    /// The type of a record.
    pub fn kind(&self, id: u64) -> Kind {
        self.step.kind_of(id).unwrap_or(Kind::Unknown)
    }

    /// The names of a product, project, relationship or bare solid.
    pub fn identity(&self, id: u64) -> Identity {
        let Some(record) = self.step.get(id) else { return Identity { id, ..Identity::default() } };
        let text = |value: Option<std::borrow::Cow<str>>| value.filter(|text| !text.is_empty()).map(String::from);
        let mut attributes = record.attributes();
        let guid = text(attributes.string());
        let mut name = text(attributes.skip(between!(Root.GlobalId, Root.Name)).string());
        if self.step.schema.is_early() && record.kind == Kind::BuildingStorey {
            name = text(record.at(early::STOREY_NAME).string()).or(name);
        }
        let class = if record.kind == Kind::Unknown {
            record.type_name().into_owned().into()
        } else {
            record.kind.name().into()
        };
        Identity { id, kind: record.kind, class, guid, name }
    }

    /// The nearest site, building, storey, space or the like that holds a product, directly or through a whole or host.
    pub fn container(&self, id: u64) -> Option<u64> {
        self.relations.holders(&self.step, id).find(|&holder| self.kind(holder).is_a(Kind::SpatialElement))
    }

    /// The aggregates that a product is part of, from the nearest outward.
    pub fn aggregates(&self, id: u64) -> impl Iterator<Item = u64> {
        self.relations.aggregates(id)
    }

    /// The aggregates that a product is part of, and the hosts of features among them, from the nearest outward.
    pub fn owners(&self, id: u64) -> impl Iterator<Item = u64> {
        self.relations.owners(&self.step, id)
    }

    /// The element that has a feature, or whose opening a door or window fills.
    pub fn host(&self, id: u64) -> Option<u64> {
        let hosts = self.relations.hosts(&self.step);
        let host = hosts.first(id)?;
        let fills_opening = self.kind(host).is_a(Kind::OpeningElement) && !self.kind(id).is_a(Kind::FeatureElement);
        if fills_opening { hosts.first(host) } else { Some(host) }
    }

    /// The type of a product, such as an `IfcWallType`.
    pub fn type_of(&self, id: u64) -> Option<u64> {
        self.relations.types(&self.step).first(id)
    }

    /// A rough measure of the work in an item: the size of its record and of the first one that it refers to.
    pub fn weight(&self, item: u64) -> usize {
        const HEAVIEST: usize = 1 << 20;
        /// As a multiple of a flat face's.
        const CURVED_FACE_COST: usize = 256;
        let Some(record) = self.step.get(item) else { return 0 };
        let mut first = record.attributes().first().unwrap_or(record.attributes());
        let first = (first.peek() == b'#').then(|| first.record().ok()).flatten();
        let bytes = record.rough_size(HEAVIEST) + first.map_or(0, |first| first.rough_size(HEAVIEST));
        if record.is_a(Kind::AdvancedBrep) { CURVED_FACE_COST * bytes } else { bytes }
    }

    /// Radians per file unit. Without a declared unit: degrees if some angle is beyond two turns in radians.
    pub(crate) fn angle(&self) -> f64 {
        self.declared_angle.unwrap_or_else(|| {
            *self.guessed_angle.get_or_init(|| if self.step.records().any(has_large_angle) { DEGREE } else { 1.0 })
        })
    }
}

fn texture_warning(step: &Step) -> Option<String> {
    let mut textures = step.roots(|kind| kind == Kind::SurfaceStyleWithTextures);
    let first = textures.next()?.id;
    let others = match textures.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    Some(format!("textures are not applied (#{first} IfcSurfaceStyleWithTextures{others}); plain colours were used"))
}

fn has_large_angle(record: Record) -> bool {
    let large = |value: f64| value.abs() > 2.0 * TAU;
    match record.kind {
        Kind::TrimmedCurve if record.attributes().record_of(Kind::Conic).is_ok() => {
            [attribute!(TrimmedCurve.Trim1), attribute!(TrimmedCurve.Trim2)].into_iter().any(|position| {
                let first = record.at(position).first();
                first.is_some_and(|mut trim| trim.clone().number().or_else(|_| trim.skip(1).number()).is_ok_and(large))
            })
        }
        kind if kind.is_a(Kind::RevolvedAreaSolid) => {
            let angles = [
                early::REVOLVED_ANGLE,
                attribute!(RevolvedAreaSolid.Angle),
                attribute!(AttDrivenRevolvedSegment.StartAngle),
            ];
            angles.into_iter().any(|position| record.at(position).number().is_ok_and(large))
        }
        _ => false,
    }
}

/// Products by their type; where we have no table for it, by the placement in their sixth attribute.
fn products(step: &Step) -> Vec<(u64, Kind)> {
    let is_placed = |record: &Record| {
        let mut attribute = record.at(attribute!(Product.ObjectPlacement));
        attribute.peek() == b'#' && attribute.record_of(Kind::ObjectPlacement).is_ok()
    };
    let entry = |record: Record| (record.id, record.kind);
    if step.schema.is_early() {
        return step
            .records()
            .filter(|record| record.attributes().peek() == b'\'' && is_placed(record))
            .map(entry)
            .collect();
    }
    let candidates = step.roots(|kind| kind == Kind::Unknown || kind.is_a(Kind::Product));
    candidates.filter(|record| record.kind != Kind::Unknown || is_placed(record)).map(entry).collect()
}

fn top_level_solids(step: &Step) -> Vec<(u64, Kind)> {
    const SOLIDS: [Kind; 8] = [
        Kind::SolidModel,
        Kind::BooleanResult,
        Kind::CsgPrimitive3D,
        Kind::BoundingBox,
        Kind::TessellatedFaceSet,
        Kind::SectionedSpine,
        Kind::ShellBasedSurfaceModel,
        Kind::FaceBasedSurfaceModel,
    ];
    let solids: Vec<Record> =
        step.records().filter(|record| SOLIDS.iter().any(|&family| record.is_a(family))).collect();
    let boxed = step.records().filter(|record| record.kind == Kind::BoxedHalfSpace);
    let parts =
        solids.iter().copied().chain(boxed).flat_map(|whole| whole.references().map(move |part| (whole.id, part.id)));
    let parts: FxHashSet<u64> = parts.filter(|(whole, part)| whole != part).map(|(_, part)| part).collect();
    solids.iter().filter(|solid| !parts.contains(&solid.id)).map(|solid| (solid.id, solid.kind)).collect()
}
