"""The forms of input, and what a model tells with no meshing."""

import gzip
import io
import os
import sys
import zipfile
from pathlib import Path

import ifcmesh
import pytest
from support import IN_ROOM, ROOM, WALL, room_with, room_with_a_broken_door


def zipped(content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("room.ifc", content)
    return out.getvalue()


def ids(elements):
    return [element.id for element in elements]


@pytest.mark.parametrize("form", [bytes, bytearray, memoryview, io.BytesIO, gzip.compress, zipped])
def test_content(form):
    model = ifcmesh.open(form(ROOM.read_bytes()))
    assert (model.path, model.schema, ids(model.mesh())) == (None, "IFC4", IN_ROOM)


@pytest.mark.parametrize("form", [str, Path])
@pytest.mark.parametrize(
    "name", ["room.ifc", "Südhaus 北.ifc", os.fsdecode(b"\xff.ifc") if sys.platform == "linux" else "x"]
)
def test_paths(form, name):
    Path(name).write_bytes(ROOM.read_bytes())
    model = ifcmesh.open(form(name))
    assert (model.path, ids(model.mesh())) == (name, IN_ROOM)


def test_a_model_does_not_depend_on_its_source():
    content = bytearray(ROOM.read_bytes())
    Path("room.ifc").write_bytes(content)
    models = [ifcmesh.open(content), ifcmesh.open("room.ifc")]
    content.clear()
    Path("room.ifc").write_bytes(b"")
    assert [ids(model.mesh()) for model in models] == [IN_ROOM, IN_ROOM]


def test_shapes_alone(room):
    scene = ifcmesh.open_shapes(ROOM).mesh()
    assert scene.to_bytes("glb") == room.mesh().to_bytes("glb")
    assert scene.elements[0].property_details["notes"] and not room.object(WALL).property_details["notes"]


def test_limits():
    with pytest.raises(ifcmesh.LimitError):
        ifcmesh.open(gzip.compress(ROOM.read_bytes()), unzipped_size=100)
    assert ifcmesh.open(ROOM).mesh().outcome.is_complete
    assert not ifcmesh.open(ROOM, depth=1).mesh().outcome.is_complete
    assert not ifcmesh.open(ROOM, expansion=2).mesh(element=500).outcome.is_complete
    assert not ifcmesh.open(ROOM).mesh(max_triangles=20).outcome.is_complete


def test_info(room):
    info = room.info()
    assert (info["schema"], info["project"], info["counts"]["IfcColumn"]) == ("IFC4", "Room", 2)
    assert [(storey["name"], storey["elevation"]) for storey in info["storeys"]] == [("Ground", 0), ("Loft", 3)]
    assert info["georeferencing"]["operations"][0]["crs"] == "EPSG:25832"


def test_check(room):
    assert room.check()["ok"]
    assert (room.check()["self_intersections"], room.check(deep=True)["self_intersections"]) == (None, [])
    findings = ifcmesh.open(room_with_a_broken_door()).check()
    assert (findings["ok"], [(it["id"], it["status"]) for it in findings["elements"]]) == (False, [(200, "failed")])
    findings = ifcmesh.open(room_with("IFCDIRECTION((0.,1.,0.))", "IFCDIRECTION((0.,0.,0.))")).check()
    assert 317 in [rule["id"] for rule in findings["rules"]]


def test_objects(room):
    wall = room.object(WALL)
    assert (wall.id, wall.guid, wall.ifc_class, wall.name) == (WALL, f"{WALL:022}", "IfcWall", "Südwand")
    assert wall.is_a("IfcElement") and not wall.is_a("IfcDoor")
    assert wall.properties["Pset_WallCommon"]["IsExternal"] is True
    assert [material.name for material in wall.materials] == ["Wool", "Brick"]
    assert [wall.parent.name, wall.parent.parent.name] == ["Ground", "Hut"]
    assert (room.object(400).aggregate, room.object(300).type_object) == (room.object(450), room.object(320))
    assert len({room.object(WALL), room.object(WALL), room.object(200)}) == 2
    assert (room.object(200).host, wall.presentation_layers) == (wall, ["A-WALL"])
    assert room.object(99_999) is None


def test_several_models(room):
    models = ifcmesh.Models({"old": room, "new": ROOM.read_bytes()})
    assert (models.names, list(models), len(models), models["old"].path) == (
        ["old", "new"],
        ["old", "new"],
        2,
        str(ROOM),
    )
    expected = [("old", WALL), ("new", WALL)]
    assert [(wall.file, wall.id) for wall in models.mesh(include="IfcWall")] == expected
    assert [(wall.file, wall.id) for wall in models.stream(include="IfcWall")] == expected
    assert models.save("both.glb").element_count == 2 * len(IN_ROOM)
    with pytest.raises(KeyError, match="other"):
        models["other"]


def test_one_of_several_cannot_be_read():
    with pytest.raises(FileNotFoundError, match="lost.ifc"):
        ifcmesh.Models([ROOM, "lost.ifc"])
    models = ifcmesh.Models([ROOM, "lost.ifc"], skip_unreadable=True)
    outcome = models.mesh().outcome
    assert (models.names, outcome.is_complete) == ([str(ROOM)], False)
    assert "lost.ifc" in outcome.damage[0]
