"""Builds what a release ships. For each target that is an archive with the command and the C library, and a wheel.

    python3 tools/release.py                                  # for this machine
    python3 tools/release.py --no-wheel                       # with no need of maturin
    python3 tools/release.py --target x86_64-unknown-linux-gnu --target aarch64-unknown-linux-gnu \\
        --target x86_64-pc-windows-gnu                        # a whole release

Each archive's folder stays beside it, ready to be used as an installation prefix. docs/platforms.md lists the tools
that each target needs.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
C = ROOT / "bindings/c"
CARGO = os.environ.get("CARGO", "cargo")


@dataclass(frozen=True)
class System:
    """Where the built files go in the archive, and what goes with them."""

    command: str
    shared_library: str
    link_libraries: tuple[str, ...]
    # What `rustc --print native-static-libs` lists, less what every C compiler adds.
    system_libraries: str
    archive_format: str


LINUX = System("bin/ifcmesh", "lib/libifcmesh.so", ("lib/libifcmesh.a",), "-lutil -lrt -lpthread -lm -ldl", "gztar")
WINDOWS = System(
    "bin/ifcmesh.exe",
    "bin/ifcmesh.dll",
    ("lib/libifcmesh.a", "lib/libifcmesh.dll.a"),
    "-lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp",
    "zip",
)
TARGETS = {"x86_64-unknown-linux-gnu": LINUX, "aarch64-unknown-linux-gnu": LINUX, "x86_64-pc-windows-gnu": WINDOWS}


def run(*command: str | Path) -> str:
    """What a command prints. Its messages go to the terminal."""
    if not shutil.which(command[0]):
        raise SystemExit(f"{command[0]} is not installed; docs/platforms.md lists what a release needs")
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed with status {done.returncode}")
    return done.stdout


def host() -> str:
    return run("rustc", "--print", "host-tuple").strip()


def cargo_flags(target: str, profile: str) -> list[str]:
    """With no --target, a build for this machine shares its files with the usual ones."""
    return ["--locked", "--profile", profile, *([] if target == host() else ["--target", target])]


def build(target: str, profile: str) -> tuple[dict[str, Path], set[Path]]:
    """The built files by name, and the folders of the crates that went into them."""
    packages = ["--package", "ifcmesh-cli", "--package", "ifcmesh-c"]
    lines = run(CARGO, "build", *cargo_flags(target, profile), *packages, "--message-format=json-render-diagnostics")
    artifacts = [message for message in map(json.loads, lines.splitlines()) if message["reason"] == "compiler-artifact"]
    files = {Path(file).name: Path(file) for artifact in artifacts for file in artifact["filenames"]}
    return files, {Path(it["manifest_path"]).parent for it in artifacts if it["package_id"].startswith("registry+")}


def licences(crates: set[Path]) -> str:
    """Each licence text once, under the crates that have it."""
    users: dict[str, list[str]] = {}
    for crate in sorted(crates):
        files = sorted(it for it in crate.iterdir() if it.name.upper().startswith(("LICEN", "COPY", "NOTICE")))
        texts = [file.read_text("utf-8", "replace") for file in files if file.is_file()]
        declared = [it for it in (crate / "Cargo.toml").read_text("utf-8").splitlines() if it.startswith("license =")]
        for text in texts or declared:
            users.setdefault(text.strip(), []).append(crate.name)
    return "".join(f"==== {', '.join(names)}\n\n{text}\n\n" for text, names in users.items())


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def add_build_system_files(prefix: Path, system: System, version: str) -> None:
    values = {"VERSION": version, "SHARED_LIBRARY": system.shared_library, "SYSTEM_LIBRARIES": system.system_libraries}
    for template in (C / "package").iterdir():
        text = template.read_text("utf-8")
        for name, value in values.items():
            text = text.replace(f"@{name}@", value)
        folder = "lib/pkgconfig" if template.stem.endswith(".pc") else "lib/cmake/ifcmesh"
        write(prefix / folder / template.stem, text.encode())


def add_import_library_for_msvc(prefix: Path) -> None:
    """MinGW's linker writes one only in its own format."""
    declarations = [it for it in (C / "include/ifcmesh.h").read_text("utf-8").splitlines() if it[:1].isalpha()]
    functions = [line.split("(")[0].split()[-1].lstrip("*") for line in declarations if "(" in line]
    definition = prefix / "lib/ifcmesh.def"
    write(definition, "\n".join(["LIBRARY ifcmesh.dll", "EXPORTS", *functions, ""]).encode())
    run("llvm-dlltool", "-m", "i386:x86-64", "-d", definition, "-l", prefix / "lib/ifcmesh.dll.lib")
    definition.unlink()


def make_folder(prefix: Path, target: str, profile: str, version: str) -> None:
    system = TARGETS[target]
    files, crates = build(target, profile)
    if prefix.exists():
        shutil.rmtree(prefix)
    for place in [system.command, system.shared_library, *system.link_libraries]:
        (prefix / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(files[Path(place).name], prefix / place)
    shutil.copytree(C / "include", prefix / "include")
    add_build_system_files(prefix, system, version)
    if system is WINDOWS:
        add_import_library_for_msvc(prefix)

    manual = prefix / "share/doc/ifcmesh"
    for folder in ["docs", "samples", "bindings/c/examples"]:
        shutil.copytree(ROOT / folder, manual / folder)
    for file in [ROOT / "README.md", *ROOT.glob("LICENSE-*")]:
        shutil.copy(file, manual)
    write(manual / "LICENSES-OF-DEPENDENCIES", licences(crates).encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--target", action="append", choices=TARGETS, help="repeatable; this machine's by default")
    parser.add_argument("--out", type=Path, default=ROOT / "target/dist", help="target/dist by default")
    parser.add_argument("--profile", default="release", help="cargo's profile; dev is quick to build")
    parser.add_argument("--no-wheel", action="store_true")
    parser.add_argument("--no-archive", action="store_true", help="only the folder")
    arguments = parser.parse_args()
    targets, out = arguments.target or [host()], arguments.out.resolve()
    if targets[0] not in TARGETS:
        parser.error(f"no release is defined for {targets[0]}; give --target")
    if not arguments.no_wheel:
        run("maturin", "--version")
    os.environ.setdefault("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")

    version = json.loads(run(CARGO, "metadata", "--no-deps", "--format-version=1"))["packages"][0]["version"]
    for target in targets:
        prefix = out / f"ifcmesh-{version}-{target}"
        make_folder(prefix, target, arguments.profile, version)
        if not arguments.no_archive:
            shutil.make_archive(str(prefix), TARGETS[target].archive_format, out, prefix.name)
        if not arguments.no_wheel:
            flags = cargo_flags(target, arguments.profile)
            run("maturin", "build", *flags, "--manifest-path", "bindings/python/Cargo.toml", "--out", out)
        print(prefix)

    shipped = sorted(file for file in out.glob(f"ifcmesh-{version}-*") if file.is_file())
    sums = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in shipped]
    write(out / "SHA256SUMS", "".join(sums).encode())


if __name__ == "__main__":
    main()
