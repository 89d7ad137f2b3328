//! Leaves the C library as the only shared one. Each other takes 0.15 ms to load, which is 2% of a small conversion.
#![allow(unsafe_code, reason = "only declarations for the linker; docs/performance.md has the measurement")]

// The unwinder, in place of libgcc_s.
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// The progress bar needs this, and nothing else needs the system's libm.
#[unsafe(no_mangle)]
extern "C" fn pow(base: f64, exponent: f64) -> f64 {
    libm::pow(base, exponent)
}

/// The calls are made late, by when the optimiser would have dropped the function.
#[used]
static KEPT: extern "C" fn(f64, f64) -> f64 = pow;
