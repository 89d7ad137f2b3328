//! The units that a file assigns, and the two that geometry needs.

pub(crate) mod definition;
pub(crate) mod measures;
mod si;
#[cfg(test)]
mod tests;

pub(crate) use si::exponents_of_type;

use rustc_hash::FxHashMap;

use crate::schema::attribute;
use crate::step::Record;
use crate::{Kind, Step};

const PROJECT_CONTEXTS: usize = attribute!(Context.RepresentationContexts);
const PROJECT_UNITS: usize = attribute!(Context.UnitsInContext);
/// Scales that differ by less than this share are one unit, written with more or fewer digits.
pub(crate) const SAME_UNIT: f64 = 5e-3;

/// The scales of lengths and angles.
pub(crate) struct Units {
    /// Metres per file unit.
    pub length: f64,
    /// Radians per file unit; `None` if the assignment declares none that can be used.
    pub angle: Option<f64>,
    pub warnings: Vec<String>,
}

/// A further project of a merged file, whose length unit is not the first one's.
pub(crate) struct OtherProject {
    pub id: u64,
    /// Metres per unit.
    pub length: f64,
    /// The representation contexts that it has and the first project lacks.
    pub contexts: Vec<u64>,
}

struct Quantity {
    unit_type: &'static str,
    noun: &'static str,
    symbol: &'static str,
    by_name: fn(&str) -> Option<f64>,
    last_resort: &'static str,
}

const LENGTH: Quantity = Quantity {
    unit_type: "LENGTHUNIT",
    noun: "length",
    symbol: "m",
    by_name: si::length_by_name,
    last_resort: "metres were assumed",
};
const ANGLE: Quantity = Quantity {
    unit_type: "PLANEANGLEUNIT",
    noun: "angle",
    symbol: "rad",
    by_name: si::angle_by_name,
    last_resort: "angles were read as if no unit were declared",
};

/// The units that each project assigns, by their type.
pub(crate) struct Assignments {
    first: UnitsByType,
    others: FxHashMap<u64, UnitsByType>,
}

type UnitsByType = FxHashMap<String, u64>;

impl Assignments {
    pub fn read(step: &Step) -> Assignments {
        // Backwards, so that the first of a type stays.
        let by_type = |units: Vec<Record>| -> UnitsByType {
            units.into_iter().rev().map(|unit| (definition::unit_type(unit), unit.id)).collect()
        };
        let others = step.roots(|kind| kind == Kind::Project).skip(1).filter_map(|project| {
            let assignment = project.at(PROJECT_UNITS).record_of(Kind::UnitAssignment).ok()?;
            Some((project.id, by_type(members(Some(assignment)))))
        });
        Assignments { first: by_type(assigned(step)), others: others.collect() }
    }

    pub fn has_several_projects(&self) -> bool {
        !self.others.is_empty()
    }

    /// The id of the unit for a type of value, in this project or else in the first.
    pub fn unit(&self, project: Option<u64>, value_type: &str) -> Option<u64> {
        let units = project.and_then(|project| self.others.get(&project)).unwrap_or(&self.first);
        units.get(&measures::unit_type(value_type)?).copied()
    }
}

pub(crate) fn read(step: &Step) -> Units {
    let units = assigned(step);
    let (lengths, mut warnings) = (LENGTH.among(&units), Vec::new());
    if lengths.is_empty() {
        warnings.push(format!("the file declares no length unit; {}", LENGTH.last_resort));
    }
    let length = LENGTH.scale(&lengths, &mut warnings).unwrap_or(1.0);
    Units { length, angle: ANGLE.scale(&ANGLE.among(&units), &mut warnings), warnings }
}

/// The projects after the first that have another length unit. Each whose lengths or angles differ gets a warning.
pub(crate) fn other_projects(step: &Step, first_units: &Units, warnings: &mut Vec<String>) -> Vec<OtherProject> {
    let mut projects = step.roots(|kind| kind == Kind::Project);
    let Some(first) = projects.next() else { return Vec::new() };
    let first_contexts: Vec<u64> = first.at(PROJECT_CONTEXTS).ids().collect();
    let mut others = Vec::new();
    for project in projects {
        let units = members(project.at(PROJECT_UNITS).record_of(Kind::UnitAssignment).ok());
        let if_other = |quantity: &Quantity, first_scale: f64| {
            let scale = quantity.scale(&quantity.among(&units), &mut Vec::new())?;
            ((scale / first_scale - 1.0).abs() > SAME_UNIT).then_some(scale)
        };
        let start = format!("a second project, #{}, has another", project.id);
        if let Some(length) = if_other(&LENGTH, first_units.length) {
            let contexts = project.at(PROJECT_CONTEXTS).ids().filter(|id| !first_contexts.contains(id)).collect();
            others.push(OtherProject { id: project.id, length, contexts });
            warnings.push(format!(
                "{start} length unit than #{}; it was used only for bodies in that project's own contexts",
                first.id
            ));
        }
        if first_units.angle.is_some_and(|angle| if_other(&ANGLE, angle).is_some()) {
            warnings.push(format!("{start} angle unit than #{}; all angles were read in the first's", first.id));
        }
    }
    others
}

/// The units in the first project's assignment, or else in the first assignment.
pub(crate) fn assigned(step: &Step) -> Vec<Record<'_>> {
    let project = step.roots(|kind| kind == Kind::Project).next();
    let assignment = project
        .and_then(|project| project.at(PROJECT_UNITS).record_of(Kind::UnitAssignment).ok())
        .or_else(|| step.roots(|kind| kind == Kind::UnitAssignment).next());
    members(assignment)
}

fn members(assignment: Option<Record<'_>>) -> Vec<Record<'_>> {
    let members = assignment.and_then(|assignment| {
        // One bad member must not cost the others.
        let members = assignment.attributes().collect(|list| {
            let unit = list.clone().record().ok();
            list.skip(1);
            Ok(unit)
        });
        members.ok()
    });
    members.into_iter().flatten().flatten().filter(is_unit).collect()
}

pub(crate) fn is_unit(record: &Record) -> bool {
    record.is_a(Kind::NamedUnit) || matches!(record.kind, Kind::DerivedUnit | Kind::MonetaryUnit)
}

impl Quantity {
    /// The units that measure this quantity.
    fn among<'a>(&self, units: &[Record<'a>]) -> Vec<Record<'a>> {
        units
            .iter()
            .copied()
            .filter(|unit| unit.at(attribute!(NamedUnit.UnitType)).word().is_ok_and(|word| word.is(self.unit_type)))
            .collect()
    }

    /// The scale of the first of `units`, which all measure this quantity.
    fn scale(&self, units: &[Record], warnings: &mut Vec<String>) -> Option<f64> {
        let (&unit, others) = units.split_first()?;
        let label = || format!("{} unit #{} '{}'", self.noun, unit.id, definition::name(unit).escape_debug());
        let mut factor = definition::factor(unit);
        if others.iter().any(|&other| definition::factor(other) != factor) {
            warnings.push(format!("the file assigns several {} units; the first, {}, was used", self.noun, label()));
        }
        if factor.is_ok()
            && unit.kind == Kind::SIUnit
            && definition::exponents(unit) != exponents_of_type(self.unit_type)
        {
            factor = Err("it measures something else");
        }
        let Err(cause) = factor else { return factor.ok() };
        let guess = (self.by_name)(&definition::name(unit));
        let assumed =
            guess.map_or(self.last_resort.into(), |scale| format!("by its name, {scale} {} was assumed", self.symbol));
        warnings.push(format!("the {} has no known scale, as {cause}; {assumed}", label()));
        guess
    }
}
