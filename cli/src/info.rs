//! `ifcmesh info`: what a file says about itself.

use ifcmesh::Model;
use ifcmesh::info::{Georeferencing, Summary, Unit};
use ifcmesh_common::json;

use crate::exit::Exit;
use crate::terminal;

pub fn run(model: &Model, as_json: bool) -> Exit {
    let summary = model.summary();
    if as_json { terminal::print_json(&json::info(&summary)) } else { terminal::print_lines(&to_lines(&summary)) }
}

/// Up to nine significant digits, without the noise of a conversion.
fn number(value: f64) -> String {
    format!("{value:.8e}")
        .parse::<f64>()
        .map_or_else(|_| value.to_string(), |rounded| signless_zero(rounded).to_string())
}

/// Turns -0 into 0.
fn signless_zero(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value }
}

/// To six decimal places.
fn list(values: &[f64]) -> String {
    const MILLIONTHS: f64 = 1e6;
    values
        .iter()
        .map(|&value| signless_zero((value * MILLIONTHS).round() / MILLIONTHS).to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

fn unit_line(unit: &Unit) -> String {
    let powers =
        unit.exponents.into_iter().flatten().zip(["m", "kg", "s", "A", "K", "mol", "cd"]).filter(|power| power.0 != 0);
    let dimensions: String = powers
        .map(|(power, symbol)| if power == 1 { format!(" {symbol}") } else { format!(" {symbol}^{power}") })
        .collect();
    let scale = unit.si_factor.map_or_else(String::new, |factor| format!(" = {}{dimensions}", number(factor)));
    let offset = unit.offset.map_or_else(String::new, |offset| format!(", offset {}", number(offset)));
    format!("{:<34} {}{scale}{offset}", unit.unit_type, unit.name)
}

fn place_lines(place: &Georeferencing) -> Vec<String> {
    let part = |label: &str, values: Option<&[f64]>| {
        values.map_or_else(String::new, |values| format!("; {label} {}", list(values)))
    };
    let operations = place.operations.iter().map(|it| {
        let unit = it.crs_unit.as_ref().map_or_else(String::new, |unit| format!(" in {unit}"));
        let turn = part("x axis", it.x_axis.as_ref().map(|axis| &axis[..]))
            + &part("scale", it.scale.as_ref().map(std::slice::from_ref));
        let factors = part("factors", it.factors.as_ref().map(|factors| &factors[..]));
        format!(
            "{} to {}{unit}{}{turn}{factors}",
            it.type_name,
            it.crs.as_deref().unwrap_or("an unnamed system"),
            part("origin", Some(&it.origin))
        )
    });
    let sites = place.sites.iter().map(|site| {
        let values = [("latitude", &site.latitude), ("longitude", &site.longitude), ("elevation", &site.elevation)];
        format!(
            "site {}{}",
            site.name.as_deref().unwrap_or("with no name"),
            values.map(|(label, value)| part(label, value.as_ref().map(std::slice::from_ref))).concat()
        )
    });
    let world = place.world_origin.map(|origin| format!("world coordinate system at {} m", list(&origin)));
    operations
        .chain(sites)
        .chain(world)
        .chain(place.true_north.map(|north| format!("true north {}", list(&north))))
        .collect()
}

fn to_lines(summary: &Summary) -> Vec<String> {
    let facts = [
        ("Schema", Some(&summary.schema)),
        ("Exporter", summary.exporter.as_ref()),
        ("Project", summary.project.as_ref()),
    ];
    let mut lines: Vec<String> =
        facts.iter().filter_map(|(label, value)| Some(format!("{label:<9} {}", (*value)?))).collect();
    let storey = |storey: &ifcmesh::info::Storey| {
        format!(
            "{:>10}  {}",
            storey.elevation.map_or_else(String::new, |elevation| format!("{elevation:.3} m")),
            storey.name.as_deref().unwrap_or("(no name)")
        )
    };
    let sections = [
        ("Warnings".into(), summary.warnings.clone()),
        ("Units".into(), summary.units.iter().map(unit_line).collect()),
        ("Georeferencing (applied only with --frame map)".into(), place_lines(&summary.georeferencing)),
        ("Storeys".into(), summary.storeys.iter().map(storey).collect()),
        (
            terminal::counted(summary.records as u64, "record"),
            summary.counts.iter().map(|count| format!("{:>10}  {}", count.count, count.type_name)).collect(),
        ),
    ];
    for (title, body) in sections.into_iter().filter(|section: &(String, Vec<String>)| !section.1.is_empty()) {
        lines.extend([String::new(), title].into_iter().chain(body.into_iter().map(|line| format!("  {line}"))));
    }
    lines
}
