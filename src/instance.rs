//! Shapes, and the instances that place them in the world.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_ifc::MaterialLayer;
use ifcmesh_kernel::Colour;
use ifcmesh_tessellate::{Bounds, Mesh, MeshSurfaces, Precision, keep_apart};

use crate::buffers::{Buffers, is_lone_triangles};

/// A shape further than this many metres from its origin is moved there, where f32 holds it to 4 µm.
const FAR: f64 = 64.0;

/// The triangles of a shape that one item gave.
#[derive(Clone, Debug)]
pub(crate) struct ItemRange {
    pub id: u64,
    pub joined: Vec<u64>,
    pub triangles: Range<usize>,
    pub closed: bool,
}

/// The items of a shape that are one material layer.
#[derive(Clone, Debug)]
pub(crate) struct LayerRange {
    pub layer: MaterialLayer,
    pub items: Range<usize>,
}

/// A mesh that any number of instances share.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// let ids: std::collections::HashSet<usize> = scene.instances().map(|(_, it)| it.shape().id()).collect();
/// assert!(ids.len() < scene.instances().count());
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Debug)]
pub struct Shape {
    pub(crate) id: usize,
    mesh: Mesh,
    polyline: Vec<DVec3>,
    pub(crate) tag: Option<String>,
    /// Their ids may be those of any element that uses the shape.
    pub(crate) items: Vec<ItemRange>,
    pub(crate) layers: Vec<LayerRange>,
    bounds: Bounds,
    closed: bool,
    /// Its points must stay apart when they are rounded.
    fused: bool,
    buffers: OnceLock<Buffers>,
    /// See [`is_lone_triangles`].
    pub(crate) is_lone_triangles: bool,
}

impl Shape {
    /// The shape near its origin, and the shift that puts it back.
    pub(crate) fn new(id: usize, mut mesh: Mesh, mut polyline: Vec<DVec3>, items: Vec<ItemRange>) -> (Shape, DVec3) {
        let mut bounds = mesh.bounds().union(polyline.iter().copied().collect());
        let shift = if bounds.center().abs().max_element() > FAR { bounds.center().round() } else { DVec3::ZERO };
        if shift != DVec3::ZERO {
            mesh.transform(DAffine3::from_translation(-shift));
            polyline.iter_mut().for_each(|point| *point -= shift);
            bounds = bounds.transformed(DAffine3::from_translation(-shift));
        }
        let closed = match items.is_empty() {
            true => polyline.is_empty() && mesh.is_closed(),
            false => items.iter().all(|item| item.closed),
        };
        (
            Shape {
                id,
                closed,
                fused: false,
                is_lone_triangles: is_lone_triangles(&mesh),
                mesh,
                polyline,
                items,
                layers: Vec::new(),
                tag: None,
                bounds,
                buffers: OnceLock::new(),
            },
            shift,
        )
    }

    pub(crate) fn is_fused(&self) -> bool {
        self.fused
    }

    /// A copy under a linear map, as a shape with another id.
    pub(crate) fn deformed(&self, id: usize, by: DMat3) -> Shape {
        let mut mesh = self.mesh.clone();
        mesh.transform(DAffine3::from_mat3(by));
        let polyline: Vec<DVec3> = self.polyline.iter().map(|&point| by * point).collect();
        let bounds = mesh.bounds().union(polyline.iter().copied().collect());
        let (tag, items, layers) = (self.tag.clone(), self.items.clone(), self.layers.clone());
        Shape { id, mesh, polyline, tag, items, layers, bounds, buffers: OnceLock::new(), ..*self }
    }

    /// Makes a closed union stay sound as f32, and in any file.
    pub(crate) fn mark_fused(&mut self) {
        if self.closed {
            self.fused = true;
            self.mesh.keep_apart_as_f32();
            self.bounds = self.mesh.bounds();
        }
    }

    /// A number that tells this shape from the others of its run, to upload each only once.
    ///
    /// Each scene or stream counts from 0. A shape from [`Model::mesh_element`](crate::Model::mesh_element) has a
    /// number from 2³⁰ up, which no other shape of that model has.
    pub fn id(&self) -> usize {
        self.id
    }

    /// The welded f64 mesh, in the shape's own frame.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The f32 buffers, made on first use.
    pub fn buffers(&self) -> &Buffers {
        self.buffers.get_or_init(|| Buffers::new(&self.mesh))
    }

    /// The edges to draw as outlines, each as two indices into the positions of [`Shape::mesh`].
    /// They are found anew on each call; see [`Mesh::feature_edges`].
    pub fn feature_edges(&self) -> Vec<[u32; 2]> {
        self.mesh.feature_edges()
    }

    /// The points of a [line](crate::Options::lines) or connection curve, or a single point. Empty for a shape with
    /// triangles.
    pub fn polyline(&self) -> &[DVec3] {
        &self.polyline
    }

    /// For a grid axis, its tag, such as "A" or "3".
    pub fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    /// The box around it, in its own frame.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether it is a closed solid. Draw both sides of one that is not.
    pub fn is_closed(&self) -> bool {
        self.closed
    }
}

/// One end of a relationship.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The relating element, or the space of a space boundary.
    Relating,
    /// The related element.
    Related,
}

/// A shape at its place in the world.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// let instance = &scene.elements()[0].instances()[0];
/// let in_world = instance.transform().transform_point3(instance.shape().mesh().positions()[0]);
/// assert!(in_world.cmple(scene.bounds().max()).all());
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) shape: Arc<Shape>,
    /// Its own, where those of the shape are equal ones of another element.
    pub(crate) items: Option<Arc<[ItemRange]>>,
    pub(crate) transform: DAffine3,
    pub(crate) colour: Colour,
    pub(crate) end: Option<End>,
}

impl Instance {
    /// The shape, which other instances may share.
    pub fn shape(&self) -> &Arc<Shape> {
        &self.shape
    }

    /// From the shape's frame to the world, in metres with Z up. It may scale and mirror, but never shears.
    pub fn transform(&self) -> DAffine3 {
        self.transform
    }

    /// Whether the transform mirrors, which makes the triangles run clockwise.
    pub fn is_mirrored(&self) -> bool {
        self.transform.matrix3.determinant() < 0.0
    }

    /// The colour for triangles that have none: that of a mapped item, a material or a presentation layer, or a
    /// default for the class.
    pub fn colour(&self) -> Colour {
        self.colour
    }

    /// For connection geometry, the end of the relationship that this lies on.
    pub fn end(&self) -> Option<End> {
        self.end
    }

    /// The tag of a grid axis, and the point in the world where it belongs.
    pub(crate) fn label(&self) -> Option<(&str, DVec3)> {
        Some((self.shape.tag()?, self.transform.transform_point3(*self.shape.polyline.first()?)))
    }

    /// Like [`Instance::points`], for a file that rounds them. Those of a fused shape stay apart.
    pub(crate) fn points_to_store(&self, then: DAffine3, precision: Precision) -> Vec<DVec3> {
        let mut points: Vec<DVec3> = self.points(then).collect();
        if self.shape.fused {
            keep_apart(&mut points, self.shape.mesh.triangles(), self.is_mirrored(), precision);
        }
        points
    }

    /// The mesh's points, then the polyline's, under a further transform.
    pub(crate) fn points(&self, then: DAffine3) -> impl Iterator<Item = DVec3> {
        let transform = then * self.transform;
        self.shape
            .mesh
            .positions()
            .iter()
            .chain(&self.shape.polyline)
            .map(move |&point| transform.transform_point3(point))
    }
}
