//! `ifcmesh INPUT... OUTPUT`.

use std::path::Path;
use std::time::Instant;

use ifcmesh::{Error, Export, Format, Options, Outcome, Status};

use crate::arguments::Convert;
use crate::exit::Exit;
use crate::input::{with_model, with_models};
use crate::signals;
use crate::terminal::{self, counted, duration, say};

/// Causes beyond this many are left to the report.
const CAUSES_SHOWN: usize = 12;

pub fn run(arguments: &Convert) -> Exit {
    let (Some(output), Some(format)) = (arguments.destination(), arguments.format()) else { return Exit::Usage };
    arguments.common.warn_of_idle_options(format);
    let job = Conversion { arguments, output, format, start: Instant::now() };
    let needs = arguments.common.needs(arguments.metadata.is_some());
    match arguments.inputs() {
        [only] => with_model(only, needs, |model| job.run(|options, export| model.save(output, options, export))),
        several => {
            with_models(several, needs, |models| job.run(|options, export| models.save(output, options, export)))
        }
    }
}

/// All that is the same for one input and for several.
#[derive(Clone, Copy)]
struct Conversion<'a> {
    arguments: &'a Convert,
    output: &'a Path,
    format: Format,
    start: Instant,
}

impl Conversion<'_> {
    fn run(self, save: impl FnOnce(&Options, &Export) -> Result<Outcome, Error> + Send) -> Result<Exit, Error> {
        let Conversion { arguments, output, format, start } = self;
        let quiet = arguments.common.quiet;
        let progress = signals::interruptible();
        let options = arguments.common.options().progress(&progress);
        let mut export = arguments.common.export().format(format);
        if let Some(report) = &arguments.report {
            export = export.report(report);
        }
        if let Some(metadata) = &arguments.metadata {
            export = export.metadata(metadata);
        }
        let outcome =
            terminal::with_bar(quiet, "shapes", || (progress.done(), progress.total()), || save(&options, &export))?;
        let least = if quiet { Status::Degraded } else { Status::Exact };
        messages(&outcome, least, quiet).iter().for_each(|message| say(message));
        if arguments.timings {
            outcome
                .timings()
                .iter()
                .for_each(|timing| say(&format!("{:>10}  {}", duration(timing.time), timing.stage)));
        }
        if !quiet {
            say(&format!("{} in {}", summary(output, &outcome), duration(start.elapsed())));
        }
        Ok(if outcome.is_complete() { Exit::Done } else { Exit::Incomplete })
    }
}

/// One line for each cause from `least` up, the gravest first. Unless `quiet`, the skipped products and the warnings
/// follow.
pub fn messages(outcome: &Outcome, least: Status, quiet: bool) -> Vec<String> {
    let mut lines: Vec<String> = outcome.damage().iter().map(|damage| format!("damaged: {damage}")).collect();
    let mut causes: Vec<_> = outcome.causes().iter().filter(|cause| cause.note.status() >= least).collect();
    causes.sort_by_key(|cause| std::cmp::Reverse((cause.note.status(), cause.count)));
    for cause in causes.iter().take(CAUSES_SHOWN) {
        let label = if cause.note.status() == Status::Exact { "note".into() } else { cause.note.status().to_string() };
        let who =
            if cause.count == 1 { "element".into() } else { counted(cause.count as u64, "element") + ", such as" };
        lines.push(format!("{label}: {who} #{}{}: {}", cause.element, of(cause.file.as_deref()), cause.note));
    }
    if causes.len() > CAUSES_SHOWN {
        lines.push(format!(
            "note: {} not shown; --report lists them all",
            counted((causes.len() - CAUSES_SHOWN) as u64, "further cause")
        ));
    }
    if !quiet {
        lines.extend(skipped(outcome));
        lines.extend(outcome.warnings().iter().map(|warning| format!("warning: {warning}")));
        let shift = outcome.shift();
        lines.extend((shift.length() > 0.0).then(|| format!("moved by {},{},{} m", shift.x, shift.y, shift.z)));
    }
    lines
}

/// " of a.ifc", where there are several inputs.
fn of(file: Option<&str>) -> String {
    file.map_or_else(String::new, |file| format!(" of {file}"))
}

/// How many products have a shape that gave nothing, with the first as an example.
fn skipped(outcome: &Outcome) -> Option<String> {
    let (first, count) = (outcome.skipped().first()?, outcome.skipped().len() as u64);
    let such_as = if count == 1 { "" } else { " such as" };
    Some(format!(
        "skipped: {},{such_as} #{} {}{}: {}",
        counted(count, "product"),
        first.id(),
        first.class(),
        of(first.file()),
        first.reason()
    ))
}

/// "house.glb: 40 elements (1 repaired), 5,210 triangles".
pub fn summary(output: &Path, outcome: &Outcome) -> String {
    let statuses =
        [Status::Repaired, Status::Degraded, Status::Failed].into_iter().filter(|&status| outcome.count(status) > 0);
    let mut statuses: Vec<String> = statuses.map(|status| format!("{} {status}", outcome.count(status))).collect();
    statuses.extend((outcome.line_element_count() > 0).then(|| format!("{} as lines", outcome.line_element_count())));
    let statuses = if statuses.is_empty() { String::new() } else { format!(" ({})", statuses.join(", ")) };
    let meshes = outcome.files().iter().filter(|file| file.extension() == output.extension());
    let target = match outcome.files().first() {
        Some(first) if first == output => output.display().to_string(),
        _ => format!("{} beside {}", counted(meshes.count() as u64, "file"), output.display()),
    };
    let shape = match outcome.whole() {
        Some(whole) => format!(
            "fused into {} with {}, {:.3} m3, {}",
            counted(whole.pieces as u64, "piece"),
            counted(whole.voids as u64, "void"),
            whole.volume,
            counted(whole.triangles, "triangle")
        ),
        None => counted(outcome.triangle_count(), "triangle"),
    };
    format!("{target}: {}{statuses}, {shape}", counted(outcome.element_count() as u64, "element"))
}
