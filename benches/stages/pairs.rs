//! Two benchmarks that are read as a ratio. A shared machine drifts from one second to the next, so the ratio is
//! measured with the two sides in turns.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Throughput};
use rayon::{ThreadPool, ThreadPoolBuilder};

const TURNS: usize = 21;
/// A turn runs this long to warm up, and as long again to be timed. Threads that have slept through the other side's
/// turn take about 100 ms to be spread over the cores again.
const HALF_TURN: Duration = Duration::from_millis(150);

pub fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can start")
}

/// Seconds for one call, over one turn.
fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let [_warm_up, timed] = [(); 2].map(|()| {
        let (start, mut calls) = (Instant::now(), 0);
        while start.elapsed() < HALF_TURN {
            black_box(work());
            calls += 1;
        }
        start.elapsed().as_secs_f64() / f64::from(calls)
    });
    timed
}

/// Benchmarks `work(0)` and `work(1)`, then prints how many times as long the first takes.
pub fn compare<T>(
    group: &mut BenchmarkGroup<WallTime>,
    sides: [(&str, Throughput); 2],
    mut work: impl FnMut(usize) -> T,
) {
    let (names, mut runs) = (sides.each_ref().map(|side| side.0), [0; 2]);
    for (side, (name, throughput)) in sides.into_iter().enumerate() {
        group.throughput(throughput).bench_function(name, |bencher| {
            runs[side] += 1;
            bencher.iter(|| work(side));
        });
    }
    // A side that is filtered out never runs, and one that is only tested runs once.
    if runs.iter().all(|&count| count > 1) {
        let mut ratios: Vec<f64> = (0..TURNS).map(|_| seconds(|| work(0)) / seconds(|| work(1))).collect();
        ratios.sort_by(f64::total_cmp);
        let [low, median, high] = [1, 2, 3].map(|quarter| ratios[quarter * TURNS / 4]);
        println!("{} ÷ {}: {median:.2} (quartiles {low:.2} and {high:.2} of {TURNS} turns)\n", names[0], names[1]);
    }
}

/// Compares a pool of one thread with one of all the cores.
pub fn compare_threads<T: Send>(
    group: &mut BenchmarkGroup<WallTime>,
    throughput: Throughput,
    work: impl Fn() -> T + Sync,
) {
    let pools = [pool(1), pool(0)];
    let all = format!("all {} threads", pools[1].current_num_threads());
    compare(group, [("1 thread", throughput.clone()), (&all, throughput)], |side| pools[side].install(&work));
}
