//! What a product is made of, found without decoding any shape, so that shared shapes can be told apart first.

use std::sync::Arc;

use glam::DAffine3;
use ifcmesh_kernel::{Colour, Status};

use super::Reader;
use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Fault, Kind};

/// Items that stand together in one frame. Parts with the same items have the same shape.
#[derive(Clone, Debug)]
pub struct Part {
    /// The STEP ids of the items.
    pub items: Arc<[u64]>,
    /// From the items' coordinates to the product's.
    pub transform: DAffine3,
    /// For faces that have no colour of their own.
    pub colour: Option<Colour>,
}

/// A product's body and openings.
#[derive(Debug, Default)]
pub struct Plan {
    /// From the product's coordinates to the world's.
    pub placement: DAffine3,
    /// The body.
    pub parts: Vec<Part>,
    /// What is cut from each of the parts.
    pub cutters: Vec<Part>,
}

const NOT_BODIES: [&str; 14] = [
    "Axis",
    "FootPrint",
    "Box",
    "Clearance",
    "Reference",
    "Annotation",
    "Plan",
    "Profile",
    "Boundary",
    "CoG",
    "Lighting",
    "Outline",
    "Row",
    "WalkingLine",
];

/// Items that have no faces, and that a body may hold beside its solids.
const FACELESS: [Kind; 15] = [
    Kind::LightSource,
    Kind::DraughtingCallout,
    Kind::Path,
    Kind::DefinedSymbol,
    Kind::PlanarExtent,
    Kind::AnnotationSurface,
    Kind::Curve,
    Kind::Point,
    Kind::Segment,
    Kind::Edge,
    Kind::Vertex,
    Kind::Placement,
    Kind::TextLiteral,
    Kind::AnnotationFillArea,
    Kind::StyledItem,
];

/// How good a representation is as a body, lowest best.
fn rank(representation: Record) -> Option<u8> {
    let mut attributes = representation.at(1);
    let (identifier, form) = (attributes.string().unwrap_or_default(), attributes.string().unwrap_or_default());
    let is = |name: &str| identifier.eq_ignore_ascii_case(name);
    match () {
        () if representation.kind != Kind::ShapeRepresentation || form.eq_ignore_ascii_case("BoundingBox") => None,
        () if is("Body") => Some(0),
        () if is("Facetation") || is("Body-FallBack") => Some(1),
        () if NOT_BODIES.into_iter().any(is) => None,
        () if is("Surface") => Some(3),
        () => Some(2),
    }
}

impl<'a> Reader<'a> {
    /// The plan of a product or bare solid. It has no parts where the product has no body.
    pub fn plan(&mut self, id: u64) -> std::result::Result<Plan, Fault> {
        self.begin();
        let (document, product) = (self.document, self.record(id)?);
        if document.bare {
            let part = Part { items: [id].into(), transform: DAffine3::IDENTITY, colour: None };
            return Ok(Plan { parts: vec![part], ..Plan::default() });
        }
        let mut parts = self.body(product)?;
        if parts.is_empty() {
            return Ok(Plan::default());
        }
        let placement = self.product_frame(product)?;
        let material = self.material_colour(id);
        parts.iter_mut().for_each(|part| part.colour = part.colour.or(material));
        let mut cutters = Vec::new();
        for opening in [id]
            .into_iter()
            .chain(document.relations.aggregates(id))
            .flat_map(|host| document.relations.openings.all(host))
        {
            let found =
                self.record(opening).and_then(|opening| Ok((self.body(opening)?, self.product_frame(opening)?)));
            if let Some((parts, frame)) = self.forgive(found, "an opening")?.filter(|_| opening != id) {
                let into_host = placement.inverse() * frame;
                cutters.extend(parts.into_iter().map(|part| Part { transform: into_host * part.transform, ..part }));
            }
        }
        Ok(Plan { placement, parts, cutters })
    }

    pub(super) fn is_body(&mut self, representation: Record) -> bool {
        rank(representation).is_some()
    }

