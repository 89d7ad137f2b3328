//! Elementary functions that give the same bits on every platform. No part of the stable interface.
//!
//! The standard library's `sin`, `atan2` and the like call the platform's C library, and those round differently. One
//! last bit can change a triangle count, so the product uses these instead, and `clippy.toml` forbids the others.
//! Arithmetic, `sqrt`, `floor` and `round` are exact by IEEE 754, and need no stand-in.
//!
//! glam's rotations call the standard library too. Its `libm` feature would mend that, but would make each `sqrt` a
//! call, for us and for any program that shares glam with us. So the few rotations that we need are here.

use glam::{DAffine2, DAffine3, DMat3, DVec2, DVec3};
pub use libm::{asin, atan, atan2, cos, hypot, log2, log10, sin, sincos as sin_cos, tan};

/// `x` times itself.
#[inline]
pub fn square(x: f64) -> f64 {
    x * x
}

/// `base` to a whole power, by repeated squaring.
#[inline]
pub fn powi(base: f64, exponent: i32) -> f64 {
    let (mut product, mut factor, mut bits) = (1.0, base, exponent.unsigned_abs());
    while bits != 0 {
        if bits & 1 == 1 {
            product *= factor;
        }
        factor *= factor;
        bits >>= 1;
    }
    if exponent < 0 { 1.0 / product } else { product }
}

/// The unit vector that lies `angle` anticlockwise from X.
#[inline]
pub fn direction(angle: f64) -> DVec2 {
    let (sin, cos) = sin_cos(angle);
    DVec2::new(cos, sin)
}

/// How far `vector` lies anticlockwise from X, from -π to π.
#[inline]
pub fn angle_of(vector: DVec2) -> f64 {
    atan2(vector.y, vector.x)
}

/// An anticlockwise turn of the plane about its origin.
pub fn rotation_2d(angle: f64) -> DAffine2 {
    let x = direction(angle);
    DAffine2::from_cols(x, x.perp(), DVec2::ZERO)
}

/// A right-handed turn about a unit `axis` through the origin, by Rodrigues' formula.
pub fn rotation(axis: DVec3, angle: f64) -> DAffine3 {
    let (sin, cos) = sin_cos(angle);
    let column = |unit: DVec3| axis * axis.dot(unit) * (1.0 - cos) + unit * cos + axis.cross(unit) * sin;
    DAffine3::from_mat3(DMat3::from_cols(column(DVec3::X), column(DVec3::Y), column(DVec3::Z)))
}

/// A right-handed turn about X, which leaves X exactly as it is.
pub fn rotation_x(angle: f64) -> DMat3 {
    let (sin, cos) = sin_cos(angle);
    DMat3::from_cols(DVec3::X, DVec3::new(0.0, cos, sin), DVec3::new(0.0, -sin, cos))
}

/// A right-handed turn about Z, which leaves Z exactly as it is.
pub fn rotation_z(angle: f64) -> DAffine3 {
    let x = direction(angle);
    DAffine3::from_mat3(DMat3::from_cols(x.extend(0.0), x.perp().extend(0.0), DVec3::Z))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_powers_are_exact_where_they_can_be() {
        assert_eq!([powi(10.0, 6), powi(10.0, -3), powi(-2.0, 5), powi(0.0, 0)], [1e6, 1e-3, -32.0, 1.0]);
        assert_eq!(powi(2.0, i32::MIN), 0.0);
    }

    #[test]
    fn rotations_agree_with_glam() {
        let (axis, angle) = (DVec3::new(1.0, -2.0, 3.0).normalize(), 0.7);
        assert!(rotation(axis, angle).abs_diff_eq(DAffine3::from_axis_angle(axis, angle), 1e-15));
        assert!(rotation_x(angle).abs_diff_eq(DMat3::from_rotation_x(angle), 1e-15));
        assert!(rotation_z(angle).abs_diff_eq(DAffine3::from_rotation_z(angle), 1e-15));
        assert!((angle_of(direction(angle)) - angle).abs() < 1e-15);
    }
}
