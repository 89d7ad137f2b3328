"""What meshing gives, against the measures that room.ifc was written with."""

import math

import ifcmesh
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from support import (
    DOOR,
    FLIGHT,
    IN_ROOM,
    MIRRORED_POST,
    POST,
    ROOM,
    TANK,
    WALL,
    placed,
    room_with_a_broken_door,
    volume,
)

POST_VOLUME = math.pi * 0.2**2 * 3


def test_a_wall(elements):
    wall = elements[WALL]
    assert wall.row() == {
        "id": WALL,
        "guid": f"{WALL:022}",
        "ifc_class": "IfcWall",
        "name": "Südwand",
        "file": None,
        "storey": "Ground",
        "status": "exact",
        "is_closed": True,
        "volume": approx(3),
        "area": approx(2 * 10 + 0.3 * 18),
        "length": 0,
        "triangle_count": len(wall.faces),
    }
    assert_allclose(wall.bounds, [[10, 0, 0], [14, 0.3, 3]])
    assert_allclose([wall.vertices.min(axis=0), wall.vertices.max(axis=0)], wall.bounds)
    assert (wall.vertices.dtype, wall.faces.dtype, wall.notes) == (np.float64, np.uint32, [])


def test_triangles_face_outward_even_where_mirrored(elements):
    volumes = {id: volume(element.vertices, element.faces) for id, element in elements.items()}
    post = approx(POST_VOLUME, rel=0.01)
    assert volumes == {
        WALL: approx(3),
        DOOR: approx(0.1),
        POST: post,
        MIRRORED_POST: post,
        FLIGHT: approx(4),
        TANK: approx(7),
    }


def test_instances_share_a_shape(room):
    scene = room.mesh(include="IfcColumn")
    (first,), (second,) = (element.instances for element in scene.elements)
    assert scene.shapes == (first.shape,) == (second.shape,)
    assert len({first.shape, second.shape}) == scene.outcome.shape_count == 1
    assert (first.is_mirrored, second.is_mirrored) == (False, True)
    assert_allclose(second.transform, [[-1, 0, 0, 10], [0, 1, 0, 4], [0, 0, 1, 0], [0, 0, 0, 1]])
    assert_allclose(placed(second.shape.vertices, second.transform), scene.elements[1].vertices)


@pytest.mark.parametrize("way", ["mesh", "stream"])
def test_buffers(room, way):
    (wall,) = getattr(room, way)(element=WALL)
    shape = wall.instances[0].shape
    assert (shape.positions.dtype, shape.normals.dtype, shape.indices.dtype) == (np.float32, np.float32, np.uint32)
    assert volume(shape.positions, shape.indices) == approx(3) == shape.to_mesh().volume
    a, b, c = shape.positions[shape.indices].transpose(1, 0, 2)
    facing = np.cross(b - a, c - a)
    assert_allclose(shape.normals[shape.indices[:, 0]], facing / np.linalg.norm(facing, axis=1)[:, None], atol=1e-6)
    assert_allclose(shape.bounds, [[0, 0, 0], [4, 0.3, 3]])
    assert (shape.is_closed, shape.triangle_count, len(shape.feature_edges())) == (True, len(shape.indices), 24)


def test_colours(elements):
    wall, door = elements[WALL], elements[DOOR]
    (painted,), (bare,) = wall.instances[0].shape.ranges, door.instances[0].shape.ranges
    assert (painted.colour, painted.triangles, bare.colour) == ((1, 0, 0, 1), slice(0, wall.triangle_count), None)
    assert wall.colour_name(painted.colour) == "Red paint"
    assert_allclose(wall.face_colours, [painted.colour] * wall.triangle_count)
    assert_allclose(door.face_colours, [door.instances[0].colour] * 12, rtol=1e-6)


def test_relations(elements):
    wall, door, post, flight = (elements[id] for id in (WALL, DOOR, POST, FLIGHT))
    assert (door.host.id, wall.host, flight.aggregate.name, flight.parent.id) == (WALL, None, "Stair", 450)
    assert (post.type_object.name, wall.type_object, wall.presentation_layers) == ("Round post", None, ["A-WALL"])
    storey = wall.container
    assert (storey.id, storey.ifc_class, storey.name, storey.parent.name) == (15, "IfcBuildingStorey", "Ground", "Hut")
    assert len({element.container for element in elements.values()}) == 2
    layers = [(it.id, it.name, it.category, it.part_name, it.thickness) for it in wall.materials]
    assert layers == [(120, "Wool", "insulation", "Outside", 0.1), (121, "Brick", None, None, 0.2)]
    assert wall.is_a("IfcBuildingElement") and not wall.is_a("IfcDoor")


