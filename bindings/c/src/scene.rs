//! All the elements of a run, and the writers.

use std::io::Cursor;
use std::mem::MaybeUninit;

use serde_json::json;

use crate::arguments::{Text, member, optional_result, result};
use crate::bytes::Bytes;
use crate::call::{call, free};
use crate::element::Element;
use crate::failure::{Failure, Result, Status};
use crate::handles::{self, Object};
use crate::options::{Chosen, Options};
use crate::outcome::Outcome;
use crate::pool;
use crate::shape::Bounds;

/// Meshed elements, in the order of their STEP ids, and model by model where several were joined.
pub struct Scene(pub ifcmesh::Scene);

impl Object for Scene {
    const NOUN: &str = "scene";
}

/// How many elements it has, failed ones included.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_element_count(scene: *const Scene, count: Option<&mut MaybeUninit<usize>>) -> Status {
    call(|| {
        let count = result(count, "count")?;
        *count = handles::get(scene)?.0.elements().len();
        Ok(())
    })
}

/// A new handle to one element. No mesh is copied.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_element(
    scene: *const Scene,
    index: usize,
    element: Option<&mut MaybeUninit<*mut Element>>,
) -> Status {
    call(|| {
        let (element, scene) = (result(element, "element")?, handles::get(scene)?);
        *element = handles::add(Element::new(member(scene.0.elements(), index, "element")?.clone()));
        Ok(())
    })
}

/// With the option "fuse" set to "all", the union of the elements. NULL where nothing was fused, or nothing is closed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_whole(scene: *const Scene, element: Option<&mut MaybeUninit<*mut Element>>) -> Status {
    call(|| {
        let element = result(element, "element")?;
        *element = Element::handle_or_null(handles::get(scene)?.0.whole().cloned());
        Ok(())
    })
}

/// The box around everything, in the world.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_bounds(scene: *const Scene, bounds: Option<&mut MaybeUninit<Bounds>>) -> Status {
    call(|| {
        let bounds = result(bounds, "bounds")?;
        *bounds = handles::get(scene)?.0.bounds().into();
        Ok(())
    })
}

/// How the meshing went.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_outcome(
    scene: *const Scene,
    outcome: Option<&mut MaybeUninit<*mut Outcome>>,
) -> Status {
    call(|| {
        let outcome = result(outcome, "outcome")?;
        *outcome = handles::add(Outcome(handles::get(scene)?.0.outcome().clone()));
        Ok(())
    })
}

/// Writes files as ifcmesh_model_save does, without meshing again. `outcome` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_save(
    scene: *const Scene,
    path: Text,
    options: *const Options,
    outcome: Option<&mut MaybeUninit<*mut Outcome>>,
) -> Status {
    call(|| {
        let (outcome, scene, path) = (optional_result(outcome), handles::get(scene)?, path.path()?);
        let chosen = Chosen::of(options)?;
        let saved = pool::run(|| scene.0.save_with(path, &chosen.export(), &chosen.progress()))??;
        if let Some(outcome) = outcome {
            *outcome = handles::add(Outcome(saved));
        }
        Ok(())
    })
}

/// Writes one file into memory, in the option "format", which must be set. An OBJ written this way has no colours.
/// `warnings` gets a JSON list of texts, and may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_write(
    scene: *const Scene,
    options: *const Options,
    content: Option<&mut MaybeUninit<*mut Bytes>>,
    warnings: Option<&mut MaybeUninit<*mut Bytes>>,
) -> Status {
    call(|| {
        write_to_memory(content, warnings, |out| {
            let (scene, chosen) = (handles::get(scene)?, Chosen::of(options)?);
            let unnamed = || Failure::new(Status::BadOption, r#"to write into memory, set the option "format""#);
            let format = chosen.settings.format().ok_or_else(unnamed)?;
            Ok(pool::run(|| scene.0.write(Cursor::new(out), format, &chosen.export()))??)
        })
    })
}

/// The tree, types, materials, properties and quantities as JSON, in xeokit's form. `warnings` gets a JSON list of
/// texts, and may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_metadata(
    scene: *const Scene,
    options: *const Options,
    content: Option<&mut MaybeUninit<*mut Bytes>>,
    warnings: Option<&mut MaybeUninit<*mut Bytes>>,
) -> Status {
    call(|| {
        write_to_memory(content, warnings, |out| {
            let (scene, export) = (handles::get(scene)?, Chosen::of(options)?.export());
            Ok(pool::run(|| scene.0.write_metadata(out, &export))??)
        })
    })
}

fn write_to_memory(
    content: Option<&mut MaybeUninit<*mut Bytes>>,
    warnings: Option<&mut MaybeUninit<*mut Bytes>>,
    write: impl FnOnce(&mut Vec<u8>) -> Result<Vec<String>>,
) -> Result<()> {
    let (warnings, content) = (optional_result(warnings), result(content, "content")?);
    let mut written = Vec::new();
    let warned = write(&mut written)?;
    *content = Bytes::of(written);
    if let Some(warnings) = warnings {
        *warnings = Bytes::of_json(&json!(warned));
    }
    Ok(())
}

/// Frees the scene. Its elements and shapes stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_scene_free(scene: *mut Scene) -> Status {
    free(scene)
}
