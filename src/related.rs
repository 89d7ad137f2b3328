//! What a file says about an element beyond its shape. It is read on demand, so a conversion pays nothing for it.

use ifcmesh_ifc::{Identity, Kind, MaterialUse, Properties};

use crate::origin::Origin;
use crate::pipeline::TrialMesher;
use crate::{Colour, Element};

impl Origin {
    pub(crate) fn object(&self, id: Option<u64>) -> Option<Object> {
        let identity = self.0.identity(id?);
        // A reference to a record that the file lacks gives no class.
        (!identity.class.is_empty()).then(|| Object { identity, origin: self.clone() })
    }
}

/// A class as the schemas spell it, from a name that may lack its `Ifc`.
pub(crate) fn full_class_name(name: &str) -> String {
    if name.to_ascii_lowercase().starts_with("ifc") { name.into() } else { format!("Ifc{name}") }
}

fn is_a(identity: &Identity, class: &str) -> bool {
    let class = full_class_name(class);
    identity.class.eq_ignore_ascii_case(&class) || identity.kind.was_ever_a(Kind::from_name(class.as_bytes()))
}

/// An aggregate, host, type, storey or the like that an element refers to. It need not have a mesh.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// for element in scene.elements() {
///     for whole in std::iter::successors(element.aggregate(), ifcmesh::Object::aggregate) {
///         println!("#{} is part of {} #{}", element.id(), whole.class(), whole.id());
///     }
/// }
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Object {
    identity: Identity,
    origin: Origin,
}

impl Object {
    /// Its STEP id.
    pub fn id(&self) -> u64 {
        self.identity.id
    }

    /// Its GlobalId.
    pub fn guid(&self) -> Option<&str> {
        self.identity.guid.as_deref()
    }

    /// Its IFC class, such as `IfcRoof` or `IfcWallType`.
    pub fn class(&self) -> &str {
        &self.identity.class
    }

    /// Its name.
    pub fn name(&self) -> Option<&str> {
        self.identity.name.as_deref()
    }

    /// As [`Element::is_a`].
    pub fn is_a(&self, class: &str) -> bool {
        is_a(&self.identity, class)
    }

    /// As [`Element::aggregate`].
    pub fn aggregate(&self) -> Option<Object> {
        self.origin.object(self.origin.0.aggregates(self.id()).next())
    }

    /// As [`Element::parent`].
    pub fn parent(&self) -> Option<Object> {
        self.origin.object(self.origin.0.parent(self.id()))
    }

    /// As [`Element::host`].
    pub fn host(&self) -> Option<Object> {
        self.origin.object(self.origin.0.host(self.id()))
    }

    /// As [`Element::presentation_layers`].
    pub fn presentation_layers(&self) -> Vec<String> {
        self.origin.0.presentation_layers(self.id(), &TrialMesher(&self.origin.0))
    }

    /// As [`Element::type_object`].
    pub fn type_object(&self) -> Option<Object> {
        self.origin.object(self.origin.0.type_of(self.id()))
    }

    /// As [`Element::materials`].
    pub fn materials(&self) -> Vec<Material> {
        self.origin.0.materials(self.id()).into_iter().map(Material).collect()
    }

    /// As [`Element::properties`].
    pub fn properties(&self) -> Properties {
        self.origin.0.properties(self.id())
    }
}

/// A material of an element: its only one, or that of one layer, profile or constituent.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// for material in scene.elements().iter().flat_map(ifcmesh::Element::materials) {
///     println!("{:?}, {:?} m thick", material.name(), material.thickness());
/// }
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Material(MaterialUse);

impl Material {
    /// The STEP id of the `IfcMaterial`.
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// The material's name, such as "Concrete C30/37".
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The material's category, such as "concrete".
    pub fn category(&self) -> Option<&str> {
        self.0.category.as_deref()
    }

    /// The name of the layer, profile or constituent that is made of it, such as "Glazing".
    pub fn part_name(&self) -> Option<&str> {
        self.0.role.as_deref()
    }

    /// For a layer, its thickness in metres.
    pub fn thickness(&self) -> Option<f64> {
        self.0.thickness
    }
}

impl Element {
    /// Whether it is of this class or a subtype, in any schema. Letter case and the `Ifc` prefix do not matter.
    ///
    /// ```
    /// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&ifcmesh::Options::default().include("IfcWall"))?;
    /// let wall = &scene.elements()[0];
    /// assert!(wall.is_a("IfcBuildingElement") && wall.is_a("wall") && !wall.is_a("IfcSlab"));
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn is_a(&self, class: &str) -> bool {
        is_a(&self.identity, class)
    }

    /// The element that it is a part of, such as the stair of a flight. For a storey or the like, see
    /// [`Element::container`].
    pub fn aggregate(&self) -> Option<Object> {
        let origin = self.origin.as_ref()?;
        origin.object(origin.0.aggregates(self.id()).next())
    }

    /// What it hangs from in the model's tree: its aggregate, a feature's host, or the space or storey that holds it.
    /// Parent after parent leads up to the project, and always ends.
    pub fn parent(&self) -> Option<Object> {
        let origin = self.origin.as_ref()?;
        origin.object(origin.0.parent(self.id()))
    }

    /// For an opening, projection or surface feature, the element that has it. For a door or window, the element
    /// whose opening it fills.
    pub fn host(&self) -> Option<Object> {
        let origin = self.origin.as_ref()?;
        origin.object(origin.0.host(self.id()))
    }

    /// Its type, such as an `IfcWallType`.
    pub fn type_object(&self) -> Option<Object> {
        let origin = self.origin.as_ref()?;
        origin.object(origin.0.type_of(self.id()))
    }

    /// Its materials, or else those of its type, in the order of their layers or constituents. A layer with no
    /// material, such as an air gap, is not listed.
    pub fn materials(&self) -> Vec<Material> {
        let Some(Origin(document)) = &self.origin else { return Vec::new() };
        document.materials(self.id()).into_iter().map(Material).collect()
    }

    /// Its property sets and quantities, with those of its type. Where both have a property, its own counts.
    /// Each call decodes them anew, and the first on a model also looks through its index once.
    ///
    /// ```
    /// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
    /// for element in scene.elements() {
    ///     if let Some(rating) = element.properties().get("Pset_WallCommon", "FireRating") {
    ///         println!("{:?}: {:?}", element.name(), rating.value.text());
    ///     }
    /// }
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn properties(&self) -> Properties {
        self.origin.as_ref().map(|origin| origin.0.properties(self.id())).unwrap_or_default()
    }

    /// The names of the presentation layers (CAD layers) that hold its body or any item of that, sorted.
    pub fn presentation_layers(&self) -> Vec<String> {
        let Some(Origin(document)) = &self.origin else { return Vec::new() };
        document.presentation_layers(self.id(), &TrialMesher(document))
    }

    /// The name of the style or material that gives it this colour, which may be that of a
    /// [`ColourRange`](crate::ColourRange) or an [`Instance`](crate::Instance). Styles of equal colour share a
    /// range, and the first is named. The colours of a colour map and the defaults have no name.
    pub fn colour_name(&self, colour: Colour) -> Option<String> {
        let Origin(document) = self.origin.as_ref()?;
        document.colour_name(self.id(), colour, &TrialMesher(document))
    }
}
