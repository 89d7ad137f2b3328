//! Expands `*` and `?` in the paths of inputs, which shells on Windows leave to the program.

use std::path::{Component, Path, PathBuf};

use wildmatch::WildMatch;

use crate::terminal;

/// Windows allows neither sign in a name, so a path that has one can only be a pattern. One that matches nothing stays
/// as it is, as in a Unix shell, and then fails as a missing file does.
pub fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let expand_one = |path: &PathBuf| match matches(path) {
        found if found.is_empty() => {
            terminal::error(&format!("no file matches {}", path.display()));
            vec![path.clone()]
        }
        found => found,
    };
    paths.iter().flat_map(expand_one).collect()
}

pub fn has_wildcard(path: &Path) -> bool {
    path.components().any(is_pattern)
}

fn is_pattern(component: Component) -> bool {
    // The `?` of the prefix `\\?\` is none.
    matches!(component, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']))
}

fn matches(path: &Path) -> Vec<PathBuf> {
    if !has_wildcard(path) {
        return vec![path.into()];
    }
    let mut found = vec![PathBuf::new()];
    for component in path.components() {
        if is_pattern(component) {
            let pattern = component.as_os_str().to_string_lossy();
            found = found.iter().flat_map(|folder| matches_in(folder, &pattern)).collect();
        } else {
            found.iter_mut().for_each(|start| start.push(component));
        }
    }
    found.retain(|path| path.exists());
    found
}

/// In any letter case, and sorted. Names that start with a dot, such as the `._a.ifc` that macOS leaves in a zip, are
/// only matched by a dot.
fn matches_in(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let wanted = WildMatch::new_case_insensitive(pattern);
    let is_match = |name: &str| wanted.matches(name) && (pattern.starts_with('.') || !name.starts_with('.'));
    let names = folder.join(".").read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
    let mut names = Vec::from_iter(names.filter(|name| is_match(&name.to_string_lossy())));
    names.sort();
    names.iter().map(|name| folder.join(name)).collect()
}
