//! The SI names and prefixes, the dimensions of each unit type, and well-known other units.

use std::f64::consts::PI;

/// Powers of length, mass, time, current, temperature, amount of substance and luminous intensity.
pub(crate) type Exponents = [i32; 7];

pub(super) const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

pub(super) const NAMES: [(&str, Exponents); 30] = [
    ("METRE", [1, 0, 0, 0, 0, 0, 0]),
    ("SQUARE_METRE", [2, 0, 0, 0, 0, 0, 0]),
    ("CUBIC_METRE", [3, 0, 0, 0, 0, 0, 0]),
    ("GRAM", [0, 1, 0, 0, 0, 0, 0]),
    ("SECOND", [0, 0, 1, 0, 0, 0, 0]),
    ("AMPERE", [0, 0, 0, 1, 0, 0, 0]),
    ("KELVIN", [0, 0, 0, 0, 1, 0, 0]),
    ("MOLE", [0, 0, 0, 0, 0, 1, 0]),
    ("CANDELA", [0, 0, 0, 0, 0, 0, 1]),
    ("RADIAN", [0; 7]),
    ("STERADIAN", [0; 7]),
    ("HERTZ", [0, 0, -1, 0, 0, 0, 0]),
    ("NEWTON", [1, 1, -2, 0, 0, 0, 0]),
    ("PASCAL", [-1, 1, -2, 0, 0, 0, 0]),
    ("JOULE", [2, 1, -2, 0, 0, 0, 0]),
    ("WATT", [2, 1, -3, 0, 0, 0, 0]),
    ("COULOMB", [0, 0, 1, 1, 0, 0, 0]),
    ("VOLT", [2, 1, -3, -1, 0, 0, 0]),
    // IFC 1.5.1 gives current the power 1 here, but a coulomb per volt has 2.
    ("FARAD", [-2, -1, 4, 2, 0, 0, 0]),
    ("OHM", [2, 1, -3, -2, 0, 0, 0]),
    ("SIEMENS", [-2, -1, 3, 2, 0, 0, 0]),
    ("WEBER", [2, 1, -2, -1, 0, 0, 0]),
    ("TESLA", [0, 1, -2, -1, 0, 0, 0]),
    ("HENRY", [2, 1, -2, -2, 0, 0, 0]),
    ("DEGREE_CELSIUS", [0, 0, 0, 0, 1, 0, 0]),
    ("LUMEN", [0, 0, 0, 0, 0, 0, 1]),
    ("LUX", [-2, 0, 0, 0, 0, 0, 1]),
    ("BECQUEREL", [0, 0, -1, 0, 0, 0, 0]),
    ("GRAY", [2, 0, -2, 0, 0, 0, 0]),
    ("SIEVERT", [2, 0, -2, 0, 0, 0, 0]),
];

/// Unit types, each with an SI name of the same dimensions.
const UNIT_TYPES: [(&str, &str); 31] = [
    ("LENGTHUNIT", "METRE"),
    ("MASSUNIT", "GRAM"),
    ("TIMEUNIT", "SECOND"),
    ("DURATIONUNIT", "SECOND"),
    ("ELECTRICCURRENTUNIT", "AMPERE"),
    ("THERMODYNAMICTEMPERATUREUNIT", "KELVIN"),
    ("AMOUNTOFSUBSTANCEUNIT", "MOLE"),
    ("LUMINOUSINTENSITYUNIT", "CANDELA"),
    ("PLANEANGLEUNIT", "RADIAN"),
    ("SOLIDANGLEUNIT", "STERADIAN"),
    ("AREAUNIT", "SQUARE_METRE"),
    ("VOLUMEUNIT", "CUBIC_METRE"),
    ("RATIOUNIT", "RADIAN"),
    ("ABSORBEDDOSEUNIT", "GRAY"),
    ("RADIOACTIVITYUNIT", "BECQUEREL"),
    ("ELECTRICCAPACITANCEUNIT", "FARAD"),
    ("DOSEEQUIVALENTUNIT", "SIEVERT"),
    ("ELECTRICCHARGEUNIT", "COULOMB"),
    ("ELECTRICCONDUCTANCEUNIT", "SIEMENS"),
    ("ELECTRICVOLTAGEUNIT", "VOLT"),
    ("ELECTRICRESISTANCEUNIT", "OHM"),
    ("ENERGYUNIT", "JOULE"),
    ("FORCEUNIT", "NEWTON"),
    ("FREQUENCYUNIT", "HERTZ"),
    ("INDUCTANCEUNIT", "HENRY"),
    ("ILLUMINANCEUNIT", "LUX"),
    ("LUMINOUSFLUXUNIT", "LUMEN"),
    ("MAGNETICFLUXUNIT", "WEBER"),
    ("MAGNETICFLUXDENSITYUNIT", "TESLA"),
    ("POWERUNIT", "WATT"),
    ("PRESSUREUNIT", "PASCAL"),
];

fn look_up<T: Copy>(table: &[(&str, T)], key: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| *value)
}

/// `IfcDimensionsForSiUnit`.
pub(super) fn exponents(name: &str) -> Option<Exponents> {
    look_up(&NAMES, name)
}

/// The exponents that `IfcCorrectDimensions` demands of a unit type, if any.
pub(crate) fn exponents_of_type(unit_type: &str) -> Option<Exponents> {
    exponents(look_up(&UNIT_TYPES, unit_type)?)
}

/// Coherent SI units in one of this unit. Both words are in upper case, and the prefix may be empty.
pub(super) fn factor(prefix: &str, name: &str) -> Option<f64> {
    exponents(name)?;
    let power = if prefix.is_empty() { 0 } else { look_up(&PREFIXES, prefix)? };
    let power = match name {
        "SQUARE_METRE" => 2 * power,
        "CUBIC_METRE" => 3 * power,
        "GRAM" => power - 3,
        _ => power,
    };
    // Parsing rounds correctly, where `powi` may not.
    format!("1e{power}").parse().ok()
}

/// Lower-case letters only, with no plural s.
fn stem(name: &str) -> String {
    let letters: String = name.chars().filter(char::is_ascii_alphabetic).collect();
    letters.to_ascii_lowercase().trim_end_matches('s').replace("meter", "metre")
}

/// Metres in the length unit of this name.
pub(super) fn length_by_name(name: &str) -> Option<f64> {
    Some(match stem(name).as_str() {
        "mm" => 0.001,
        "cm" => 0.01,
        "dm" => 0.1,
        "m" => 1.0,
        "km" => 1000.0,
        "inch" | "inche" | "in" => 0.0254,
        "foot" | "feet" | "ft" => 0.3048,
        "ussurveyfoot" | "ussurveyfeet" | "surveyfoot" => 1200.0 / 3937.0,
        "yard" | "yd" => 0.9144,
        "mile" => 1609.344,
        other => factor(other.strip_suffix("metre")?, "METRE")?,
    })
}

/// Radians in the angle unit of this name.
pub(super) fn angle_by_name(name: &str) -> Option<f64> {
    match stem(name).as_str() {
        "degree" | "deg" => Some(PI / 180.0),
        "gon" | "gradian" => Some(PI / 200.0),
        "radian" | "rad" => Some(1.0),
        _ => None,
    }
}
