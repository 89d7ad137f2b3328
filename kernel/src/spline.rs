//! Knot vectors and their basis functions (Cox and de Boor's recurrence), for B-spline curves and surfaces.

use glam::{DVec2, DVec3, DVec4};

use crate::error::{Result, ensure, in_range, positive};

const MAX_DEGREE: usize = 31;
/// Capacity for the basis functions of nearly every real spline, of the rest, and of any. A smaller one is faster.
const CUBIC: usize = 4;
const SEPTIC: usize = 8;
const ANY: usize = MAX_DEGREE + 1;

/// The degree and knot vector of a B-spline in one direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter.
struct Basis<const CAPACITY: usize> {
    first: usize,
    count: usize,
    values: [f64; CAPACITY],
    slopes: [f64; CAPACITY],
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

    /// The parameter at which each control point pulls hardest (its Greville abscissa), within the range.
    pub(crate) fn greville(&self) -> Vec<f64> {
        let (low, high) = self.range();
        let means = self.values[1..self.values.len() - 1].windows(self.degree);
        means.map(|knots| (knots.iter().sum::<f64>() / self.degree as f64).clamp(low, high)).collect()
    }

    /// The index of the knot that starts the non-empty interval around `at`.
    #[inline(always)]
    pub(crate) fn interval(&self, at: f64) -> usize {
        let (low, high) = self.range();
        let inner = &self.values[self.degree + 1..self.control_points()];
        if at >= high {
            return self.degree + inner.partition_point(|&knot| knot < high);
        }
        let at = if at > low { at } else { low };
        self.degree + inner.partition_point(|&knot| knot <= at)
    }

    #[inline(always)]
    fn basis<const CAPACITY: usize>(&self, interval: usize, at: f64) -> Basis<CAPACITY> {
        let (mut values, mut slopes) = ([0.0; CAPACITY], [0.0; CAPACITY]);
        values[0] = 1.0;
        for order in 1..CAPACITY.min(self.degree + 1) {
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

/// The homogeneous point of a curve, and its derivative.
pub(crate) fn curve_point(knots: &Knots, points: &[DVec4], interval: usize, at: f64) -> [DVec4; 2] {
    match knots.degree {
        ..CUBIC => weighted_sums(&knots.basis::<CUBIC>(interval, at), points),
        _ => weighted_sums(&knots.basis::<ANY>(interval, at), points),
    }
}

/// The homogeneous point of a surface with a row of points for each u, and its derivatives by u and by v.
pub(crate) fn surface_point(knots: &[Knots; 2], points: &[DVec4], uv: DVec2) -> [DVec4; 3] {
    match knots[0].degree.max(knots[1].degree) {
        // The same call, but here the compiler knows the degrees, and unrolls every loop.
        _ if knots[0].degree == 3 && knots[1].degree == 3 => surface_point_within::<CUBIC>(knots, points, uv),
        ..CUBIC => surface_point_within::<CUBIC>(knots, points, uv),
        CUBIC..SEPTIC => surface_point_within::<SEPTIC>(knots, points, uv),
        _ => surface_point_within::<ANY>(knots, points, uv),
    }
}

#[inline(always)]
fn surface_point_within<const CAPACITY: usize>([u, v]: &[Knots; 2], points: &[DVec4], uv: DVec2) -> [DVec4; 3] {
    let (along_u, along_v) = (u.basis::<CAPACITY>(u.interval(uv.x), uv.x), v.basis::<CAPACITY>(v.interval(uv.y), uv.y));
    across_rows(
        &along_u,
        #[inline(always)]
        |row| weighted_sums(&along_v, &points[row * v.control_points()..]),
    )
}

/// [`surface_point`] for each of `us` at the first of `vs`, then at the next. They share most of their sums.
pub(crate) fn surface_grid(
    [u, v]: &[Knots; 2],
    points: &[DVec4],
    [us, vs]: &[Vec<f64>; 2],
    mut each: impl FnMut([DVec4; 3]),
) {
    let along_us: Vec<Basis<ANY>> = us.iter().map(|&at| u.basis(u.interval(at), at)).collect();
    let first_row = along_us.iter().map(|basis| basis.first).min().unwrap_or(0);
    let end_row = along_us.iter().map(|basis| basis.first + basis.count).max().unwrap_or(0);
    let mut rows = Vec::with_capacity(end_row - first_row);
    for &at in vs {
        let along_v: Basis<ANY> = v.basis(v.interval(at), at);
        rows.clear();
        rows.extend((first_row..end_row).map(|row| weighted_sums(&along_v, &points[row * v.control_points()..])));
        along_us.iter().for_each(|along_u| each(across_rows(along_u, |row| rows[row - first_row])));
    }
}

/// `row` gives the point and the derivative by v of one row's curve.
#[inline(always)]
fn across_rows<const CAPACITY: usize>(along_u: &Basis<CAPACITY>, row: impl Fn(usize) -> [DVec4; 2]) -> [DVec4; 3] {
    let [mut point, mut by_u, mut by_v] = [DVec4::ZERO; 3];
    for k in 0..along_u.count.min(CAPACITY) {
        let ([sum, slopes], weight) = (row(along_u.first + k), along_u.values[k]);
        (point, by_u, by_v) = (point + sum * weight, by_u + sum * along_u.slopes[k], by_v + slopes * weight);
    }
    [point, by_u, by_v]
}

#[inline(always)]
fn weighted_sums<const CAPACITY: usize>(basis: &Basis<CAPACITY>, points: &[DVec4]) -> [DVec4; 2] {
    let [mut sum, mut slopes] = [DVec4::ZERO; 2];
    for (k, &point) in points[basis.first..][..basis.count.min(CAPACITY)].iter().enumerate() {
        (sum, slopes) = (sum + point * basis.values[k], slopes + point * basis.slopes[k]);
    }
    [sum, slopes]
}

/// Control points in homogeneous form.
pub(crate) fn weighted(points: &[DVec3], weights: Option<&[f64]>) -> Result<Vec<DVec4>> {
    ensure(weights.is_none_or(|weights| weights.len() == points.len()), "a spline needs one weight for each point")?;
    let weight = |index: usize| positive("a spline's weight", weights.map_or(1.0, |weights| weights[index]));
    points.iter().enumerate().map(|(index, &point)| Ok(in_range(point)?.extend(1.0) * weight(index)?)).collect()
}

/// A point and its derivatives, from their homogeneous forms.
#[inline(always)]
pub(crate) fn dehomogenised<const N: usize>(forms: [DVec4; N]) -> [DVec3; N] {
    let (point, share) = (forms[0].truncate() / forms[0].w, forms[0].w.recip());
    let mut all = [point; N];
    for k in 1..N {
        all[k] = (forms[k].truncate() - point * forms[k].w) * share;
    }
    all
}
