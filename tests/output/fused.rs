//! Random boxes and cylinders on a grid, so that they are flush, touch and overlap; fused, and read back from STL.
//!
//! The truth comes from asking each solid whether it holds a point, with no geometry shared with the library.

use std::collections::HashSet;
use std::f64::consts::PI;

use fastrand::Rng;
use ifcmesh::glam::{DAffine3, DQuat, IVec3};
use ifcmesh::{Fuse, Progress, Split};

use super::*;
use crate::common::cases;

const GRID: i32 = 4;
/// Rays across one cell that measure the volume of cylinders.
const RAYS: i32 = 40;

/// A box, or the cylinder along `round` that it holds.
#[derive(Clone, Copy)]
struct Body {
    low: DVec3,
    size: DVec3,
    round: Option<usize>,
}

impl Body {
    fn random(rng: &mut Rng, may_be_round: bool) -> Body {
        let mut size = IVec3::from_array([(); 3].map(|()| rng.i32(1..GRID)));
        let round = (may_be_round && rng.bool()).then(|| rng.usize(0..3));
        if let Some(axis) = round {
            size[(axis + 1) % 3] = size[(axis + 2) % 3];
        }
        let low = DVec3::from(size.to_array().map(|size| f64::from(rng.i32(0..=GRID - size))));
        Body { low, size: size.as_dvec3(), round }
    }

    /// Whether it holds a point, once grown by `margin`.
    fn holds(&self, point: DVec3, margin: f64) -> bool {
        let (mut arm, half) = (point - self.low - self.size / 2.0, self.size / 2.0 + margin);
        arm.abs().cmplt(half).all()
            && self.round.is_none_or(|axis| {
                arm[axis] = 0.0;
                arm.length() < half[(axis + 1) % 3]
            })
    }

    /// Where a line along X enters and leaves it.
    fn chord(&self, y: f64, z: f64) -> Option<[f64; 2]> {
        let centre = self.low + self.size / 2.0;
        let point = DVec3::new(centre.x, y, z);
        let aside = self.round.filter(|&axis| axis != 0).map_or(0.0, |axis| (point - centre)[3 - axis]);
        let half = ((self.size.x / 2.0).powi(2) - aside * aside).sqrt();
        self.holds(point, 0.0).then_some([centre.x - half, centre.x + half])
    }

    /// An element with the ids from `id`, placed by `pose`.
    fn records(&self, id: usize, pose: DAffine3) -> String {
        let axis = self.round.unwrap_or(2);
        let (item, mut origin) = match self.round {
            Some(_) => {
                let (height, radius) = (self.size[axis], self.size[(axis + 1) % 3] / 2.0);
                (format!("IFCRIGHTCIRCULARCYLINDER(#2,{height:?},{radius:?})"), self.low + self.size / 2.0)
            }
            None => (format!("IFCBLOCK(#2,{:?},{:?},{:?})", self.size.x, self.size.y, self.size.z), self.low),
        };
        origin[axis] = self.low[axis];
        let triple = |DVec3 { x, y, z }: DVec3| format!("(({x:.17},{y:.17},{z:.17}))");
        let [z, x] = [axis, (axis + 1) % 3].map(|axis| triple(pose.matrix3.col(axis)));
        let [a, b, c, d, e, f, g, h, i] = std::array::from_fn(|k| id + k);
        format!(
            "#{a}=IFCCOLUMN('g{a}',$,$,$,$,#{b},#{g},$,$);#{b}=IFCLOCALPLACEMENT($,#{c});
            #{c}=IFCAXIS2PLACEMENT3D(#{d},#{e},#{f});#{d}=IFCCARTESIANPOINT{};#{e}=IFCDIRECTION{z};#{f}=IFCDIRECTION{x};
            #{g}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{h}));#{h}=IFCSHAPEREPRESENTATION($,'Body','CSG',(#{i}));#{i}={item};\n",
            triple(pose.transform_point3(origin))
        )
    }
}

/// `pose` is asked once for each body.
fn model(bodies: &[Body], mut pose: impl FnMut() -> DAffine3) -> Model {
    let elements: String = bodies.iter().zip(1..).map(|(body, k)| body.records(10 * k, pose())).collect();
    let frame = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);";
    Model::from_bytes(common::file("IFC4", &(frame.to_owned() + &elements))).unwrap()
}

fn whole() -> Options {
    Options::default().fuse(Fuse::All)
}

fn true_volume(bodies: &[Body]) -> f64 {
    let covered = |ray: i32| {
        let [y, z] = [ray / (GRID * RAYS), ray % (GRID * RAYS)].map(|k| (f64::from(k) + 0.5) / f64::from(RAYS));
        let mut chords: Vec<[f64; 2]> = bodies.iter().filter_map(|body| body.chord(y, z)).collect();
        chords.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut length, mut reached) = (0.0, 0.0_f64);
        for [from, to] in chords {
            length += (to - from.max(reached)).max(0.0);
            reached = reached.max(to);
        }
        length
    };
    (0..(GRID * RAYS).pow(2)).map(covered).sum::<f64>() / f64::from(RAYS * RAYS)
}

/// The faces between a full cell and an empty one.
fn true_area_of_boxes(bodies: &[Body]) -> f64 {
    let is_full = |cell: IVec3| bodies.iter().any(|body| body.holds(cell.as_dvec3() + 0.5, 0.0));
    let cells = (0..GRID.pow(3)).map(|k| IVec3::new(k % GRID, k / GRID % GRID, k / GRID / GRID));
    let neighbours = |cell: IVec3| IVec3::AXES.into_iter().flat_map(move |axis| [cell + axis, cell - axis]);
    cells.filter(|&cell| is_full(cell)).flat_map(neighbours).filter(|&cell| !is_full(cell)).count() as f64
}

