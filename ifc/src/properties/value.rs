//! Decodes one value, whatever its type.

use super::data::Value;
use crate::Kind;
use crate::error::Result;
use crate::material::name_at;
use crate::schema::attribute;
use crate::step::{Cursor, Record};
use crate::units::measures;

/// A list of typed values, each of which is a list, is the deepest that the schemas have.
const DEEPEST_VALUE: usize = 4;
/// Up to here an f64 holds every whole number.
const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// A value, and the name of its type. `declared` is the type where the schema fixes it, so that the file does not say.
pub(super) fn read(mut cursor: Cursor, declared: Option<&str>) -> Result<(Value, Option<String>)> {
    let mut value_type = declared.map(String::from);
    let value = cursor.optional(|cursor| next(cursor, declared, &mut value_type, DEEPEST_VALUE))?;
    Ok((value.unwrap_or(Value::Unset), value_type))
}

/// `around` is the type that this value stands in, and `first_type` keeps the first one met.
fn next(cursor: &mut Cursor, around: Option<&str>, first_type: &mut Option<String>, depth: usize) -> Result<Value> {
    let Some(depth) = depth.checked_sub(1) else { return Err(cursor.mismatch("a plain value")) };
    match cursor.peek() {
        b'$' | b'*' => cursor.optional(|_| Ok(())).map(|_| Value::Unset),
        b'\'' => {
            let before = *cursor;
            cursor.string().map(|text| Value::Text(text.into())).ok_or_else(|| before.mismatch("a string"))
        }
        b'.' if cursor.clone().number().is_err() => word(cursor),
        b'(' => cursor.collect(|member| next(member, around, first_type, depth)).map(Value::List),
        b'#' => {
            let record = cursor.record()?;
            first_type.get_or_insert_with(|| record.type_name().into());
            Ok(Value::Reference { id: record.id, label: label(record) })
        }
        b'"' => Err(cursor.mismatch("a value that is not binary")),
        letter if letter.is_ascii_alphabetic() => cursor.typed(|name, inner| {
            let name = measures::spelling(name);
            first_type.get_or_insert_with(|| name.to_string());
            next(inner, Some(&name), first_type, depth)
        }),
        _ => number(cursor, around.is_some_and(measures::is_whole)),
    }
}

fn word(cursor: &mut Cursor) -> Result<Value> {
    let word = String::from_utf8_lossy(cursor.word()?.0).to_ascii_uppercase();
    Ok(match word.as_str() {
        "T" | "TRUE" => Value::Boolean(true),
        "F" | "FALSE" => Value::Boolean(false),
        "U" => Value::Unknown,
        _ => Value::Text(word),
    })
}

fn number(cursor: &mut Cursor, may_be_whole: bool) -> Result<Value> {
    let mut again = *cursor;
    let real = cursor.number()?;
    if !may_be_whole || real.fract() != 0.0 {
        return Ok(Value::Real(real));
    }
    // A larger one has lost digits, so they are read again.
    let whole = match real.abs() < LARGEST_EXACT {
        true => Some(real as i64),
        false => again.count().ok().and_then(|whole| i64::try_from(whole).ok()),
    };
    Ok(whole.map_or(Value::Real(real), Value::Integer))
}

/// What a person would call the target of a reference.
fn label(record: Record) -> Option<String> {
    let named = [
        (Kind::Material, attribute!(Material.Name)),
        (Kind::MaterialLayer, attribute!(MaterialLayer.Name)),
        (Kind::Organization, attribute!(Organization.Name)),
        (Kind::Person, attribute!(Person.FamilyName)),
        (Kind::ExternalReference, attribute!(ExternalReference.Name)),
        (Kind::ExternalReference, attribute!(ExternalReference.Identification)),
        (Kind::ExternalReference, attribute!(ExternalReference.Location)),
        (Kind::TimeSeries, attribute!(TimeSeries.Name)),
        (Kind::Table, attribute!(Table.Name)),
        (Kind::AppliedValue, attribute!(AppliedValue.Name)),
        (Kind::ShapeAspect, attribute!(ShapeAspect.Name)),
        (Kind::Root, attribute!(Root.Name)),
    ];
    match record.kind {
        Kind::CalendarDate => date(record),
        Kind::LocalTime => time(record),
        Kind::DateAndTime => {
            let day = record.at(attribute!(DateAndTime.DateComponent)).record_of(Kind::CalendarDate).ok()?;
            let hour = record.at(attribute!(DateAndTime.TimeComponent)).record_of(Kind::LocalTime).ok()?;
            Some(format!("{}T{}", date(day)?, time(hour)?))
        }
        _ => named.iter().filter(|(kind, _)| record.is_a(*kind)).find_map(|&(_, position)| name_at(record, position)),
    }
}

fn date(record: Record) -> Option<String> {
    let part = |position| record.at(position).count().ok();
    let year = part(attribute!(CalendarDate.YearComponent))?;
    let (month, day) = (part(attribute!(CalendarDate.MonthComponent))?, part(attribute!(CalendarDate.DayComponent))?);
    Some(format!("{year:04}-{month:02}-{day:02}"))
}

fn time(record: Record) -> Option<String> {
    let part = |position| record.at(position).number().ok().map(|part| part as u32);
    let hour = part(attribute!(LocalTime.HourComponent))?;
    let minute = part(attribute!(LocalTime.MinuteComponent)).unwrap_or(0);
    let second = part(attribute!(LocalTime.SecondComponent)).unwrap_or(0);
    Some(format!("{hour:02}:{minute:02}:{second:02}"))
}
