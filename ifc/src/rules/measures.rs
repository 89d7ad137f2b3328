//! Rules on units, and on the measure types of attributes.

use super::derived::{children, dim};
use super::rule::{Labels, Rule, label, rule};
use crate::Kind::*;
use crate::schema::{attribute, early};
use crate::step::{Cursor, Record};
use crate::summary::latitude_position;
use crate::units::{definition, exponents_of_type};
use crate::{Kind, Schema};

pub(super) const UNIT_RULES: &[Rule] = &[
    rule(NamedUnit, ["WR1"; 3], "The dimensions do not suit the unit type.", has_correct_dimensions),
    rule(DerivedUnit, ["WR1"; 3], "The unit needs several elements, or one whose exponent is not 1.", is_derived),
];

/// `IfcCorrectDimensions`.
fn has_correct_dimensions(unit: Record) -> Option<bool> {
    Some(exponents_of_type(&definition::unit_type(unit))? == definition::exponents(unit)?)
}

fn is_derived(unit: Record) -> Option<bool> {
    let count = unit.attributes().collect(Cursor::id).ok()?.len();
    if count != 1 {
        return Some(count > 1);
    }
    let element = *children(unit, attribute!(DerivedUnit.Elements))?.first()?;
    Some(element.at(attribute!(DerivedUnitElement.Exponent)).number().ok()? != 1.0)
}

const POSITIVE_LENGTH: &str = "IfcPositiveLengthMeasure";
const POSITIVE_RATIO: &str = "IfcPositiveRatioMeasure";
const POSITIVE_ANGLE: &str = "IfcPositivePlaneAngleMeasure";
const COMPOUND_ANGLE: &str = "IfcCompoundPlaneAngleMeasure";

