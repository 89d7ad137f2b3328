//! Names with `*` and `?` in them, and which of them fitted anything.

use wildmatch::WildMatch;

struct Pattern {
    text: String,
    matcher: WildMatch,
    was_found: bool,
}

pub(super) struct Patterns(Vec<Pattern>);

/// Neither letter case nor spaces at the ends tell names apart.
fn plain(name: &str) -> String {
    name.trim().to_lowercase()
}

impl Patterns {
    pub fn new(texts: &[String]) -> Patterns {
        let pattern =
            |text: &String| Pattern { text: text.clone(), matcher: WildMatch::new(&plain(text)), was_found: false };
        Patterns(texts.iter().map(pattern).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the whole name fits any pattern. Each that it fits is marked as found.
    pub fn fit(&mut self, name: &str) -> bool {
        let (name, mut found) = (plain(name), false);
        for pattern in self.0.iter_mut().filter(|pattern| pattern.matcher.matches(&name)) {
            (pattern.was_found, found) = (true, true);
        }
        found
    }

    /// The patterns that no name has fitted.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|pattern| !pattern.was_found).map(|pattern| pattern.text.as_str())
    }
}

/// Whether the whole name fits this one pattern.
pub(super) fn fits(pattern: &str, name: &str) -> bool {
    WildMatch::new(&plain(pattern)).matches(&plain(name))
}
