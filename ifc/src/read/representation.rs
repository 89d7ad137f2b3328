//! Which of a product's representations may be its body, and how good each is as one.

use std::cmp::Reverse;

use smallvec::SmallVec;

use crate::Kind;
use crate::schema::attribute;
use crate::step::Record;

/// Identifiers of representations that show something other than the product itself.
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

/// Those of [`NOT_BODIES`] that are solids, but never of material.
const VOLUMES_AROUND: [&str; 3] = ["Box", "Clearance", "Lighting"];

/// Types of representation that can only approach a curved surface.
const FACETED: [&str; 3] = ["Brep", "Tessellation", "SurfaceModel"];

const DRAWING_VIEWS: [&str; 5] = ["PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW", "GRAPH_VIEW"];

/// Identifiers of representations with lines, from the one that stands best for a product with no body. Others follow.
const LINES_BY_PREFERENCE: [&str; 5] = ["Body", "Axis", "Reference", "FootPrint", "Annotation"];

/// What a representation is for, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Body,
    /// A simpler form of the body, for readers that cannot use that.
    Fallback,
    Unknown,
    Surface,
}

/// What a context is for, best first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum View {
    /// A subcontext for the model view.
    #[default]
    Model,
    /// The 3D context itself, and no subcontext of it.
    Space,
    Other,
    Sketch,
    /// The representation names no context.
    Missing,
    Drawing,
}

/// How good a representation is as the body. The least is best, and the fields count in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub is_drawing: bool,
    pub role: Role,
    view: View,
    /// The bits of the target scale, which sort as positive numbers do. 1:50 comes before 1:200.
    scale: Reverse<u64>,
}

/// A representation that may be the body.
pub(super) struct Candidate<'a> {
    pub record: Record<'a>,
    pub rank: Rank,
    /// The identifier and type of its context. Merged files repeat a context, so its id would not do.
    context: String,
}

impl Candidate<'_> {
    /// Whether the two are parts of one body, and not alternatives.
    pub fn goes_with(&self, other: &Candidate) -> bool {
        self.rank == other.rank && self.context == other.context
    }

    /// Whether a worse candidate could as well be the body: nothing says that it is for another view or scale.
    pub fn has_rival_in(&self, other: &Candidate) -> bool {
        let is_unspecific = matches!(other.rank.view, View::Space | View::Missing);
        self.rank == other.rank || self.rank.role == other.rank.role && is_unspecific
    }
}

fn is_among(text: &[u8], names: &[&str]) -> bool {
    names.iter().any(|name| text.eq_ignore_ascii_case(name.as_bytes()))
}

fn says(record: Record, position: usize, names: &[&str]) -> bool {
    is_among(&record.at(position).label(), names)
}

fn context(representation: Record) -> Option<Record> {
    representation.attributes().record_of(Kind::RepresentationContext).ok()
}

fn subcontext(representation: Record) -> Option<Record> {
    context(representation).filter(|context| context.kind == Kind::GeometricRepresentationSubContext)
}

/// The context at the top of a representation's.
pub(super) fn main_context(representation: Record) -> Option<u64> {
    match subcontext(representation) {
        Some(subcontext) => subcontext.at(attribute!(GeometricRepresentationSubContext.ParentContext)).ids().next(),
        None => context(representation).map(|context| context.id),
    }
}

/// `None` for what is no body. Where the identifier does not tell, that of the subcontext does.
pub(super) fn role(representation: Record) -> Option<Role> {
    let by_name = |identifier: &[u8]| match identifier {
        name if is_among(name, &["Body"]) => Some(Role::Body),
        name if is_among(name, &["Facetation", "Body-FallBack"]) => Some(Role::Fallback),
        name if is_among(name, &NOT_BODIES) => None,
        name if is_among(name, &["Surface"]) => Some(Role::Surface),
        _ => Some(Role::Unknown),
    };
    let mut attributes = representation.at(attribute!(Representation.RepresentationIdentifier));
    let (identifier, form) = (attributes.label(), attributes.label());
    if representation.kind != Kind::ShapeRepresentation || form.eq_ignore_ascii_case(b"BoundingBox") {
        return None;
    }
    let role = by_name(&identifier)?;
    if role == Role::Unknown
        && let Some(subcontext) = subcontext(representation)
    {
        return by_name(&subcontext.attributes().label());
    }
    Some(role)
}

fn view(representation: Record) -> View {
    let Some(context) = context(representation) else { return View::Missing };
    if context.kind != Kind::GeometricRepresentationSubContext {
        let dimension = context.at(attribute!(GeometricRepresentationContext.CoordinateSpaceDimension)).count();
        return if dimension == Ok(2) || says(context, attribute!(RepresentationContext.ContextType), &["Plan"]) {
            View::Drawing
        } else if says(context, attribute!(RepresentationContext.ContextType), &["Sketch", "Outline"]) {
            View::Sketch
        } else {
            View::Space
        };
    }
    match context.at(attribute!(GeometricRepresentationSubContext.TargetView)).word() {
        Ok(view) if DRAWING_VIEWS.iter().any(|name| view.is(name)) => View::Drawing,
        Ok(view) if view.is("SKETCH_VIEW") => View::Sketch,
        Ok(view)
            if view.is("MODEL_VIEW")
                && !says(context, attribute!(RepresentationContext.ContextIdentifier), &NOT_BODIES) =>
        {
            View::Model
        }
        _ => View::Other,
    }
}

