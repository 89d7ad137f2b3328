//! Plane curves given by their curvature along their length.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;

use super::quadrature::integrate;
use crate::math;

/// A transition curve that leaves the origin along +X; positive curvature turns left.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spiral {
    /// Curvature, in rising powers of the length.
    powers: Vec<f64>,
    /// Amplitude, angular frequency and phase of a cosine added to the curvature.
    wave: Option<(f64, f64, f64)>,
}

impl Spiral {
    /// Curvature `c[0] + c[1] s + c[2] s² + …` at length `s`. A clothoid has only `c[1]`.
    pub fn polynomial(coefficients: impl Into<Vec<f64>>) -> Spiral {
        Spiral { powers: coefficients.into(), wave: None }
    }

    /// Adds `amplitude cos(frequency s)` to the curvature, in place of any earlier wave.
    pub fn with_cosine(self, amplitude: f64, frequency: f64) -> Spiral {
        Spiral { wave: Some((amplitude, frequency, 0.0)), ..self }
    }

    /// Adds `amplitude sin(frequency s)` to the curvature, in place of any earlier wave.
    pub fn with_sine(self, amplitude: f64, frequency: f64) -> Spiral {
        Spiral { wave: Some((amplitude, frequency, -FRAC_PI_2)), ..self }
    }

    pub(crate) fn curvature(&self, s: f64) -> f64 {
        let wave = self.wave.map_or(0.0, |(amplitude, frequency, phase)| amplitude * math::cos(frequency * s + phase));
        self.powers.iter().rev().fold(0.0, |sum, c| sum * s + c) + wave
    }

    pub(crate) fn heading(&self, s: f64) -> f64 {
        let wave = self.wave.map_or(0.0, |(amplitude, frequency, phase)| {
            amplitude / frequency * (math::sin(frequency * s + phase) - math::sin(phase))
        });
        self.powers.iter().enumerate().rev().fold(0.0, |sum, (n, c)| (sum + c / (n + 1) as f64) * s) + wave
    }

    /// An estimate from above of the angle turned between two lengths.
    pub(crate) fn turning(&self, from: f64, to: f64) -> f64 {
        let sharpest =
            (0..=4).map(|k| self.curvature(from + (to - from) * f64::from(k) / 4.0).abs()).fold(0.0, f64::max);
        sharpest * (to - from).abs()
    }

    /// The vector from the point at one length to the point at another.
    pub(crate) fn chord(&self, from: f64, to: f64) -> DVec2 {
        const MOST_PIECES: usize = 256;
        let ripple = self.wave.map_or(0.0, |wave| wave.1.abs() * (to - from).abs() / 2.0);
        let pieces = 1 + MOST_PIECES.min((2.0 * self.turning(from, to) + ripple) as usize) + self.powers.len() / 4;
        integrate(from, to, pieces, |s| math::direction(self.heading(s)))
    }
}
