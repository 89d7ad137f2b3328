//! The WHERE rules of the geometry and measure resources. `docs/rules.md` lists them.

mod derived;
mod geometry;
mod measures;
mod rule;
mod solids;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rule::{Rule, label};

use crate::step::Record;
use crate::{Kind, Schema, Step};

/// A rule of the schema that one entity breaks.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The STEP id of the entity.
    pub id: u64,
    /// The type of the entity, such as `IfcAxis2Placement3D`.
    pub type_name: String,
    /// The entity or type that declares the rule, and its label in the file's schema: `IfcAxis2Placement3D.WR35`.
    pub rule: String,
    /// What is wrong, as a sentence.
    pub message: String,
}

fn entity_rules(schema: Schema) -> impl Iterator<Item = (&'static Rule, &'static str)> {
    let all = [geometry::RULES, solids::RULES, solids::directrix_rules(schema), measures::UNIT_RULES];
    all.into_iter().flatten().filter_map(move |rule| Some((rule, label(rule.labels, schema)?)))
}

/// Everything to check on one entity type.
struct Checks {
    rules: Vec<(&'static Rule, &'static str)>,
    attributes: Vec<measures::Attribute>,
}

/// Every broken rule, by entity id. Runs on the current rayon pool.
pub fn broken_rules(step: &Step) -> Vec<Violation> {
    let (rules, attributes): (Vec<_>, _) = (entity_rules(step.schema).collect(), measures::attributes(step.schema));
    let checks_of = |kind: Kind| Checks {
        rules: rules.iter().filter(|(rule, _)| kind.is_a(rule.on)).copied().collect(),
        attributes: attributes.iter().filter(|attribute| kind.is_a(attribute.of)).copied().collect(),
    };
    let checks: Vec<Checks> = (0..Kind::COUNT).map(Kind::from_index).map(checks_of).collect();
    let has_checks = |checks: &Checks| !checks.rules.is_empty() || !checks.attributes.is_empty();
    let checked = step.records().filter(|record| has_checks(&checks[record.kind as usize]));
    let ids: Vec<u64> = checked.map(|record| record.id).collect();
    let records = ids.into_par_iter().filter_map(|id| step.get(id));
    records.flat_map_iter(|record| checks[record.kind as usize].run(record, step.schema)).collect()
}

impl Checks {
    fn run(&self, record: Record, schema: Schema) -> Vec<Violation> {
        let mut found = Vec::new();
        let mut report = |owner: &str, label: &str, message: String| {
            let (type_name, rule) = (record.type_name().into(), format!("{owner}.{label}"));
            found.push(Violation { id: record.id, type_name, rule, message });
        };
        for (rule, label) in &self.rules {
            if (rule.holds)(record) == Some(false) {
                report(rule.on.name(), label, rule.message.into());
            }
        }
        for attribute in &self.attributes {
            attribute.check(record, schema, &mut report);
        }
        found
    }
}
