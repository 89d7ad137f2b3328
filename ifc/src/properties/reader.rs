//! Decodes sets, with every kind of property and quantity in them.

use std::sync::Arc;

use ifcmesh_kernel::raw::note;
use ifcmesh_kernel::{Note, NoteKind, Status};
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Properties, Property, PropertySet, Value};
use super::predefined::{Field, fields};
use super::sources::{SetSource, overridden};
use super::value;
use crate::error::Result;
use crate::material::name_at;
use crate::schema::attribute;
use crate::step::{Cursor, Record};
use crate::summary::Unit;
use crate::units::is_unit;
use crate::{Document, Fault, Kind};

/// Real complex properties nest two or three deep.
const DEEPEST_GROUP: usize = 16;
/// How often one set may hold a group that it holds already. With no limit, a few records could expand to billions.
const MOST_REPEATS: usize = 256;

/// Each simple quantity, with the position and type of its value.
const QUANTITIES: [(Kind, usize, &str); 7] = [
    (Kind::QuantityLength, attribute!(QuantityLength.LengthValue), "IfcLengthMeasure"),
    (Kind::QuantityArea, attribute!(QuantityArea.AreaValue), "IfcAreaMeasure"),
    (Kind::QuantityVolume, attribute!(QuantityVolume.VolumeValue), "IfcVolumeMeasure"),
    (Kind::QuantityCount, attribute!(QuantityCount.CountValue), "IfcCountMeasure"),
    (Kind::QuantityWeight, attribute!(QuantityWeight.WeightValue), "IfcMassMeasure"),
    (Kind::QuantityTime, attribute!(QuantityTime.TimeValue), "IfcTimeMeasure"),
    (Kind::QuantityNumber, attribute!(QuantityNumber.NumberValue), "IfcNumericMeasure"),
];

/// A value among several of one property: its name, its position, and the position of its unit.
type Part = (&'static str, usize, Option<usize>);

macro_rules! part {
    ($entity:ident.$name:ident) => {
        (stringify!($name), attribute!($entity.$name), None)
    };
    ($entity:ident.$name:ident in $unit:ident) => {
        (stringify!($name), attribute!($entity.$name), Some(attribute!($entity.$unit)))
    };
}

const BOUNDS: [Part; 3] = [
    part!(PropertyBoundedValue.LowerBoundValue in Unit),
    part!(PropertyBoundedValue.UpperBoundValue in Unit),
    part!(PropertyBoundedValue.SetPointValue in Unit),
];
const COLUMNS: [Part; 4] = [
    part!(PropertyTableValue.DefiningValues in DefiningUnit),
    part!(PropertyTableValue.DefinedValues in DefinedUnit),
    part!(PropertyTableValue.Expression),
    part!(PropertyTableValue.CurveInterpolation),
];

/// Reads the sets of one document, and gathers notes on what is broken.
pub struct PropertyReader<'a> {
    document: &'a Document,
    units: FxHashMap<u64, Arc<Unit>>,
    notes: Vec<Note>,
    noted: FxHashSet<String>,
    current: Current,
}

/// What is known of the set that is being read.
#[derive(Default)]
struct Current {
    project: Option<u64>,
    is_inherited: bool,
    /// The groups around the property that is being read.
    open_groups: Vec<u64>,
    seen_groups: FxHashSet<u64>,
    repeats: usize,
    /// The names of its broken members. The type's values must not stand in for them.
    broken: Vec<String>,
}

impl Document {
    /// The property sets and quantities of an object, with those of its type.
    pub fn properties(&self, id: u64) -> Properties {
        let mut reader = PropertyReader::new(self);
        let sets = self.property_sources(id).iter().filter_map(|source| reader.set(source)).collect();
        Properties { sets, notes: reader.into_notes() }
    }
}

