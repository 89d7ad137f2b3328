import ifcmesh
import pytest
from support import HOUSE, IN_ROOM


def test_a_stream_gives_what_a_scene_has():
    model = ifcmesh.open(HOUSE)
    stream, scene = model.stream(tolerance=0.01), model.mesh(tolerance=0.01)
    assert stream.outcome is None
    assert [element.row() for element in stream] == scene.rows()
    assert stream.outcome.triangle_count == scene.outcome.triangle_count
    assert list(stream) == []


def test_a_stream_that_was_left_goes_on(room):
    stream = room.stream()
    assert [next(stream).id, *(element.id for element in stream)] == IN_ROOM


@pytest.mark.parametrize("taken", [0, 1])
def test_a_closed_stream_gives_no_more(room, taken):
    with room.stream() as stream:
        for _ in range(taken):
            next(stream)
    assert (list(stream), stream.outcome) == ([], None)


def test_a_stream_that_waits_holds_up_no_other_work(slow_file, room):
    ifcmesh.set_threads(1)
    try:
        with ifcmesh.open(slow_file).stream(angle=1.5, tolerance=1) as stream:
            next(stream)
            assert len(room.mesh()) == len(list(room.stream())) == len(IN_ROOM)
    finally:
        ifcmesh.set_threads(None)


def test_errors(room):
    with pytest.raises(ifcmesh.OptionError):
        room.stream(tolerance=-1)
    stream = room.stream(storey="Cellar")
    with pytest.raises(ifcmesh.NoMatchError, match="Cellar"):
        next(stream)
    assert list(stream) == []
