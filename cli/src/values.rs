//! The values that options take, and their parsers.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ifcmesh::glam::DVec3;
use ifcmesh::{Format, View};
use ifcmesh_common::values::{ANGLES, AZIMUTHS, ELEVATIONS, OFFSETS, PICTURE_SIDES, TOLERANCES, VIEWS, Words, ratio};

/// One of these words, which the help and the completions list.
pub fn word<T: Copy + Send + Sync>(choice: &'static Words<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choice.words).try_map(|text| choice.find(&text).ok_or("it is not one of the choices"))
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
    ratio(text).ok_or_else(|| "it must be a ratio, as in 1:100, from 1:1000000 to 1000000:1".into())
}

pub fn view(text: &str) -> Result<View, String> {
    let angles = || {
        let (azimuth, elevation) = text.split_once(',')?;
        let (azimuth, elevation) = (within(azimuth, AZIMUTHS).ok()?, within(elevation, ELEVATIONS).ok()?);
        Some(View::Angles { azimuth: azimuth.to_radians(), elevation: elevation.to_radians() })
    };
    VIEWS.find(text).or_else(angles).ok_or_else(|| {
        "it must be iso, top, front, back, left or right, or degrees as in 135,30: \
         an azimuth from -360 to 360, and an elevation from -90 to 90"
            .into()
    })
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
