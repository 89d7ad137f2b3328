//! Which products or relationships the options ask for, and what to say when there are none.

use std::borrow::Cow;
use std::collections::BTreeSet;

use ifcmesh_ifc::{Document, Identity, Kind, Reader};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::patterns::{Patterns, fits};
use super::schedule::DEEPEST_STRUCTURE;
use super::trial::TrialMesher;
use crate::related::full_class_name;
use crate::{Error, ErrorKind, Options, Result};

const HIDDEN: [Kind; 3] = [Kind::Space, Kind::FeatureElementSubtraction, Kind::SpaceBoundary];
/// How alike, from 0 to 1, two names must be for one to be suggested for the other.
const ALIKE: f64 = 0.5;
/// Where no name is alike, up to this many are listed.
const NAMES_LISTED: usize = 12;

fn is_hidden(kind: Kind) -> bool {
    HIDDEN.iter().any(|&hidden| kind.is_a(hidden))
}

fn is_element(kind: Kind) -> bool {
    kind.is_a(Kind::Product) && !kind.is_a(Kind::SpatialElement) || kind == Kind::Unknown
}

/// A STEP id, with or without its `#`.
fn step_id(key: &str) -> Option<u64> {
    key.strip_prefix('#').unwrap_or(key).parse().ok()
}

/// Whether `key` is this GlobalId or STEP id.
fn is_called(identity: &Identity, key: &str) -> bool {
    identity.guid.as_deref() == Some(key) || step_id(key) == Some(identity.id)
}

fn suggestion<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> String {
    // Every class starts with "Ifc", which would make all short names alike.
    let bare = |name: &str| name.to_lowercase().trim_start_matches("ifc").to_owned();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&bare(name), &bare(wanted));
    let best =
        known.map(|name| (likeness(name), name)).filter(|best| best.0 >= ALIKE).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or_else(String::new, |best| format!("; did you mean '{}'?", best.1))
}

/// A class by name. One that no schema has may still be in the file.
struct Class {
    kind: Kind,
    name: String,
    /// Whether any candidate was of it.
    was_found: bool,
}

impl Class {
    fn named(name: &str, documents: &[&Document]) -> Result<Class> {
        let full = full_class_name(name);
        let class = Class { kind: Kind::from_name(full.as_bytes()), name: full, was_found: false };
        let is_in = |document: &&Document| document.products().iter().any(|&(id, kind)| class.has(document, id, kind));
        if class.kind != Kind::Unknown || documents.iter().any(is_in) {
            return Ok(class);
        }
        let known = Kind::all().filter(|kind| kind.is_a(Kind::Product) || kind.is_a(Kind::RelConnects)).map(Kind::name);
        Err(Error::new(ErrorKind::BadOption, format!("'{name}' is not an IFC class{}", suggestion(&class.name, known))))
    }

    fn has(&self, document: &Document, id: u64, kind: Kind) -> bool {
        match self.kind {
            Kind::Unknown => kind == Kind::Unknown && document.identity(id).class.eq_ignore_ascii_case(&self.name),
            class => kind.was_ever_a(class) || kind.occurrence().is_some_and(|kind| kind.was_ever_a(class)),
        }
    }
}

/// The nearest of the names that the file has, or else all of them where they are few.
fn alternatives(wanted: &str, known: &[&str]) -> String {
    let nearest = suggestion(wanted, known.iter().copied());
    if nearest.is_empty() && (1..=NAMES_LISTED).contains(&known.len()) {
        return format!("; it has '{}'", known.join("', '"));
    }
    nearest
}

/// How a message starts that says what the models lack.
fn lacks(documents: &[&Document]) -> &'static str {
    if documents.len() == 1 { "the file has no" } else { "the files have no" }
}

