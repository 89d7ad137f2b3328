//! Random CSG trees on a grid, so that faces coincide; then turned, with noise on every operand.
//!
//! The operands are boxes and boxes halved along a diagonal, so each is a union of the 24 tetrahedra that the
//! diagonal planes cut a grid cell into. Counting those gives the true volume and area, with no geometry shared
//! with the library.

use std::collections::HashMap;

use fastrand::Rng;
use ifcmesh::glam::{DAffine3, DQuat, DVec2, DVec3, IVec3};
use ifcmesh::shape::{Profile, Solid};
use ifcmesh::{Quality, Status};
use rayon::prelude::*;

use crate::common::is_closed;
use crate::{cases, mesh_with_notes};

const GRID: i32 = 4;

enum Tree {
    Box(IVec3, IVec3),
    /// The half of a box with a square section across `axis` that lies on one side of a diagonal.
    Wedge {
        low: IVec3,
        side: i32,
        length: i32,
        axis: usize,
        corner: usize,
    },
    /// What lies below a grid plane or a diagonal one.
    Below(IVec3, IVec3),
    Union(Box<Tree>, Box<Tree>),
    Intersection(Box<Tree>, Box<Tree>),
    Difference(Box<Tree>, Box<Tree>),
}

fn grid_point(rng: &mut Rng, end: i32) -> IVec3 {
    IVec3::from_array([(); 3].map(|()| rng.i32(0..end)))
}

impl Tree {
    fn leaf(rng: &mut Rng) -> Tree {
        let low = grid_point(rng, GRID - 1);
        let size = IVec3::from_array(low.to_array().map(|start| rng.i32(1..=GRID - start)));
        let axis = rng.usize(0..3);
        match rng.u8(0..3) {
            0 => Tree::Wedge {
                low,
                side: size[(axis + 1) % 3].min(size[(axis + 2) % 3]),
                length: size[axis],
                axis,
                corner: rng.usize(0..4),
            },
            _ => Tree::Box(low, low + size),
        }
    }

    fn random(rng: &mut Rng, depth: u32) -> Tree {
        if depth == 0 {
            return Tree::leaf(rng);
        }
        let (first, second_depth) = (Box::new(Tree::random(rng, depth - 1)), rng.u32(0..depth));
        let mut second = || Box::new(Tree::random(rng, second_depth));
        let (second, choice) = (second(), rng.u8(0..8));
        let mut normal = IVec3::ZERO;
        (0..2).for_each(|_| normal[rng.usize(0..3)] = if rng.bool() { 1 } else { -1 });
        match choice {
            0..=2 => Tree::Union(first, second),
            3 => Tree::Intersection(first, second),
            4 => Tree::Difference(first, Box::new(Tree::Below(grid_point(rng, GRID + 1), normal))),
            _ => Tree::Difference(first, second),
        }
    }

    fn contains(&self, point: DVec3) -> bool {
        match self {
            Tree::Box(low, high) => point.cmpgt(low.as_dvec3()).all() && point.cmplt(high.as_dvec3()).all(),
            &Tree::Wedge { low, side, length, axis, corner } => {
                let local = point - low.as_dvec3();
                let (across, triangle) =
                    (DVec2::new(local[(axis + 1) % 3], local[(axis + 2) % 3]), triangle(side, corner));
                (0.0..f64::from(length)).contains(&local[axis])
                    && (0..3).all(|k| (triangle[(k + 1) % 3] - triangle[k]).perp_dot(across - triangle[k]) > 0.0)
            }
            Tree::Below(origin, normal) => (point - origin.as_dvec3()).dot(normal.as_dvec3()) < 0.0,
            Tree::Union(a, b) => a.contains(point) || b.contains(point),
            Tree::Intersection(a, b) => a.contains(point) && b.contains(point),
            Tree::Difference(a, b) => a.contains(point) && !b.contains(point),
        }
    }

    fn solid(&self, place: &mut impl FnMut() -> DAffine3) -> Solid {
        let at = |low: IVec3| DAffine3::from_translation(low.as_dvec3());
        match self {
            &Tree::Box(low, high) => {
                Solid::block((high - low).as_dvec3()).unwrap().transformed(place() * at(low)).unwrap()
            }
            &Tree::Wedge { low, side, length, axis, corner } => {
                let [x, y, z] = [1, 2, 0].map(|step| DVec3::AXES[(axis + step) % 3]);
                let prism =
                    Solid::extrusion(Profile::polygon(&triangle(side, corner)).unwrap(), DVec3::Z * f64::from(length))
                        .unwrap();
                prism.transformed(place() * DAffine3::from_cols(x, y, z, low.as_dvec3())).unwrap()
            }
            Tree::Below(origin, normal) => {
                let frame = place();
                Solid::half_space(frame.transform_point3(origin.as_dvec3()), frame.transform_vector3(normal.as_dvec3()))
                    .unwrap()
            }
            Tree::Union(a, b) => a.solid(place).union(b.solid(place)),
            Tree::Intersection(a, b) => a.solid(place).intersection(b.solid(place)),
            Tree::Difference(a, b) => a.solid(place).difference(b.solid(place)),
        }
    }

