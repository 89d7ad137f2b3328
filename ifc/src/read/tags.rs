//! Joins the points of cross-sections that have equal tags.
//!
//! A blend joins the n-th point of one section to the n-th of the next. So each section's curves are turned to run
//! the same way from the same tag, and are given a point for every tag that any section has:
//!
//! ```text
//! A B C D        A B C D
//! C A B     =>   A B C C      a tag that a section lacks falls on the point before it
//! ```

use glam::DVec3;
use ifcmesh_kernel::raw::{CurveSpans, ProfileRegions, Span};
use ifcmesh_kernel::{Curve, NoteKind, Profile, ShapeError, Status};

use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// Far more than a road has, and few enough to compare each with each.
const MOST_TAGS: usize = 1024;

/// A curve with a tag at the start of each span, and one at its end. A closed curve ends with its first tag.
#[derive(Clone)]
struct Tagged {
    curve: Curve,
    tags: Vec<String>,
}

impl Tagged {
    /// With `closed`, as for the boundary of an area, a curve that stops short of its start is closed by a line.
    fn new(curve: &Curve, mut tags: Vec<String>, closed: bool) -> Option<Tagged> {
        if tags.len() != curve.spans().len() + 1 {
            return None;
        }
        let mut curve = curve.clone();
        if closed {
            if curve.is_closed() {
                tags.pop();
            } else {
                let closing = Curve::polyline(&[curve.end(), curve.start()]).ok()?;
                curve = curve.then(closing);
            }
            tags.push(tags[0].clone());
        }
        Some(Tagged { curve, tags })
    }

    /// An empty tag matches nothing.
    fn find(&self, tag: &str) -> Option<usize> {
        self.tags.iter().position(|own| own == tag && !tag.is_empty())
    }

    fn shared_tags(&self, other: &Tagged) -> usize {
        self.tags.iter().filter(|tag| other.find(tag).is_some()).count()
    }

    /// The same closed curve, from another of its points.
    fn started_at(self, index: usize) -> std::result::Result<Tagged, ShapeError> {
        let (mut spans, mut tags) = (self.curve.spans().to_vec(), self.tags);
        tags.pop();
        spans.rotate_left(index);
        tags.rotate_left(index);
        tags.push(tags[0].clone());
        Ok(Tagged { curve: Curve::from_spans(spans)?, tags })
    }

    /// This curve, reversed if the tags that it shares with `other` mostly come in the opposite order.
    fn directed_like(mut self, other: &Tagged, closed: bool) -> Tagged {
        let inner = if closed { &self.tags[1..self.tags.len() - 1] } else { &self.tags[..] };
        let places: Vec<usize> = inner.iter().filter_map(|tag| other.find(tag)).collect();
        let falling = places.windows(2).filter(|pair| pair[1] < pair[0]).count();
        if 2 * falling > places.len().saturating_sub(1) {
            self.curve = self.curve.reversed();
            self.tags.reverse();
        }
        self
    }

    /// The curve with a span of no length for each tag of `all` that it lacks.
    fn padded(&self, all: &[String]) -> std::result::Result<Curve, ShapeError> {
        let (mut spans, mut passed, mut point) = (Vec::new(), 0, self.curve.start());
        for (index, tag) in all.iter().enumerate() {
            let is_own = self.tags.get(passed) == Some(tag);
            if is_own && passed > 0 {
                let span = &self.curve.spans()[passed - 1];
                point = span.point(1.0);
                spans.push(span.clone());
            } else if index > 0 {
                spans.push(Span::Line(point, point));
            }
            passed += usize::from(is_own);
        }
        Curve::from_spans(spans)
    }
}

/// A list that holds each curve's tags in their order. `None` where it would be too long.
fn merged_tags(curves: &[Tagged]) -> Option<Vec<String>> {
    let mut merged: Vec<String> = Vec::new();
    for curve in curves {
        let mut next = 0;
        for tag in &curve.tags {
            match merged[next..].iter().position(|known| known == tag) {
                Some(skipped) => next += skipped,
                None if merged.len() == MOST_TAGS => return None,
                None => merged.insert(next, tag.clone()),
            }
            next += 1;
        }
    }
    Some(merged)
}

/// One curve of each section, with corresponding spans. `None` where their tags do not tell which those are.
fn paired(curves: Vec<Tagged>, closed: bool) -> Option<Vec<Curve>> {
    let anchor = curves[0].tags.iter().find(|tag| curves.iter().all(|curve| curve.find(tag).is_some())).cloned();
    let mut aligned: Vec<Tagged> = Vec::with_capacity(curves.len());
    for mut curve in curves {
        if closed {
            let index = curve.find(anchor.as_ref()?)?;
            curve = curve.started_at(index).ok()?;
        }
        if let Some(before) = aligned.last() {
            if curve.shared_tags(before) == 0 {
                return None;
            }
            curve = curve.directed_like(before, closed);
        }
        aligned.push(curve);
    }
    let all = merged_tags(&aligned)?;
    aligned.iter().map(|curve| curve.padded(&all).ok()).collect()
}

fn strings(mut list: Cursor) -> Option<Vec<String>> {
    (list.peek() == b'(').then(|| list.collect(|list| Ok(list.string().unwrap_or_default().into_owned())).ok())?
}