    pub(super) fn representations(&self, product: Record<'a>) -> Result<Vec<Record<'a>>> {
        let shapes = product.at(6);
        let mut all = Vec::new();
        for id in shapes.ids() {
            let mut list = shapes.resolve(id)?.at(if self.is_early() { 4 } else { 2 });
            all.extend(list.collect(Cursor::record)?);
        }
        if !matches!(shapes.peek(), b'#' | b'(' | b'$' | b'*' | b')') {
            return Err(shapes.mismatch("a reference"));
        }
        Ok(all)
    }

    /// The parts of a product's best representations.
    fn body(&mut self, product: Record<'a>) -> Result<Vec<Part>> {
        let all = self.representations(product)?;
        let mut ranked: Vec<(u8, Record)> = all.into_iter().filter_map(|it| Some((rank(it)?, it))).collect();
        // These are sets, but some exporters list a member twice.
        ranked.sort_by_key(|entry| (entry.0, entry.1.id));
        ranked.dedup_by_key(|entry| entry.1.id);
        let mut parts = Vec::new();
        for equals in ranked.chunk_by(|a, b| a.0 == b.0) {
            for &(_, representation) in equals {
                self.add_parts(representation, &mut parts)?;
            }
            if !parts.is_empty() {
                break;
            }
        }
        Ok(parts)
    }

    fn add_parts(&mut self, representation: Record<'a>, parts: &mut Vec<Part>) -> Result<()> {
        let (first, mut own) = (parts.len(), Vec::new());
        let mut items = representation.at(3).collect(Cursor::id)?;
        items.sort_unstable();
        items.dedup();
        for id in items {
            match self.document.step.get(id) {
                Some(item) if item.kind == Kind::MappedItem => {
                    let mapped = self.add_mapped(item, parts);
                    self.forgive(mapped, "a mapped item")?;
                }
                Some(item) if item.is_a(Kind::GeometricSet) => {
                    own.extend(item.references().filter(|member| member.is_a(Kind::Surface)).map(|surface| surface.id))
                }
                Some(item) if !item.is_a(Kind::SolidModel) && FACELESS.iter().any(|&family| item.is_a(family)) => {}
                _ => own.push(id),
            }
        }
        self.spend(representation, own.len())?;
        if !own.is_empty() {
            parts.insert(first, Part { items: own.into(), transform: DAffine3::IDENTITY, colour: None });
        }
        Ok(())
    }

    fn add_mapped(&mut self, item: Record<'a>, parts: &mut Vec<Part>) -> Result<()> {
        let mut attributes = item.attributes();
        let source = self.map(attributes.record_of(Kind::RepresentationMap)?)?;
        let (target, colour) = (self.operator(&mut attributes)?, self.item_colour(item.id));
        parts.extend(source.iter().map(|part| Part {
            items: part.items.clone(),
            transform: target * part.transform,
            colour: part.colour.or(colour),
        }));
        Ok(())
    }

    /// The parts of a representation map. Its origin is applied as it stands, not inverted, as other readers do.
    fn map(&mut self, map: Record<'a>) -> Result<Arc<[Part]>> {
        if let Some((parts, cost)) = self.maps.get(&map.id).cloned() {
            return self.spend(map, cost).map(|()| parts);
        }
        let before = self.spent;
        let mut parts = Vec::new();
        self.nested(map, |reader| {
            let mut attributes = map.attributes();
            let origin = reader.frame(&mut attributes)?;
            reader.add_parts(attributes.record_of(Kind::Representation)?, &mut parts)?;
            if !origin.abs_diff_eq(DAffine3::IDENTITY, 1e-9) {
                parts.iter_mut().for_each(|part| part.transform = origin * part.transform);
                reader.note(Status::Exact, map, "its MappingOrigin was applied as it stands; some readers invert it");
            }
            Ok(())
        })?;
        let parts: Arc<[Part]> = parts.into();
        // A note belongs to every element that uses the map.
        if self.notes.is_empty() {
            self.maps.insert(map.id, (parts.clone(), self.spent - before));
        }
        Ok(parts)
    }
}
