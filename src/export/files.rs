//! Output files. Each is written under a temporary name, and all are renamed once all are complete.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use tempfile::TempPath;

use super::report::Report;
use super::{Settings, Writer, obj, writer};
use crate::{Element, Error, ErrorKind, Format, Outcome, Result, Split, Status, Timing};

/// The most characters that a name from the file adds to a file name.
const LONGEST_LABEL: usize = 48;

/// A complete or growing file, which is deleted if it is dropped.
struct Pending {
    temporary: TempPath,
    path: PathBuf,
}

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
    /// In lower case, for file systems that ignore it.
    labels: HashSet<String>,
    complete: Vec<Pending>,
    report: Option<(File, Pending, Report)>,
    warnings: Vec<String>,
}

pub(super) fn folder_of(path: &Path) -> PathBuf {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")).into()
}

/// Where writing to `path` lands: through any link, so that the link stays.
fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

impl Files {
    pub fn new(path: &Path, input: Option<&Path>, settings: Settings) -> Result<Files> {
        let Some(format) = Format::from_path(path) else {
            return Err(Error::new(
                ErrorKind::BadOption,
                format!("cannot tell the format of {}: end it in .stl, .obj, .glb or .png", path.display()),
            ));
        };
        let (open, by_group, labels, complete, warnings) = Default::default();
        let mut files = Files {
            path: path.into(),
            input: input.map(Path::to_owned),
            format,
            settings,
            open,
            by_group,
            labels,
            complete,
            report: None,
            warnings,
        };
        if let Some(report) = files.settings.export.report.clone() {
            if [path.into(), obj::material_path(path)].iter().any(|output| resolved(output) == resolved(&report)) {
                return Err(Error::new(ErrorKind::BadOption, "the report and the output are the same file"));
            }
            files.report = Some(files.create(&report).map(|(file, pending)| (file, pending, Report::default()))?);
        }
        if files.settings.export.split.is_none() {
            let only = files.start(path)?;
            files.open.push(only);
        }
        Ok(files)
    }

    pub fn needs_buffers(&self) -> bool {
        matches!(self.format, Format::Glb | Format::Png)
    }

    fn create(&self, path: &Path) -> Result<(File, Pending)> {
        let existing = fs::metadata(path).ok();
        let target = if existing.is_some() { resolved(path) } else { path.into() };
        if existing.is_some() && self.input.as_deref().is_some_and(|input| resolved(input) == target) {
            return Err(Error::new(
                ErrorKind::BadOption,
                format!("{} is the input, and is not written over", path.display()),
            ));
        }
        let make = || {
            if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
                return Err(std::io::Error::other("it is a folder or a device, not a file"));
            } else if self.settings.export.split.is_some() {
                fs::create_dir_all(folder_of(&target))?;
            }
            // Made as any new file is, so that it gets the usual permissions and not a temporary file's.
            let made = tempfile::Builder::new()
                .prefix(".ifcmesh-")
                .make_in(folder_of(&target), |path| File::create_new(path))?;
            existing.map_or(Ok(()), |existing| made.as_file().set_permissions(existing.permissions()))?;
            Ok(made.into_parts())
        };
        let (file, temporary) = make().map_err(|error| Error::from(error).writing(path))?;
        Ok((file, Pending { temporary, path: target }))
    }

    fn start(&self, path: &Path) -> Result<Open> {
        let (file, pending) = self.create(path)?;
        Ok(Open { file, writer: writer(self.format, &self.settings, Some(&pending.path)), pending })
    }

    /// The output's path with a label before its extension. Only letters, digits and a few marks get through.
    fn labelled(&mut self, label: &str) -> PathBuf {
        let safe = |c: char| if c.is_alphanumeric() || "-_$".contains(c) { c } else { '_' };
        let label: String = label.chars().take(LONGEST_LABEL).map(safe).collect();
        let numbered = (1..).map(|number| if number == 1 { label.clone() } else { format!("{label}-{number}") });
        let unique = numbered.into_iter().find(|label| self.labels.insert(label.to_lowercase())).unwrap_or_default();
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
        let beside = obj::material_path(&pending.path);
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
        let all_failed = outcome.elements() > 0 && outcome.count(Status::Failed) == outcome.elements();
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
        for Pending { temporary, path } in self.complete {
            temporary.persist(&path).map_err(|failed| Error::from(failed.error).writing(&path))?;
            outcome.files.push(path);
        }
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
