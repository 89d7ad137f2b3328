//! Other frames for the whole model: that of its site, of its building, or of its map.

use std::ops::RangeInclusive;

use glam::{DAffine3, DVec2, DVec3};
use ifcmesh_kernel::NoteKind;
use ifcmesh_kernel::raw::COINCIDENT;

use super::Reader;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};
use crate::summary::{ConversionSets, CoordinateOperation, model_context};
use crate::units::definition;
use crate::{Document, Fault, Kind};

/// A projection stretches lengths by far less than this, and a slip of units by far more.
const TRUE_SCALES: RangeInclusive<f64> = 0.9..=1.1;
/// In metres. False eastings and northings put places at least this far out, and a zone's number at most that far.
const MAP_COORDINATES: RangeInclusive<f64> = 1e5..=1e8;
/// In metres. Projects are drawn in such units, but no map has one.
const SMALL_UNIT: f64 = 0.03;
/// In metres. A conversion that moves less than this may be meant on top of any placement.
const LEAST_REPEATED_SHIFT: f64 = 1e4;
/// A place repeats a shift where it misses it by less than this share of its length.
const REPEATED_WITHIN: f64 = 0.05;
/// Products whose placements are looked at, to tell where a model lies.
const PRODUCTS_SAMPLED: usize = 64;
/// Metres in the units that an `ePSet_ProjectedCRS` may name, by a part of the name. The first that fits counts.
const NAMED_UNITS: [(&str, f64); 8] = [
    ("milli", 1e-3),
    ("centi", 1e-2),
    ("deci", 1e-1),
    ("kilo", 1e3),
    ("survey", 1200.0 / 3937.0),
    ("foot", 0.3048),
    ("feet", 0.3048),
    ("met", 1.0),
];

/// A frame that a model can be given in.
#[derive(Clone, Debug, Default)]
pub struct World {
    /// From the project's coordinates to the frame's, both in metres.
    pub transform: DAffine3,
    /// The name of a map's coordinate reference system.
    pub crs: Option<String>,
    /// What was assumed.
    pub warnings: Vec<String>,
}

/// A conversion as the file states it, with the metres in its map's unit where it has one.
struct Stated {
    operation: CoordinateOperation,
    unit: Option<f64>,
}

impl Document {
    /// The frame of the outermost site.
    pub fn site_world(&self) -> Result<World> {
        self.world_of(Kind::Site, "site")
    }

    /// The frame of the outermost building, or else of a bridge, road or other facility.
    pub fn building_world(&self) -> Result<World> {
        let has_building = self.products().iter().any(|product| product.1 == Kind::Building);
        self.world_of(if has_building { Kind::Building } else { Kind::Facility }, "building")
    }

    fn world_of(&self, kind: Kind, noun: &str) -> Result<World> {
        let all = self.products().iter().filter(|product| product.1.is_a(kind)).map(|product| product.0);
        let is_outermost = |id: u64| !self.aggregates(id).any(|whole| self.kind(whole).is_a(kind));
        let outermost: Vec<u64> = all.filter(|&id| is_outermost(id)).collect();
        let (mut world, mut reader) = (World::default(), self.reader());
        let Some(&first) = outermost.first() else {
            world.warnings.push(format!("the file has no {noun}, so the project's frame was kept"));
            return Ok(world);
        };
        world.transform = reader.product_frame(reader.record(first)?)?.inverse();
        world.warnings.extend(reader.take_notes().iter().map(|note| format!("in the {noun}'s placement: {note}")));
        if outermost.len() > 1 {
            world.warnings.push(format!("the file has {} {noun}s; the frame of #{first} was used", outermost.len()));
        }
        Ok(world)
    }

    /// The frame of the map, in metres east, north and up. `None` where the file has no conversion to one.
    pub fn map_world(&self) -> Result<Option<World>> {
        let mut warnings = Vec::new();
        let Some(stated) = self.stated_conversion(&mut warnings)? else { return Ok(None) };
        let name = format!("#{} {}", stated.operation.id, stated.operation.type_name);
        let mut doubts = Vec::new();
        let conversion = conversion(&stated, self.length, &mut doubts);
        if !conversion.is_finite() || conversion.translation.abs().max_element() > *MAP_COORDINATES.end() {
            let message = format!("{}: its origin lies beyond any map", stated.operation.type_name);
            return Err(Fault::new(NoteKind::BadValue, stated.operation.id, message));
        }
        let transform = self.reader().applied_once(conversion, &mut doubts)?;
        warnings.extend(doubts.iter().map(|doubt| format!("{name}: {doubt}")));
        Ok(Some(World { transform, crs: stated.operation.crs, warnings }))
    }