/// For each model, the storeys that some key names. A key that names none in any is an error.
fn storeys_named(documents: &[&Document], keys: &[String]) -> Result<Vec<FxHashSet<u64>>> {
    if keys.is_empty() {
        return Ok(vec![FxHashSet::default(); documents.len()]);
    }
    let has_name = |storey: &Identity, key: &str| {
        storey.name.as_ref().is_some_and(|name| name.trim().to_lowercase() == key.trim().to_lowercase())
            || is_called(storey, key)
    };
    let storeys_of = |document: &&Document| {
        let storeys = document.products().iter().filter(|product| product.1 == Kind::BuildingStorey);
        storeys.map(|storey| document.identity(storey.0)).collect()
    };
    let storeys: Vec<Vec<Identity>> = documents.iter().map(storeys_of).collect();
    if let Some(key) = keys.iter().find(|key| !storeys.iter().flatten().any(|storey| has_name(storey, key))) {
        let names: Vec<&str> = storeys.iter().flatten().filter_map(|storey| storey.name.as_deref()).collect();
        let message = format!("{} storey '{key}'{}", lacks(documents), alternatives(key, &names));
        return Err(Error::new(ErrorKind::NoMatch, message));
    }
    let is_wanted = |storey: &&Identity| keys.iter().any(|key| has_name(storey, key));
    Ok(storeys.iter().map(|own| own.iter().filter(is_wanted).map(|storey| storey.id).collect()).collect())
}

/// For each model, the products, connections or types that some key names. A key that names none in any is an error.
fn elements_named(documents: &[&Document], keys: &[String], options: &Options) -> Result<Vec<FxHashSet<u64>>> {
    if keys.is_empty() {
        return Ok(vec![FxHashSet::default(); documents.len()]);
    }
    let identities_of = |document: &&Document| {
        let ends = if options.connections { document.products() } else { &[] };
        ends.iter().chain(&*candidates(document, options)).map(|entry| document.identity(entry.0)).collect()
    };
    let all: Vec<Vec<Identity>> = documents.iter().map(identities_of).collect();
    let known: Vec<&str> = all.iter().flatten().filter_map(|element| element.guid.as_deref()).collect();
    let guids: FxHashSet<&str> = known.iter().copied().collect();
    let ids: FxHashSet<u64> = all.iter().flatten().map(|element| element.id).collect();
    let is_known = |key: &str| guids.contains(key) || step_id(key).is_some_and(|id| ids.contains(&id));
    let mut missing = keys.iter().filter(|key| !is_known(key));
    if let Some(key) = missing.next() {
        let others = match missing.count() {
            0 => String::new(),
            count => format!(", nor {count} more of the {} asked for", keys.len()),
        };
        let noun = if options.types { "type" } else { "element" };
        let message = format!("{} {noun} '{key}'{others}{}", lacks(documents), alternatives(key, &known));
        return Err(Error::new(ErrorKind::NoMatch, message));
    }
    let wanted_guids: FxHashSet<&str> = keys.iter().map(String::as_str).collect();
    let wanted_ids: FxHashSet<u64> = keys.iter().filter_map(|key| step_id(key)).collect();
    let is_wanted = |element: &&Identity| {
        wanted_ids.contains(&element.id) || element.guid.as_deref().is_some_and(|guid| wanted_guids.contains(guid))
    };
    Ok(all.iter().map(|own| own.iter().filter(is_wanted).map(|element| element.id).collect()).collect())
}

/// What the filters choose from.
fn candidates<'a>(document: &'a Document, options: &Options) -> Cow<'a, [(u64, Kind)]> {
    if options.connections {
        document.connections().into()
    } else if options.types {
        document.types().into()
    } else {
        document.products().into()
    }
}

/// The products with this STEP id or GlobalId, by look-up. Only a miss goes through all, to suggest the nearest.
pub(super) fn products_called(document: &Document, key: &str) -> Result<Vec<u64>> {
    let is_product = |id: &u64| document.products().binary_search_by_key(id, |product| product.0).is_ok();
    let ids: Vec<u64> = match step_id(key).filter(is_product) {
        Some(id) => vec![id],
        None => document.products_with_guid(key).collect(),
    };
    if !ids.is_empty() {
        return Ok(ids);
    }
    Ok(elements_named(&[document], &[key.into()], &Options::default())?.into_iter().flatten().collect())
}

