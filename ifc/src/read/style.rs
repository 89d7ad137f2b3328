//! Surface colours. A style that cannot be read gives no colour, and costs nothing else.

use ifcmesh_kernel::{Colour, NoteKind, Status};

use super::Reader;
use super::inherited::{Constituents, Inherited, NamedColour};
use crate::Kind;
use crate::material::{self, name_at};
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// From a usage through its set and layers to a material, and from there to a shading, no path is longer.
const LONGEST_PATH: usize = 8;
/// The style of a boolean's first operand is looked for this far down, which also ends a cycle.
const DEEPEST_OPERAND: usize = 1 << 14;

impl<'a> Reader<'a> {
    /// The colour of an item, or else of its first operand.
    pub(super) fn item_colour(&mut self, id: u64) -> Option<Colour> {
        let document = self.document;
        let first_operand = |record: &Record<'a>| match record.kind {
            Kind::BooleanResult | Kind::BooleanClippingResult => {
                record.at(attribute!(BooleanResult.FirstOperand)).record().ok()
            }
            Kind::CsgSolid => record.attributes().record().ok(),
            _ => None,
        };
        let deepest = document.limits.expansion.min(DEEPEST_OPERAND);
        std::iter::successors(document.step.get(id), first_operand)
            .take(deepest)
            .find_map(|item| self.own_colour(item.id))
    }

    /// The colour that an item, shell or face is itself styled with.
    pub(super) fn own_colour(&mut self, id: u64) -> Option<Colour> {
        let document = self.document;
        let mut styled = document.relations.styles.all(id).filter_map(|id| document.step.get(id));
        styled.find_map(|styled| styled.at(attribute!(StyledItem.Styles)).ids().find_map(|style| self.colour_of(style)))
    }

    /// What a geometric set, mapped item or representation hands down to its items.
    pub(super) fn inherited_from(&mut self, id: u64) -> Inherited {
        Inherited { style: self.own_colour(id), ..self.assigned_to(id) }
    }

    /// The colours that an item or representation gets from its shape aspect and its presentation layer.
    #[inline]
    pub(super) fn assigned_to(&mut self, id: u64) -> Inherited {
        if let Some(seen) = &mut self.seen {
            seen.members.push(id);
        }
        let layer = self.document.relations.styled_layers.all(id).find_map(|layer| self.colour_of(layer));
        let constituent = self.constituent_of(id).map(|material| self.colour_of(material));
        Inherited { style: None, constituent, layer }
    }

    /// Makes ready the constituents of a product, in a file that has shape aspects and coloured materials.
    pub(super) fn find_constituents(&mut self, product: u64) {
        let (step, relations) = (&self.document.step, &self.document.relations);
        self.constituents = None;
        if !relations.styled_materials || relations.aspects(step).is_empty() {
            return;
        }
        self.constituents = relations.materials(step, product).find_map(|set| {
            let members = material::members(step.get(set)?);
            let by_own_name = members.iter().filter_map(|member| Some((member.role.clone()?, member.id)));
            let by_material = members.iter().filter_map(|member| Some((member.name.clone()?, member.id)));
            let materials: Vec<_> =
                by_own_name.chain(by_material).map(|(name, id)| (name.to_lowercase(), id)).collect();
            (members.len() > 1).then_some(Constituents { set, materials })
        });
    }

    /// The material of the constituent that has the name of an item's shape aspect.
    fn constituent_of(&self, id: u64) -> Option<u64> {
        let (step, constituents) = (&self.document.step, self.constituents.as_ref()?);
        self.document.relations.aspects(step).all(id).find_map(|aspect| {
            let name = name_at(step.get(aspect)?, attribute!(ShapeAspect.Name))?.to_lowercase();
            constituents.materials.iter().find(|(own, _)| own.trim() == name.trim()).map(|&(_, material)| material)
        })
    }

    /// The colour of a product as a whole: from a styled representation of its own, its material, or its type's.
    pub(super) fn product_colour(&mut self, product: u64, representations: &[Record<'a>]) -> Option<Colour> {
        let (step, relations) = (&self.document.step, &self.document.relations);
        let styled = representations.iter().filter(|representation| representation.kind == Kind::StyledRepresentation);
        let items = styled
            .flat_map(|representation| representation.at(attribute!(Representation.Items)).ids())
            .filter_map(|id| step.get(id));
        let own =
            items.filter(|styled| styled.attributes().peek() == b'$').find_map(|styled| self.colour_of(styled.id));
        if own.is_some() || !relations.styled_materials {
            return own;
        }
        relations.materials(step, product).find_map(|material| self.colour_of(material))
    }

    /// The first surface colour that a style, material or presentation layer leads to.
    pub(super) fn colour_of(&mut self, id: u64) -> Option<Colour> {
        let found = self.colour_in(id, LONGEST_PATH)?;
        if let Some(seen) = &mut self.seen {
            seen.colours.push(found);
        }
        Some(found.colour)
    }

    fn colour_in(&mut self, id: u64, depth: usize) -> Option<NamedColour> {
        if let Some(&known) = self.colours.get(&id) {
            return known;
        }
        let (document, depth) = (self.document, depth.checked_sub(1)?);
        let record = document.step.get(id)?;
        let named = |colour: Colour| NamedColour { colour, source: id };
        if matches!(record.kind, Kind::SurfaceStyleShading | Kind::SurfaceStyleRendering) {
            return shading(record).map(named);
        }
        // Marked first, so that a cycle ends here.
        self.colours.insert(id, None);
        let found = match record.kind {
            Kind::SurfaceStyle if is_for_back(record) => None,
            Kind::SurfaceStyle => record
                .at(attribute!(Ifc4, SurfaceStyle.Styles))
                .ids()
                .find_map(|next| self.colour_in(next, depth))
                .map(|found| named(found.colour)),
            Kind::Material => {
                let mut styles = document.relations.styles.all(id);
                styles.find_map(|styles| self.colour_in(styles, LONGEST_PATH)).map(|found| named(found.colour))
            }
            // The layers of IFC2x2 have a colour in place of styles.
            Kind::PresentationLayerAssignmentWithStyle => {
                rgb(record.at(attribute!(PresentationLayerAssignmentWithStyle.LayerColour)), 1.0).map(named)
            }
            kind => record.at(position_of_styles(kind)?).ids().find_map(|next| self.colour_in(next, depth)),
        };
        self.colours.insert(id, found);
        found
    }

    /// The colour of each face of a face set that has an `IfcIndexedColourMap`. Faces that the map misses have none.
    pub(super) fn face_colours(&mut self, face_set: Record) -> Vec<Option<Colour>> {
        let document = self.document;
        let Some(map) = document.relations.colour_maps.first(face_set.id).and_then(|id| document.step.get(id)) else {
            return Vec::new();
        };
        let Some(colours) = mapped_colours(map) else {
            self.note(
                NoteKind::StyleIgnored,
                Status::Exact,
                map,
                "this colour map cannot be read, and was not applied",
            );
            return Vec::new();
        };
        let (faces, coloured) = (face_count(face_set), colours.iter().flatten().count());
        if coloured < faces {
            let message = format!("this colour map is too short: it colours {coloured} of {faces} faces");
            self.note(NoteKind::StyleIgnored, Status::Exact, map, &message);
        }
        colours
    }
}