#[derive(Clone, Copy)]
enum Type {
    Positive(&'static str),
    CompoundAngle,
    DimensionCount,
    /// The `Dim` that is derived from the length of this list.
    DerivedDimensionCount,
    /// A select, whose value names its type.
    Select,
}

/// An attribute whose type has rules.
#[derive(Clone, Copy)]
pub(super) struct Attribute {
    pub of: Kind,
    position: usize,
    name: &'static str,
    declared: Type,
}

pub(super) fn attributes(schema: Schema) -> Vec<Attribute> {
    let early = schema.is_early();
    let (length, ratio) = (Type::Positive(POSITIVE_LENGTH), Type::Positive(POSITIVE_RATIO));
    let depth = if early { early::EXTRUDED_DEPTH } else { attribute!(ExtrudedAreaSolid.Depth) };
    let sizes = if early { early::PROFILE_SIZES } else { attribute!(RectangleProfileDef.XDim) };
    let runs: [(Kind, usize, &[&str], Type); 14] = [
        (BoundingBox, attribute!(BoundingBox.XDim), &["XDim", "YDim", "ZDim"], length),
        (Circle, attribute!(Circle.Radius), &["Radius"], length),
        (Ellipse, attribute!(Ellipse.SemiAxis1), &["SemiAxis1", "SemiAxis2"], length),
        (ExtrudedAreaSolid, depth, &["Depth"], length),
        (CircleProfileDef, sizes, &["Radius"], length),
        (RectangleProfileDef, sizes, &["XDim", "YDim"], length),
        (TrapeziumProfileDef, sizes, &["BottomXDim", "TopXDim", "YDim"], length),
        (
            AttDrivenTaperedExtrudedSegment,
            attribute!(AttDrivenTaperedExtrudedSegment.TaperingFactor),
            &["TaperingFactor"],
            ratio,
        ),
        (
            AttDrivenTaperedRevolvedSegment,
            attribute!(AttDrivenTaperedRevolvedSegment.TaperingFactor),
            &["TaperingFactor"],
            ratio,
        ),
        (MeasureWithUnit, attribute!(MeasureWithUnit.ValueComponent), &["ValueComponent"], Type::Select),
        (Site, latitude_position(schema), &["RefLatitude", "RefLongitude"], Type::CompoundAngle),
        (
            GeometricRepresentationContext,
            if early {
                early::SPACE_DIMENSION
            } else {
                attribute!(GeometricRepresentationContext.CoordinateSpaceDimension)
            },
            &["CoordinateSpaceDimension"],
            Type::DimensionCount,
        ),
        (
            CartesianPoint,
            attribute!(CartesianPoint.Coordinates),
            &["The number of coordinates"],
            Type::DerivedDimensionCount,
        ),
        (Direction, attribute!(Direction.DirectionRatios), &["The number of ratios"], Type::DerivedDimensionCount),
    ];
    let each = runs.into_iter().flat_map(|(of, first, names, declared)| {
        names.iter().zip(first..).map(move |(name, position)| Attribute { of, position, name, declared })
    });
    each.collect()
}

/// Labels, the fault, and whether degrees, minutes, seconds and millionths of a second keep the rule.
type AngleRule = (Labels, &'static str, fn([f64; 4]) -> bool);

#[rustfmt::skip]
const ANGLE_RULES: [AngleRule; 11] = [
    (["WR1", "", ""], "degrees outside 0 to 359", |parts| (0.0..360.0).contains(&parts[0])),
    (["WR2", "", ""], "minutes outside 0 to 59", |parts| (0.0..60.0).contains(&parts[1])),
    (["WR3", "", ""], "seconds outside 0 to 59", |parts| (0.0..60.0).contains(&parts[2])),
    (["", "WR1", ""], "degrees outside -360 to 359", |parts| (-360.0..360.0).contains(&parts[0])),
    (["", "WR2", ""], "minutes outside -60 to 59", |parts| (-60.0..60.0).contains(&parts[1])),
    (["", "WR3", ""], "seconds outside -60 to 59", |parts| (-60.0..60.0).contains(&parts[2])),
    (["", "", "MinutesInRange"], "minutes outside -59 to 59", |parts| parts[1].abs() < 60.0),
    (["", "", "SecondsInRange"], "seconds outside -59 to 59", |parts| parts[2].abs() < 60.0),
    (["", "", "MicrosecondsInRange"], "a million or more millionths of a second", |parts| parts[3].abs() < 1e6),
    (["", "WR4", ""], "parts of different signs", |parts| share_a_sign(&parts[..3])),
    (["", "", "ConsistentSign"], "parts of different signs", |parts| share_a_sign(&parts)),
];

/// Takes the type that declares a rule, the rule's label and a sentence.
type Report<'a> = &'a mut dyn FnMut(&str, &str, String);

impl Attribute {
    pub(super) fn check(&self, record: Record, schema: Schema, report: Report) {
        let mut value = record.at(self.position);
        match self.declared {
            Type::Positive(measure) => self.positive(measure, value, report),
            Type::CompoundAngle => self.compound_angle(value, schema, report),
            Type::DimensionCount => self.dimension_count(value.number().ok(), report),
            Type::DerivedDimensionCount => self.dimension_count(dim(record).map(|dim| dim as f64), report),
            Type::Select => {
                let typed = value.typed(|name, value| {
                    let inner = *value;
                    value.skip(1);
                    Ok((name, inner))
                });
                let Ok((name, inner)) = typed else { return };
                let is = |measure: &&str| name.eq_ignore_ascii_case(measure.as_bytes());
                match [POSITIVE_LENGTH, POSITIVE_RATIO, POSITIVE_ANGLE, COMPOUND_ANGLE].into_iter().find(is) {
                    Some(COMPOUND_ANGLE) => self.compound_angle(inner, schema, report),
                    Some(measure) => self.positive(measure, inner, report),
                    None => {}
                }
            }
        }
    }

    fn positive(&self, measure: &str, mut value: Cursor, report: Report) {
        if let Some(value) = value.number().ok().filter(|value| *value <= 0.0) {
            report(measure, "WR1", format!("{} is {value}, but must be greater than zero.", self.name));
        }
    }

    fn dimension_count(&self, count: Option<f64>, report: Report) {
        if let Some(count) = count.filter(|count| !(1.0..=3.0).contains(count)) {
            report("IfcDimensionCount", "WR1", format!("{} is {count}, but must be 1, 2 or 3.", self.name));
        }
    }

    fn compound_angle(&self, mut value: Cursor, schema: Schema, report: Report) {
        let Ok(parts) = value.collect(Cursor::number) else { return };
        let parts = std::array::from_fn(|index| parts.get(index).copied().unwrap_or(0.0));
        for (labels, fault, holds) in ANGLE_RULES {
            if let Some(label) = label(labels, schema).filter(|_| !holds(parts)) {
                report(COMPOUND_ANGLE, label, format!("{} has {fault}.", self.name));
            }
        }
    }
}

fn share_a_sign(parts: &[f64]) -> bool {
    parts.iter().all(|part| *part >= 0.0) || parts.iter().all(|part| *part <= 0.0)
}
