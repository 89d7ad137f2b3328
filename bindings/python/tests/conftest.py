import ifcmesh
import pytest
from support import ROOM, SHARED, pierced_spheres


@pytest.fixture
def room():
    return ifcmesh.open(ROOM)


@pytest.fixture
def elements(room):
    return {element.id: element for element in room.mesh()}


@pytest.fixture(scope="session")
def slow_file(tmp_path_factory):
    """It takes many seconds to mesh, so a test can stop it on the way."""
    path = tmp_path_factory.mktemp("slow") / "spheres.ifc"
    path.write_bytes(pierced_spheres(20_000))
    return path


@pytest.fixture
def duplex():
    path = SHARED / "corpus/models/duplex.ifc"
    if not path.exists():
        pytest.skip("there is no ../shared")
    return path


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
