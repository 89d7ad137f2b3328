"""Python against the shared tables of options and fields, and against the command that comes with it.

`ifcmesh.OPTIONS` and `Element.row` are made from those tables, so an entry that is added there fails a test here until
the stubs, the classes and the manual have it.
"""

import json
import math
import re
import typing
from pathlib import Path

import ifcmesh
import pytest
from ifcmesh import _options, _results
from ifcmesh.shape import Mesher
from support import HOUSE, PROJECT, ROOM, command, room_with_a_broken_door

# For each option: the output's extension, a value that changes the output, and that value on the command line.
CASES = {
    "tolerance": ("stl", 0.0001, "0.0001"),
    "angle": ("stl", math.radians(2), "2"),
    "include": ("stl", ["IfcWall", "IfcDoor"], "IfcWall,IfcDoor"),
    "exclude": ("stl", "IfcColumn", "IfcColumn"),
    "storey": ("stl", "Loft", "Loft"),
    "element": ("stl", [100, 450], "100,450"),
    "presentation_layer": ("stl", "A-*", "A-*"),
    "name": ("stl", "Süd*", "Süd*"),
    "connections": ("obj", True, None),
    "lines": ("obj", True, None),
    "representation": ("obj", "Axis", "Axis"),
    "types": ("stl", True, None),
    "uncut": ("stl", True, None),
    "fuse": ("stl", "element", "element"),
    "fill": ("stl", True, None),
    "layers": ("glb", True, None),
    "frame": ("glb", "site", "site"),
    "format": ("mesh", "3mf", "3mf"),
    "names": ("obj", "name", "name"),
    "up": ("stl", "y", "y"),
    "unit": ("3mf", "mm", "mm"),
    "scale": ("stl", "1:50", "1:50"),
    "center": ("stl", True, None),
    "offset": ("stl", (1, -2, 3), "1,-2,3"),
    "ascii": ("stl", True, None),
    "normals": ("obj", True, None),
    "compact": ("glb", True, None),
    "view": ("png", (math.radians(90), math.radians(45)), "90,45"),
    "size": ("png", (80, 60), "80x60"),
    "split": ("stl", "type", "type"),
    "report": ("stl", Path("report.json"), "report.json"),
    "metadata": ("glb", "tree.json", "tree.json"),
}
LIMITS = {"depth", "expansion", "unzipped_size", "max_triangles"}
# Python has these in other forms: `element`, `set_threads` and `Outcome.timings`.
ONLY_IN_THE_COMMAND = {"elements_from", "jobs", "timings", "quiet", "help", "version"}


def take_files():
    files = {path.name: path.read_bytes() for path in Path().iterdir()}
    for name in files:
        Path(name).unlink()
    return files


def test_the_command_has_the_same_options():
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command("--help").decode(), re.MULTILINE)
    assert (
        {flag.replace("-", "_") for flag in flags} - ONLY_IN_THE_COMMAND == set(ifcmesh.OPTIONS) - LIMITS == set(CASES)
    )


@pytest.mark.parametrize("name", CASES)
def test_an_option_writes_what_the_command_writes(room, name):
    extension, value, text = CASES[name]
    output, flag = f"out.{extension}", f"--{name.replace('_', '-')}"
    command(ROOM, output, flag if text is None else f"{flag}={text}")
    expected = take_files()
    room.save(output, **{name: value})
    assert take_files() == expected
    room.save(output, format="stl" if name == "format" else None)
    assert take_files() != expected


CALLS = {
    "LimitOptions": lambda room, **options: ifcmesh.open(ROOM, **options),
    "QualityOptions": lambda room, **options: Mesher(**options),
    "MeshOptions": lambda room, **options: room.mesh(**options),
    "FileOptions": lambda room, **options: room.mesh().save("out.stl", **options),
    "SaveOptions": lambda room, **options: room.save("out.stl", **options),
}


@pytest.mark.parametrize("group", CALLS)
def test_the_stubs_have_each_option_and_word(room, group):
    def refusal(**options):
        with pytest.raises(ifcmesh.OptionError) as caught:
            CALLS[group](room, **options)
        return str(caught.value)

    hints = typing.get_type_hints(getattr(_options, group))
    assert set(hints) == set(refusal(nothing_like_any=1).partition("the options are ")[2].split(", "))
    for name, hint in hints.items():
        literals = [it for it in typing.get_args(hint) if typing.get_origin(it) is typing.Literal]
        words = re.search(r"one of (.*?), (?:or|not) ", refusal(**{name: object()}))
        assert [word for it in literals for word in typing.get_args(it)] == (words[1].split(", ") if words else [])


def test_the_manual_has_each_option_and_field(elements):
    manual = (PROJECT / "docs/python.md").read_text()
    assert [name for name in [*ifcmesh.OPTIONS, *elements[100].row()] if f"`{name}`" not in manual] == []


def test_each_field_is_a_property(elements):
    for element in elements.values():
        assert element.row() == {name: getattr(element, name) for name in element.row()}


def test_the_stubs_have_the_keys_of_each_dict(room):
    outcome, details = ifcmesh.Models([room]).mesh(fuse="all").outcome, room.object(100).property_details
    cause = ifcmesh.open(room_with_a_broken_door()).mesh().outcome.causes[0]
    examples = {
        "Row": room.mesh().rows()[0],
        "NoteEntry": cause["note"],
        "Cause": cause,
        "Skipped": outcome.skipped[0],
        "Whole": outcome.whole,
        "Input": outcome.inputs[0],
        "Info": room.info(),
        "Findings": room.check(),
        "Property": details["sets"][0]["properties"][0],
        "PropertySet": details["sets"][0],
        "PropertyDetails": details,
    }
    declared = {name: set(it.__annotations__) for name, it in vars(_results).items() if typing.is_typeddict(it)}
    del declared["AmongSeveral"]
    assert declared == {name: set(example) for name, example in examples.items()}


# The key in the report of each field. The report has no storeys.
IN_REPORT = {"ifc_class": "type", "is_closed": "closed", "triangle_count": "triangles"}


def assert_elements_are_the_commands(path, status=0):
    command(path, "out.glb", "--report", "report.json", status=status)
    entries = json.loads(Path("report.json").read_text(encoding="utf-8"))["elements"]
    scene = ifcmesh.open(path).mesh()
    assert len(scene) > 5
    for element, entry in zip(scene, entries, strict=True):
        row = {IN_REPORT.get(name, name): value for name, value in element.row().items() if name != "storey"}
        assert row == {key: {"length": 0, **entry}.get(key) for key in row}
        assert len(element.faces) == entry["triangles"]
        notes = [{key: getattr(it, key) for key in ("kind", "status", "entity", "message")} for it in element.notes]
        assert notes == entry["notes"]


def test_the_elements_of_the_sample():
    assert_elements_are_the_commands(HOUSE)


def test_the_elements_of_a_faulty_file():
    Path("faulty.ifc").write_bytes(room_with_a_broken_door())
    assert_elements_are_the_commands("faulty.ifc", status=3)


def test_the_elements_of_duplex(duplex):
    assert_elements_are_the_commands(duplex)


def test_info_and_check():
    Path("faulty.ifc").write_bytes(room_with_a_broken_door())
    model = ifcmesh.open("faulty.ifc")
    assert model.info() == json.loads(command("info", "faulty.ifc", "--json"))
    assert model.check(deep=True) == json.loads(command("check", "faulty.ifc", "--deep", "--json", status=1))
