//! The records that a conversion starts from: products, relationships, styled items and the like.

use std::ops::Range;

use crate::Kind;

/// The id and type of each root, by id.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Roots {
    all: Vec<(u64, Kind)>,
    /// Each type among them, with the stretch of `all` that holds it. Most types that are looked for have none, and
    /// many exporters write the others in one place.
    stretches: Vec<(Kind, Range<usize>)>,
}

impl Roots {
    /// They are put in the order of their ids, so that the order of the file changes nothing.
    pub fn new(mut all: Vec<(u64, Kind)>) -> Roots {
        all.sort_by_key(|root| root.0);
        all.dedup();
        // For each type, one more than its place among the stretches.
        let (mut places, mut stretches) = ([0_u16; Kind::COUNT], Vec::new());
        for (index, &(_, kind)) in all.iter().enumerate() {
            let place = &mut places[kind as usize];
            if *place == 0 {
                stretches.push((kind, index..index));
                *place = stretches.len() as u16;
            }
            stretches[usize::from(*place) - 1].1.end = index + 1;
        }
        Roots { all, stretches }
    }

    /// The ids of those whose type `wanted` accepts.
    pub fn ids(&self, wanted: impl Fn(Kind) -> bool) -> impl Iterator<Item = u64> {
        let stretches = self.stretches.iter().filter(|stretch| wanted(stretch.0)).map(|stretch| stretch.1.clone());
        let stretch = stretches.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        self.all[stretch].iter().filter(move |root| wanted(root.1)).map(|root| root.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wanted_ones_come_once_each_by_id() {
        use Kind::{Beam, Slab, Wall};
        let roots = Roots::new(vec![(9, Wall), (2, Beam), (7, Slab), (4, Wall), (9, Wall), (12, Beam), (1, Slab)]);
        let ids = |wanted: &[Kind]| Vec::from_iter(roots.ids(|kind| wanted.contains(&kind)));
        assert_eq!([ids(&[Wall]), ids(&[Wall, Slab]), ids(&[Kind::Door])], [vec![4, 9], vec![1, 4, 7, 9], vec![]]);
    }
}
