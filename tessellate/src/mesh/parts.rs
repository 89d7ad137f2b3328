//! Passes over lists of points or triangles. A long list is shared out, in parts that are the same for any number of
//! threads.

use rayon::prelude::*;

pub(super) const ITEMS_PER_PART: usize = 1 << 15;

/// Tasks are boxed so that rayon's code is compiled once, and not for each kind of work.
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// They start in order, so that long ones at the front run side by side.
fn run(tasks: Vec<Task>) {
    tasks.into_iter().par_bridge().for_each(|task| task());
}

/// What `work` gives for each input, in order. Each is a task that any thread may take.
#[inline(never)]
pub(crate) fn share_out<I: Send, T: Send>(inputs: impl Iterator<Item = I>, work: impl Fn(I) -> T + Sync) -> Vec<T> {
    let mut slots: Vec<(Option<I>, Option<T>)> = inputs.map(|input| (Some(input), None)).collect();
    run(slots.iter_mut().map(|(input, result)| Box::new(|| *result = input.take().map(&work)) as Task).collect());
    slots.into_iter().filter_map(|(_, result)| result).collect()
}

/// What `pass` gives for each part, joined in order.
#[inline]
pub(crate) fn in_parts<I: Sync, T: Send + Default>(
    items: &[I],
    pass: impl Fn(&[I]) -> T + Sync,
    join: impl Fn(T, T) -> T,
) -> T {
    match items.len() {
        ..=ITEMS_PER_PART => pass(items),
        _ => share_out(items.chunks(ITEMS_PER_PART), pass).into_iter().fold(T::default(), join),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_is_met_once_and_in_order_at_any_length() {
        for count in [0, 5, ITEMS_PER_PART, ITEMS_PER_PART + 1, 3 * ITEMS_PER_PART + 7] {
            let items = Vec::from_iter(0..count);
            assert!(in_parts(&items, <[usize]>::to_vec, |a, b| [a, b].concat()) == items);
        }
    }
}
