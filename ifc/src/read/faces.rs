//! Shells of flat faces: faceted B-reps and surface models.

use std::collections::hash_map::Entry;

use glam::DVec3;
use ifcmesh_kernel::Solid;
use ifcmesh_kernel::raw::{FacetedShell, SolidTree};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::frames::coordinates;
use super::{Blame, Reader};
use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Fault, Kind};

/// A shell with more faces than this, or more points, shares them out.
const RECORDS_PER_TASK: usize = 1024;
/// Points are looked up in an array where it needs at most this many slots for each corner, and else by hash.
const SLOTS_PER_CORNER: u64 = 32;

/// Faces as in a [`FacetedShell`], but that a corner is its point's STEP id.
#[derive(Default)]
struct Outlines {
    corners: Vec<u64>,
    loop_ends: Vec<u32>,
    face_ends: Vec<u32>,
    /// Of the faces that could not be read. Those stay as empty ones, so that colours keep their places.
    faults: Vec<Fault>,
}

impl Outlines {
    /// `None` where a face has a surface or edges of its own. A face also fails where `check` refuses a point.
    fn read<'a>(
        faces: &[u64],
        set: Record<'a>,
        mut check: impl FnMut(&Cursor<'a>, u64) -> Result<()>,
    ) -> Option<Outlines> {
        let mut all = Outlines {
            corners: Vec::with_capacity(4 * faces.len()),
            loop_ends: Vec::with_capacity(faces.len()),
            face_ends: Vec::with_capacity(faces.len()),
            faults: Vec::new(),
        };
        let cursor = set.attributes();
        for &id in faces {
            let (corners, loops) = (all.corners.len(), all.loop_ends.len());
            match cursor.resolve(id).and_then(|face| all.add_loops(face, &mut check)) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(fault) => {
                    all.corners.truncate(corners);
                    all.loop_ends.truncate(loops);
                    all.faults.push(fault);
                }
            }
            all.face_ends.push(all.loop_ends.len() as u32);
        }
        Some(all)
    }

    /// Like [`Outlines::read`], with no look at the points.
    fn read_unchecked(faces: &[u64], set: Record) -> Option<Outlines> {
        let read = |faces: &[u64]| Outlines::read(faces, set, |_, _| Ok(()));
        if faces.len() <= RECORDS_PER_TASK {
            return read(faces);
        }
        let parts: Vec<Outlines> = faces.par_chunks(RECORDS_PER_TASK).map(read).collect::<Option<_>>()?;
        let mut all = Outlines::default();
        all.corners.reserve(parts.iter().map(|part| part.corners.len()).sum());
        for part in parts {
            let (corners, loops) = (all.corners.len() as u32, all.loop_ends.len() as u32);
            all.corners.extend(part.corners);
            all.loop_ends.extend(part.loop_ends.iter().map(|end| corners + end));
            all.face_ends.extend(part.face_ends.iter().map(|end| loops + end));
            all.faults.extend(part.faults);
        }
        Some(all)
    }

    /// Returns whether the face is a plain one.
    #[inline(always)]
    fn add_loops<'a>(
        &mut self,
        face: Record<'a>,
        check: &mut impl FnMut(&Cursor<'a>, u64) -> Result<()>,
    ) -> Result<bool> {
        if face.kind != Kind::Face {
            return Ok(false);
        }
        let mut plain = true;
        face.attributes().list(|bounds| {
            let mut bound = bounds.record_of(Kind::FaceBound)?.attributes();
            let (ring, start) = (bound.record()?, self.corners.len());
            if ring.kind != Kind::PolyLoop {
                plain = false;
                return Ok(());
            }
            ring.attributes().list(|points| {
                let id = points.id()?;
                self.corners.push(id);
                check(points, id)
            })?;
            if !bound.flag()? {
                self.corners[start..].reverse();
            }
            self.loop_ends.push(self.corners.len() as u32);
            Ok(())
        })?;
        Ok(plain)
    }

    /// The ids of the points in the order of their first use, and each corner's index among them.
    fn number_points(&self) -> (Vec<u64>, Vec<u32>) {
        let mut ids = Vec::with_capacity(self.corners.len() / 3);
        // A slot holds one more than its point's index, or zero.
        let mut number = |slot: &mut u32, id: u64| {
            if *slot == 0 {
                ids.push(id);
                *slot = ids.len() as u32;
            }
            *slot - 1
        };
        let (low, high) = self.corners.iter().fold((u64::MAX, 0), |(low, high), &id| (low.min(id), high.max(id)));
        let indices = if high.saturating_sub(low) < SLOTS_PER_CORNER * self.corners.len() as u64 {
            let mut slots = vec![0; (high - low) as usize + 1];
            self.corners.iter().map(|&id| number(&mut slots[(id - low) as usize], id)).collect()
        } else {
            let mut slots = FxHashMap::with_capacity_and_hasher(self.corners.len() / 2, Default::default());
            self.corners.iter().map(|&id| number(slots.entry(id).or_default(), id)).collect()
        };
        (ids, indices)
    }
}