/// The filters of the options, with their names looked up in one document.
struct Filter<'a> {
    document: &'a Document,
    reader: Reader<'a>,
    include: &'a mut [Class],
    exclude: &'a mut [Class],
    /// `None` where there is no such filter. It is empty where only other models have what the filter names.
    storeys: Option<FxHashSet<u64>>,
    elements: Option<FxHashSet<u64>>,
    names: &'a mut Patterns,
    /// Whether an aggregate has a body, for those that were asked.
    has_body: FxHashMap<u64, bool>,
}

/// Whether a product is of any of the classes. Each class that it is of is marked as found.
fn is_of_any(document: &Document, id: u64, classes: &mut [Class]) -> bool {
    let mut found = false;
    for class in classes {
        if class.has(document, id, document.kind(id)) {
            (class.was_found, found) = (true, true);
        }
    }
    found
}

impl Filter<'_> {
    /// Whether the first of `subjects` is selected: a product alone, or a relationship followed by its ends.
    fn passes(&mut self, subjects: &[u64]) -> bool {
        let (mut included, mut excluded) = (false, false);
        if !self.include.is_empty() || !self.exclude.is_empty() {
            for &id in subjects {
                let (by_include, by_exclude) = self.classes_of(id);
                included |= by_include;
                excluded |= by_exclude;
            }
        }
        let is_default = || {
            self.elements.as_ref().is_some_and(|ids| ids.contains(&subjects[0]))
                || !is_hidden(self.document.kind(subjects[0]))
        };
        let shown = if self.include.is_empty() { is_default() } else { included };
        shown
            && !excluded
            && self
                .storeys
                .as_ref()
                .is_none_or(|storeys| subjects.iter().any(|&id| is_held(self.document, id, storeys)))
            && self.elements.as_ref().is_none_or(|named| subjects.iter().any(|&id| is_named(self.document, id, named)))
            && (self.names.is_empty() || subjects.iter().filter(|&&id| self.name_fits(id)).count() > 0)
    }

    /// Whether a product is included, and whether it is excluded, by its own class or that of an aggregate element.
    /// Sites, buildings and storeys aggregate too, but their class says nothing of what is in them.
    fn classes_of(&mut self, id: u64) -> (bool, bool) {
        let document = self.document;
        let mut included = is_of_any(document, id, self.include);
        let mut excluded = is_of_any(document, id, self.exclude);
        for whole in document.aggregates(id).take_while(|&whole| is_element(document.kind(whole))) {
            excluded |= is_of_any(document, whole, self.exclude);
            if is_of_any(document, whole, self.include) && !is_hidden(document.kind(id)) {
                included |= !*self.has_body.entry(whole).or_insert_with(|| self.reader.has_body(whole));
            }
        }
        (included, excluded)
    }

    /// Whether a pattern fits its own name, or that of an element that it is a part or feature of.
    fn name_fits(&mut self, id: u64) -> bool {
        let document = self.document;
        let owners = document.owners(id).take_while(|&owner| is_element(document.kind(owner)));
        let names = [id].into_iter().chain(owners).filter_map(|id| document.identity(id).name);
        names.filter(|name| self.names.fit(name)).count() > 0
    }

    fn passing(&mut self, options: &Options) -> Vec<u64> {
        let (document, all) = (self.document, candidates(self.document, options));
        let ids = all.iter().map(|entry| entry.0);
        if options.connections {
            let with_ends = |id: u64| [id].into_iter().chain(document.ends(id).into_iter().flatten());
            return ids.filter(|&id| self.passes(&Vec::from_iter(with_ends(id)))).collect();
        }
        // A type counts as on the storeys where it is used.
        if let Some(storeys) = self.storeys.as_mut().filter(|_| options.types) {
            let held = document.products().iter().filter(|product| is_held(document, product.0, storeys));
            *storeys = held.filter_map(|product| document.type_of(product.0)).collect();
        }
        ids.filter(|&id| self.passes(&[id])).collect()
    }
}

