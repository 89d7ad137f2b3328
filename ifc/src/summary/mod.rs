//! What a file holds, told without meshing it.

mod conversion_sets;
mod georeferencing;
#[cfg(test)]
mod tests;
mod values;

use std::collections::BTreeMap;

pub(crate) use conversion_sets::ConversionSets;
pub use georeferencing::{CoordinateOperation, Georeferencing, SiteLocation};
pub(crate) use georeferencing::{latitude_position, model_context};
use values::{first_text, number};

use crate::schema::{attribute, early};
use crate::step::Record;
use crate::units::{self, definition};
use crate::{Kind, Step};

/// An overview of a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The schema as the header names it, such as `IFC2X3`; without a name, the one assumed.
    pub schema: String,
    /// The application that wrote the file: the header's originating system, or else its preprocessor.
    pub exporter: Option<String>,
    /// The name of the first project.
    pub project: Option<String>,
    /// The assigned units, in the file's order.
    pub units: Vec<Unit>,
    /// Where the model lies on the earth.
    pub georeferencing: Georeferencing,
    /// The storeys from the lowest up, then those with no elevation.
    pub storeys: Vec<Storey>,
    /// The entity types that occur, the most frequent first.
    pub counts: Vec<TypeCount>,
    /// The number of entity instances.
    pub records: usize,
    /// Damage to the file, and what was assumed about its schema and units.
    pub warnings: Vec<String>,
}

/// A unit that the file assigns to a quantity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// Its STEP id.
    pub id: u64,
    /// The quantity as IFC spells it, such as `LENGTHUNIT`; `MONETARYUNIT` for a currency.
    pub unit_type: String,
    /// Such as `millimetre`, `inch`, `metre * second^-1` or `EUR`.
    pub name: String,
    /// Its size in SI units (metres, kilograms, radians and so on), if the file defines that.
    pub si_factor: Option<f64>,
    /// 273.15 for degrees Celsius, or the `ConversionOffset` as the file gives it.
    pub offset: Option<f64>,
    /// Powers of length, mass, time, current, temperature, amount of substance and luminous intensity.
    pub exponents: Option<[i32; 7]>,
}

/// A building storey.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Storey {
    /// Its STEP id.
    pub id: u64,
    /// Its name, or else its long name.
    pub name: Option<String>,
    /// Its declared elevation, in metres.
    pub elevation: Option<f64>,
}

/// How often one entity type occurs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TypeCount {
    /// Such as `IfcWall`; in upper case for a type of no known schema.
    pub type_name: String,
    /// Instances of exactly this type, without its subtypes.
    pub count: usize,
}

/// Describes a file. It visits each entry of the index, but decodes only a few records.
pub fn summarise(step: &Step) -> Summary {
    let (header, scales) = (&step.header, units::read(step));
    let project = step.roots(|kind| kind == Kind::Project).next();
    let name_positions: &[usize] = if step.schema.is_early() { &[6, 2, 5] } else { &[2, 5] };
    let counts = counts(step);
    Summary {
        schema: header.schema_label.clone().unwrap_or_else(|| step.schema.label().into()),
        exporter: header.originating_system.clone().or_else(|| header.preprocessor.clone()),
        project: project.and_then(|project| first_text(project, name_positions)),
        units: units::assigned(step).into_iter().map(unit).collect(),
        georeferencing: georeferencing::read(step, project, scales.length),
        storeys: storeys(step, scales.length),
        records: counts.iter().map(|counted| counted.count).sum(),
        counts,
        warnings: [&step.damage[..], &step.warnings, &scales.warnings].concat(),
    }
}

pub(crate) fn unit(unit: Record) -> Unit {
    Unit {
        id: unit.id,
        unit_type: definition::unit_type(unit),
        name: definition::name(unit),
        si_factor: definition::factor(unit).ok(),
        offset: definition::offset(unit),
        exponents: definition::exponents(unit),
    }
}

fn storeys(step: &Step, metres: f64) -> Vec<Storey> {
    let (names, elevation): (&[usize], _) = if step.schema.is_early() {
        (&[early::STOREY_NAME, attribute!(Root.Name), early::STOREY_REFERENCE], early::STOREY_ELEVATION)
    } else {
        (&[attribute!(Root.Name), attribute!(SpatialElement.LongName)], attribute!(BuildingStorey.Elevation))
    };
    let read = |storey: Record| Storey {
        id: storey.id,
        name: first_text(storey, names),
        elevation: number(storey.at(elevation)).map(|elevation| elevation * metres),
    };
    let mut storeys: Vec<Storey> = step.roots(|kind| kind == Kind::BuildingStorey).map(read).collect();
    let height = |storey: &Storey| storey.elevation.unwrap_or(f64::INFINITY);
    storeys.sort_by(|a, b| height(a).total_cmp(&height(b)));
    storeys
}

fn counts(step: &Step) -> Vec<TypeCount> {
    let mut known = vec![0; Kind::COUNT];
    let mut by_name = BTreeMap::new();
    for record in step.records() {
        match record.kind {
            Kind::Unknown => *by_name.entry(record.type_name().to_ascii_uppercase()).or_default() += 1,
            kind => known[kind as usize] += 1,
        }
    }
    let present = Kind::all().filter(|&kind| known[kind as usize] > 0);
    by_name.extend(present.map(|kind| (kind.name().to_owned(), known[kind as usize])));
    let mut counts: Vec<_> = by_name.into_iter().map(|(type_name, count)| TypeCount { type_name, count }).collect();
    counts.sort_by_key(|counted| std::cmp::Reverse(counted.count));
    counts
}
