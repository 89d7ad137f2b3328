"""Runs one engine on one file, in this process, and prints JSON: peers.py ENGINE time|figures FILE.

It is timed from reading the file to meshes in memory, without the interpreter's start and imports.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

ENGINES = ("slopifc", "ifc-lite", "ifcfast", "ifcopenshell")
HIDDEN = ("IfcOpeningElement", "IfcOpeningStandardCase", "IfcSpace")


def time_slopifc(path: Path) -> tuple[float, int]:
    import slopifc

    options = slopifc.GeometryOptions(diagnostics="best_effort", diagnostic_capacity=10_000)
    start = time.perf_counter()
    with slopifc.open(str(path)) as model:
        scene = model.prepare_geometry(options)
    seconds = time.perf_counter() - start
    return seconds, sum(len(scene.instance_mesh(k).triangles) for k in range(len(scene.instances.entity_indices)))


def time_ifcmesh(path: Path) -> tuple[float, int]:
    import ifcmesh

    start = time.perf_counter()
    shapes = ifcmesh.open(path).mesh().shapes
    buffers = [(shape.positions, shape.normals, shape.indices) for shape in shapes]
    return time.perf_counter() - start, sum(indices.size for _, _, indices in buffers) // 3


def time_ifc_lite(path: Path) -> tuple[float, int]:
    import ifclite_geom

    start = time.perf_counter()
    elements = ifclite_geom.geometry_data_buffers(path.read_bytes(), None)["elements"].values()
    return time.perf_counter() - start, sum(len(e["faces"]) // 12 for e in elements if e["ifc_type"] not in HIDDEN)


def time_ifcfast(path: Path) -> tuple[float, int]:
    import ifcfast

    start = time.perf_counter()
    rows = ifcfast.open(path, use_cache=False, write_cache=False).meshes(cut_openings=True)
    return time.perf_counter() - start, sum(len(row.faces) for row in rows if row.entity not in HIDDEN)


def ifcopenshell_meshes(path: Path, fine: bool) -> tuple[float, dict[int, tuple[bytes, bytes]]]:
    import ifcopenshell
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    if fine:
        settings.set("use-world-coords", True)
        settings.set("mesher-linear-deflection", 0.0005)
        settings.set("mesher-angular-deflection", 0.15)
        settings.set("reorient-shells", True)
    start = time.perf_counter()
    model = ifcopenshell.open(path)
    shapes = ifcopenshell.geom.iterator(settings, model, os.cpu_count(), exclude=["IfcOpeningElement", "IfcSpace"])
    meshes = {}
    more = shapes.initialize()
    while more:
        shape = shapes.get()
        meshes[shape.id] = shape.geometry.verts_buffer, shape.geometry.faces_buffer
        more = shapes.next()
    return time.perf_counter() - start, meshes


def time_ifcopenshell(path: Path) -> tuple[float, int]:
    seconds, meshes = ifcopenshell_meshes(path, fine=False)
    return seconds, sum(len(faces) // 12 for _, faces in meshes.values())


def figures(path: Path) -> dict[int, tuple[float, float]]:
    """Each element's volume and area, by IfcOpenShell at fine quality."""
    measured = {}
    for step_id, (vertices, faces) in ifcopenshell_meshes(path, fine=True)[1].items():
        if faces:
            points = np.frombuffer(vertices).reshape(-1, 3)
            a, b, c = (points - points[0])[np.frombuffer(faces, np.int32).reshape(-1, 3).T]
            normals = np.cross(b - a, c - a)
            measured[step_id] = float((a * normals).sum() / 6), float(np.linalg.norm(normals, axis=1).sum() / 2)
    return measured


def ask(engine: str, question: str, path: Path, timeout: float = 300) -> Any:
    """This script's answer from a fresh process; None where the engine fails or overruns."""
    command = [sys.executable, __file__, engine, question, str(path)]
    try:
        done = subprocess.run(command, capture_output=True, timeout=timeout, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None
    return json.loads(done.stdout.splitlines()[-1])


def main() -> None:
    engine, question, path = sys.argv[1], sys.argv[2], Path(sys.argv[3])
    timers = dict(zip(ENGINES, (time_slopifc, time_ifc_lite, time_ifcfast, time_ifcopenshell)), ifcmesh=time_ifcmesh)
    print("\n" + json.dumps(figures(path) if question == "figures" else timers[engine](path)))


if __name__ == "__main__":
    main()
