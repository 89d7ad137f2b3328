//! Profiles: arbitrary, parametric, derived and composite.

use glam::{DAffine2, DVec2, DVec3};
use ifcmesh_kernel::raw::{ProfileRegions, Region, crane_rail};
use ifcmesh_kernel::{Flange, NoteKind, Profile, Rounding, ShapeError, Status, math};

use super::curve::SIGNIFICANT_GAP;
use super::frames::flat;
use super::{Blame, KnownProfile, Reader};
use crate::error::Result;
use crate::schema::{attribute, between, early};
use crate::step::{Cursor, Record};
use crate::{Kind, Schema};

type Built = std::result::Result<Profile, ShapeError>;

impl<'a> Reader<'a> {
    /// The profile of a solid. A closed one is an area even where it is labelled `CURVE`, as some tools write pipes.
    #[inline]
    pub(super) fn solid_profile(&mut self, cursor: &mut Cursor<'a>) -> Result<Profile> {
        let record = cursor.record()?;
        let (depth, before) = (self.open.len(), self.expansion);
        if let Some(known) = self.last_profile.as_ref().filter(|known| known.id == record.id && known.depth >= depth)
            && before.saturating_add(known.cost) <= self.document.limits.expansion
        {
            self.expansion += known.cost;
            return Ok(known.profile.clone());
        }
        let (profile, labelled_curve) = self.labelled_profile(record, cursor)?;
        if labelled_curve && profile.is_area() {
            self.note(
                NoteKind::ProfileCapped,
                Status::Repaired,
                record,
                "it is labelled CURVE but is closed, so its solid was capped",
            );
        }
        if self.notes.is_empty() {
            let cost = self.expansion - before;
            self.last_profile = Some(KnownProfile { id: record.id, profile: profile.clone(), depth, cost });
        }
        Ok(profile)
    }

    /// A profile that is an area if it is closed, whatever its label. Only in IFC 1.5.1 and 2.0 does the label rule.
    pub(super) fn profile(&mut self, cursor: &mut Cursor<'a>) -> Result<Profile> {
        let record = cursor.record()?;
        Ok(self.labelled_profile(record, cursor)?.0)
    }

    /// The profile that `cursor` has just named, and whether it is labelled `CURVE`.
    fn labelled_profile(&mut self, record: Record<'a>, cursor: &Cursor<'a>) -> Result<(Profile, bool)> {
        if !record.is_a(Kind::ProfileDef) {
            return Err(cursor.wrong_type(record, Kind::ProfileDef));
        }
        self.nested(record, |reader| {
            let early = reader.is_early() || record.kind == Kind::ArbitraryProfileDef;
            let mut attributes =
                record.at(if early { early::PROFILE_TYPE } else { attribute!(ProfileDef.ProfileType) });
            let is_curve = attributes.optional(Cursor::word)?.is_some_and(|word| word.is("CURVE"))
                && record.kind != Kind::CenterLineProfileDef;
            let profile = if early {
                reader.early_profile(record, attributes)?
            } else {
                reader.any_profile(
                    record,
                    *attributes.skip(between!(ProfileDef.ProfileType, ParameterizedProfileDef.Position)),
                )?
            };
            let is_open = |region: &Region| region.outline.start().distance(region.outline.end()) > SIGNIFICANT_GAP;
            let has_no_area = is_curve && (early || profile.regions().iter().any(is_open));
            Ok((if has_no_area { profile.boundary() } else { profile }, is_curve))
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
                parts
                    .into_iter()
                    .reduce(Profile::and)
                    .ok_or_else(|| record.fault(NoteKind::BadValue, "has no profiles"))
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
                let centred = self.parametric(record, &mut attributes)?.blame(record)?;
                if position == DAffine2::IDENTITY { Ok(centred) } else { centred.transformed(position).blame(record) }
            }
            _ => Err(record.unsupported("a profile")),
        }
    }

