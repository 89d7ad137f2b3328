"""Fails unless several builds of the command give the same bytes, exit status and printed JSON.

Each input is converted to every format, with a report and metadata, and with the options that have arithmetic of their
own. The first command is the one that the others are held against. For example:

    tools/same_bytes.py samples/*.ifc --command target/debug/ifcmesh --command "wine ifcmesh.exe"
"""

from __future__ import annotations

import argparse
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

# The arguments of each run. Its input is always called in.ifc, so that no path differs between systems.
RUNS = {
    "glb": "in.ifc a.glb --report report.json --metadata metadata.json --lines",
    "compact": "in.ifc a.glb --compact --layers",
    "obj": "in.ifc a.obj --normals --unit ft --tolerance 0.0005 --angle 10",
    "stl": "in.ifc a.stl --center --split storey",
    "text": "in.ifc a.stl --ascii --fuse element --report report.json",
    "3mf": "in.ifc a.3mf --fuse all --scale 1:50 --unit mm",
    "png": "in.ifc a.png --view 35,25 --size 400x300",
    "info": "info in.ifc --json",
    "check": "check in.ifc --json --deep",
}
# The statuses of a run that ended by itself on its input: done, nothing written or a fault found, and incomplete.
ORDERLY = (0, 1, 3)


def results(command: list[str], arguments: str, model: Path) -> dict[str, bytes]:
    """All that one run gives but for its messages, which hold times."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copyfile(model, folder / "in.ifc")
        run = subprocess.run([*command, *arguments.split()], cwd=folder, capture_output=True, check=False)
        if run.returncode not in ORDERLY:
            raise SystemExit(f"{shlex.join(command)} ended with {run.returncode} on {model}: {run.stderr.decode()}")
        files = {file.name: file.read_bytes() for file in folder.iterdir() if file.name != "in.ifc"}
    return files | {"the exit status": bytes([run.returncode]), "standard output": run.stdout}


def words(command: str) -> list[str]:
    """A command whose paths hold in any folder."""
    return [str(Path(word).absolute()) if Path(word).is_file() else word for word in shlex.split(command)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--command", action="append", required=True, type=words, help="a build; give two or more")
    parser.add_argument("--run", action="append", choices=RUNS, help="only this run; repeatable")
    arguments = parser.parse_args()
    first, *others = arguments.command
    if not others:
        parser.error("give --command at least twice")
    differences = files = 0
    for model in arguments.models:
        for run in arguments.run or RUNS:
            wanted = results(first, RUNS[run], model)
            files += sum("." in name for name in wanted)
            for command in others:
                got = results(command, RUNS[run], model)
                for name in sorted(name for name in wanted | got if wanted.get(name) != got.get(name)):
                    print(f"{model}, run {run}: {name} differs with {shlex.join(command)}", flush=True)
                    differences += 1
    print(f"{len(arguments.models)} models, {files} files written by each build, {differences} differences")
    raise SystemExit(1 if differences else 0)


if __name__ == "__main__":
    main()
