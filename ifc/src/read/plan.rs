//! What a product is made of, found without decoding any shape, so that shared shapes can be told apart first.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::{NoteKind, Status};

use super::Reader;
use super::body::{Body, Trial};
use super::connection::ConnectionShape;
use super::lines::Line;
use super::part::{Group, Part};
use super::representation::main_context;
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::Record;

/// A product's body and openings.
#[derive(Debug, Default)]
pub struct Plan {
    /// From the product's coordinates to the world's.
    pub placement: DAffine3,
    /// The body.
    pub parts: Vec<Part>,
    /// What is cut from each of the parts.
    pub cutters: Vec<Part>,
    /// Curves and points, where they are asked for.
    pub lines: Vec<Line>,
}

impl Plan {
    /// Scales everything about the world's origin. The placement stays rigid.
    fn scale(&mut self, factor: f64) {
        self.placement.translation *= factor;
        for part in self.parts.iter_mut().chain(&mut self.cutters) {
            part.transform = DAffine3::from_scale(DVec3::splat(factor)) * part.transform;
        }
        for line in &mut self.lines {
            match &mut line.shape {
                ConnectionShape::Point(point) => *point *= factor,
                ConnectionShape::Curve(curve) => {
                    *curve = curve.clone().transformed(DAffine3::from_scale(DVec3::splat(factor)));
                }
                ConnectionShape::Item(_) => {}
            }
        }
    }
}

/// An opening with a `Reference` representation describes a hole that its host already has.
fn is_reference(representation: &Record) -> bool {
    representation
        .at(attribute!(Representation.RepresentationIdentifier))
        .string()
        .is_some_and(|identifier| identifier.eq_ignore_ascii_case("Reference"))
}

impl<'a> Reader<'a> {
    /// Whether a record is a solid that stands alone. A library has types beside those.
    pub(super) fn is_bare(&self, record: Record) -> bool {
        self.document.bare && !record.is_a(Kind::TypeProduct)
    }

    /// The plan of a product, type or bare solid. It has no parts where that has no body.
    pub(super) fn body_plan(&mut self, id: u64, uncut: bool, trial: &dyn Trial) -> Result<Plan> {
        self.begin();
        let product = self.record(id)?;
        if self.is_bare(product) {
            let part = Part { items: [id].into(), transform: DAffine3::IDENTITY, colour: None };
            return Ok(Plan { parts: vec![part], ..Plan::default() });
        }
        let representations = self.representations(product)?;
        self.find_type_maps(product);
        self.find_constituents(id);
        let Body { groups, forms } = self.body(&representations, trial)?;
        let mut plan = self.placed(product, &representations, (groups, Vec::new()), (!uncut).then_some(trial))?;
        self.drop_repeats(&mut plan.parts, forms, &plan.cutters, trial);
        Ok(plan)
    }

    /// The plan for some items and lines of a product. With a trial to read them by, its openings cut the items.
    pub(super) fn placed(
        &mut self,
        product: Record<'a>,
        representations: &[Record<'a>],
        (groups, lines): (Vec<Group>, Vec<Line>),
        cutting: Option<&dyn Trial>,
    ) -> Result<Plan> {
        if groups.is_empty() && lines.is_empty() {
            return Ok(Plan::default());
        }
        let is_type = !self.type_maps.is_empty();
        let placement = if is_type { DAffine3::IDENTITY } else { self.product_frame(product)? };
        let colour = self.product_colour(product.id, representations);
        let parts: Vec<Part> = groups.into_iter().map(|group| group.into_part(colour)).collect();
        let cutters = match cutting {
            Some(trial) if !parts.is_empty() => self.cutters(product.id, placement, trial)?,
            _ => Vec::new(),
        };
        let mut plan = Plan { placement, parts, cutters, lines };
        self.apply_own_units(&mut plan, representations);
        Ok(plan)
    }

    /// The openings of a product and of the aggregates that it is part of, in the product's coordinates.
    fn cutters(&mut self, id: u64, placement: DAffine3, trial: &dyn Trial) -> Result<Vec<Part>> {
        let relations = &self.document.relations;
        let hosts = [id].into_iter().chain(relations.aggregates(id));
        let mut cutters = Vec::new();
        for opening in hosts.flat_map(|host| relations.openings.all(host)).filter(|&opening| opening != id) {
            let found = self.opening(opening, trial);
            if let Some((body, frame)) = self.or_leave_out(found, "an opening")? {
                let into_host = placement.inverse() * frame;
                let parts = body.groups.into_iter().map(|group| group.into_part(None));
                cutters.extend(parts.map(|part| Part { transform: into_host * part.transform, ..part }));
            }
        }
        Ok(cutters)
    }

    fn opening(&mut self, id: u64, trial: &dyn Trial) -> Result<(Body<'a>, DAffine3)> {
        let opening = self.record(id)?;
        let (representations, notes) = (self.representations(opening)?, self.notes.len());
        let body = self.body(&representations, trial)?;
        if body.groups.is_empty() && self.notes.len() == notes && !representations.iter().any(is_reference) {
            self.note(NoteKind::EmptyOpening, Status::Exact, opening, "has no body, so it cuts nothing");
        }
        Ok((body, self.product_frame(opening)?))
    }

    /// Lengths are read in the first project's unit. A shape in a context of another project is in that one's.
    fn apply_own_units(&mut self, plan: &mut Plan, representations: &[Record]) {
        for project in &self.document.other_projects {
            let mut contexts = representations.iter().filter_map(|&representation| main_context(representation));
            if contexts.any(|context| project.contexts.contains(&context))
                && let Ok(record) = self.record(project.id)
            {
                plan.scale(project.length / self.document.length);
                return self.note(
                    NoteKind::SecondProject,
                    Status::Repaired,
                    record,
                    "is a second project, whose own length unit was used",
                );
            }
        }
    }
}
