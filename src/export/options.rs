//! The caller's choices for an output.

use std::path::PathBuf;
#[cfg(feature = "files")]
use std::sync::Arc;

use glam::DVec3;

use super::format::Format;
#[cfg(feature = "files")]
use super::names::OutputNames;
use super::view::View;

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

/// A way out that an error or a warning advises. See [`Export::advice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// [`Export::split`], where the output is too large for one file.
    Split,
    /// [`Export::center`], where the model lies too far out for 32-bit numbers.
    Center,
    /// [`Frame::Map`](crate::Frame::Map), where several models lie far apart.
    MapFrame,
    /// [`Options::lines`](crate::Options::lines), where a file has lines and no body.
    Lines,
    /// [`Options::include`](crate::Options::include) of `IfcSpace`, where only spaces have bodies.
    Spaces,
    /// [`Options::types`](crate::Options::types), where only types have bodies.
    Types,
    /// [`Options::representation`](crate::Options::representation), where only other representations show anything.
    Representation,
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
    pub(super) names: Option<Names>,
    pub(super) up: Option<Up>,
    pub(super) unit: Option<f64>,
    pub(super) scale: Option<f64>,
    pub(super) offset: DVec3,
    pub(super) centre: bool,
    pub(super) ascii: bool,
    pub(super) split: Option<Split>,
    pub(super) report: Option<PathBuf>,
    pub(super) metadata: Option<PathBuf>,
    pub(super) normals: bool,
    pub(super) compact: bool,
    pub(super) view: View,
    pub(super) size: Option<[u32; 2]>,
    pub(super) format: Option<Format>,
    #[cfg(feature = "files")]
    pub(super) others: Arc<OutputNames>,
    pub(super) advice: Option<fn(Remedy) -> Option<&'static str>>,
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

    /// Multiplies all lengths, after any shift: 0.01 gives a model at 1:100. The output records the scale.
    ///
    /// ```
    /// let for_a_printer = ifcmesh::Export::default().unit(0.001).center(true).scale(1.0 / 100.0);
    /// ```
    pub fn scale(self, factor: f64) -> Export {
        Export { scale: Some(factor), ..self }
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

    /// Also writes the tree, types, materials, property sets and quantities to this JSON file, in the form of xeokit's
    /// metamodel. Its objects have the ids that the mesh file names them by.
    pub fn metadata(self, path: impl Into<PathBuf>) -> Export {
        Export { metadata: Some(path.into()), ..self }
    }

    /// Writes normals to OBJ: flat on planes and smooth on curved surfaces, as a GLB always has them.
    pub fn normals(self, normals: bool) -> Export {
        Export { normals, ..self }
    }

    /// Writes a GLB with few bytes and few draw calls: repeated shapes are drawn by GPU instancing, the rest is merged
    /// by material, and all is rounded within the tolerance and compressed. Each triangle still tells its element.
    /// The reader needs a meshopt decoder, and all shapes stay in memory until the file is written.
    pub fn compact(self, compact: bool) -> Export {
        Export { compact, ..self }
    }

    /// Where a PNG looks from.
    pub fn view(self, view: View) -> Export {
        Export { view, ..self }
    }

    /// The pixels of a PNG, from 1 to 16,384 each way. The default is 1600 by 1200.
    pub fn size(self, width: u32, height: u32) -> Export {
        Export { size: Some([width, height]), ..self }
    }

    /// Saves in this format whatever the path's extension, as for a pipe or device.
    pub fn format(self, format: Format) -> Export {
        Export { format: Some(format), ..self }
    }

    /// The outputs of other saves into the same folders. The files of a [split](Export::split) then get no name that
    /// a split of one of those could give.
    #[cfg(feature = "files")]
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

    pub(crate) fn get_split(&self) -> Option<Split> {
        self.split
    }

    /// These names, unless the caller has chosen.
    pub(crate) fn or_names(&self, names: Names) -> Export {
        self.clone().names(self.names.unwrap_or(names))
    }
}
