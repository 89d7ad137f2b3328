"""Solids built in code, and the mesher for them.

    wall = Solid.block((4, 0.3, 3))
    door = Solid.block((1, 0.3, 2)).transformed(translation((1, 0, 0)))
    mesh = Mesher().mesh(wall - door)
    ifcmesh.Scene.from_meshes({"wall": mesh}).save("wall.glb")

Shapes never change: each method gives a new one. Constructors check their arguments, and raise `ShapeError`. A point
is three numbers, or two in the XY plane. A matrix is (4, 4), with its translation in the last column, so `a @ b`
applies `b` first.
"""

from ifcmesh._core import (
    Curve,
    Flange,
    Guide,
    Knots,
    Mesher,
    Profile,
    Segment,
    Solid,
    Stationing,
    Surface,
    frame,
    rotation,
    translation,
)

__all__ = [
    "Curve",
    "Flange",
    "Guide",
    "Knots",
    "Mesher",
    "Profile",
    "Segment",
    "Solid",
    "Stationing",
    "Surface",
    "frame",
    "rotation",
    "translation",
]
