//! `ifcmesh check`: broken schema rules, and elements that do not mesh into closed solids.

use std::ops::ControlFlow;

use ifcmesh::info::Violation;
use ifcmesh::{Element, Error, Model, Note, Options, Outcome, Skipped, Status};
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::intersections::{Intersection, Search};
use crate::terminal::{self, counted};

/// A faulty element as it is printed, which is kept in place of its meshes.
struct Fault {
    line: String,
    json: Value,
}

impl Fault {
    fn of(element: &Element) -> Option<Fault> {
        let verdict = match element.status() {
            status if status >= Status::Degraded => status.to_string(),
            _ if !element.is_closed() => "not closed".into(),
            _ => return None,
        };
        let messages: Vec<String> = element.notes().iter().map(ToString::to_string).collect();
        let json = json!({
            "id": element.id(),
            "guid": element.guid(),
            "type": element.class(),
            "name": element.name(),
            "status": element.status().to_string(),
            "closed": element.is_closed(),
            "messages": messages,
            "notes": Value::from_iter(element.notes().iter().map(note_json)),
        });
        Some(Fault {
            line: format!("#{} {} is {verdict}: {}", element.id(), element.class(), messages.join("; ")),
            json,
        })
    }
}

fn note_json(note: &Note) -> Value {
    json!({
        "kind": note.kind().name(),
        "status": note.status().to_string(),
        "entity": note.entity(),
        "message": note.message(),
    })
}

struct Findings {
    rules: Vec<Violation>,
    faults: Vec<Fault>,
    /// `None` where they were not looked for.
    intersections: Option<Vec<Intersection>>,
    outcome: Outcome,
}

impl Findings {
    /// Skipped products are listed, but are no fault: a grid or an annotation has no body by design.
    fn is_sound(&self) -> bool {
        self.rules.is_empty()
            && self.faults.is_empty()
            && self.outcome.damage().is_empty()
            && self.intersections.as_ref().is_none_or(Vec::is_empty)
    }

    fn to_json(&self) -> Value {
        let rule = |it: &Violation| json!({"id": it.id, "type": it.type_name, "rule": it.rule, "message": it.message});
        let skipped = |it: &Skipped| {
            json!({
                "id": it.id(),
                "guid": it.guid(),
                "type": it.class(),
                "name": it.name(),
                "reason": it.reason(),
            })
        };
        json!({
            "ok": self.is_sound(),
            "damage": self.outcome.damage(),
            "rules": Value::from_iter(self.rules.iter().map(rule)),
            "elements": Vec::from_iter(self.faults.iter().map(|fault| &fault.json)),
            "skipped": Value::from_iter(self.outcome.skipped().iter().map(skipped)),
            "self_intersections": self.intersections.as_ref().map(|all| Vec::from_iter(all.iter().map(|it| &it.json))),
        })
    }

    fn to_lines(&self) -> Vec<String> {
        let Findings { rules, faults, intersections, outcome } = self;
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
}

pub fn run(model: &Model, as_json: bool, deep: bool) -> Result<Exit, Error> {
    let (mut faults, mut search) = (Vec::new(), deep.then(Search::default));
    let outcome = model.stream(&Options::default(), |element| {
        faults.extend(Fault::of(&element));
        if let Some(search) = &mut search {
            search.add(element);
        }
        ControlFlow::Continue(())
    })?;
    let findings = Findings { rules: model.broken_rules(), faults, intersections: search.map(Search::finish), outcome };
    let printed =
        if as_json { terminal::print_json(&findings.to_json()) } else { terminal::print_lines(&findings.to_lines()) };
    Ok(if findings.is_sound() { printed } else { Exit::Failed })
}
