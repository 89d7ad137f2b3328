//! From records to kernel shapes. Every difference between schemas, every unit and every exporter's quirk ends here.

mod alignment;
mod alignment_lines;
mod body;
mod brep;
mod choice;
mod composite;
mod connection;
mod curve;
mod curve_segment;
mod directrix;
mod draft_alignment;
mod face_set;
mod faces;
mod frames;
mod inherited;
mod items;
mod knots;
mod layers;
mod linear_axes;
mod linear_placement;
mod lines;
mod parameter;
mod part;
mod placement;
mod plan;
mod profile;
mod representation;
mod sectioned;
mod skipped;
mod solid;
mod station;
mod style;
mod surface;
mod survey;
mod swept;
mod tags;
mod trace;
mod transition;
mod types;
mod world;

use std::sync::Arc;

use glam::DAffine3;
use ifcmesh_kernel::{Note, NoteKind, Profile, ShapeError, Solid, Status, raw};
use rustc_hash::FxHashMap;

pub use body::Trial;
pub use choice::Choice;
pub use connection::ConnectionShape;
use inherited::{Constituents, NamedColour};
pub use layers::{Layering, MaterialLayer};
pub use lines::Line;
pub use part::Part;
pub use plan::Plan;
pub use world::World;

use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Document, Fault, Limits, Step};

/// What a part that was left out counts as against the limit: broken input must not be cheaper to repeat than sound.
const COST_OF_A_FAULT: usize = 16;

/// The warning on a file whose contexts move the world. It does not hold in the frame of a map.
pub const WORLD_NOT_APPLIED: &str =
    "the WorldCoordinateSystem is not the identity; as in most viewers, it was not applied";

/// A representation map, and the material set whose constituents colour its items.
type MapKey = (u64, Option<u64>);

/// Reads shapes from a document. It remembers what neighbouring elements tend to share, so keep it for several.
///
/// Each file of this folder adds the methods for one family of entities. They call each other freely, since the
/// entities themselves nest: a surface is swept from a curve, and a curve may lie on a surface. Types and free
/// functions are imported one way only.
pub struct Reader<'a> {
    document: &'a Document,
    notes: Vec<Note>,
    /// The records being read, outermost first.
    open: Vec<u64>,
    /// What the current element has expanded to so far.
    expansion: usize,
    /// Radians per file unit, while another reading of a curve's angles is tried.
    trial_angle: Option<f64>,
    placements: FxHashMap<u64, DAffine3>,
    colours: FxHashMap<u64, Option<NamedColour>>,
    /// Those of the product being planned.
    constituents: Option<Constituents>,
    /// The representation maps of the type being planned.
    type_maps: Vec<Record<'a>>,
    /// Only kept while an element is asked for its layers or the name of a colour.
    seen: Option<Seen>,
    /// Whether each map that was asked about holds a box, clearance or drawing.
    accessory_maps: FxHashMap<u64, bool>,
    /// Maps and boolean operands that were read, each with what it expands to.
    maps: FxHashMap<MapKey, (Arc<[part::Group]>, usize)>,
    operands: FxHashMap<u64, (Solid, usize)>,
    last_profile: Option<KnownProfile>,
}

/// A solid's profile that was read with no note. One beam's is often the next one's.
struct KnownProfile {
    id: u64,
    profile: Profile,
    /// How deep it lay, and what it expanded to, for the limits.
    depth: usize,
    cost: usize,
}

/// What a reader has come across. A reader that plans or meshes keeps none.
#[derive(Default)]
struct Seen {
    /// Representations and items.
    members: Vec<u64>,
    colours: Vec<NamedColour>,
}

impl Document {
    /// Reads an indexed file's relationships, on the current rayon pool.
    pub fn new(step: Step, limits: Limits) -> Document {
        let mut document = Document::survey(step, limits);
        if document.reader().world_is_moved() {
            document.warnings.push(WORLD_NOT_APPLIED.into());
        }
        document
    }

    /// A reader for one thread.
    pub fn reader(&self) -> Reader<'_> {
        Reader::new(self)
    }
}

/// Blames a kernel's refusal on a record.
trait Blame<T> {
    fn blame(self, record: Record) -> Result<T>;
}

