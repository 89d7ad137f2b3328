//! The sum of a run: counts, warnings grouped by cause, and times.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use glam::DVec3;
use ifcmesh_ifc::{Identity, Kind};
use ifcmesh_kernel::raw::Instant;

use crate::input::File;
use crate::{Element, Frame, Input, Note, NoteKind, Status};

/// The sum of a run.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// let outcome = scene.outcome();
/// for cause in outcome.causes() {
///     println!("{} elements, such as #{}: {}", cause.count, cause.element, cause.note);
/// }
/// assert!(outcome.is_complete() && outcome.element_count() == scene.elements().len());
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    by_status: [usize; 4],
    triangles: u64,
    lines: usize,
    pub(crate) shapes: usize,
    causes: Vec<Cause>,
    cause_indices: HashMap<(NoteKind, Status, Option<Kind>), usize>,
    pub(crate) warnings: Vec<String>,
    pub(crate) damage: Vec<String>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) timings: Vec<Timing>,
    pub(crate) shift: DVec3,
    pub(crate) whole: Option<Whole>,
    pub(crate) frame: Frame,
    pub(crate) inputs: Vec<Input>,
}

/// The solid that [`Fuse::All`](crate::Fuse::All) made. For a split output, the sums over its files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Whole {
    /// In cubic metres.
    pub volume: f64,
    /// In square metres, with the walls of its voids.
    pub area: f64,
    /// Its triangles.
    pub triangles: u64,
    /// How many separate solids it has.
    pub pieces: usize,
    /// How many voids they enclose.
    pub voids: usize,
    /// The STEP ids of the elements with an open surface, which was left out. Among several models ids repeat, and
    /// the elements' notes tell which are meant.
    pub open: Vec<u64>,
    /// The STEP ids of the elements with a solid that could not be united, and was kept as it is.
    pub not_united: Vec<u64>,
}

/// Notes of one kind and status, about entities of one class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// The first such note.
    pub note: Note,
    /// The STEP id of the first element with one.
    pub element: u64,
    /// The [file](Element::file) of that element.
    pub file: Option<String>,
    /// How many elements have one.
    pub count: usize,
    /// The index of its file, and its id.
    last_element: (usize, u64),
}

/// A selected product that has a shape, but nothing in it to mesh, such as one with only a box or an axis.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// for product in scene.outcome().skipped() {
///     println!("#{} {}: {}", product.id(), product.class(), product.reason());
/// }
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Skipped {
    pub(crate) identity: Identity,
    pub(crate) reason: String,
    pub(crate) file: Option<Arc<File>>,
}

impl Skipped {
    /// Its STEP id.
    pub fn id(&self) -> u64 {
        self.identity.id
    }

    /// Its GlobalId.
    pub fn guid(&self) -> Option<&str> {
        self.identity.guid.as_deref()
    }

    /// Its IFC class, such as `IfcGrid`.
    pub fn class(&self) -> &str {
        &self.identity.class
    }

    /// Its name.
    pub fn name(&self) -> Option<&str> {
        self.identity.name.as_deref()
    }

    /// As [`Element::file`].
    pub fn file(&self) -> Option<&str> {
        self.file.as_ref().map(|file| file.name.as_str())
    }

    /// Why it gave nothing, such as "it has no body, only 'Axis'". The words may change between releases.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

/// The time that one stage took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// The stage, in words that may change between releases.
    pub stage: String,
    /// Its time; for a method of the booleans, summed over the threads.
    pub time: Duration,
}

impl Timing {
    pub(crate) fn since(stage: &str, start: Instant) -> Timing {
        Timing { stage: stage.into(), time: start.elapsed() }
    }
}

impl Outcome {
    /// How many elements there were.
    pub fn element_count(&self) -> usize {
        self.by_status.iter().sum()
    }

    /// How many elements ended with this status.
    pub fn count(&self, status: Status) -> usize {
        self.by_status[status as usize]
    }

    /// The triangles drawn, counting each instance.
    pub fn triangle_count(&self) -> u64 {
        self.triangles
    }

    /// How many elements have only lines or points.
    pub fn line_element_count(&self) -> usize {
        self.lines
    }

    /// How many distinct shapes were meshed.
    pub fn shape_count(&self) -> usize {
        self.shapes
    }

