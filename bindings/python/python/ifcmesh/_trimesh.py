"""Conversion to trimesh, which is imported only on demand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifcmesh._core import Element, Mesh, Scene

try:
    import trimesh
except ModuleNotFoundError as _error:
    raise ModuleNotFoundError("to_trimesh needs the package trimesh: pip install trimesh", name="trimesh") from _error


def from_scene(scene: Scene) -> trimesh.Scene:
    converted = trimesh.Scene()
    for element in [scene.whole] if scene.whole else scene.elements:
        if element.triangle_count:
            # Trimesh numbers a geometry whose name is taken, and names its node after it.
            converted.add_geometry(from_element(element), geom_name=element.guid or element.name or str(element.id))
    return converted


def from_element(element: Element) -> trimesh.Trimesh:
    return convert(element.mesh, element.face_colours, dict(element.row()))


def from_mesh(mesh: Mesh) -> trimesh.Trimesh:
    colours = mesh.face_colours
    colours[colours[:, 3] == 0] = trimesh.visual.color.DEFAULT_COLOR / 255
    return convert(mesh, colours, {})


def convert(mesh: Mesh, colours: NDArray[np.float32], metadata: dict[str, Any]) -> trimesh.Trimesh:
    return trimesh.Trimesh(
        vertices=mesh.vertices.copy(),
        faces=mesh.faces.astype(np.int64),
        face_colors=np.round(colours * 255).astype(np.uint8) if len(colours) else None,
        metadata={**metadata, "units": "meters"},
        # To merge vertices would join solids that only touch, which then are no longer watertight.
        process=False,
    )