impl<T> Blame<T> for std::result::Result<T, ShapeError> {
    #[inline]
    fn blame(self, record: Record) -> Result<T> {
        self.map_err(|error| record.fault(error.note_kind(), error))
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn new(document: &'a Document) -> Reader<'a> {
        let (placements, colours, maps, operands) = Default::default();
        Reader {
            document,
            notes: Vec::new(),
            open: Vec::new(),
            expansion: 0,
            trial_angle: None,
            placements,
            colours,
            constituents: None,
            type_maps: Vec::new(),
            seen: None,
            maps,
            accessory_maps: FxHashMap::default(),
            operands,
            last_profile: None,
        }
    }

    /// The notes since the last call.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes)
    }

    /// Starts on another element or shape, whose limits count afresh.
    pub fn begin(&mut self) {
        self.expansion = 0;
        self.open.clear();
        if !self.operands.is_empty() {
            self.operands = FxHashMap::default();
        }
    }

    #[cold]
    fn note(&mut self, kind: NoteKind, status: Status, record: Record, message: &str) {
        self.keep(raw::note(kind, status, Some(record.id), record.fault(kind, message).message()));
    }

    fn keep(&mut self, note: Note) {
        if self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }

    /// Notes a failed part as left out, unless a limit failed it, which ends the whole element.
    fn or_leave_out<T>(&mut self, result: Result<T>, what: &str) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(fault) if self.expansion > self.document.limits.expansion => Err(fault),
            Err(fault) => {
                self.keep(raw::note(
                    fault.kind(),
                    Status::Degraded,
                    Some(fault.entity()),
                    format!("{} ({what} was left out)", fault.message()),
                ));
                self.expansion += COST_OF_A_FAULT;
                Ok(None)
            }
        }
    }

    fn record(&self, id: u64) -> Result<Record<'a>> {
        self.document
            .step
            .get(id)
            .ok_or_else(|| Fault::new(NoteKind::MissingEntity, id, "is referred to, but is not in the file".into()))
    }

    #[inline]
    fn count_expansion(&mut self, record: Record, amount: usize) -> Result<()> {
        self.expansion = self.expansion.saturating_add(amount);
        match self.document.limits.expansion {
            limit if self.expansion > limit => {
                Err(record.fault(NoteKind::Limit, format_args!("expands to more than the limit of {limit} parts")))
            }
            _ => Ok(()),
        }
    }

    /// Runs `read` one level deeper, unless that is too deep or the record contains itself.
    #[inline]
    fn nested<T>(&mut self, record: Record, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.count_expansion(record, 1)?;
        if self.open.contains(&record.id) {
            return Err(record.fault(NoteKind::Cycle, "is part of a cycle of references"));
        } else if self.open.len() >= self.document.limits.depth {
            return Err(record.fault(
                NoteKind::Limit,
                format_args!("is nested deeper than the limit of {}", self.document.limits.depth),
            ));
        }
        self.open.push(record.id);
        let result = read(self);
        self.open.pop();
        result
    }

    fn is_early(&self) -> bool {
        self.document.step.schema.is_early()
    }

    #[inline]
    fn length(&self, cursor: &mut Cursor) -> Result<f64> {
        Ok(cursor.number()? * self.document.length)
    }

    /// A length that counts as zero where it is unset.
    #[inline]
    fn length_or_zero(&self, cursor: &mut Cursor) -> Result<f64> {
        Ok(cursor.optional(Cursor::number)?.unwrap_or(0.0) * self.document.length)
    }

    #[inline]
    fn lengths<const N: usize>(&self, cursor: &mut Cursor) -> Result<[f64; N]> {
        let mut lengths = [0.0; N];
        for length in &mut lengths {
            *length = self.length(cursor)?;
        }
        Ok(lengths)
    }

    /// Radians per file unit.
    fn angle_unit(&mut self) -> f64 {
        let unit = self.trial_angle.unwrap_or_else(|| self.document.angle());
        if self.document.declared_angle.is_none() && self.trial_angle.is_none() {
            let name = if unit == 1.0 { "radians" } else { "degrees" };
            self.keep(raw::note(
                NoteKind::AngleUnitAssumed,
                Status::Exact,
                None,
                format!("the file declares no angle unit; {name} were assumed"),
            ));
        }
        unit
    }

    /// Degrees where the file says radians, and the other way round.
    fn other_angle_unit(&self) -> f64 {
        if self.document.angle() == 1.0 { 1_f64.to_radians() } else { 1.0 }
    }

    fn angle(&mut self, cursor: &mut Cursor) -> Result<f64> {
        let value = cursor.optional(Cursor::number)?.unwrap_or(0.0);
        Ok(if value == 0.0 { 0.0 } else { value * self.angle_unit() })
    }
}