    /// Adds the curves of an optional list as holes. One that cannot be read costs only itself.
    pub(super) fn with_holes(&mut self, outline: Profile, cursor: &mut Cursor<'a>) -> Result<Profile> {
        let holes = cursor.optional(|cursor| cursor.collect(Cursor::record))?.unwrap_or_default();
        let mut profile = outline;
        for hole in holes {
            let curve = self.curve(hole);
            if let Some(curve) = self.or_leave_out(curve, "a void")? {
                profile = profile.with_hole(curve);
            }
        }
        Ok(profile)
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
            Kind::CraneRailAShapeProfileDef => self.crane_rail_a(cursor)?,
            Kind::CraneRailFShapeProfileDef => self.crane_rail_f(cursor)?,
            _ => return Err(record.unsupported("a profile")),
        })
    }

    /// The foot slopes up to `BaseWidth4` at `BaseDepth3`, and on to the web at `BaseDepth2`. Of each pair of depths,
    /// the larger one is at the web, in whichever order the file has them.
    fn crane_rail_a(&mut self, cursor: &mut Cursor<'a>) -> Result<Built> {
        let ([height, base], radius) = (self.lengths(cursor)?, self.length_or_zero(cursor)?);
        let [head, head_depth2, head_depth3, web, base4, depth1, depth2, depth3] = self.lengths(cursor)?;
        let foot = [(base, 0.0), (base, depth1), (base4, depth2.min(depth3)), (web, depth2.max(depth3))];
        Ok(crane_rail(&[&foot[..], &rail_head(height, head, web, [head_depth2, head_depth3])].concat(), radius))
    }

    fn crane_rail_f(&mut self, cursor: &mut Cursor<'a>) -> Result<Built> {
        let ([height, head], radius) = (self.lengths(cursor)?, self.length_or_zero(cursor)?);
        let [head_depth2, head_depth3, web, depth1, depth2] = self.lengths(cursor)?;
        let foot = [(head, 0.0), (head, depth1.min(depth2)), (web, depth1.max(depth2))];
        Ok(crane_rail(&[foot, rail_head(height, head, web, [head_depth2, head_depth3])].concat(), radius))
    }

    /// A fillet radius, an edge radius and a slope, each optional.
    fn rounding(&mut self, cursor: &mut Cursor<'a>) -> Result<Rounding> {
        Ok(Rounding::default()
            .fillet(self.length_or_zero(cursor)?)
            .edge(self.length_or_zero(cursor)?)
            .slope(self.angle(cursor)?))
    }

    /// From the offset point towards -X, which is to the right of a directrix. It falls where a slope is positive.
    fn open_cross(&mut self, record: Record<'a>, mut attributes: Cursor<'a>) -> Result<Profile> {
        let horizontal = attributes.flag()?;
        let (widths, slopes) =
            (attributes.collect(|list| self.length(list))?, attributes.collect(|list| self.angle(list))?);
        if widths.len() != slopes.len() {
            return Err(record.fault(NoteKind::BadValue, "needs one slope for each width"));
        }
        let mut points = vec![
            attributes
                .skip(between!(OpenCrossProfileDef.Slopes, OpenCrossProfileDef.OffsetPoint))
                .optional(|cursor| self.point(cursor))?
                .unwrap_or_default(),
        ];
        for (width, slope) in widths.into_iter().zip(slopes) {
            let along = math::direction(slope).extend(0.0);
            points.push(points[points.len() - 1] - along * if horizontal { width / along.x.abs() } else { width });
        }
        Profile::break_points(&points).blame(record)
    }
}

/// Whether a profile's type is `CURVE`. A centre line has an area under either label.
pub(super) fn is_labelled_curve(record: Record) -> bool {
    record.kind != Kind::CenterLineProfileDef
        && record.attributes().optional(Cursor::word).is_ok_and(|word| word.is_some_and(|word| word.is("CURVE")))
}

/// The widths and heights of a crane rail, from the top of its web to the top of its head.
fn rail_head(height: f64, head: f64, web: f64, [a, b]: [f64; 2]) -> [(f64, f64); 3] {
    [(web, height - a.max(b)), (head, height - a.min(b)), (head, height)]
}
