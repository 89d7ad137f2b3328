//! One run over one or several models: into memory, to a caller, or to files.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DAffine3;
use ifcmesh_ifc::{Document, WORLD_NOT_APPLIED, World};
use ifcmesh_kernel::raw::Instant;

#[cfg(feature = "files")]
use crate::export::Files;
use crate::input::File;
use crate::pipeline::{self, Shading};
use crate::placing::{FIRST_SHEARED_SHAPE, far_apart, move_element, rough_bounds};
use crate::{
    Bounds, Element, Error, ErrorKind, Export, Frame, Fuse, Input, Names, Options, Outcome, Remedy, Result, Scene,
    Skipped, Timing,
};

/// An indexed file.
#[derive(Clone)]
pub(crate) struct Opened {
    pub document: Arc<Document>,
    pub path: Option<PathBuf>,
    pub timings: Vec<Timing>,
}

/// Gives the model's path to an error that is about the model.
pub(crate) fn about_model(error: Error, path: Option<&Path>) -> Error {
    match path {
        Some(path) if !matches!(error.kind(), ErrorKind::BadOption | ErrorKind::Cancelled) => error.about(path),
        _ => error,
    }
}

/// A model, with its part in the run.
struct Member<'a> {
    opened: &'a Opened,
    /// `None` for a lone model, whose messages need no name.
    file: Option<Arc<File>>,
    world: World,
    ids: Vec<u64>,
}

impl Member<'_> {
    fn named(&self, message: &str) -> String {
        self.file.as_ref().map_or_else(|| message.into(), |file| format!("{}: {message}", file.name))
    }

    /// An error that has a path already is about an output.
    fn blamed(&self, error: Error) -> Error {
        let is_own = error.path().is_none() && !matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::Io);
        let error = if is_own { Error::new(error.kind(), self.named(&error.to_string())) } else { error };
        about_model(error, self.opened.path.as_deref())
    }
}

/// Models whose frames and selections are worked out, so that a wrong option fails before anything is meshed.
pub(crate) struct Run<'a> {
    members: Vec<Member<'a>>,
    options: &'a Options,
    /// What is known before meshing: the frame, the inputs, the warnings and the damage.
    start: Outcome,
    /// Models that could not be read. No output may take their place either.
    unread: &'a [(String, Option<PathBuf>)],
}

