//! The curves and points among a representation's items, as lines to draw.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{CurveSpans, Span};
use ifcmesh_kernel::{Colour, Curve, NoteKind, Status};

use super::connection::ConnectionShape;
use super::curve::SIGNIFICANT_GAP;
use super::trace::Basis;
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::material::name_at;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// Metres from its start at which a line is continued as another, so that 32-bit numbers still hold it to 0.25 mm.
const LONGEST_REACH: f64 = 4000.0;

/// A curve with no gap, or a point, in its product's coordinates.
#[derive(Debug)]
pub struct Line {
    /// Never an item.
    pub shape: ConnectionShape,
    /// That of its curve style.
    pub colour: Option<Colour>,
    /// The tag of a grid axis.
    pub tag: Option<String>,
}

/// What an item takes over from those that hold it.
#[derive(Clone, Copy, Default)]
pub(super) struct Pen {
    pub transform: DAffine3,
    pub colour: Option<Colour>,
}

impl Pen {
    fn dot(self, point: DVec3, lines: &mut Vec<Line>) {
        let shape = ConnectionShape::Point(self.transform.transform_point3(point));
        lines.push(Line { shape, colour: self.colour, tag: None });
    }

    /// Adds a curve as lines: one for each stretch between its gaps.
    pub fn draw(self, curve: Curve, tag: Option<&str>, lines: &mut Vec<Line>) {
        let curve = if self.transform == DAffine3::IDENTITY { curve } else { curve.transformed(self.transform) };
        let mut stretches: Vec<Vec<Span>> = Vec::new();
        let (mut start, mut end) = (DVec3::INFINITY, DVec3::INFINITY);
        for span in curve.spans() {
            let from = span.point(0.0);
            match stretches.last_mut() {
                Some(stretch) if from.distance(end) <= SIGNIFICANT_GAP && from.distance(start) < LONGEST_REACH => {
                    stretch.push(span.clone());
                }
                _ => {
                    stretches.push(vec![span.clone()]);
                    start = from;
                }
            }
            end = span.point(1.0);
        }
        for curve in stretches.into_iter().filter_map(|spans| Curve::from_spans(spans).ok()) {
            lines.push(Line { shape: ConnectionShape::Curve(curve), colour: self.colour, tag: tag.map(String::from) });
        }
    }
}

impl<'a> Reader<'a> {
    /// Adds the lines of a representation. An item that cannot be read costs only itself.
    pub(super) fn add_lines(&mut self, representation: Record<'a>, pen: Pen, lines: &mut Vec<Line>) -> Result<()> {
        let ids = self.item_ids(representation)?;
        self.add_members(representation, ids.into_vec(), pen, lines)
    }

    fn add_members(&mut self, holder: Record<'a>, ids: Vec<u64>, pen: Pen, lines: &mut Vec<Line>) -> Result<()> {
        if let Some(seen) = &mut self.seen {
            seen.members.extend(ids.iter().chain([&holder.id]));
        }
        for id in ids {
            let added = holder.attributes().resolve(id).and_then(|item| self.add_line_item(item, pen, lines));
            self.or_leave_out(added, "a line")?;
        }
        Ok(())
    }

    fn add_line_item(&mut self, item: Record<'a>, pen: Pen, lines: &mut Vec<Line>) -> Result<()> {
        let pen = Pen { colour: self.curve_colour(item.id).or(pen.colour), ..pen };
        let is_any = |families: &[Kind]| families.iter().any(|&family| item.is_a(family));
        if item.kind == Kind::MappedItem {
            self.nested(item, |reader| reader.add_mapped_lines(item, pen, lines))?;
        } else if is_any(&[Kind::GeometricSet, Kind::AnnotationFillArea, Kind::DraughtingCallout, Kind::Path]) {
            let members = item.references().map(|member| member.id).collect();
            let members = if item.is_a(Kind::GeometricSet) { item.attributes().collect(Cursor::id)? } else { members };
            self.nested(item, |reader| reader.add_members(item, members, pen, lines))?;
        } else if is_any(&[Kind::StyledItem, Kind::OrientedEdge]) {
            let is_edge = item.kind == Kind::OrientedEdge;
            let position = if is_edge { attribute!(OrientedEdge.EdgeElement) } else { attribute!(StyledItem.Item) };
            self.nested(item, |reader| reader.add_members(item, item.at(position).ids().collect(), pen, lines))?;
        } else if is_any(&[Kind::TextLiteral, Kind::DefinedSymbol]) {
            self.note(NoteKind::TextLeftOut, Status::Exact, item, "text and symbols are not drawn");
        } else if item.kind == Kind::CurveSegment {
            // A layout ends in a segment with no length.
            if let Some(trace) = self.segment_trace(item, None)? {
                pen.draw(trace.curve, None, lines);
            }
        } else if item.is_a(Kind::Curve) {
            let curve = self.bounded_curve(item)?;
            pen.draw(curve, None, lines);
        } else if is_any(&[Kind::Point, Kind::Vertex, Kind::Edge]) {
            self.count_expansion(item, 1)?;
            match self.connection_shape(item)? {
                ConnectionShape::Curve(curve) => pen.draw(curve, None, lines),
                ConnectionShape::Point(point) => pen.dot(point, lines),
                ConnectionShape::Item(_) => {}
            }
        } else if item.is_a(Kind::CartesianPointList) {
            let points = item.attributes().collect(Cursor::coordinates)?;
            self.count_expansion(item, points.len())?;
            points.into_iter().for_each(|point| pen.dot(point * self.document.length, lines));
        }
        Ok(())
    }

