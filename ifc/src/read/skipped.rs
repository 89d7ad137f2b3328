//! Why a product that has a shape gives nothing to mesh.

use super::Reader;
use super::part::Few;
use super::representation::role;
use crate::Kind;
use crate::schema::attribute;
use crate::step::Record;

/// A reason names at most this many representations or classes of items.
const NAMES_LISTED: usize = 4;

fn listed(mut names: Vec<String>) -> String {
    names.sort_unstable();
    names.dedup();
    if names.len() > NAMES_LISTED {
        names.truncate(NAMES_LISTED);
        names.push("others".into());
    }
    names.join(", ")
}

/// A representation's type if it is a box; otherwise its identifier, its type or its class, whichever it has.
fn label(representation: Record) -> String {
    let text = |position: usize| representation.at(position).string().filter(|text| !text.is_empty());
    let boxed =
        text(attribute!(Representation.RepresentationType)).filter(|form| form.eq_ignore_ascii_case("BoundingBox"));
    let label = boxed
        .or_else(|| text(attribute!(Representation.RepresentationIdentifier)))
        .or_else(|| text(attribute!(Representation.RepresentationType)))
        .unwrap_or_else(|| representation.type_name());
    match label.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        true => ["'", &label, "'"].concat(),
        false => format!("'{}'", label.escape_debug()),
    }
}

/// The class of an item; for a mapped item, that of the first item which it maps.
fn item_class(item: Record) -> String {
    let mapped = || {
        let map = item.at(attribute!(MappedItem.MappingSource)).record().ok()?;
        let representation = map.at(attribute!(RepresentationMap.MappedRepresentation)).record().ok()?;
        representation.at(attribute!(Representation.Items)).first()?.record().ok()
    };
    let shown = if item.kind == Kind::MappedItem { mapped().unwrap_or(item) } else { item };
    shown.type_name().into_owned()
}

impl Reader<'_> {
    /// For a product whose plan has no parts, the reason in plain words. `None` where it has no shape at all.
    pub(super) fn why_skipped(&self, id: u64) -> Option<String> {
        let step = &self.document.step;
        let product = step.get(id)?;
        let representations = self.representations(product).ok()?;
        if representations.is_empty() {
            product.at(attribute!(Product.Representation)).ids().next()?;
        }
        let (bodies, others): (Few<Record>, _) = representations.into_iter().partition(|&it| role(it).is_some());
        let items = bodies
            .iter()
            .flat_map(|body| body.at(attribute!(Representation.Items)).ids())
            .filter_map(|item| step.get(item));
        let classes: Vec<String> = items.map(item_class).collect();
        let reason = if !classes.is_empty() {
            format!("its body has no solid or surface, only {}", listed(classes))
        } else if !bodies.is_empty() {
            "its body has no items".into()
        } else if !others.is_empty() {
            ["it has no body, only ", &listed(others.into_iter().map(label).collect())].concat()
        } else {
            "its shape has no representations".into()
        };
        let is_aggregate = !product.is_a(Kind::SpatialElement) && self.document.relations.parts().first(id).is_some();
        Some(if is_aggregate { reason + "; its parts are products of their own" } else { reason })
    }
}
