//! The units that a file assigns, and the two that geometry needs.

pub(crate) mod definition;
mod si;
#[cfg(test)]
mod tests;

pub(crate) use si::exponents_of_type;

use crate::step::Record;
use crate::{Kind, Step};

const PROJECT_UNITS: usize = 8;

/// The scales of lengths and angles.
pub(crate) struct Units {
    /// Metres per file unit.
    pub length: f64,
    /// Radians per file unit; `None` if the assignment declares none that can be used.
    pub angle: Option<f64>,
    pub warnings: Vec<String>,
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

pub(crate) fn read(step: &Step) -> Units {
    let units = assigned(step);
    let of = |quantity: &Quantity| -> Vec<Record> {
        let wanted = |unit: &Record| unit.at(1).word().is_ok_and(|word| word.is(quantity.unit_type));
        units.iter().copied().filter(wanted).collect()
    };
    let (lengths, mut warnings) = (of(&LENGTH), Vec::new());
    if lengths.is_empty() {
        warnings.push(format!("the file declares no length unit; {}", LENGTH.last_resort));
    }
    let length = LENGTH.scale(&lengths, &mut warnings).unwrap_or(1.0);
    Units { length, angle: ANGLE.scale(&of(&ANGLE), &mut warnings), warnings }
}

/// The units in the first project's assignment, or else in the first assignment.
pub(crate) fn assigned(step: &Step) -> Vec<Record<'_>> {
    let project = step.roots(|kind| kind == Kind::Project).next();
    let assignment = project
        .and_then(|project| project.at(PROJECT_UNITS).record_of(Kind::UnitAssignment).ok())
        .or_else(|| step.roots(|kind| kind == Kind::UnitAssignment).next());
    let members = assignment.and_then(|assignment| {
        // One bad member must not cost the others.
        let members = assignment.attributes().collect(|list| {
            let unit = list.clone().record().ok();
            list.skip(1);
            Ok(unit)
        });
        members.ok()
    });
    let is_unit =
        |unit: &Record| unit.is_a(Kind::NamedUnit) || matches!(unit.kind, Kind::DerivedUnit | Kind::MonetaryUnit);
    members.into_iter().flatten().flatten().filter(is_unit).collect()
}

impl Quantity {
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
