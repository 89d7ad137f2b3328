//! The one tree that a viewer shows, out of containment, aggregation, nesting and voiding.

use crate::relations::DEEPEST_TREE;
use crate::{Document, Kind};

impl Document {
    /// What an object hangs from. `None` also where the way up comes round or is too long, so that it always ends.
    pub fn parent(&self, id: u64) -> Option<u64> {
        let parent = self.stated_parent(id)?;
        let mut above = std::iter::successors(Some(parent), |&id| self.stated_parent(id));
        above.nth(DEEPEST_TREE).is_none().then_some(parent)
    }

    /// A part that is also contained somewhere stays with its aggregate, unless that lies elsewhere.
    fn stated_parent(&self, id: u64) -> Option<u64> {
        let exists = |&id: &u64| self.step.kind_of(id).is_some();
        let whole = self.aggregates(id).next().filter(exists);
        whole.filter(|&whole| self.container(whole) == self.container(id)).or_else(|| {
            let mut holders = self.relations.holders(&self.step, id).filter(exists);
            holders.find(|&holder| !self.kind(holder).is_a(Kind::OpeningElement))
        })
    }

    /// The first project.
    pub fn project(&self) -> Option<u64> {
        self.step.roots(|kind| kind == Kind::Project).next().map(|project| project.id)
    }

    /// The application that wrote the file.
    pub fn exporter(&self) -> Option<&str> {
        self.step.header.originating_system.as_deref().or(self.step.header.preprocessor.as_deref())
    }
}