impl<'a> PropertyReader<'a> {
    /// A reader that has read nothing yet.
    pub fn new(document: &'a Document) -> PropertyReader<'a> {
        let (units, mut notes, noted, current): (_, Vec<Note>, _, _) = Default::default();
        if document.step.schema.is_early() {
            let message = "the properties of IFC 1.5.1 and 2.0 are not read";
            notes.push(note(NoteKind::Unsupported, Status::Degraded, None, message));
        } else if document.lacks_properties() {
            let message = "the file was opened without its properties";
            notes.push(note(NoteKind::Unsupported, Status::Degraded, None, message));
        }
        PropertyReader { document, units, notes, noted, current }
    }

    /// What was left out, each once.
    pub fn into_notes(self) -> Vec<Note> {
        self.notes
    }

    /// `None`, with a note, where the source is no set.
    pub fn set(&mut self, source: &SetSource) -> Option<PropertySet> {
        self.current = Current { project: source.project, is_inherited: source.is_inherited, ..Current::default() };
        let mut set = self.plain_set(source.set)?;
        if source.defaults.is_empty() {
            return Some(set);
        }
        let namesakes: Vec<PropertySet> = source.namesakes.iter().filter_map(|&id| self.plain_set(id)).collect();
        let own = namesakes.iter().chain([&set]).flat_map(|set| &set.properties).map(|property| property.name.clone());
        let own: FxHashSet<String> = own.chain(self.current.broken.drain(..)).collect();
        self.current.is_inherited = true;
        for defaults in source.defaults.iter().filter_map(|&id| self.plain_set(id)) {
            set.properties.extend(defaults.properties.into_iter().filter(|property| !own.contains(&property.name)));
        }
        Some(set)
    }

    /// The result, or else `None` and a note.
    fn or_note<T>(&mut self, result: Result<T>, what: &str) -> Option<T> {
        let fault = match result {
            Ok(value) => return Some(value),
            Err(fault) => fault,
        };
        if self.noted.insert(fault.to_string()) {
            let message = format!("{}; {what} was left out", fault.message());
            self.notes.push(note(fault.kind(), Status::Degraded, Some(fault.entity()), message));
        }
        None
    }

    fn plain_set(&mut self, id: u64) -> Option<PropertySet> {
        let missing = || Fault::new(NoteKind::MissingEntity, id, "is referred to, but is not in the file".into());
        let set = self.document.step.get(id).ok_or_else(missing).and_then(|record| self.read_set(record));
        self.or_note(set, "the property set")
    }

    fn read_set(&mut self, source: Record) -> Result<PropertySet> {
        let record = overridden(source);
        let mut properties = match record.kind {
            Kind::PropertySet => self.members(record.at(attribute!(PropertySet.HasProperties)))?,
            Kind::ElementQuantity => self.members(record.at(attribute!(ElementQuantity.Quantities)))?,
            kind if kind.is_a(Kind::RelDefinesByProperties) => {
                let definition = record.at(attribute!(RelDefinesByProperties.RelatingPropertyDefinition));
                return Err(definition.mismatch("a property set"));
            }
            _ if self.is_predefined(record) => self.attributes(record),
            _ => return Err(record.unsupported("a property set")),
        };
        if source.id != record.id {
            let overriding = self.members(source.at(attribute!(RelOverridesProperties.OverridingProperties)))?;
            let names: FxHashSet<&str> = overriding.iter().map(|property| property.name.as_str()).collect();
            properties.retain(|property| !names.contains(property.name.as_str()));
            properties.extend(overriding);
        }
        Ok(PropertySet {
            id: record.id,
            guid: name_at(record, attribute!(Root.GlobalId)),
            class: record.kind.name(),
            name: name_at(record, attribute!(Root.Name)).unwrap_or_else(|| record.kind.name().into()),
            description: name_at(record, attribute!(Root.Description)),
            properties,
        })
    }

    /// The sound properties or quantities in a list. Exporters write an empty list as `$` too.
    fn members(&mut self, mut list: Cursor) -> Result<Vec<Property>> {
        let records = list.optional(|list| {
            list.collect(|member| {
                let record = member.clone().record();
                member.skip(1);
                Ok(record)
            })
        })?;
        let read = |record: Result<Record>| {
            let record = self.or_note(record, "the property")?;
            let property = self.property(record);
            if property.is_err() && self.current.open_groups.is_empty() {
                self.current.broken.extend(name_at(record, attribute!(Property.Name)));
            }
            self.or_note(property, "the property")
        };
        Ok(records.into_iter().flatten().filter_map(read).collect())
    }

    fn property(&mut self, record: Record) -> Result<Property> {
        let at = |position| record.at(position);
        let property = match record.kind {
            Kind::PropertySingleValue => {
                let unit = at(attribute!(PropertySingleValue.Unit));
                self.measured(record, attribute!(PropertySingleValue.NominalValue), None, Some(unit))?
            }
            Kind::PropertyListValue => {
                let unit = at(attribute!(PropertyListValue.Unit));
                self.measured(record, attribute!(PropertyListValue.ListValues), None, Some(unit))?
            }
            Kind::PropertyEnumeratedValue => {
                let mut reference = at(attribute!(PropertyEnumeratedValue.EnumerationReference));
                let enumeration = reference.optional(|reference| reference.record_of(Kind::PropertyEnumeration));
                let enumeration = self.or_note(enumeration, "the enumeration").flatten();
                let unit = enumeration.map(|enumeration| enumeration.at(attribute!(PropertyEnumeration.Unit)));
                self.measured(record, attribute!(PropertyEnumeratedValue.EnumerationValues), None, unit)?
            }
            Kind::PropertyReferenceValue => {
                self.measured(record, attribute!(PropertyReferenceValue.PropertyReference), None, None)?
            }
            Kind::PropertyBoundedValue => self.parts(record, &BOUNDS)?,
            Kind::PropertyTableValue => self.parts(record, &COLUMNS)?,
            Kind::ComplexProperty => {
                self.group(record, |reader| reader.members(at(attribute!(ComplexProperty.HasProperties))))?
            }
            Kind::PhysicalComplexQuantity => {
                self.group(record, |reader| reader.members(at(attribute!(PhysicalComplexQuantity.HasQuantities))))?
            }
            _ => self.quantity(record)?,
        };
        // A quantity has these two where a property does.
        let (name, description) = (attribute!(Property.Name), attribute!(Property.Description));
        let (name, description) = (name_at(record, name).unwrap_or_default(), name_at(record, description));
        Ok(Property { name, description, ..property })
    }

    fn quantity(&mut self, record: Record) -> Result<Property> {
        let known = QUANTITIES.iter().find(|quantity| quantity.0 == record.kind);
        let &(_, position, value_type) = known.ok_or_else(|| record.unsupported("a property"))?;
        record.at(position).optional(Cursor::number)?;
        self.measured(record, position, Some(value_type), Some(record.at(attribute!(PhysicalSimpleQuantity.Unit))))
    }

    fn unnamed(&self, record: Record, value: Value) -> Property {
        Property {
            id: record.id,
            class: record.kind.name(),
            name: String::new(),
            description: None,
            value,
            value_type: None,
            unit: None,
            is_inherited: self.current.is_inherited,
        }
    }

    /// The value at a position, in the unit that is stated or else assigned.
    fn measured(
        &mut self,
        record: Record,
        position: usize,
        declared: Option<&str>,
        stated_unit: Option<Cursor>,
    ) -> Result<Property> {
        let (value, value_type) = value::read(record.at(position), declared)?;
        let unit = self.unit(stated_unit, value_type.as_deref());
        let unit = self.or_note(unit, "the unit").flatten();
        Ok(Property { value_type, unit, ..self.unnamed(record, value) })
    }

    fn unit(&mut self, stated: Option<Cursor>, value_type: Option<&str>) -> Result<Option<Arc<Unit>>> {
        let Document { step, relations, .. } = self.document;
        let stated = stated.map(|mut unit| unit.optional(Cursor::record)).transpose()?.flatten();
        let assigned = || step.get(relations.units(step).unit(self.current.project, value_type?)?);
        match stated.or_else(assigned) {
            Some(unit) if is_unit(&unit) => {
                Ok(Some(self.units.entry(unit.id).or_insert_with(|| described(unit)).clone()))
            }
            Some(other) => Err(other.unsupported("a unit")),
            None => Ok(None),
        }
    }

    /// A group of the parts that are set.
    fn parts(&mut self, record: Record, parts: &[Part]) -> Result<Property> {
        let mut members = Vec::new();
        for &(name, position, unit) in parts {
            let member = self.measured(record, position, None, unit.map(|unit| record.at(unit)))?;
            members.extend((member.value != Value::Unset).then(|| Property { name: name.into(), ..member }));
        }
        Ok(self.unnamed(record, Value::Group(members)))
    }

    /// A group whose members, which `read` gives, may be groups in turn.
    fn group(&mut self, record: Record, read: impl FnOnce(&mut Self) -> Result<Vec<Property>>) -> Result<Property> {
        let current = &mut self.current;
        if current.open_groups.contains(&record.id) {
            return Err(record.fault(NoteKind::BadValue, "holds itself"));
        }
        let is_repeat = !current.seen_groups.insert(record.id);
        current.repeats += usize::from(is_repeat);
        if current.open_groups.len() == DEEPEST_GROUP || (is_repeat && current.repeats > MOST_REPEATS) {
            return Err(record.fault(NoteKind::BadValue, "is nested too deeply or repeated too often"));
        }
        current.open_groups.push(record.id);
        let members = read(self);
        self.current.open_groups.pop();
        Ok(self.unnamed(record, Value::Group(members?)))
    }

    fn is_predefined(&self, record: Record) -> bool {
        fields(record.kind, self.document.step.schema).next().is_some()
    }

    /// The attributes of a predefined set that have a value.
    fn attributes(&mut self, record: Record) -> Vec<Property> {
        let fields = fields(record.kind, self.document.step.schema);
        let read = |field: &Field| {
            let property = self.attribute(record, field);
            let property = self.or_note(property, "the property").filter(|found| found.value != Value::Unset)?;
            Some(Property { name: field.name.into(), ..property })
        };
        fields.filter_map(read).collect()
    }

    /// A list of further predefined records, such as the bars of a section, becomes a group numbered from 1.
    fn attribute(&mut self, record: Record, field: &Field) -> Result<Property> {
        let listed = record.at(field.position).collect(Cursor::record).unwrap_or_default();
        if listed.is_empty() || !listed.iter().all(|&member| self.is_predefined(member)) {
            return self.measured(record, field.position, field.value_type, None);
        }
        let mut members = Vec::new();
        for (number, member) in (1_usize..).zip(listed) {
            let group = self.group(member, |reader| Ok(reader.attributes(member)))?;
            members.push(Property { name: number.to_string(), ..group });
        }
        Ok(self.unnamed(record, Value::Group(members)))
    }
}

fn described(unit: Record) -> Arc<Unit> {
    Arc::new(crate::summary::unit(unit))
}
