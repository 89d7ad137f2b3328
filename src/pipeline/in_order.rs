//! Does numbered tasks on all threads, and takes their results in order while later ones are still being done.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `take` with what `make` gives for each number below `count`.
///
/// No thread waits for another. One that has finished a task takes the results that are due, unless another is at it.
pub(super) fn in_order<T: Send>(count: usize, make: impl Fn(usize) -> T + Sync, take: impl FnMut(T) + Send) {
    let results: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    let (next, taker) = (AtomicUsize::new(0), Mutex::new((0, take)));
    let take_due = || {
        let Ok(mut taker) = taker.try_lock() else { return };
        let (due, take) = &mut *taker;
        while let Some(result) = results.get(*due).and_then(|result| lock(result).take()) {
            take(result);
            *due += 1;
        }
    };
    let work = |_| {
        while let Some(index) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count) {
            let result = make(index);
            *lock(&results[index]) = Some(result);
            take_due();
        }
    };
    (0..rayon::current_num_threads().min(count)).into_par_iter().with_max_len(1).for_each(work);
    take_due();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_however_long_each_takes() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        for count in [0, 1, 3, 400] {
            let make = |index: usize| {
                (0..index * 7 % 13).for_each(|_| std::thread::yield_now());
                index
            };
            let mut taken = Vec::new();
            pool.install(|| in_order(count, make, |index| taken.push(index)));
            assert_eq!(taken, Vec::from_iter(0..count));
        }
    }
}
