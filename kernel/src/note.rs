//! What happened to a shape on its way to a mesh.

use std::fmt;

use crate::NoteKind;

/// How faithful a mesh is to its definition, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Meshed as defined.
    #[default]
    Exact,
    /// The definition had a fault, which was mended.
    Repaired,
    /// A part, face or cut was left out, or the mesh is no sound solid.
    Degraded,
    /// There is no mesh.
    Failed,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Status::Exact => "exact",
            Status::Repaired => "repaired",
            Status::Degraded => "degraded",
            Status::Failed => "failed",
        })
    }
}

/// One thing that was assumed, mended or left out.
///
/// ```
/// use ifcmesh::{Model, NoteKind, Options};
///
/// # std::env::set_current_dir("..").unwrap();
/// let scene = Model::open("samples/house.ifc")?.mesh(&Options::default())?;
/// for note in scene.elements().iter().flat_map(|element| element.notes()) {
///     match note.kind() {
///         NoteKind::CutLeftOut => println!("a volume may be too large: {note}"),
///         kind => println!("{kind} ({}): {note}", note.status()),
///     }
/// }
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    kind: NoteKind,
    status: Status,
    entity: Option<u64>,
    message: String,
}

/// A note about an entity. The message does not repeat the entity's id.
pub fn note(kind: NoteKind, status: Status, entity: Option<u64>, message: impl Into<String>) -> Note {
    Note { kind, status, entity, message: message.into() }
}

impl Note {
    /// Its cause. Match on this: the wording of a message may change.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// The best status that a mesh with this note can have.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The STEP id of the entity concerned, when the shape came from a file.
    pub fn entity(&self) -> Option<u64> {
        self.entity
    }

    /// A plain sentence, without the entity's id.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.entity {
            Some(entity) => write!(f, "#{entity} {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}
