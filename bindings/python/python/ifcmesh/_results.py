"""The types of results: arrays, and dicts with fixed keys."""

from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Float32s: TypeAlias = NDArray[np.float32]
Float64s: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]
Colour: TypeAlias = tuple[float, float, float, float]


class Row(TypedDict):
    id: int
    guid: str | None
    ifc_class: str
    name: str | None
    file: str | None
    storey: str | None
    status: Literal["exact", "repaired", "degraded", "failed"]
    is_closed: bool
    volume: float | None
    area: float
    length: float
    triangle_count: int


class NoteEntry(TypedDict):
    kind: str
    status: Literal["exact", "repaired", "degraded", "failed"]
    entity: int | None
    message: str


class Cause(TypedDict):
    note: NoteEntry
    element: int
    file: str | None
    count: int


class AmongSeveral(TypedDict, total=False):
    file: str


class Skipped(AmongSeveral):
    id: int
    guid: str | None
    type: str
    name: str | None
    reason: str


class Whole(TypedDict):
    volume: float
    area: float
    triangles: int
    pieces: int
    voids: int
    open: list[int]
    not_united: list[int]


class Input(TypedDict):
    file: str | None
    crs: str | None
    transform: Float64s


class Info(TypedDict):
    schema: str
    exporter: str | None
    project: str | None
    units: list[dict[str, Any]]
    georeferencing: dict[str, Any]
    storeys: list[dict[str, Any]]
    records: int
    counts: dict[str, int]
    warnings: list[str]


class Findings(TypedDict):
    ok: bool
    damage: list[str]
    rules: list[dict[str, Any]]
    elements: list[dict[str, Any]]
    skipped: list[Skipped]
    self_intersections: list[dict[str, Any]] | None


class Property(TypedDict):
    id: int
    type: str
    name: str
    description: str | None
    value: Any
    value_type: str | None
    unit: dict[str, Any] | None
    inherited: bool


class PropertySet(TypedDict):
    id: int
    guid: str | None
    type: str
    name: str
    description: str | None
    properties: list[Property]


class PropertyDetails(TypedDict):
    sets: list[PropertySet]
    notes: list[NoteEntry]