    /// The true volume and area: a tetrahedron's face is on the surface unless another one inside shares it.
    fn measures(&self) -> (f64, f64) {
        let mut faces: HashMap<[i32; 3], f64> = HashMap::new();
        let mut volume = 0.0;
        for doubled in tetrahedra() {
            if !self.contains(doubled.iter().sum::<IVec3>().as_dvec3() / 8.0) {
                continue;
            }
            volume += 1.0 / 24.0;
            for left_out in 0..4 {
                let [a, b, c] = [1, 2, 3].map(|step| doubled[(left_out + step) % 4]);
                if faces.remove(&(a + b + c).to_array()).is_none() {
                    faces.insert((a + b + c).to_array(), (b - a).cross(c - a).as_dvec3().length() / 8.0);
                }
            }
        }
        (volume, faces.values().sum())
    }
}

fn triangle(side: i32, corner: usize) -> [DVec2; 3] {
    let square = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
    [0, 1, 2].map(|step| square[(corner + step) % 4] * f64::from(side))
}

/// In doubled coordinates: a cell's middle, a face's middle, and one edge of that face.
fn tetrahedra() -> impl Iterator<Item = [IVec3; 4]> {
    (0..GRID.pow(3) * 24).map(|index| {
        let (cell, piece) = (index / 24, (index % 24) as usize);
        let middle = IVec3::new(cell % GRID, cell / GRID % GRID, cell / GRID / GRID) * 2 + 1;
        let [out, u, v] = [0, 1, 2].map(|step| IVec3::AXES[(piece / 8 + step) % 3]);
        let (face, corners) = (middle + if piece % 8 < 4 { out } else { -out }, [u + v, v - u, -u - v, u - v]);
        [middle, face, face + corners[piece % 4], face + corners[(piece + 1) % 4]]
    })
}

fn jitter(rng: &mut Rng) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| rng.f64() * 2.0 - 1.0))
}

/// Holds two random trees, their union and their intersection to the truth and to each other.
fn check(seed: u64) -> Result<(), String> {
    let mut rng = Rng::with_seed(seed);
    let depths = [rng.u32(0..4), rng.u32(0..3)];
    let trees = || [0, 1].map(|k| Box::new(Tree::random(&mut Rng::with_seed(seed * 2 + k), depths[k as usize])));
    let ([a, b], [c, d], [e, f]) = (trees(), trees(), trees());
    let turn = if seed.is_multiple_of(4) { DQuat::IDENTITY } else { DQuat::from_scaled_axis(jitter(&mut rng) * 3.0) };
    let noise = [0.0, 1e-9, 1e-7, 1e-6, 1e-6][rng.usize(0..5)];
    let mut place = || {
        DAffine3::from_quat(turn)
            * DAffine3::from_rotation_translation(
                DQuat::from_scaled_axis(jitter(&mut rng) * noise),
                jitter(&mut rng) * noise,
            )
    };
    let mut volumes = Vec::new();
    for tree in [*a, *b, Tree::Union(c, d), Tree::Intersection(e, f)] {
        let ((mesh, notes), (volume, area)) =
            (mesh_with_notes(&tree.solid(&mut place), Quality::default()), tree.measures());
        let slack = 1e-7 + 40.0 * noise * (1.0 + area);
        if !is_closed(&mesh) || notes.iter().any(|note| note.status() != Status::Exact) {
            return Err(format!("seed {seed}: closed {}, {notes:?}", is_closed(&mesh)));
        } else if (mesh.volume() - volume).abs() > slack || (mesh.area() - area).abs() > slack {
            return Err(format!(
                "seed {seed}, noise {noise}: volume {} for {volume}, area {} for {area}",
                mesh.volume(),
                mesh.area()
            ));
        }
        volumes.push((mesh.volume(), slack));
    }
    let excess = volumes[2].0 + volumes[3].0 - volumes[0].0 - volumes[1].0;
    if excess.abs() <= volumes[2].1 {
        Ok(())
    } else {
        Err(format!("seed {seed}: union and intersection are {excess} over the operands"))
    }
}

#[test]
fn random_trees_are_closed_with_the_true_volume_and_area() {
    let failures: Vec<String> = (0..cases(400)).into_par_iter().filter_map(|seed| check(seed).err()).collect();
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures[..failures.len().min(20)].join("\n"));
}

/// Each of these once failed: a section counted twice, a slit filled with area, a ridge in a plane, a grazed rim.
#[test]
fn hard_trees_stay_right() {
    for seed in [29, 1559, 5904, 14637, 68846] {
        check(seed).unwrap();
    }
}
