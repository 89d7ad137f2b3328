"""The built library, against the command and against its header and manual.

IFCMESH_PREFIX names the folder that tools/release.py made. The library describes its options and fields from the
tables in bindings/common, so a new one fails here until it has a case, and a line in the manual.
"""

import contextlib
import ctypes
import gzip
import json
import math
import os
import re
import subprocess
import tempfile
import unittest
from ctypes import byref, c_bool, c_char_p, c_double, c_size_t, c_uint64, c_void_p
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
PREFIX = Path(os.environ["IFCMESH_PREFIX"]).resolve()
LIBRARY = ctypes.CDLL(str(PREFIX / "lib/libifcmesh.so"))
LIBRARY.ifcmesh_last_error.restype = c_char_p
BAD_ARGUMENT = 1

# What the sample lacks for each option to matter: a map, a grid, a type with a shape, a CAD layer and an axis.
EXTRAS = """
#9000=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#9001=IFCMAPCONVERSION(#3,#9000,500.,600.,9.,$,$,$);
#9002=IFCCARTESIANPOINT((0.,0.));#9003=IFCPOLYLINE((#9002,#42));#9004=IFCGRIDAXIS('A',#9003,.T.);
#9005=IFCGRID('grid',$,$,$,$,$,$,(#9004),(),$,$);#9006=IFCBLOCK(#2,1.,2.,3.);
#9007=IFCSHAPEREPRESENTATION(#3,'Body','CSG',(#9006));#9008=IFCREPRESENTATIONMAP(#2,#9007);
#9009=IFCWALLTYPE('type',$,'Block',$,$,$,(#9008),$,$,.SOLIDWALL.);
#9010=IFCPRESENTATIONLAYERASSIGNMENT('Lawn',$,(#50),$);#9011=IFCSHAPEREPRESENTATION(#3,'Axis','Curve2D',(#9003));
#9012=IFCPRODUCTDEFINITIONSHAPE($,$,(#9011));#9013=IFCBEAM('beam',$,$,$,$,$,#9012,$,$);
"""
MODEL = (ROOT / "samples/house.ifc").read_bytes().replace(b"DATA;", b"DATA;" + EXTRAS.encode())

# Each option's value in C, and the command's arguments for the same.
OPTIONS = {
    "tolerance": (0.05, "a.stl --tolerance 0.05"),
    "angle": (math.radians(5), "a.stl --angle 5"),
    "include": ("IfcWall", "a.stl --include IfcWall"),
    "exclude": ("IfcWall", "a.stl --exclude IfcWall"),
    "storey": ("Attic", "a.stl --storey Attic"),
    "element": ("118", "a.stl --element 118"),
    "presentation_layer": ("La*", "a.stl --presentation-layer La*"),
    "name": ("*gable", "a.stl --name *gable"),
    "connections": (True, "a.obj --connections"),
    "lines": (True, "a.obj --lines"),
    "representation": ("Axis", "a.obj --representation Axis"),
    "types": (True, "a.stl --types"),
    "uncut": (True, "a.stl --uncut"),
    "fuse": ("element", "a.stl --fuse element"),
    "fill": (True, "a.stl --fill"),
    "layers": (True, "a.stl --layers"),
    "frame": ("map", "a.obj --frame map"),
    "format": ("glb", "a.bin --format glb"),
    "names": ("name", "a.obj --names name"),
    "up": ("y", "a.stl --up y"),
    "unit": ("mm", "a.3mf --unit mm"),
    "scale": ("1:50", "a.stl --scale 1:50"),
    "center": (True, "a.stl --center"),
    "offset": ([1, 2, 3], "a.stl --offset 1,2,3"),
    "ascii": (True, "a.stl --ascii"),
    "normals": (True, "a.obj --normals"),
    "compact": (True, "a.glb --compact"),
    "view": ([math.radians(30), math.radians(20)], "a.png --view 30,20"),
    "size": ([64, 48], "a.png --size 64x48"),
    "split": ("storey", "a.stl --split storey"),
    "report": ("r.json", "a.stl --report r.json"),
    "metadata": ("m.json", "a.stl --metadata m.json"),
}
# The options that the command lacks: a value that the sample exceeds, and what is said of it then.
LIMITS = {
    "depth": (1, "deeper than the limit of 1"),
    "expansion": (2, "limit of 2 parts"),
    "max_triangles": (12, "limit of 12 triangles"),
    "unzipped_size": (9, "limit of 9 bytes"),
}


class Failure(Exception):
    pass


def call(function, *arguments):
    arguments = [it.encode() if isinstance(it, str) else it for it in arguments]
    if getattr(LIBRARY, f"ifcmesh_{function}")(*arguments):
        raise Failure(LIBRARY.ifcmesh_last_error().decode())


