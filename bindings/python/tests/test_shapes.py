"""Each constructor of `ifcmesh.shape`, against a closed form."""

from math import pi, sqrt

import ifcmesh
import numpy as np
import pytest
from ifcmesh.shape import (
    Curve,
    Flange,
    Guide,
    Knots,
    Mesher,
    Profile,
    Segment,
    Solid,
    Stationing,
    Surface,
    frame,
    rotation,
    translation,
)
from numpy.testing import assert_allclose
from pytest import approx
from support import WALL

ORIGIN, X, Y, Z = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)
CUBE = Solid.block((2, 2, 2))
SHIFTED = CUBE.transformed(translation((1, 1, 1)))
SQUARE = Profile.rectangle(1, 1)
BESIDE_Y = SQUARE.transformed(translation((2, 0)))
LINE = Curve.polyline([(0, 0), (4, 0)])
BEND = Curve.polyline([(0, 0), (4, 0), (4, 4)])
CORNERS = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (1, 2), (2, 2), (2, 1)]
TETRAHEDRON = [ORIGIN, X, Y, Z], [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]


def fine(solid):
    return Mesher(tolerance=2e-4, angle=0.04).mesh(solid)


def close_to(value):
    return approx(value, rel=2e-3)


VOLUMES = {
    "block": (lambda: Solid.block((1, 2, 3)), 6),
    "cylinder": (lambda: Solid.cylinder(1, 2), 2 * pi),
    "cone": (lambda: Solid.cone(1, 3), pi),
    "sphere": (lambda: Solid.sphere(0.5), pi / 6),
    "pyramid": (lambda: Solid.pyramid((1, 2, 3)), 2),
    "extrusion": (lambda: Solid.extrusion(SQUARE, (1, 1, -2)), 2),
    "revolution": (lambda: Solid.revolution(BESIDE_Y, ORIGIN, Y), 4 * pi),
    "half a revolution": (lambda: Solid.revolution(BESIDE_Y, ORIGIN, Y, pi), 2 * pi),
    "tapered": (lambda: Solid.segments([Segment.extruded(SQUARE, (0, 0, 3)).tapered(2)]), 7),
    "morphed": (lambda: Solid.segments([Segment.extruded(SQUARE, Z).morphed(Profile.rectangle(3, 1))]), 2),
    "revolved": (lambda: Solid.segments([Segment.revolved(BESIDE_Y, ORIGIN, Y, 1, start=2).placed(frame(X))]), 2),
    "sweep": (lambda: Solid.sweep(SQUARE, BEND), 8),
    "tube": (lambda: Solid.tube(LINE, 0.5, 0.25), 0.75 * pi),
    "sectioned": (
        lambda: Solid.sectioned(
            Stationing(LINE), [(1, SQUARE, None), (3, Profile.rectangle(3, 1), np.eye(4))], Guide.track()
        ),
        4,
    ),
    "spine": (lambda: Solid.spine(LINE, [(SQUARE, frame(ORIGIN, X, Y)), (SQUARE, frame((4, 0, 0), X, Y))]), 4),
    "polyhedron": (lambda: Solid.polyhedron(*TETRAHEDRON), 1 / 6),
    "from a mesh": (lambda: Solid.from_mesh(ifcmesh.Mesh(*TETRAHEDRON)), 1 / 6),
    "union": (lambda: CUBE | SHIFTED, 15),
    "intersection": (lambda: CUBE & SHIFTED, 1),
    "difference": (lambda: CUBE - SHIFTED, 7),
    "half-space": (lambda: CUBE - Solid.half_space((0, 0, 0.5), Z), 6),
    "bounded half-space": (lambda: CUBE - Solid.bounded_half_space(Z, Z, SQUARE, frame=translation((1, 1))), 7),
    "cavity": (lambda: Solid.block((4, 4, 4)).with_cavities(SHIFTED), 56),
    "mirrored": (lambda: CUBE.transformed(np.diag([-2, 1, 1, 1])), 16),
}


@pytest.mark.parametrize("build, volume", VOLUMES.values(), ids=VOLUMES)
def test_solids(build, volume):
    assert fine(build()).volume == close_to(volume)


AREAS = {
    "outline": (lambda: Profile(BEND), 8),
    "polygon": (lambda: Profile.polygon(CORNERS[:3]), 4.5),
    "rounded": (lambda: Profile.rounded_rectangle(2, 3, 0.5), 5 + pi / 4),
    "hollow rectangle": (lambda: Profile.hollow_rectangle(2, 3, 0.5, 0.5), 3 + pi / 4),
    "circle": (lambda: Profile.circle(1), pi),
    "hollow circle": (lambda: Profile.hollow_circle(1, 0.5), 0.75 * pi),
    "ellipse": (lambda: Profile.ellipse(1, 2), 2 * pi),
    "trapezium": (lambda: Profile.trapezium(3, 1, 2, 0.5), 4),
    "centre line": (lambda: Profile.centre_line(BEND, 0.5), 4),
    "I": (lambda: Profile.i_shape(10, 1, Flange(6, 2, fillet=1)), 30 + 4 - pi),
    "unequal I": (lambda: Profile.i_shape(10, 1, Flange(6, 2), Flange(4, 1)), 23),
    "L": (lambda: Profile.l_shape(10, Flange(6, 1)), 15),
    "T": (lambda: Profile.t_shape(10, 1, Flange(6, 2)), 20),
    "U": (lambda: Profile.u_shape(10, 1, Flange(6, 2)), 30),
    "Z": (lambda: Profile.z_shape(10, 1, Flange(5, 2)), 26),
    "C": (lambda: Profile.c_shape(10, 6, 1, 3), 24),
    "hole": (lambda: Profile.rectangle(3, 3).with_hole(Curve.circle(1)), 9 - pi),
    "union": (lambda: SQUARE.union(SQUARE.transformed(translation((0.5, 0)))), 1.5),
}


