"""The GIL, Ctrl-C, progress and fork."""

import io
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ifcmesh
import pytest
from support import HOUSE, IN_ROOM, PATIENCE, ROOM, pierced_spheres, python
from tqdm import tqdm

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="the system has no fork")

WAYS = {
    "mesh": lambda model, **options: model.mesh(**options),
    "stream": lambda model, **options: list(model.stream(**options)),
    "save": lambda model, **options: model.save("new/out.glb", **options),
    "check": lambda model, **options: model.check(**options),
}
each_way = pytest.mark.parametrize("work", WAYS.values(), ids=WAYS)


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C in a moment."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    yield timer.start
    timer.cancel()
    signal.signal(signal.SIGINT, before)


@each_way
def test_other_threads_run_meanwhile(work):
    model, begun, seen = ifcmesh.open(pierced_spheres(100)), threading.Event(), []
    other = threading.Thread(target=lambda: seen.append(begun.wait()))
    interval = sys.getswitchinterval()
    # Now a thread runs only when another gives up the GIL.
    sys.setswitchinterval(PATIENCE)
    try:
        other.start()
        begun.set()
        assert not seen
        work(model)
        assert seen
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_a_model_and_a_scene():
    model = ifcmesh.open(HOUSE)
    shared, expected = model.mesh(), model.mesh().to_bytes("glb")

    def work(_):
        return model.mesh().to_bytes("glb"), len(list(model.stream())), sum(len(it.faces) for it in shared)

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(work, range(24))) == {(expected, len(shared), shared.outcome.triangle_count)}


def test_any_number_of_threads_gives_the_same():
    default, outputs = ifcmesh.get_threads(), set()
    try:
        for count in 1, 5:
            ifcmesh.set_threads(count)
            assert ifcmesh.get_threads() == count
            outputs.add(ifcmesh.open(HOUSE).mesh().to_bytes("glb"))
    finally:
        ifcmesh.set_threads(None)
    assert (len(outputs), ifcmesh.get_threads()) == (1, default)


@each_way
def test_ctrl_c_stops_the_work_and_leaves_nothing(work, slow_file, room, ctrl_c):
    model, reports = ifcmesh.open(slow_file), []

    def report(done, total):
        if not reports:
            ctrl_c()
        reports.append(done / total)

    with pytest.raises(KeyboardInterrupt):
        work(model, progress=report)
    assert reports[-1] < 1
    assert list(Path().iterdir()) == []
    assert len(room.mesh()) == len(IN_ROOM)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="the system has no named pipes")
def test_ctrl_c_does_not_wait_for_work_that_cannot_stop(ctrl_c):
    os.mkfifo("silent.ifc")
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        ifcmesh.open("silent.ifc")
    assert len(ifcmesh.open(ROOM).mesh()) == len(IN_ROOM)
    Path("silent.ifc").write_bytes(b"")


@each_way
def test_progress_rises_to_its_total_on_the_calling_thread(work):
    reports = []
    work(ifcmesh.open(pierced_spheres(100)), progress=lambda *counts: reports.append((*counts, threading.get_ident())))
    assert reports == sorted(reports) and reports[-1][:2] == (100, 100)
    assert {thread for _, _, thread in reports} == {threading.get_ident()}


@each_way
def test_a_tqdm_bar(work):
    with tqdm(file=io.StringIO()) as bar:
        work(ifcmesh.open(pierced_spheres(100)), progress=bar)
        assert (bar.n, bar.total) == (100, 100)


def test_a_disabled_tqdm_bar(room):
    assert len(room.mesh(progress=tqdm(disable=True))) == len(IN_ROOM)


@each_way
def test_a_callback_cancels_by_raising(work, slow_file):
    with pytest.raises(ZeroDivisionError):
        work(ifcmesh.open(slow_file), progress=lambda done, total: 1 / 0)
    assert list(Path().iterdir()) == []


def test_the_interpreter_ends_with_work_in_hand(slow_file):
    code = """
import sys, threading, ifcmesh
model, begun = ifcmesh.open(sys.argv[1]), threading.Event()
threading.Thread(target=lambda: model.mesh(progress=lambda *_: begun.set()), daemon=True).start()
stream = model.stream(angle=1.5, tolerance=1)
print(next(stream).id, begun.wait())
"""
    assert python(code, slow_file) == "100 True"


def rows_of(path):
    return ifcmesh.open(path).mesh().rows()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(method):
    expected = [rows_of(ROOM), rows_of(HOUSE)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(rows_of, [ROOM, HOUSE]).get(PATIENCE) == expected
        with pytest.raises(ifcmesh.MissingFileError, match="lost.ifc"):
            pool.apply_async(rows_of, ["lost.ifc"]).get(PATIENCE)


@needs_fork
def test_a_child_uses_what_its_parent_made():
    code = """
import os, sys, warnings, ifcmesh
warnings.simplefilter("ignore", DeprecationWarning)
model = ifcmesh.open(sys.argv[1])
scene, begun, fresh = model.mesh(), model.stream(), model.stream()
next(begun)
for generation in range(2):
    if os.fork():
        assert os.wait()[1] == 0
        break
    assert model.mesh().to_bytes("glb") == scene.to_bytes("glb")
else:
    print(len(list(fresh)))
    try:
        next(begun)
    except ifcmesh.Error as error:
        print(error)
"""
    count, refusal = python(code, ROOM).splitlines()
    assert int(count) == len(IN_ROOM) and "after a fork" in refusal


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_property_starts_threads_that_a_fork_would_lose():
    """Work that left the binding's pool would start rayon's global one, which cannot be made anew."""
    code = """
import inspect, pathlib, sys, ifcmesh

def foreign_threads():
    return sum(it.read_text() != "ifcmesh\\n" for it in pathlib.Path("/proc/self/task").glob("*/comm"))

def read_all(value, depth):
    if isinstance(value, list | tuple):
        for member in value:
            read_all(member, depth)
    elif depth and type(value).__module__ == "ifcmesh":
        for name, _ in inspect.getmembers(type(value), inspect.isgetsetdescriptor):
            read_all(getattr(value, name), depth - 1)

before = foreign_threads()
ifcmesh.set_threads(1)
scene = ifcmesh.open(sys.argv[1]).mesh(layers=True)
read_all(scene, 4)
[(it.feature_edges(), ifcmesh.shape.Solid.from_mesh(it.to_mesh())) for it in scene.shapes]
print(foreign_threads() - before)
"""
    assert python(code, ROOM) == "0"
