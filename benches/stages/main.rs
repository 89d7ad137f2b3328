//! Throughput of each stage, and the ratios that the speed targets are set in.

mod files;
mod geometry;
mod pairs;

use std::time::Duration;

use criterion::{Criterion, criterion_group};

criterion_group! {
    name = stages;
    config = Criterion::default().warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2)).sample_size(20);
    targets = files::indexing, files::opening, files::large_meshes, files::small_shapes, geometry::flattening, geometry::sweeping, geometry::clipping, geometry::booleans, geometry::mitred_wall, geometry::holes, geometry::slanted_holes, geometry::fusing, files::whole_file, files::writing
}

/// glibc gives a large mesh's pages back after an iteration, or does not, by the chance of what lies above them in a
/// thread's heap. Faulting them in again can double a time, so every benchmark is made to keep them.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (option, bytes) in [(libc::M_MMAP_THRESHOLD, 32 << 20), (libc::M_TRIM_THRESHOLD, 1 << 30)] {
        #[allow(unsafe_code, reason = "the allocator has no safe interface to its settings")]
        // SAFETY: it takes two integers, and no other thread runs yet.
        let accepted = unsafe { libc::mallopt(option, bytes) };
        assert_eq!(accepted, 1);
    }
}

fn main() {
    keep_freed_memory();
    stages();
}
