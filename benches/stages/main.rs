//! Throughput of each stage. Benchmarks in one group are meant to be read as ratios.

mod files;
mod geometry;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A pool of one thread, and one of all the cores.
fn pools() -> [(&'static str, ThreadPool); 2] {
    let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can start");
    [("1 thread", pool(1)), ("all threads", pool(0))]
}

criterion_group! {
    name = stages;
    config = Criterion::default().warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2)).sample_size(20);
    targets = files::indexing, geometry::flattening, geometry::sweeping, geometry::clipping, geometry::booleans, geometry::holes, files::whole_file, files::writing
}
criterion_main!(stages);
