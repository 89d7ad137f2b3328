//! Which records make up each of an object's sets. No property is decoded for this.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::material::name_at;
use crate::schema::attribute;
use crate::step::Record;
use crate::{Document, Kind};

/// What one set of an object is read from. Objects with equal sources have the same set, so it can be shared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SetSource {
    /// The set, or a relationship that overrides some of one. In a broken file it can be any id.
    pub(super) set: u64,
    pub(super) is_inherited: bool,
    /// The type's sets of the same name, whose properties are added where the object lacks them.
    pub(super) defaults: Vec<u64>,
    /// Where there are defaults: the object's further sets of this name, whose properties it does not lack.
    pub(super) namesakes: Vec<u64>,
    /// The project that assigns the units, in a file that has several.
    pub(super) project: Option<u64>,
}

/// The set itself, where the record is a relationship that overrides some of it.
pub(super) fn overridden(record: Record) -> Record {
    if record.kind != Kind::RelOverridesProperties {
        return record;
    }
    record.at(attribute!(RelDefinesByProperties.RelatingPropertyDefinition)).record().unwrap_or(record)
}

impl Document {
    /// The sources of an object's own sets, then of those that only its type has.
    pub fn property_sources(&self, id: u64) -> Vec<SetSource> {
        if self.step.schema.is_early() {
            return Vec::new();
        }
        let project = self.project_of(id);
        let source = |set| SetSource { set, project, ..SetSource::default() };
        let own = self.sets_of(id);
        let mut sources: Vec<SetSource> = own.iter().copied().map(source).collect();
        let Some(type_object) = self.type_of(id) else { return sources };
        let mut by_name: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, &set) in own.iter().enumerate() {
            by_name.entry(self.class_and_name(set)).or_default().push(index);
        }
        for set in self.sets_of(type_object) {
            match by_name.get(&self.class_and_name(set)).and_then(|indices| indices.split_first()) {
                Some((&first, others)) => {
                    sources[first].defaults.push(set);
                    sources[first].namesakes = others.iter().map(|&index| own[index]).collect();
                }
                None => sources.push(SetSource { is_inherited: true, ..source(set) }),
            }
        }
        sources
    }

    /// The sets that are related to an object or listed by a type, each once.
    fn sets_of(&self, id: u64) -> Vec<u64> {
        let type_object = self.step.get(id).filter(|record| record.is_a(Kind::TypeObject));
        let listed = type_object.into_iter().flat_map(|record| record.at(attribute!(TypeObject.HasPropertySets)).ids());
        let mut seen = FxHashSet::default();
        listed.chain(self.relations.property_sets(&self.step).all(id)).filter(|&set| seen.insert(set)).collect()
    }

    fn class_and_name(&self, set: u64) -> Option<(Kind, Option<String>)> {
        let set = overridden(self.step.get(set)?);
        Some((set.kind, name_at(set, attribute!(Root.Name))))
    }

    fn project_of(&self, id: u64) -> Option<u64> {
        if !self.relations.units(&self.step).has_several_projects() {
            return None;
        }
        std::iter::successors(Some(id), |&id| self.parent(id)).find(|&id| self.kind(id) == Kind::Project)
    }
}
