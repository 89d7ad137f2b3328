//! The command line, and its translation into the library's options.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use ifcmesh::glam::DVec3;
use ifcmesh::{Export, Format, Names, Options, Quality, Split, Up};

const EXAMPLES: &str = "\
Examples:
  ifcmesh house.ifc house.glb                       convert, with colours and instancing
  ifcmesh house.ifc house.png                       look at it
  ifcmesh house.ifc walls.stl --include IfcWall --unit mm --center
  ifcmesh house.ifc floors/house.obj --split storey
  ifcmesh house.ifc house.glb --report house.json   list each element's status, volume and area
  ifcmesh batch models --out meshes --format glb

Exit status:
    0  done
    1  nothing was written, or check found a fault
    2  wrong usage
    3  written, but an element is degraded or failed, or the file is damaged
  130  interrupted; nothing was written";

/// Turns the solids in IFC building models into triangle meshes.
#[derive(Parser)]
#[command(name = "ifcmesh", version, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub convert: Convert,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the schema, exporter, units, georeferencing, storeys and counts by type
    Info(Inspect),
    /// List broken schema rules, and elements that do not mesh into closed solids
    Check(Inspect),
    /// Convert many files, going on after a bad one
    Batch(Box<Batch>),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Convert {
    /// An IFC file, plain or zipped, or - for standard input
    #[arg(required = true)]
    pub input: Option<PathBuf>,
    /// The file to write: .stl, .obj, .glb or .png
    #[arg(required = true, value_parser = PathBufValueParser::new().try_map(output_path))]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
    /// Write each element's status, volume, area and messages as JSON
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(report_path), help_heading = "Output")]
    pub report: Option<PathBuf>,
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
    /// stl, obj, glb or png
    #[arg(long, default_value = "glb", value_parser = format)]
    pub format: Format,
    #[command(flatten)]
    pub common: Common,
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
    /// Only this IFC class and its subtypes, even spaces and openings; repeatable
    #[arg(long, value_name = "TYPE", help_heading = "Selection")]
    include: Vec<String>,
    /// Not this IFC class or its subtypes; repeatable
    #[arg(long, value_name = "TYPE", help_heading = "Selection")]
    exclude: Vec<String>,
    /// Only what this storey holds; repeatable
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = "Selection")]
    storey: Vec<String>,
    /// Only this element and its parts; repeatable
    #[arg(long, value_name = "GUID_OR_ID", help_heading = "Selection")]
    element: Vec<String>,
    /// Connection geometry, such as space boundaries, in place of bodies
    #[arg(long, help_heading = "Selection")]
    connections: bool,
    /// What objects are named by
    #[arg(long, default_value = "guid", help_heading = "Output")]
    names: NamesArgument,
    /// Write one file for each, beside the output and named after it
    #[arg(long, help_heading = "Output")]
    split: Option<SplitArgument>,
    /// The axis that points up [default: y in GLB, else z]
    #[arg(long, ignore_case = true, help_heading = "Output")]
    up: Option<UpArgument>,
    /// The unit of length in the output
    #[arg(long, default_value = "m", ignore_case = true, help_heading = "Output")]
    unit: Unit,
    /// Move the middle of the model to the origin
    #[arg(long, alias = "centre", help_heading = "Output")]
    center: bool,
    /// Move the model, in metres along its own axes
    #[arg(long, value_name = "X,Y,Z", value_parser = offset, allow_hyphen_values = true, help_heading = "Output")]
    offset: Option<DVec3>,
    /// Write STL as text
    #[arg(long, help_heading = "Output")]
    ascii: bool,
    #[command(flatten)]
    threads: Threads,
    /// Print only errors, and what was left out
    #[arg(short, long, help_heading = "Running")]
    pub quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum NamesArgument {
    Guid,
    Id,
    Name,
}

#[derive(Clone, Copy, ValueEnum)]
enum SplitArgument {
    Element,
    Storey,
    Type,
}

#[derive(Clone, Copy, ValueEnum)]
enum UpArgument {
    Y,
    Z,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unit {
    M,
    Mm,
    Cm,
    Dm,
    Km,
    In,
    Ft,
    Yd,
}

fn format(text: &str) -> Result<Format, String> {
    Format::from_extension(text).ok_or_else(|| "the formats are stl, obj, glb and png".into())
}

fn report_path(path: PathBuf) -> Result<PathBuf, String> {
    if path.as_os_str() == "-" { Err("it must be a file; `ifcmesh check --json` prints".into()) } else { Ok(path) }
}

fn output_path(path: PathBuf) -> Result<PathBuf, String> {
    Format::from_path(&path)
        .map(|_| path)
        .ok_or_else(|| "its extension picks the format: .stl, .obj, .glb or .png".into())
}

fn within(text: &str, low: f64, high: f64) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value| (low..=high).contains(value))
        .ok_or_else(|| format!("it must be a number from {low} to {high}"))
}

fn tolerance(text: &str) -> Result<f64, String> {
    within(text, 1e-6, 1000.0)
}

fn angle(text: &str) -> Result<f64, String> {
    within(text, 0.1, 90.0)
}

fn offset(text: &str) -> Result<DVec3, String> {
    let values: Result<Vec<f64>, String> = text.split(',').map(|value| within(value, -1e10, 1e10)).collect();
    values
        .ok()
        .filter(|values| values.len() == 3)
        .map(|values| DVec3::from_slice(&values))
        .ok_or_else(|| "it must be three numbers, as in 10,-2.5,0".into())
}

impl Arguments {
    pub fn threads(&self) -> Option<u16> {
        match &self.command {
            Some(Command::Info(inspect) | Command::Check(inspect)) => inspect.threads.jobs,
            Some(Command::Batch(batch)) => batch.common.threads.jobs,
            _ => self.convert.common.threads.jobs,
        }
    }
}

impl Common {
    pub fn options(&self) -> Options {
        let quality = Quality::default().tolerance(self.tolerance).angle(self.angle.to_radians());
        let mut options = Options::default().quality(quality).connections(self.connections);
        options = self.include.iter().fold(options, Options::include);
        options = self.exclude.iter().fold(options, Options::exclude);
        options = self.storey.iter().fold(options, Options::storey);
        self.element.iter().fold(options, Options::element)
    }

    pub fn export(&self) -> Export {
        let names = [Names::Guid, Names::Id, Names::Name][self.names as usize];
        let unit = [1.0, 0.001, 0.01, 0.1, 1000.0, 0.0254, 0.3048, 0.9144][self.unit as usize];
        let mut export = Export::default()
            .names(names)
            .unit(unit)
            .center(self.center)
            .offset(self.offset.unwrap_or_default())
            .ascii(self.ascii);
        export = self.up.into_iter().fold(export, |export, up| export.up([Up::Y, Up::Z][up as usize]));
        self.split
            .into_iter()
            .fold(export, |export, split| export.split([Split::Element, Split::Storey, Split::Type][split as usize]))
    }
}
