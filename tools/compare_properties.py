"""Checks that --metadata gives each object every property that IfcOpenShell's get_psets gives it, with that value."""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell.util.element import get_psets


def flattened(properties: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """The names and values of a set of get_psets, with complex properties spelt as the metadata spells them."""
    for name, value in properties.items():
        if isinstance(value, dict) and "properties" in value:
            yield from flattened(value["properties"], f"{prefix}{name}.")
        elif name != "id":
            yield f"{prefix}{name or ''}", list(value) if isinstance(value, tuple) else value


def is_same(ours: object, theirs: object) -> bool:
    """In Python, True equals 1."""
    return ours == theirs and isinstance(ours, bool) == isinstance(theirs, bool)


def compare(model: Path, metadata: dict[str, Any]) -> tuple[Counter[str], list[str]]:
    file, counts, differences = ifcopenshell.open(model), Counter[str](), []
    sets = {found["id"]: found for found in metadata["propertySets"]}
    for entry in metadata["metaObjects"]:
        ours = defaultdict(list)
        for found in (sets[set_id] for set_id in entry.get("propertySetIds", [])):
            name = None if found["name"] == found["type"] else found["name"]
            for member in found["properties"]:
                ours[name, member["name"]].append(member["value"])
        if "attributes" not in entry:
            continue
        counts["objects"] += 1
        product = file.by_id(int(entry["attributes"]["stepId"]))
        for set_name, properties in get_psets(product).items():
            for name, value in flattened(properties):
                counts["properties"] += 1
                values = ours.pop((set_name or None, name), [])
                counts["namesakes only in ours"] += max(len(values) - 1, 0)
                if not any(is_same(found, value) for found in values):
                    differences.append(f"#{product.id()} {set_name!r} {name!r}: {value!r}, but ours {values!r}")
        counts["others only in ours"] += len(ours)
    return counts, differences


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--bin", default="target/release/ifcmesh")
    arguments, differing = parser.parse_args(), 0
    for model in arguments.models:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "metadata.json")
            options = ["--metadata", str(path), "--include", "IfcProduct", "--quiet"]
            subprocess.run([arguments.bin, model, Path(folder, "mesh.glb"), *options], check=False)
            counts, differences = compare(model, json.loads(path.read_text(encoding="utf-8")))
        print(f"{model.name}: {len(differences)} differ; {dict(counts)}", *differences[:5], sep="\n  ", flush=True)
        differing += len(differences)
    raise SystemExit(differing > 0)


if __name__ == "__main__":
    main()
