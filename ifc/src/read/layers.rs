//! The material layers of a wall or slab, and where they lie in it.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{LayerReference, LayerStack};
use ifcmesh_kernel::{Colour, Curve, NoteKind, Status};

use super::Reader;
use super::part::Part;
use crate::Kind;
use crate::error::Result;
use crate::material::name_at;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

const LAYERED: [Kind; 5] = [Kind::Wall, Kind::Slab, Kind::Roof, Kind::Plate, Kind::Covering];
/// Each layer is one more cut. No real wall has nearly as many.
const MAX_LAYERS: usize = 64;
/// How far down its first operands a body is searched for an extrusion.
const DEEPEST_OPERAND: usize = 4096;
/// An air gap with no colour of its own is all but invisible.
const AIR: Colour = Colour::from_bytes([0xFF, 0xFF, 0xFF, 0x20]);

/// One layer of a set.
#[derive(Clone, Debug)]
pub struct MaterialLayer {
    /// The name of its material, if it has one.
    pub material: Option<String>,
    /// In metres.
    pub thickness: f64,
    /// That of its material.
    pub colour: Option<Colour>,
}

/// A product's layers, in the order of their set.
#[derive(Clone, Debug)]
pub struct Layering {
    /// The STEP id of the set, or of its usage.
    pub source: u64,
    /// At least one.
    pub layers: Vec<MaterialLayer>,
    /// In the product's coordinates.
    pub stack: LayerStack,
}

impl<'a> Reader<'a> {
    /// The layers of a wall, slab, roof, plate or covering with this body. `None` where it has none, or they cannot
    /// be placed, which is noted.
    pub fn layering(&mut self, id: u64, body: &[Part]) -> Option<Layering> {
        let step = &self.document.step;
        let product = step.get(id).filter(|product| LAYERED.iter().any(|&family| product.is_a(family)))?;
        let mut definitions = self.document.relations.materials(step, id).filter_map(|id| step.get(id));
        let definition =
            definitions.find(|it| matches!(it.kind, Kind::MaterialLayerSetUsage | Kind::MaterialLayerSet))?;
        let read = self.placed_layers(product, definition, body);
        read.inspect_err(|fault| {
            let message = format!("{} (the body was not sliced)", fault.message());
            self.keep(ifcmesh_kernel::raw::note(NoteKind::NotSliced, Status::Exact, Some(fault.entity()), message));
        })
        .ok()
    }

    fn placed_layers(&mut self, product: Record<'a>, definition: Record<'a>, body: &[Part]) -> Result<Layering> {
        let usage = Some(definition).filter(|it| it.kind == Kind::MaterialLayerSetUsage);
        let set = usage.map_or(Ok(definition), |usage| usage.attributes().record_of(Kind::MaterialLayerSet))?;
        let layers = set.attributes().collect(|list| self.material_layer(list.record_of(Kind::MaterialLayer)?))?;
        if !(1..=MAX_LAYERS).contains(&layers.len()) {
            return Err(set.fault(NoteKind::BadValue, format_args!("needs between 1 and {MAX_LAYERS} layers")));
        }
        let across = |normal: DVec3| LayerReference::Plane { origin: DVec3::ZERO, normal };
        let (reference, sense, offset) = match usage {
            Some(usage) => {
                let mut attributes = usage.at(attribute!(MaterialLayerSetUsage.LayerSetDirection));
                let reference = match attributes.word()? {
                    word if word.is("AXIS1") => across(DVec3::X),
                    word if word.is("AXIS2") => self.axis(product)?.map_or(across(DVec3::Y), LayerReference::Axis),
                    _ => self.extrusion_plane(body)?.unwrap_or(across(DVec3::Z)),
                };
                let sense = if attributes.word()?.is("NEGATIVE") { -1.0 } else { 1.0 };
                (reference, sense, self.length_or_zero(&mut attributes)?)
            }
            // One layer is the whole body, wherever it lies.
            None if layers.len() == 1 => (across(DVec3::Z), 1.0, 0.0),
            None => return Err(set.fault(NoteKind::NotSliced, "has no usage that says on which side its layers start")),
        };
        let mut boundaries = vec![offset];
        layers.iter().for_each(|layer| boundaries.push(boundaries[boundaries.len() - 1] + sense * layer.thickness));
        Ok(Layering { source: definition.id, layers, stack: LayerStack { reference, boundaries } })
    }

    fn material_layer(&mut self, layer: Record<'a>) -> Result<MaterialLayer> {
        let mut attributes = layer.attributes();
        let material = attributes.optional(|cursor| cursor.record_of(Kind::Material))?;
        let thickness = self.length_or_zero(&mut attributes)?;
        if thickness < 0.0 {
            return Err(layer.fault(NoteKind::BadValue, "its thickness is negative"));
        }
        let is_air = attributes.optional(Cursor::word)?.is_some_and(|word| word.is("T"));
        Ok(MaterialLayer {
            material: material.and_then(|material| name_at(material, attribute!(Material.Name))),
            thickness,
            colour: material.and_then(|material| self.colour_of(material.id)).or(is_air.then_some(AIR)),
        })
    }

    /// The curve of a product's `Axis` representation.
    fn axis(&mut self, product: Record<'a>) -> Result<Option<Curve>> {
        let is_axis = |representation: &Record| {
            let identifier = representation.at(attribute!(Representation.RepresentationIdentifier)).string();
            identifier.is_some_and(|identifier| identifier.eq_ignore_ascii_case("Axis"))
        };
        let Some(axis) = self.representations(product)?.into_iter().find(is_axis) else { return Ok(None) };
        let items = axis.at(attribute!(Representation.Items)).collect(Cursor::record)?;
        let curves = items.into_iter().filter(|item| item.is_a(Kind::Curve)).map(|curve| self.curve(curve));
        Ok(curves.collect::<Result<Vec<_>>>()?.into_iter().reduce(Curve::then))
    }

    /// The plane of the profile of a body's first item, where that is an extrusion, with or without cuts.
    fn extrusion_plane(&mut self, body: &[Part]) -> Result<Option<LayerReference>> {
        let Some((part, &item)) = body.first().and_then(|part| Some((part, part.items.first()?))) else {
            return Ok(None);
        };
        let first_operand = |record: &Record<'a>| match record.kind {
            Kind::CsgSolid => record.attributes().record().ok(),
            _ if record.is_a(Kind::BooleanResult) => record.at(attribute!(BooleanResult.FirstOperand)).record().ok(),
            _ => None,
        };
        let innermost = std::iter::successors(self.document.step.get(item), first_operand).take(DEEPEST_OPERAND).last();
        let Some(extrusion) = innermost.filter(|record| record.is_a(Kind::ExtrudedAreaSolid)) else { return Ok(None) };
        let frame: DAffine3 = part.transform * self.frame(&mut extrusion.at(attribute!(SweptAreaSolid.Position)))?;
        let normal = frame.matrix3.inverse().transpose().z_axis.normalize_or(DVec3::Z);
        Ok(Some(LayerReference::Plane { origin: frame.translation, normal }))
    }
}
