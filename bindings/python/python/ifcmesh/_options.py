"""The keyword arguments, by the step that takes them. A test holds them against the table of options."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, SupportsIndex, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Path: TypeAlias = str | PathLike[str]
Id: TypeAlias = str | SupportsIndex


class LimitOptions(TypedDict, total=False):
    depth: int | None
    expansion: int | None
    unzipped_size: int | None


class QualityOptions(TypedDict, total=False):
    tolerance: float | None
    angle: float | None
    max_triangles: int | None


class MeshOptions(QualityOptions, total=False):
    include: str | Iterable[str] | None
    exclude: str | Iterable[str] | None
    storey: str | Iterable[str] | None
    element: Id | Iterable[Id] | None
    presentation_layer: str | Iterable[str] | None
    name: str | Iterable[str] | None
    connections: bool | None
    lines: bool | None
    representation: str | None
    types: bool | None
    uncut: bool | None
    fuse: Literal["element", "all"] | None
    fill: bool | None
    layers: bool | None
    frame: Literal["project", "site", "building", "map"] | None


class ExportOptions(TypedDict, total=False):
    names: Literal["guid", "id", "name"] | None
    up: Literal["y", "z"] | None
    unit: Literal["m", "mm", "cm", "dm", "km", "in", "ft", "yd"] | float | None
    scale: str | float | None
    center: bool | None
    offset: Sequence[float] | NDArray[np.float64] | None
    ascii: bool | None
    normals: bool | None
    compact: bool | None
    view: Literal["iso", "top", "front", "back", "left", "right"] | Sequence[float] | None
    size: Sequence[int] | None


class FileOptions(ExportOptions, total=False):
    format: Literal["stl", "obj", "glb", "3mf", "png"] | None
    split: Literal["element", "storey", "type"] | None
    report: Path | None
    metadata: Path | None


class SaveOptions(MeshOptions, FileOptions, total=False): ...
