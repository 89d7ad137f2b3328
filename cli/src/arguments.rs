//! The command line, and its translation into the library's options.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use ifcmesh::glam::DVec3;
use ifcmesh::{Export, Format, Frame, Fuse, Names, Options, Quality, Remedy, Split, Up, View};
use ifcmesh_common::values::{FRAMES, FUSES, NAMES, SPLITS, UNITS, UPS};

use crate::input::Needs;
use crate::terminal::say;
use crate::values::{angle, format, is_model_name, offset, report_path, scale, size, tolerance, view, word};

const USAGE: &str = "ifcmesh [OPTIONS] <INPUT>... <OUTPUT>\n       ifcmesh <COMMAND>";

const EXAMPLES: &str = "\
Examples:
  ifcmesh house.ifc house.glb                       convert, with colours and instancing
  ifcmesh house.ifc house.png                       look at it
  ifcmesh house.ifc walls.stl --include IfcWall --unit mm --center
  ifcmesh house.ifc house.3mf --unit mm --center --scale 1:100
  ifcmesh house.ifc floors/house.obj --split storey
  ifcmesh house.ifc house.glb --report house.json   list each element's status, volume and area
  ifcmesh house.ifc road.ifc site.glb --frame map --lines
  ifcmesh house.ifc - --format stl | gzip > house.stl.gz
  ifcmesh batch models --out meshes --format glb

Exit status:
    0  done
    1  nothing was written, or check found a fault
    2  wrong usage
    3  written, but an element is degraded or failed, or an input is damaged or unreadable
  130  interrupted; nothing was written";

/// Turns the solids in IFC building models into triangle meshes.
#[derive(Parser)]
#[command(name = "ifcmesh", version, after_help = EXAMPLES, override_usage = USAGE)]
#[command(arg_required_else_help = true, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub convert: Convert,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Show the schema, exporter, units, georeferencing, storeys and counts by type
    Info(Inspect),
    /// List broken schema rules, and elements that do not mesh into closed solids
    Check {
        #[command(flatten)]
        inspect: Inspect,
        /// Also find meshes that run through themselves
        #[arg(long)]
        deep: bool,
    },
    /// Convert many files, going on after a bad one
    Batch(Box<Batch>),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Convert {
    /// INPUT... OUTPUT: one or more IFC files, plain or zipped, and then the file to write: .stl, .obj, .glb, .3mf or
    /// .png. For standard input or output, give -; the latter needs --format
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    pub common: Common,
    /// stl, obj, glb, 3mf or png, where OUTPUT has no such extension
    #[arg(long, value_parser = format, help_heading = "Output")]
    format: Option<Format>,
    /// Write each element's status, volume, area and messages as JSON
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(report_path), help_heading = "Output")]
    pub report: Option<PathBuf>,
    /// Write the tree, types, materials, properties and quantities as JSON, in xeokit's form
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(report_path), help_heading = "Output")]
    pub metadata: Option<PathBuf>,
    /// Show where the time went
    #[arg(long, help_heading = "Running")]
    pub timings: bool,
}

#[derive(Args)]
pub struct Inspect {
    /// An IFC file, plain or zipped, or - for standard input
    pub input: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    threads: Threads,
}

#[derive(Args)]
pub struct Batch {
    /// IFC files, and folders to search for .ifc, .ifczip and .ifc.gz
    #[arg(required = true, value_name = "FILE_OR_FOLDER")]
    pub inputs: Vec<PathBuf>,
    /// Where to write; a folder's layout is kept
    #[arg(long, value_name = "FOLDER")]
    pub out: PathBuf,
    /// stl, obj, glb, 3mf or png
    #[arg(long, default_value = "glb", value_parser = format)]
    pub format: Format,
    #[command(flatten)]
    pub common: Common,
    /// Write the tree, types, materials, properties and quantities beside each output, as NAME.json
    #[arg(long, help_heading = "Output")]
    pub metadata: bool,
}

#[derive(Args)]
struct Threads {
    /// Threads to use [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    jobs: Option<u16>,
}

