//! What other options would show of models that gave nothing.

use std::collections::BTreeSet;

use ifcmesh_ifc::{Choice, Document, Kind};
use ifcmesh_kernel::raw::contained;

use super::trial::TrialMesher;
use crate::{Options, Remedy};

/// A message names at most this many representations.
const NAMES_LISTED: usize = 8;

/// Whether a product or type has anything to draw under a choice.
fn shows(document: &Document, id: u64, choice: Choice) -> bool {
    let plan =
        contained(|| document.reader().chosen_plan(id, Choice { uncut: true, ..choice }, &TrialMesher(document)));
    plan.is_ok_and(|plan| plan.is_ok_and(|plan| !plan.parts.is_empty() || !plan.lines.is_empty()))
}

/// Each thing in words, with the option that shows it. Each model comes with the ids that the filters select in it.
pub(crate) fn unshown(models: &[(&Document, &[u64])], options: &Options) -> Vec<(String, Remedy)> {
    if options.connections {
        return Vec::new();
    }
    let selected = || models.iter().flat_map(|&(document, ids)| ids.iter().map(move |&id| (document, id)));
    let documents = || models.iter().map(|model| model.0);
    let (body, lines) = (Choice::default(), Choice { lines: true, ..Choice::default() });
    let has_spaces = |document: &Document| {
        document.products().iter().any(|&(id, kind)| kind.is_a(Kind::Space) && shows(document, id, body))
    };
    let has_types = |document: &Document| document.types().iter().any(|&(id, _)| shows(document, id, body));
    let mut found = Vec::new();
    if !options.lines && options.representation.is_none() && selected().any(|(file, id)| shows(file, id, lines)) {
        found.push(("its lines".into(), Remedy::Lines));
    }
    if !options.types && options.include.is_empty() && documents().any(has_spaces) {
        found.push(("its spaces".into(), Remedy::Spaces));
    }
    if !options.types && documents().any(has_types) {
        found.push(("the shapes of its types".into(), Remedy::Types));
    }
    if found.is_empty() || options.representation.is_some() {
        let names = representations(selected());
        found.extend((!names.is_empty()).then(|| (names.join(" or "), Remedy::Representation)));
    }
    found
}

/// The quoted identifiers of the representations that have something to draw.
fn representations<'a>(products: impl Iterator<Item = (&'a Document, u64)>) -> Vec<String> {
    let mut names = BTreeSet::new();
    for (document, id) in products {
        for name in document.reader().identifiers(id) {
            if !names.contains(&name)
                && shows(document, id, Choice { representation: Some(&name), ..Choice::default() })
            {
                names.insert(name);
            }
        }
    }
    names.iter().take(NAMES_LISTED).map(|name| format!("'{}'", name.escape_debug())).collect()
}
