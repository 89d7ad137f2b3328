//! Which products or relationships the options ask for, and what to say when there are none.

use std::collections::BTreeSet;

use ifcmesh_ifc::{Document, Identity, Kind, Reader};
use rustc_hash::{FxHashMap, FxHashSet};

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
    fn named(name: &str, document: &Document) -> Result<Class> {
        let full = full_class_name(name);
        let class = Class { kind: Kind::from_name(full.as_bytes()), name: full, was_found: false };
        if class.kind != Kind::Unknown || document.products().iter().any(|&(id, kind)| class.has(document, id, kind)) {
            return Ok(class);
        }
        let known = Kind::all().filter(|kind| kind.is_a(Kind::Product) || kind.is_a(Kind::RelConnects)).map(Kind::name);
        Err(Error::new(ErrorKind::BadOption, format!("'{name}' is not an IFC class{}", suggestion(&class.name, known))))
    }

    fn has(&self, document: &Document, id: u64, kind: Kind) -> bool {
        match self.kind {
            Kind::Unknown => kind == Kind::Unknown && document.identity(id).class.eq_ignore_ascii_case(&self.name),
            class => kind.was_ever_a(class),
        }
    }
}

/// The ids among `candidates` that some key names. A key that names none is an error.
fn named(
    keys: &[String],
    candidates: Vec<Identity>,
    noun: &str,
    matches: fn(&Identity, &str) -> bool,
    label: fn(&Identity) -> Option<&str>,
) -> Result<FxHashSet<u64>> {
    let mut ids = FxHashSet::default();
    for key in keys {
        let found: Vec<u64> =
            candidates.iter().filter(|candidate| matches(candidate, key)).map(|found| found.id).collect();
        if found.is_empty() {
            let labels: Vec<&str> = candidates.iter().filter_map(label).collect();
            let mut help = suggestion(key, labels.iter().copied());
            if help.is_empty() && (1..=NAMES_LISTED).contains(&labels.len()) {
                help = format!("; it has '{}'", labels.join("', '"));
            }
            return Err(Error::new(ErrorKind::NoMatch, format!("the file has no {noun} '{key}'{help}")));
        }
        ids.extend(found);
    }
    Ok(ids)
}

fn storeys_named(document: &Document, keys: &[String]) -> Result<FxHashSet<u64>> {
    if keys.is_empty() {
        return Ok(FxHashSet::default());
    }
    let has_name = |storey: &Identity, key: &str| {
        storey.name.as_ref().is_some_and(|name| name.trim().to_lowercase() == key.trim().to_lowercase())
            || is_called(storey, key)
    };
    let storeys = document.products().iter().filter(|product| product.1 == Kind::BuildingStorey);
    let storeys = storeys.map(|storey| document.identity(storey.0)).collect();
    named(keys, storeys, "storey", has_name, |storey| storey.name.as_deref())
}

fn elements_named(document: &Document, keys: &[String], connections: &[(u64, Kind)]) -> Result<FxHashSet<u64>> {
    if keys.is_empty() {
        return Ok(FxHashSet::default());
    }
    let all = document.products().iter().chain(connections).map(|entry| document.identity(entry.0)).collect();
    named(keys, all, "element", is_called, |element| element.guid.as_deref())
}

/// The products with this STEP id or GlobalId, by look-up. Only a miss goes through all, to suggest the nearest.
pub(super) fn products_called(document: &Document, key: &str) -> Result<Vec<u64>> {
    let is_product = |id: &u64| document.products().binary_search_by_key(id, |product| product.0).is_ok();
    let ids: Vec<u64> = match step_id(key).filter(is_product) {
        Some(id) => vec![id],
        None => document.products_with_guid(key).collect(),
    };
    if ids.is_empty() { Ok(elements_named(document, &[key.into()], &[])?.into_iter().collect()) } else { Ok(ids) }
}

