//! Profiles: arbitrary, parametric, derived and composite.

use glam::{DAffine2, DVec2, DVec3};
use ifcmesh_kernel::raw::crane_rail;
use ifcmesh_kernel::{Flange, Profile, Rounding, ShapeError};

use super::frames::flat;
use super::{Blame, Reader};
use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Kind, Schema};

type Built = std::result::Result<Profile, ShapeError>;

impl<'a> Reader<'a> {
    pub(super) fn profile(&mut self, cursor: &mut Cursor<'a>) -> Result<Profile> {
        let record = cursor.record()?;
        if !record.is_a(Kind::ProfileDef) {
            return Err(cursor.wrong_type(record, Kind::ProfileDef));
        }
        self.nested(record, |reader| {
            let early = reader.is_early() || record.kind == Kind::ArbitraryProfileDef;
            let mut attributes = record.at(usize::from(early));
            let is_curve = attributes.optional(Cursor::word)?.is_some_and(|word| word.is("CURVE"));
            let profile = if early {
                reader.early_profile(record, attributes)?
            } else {
                reader.any_profile(record, *attributes.skip(1))?
            };
            Ok(if is_curve && record.kind != Kind::CenterLineProfileDef { profile.boundary() } else { profile })
        })
    }

    /// `attributes` stands after the type and name.
    fn any_profile(&mut self, record: Record<'a>, mut attributes: Cursor<'a>) -> Result<Profile> {
        match record.kind {
            Kind::ArbitraryClosedProfileDef | Kind::ArbitraryProfileDefWithVoids => {
                let outline = Profile::new(self.curve(attributes.record()?)?);
                self.with_holes(outline, &mut attributes)
            }
            Kind::ArbitraryOpenProfileDef => Ok(Profile::open(self.curve(attributes.record()?)?)),
            Kind::CenterLineProfileDef => {
                Profile::centre_line(&self.curve(attributes.record()?)?, self.length(&mut attributes)?).blame(record)
            }
            Kind::CompositeProfileDef => {
                let parts = attributes.collect(|list| self.profile(list))?;
                parts.into_iter().reduce(Profile::and).ok_or_else(|| record.fault("has no profiles"))
            }
            Kind::DerivedProfileDef => {
                self.profile(&mut attributes)?.transformed(flat(self.operator(&mut attributes)?)).blame(record)
            }
            Kind::MirroredProfileDef => {
                self.profile(&mut attributes)?.transformed(DAffine2::from_scale(DVec2::new(-1.0, 1.0))).blame(record)
            }
            Kind::OpenCrossProfileDef => self.open_cross(record, attributes),
            _ if record.is_a(Kind::ParameterizedProfileDef) => {
                let position = flat(self.frame(&mut attributes)?);
                let centred = self.parametric(record, &mut attributes)?;
                centred
                    .and_then(
                        |profile| {
                            if position == DAffine2::IDENTITY { Ok(profile) } else { profile.transformed(position) }
                        },
                    )
                    .blame(record)
            }
            _ => Err(record.unsupported("a profile")),
        }
    }

    /// Adds the curves of an optional list as holes. One that cannot be read costs only itself.
    pub(super) fn with_holes(&mut self, outline: Profile, cursor: &mut Cursor<'a>) -> Result<Profile> {
        let holes = cursor.optional(|cursor| cursor.collect(Cursor::record))?.unwrap_or_default();
        holes.into_iter().try_fold(outline, |profile, hole| {
            let curve = self.curve(hole);
            Ok(self.forgive(curve, "a void")?.into_iter().fold(profile, Profile::with_hole))
        })
    }

    /// In IFC 1.5.1 and 2.0, rectangles and trapeziums start at their position, and are not centred on it.
    fn early_profile(&mut self, record: Record<'a>, mut attributes: Cursor<'a>) -> Result<Profile> {
        if record.kind == Kind::ArbitraryProfileDef {
            return Ok(Profile::new(self.curve(attributes.record()?)?));
        }
        let position = flat(self.frame(&mut record.attributes())?);
        let placed = self.parametric(record, &mut attributes)?.and_then(|centred| {
            let anchor =
                if record.kind == Kind::CircleProfileDef { DVec3::ZERO } else { centred.regions()[0].outline.start() };
            centred.transformed(position * DAffine2::from_translation(-anchor.truncate()))
        });
        placed.blame(record)
    }

