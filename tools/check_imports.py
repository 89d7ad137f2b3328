"""Fails if two files of one crate import each other, directly or through others.

Each path that starts with crate, super or self, or with a child module, is followed through re-exports to the file
that defines its item. Test modules are left aside. A re-export is no import, so a mod.rs that only declares and
re-exports is never part of a cycle. Method calls are not seen.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

WORKSPACE = Path(__file__).resolve().parent.parent
CRATES = ["kernel", "tessellate", "ifc", ".", "cli", "bindings/common", "bindings/python"]
CRATES += ["bindings/js/wasm", "bindings/js/glue"]

NOT_CODE = re.compile(
    r"""//[^\n]* | /\*.*?\*/ | \bb?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])'""", re.DOTALL | re.VERBOSE
)
TEST_ONLY = re.compile(
    r"#\[cfg\((?:all\()?test\b[^\]]*\]\s*(?:pub\S* )?mod \w+(?:;| \{.*?^\})", re.DOTALL | re.MULTILINE
)
USE = re.compile(r"^\s*(pub\S* )?use ([^;]+);", re.MULTILINE)
CHILD = re.compile(r"^(?:pub\S* )?mod (\w+);", re.MULTILINE)
PATH_IN_CODE = re.compile(r"(?<![\w:])[a-z_]\w*(?:::\w+)+")

RustPath = list[str]


@dataclass(eq=False)
class Module:
    file: Path
    parent: Module | None
    children: dict[str, Module] = field(default_factory=dict)
    # What each name that a `use` brings in stands for.
    aliases: dict[str, RustPath] = field(default_factory=dict)
    imports: list[RustPath] = field(default_factory=list)

    def root(self) -> Module:
        return self.parent.root() if self.parent else self

    def with_descendants(self) -> Iterator[Module]:
        yield self
        for child in self.children.values():
            yield from child.with_descendants()


def used_names(tree: str) -> Iterator[tuple[str, RustPath]]:
    """The names and paths in the tree of a `use`, such as `a::{b, c::d as e}`."""
    prefixes: list[RustPath] = [[]]
    for text, delimiter in re.findall(r"([^{},]*)([{},]|$)", tree):
        written, _, alias = text.strip().partition(" as ")
        path = prefixes[-1] + [part for part in written.split("::") if part and part != "self"]
        if delimiter == "{":
            prefixes.append(path)
        elif written:
            yield alias or path[-1], path
        if delimiter == "}":
            prefixes.pop()


def read_module(file: Path, parent: Module | None) -> Module:
    module = Module(file, parent)
    code = TEST_ONLY.sub("", NOT_CODE.sub("", file.read_text()))
    for public, tree in USE.findall(code):
        for name, path in used_names(tree):
            module.aliases[name] = path
            if not public:
                module.imports.append(path)
    rest = USE.sub("", code)
    module.imports += [path.split("::") for path in PATH_IN_CODE.findall(rest)]
    # A file that uses what it re-exports imports it too.
    words = set(re.findall(r"\w+", CHILD.sub("", rest)))
    module.imports += [path for name, path in module.aliases.items() if name in words]
    folder = file.parent if file.stem in ("lib", "main", "mod") else file.with_suffix("")
    for name in CHILD.findall(code):
        beside = folder / f"{name}.rs"
        module.children[name] = read_module(beside if beside.exists() else folder / name / "mod.rs", module)
    return module


def definer(module: Module, path: RustPath) -> Module | None:
    """The module that defines what a path names, as seen from `module`. None for an item of another crate."""
    if path[0] not in ("crate", "super", "self") and path[0] not in module.children:
        alias = module.aliases.get(path[0])
        return definer(module, alias + path[1:]) if alias and alias[0] != path[0] else None
    for index, name in enumerate(path):
        if name == "crate":
            module = module.root()
        elif name == "super" and module.parent:
            module = module.parent
        elif name in module.children:
            module = module.children[name]
        elif name in module.aliases and module.aliases[name] != [name]:
            return definer(module, module.aliases[name] + path[index + 1 :])
        elif name != "self":
            break
    return module


# For each module, the modules that it imports from, each with one of the paths.
Graph = dict[Module, dict[Module, str]]


def import_graph(root: Module) -> Graph:
    graph: Graph = {}
    for module in root.with_descendants():
        graph[module] = {}
        for path in module.imports:
            target = definer(module, path)
            if target and target is not module:
                graph[module].setdefault(target, "::".join(path))
    return graph


def shortest_cycle(graph: Graph, start: Module) -> list[Module]:
    """The modules on the shortest way from `start` back to it; none if there is no such way."""
    ways, seen = [[start]], {start}
    for way in ways:
        for target in graph[way[-1]]:
            if target is start:
                return way
            if target not in seen:
                seen.add(target)
                ways.append([*way, target])
    return []


def cycles(crate: Path) -> list[str]:
    library = crate / "src/lib.rs"
    graph = import_graph(read_module(library if library.exists() else crate / "src/main.rs", None))
    found = {frozenset(cycle): cycle for start in graph if (cycle := shortest_cycle(graph, start))}
    return [
        "\n".join(f"{a.file} imports {graph[a][b]}" for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True))
        for cycle in found.values()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("crates", nargs="*", type=Path, help="folders of crates (default: all in the workspace)")
    crates = parser.parse_args().crates or [WORKSPACE / name for name in CRATES]
    found = [cycle for crate in crates for cycle in cycles(crate)]
    if found:
        raise SystemExit("\n\n".join([*found, f"{len(found)} cycles of imports"]))


if __name__ == "__main__":
    main()