/// A context with no scale shows full size. Some exporters write 1:50 as 50.
fn scale(representation: Record) -> f64 {
    let stated = subcontext(representation)
        .and_then(|context| context.at(attribute!(GeometricRepresentationSubContext.TargetScale)).number().ok());
    stated.filter(|&scale| scale > 0.0).map_or(1.0, |scale| scale.min(scale.recip()))
}

fn context_name(representation: Record) -> String {
    let text = |position| context(representation)?.at(position).string();
    let identifier = text(attribute!(RepresentationContext.ContextIdentifier)).unwrap_or_default();
    let context_type = text(attribute!(RepresentationContext.ContextType)).unwrap_or_default();
    format!("{identifier}/{context_type}").to_lowercase()
}

/// Whether a mapped representation is a box, a clearance or a drawing, which does not belong beside a body.
pub(super) fn is_accessory(representation: Record) -> bool {
    says(representation, 1, &VOLUMES_AROUND)
        || says(representation, 2, &["BoundingBox"])
        || subcontext(representation).is_some() && view(representation) == View::Drawing
}

pub(super) fn is_faceted(representation: Record) -> bool {
    says(representation, 2, &FACETED)
}

/// The possible bodies among a product's representations, best first.
pub(super) fn candidates<'a>(representations: &[Record<'a>]) -> SmallVec<[Candidate<'a>; 1]> {
    let candidate = |&record: &Record<'a>| {
        let rank = Rank { is_drawing: false, role: role(record)?, view: View::default(), scale: Reverse(0) };
        Some(Candidate { record, rank, context: String::new() })
    };
    let mut candidates: SmallVec<[Candidate; 1]> = representations.iter().filter_map(candidate).collect();
    // Nearly every product has one, and its context need not be read.
    if candidates.len() > 1 {
        for Candidate { record, rank, context } in &mut candidates {
            rank.view = view(*record);
            rank.is_drawing = rank.view == View::Drawing;
            rank.scale = Reverse(scale(*record).to_bits());
            *context = context_name(*record);
        }
        candidates.sort_by(|a, b| (a.rank, &a.context, a.record.id).cmp(&(b.rank, &b.context, b.record.id)));
        // These are sets, but some exporters list a member twice.
        candidates.dedup_by_key(|candidate| candidate.record.id);
    }
    candidates
}

/// A representation's identifier, or else that of its subcontext.
pub(super) fn identifier(representation: Record) -> Option<String> {
    let own = representation.at(attribute!(Representation.RepresentationIdentifier)).string();
    let inherited = || subcontext(representation)?.at(attribute!(RepresentationContext.ContextIdentifier)).string();
    let found = own.filter(|text| !text.trim().is_empty()).or_else(inherited)?;
    Some(found.trim().to_owned()).filter(|text| !text.is_empty())
}

/// Among representations of one identifier, the least is best: a curve in space before one in plan, then by the view.
fn fidelity(representation: Record) -> (bool, View, Reverse<u64>) {
    let is_flat = says(representation, attribute!(Representation.RepresentationType), &["Curve2D"]);
    (is_flat, view(representation), Reverse(scale(representation).to_bits()))
}

/// The representations with this identifier. Of those that are for different views, only the best.
pub(super) fn best_named<'a>(representations: &[Record<'a>], name: &str) -> Vec<Record<'a>> {
    let is_named = |record: &Record| {
        identifier(*record).is_some_and(|own| own.eq_ignore_ascii_case(name))
            || name.eq_ignore_ascii_case("Box")
                && says(*record, attribute!(Representation.RepresentationType), &["BoundingBox"])
    };
    let mut named: Vec<Record> = representations.iter().copied().filter(is_named).collect();
    let best = named.iter().map(|&record| fidelity(record)).min();
    named.retain(|&record| Some(fidelity(record)) == best);
    named.sort_by_key(|record| record.id);
    named.dedup_by_key(|record| record.id);
    named
}

/// The representations that may show a product as lines, in groups that add up, from the best group on.
pub(super) fn line_sources<'a>(representations: &[Record<'a>]) -> Vec<Vec<Record<'a>>> {
    let ranked = |&record: &Record<'a>| {
        let name = identifier(record).unwrap_or_default().to_lowercase();
        let place = LINES_BY_PREFERENCE.iter().position(|known| known.eq_ignore_ascii_case(&name));
        let shows_product = record.kind != Kind::StyledRepresentation && !is_among(name.as_bytes(), &VOLUMES_AROUND);
        let (is_flat, view, scale) = fidelity(record);
        shows_product.then_some(((is_flat, place.unwrap_or(usize::MAX), view, scale, name), record))
    };
    let mut all: Vec<_> = representations.iter().filter_map(ranked).collect();
    all.sort_by(|a, b| (&a.0, a.1.id).cmp(&(&b.0, b.1.id)));
    all.dedup_by_key(|entry| entry.1.id);
    all.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|entry| entry.1).collect()).collect()
}