    fn add_mapped_lines(&mut self, item: Record<'a>, pen: Pen, lines: &mut Vec<Line>) -> Result<()> {
        let mut attributes = item.attributes();
        let mut map = attributes.record_of(Kind::RepresentationMap)?.attributes();
        let transform = pen.transform * self.operator(&mut attributes)? * self.frame(&mut map)?;
        self.add_lines(map.record_of(Kind::Representation)?, Pen { transform, ..pen }, lines)
    }

    fn bounded_curve(&mut self, record: Record<'a>) -> Result<Curve> {
        let basis = self.basis(record)?;
        if !matches!(basis, Basis::Bounded(_) | Basis::Conic { .. }) {
            let message = "has no ends, and was drawn from its parameter 0 to 1";
            self.note(NoteKind::EndlessLine, Status::Repaired, record, message);
        }
        Ok(basis.whole(record)?.curve)
    }

    /// Adds a grid's axes, each with its tag.
    pub(super) fn add_grid_axes(&mut self, grid: Record<'a>, lines: &mut Vec<Line>) -> Result<()> {
        let lists = [attribute!(Grid.UAxes), attribute!(Grid.VAxes), attribute!(Grid.WAxes)];
        let mut axes = Vec::new();
        for id in lists.into_iter().flat_map(|position| grid.at(position).ids()) {
            let mut read = || {
                let axis = grid.attributes().resolve(id)?;
                let record = axis.at(attribute!(GridAxis.AxisCurve)).record()?;
                Ok((axis, record, self.curve(record)?))
            };
            let axis = read();
            axes.extend(self.or_leave_out(axis, "an axis")?);
        }
        let ends: Vec<DVec3> = axes.iter().flat_map(|(_, _, curve)| [curve.start(), curve.end()]).collect();
        for (axis, record, mut curve) in axes {
            if let Basis::Line { origin, step } = self.basis(record)? {
                self.count_expansion(record, ends.len() / 4)?;
                curve = across(origin, step, &ends).blame(record)?;
                self.note(
                    NoteKind::EndlessLine,
                    Status::Repaired,
                    record,
                    "has no ends, and was drawn across its grid",
                );
            }
            let pen = Pen { colour: self.curve_colour(record.id), ..Pen::default() };
            pen.draw(curve, name_at(axis, attribute!(GridAxis.AxisTag)).as_deref(), lines);
        }
        Ok(())
    }

    /// The colour of an item's curve style.
    fn curve_colour(&self, id: u64) -> Option<Colour> {
        let step = &self.document.step;
        let styled = self.document.relations.styles.all(id).filter_map(|id| step.get(id));
        let styles = styled.flat_map(|styled| styled.at(attribute!(StyledItem.Styles)).ids());
        // Before IFC4 an assignment stands between the item and its styles.
        let styles = styles.filter_map(|id| step.get(id)).flat_map(|style| style.references().chain([style]));
        styles.filter(|style| style.kind == Kind::CurveStyle).find_map(colour_of_curve_style)
    }
}

/// The stretch of an endless line that passes all these points.
fn across(origin: DVec3, step: DVec3, points: &[DVec3]) -> std::result::Result<Curve, ifcmesh_kernel::ShapeError> {
    let along = step.normalize();
    let distances = || points.iter().map(|&point| (point - origin).dot(along));
    let ends = [distances().fold(0.0, f64::min), distances().fold(0.0, f64::max)];
    Curve::polyline(&ends.map(|distance| origin + along * distance))
}

fn colour_of_curve_style(style: Record) -> Option<Colour> {
    let colour = style.at(attribute!(CurveStyle.CurveColour));
    let Ok(named) = colour.clone().record_of(Kind::DraughtingPreDefinedColour) else {
        return super::style::rgb(colour, 1.0);
    };
    // In this order the bits of the index are red, green and blue.
    let names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let name = named.at(attribute!(PreDefinedItem.Name)).string()?;
    let index = names.iter().position(|known| name.eq_ignore_ascii_case(known))?;
    let [red, green, blue] = [0, 1, 2].map(|bit| (index >> bit & 1) as f64);
    Some(Colour::new(red, green, blue, 1.0))
}
