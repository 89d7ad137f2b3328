//! Meshed elements, and the shapes that they share.

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};
use ifcmesh_ifc::{Identity, Kind};

use crate::palette::default_colour;
use crate::related::Origin;
use crate::{Bounds, Buffers, Colour, Mesh, Note, Status};

/// A shape further than this many metres from its origin is moved there, where f32 holds it to 4 µm.
const FAR: f64 = 64.0;

/// `Iterator::sum` gives -0.0 for no terms, which a report would print with its sign.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(0.0, |sum, term| sum + term)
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
    id: usize,
    mesh: Mesh,
    polyline: Vec<DVec3>,
    bounds: Bounds,
    closed: bool,
    buffers: OnceLock<Buffers>,
}

impl Shape {
    /// The shape near its origin, and the shift that puts it back.
    pub(crate) fn new(id: usize, mut mesh: Mesh, mut polyline: Vec<DVec3>) -> (Shape, DVec3) {
        let mut bounds = mesh.bounds().union(polyline.iter().copied().collect());
        let shift = if bounds.center().abs().max_element() > FAR { bounds.center().round() } else { DVec3::ZERO };
        if shift != DVec3::ZERO {
            mesh.transform(DAffine3::from_translation(-shift));
            polyline.iter_mut().for_each(|point| *point -= shift);
            bounds = bounds.transformed(DAffine3::from_translation(-shift));
        }
        (
            Shape {
                id,
                closed: polyline.is_empty() && mesh.is_closed(),
                mesh,
                polyline,
                bounds,
                buffers: OnceLock::new(),
            },
            shift,
        )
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

    /// The points of a connection curve, or the one point of a connection point. Empty for anything else.
    pub fn polyline(&self) -> &[DVec3] {
        &self.polyline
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

/// A site, building, storey, space or other part of the spatial structure.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&ifcmesh::Options::default().storey("Attic"))?;
/// let storey = scene.elements()[0].storey().unwrap();
/// assert_eq!((storey.name(), storey.parent().unwrap().class()), (Some("Attic"), "IfcBuilding"));
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Debug)]
pub struct Container {
    pub(crate) identity: Identity,
    pub(crate) parent: Option<Arc<Container>>,
}

impl Container {
    /// Its STEP id.
    pub fn id(&self) -> u64 {
        self.identity.id
    }

    /// Its GlobalId.
    pub fn guid(&self) -> Option<&str> {
        self.identity.guid.as_deref()
    }

    /// Its IFC class, such as `IfcBuildingStorey`.
    pub fn class(&self) -> &str {
        &self.identity.class
    }

    /// Its name.
    pub fn name(&self) -> Option<&str> {
        self.identity.name.as_deref()
    }

    /// What holds it in turn.
    pub fn parent(&self) -> Option<&Container> {
        self.parent.as_deref()
    }
}

/// A product, a bare solid or a connection, with its meshes and how they turned out.
///
/// It reads its type, materials and the like on demand, so it keeps its model's text and index in memory.
/// A [`Shape`] or [`Instance`] alone does not.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// let walls = scene.elements().iter().filter(|element| element.is_a("IfcWall"));
/// let volume: f64 = walls.filter_map(|wall| wall.volume()).sum();
/// assert!(volume > 10.0);
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Element {
    pub(crate) identity: Identity,
    pub(crate) container: Option<Arc<Container>>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) notes: Vec<Note>,
    pub(crate) ends: [Option<u64>; 2],
    /// `None` for a mesh that was built in code.
    pub(crate) origin: Option<Origin>,
}

impl Element {
    /// An element around a mesh from elsewhere, for [`Scene::from_meshes`](crate::Scene::from_meshes).
    pub(crate) fn from_mesh(index: usize, name: String, mesh: Mesh) -> Element {
        let kind = Kind::BuildingElementProxy;
        let identity = Identity { id: index as u64 + 1, kind, class: kind.name().into(), guid: None, name: Some(name) };
        let (shape, shift) = Shape::new(index, mesh, Vec::new());
        let instance = Instance {
            shape: Arc::new(shape),
            transform: DAffine3::from_translation(shift),
            colour: default_colour(kind),
            end: None,
        };
        let instances = if instance.shape.mesh.is_empty() { Vec::new() } else { vec![instance] };
        Element { identity, container: None, instances, notes: Vec::new(), ends: [None; 2], origin: None }
    }

    /// Its STEP id.
    pub fn id(&self) -> u64 {
        self.identity.id
    }

    /// Its GlobalId.
    pub fn guid(&self) -> Option<&str> {
        self.identity.guid.as_deref()
    }

    /// Its IFC class, such as `IfcWall`.
    pub fn class(&self) -> &str {
        &self.identity.class
    }

    /// Its name.
    pub fn name(&self) -> Option<&str> {
        self.identity.name.as_deref()
    }

    /// The nearest part of the spatial structure that holds it, or else holds its aggregate or host.
    pub fn container(&self) -> Option<&Container> {
        self.container.as_deref()
    }

    /// The storey that holds it.
    pub fn storey(&self) -> Option<&Container> {
        std::iter::successors(self.container(), |container| container.parent())
            .find(|container| container.identity.kind == Kind::BuildingStorey)
    }

    /// For a connection, the STEP id of the product at one end.
    pub fn connects(&self, end: End) -> Option<u64> {
        self.ends[end as usize]
    }

    /// The worst status among its notes.
    pub fn status(&self) -> Status {
        self.notes.iter().map(Note::status).max().unwrap_or_default()
    }

    /// What was assumed, mended or left out.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Its shapes at their places. There are none where it failed, or was cut away entirely.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// Its triangles, counting each instance.
    pub fn triangle_count(&self) -> u64 {
        self.instances.iter().map(|instance| instance.shape.mesh.triangles().len() as u64).sum()
    }

    /// Whether all its shapes are closed solids. A failed element is not closed.
    pub fn is_closed(&self) -> bool {
        self.status() != Status::Failed && self.instances.iter().all(|instance| instance.shape.closed)
    }

    /// The volume of its shapes in cubic metres, if all are closed. Where they overlap, each counts.
    pub fn volume(&self) -> Option<f64> {
        let volume =
            |instance: &Instance| instance.shape.mesh.volume() * instance.transform.matrix3.determinant().abs();
        self.is_closed().then(|| sum(self.instances.iter().map(volume)))
    }

    /// The area of its shapes in square metres.
    pub fn area(&self) -> f64 {
        let area = |instance: &Instance| {
            let (axes, mesh) = (instance.transform.matrix3, &instance.shape.mesh);
            let stretch = DVec3::new(
                axes.y_axis.cross(axes.z_axis).length(),
                axes.z_axis.cross(axes.x_axis).length(),
                axes.x_axis.cross(axes.y_axis).length(),
            );
            mesh.triangles().iter().map(|&triangle| (mesh.area_vector(triangle) * stretch).length()).sum::<f64>() / 2.0
        };
        sum(self.instances.iter().map(area))
    }

    /// The box around its points in the world.
    pub fn bounds(&self) -> Bounds {
        self.instances.iter().flat_map(|instance| instance.points(DAffine3::IDENTITY)).collect()
    }

    /// All its instances as one welded f64 mesh in the world.
    pub fn mesh(&self) -> Mesh {
        let mut whole = Mesh::default();
        for instance in &self.instances {
            let mut mesh = instance.shape.mesh.clone();
            mesh.transform(instance.transform);
            whole.append(mesh);
        }
        whole
    }
}
