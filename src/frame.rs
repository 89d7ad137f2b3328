//! The coordinates that a model is given in.

use ifcmesh_ifc::{Document, World};

use crate::{Error, ErrorKind, Result};

/// The coordinates of the meshes. Each is in metres with Z up, and is applied in f64.
///
/// ```
/// use ifcmesh::{ErrorKind, Frame, Model, Options};
///
/// let model = Model::open("samples/house.ifc")?;
/// assert_eq!(model.mesh(&Options::default().frame(Frame::Building))?.outcome().frame(), Frame::Building);
/// assert_eq!(model.mesh(&Options::default().frame(Frame::Map)).unwrap_err().kind(), ErrorKind::NoFrame);
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// As the file's placements have them.
    #[default]
    Project,
    /// With the placement of the site undone.
    Site,
    /// With the placement of the building undone, or else that of a bridge, road or other facility.
    Building,
    /// East, north and height in the file's coordinate reference system.
    Map,
}

impl Frame {
    /// Its name in outputs and on the command line, such as `map`.
    pub fn name(self) -> &'static str {
        match self {
            Frame::Project => "project",
            Frame::Site => "site",
            Frame::Building => "building",
            Frame::Map => "map",
        }
    }

    /// Where this frame lies in one file.
    pub(crate) fn world(self, document: &Document) -> Result<World> {
        if self == Frame::Map && document.lacks_properties() {
            let message = "the frame 'map' needs the file's properties, and it was opened without them";
            return Err(Error::new(ErrorKind::BadOption, message));
        }
        let found = match self {
            Frame::Project => Ok(Some(World::default())),
            Frame::Site => document.site_world().map(Some),
            Frame::Building => document.building_world().map(Some),
            Frame::Map => document.map_world(),
        };
        let cause = match found {
            Ok(Some(world)) => return Ok(world),
            Ok(None) => not_georeferenced(document),
            Err(fault) => fault.to_string(),
        };
        Err(Error::new(ErrorKind::NoFrame, format!("the frame '{}' cannot be used: {cause}", self.name())))
    }
}

fn not_georeferenced(document: &Document) -> String {
    let sites = ifcmesh_ifc::summarise(document.step()).georeferencing.sites;
    let has_latitude = sites.iter().any(|site| site.latitude.is_some());
    let remark = if has_latitude { "; a site's latitude and longitude name no projected map" } else { "" };
    format!("the file has no georeferencing (no IfcMapConversion, IfcRigidOperation or ePSet_MapConversion){remark}")
}
