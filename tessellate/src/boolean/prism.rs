//! Cuts between prisms along one direction: subtracted in 2D and swept, in layers where a cutter ends inside.
//!
//! Prisms are told by their meshes, so B-reps and face sets count as well as extrusions, and a box counts along
//! each of its axes.

use glam::{DMat3, DVec3};
use ifcmesh_kernel::math;

use super::operand::{Declined, Operand};
use crate::epsilon::NEGLIGIBLE;
use crate::mesh::{Appearance, Mesh};
use crate::planar::{Arrangement, Edge, Triangulator, Winding};

/// A box has three directions, and any other prism only one, which its first faces or its caps show.
const MAX_DIRECTIONS: usize = 6;
/// Every layer adds a band to every wall, so beyond this many it is better to cut face by face.
const MAX_LAYERS: usize = 6;

/// The lowest and highest level of a mesh, if all its points lie at one or the other.
fn extent(mesh: &Mesh, origin: DVec3, direction: DVec3, snap: f64) -> Option<[f64; 2]> {
    let first = (*mesh.positions.first()? - origin).dot(direction);
    let mut other = first;
    for &point in &mesh.positions {
        let height = (point - origin).dot(direction);
        if (height - first).abs() > snap && (height - other).abs() > snap {
            if other != first {
                return None;
            }
            other = height;
        }
    }
    ((first - other).abs() > 2.0 * snap).then(|| [first.min(other), first.max(other)])
}

/// The normals of a mesh's first flat surfaces.
fn directions(mesh: &Mesh) -> Vec<DVec3> {
    let mut found: Vec<DVec3> = Vec::with_capacity(MAX_DIRECTIONS);
    let mut first = 0;
    for run in mesh.surfaces.chunk_by(|a, b| a == b) {
        let triangles = &mesh.triangles[first..first + run.len()];
        first += run.len();
        if !mesh.appearances[run[0] as usize].is_smooth() {
            let normal = triangles.iter().map(|&triangle| mesh.area_vector(triangle)).sum::<DVec3>().try_normalize();
            found.extend(normal.filter(|normal| found.iter().all(|known| known.dot(*normal).abs() < 1.0 - NEGLIGIBLE)));
        }
        if found.len() == MAX_DIRECTIONS {
            break;
        }
    }
    found
}

/// One direction, the levels at which the layers start and end, and each cutter's first and last level.
struct Stack {
    direction: DVec3,
    levels: Vec<f64>,
    extents: Vec<Option<[f64; 2]>>,
}

impl Stack {
    fn new(host: &Mesh, cutters: &[&Operand], direction: DVec3, snap: f64) -> Option<Stack> {
        let origin = host.positions[0];
        let [low, high] = extent(host, origin, direction, snap)?;
        let mut levels = vec![low, high];
        let extents = cutters.iter().map(|cutter| {
            let own = extent(&cutter.mesh, origin, direction, snap)?;
            let [from, to] = own.map(|height| {
                let height = height.clamp(low, high);
                levels.iter().copied().find(|level| (level - height).abs() <= snap).unwrap_or(height)
            });
            let known = levels.len();
            for height in [from, to] {
                if !levels.contains(&height) {
                    levels.push(height);
                }
            }
            if levels.len() > MAX_LAYERS + 1 {
                levels.truncate(known);
                return None;
            }
            Some([from, to])
        });
        let extents = extents.collect();
        levels.sort_by(f64::total_cmp);
        Some(Stack { direction, levels, extents })
    }

    fn merit(&self) -> (usize, isize) {
        (self.extents.iter().flatten().count(), -(self.levels.len() as isize))
    }
}

/// Outlines of prisms in the plane across their direction. An edge's source indexes the appearances of `result`, and `reaches`.
struct Outlines {
    origin: DVec3,
    /// From space to across and along.
    view: DMat3,
    points: Vec<DVec3>,
    edges: Vec<Edge>,
    /// The result, which so far has only the appearances of the operands.
    result: Mesh,
    /// The levels between which a cutter's surface cuts; none for the host's.
    reaches: Vec<Option<[f64; 2]>>,
}

impl Outlines {
    /// Adds a mesh's outline and returns the appearances of its two caps, or `None` if its sides are not upright.
    fn add(&mut self, mesh: &Mesh, reach: Option<[f64; 2]>, snap: f64) -> Option<[Appearance; 2]> {
        let seen: Vec<DVec3> = mesh.positions.iter().map(|&point| self.view * (point - self.origin)).collect();
        let (low, high) =
            seen.iter().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.z), high.max(point.z)));
        let is_low = |index: u32| seen[index as usize].z < (low + high) / 2.0;
        let (first_point, first_edge, first_appearance) =
            (self.points.len(), self.edges.len(), self.result.appearances.len() as u32);
        let mut indices = vec![u32::MAX; seen.len()];
        let mut caps = [Appearance::default(); 2];
        for (&[a, b, c], &surface) in mesh.triangles.iter().zip(&mesh.surfaces) {
            let [from, to, apex] = match (is_low(a) == is_low(b), is_low(b) == is_low(c)) {
                (true, true) => {
                    caps[usize::from(!is_low(a))] = Appearance::new(mesh.appearances[surface as usize].colour, false);
                    continue;
                }
                (true, false) => [a, b, c],
                (false, true) => [b, c, a],
                (false, false) => [c, a, b],
            };
            let [along, arm] = [to, apex].map(|index| (seen[index as usize] - seen[from as usize]).truncate());
            if math::square(along.perp_dot(arm)) > snap * snap * along.length_squared() {
                self.points.truncate(first_point);
                self.edges.truncate(first_edge);
                return None;
            }
            if is_low(from) {
                let [from, to] = [from, to].map(|index| {
                    if indices[index as usize] == u32::MAX {
                        indices[index as usize] = self.points.len() as u32;
                        self.points.push(seen[index as usize].with_z(0.0));
                    }
                    indices[index as usize]
                });
                self.edges.push(Edge { from, to, source: first_appearance + surface });
            }
        }
        self.result.adopt_appearances(mesh);
        self.reaches.resize(self.result.appearances.len(), reach);
        Some(caps)
    }
}