/// The tags at the ends of the spans of an `IfcIndexedPolyCurve`.
fn curve_tags(curve: Record) -> Option<Vec<String>> {
    if curve.kind != Kind::IndexedPolyCurve {
        return None;
    }
    let mut attributes = curve.attributes();
    let tags = strings(attributes.record().ok()?.at(attribute!(CartesianPointList2D.TagList)))?;
    let segment = |name: &[u8], cursor: &mut Cursor| {
        let mut indices = cursor.collect(Cursor::count)?;
        if name.eq_ignore_ascii_case(b"IFCARCINDEX") && indices.len() == 3 {
            indices.remove(1);
        }
        Ok(indices)
    };
    let segments = attributes.optional(|cursor| cursor.collect(|list| list.typed(segment))).ok()?.unwrap_or_default();
    let Some(first) = segments.first() else { return Some(tags) };
    let ends = segments.iter().flat_map(|indices| indices.iter().skip(1));
    first.first().into_iter().chain(ends).map(|&index| tags.get((index as usize).checked_sub(1)?).cloned()).collect()
}

/// The outline and then the holes of a profile that was read from `record`, if all of them have tags.
fn tagged_curves(mut record: Record, profile: &Profile) -> Option<Vec<Tagged>> {
    // The profile has been read, so its chain of parents has an end.
    while record.is_a(Kind::DerivedProfileDef) {
        record = record.at(attribute!(DerivedProfileDef.ParentProfile)).record().ok()?;
    }
    let [region] = profile.regions() else { return None };
    let mut tags = match record.kind {
        Kind::OpenCrossProfileDef => vec![strings(record.at(attribute!(OpenCrossProfileDef.Tags)))?],
        Kind::ArbitraryClosedProfileDef | Kind::ArbitraryProfileDefWithVoids | Kind::ArbitraryOpenProfileDef => {
            vec![curve_tags(record.at(attribute!(ArbitraryClosedProfileDef.OuterCurve)).record().ok()?)?]
        }
        _ => return None,
    };
    if !region.holes.is_empty() {
        let holes = record
            .at(attribute!(ArbitraryProfileDefWithVoids.InnerCurves))
            .collect(Cursor::record)
            .ok()
            .filter(|holes| holes.len() == region.holes.len())?;
        // A hole with no tags keeps its own order of points.
        let untagged = |hole: &Curve| vec![String::new(); hole.spans().len() + 1];
        tags.extend(holes.iter().zip(&region.holes).map(|(&hole, curve)| curve_tags(hole).unwrap_or(untagged(curve))));
    }
    let curves = [&region.outline].into_iter().chain(&region.holes);
    curves.zip(tags).map(|(curve, tags)| Tagged::new(curve, tags, profile.is_area())).collect()
}

/// Puts each section's holes in the order of the section before, as far as their tags tell.
fn order_holes(sections: &mut [Vec<Tagged>]) {
    for index in 1..sections.len() {
        let (done, rest) = sections.split_at_mut(index);
        let (before, curves) = (&done[index - 1], &mut rest[0]);
        for (hole, partner) in before.iter().enumerate().skip(1) {
            if let Some(found) = (hole..curves.len()).find(|&other| curves[other].shared_tags(partner) > 0) {
                curves.swap(hole, found);
            }
        }
    }
}

/// A profile like `model` with other curves: the outline, and then the holes.
fn rebuilt(model: &Profile, mut curves: Vec<Curve>) -> std::result::Result<Profile, ShapeError> {
    let outline = curves.remove(0);
    if model.is_area() {
        return Ok(curves.into_iter().fold(Profile::new(outline), Profile::with_hole));
    } else if !outline.spans().iter().all(|span| matches!(span, Span::Line(..))) {
        return Ok(Profile::open(outline));
    }
    let ends = outline.spans().iter().map(|span| span.point(1.0));
    Profile::break_points(&[outline.start()].into_iter().chain(ends).collect::<Vec<DVec3>>())
}

impl Reader<'_> {
    /// Changes the `profiles` of `solid`, which were read from `records`, unless one of them has no tags.
    pub(super) fn pair_by_tags(&mut self, solid: Record, records: &[Record], profiles: &mut [Profile]) -> Result<()> {
        let tagged = records.iter().zip(&*profiles).map(|(&record, profile)| tagged_curves(record, profile));
        let Some(mut sections) = tagged.collect::<Option<Vec<Vec<Tagged>>>>() else { return Ok(()) };
        let same_tags = |a: &[Tagged], b: &[Tagged]| a.iter().zip(b).all(|(a, b)| a.tags == b.tags);
        if sections.iter().all(|curves| same_tags(curves, &sections[0]))
            || sections.iter().any(|curves| curves.len() != sections[0].len())
            || profiles.iter().any(|profile| profile.is_area() != profiles[0].is_area())
        {
            return Ok(());
        }
        if sections.iter().any(|curves| curves.iter().map(|curve| curve.tags.len()).sum::<usize>() > MOST_TAGS) {
            self.note(
                NoteKind::TagsIgnored,
                Status::Repaired,
                solid,
                "its sections have too many tags to pair, and were joined in order",
            );
            return Ok(());
        }
        order_holes(&mut sections);
        let mut results = vec![Vec::new(); sections.len()];
        for index in 0..sections[0].len() {
            let curves = || sections.iter().map(|curves| &curves[index]);
            let matched = paired(curves().cloned().collect(), profiles[0].is_area());
            if matched.is_none() && index == 0 {
                self.note(
                    NoteKind::TagsIgnored,
                    Status::Repaired,
                    solid,
                    "the tags of its sections do not match, and were not used",
                );
                return Ok(());
            }
            let matched = matched.unwrap_or_else(|| curves().map(|tagged| tagged.curve.clone()).collect());
            results.iter_mut().zip(matched).for_each(|(result, curve)| result.push(curve));
        }
        for (profile, curves) in profiles.iter_mut().zip(results) {
            *profile = rebuilt(profile, curves).blame(solid)?;
        }
        Ok(())
    }
}
