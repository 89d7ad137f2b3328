//! Shares out elements among the output files, the report and the metadata.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::slice;

use ifcmesh_kernel::raw::Instant;

use super::destination::{Destination, folder_of};
use super::dispatch::writer;
use super::format::Format;
use super::metadata::Metadata;
use super::names::{SplitNames, material_path};
use super::options::Split;
use super::pending::Pending;
use super::report::Report;
use super::settings::Settings;
use super::spill::Spill;
use super::staging::{Role, Staging};
use super::writer::Writer;
use crate::{Element, Error, ErrorKind, Outcome, Progress, Result, Status, Timing};

/// The most causes that the error for a wholly failed file lists.
const CAUSES_LISTED: usize = 3;

/// A mesh file in the making.
struct Output {
    pending: Pending,
    writer: Box<dyn Writer>,
    /// Where an OBJ's MTL goes. Nothing can lie beside a stream.
    materials: Option<PathBuf>,
}

impl Output {
    fn add(&mut self, elements: &[Element]) -> Result<()> {
        let added = self.pending.file().map_err(Error::from).and_then(|file| self.writer.add(file, elements));
        added.map_err(|error| error.writing(&self.pending.path))
    }

    /// Returns the content of the MTL, if the format has one.
    fn finish(&mut self, warnings: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let finished = self.pending.file().map_err(Error::from).and_then(|file| self.writer.finish(file, warnings));
        finished.map_err(|error| error.writing(&self.pending.path))
    }
}

pub(crate) struct Files {
    format: Format,
    settings: Settings,
    names: SplitNames,
    /// The files of a split by storey or type, or the one file.
    outputs: Vec<Output>,
    by_group: HashMap<String, usize>,
    /// Shared by the files of a split by storey or type.
    spill: Spill,
    report: Option<(Pending, Report)>,
    metadata: Option<(Pending, Metadata)>,
    warnings: Vec<String>,
    /// Last, since it removes the folders that the files above lie in.
    staging: Staging,
}

impl Files {
    pub fn new(path: &Path, inputs: &[&Path], settings: Settings, progress: Progress) -> Result<Files> {
        let refuse = |message: String| Err(Error::new(ErrorKind::BadOption, message).about(path));
        let Some(format) = settings.export.format.or(Format::from_path(path)) else {
            return refuse(format!(
                "cannot tell the format of {}: end it in .stl, .obj, .glb, .3mf or .png",
                path.display()
            ));
        };
        let is_split = settings.export.split.is_some();
        if is_split && matches!(Destination::of(path), Ok(Destination::Stream(_))) {
            return refuse(format!("{} is a stream, so it cannot be split into files", path.display()));
        }
        let mut files = Files {
            format,
            settings,
            names: SplitNames::new(path),
            outputs: Vec::new(),
            by_group: HashMap::new(),
            spill: Spill::new(folder_of(path)),
            report: None,
            metadata: None,
            warnings: Vec::new(),
            staging: Staging::new(inputs, progress),
        };
        if let Some(report) = &files.settings.export.report {
            files.report = Some((files.staging.create(report, Role::Report)?, Report::default()));
        }
        if let Some(metadata) = &files.settings.export.metadata {
            files.metadata = Some((files.staging.create(metadata, Role::Output)?, Metadata::new(&files.settings)));
        }
        if !is_split {
            let only = files.start(path, None)?;
            files.outputs.push(only);
        }
        Ok(files)
    }

    pub fn needs_buffers(&self) -> bool {
        matches!(self.format, Format::Glb | Format::Png) || (self.format == Format::Obj && self.settings.export.normals)
    }

    fn start(&mut self, path: &Path, shared_spill: Option<Spill>) -> Result<Output> {
        let pending = self.staging.create(path, Role::Output)?;
        let materials = match &pending.destination {
            Destination::File { target, .. } => Some(material_path(target)),
            Destination::Stream(_) => None,
        };
        let spill = shared_spill.unwrap_or_else(|| Spill::new(folder_of(&pending.temporary)));
        Ok(Output { writer: writer(self.format, &self.settings, materials.clone(), spill)?, pending, materials })
    }

    pub fn add(&mut self, elements: &[Element]) -> Result<()> {
        self.list(elements)?;
        self.draw(elements)
    }

    /// Adds elements to the report and the metadata alone.
    pub fn list(&mut self, elements: &[Element]) -> Result<()> {
        if let Some((pending, report)) = &mut self.report {
            let added = pending.file().map_err(Error::from).and_then(|file| report.add(file, elements));
            added.map_err(|error| error.writing(&pending.path))?;
        }
        if let Some((pending, metadata)) = &mut self.metadata {
            let added = pending.file().map_err(Error::from).and_then(|file| metadata.add(file, elements));
            added.map_err(|error| error.writing(&pending.path))?;
        }
        Ok(())
    }

