//! `ifcmesh check`: broken schema rules, and elements that do not mesh into closed solids.

use std::ops::ControlFlow;

use ifcmesh::{Error, Model, Options, Status};
use serde_json::{Value, json};

use crate::Exit;
use crate::terminal::{self, counted};

pub fn run(model: &Model, as_json: bool) -> Result<Exit, Error> {
    let rules = model.broken_rules();
    let mut faulty: Vec<(String, Value)> = Vec::new();
    let outcome = model.stream(&Options::default(), |element| {
        if element.status() >= Status::Degraded || !element.is_closed() {
            let messages: Vec<String> = element.notes().iter().map(ToString::to_string).collect();
            let verdict = if element.status() >= Status::Degraded { element.status().to_string() } else { "not closed".into() };
            let line = format!("#{} {} is {verdict}: {}", element.id(), element.class(), messages.join("; "));
            let (status, closed) = (element.status().to_string(), element.is_closed());
            let entry = json!({"id": element.id(), "guid": element.guid(), "type": element.class(), "name": element.name(), "status": status, "closed": closed, "messages": messages});
            faulty.push((line, entry));
        }
        ControlFlow::Continue(())
    })?;
    let sound = rules.is_empty() && faulty.is_empty() && outcome.damage().is_empty();
    let printed = if as_json {
        let rules: Vec<Value> = rules
            .iter()
            .map(|rule| json!({"id": rule.id, "type": rule.type_name, "rule": rule.rule, "message": rule.message}))
            .collect();
        let elements: Vec<&Value> = faulty.iter().map(|entry| &entry.1).collect();
        terminal::print_json(&json!({"ok": sound, "damage": outcome.damage(), "rules": rules, "elements": elements}))
    } else {
        let mut lines: Vec<String> = outcome.damage().iter().map(|damage| format!("damaged: {damage}")).collect();
        lines.extend(rules.iter().map(|rule| format!("#{} breaks {}: {}", rule.id, rule.rule, rule.message)));
        lines.extend(faulty.iter().map(|entry| entry.0.clone()));
        let whole = outcome.element_count() - faulty.len();
        lines.push(format!(
            "{}; {whole} of {} whole and closed",
            counted(rules.len() as u64, "broken rule"),
            counted(outcome.element_count() as u64, "element")
        ));
        terminal::print_lines(&lines)
    };
    Ok(if sound { printed } else { Exit::Failed })
}
