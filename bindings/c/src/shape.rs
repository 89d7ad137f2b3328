//! A shape, and the arrays that it lends.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, cast_slice};

use crate::arguments::{c_string, result};
use crate::call::{call, free};
use crate::failure::Status;
use crate::handles::{self, Object};
use crate::pool;

/// A mesh in its own frame, which any number of instances share. It does not keep its model in memory.
pub struct Shape {
    shape: Arc<ifcmesh::Shape>,
    tag: Option<CString>,
    ranges: OnceLock<Vec<Range>>,
    edges: OnceLock<Vec<[u32; 2]>>,
}

impl Object for Shape {
    const NOUN: &str = "shape";
}

impl Shape {
    pub fn new(shape: Arc<ifcmesh::Shape>) -> Shape {
        Shape { tag: shape.tag().map(c_string), shape, ranges: OnceLock::new(), edges: OnceLock::new() }
    }
}

/// A box along the axes. Around nothing, `min` is greater than `max`.
#[repr(C)]
#[derive(Default)]
pub struct Bounds {
    min: [f64; 3],
    max: [f64; 3],
}

impl From<ifcmesh::Bounds> for Bounds {
    fn from(bounds: ifcmesh::Bounds) -> Bounds {
        Bounds { min: bounds.min().into(), max: bounds.max().into() }
    }
}

/// The triangles of one colour, as a part of the indices.
#[repr(C)]
pub struct Range {
    first_index: u32,
    index_count: u32,
    /// Red, green and blue in sRGB, and opacity.
    colour: [u8; 4],
    /// If not, the triangles take the colour of their instance.
    has_colour: bool,
}

impl From<&ifcmesh::ColourRange> for Range {
    fn from(range: &ifcmesh::ColourRange) -> Range {
        Range {
            first_index: range.indices.start,
            index_count: range.indices.end - range.indices.start,
            colour: range.colour.map(ifcmesh::Colour::bytes).unwrap_or_default(),
            has_colour: range.colour.is_some(),
        }
    }
}

/// A shape as a GPU wants it: points are split where the shading breaks, and triangles are grouped by colour.
#[repr(C)]
#[derive(Default)]
pub struct Buffers {
    /// X, Y and Z of each vertex, near the shape's own origin.
    positions: *const f32,
    /// X, Y and Z of each vertex's unit normal.
    normals: *const f32,
    vertex_count: usize,
    /// Three for each triangle, anticlockwise as seen from outside.
    indices: *const u32,
    index_count: usize,
    /// One for each colour. Together they cover the indices.
    ranges: *const Range,
    range_count: usize,
    /// Whether it is a closed solid. Draw both sides of one that is not.
    is_closed: bool,
}

/// A mesh for measuring or for collisions: in full precision, with triangles that share their points.
#[repr(C)]
#[derive(Default)]
pub struct Mesh {
    /// X, Y and Z of each point.
    positions: *const f64,
    point_count: usize,
    /// Three for each triangle, anticlockwise as seen from outside.
    indices: *const u32,
    index_count: usize,
}

impl From<&ifcmesh::Mesh> for Mesh {
    fn from(mesh: &ifcmesh::Mesh) -> Mesh {
        Mesh {
            positions: numbers(mesh.positions()),
            point_count: mesh.positions().len(),
            indices: numbers(mesh.triangles()),
            index_count: 3 * mesh.triangles().len(),
        }
    }
}

/// A line, such as an alignment or a grid axis.
#[repr(C)]
#[derive(Default)]
pub struct Polyline {
    /// X, Y and Z of each point.
    positions: *const f64,
    /// 0 for a shape with triangles, and 1 for a connection at a single point.
    point_count: usize,
    /// The tag of a grid axis, such as "A", or else NULL.
    tag: *const c_char,
}

/// Null for an empty array, whose address in Rust is a made-up one.
fn first<T>(array: &[T]) -> *const T {
    if array.is_empty() { std::ptr::null() } else { array.as_ptr() }
}

fn numbers<Row: Pod, Number: Pod>(rows: &[Row]) -> *const Number {
    first(cast_slice(rows))
}

/// Its vertex and index buffers, borrowed until `shape` is freed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_shape_buffers(shape: *const Shape, buffers: Option<&mut MaybeUninit<Buffers>>) -> Status {
    call(|| {
        let (buffers, shape) = (result(buffers, "buffers")?, handles::get(shape)?);
        let own = shape.shape.buffers();
        let ranges = shape.ranges.get_or_init(|| own.ranges().iter().map(Range::from).collect());
        *buffers = Buffers {
            positions: numbers(own.positions()),
            normals: numbers(own.normals()),
            vertex_count: own.positions().len(),
            indices: first(own.indices()),
            index_count: own.indices().len(),
            ranges: first(ranges),
            range_count: ranges.len(),
            is_closed: shape.shape.is_closed(),
        };
        Ok(())
    })
}

/// Its mesh in its own frame, borrowed until `shape` is freed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_shape_mesh(shape: *const Shape, mesh: Option<&mut MaybeUninit<Mesh>>) -> Status {
    call(|| {
        let mesh = result(mesh, "mesh")?;
        *mesh = handles::get(shape)?.shape.mesh().into();
        Ok(())
    })
}

/// The edges to draw as outlines: for each, two indices into the points of ifcmesh_shape_mesh. They are found on the
/// first call, and borrowed until `shape` is freed.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_shape_edges(
    shape: *const Shape,
    indices: Option<&mut MaybeUninit<*const u32>>,
    index_count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    call(|| {
        let (indices, index_count) = (result(indices, "indices"), result(index_count, "index_count"));
        let (indices, index_count, shape) = (indices?, index_count?, handles::get(shape)?);
        let edges = match shape.edges.get() {
            Some(edges) => edges,
            None => {
                let found = pool::run(|| shape.shape.feature_edges())?;
                shape.edges.get_or_init(|| found)
            }
        };
        (*indices, *index_count) = (numbers(edges), 2 * edges.len());
        Ok(())
    })
}

/// Its line in its own frame, borrowed until `shape` is freed. See the options "lines" and "connections".
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_shape_polyline(shape: *const Shape, polyline: Option<&mut MaybeUninit<Polyline>>) -> Status {
    call(|| {
        let (polyline, shape) = (result(polyline, "polyline")?, handles::get(shape)?);
        let points = shape.shape.polyline();
        let tag = shape.tag.as_ref().map_or(std::ptr::null(), |tag| tag.as_ptr());
        *polyline = Polyline { positions: numbers(points), point_count: points.len(), tag };
        Ok(())
    })
}

/// The box around it, in its own frame.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_shape_bounds(shape: *const Shape, bounds: Option<&mut MaybeUninit<Bounds>>) -> Status {
    call(|| {
        let bounds = result(bounds, "bounds")?;
        *bounds = handles::get(shape)?.shape.bounds().into();
        Ok(())
    })
}

/// Frees the handle, and with it all that was borrowed through it.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_shape_free(shape: *mut Shape) -> Status {
    free(shape)
}
