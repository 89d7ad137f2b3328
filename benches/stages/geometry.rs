//! The stages that work on shapes: flattening, sweeping, clipping and booleans.

use criterion::{Criterion, Throughput};
use ifcmesh::glam::{DAffine3, DVec2, DVec3};
use ifcmesh::shape::{Curve, Knots, Mesher, Profile, Segment, ShapeError, Solid};
use ifcmesh_tessellate::ItemMesher;

use crate::pairs::{compare, compare_threads, pool};

type Built<T> = Result<T, ShapeError>;

fn block(corner: DVec3, size: DVec3) -> Built<Solid> {
    Solid::block(size)?.transformed(DAffine3::from_translation(corner))
}

fn triangles(solid: &Solid) -> Throughput {
    Throughput::Elements(Mesher::default().mesh(solid).expect("it meshes").triangles().len() as u64)
}

fn wall_with_windows() -> Built<Solid> {
    with_windows(Solid::block(DVec3::new(8.0, 0.3, 3.0))?)
}

fn with_windows(wall: Solid) -> Built<Solid> {
    let window = |k: u8| block(DVec3::new(0.6 + 1.8 * f64::from(k), 0.0, 0.9), DVec3::new(1.2, 0.3, 1.4));
    (0..4).try_fold(wall, |wall, k| Ok(wall.difference(window(k)?)))
}

/// A ribbed column of plain, tapered and morphed segments.
fn many_segments(count: u32) -> Built<Solid> {
    let segment = |k: u32| {
        let plain = Segment::extruded(Profile::circle([2.0, 2.0, 1.6][k as usize % 3])?, DVec3::Z * 0.25)?;
        let placed = plain.placed(DAffine3::from_translation(DVec3::Z * 0.25 * f64::from(k)))?;
        match k % 3 {
            0 => Ok(placed),
            1 => placed.tapered(0.8),
            _ => Ok(placed.morphed(Profile::circle(2.0)?)),
        }
    };
    Solid::segments((0..count).map(segment).collect::<Built<_>>()?)
}

pub fn flattening(criterion: &mut Criterion) {
    let points: Vec<DVec3> = (0..31).map(|k| DVec3::new(k.into(), f64::from(k % 4), 0.0)).collect();
    let curves = [
        ("circle", Curve::circle(DAffine3::IDENTITY, 5.0)),
        ("ellipse", Curve::arc(DAffine3::IDENTITY, DVec2::new(5.0, 2.0), 0.0, 6.0)),
        ("spline", Knots::bezier(3, points.len()).and_then(|knots| Curve::spline(knots, &points, None))),
    ];
    let (mut mesher, mut group) = (Mesher::default(), criterion.benchmark_group("flattening (points)"));
    for (name, curve) in curves {
        let curve = curve.expect("it is valid");
        group.throughput(Throughput::Elements(mesher.polyline(&curve).expect("it flattens").len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| mesher.polyline(&curve)));
    }
}

pub fn sweeping(criterion: &mut Criterion) {
    let solid = many_segments(3000).expect("it is valid");
    let mut group = criterion.benchmark_group("sweeping 3000 segments (triangles)");
    compare_threads(&mut group, triangles(&solid), || Mesher::default().mesh(&solid));
}

pub fn clipping(criterion: &mut Criterion) {
    let gable = |solid: Built<Solid>| {
        let roof = |x: f64| Solid::half_space(DVec3::new(0.5, 0.0, 2.5), DVec3::new(x, 0.0, -1.0));
        Ok::<_, ShapeError>(solid?.difference(roof(1.0)?).difference(roof(-1.0)?))
    };
    let (mut mesher, mut group) = (Mesher::default(), criterion.benchmark_group("clipping by 2 planes (triangles)"));
    for (name, solid) in [("wall", Solid::block(DVec3::new(1.0, 0.3, 3.0))), ("sphere", Solid::sphere(2.5))] {
        let solid = gable(solid).expect("it is valid");
        group.throughput(triangles(&solid));
        group.bench_function(name, |bencher| bencher.iter(|| mesher.mesh(&solid)));
    }
}

pub fn booleans(criterion: &mut Criterion) {
    let wall = wall_with_windows().expect("it is valid");
    let mut group = criterion.benchmark_group("wall with 4 openings (cuts)");
    let mut meshers = [ItemMesher::default().with_general_engine_only(), ItemMesher::default()];
    let sides = ["general engine", "prisms in 2D"].map(|name| (name, Throughput::Elements(4)));
    compare(&mut group, sides, |side| meshers[side].mesh(&wall));
}

