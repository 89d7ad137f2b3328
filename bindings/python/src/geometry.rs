//! Points, indices, matrices and colours, as arguments from Python. Each takes arrays and nested sequences alike.

use ifcmesh::Colour;
use ifcmesh::glam::{DAffine3, DMat4, DVec3, DVec4};
use numpy::{Element, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::errors::ShapeError;

/// The shape of an array, and its members row by row.
fn flattened<T: Element + Copy>(value: &Bound<'_, PyAny>) -> PyResult<(Vec<usize>, Vec<T>)> {
    let py = value.py();
    let array = py.import("numpy")?.call_method1("require", (value, T::get_dtype(py), "CAE"))?;
    let array = array.cast::<PyArrayDyn<T>>()?;
    Ok((array.shape().to_vec(), array.to_vec()?))
}

fn refused(wanted: &str, shape: &[usize]) -> PyErr {
    ShapeError::new_err(format!("expected {wanted}, but the array's shape is {shape:?}"))
}

fn lifted(row: &[f64]) -> DVec3 {
    DVec3::new(row[0], row[1], row.get(2).copied().unwrap_or(0.0))
}

/// A point or direction of three numbers, or of two in the XY plane.
pub struct Vector(pub DVec3);

impl FromPyObject<'_, '_> for Vector {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Vector> {
        match flattened::<f64>(&value)? {
            (shape, numbers) if shape == [2] || shape == [3] => Ok(Vector(lifted(&numbers))),
            (shape, _) => Err(refused("two or three numbers", &shape)),
        }
    }
}

/// Rows of three numbers, or of two in the XY plane.
pub struct Points(pub Vec<DVec3>);

impl FromPyObject<'_, '_> for Points {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Points> {
        let (shape, numbers) = flattened::<f64>(&value)?;
        match shape[..] {
            [0] => Ok(Points(Vec::new())),
            [_, width @ (2 | 3)] => Ok(Points(numbers.chunks(width).map(lifted).collect())),
            _ => Err(refused("rows of two or three numbers", &shape)),
        }
    }
}

/// Numbers of any shape, row by row.
pub struct Numbers(pub Vec<f64>);

impl FromPyObject<'_, '_> for Numbers {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Numbers> {
        Ok(Numbers(flattened(&value)?.1))
    }
}

/// Rows of three indices.
pub struct Triangles(pub Vec<[u32; 3]>);

impl FromPyObject<'_, '_> for Triangles {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Triangles> {
        let array = value.py().import("numpy")?.call_method1("asarray", (value,))?.cast_into::<PyUntypedArray>()?;
        if array.is_empty() {
            return Ok(Triangles(Vec::new()));
        }
        if !b"iu".contains(&array.dtype().kind()) {
            return Err(ShapeError::new_err(format!("indices must be whole numbers, not {}", array.dtype())));
        }
        let (shape, numbers) = flattened::<i64>(&array)?;
        if !matches!(shape[..], [_, 3]) {
            return Err(refused("rows of three indices", &shape));
        }
        let index = |it: i64| u32::try_from(it).map_err(|_| ShapeError::new_err(format!("{it} is no index")));
        let triangles = numbers.chunks(3).map(|row| Ok([index(row[0])?, index(row[1])?, index(row[2])?]));
        triangles.collect::<PyResult<_>>().map(Triangles)
    }
}

/// A 4 by 4 matrix for column vectors.
#[derive(Default)]
pub struct Transform(pub DAffine3);

impl FromPyObject<'_, '_> for Transform {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Transform> {
        /// An inverse or a product of matrices leaves rounding in the last row.
        const ROUNDING: f64 = 1e-9;
        let (shape, numbers) = flattened::<f64>(&value)?;
        if shape != [4, 4] {
            return Err(refused("a 4 by 4 matrix", &shape));
        }
        let matrix = DMat4::from_cols_slice(&numbers).transpose();
        if !matrix.is_finite() || !matrix.row(3).abs_diff_eq(DVec4::W, ROUNDING) {
            return Err(ShapeError::new_err("a matrix must be finite, and its last row must be 0, 0, 0, 1"));
        }
        Ok(Transform(DAffine3::from_mat4(matrix)))
    }
}

/// sRGB red, green, blue and perhaps opacity, each from 0 to 1.
pub struct Rgba(pub Colour);

impl FromPyObject<'_, '_> for Rgba {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Rgba> {
        let channels = flattened::<f64>(&value)?.1;
        let is_in_range = channels.iter().all(|channel| (0.0..=1.0).contains(channel));
        match channels[..] {
            [red, green, blue] if is_in_range => Ok(Rgba(Colour::new(red, green, blue, 1.0))),
            [red, green, blue, opacity] if is_in_range => Ok(Rgba(Colour::new(red, green, blue, opacity))),
            _ => Err(ShapeError::new_err("a colour is three or four numbers from 0 to 1")),
        }
    }
}

/// A colour as Python gets it.
pub type Channels = (f64, f64, f64, f64);

pub fn channels(colour: Colour) -> Channels {
    colour.bytes().map(|byte| f64::from(byte) / 255.0).into()
}