def get(function, *arguments, kind=c_void_p):
    result = kind()
    call(function, *arguments, byref(result))
    return result


def get_json(function, *arguments):
    text = c_char_p()
    call("bytes_get", get(function, *arguments), byref(text), None)
    return json.loads(text.value)


DESCRIPTION = get_json("describe")


def options_with(name, value):
    """Each goes through the setter that its described type asks for."""
    options = get("options_new")
    described = next(it["type"] for it in DESCRIPTION["options"] if it["name"] == name)
    match described.split(" or "), value:
        case ["flag"], bool():
            call("options_set_flag", options, name, c_bool(value))
        case ["text" | "texts", *_], str():
            call("options_set_text", options, name, value)
        case [*_, "number"], int() | float():
            call("options_set_number", options, name, c_double(value))
        case [*_, "numbers"], list():
            call("options_set_numbers", options, name, (c_double * len(value))(*value), c_size_t(len(value)))
        case _:
            raise AssertionError(f"{name} is described as {described}, and the case gives {value!r}")
    return options


def command(*arguments):
    return subprocess.run([PREFIX / "bin/ifcmesh", *arguments], capture_output=True, check=False).stdout


def save(output, options):
    call("model_save", get("model_open", "in.ifc", options), output, options, None)


@contextlib.contextmanager
def folder_with_model():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("in.ifc").write_bytes(MODEL)
        yield


def written_by(work, *arguments):
    with folder_with_model():
        work(*arguments)
        return {file.name: file.read_bytes() for file in Path().iterdir()}


def elements(options):
    return elements_of(get("model_mesh", get("model_from_memory", MODEL, c_size_t(len(MODEL)), options), options))


def elements_of(scene):
    count = get("scene_element_count", scene, kind=c_size_t).value
    return [get("scene_element", scene, c_size_t(index)) for index in range(count)]


def field(element, name, getter):
    kind = {"text": c_char_p, "integer": c_uint64, "number": c_double, "flag": c_bool}[getter]
    value = get(f"element_{getter}", element, name, kind=kind).value
    if isinstance(value, bytes):
        return value.decode()
    return None if value is None or math.isnan(value) else value


class AgainstTheCommand(unittest.TestCase):
    def test_every_option_has_a_case(self):
        self.assertEqual({it["name"] for it in DESCRIPTION["options"]}, {*OPTIONS, *LIMITS})

    def test_each_option_changes_the_output_to_the_commands_bytes(self):
        outputs = {arguments.split()[0] for _, arguments in OPTIONS.values()}
        plain = {output: written_by(command, "in.ifc", output) for output in outputs}
        for name, (value, arguments) in OPTIONS.items():
            with self.subTest(name):
                output = arguments.split()[0]
                ours = written_by(save, output, options_with(name, value))
                self.assertTrue(ours == written_by(command, "in.ifc", *arguments.split()))
                self.assertTrue(ours != plain[output])

    def test_each_limit_holds(self):
        for name, (value, words) in LIMITS.items():
            with self.subTest(name), folder_with_model():
                Path("in.ifc").write_bytes(gzip.compress(MODEL))
                options = options_with(name, value)
                try:
                    scene = get("model_mesh", get("model_open", "in.ifc", options), options)
                    said = str([get_json("element_json", it, "notes") for it in elements_of(scene)])
                except Failure as failure:
                    said = str(failure)
                self.assertIn(words, said)

    def test_each_field_is_the_reports(self):
        report = json.loads(written_by(command, "in.ifc", "a.obj", "--lines", "--report", "r.json")["r.json"])
        for element, wanted in zip(elements(options_with("lines", True)), report["elements"], strict=True):
            row = get_json("element_json", element, "fields")
            for it in DESCRIPTION["fields"]:
                value = field(element, it["name"], it["type"])
                self.assertEqual(value, row[it["name"]])
                if it["in_report"] in wanted:
                    self.assertEqual(value, wanted[it["in_report"]], it["name"])
                elif it["in_report"]:
                    self.assertFalse(value, it["name"])
            self.assertEqual(get_json("element_json", element, "notes"), wanted["notes"])

    def test_info_and_check_are_the_commands(self):
        with folder_with_model():
            model = get("model_open", "in.ifc", None)
            self.assertEqual(get_json("model_info", model), json.loads(command("info", "in.ifc", "--json")))
            wanted = json.loads(command("check", "in.ifc", "--json", "--deep"))
            self.assertEqual(get_json("model_check", model, c_bool(True), None), wanted)

    def test_topics_tell_of_a_wall(self):
        wall = next(it for it in elements(options_with("layers", True)) if field(it, "id", "integer") == 118)
        topics = {it["name"]: get_json("element_json", wall, it["name"]) for it in DESCRIPTION["topics"]}
        self.assertEqual([it["name"] for it in topics["parents"]], ["Ground floor", "House", "Garden", "Sample house"])
        self.assertEqual(len(topics["materials"]), 3)
        self.assertAlmostEqual(sum(it["volume"] for it in topics["layers"]), topics["fields"]["volume"])


