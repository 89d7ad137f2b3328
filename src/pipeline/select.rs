//! Which products or relationships the options ask for, and what to say when there are none.

use std::collections::BTreeSet;

use ifcmesh_ifc::{Document, Identity, Kind};
use rustc_hash::FxHashSet;

use crate::{Error, ErrorKind, Options, Result};

const HIDDEN: [Kind; 3] = [Kind::Space, Kind::FeatureElementSubtraction, Kind::SpaceBoundary];
/// How alike, from 0 to 1, two names must be for one to be suggested for the other.
const ALIKE: f64 = 0.5;
/// Where no name is alike, up to this many are listed.
const NAMES_LISTED: usize = 12;

/// Whether `key` is this GlobalId, or this STEP id with or without its `#`.
pub(crate) fn is_called(identity: &Identity, key: &str) -> bool {
    identity.guid.as_deref() == Some(key) || key.strip_prefix('#').unwrap_or(key).parse() == Ok(identity.id)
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
struct Class(Kind, String);

impl Class {
    fn named(name: &str, document: &Document) -> Result<Class> {
        let full = if name.to_ascii_lowercase().starts_with("ifc") { name.into() } else { format!("Ifc{name}") };
        let class = Class(Kind::from_name(full.as_bytes()), full);
        if class.0 != Kind::Unknown || document.products().iter().any(|&(id, kind)| class.has(document, id, kind)) {
            return Ok(class);
        }
        let known = Kind::all().filter(|kind| kind.is_a(Kind::Product) || kind.is_a(Kind::RelConnects)).map(Kind::name);
        Err(Error::new(ErrorKind::BadOption, format!("'{name}' is not an IFC class{}", suggestion(&class.1, known))))
    }

    fn has(&self, document: &Document, id: u64, kind: Kind) -> bool {
        match self.0 {
            Kind::Unknown => kind == Kind::Unknown && document.identity(id).class.eq_ignore_ascii_case(&self.1),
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

/// The ids to mesh, and warnings on filters that select nothing.
pub(super) fn select(document: &Document, options: &Options) -> Result<(Vec<u64>, Vec<String>)> {
    let classes = |names: &[String]| names.iter().map(|name| Class::named(name, document)).collect::<Result<Vec<_>>>();
    let (include, exclude) = (classes(&options.include)?, classes(&options.exclude)?);
    let connections = if options.connections { document.connections() } else { Vec::new() };
    let identities = |keys: &[String], wanted: &dyn Fn(Kind) -> bool| {
        let all = document.products().iter().chain(&connections).filter(|entry| !keys.is_empty() && wanted(entry.1));
        all.map(|entry| document.identity(entry.0)).collect()
    };
    let has_name = |storey: &Identity, key: &str| {
        storey.name.as_ref().is_some_and(|name| name.trim().to_lowercase() == key.trim().to_lowercase())
            || is_called(storey, key)
    };
    let storeys = named(
        &options.storeys,
        identities(&options.storeys, &|kind| kind == Kind::BuildingStorey),
        "storey",
        has_name,
        |storey| storey.name.as_deref(),
    )?;
    let elements =
        named(&options.elements, identities(&options.elements, &|_| true), "element", is_called, |element| {
            element.guid.as_deref()
        })?;
    let (mut include_used, mut exclude_used) = (vec![false; include.len()], vec![false; exclude.len()]);
    let mut passes = |subjects: &[(u64, Kind)]| {
        let in_any = |classes: &[Class], used: &mut [bool]| {
            let hits = classes.iter().zip(used);
            let hits = hits.filter(|(class, _)| subjects.iter().any(|&(id, kind)| class.has(document, id, kind)));
            hits.map(|(_, used)| *used = true).count() > 0
        };
        let (included, excluded) = (in_any(&include, &mut include_used), in_any(&exclude, &mut exclude_used));
        let (own_id, own_kind) = subjects[0];
        let shown = included
            || include.is_empty()
                && (elements.contains(&own_id) || !HIDDEN.iter().any(|&hidden| own_kind.is_a(hidden)));
        let holders =
            |id: u64| std::iter::successors(Some(id), |&id| document.container(id)).take(super::DEEPEST_STRUCTURE);
        shown
            && !excluded
            && (storeys.is_empty()
                || subjects.iter().flat_map(|subject| holders(subject.0)).any(|id| storeys.contains(&id)))
            && (elements.is_empty()
                || subjects
                    .iter()
                    .flat_map(|subject| [subject.0].into_iter().chain(document.aggregates(subject.0)))
                    .any(|id| elements.contains(&id)))
    };
    let ids = if options.connections {
        let ends = |id: u64| document.ends(id).into_iter().flatten().map(|end| (end, document.kind(end)));
        connections
            .iter()
            .filter(|&&own| passes(&[own].into_iter().chain(ends(own.0)).collect::<Vec<_>>()))
            .map(|own| own.0)
            .collect()
    } else {
        document.products().iter().filter(|&&own| passes(&[own])).map(|own| own.0).collect()
    };
    let unused = include.iter().zip(include_used).chain(exclude.iter().zip(exclude_used)).filter(|entry| !entry.1);
    Ok((ids, unused.map(|(class, _)| absent(document, class, options)).collect()))
}

fn absent(document: &Document, class: &Class, options: &Options) -> String {
    let name = if class.0 == Kind::Unknown { &class.1 } else { class.0.name() };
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
        let has_hidden = !options.connections
            && document.products().iter().any(|product| HIDDEN.iter().any(|&hidden| product.1.is_a(hidden)));
        let hint = if has_hidden { "; spaces and openings are only meshed when their class is included" } else { "" };
        return Error::new(ErrorKind::NothingToWrite, format!("the file has no {what}: {holds}{hint}{damage}"));
    }
    // An exclusion that matches nothing is never the cause.
    let missed = select(document, &Options { exclude: Vec::new(), ..options.clone() })
        .ok()
        .and_then(|(_, warnings)| warnings.into_iter().next());
    Error::new(ErrorKind::NoMatch, format!("the filters leave no {what}: {}{damage}", missed.unwrap_or(holds)))
}
