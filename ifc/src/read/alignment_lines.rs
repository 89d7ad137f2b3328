//! An alignment as one line, from the best of the several forms that a file gives it in.

use glam::DAffine3;
use ifcmesh_kernel::{Curve, NoteKind, Stationing, Status};

use super::lines::{Line, Pen};
use super::{Blame, Reader};
use crate::error::Result;
use crate::schema::attribute;
use crate::step::Record;
use crate::{Document, Kind};

/// The layouts, from the one whose curve tells most.
const LAYOUTS: [Kind; 3] = [Kind::AlignmentCant, Kind::AlignmentVertical, Kind::AlignmentHorizontal];

impl Document {
    /// For a layout or one of its segments, the alignment that draws it.
    pub(super) fn drawing_alignment(&self, id: u64) -> Option<u64> {
        let kind = self.kind(id);
        let mut holders = self.relations.holders(&self.step, id);
        let is_part = kind == Kind::AlignmentSegment || LAYOUTS.contains(&kind);
        is_part.then(|| holders.find(|&holder| self.kind(holder) == Kind::Alignment)).flatten()
    }

    /// What an object nests, in the stated order, and then what it aggregates.
    fn members(&self, id: u64, kind: Kind) -> Vec<Record<'_>> {
        let ids = self.relations.nested(&self.step).all(id).chain(self.relations.parts().all(id));
        ids.filter_map(|id| self.step.get(id)).filter(|member| member.kind == kind).collect()
    }

    fn layout(&self, alignment: u64, kind: Kind) -> Option<Record<'_>> {
        self.members(alignment, kind).into_iter().next()
    }
}

impl<'a> Reader<'a> {
    /// Up to RC2 the curve is an attribute.
    pub(super) fn add_stated_axis(&mut self, alignment: Record<'a>, lines: &mut Vec<Line>) -> Result<()> {
        let mut axis = alignment.at(attribute!(LinearPositioningElement.Axis));
        if axis.peek() == b'#' {
            Pen::default().draw(self.curve(axis.record()?)?, None, lines);
        }
        Ok(())
    }

    /// For an alignment with no curve of its own: the curve of a layout, or else one built from the segments' design
    /// parameters. `placement` is the alignment's.
    pub(super) fn add_layouts(&mut self, id: u64, placement: DAffine3, lines: &mut Vec<Line>) -> Result<()> {
        let document = self.document;
        let has_heights = !self.parameters(document.layout(id, Kind::AlignmentVertical))?.is_empty();
        for layout in LAYOUTS.into_iter().filter_map(|kind| document.layout(id, kind)) {
            // The design parameters have the heights that a curve in plan lacks.
            if lines.is_empty() && !(has_heights && layout.kind == Kind::AlignmentHorizontal) {
                self.add_lines_of_part(layout, placement, lines)?;
            }
        }
        // Alignments that differ only in their heights share the plan of the alignment that aggregates them.
        let mut owners = [id].into_iter().chain(document.aggregates(id));
        let horizontal = owners.find_map(|owner| document.layout(owner, Kind::AlignmentHorizontal));
        let (Some(horizontal), true) = (horizontal, lines.is_empty()) else { return Ok(()) };
        let (notes, designed) = (self.notes.len(), self.designed_curve(id, horizontal));
        if let Ok(Some(curve)) = designed {
            Pen::default().draw(curve, None, lines);
            return Ok(());
        }
        self.notes.truncate(notes);
        self.add_lines_of_part(horizontal, placement, lines)?;
        if lines.is_empty() {
            for segment in document.members(horizontal.id, Kind::AlignmentSegment) {
                self.add_lines_of_part(segment, placement, lines)?;
            }
        }
        if lines.is_empty() {
            return designed.map(drop);
        }
        self.or_leave_out(designed, "the gradient").map(drop)
    }

    fn add_lines_of_part(&mut self, part: Record<'a>, placement: DAffine3, lines: &mut Vec<Line>) -> Result<()> {
        let is_placed = part.at(attribute!(Product.ObjectPlacement)).peek() == b'#';
        let transform = if is_placed { placement.inverse() * self.product_frame(part)? } else { DAffine3::IDENTITY };
        let representations = self.representations(part)?;
        self.add_best_lines(&representations, Pen { transform, colour: None }, lines)
    }

    /// The design parameters of a layout's segments, but for those with no length, such as the closing one.
    fn parameters(&self, layout: Option<Record<'a>>) -> Result<Vec<Record<'a>>> {
        let mut all = Vec::new();
        for segment in layout.iter().flat_map(|layout| self.document.members(layout.id, Kind::AlignmentSegment)) {
            let mut attribute = segment.at(attribute!(AlignmentSegment.DesignParameters));
            let Some(parameters) = attribute.optional(|it| it.record_of(Kind::AlignmentParameterSegment))? else {
                continue;
            };
            let length = match parameters.kind {
                Kind::AlignmentHorizontalSegment => attribute!(AlignmentHorizontalSegment.SegmentLength),
                _ => attribute!(AlignmentVerticalSegment.HorizontalLength),
            };
            if parameters.at(length).number() != Ok(0.0) {
                all.push(parameters);
            }
        }
        Ok(all)
    }

    fn designed_curve(&mut self, alignment: u64, horizontal: Record<'a>) -> Result<Option<Curve>> {
        let document = self.document;
        let segments = self.parameters(Some(horizontal))?;
        self.count_expansion(horizontal, segments.len())?;
        let pieces = segments.into_iter().map(|it| self.designed_segment(it)).collect::<Result<Vec<_>>>()?;
        let Some(plan) = pieces.into_iter().reduce(Curve::then) else { return Ok(None) };
        if let Some(cant) = document.layout(alignment, Kind::AlignmentCant) {
            let message = "has no curve, so the line follows the gradient without the lift of the cant";
            self.note(NoteKind::CantLeftOut, Status::Exact, cant, message);
        }
        let Some(vertical) = document.layout(alignment, Kind::AlignmentVertical) else { return Ok(Some(plan)) };
        let graded = self.parameters(Some(vertical)).and_then(|segments| {
            let heights = segments.into_iter().map(|it| self.designed_height(it)).collect::<Result<Vec<_>>>()?;
            let profile = heights.into_iter().reduce(Curve::then);
            profile.map(|profile| Stationing::new(plan.clone()).graded(&profile).blame(vertical)).transpose()
        });
        Ok(Some(self.or_leave_out(graded, "the gradient")?.flatten().unwrap_or(plan)))
    }
}
