"""Compares ifcmesh with other engines on any folder of IFC files. Needs `pip install -r benches/requirements.txt`.

speed     ifcmesh as a whole process that writes a GLB, against each peer until its meshes are in memory. With
          --python, the installed ifcmesh package is timed in its place, just as the peers are.
accuracy  each element's volume and area against IfcOpenShell's, both at fine quality. A difference says that one
          of the two is wrong, not which: look at the element.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

import peers

AGREEMENT = 0.01


def convert(binary: str, model: Path, output: Path, *options: str) -> float | None:
    """The seconds that a conversion takes; None where nothing is written."""
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    status = subprocess.run([binary, model, output, *options], capture_output=True, check=False).returncode
    return time.perf_counter() - start if status in (0, 3) else None


def own_time(options: argparse.Namespace, model: Path, scratch: Path) -> float | None:
    if not options.python:
        return convert(options.bin, model, scratch / "out.glb")
    answer = peers.ask("ifcmesh", "time", model)
    return float(answer[0]) if answer else None


def speed(options: argparse.Namespace, models: list[Path], scratch: Path) -> None:
    ratios = []
    for model in models:
        times: dict[str, list[float]] = {}
        for _ in range(options.turns):
            if own := own_time(options, model, scratch):
                times.setdefault("ifcmesh", []).append(own)
            for engine in options.peers.split(","):
                if (answer := peers.ask(engine, "time", model)) and answer[1] > 0:
                    times.setdefault(engine, []).append(answer[0])
        best = {engine: min(turns) for engine, turns in times.items()}
        print(f"{model.name}: " + ", ".join(f"{name} {seconds * 1e3:.1f} ms" for name, seconds in best.items()))
        if (own := best.pop("ifcmesh", None)) and best:
            ratios.append(min(best.values()) / own)
    if not ratios:
        raise SystemExit("no file was meshed by both ifcmesh and a peer")
    print(f"{geometric_mean(ratios):.2f}x the fastest peer over {len(ratios)} files (worst {min(ratios):.2f}x)")


def accuracy(options: argparse.Namespace, models: list[Path], scratch: Path) -> None:
    agreed = total = 0
    report = scratch / "report.json"
    for model in models:
        wanted = peers.ask("ifcopenshell", "figures", model) or {}
        fine = ["--tolerance", "0.0005", "--angle", "6", "--report", str(report)]
        written = convert(options.bin, model, scratch / "out.glb", *fine)
        elements = {str(e["id"]): e for e in json.loads(report.read_text())["elements"]} if written else {}
        for step_id, (volume, area) in wanted.items():
            got = elements.get(step_id, {"volume": 0.0, "area": 0.0, "status": "missing"})
            pairs = [(got["area"], area), *([(got["volume"], volume)] if got["volume"] is not None else [])]
            agrees = all(abs(ours - theirs) <= AGREEMENT * abs(theirs) + 1e-9 for ours, theirs in pairs)
            agreed, total = agreed + agrees, total + 1
            if not agrees:
                shown = ", ".join(f"{name} {a:.6g} against {b:.6g}" for name, (a, b) in zip(("area", "volume"), pairs))
                print(f"{model.name} #{step_id} ({got['status']}): {shown}")
    if not total:
        raise SystemExit("IfcOpenShell meshed no element")
    print(f"{agreed} of {total} elements ({100 * agreed / total:.2f}%) agree with IfcOpenShell within 1%")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("question", choices=["speed", "accuracy"])
    parser.add_argument("places", nargs="+", type=Path, help="IFC files, or folders of them")
    parser.add_argument("--bin", default="target/release/ifcmesh")
    parser.add_argument("--peers", default="slopifc,ifc-lite,ifcfast", help=f"for speed, of {', '.join(peers.ENGINES)}")
    parser.add_argument("--python", action="store_true", help="for speed: time the Python package, not the command")
    parser.add_argument("--turns", type=int, default=3, help="for speed; the best turn counts")
    options = parser.parse_args()
    if not (options.python and options.question == "speed") and not Path(options.bin).exists():
        raise SystemExit(f"{options.bin} is not built: run cargo build --release")
    models = [file for place in options.places for file in (sorted(place.rglob("*.ifc")) or [place])]
    with tempfile.TemporaryDirectory() as scratch:
        (speed if options.question == "speed" else accuracy)(options, models, Path(scratch))


if __name__ == "__main__":
    main()
