//! Options, set by name from the table that all languages share.

use std::mem::MaybeUninit;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ifcmesh::{Export, Remedy};
use ifcmesh_common::Settings;
use serde_json::Value;

use crate::arguments::{Text, array, result};
use crate::call::{call, free};
use crate::failure::{Failure, Result, Status};
use crate::handles::{self, Object};
use crate::progress::Progress;

/// Options for opening, meshing and writing. Each call reads those that concern it, so one handle can serve all.
/// Wherever options are taken, NULL means the defaults.
#[derive(Default)]
pub struct Options(Mutex<Chosen>);

impl Object for Options {
    const NOUN: &str = "options";
}

impl Options {
    fn lock(&self) -> MutexGuard<'_, Chosen> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone, Default)]
pub struct Chosen {
    pub settings: Settings,
    progress: Option<ifcmesh::Progress>,
}

impl Chosen {
    /// A copy, which later changes to the handle do not reach.
    pub fn of(options: *const Options) -> Result<Chosen> {
        Ok(handles::get_optional(options)?.map(|options| options.lock().clone()).unwrap_or_default())
    }

    /// The one that was attached, or else a new one.
    pub fn progress(&self) -> ifcmesh::Progress {
        self.progress.clone().unwrap_or_default()
    }

    pub fn options(&self) -> ifcmesh::Options {
        self.settings.options().progress(&self.progress())
    }

    pub fn export(&self) -> Export {
        self.settings.export().advice(advice)
    }
}

/// The library's advice, in terms of our options.
fn advice(remedy: Remedy) -> Option<&'static str> {
    match remedy {
        Remedy::Split => Some(r#"set the option "split" to write several files"#),
        Remedy::Center => Some(r#"set the option "center""#),
        Remedy::MapFrame => Some(r#"set the option "frame" to "map""#),
        Remedy::Lines => Some(r#"set the option "lines""#),
        Remedy::Spaces => Some(r#"set the option "include" to "IfcSpace""#),
        Remedy::Types => Some(r#"set the option "types""#),
        Remedy::Representation => Some(r#"set the option "representation""#),
        _ => None,
    }
}

fn set(options: *mut Options, name: &Text, value: Value) -> Result<()> {
    Ok(handles::get(options)?.lock().settings.set(name.read("name")?, &value)?)
}

/// JSON has no NaN or infinity, and its null would leave the option as it is.
fn number(name: &Text, value: f64) -> Result<Value> {
    match value.is_finite() {
        true => Ok(value.into()),
        false => Err(Failure::new(Status::BadOption, format!("{} cannot be {value}", name.read("name")?))),
    }
}

/// The default options.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_new(options: Option<&mut MaybeUninit<*mut Options>>) -> Status {
    call(|| {
        let options = result(options, "options")?;
        *options = handles::add(Options::default());
        Ok(())
    })
}

/// Turns an option on or off, such as "layers".
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_set_flag(options: *mut Options, name: Text, value: bool) -> Status {
    call(|| set(options, &name, value.into()))
}

/// Sets an option to a number, such as "tolerance" to 0.005. Lengths are metres, and angles radians.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_set_number(options: *mut Options, name: Text, value: f64) -> Status {
    call(|| set(options, &name, number(&name, value)?))
}

/// Sets an option to several numbers, such as "offset" to three, or "size" to two.
///
/// # Safety
/// `values` must point to `count` numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ifcmesh_options_set_numbers(
    options: *mut Options,
    name: Text,
    values: *const f64,
    count: usize,
) -> Status {
    call(|| {
        // SAFETY: the caller vouches for it.
        let values = unsafe { array(values, count, "values") }?;
        set(options, &name, values.iter().map(|&value| number(&name, value)).collect::<Result<_>>()?)
    })
}

/// Sets an option to text, such as "fuse" to "all". For a list, such as "include", each call adds one member.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_set_text(options: *mut Options, name: Text, value: Text) -> Status {
    call(|| set(options, &name, value.read("value")?.into()))
}

/// Sets several options from a JSON object, such as {"tolerance": 0.005, "include": ["IfcWall", "IfcSlab"]}.
/// If one is refused, none is set.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_set_json(options: *mut Options, json: Text) -> Status {
    call(|| {
        let values: serde_json::Map<String, Value> = serde_json::from_str(json.read("json")?)
            .map_err(|error| Failure::argument(format!("`json` is no JSON object: {error}")))?;
        let options = handles::get(options)?;
        let mut chosen = options.lock();
        let mut settings = chosen.settings.clone();
        for (name, value) in &values {
            settings.set(name, value)?;
        }
        chosen.settings = settings;
        Ok(())
    })
}

/// Lets `progress` watch and cancel ifcmesh_model_mesh, _stream, _save and _check, and cancel ifcmesh_scene_save. NULL
/// detaches it.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_set_progress(options: *mut Options, progress: *const Progress) -> Status {
    call(|| {
        let progress = handles::get_optional(progress)?.map(|progress| progress.0.clone());
        handles::get(options)?.lock().progress = progress;
        Ok(())
    })
}

/// Frees the options. Work that was begun with them goes on.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_options_free(options: *mut Options) -> Status {
    free(options)
}
