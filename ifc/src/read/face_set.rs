//! Triangulated and polygonal face sets, and irregular networks.

use glam::Vec3;
use ifcmesh_kernel::raw::{FacetedShell, SolidTree};
use ifcmesh_kernel::{NoteKind, Solid, Status};

use super::curve::index;
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::between;
use crate::step::{Cursor, Record};

/// What follows the faces of a set. The standard has `PnIndex` there, and early IFC4 had `NormalIndex`.
#[derive(Default)]
struct Indirection {
    /// The point that each index of the faces stands for.
    points: Option<Vec<u32>>,
    /// The normal of each corner of each face.
    normals: Option<Vec<u32>>,
}

/// The 0-based indices of a list, or of a list of lists, and whether it is nested.
fn indices(cursor: &mut Cursor) -> Result<(Vec<u32>, bool)> {
    let (mut all, nested) = (Vec::new(), cursor.first().is_some_and(|first| first.peek() == b'('));
    let mut add =
        |list: &mut Cursor| list.count().map(|index| all.push(index.wrapping_sub(1).min(u32::MAX.into()) as u32));
    cursor.list(|list| if nested { list.list(&mut add) } else { add(list) })?;
    Ok((all, nested))
}

/// Some exporters write the normals' indices as one flat list, which looks like `PnIndex`. It has an entry for each
/// corner, though, while the faces then name only the points, and so leave its tail unused.
fn indirection(mut cursor: Cursor, faces: Cursor, counts: [usize; 2], record: Record) -> Result<Indirection> {
    let [points, normals] = counts;
    if cursor.first().is_none() {
        return Ok(Indirection::default());
    }
    let (list, nested) = indices(&mut cursor.clone())?;
    let is_by_corner = |corners: &[u32]| {
        corners.len() == list.len()
            && list.len() > points
            && corners.iter().all(|&corner| (corner as usize) < points)
            && list.iter().all(|&entry| (entry as usize) < normals)
    };
    if nested || normals > 0 && indices(&mut faces.clone()).is_ok_and(|(corners, _)| is_by_corner(&corners)) {
        return Ok(Indirection { points: None, normals: Some(list) });
    }
    Ok(Indirection { points: Some(cursor.collect(|list| index(list, points, record))?), normals: None })
}

/// The point at each corner of the triangles. `None` where one must be left out.
fn sound_corners(triangles: Vec<[u32; 3]>, lookup: Option<&[u32]>, flags: &[f64], points: usize) -> Option<Vec<u32>> {
    let mut corners = triangles.into_flattened();
    let highest = corners.iter().fold(0, |highest, &corner| corner.max(highest));
    if highest as usize >= lookup.map_or(points, <[u32]>::len) || flags.iter().any(|&flag| flag < 0.0) {
        return None;
    }
    if let Some(lookup) = lookup {
        corners.iter_mut().for_each(|corner| *corner = lookup[*corner as usize]);
    }
    Some(corners)
}

