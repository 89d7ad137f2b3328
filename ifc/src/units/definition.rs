//! Follows one unit's definition down to SI.

use ifcmesh_kernel::math;

use super::si::{self, Exponents};
use crate::Kind;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// Units visited for one definition. Real ones need under ten; this ends cycles.
const MAX_VISITS: u32 = 64;
const CELSIUS_ZERO_KELVIN: f64 = 273.15;

/// An enumeration in upper case; empty if it is unset or unreadable.
fn word(mut value: Cursor) -> String {
    value.word().map(|word| String::from_utf8_lossy(word.0).to_ascii_uppercase()).unwrap_or_default()
}

fn text(mut value: Cursor) -> Option<String> {
    value.string().map(String::from).filter(|text| !text.is_empty())
}

/// Such as `LENGTHUNIT`.
pub(crate) fn unit_type(unit: Record) -> String {
    if unit.kind == Kind::MonetaryUnit { "MONETARYUNIT".into() } else { word(unit.at(attribute!(NamedUnit.UnitType))) }
}

/// The units and powers that a derived unit multiplies.
fn elements(unit: Record<'_>) -> Option<Vec<(Record<'_>, i32)>> {
    let elements = unit.at(attribute!(DerivedUnit.Elements)).collect(|list| {
        let mut element = list.record_of(Kind::DerivedUnitElement)?.attributes();
        Ok((element.record_of(Kind::NamedUnit)?, element.number()? as i32))
    });
    elements.ok().filter(|elements| !elements.is_empty())
}

pub(crate) fn name(unit: Record) -> String {
    match unit.kind {
        Kind::SIUnit => {
            let (prefix, name) = (word(unit.at(attribute!(SIUnit.Prefix))), word(unit.at(attribute!(SIUnit.Name))));
            let name = match name.strip_suffix("_METRE") {
                Some(power) => format!("{power} {prefix}METRE"),
                None => prefix + &name.replace('_', " "),
            };
            name.to_ascii_lowercase()
        }
        Kind::MonetaryUnit => text(unit.at(attribute!(MonetaryUnit.Currency)))
            .unwrap_or_else(|| word(unit.at(attribute!(MonetaryUnit.Currency)))),
        Kind::DerivedUnit => text(unit.at(attribute!(DerivedUnit.Name)))
            .or_else(|| text(unit.at(attribute!(DerivedUnit.UserDefinedType))))
            .unwrap_or_else(|| {
                let parts = elements(unit).unwrap_or_default().into_iter();
                let parts =
                    parts.map(|(unit, power)| if power == 1 { name(unit) } else { format!("{}^{power}", name(unit)) });
                parts.collect::<Vec<_>>().join(" * ")
            }),
        _ => text(unit.at(attribute!(ConversionBasedUnit.Name))).unwrap_or_default(),
    }
}

/// Coherent SI units in one of this unit, or why that is unknown.
pub(crate) fn factor(unit: Record) -> Result<f64, &'static str> {
    let mut visits = 0;
    follow(unit, &mut visits)
}

fn follow(unit: Record, visits: &mut u32) -> Result<f64, &'static str> {
    const UNREADABLE: &str = "its definition cannot be read";
    *visits += 1;
    if *visits > MAX_VISITS {
        return Err("its definition is circular or too long");
    }
    let factor = match unit.kind {
        Kind::SIUnit => si::factor(&word(unit.at(attribute!(SIUnit.Prefix))), &word(unit.at(attribute!(SIUnit.Name))))
            .ok_or("its SI name or prefix is unknown")?,
        Kind::ConversionBasedUnit | Kind::ConversionBasedUnitWithOffset => {
            let mut measure = unit
                .at(attribute!(ConversionBasedUnit.ConversionFactor))
                .record_of(Kind::MeasureWithUnit)
                .or(Err(UNREADABLE))?
                .attributes();
            measure.number().or(Err(UNREADABLE))? * follow(measure.record().or(Err(UNREADABLE))?, visits)?
        }
        Kind::DerivedUnit => {
            let elements = elements(unit).ok_or(UNREADABLE)?.into_iter();
            elements.map(|(unit, power)| Ok(math::powi(follow(unit, visits)?, power))).product::<Result<f64, &str>>()?
        }
        Kind::ContextDependentUnit => return Err("it depends on context"),
        _ => return Err(UNREADABLE),
    };
    if factor > 0.0 && factor.is_normal() { Ok(factor) } else { Err("its factor is zero, negative or out of range") }
}

pub(crate) fn offset(unit: Record) -> Option<f64> {
    match unit.kind {
        Kind::SIUnit => (word(unit.at(attribute!(SIUnit.Name))) == "DEGREE_CELSIUS").then_some(CELSIUS_ZERO_KELVIN),
        Kind::ConversionBasedUnitWithOffset => {
            unit.at(attribute!(ConversionBasedUnitWithOffset.ConversionOffset)).number().ok()
        }
        _ => None,
    }
}

/// `IfcDeriveDimensionalExponents`.
pub(crate) fn exponents(unit: Record) -> Option<Exponents> {
    let mut total: Exponents = [0; 7];
    match unit.kind {
        Kind::SIUnit => return si::exponents(&word(unit.at(attribute!(SIUnit.Name)))),
        Kind::DerivedUnit => {
            for (unit, power) in elements(unit)? {
                for (sum, exponent) in total.iter_mut().zip(exponents(unit)?) {
                    *sum = sum.checked_add(exponent.checked_mul(power)?)?;
                }
            }
        }
        _ => {
            let mut declared =
                unit.at(attribute!(NamedUnit.Dimensions)).record_of(Kind::DimensionalExponents).ok()?.attributes();
            for exponent in &mut total {
                *exponent = declared.number().ok()? as i32;
            }
        }
    }
    Some(total)
}