fn is_held(document: &Document, id: u64, storeys: &FxHashSet<u64>) -> bool {
    let holders = std::iter::successors(Some(id), |&id| document.container(id));
    holders.take(DEEPEST_STRUCTURE).any(|holder| storeys.contains(&holder))
}

fn is_named(document: &Document, id: u64, named: &FxHashSet<u64>) -> bool {
    named.contains(&id) || document.owners(id).any(|owner| named.contains(&owner))
}

/// The ids to mesh in each model, and warnings on filters that select nothing in any.
pub(crate) fn select(documents: &[&Document], options: &Options) -> Result<(Vec<Vec<u64>>, Vec<String>)> {
    let classes = |names: &[String]| names.iter().map(|name| Class::named(name, documents)).collect::<Result<Vec<_>>>();
    let (mut include, mut exclude) = (classes(&options.include)?, classes(&options.exclude)?);
    let storeys = storeys_named(documents, &options.storeys)?;
    let elements = elements_named(documents, &options.elements, options)?;
    let (mut names, mut ids) = (Patterns::new(&options.name_patterns), Vec::new());
    for ((&document, storeys), elements) in documents.iter().zip(storeys).zip(elements) {
        let mut filter = Filter {
            document,
            reader: document.reader(),
            include: &mut include,
            exclude: &mut exclude,
            storeys: (!options.storeys.is_empty()).then_some(storeys),
            elements: (!options.elements.is_empty()).then_some(elements),
            names: &mut names,
            has_body: FxHashMap::default(),
        };
        ids.push(filter.passing(options));
    }
    let unused = include.iter().chain(&exclude).filter(|class| !class.was_found);
    let mut warnings: Vec<String> = unused.map(|class| absent(documents, class, options)).collect();
    warnings.extend(names.unused().map(|pattern| absent_name(documents, pattern, options)));
    if !options.presentation_layers.is_empty() && ids.iter().any(|own| !own.is_empty()) {
        warnings.extend(keep_on_layers(documents, options, &mut ids));
    }
    Ok((ids, warnings))
}

/// Returns warnings on the layers that hold nothing. This filter reads bodies, so it comes last, on what is left.
fn keep_on_layers(documents: &[&Document], options: &Options, ids: &mut [Vec<u64>]) -> Vec<String> {
    let (mut patterns, mut present) = (Patterns::new(&options.presentation_layers), BTreeSet::new());
    for (&document, ids) in documents.iter().zip(ids) {
        let layers_of = |&id: &u64| -> Vec<String> {
            let products = if options.connections { document.ends(id) } else { [Some(id), None] };
            let layers = |id| document.chosen_layers(id, options.choice(), &TrialMesher(document));
            products.into_iter().flatten().flat_map(layers).collect()
        };
        let layers: Vec<Vec<String>> = ids.par_iter().map(layers_of).collect();
        let own: BTreeSet<&str> = layers.iter().flatten().map(String::as_str).collect();
        let wanted: BTreeSet<&str> = own.iter().copied().filter(|layer| patterns.fit(layer)).collect();
        let is_kept = |layers: &[String]| layers.iter().any(|layer| wanted.contains(layer.as_str()));
        *ids = ids.iter().zip(&layers).filter(|(_, layers)| is_kept(layers)).map(|(&id, _)| id).collect();
        present.extend(own.into_iter().map(String::from));
    }
    let present: Vec<&str> = present.iter().map(String::as_str).collect();
    let warning = |pattern: &str| {
        let help = if present.is_empty() { ", or on any other".into() } else { better_pattern(pattern, &present) };
        format!("nothing selected is on a presentation layer '{pattern}'{help}")
    };
    patterns.unused().map(warning).collect()
}

/// What to try in place of a pattern that fits none of these names.
fn better_pattern(pattern: &str, names: &[&str]) -> String {
    let wider = format!("*{}*", pattern.trim().trim_matches('*'));
    match names.iter().find(|name| fits(&wider, name)) {
        Some(name) => format!("; the whole name must fit, as '{name}' does '{wider}'"),
        None => alternatives(pattern, names),
    }
}

