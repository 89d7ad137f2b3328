//! The several ways in which a file says where its model lies.

use glam::DVec2;

use super::conversion_sets::ConversionSets;
use super::values::{first_text, number};
use crate::schema::{attribute, early};
use crate::step::{Cursor, Record};
use crate::units::definition;
use crate::{Kind, Schema, Step};

/// What a file declares about its place on the earth. The parts need not agree.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Georeferencing {
    /// Conversions to a coordinate reference system, by STEP id.
    pub operations: Vec<CoordinateOperation>,
    /// The sites that give a latitude, longitude or elevation, by STEP id.
    pub sites: Vec<SiteLocation>,
    /// The origin of the model context's `WorldCoordinateSystem` in metres, unless it is zero.
    pub world_origin: Option<[f64; 3]>,
    /// True north as a unit vector in the model's XY plane.
    pub true_north: Option<[f64; 2]>,
}

/// A conversion from model coordinates to a coordinate reference system (CRS), with values as the file gives them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CoordinateOperation {
    /// Its STEP id.
    pub id: u64,
    /// `IfcMapConversion`, `IfcMapConversionScaled` or `IfcRigidOperation`; or `ePSet_MapConversion`, the property set
    /// that stands for one in IFC2x3.
    pub type_name: String,
    /// The name of the CRS, such as `EPSG:25832`.
    pub crs: Option<String>,
    /// The name of the CRS's map unit or angle unit, if it has its own.
    pub crs_unit: Option<String>,
    /// Eastings, northings and height; for a rigid operation its two coordinates, which may be angles, and height.
    pub origin: [f64; 3],
    /// The model's X axis on the map, as east and north components.
    pub x_axis: Option<[f64; 2]>,
    /// The scale from model to map.
    pub scale: Option<f64>,
    /// Further scales along X, Y and Z.
    pub factors: Option<[f64; 3]>,
}

/// The reference point of a site.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SiteLocation {
    /// The site's STEP id.
    pub id: u64,
    /// The site's name.
    pub name: Option<String>,
    /// Decimal degrees, positive to the north.
    pub latitude: Option<f64>,
    /// Decimal degrees, positive to the east.
    pub longitude: Option<f64>,
    /// Metres above sea level.
    pub elevation: Option<f64>,
}

pub(super) fn read(step: &Step, project: Option<Record>, metres: f64) -> Georeferencing {
    let context = project.and_then(model_context);
    let world = context
        .and_then(|context| context.at(attribute!(GeometricRepresentationContext.WorldCoordinateSystem)).record().ok());
    let origin = world.and_then(|world| world.at(attribute!(Placement.Location)).record().ok()).and_then(coordinates);
    let north = context
        .and_then(|context| context.at(attribute!(GeometricRepresentationContext.TrueNorth)).record().ok())
        .and_then(coordinates);
    let sites = step.roots(|kind| kind == Kind::Site);
    let mut operations: Vec<CoordinateOperation> =
        step.roots(|kind| kind.is_a(Kind::CoordinateOperation)).map(CoordinateOperation::of).collect();
    if operations.is_empty() {
        operations.extend(ConversionSets::find(step).as_ref().map(CoordinateOperation::of_sets));
    }
    Georeferencing {
        operations,
        sites: sites.filter_map(|site| location(site, latitude_position(step.schema), metres)).collect(),
        world_origin: origin.filter(|origin| *origin != [0.0; 3]).map(|origin| origin.map(|value| value * metres)),
        true_north: north.and_then(|[x, y, _]| DVec2::new(x, y).try_normalize()).map(Into::into),
    }
}