#[derive(Args)]
pub struct Common {
    /// The farthest that the mesh may lie from the true surface
    #[arg(long, value_name = "METRES", default_value = "0.001", value_parser = tolerance, allow_negative_numbers = true, help_heading = "Quality")]
    tolerance: f64,
    /// The most that a curve may turn along one facet
    #[arg(long, value_name = "DEGREES", default_value = "15", value_parser = angle, allow_negative_numbers = true, help_heading = "Quality")]
    angle: f64,
    /// Only this IFC class and its subtypes, even spaces and openings; repeatable, or A,B
    #[arg(long, value_name = "TYPE", value_delimiter = ',', help_heading = "Selection")]
    include: Vec<String>,
    /// Not this IFC class or its subtypes; repeatable, or A,B
    #[arg(long, value_name = "TYPE", value_delimiter = ',', help_heading = "Selection")]
    exclude: Vec<String>,
    /// Only what this storey holds; repeatable
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = "Selection")]
    storey: Vec<String>,
    /// Only this element and its parts; repeatable, or A,B
    #[arg(long, value_name = "GUID_OR_ID", value_delimiter = ',', help_heading = "Selection")]
    element: Vec<String>,
    /// Only the elements whose GlobalIds or STEP ids this file lists, as plain text or CSV
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(crate::id_list::read), help_heading = "Selection")]
    elements_from: Option<crate::id_list::IdList>,
    /// Only what is on this presentation layer; * and ? are wildcards; repeatable
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = "Selection")]
    presentation_layer: Vec<String>,
    /// Only elements with such a name; * and ? are wildcards; repeatable
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = "Selection")]
    name: Vec<String>,
    /// Connection geometry, such as space boundaries, in place of bodies
    #[arg(long, help_heading = "Selection")]
    connections: bool,
    /// Also alignments, grids, annotations and structural members, as lines
    #[arg(long, conflicts_with = "connections", help_heading = "Selection")]
    lines: bool,
    /// This representation in place of the body, such as Axis, FootPrint, Clearance or Reference
    #[arg(long, value_name = "ID", conflicts_with = "connections", help_heading = "Selection")]
    representation: Option<String>,
    /// The shapes of types in place of occurrences, as a product library has them
    #[arg(long, conflicts_with = "connections", help_heading = "Selection")]
    types: bool,
    /// Do not subtract openings
    #[arg(long, help_heading = "Solids")]
    uncut: bool,
    /// Unite each element's items, or everything, into one solid with no face inside
    #[arg(long, value_parser = word(&FUSES), value_name = "SCOPE", conflicts_with = "connections", help_heading = "Solids")]
    fuse: Option<Fuse>,
    /// Drop enclosed voids and what floats in them; alone, it implies --fuse all
    #[arg(long, conflicts_with = "connections", help_heading = "Solids")]
    fill: bool,
    /// Slice walls, slabs, roofs, plates and coverings into their material layers
    #[arg(long, conflicts_with = "connections", help_heading = "Solids")]
    layers: bool,
    /// The coordinates of the output
    #[arg(long, value_parser = word(&FRAMES), default_value = "project", ignore_case = true, help_heading = "Output")]
    frame: Frame,
    /// What objects are named by
    #[arg(long, value_parser = word(&NAMES), default_value = "guid", help_heading = "Output")]
    names: Names,
    /// Write one file for each, beside the output and named after it
    #[arg(long, value_parser = word(&SPLITS), help_heading = "Output")]
    split: Option<Split>,
    /// The axis that points up [default: y in GLB, else z]
    #[arg(long, value_parser = word(&UPS), ignore_case = true, help_heading = "Output")]
    up: Option<Up>,
    /// The unit of length in the output
    #[arg(long, value_parser = word(&UNITS), default_value = "m", ignore_case = true, help_heading = "Output")]
    unit: f64,
    /// Scale the model down, as in 1:100
    #[arg(long, value_name = "1:N", value_parser = scale, help_heading = "Output")]
    scale: Option<f64>,
    /// Move the middle of the model to the origin
    #[arg(long, alias = "centre", help_heading = "Output")]
    center: bool,
    /// Move the model, in metres along its own axes
    #[arg(long, value_name = "X,Y,Z", value_parser = offset, allow_hyphen_values = true, help_heading = "Output")]
    offset: Option<DVec3>,
    /// Write STL as text
    #[arg(long, help_heading = "Output")]
    ascii: bool,
    /// Write normals to OBJ
    #[arg(long, help_heading = "Output")]
    normals: bool,
    /// Write a small GLB with few draw calls, for viewers that have a meshopt decoder
    #[arg(long, help_heading = "Output")]
    compact: bool,
    /// Where a PNG looks from: iso, top, front, back, left, right, or AZIMUTH,ELEVATION in degrees [default: iso]
    #[arg(long, value_parser = view, allow_hyphen_values = true, help_heading = "Output")]
    view: Option<View>,
    /// The pixels of a PNG [default: 1600x1200]
    #[arg(long, value_name = "WxH", value_parser = size, help_heading = "Output")]
    size: Option<[u32; 2]>,
    #[command(flatten)]
    threads: Threads,
    /// Print only errors, and what was left out
    #[arg(short, long, help_heading = "Running")]
    pub quiet: bool,
}

