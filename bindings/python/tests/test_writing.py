"""Files, bytes, and the ways into other packages."""

import io
import struct
from pathlib import Path

import ifcmesh
import pandas
import pytest
import trimesh
from numpy.testing import assert_allclose
from pytest import approx
from support import DOOR, IN_ROOM, ROOM, TANK, WALL, python, room_with_a_broken_door


@pytest.mark.parametrize("format", ["stl", "glb", "3mf", "png"])
def test_all_ways_write_the_same(room, format):
    scene = room.mesh()
    assert room.save(f"streamed.{format}").files == [f"streamed.{format}"]
    scene.save(Path(f"new/kept.{format}"))
    assert Path(f"streamed.{format}").read_bytes() == Path(f"new/kept.{format}").read_bytes() == scene.to_bytes(format)


@pytest.mark.parametrize("format", ["stl", "obj", "glb"])
def test_another_parser_reads_it(room, format):
    content = room.mesh(element=WALL).to_bytes(format, unit="mm", up="z")
    mesh = trimesh.load(io.BytesIO(content), file_type=format, force="mesh")
    assert mesh.volume == approx(3e9)
    assert_allclose(mesh.bounds, [[10_000, 0, 0], [14_000, 300, 3000]], atol=1e-3)


def test_the_outcome_of_saving(room):
    outcome = room.mesh().save("room.stl", split="storey", offset=(1, 2, 3))
    assert (sorted(outcome.files), outcome.shift) == (["room-Ground.stl", "room-Loft.stl"], (1, 2, 3))
    assert outcome.timings["mesh"] > 0


def test_what_a_format_leaves_out_is_told(room):
    scene = room.mesh(lines=True)
    with pytest.warns(UserWarning, match="left out") as caught:
        scene.to_bytes("stl")
    assert caught[0].filename == __file__
    assert scene.save("room.stl").warnings == [str(caught[0].message)]


def test_the_input_is_never_overwritten():
    Path("room.stl").write_bytes(ROOM.read_bytes())
    with pytest.raises(ifcmesh.OptionError):
        ifcmesh.open("room.stl").save("room.stl")
    assert Path("room.stl").read_bytes() == ROOM.read_bytes()


def test_a_notebook_gets_a_picture(room):
    picture = room.mesh()._repr_png_()
    assert picture.startswith(b"\x89PNG") and struct.unpack(">II", picture[16:24]) == (800, 600)
    assert ifcmesh.Scene.from_meshes({})._repr_png_() is None


def test_pandas():
    table = pandas.DataFrame(ifcmesh.open(room_with_a_broken_door()).mesh().rows()).set_index("id")
    assert list(table.index) == IN_ROOM
    assert table.volume.dtype == float and pandas.isna(table.volume[DOOR])
    assert table.groupby("storey").volume.sum()["Loft"] == approx(7)


def test_trimesh(room):
    scene = room.mesh()
    converted = scene.to_trimesh()
    assert_allclose(converted.bounds, scene.bounds)
    for element in scene:
        mesh = converted.geometry[element.guid]
        assert mesh.is_volume and mesh.volume == approx(element.volume)
        assert mesh.metadata["ifc_class"] == element.ifc_class
    wall = scene.elements[0]
    assert wall.to_trimesh().visual.face_colors[0].tolist() == [255, 0, 0, 255]
    assert wall.mesh.to_trimesh().apply_scale(2).volume == approx(8 * wall.volume)
    (whole,) = room.mesh(element=[WALL, TANK], fuse="all").to_trimesh().geometry.values()
    assert whole.volume == approx(10)


def test_only_numpy_is_needed():
    code = """
import sys, ifcmesh
sys.modules["trimesh"] = sys.modules["typing_extensions"] = None
scene = ifcmesh.open(sys.argv[1]).mesh()
try:
    scene.to_trimesh()
except ImportError as error:
    print(error)
"""
    assert "pip install trimesh" in python(code, ROOM)
