//! The map conversion of IFC2x3, which has no entity for it and keeps the same values in two property sets.

use super::values::first_text;
use crate::schema::attribute;
use crate::step::{Cursor, Record};
use crate::{Kind, Step};

/// An `ePSet_MapConversion`, and the `ePSet_ProjectedCRS` that names its system.
pub(crate) struct ConversionSets<'a> {
    pub conversion: Record<'a>,
    crs: Option<Record<'a>>,
}

impl<'a> ConversionSets<'a> {
    /// The first of each in the file. Exporters attach them to the project or to the site, and vary the name's case.
    pub fn find(step: &'a Step) -> Option<ConversionSets<'a>> {
        let named = |name: &str| {
            let mut sets = step.records().filter(|record| record.kind == Kind::PropertySet);
            sets.find(|set| set.at(attribute!(Root.Name)).string().is_some_and(|own| own.eq_ignore_ascii_case(name)))
        };
        Some(ConversionSets { conversion: named("ePSet_MapConversion")?, crs: named("ePSet_ProjectedCRS") })
    }

    /// A value of the conversion, such as `Eastings`. Some exporters write it as text. The error is a property that
    /// holds no number.
    pub fn number(&self, name: &str) -> Result<Option<f64>, Record<'a>> {
        let Some(property) = property(self.conversion, name) else { return Ok(None) };
        let value = property.at(attribute!(PropertySingleValue.NominalValue));
        let written = || text(property)?.trim().parse().ok().filter(|number: &f64| number.is_finite());
        value.clone().optional(Cursor::number).or_else(|_| written().map(Some).ok_or(property))
    }

    pub fn crs_name(&self) -> Option<String> {
        self.crs_text("Name").or_else(|| text(property(self.conversion, "TargetCRS")?))
    }

    pub fn crs_text(&self, name: &str) -> Option<String> {
        text(property(self.crs?, name)?)
    }
}

fn property<'a>(set: Record<'a>, name: &str) -> Option<Record<'a>> {
    let list = set.at(attribute!(PropertySet.HasProperties));
    list.ids().filter_map(|id| list.resolve(id).ok()).find(|&property| {
        property.kind == Kind::PropertySingleValue
            && first_text(property, &[attribute!(Property.Name)]).is_some_and(|own| own.eq_ignore_ascii_case(name))
    })
}

fn text(property: Record) -> Option<String> {
    let text =
        property.at(attribute!(PropertySingleValue.NominalValue)).typed(|_, value| Ok(value.string())).ok()??;
    (!text.trim().is_empty()).then(|| text.into())
}