    /// Whether nothing was left out: no element is degraded or failed, and the file is not damaged.
    pub fn is_complete(&self) -> bool {
        self.count(Status::Degraded) + self.count(Status::Failed) == 0 && self.damage.is_empty()
    }

    /// The elements' notes, grouped by cause, in the order of their first appearance.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// What was assumed about the file, the filters or the output as a whole.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The parts of the file that could not be read, such as a cut-off end. Among several models, also each that
    /// could not be read at all.
    pub fn damage(&self) -> &[String] {
        &self.damage
    }

    /// The selected products whose shape has nothing to mesh, in the order of their STEP ids. They are not
    /// elements, and do not count against [`Outcome::is_complete`].
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// The files that were written.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// How far the model was moved in the files, in metres along its own axes.
    pub fn shift(&self) -> DVec3 {
        self.shift
    }

    /// The coordinates of the meshes.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// In [`Frame::Map`], the name of the coordinate reference system. Of several, the first.
    pub fn crs(&self) -> Option<&str> {
        self.inputs.iter().find_map(|input| input.crs.as_deref())
    }

    /// The models that were read, each with its way into the frame.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Where the time went.
    pub fn timings(&self) -> &[Timing] {
        &self.timings
    }

    /// The figures of the fused solid, under [`Fuse::All`](crate::Fuse::All).
    pub fn whole(&self) -> Option<&Whole> {
        self.whole.as_ref()
    }

    /// Adds times to those of the same stage.
    pub(crate) fn add_timings(&mut self, timings: impl IntoIterator<Item = Timing>) {
        for timing in timings {
            match self.timings.iter_mut().find(|known| known.stage == timing.stage) {
                Some(known) => known.time += timing.time,
                None => self.timings.push(timing),
            }
        }
    }

    /// Adds what one model gave, which is that of `file` where there are several.
    pub(crate) fn absorb(&mut self, other: Outcome, file: Option<&Arc<File>>) {
        self.by_status.iter_mut().zip(other.by_status).for_each(|(sum, count)| *sum += count);
        self.triangles += other.triangles;
        self.lines += other.lines;
        self.shapes += other.shapes;
        let mut keys: Vec<_> = other.cause_indices.into_iter().collect();
        keys.sort_unstable_by_key(|&(_, index)| index);
        for ((key, _), cause) in keys.into_iter().zip(other.causes) {
            let index = *self.cause_indices.entry(key).or_insert(self.causes.len());
            match self.causes.get_mut(index) {
                Some(known) => known.count += cause.count,
                None => self.causes.push(Cause { file: file.map(|file| file.name.clone()), ..cause }),
            }
        }
        let prefix = file.map_or_else(String::new, |file| format!("{}: ", file.name));
        self.warnings.extend(other.warnings.iter().map(|warning| format!("{prefix}{warning}")));
        let mut skipped = other.skipped;
        skipped.iter_mut().for_each(|skipped| skipped.file = file.cloned());
        if self.skipped.is_empty() {
            self.skipped = skipped;
        } else {
            self.skipped.append(&mut skipped);
        }
        self.add_timings(other.timings);
    }

    /// Counts the elements again, after their notes have changed.
    pub(crate) fn recount(&mut self, elements: &[Element]) {
        (self.by_status, self.triangles, self.lines, self.causes, self.cause_indices) = Default::default();
        elements.iter().for_each(|element| self.add(element));
    }

    pub(crate) fn add(&mut self, element: &Element) {
        self.by_status[element.status() as usize] += 1;
        let triangles = element.triangle_count();
        self.triangles += triangles;
        self.lines += usize::from(triangles == 0 && !element.instances().is_empty());
        let key = (element.file_index(), element.id());
        for note in element.notes() {
            let class = note.entity().zip(element.origin.as_ref()).map(|(id, origin)| origin.0.kind(id));
            let index = *self.cause_indices.entry((note.kind(), note.status(), class)).or_insert(self.causes.len());
            match self.causes.get_mut(index) {
                Some(cause) if cause.last_element == key => {}
                Some(cause) => (cause.count, cause.last_element) = (cause.count + 1, key),
                None => self.causes.push(Cause {
                    note: note.clone(),
                    element: element.id(),
                    count: 1,
                    file: element.file().map(String::from),
                    last_element: key,
                }),
            }
        }
    }
}
