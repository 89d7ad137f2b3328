//! How many cuts each method took, and in what time.

use std::ops::AddAssign;
use std::time::Duration;

use ifcmesh_kernel::raw::Instant;

#[derive(Clone, Copy)]
pub(crate) enum Method {
    Plane,
    Prism,
    Facewise,
    General,
}

const NAMES: [&str; 4] = ["plane split", "prisms in 2D", "face by face", "general engine"];

/// Cuts and time for each method of the booleans.
#[derive(Clone, Copy, Debug, Default)]
pub struct CutCounts([(usize, Duration); 4]);

impl CutCounts {
    /// Each method's name, the cuts that it took, and its time, failed tries included.
    pub fn methods(&self) -> impl Iterator<Item = (&'static str, usize, Duration)> {
        NAMES.into_iter().zip(self.0).map(|(name, (cuts, time))| (name, cuts, time))
    }

    pub(crate) fn record(&mut self, method: Method, cuts: usize, started: Instant) {
        let entry = &mut self.0[method as usize];
        *entry = (entry.0 + cuts, entry.1 + started.elapsed());
    }
}

impl AddAssign for CutCounts {
    fn add_assign(&mut self, other: CutCounts) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum = (sum.0 + more.0, sum.1 + more.1));
    }
}
