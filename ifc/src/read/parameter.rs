//! The parameters of trimmed curves and surfaces.
//!
//! By the standard they start at 0 on the first trim, and rise towards the second. Many exporters go on using the
//! parameters of the basis. That is taken to be meant only where values leave the trimmed part by the standard's
//! reading, and all lie on it by the other.

use ifcmesh_kernel::{NoteKind, Status};

use super::Reader;
use crate::step::Record;

/// The share of a range by which a value may lie outside it through rounding.
const RANGE_SLACK: f64 = 1e-4;

/// `origin + scale × value`.
#[derive(Clone, Copy)]
struct Linear {
    origin: f64,
    scale: f64,
}

impl Linear {
    fn at(self, value: f64) -> f64 {
        self.origin + self.scale * value
    }
}

/// The part that trims leave, in the shape's parameter.
#[derive(Clone, Copy)]
struct Trimmed {
    low: f64,
    high: f64,
    /// From the basis's parameter to the shape's.
    from_basis: Linear,
    /// The shape's parameter in one turn of a closed basis.
    period: Option<f64>,
}

impl Trimmed {
    fn slack(self) -> f64 {
        RANGE_SLACK * (self.high - self.low)
    }

    fn contains(self, value: f64) -> bool {
        (self.low - self.slack()..=self.high + self.slack()).contains(&value)
    }

    /// The shape's parameter for one of the basis, in the turn that the trimmed part lies in.
    fn of_basis(self, value: f64) -> f64 {
        let (value, start) = (self.from_basis.at(value), self.low - self.slack());
        match self.period {
            Some(period) if !self.contains(value) => start + (value - start).rem_euclid(period),
            _ => value,
        }
    }
}

/// How one parameter in the file becomes that of the shape which was read.
#[derive(Clone, Copy)]
pub(super) struct Parametrisation {
    standard: Linear,
    trimmed: Option<Trimmed>,
}

/// Values of a shape's parameter.
pub(super) struct Resolved<const N: usize> {
    pub values: [f64; N],
    /// The shape's parameter for one unit of the file's. Negative where they run against each other.
    pub scale: f64,
    /// The file gave them as parameters of the basis.
    pub of_basis: bool,
}

impl Parametrisation {
    /// An untrimmed parameter, of which one unit in the file is `scale` in the shape.
    pub fn scaled(scale: f64) -> Parametrisation {
        Parametrisation { standard: Linear { origin: 0.0, scale }, trimmed: None }
    }

    /// A curve that was cut from its basis at `from`, and whose own parameter runs from 0 to `width`.
    pub fn trimmed_curve(from: f64, forwards: bool, width: f64, period: Option<f64>) -> Parametrisation {
        let scale = if forwards { 1.0 } else { -1.0 };
        let trimmed = Trimmed { low: 0.0, high: width, from_basis: Linear { origin: -from * scale, scale }, period };
        Parametrisation { trimmed: Some(trimmed), ..Parametrisation::scaled(1.0) }
    }

    /// This parameter of a surface, trimmed between two of the shape's values. The shape stays the whole surface.
    pub fn trimmed_surface(self, from: f64, to: f64, period: Option<f64>) -> Parametrisation {
        let trimmed = Trimmed { low: from.min(to), high: from.max(to), from_basis: self.standard, period };
        let standard = Linear { origin: from, scale: self.standard.scale.abs().copysign(to - from) };
        Parametrisation { standard, trimmed: Some(trimmed) }
    }

    /// The values read as parameters of the basis, if all of them then lie on the trimmed part.
    pub fn as_basis<const N: usize>(self, values: [f64; N]) -> Option<Resolved<N>> {
        let trimmed = self.trimmed?;
        let (own, scale) = (values.map(|value| trimmed.of_basis(value)), trimmed.from_basis.scale);
        // On an arc from 270° to 360°, both ends of a range from 0° to 300° lie on it, but the range does not.
        let leaves_part = (values[N - 1] - values[0]) * scale > 0.0 && own[N - 1] <= own[0];
        let fits = own.iter().all(|&value| trimmed.contains(value)) && !leaves_part;
        fits.then_some(Resolved { values: own, scale, of_basis: true })
    }

    pub fn resolve<const N: usize>(self, values: [f64; N]) -> Resolved<N> {
        let own = values.map(|value| self.standard.at(value));
        let standard = Resolved { values: own, scale: self.standard.scale, of_basis: false };
        match self.trimmed {
            Some(trimmed) if !own.iter().all(|&value| trimmed.contains(value)) => {
                self.as_basis(values).unwrap_or(standard)
            }
            _ => standard,
        }
    }
}

impl Reader<'_> {
    /// Resolves the values that `record` gives, with a note where they are the basis's.
    pub(super) fn resolve<const N: usize>(
        &mut self,
        parametrisation: Parametrisation,
        values: [f64; N],
        record: Record,
    ) -> Resolved<N> {
        let resolved = parametrisation.resolve(values);
        if resolved.of_basis {
            let message = "its parameters lie beyond a trimmed curve or surface, and were taken as those of its basis";
            self.note(NoteKind::ParameterReading, Status::Repaired, record, message);
        }
        resolved
    }
}