impl Arguments {
    /// Checks what depends on several arguments at once.
    pub fn validated(self) -> Result<Arguments, clap::Error> {
        let checked =
            |it: Arguments| it.convert.input_fault().or_else(|| it.convert.output_fault()).map_or(Ok(it), Err);
        let arguments = self.with_wildcards_expanded().and_then(checked);
        arguments.map_err(|fault| Arguments::command().error(clap::error::ErrorKind::ValueValidation, fault))
    }

    /// The shell has done that.
    #[cfg(not(windows))]
    fn with_wildcards_expanded(self) -> Result<Arguments, String> {
        Ok(self)
    }

    /// Only in inputs, since `--name` has wildcards of its own, and an output must never be guessed.
    #[cfg(windows)]
    fn with_wildcards_expanded(mut self) -> Result<Arguments, String> {
        use crate::wildcards::{expand, has_wildcard};

        match &mut self.command {
            None => match self.convert.files.pop() {
                Some(output) if has_wildcard(&output) => {
                    return Err("the last file is the output, and its name cannot hold * or ?".into());
                }
                output => self.convert.files = expand(&self.convert.files).into_iter().chain(output).collect(),
            },
            Some(Command::Batch(batch)) => batch.inputs = expand(&batch.inputs),
            Some(Command::Info(inspect) | Command::Check { inspect, .. }) => {
                match &expand(std::slice::from_ref(&inspect.input))[..] {
                    [only] => inspect.input = only.clone(),
                    all => return Err(format!("{} matches {} files; name one", inspect.input.display(), all.len())),
                }
            }
            Some(Command::Completions { .. }) => {}
        }
        Ok(self)
    }

    pub fn threads(&self) -> Option<u16> {
        match &self.command {
            Some(Command::Info(inspect) | Command::Check { inspect, .. }) => inspect.threads.jobs,
            Some(Command::Batch(batch)) => batch.common.threads.jobs,
            _ => self.convert.common.threads.jobs,
        }
    }
}

impl Convert {
    pub fn inputs(&self) -> &[PathBuf] {
        self.files.split_last().map_or(&[], |(_, inputs)| inputs)
    }

    fn output(&self) -> Option<&Path> {
        self.files.last().map(PathBuf::as_path)
    }

    /// Where to write, with `-` spelt as the library knows it.
    pub fn destination(&self) -> Option<&Path> {
        self.output().map(|output| if output == Path::new("-") { Path::new("/dev/stdout") } else { output })
    }

    pub fn format(&self) -> Option<Format> {
        self.format.or(Format::from_path(self.output()?))
    }

    /// What is wrong with the inputs, if anything. A slip must not pass for one of several inputs that cannot be read.
    fn input_fault(&self) -> Option<String> {
        let inputs = self.inputs();
        if self.files.len() == 1 {
            Some("an <OUTPUT> is required after the input, such as model.glb".into())
        } else if inputs.len() < 2 {
            None
        } else if inputs.iter().filter(|input| *input == Path::new("-")).count() > 1 {
            Some("standard input can be read only once".into())
        } else if inputs[0] == Path::new("convert") && !inputs[0].is_file() {
            Some("converting needs no subcommand".into())
        } else {
            let mesh = inputs.iter().find(|input| Format::from_path(input).is_some())?;
            Some(format!(
                "'{}' is named as an output, but only the last file is one; several values of an option take commas",
                mesh.to_string_lossy().escape_debug()
            ))
        }
    }

    /// What is wrong with the output and its format, if anything.
    fn output_fault(&self) -> Option<String> {
        let output = self.output()?;
        let (is_stdout, shown) = (output == Path::new("-"), output.to_string_lossy().escape_debug().to_string());
        let Some(format) = self.format() else {
            return Some(match is_stdout {
                true => "to write to standard output, add --format stl, obj, glb, 3mf or png".into(),
                false => {
                    format!(
                        "cannot tell the format of '{shown}': end it in .stl, .obj, .glb, .3mf or .png, or add --format"
                    )
                }
            });
        };
        let is_text = format == Format::Obj || (format == Format::Stl && self.common.ascii);
        if Format::from_path(output).is_some_and(|by_extension| by_extension != format) {
            Some(format!("--format {} contradicts the extension of '{shown}'", format.extension()))
        } else if is_model_name(output) {
            Some(format!("'{shown}' is named as an IFC file, so no mesh is written to it"))
        } else if is_stdout && self.common.split.is_some() {
            Some("--split writes several files, so OUTPUT cannot be standard output".into())
        } else if is_stdout && !is_text && std::io::stdout().is_terminal() {
            Some("binary output would garble the terminal; redirect it, or name a file".into())
        } else {
            None
        }
    }
}

