//! What the writers need of an [`Export`]: axes, unit, shift and names, all worked out.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use glam::{DAffine3, DMat3, DVec3};

use super::text::without_negative_zero;
use super::{Export, Names, Remedy, Up};
use crate::{Bounds, Element, Error, ErrorKind, Result};

/// In metres, from a nanometre to 1,000 km.
const UNITS: RangeInclusive<f64> = 1e-9..=1e6;
/// In metres. Beyond it f64 no longer resolves micrometres.
const LARGEST_OFFSET: f64 = 1e10;
const MILLIMETRES_PER_METRE: f64 = 1e3;
const MICROMETRES_PER_METRE: f64 = 1e6;
const MOST_DECIMALS: f64 = 12.0;
/// Keeps the logarithm of a power of ten from being rounded up to the next whole number.
const LOGARITHM_ROUNDING: f64 = 1e-9;

impl Export {
    /// Works out the shift. `measure` gives the model's box, where that is needed.
    pub(crate) fn settle(&self, tolerance: f64, measure: impl FnOnce() -> Result<Bounds>) -> Result<Settings> {
        let unit = self.unit.unwrap_or(1.0);
        if !UNITS.contains(&unit) || !self.offset.abs().cmple(DVec3::splat(LARGEST_OFFSET)).all() {
            return Err(Error::new(ErrorKind::BadOption, "the unit must be a positive length, and the offset finite"));
        }
        // Whole millimetres, so that the printed shift is the exact one.
        let middle = if self.centre { rounded(measure()?.center(), MILLIMETRES_PER_METRE) } else { DVec3::ZERO };
        // Whole micrometres, so that the sum has no long tail of digits to overflow an STL's header.
        let shift = rounded(self.offset - middle, MICROMETRES_PER_METRE);
        Ok(Settings { export: self.clone(), unit, shift, tolerance })
    }
}

fn rounded(metres: DVec3, steps_per_metre: f64) -> DVec3 {
    ((metres * steps_per_metre).round() / steps_per_metre).map(without_negative_zero)
}

/// An [`Export`] with nothing left open.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(super) export: Export,
    pub(super) unit: f64,
    pub(super) shift: DVec3,
    pub(super) tolerance: f64,
}

impl Settings {
    /// From the model's axes in metres to the output's axes and unit.
    pub(super) fn axes(&self, default_up: Up) -> DMat3 {
        let turn = match self.export.up.unwrap_or(default_up) {
            Up::Y => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
            Up::Z => DMat3::IDENTITY,
        };
        turn * self.unit.recip()
    }

    /// From the world to the output of a format that has Z up by default.
    pub(super) fn placement(&self) -> DAffine3 {
        DAffine3::from_mat3(self.axes(Up::Z)) * DAffine3::from_translation(self.shift)
    }

    /// Decimal places that resolve a micrometre in the output's unit.
    pub(super) fn decimals(&self) -> u32 {
        (self.unit.log10() + MICROMETRES_PER_METRE.log10() - LOGARITHM_ROUNDING).ceil().clamp(0.0, MOST_DECIMALS) as u32
    }

    /// "shift 1,2,3 m", or nothing where the model stays put.
    pub(super) fn shift_text(&self) -> Option<String> {
        (self.shift != DVec3::ZERO).then(|| format!("shift {},{},{} m", self.shift.x, self.shift.y, self.shift.z))
    }

    /// What to tell the user to do.
    pub(super) fn advice(&self, remedy: Remedy) -> &'static str {
        self.export.advice.and_then(|words| words(remedy)).unwrap_or(match remedy {
            Remedy::Split => "split the output into several files",
            Remedy::Center => "centre it",
        })
    }

    pub(super) fn name<'a>(&self, element: &'a Element) -> Cow<'a, str> {
        let wanted = match self.export.names.unwrap_or_default() {
            Names::Guid => [element.guid(), None],
            Names::Id => [None, None],
            Names::Name => [element.name(), element.guid()],
        };
        let found = wanted.into_iter().flatten().find(|name| !name.trim().is_empty());
        found.map_or_else(|| element.id().to_string().into(), Cow::from)
    }
}
