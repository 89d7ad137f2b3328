//! Shells of flat faces: faceted B-reps and surface models.

use ifcmesh_kernel::Solid;
use ifcmesh_kernel::raw::{FacetedShell, SolidTree};
use rustc_hash::FxHashMap;

use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::step::{Cursor, Record};

/// A polyhedron in the making, with the index of each point that it has.
struct Faceted {
    shell: FacetedShell,
    indices: FxHashMap<u64, u32>,
}

/// Takes back the loops of a face that failed.
pub(super) fn abandon_face(shell: &mut FacetedShell) {
    shell.loop_ends.truncate(shell.face_ends.last().map_or(0, |&end| end as usize));
    shell.corners.truncate(shell.loop_ends.last().map_or(0, |&end| end as usize));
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
        let mut shell = FacetedShell::new(Vec::with_capacity(faces.len() + 2));
        shell.corners.reserve(4 * faces.len());
        shell.loop_ends.reserve(faces.len());
        shell.face_ends.reserve(faces.len());
        let mut faceted =
            Faceted { shell, indices: FxHashMap::with_capacity_and_hasher(faces.len() + 2, Default::default()) };
        let (cursor, shell_colour) = (set.attributes(), self.own_colour(set.id));
        let coloured = shell_colour.is_some() || self.document.relations.styled_faces;
        for &id in faces {
            match cursor.resolve(id).and_then(|face| self.face(face, &mut faceted)) {
                Ok(true) => {
                    faceted.shell.end_face();
                    if coloured {
                        faceted.shell.colours.push(self.own_colour(id).or(shell_colour));
                    }
                }
                Ok(false) => return Ok(None),
                Err(fault) => {
                    abandon_face(&mut faceted.shell);
                    self.or_leave_out::<()>(Err(fault), "a face")?;
                }
            }
        }
        Ok(Some(faceted.shell))
    }

    /// Returns whether the face is a plain one.
    #[inline]
    fn face(&mut self, face: Record<'a>, Faceted { shell, indices }: &mut Faceted) -> Result<bool> {
        if face.kind != Kind::Face {
            return Ok(false);
        }
        let mut plain = true;
        face.attributes().list(|bounds| {
            let mut bound = bounds.record_of(Kind::FaceBound)?.attributes();
            let (ring, start) = (bound.record()?, shell.corners.len());
            if ring.kind != Kind::PolyLoop {
                plain = false;
                return Ok(());
            }
            ring.attributes().list(|points| {
                let id = points.id()?;
                let index = match indices.entry(id) {
                    std::collections::hash_map::Entry::Occupied(known) => *known.get(),
                    std::collections::hash_map::Entry::Vacant(slot) => {
                        shell.points.push(self.point_of(points.resolve(id)?)?);
                        *slot.insert(shell.points.len() as u32 - 1)
                    }
                };
                shell.corners.push(index);
                Ok(())
            })?;
            if !bound.flag()? {
                shell.corners[start..].reverse();
            }
            shell.end_loop();
            Ok(())
        })?;
        Ok(plain)
    }
}