fn absent_name(documents: &[&Document], pattern: &str, options: &Options) -> String {
    let mut products: Vec<Identity> = Vec::new();
    for document in documents {
        let all = if options.types { document.types() } else { document.products().into() };
        products.extend(all.iter().map(|product| document.identity(product.0)));
    }
    let fitting = products.iter().find(|product| product.name.as_deref().is_some_and(|name| fits(pattern, name)));
    if let Some(Identity { id, kind, class, .. }) = fitting {
        let why =
            if is_hidden(*kind) { "is only meshed when its class is included" } else { "other filters leave out" };
        return format!("nothing selected is named '{pattern}'; that fits #{id} {class}, which {why}");
    }
    let names: BTreeSet<&str> = products.iter().filter_map(|product| product.name.as_deref()).collect();
    format!("no element is named '{pattern}'{}", better_pattern(pattern, &Vec::from_iter(names)))
}

fn absent(documents: &[&Document], class: &Class, options: &Options) -> String {
    let name = if class.kind == Kind::Unknown { &class.name } else { class.kind.name() };
    if options.connections {
        return format!("no connection is or joins an {name}");
    }
    if options.types {
        return format!("no type is or defines an {name}");
    }
    let products = documents.iter().flat_map(|document| document.products());
    let present: BTreeSet<&str> = products.map(|product| product.1.name()).collect();
    format!("no element is an {name}{}", suggestion(name, present.into_iter()))
}

/// The commonest records of a model in words, its products first.
fn contents(document: &Document) -> String {
    const CLASSES_LISTED: usize = 6;
    let summary = ifcmesh_ifc::summarise(document.step());
    let mut counts: Vec<_> = summary.counts.iter().collect();
    counts.sort_by_key(|count| {
        (!Kind::from_name(count.type_name.as_bytes()).is_a(Kind::Product), std::cmp::Reverse(count.count))
    });
    let listed: Vec<String> =
        counts.iter().take(CLASSES_LISTED).map(|count| format!("{} {}", count.count, count.type_name)).collect();
    if listed.is_empty() {
        return "it holds no records".into();
    }
    format!("its {} records include {}", summary.records, listed.join(", "))
}

/// The error for a run that gave no element: what the filters missed, or what a lone model holds instead.
pub(crate) fn nothing_found(documents: &[&Document], options: &Options) -> Error {
    let holds = if let [only] = documents { format!(": {}", contents(only)) } else { String::new() };
    let damage = documents.iter().find_map(|document| document.damage().first());
    let damage = damage.map_or_else(String::new, |damage| format!("; {damage}"));
    let what = match options.choice().other_representation() {
        _ if options.connections => "connection geometry".into(),
        Some(name) => format!("'{}' representation to draw", name.escape_debug()),
        None if options.types => "type with a shape".into(),
        None if options.lines => "body or line to draw".into(),
        None => "body to mesh".into(),
    };
    let Options { include, exclude, storeys, elements, presentation_layers, name_patterns, .. } = options;
    if [include, exclude, storeys, elements, presentation_layers, name_patterns].iter().all(|filter| filter.is_empty())
    {
        let mut products = documents.iter().flat_map(|document| document.products());
        let has_hidden = !options.connections && !options.types && products.any(|product| is_hidden(product.1));
        let hint = if has_hidden { "; spaces and openings are only meshed when their class is included" } else { "" };
        return Error::new(ErrorKind::NothingToWrite, format!("{} {what}{holds}{hint}{damage}", lacks(documents)));
    }
    // An exclusion that matches nothing is never the cause.
    let missed = select(documents, &Options { exclude: Vec::new(), ..options.clone() })
        .ok()
        .and_then(|(_, warnings)| warnings.into_iter().next());
    let cause = missed.map_or(holds, |missed| format!(": {missed}"));
    Error::new(ErrorKind::NoMatch, format!("the filters leave no {what}{cause}{damage}"))
}