impl<'a> Reader<'a> {
    /// Connected face sets as one shape.
    pub(super) fn shells(&mut self, sets: &[Record<'a>], item: Record<'a>) -> Result<Solid> {
        let (mut shells, notes) = (Vec::with_capacity(sets.len()), self.notes.len());
        for set in sets {
            let faces = set.attributes().collect(Cursor::id)?;
            self.count_expansion(*set, faces.len() / 64)?;
            match self.faceted(&faces, *set)? {
                Some(mut shell) => {
                    shell.is_surface = !item.is_a(Kind::SolidModel);
                    shells.push(shell);
                }
                None => {
                    self.notes.truncate(notes);
                    let mut faces = Vec::new();
                    for set in sets {
                        let colour = self.own_colour(set.id);
                        faces.extend(set.attributes().ids().map(|face| (face, colour)));
                    }
                    return self.brep(&faces, item);
                }
            }
        }
        Solid::shells(shells).blame(item)
    }

    /// `None` where a face has a surface or edges of its own.
    fn faceted(&mut self, faces: &[u64], set: Record<'a>) -> Result<Option<FacetedShell>> {
        let Some(mut outlines) = Outlines::read_unchecked(faces, set) else { return Ok(None) };
        let (mut ids, mut corners) = outlines.number_points();
        let mut points = self.cartesian_points(&ids);
        if points.is_none() {
            // A point that cannot be read costs only its faces, so they are read again with each of their points.
            let mut known = FxHashMap::default();
            let check = |cursor: &Cursor<'a>, id: u64| {
                if let Entry::Vacant(slot) = known.entry(id) {
                    slot.insert(self.point_of(cursor.resolve(id)?)?);
                }
                Ok(())
            };
            let Some(checked) = Outlines::read(faces, set, check) else { return Ok(None) };
            outlines = checked;
            (ids, corners) = outlines.number_points();
            points = Some(ids.iter().map(|id| known[id]).collect());
        }
        let Outlines { loop_ends, face_ends, faults, .. } = outlines;
        faults.into_iter().try_for_each(|fault| self.or_leave_out::<()>(Err(fault), "a face").map(drop))?;
        let colours = match (self.own_colour(set.id), self.document.relations.styled_faces) {
            (None, false) => Vec::new(),
            (colour, false) => vec![colour; faces.len()],
            (colour, true) => faces.iter().map(|&face| self.own_colour(face).or(colour)).collect(),
        };
        Ok(points.map(|points| FacetedShell { corners, loop_ends, face_ends, colours, ..FacetedShell::new(points) }))
    }

    /// `None` unless all are sound Cartesian points.
    fn cartesian_points(&self, ids: &[u64]) -> Option<Vec<DVec3>> {
        let (document, mut points) = (self.document, vec![DVec3::ZERO; ids.len()]);
        let fill = |(points, ids): (&mut [DVec3], &[u64])| {
            points.iter_mut().zip(ids).try_for_each(|(point, &id)| {
                let record = document.step.get(id).filter(|record| record.kind == Kind::CartesianPoint)?;
                coordinates(&mut record.attributes()).ok().map(|found| *point = found * document.length)
            })
        };
        match ids.len() {
            ..=RECORDS_PER_TASK => fill((&mut points, ids)),
            _ => points.par_chunks_mut(RECORDS_PER_TASK).zip(ids.par_chunks(RECORDS_PER_TASK)).try_for_each(fill),
        }?;
        Some(points)
    }
}