/// The filters of the options, with their names looked up in one document.
struct Filter<'a> {
    document: &'a Document,
    reader: Reader<'a>,
    include: Vec<Class>,
    exclude: Vec<Class>,
    storeys: FxHashSet<u64>,
    elements: FxHashSet<u64>,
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
        let is_default = || self.elements.contains(&subjects[0]) || !is_hidden(self.document.kind(subjects[0]));
        let shown = if self.include.is_empty() { is_default() } else { included };
        shown
            && !excluded
            && (self.storeys.is_empty() || subjects.iter().any(|&id| self.is_on_storey(id)))
            && (self.elements.is_empty() || subjects.iter().any(|&id| self.is_named(id)))
    }

    /// Whether a product is included, and whether it is excluded, by its own class or that of an aggregate element.
    /// Sites, buildings and storeys aggregate too, but their class says nothing of what is in them.
    fn classes_of(&mut self, id: u64) -> (bool, bool) {
        let document = self.document;
        let mut included = is_of_any(document, id, &mut self.include);
        let mut excluded = is_of_any(document, id, &mut self.exclude);
        let is_element = |&whole: &u64| {
            let kind = document.kind(whole);
            kind.is_a(Kind::Product) && !kind.is_a(Kind::SpatialElement) || kind == Kind::Unknown
        };
        for whole in document.aggregates(id).take_while(is_element) {
            excluded |= is_of_any(document, whole, &mut self.exclude);
            if is_of_any(document, whole, &mut self.include) && !is_hidden(document.kind(id)) {
                included |= !*self.has_body.entry(whole).or_insert_with(|| self.reader.has_body(whole));
            }
        }
        (included, excluded)
    }

    fn is_on_storey(&self, id: u64) -> bool {
        let holders = std::iter::successors(Some(id), |&id| self.document.container(id));
        holders.take(super::DEEPEST_STRUCTURE).any(|holder| self.storeys.contains(&holder))
    }

    fn is_named(&self, id: u64) -> bool {
        self.elements.contains(&id) || self.document.owners(id).any(|owner| self.elements.contains(&owner))
    }
}

/// The ids to mesh, and warnings on filters that select nothing.
pub(super) fn select(document: &Document, options: &Options) -> Result<(Vec<u64>, Vec<String>)> {
    let classes = |names: &[String]| names.iter().map(|name| Class::named(name, document)).collect::<Result<Vec<_>>>();
    let connections = if options.connections { document.connections() } else { Vec::new() };
    let mut filter = Filter {
        document,
        reader: document.reader(),
        include: classes(&options.include)?,
        exclude: classes(&options.exclude)?,
        storeys: storeys_named(document, &options.storeys)?,
        elements: elements_named(document, &options.elements, &connections)?,
        has_body: FxHashMap::default(),
    };
    let ids = if options.connections {
        let with_ends = |id: u64| [id].into_iter().chain(document.ends(id).into_iter().flatten()).collect::<Vec<_>>();
        connections.iter().map(|entry| entry.0).filter(|&id| filter.passes(&with_ends(id))).collect()
    } else {
        document.products().iter().map(|entry| entry.0).filter(|&id| filter.passes(&[id])).collect()
    };
    let unused = filter.include.iter().chain(&filter.exclude).filter(|class| !class.was_found);
    Ok((ids, unused.map(|class| absent(document, class, options)).collect()))
}

fn absent(document: &Document, class: &Class, options: &Options) -> String {
    let name = if class.kind == Kind::Unknown { &class.name } else { class.kind.name() };
    if options.connections {
        return format!("no connection is or joins an {name}");
    }
    let present: BTreeSet<&str> = document.products().iter().map(|product| product.1.name()).collect();
    format!("no element is an {name}{}", suggestion(name, present.into_iter()))
}

/// The error for a run that gave no element: what the filters missed, or what the file holds instead.
pub(crate) fn nothing_found(document: &Document, options: &Options) -> Error {
    let summary = ifcmesh_ifc::summarise(document.step());
    let mut counts: Vec<_> = summary.counts.iter().collect();
    counts.sort_by_key(|count| {
        (!Kind::from_name(count.type_name.as_bytes()).is_a(Kind::Product), std::cmp::Reverse(count.count))
    });
    let listed: Vec<String> =
        counts.iter().take(6).map(|count| format!("{} {}", count.count, count.type_name)).collect();
    let holds = if listed.is_empty() {
        "it holds no records".into()
    } else {
        format!("its {} records include {}", summary.records, listed.join(", "))
    };
    let damage = document.damage().first().map_or_else(String::new, |damage| format!("; {damage}"));
    let what = if options.connections { "connection geometry" } else { "body to mesh" };
    if [&options.include, &options.exclude, &options.storeys, &options.elements].iter().all(|filter| filter.is_empty())
    {
        let has_hidden = !options.connections && document.products().iter().any(|product| is_hidden(product.1));
        let hint = if has_hidden { "; spaces and openings are only meshed when their class is included" } else { "" };
        return Error::new(ErrorKind::NothingToWrite, format!("the file has no {what}: {holds}{hint}{damage}"));
    }
    // An exclusion that matches nothing is never the cause.
    let missed = select(document, &Options { exclude: Vec::new(), ..options.clone() })
        .ok()
        .and_then(|(_, warnings)| warnings.into_iter().next());
    Error::new(ErrorKind::NoMatch, format!("the filters leave no {what}: {}{damage}", missed.unwrap_or(holds)))
}
