//! Pairs of ids that can be looked up by the first.

use rayon::prelude::*;

use crate::step::Record;
use crate::{Kind, Step};

/// Relationships in one task.
const RECORDS_PER_TASK: usize = 512;

/// Pairs with the same first id stay in the order of their relationships.
#[derive(Default)]
pub(crate) struct Links {
    /// Sorted by the first id.
    pairs: Vec<(u64, u64)>,
    /// The range of those ids is cut into equal buckets, about one for each pair. This has where each starts in
    /// `pairs`, and where the last one ends. So a look-up searches only a few pairs, and most misses none.
    starts: Vec<u32>,
    lowest: u64,
    /// A bucket has two to the power of this many ids.
    shift: u32,
}

impl Links {
    /// The pairs of the roots that `wanted` accepts.
    pub fn read<'a, I>(
        step: &'a Step,
        wanted: impl Fn(Kind) -> bool,
        pairs: impl Fn(Record<'a>) -> I + Sync + Send,
    ) -> Links
    where
        I: Iterator<Item = (u64, u64)>,
    {
        let records: Vec<Record> = step.roots(wanted).collect();
        Links::new(records.into_par_iter().with_min_len(RECORDS_PER_TASK).flat_map_iter(pairs).collect())
    }

    /// On this thread alone. A rayon thread that shares out work inside a `OnceLock` may take up a task that needs
    /// the same lock, and wait for itself.
    pub fn serial(pairs: impl Iterator<Item = (u64, u64)>) -> Links {
        Links::new(pairs.collect())
    }

    fn new(mut pairs: Vec<(u64, u64)>) -> Links {
        pairs.sort_by_key(|pair| pair.0);
        let (Some(&(lowest, _)), Some(&(highest, _))) = (pairs.first(), pairs.last()) else { return Links::default() };
        let shift = ((highest - lowest) / pairs.len() as u64).max(1).ilog2();
        let bucket = |id: u64| ((id - lowest) >> shift) as usize;
        let mut starts = vec![0; bucket(highest) + 2];
        pairs.iter().for_each(|pair| starts[bucket(pair.0) + 1] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        Links { pairs, starts, lowest, shift }
    }

    pub fn reversed(&self) -> impl Iterator<Item = (u64, u64)> {
        self.pairs.iter().map(|&(from, to)| (to, from))
    }

    #[inline]
    pub fn all(&self, from: u64) -> impl Iterator<Item = u64> {
        let bucket = usize::try_from(from.wrapping_sub(self.lowest) >> self.shift).unwrap_or(usize::MAX);
        let near = match self.starts.get(bucket..) {
            Some(&[start, end, ..]) => &self.pairs[start as usize..end as usize],
            _ => &[],
        };
        near[near.partition_point(|pair| pair.0 < from)..]
            .iter()
            .take_while(move |pair| pair.0 == from)
            .map(|pair| pair.1)
    }

    pub fn first(&self, from: u64) -> Option<u64> {
        self.all(from).next()
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_up_gives_what_a_pass_over_all_pairs_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let (base, narrowing) = (random.u64(..) >> random.u32(..64), random.u32(..64));
            let mut id = || base.wrapping_add(random.u64(..) >> narrowing);
            let pairs: Vec<(u64, u64)> = (0..count).map(|to| (id(), to)).collect();
            let links = Links::serial(pairs.iter().copied());
            for from in pairs.iter().flat_map(|pair| [pair.0, pair.0.wrapping_sub(1)]).chain([0, id(), u64::MAX]) {
                assert!(links.all(from).eq(pairs.iter().filter(|pair| pair.0 == from).map(|pair| pair.1)));
            }
        }
    }
}
