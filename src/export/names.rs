//! File names that stay apart on every file system, and that are short enough for it.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::format::Format;
use super::text::one_line;

/// The most bytes in a file name, on the common file systems.
const LONGEST_NAME: usize = 255;
/// The most characters that a name from the model adds to a file name.
const LONGEST_LABEL: usize = 48;

/// One form for all the spellings that a file system may take for the same name: any letter case, and accents composed
/// or not. Lower case alone is not enough, since `ς` and `σ`, or `ı` and `i`, meet only in upper case.
pub(super) fn folded(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    name.nfd().flat_map(char::to_lowercase).flat_map(char::to_uppercase).flat_map(char::to_lowercase).nfd().collect()
}

/// The start of `text` that fits in this many bytes.
fn shortened(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// The MTL beside an OBJ. Its name has no spaces, which would make several names of it in `mtllib`.
pub(super) fn material_path(path: &Path) -> PathBuf {
    let stem = one_line(&path.file_stem().unwrap_or_default().to_string_lossy()).replace(' ', "_");
    path.with_file_name(stem + ".mtl")
}

/// Equal for outputs that could overwrite each other's files. The extension is left off.
fn key(path: &Path) -> String {
    let path = if Format::from_path(path) == Some(Format::Obj) { material_path(path) } else { path.into() };
    folded(&path.with_extension("").to_string_lossy()).replace(' ', "_")
}

/// Gives each of several outputs a name of its own, to convert many models into one folder.
///
/// Names count as the same where some file system would take them for it, or where two OBJs would share an MTL.
///
/// ```
/// use std::path::Path;
///
/// let mut names = ifcmesh::OutputNames::default();
/// assert_eq!(names.claim("out/Block #1.obj"), Path::new("out/Block #1.obj"));
/// assert_eq!(names.claim("out/block _1.obj"), Path::new("out/block _1-2.obj"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct OutputNames {
    keys: HashSet<String>,
}

impl OutputNames {
    /// Returns `wanted`, with `-2`, `-3` and so on before its extension if it is taken, and cut short if it is too long
    /// for a file name. The extension does not tell names apart. The disk is not looked at.
    pub fn claim(&mut self, wanted: impl AsRef<Path>) -> PathBuf {
        let wanted = wanted.as_ref();
        let stem = wanted.file_stem().unwrap_or_default().to_string_lossy();
        let extension = wanted.extension().map_or_else(String::new, |extension| format!(".{}", extension.display()));
        let (mut number, mut ending) = (1, extension.clone());
        loop {
            let stem = shortened(&stem, LONGEST_NAME.saturating_sub(ending.len()));
            let path = wanted.with_file_name(format!("{stem}{ending}"));
            if self.keys.insert(key(&path)) {
                return path;
            }
            number += 1;
            ending = format!("-{number}{extension}");
        }
    }

    /// Whether another output than `own` could give this name to a file of its split, as `a-b.stl` could `a-b-c.stl`.
    fn is_reserved(&self, path: &Path, own: &Path) -> bool {
        if self.keys.is_empty() {
            return false;
        }
        let (name, own) = (key(path), key(own));
        name.match_indices('-').any(|(dash, _)| dash > own.len() && self.keys.contains(&name[..dash]))
    }
}

/// Names the files of a split: the output's path, with a label before its extension.
pub(super) struct SplitNames {
    path: PathBuf,
    /// The labels in use, [`folded`], each with the last number given to its namesakes.
    labels: HashMap<String, usize>,
}

impl SplitNames {
    pub fn new(path: &Path) -> SplitNames {
        SplitNames { path: path.into(), labels: HashMap::new() }
    }

    /// Only letters, digits and a few marks of the label get through. `others` are the outputs of other saves.
    pub fn claim(&mut self, label: &str, others: &OutputNames) -> PathBuf {
        let safe = |c: char| if c.is_alphanumeric() || "-_$".contains(c) { c } else { '_' };
        let label: String = label.chars().take(LONGEST_LABEL).map(safe).collect();
        let spare_bytes = LONGEST_NAME.saturating_sub(self.with_label("").file_name().unwrap_or_default().len());
        let label = shortened(&label, spare_bytes);
        let mut suffix = String::new();
        loop {
            let mut unique = format!("{}{suffix}", shortened(label, spare_bytes.saturating_sub(suffix.len())));
            if others.is_reserved(&self.with_label(&unique), &self.path) {
                unique = unique.replace('-', "_");
            }
            if let Entry::Vacant(free) = self.labels.entry(folded(&unique)) {
                free.insert(1);
                return self.with_label(&unique);
            }
            let number = self.labels.entry(folded(label)).or_insert(1);
            *number += 1;
            suffix = format!("-{number}");
        }
    }

    fn with_label(&self, label: &str) -> PathBuf {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{label}"));
        if let Some(extension) = self.path.extension() {
            name.push(".");
            name.push(extension);
        }
        self.path.with_file_name(name)
    }
}
