//! Writers for STL, OBJ, GLB, PNG and the report. Each takes elements a batch at a time, in a fixed order.

mod destination;
mod files;
mod glb;
mod json;
mod names;
mod normals;
mod obj;
mod pending;
mod png;
mod report;
mod settings;
mod staging;
mod stl;
mod text;

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;

pub(crate) use files::Files;
pub use names::OutputNames;
pub(crate) use settings::Settings;

use crate::{Element, Result};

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
        match self {
            Format::Stl => "stl",
            Format::Obj => "obj",
            Format::Glb => "glb",
            Format::Png => "png",
        }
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

/// A way out of a format's limit, which an error or a warning advises. See [`Export::advice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// [`Export::split`], where the output is too large for one file.
    Split,
    /// [`Export::center`], where the model lies too far out for 32-bit numbers.
    Center,
}

/// How to write meshes. The default is metres, unmoved, with Y up in GLB and Z up elsewhere.
///
/// ```
/// use ifcmesh::{Export, Names, Split};
///
/// let floors_in_millimetres = Export::default().split(Split::Storey).names(Names::Name).unit(0.001);
/// ```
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
    normals: bool,
    format: Option<Format>,
    others: Arc<OutputNames>,
    advice: Option<fn(Remedy) -> Option<&'static str>>,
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

    /// Writes several files, beside the output and named after it.
    pub fn split(self, split: Split) -> Export {
        Export { split: Some(split), ..self }
    }

    /// Also writes each element's status and measures to this JSON file.
    pub fn report(self, path: impl Into<PathBuf>) -> Export {
        Export { report: Some(path.into()), ..self }
    }

    /// Writes normals to OBJ: flat on planes and smooth on curved surfaces, as a GLB always has them.
    pub fn normals(self, normals: bool) -> Export {
        Export { normals, ..self }
    }

    /// Saves in this format whatever the path's extension, as for a pipe or device.
    pub fn format(self, format: Format) -> Export {
        Export { format: Some(format), ..self }
    }

    /// The outputs of other saves into the same folders. The files of a [split](Export::split) then get no name that
    /// a split of one of those could give.
    pub fn beside(self, others: OutputNames) -> Export {
        Export { others: Arc::new(others), ..self }
    }

    /// Words the advice in errors and warnings, so that a program can name its own controls. Where `words` gives
    /// `None`, the library's wording stays.
    ///
    /// ```
    /// use ifcmesh::{Export, Remedy};
    ///
    /// let export = Export::default().advice(|remedy| (remedy == Remedy::Center).then_some("tick 'Centre'"));
    /// ```
    pub fn advice(self, words: fn(Remedy) -> Option<&'static str>) -> Export {
        Export { advice: Some(words), ..self }
    }

    /// These names, unless the caller has chosen.
    pub(crate) fn or_names(&self, names: Names) -> Export {
        self.clone().names(self.names.unwrap_or(names))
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

/// `materials` is where an OBJ's MTL will be, and `spill` is where a large GLB's data waits.
fn writer(format: Format, settings: &Settings, materials: Option<PathBuf>, spill: glb::Spill) -> Box<dyn Writer> {
    let settings = settings.clone();
    match format {
        Format::Stl => Box::new(stl::Stl::new(settings)),
        Format::Obj => Box::new(obj::Obj::new(settings, materials)),
        Format::Glb => Box::new(glb::Glb::new(settings, spill)),
        Format::Png => Box::new(png::Png::default()),
    }
}

pub(crate) fn write_to(
    mut out: impl Write + Seek + Send,
    format: Format,
    settings: &Settings,
    elements: &[Element],
) -> Result<Vec<String>> {
    let (mut writer, mut warnings) =
        (writer(format, settings, None, glb::Spill::new(std::env::temp_dir())), Vec::new());
    writer.add(&mut out, elements)?;
    writer.finish(&mut out, &mut warnings)?;
    out.flush()?;
    Ok(warnings)
}
