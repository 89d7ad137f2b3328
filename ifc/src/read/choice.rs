//! The plan of a product where more or other than its cut body is asked for.

use glam::DAffine3;
use ifcmesh_kernel::Status;

use super::Reader;
use super::body::Trial;
use super::lines::{Line, Pen};
use super::plan::Plan;
use super::representation::{best_named, identifier, line_sources};
use crate::Kind;
use crate::error::Result;
use crate::step::Record;

/// What to read of each product. The default is its body, less its openings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choice<'a> {
    /// Curves, points and structural faces, where there is no body.
    pub lines: bool,
    /// The identifier of the representation to use in place of the body.
    pub representation: Option<&'a str>,
    /// Leaves the openings out.
    pub uncut: bool,
}

impl Choice<'_> {
    /// The identifier, unless it asks for the body, which goes by several.
    pub fn other_representation(&self) -> Option<&str> {
        self.representation.map(str::trim).filter(|name| !name.eq_ignore_ascii_case("Body"))
    }
}

impl<'a> Reader<'a> {
    /// The plan of a product or type. It is empty where that has nothing of what is chosen.
    pub fn chosen_plan(&mut self, id: u64, choice: Choice, trial: &dyn Trial) -> Result<Plan> {
        if let Some(name) = choice.other_representation() {
            return self.named_plan(id, name, choice.uncut, trial);
        }
        let plan = self.body_plan(id, choice.uncut, trial)?;
        let is_broken = || self.notes.iter().any(|note| note.status() >= Status::Degraded);
        if !choice.lines || !plan.parts.is_empty() || is_broken() {
            return Ok(plan);
        }
        self.line_plan(id)
    }

    fn named_plan(&mut self, id: u64, name: &str, uncut: bool, trial: &dyn Trial) -> Result<Plan> {
        self.begin();
        let product = self.record(id)?;
        if self.is_bare(product) || self.document.drawing_alignment(id).is_some() {
            return Ok(Plan::default());
        }
        let representations = self.representations(product)?;
        self.find_type_maps(product);
        self.find_constituents(id);
        let (mut groups, mut lines) = (Vec::new(), Vec::new());
        for representation in best_named(&representations, name) {
            self.add_representation(representation, &mut groups)?;
            self.add_own_lines(representation, Pen::default(), &mut lines)?;
        }
        // These have their lines in attributes and parts, and often no representation.
        let is_implied = match product.kind {
            Kind::Alignment => lines.is_empty() && name.eq_ignore_ascii_case("Axis"),
            Kind::Grid => name.eq_ignore_ascii_case("FootPrint"),
            _ => false,
        };
        if is_implied && groups.is_empty() {
            return self.line_plan(id);
        }
        self.placed(product, &representations, (groups, lines), (!uncut).then_some(trial))
    }

    fn line_plan(&mut self, id: u64) -> Result<Plan> {
        let product = self.record(id)?;
        if self.is_bare(product) || self.document.drawing_alignment(id).is_some() {
            return Ok(Plan::default());
        }
        let representations = self.representations(product)?;
        let (mut groups, mut lines) = (Vec::new(), Vec::new());
        if product.kind == Kind::Grid {
            self.add_grid_axes(product, &mut lines)?;
        } else if product.kind == Kind::Alignment {
            self.add_stated_axis(product, &mut lines)?;
        }
        if lines.is_empty() {
            self.add_best_lines(&representations, Pen::default(), &mut lines)?;
        }
        if lines.is_empty() && product.kind == Kind::Alignment {
            let placement = self.product_frame(product)?;
            self.add_layouts(id, placement, &mut lines)?;
        }
        for &topology in representations.iter().filter(|it| it.kind == Kind::TopologyRepresentation) {
            self.add_items(topology, &mut groups)?;
        }
        self.placed(product, &representations, (groups, lines), None)
    }

    /// Adds the lines of the best of some representations that has any. They show one thing in several ways.
    pub(super) fn add_best_lines(&mut self, all: &[Record<'a>], pen: Pen, lines: &mut Vec<Line>) -> Result<()> {
        for alike in line_sources(all) {
            alike.into_iter().try_for_each(|representation| self.add_own_lines(representation, pen, lines))?;
            if !lines.is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn add_own_lines(&mut self, representation: Record<'a>, pen: Pen, lines: &mut Vec<Line>) -> Result<()> {
        let origin = self.origin_in_type(representation)?.unwrap_or(DAffine3::IDENTITY);
        self.add_lines(representation, Pen { transform: pen.transform * origin, ..pen }, lines)
    }

    /// The identifiers of a product's or type's representations.
    pub fn identifiers(&self, id: u64) -> Vec<String> {
        let representations = self.record(id).and_then(|product| self.representations(product)).unwrap_or_default();
        representations.into_iter().filter_map(identifier).collect()
    }

    /// For a product whose chosen plan is empty, the reason in plain words. `None` where it has no shape at all.
    pub fn why_nothing_chosen(&self, id: u64, choice: Choice) -> Option<String> {
        let reason = self.why_skipped(id)?;
        let draws_lines = choice.lines || choice.other_representation().is_some();
        if let Some(alignment) = self.document.drawing_alignment(id).filter(|_| draws_lines) {
            return Some(format!("it is drawn as a part of its alignment #{alignment}"));
        }
        let Some(name) = choice.other_representation() else {
            return Some(if choice.lines { reason + "; it has no lines either" } else { reason });
        };
        Some(match self.identifiers(id).iter().any(|own| own.eq_ignore_ascii_case(name)) {
            true => format!("its '{}' representation has nothing to draw", name.escape_debug()),
            false => format!("it has no '{}' representation", name.escape_debug()),
        })
    }
}
