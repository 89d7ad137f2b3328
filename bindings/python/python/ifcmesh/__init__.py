"""Turns the solids in IFC building models into closed triangle meshes.

Open a `Model`, mesh it into a `Scene`, and read its elements as numpy arrays, or save them:

    scene = ifcmesh.open("house.ifc").mesh(tolerance=0.005, include=["IfcWall"])
    for element in scene.elements:
        element.guid, element.status, element.volume, element.vertices, element.faces
    scene.save("walls.glb")

Lengths are metres and angles radians, with Z up. `OPTIONS` says what each keyword argument means, and
`ifcmesh.shape` builds and cuts solids with no file.
"""

import os as _os
import sys as _sys

from ifcmesh import _core, shape
from ifcmesh._core import (
    OPTIONS,
    ColourRange,
    Container,
    Element,
    Instance,
    Item,
    Layer,
    Material,
    Mesh,
    Model,
    Models,
    Note,
    Object,
    Outcome,
    Scene,
    Shape,
    Stream,
    __version__,
    get_threads,
    open,
    open_shapes,
    set_threads,
)
from ifcmesh._errors import (
    DamagedError,
    Error,
    FileError,
    FilePermissionError,
    InternalError,
    LimitError,
    MissingFileError,
    NoFrameError,
    NoMatchError,
    NothingToWriteError,
    NotIfcError,
    OptionError,
    ShapeError,
)

__all__ = [
    "OPTIONS",
    "ColourRange",
    "Container",
    "DamagedError",
    "Element",
    "Error",
    "FileError",
    "FilePermissionError",
    "Instance",
    "InternalError",
    "Item",
    "Layer",
    "LimitError",
    "Material",
    "Mesh",
    "MissingFileError",
    "Model",
    "Models",
    "NoFrameError",
    "NoMatchError",
    "NotIfcError",
    "Note",
    "NothingToWriteError",
    "Object",
    "OptionError",
    "Outcome",
    "Scene",
    "Shape",
    "ShapeError",
    "Stream",
    "__version__",
    "get_threads",
    "open",
    "open_shapes",
    "set_threads",
    "shape",
]


def _is_the_command() -> bool:
    """Whether this process runs `ifcmesh` or `python -m ifcmesh`. Python imports the package first for both."""
    program = _sys.argv[0] if _sys.argv else ""
    if program == "-m":
        # The arguments of the module follow its name.
        return _sys.orig_argv[-len(_sys.argv)] in ("ifcmesh", "-mifcmesh")
    return _os.path.basename(program) in ("ifcmesh", "ifcmesh.exe")


# To import numpy takes longer than most conversions. Where this guess is wrong, the first array imports it.
if not _is_the_command():
    _core.bind_numpy()
