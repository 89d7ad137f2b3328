//! A node's transform, in the shortest form that keeps it exact and valid.

use glam::{DAffine3, DMat3, DMat4, DVec3};
use ifcmesh_kernel::math;

use crate::export::json::Json;
use crate::export::text::{Text, without_negative_zero};

/// Axes that differ from the identity by less than this are the identity once they are cast to f32.
const F32_RESOLUTION: f64 = 1e-7;
/// Translations are written to a tenth of a micrometre.
const TRANSLATION_DECIMALS: u32 = 7;
const LEAST_TRANSLATION: f64 = 1e-7;
/// A component this much smaller than the largest of its axis is the rounding of a sine or cosine, and is zero.
const ROUNDING_NOISE: f64 = 1e-9;
/// glTF wants a matrix to decompose into translation, rotation and scale. Khronos's validator tries that in f32 with
/// an absolute tolerance, which a large scale fails by rounding alone. Past this scale we write the three parts.
const LARGEST_MATRIX_SCALE: f64 = 2.0;

/// Either a matrix, or any of the other three.
#[derive(Default)]
pub struct Transform {
    pub matrix: Option<Matrix>,
    pub translation: Option<[Metres; 3]>,
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
}

impl Transform {
    /// An instance's place, which may scale and mirror but not shear.
    pub fn placing(place: DAffine3) -> Transform {
        let is_moved = place.translation.abs().max_element() >= LEAST_TRANSLATION;
        let translation = is_moved.then(|| place.translation.to_array().map(Metres));
        let DMat3 { x_axis, y_axis, z_axis } = place.matrix3;
        if place.matrix3.abs_diff_eq(DMat3::IDENTITY, F32_RESOLUTION) {
            Transform { translation, ..Transform::default() }
        } else if [x_axis, y_axis, z_axis]
            .iter()
            .all(|axis| axis.length_squared() <= math::square(LARGEST_MATRIX_SCALE))
        {
            Transform { matrix: Some(Matrix::Instance(place)), ..Transform::default() }
        } else {
            let (scale, rotation, _) = place.to_scale_rotation_translation();
            let rotation = rotation.normalize().to_array().map(without_negative_zero);
            Transform { matrix: None, translation, rotation: Some(rotation), scale: Some(scale.to_array()) }
        }
    }

    pub fn moving(translation: DVec3) -> Transform {
        Transform::placing(DAffine3::from_translation(translation))
    }

    /// From the model's axes and metres to those of the output.
    pub fn root(axes: DMat3) -> Transform {
        Transform { matrix: (axes != DMat3::IDENTITY).then_some(Matrix::Root(axes)), ..Transform::default() }
    }
}

pub struct Metres(f64);

impl Json for Metres {
    fn write(&self, out: &mut Vec<u8>) {
        out.fixed(self.0, TRANSLATION_DECIMALS);
    }
}

pub enum Matrix {
    /// Its axes are written as f32, since they only turn a shape that lies near its origin.
    Instance(DAffine3),
    /// Written in full: rounded to f32, a scale to feet would move a far-away model by decimetres.
    Root(DMat3),
}

impl Json for Matrix {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Matrix::Root(axes) => DMat4::from_mat3(*axes).to_cols_array().map(without_negative_zero).write(out),
            Matrix::Instance(place) => {
                out.push(b'[');
                for axis in place.matrix3.to_cols_array_2d() {
                    let noise = ROUNDING_NOISE * DVec3::from(axis).abs().max_element();
                    for value in axis {
                        out.float(if value.abs() < noise { 0.0 } else { value as f32 }).push(b',');
                    }
                    out.text("0,");
                }
                for value in place.translation.to_array() {
                    out.fixed(value, TRANSLATION_DECIMALS).push(b',');
                }
                out.text("1]");
            }
        }
    }
}