@pytest.mark.parametrize("build, area", AREAS.values(), ids=AREAS)
def test_profiles(build, area):
    assert fine(Solid.extrusion(build(), Z)).volume == close_to(area)


GRID = [(0, 0), (0, 3), (2, 0), (2, 3)]
SHEETS = {
    "sheet": (lambda: Solid.sheet(SQUARE), 1),
    "open profile": (lambda: Solid.extrusion(Profile.open(BEND), Z), 8),
    "boundary": (lambda: Solid.extrusion(SQUARE.boundary(), Z), 4),
    "face with a hole": (lambda: Solid.polyhedron(CORNERS, [[0, 1, 2, 3]], {0: [[4, 5, 6, 7]]}), 8),
    "plane": (lambda: Solid.patch(Surface.plane(), (0, 0), (2, 3)), 6),
    "cylinder": (lambda: Solid.patch(Surface.cylinder(2), (0, 0), (1, 3)), 6),
    "sphere": (lambda: Solid.patch(Surface.sphere(1), (0, 0), (1, pi / 6)), 0.5),
    "torus": (lambda: Solid.patch(Surface.torus(2, 0.25), (0, 0), (1, 2 * pi)), pi),
    "extrusion": (lambda: Solid.patch(Surface.extrusion(LINE, Z), (0, 0), (1, 2)), 8),
    "revolution": (lambda: Solid.patch(Surface.revolution(LINE, Y, X), (0, 0), (2, 1)), 8),
    "spline": (lambda: Solid.patch(Surface.spline(Knots.bezier(1, 2), Knots.bezier(1, 2), GRID), (0, 0), (1, 1)), 6),
}


@pytest.mark.parametrize("build, area", SHEETS.values(), ids=SHEETS)
def test_surfaces(build, area):
    mesh = fine(build())
    assert (mesh.is_closed, mesh.volume, mesh.area) == (False, None, close_to(area))


# Each with its length and its last point.
CURVES = {
    "circle": (lambda: Curve.circle(1, frame=translation(Z)), 2 * pi, (1, 0, 1)),
    "arc": (lambda: Curve.arc(2, 0, -pi / 2), pi, (0, -2, 0)),
    "arc of an ellipse": (lambda: Curve.arc((2, 1), 0, pi / 2), 2.422112, Y),
    "arc through": (lambda: Curve.arc_through(X, Y, (-1, 0)), pi, (-1, 0, 0)),
    "spline": (lambda: Curve.spline(Knots(2, [0, 0, 0, 1, 1, 1]), [X, (1, 1, 0), Y], [1, sqrt(0.5), 1]), pi / 2, Y),
    "spiral": (lambda: Curve.spiral([1], 0, pi), pi, (0, 2, 0)),
    "spiral with a wave": (lambda: Curve.spiral([0], 0, pi, cosine=(1, 1e-6)), pi, (0, 2, 0)),
    "polynomial": (lambda: Curve.polynomial([Z, (3, 4, 0)], 0, 2), 10, (6, 8, 1)),
    "joined": (lambda: LINE.then(BEND.reversed().transformed(translation((0, -4)))), 12, (0, -4, 0)),
    "turned": (lambda: LINE.transformed(rotation((0, 0, 5), pi / 2)), 4, (0, 4, 0)),
    "offset": (lambda: LINE.offset(1), 4, (4, 1, 0)),
    "filleted": (lambda: BEND.filleted(1), 6 + pi / 2, (4, 4, 0)),
    "slice": (lambda: Stationing(BEND).slice(3, 6), 3, (4, 2, 0)),
    "graded": (lambda: Stationing(LINE).graded(Curve.polyline([(0, 0), (4, 3)])), 4, (4, 0, 3)),
    "beside": (lambda: Stationing(LINE).offset_by_distances([(0, 1, 2), (4, 1, 2)]), 4, (4, 1, 2)),
    "on a surface": (lambda: Surface.cylinder(2).curve(Curve.polyline([(0, 1), (pi, 1)])), 2 * pi, (-2, 0, 1)),
    "path": (lambda: Segment.extruded(SQUARE, Z).path, 1, Z),
    "joint path": (lambda: Segment.joint_path([Segment.extruded(SQUARE, Z)] * 2), 2, (0, 0, 2)),
}


