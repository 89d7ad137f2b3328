//! Shells of flat faces: faceted B-reps and surface models.

use std::collections::hash_map::Entry;
use std::hint::select_unpredictable;

use glam::DVec3;
use ifcmesh_kernel::Solid;
use ifcmesh_kernel::raw::{FacetedShell, SolidTree};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Blame, Reader};
use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Kind, Step};

/// A shell with more faces than this, or more points, shares them out.
const RECORDS_PER_TASK: usize = 1024;
const USUAL_FACES: usize = 32;
/// Points are looked up in an array where it needs at most this many slots for each corner, and else by hash.
const SLOTS_PER_CORNER: u64 = 32;

/// Faces as in a [`FacetedShell`], but that a corner is its point's STEP id.
#[derive(Default)]
struct Outlines {
    corners: Vec<u64>,
    loop_ends: Vec<u32>,
    face_ends: Vec<u32>,
}

impl Outlines {
    /// `None` unless all faces are sound, and bounded by polygons. The points are not looked at.
    fn read_sound(faces: &[u64], step: &Step) -> Option<Outlines> {
        if faces.len() <= RECORDS_PER_TASK {
            return Outlines::read_level_by_level(faces, step);
        }
        let read = |faces: &[u64]| Outlines::read_level_by_level(faces, step);
        let parts: Vec<Outlines> = faces.par_chunks(RECORDS_PER_TASK).map(read).collect::<Option<_>>()?;
        let mut all = Outlines::default();
        all.corners.reserve(parts.iter().map(|part| part.corners.len()).sum());
        for part in parts {
            let (corners, loops) = (all.corners.len() as u32, all.loop_ends.len() as u32);
            all.corners.extend(part.corners);
            all.loop_ends.extend(part.loop_ends.iter().map(|end| corners + end));
            all.face_ends.extend(part.face_ends.iter().map(|end| loops + end));
        }
        Some(all)
    }

    /// All faces, then all bounds, then all loops. Most of the time goes into waiting for the text of records, and
    /// this way the processor can wait for many at once.
    fn read_level_by_level(faces: &[u64], step: &Step) -> Option<Outlines> {
        let (mut ids, mut face_ends) = (Vec::with_capacity(faces.len() + 2), vec![0; faces.len()]);
        for (&id, end) in faces.iter().zip(&mut face_ends) {
            step.get(id).filter(|face| face.kind == Kind::Face)?.attributes().add_ids(&mut ids).ok()?;
            *end = ids.len() as u32;
        }
        // Each bound gives way to its loop. Until the loop is read, its end says whether it runs forwards.
        let mut loop_ends = vec![0; ids.len()];
        for (id, forwards) in ids.iter_mut().zip(&mut loop_ends) {
            let mut bound = step.get(*id).filter(|bound| bound.is_a(Kind::FaceBound))?.attributes();
            (*id, *forwards) = bound.id_and_flag().map(|(ring, flag)| (ring, flag.into())).ok()?;
        }
        let mut corners = Vec::with_capacity(4 * ids.len());
        for (&id, end) in ids.iter().zip(&mut loop_ends) {
            let start = corners.len();
            step.get(id).filter(|ring| ring.kind == Kind::PolyLoop)?.attributes().add_ids(&mut corners).ok()?;
            if std::mem::replace(end, corners.len() as u32) == 0 {
                corners[start..].reverse();
            }
        }
        Some(Outlines { corners, loop_ends, face_ends })
    }

