//! Surface colours. A style that cannot be read gives no colour, and costs nothing else.

use ifcmesh_kernel::Colour;

use super::Reader;
use super::frames::coordinates;
use crate::Kind;
use crate::step::{Cursor, Record};

/// From a usage through its set and layers to a material, and from there to a shading, no path is longer.
const LONGEST_PATH: usize = 8;

impl<'a> Reader<'a> {
    /// The colour of an item, or else of its first operand.
    pub(super) fn item_colour(&mut self, id: u64) -> Option<Colour> {
        let document = self.document;
        let first_operand = |record: &Record<'a>| match record.kind {
            Kind::BooleanResult | Kind::BooleanClippingResult => record.at(1).record().ok(),
            Kind::CsgSolid => record.attributes().record().ok(),
            _ => None,
        };
        let mut items =
            std::iter::successors(document.step.get(id), first_operand).take(document.limits.expansion.min(1 << 14));
        items.find_map(|item| self.own_colour(item.id))
    }

    /// The colour that an item, shell or face is itself styled with.
    pub(super) fn own_colour(&mut self, id: u64) -> Option<Colour> {
        let document = self.document;
        let mut styled = document.relations.styles.all(id).filter_map(|id| document.step.get(id));
        styled.find_map(|styled| styled.at(1).ids().find_map(|style| self.colour_in(style, LONGEST_PATH)))
    }

    /// The colour of a product's material, or else of its type's.
    pub(super) fn material_colour(&mut self, product: u64) -> Option<Colour> {
        let relations = &self.document.relations;
        let owners = [product].into_iter().chain(relations.types.first(product));
        owners
            .flat_map(|owner| relations.materials.all(owner))
            .find_map(|material| self.colour_in(material, LONGEST_PATH))
    }

    /// The first surface colour that a style or material leads to.
    fn colour_in(&mut self, id: u64, depth: usize) -> Option<Colour> {
        if let Some(&known) = self.colours.get(&id) {
            return known;
        }
        let (document, depth) = (self.document, depth.checked_sub(1)?);
        let record = document.step.get(id)?;
        let position = match record.kind {
            Kind::SurfaceStyleShading | Kind::SurfaceStyleRendering => return shading(record),
            Kind::Material => {
                return document.relations.styles.all(id).find_map(|styles| self.colour_in(styles, LONGEST_PATH));
            }
            Kind::PresentationStyleAssignment
            | Kind::MaterialList
            | Kind::MaterialLayerSetUsage
            | Kind::MaterialLayerSet => 0,
            Kind::MaterialLayer
            | Kind::MaterialLayerWithOffsets
            | Kind::MaterialProfileSetUsage
            | Kind::MaterialProfileSetUsageTapering => 0,
            Kind::StyledItem => 1,
            Kind::SurfaceStyle
            | Kind::MaterialDefinitionRepresentation
            | Kind::MaterialConstituentSet
            | Kind::MaterialConstituent => 2,
            Kind::MaterialProfileSet | Kind::MaterialProfile | Kind::MaterialProfileWithOffsets => 2,
            Kind::StyledRepresentation => 3,
            _ => return None,
        };
        // Marked first, so that a cycle ends here.
        self.colours.insert(id, None);
        let colour = record.at(position).ids().find_map(|next| self.colour_in(next, depth));
        self.colours.insert(id, colour);
        colour
    }

    /// The colour of each face of a face set that has an `IfcIndexedColourMap`.
    pub(super) fn face_colours(&self, face_set: Record) -> Vec<Option<Colour>> {
        let read = || {
            let mut attributes = self.document.step.get(self.document.relations.colour_maps.first(face_set.id)?)?.at(1);
            let opacity = attributes.optional(Cursor::number).ok()?.unwrap_or(1.0);
            let palette = attributes.record_of(Kind::ColourRgbList).ok()?.attributes().collect(coordinates).ok()?;
            let colour = |index: u64| {
                palette.get((index as usize).wrapping_sub(1)).map(|rgb| Colour::new(rgb.x, rgb.y, rgb.z, opacity))
            };
            attributes.collect(|list| list.count().map(colour)).ok()
        };
        read().unwrap_or_default()
    }
}

/// Always the surface colour: exporters write a diffuse factor of zero on surfaces that are not black.
fn shading(record: Record) -> Option<Colour> {
    let mut attributes = record.attributes();
    let mut rgb = attributes.record_of(Kind::ColourRgb).ok()?.at(1);
    let transparency = attributes.optional(Cursor::number).ok().flatten().unwrap_or(0.0);
    Some(Colour::new(rgb.number().ok()?, rgb.number().ok()?, rgb.number().ok()?, 1.0 - transparency))
}
