//! Puts indices in the order of their keys.
//!
//! A long list is first dealt into piles, each for one range of keys. The piles fit the cache, and are sorted side by
//! side. Each key is made more than once, which spares a second list.

use super::parts::{ITEMS_PER_PART, share_out};

const PILES: usize = 1 << u8::BITS;

/// Each of `count` indices after its value, by rising value.
#[inline]
pub(crate) fn by_value(count: usize, value: impl Fn(usize) -> f64) -> Vec<(f64, u32)> {
    if count > ITEMS_PER_PART {
        return many_by_value(count, &value);
    }
    let mut order: Vec<(f64, u32)> = (0..count).map(|index| (value(index), index as u32)).collect();
    sort_by_value(&mut order);
    order
}

fn many_by_value(count: usize, value: &dyn Fn(usize) -> f64) -> Vec<(f64, u32)> {
    let (low, high) = (0..count).map(value).fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
    let piles_per_unit = PILES as f64 / (high - low);
    let pile = |(value, _)| ((value - low) * piles_per_unit) as u8;
    in_piles(count, |index| (value(index), index as u32), pile, sort_by_value)
}

fn sort_by_value(entries: &mut [(f64, u32)]) {
    entries.sort_unstable_by_key(|entry| ordered_bits(entry.0));
}

/// The hashes of `count` indices, rising.
pub(super) fn sorted_hashes(count: usize, hash: impl Fn(usize) -> u64) -> Vec<u64> {
    in_piles(count, hash, |hash| hash.to_be_bytes()[0], <[u64]>::sort_unstable)
}

/// `pile` must not fall where the order of `sort` rises.
fn in_piles<T: Copy + Default + Send>(
    count: usize,
    entry: impl Fn(usize) -> T,
    pile: impl Fn(T) -> u8,
    sort: fn(&mut [T]),
) -> Vec<T> {
    let (mut sizes, mut next) = ([0; PILES], [0; PILES]);
    (0..count).for_each(|index| sizes[usize::from(pile(entry(index)))] += 1);
    (1..PILES).for_each(|pile| next[pile] = next[pile - 1] + sizes[pile - 1]);
    let mut entries = vec![T::default(); count];
    for entry in (0..count).map(entry) {
        let place = &mut next[usize::from(pile(entry))];
        entries[*place] = entry;
        *place += 1;
    }
    let mut rest = &mut entries[..];
    share_out(sizes.into_iter().filter_map(|size| rest.split_off_mut(..size)), sort);
    entries
}

/// An integer that sorts as the number does.
#[inline(always)]
pub(super) fn ordered_bits(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::edges::scramble;

    #[test]
    fn bits_sort_as_numbers_do() {
        assert!([f64::NEG_INFINITY, -2.0, -1e-300, 0.0, 1e-300, 3.0].map(ordered_bits).is_sorted());
    }

    #[test]
    fn each_index_comes_once_and_in_order_however_the_values_are_spread() {
        let spreads: [fn(usize) -> f64; 4] = [
            |index| scramble(index as u64) as i32 as f64,
            |_| 7.0,
            |index| if index == 9 { -1e30 } else { (index % 1000) as f64 },
            |index| [f64::INFINITY, 1.0, f64::NEG_INFINITY, 0.0][index % 4],
        ];
        for (value, count) in spreads.into_iter().flat_map(|value| [(value, 100), (value, ITEMS_PER_PART + 1)]) {
            let mut order = by_value(count, value);
            assert!(order.is_sorted_by(|a, b| a.0 <= b.0));
            order.sort_by_key(|entry| entry.1);
            assert!(order.into_iter().eq((0..count).map(|index| (value(index), index as u32))));
        }
    }
}
