//! Meshed elements, and the spatial structure that holds them.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use ifcmesh_ifc::{Identity, Kind};
use ifcmesh_tessellate::MeshSurfaces;

use crate::input::File;
use crate::origin::Origin;
use crate::palette::default_colour;
use crate::{Bounds, End, Instance, Item, Layer, Mesh, Note, Shape, Status};

/// `Iterator::sum` gives -0.0 for no terms, which a report would print with its sign.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(0.0, |sum, term| sum + term)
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

/// A product, a type, a bare solid or a connection, with its meshes and how they turned out.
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
    /// Set where the run has several models. A union has that of its first member.
    pub(crate) file: Option<Arc<File>>,
}

impl Element {
    /// An element around a mesh from elsewhere, for [`Scene::from_meshes`](crate::Scene::from_meshes).
    pub(crate) fn from_mesh(index: usize, name: String, mesh: Mesh) -> Element {
        let kind = Kind::BuildingElementProxy;
        let identity = Identity { id: index as u64 + 1, kind, class: kind.name().into(), guid: None, name: Some(name) };
        let (shape, shift) = Shape::new(index, mesh, Vec::new(), Vec::new());
        let instance = Instance {
            shape: Arc::new(shape),
            items: None,
            transform: DAffine3::from_translation(shift),
            colour: default_colour(kind),
            end: None,
        };
        let instances = if instance.shape.mesh().is_empty() { Vec::new() } else { vec![instance] };
        Element { identity, container: None, instances, notes: Vec::new(), ends: [None; 2], origin: None, file: None }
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

    /// The name of the model that it is from, among [`Models`](crate::Models). `None` for a lone model, and for the
    /// union of [`Fuse::All`](crate::Fuse::All).
    pub fn file(&self) -> Option<&str> {
        self.origin.as_ref().and(self.file.as_ref()).map(|file| file.name.as_str())
    }

    /// With its STEP id, this tells it from all other elements of its run.
    pub(crate) fn file_index(&self) -> usize {
        self.file.as_ref().map_or(0, |file| file.index)
    }

    /// Equal for the elements that a split by storey puts together.
    pub(crate) fn floor(&self) -> Option<String> {
        let storey = self.storey()?.id();
        Some(self.file.as_ref().map_or_else(|| storey.to_string(), |file| file.floor(storey)))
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

    /// The items of its body, each with its STEP id, closedness and volume. A mapped item gives those of its map.
    ///
    /// ```
    /// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
    /// let element = &scene.elements()[0];
    /// let volume: f64 = element.items().filter_map(|item| item.volume()).sum();
    /// assert!((volume - element.volume().unwrap()).abs() < 1e-9);
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        self.instances.iter().flat_map(Item::all_of)
    }

    /// Its material layers in the order of their set, where [`Options::layers`](crate::Options::layers) has sliced it.
    /// Their volumes add up to its own. There are none where it has no layer set, or where a note says why not.
    pub fn layers(&self) -> impl Iterator<Item = Layer<'_>> {
        self.instances.iter().flat_map(Layer::all_of)
    }

    /// Its triangles, counting each instance.
    pub fn triangle_count(&self) -> u64 {
        self.instances.iter().map(|instance| instance.shape.mesh().triangles().len() as u64).sum()
    }

    /// Whether all its shapes are closed solids. A failed element is not closed.
    pub fn is_closed(&self) -> bool {
        self.status() != Status::Failed && self.instances.iter().all(|instance| instance.shape.is_closed())
    }

    /// The volume of its shapes in cubic metres, if all are closed. Where they overlap, each counts.
    pub fn volume(&self) -> Option<f64> {
        let volume =
            |instance: &Instance| instance.shape.mesh().volume() * instance.transform.matrix3.determinant().abs();
        self.is_closed().then(|| sum(self.instances.iter().map(volume)))
    }

    /// The area of its shapes in square metres.
    pub fn area(&self) -> f64 {
        let area = |instance: &Instance| {
            let (axes, mesh) = (instance.transform.matrix3, instance.shape.mesh());
            let stretch = DVec3::new(
                axes.y_axis.cross(axes.z_axis).length(),
                axes.z_axis.cross(axes.x_axis).length(),
                axes.x_axis.cross(axes.y_axis).length(),
            );
            mesh.triangles().iter().map(|&triangle| (mesh.area_vector(triangle) * stretch).length()).sum::<f64>() / 2.0
        };
        sum(self.instances.iter().map(area))
    }

    /// The length of its lines in metres.
    pub fn length(&self) -> f64 {
        let length = |instance: &Instance| {
            let steps = instance.shape.polyline().windows(2).map(|pair| pair[1] - pair[0]);
            sum(steps.map(|step| (instance.transform.matrix3 * step).length()))
        };
        sum(self.instances.iter().map(length))
    }

    /// The box around its points in the world.
    pub fn bounds(&self) -> Bounds {
        self.instances.iter().flat_map(|instance| instance.points(DAffine3::IDENTITY)).collect()
    }

    /// All its instances as one welded f64 mesh in the world.
    pub fn mesh(&self) -> Mesh {
        let mut whole = Mesh::default();
        for instance in &self.instances {
            let mut mesh = instance.shape.mesh().clone();
            mesh.transform(instance.transform);
            whole.append(mesh);
        }
        whole
    }
}