    /// Until IFC4 some sections end with their centre of gravity, in the slots that later hold radii and slopes.
    fn parametric(&mut self, record: Record<'a>, cursor: &mut Cursor<'a>) -> Result<Built> {
        let modern = self.document.step.schema >= Schema::Ifc4;
        Ok(match record.kind {
            Kind::RectangleProfileDef => Profile::rectangle(self.length(cursor)?, self.length(cursor)?),
            Kind::RoundedRectangleProfileDef => {
                Profile::rounded_rectangle(self.length(cursor)?, self.length(cursor)?, self.length(cursor)?)
            }
            Kind::RectangleHollowProfileDef => {
                let ([width, height, wall], inner) = (self.lengths(cursor)?, self.length_or_zero(cursor)?);
                Profile::hollow_rectangle(width, height, wall, self.length_or_zero(cursor)?, inner)
            }
            Kind::CircleProfileDef => Profile::circle(self.length(cursor)?),
            Kind::CircleHollowProfileDef => Profile::hollow_circle(self.length(cursor)?, self.length(cursor)?),
            Kind::EllipseProfileDef => Profile::ellipse(self.length(cursor)?, self.length(cursor)?),
            Kind::TrapeziumProfileDef => self
                .lengths(cursor)
                .map(|[bottom, top, height, offset]| Profile::trapezium(bottom, top, height, offset))?,
            Kind::IShapeProfileDef => {
                let [width, depth, web, thickness] = self.lengths(cursor)?;
                let flange = Flange::new(width, thickness).rounded(self.rounding(cursor)?);
                Profile::i_shape(depth, web, flange, flange)
            }
            Kind::AsymmetricIShapeProfileDef => {
                let [width, depth, web, thickness] = self.lengths(cursor)?;
                let (mut bottom, top_width) =
                    (Rounding::default().fillet(self.length_or_zero(cursor)?), self.length(cursor)?);
                let top_thickness = cursor.optional(|cursor| self.length(cursor))?.unwrap_or(thickness);
                let mut top = Rounding::default().fillet(self.length_or_zero(cursor)?);
                if modern {
                    bottom = bottom.edge(self.length_or_zero(cursor)?).slope(self.angle(cursor)?);
                    top = top.edge(self.length_or_zero(cursor)?).slope(self.angle(cursor)?);
                }
                Profile::i_shape(
                    depth,
                    web,
                    Flange::new(width, thickness).rounded(bottom),
                    Flange::new(top_width, top_thickness).rounded(top),
                )
            }
            Kind::LShapeProfileDef => {
                let depth = self.length(cursor)?;
                let width = cursor.optional(|cursor| self.length(cursor))?.unwrap_or(depth);
                Profile::l_shape(depth, Flange::new(width, self.length(cursor)?).rounded(self.rounding(cursor)?))
            }
            Kind::TShapeProfileDef => {
                let [depth, width, web, thickness] = self.lengths(cursor)?;
                let flange =
                    Rounding::default().fillet(self.length_or_zero(cursor)?).edge(self.length_or_zero(cursor)?);
                let tip = Rounding::default().edge(self.length_or_zero(cursor)?).slope(self.angle(cursor)?);
                Profile::t_shape(
                    depth,
                    web,
                    Flange::new(width, thickness).rounded(flange.slope(self.angle(cursor)?)),
                    tip,
                )
            }
            Kind::UShapeProfileDef | Kind::ZShapeProfileDef => {
                let [depth, width, web, thickness] = self.lengths(cursor)?;
                let shape = if record.kind == Kind::UShapeProfileDef { Profile::u_shape } else { Profile::z_shape };
                shape(depth, web, Flange::new(width, thickness).rounded(self.rounding(cursor)?))
            }
            Kind::CShapeProfileDef => {
                let [depth, width, wall, girth] = self.lengths(cursor)?;
                Profile::c_shape(depth, width, wall, girth, self.length_or_zero(cursor)?)
            }
            Kind::CraneRailAShapeProfileDef => {
                let ([height, base], radius) = (self.lengths(cursor)?, self.length_or_zero(cursor)?);
                let [head, head_depth2, head_depth3, web, base4, depth1, depth2, depth3] = self.lengths(cursor)?;
                let (neck, chin) = (height - head_depth2.max(head_depth3), height - head_depth2.min(head_depth3));
                crane_rail(
                    &[
                        (base, 0.0),
                        (base, depth1),
                        (base4, depth2),
                        (web, depth3),
                        (web, neck),
                        (head, chin),
                        (head, height),
                    ],
                    radius,
                )
            }
            Kind::CraneRailFShapeProfileDef => {
                let ([height, head], radius) = (self.lengths(cursor)?, self.length_or_zero(cursor)?);
                let [head_depth2, head_depth3, web, depth1, depth2] = self.lengths(cursor)?;
                let (neck, chin) = (height - head_depth2.max(head_depth3), height - head_depth2.min(head_depth3));
                crane_rail(
                    &[(head, 0.0), (head, depth1), (web, depth2), (web, neck), (head, chin), (head, height)],
                    radius,
                )
            }
            _ => return Err(record.unsupported("a profile")),
        })
    }

