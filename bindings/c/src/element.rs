//! A meshed element: its fields by name, its topics as JSON, and its instances.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::sync::OnceLock;

use ifcmesh::glam::DMat4;
use ifcmesh_common::FIELDS;
use serde_json::Value;

use crate::arguments::{Text, c_string, member, result};
use crate::bytes::Bytes;
use crate::call::{call, free};
use crate::failure::{Failure, Result, Status};
use crate::handles::{self, Object};
use crate::library::getter;
use crate::pool;
use crate::shape::{Bounds, Mesh, Shape};
use crate::topics::TOPICS;

/// A product with its meshes, and how they turned out.
pub struct Element {
    element: ifcmesh::Element,
    /// What has been lent to C: each text field by its place in [`FIELDS`], and the mesh in the world.
    texts: [OnceLock<Option<CString>>; FIELDS.len()],
    mesh: OnceLock<ifcmesh::Mesh>,
}

impl Object for Element {
    const NOUN: &str = "element";
}

impl Element {
    pub fn new(element: ifcmesh::Element) -> Element {
        Element { element, texts: Default::default(), mesh: OnceLock::new() }
    }

    pub fn handle_or_null(element: Option<ifcmesh::Element>) -> *mut Element {
        element.map_or(std::ptr::null_mut(), |element| handles::add(Element::new(element)))
    }
}

/// A shape at its place in the world.
#[repr(C)]
#[derive(Default)]
pub struct Instance {
    /// From the shape's frame to the world, column by column, so the translation is at 12, 13 and 14. It may scale and
    /// mirror, but never shears. Subtract your camera's position before you cast it to float.
    transform: [f64; 16],
    /// Equal for the instances that share a shape, so that each is uploaded once. Each scene or stream counts from 0.
    shape_id: usize,
    /// Red, green and blue in sRGB, and opacity, for the triangles that have no colour of their own.
    colour: [u8; 4],
    /// Whether the transform mirrors, which makes the triangles run clockwise.
    is_mirrored: bool,
}

/// The place in [`FIELDS`] of a field that is read as this type.
fn find_field(name: &Text, read_as: &str) -> Result<usize> {
    let name = name.read("field")?;
    let index = FIELDS.iter().position(|field| field.name == name);
    let index = index.ok_or_else(|| unknown("field", name, FIELDS.iter().map(|field| field.name)))?;
    match getter(FIELDS[index].value) {
        right if right == read_as => Ok(index),
        right => Err(Failure::argument(format!("the field '{name}' is read with ifcmesh_element_{right}"))),
    }
}

fn unknown<'a>(noun: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Failure {
    Failure::argument(format!("there is no {noun} '{name}'; the {noun}s are {}", Vec::from_iter(known).join(", ")))
}

fn field_value(element: *const Element, name: &Text, read_as: &str) -> Result<Value> {
    Ok((FIELDS[find_field(name, read_as)?].get)(&handles::get(element)?.element))
}

/// A field that is text, such as "guid", "ifc_class", "name", "storey" or "status". It is NULL where the element has
/// none, and is borrowed until `element` is freed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_text(
    element: *const Element,
    field: Text,
    value: Option<&mut MaybeUninit<*const c_char>>,
) -> Status {
    call(|| {
        let (value, element, index) = (result(value, "value")?, handles::get(element)?, find_field(&field, "text")?);
        if let Some(text) =
            element.texts[index].get_or_init(|| (FIELDS[index].get)(&element.element).as_str().map(c_string))
        {
            *value = text.as_ptr();
        }
        Ok(())
    })
}

/// A field that is a whole number, such as "id" or "triangle_count".
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_integer(
    element: *const Element,
    field: Text,
    value: Option<&mut MaybeUninit<u64>>,
) -> Status {
    call(|| {
        let value = result(value, "value")?;
        *value = field_value(element, &field, "integer")?.as_u64().unwrap_or_default();
        Ok(())
    })
}

