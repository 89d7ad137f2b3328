//! The pieces that a closed mesh falls into.

use glam::DVec3;

use super::bounds::Bounds;
use super::edges::{Side, Triangle, for_each_edge};
use super::triangles::Mesh;

/// Disjoint sets, each named by its lowest member.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(members: usize) -> Sets {
        Sets((0..members as u32).collect())
    }

    #[inline(always)]
    pub fn root(&mut self, mut member: u32) -> u32 {
        let parent = &mut self.0;
        while parent[member as usize] != member {
            parent[member as usize] = parent[parent[member as usize] as usize];
            member = parent[member as usize];
        }
        member
    }

    #[inline(always)]
    pub fn join<const N: usize>(&mut self, members: [u32; N]) {
        let roots = members.map(|member| self.root(member));
        let lowest = roots.into_iter().fold(u32::MAX, u32::min);
        roots.into_iter().for_each(|root| self.0[root as usize] = lowest);
    }

    /// For each member the number of its set, and how many sets there are.
    pub fn numbered(self) -> (Vec<u32>, usize) {
        let (mut parent, mut count) = (self.0, 0);
        // A parent always comes before its child, so it already holds its set's number.
        for member in 0..parent.len() {
            let is_root = parent[member] as usize == member;
            parent[member] = if is_root { count } else { parent[parent[member] as usize] };
            count += u32::from(is_root);
        }
        (parent, count as usize)
    }

    /// Pairs off the triangles at an edge that has more than two: within a set where that can be done, and
    /// otherwise in the order of the file, which tends to list one solid after another.
    fn pair_off(&mut self, sides: &mut Vec<Side>) {
        sides.sort_by_cached_key(|side| (self.root(side.triangle()), side.rises()));
        let mut left: Vec<Side> = Vec::new();
        for &side in &*sides {
            let root = self.root(side.triangle());
            if left.pop_if(|last| last.rises() != side.rises() && self.root(last.triangle()) == root).is_none() {
                left.push(side);
            }
        }
        left.sort_unstable_by_key(|side| side.triangle());
        sides.clear();
        for side in left {
            match sides.pop_if(|last| last.rises() != side.rises()) {
                Some(last) => self.join([last.triangle(), side.triangle()]),
                None => sides.push(side),
            }
        }
    }
}

pub(crate) struct Pieces {
    /// For each triangle, the number of its piece.
    pub of: Vec<u32>,
    pub count: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Measure {
    /// Six times the signed volume.
    pub volume: f64,
    pub bounds: Bounds,
}

impl Pieces {
    /// Pieces that share no point.
    pub fn apart(mesh: &Mesh) -> Pieces {
        let mut sets = Sets::new(mesh.positions.len());
        mesh.triangles.iter().for_each(|&triangle| sets.join(triangle));
        let (of_point, count) = sets.numbered();
        Pieces { of: mesh.triangles.iter().map(|triangle| of_point[triangle[0] as usize]).collect(), count }
    }

    /// Pieces that are each closed, and may touch at points, edges or faces.
    pub fn touching(mesh: &Mesh) -> Pieces {
        let (mut sets, mut crowded) = (Sets::new(mesh.triangles.len()), Vec::new());
        for_each_edge(&mesh.triangles, mesh.positions.len(), |_, sides| match sides {
            [first, second] => sets.join([first.triangle(), second.triangle()]),
            _ => crowded.push(sides.to_vec()),
        });
        crowded.iter_mut().for_each(|sides| sets.pair_off(sides));
        let (of, count) = sets.numbered();
        Pieces { of, count }
    }

    /// Each triangle with the number of its piece.
    pub fn triangles<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = (Triangle, usize)> + 'a {
        mesh.triangles.iter().zip(&self.of).map(|(&triangle, &piece)| (triangle, piece as usize))
    }

    /// Each piece as a mesh of its own. The pieces must share no point.
    pub fn split(&self, mesh: Mesh) -> Vec<Mesh> {
        if self.count == 1 {
            return vec![mesh];
        }
        let mut parts = vec![Mesh::default(); self.count];
        let (mut indices, mut last_surface) = (vec![None; mesh.positions.len()], vec![u32::MAX; self.count]);
        for ((triangle, piece), &surface) in self.triangles(&mesh).zip(&mesh.surfaces) {
            let part = &mut parts[piece];
            let renamed = triangle.map(|point| {
                *indices[point as usize].get_or_insert_with(|| part.add_point(mesh.positions[point as usize]))
            });
            part.triangles.push(renamed);
            if std::mem::replace(&mut last_surface[piece], surface) != surface {
                part.adopt_appearance(&mesh, surface);
            }
            part.assign_surface(part.appearances.len() as u32 - 1);
        }
        parts
    }

    pub fn measure(&self, mesh: &Mesh) -> Vec<Measure> {
        let (mut measures, mut apexes) = (vec![Measure::default(); self.count], vec![None::<DVec3>; self.count]);
        for (triangle, piece) in self.triangles(mesh) {
            let (corners, Measure { volume, bounds }) = (mesh.corners(triangle), &mut measures[piece]);
            *volume += mesh.cone_volume(triangle, *apexes[piece].get_or_insert(corners[0]));
            *bounds = bounds.union(corners.into_iter().collect());
        }
        measures
    }
}

/// The connected pieces of a closed mesh as meshes of their own, unless one is a cavity.
pub(crate) fn separate(mesh: Mesh) -> Vec<Mesh> {
    let pieces = Pieces::apart(&mesh);
    if pieces.count <= 1 || pieces.measure(&mesh).iter().any(|piece| piece.volume < 0.0) {
        return vec![mesh];
    }
    pieces.split(mesh)
}
