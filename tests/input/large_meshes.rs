//! Shells and face sets that are long enough for threads to share them.

use super::*;

const SIDE: u64 = 120;

/// The corners of a flat grid of unit squares, in rows.
fn points() -> impl Iterator<Item = String> {
    (0..=SIDE).flat_map(|x| (0..=SIDE).map(move |y| format!("({x}.,{y}.,0.)")))
}

/// Its triangles, by the numbers of their points from 1.
fn triangles() -> impl Iterator<Item = [u64; 3]> {
    let corners = (0..SIDE).flat_map(|x| (1..=SIDE).map(move |y| x * (SIDE + 1) + y));
    corners.flat_map(|k| [[k, k + SIDE + 1, k + 1], [k + 1, k + SIDE + 1, k + SIDE + 2]])
}

/// The points' ids are `stride` apart.
fn shell(stride: u64) -> String {
    let point_id = |number: u64| 1_000_000 + stride * number;
    let mut data =
        String::from_iter(points().zip(1..).map(|(at, k)| format!("#{}=IFCCARTESIANPOINT({at});", point_id(k))));
    let mut faces = Vec::new();
    for (corners, face) in triangles().zip((10..).step_by(3)) {
        let ([a, b, c], bound, ring) = (corners.map(point_id), face + 1, face + 2);
        data += &format!("#{face}=IFCFACE((#{bound}));#{bound}=IFCFACEBOUND(#{ring},.F.);");
        data += &format!("#{ring}=IFCPOLYLOOP((#{c},#{b},#{a}));");
        faces.push(format!("#{face}"));
    }
    data + &format!("#1=IFCSHELLBASEDSURFACEMODEL((#2));#2=IFCOPENSHELL(({}));", faces.join(","))
}

fn face_set() -> String {
    let triangles = Vec::from_iter(triangles().map(|[a, b, c]| format!("({a},{b},{c})"))).join(",");
    let points = Vec::from_iter(points()).join(",");
    format!("#1=IFCTRIANGULATEDFACESET(#2,$,.F.,({triangles}),$);#2=IFCCARTESIANPOINTLIST3D(({points}));")
}

#[track_caller]
fn assert_lacks(data: &str, triangles: u64) {
    let scene = scene(common::file("IFC4", data));
    let [grid] = scene.elements() else { panic!("{} elements", scene.elements().len()) };
    assert_eq!(grid.status(), if triangles == 0 { Status::Exact } else { Status::Degraded });
    assert_eq!(grid.triangle_count(), 2 * SIDE * SIDE - triangles);
    assert_eq!(grid.area(), (SIDE * SIDE) as f64 - triangles as f64 / 2.0);
    assert!(grid.instances()[0].shape().buffers().normals().iter().all(|&normal| normal == [0.0, 0.0, 1.0]));
}

#[test]
fn a_bad_point_or_face_of_a_shell_costs_only_its_triangles() {
    for data in [shell(1), shell(1 << 20)] {
        assert_lacks(&data, 0);
        assert_lacks(&data.replace("((70.,70.,0.))", "((70.,'x',0.))"), 6);
        assert_lacks(&data.replace("#30010=IFCFACE((#30011));", ""), 1);
    }
}

#[test]
fn a_bad_index_of_a_face_set_costs_only_its_triangle() {
    let data = face_set();
    assert_lacks(&data, 0);
    assert_lacks(&data.replace("(70.,70.,0.)", "(IFCLENGTHMEASURE(70.),7.E1)"), 0);
    for bad in ["(0,10121,10001)", "(99999,10121,10001)", "($,10121,10001)"] {
        assert_lacks(&data.replace("(10000,10121,10001)", bad), 1);
    }
}
