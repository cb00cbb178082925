#!/usr/bin/python3
"""Checks that the folders of src form layers, and that no modules call each other in a circle.

Usage: scripts/check-layers.py [BUILD], from the top of the tree and after `make`.
"""
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from source_graph import Graph, called_files, included_files

# A folder may use itself and the folders before it. A folder that is not named has the place of
# its parent's `*`, where it may use none of its siblings, or else is part of its parent.
LAYERS = """
    trusted/base trusted/expr trusted/interval trusted/exact trusted/rewrite trusted/lang
    trusted/scheme trusted/json trusted/proof trusted/proof/line trusted/proof/bounded
    trusted/proof/standing trusted/proof/*
    trusted/cert trusted
    system input numerics search
    tools/sign tools/audit tools/store tools/simulate tools/report tools/api tools/batch tools/cli
""".split()
FORBIDDEN_IN_TRUSTED = re.compile(r"sodium|pthread|^threads\.h|^shockcert\.h")


def layer(file: str) -> tuple[int, str]:
    """The rank and the name of the layer that holds a file below src."""
    for folder in Path(file).parents:
        for name in (str(folder), f"{folder.parent}/*"):
            if name in LAYERS and (name != "trusted" or folder == Path(file).parent):
                return LAYERS.index(name), str(folder)
    sys.exit(f"src/{file} is in no layer: add its folder to LAYERS in {sys.argv[0]}")


def upward_uses(graph: Graph, verb: str) -> list[str]:
    return [f"{file} {verb} {used}, which is not in an earlier layer"
            for file in graph for used in sorted(graph[file])
            if Path("src", used).exists() and layer(used) != layer(file)
            and layer(used)[0] >= layer(file)[0]]


def foreign_includes(includes: Graph) -> list[str]:
    """Trusted files keep out keys and threads, and no path may hide its layer."""
    return [f"{file} must not include {used}"
            for file in includes for used in sorted(includes[file])
            if ".." in used or (file.startswith("trusted/") and FORBIDDEN_IN_TRUSTED.search(used))]


def circles(graph: Graph, noun: str) -> list[str]:
    found: list[str] = []
    graph = {file: set(uses) for file, uses in graph.items()}
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return found
        except CycleError as error:
            circle = error.args[1][::-1]
            found.append(f"a circle of {noun}: {' -> '.join(circle)}")
            graph[circle[0]].remove(circle[1])


def main() -> int:
    includes = included_files()
    calls = called_files(Path(sys.argv[1] if len(sys.argv) > 1 else "build"))
    complaints = (upward_uses(includes, "includes") + upward_uses(calls, "calls")
                  + foreign_includes(includes)
                  + circles(includes, "includes") + circles(calls, "calls"))
    print("\n".join(complaints) or f"{len(includes)} files lie in layers, with no circle")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
