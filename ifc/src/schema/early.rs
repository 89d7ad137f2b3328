//! The 0-based positions of attributes that IFC 1.5.1 and 2.0 have elsewhere than later schemas.
//!
//! These two schemas have no full table, so no build checks the positions here.

/// Of `IfcLocalPlacement`: the product or project that it is relative to.
pub(crate) const PLACEMENT_REL_TO: usize = 3;
/// Of `IfcLocalPlacement`.
pub(crate) const RELATIVE_PLACEMENT: usize = 4;
/// Of `IfcProject`: where its products stand.
pub(crate) const PROJECT_PLACEMENT: usize = 10;
/// Of a product's shape.
pub(crate) const REPRESENTATIONS: usize = 4;
/// Of `IfcGeometricRepresentationContext`.
pub(crate) const SPACE_DIMENSION: usize = 3;
/// Of `IfcSite`. The longitude and the elevation follow.
pub(crate) const SITE_LATITUDE: usize = 8;
/// Of `IfcBuildingStorey`.
pub(crate) const STOREY_REFERENCE: usize = 8;
/// Of `IfcBuildingStorey`.
pub(crate) const STOREY_NAME: usize = 9;
/// Of `IfcBuildingStorey`.
pub(crate) const STOREY_ELEVATION: usize = 10;
/// Of a relationship between objects: its first end. The related end follows.
pub(crate) const RELATING: usize = 5;
/// Of `IfcRelContains`.
pub(crate) const CONTAINED_OR_REFERENCED: usize = 8;
/// Of `IfcRelConnectsElements`. Its two ends follow.
pub(crate) const CONNECTION_GEOMETRY: usize = 5;
/// Of a connection geometry: the shape on the relating element. That on the related one follows.
pub(crate) const CONNECTION_SHAPES: usize = 6;
/// Of any profile.
pub(crate) const PROFILE_POSITION: usize = 0;
/// Of any profile.
pub(crate) const PROFILE_TYPE: usize = 1;
/// Of a parametric profile: the first of its sizes.
pub(crate) const PROFILE_SIZES: usize = 2;
/// Of `IfcExtrudedAreaSolid`.
pub(crate) const EXTRUDED_DIRECTION: usize = 1;
/// Of `IfcExtrudedAreaSolid`.
pub(crate) const EXTRUDED_DEPTH: usize = 2;
/// Of `IfcRevolvedAreaSolid`.
pub(crate) const REVOLVED_ANGLE: usize = 2;
