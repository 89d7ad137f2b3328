//! Writers for STL, OBJ, GLB, PNG and the report. Each takes elements a batch at a time, in a fixed order.

mod files;
mod glb;
mod glb_data;
mod obj;
mod pending;
mod png;
mod report;
mod stl;
mod text;

use std::borrow::Cow;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use glam::{DAffine3, DMat3, DVec3};

pub(crate) use files::Files;

use crate::{Bounds, Element, Result};

/// An output format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Triangles with no names or colours, binary unless [`Export::ascii`].
    Stl,
    /// An object for each element, with an MTL file of colours beside it.
    Obj,
    /// Binary glTF 2.0 with the spatial tree, instancing, normals and colours.
    Glb,
    /// A shaded picture.
    Png,
}

impl Format {
    const ALL: [Format; 4] = [Format::Stl, Format::Obj, Format::Glb, Format::Png];

    /// The format with this extension, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Format> {
        Format::ALL.into_iter().find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    /// The format that a path's extension names.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Format> {
        Format::from_extension(path.as_ref().extension()?.to_str()?)
    }

    /// The extension, without its dot.
    pub fn extension(self) -> &'static str {
        ["stl", "obj", "glb", "png"][self as usize]
    }
}

/// What objects are named by. An element that lacks it falls back on its GlobalId, then on its STEP id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Names {
    /// The GlobalId.
    #[default]
    Guid,
    /// The bare STEP number.
    Id,
    /// The name in the file.
    Name,
}

/// The axis that points up in the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Up {
    /// As glTF has it: the model's Z becomes Y, and its Y becomes -Z.
    Y,
    /// As IFC has it.
    Z,
}

/// What gets a file of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// Each element.
    Element,
    /// Each storey.
    Storey,
    /// Each IFC class.
    Type,
}

/// How to write meshes. The default is metres, unmoved, with Y up in GLB and Z up elsewhere.
#[derive(Clone, Debug, Default)]
pub struct Export {
    names: Option<Names>,
    up: Option<Up>,
    unit: Option<f64>,
    offset: DVec3,
    centre: bool,
    ascii: bool,
    split: Option<Split>,
    report: Option<PathBuf>,
}

impl Export {
    /// What objects are named by.
    pub fn names(self, names: Names) -> Export {
        Export { names: Some(names), ..self }
    }

    /// The axis that points up.
    pub fn up(self, up: Up) -> Export {
        Export { up: Some(up), ..self }
    }

    /// The length of the output's unit in metres: 0.001 for millimetres.
    pub fn unit(self, metres: f64) -> Export {
        Export { unit: Some(metres), ..self }
    }

    /// Moves the model by this many metres along its own axes, after any centring. The output records the shift.
    pub fn offset(self, offset: DVec3) -> Export {
        Export { offset, ..self }
    }

    /// Moves the middle of the model's box to the origin. [`Model::save`](crate::Model::save) meshes twice for it.
    pub fn center(self, centre: bool) -> Export {
        Export { centre, ..self }
    }

    /// Writes STL as text.
    pub fn ascii(self, ascii: bool) -> Export {
        Export { ascii, ..self }
    }

    /// Writes several files, beside the output and named after it. Missing folders are made.
    pub fn split(self, split: Split) -> Export {
        Export { split: Some(split), ..self }
    }

    /// Also writes each element's status and measures to this JSON file.
    pub fn report(self, path: impl Into<PathBuf>) -> Export {
        Export { report: Some(path.into()), ..self }
    }

    /// These names, unless the caller has chosen.
    pub(crate) fn or_names(&self, names: Names) -> Export {
        self.clone().names(self.names.unwrap_or(names))
    }

    /// Works out the shift. `measure` gives the model's box, where that is needed.
    pub(crate) fn settle(&self, tolerance: f64, measure: impl FnOnce() -> Result<Bounds>) -> Result<Settings> {
        let unit = self.unit.unwrap_or(1.0);
        if !(1e-9..=1e6).contains(&unit) || !self.offset.abs().cmple(DVec3::splat(1e10)).all() {
            return Err(crate::Error::new(
                crate::ErrorKind::BadOption,
                "the unit must be a positive length, and the offset finite",
            ));
        }
        // Whole millimetres, so that the printed shift is the exact one.
        let middle = if self.centre { (measure()?.center() * 1000.0).round() / 1000.0 } else { DVec3::ZERO };
        // Whole micrometres, so that the sum has no long tail of digits to overflow an STL's header.
        let shift = ((self.offset - middle) * 1e6).round() / 1e6 + 0.0;
        Ok(Settings { export: self.clone(), unit, shift, tolerance })
    }
}

/// An [`Export`] with nothing left open.
#[derive(Clone)]
pub(crate) struct Settings {
    export: Export,
    unit: f64,
    shift: DVec3,
    tolerance: f64,
}

impl Settings {
    /// From the model's axes in metres to the output's axes and unit.
    fn axes(&self, default_up: Up) -> DMat3 {
        let turn = match self.export.up.unwrap_or(default_up) {
            Up::Y => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
            Up::Z => DMat3::IDENTITY,
        };
        turn * self.unit.recip()
    }

    /// From the world to the output of a format that has Z up by default.
    fn placement(&self) -> DAffine3 {
        DAffine3::from_mat3(self.axes(Up::Z)) * DAffine3::from_translation(self.shift)
    }

    /// Decimal places that resolve a micrometre in the output's unit.
    fn decimals(&self) -> u32 {
        (self.unit.log10() + 6.0 - 1e-9).ceil().clamp(0.0, 12.0) as u32
    }

    /// "shift 1,2,3 m", or nothing where the model stays put.
    fn shift_text(&self) -> Option<String> {
        (self.shift != DVec3::ZERO).then(|| format!("shift {},{},{} m", self.shift.x, self.shift.y, self.shift.z))
    }

    fn name<'a>(&self, element: &'a Element) -> Cow<'a, str> {
        let wanted = match self.export.names.unwrap_or_default() {
            Names::Guid => [element.guid(), None],
            Names::Id => [None, None],
            Names::Name => [element.name(), element.guid()],
        };
        let found = wanted.into_iter().flatten().find(|name| !name.trim().is_empty());
        found.map_or_else(|| element.id().to_string().into(), Cow::from)
    }
}

trait Stream: Write + Seek + Send {}
impl<T: Write + Seek + Send> Stream for T {}

/// One output in the making. It gets the same stream with each call.
trait Writer: Send {
    fn add(&mut self, out: &mut dyn Stream, elements: &[Element]) -> Result<()>;

    /// Completes the output, and returns the content of its companion file, if it has one.
    fn finish(&mut self, out: &mut dyn Stream, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>>;
}

/// `path` is where the output will be, for what has to go beside it.
fn writer(format: Format, settings: &Settings, path: Option<&Path>) -> Box<dyn Writer> {
    let settings = settings.clone();
    match format {
        Format::Stl => Box::new(stl::Stl::new(settings)),
        Format::Obj => Box::new(obj::Obj::new(settings, path.map(obj::material_path))),
        Format::Glb => Box::new(glb::Glb::new(settings, path.map(pending::folder_of))),
        Format::Png => Box::new(png::Png::default()),
    }
}

pub(crate) fn write_to(
    mut out: impl Write + Seek + Send,
    format: Format,
    settings: &Settings,
    elements: &[Element],
) -> Result<Vec<String>> {
    let (mut writer, mut warnings) = (writer(format, settings, None), Vec::new());
    writer.add(&mut out, elements)?;
    writer.finish(&mut out, &mut warnings)?;
    out.flush()?;
    Ok(warnings)
}