/// The normal of each corner of the triangles, by whichever list the normals are as many as.
fn normals_by_corner(
    normals: &[Vec3],
    faces: Cursor,
    shell: &FacetedShell,
    indirection: Indirection,
) -> Option<Vec<Vec3>> {
    let pick = |indices: &[u32]| indices.iter().map(|&index| normals.get(index as usize).copied()).collect();
    match indirection {
        Indirection { normals: Some(by_corner), .. } => pick(&by_corner),
        Indirection { points: Some(lookup), .. } if lookup.len() == normals.len() => {
            pick(&indices(&mut faces.clone()).ok()?.0)
        }
        _ if normals.len() == shell.points.len() => pick(&shell.corners),
        _ if normals.len() == shell.corners.len() => Some(normals.to_vec()),
        _ if normals.len() == shell.face_ends.len() => Some(normals.iter().flat_map(|&normal| [normal; 3]).collect()),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    pub(super) fn face_set(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let mut shell = FacetedShell::new(self.point_list(&mut attributes)?);
        self.count_expansion(record, shell.points.len() / 64)?;
        let triangulated = record.is_a(Kind::TriangulatedFaceSet);
        let normals = if triangulated { stated_normals(&mut attributes) } else { Some(Vec::new()) };
        let faces = *attributes.skip(between!(TriangulatedFaceSet.Normals, TriangulatedFaceSet.CoordIndex));
        let counts = [shell.points.len(), normals.as_ref().map_or(0, Vec::len)];
        let from_zero = |triangle: [u32; 3]| triangle.map(|index| index.wrapping_sub(1));
        let triangles = triangulated.then(|| attributes.triples(from_zero)).flatten();
        let indirection = indirection(*attributes.skip(usize::from(triangles.is_none())), faces, counts, record)?;
        // A negative flag marks a hole or void of a terrain, which has no triangle.
        let flags = match record.kind {
            Kind::TriangulatedIrregularNetwork => {
                attributes.skip(1).optional(|cursor| cursor.collect(Cursor::number))?.unwrap_or_default()
            }
            _ => Vec::new(),
        };
        let lookup = indirection.points.as_deref();
        match triangles.and_then(|triangles| sound_corners(triangles, lookup, &flags, shell.points.len())) {
            Some(corners) => shell.set_triangles(corners),
            None => self.indexed_faces(&mut shell, faces, lookup, &flags, record)?,
        }
        if indirection.normals.is_some() && attributes.first().is_some_and(|first| first.peek() != b'(') {
            let message = "its PnIndex holds the indices of its normals, and was read as that";
            self.note(NoteKind::NormalIndices, Status::Repaired, record, message);
        }
        if normals.as_ref().is_none_or(|normals| !normals.is_empty()) {
            let by_corner = normals.and_then(|normals| normals_by_corner(&normals, faces, &shell, indirection));
            shell.normals = by_corner.filter(|normals| normals.len() == shell.corners.len()).unwrap_or_default();
            if shell.normals.is_empty() {
                let message = "its normals do not fit its triangles, which are shaded flat";
                self.note(NoteKind::NormalsIgnored, Status::Exact, record, message);
            }
        }
        shell.colours = self.face_colours(record);
        if !triangulated && self.document.relations.styled_faces && shell.colours.is_empty() {
            shell.colours = faces.ids().map(|face| self.own_colour(face)).collect();
        }
        Solid::shells(vec![shell]).blame(record)
    }

    /// A face that cannot be read stays as an empty one, so that colours keep their places.
    fn indexed_faces(
        &mut self,
        shell: &mut FacetedShell,
        mut faces: Cursor<'a>,
        lookup: Option<&[u32]>,
        flags: &[f64],
        record: Record<'a>,
    ) -> Result<()> {
        let (triangulated, len) =
            (record.is_a(Kind::TriangulatedFaceSet), lookup.map_or(shell.points.len(), <[u32]>::len));
        let ring = |cursor: &mut Cursor, shell: &mut FacetedShell| {
            cursor.list(|list| {
                index(list, len, record).map(|at| shell.corners.push(lookup.map_or(at, |lookup| lookup[at as usize])))
            })?;
            shell.end_loop();
            Ok(())
        };
        faces.list(|list| {
            let before = *list;
            let read = match triangulated {
                true => ring(list, shell),
                false => list.record_of(Kind::IndexedPolygonalFace).and_then(|face| {
                    let mut attributes = face.attributes();
                    ring(&mut attributes, shell)?;
                    attributes.optional(|holes| holes.list(|hole| ring(hole, shell))).map(drop)
                }),
            };
            if read.is_err() || flags.get(shell.face_ends.len()).is_some_and(|&flag| flag < 0.0) {
                *list = before;
                list.skip(1);
                abandon_face(shell);
                self.or_leave_out(read, "a face")?;
            }
            shell.end_face();
            Ok(())
        })
    }
}

/// Takes back the loops of a face that failed.
fn abandon_face(shell: &mut FacetedShell) {
    shell.loop_ends.truncate(shell.face_ends.last().map_or(0, |&end| end as usize));
    shell.corners.truncate(shell.loop_ends.last().map_or(0, |&end| end as usize));
}

/// Moves past the normals of a triangulated set. `None` where they cannot be read.
fn stated_normals(attributes: &mut Cursor) -> Option<Vec<Vec3>> {
    let before = *attributes;
    let read = attributes.optional(|cursor| cursor.coordinate_list(|normal| normal.as_vec3().normalize_or_zero()));
    if read.is_err() {
        *attributes = before;
        attributes.skip(1);
    }
    read.ok().map(Option::unwrap_or_default)
}