    /// Adds elements to the mesh files alone.
    pub fn draw(&mut self, elements: &[Element]) -> Result<()> {
        let mut drawn = elements.iter().filter(|element| !element.instances().is_empty());
        match self.settings.export.split {
            None => self.outputs[0].add(elements),
            Some(Split::Element) => drawn.try_for_each(|element| self.add_alone(element)),
            Some(Split::Type) => self.add_grouped(drawn, |element| (element.class().into(), element.class())),
            Some(Split::Storey) => self.add_grouped(drawn, |element| match element.storey() {
                Some(storey) => (element.floor().unwrap_or_default(), storey.name().unwrap_or("storey")),
                None => (String::new(), "no-storey"),
            }),
        }
    }

    fn add_alone(&mut self, element: &Element) -> Result<()> {
        let path = self.names.claim(&self.settings.name(element), &self.settings.export.others);
        let mut output = self.start(&path, None)?;
        output.add(slice::from_ref(element))?;
        self.complete(output)
    }

    /// `group_of` gives an element's group, and the label for that group's file. Only one file is open at a time.
    fn add_grouped<'a>(
        &mut self,
        elements: impl Iterator<Item = &'a Element>,
        group_of: impl Fn(&'a Element) -> (String, &'a str),
    ) -> Result<()> {
        let mut members: Vec<(usize, &Element)> = Vec::new();
        for element in elements {
            let (group, label) = group_of(element);
            let index = *self.by_group.entry(group).or_insert(self.outputs.len());
            if index == self.outputs.len() {
                let path = self.names.claim(label, &self.settings.export.others);
                let mut output = self.start(&path, Some(self.spill.clone()))?;
                output.pending.close();
                self.outputs.push(output);
            }
            members.push((index, element));
        }
        members.sort_by_key(|&(index, _)| index);
        for group in members.chunk_by(|a, b| a.0 == b.0) {
            let output = &mut self.outputs[group[0].0];
            group.iter().try_for_each(|&(_, element)| output.add(slice::from_ref(element)))?;
            output.pending.close();
        }
        Ok(())
    }

    fn complete(&mut self, mut output: Output) -> Result<()> {
        let materials = output.finish(&mut self.warnings)?;
        self.staging.add_complete(output.pending);
        match (materials, output.materials) {
            (Some(content), Some(path)) => {
                let mut pending = self.staging.create(&path, Role::Output)?;
                let written = pending.file().and_then(|file| file.write_all(&content));
                written.map_err(|error| Error::from(error).writing(&path))?;
                self.staging.add_complete(pending);
            }
            (Some(_), None) => self.warnings.push("an OBJ in a stream has no MTL beside it, and so no colours".into()),
            (None, _) => {}
        }
        Ok(())
    }

    /// Where every element failed, only the report is written.
    pub fn finish(mut self, outcome: Outcome) -> Result<Outcome> {
        let start = Instant::now();
        if outcome.element_count() > 0 && outcome.count(Status::Failed) == outcome.element_count() {
            return Err(every_element_failed(&self.commit(outcome)?));
        }
        for output in std::mem::take(&mut self.outputs) {
            self.complete(output)?;
        }
        if let Some((mut pending, metadata)) = self.metadata.take() {
            let finished =
                pending.file().map_err(Error::from).and_then(|file| metadata.finish(file, &mut self.warnings));
            finished.map_err(|error| error.writing(&pending.path))?;
            self.staging.add_complete(pending);
        }
        let mut outcome = self.commit(outcome)?;
        outcome.timings.push(Timing::since("finish writing", start));
        Ok(outcome)
    }

    /// Puts the report in place, with the outputs that are complete. Any others are deleted.
    pub fn commit(mut self, mut outcome: Outcome) -> Result<Outcome> {
        self.outputs.clear();
        self.metadata = None;
        let mut seen = HashSet::new();
        outcome.warnings.extend(self.warnings.drain(..).filter(|warning| seen.insert(warning.clone())));
        outcome.shift = self.settings.shift;
        if let Some((mut pending, report)) = self.report {
            let finished =
                pending.file().map_err(Error::from).and_then(|file| report.finish(file, &outcome, self.settings.scale));
            finished.map_err(|error| error.writing(&pending.path))?;
            self.staging.add_complete(pending);
        }
        outcome.files = self.staging.commit(&mut outcome.warnings)?;
        Ok(outcome)
    }
}

fn every_element_failed(outcome: &Outcome) -> Error {
    let failures = outcome.causes().iter().filter(|cause| cause.note.status() == Status::Failed);
    let mut causes: Vec<String> = outcome.damage().first().cloned().into_iter().collect();
    causes.extend(failures.take(CAUSES_LISTED).map(|cause| cause.note.to_string()));
    Error::new(ErrorKind::NothingToWrite, format!("every element failed: {}", causes.join("; ")))
}
