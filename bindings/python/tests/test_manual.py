"""The manual's code, docstrings and reprs."""

import inspect
import re
import shutil
import textwrap

import ifcmesh
import pytest
from support import DOOR, PROJECT, WALL, room_with_a_broken_door


def code_of(page):
    text = (PROJECT / page).read_text(encoding="utf-8")
    return re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


PAGES = [path.relative_to(PROJECT) for path in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]]
PAGES = [str(page) for page in [*PAGES, "bindings/python/README.md"] if code_of(page)]


def run(blocks, name):
    shutil.copytree(PROJECT / "samples", "samples")
    names = {}
    for block in blocks:
        exec(compile(block, name, "exec"), names)  # noqa: S102
    return names


@pytest.mark.parametrize("page", PAGES)
def test_a_page_runs(page):
    blocks = code_of(page)
    if any("import ifcopenshell" in block for block in blocks):
        pytest.importorskip("ifcopenshell")
    assert "ifcmesh" in run(blocks, page)


@pytest.mark.parametrize("module, result", [(ifcmesh, "scene"), (ifcmesh.shape, "mesh")])
def test_the_example_of_a_module_runs(module, result):
    shutil.copy(PROJECT / "samples/house.ifc", ".")
    example = textwrap.dedent("\n".join(re.findall(r"^    .*", module.__doc__, re.MULTILINE)))
    assert run(["import ifcmesh\nfrom ifcmesh.shape import *", example], module.__name__)[result].bounds is not None


@pytest.mark.parametrize("module", [ifcmesh, ifcmesh.shape])
def test_all_that_is_public_has_a_docstring(module):
    public = {name: getattr(module, name) for name in module.__all__ if callable(getattr(module, name))}
    for name, it in list(public.items()):
        if inspect.isclass(it):
            public |= {f"{name}.{member}": getattr(it, member) for member in vars(it) if not member.startswith("_")}
    assert len(public) > 50 and [name for name, it in public.items() if not it.__doc__] == []


def test_reprs(room):
    scene = ifcmesh.open(room_with_a_broken_door()).mesh(element=[WALL, DOOR])
    wall, door = scene.elements
    triangles = f"{wall.triangle_count} triangles"
    assert repr(scene) == f"<ifcmesh.Scene of 2 elements (1 failed), {triangles}>"
    assert repr(wall) == f"<ifcmesh.Element #100 IfcWall 'Südwand', exact, {triangles}>"
    assert repr(wall.mesh) == f"<ifcmesh.Mesh of {triangles}, closed>"
    assert repr(wall.instances[0]) == "<ifcmesh.Instance of shape 0 at [10.000, 0.000, 0.000]>"
    assert repr(wall.materials[0]) == "<ifcmesh.Material #120 'Wool', 0.100 m thick>"
    assert "radius" in repr(door.notes[0]) and "room.ifc', IFC4" in repr(room)
    classes = [getattr(module, name) for module in (ifcmesh, ifcmesh.shape) for name in module.__all__]
    assert [it for it in classes if inspect.isclass(it) and it.__repr__ is object.__repr__] == []