/// It is no prism along its windows, so it is cut face by face.
pub fn mitred_wall(criterion: &mut Criterion) {
    let wall = || {
        let corners = [[0.0, 0.0], [8.0, 0.0], [7.7, 0.3], [0.3, 0.3]].map(DVec2::from);
        with_windows(Solid::extrusion(Profile::polygon(&corners)?, DVec3::Z * 3.0)?)
    };
    let (wall, mut mesher) = (wall().expect("it is valid"), Mesher::default());
    let mut group = criterion.benchmark_group("mitred wall with 4 openings (cuts)");
    group.throughput(Throughput::Elements(4));
    group.bench_function("face by face", |bencher| bencher.iter(|| mesher.mesh(&wall)));
}

pub fn holes(criterion: &mut Criterion) {
    let slab = |columns: u32, rows: u32| {
        let hole = |k: u32| {
            block(
                DVec3::new(f64::from(k % columns) + 0.3, f64::from(k / columns) + 0.3, 0.0),
                DVec3::new(0.4, 0.4, 0.2),
            )
        };
        (0..columns * rows).try_fold(Solid::block(DVec3::new(columns.into(), rows.into(), 0.2))?, |slab, k| {
            Built::Ok(slab.difference(hole(k)?))
        })
    };
    let slabs = [slab(100, 50), slab(25, 20)].map(|slab| slab.expect("it is valid"));
    let (pool, mut group) = (pool(1), criterion.benchmark_group("slab with holes, 1 thread (cuts)"));
    let sides = [("5000", Throughput::Elements(5000)), ("500", Throughput::Elements(500))];
    compare(&mut group, sides, |side| pool.install(|| Mesher::default().mesh(&slabs[side])));
}

/// No two holes are parallel, so the plate is cut face by face, and the faces are shared out.
pub fn slanted_holes(criterion: &mut Criterion) {
    const SIDE: u32 = 24;
    let hole = |k: u32| {
        let (sine, cosine) = f64::from(k).sin_cos();
        let foot = DVec3::new(f64::from(k % SIDE) + 0.5, f64::from(k / SIDE) + 0.5, -0.1);
        Solid::extrusion(Profile::circle(0.2)?, DVec3::new(0.1 * sine, 0.1 * cosine, 0.4))?
            .transformed(DAffine3::from_translation(foot))
    };
    let plate = Solid::block(DVec3::new(SIDE.into(), SIDE.into(), 0.2))
        .and_then(|plate| (0..SIDE * SIDE).try_fold(plate, |plate, k| Ok(plate.difference(hole(k)?))))
        .expect("it is valid");
    let mut group = criterion.benchmark_group("plate with slanted holes (cuts)");
    compare_threads(&mut group, Throughput::Elements((SIDE * SIDE).into()), || Mesher::default().mesh(&plate));
}

/// Storeys of flush slabs and walls, with a round column through each corner.
fn building(bays: u32) -> Built<Vec<Solid>> {
    const STOREYS: u32 = 4;
    const DEPTH: u32 = 5;
    let bay = |k: u32| {
        let cell = DVec3::new((k / STOREYS / DEPTH).into(), (k / STOREYS % DEPTH).into(), (k % STOREYS).into());
        let corner = cell * DVec3::new(8.0, 6.0, 3.2);
        let moved = |solid: Built<Solid>, by: DVec3| solid?.transformed(DAffine3::from_translation(corner + by));
        [
            block(corner, DVec3::new(8.0, 6.0, 0.2)),
            moved(wall_with_windows(), DVec3::Z * 0.2),
            block(corner + DVec3::new(0.0, 0.3, 0.2), DVec3::new(0.2, 5.7, 3.0)),
            moved(Profile::circle(0.25).and_then(|round| Solid::extrusion(round, DVec3::Z * 3.2)), DVec3::ZERO),
        ]
    };
    (0..bays * DEPTH * STOREYS).flat_map(bay).collect()
}

pub fn fusing(criterion: &mut Criterion) {
    let buildings = [building(20), building(2)].map(|solids| solids.expect("it is valid"));
    let mut group = criterion.benchmark_group("fusing a building (solids)");
    let count = |side: usize| Throughput::Elements(buildings[side].len() as u64);
    compare(&mut group, [("1600", count(0)), ("160", count(1))], |side| Mesher::default().union(&buildings[side]));
}
