//! Keyword arguments as the shared table of options reads them.

use ifcmesh::Remedy;
use ifcmesh_common::{Group, OPTIONS, Settings};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyString};
use serde_json::{Number, Value};

use crate::errors::OptionError;

/// The keyword arguments of a call.
pub type Keywords<'py> = Bound<'py, PyDict>;

/// Reads the keyword arguments of a call that takes the options of these groups.
pub fn settings(groups: &[Group], keywords: Option<&Keywords<'_>>) -> PyResult<Settings> {
    let mut settings = Settings::default();
    for (name, value) in keywords.into_iter().flatten() {
        set(&mut settings, groups, &name.extract::<String>()?, &value)?;
    }
    Ok(settings)
}

pub fn set(settings: &mut Settings, groups: &[Group], name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    let Err(error) = settings.set_within(groups, name, &to_json(value)?) else { return Ok(()) };
    let message = error.to_string();
    // The table shows a refused value as JSON. The caller wrote it in Python.
    Err(OptionError::new_err(match (error, message.split_once(", not ")) {
        (ifcmesh_common::OptionError::BadValue(_), Some((wanted, _))) => {
            format!("{wanted}, not {}", value.py().import("reprlib")?.call_method1("repr", (value,))?)
        }
        _ if groups.contains(&Group::Mesh) && is_near_progress(name) => {
            format!("there is no option '{name}'; did you mean 'progress'?")
        }
        _ => message,
    }))
}

/// The calls that mesh a model also take `progress`, which is no value and so not in the table.
fn is_near_progress(name: &str) -> bool {
    strsim::damerau_levenshtein(name, "progress") <= 2
}

/// Any iterable is a list, so that sets, generators, arrays and the columns of a table serve.
fn to_json(value: &Bound<'_, PyAny>) -> PyResult<Value> {
    let is_text = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>();
    match value.try_iter() {
        Ok(members) if !is_text => members.map(|member| scalar(&member?)).collect(),
        _ => scalar(value),
    }
}

/// What JSON cannot hold becomes a value that no option takes.
fn scalar(value: &Bound<'_, PyAny>) -> PyResult<Value> {
    if value.is_none() {
        Ok(Value::Null)
    } else if let Ok(text) = value.cast::<PyString>() {
        Ok(text.to_str()?.into())
    } else if let Ok(flag) = value.extract::<bool>() {
        Ok(flag.into())
    } else if let Ok(whole) = value.extract::<i64>() {
        Ok(whole.into())
    } else if let Some(real) = value.extract::<f64>().ok().and_then(Number::from_f64) {
        Ok(real.into())
    } else if value.hasattr("__fspath__")? {
        Ok(value.py().import("os")?.call_method1("fsdecode", (value,))?.extract::<String>()?.into())
    } else {
        Ok(Value::Object(Default::default()))
    }
}

/// Each option's name and meaning, as a mapping that cannot be changed.
pub fn table(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    let table = PyDict::new(py);
    OPTIONS.iter().try_for_each(|option| table.set_item(option.name, option.doc))?;
    Ok(pyo3::types::PyMappingProxy::new(py, table.as_mapping()).into_any())
}

/// What to write with. Advice in its errors and warnings names keyword arguments.
pub fn export(settings: &Settings) -> ifcmesh::Export {
    settings.export().advice(|remedy| match remedy {
        Remedy::Split => Some("pass split to write several files"),
        Remedy::Center => Some("pass center=True"),
        Remedy::MapFrame => Some("pass frame=\"map\""),
        Remedy::Lines => Some("pass lines=True"),
        Remedy::Spaces => Some("pass include=\"IfcSpace\""),
        Remedy::Types => Some("pass types=True"),
        Remedy::Representation => Some("pass representation"),
        _ => None,
    })
}
