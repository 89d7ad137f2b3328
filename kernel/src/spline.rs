//! Knot vectors and their basis functions (Cox and de Boor's recurrence), for B-spline curves and surfaces.

use glam::{DVec3, DVec4};

use crate::error::{Result, ensure, in_range, positive};

const MAX_DEGREE: usize = 31;

/// The degree and knot vector of a B-spline in one direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter.
pub(crate) struct Basis {
    first: usize,
    count: usize,
    values: [f64; MAX_DEGREE + 1],
    slopes: [f64; MAX_DEGREE + 1],
}

impl Basis {
    /// Control point index, weight, and the weight's derivative.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        (0..self.count).map(|k| (self.first + k, self.values[k], self.slopes[k]))
    }
}

impl Knots {
    /// `values` lists each knot as often as its multiplicity: `degree + 1` more than there are control points.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Knots> {
        ensure((1..=MAX_DEGREE).contains(&degree), "a spline's degree must be between 1 and 31")?;
        ensure(values.len() >= 2 * (degree + 1), "a spline has too few knots for its degree")?;
        ensure(values.is_sorted() && values.iter().all(|knot| knot.is_finite()), "a spline's knots must rise")?;
        let knots = Knots { degree, values };
        ensure(knots.range().0 < knots.range().1, "a spline's knots span no range")?;
        Ok(knots)
    }

    /// The knots of Bézier pieces that share their end points, with one unit of parameter for each piece.
    pub fn bezier(degree: usize, control_points: usize) -> Result<Knots> {
        let fits = (1..control_points).contains(&degree) && (control_points - 1).is_multiple_of(degree);
        ensure(fits, "a Bézier curve's control points do not fit its degree")?;
        let pieces = (control_points - 1) / degree;
        let inner = (0..=pieces).flat_map(|piece| std::iter::repeat_n(piece as f64, degree));
        Knots::new(degree, [0.0].into_iter().chain(inner).chain([pieces as f64]).collect())
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn control_points(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    fn range(&self) -> (f64, f64) {
        (self.values[self.degree], self.values[self.control_points()])
    }

    /// The distinct knots within the range: between two of them the spline is one polynomial.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.values[self.degree..=self.control_points()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The index of the knot that starts the non-empty interval around `at`.
    pub(crate) fn interval(&self, at: f64) -> usize {
        let (low, high) = self.range();
        let at = at.max(low);
        self.values.partition_point(|&knot| knot <= at && knot < high) - 1
    }

    pub(crate) fn basis(&self, interval: usize, at: f64) -> Basis {
        let (mut values, mut slopes) = ([0.0; MAX_DEGREE + 1], [0.0; MAX_DEGREE + 1]);
        values[0] = 1.0;
        for order in 1..=self.degree {
            let (mut carried, mut carried_slope) = (0.0, 0.0);
            for k in 0..order {
                let (low, high) = (self.values[interval + 1 + k - order], self.values[interval + 1 + k]);
                let share = values[k] / (high - low);
                values[k] = carried + (high - at) * share;
                slopes[k] = carried_slope - order as f64 * share;
                (carried, carried_slope) = ((at - low) * share, order as f64 * share);
            }
            (values[order], slopes[order]) = (carried, carried_slope);
        }
        Basis { first: interval - self.degree, count: self.degree + 1, values, slopes }
    }
}

/// Control points in homogeneous form.
pub(crate) fn weighted(points: &[DVec3], weights: Option<&[f64]>) -> Result<Vec<DVec4>> {
    ensure(weights.is_none_or(|weights| weights.len() == points.len()), "a spline needs one weight for each point")?;
    let weight = |index: usize| positive("a spline's weight", weights.map_or(1.0, |weights| weights[index]));
    points.iter().enumerate().map(|(index, &point)| Ok(in_range(point)?.extend(1.0) * weight(index)?)).collect()
}

/// The derivative of a rational point, from its homogeneous form and that form's derivative.
pub(crate) fn quotient_slope(point: DVec4, slope: DVec4) -> DVec3 {
    (slope.truncate() - point.truncate() * (slope.w / point.w)) / point.w
}