/// How often the triangles wrap a point, from their solid angles.
fn winding(triangles: &[Triangle], point: DVec3) -> i32 {
    let half_angle = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    (triangles.iter().map(half_angle).sum::<f64>() / (2.0 * PI)).round() as i32
}

/// By position, each edge has one triangle on either side, and no triangle is flat.
fn is_sound(triangles: &[Triangle]) -> bool {
    let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
    let sides = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let edges: HashSet<_> = sides.map(|(from, to)| (key(from), key(to))).collect();
    edges.len() == 3 * triangles.len()
        && edges.iter().all(|&(from, to)| edges.contains(&(to, from)))
        && triangles.iter().all(|&[a, b, c]| (b - a).cross(c - a) != DVec3::ZERO)
}

fn assert_fuses(seed: u64, with_cylinders: bool) {
    let rng = &mut Rng::with_seed(seed);
    let vector = |rng: &mut Rng| DVec3::new(rng.f64(), rng.f64(), rng.f64());
    let bodies: Vec<Body> = (0..rng.usize(2..12)).map(|_| Body::random(rng, with_cylinders)).collect();
    let turn = [DQuat::IDENTITY, DQuat::from_rotation_z(rng.f64()), DQuat::from_scaled_axis(vector(rng) * 3.0)];
    let pose = DAffine3::from_rotation_translation(turn[rng.usize(0..3)], if rng.bool() { FAR } else { DVec3::ZERO });
    // Exporters round their coordinates, so faces that are meant to be flush miss each other.
    let noise = [0.0, 1e-9, 1e-6][rng.usize(0..3)];
    let model = model(&bodies, || DAffine3::from_translation(vector(rng) * noise) * pose);

    let (bytes, outcome) = saved(&model, "a.stl", &whole(), &Export::default().center(true));
    let (triangles, figures) = (stl::triangles(&bytes), outcome.whole().unwrap());
    assert!(is_sound(&triangles) && outcome.is_complete(), "seed {seed}: {figures:?}");
    let slack = if with_cylinders { 2e-3 } else { 1e-5 } * figures.area;
    for got in [figures.volume, volume(&triangles)] {
        assert!((got - true_volume(&bodies)).abs() < slack, "seed {seed}: {got}, not {}", true_volume(&bodies));
    }
    assert!(with_cylinders || (figures.area - true_area_of_boxes(&bodies)).abs() < slack, "seed {seed}: {figures:?}");
    for point in (0..60).map(|_| vector(rng) * f64::from(GRID)) {
        let [inner, outer] = [-2e-3, 2e-3].map(|margin| bodies.iter().any(|body| body.holds(point, margin)));
        let winding = winding(&triangles, pose.transform_point3(point) + outcome.shift());
        assert!(inner != outer || winding == i32::from(inner), "seed {seed}: {winding} times round {point}");
    }
}

#[test]
fn random_boxes_fuse_to_their_cells() {
    (0..cases(60)).for_each(|seed| assert_fuses(seed, false));
}

#[test]
fn random_boxes_and_cylinders_fuse_to_what_they_hold() {
    (0..cases(25)).for_each(|seed| assert_fuses(seed, true));
}

#[test]
fn a_fused_solid_is_the_same_on_one_two_and_seven_threads() {
    let rng = &mut Rng::with_seed(1);
    let bodies: Vec<Body> = (0..40).map(|_| Body::random(rng, true)).collect();
    let crowd = model(&bodies, || DAffine3::from_translation(DVec3::X * f64::from(rng.u8(0..20))));
    for (model, name) in [(&crowd, "a.stl"), (&house(), "a.glb"), (&house(), "a.obj")] {
        let [one, two, seven] = [1, 2, 7].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| saved(model, name, &whole(), &Export::default()).0)
        });
        assert!(one == two && one == seven, "{name} differs");
    }
}

#[test]
fn the_house_is_sound_at_full_size_and_as_a_model() {
    for export in [Export::default(), Export::default().unit(0.001).scale(0.01).center(true).ascii(true)] {
        assert!(is_sound(&stl::triangles(&saved(&house(), "a.stl", &whole(), &export).0)));
    }
    assert!(!is_sound(&stl::triangles(&saved(&house(), "a.stl", &Options::default(), &Export::default()).0)));
}

#[test]
fn each_file_of_a_split_is_one_solid() {
    let folder = tempdir().unwrap();
    let outcome = house().save(folder.path().join("a.stl"), &whole(), &Export::default().split(Split::Type)).unwrap();
    let files: Vec<Vec<Triangle>> =
        outcome.files().iter().map(|path| stl::triangles(&fs::read(path).unwrap())).collect();
    assert!(files.len() > 3 && files.iter().all(|triangles| is_sound(triangles)));
    assert_near(files.iter().map(|triangles| volume(triangles)).sum(), outcome.whole().unwrap().volume, 1e-5);
}

#[test]
fn a_cancelled_union_is_an_error() {
    let progress = Progress::default();
    let scene = house().mesh(&whole().progress(&progress)).unwrap();
    progress.cancel();
    // Another split is fused anew, with nothing left to mesh.
    let folder = tempdir().unwrap();
    let saved = scene.save(folder.path().join("a.stl"), &Export::default().split(Split::Storey));
    assert_eq!(saved.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(listing(folder.path()).is_empty());
}