@pytest.mark.parametrize("build, length, end", CURVES.values(), ids=CURVES)
def test_curves(build, length, end):
    curve = build()
    assert curve.length == close_to(length)
    assert_allclose([curve.end, Mesher().polyline(curve)[-1]], [end, end], atol=1e-5)


@pytest.mark.parametrize(
    "guide, size",
    [
        (Guide.fixed(Y), (4, 2, 1)),
        (Guide.fixed(Z), (4, 1, 2)),
        (Guide.canted(Z), (4, 1, 2)),
        (Guide.surface_normal(Surface.plane()), (4, 1, 2)),
        (Guide.track(upright=True), (4, 2, 1)),
    ],
)
def test_guides(guide, size):
    low, high = fine(Solid.sweep(Profile.rectangle(2, 1), LINE, guide)).bounds
    assert_allclose(high - low, size)


def test_places_and_parameters():
    assert_allclose(frame((1, 2, 3), X, Y), [[0, 0, 1, 1], [1, 0, 0, 2], [0, 1, 0, 3], [0, 0, 0, 1]])
    assert_allclose(Stationing(BEND).frame_at(5), translation((4, 1)) @ rotation(Z, pi / 2), atol=1e-12)
    assert_allclose(Surface.cylinder(2).point(0, 3), (2, 0, 3))
    assert (Knots.bezier(2, 5).breaks, Stationing(BEND).length) == ([0, 1, 2], 8)
    assert (Curve.circle(1).is_closed, Stationing(BEND).curve.is_closed) == (True, False)


def test_meshes():
    mesh = Mesher().union(iter([CUBE, SHIFTED]))
    assert (mesh.volume, mesh.area, mesh.self_intersection()) == (approx(15), approx(42), None)
    assert mesh.transformed(np.diag([-1, 1, 2, 1])).volume == approx(30)
    a, b = fine(CUBE), fine(SHIFTED.transformed(translation((0.1, 0.2, 0.3))))
    crossing = ifcmesh.Mesh(np.vstack([a.vertices, b.vertices]), np.vstack([a.faces, b.faces + len(a.vertices)]))
    assert (crossing.self_intersection() >= 1).all() and len(crossing.feature_edges()) == 24
    assert fine(CUBE - CUBE).bounds is None


def test_a_built_solid_cuts_an_element_and_is_saved(room):
    wall = Solid.from_mesh(room.mesh_element(WALL).mesh)
    window = Solid.block((1, 1, 1)).transformed(translation((12.5, -0.5, 1)))
    scene = ifcmesh.Scene.from_meshes({"wall": fine(wall - window), "cube": fine(CUBE.coloured((0, 0, 1)))})
    assert [(it.name, it.volume) for it in scene] == [("wall", approx(2.7)), ("cube", approx(8))]
    assert [it.face_colours[0].tolist() for it in scene] == [[1, 0, 0, 1], [0, 0, 1, 1]]
    assert b"\no cube\n" in scene.to_bytes("obj")


def test_a_cut_that_is_left_out_is_told():
    mesher = Mesher()
    with pytest.warns(UserWarning):
        assert mesher.mesh(CUBE - Solid.sheet(SQUARE).transformed(translation((1, 1, 1)))).volume == approx(8)
    assert [note.status for note in mesher.take_notes()] == ["degraded"]
    assert mesher.take_notes() == []


def nested(levels):
    solid = CUBE
    for _ in range(levels):
        solid = solid.transformed(translation(X)) | Solid.half_space(ORIGIN, Z) & CUBE
    return solid


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Solid.sphere(-1), "radius"),
        (lambda: Solid.block((1, 1, np.nan)), "NaN"),
        (lambda: Solid.block((1, 2, 3, 4)), "two or three numbers"),
        (lambda: Solid.polyhedron(CORNERS, [[0, 1, 99]]), "out of range"),
        (lambda: Solid.polyhedron(CORNERS, [[0, 1, 2]], {1: []}), "no face 1"),
        (lambda: CUBE.transformed(np.eye(3)), "4 by 4"),
        (lambda: CUBE.transformed(translation(X).T), "last row"),
        (lambda: CUBE.coloured((255, 0, 0)), "from 0 to 1"),
        (lambda: SQUARE.transformed(translation(Z)), "XY plane"),
        (lambda: Profile.polygon([X, Y, Z]), "XY plane"),
        (lambda: rotation(ORIGIN, 1), "direction"),
        (lambda: ifcmesh.Mesh([X, Y, Z], [[0, 1, 3]]), "3"),
        (lambda: ifcmesh.Mesh([X, Y, Z], [[0, 1, -1]]), "-1 is no index"),
        (lambda: ifcmesh.Mesh([X, Y, Z], [[0, 1, 1.5]]), "whole numbers"),
        (lambda: Mesher(max_triangles=10).mesh(Solid.sphere(1)), "triangles"),
        (lambda: nested(100_000), "nest"),
    ],
)
def test_a_wrong_shape_is_told_why(call, words):
    with pytest.raises(ifcmesh.ShapeError, match=words):
        call()
