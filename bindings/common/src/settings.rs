//! The library's options, as far as they have been set by name.

use ifcmesh::{Export, Format, Limits, Options, Quality};
use serde_json::Value;

/// Edits that turn a mistyped name into a real one, at most, for it to be offered.
const NEAR_MISS: usize = 3;

/// Why an option was refused.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum OptionError {
    /// There is no such option, or none for this call.
    #[error("{0}")]
    Unknown(String),
    /// The value is of the wrong type, or out of range.
    #[error("{0}")]
    BadValue(String),
}

/// Everything that a caller can choose.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub(crate) limits: Limits,
    pub(crate) quality: Quality,
    pub(crate) options: Options,
    pub(crate) export: Export,
    pub(crate) format: Option<Format>,
}

impl Settings {
    /// What to open a model with.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// What to mesh one element or a solid with.
    pub fn quality(&self) -> Quality {
        self.quality
    }

    /// What to mesh a model with, the quality included.
    pub fn options(&self) -> Options {
        self.options.clone().quality(self.quality)
    }

    /// What to write with, the format included.
    pub fn export(&self) -> Export {
        match self.format {
            Some(format) => self.export.clone().format(format),
            None => self.export.clone(),
        }
    }

    /// The format, if one was named.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    pub(crate) fn edit_options(&mut self, edit: impl FnOnce(Options) -> Options) {
        self.options = edit(std::mem::take(&mut self.options));
    }

    pub(crate) fn edit_export(&mut self, edit: impl FnOnce(Export) -> Export) {
        self.export = edit(std::mem::take(&mut self.export));
    }
}

/// The name that `wrong` most likely stands for, whatever its letter case and underscores.
pub(crate) fn nearest<'a>(wrong: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace(['_', '-'], "");
    let wrong = plain(wrong);
    let distances = names.map(|name| (strsim::damerau_levenshtein(&wrong, &plain(name)), name));
    distances.filter(|&(edits, name)| edits <= NEAR_MISS.min(name.len() / 2)).min().map(|(_, name)| name)
}

/// Shortens a value for a message.
pub(crate) fn shown(value: &Value) -> String {
    const CHARACTERS: usize = 60;
    let text = value.to_string();
    text.char_indices().nth(CHARACTERS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
