//! Checking a model: broken schema rules, and elements that do not mesh into closed solids.

use std::ops::ControlFlow;

use ifcmesh::info::Violation;
use ifcmesh::{Element, Error, Model, Options, Outcome, Progress, Status};
use serde_json::{Value, json};

pub use crate::intersections::Finding;
use crate::intersections::Search;
use crate::json;

/// All that a check found.
pub struct Findings {
    /// The schema's rules that the file breaks.
    pub rules: Vec<Violation>,
    /// Elements that are degraded, failed or not closed.
    pub faults: Vec<Finding>,
    /// Items that run through themselves; `None` where they were not looked for.
    pub intersections: Option<Vec<Finding>>,
    /// The counts, the damage and the skipped products.
    pub outcome: Outcome,
}

/// Meshes every element and tests the rules. A `deep` check also finds meshes that run through themselves.
pub fn check(model: &Model, deep: bool, progress: &Progress) -> Result<Findings, Error> {
    let (mut faults, mut search) = (Vec::new(), deep.then(Search::default));
    let outcome = model.stream(&Options::default().progress(progress), |element| {
        faults.extend(fault(&element));
        if let Some(search) = &mut search {
            search.add(element);
        }
        ControlFlow::Continue(())
    })?;
    Ok(Findings { rules: model.broken_rules(), faults, intersections: search.map(Search::finish), outcome })
}

fn fault(element: &Element) -> Option<Finding> {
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
        "notes": Value::from_iter(element.notes().iter().map(json::note)),
    });
    Some(Finding { line: format!("#{} {} is {verdict}: {}", element.id(), element.class(), messages.join("; ")), json })
}

impl Findings {
    /// Skipped products are listed, but are no fault: a grid or an annotation has no body by design.
    pub fn is_sound(&self) -> bool {
        self.rules.is_empty()
            && self.faults.is_empty()
            && self.outcome.damage().is_empty()
            && self.intersections.as_ref().is_none_or(Vec::is_empty)
    }

    /// What `ifcmesh check --json` prints.
    pub fn to_json(&self) -> Value {
        let rule = |it: &Violation| json!({"id": it.id, "type": it.type_name, "rule": it.rule, "message": it.message});
        json!({
            "ok": self.is_sound(),
            "damage": self.outcome.damage(),
            "rules": Value::from_iter(self.rules.iter().map(rule)),
            "elements": Vec::from_iter(self.faults.iter().map(|fault| &fault.json)),
            "skipped": Value::from_iter(self.outcome.skipped().iter().map(json::skipped)),
            "self_intersections": self.intersections.as_ref().map(|all| Vec::from_iter(all.iter().map(|it| &it.json))),
        })
    }
}