def declared_functions():
    """The parameters of each function that gives a status."""
    found = re.findall(
        r"^ifcmesh_status ifcmesh_(\w+)\((.*?)\);", (PREFIX / "include/ifcmesh.h").read_text(), re.MULTILINE | re.DOTALL
    )
    return {name: [it.strip() for it in parameters.split(",")] for name, parameters in found}


class AgainstTheHeader(unittest.TestCase):
    def test_the_library_exports_the_header_and_nothing_else(self):
        symbols = subprocess.check_output(["nm", "-D", "--defined-only", "-j", PREFIX / "lib/libifcmesh.so"], text=True)
        declared = {f"ifcmesh_{name}" for name in [*declared_functions(), "version", "last_error"]}
        self.assertEqual(set(symbols.split()), declared)

    def test_each_pointer_may_be_null_and_each_handle_wrong(self):
        with folder_with_model():
            model, options = get("model_open", "in.ifc", None), options_with("format", "stl")
            scene = get("model_mesh", model, options_with("element", "118"))
            element = get("scene_element", scene, c_size_t(0))
            handles = {
                "model": model,
                "options": options,
                "scene": scene,
                "element": element,
                "shape": get("element_shape", element, c_size_t(0)),
                "stream": get("model_stream", model, None),
                "progress": get("progress_new"),
                "outcome": get("scene_outcome", scene),
                "bytes": get("describe"),
            }
            freed = get("options_new")
            call("options_free", freed)
            for function, parameters in declared_functions().items():
                for index, parameter in enumerate(parameters):
                    noun = handle_noun(parameter, handles)
                    wrong = [freed, c_void_p(12345), options if noun == "model" else model] if noun else []
                    if "*" in parameter and not may_be_null(function, parameter):
                        wrong.append(None)
                    for value in wrong:
                        arguments = [sound_argument(function, it, handles) for it in parameters]
                        arguments[index] = value
                        with self.subTest(function=function, parameter=parameter, value=value):
                            self.assertEqual(getattr(LIBRARY, f"ifcmesh_{function}")(*arguments), BAD_ARGUMENT)
                            self.assertIn(f"`{noun or name_of(parameter)}`", LIBRARY.ifcmesh_last_error().decode())

    def test_the_manual_names_every_option_field_and_topic(self):
        manual = (ROOT / "docs/c.md").read_text()
        names = [it["name"] for members in DESCRIPTION.values() for it in members]
        self.assertEqual([name for name in names if f"`{name}`" not in manual], [])
        self.assertIn((ROOT / "bindings/c/examples/walls.c").read_text(), manual)


def name_of(parameter):
    return parameter.split()[-1].lstrip("*")


def handle_noun(parameter, handles):
    found = re.fullmatch(r"(?:const )?ifcmesh_(\w+) \*\w+", parameter)
    return found[1] if found and found[1] in handles else None


def may_be_null(function, parameter):
    always = ["const ifcmesh_options *options", "ifcmesh_bytes **warnings", "size_t *size"]
    by_function = {"model_save": "outcome", "scene_save": "outcome", "options_set_progress": "progress"}
    return function.endswith("_free") or parameter in always or by_function.get(function) == name_of(parameter)


def sound_argument(function, parameter, handles):
    if noun := handle_noun(parameter, handles):
        return handles[noun]
    if parameter.startswith("double") and "*" not in parameter:
        return c_double(1)
    if "*" not in parameter:
        return c_size_t(0 if name_of(parameter) == "index" else 1)
    fields = {
        "element_text": b"name",
        "element_integer": b"id",
        "element_number": b"area",
        "element_flag": b"is_closed",
    }
    known = {"field": fields.get(function), "json": b"{}", "topic": b"notes"}
    if re.fullmatch(r"const char \*\w+", parameter):
        return known.get(name_of(parameter), b"in.ifc")
    lists = {"models": (c_void_p * 1)(handles["model"]), "names": (c_char_p * 1)(b"a")}
    # Room for any result.
    return lists.get(name_of(parameter), (c_double * 64)())


if __name__ == "__main__":
    unittest.main()