    /// A fillet radius, an edge radius and a slope, each optional.
    fn rounding(&mut self, cursor: &mut Cursor<'a>) -> Result<Rounding> {
        Ok(Rounding::default()
            .fillet(self.length_or_zero(cursor)?)
            .edge(self.length_or_zero(cursor)?)
            .slope(self.angle(cursor)?))
    }

    /// From the offset point towards +X, rising where a slope is positive.
    fn open_cross(&mut self, record: Record<'a>, mut attributes: Cursor<'a>) -> Result<Profile> {
        let horizontal = attributes.flag()?;
        let (widths, slopes) =
            (attributes.collect(|list| self.length(list))?, attributes.collect(|list| self.angle(list))?);
        if widths.len() != slopes.len() {
            return Err(record.fault("needs one slope for each width"));
        }
        let mut points = vec![attributes.skip(1).optional(|cursor| self.point(cursor))?.unwrap_or_default()];
        for (width, slope) in widths.into_iter().zip(slopes) {
            let along = DVec2::from_angle(slope).extend(0.0);
            points.push(points[points.len() - 1] + along * if horizontal { width / along.x.abs() } else { width });
        }
        Profile::break_points(&points).blame(record)
    }
}

/// Gives open cross profiles a point for each tag that any of them has, so that equal tags are joined.
/// A tag that a profile lacks falls on its point before. Without one tag for each point, nothing changes.
pub(super) fn pair_by_tags(records: &[Record], profiles: &mut [Profile]) -> std::result::Result<(), ShapeError> {
    /// Far more than a road has, and few enough to compare each with each.
    const MOST_TAGS: usize = 256;
    let (mut merged, mut tagged) = (Vec::new(), Vec::new());
    for (record, profile) in records.iter().zip(&*profiles) {
        let tags = record.at(5).collect(|list| Ok(list.string().unwrap_or_default().into_owned())).unwrap_or_default();
        let outline = &profile.regions()[0].outline;
        if record.kind != Kind::OpenCrossProfileDef || tags.len() != outline.spans().len() + 1 {
            return Ok(());
        }
        let mut next = 0;
        for tag in &tags {
            let known = merged[next..].iter().position(|known| known == tag);
            if known.is_none() {
                merged.insert(next, tag.clone());
            }
            next += known.unwrap_or(0) + 1;
            if merged.len() > MOST_TAGS {
                return Ok(());
            }
        }
        tagged.push(tags);
    }
    for (tags, profile) in tagged.iter().zip(profiles) {
        let (outline, mut passed) = (&profile.regions()[0].outline, 0);
        let point = |tag: &String| {
            passed += usize::from(tags.get(passed) == Some(tag));
            if passed < 2 { outline.start() } else { outline.spans()[passed - 2].point(1.0) }
        };
        *profile = Profile::break_points(&merged.iter().map(point).collect::<Vec<_>>())?;
    }
    Ok(())
}