/// The host less those cutters that are prisms along with it, and the cutters that are not.
pub(crate) fn subtract_prisms<'a>(
    host: &Mesh,
    cutters: &[&'a Operand],
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<(Mesh, Vec<&'a Operand>), Declined> {
    // Caps and walls are made anew here, and would lose the file's normals.
    if host.stated_normals.iter().any(|stated| stated.normals != [stated.normals[0]; 3]) {
        return Err(Declined::NoPrisms);
    }
    let stacks = directions(host).into_iter().rev().filter_map(|direction| Stack::new(host, cutters, direction, snap));
    let stack = stacks.max_by_key(Stack::merit).filter(|stack| stack.merit().0 > 0).ok_or(Declined::NoPrisms)?;
    let (x, y) = stack.direction.any_orthonormal_pair();
    let frame = DMat3::from_cols(x, y, stack.direction);
    let (points, edges) = (Vec::with_capacity(32), Vec::with_capacity(32));
    let mut outlines = Outlines {
        origin: host.positions[0],
        view: frame.transpose(),
        points,
        edges,
        result: Mesh::default(),
        reaches: Vec::new(),
    };
    let caps = outlines.add(host, None, snap).ok_or(Declined::NoPrisms)?;
    let mut taken = |(cutter, extent): &(&&Operand, &Option<[f64; 2]>)| {
        extent.is_some() && outlines.add(&cutter.mesh, **extent, snap).is_some()
    };
    let left: Vec<&Operand> =
        cutters.iter().zip(&stack.extents).filter(|entry| !taken(entry)).map(|entry| *entry.0).collect();
    if left.len() == cutters.len() {
        return Err(Declined::NoPrisms);
    }
    let mesh = build_layers(outlines, &stack.levels, caps, snap, triangulator)?;
    debug_assert!(mesh.is_well_formed());
    if mesh.is_closed() { Ok((mesh, left)) } else { Err(Declined::Open) }
}

/// Sweeps each layer's outline from its level to the next, and lays a ledge wherever two layers differ.
fn build_layers(
    outlines: Outlines,
    levels: &[f64],
    caps: [Appearance; 2],
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<Mesh, Declined> {
    let frame = outlines.view.transpose();
    let Outlines { origin, points, edges, result, reaches, .. } = outlines;
    let plane = Arrangement::new(points, edges, snap).ok_or(Declined::Crowded)?;
    let (width, layers) = (plane.points.len() as u32, levels.len() - 1);
    let capacity = (2 * layers + 3) * width as usize;
    let mut mesh = Mesh {
        positions: Vec::with_capacity(capacity),
        triangles: Vec::with_capacity(capacity),
        surfaces: Vec::with_capacity(capacity),
        ..result
    };
    for &level in levels {
        mesh.positions.extend(plane.points.iter().map(|point| origin + frame * point.with_z(level)));
    }
    // Counts the host, the cutters in one layer, and the cutters in another.
    let weight = |one: usize, other: usize| {
        let reaches = &reaches;
        move |source: u32| -> Winding {
            let Some([from, to]) = reaches[source as usize] else { return [1, 0, 0, 0] };
            let cuts = |layer: usize| i32::from(from <= levels[layer] && to >= levels[layer + 1]);
            [0, cuts(one), cuts(other), 0]
        }
    };
    let mut cap = |mesh: &mut Mesh, edges: &[Edge], level: usize, up: bool, appearance: Appearance| {
        let (first, offset) = (mesh.triangles.len(), level as u32 * width);
        let mut edges: Vec<[u32; 2]> = edges.iter().map(|edge| [edge.from + offset, edge.to + offset]).collect();
        triangulator.region(mesh, &mut edges, frame.z_axis).then_some(()).ok_or(Declined::Open)?;
        if !up {
            mesh.flip_from(first);
        }
        mesh.end_surface(appearance);
        Ok(first..mesh.triangles.len())
    };
    for layer in 0..layers {
        let outline = plane.boundary(weight(layer, layer), |[host, cutters, ..]| host > 0 && cutters <= 0);
        if layer == 0 {
            let bottom = cap(&mut mesh, &outline, 0, false, caps[0])?;
            if layers == 1 && mesh.positions.len() == 2 * width as usize {
                let top = bottom
                    .map(|index| mesh.triangles[index])
                    .map(|[a, b, c]| [a + width, c + width, b + width])
                    .collect::<Vec<_>>();
                mesh.triangles.extend(top);
                mesh.end_surface(caps[1]);
            } else if layers == 1 {
                cap(&mut mesh, &outline, 1, true, caps[1])?;
            }
        } else {
            for (solid, open) in [(layer - 1, layer), (layer, layer - 1)] {
                let ledge =
                    plane.boundary(weight(solid, open), |[host, here, there, _]| host > 0 && here <= 0 && there > 0);
                cap(&mut mesh, &ledge, layer, solid < open, Appearance::default())?;
            }
            if layer == layers - 1 {
                cap(&mut mesh, &outline, layers, true, caps[1])?;
            }
        }
        let (here, next) = (layer as u32 * width, (layer as u32 + 1) * width);
        for Edge { from, to, source } in outline {
            mesh.triangles.extend([[here + from, here + to, next + to], [here + from, next + to, next + from]]);
            mesh.surfaces.extend([source; 2]);
        }
    }
    mesh.drop_unused_points();
    Ok(mesh)
}
