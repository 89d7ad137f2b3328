//! The values that options take, and their parsers.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ifcmesh::glam::DVec3;
use ifcmesh::{Format, Frame, Names, Split, Up, View};

/// In metres. Text formats resolve no less than a micrometre.
const TOLERANCES: RangeInclusive<f64> = 1e-6..=1000.0;
/// In degrees.
const ANGLES: RangeInclusive<f64> = 0.1..=90.0;
/// In metres, as far as the library allows.
const OFFSETS: RangeInclusive<f64> = -1e10..=1e10;
/// Factors, as far as the library allows.
const SCALES: RangeInclusive<f64> = 1e-6..=1e6;
/// In degrees.
const AZIMUTHS: RangeInclusive<f64> = -360.0..=360.0;
const ELEVATIONS: RangeInclusive<f64> = -90.0..=90.0;
/// In pixels, as far as the library allows.
const PICTURE_SIDES: RangeInclusive<u32> = 1..=16_384;

#[derive(Clone, Copy, ValueEnum)]
pub enum FrameArgument {
    Project,
    Site,
    Building,
    Map,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NamesArgument {
    Guid,
    Id,
    Name,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SplitArgument {
    Element,
    Storey,
    Type,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum UpArgument {
    Y,
    Z,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Unit {
    M,
    Mm,
    Cm,
    Dm,
    Km,
    In,
    Ft,
    Yd,
}

impl From<FrameArgument> for Frame {
    fn from(argument: FrameArgument) -> Frame {
        match argument {
            FrameArgument::Project => Frame::Project,
            FrameArgument::Site => Frame::Site,
            FrameArgument::Building => Frame::Building,
            FrameArgument::Map => Frame::Map,
        }
    }
}

impl From<NamesArgument> for Names {
    fn from(argument: NamesArgument) -> Names {
        match argument {
            NamesArgument::Guid => Names::Guid,
            NamesArgument::Id => Names::Id,
            NamesArgument::Name => Names::Name,
        }
    }
}

impl From<SplitArgument> for Split {
    fn from(argument: SplitArgument) -> Split {
        match argument {
            SplitArgument::Element => Split::Element,
            SplitArgument::Storey => Split::Storey,
            SplitArgument::Type => Split::Type,
        }
    }
}

impl From<UpArgument> for Up {
    fn from(argument: UpArgument) -> Up {
        match argument {
            UpArgument::Y => Up::Y,
            UpArgument::Z => Up::Z,
        }
    }
}

impl Unit {
    pub fn metres(self) -> f64 {
        match self {
            Unit::M => 1.0,
            Unit::Mm => 0.001,
            Unit::Cm => 0.01,
            Unit::Dm => 0.1,
            Unit::Km => 1000.0,
            Unit::In => 0.0254,
            Unit::Ft => 0.3048,
            Unit::Yd => 0.9144,
        }
    }
}

pub fn format(text: &str) -> Result<Format, String> {
    Format::from_extension(text).ok_or_else(|| "the formats are stl, obj, glb, 3mf and png".into())
}

pub fn report_path(path: PathBuf) -> Result<PathBuf, String> {
    if path.as_os_str() == "-" { Err("it must be a file, or /dev/stdout".into()) } else { Ok(path) }
}

fn within(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value| range.contains(value))
        .ok_or_else(|| format!("it must be a number from {} to {}", range.start(), range.end()))
}

pub fn tolerance(text: &str) -> Result<f64, String> {
    within(text, TOLERANCES)
}

pub fn angle(text: &str) -> Result<f64, String> {
    within(text, ANGLES)
}

pub fn offset(text: &str) -> Result<DVec3, String> {
    let values: Result<Vec<f64>, String> = text.split(',').map(|value| within(value, OFFSETS)).collect();
    values
        .ok()
        .filter(|values| values.len() == 3)
        .map(|values| DVec3::from_slice(&values))
        .ok_or_else(|| "it must be three numbers, as in 10,-2.5,0".into())
}

/// The factor of a ratio such as `1:100`. A bare number is refused, since 100 could mean either way.
pub fn scale(text: &str) -> Result<f64, String> {
    let factor = || {
        let (model, real) = text.split_once(':')?;
        Some(within(model, SCALES).ok()? / within(real, SCALES).ok()?).filter(|factor| SCALES.contains(factor))
    };
    factor().ok_or_else(|| "it must be a ratio, as in 1:100, from 1:1000000 to 1000000:1".into())
}

pub fn view(text: &str) -> Result<View, String> {
    let angles = || {
        let (azimuth, elevation) = text.split_once(',')?;
        let (azimuth, elevation) = (within(azimuth, AZIMUTHS).ok()?, within(elevation, ELEVATIONS).ok()?);
        Some(View::Angles { azimuth: azimuth.to_radians(), elevation: elevation.to_radians() })
    };
    match text.to_ascii_lowercase().as_str() {
        "iso" => Ok(View::Iso),
        "top" => Ok(View::Top),
        "front" => Ok(View::Front),
        "back" => Ok(View::Back),
        "left" => Ok(View::Left),
        "right" => Ok(View::Right),
        _ => angles().ok_or_else(|| {
            "it must be iso, top, front, back, left or right, or degrees as in 135,30: \
             an azimuth from -360 to 360, and an elevation from -90 to 90"
                .into()
        }),
    }
}

pub fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| PICTURE_SIDES.contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| format!("it must be pixels as in 800x600, from 1 to {} each way", PICTURE_SIDES.end()))
}

const MODEL_ENDINGS: [&str; 3] = [".ifc", ".ifczip", ".ifc.gz"];

/// A file's name without its IFC ending; `None` where it has none.
pub fn model_stem(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    let ending = MODEL_ENDINGS.iter().find(|ending| name.to_ascii_lowercase().ends_with(**ending))?;
    Some(name[..name.len() - ending.len()].into())
}

pub fn is_model_name(path: &Path) -> bool {
    model_stem(path).is_some()
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FuseArgument {
    Element,
    All,
}

impl From<FuseArgument> for ifcmesh::Fuse {
    fn from(scope: FuseArgument) -> ifcmesh::Fuse {
        match scope {
            FuseArgument::Element => ifcmesh::Fuse::Element,
            FuseArgument::All => ifcmesh::Fuse::All,
        }
    }
}