def test_properties(elements):
    properties = elements[WALL].properties
    assert properties == {
        "Pset_WallCommon": {"IsExternal": True, "Courses": 40},
        "Qto_WallBaseQuantities": {"Length": 4},
    }
    assert [type(value) for values in properties.values() for value in values.values()] == [bool, int, float]
    (reference,) = elements[POST].property_details["sets"][0]["properties"]
    assert (reference["id"], reference["value"], reference["inherited"]) == (325, "P1", True)


def test_items(elements):
    items = elements[FLIGHT].items
    assert [(it.id, it.is_closed, it.volume, it.area) for it in items] == [
        (id, True, approx(2), approx(10)) for id in (403, 404)
    ]
    shape = items[1].instance.shape
    assert volume(shape.vertices, shape.faces[items[1].triangles]) == approx(2)
    assert items[1].self_intersection() is None


def test_layers(room):
    (wall,) = room.mesh(element=WALL, layers=True)
    layers = [(it.material, it.thickness, it.is_closed, it.volume, len(it.items)) for it in wall.layers]
    assert layers == [("Wool", 0.1, True, approx(1), 1), ("Brick", 0.2, True, approx(2), 1)]


def test_fusing(room):
    assert room.mesh(element=FLIGHT, fuse="element").elements[0].volume == approx(3)
    assert room.mesh().whole is None
    scene = room.mesh(element=[FLIGHT, TANK], fuse="all")
    assert scene.whole.volume == approx(3 + 7) == scene.outcome.whole["volume"]
    assert room.mesh(element=[FLIGHT, TANK], fill=True).whole.volume == approx(3 + 8)


def test_lines(room):
    assert [(it["id"], it["type"]) for it in room.mesh().outcome.skipped] == [(700, "IfcGrid")]
    scene = room.mesh(include="IfcGrid", lines=True)
    (grid,) = scene.elements
    assert (grid.length, grid.volume, grid.faces.shape, scene.outcome.line_element_count) == (9, None, (0, 3), 1)
    ends = {it.shape.tag: placed(it.shape.polyline, it.transform)[-1].tolist() for it in grid.instances}
    assert ends == {"A": [14, 0, 0], "1": [10, 5, 0]}


def test_connections(room):
    (joint,) = room.mesh(connections=True)
    assert (joint.relating, joint.related, joint.length, joint.instances[0].end) == (WALL, DOOR, 2, "relating")


def test_frames(room):
    scene = room.mesh(element=WALL, frame="map")
    assert (scene.outcome.frame, scene.outcome.crs) == ("map", "EPSG:25832")
    assert_allclose(scene.bounds[0], [1010, 2000, 10])
    assert_allclose(scene.outcome.inputs[0]["transform"][:3, 3], [1000, 2000, 10])


@pytest.mark.parametrize("key", [POST, np.int64(POST), f"{POST:022}"])
def test_one_element(room, key):
    coarse, fine = room.mesh_element(key), room.mesh_element(key, tolerance=1e-5)
    assert coarse.id == POST
    assert coarse.volume < fine.volume == approx(POST_VOLUME, rel=1e-4)


def test_an_element_with_no_body(room):
    assert room.mesh_element(450) is None


@pytest.mark.parametrize("form", [list, tuple, set, iter, np.array])
def test_a_filter_takes_any_iterable(room, form):
    assert [it.id for it in room.mesh(element=form([DOOR, TANK]))] == [DOOR, TANK]
    assert [it.id for it in room.mesh(include=form(["IfcDoor", "IfcTank"]))] == [DOOR, TANK]


def test_a_scene_is_a_sequence(room):
    scene = room.mesh()
    assert (scene[0].id, scene[-1].id, scene[1:3], tuple(scene)) == (WALL, TANK, scene.elements[1:3], scene.elements)
    with pytest.raises(IndexError):
        scene[len(scene)]


def test_none_is_the_default(room):
    assert [it.id for it in room.mesh(include=None, tolerance=None, fuse=None)] == IN_ROOM


def test_a_failed_element_costs_only_itself():
    scene = ifcmesh.open(room_with_a_broken_door()).mesh()
    door = scene.elements[1]
    assert (door.status, door.is_closed, door.volume, door.bounds, door.instances) == ("failed", False, None, None, [])
    assert door.vertices.shape == door.faces.shape == (0, 3)
    (note,) = door.notes
    assert (note.status, note.entity) == ("failed", 203)
    assert "radius" in note.message and str(note).startswith("#203")
    assert {note, door.notes[0]} == {note}
    outcome = scene.outcome
    assert (outcome.is_complete, outcome.statuses) == (False, {"exact": 5, "repaired": 0, "degraded": 0, "failed": 1})
    assert [(it["note"]["kind"], it["element"], it["count"]) for it in outcome.causes] == [(note.kind, DOOR, 1)]


def test_a_file_that_is_cut_short_is_told():
    outcome = ifcmesh.open(ROOM.read_bytes().partition(b"IFCTANK")[0]).mesh().outcome
    assert (outcome.element_count, outcome.is_complete, bool(outcome.damage)) == (5, False, True)
