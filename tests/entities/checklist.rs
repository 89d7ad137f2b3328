//! Every concrete item, profile and placement is meshed by some case, or the manual says why not.

use std::collections::BTreeSet;

use ifcmesh_ifc::Kind;

use crate::{
    alignments, breps, curves, drafts, early, extremes, linear_axes, placements, profiles, quirks, solids, surfaces,
    sweeps,
};

/// The entities that a section of the manual names; of a table, those in its first column.
fn listed(heading: &str) -> BTreeSet<Kind> {
    let manual = include_str!("../../docs/geometry.md");
    let section = manual.split("\n## ").find(|section| section.starts_with(heading)).expect(heading);
    let cells = section.lines().filter_map(|line| line.split('|').nth(1));
    cells.flat_map(|cell| cell.split('`')).map(|name| Kind::from_name(name.as_bytes())).collect()
}

#[test]
fn every_entity_is_meshed_or_listed() {
    let tables = [
        alignments::cases,
        breps::cases,
        curves::cases,
        drafts::cases,
        early::cases,
        extremes::cases,
        linear_axes::cases,
        placements::cases,
        profiles::cases,
        quirks::cases,
        solids::cases,
        surfaces::cases,
        sweeps::cases,
    ];
    let meshed: BTreeSet<Kind> = tables.iter().flat_map(|cases| cases()).flat_map(|case| case.meshed_kinds()).collect();
    let (not_body, unsupported) = (listed("Not body geometry"), listed("Unsupported entities"));
    let families = [Kind::RepresentationItem, Kind::ProfileDef, Kind::ObjectPlacement];
    let checklist = Kind::all().filter(|kind| kind.is_concrete() && families.iter().any(|&family| kind.is_a(family)));
    let homes = |kind: &Kind| [&meshed, &not_body, &unsupported].iter().filter(|set| set.contains(kind)).count();
    let strays: Vec<(Kind, usize)> = checklist.map(|kind| (kind, homes(&kind))).filter(|entry| entry.1 != 1).collect();
    assert!(strays.is_empty(), "each belongs in exactly one place: {strays:?}");
}
