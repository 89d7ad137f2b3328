//! Tells solids that will give the same shape, though they come from different records.

use std::hash::BuildHasher;

use bytemuck::{NoUninit, cast_slice};
use foldhash::quality::RandomState;
use glam::{DAffine3, DVec3};
use ifcmesh_ifc::Document;
use ifcmesh_kernel::raw::{
    CurveSpans, FacetedShell, HalfSpace, Motion, Node, ProfileRegions, Region, SolidTree, Span, SweptSegment,
};
use ifcmesh_kernel::{Colour, Curve, Profile, Solid};

use crate::Quality;

/// Larger shapes seldom repeat, and would take long to describe.
const MOST_BYTES: usize = 1 << 20;
const MOST_SOURCES: usize = 512;
/// A longer list is described by its hashes, which spares a copy of it.
const MOST_COPIED_BYTES: usize = 256;

/// Equal for solids with the same content, bit for bit, and otherwise only by a chance of one in 2¹²⁸.
pub(super) type Key = [u64; 2];

pub(super) struct Likeness {
    pub key: Key,
    /// The ids of the records that notes and items may name. With equal keys, the lists correspond.
    pub sources: Vec<u64>,
}

impl Likeness {
    /// Of some items, each with its id, less their cutters. `None` for large ones, and for the rarer sorts of solid.
    pub fn of(
        items: &[(u64, Solid)],
        cutters: &[Solid],
        quality: Quality,
        document: &Document,
        hashers: &[RandomState; 2],
    ) -> Option<Likeness> {
        let mut description =
            Description { document, hashers, bytes: Vec::with_capacity(1 << 10), hashed: 0, sources: Vec::new() };
        description.values(&[quality.get_tolerance(), quality.get_angle()]);
        description.all(items, |description, (id, solid)| description.source(*id).and(description.solid(solid)))?;
        description.all(cutters, Description::solid)?;
        let key = hashers.each_ref().map(|hasher| hasher.hash_one(&description.bytes));
        Some(Likeness { key, sources: description.sources })
    }
}

/// Everything that meshing reads. Each list starts with its length and each choice with a tag, so no two contents
/// give the same bytes. Structs are taken apart in full, so that a new field cannot be forgotten.
struct Description<'a> {
    document: &'a Document,
    hashers: &'a [RandomState; 2],
    bytes: Vec<u8>,
    /// The size of the lists that `bytes` has only the hashes of.
    hashed: usize,
    sources: Vec<u64>,
}

impl Description<'_> {
    #[inline]
    fn values<T: NoUninit>(&mut self, values: &[T]) {
        self.bytes.extend_from_slice(cast_slice(values));
    }

    #[inline]
    fn tagged(&mut self, tag: usize) -> &mut Self {
        self.values(&[tag as u32]);
        self
    }

    fn list<T: NoUninit>(&mut self, values: &[T]) -> Option<()> {
        self.tagged(values.len());
        let bytes: &[u8] = cast_slice(values);
        if self.bytes.len() + self.hashed + bytes.len() > MOST_BYTES {
            return None;
        } else if bytes.len() > MOST_COPIED_BYTES {
            self.hashed += bytes.len();
            self.values(&self.hashers.each_ref().map(|hasher| hasher.hash_one(bytes)));
        } else {
            self.values(values);
        }
        Some(())
    }

    #[inline]
    fn all<T>(&mut self, members: &[T], mut describe: impl FnMut(&mut Self, &T) -> Option<()>) -> Option<()> {
        self.tagged(members.len());
        members.iter().try_for_each(|member| describe(self, member))?;
        (self.bytes.len() + self.hashed <= MOST_BYTES).then_some(())
    }

    /// Notes name a record's type, and count once for a record that is used twice. Its id makes no other difference.
    fn source(&mut self, id: u64) -> Option<()> {
        let place = self.sources.iter().position(|&known| known == id).unwrap_or(self.sources.len());
        if place == self.sources.len() {
            self.sources.push(id);
        }
        self.values(&[place as u32, self.document.kind(id) as u32]);
        (place < MOST_SOURCES).then_some(())
    }

    fn colour(&mut self, colour: Option<Colour>) {
        self.values(&[[u8::from(colour.is_some()); 4], colour.map_or([0; 4], |colour| colour.bytes())]);
    }

    fn frame(&mut self, frame: &DAffine3) {
        self.values(&frame.to_cols_array());
    }

    fn solid(&mut self, solid: &Solid) -> Option<()> {
        self.colour(solid.colour());
        self.all(solid.source().as_slice(), |description, &id| description.source(id))?;
        match solid.node() {
            Node::Segments(segments) => self.tagged(0).all(segments, Description::segment),
            Node::Faceted(shells) => self.tagged(1).all(shells, Description::shell),
            Node::Hollow(outer, cavities) => self.tagged(2).solid(outer).and(self.all(cavities, Description::solid)),
            Node::Placed(frame, inner) => {
                self.tagged(3).frame(frame);
                self.solid(inner)
            }
            Node::Boolean(first, steps) => {
                self.tagged(4).solid(first)?;
                self.all(steps, |description, (operator, operand)| {
                    description.tagged(*operator as usize).solid(operand)
                })
            }
            Node::HalfSpace(HalfSpace { point, normal, bound }) => {
                self.tagged(5).values(&[*point, *normal]);
                self.all(bound.as_slice(), |description, (profile, frame)| {
                    description.frame(frame);
                    description.profile(profile)
                })
            }
            Node::Loft(_) | Node::Sheet(_) | Node::Curved(_) => None,
        }
    }

    fn shell(&mut self, shell: &FacetedShell) -> Option<()> {
        let FacetedShell { points, corners, loop_ends, face_ends, colours, normals, is_surface } = shell;
        self.tagged(usize::from(*is_surface)).list(points)?;
        [corners, loop_ends, face_ends].into_iter().try_for_each(|indices| self.list(indices))?;
        self.list(normals)?;
        self.tagged(colours.len());
        colours.iter().for_each(|&colour| self.colour(colour));
        Some(())
    }

    fn segment(&mut self, SweptSegment { profile, end_profile, frame, motion, cuts }: &SweptSegment) -> Option<()> {
        self.frame(frame);
        match *motion {
            Motion::Along(vector) => self.tagged(0).values(&[vector]),
            Motion::About { origin, axis, start, angle } => {
                self.tagged(1).values(&[origin, axis, DVec3::new(start, angle, 0.0)]);
            }
        }
        self.list(cuts)?;
        self.profile(profile)?;
        self.all(end_profile.as_slice(), Description::profile)
    }

    fn profile(&mut self, profile: &Profile) -> Option<()> {
        self.values(&[u8::from(profile.is_area()), u8::from(profile.is_simple())]);
        self.all(profile.regions(), |description, Region { outline, holes }| {
            description.curve(outline)?;
            description.all(holes, Description::curve)
        })
    }

    fn curve(&mut self, curve: &Curve) -> Option<()> {
        self.all(curve.spans(), |description, span| {
            match *span {
                Span::Line(from, to) => description.tagged(0).values(&[from, to]),
                Span::Arc { centre, u, v, from, to } => {
                    description.tagged(1).values(&[centre, u, v, DVec3::new(from, to, 0.0)]);
                }
                Span::Free { .. } => return None,
            }
            Some(())
        })
    }
}
