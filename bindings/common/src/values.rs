//! The values that options take, and their ranges. An error says what the value must be.

use std::ops::RangeInclusive;

use ifcmesh::glam::DVec3;
use ifcmesh::{Format, Frame, Fuse, Names, Split, Up, View};
use serde_json::Value;

/// In metres. Text formats resolve no less than a micrometre.
pub const TOLERANCES: RangeInclusive<f64> = 1e-6..=1000.0;
/// In degrees.
pub const ANGLES: RangeInclusive<f64> = 0.1..=90.0;
/// In metres, as far as the library allows.
pub const OFFSETS: RangeInclusive<f64> = -1e10..=1e10;
/// Factors, as far as the library allows.
pub const SCALES: RangeInclusive<f64> = 1e-6..=1e6;
/// In degrees.
pub const AZIMUTHS: RangeInclusive<f64> = -360.0..=360.0;
/// In degrees.
pub const ELEVATIONS: RangeInclusive<f64> = -90.0..=90.0;
/// In pixels, as far as the library allows.
pub const PICTURE_SIDES: RangeInclusive<u32> = 1..=16_384;

/// A choice among words, and what each means.
pub struct Words<T: 'static> {
    /// In lower case. They are accepted in any.
    pub words: &'static [&'static str],
    meanings: &'static [T],
}

/// The coordinates of the output.
pub const FRAMES: Words<Frame> = Words {
    words: &["project", "site", "building", "map"],
    meanings: &[Frame::Project, Frame::Site, Frame::Building, Frame::Map],
};
/// What is united into one solid.
pub const FUSES: Words<Fuse> = Words { words: &["element", "all"], meanings: &[Fuse::Element, Fuse::All] };
/// The formats, by their extensions.
pub const FORMATS: Words<Format> = Words {
    words: &["stl", "obj", "glb", "3mf", "png"],
    meanings: &[Format::Stl, Format::Obj, Format::Glb, Format::ThreeMf, Format::Png],
};
/// What objects are named by.
pub const NAMES: Words<Names> =
    Words { words: &["guid", "id", "name"], meanings: &[Names::Guid, Names::Id, Names::Name] };
/// What gets a file of its own.
pub const SPLITS: Words<Split> =
    Words { words: &["element", "storey", "type"], meanings: &[Split::Element, Split::Storey, Split::Type] };
/// The axis that points up.
pub const UPS: Words<Up> = Words { words: &["y", "z"], meanings: &[Up::Y, Up::Z] };
/// Units, and their lengths in metres.
pub const UNITS: Words<f64> = Words {
    words: &["m", "mm", "cm", "dm", "km", "in", "ft", "yd"],
    meanings: &[1.0, 0.001, 0.01, 0.1, 1000.0, 0.0254, 0.3048, 0.9144],
};
/// The views that have a name.
pub const VIEWS: Words<View> = Words {
    words: &["iso", "top", "front", "back", "left", "right"],
    meanings: &[View::Iso, View::Top, View::Front, View::Back, View::Left, View::Right],
};

type Result<T> = std::result::Result<T, String>;

impl<T: Copy> Words<T> {
    /// What a word means.
    pub fn find(&self, text: &str) -> Option<T> {
        self.words.iter().position(|word| word.eq_ignore_ascii_case(text)).map(|index| self.meanings[index])
    }

    pub(crate) fn read(&self, value: &Value) -> Result<T> {
        value.as_str().and_then(|text| self.find(text)).ok_or_else(|| self.listed())
    }

    fn listed(&self) -> String {
        format!("one of {}", self.words.join(", "))
    }
}

pub(crate) fn flag(value: &Value) -> Result<bool> {
    value.as_bool().ok_or_else(|| "true or false".into())
}

pub(crate) fn number(value: &Value, range: RangeInclusive<f64>) -> Result<f64> {
    let found = value.as_f64().filter(|number| range.contains(number));
    found.ok_or_else(|| format!("a number from {} to {}", range.start(), range.end()))
}

