//! What the writers need of an [`Export`]: axes, unit, shift and names, all worked out.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::math;

use super::options::{Export, Names, Remedy, Up};
use super::text::without_negative_zero;
use crate::{Bounds, Element, Error, ErrorKind, Frame, Outcome, Result};

/// In metres, from a nanometre to 1,000 km.
const UNITS: RangeInclusive<f64> = 1e-9..=1e6;
/// In metres. Beyond it f64 no longer resolves micrometres.
const LARGEST_OFFSET: f64 = 1e10;
/// From a millionth to a million times the true size.
const SCALES: RangeInclusive<f64> = 1e-6..=1e6;
/// In pixels. The largest picture takes 800 MB while it is drawn.
const PICTURE_SIDES: RangeInclusive<u32> = 1..=16_384;
const MILLIMETRES_PER_METRE: f64 = 1e3;
const MICROMETRES_PER_METRE: f64 = 1e6;
const MOST_DECIMALS: f64 = 12.0;
/// Keeps the logarithm of a power of ten from being rounded up to the next whole number.
const LOGARITHM_ROUNDING: f64 = 1e-9;

impl Export {
    /// Works out the shift. `measure` gives the model's box, where that is needed.
    pub(crate) fn settle(&self, tolerance: f64, measure: impl FnOnce() -> Result<Bounds>) -> Result<Settings> {
        if let Some(fault) = self.fault() {
            return Err(Error::new(ErrorKind::BadOption, fault));
        }
        let scale = self.scale.unwrap_or(1.0);
        let unit = self.unit.unwrap_or(1.0) / scale;
        // Whole millimetres, so that the printed shift is the exact one.
        let middle = if self.centre { rounded(measure()?.center(), MILLIMETRES_PER_METRE) } else { DVec3::ZERO };
        // Whole micrometres, so that the sum has no long tail of digits to overflow an STL's header.
        let shift = rounded(self.offset - middle, MICROMETRES_PER_METRE);
        let (frame, crs, from_project) = Default::default();
        Ok(Settings { export: self.clone(), unit, scale, shift, tolerance, frame, crs, from_project })
    }

    /// What to tell the user to do.
    pub(crate) fn words_for(&self, remedy: Remedy) -> &'static str {
        self.advice.and_then(|words| words(remedy)).unwrap_or(match remedy {
            Remedy::Split => "split the output into several files",
            Remedy::Center => "centre it",
            Remedy::MapFrame => "set the option `frame` to `map`",
            Remedy::Lines => "set the option `lines`",
            Remedy::Spaces => "include the class IfcSpace",
            Remedy::Types => "set the option `types`",
            Remedy::Representation => "set the option `representation`",
        })
    }

    /// Which value is out of range, if any.
    fn fault(&self) -> Option<&'static str> {
        let is_near = self.offset.abs().cmple(DVec3::splat(LARGEST_OFFSET)).all();
        if !is_near || self.unit.is_some_and(|unit| !UNITS.contains(&unit)) {
            Some("the unit must be a positive length, and the offset finite")
        } else if self.scale.is_some_and(|scale| !SCALES.contains(&scale)) {
            Some("the scale must be from 0.000001 to 1000000")
        } else if self.size.iter().flatten().any(|side| !PICTURE_SIDES.contains(side)) {
            Some("a picture must be from 1 to 16384 pixels each way")
        } else if !self.view.is_valid() {
            Some("a view's azimuth must be finite, and its elevation within a quarter turn of the horizon")
        } else {
            None
        }
    }
}

fn rounded(metres: DVec3, steps_per_metre: f64) -> DVec3 {
    ((metres * steps_per_metre).round() / steps_per_metre).map(without_negative_zero)
}

/// An [`Export`] with nothing left open.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(super) export: Export,
    /// The metres of the model that one unit of the output stands for, at its scale.
    pub(super) unit: f64,
    pub(super) scale: f64,
    pub(super) shift: DVec3,
    pub(super) tolerance: f64,
    pub(super) frame: Frame,
    pub(super) crs: Option<String>,
    /// From the project's coordinates to another frame's, where that is the same for all inputs.
    pub(super) from_project: Option<DAffine3>,
}

impl Settings {
    /// Takes over the frame that the meshes are in, to record it.
    pub(crate) fn in_frame_of(self, outcome: &Outcome) -> Settings {
        let (frame, inputs) = (outcome.frame(), outcome.inputs());
        let is_shared = |first: &DAffine3| inputs.iter().all(|input| input.transform == *first);
        let from_project =
            inputs.first().map(|input| input.transform).filter(|it| frame != Frame::Project && is_shared(it));
        Settings { frame, crs: outcome.crs().map(String::from), from_project, ..self }
    }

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

    /// Decimal places that resolve a micrometre of the model in the output.
    pub(super) fn decimals(&self) -> u32 {
        (math::log10(self.unit) + math::log10(MICROMETRES_PER_METRE) - LOGARITHM_ROUNDING)
            .ceil()
            .clamp(0.0, MOST_DECIMALS) as u32
    }

    /// "shift 1,2,3 m", or nothing where the model stays put.
    fn shift_text(&self) -> Option<String> {
        (self.shift != DVec3::ZERO).then(|| format!("shift {},{},{} m", self.shift.x, self.shift.y, self.shift.z))
    }

    /// "1:100" or "2:1", or nothing at the true size. The cast to f32 hides the rounding of the reciprocal.
    pub(super) fn ratio(&self) -> Option<String> {
        let (model, real) = (self.scale.max(1.0) as f32, self.scale.recip().max(1.0) as f32);
        (self.scale != 1.0).then(|| format!("{model}:{real}"))
    }

    /// The shift, the scale and the frame in words, where there are any, the most needed first. They are plain ASCII,
    /// with nothing that a header, a comment or XML would have to escape.
    pub(super) fn remarks(&self) -> Vec<String> {
        let plain = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric() && !" :/+-.,()".contains(c), "_");
        let numbers = |transform: DAffine3| transform.to_cols_array().map(|it| without_negative_zero(it).to_string());
        let remarks = [
            self.shift_text(),
            self.ratio().map(|ratio| format!("scale {ratio}")),
            (self.frame != Frame::Project).then(|| format!("frame {}", self.frame.name())),
            self.crs.as_deref().map(|crs| format!("crs {}", plain(crs))),
            self.from_project.map(|transform| format!("transform {}", numbers(transform).join(","))),
        ];
        remarks.into_iter().flatten().collect()
    }

    /// What to tell the user to do.
    pub(super) fn advice(&self, remedy: Remedy) -> &'static str {
        self.export.words_for(remedy)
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

/// A transform as glTF has it: 16 numbers, column by column.
pub(super) fn matrix(transform: DAffine3) -> [f64; 16] {
    glam::DMat4::from(transform).to_cols_array().map(without_negative_zero)
}
