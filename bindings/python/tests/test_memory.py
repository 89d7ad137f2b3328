"""Arrays are views that outlive their model, and nothing else does."""

import gc
import sys

import ifcmesh
import numpy as np
import pytest
from support import HOUSE, ROOM, python


def views(scene):
    wall, shape = scene.elements[0], scene.shapes[0]
    return [wall.vertices, wall.faces, shape.positions, shape.normals, shape.indices, shape.vertices, shape.faces]


def test_arrays_are_no_copies(room):
    scene = room.mesh()
    for first, second in zip(views(scene), views(scene), strict=True):
        assert np.shares_memory(first, second) and not first.flags.owndata and first.flags.c_contiguous
    assert np.shares_memory(scene.shapes[0].positions, scene.elements[0].instances[0].shape.positions)


def test_arrays_cannot_be_changed(room):
    for array in views(room.mesh()):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


def test_arrays_outlive_their_model():
    kept = [array[1:] for array in views(ifcmesh.open(ROOM).mesh())]
    copies = [array.copy() for array in kept]
    gc.collect()
    # These would take over the memory if it were free.
    others = [ifcmesh.open(HOUSE).mesh() for _ in range(5)]
    assert others and all(np.array_equal(array, copy) for array, copy in zip(kept, copies, strict=True))


def test_an_element_outlives_its_model():
    wall = next(ifcmesh.open(ROOM.read_bytes()).stream())
    gc.collect()
    assert wall.properties["Pset_WallCommon"]["Courses"] == 40


def test_an_array_lets_go_of_its_owner(room):
    shape = room.mesh().shapes[0]
    before = sys.getrefcount(shape)
    array = shape.positions
    assert sys.getrefcount(shape) == before + 1
    del array
    assert sys.getrefcount(shape) == before


def test_the_first_scene_imports_nothing():
    code = """
import sys, ifcmesh
before = set(sys.modules)
buffers = [(it.positions, it.normals, it.indices) for it in ifcmesh.open(sys.argv[1]).mesh().shapes]
print(set(sys.modules) - before)
"""
    assert python(code, ROOM) == "set()"


GROWTH = """
import os, sys, ifcmesh

def size_after(turns):
    for turn in range(turns):
        model = ifcmesh.open(sys.argv[1])
        for element in model.mesh() if turn % 4 else model.stream():
            element.row(), element.vertices, [it.shape.positions for it in element.instances]
    # Not getrusage, whose peak starts at that of the parent.
    with open("/proc/self/statm") as pages:
        return int(pages.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") // 1024

ifcmesh.set_threads(2)
settled = size_after(200)
print(size_after(800) - settled)
"""
# In KiB: the allocator takes this much by chance, and so would a leak of 5 KiB a turn.
SLACK = 4000


@pytest.mark.skipif(sys.platform != "linux", reason="the size is read from /proc")
def test_meshing_the_sample_1000_times_does_not_grow_the_process():
    assert int(python(GROWTH, HOUSE)) < SLACK


@pytest.mark.skipif(sys.platform != "linux", reason="the size is read from /proc")
def test_meshing_duplex_1000_times_does_not_grow_the_process(duplex):
    assert int(python(GROWTH, duplex)) < SLACK
