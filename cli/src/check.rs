//! `ifcmesh check`: prints what a check finds.

use ifcmesh::{Error, Model, Progress};
use ifcmesh_common::check::{Findings, check};

use crate::exit::Exit;
use crate::terminal::{self, counted};

pub fn run(model: &Model, as_json: bool, deep: bool) -> Result<Exit, Error> {
    let findings = check(model, deep, &Progress::default())?;
    let printed =
        if as_json { terminal::print_json(&findings.to_json()) } else { terminal::print_lines(&to_lines(&findings)) };
    Ok(if findings.is_sound() { printed } else { Exit::Failed })
}

fn to_lines(findings: &Findings) -> Vec<String> {
    let Findings { rules, faults, intersections, outcome } = findings;
    let skipped = outcome.skipped();
    let mut lines: Vec<String> = outcome.damage().iter().map(|damage| format!("damaged: {damage}")).collect();
    lines.extend(rules.iter().map(|rule| format!("#{} breaks {}: {}", rule.id, rule.rule, rule.message)));
    lines.extend(faults.iter().map(|fault| fault.line.clone()));
    lines.extend(intersections.iter().flatten().map(|it| it.line.clone()));
    lines.extend(skipped.iter().map(|it| format!("#{} {} is skipped: {}", it.id(), it.class(), it.reason())));
    let mut sums = format!(
        "{}; {} of {} whole and closed",
        counted(rules.len() as u64, "broken rule"),
        outcome.element_count() - faults.len(),
        counted(outcome.element_count() as u64, "element")
    );
    if let Some(intersections) = intersections {
        sums += &format!("; {}", counted(intersections.len() as u64, "self-intersecting item"));
    }
    if !skipped.is_empty() {
        sums += &format!("; {} skipped", counted(skipped.len() as u64, "product"));
    }
    lines.push(sums);
    lines
}