impl<'a> Run<'a> {
    /// Each model comes with its name, unless it is alone. `unread` has a message for each that could not be opened.
    pub fn new(
        models: impl IntoIterator<Item = (Option<&'a str>, &'a Opened)>,
        unread: &'a [(String, Option<PathBuf>)],
        options: &'a Options,
    ) -> Result<Run<'a>> {
        options.check()?;
        let (began, mut members) = (Instant::now(), Vec::new());
        for (index, (name, opened)) in models.into_iter().enumerate() {
            let file = name.map(|name| Arc::new(File::new(index, name, &opened.document)));
            let mut member = Member { opened, file, world: World::default(), ids: Vec::new() };
            member.world = options.frame.world(&opened.document).map_err(|error| member.blamed(error))?;
            members.push(member);
        }
        let mut run = Run { members, options, start: Outcome::default(), unread };
        let (ids, filter_warnings) = pipeline::select(&run.documents(), options).map_err(|error| run.blamed(error))?;
        run.members.iter_mut().zip(ids).for_each(|(member, ids)| member.ids = ids);
        run.start = run.first_outcome(filter_warnings);
        run.start.add_timings([Timing::since("plan", began)]);
        Ok(run)
    }

    fn documents(&self) -> Vec<&'a Document> {
        self.members.iter().map(|member| &*member.opened.document).collect()
    }

    /// An error about the whole run is about its model, if it has only one.
    fn blamed(&self, error: Error) -> Error {
        match &self.members[..] {
            [only] if only.file.is_none() => about_model(error, only.opened.path.as_deref()),
            _ => error,
        }
    }

    fn first_outcome(&self, filter_warnings: Vec<String>) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.frame = self.options.frame;
        outcome.damage.extend(self.unread.iter().map(|(message, _)| message.clone()));
        for member in &self.members {
            let Member { opened: Opened { document, timings, .. }, file, world, .. } = member;
            let holds = |warning: &&String| self.options.frame != Frame::Map || *warning != WORLD_NOT_APPLIED;
            let warnings = document.warnings().iter().filter(holds).chain(&world.warnings);
            outcome.warnings.extend(warnings.map(|warning| member.named(warning)));
            outcome.damage.extend(document.damage().iter().map(|damage| member.named(damage)));
            outcome.add_timings(timings.iter().cloned());
            let file = file.as_ref().map(|file| file.name.clone());
            outcome.inputs.push(Input { file, crs: world.crs.clone(), transform: world.transform });
        }
        outcome.warnings.extend(mismatch(&outcome));
        outcome.warnings.extend(self.options.quality.warnings().into_iter().chain(filter_warnings));
        outcome
    }

    /// Hands on the elements of one model after another, a window at a time.
    fn run(
        &self,
        shading: Shading,
        export: &Export,
        mut receive: impl FnMut(Vec<Element>) -> Result<()> + Send,
    ) -> Result<Outcome> {
        let (mut outcome, mut next_sheared) = (self.start.clone(), FIRST_SHEARED_SHAPE);
        let mut boxes = vec![Bounds::default(); self.members.len()];
        for (member, bounds) in self.members.iter().zip(&mut boxes) {
            let first_shape = outcome.shapes;
            let place = |mut window: Vec<Element>| {
                for element in &mut window {
                    if member.world.transform != DAffine3::IDENTITY {
                        move_element(element, member.world.transform, &mut next_sheared);
                    }
                    if member.file.is_some() {
                        element.file.clone_from(&member.file);
                        *bounds = bounds.union(rough_bounds(element));
                    }
                }
                receive(window)
            };
            let own = pipeline::run(&member.opened.document, &member.ids, first_shape, self.options, shading, place);
            outcome.absorb(own.map_err(|error| member.blamed(error))?, member.file.as_ref());
        }
        outcome.warnings.extend(self.distance_warnings(&boxes, export));
        Ok(outcome)
    }

    fn distance_warnings(&self, boxes: &[Bounds], export: &Export) -> Vec<String> {
        let name = |index: usize| self.members[index].file.as_ref().map_or("", |file| &file.name);
        let advice = match self.options.frame {
            Frame::Map => "their georeferencing may be wrong".into(),
            _ => format!("if they are georeferenced, {}", export.words_for(Remedy::MapFrame)),
        };
        let warning = |(far, near, metres): (usize, usize, f64)| {
            format!("{} lies {:.1} km from {}; {advice}", name(far), metres / 1e3, name(near))
        };
        far_apart(boxes).into_iter().map(warning).collect()
    }

    pub fn mesh(&self) -> Result<Scene> {
        let mut scene = self.collect(Shading::Eager, &Export::default())?;
        if self.options.fusing() == Some(Fuse::All) {
            scene.fuse_all(None, self.options)?;
        }
        Ok(scene)
    }

    fn collect(&self, shading: Shading, export: &Export) -> Result<Scene> {
        let (mut elements, most) = (Vec::new(), self.members.iter().map(|member| member.ids.len()).sum::<usize>());
        let outcome = self.run(shading, export, |mut batch| {
            // Most models come in one batch.
            if elements.is_empty() {
                elements = batch;
            } else {
                elements.reserve_exact(most.saturating_sub(elements.len()));
                elements.append(&mut batch);
            }
            Ok(())
        })?;
        let tolerance = self.options.quality.get_tolerance();
        let inputs = self.paths().into_iter().map(PathBuf::from).collect();
        Ok(Scene { elements, outcome, tolerance, names: Names::default(), fused: None, inputs })
    }

    pub fn stream(&self, mut receive: impl FnMut(Element) -> ControlFlow<()> + Send) -> Result<Outcome> {
        if self.options.fusing() == Some(Fuse::All) {
            let message = "one solid of all elements cannot be streamed; mesh or save it";
            return Err(Error::new(ErrorKind::BadOption, message));
        }
        self.run(Shading::Lazy, &Export::default(), |batch| match batch.into_iter().try_for_each(&mut receive) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::new(ErrorKind::Cancelled, "cancelled")),
        })
    }

    #[cfg(feature = "files")]
    pub fn save(&self, path: &Path, export: &Export) -> Result<Outcome> {
        if self.options.fusing() == Some(Fuse::All) {
            return self.save_whole(path, export);
        }
        let measure = || {
            let mut bounds = Bounds::default();
            self.run(Shading::Lazy, export, |batch| {
                bounds = batch.iter().map(Element::bounds).fold(bounds, Bounds::union);
                Ok(())
            })?;
            Ok(bounds)
        };
        let settings = export.settle(self.options.quality.get_tolerance(), measure)?.in_frame_of(&self.start);
        let mut files = Files::new(path, &self.paths(), settings, self.options.progress.clone().unwrap_or_default())?;
        let shading = if files.needs_buffers() { Shading::ForFiles } else { Shading::Lazy };
        let outcome = self.run(shading, export, |batch| files.add(&batch))?;
        if outcome.element_count() == 0 {
            let error = self.nothing_found(outcome.skipped(), export);
            if !outcome.skipped().is_empty() {
                // The report lists them all.
                files.commit(outcome)?;
            }
            return Err(error);
        }
        files.finish(outcome).map_err(|error| self.blamed(error))
    }

    #[cfg(feature = "files")]
    fn save_whole(&self, path: &Path, export: &Export) -> Result<Outcome> {
        let mut scene = self.collect(Shading::Lazy, export)?;
        if scene.elements.is_empty() {
            return Err(self.nothing_found(scene.outcome.skipped(), export));
        }
        // Fusing takes a while, so an output that cannot be written is refused first.
        let progress = self.options.progress.clone().unwrap_or_default();
        let files = Files::new(path, &self.paths(), scene.settle(export)?, progress)?;
        scene.fuse_all(export.get_split(), self.options)?;
        scene.save_to(files).map_err(|error| self.blamed(error))
    }

    fn paths(&self) -> Vec<&Path> {
        let read = self.members.iter().map(|member| &member.opened.path);
        read.chain(self.unread.iter().map(|(_, path)| path)).filter_map(Option::as_deref).collect()
    }

    /// The error for a run that gave no element. It ends with the options that would show something.
    fn nothing_found(&self, skipped: &[Skipped], export: &Export) -> Error {
        let error = pipeline::nothing_found(&self.documents(), self.options);
        let mut parts: Vec<String> = self.unread.iter().map(|(message, _)| message.clone()).collect();
        if let Some(first) = skipped.first() {
            let which = match skipped.len() {
                1 => "the only product with a shape was skipped,".into(),
                count => format!("all {count} products with a shape were skipped, such as"),
            };
            let file = first.file().map_or_else(String::new, |file| format!(" of {file}"));
            parts.push(format!("{which} #{} {}{file}: {}", first.id(), first.class(), first.reason()));
        }
        parts.push(error.to_string());
        let selected: Vec<_> = self.members.iter().map(|member| (&*member.opened.document, &member.ids[..])).collect();
        for (what, remedy) in pipeline::unshown(&selected, self.options) {
            parts.push(format!("to get {what}, {}", export.words_for(remedy)));
        }
        self.blamed(Error::new(error.kind(), parts.join("; ")))
    }
}

/// A warning where the frame is not the same one in all models.
fn mismatch(outcome: &Outcome) -> Option<String> {
    /// In metres, and in the components of an axis.
    const SAME_PLACEMENT: f64 = 1e-6;
    let name = |input: &Input| input.file.clone().unwrap_or_default();
    if outcome.frame == Frame::Map {
        let mut systems = outcome.inputs.iter().filter_map(|input| Some((input, input.crs.as_deref()?)));
        let (first, own) = systems.next()?;
        let (other, crs) = systems.find(|(_, crs)| !crs.eq_ignore_ascii_case(own))?;
        return Some(format!("{} is in {own} and {} in {crs}; neither was reprojected", name(first), name(other)));
    }
    let (first, frame) = (outcome.inputs.first()?, outcome.frame.name());
    let other = outcome.inputs.iter().find(|other| !other.transform.abs_diff_eq(first.transform, SAME_PLACEMENT))?;
    Some(format!(
        "{} and {} place their {frame} differently; each is in the frame of its own",
        name(first),
        name(other)
    ))
}
