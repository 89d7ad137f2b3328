//! The shared results, which are JSON, as Python's plain values; and the text of reprs.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde_json::Value;

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Number(number) => match number.as_i128() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(members) => {
            let list = PyList::empty(py);
            members.iter().try_for_each(|member| list.append(to_python(py, member)?))?;
            Ok(list.into_any())
        }
        Value::Object(members) => {
            let dict = PyDict::new(py);
            members.iter().try_for_each(|(key, member)| dict.set_item(key, to_python(py, member)?))?;
            Ok(dict.into_any())
        }
    }
}

/// "1 element", "2 elements".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// "#12 IfcWall 'North'".
pub fn identity(id: u64, class: &str, name: Option<&str>) -> String {
    format!("#{id} {class}{}", quoted(name))
}

/// " 'North'", or nothing.
pub fn quoted(name: Option<&str>) -> String {
    name.map_or_else(String::new, |name| format!(" '{}'", name.escape_debug()))
}

pub fn closed_or_open(is_closed: bool) -> &'static str {
    if is_closed { "closed" } else { "open" }
}
