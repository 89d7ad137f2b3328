//! Output files. Each is written under a temporary name, and all are renamed once all are complete.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::pending::{NewFolders, Pending, same_place};
use super::report::Report;
use super::{Settings, Writer, obj, writer};
use crate::{Element, Error, ErrorKind, Format, Outcome, Progress, Result, Split, Status, Timing};

/// The most characters that a name from the file adds to a file name.
const LONGEST_LABEL: usize = 48;

struct Open {
    file: File,
    pending: Pending,
    writer: Box<dyn Writer>,
}

pub(crate) struct Files {
    path: PathBuf,
    input: Option<PathBuf>,
    format: Format,
    settings: Settings,
    /// The files of a split by storey or type, or the one file.
    open: Vec<Open>,
    by_group: HashMap<String, usize>,
    /// In lower case, for file systems that ignore it, each with the last number given to its namesakes.
    labels: HashMap<String, usize>,
    complete: Vec<Pending>,
    report: Option<(File, Pending, Report)>,
    warnings: Vec<String>,
    progress: Progress,
    /// Last, so that it is dropped after the files in them.
    folders: NewFolders,
}

impl Files {
    pub fn new(path: &Path, input: Option<&Path>, settings: Settings, progress: Progress) -> Result<Files> {
        let Some(format) = Format::from_path(path) else {
            return Err(Error::new(
                ErrorKind::BadOption,
                format!("cannot tell the format of {}: end it in .stl, .obj, .glb or .png", path.display()),
            ));
        };
        let (open, by_group, labels, complete, report, warnings, folders) = Default::default();
        let (path, input) = (path.to_owned(), input.map(Path::to_owned));
        let mut files = Files {
            path,
            input,
            format,
            settings,
            open,
            by_group,
            labels,
            complete,
            report,
            warnings,
            progress,
            folders,
        };
        let report = files.settings.export.report.clone();
        if files.settings.export.split.is_some() {
            [&files.path].into_iter().chain(&report).try_for_each(|path| files.folders.make_for(path))?;
            files.progress.litter().extend(files.folders.outermost_first());
        }
        if let Some(report) = report {
            files.report = Some(files.create(&report).map(|(file, pending)| (file, pending, Report::default()))?);
        }
        if files.settings.export.split.is_none() {
            let only = files.start(&files.path)?;
            files.open.push(only);
        }
        Ok(files)
    }

    pub fn needs_buffers(&self) -> bool {
        matches!(self.format, Format::Glb | Format::Png)
    }

    fn create(&self, path: &Path) -> Result<(File, Pending)> {
        let refuse = |what| Err(Error::new(ErrorKind::BadOption, format!("{} is {what}", path.display())));
        if self.input.as_deref().is_some_and(|input| path.exists() && same_place(input, path)) {
            refuse("the input, and is not written over")
        } else if self.report.as_ref().is_some_and(|(_, report, _)| same_place(&report.path, path)) {
            refuse("both the report and an output")
        } else {
            let mut litter = self.progress.litter();
            Pending::create(path).inspect(|(_, pending)| litter.push(pending.temporary_path().into()))
        }
    }

    fn start(&self, path: &Path) -> Result<Open> {
        let (file, pending) = self.create(path)?;
        Ok(Open { file, writer: writer(self.format, &self.settings, Some(&pending.target)), pending })
    }

    /// The output's path with a label before its extension. Only letters, digits and a few marks get through.
    fn labelled(&mut self, label: &str) -> PathBuf {
        let safe = |c: char| if c.is_alphanumeric() || "-_$".contains(c) { c } else { '_' };
        let label: String = label.chars().take(LONGEST_LABEL).map(safe).collect();
        let mut unique = label.clone();
        while self.labels.contains_key(&unique.to_lowercase()) {
            let number = self.labels.entry(label.to_lowercase()).or_default();
            *number += 1;
            unique = format!("{label}-{number}");
        }
        self.labels.insert(unique.to_lowercase(), 1);
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{unique}."));
        name.push(self.path.extension().unwrap_or_default());
        self.path.with_file_name(name)
    }

    pub fn add(&mut self, elements: &[Element]) -> Result<()> {
        if let Some((file, pending, report)) = &mut self.report {
            report.add(file, elements).map_err(|error| error.writing(&pending.path))?;
        }
        let Some(split) = self.settings.export.split else { return self.open[0].add(elements) };
        for element in elements.iter().filter(|element| !element.instances().is_empty()) {
            let (group, label) = match (split, element.storey()) {
                (Split::Element, _) => {
                    let path = self.labelled(&self.settings.name(element));
                    let mut own = self.start(&path)?;
                    own.add(std::slice::from_ref(element))?;
                    self.close(own)?;
                    continue;
                }
                (Split::Storey, Some(storey)) => (storey.id().to_string(), storey.name().unwrap_or("storey")),
                (Split::Storey, None) => (String::new(), "no-storey"),
                (Split::Type, _) => (element.class().into(), element.class()),
            };
            let index = *self.by_group.entry(group).or_insert(self.open.len());
            if index == self.open.len() {
                let path = self.labelled(label);
                self.open.push(self.start(&path)?);
            }
            self.open[index].add(std::slice::from_ref(element))?;
        }
        Ok(())
    }

    fn close(&mut self, Open { mut file, pending, mut writer }: Open) -> Result<()> {
        let companion = writer.finish(&mut file, &mut self.warnings).map_err(|error| error.writing(&pending.path))?;
        let beside = obj::material_path(if pending.path.is_symlink() { &pending.target } else { &pending.path });
        self.complete.push(pending);
        if let Some(content) = companion {
            let (mut file, pending) = self.create(&beside)?;
            file.write_all(&content).map_err(|error| Error::from(error).writing(&beside))?;
            self.complete.push(pending);
        }
        Ok(())
    }

    /// Where every element failed, only the report is written.
    pub fn finish(mut self, mut outcome: Outcome) -> Result<Outcome> {
        let start = Instant::now();
        let all_failed = outcome.element_count() > 0 && outcome.count(Status::Failed) == outcome.element_count();
        for open in std::mem::take(&mut self.open).into_iter().filter(|_| !all_failed) {
            self.close(open)?;
        }
        let mut seen = HashSet::new();
        outcome.warnings.extend(self.warnings.drain(..).filter(|warning| seen.insert(warning.clone())));
        outcome.shift = self.settings.shift;
        if let Some((mut file, pending, report)) = self.report {
            report.finish(&mut file, &outcome).map_err(|error| error.writing(&pending.path))?;
            self.complete.push(pending);
        }
        let mut litter = self.progress.litter();
        self.progress.check()?;
        let own: HashSet<&Path> = self.complete.iter().map(Pending::temporary_path).collect();
        litter.retain(|path| !own.contains(path.as_path()));
        outcome.files = self.complete.into_iter().map(Pending::persist).collect::<Result<_>>()?;
        if all_failed {
            let causes = outcome
                .causes()
                .iter()
                .filter(|cause| cause.note.status() == Status::Failed)
                .map(|cause| cause.note.to_string());
            let causes: Vec<String> = outcome.damage.iter().take(1).cloned().chain(causes.take(3)).collect();
            return Err(Error::new(ErrorKind::NothingToWrite, format!("every element failed: {}", causes.join("; "))));
        }
        outcome.timings.push(Timing::since("finish writing", start));
        Ok(outcome)
    }
}

impl Open {
    fn add(&mut self, elements: &[Element]) -> Result<()> {
        self.writer.add(&mut self.file, elements).map_err(|error| error.writing(&self.pending.path))
    }
}
