//! Opening models, and all that is done with one.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use ifcmesh::Models;
use ifcmesh_common::Source;

use crate::arguments::{Text, array, optional_result, result};
use crate::bytes::Bytes;
use crate::call::{call, free};
use crate::element::Element;
use crate::failure::{Failure, Result, Status};
use crate::handles::{self, Object};
use crate::options::{Chosen, Options};
use crate::outcome::Outcome;
use crate::pool;
use crate::scene::Scene;
use crate::stream::Stream;

/// An indexed IFC file, or several that were joined. It can be meshed any number of times.
pub struct Model(Source);

impl Object for Model {
    const NOUN: &str = "model";
}

impl Model {
    fn only(&self) -> Result<&ifcmesh::Model> {
        match &self.0 {
            Source::One(model) => Ok(model),
            Source::Several(_) => Err(Failure::argument("this call takes a single model, and not a joined one")),
        }
    }
}

/// Opens an IFC file, plain, zipped or gzipped. The file is read whole, and is closed when this returns.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_open(
    path: Text,
    options: *const Options,
    model: Option<&mut MaybeUninit<*mut Model>>,
) -> Status {
    call(|| {
        let (model, path, limits) = (result(model, "model")?, path.path()?, Chosen::of(options)?.settings.limits());
        let opened = pool::run(|| ifcmesh::Model::open_within(path, limits))?.map_err(|error| {
            let Failure { status, message } = error.into();
            Failure::new(status, format!("cannot read {}: {message}", path.display()))
        })?;
        *model = handles::add(Model(Source::One(opened)));
        Ok(())
    })
}

/// As ifcmesh_model_open, from the content of a file. The content is copied.
///
/// # Safety
/// `data` must point to `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ifcmesh_model_from_memory(
    data: *const c_void,
    size: usize,
    options: *const Options,
    model: Option<&mut MaybeUninit<*mut Model>>,
) -> Status {
    call(|| {
        let (model, limits) = (result(model, "model")?, Chosen::of(options)?.settings.limits());
        // SAFETY: the caller vouches for it.
        let content = unsafe { array(data.cast::<u8>(), size, "data") }?;
        let opened = pool::run(|| ifcmesh::Model::from_bytes_within(content, limits))??;
        *model = handles::add(Model(Source::One(opened)));
        Ok(())
    })
}

/// Several models as one, to mesh, stream or save together. An element's field "file" gives the name of its model.
/// Their content is shared, not copied, and they may be freed afterwards.
///
/// # Safety
/// `models` and `names` must each point to `count` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ifcmesh_model_join(
    models: *const *mut Model,
    names: *const Text,
    count: usize,
    joined: Option<&mut MaybeUninit<*mut Model>>,
) -> Status {
    call(|| {
        let joined = result(joined, "joined")?;
        // SAFETY: the caller vouches for both.
        let (models, names) = unsafe { (array(models, count, "models")?, array(names, count, "names")?) };
        if count == 0 {
            return Err(Failure::argument("`count` must be at least 1"));
        }
        let mut all = Models::default();
        for (&model, name) in models.iter().zip(names) {
            all.add(name.read("names")?, handles::get(model)?.only()?);
        }
        *joined = handles::add(Model(Source::Several(all)));
        Ok(())
    })
}

/// What `ifcmesh info --json` prints: the schema, exporter, units, georeferencing, storeys and counts by type.
/// Not for a joined model.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_info(model: *const Model, json: Option<&mut MaybeUninit<*mut Bytes>>) -> Status {
    call(|| {
        let (json, model) = (result(json, "json")?, handles::get(model)?);
        let model = model.only()?;
        *json = Bytes::of_json(&pool::run(|| ifcmesh_common::json::info(&model.summary()))?);
        Ok(())
    })
}

/// What `ifcmesh check --json` prints: broken schema rules, and elements that do not mesh into closed solids. A `deep`
/// check also finds meshes that run through themselves. Of the options, only the progress counts. Not for a joined
/// model.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_check(
    model: *const Model,
    deep: bool,
    options: *const Options,
    json: Option<&mut MaybeUninit<*mut Bytes>>,
) -> Status {
    call(|| {
        let (json, model, progress) = (result(json, "json")?, handles::get(model)?, Chosen::of(options)?.progress());
        let model = model.only()?;
        *json = Bytes::of_json(&pool::run(|| ifcmesh_common::check::check(model, deep, &progress))??.to_json());
        Ok(())
    })
}

/// Meshes the selected elements into memory. A file with no body gives an empty scene.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_mesh(
    model: *const Model,
    options: *const Options,
    scene: Option<&mut MaybeUninit<*mut Scene>>,
) -> Status {
    call(|| {
        let (scene, model, options) = (result(scene, "scene")?, handles::get(model)?, Chosen::of(options)?.options());
        let meshed = pool::run(|| model.0.mesh(&options))??;
        *scene = handles::add(Scene(meshed));
        Ok(())
    })
}

/// Meshes one element, named by its GlobalId or its STEP id, in the project's frame. It gives NULL for one that has no
/// body of its own. Of the options, only the group "quality" counts. Not for a joined model.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_mesh_element(
    model: *const Model,
    guid_or_id: Text,
    options: *const Options,
    element: Option<&mut MaybeUninit<*mut Element>>,
) -> Status {
    call(|| {
        let (element, model) = (result(element, "element")?, handles::get(model)?);
        let (model, wanted) = (model.only()?, guid_or_id.read("guid_or_id")?);
        let quality = Chosen::of(options)?.settings.quality();
        *element = Element::handle_or_null(pool::run(|| model.mesh_element(wanted, quality))??);
        Ok(())
    })
}

/// Begins to mesh the selected elements in the background, and returns at once. Take them with ifcmesh_stream_next,
/// which also reports any error of the run, such as an unknown class.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_stream(
    model: *const Model,
    options: *const Options,
    stream: Option<&mut MaybeUninit<*mut Stream>>,
) -> Status {
    call(|| {
        let (stream, model) = (result(stream, "stream")?, handles::get(model)?);
        *stream = handles::add(Stream::start(&Chosen::of(options)?, move |options, receive| {
            model.0.stream(options, receive)
        })?);
        Ok(())
    })
}

/// Meshes the selected elements straight into the file that the extension of `path` asks for: .stl, .obj, .glb, .3mf
/// or .png. Files appear only once all are complete, and missing folders are made. `outcome` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_save(
    model: *const Model,
    path: Text,
    options: *const Options,
    outcome: Option<&mut MaybeUninit<*mut Outcome>>,
) -> Status {
    call(|| {
        let (outcome, model, path) = (optional_result(outcome), handles::get(model)?, path.path()?);
        let chosen = Chosen::of(options)?;
        let saved = pool::run(|| model.0.save(path, &chosen.options(), &chosen.export()))??;
        if let Some(outcome) = outcome {
            *outcome = handles::add(Outcome(saved));
        }
        Ok(())
    })
}

/// Frees the model. Its scenes, streams and elements stay valid, and keep its text in memory until they are freed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_model_free(model: *mut Model) -> Status {
    free(model)
}
