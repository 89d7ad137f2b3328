//! The output formats, and their extensions.

use std::path::Path;

/// An output format.
///
/// ```
/// use ifcmesh::Format;
///
/// assert_eq!(Format::from_path("out/House.3MF"), Some(Format::ThreeMf));
/// assert_eq!(Format::Glb.extension(), "glb");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Triangles with no names or colours, binary unless [`Export::ascii`](crate::Export::ascii).
    Stl,
    /// An object for each element, with an MTL file of colours beside it.
    Obj,
    /// Binary glTF 2.0 with the spatial tree, instancing, normals and colours.
    Glb,
    /// A shaded picture. Writing it needs the Cargo feature `png`.
    Png,
    /// 3MF, for printing: closed solids with their unit, colours and names. Writing it needs the Cargo feature
    /// `archives`.
    ThreeMf,
}

impl Format {
    const ALL: [Format; 5] = [Format::Stl, Format::Obj, Format::Glb, Format::Png, Format::ThreeMf];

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
            Format::ThreeMf => "3mf",
        }
    }
}
