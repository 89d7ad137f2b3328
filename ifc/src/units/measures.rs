//! The types that a property's value can have, and the unit that a project assigns to each.

use std::borrow::Cow;

/// As the schemas spell them, between `Ifc` and `Measure`.
#[rustfmt::skip]
const MEASURES: &[&str] = &[
    "AbsorbedDose", "Acceleration", "AmountOfSubstance", "AngularVelocity", "AreaDensity", "Area", "CompoundPlaneAngle",
    "ContextDependent", "Count", "Curvature", "Descriptive", "DoseEquivalent", "DynamicViscosity",
    "ElectricCapacitance", "ElectricCharge", "ElectricConductance", "ElectricCurrent", "ElectricResistance",
    "ElectricVoltage", "Energy", "Force", "Frequency", "HeatFluxDensity", "HeatingValue", "Illuminance", "Inductance",
    "IntegerCountRate", "IonConcentration", "IsothermalMoistureCapacity", "KinematicViscosity", "Length", "LinearForce",
    "LinearMoment", "LinearStiffness", "LinearVelocity", "LuminousFlux", "LuminousIntensityDistribution",
    "LuminousIntensity", "MagneticFluxDensity", "MagneticFlux", "MassDensity", "MassFlowRate", "Mass", "MassPerLength",
    "ModulusOfElasticity", "ModulusOfLinearSubgradeReaction", "ModulusOfRotationalSubgradeReaction",
    "ModulusOfSubgradeReaction", "MoistureDiffusivity", "MolecularWeight", "MomentOfInertia", "Monetary",
    "NonNegativeLength", "NormalisedRatio", "Numeric", "PH", "PlanarForce", "PlaneAngle", "PositiveLength",
    "PositivePlaneAngle", "PositiveRatio", "Power", "Pressure", "RadioActivity", "Ratio", "RotationalFrequency",
    "RotationalMass", "RotationalStiffness", "SectionModulus", "SectionalAreaIntegral", "ShearModulus", "SolidAngle",
    "SoundPowerLevel", "SoundPower", "SoundPressureLevel", "SoundPressure", "SpecificHeatCapacity",
    "TemperatureGradient", "TemperatureRateOfChange", "ThermalAdmittance", "ThermalConductivity",
    "ThermalExpansionCoefficient", "ThermalResistance", "ThermalTransmittance", "ThermodynamicTemperature", "Time",
    "Torque", "VaporPermeability", "Volume", "VolumetricFlowRate", "WarpingConstant", "WarpingMoment",
];

/// The other types, after `Ifc`.
#[rustfmt::skip]
const PLAIN_TYPES: &[&str] = &[
    "Label", "Text", "Identifier", "Boolean", "Logical", "Integer", "PositiveInteger", "Real", "Binary",
    "ComplexNumber", "Date", "DateTime", "Duration", "Time", "TimeStamp", "ParameterValue", "URIReference",
];

/// A type's name as the schemas spell it, from any letter case. One that they lack stays as it is.
pub(crate) fn spelling(name: &[u8]) -> Cow<'_, str> {
    let upper = name.to_ascii_uppercase();
    let find = |table: &[&'static str], stem: &[u8]| {
        table.iter().copied().find(|known| known.as_bytes().eq_ignore_ascii_case(stem))
    };
    let known = upper.strip_prefix(b"IFC").and_then(|stem| match stem.strip_suffix(b"MEASURE") {
        Some(stem) => find(MEASURES, stem).map(|stem| format!("Ifc{stem}Measure")),
        None => find(PLAIN_TYPES, stem).map(|stem| format!("Ifc{stem}")),
    });
    known.map_or_else(|| String::from_utf8_lossy(name), Cow::from)
}

/// Whether values of this type are whole numbers. Before IFC 4.3 a count need not be.
pub(crate) fn is_whole(value_type: &str) -> bool {
    value_type.contains("Integer")
        || matches!(value_type, "IfcCountMeasure" | "IfcTimeStamp" | "IfcCompoundPlaneAngleMeasure")
}

/// The type of unit that a measure is in, such as `LENGTHUNIT` for `IfcPositiveLengthMeasure`.
pub(crate) fn unit_type(value_type: &str) -> Option<String> {
    let stem = value_type.strip_prefix("Ifc")?.strip_suffix("Measure")?;
    let stem = match stem.trim_start_matches("Positive").trim_start_matches("NonNegative") {
        // The schemas spell these two units otherwise than their measures.
        "ThermalConductivity" => "ThermalConductance",
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        stem => stem,
    };
    Some(stem.to_ascii_uppercase() + "UNIT")
}