/// A whole number from 1 up. JavaScript and C write it as a real.
pub(crate) fn count(value: &Value) -> Result<u64> {
    let real = value.as_f64().filter(|real| real.fract() == 0.0).map(|real| real as u64);
    value.as_u64().or(real).filter(|&count| count > 0).ok_or_else(|| "a whole number from 1 up".into())
}

/// A count that is as good as endless where it does not fit.
pub(crate) fn limit(value: &Value) -> Result<usize> {
    count(value).map(|count| usize::try_from(count).unwrap_or(usize::MAX))
}

pub(crate) fn radians(value: &Value, degrees: RangeInclusive<f64>) -> Result<f64> {
    let (least, most) = degrees.into_inner();
    let (low, high) = (least.to_radians(), most.to_radians());
    number(value, low..=high).map_err(|_| format!("in radians, from {low:.4} to {high:.4} ({least}° to {most}°)"))
}

pub(crate) fn text(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(|| "text".into())
}

/// One value counts as a list of one.
fn members(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

pub(crate) fn texts(value: &Value) -> Result<Vec<&str>> {
    let texts: Option<_> = members(value).iter().map(Value::as_str).collect();
    texts.ok_or_else(|| "text, or a list of texts".into())
}

/// An empty list is refused: it would select everything, which nobody who computed it expects.
pub(crate) fn ids(value: &Value) -> Result<Vec<String>> {
    let id = |member: &Value| match member {
        Value::String(text) => Some(text.trim().to_owned()),
        _ => member.as_u64().or(count(member).ok()).map(|id| id.to_string()),
    };
    let ids: Option<Vec<String>> = members(value).iter().map(id).collect();
    ids.filter(|ids| !ids.is_empty()).ok_or_else(|| "a GlobalId or STEP id, or a list of at least one".into())
}

pub(crate) fn offset(value: &Value) -> Result<DVec3> {
    let vector = || match members(value) {
        [x, y, z] => Some(DVec3::new(number(x, OFFSETS).ok()?, number(y, OFFSETS).ok()?, number(z, OFFSETS).ok()?)),
        _ => None,
    };
    vector().ok_or_else(|| format!("three numbers of metres, each within {:e} of zero", OFFSETS.end()))
}

pub(crate) fn unit(value: &Value) -> Result<f64> {
    UNITS.read(value).or(number(value, SCALES)).map_err(|range| format!("{}, or metres as {range}", UNITS.listed()))
}

/// The factor of a ratio such as `1:100`.
pub fn ratio(text: &str) -> Option<f64> {
    let side = |text: &str| text.trim().parse::<f64>().ok().filter(|side| SCALES.contains(side));
    let (model, real) = text.split_once(':')?;
    Some(side(model)? / side(real)?).filter(|factor| SCALES.contains(factor))
}

pub(crate) fn scale(value: &Value) -> Result<f64> {
    match value.as_str().and_then(ratio) {
        Some(factor) => Ok(factor),
        // Whoever writes 100 means 1:100, so only a ratio enlarges.
        None => number(value, *SCALES.start()..=1.0)
            .map_err(|range| format!("a ratio such as \"1:100\", or a factor as {range}")),
    }
}

pub(crate) fn view(value: &Value) -> Result<View> {
    let view = || match members(value) {
        [azimuth, elevation] => Some(View::Angles {
            azimuth: radians(azimuth, AZIMUTHS).ok()?,
            elevation: radians(elevation, ELEVATIONS).ok()?,
        }),
        _ => VIEWS.read(value).ok(),
    };
    view().ok_or_else(|| format!("{}, or an azimuth and an elevation in radians", VIEWS.listed()))
}

pub(crate) fn size(value: &Value) -> Result<[u32; 2]> {
    let side = |value: &Value| u32::try_from(count(value).ok()?).ok().filter(|side| PICTURE_SIDES.contains(side));
    let sides = || match members(value) {
        [width, height] => Some([side(width)?, side(height)?]),
        _ => None,
    };
    sides().ok_or_else(|| format!("a width and a height, from 1 to {} pixels each", PICTURE_SIDES.end()))
}