    fn model_context(&self) -> Option<Record<'_>> {
        self.step.roots(|kind| kind == Kind::Project).next().and_then(model_context)
    }

    /// The conversion of the 3D context to a projected system, or else any other, or else that of the property sets.
    fn stated_conversion(&self, warnings: &mut Vec<String>) -> Result<Option<Stated>> {
        let context = self.model_context().map(|context| context.id);
        let mut all: Vec<Record> = self.step.roots(|kind| kind.is_a(Kind::CoordinateOperation)).collect();
        all.sort_by_key(|&record| (is_geographic(record), record.attributes().id().ok() != context));
        let Some((&first, others)) = all.split_first() else {
            return ConversionSets::find(&self.step).map(|sets| stated_in_sets(&sets)).transpose();
        };
        let stated = stated_in_entity(first)?;
        let differs = |other: &&Record| {
            let (own, other) = (&stated.operation, CoordinateOperation::of(**other));
            (own.origin, own.x_axis, &own.crs) != (other.origin, other.x_axis, &other.crs)
        };
        if let Some(other) = others.iter().find(differs) {
            warnings.push(format!("the conversions #{} and #{} differ; the first was used", first.id, other.id));
        }
        Ok(Some(stated))
    }
}

fn is_geographic(operation: Record) -> bool {
    operation.at(attribute!(CoordinateOperation.TargetCRS)).record().is_ok_and(|crs| crs.kind == Kind::GeographicCRS)
}

fn stated_in_entity(record: Record) -> Result<Stated> {
    if is_geographic(record) {
        return Err(record.fault(NoteKind::Unsupported, "gives a latitude and longitude, and no projected map"));
    }
    // A summary passes over a value that it cannot read. Here that would misplace the model.
    let mut values = record.at(attribute!(MapConversion.Eastings));
    values.number().and(values.number())?;
    while !values.at_end() {
        values.optional(Cursor::number)?;
    }
    let crs = record.at(attribute!(CoordinateOperation.TargetCRS)).record().ok();
    let unit = crs.and_then(|crs| crs.at(attribute!(ProjectedCRS.MapUnit)).record().ok());
    let metres = unit.map(|unit| definition::factor(unit).map_err(|why| unit.fault(NoteKind::BadValue, why)));
    Ok(Stated { operation: CoordinateOperation::of(record), unit: metres.transpose()? })
}

fn stated_in_sets(sets: &ConversionSets) -> Result<Stated> {
    for name in ["Eastings", "Northings", "OrthogonalHeight", "XAxisAbscissa", "XAxisOrdinate", "Scale"] {
        let value = sets.number(name).map_err(|it| it.fault(NoteKind::BadValue, format!("{name} is no number")))?;
        if value.is_none() && ["Eastings", "Northings"].contains(&name) {
            return Err(sets.conversion.fault(NoteKind::BadValue, format!("has no {name}")));
        }
    }
    let operation = CoordinateOperation::of_sets(sets);
    let name = operation.crs_unit.as_deref().unwrap_or_default().to_lowercase();
    let unit = NAMED_UNITS.iter().find(|(part, _)| name.contains(part)).map(|entry| entry.1);
    Ok(Stated { operation, unit })
}

/// Scale, the factors, the turn and the shift, in that order. `project_unit` is in metres.
fn conversion(stated: &Stated, project_unit: f64, doubts: &mut Vec<String>) -> DAffine3 {
    let operation = &stated.operation;
    let unit = map_unit(stated, project_unit, doubts);
    let scales = net_scale(operation, unit / project_unit, doubts) * factors(operation, doubts);
    let x_axis = operation.x_axis.map_or(Some(DVec2::X), |axis| DVec2::from(axis).try_normalize());
    if x_axis.is_none() {
        doubts.push("its X axis has no length, and was taken to point east".into());
    }
    let origin = DVec3::from(operation.origin) * unit;
    let x_axis = x_axis.unwrap_or(DVec2::X);
    DAffine3::from_cols(x_axis.extend(0.0), x_axis.perp().extend(0.0), DVec3::Z, origin) * DAffine3::from_scale(scales)
}