/// The project's first 3D context, or else its first.
pub(crate) fn model_context(project: Record<'_>) -> Option<Record<'_>> {
    let ids = project.at(attribute!(Context.RepresentationContexts)).collect(Cursor::id).ok()?;
    let contexts = ids.into_iter().filter_map(|id| project.attributes().resolve(id).ok());
    let geometric = contexts.filter(|context| context.kind == Kind::GeometricRepresentationContext);
    geometric.min_by_key(|context| {
        number(context.at(attribute!(GeometricRepresentationContext.CoordinateSpaceDimension))) != Some(3.0)
    })
}

fn coordinates(point_or_direction: Record) -> Option<[f64; 3]> {
    point_or_direction.coordinates().ok().map(Into::into)
}

impl CoordinateOperation {
    pub(crate) fn of(operation: Record) -> CoordinateOperation {
        let value = |position| number(operation.at(position));
        let crs = operation.at(attribute!(CoordinateOperation.TargetCRS)).record().ok();
        let unit = crs.and_then(|crs| match crs.kind {
            Kind::GeographicCRS => crs.at(attribute!(GeographicCRS.AngleUnit)).record().ok(),
            _ => crs.at(attribute!(ProjectedCRS.MapUnit)).record().ok(),
        });
        let origin = [
            attribute!(MapConversion.Eastings),
            attribute!(MapConversion.Northings),
            attribute!(MapConversion.OrthogonalHeight),
        ];
        let x_axis = [attribute!(MapConversion.XAxisAbscissa), attribute!(MapConversion.XAxisOrdinate)].map(value);
        let factors = [
            attribute!(MapConversionScaled.FactorX),
            attribute!(MapConversionScaled.FactorY),
            attribute!(MapConversionScaled.FactorZ),
        ];
        let scale = value(attribute!(MapConversion.Scale));
        let [x, y, z] = match operation.kind {
            Kind::MapConversionScaled => factors.map(value),
            _ => draft_factors(operation, scale),
        };
        CoordinateOperation {
            id: operation.id,
            type_name: operation.type_name().into(),
            crs: crs.and_then(|crs| {
                first_text(
                    crs,
                    &[attribute!(CoordinateReferenceSystem.Name), attribute!(CoordinateReferenceSystem.Description)],
                )
            }),
            crs_unit: unit.map(definition::name),
            origin: origin.map(|position| value(position).unwrap_or(0.0)),
            x_axis: x_axis.iter().any(Option::is_some).then(|| x_axis.map(|ratio| ratio.unwrap_or(0.0))),
            scale,
            factors: x.and_then(|x| Some([x, y?, z?])),
        }
    }

    pub(crate) fn of_sets(sets: &ConversionSets) -> CoordinateOperation {
        let value = |name| sets.number(name).ok().flatten();
        let x_axis = ["XAxisAbscissa", "XAxisOrdinate"].map(value);
        CoordinateOperation {
            id: sets.conversion.id,
            type_name: "ePSet_MapConversion".into(),
            crs: sets.crs_name(),
            crs_unit: sets.crs_text("MapUnit"),
            origin: ["Eastings", "Northings", "OrthogonalHeight"].map(|name| value(name).unwrap_or(0.0)),
            x_axis: x_axis.iter().any(Option::is_some).then(|| x_axis.map(|ratio| ratio.unwrap_or(0.0))),
            scale: value("Scale"),
            factors: None,
        }
    }
}

/// The last drafts of IFC 4.3 have a scale for each axis, in place of factors on one scale.
fn draft_factors(operation: Record, scale: Option<f64>) -> [Option<f64>; 3] {
    let positions = [attribute!(MapConversion.ScaleY), attribute!(MapConversion.ScaleZ)];
    let [y, z] = positions.map(|position| Some(number(operation.at(position))? / scale.filter(|&it| it != 0.0)?));
    [y.or(z).map(|_| 1.0), y.or(Some(1.0)), z.or(Some(1.0))]
}

fn location(site: Record, first: usize, metres: f64) -> Option<SiteLocation> {
    let (latitude, longitude) = (degrees(site.at(first)), degrees(site.at(first + 1)));
    let elevation = number(site.at(first + 2)).map(|elevation| elevation * metres);
    let name = first_text(site, &[attribute!(Root.Name)]);
    latitude.or(longitude).or(elevation).map(|_| SiteLocation { id: site.id, name, latitude, longitude, elevation })
}

/// A compound plane angle. Exporters sign either every part or only the first that is not zero.
fn degrees(mut angle: Cursor) -> Option<f64> {
    let parts = angle.collect(Cursor::number).ok().filter(|parts| !parts.is_empty())?;
    let size: f64 =
        parts.iter().zip([1.0, 60.0, 3600.0, 3600e6]).map(|(part, per_degree)| part.abs() / per_degree).sum();
    Some(parts.iter().find(|part| **part != 0.0).map_or(0.0, |leading| size.copysign(*leading)))
}

/// Where a site keeps its latitude; longitude and elevation follow.
pub(crate) fn latitude_position(schema: Schema) -> usize {
    if schema.is_early() { early::SITE_LATITUDE } else { attribute!(Site.RefLatitude) }
}