impl Common {
    pub fn needs(&self, writes_metadata: bool) -> Needs {
        if writes_metadata || self.frame == Frame::Map { Needs::Everything } else { Needs::Shapes }
    }

    pub fn options(&self) -> Options {
        let quality = Quality::default().tolerance(self.tolerance).angle(self.angle.to_radians());
        let mut options =
            Options::default().quality(quality).connections(self.connections).fill(self.fill).layers(self.layers);
        options = options.lines(self.lines).types(self.types).uncut(self.uncut).frame(self.frame);
        if let Some(identifier) = &self.representation {
            options = options.representation(identifier);
        }
        if let Some(scope) = self.fuse {
            options = options.fuse(scope);
        }
        for class in &self.include {
            options = options.include(class.trim());
        }
        for class in &self.exclude {
            options = options.exclude(class.trim());
        }
        for storey in &self.storey {
            options = options.storey(storey);
        }
        for pattern in &self.presentation_layer {
            options = options.presentation_layer(pattern);
        }
        for pattern in &self.name {
            options = options.name(pattern);
        }
        for element in self.element.iter().chain(self.elements_from.iter().flat_map(|list| &list.0)) {
            options = options.element(element.trim());
        }
        options
    }

    pub fn export(&self) -> Export {
        let mut export = Export::default()
            .names(self.names)
            .unit(self.unit)
            .center(self.center)
            .offset(self.offset.unwrap_or_default())
            .ascii(self.ascii)
            .normals(self.normals)
            .compact(self.compact)
            .scale(self.scale.unwrap_or(1.0))
            .view(self.view.unwrap_or_default())
            .advice(advice);
        if let Some([width, height]) = self.size {
            export = export.size(width, height);
        }
        if let Some(up) = self.up {
            export = export.up(up);
        }
        if let Some(split) = self.split {
            export = export.split(split);
        }
        export
    }

    /// Says so where an option does nothing in this format.
    pub fn warn_of_idle_options(&self, format: Format) {
        if self.quiet {
            return;
        }
        let name = format.extension().to_uppercase();
        let for_one_format = [
            ("--compact", self.compact, Format::Glb),
            ("--view", self.view.is_some(), Format::Png),
            ("--size", self.size.is_some(), Format::Png),
        ];
        for (flag, is_given, only) in for_one_format {
            if is_given && format != only {
                say(&format!(
                    "warning: {flag} is only for {}, and does nothing in {name}",
                    only.extension().to_uppercase()
                ));
            }
        }
        if self.ascii && !matches!(format, Format::Stl | Format::Obj) {
            say(&format!(
                "warning: --ascii is only for STL, and {name} is always binary; for text, write .obj or .stl"
            ));
        }
    }
}

/// The library's advice, in terms of our flags.
fn advice(remedy: Remedy) -> Option<&'static str> {
    match remedy {
        Remedy::Split => Some("use --split to write several files"),
        Remedy::Center => Some("use --center"),
        Remedy::MapFrame => Some("use --frame map"),
        Remedy::Lines => Some("use --lines"),
        Remedy::Spaces => Some("use --include IfcSpace"),
        Remedy::Types => Some("use --types"),
        Remedy::Representation => Some("use --representation"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use ifcmesh_common::{Group, OPTIONS};

    use super::*;

    #[test]
    fn the_command_has_the_options_that_the_bindings_have() {
        let about_the_terminal = ["files", "elements_from", "jobs", "quiet", "timings"];
        let command = Arguments::command();
        let ids = command.get_arguments().map(|argument| argument.get_id().as_str());
        let flags: BTreeSet<&str> = ids.filter(|id| !about_the_terminal.contains(id)).collect();
        // The command keeps the library's limits.
        let options = OPTIONS.iter().filter(|option| option.group != Group::Limits && option.name != "max_triangles");
        assert_eq!(flags, options.map(|option| option.name).collect());
    }
}