    /// Adds the loops of a face, and returns whether it is a plain one. It fails where `check` refuses a point.
    fn add_loops<'a>(
        &mut self,
        face: Record<'a>,
        mut check: impl FnMut(&Cursor<'a>, u64) -> Result<()>,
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

    /// `points` gives the points that have some ids.
    fn into_shell(self, points: impl FnOnce(&[u64]) -> Option<Vec<DVec3>>) -> Option<FacetedShell> {
        let (ids, corners) = self.number_points();
        let Outlines { loop_ends, face_ends, .. } = self;
        Some(FacetedShell { corners, loop_ends, face_ends, ..FacetedShell::new(points(&ids)?) })
    }

    /// The ids of the points in the order of their first use, and each corner's index among them.
    fn number_points(&self) -> (Vec<u64>, Vec<u32>) {
        let (mut ids, mut count) = (vec![0; self.corners.len()], 0);
        // A slot holds one more than its point's index, or zero. No branch asks which, as that follows no pattern.
        let mut number = |slot: &mut u32, id: u64| {
            ids[count as usize] = id;
            count += u32::from(*slot == 0);
            *slot = select_unpredictable(*slot == 0, count, *slot);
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
        ids.truncate(count as usize);
        (ids, indices)
    }
}

impl<'a> Reader<'a> {
    /// Connected face sets as one shape.
    pub(super) fn shells(&mut self, sets: &[Record<'a>], item: Record<'a>) -> Result<Solid> {
        let (mut shells, notes) = (Vec::with_capacity(sets.len()), self.notes.len());
        for set in sets {
            let mut faces = Vec::with_capacity(USUAL_FACES);
            set.attributes().add_ids(&mut faces)?;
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
        let sound = Outlines::read_sound(faces, &self.document.step);
        let shell = match sound.and_then(|outlines| outlines.into_shell(|ids| self.cartesian_points(ids))) {
            None => self.faceted_with_care(faces, set)?,
            sound => sound,
        };
        let Some(shell) = shell else { return Ok(None) };
        let colours = match (self.own_colour(set.id), self.document.relations.styled_faces) {
            (None, false) => Vec::new(),
            (colour, false) => vec![colour; faces.len()],
            (colour, true) => faces.iter().map(|&face| self.own_colour(face).or(colour)).collect(),
        };
        Ok(Some(FacetedShell { colours, ..shell }))
    }

    /// A face or point that cannot be read costs only its faces. They stay as empty ones, so that colours keep their
    /// places.
    fn faceted_with_care(&mut self, faces: &[u64], set: Record<'a>) -> Result<Option<FacetedShell>> {
        let (mut all, mut known, mut faults) = (Outlines::default(), FxHashMap::default(), Vec::new());
        for &id in faces {
            let (corners, loops) = (all.corners.len(), all.loop_ends.len());
            let check = |cursor: &Cursor<'a>, id: u64| {
                if let Entry::Vacant(slot) = known.entry(id) {
                    slot.insert(self.point_of(cursor.resolve(id)?)?);
                }
                Ok(())
            };
            match set.attributes().resolve(id).and_then(|face| all.add_loops(face, check)) {
                Ok(true) => {}
                Ok(false) => return Ok(None),
                Err(fault) => {
                    all.corners.truncate(corners);
                    all.loop_ends.truncate(loops);
                    faults.push(fault);
                }
            }
            all.face_ends.push(all.loop_ends.len() as u32);
        }
        faults.into_iter().try_for_each(|fault| self.or_leave_out::<()>(Err(fault), "a face").map(drop))?;
        Ok(all.into_shell(|ids| ids.iter().map(|id| known.get(id).copied()).collect()))
    }

    /// `None` unless all are sound Cartesian points.
    fn cartesian_points(&self, ids: &[u64]) -> Option<Vec<DVec3>> {
        let (document, mut points) = (self.document, vec![DVec3::ZERO; ids.len()]);
        let fill = |(points, ids): (&mut [DVec3], &[u64])| {
            points.iter_mut().zip(ids).try_for_each(|(point, &id)| {
                let record = document.step.get(id).filter(|record| record.kind == Kind::CartesianPoint)?;
                record.coordinates().ok().map(|found| *point = found * document.length)
            })
        };
        match ids.len() {
            ..=RECORDS_PER_TASK => fill((&mut points, ids)),
            _ => points.par_chunks_mut(RECORDS_PER_TASK).zip(ids.par_chunks(RECORDS_PER_TASK)).try_for_each(fill),
        }?;
        Some(points)
    }
}