/// A field that is a real number, such as "volume", "area" or "length". It is NaN where the element has none, as an
/// open one has no volume.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_number(
    element: *const Element,
    field: Text,
    value: Option<&mut MaybeUninit<f64>>,
) -> Status {
    call(|| {
        let value = result(value, "value")?;
        *value = field_value(element, &field, "number")?.as_f64().unwrap_or(f64::NAN);
        Ok(())
    })
}

/// A field that is true or false, such as "is_closed".
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_flag(
    element: *const Element,
    field: Text,
    value: Option<&mut MaybeUninit<bool>>,
) -> Status {
    call(|| {
        let value = result(value, "value")?;
        *value = field_value(element, &field, "flag")? == true;
        Ok(())
    })
}

/// One topic as JSON, such as "notes", "properties", "materials" or "parents".
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_json(
    element: *const Element,
    topic: Text,
    json: Option<&mut MaybeUninit<*mut Bytes>>,
) -> Status {
    call(|| {
        let (json, element, name) = (result(json, "json")?, handles::get(element)?, topic.read("topic")?);
        let topic = TOPICS.iter().find(|topic| topic.name == name);
        let topic = topic.ok_or_else(|| unknown("topic", name, TOPICS.iter().map(|topic| topic.name)))?;
        *json = Bytes::of_json(&pool::run(|| (topic.get)(&element.element))?);
        Ok(())
    })
}

/// Whether it is of this IFC class, such as "IfcWall", or of a subtype.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_is_a(
    element: *const Element,
    ifc_class: Text,
    is_a: Option<&mut MaybeUninit<bool>>,
) -> Status {
    call(|| {
        let is_a = result(is_a, "is_a")?;
        *is_a = handles::get(element)?.element.is_a(ifc_class.read("ifc_class")?);
        Ok(())
    })
}

/// The box around it, in the world.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_bounds(element: *const Element, bounds: Option<&mut MaybeUninit<Bounds>>) -> Status {
    call(|| {
        let bounds = result(bounds, "bounds")?;
        *bounds = handles::get(element)?.element.bounds().into();
        Ok(())
    })
}

/// All its instances as one mesh in the world. That is made on the first call, and borrowed until `element` is freed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_mesh(element: *const Element, mesh: Option<&mut MaybeUninit<Mesh>>) -> Status {
    call(|| {
        let (mesh, element) = (result(mesh, "mesh")?, handles::get(element)?);
        *mesh = element.mesh.get_or_init(|| element.element.mesh()).into();
        Ok(())
    })
}

/// How many instances it has. There are none where it failed, or was cut away entirely.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_instance_count(
    element: *const Element,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    call(|| {
        let count = result(count, "count")?;
        *count = handles::get(element)?.element.instances().len();
        Ok(())
    })
}

/// One of its instances.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_instance(
    element: *const Element,
    index: usize,
    instance: Option<&mut MaybeUninit<Instance>>,
) -> Status {
    call(|| {
        let (instance, element) = (result(instance, "instance")?, handles::get(element)?);
        let found = member(element.element.instances(), index, "instance")?;
        *instance = Instance {
            transform: DMat4::from(found.transform()).to_cols_array(),
            shape_id: found.shape().id(),
            colour: found.colour().bytes(),
            is_mirrored: found.is_mirrored(),
        };
        Ok(())
    })
}

/// A new handle to the shape of the instance at `index`. No mesh is copied.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_shape(
    element: *const Element,
    index: usize,
    shape: Option<&mut MaybeUninit<*mut Shape>>,
) -> Status {
    call(|| {
        let (shape, element) = (result(shape, "shape")?, handles::get(element)?);
        *shape = handles::add(Shape::new(member(element.element.instances(), index, "instance")?.shape().clone()));
        Ok(())
    })
}

/// Frees the element. Its shapes stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_element_free(element: *mut Element) -> Status {
    free(element)
}
