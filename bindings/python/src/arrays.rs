//! Numpy arrays: read-only views of Rust's memory, and small arrays of their own.

use std::ptr::null_mut;

use ifcmesh::Bounds;
use ifcmesh::glam::{DAffine3, DMat4, DVec3};
use numpy::npyffi::{self, NpyTypes, npy_intp};
use numpy::{Element, PY_ARRAY_API, PyArray1, PyArrayDescrMethods, PyArrayMethods};
use pyo3::prelude::*;

/// A numpy array, whose shape and type the stubs state.
pub type Array<'py> = Bound<'py, PyAny>;

/// A read-only view of rows that `owner` holds, which keeps `owner` alive.
///
/// The signature makes this safe: `rows` can only return memory that is borrowed from the owner or static, and a
/// frozen class never lends it mutably.
#[allow(unsafe_code, reason = "the numpy crate makes only writable views, and sets up a borrow checker to lock them")]
pub fn view<'py, Owner, T: Element, const WIDTH: usize>(
    owner: &Bound<'py, Owner>,
    rows: impl FnOnce(&Owner) -> &[[T; WIDTH]],
) -> PyResult<Array<'py>>
where
    Owner: pyo3::PyClass<Frozen = pyo3::pyclass::boolean_struct::True> + Sync,
{
    const READ_ONLY: i32 = 0;
    let (py, rows) = (owner.py(), rows(owner.get()));
    let mut shape = [rows.len() as npy_intp, WIDTH as npy_intp];
    // SAFETY: the rows are contiguous and stay as they are while the owner lives. Numpy takes over the references to
    // the type and to the owner, and refuses to make an array writable whose base is no writable buffer.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            npyffi::get_type_object(py, NpyTypes::PyArray_Type),
            T::get_dtype(py).into_dtype_ptr(),
            2,
            shape.as_mut_ptr(),
            null_mut(),
            rows.as_ptr().cast_mut().cast(),
            READ_ONLY,
            null_mut(),
        );
        let array = Bound::from_owned_ptr_or_err(py, array)?;
        match PY_ARRAY_API.PyArray_SetBaseObject(py, array.as_ptr().cast(), owner.clone().into_ptr()) {
            0 => Ok(array),
            _ => Err(PyErr::fetch(py)),
        }
    }
}

/// Points as rows, for a [`view`].
pub fn rows_of(points: &[DVec3]) -> &[[f64; 3]] {
    bytemuck::cast_slice(points)
}

/// A writable array with these rows.
pub fn owned<T: Element, const WIDTH: usize>(py: Python<'_>, rows: Vec<[T; WIDTH]>) -> PyResult<Array<'_>> {
    let shape = [rows.len(), WIDTH];
    Ok(PyArray1::from_vec(py, rows.into_flattened()).reshape(shape)?.into_any())
}

/// (3,) float64.
pub fn point(py: Python<'_>, point: DVec3) -> Array<'_> {
    PyArray1::from_slice(py, &point.to_array()).into_any()
}

/// (4, 4) float64, for column vectors: the translation is in the last column.
pub fn matrix(py: Python<'_>, transform: DAffine3) -> PyResult<Array<'_>> {
    owned(py, DMat4::from(transform).transpose().to_cols_array_2d().to_vec())
}

/// (2, 3) float64, or `None` for an empty box.
pub fn corners(py: Python<'_>, bounds: Bounds) -> PyResult<Option<Array<'_>>> {
    (!bounds.is_empty()).then(|| owned(py, vec![bounds.min().to_array(), bounds.max().to_array()])).transpose()
}

/// Imports numpy and looks up its C interface, so that the first array costs no more than any other.
#[pyfunction]
pub fn bind_numpy(py: Python<'_>) -> PyResult<()> {
    // The numpy crate would panic where the import fails.
    py.import("numpy")?;
    owned::<f32, 3>(py, Vec::new()).map(drop)
}
