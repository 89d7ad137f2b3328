import errno
import io
import pickle
import random
from pathlib import Path

import ifcmesh
import pytest
import tqdm
from support import HOUSE, IN_ROOM, ROOM


def test_a_missing_file():
    with pytest.raises(FileNotFoundError) as caught:
        ifcmesh.open("lost.ifc")
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert isinstance(error, ifcmesh.MissingFileError) and isinstance(error, ifcmesh.Error)
        assert (error.path, error.filename, error.errno) == ("lost.ifc", "lost.ifc", errno.ENOENT)
        assert str(error) == f"lost.ifc: {error.message}"


@pytest.mark.parametrize("content", [b"", b"hello", bytes(range(256)), b"<?xml version='1.0'?><ifcXML/>"])
def test_a_file_that_is_not_ifc(content):
    Path("other.ifc").write_bytes(content)
    with pytest.raises(ifcmesh.NotIfcError, match=r"^other\.ifc: .") as caught:
        ifcmesh.open("other.ifc")
    assert pickle.loads(pickle.dumps(caught.value)).path == caught.value.path == "other.ifc"


def test_an_output_that_cannot_be_written(room):
    Path("file").touch()
    with pytest.raises(OSError, match="cannot write file.room.glb") as caught:
        room.save("file/room.glb")
    assert caught.value.path == "file/room.glb"


@pytest.mark.parametrize(
    "call, exception, words",
    [
        (lambda room: ifcmesh.open(3), TypeError, "a path, bytes or a binary file, not int"),
        (lambda room: ifcmesh.open(io.StringIO("text")), TypeError, "binary mode"),
        (lambda room: ifcmesh.open(ROOM.read_text()), ValueError, r"text\.encode\(\)"),
        (lambda room: ifcmesh.open("."), ifcmesh.Error, "folder|directory"),
        (lambda room: ifcmesh.Models(ROOM), TypeError, "a list or a mapping"),
        (lambda room: room.mesh(tolerence=1), TypeError, "did you mean 'tolerance'"),
        (lambda room: room.mesh(progres=print), TypeError, "did you mean 'progress'"),
        (lambda room: room.mesh(unit="mm"), ifcmesh.OptionError, "an option for writing"),
        (lambda room: room.mesh().save("a.stl", include="IfcWall"), ifcmesh.OptionError, "an option for meshing"),
        (lambda room: room.mesh(tolerance=0), ValueError, "tolerance must be a number from .*, not 0"),
        (lambda room: room.mesh(tolerance=float("nan")), ValueError, "tolerance must be .*, not nan$"),
        (lambda room: room.mesh(include=int), ValueError, "include must be .*, not <class 'int'>$"),
        (lambda room: room.mesh(uncut="no"), ValueError, "uncut must be true or false"),
        (lambda room: room.mesh(angle=15), ValueError, "radians"),
        (lambda room: room.mesh(element=[]), ValueError, "at least one"),
        (lambda room: room.mesh(include="IfcWal"), ifcmesh.OptionError, "IfcWall"),
        (lambda room: room.mesh(storey="Lofft"), ifcmesh.NoMatchError, "Loft"),
        (lambda room: room.mesh(progress=True), TypeError, "progress must be"),
        (lambda room: room.mesh(progress=tqdm.tqdm), TypeError, "progress must be"),
        (lambda room: room.mesh_element(99_999), LookupError, "99999"),
        (lambda room: room.mesh_element(1.5), TypeError, "GlobalId"),
        (lambda room: room.save("room.xyz"), ifcmesh.OptionError, "glb"),
        (lambda room: room.mesh().to_bytes("xyz"), ifcmesh.OptionError, "glb"),
        (lambda room: room.save("grid.glb", include="IfcGrid"), ifcmesh.Error, "lines=True"),
        (lambda room: ifcmesh.open(HOUSE).mesh(frame="map"), ifcmesh.NoFrameError, "house.ifc"),
        (lambda room: ifcmesh.set_threads(0), ValueError, "from 1 to"),
    ],
)
def test_a_wrong_call_is_told_why(room, call, exception, words):
    with pytest.raises(exception, match=words):
        call(room)
    assert list(Path().iterdir()) == []


def test_a_panic_is_an_exception(room):
    with pytest.raises(ifcmesh.InternalError, match="please report it: a test"):
        ifcmesh._core._panic()
    assert len(room.mesh()) == len(IN_ROOM)


def test_damage_at_random_gives_a_scene_or_a_plain_error():
    chance, meshed = random.Random(0), 0
    for _ in range(200):
        content = bytearray(ROOM.read_bytes())
        for _ in range(5):
            content[chance.randrange(len(content))] = chance.choice(b"0123456789#$(),.-';\xff")
        try:
            scene = ifcmesh.open(content).mesh(max_triangles=10_000)
        except ifcmesh.Error as error:
            assert not isinstance(error, ifcmesh.InternalError)
            continue
        meshed += 1
        for element in scene:
            assert len(element.faces) == element.triangle_count
            assert repr(element) and isinstance(element.properties, dict)
    assert meshed > 100