/// The attribute through which a record leads on towards a colour.
fn position_of_styles(kind: Kind) -> Option<usize> {
    match kind {
        Kind::PresentationStyleAssignment => Some(attribute!(PresentationStyleAssignment.Styles)),
        Kind::MaterialDefinitionRepresentation => Some(attribute!(ProductRepresentation.Representations)),
        Kind::StyledRepresentation => Some(attribute!(Representation.Items)),
        Kind::PresentationLayerWithStyle => Some(attribute!(PresentationLayerWithStyle.LayerStyles)),
        _ if kind.is_a(Kind::StyledItem) => Some(attribute!(StyledItem.Styles)),
        _ => material::position_of_members(kind),
    }
}

/// The outside of a solid is its positive side. IFC2x2 has the side before the name, and later schemas after it.
fn is_for_back(style: Record) -> bool {
    let sides = [attribute!(Ifc2x2, SurfaceStyle.Side), attribute!(Ifc4, SurfaceStyle.Side)];
    let mut words = sides.into_iter().map(|position| style.at(position)).filter(|value| value.peek() == b'.');
    words.any(|mut side| side.word().is_ok_and(|side| side.is("NEGATIVE")))
}

pub(super) fn rgb(mut reference: Cursor, opacity: f64) -> Option<Colour> {
    let mut channels = reference.record_of(Kind::ColourRgb).ok()?.attributes();
    // The colours of IFC2x2 have no name before their channels.
    let has_name = !channels.clone().skip(attribute!(Ifc4, ColourRgb.Blue)).at_end();
    if has_name {
        channels.skip(attribute!(Ifc4, ColourRgb.Red));
    }
    Some(Colour::new(channels.number().ok()?, channels.number().ok()?, channels.number().ok()?, opacity))
}

/// Always the surface colour: exporters write a diffuse factor of zero on surfaces that are not black.
fn shading(record: Record) -> Option<Colour> {
    let transparency = record.at(attribute!(SurfaceStyleShading.Transparency)).optional(Cursor::number);
    rgb(record.attributes(), 1.0 - transparency.ok().flatten().unwrap_or(0.0))
}

fn mapped_colours(map: Record) -> Option<Vec<Option<Colour>>> {
    let mut attributes = map.at(attribute!(IndexedColourMap.Opacity));
    let opacity = attributes.optional(Cursor::number).ok()?.unwrap_or(1.0);
    let palette = attributes.record_of(Kind::ColourRgbList).ok()?.attributes().collect(Cursor::coordinates).ok()?;
    let colour = |index: u64| {
        let rgb = palette.get(usize::try_from(index).ok()?.checked_sub(1)?)?;
        Some(Colour::new(rgb.x, rgb.y, rgb.z, opacity))
    };
    attributes.collect(|list| list.count().map(colour)).ok()
}

fn face_count(face_set: Record) -> usize {
    let mut faces = match face_set.is_a(Kind::TriangulatedFaceSet) {
        true => face_set.at(attribute!(TriangulatedFaceSet.CoordIndex)),
        false => face_set.at(attribute!(PolygonalFaceSet.Faces)),
    };
    let mut count = 0;
    let counted = faces.list(|list| {
        list.skip(1);
        count += 1;
        Ok(())
    });
    counted.map_or(0, |()| count)
}