/// The metres in one unit of the map. The standard says that a map with no unit has the project's, but exporters often
/// mean metres, which shows in the scale or in the size of the coordinates.
fn map_unit(Stated { operation, unit }: &Stated, project_unit: f64, doubts: &mut Vec<String>) -> f64 {
    let reach = operation.origin[0].abs().max(operation.origin[1].abs());
    let fits = |unit: f64| MAP_COORDINATES.contains(&(reach * unit));
    let scales_to_metres = operation.scale.is_some_and(|scale| TRUE_SCALES.contains(&(scale / project_unit)));
    let (metres, why) = match *unit {
        Some(unit) if reach * unit > *MAP_COORDINATES.end() && fits(project_unit) => {
            (project_unit, "in the map's unit its origin lies beyond any map, so the project's unit was assumed")
        }
        Some(unit) if unit < 1.0 && !fits(unit) && fits(1.0) && scales_to_metres => {
            (1.0, "its scale and its origin are for metres, which were assumed in place of the map's unit")
        }
        Some(unit) => (unit, ""),
        None if project_unit == 1.0 => (1.0, ""),
        None if scales_to_metres || project_unit <= SMALL_UNIT && !fits(project_unit) && fits(1.0) => {
            (1.0, "the map has no unit; by the scale or the size of its origin, metres were assumed")
        }
        None => (project_unit, "the map has no unit, so the project's was assumed"),
    };
    doubts.extend((!why.is_empty()).then(|| why.into()));
    if metres != 1.0 {
        doubts.push(format!("the map's unit is {metres} m; its coordinates were converted to metres"));
    }
    metres
}

/// What a metre of the project measures on the map. `units` is the map's unit over the project's.
fn net_scale(operation: &CoordinateOperation, units: f64, doubts: &mut Vec<String>) -> f64 {
    let net = operation.scale.unwrap_or(1.0) * units;
    if TRUE_SCALES.contains(&net) {
        return net;
    }
    // A rigid operation has no scale to get wrong.
    if operation.type_name != Kind::RigidOperation.name() {
        let stated = operation.scale.map_or_else(|| "no scale".into(), |scale| format!("a scale of {scale}"));
        doubts.push(format!("with {stated} the model would be {} times its size; it was kept true", net as f32));
    }
    1.0
}

fn factors(operation: &CoordinateOperation, doubts: &mut Vec<String>) -> DVec3 {
    let Some(factors) = operation.factors.map(DVec3::from) else { return DVec3::ONE };
    if factors.min_element() <= 0.0 || !factors.element_product().is_normal() {
        doubts.push(format!("its scale factors {factors} are not all positive, and were left out"));
        return DVec3::ONE;
    }
    if !factors.to_array().iter().all(|factor| TRUE_SCALES.contains(factor)) {
        doubts.push(format!("its scale factors {factors} are far from 1, and were applied as they stand"));
    }
    factors
}

/// Whether a place lies about where a long shift leads.
fn repeats(place: DVec3, shift: DVec3) -> bool {
    let length = shift.truncate().length();
    length >= LEAST_REPEATED_SHIFT && (place - shift).truncate().length() < REPEATED_WITHIN * length
}

impl Reader<'_> {
    /// The conversion after the `WorldCoordinateSystem` is undone. Some files state their place on the map a second
    /// time, in that system or in their placements, and must not be moved by both.
    fn applied_once(&mut self, conversion: DAffine3, doubts: &mut Vec<String>) -> Result<DAffine3> {
        let context = self.document.model_context();
        let position = attribute!(GeometricRepresentationContext.WorldCoordinateSystem);
        let mut system = context.map_or(Ok(DAffine3::IDENTITY), |context| self.frame(&mut context.at(position)))?;
        let (places, shift) = (self.sample_places(), conversion.translation);
        let lies_on_map = |undo: DAffine3| places.iter().any(|&place| repeats(undo.transform_point3(place), shift));
        if repeats(system.translation, shift) && !lies_on_map(DAffine3::IDENTITY) {
            doubts.push("the WorldCoordinateSystem repeats its origin, and was left out".into());
            system = DAffine3::IDENTITY;
        }
        let is_idle = shift.truncate().length() < LEAST_REPEATED_SHIFT;
        if is_idle && places.iter().any(|&place| repeats(place, system.translation)) {
            doubts
                .push("undoing the WorldCoordinateSystem would take the model off the map, so it was left out".into());
            system = DAffine3::IDENTITY;
        }
        if lies_on_map(system.inverse()) {
            doubts.push("the model is georeferenced twice: it lies on the map already, and was not moved".into());
            return Ok(system.inverse());
        }
        if !system.abs_diff_eq(DAffine3::IDENTITY, COINCIDENT) {
            doubts.push("the WorldCoordinateSystem was undone before it".into());
        }
        Ok(conversion * system.inverse())
    }

    /// The origins of the sites, and of other products from all over the file.
    fn sample_places(&mut self) -> Vec<DVec3> {
        let products = self.document.products();
        let sites = products.iter().filter(|product| product.1 == Kind::Site).take(PRODUCTS_SAMPLED);
        let others = products.iter().step_by(products.len() / PRODUCTS_SAMPLED + 1);
        let place = |&(id, _): &(u64, Kind)| {
            self.begin();
            Some(self.product_frame(self.record(id).ok()?).ok()?.translation)
        };
        sites.chain(others).filter_map(place).collect()
    }
}
