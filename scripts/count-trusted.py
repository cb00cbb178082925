#!/usr/bin/python3
"""Counts the lines of src/trusted, by folder and behind one proof by segments.

Run it from the top of the tree, after `make`. docs/trusted-base.md states the method.
"""
import argparse
import re
import sys
from pathlib import Path

from source_graph import called_files, included_files

TRUSTED = Path("src/trusted")
PAGE = Path("docs/trusted-base.md")
BEGIN, END = "<!-- trusted lines: begin -->\n", "<!-- trusted lines: end -->\n"
# The tables of methods and of models in this folder name every theorem, and a proof runs one.
TABLES, THEOREMS, SEGMENTS = Path("trusted/cert"), Path("trusted/proof"), "segments"
STRING_OR_COMMENT = re.compile(
    r""" "(\\.|[^"\\\n])*" | '(\\.|[^'\\\n])*' | /\*.*?\*/ | //[^\n]* """, re.DOTALL | re.VERBOSE)
# The page may lag this far behind the code, so that a small change need not touch it.
TOLERANCE = 0.02


def code_lines(source: str) -> int:
    """The lines that hold more than spaces and comments."""
    bare = STRING_OR_COMMENT.sub(
        lambda found: "\n" * found[0].count("\n") if found[0][0] == "/" else found[0], source)
    return sum(1 for line in bare.splitlines() if line.strip())


def row(label: str, files: list[Path]) -> str:
    sources = [file.read_text() for file in files]
    lines = sum(source.count("\n") for source in sources)
    return f"| {label} | {lines:,} | {sum(map(code_lines, sources)):,} |\n"


def is_other_theorem(user: Path, used: Path) -> bool:
    return user.parent == TABLES and used.parent.parent == THEOREMS and used.parent.name != SEGMENTS


def behind_segments(build: Path) -> list[Path]:
    """The checker's main file, and every file that a counted one calls or includes."""
    includes, calls = included_files(), called_files(build, TRUSTED)
    found = ["trusted/check.c"]
    for file in found:
        for used in sorted(includes.get(file, set()) | calls.get(file, set())):
            if (used not in found and Path("src", used).exists()
                    and not is_other_theorem(Path(file), Path(used))):
                found.append(used)
    return [Path("src", file) for file in found]


def table(counted: list[Path]) -> str:
    files = [file for file in TRUSTED.rglob("*") if file.suffix in (".c", ".h", ".def")]
    out = "| folder | lines | without blanks and comments |\n| --- | ---: | ---: |\n"
    for folder in sorted({file.parent for file in files}):
        out += row(f"`{folder}`", [file for file in files if file.parent == folder])
    return out + row("all", files) + row("**behind one proof by segments**", counted)


def is_current(stored: str, fresh: str) -> bool:
    """Whether the tables have the same folders, and nearly the same totals."""
    old, new = ([line.split(" | ") for line in text.splitlines()] for text in (stored, fresh))
    if [cells[0] for cells in old] != [cells[0] for cells in new]:
        return False
    totals = [[int(cells[1].replace(",", "")) for cells in rows[-2:]] for rows in (old, new)]
    return all(abs(a - b) <= TOLERANCE * b for a, b in zip(*totals))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help=f"put the table into {PAGE}")
    parser.add_argument("--check", action="store_true", help="fail if that table is out of date")
    parser.add_argument("--files", action="store_true", help="print the files of its last line")
    parser.add_argument("build", nargs="?", type=Path, default="build", help="the build folder")
    arguments = parser.parse_args()
    counted = behind_segments(arguments.build)
    fresh = table(counted)
    print("\n".join(map(str, sorted(counted))) if arguments.files else fresh.rstrip())
    if not (arguments.write or arguments.check):
        return
    before, _, rest = PAGE.read_text().partition(BEGIN)
    stored, found, after = rest.partition(END)
    if not found:
        sys.exit(f"{PAGE} lacks the lines {BEGIN.strip()} and {END.strip()}")
    if arguments.write:
        draft = PAGE.with_suffix(".new")
        draft.write_text(f"{before}{BEGIN}\n{fresh}\n{END}{after}")
        draft.replace(PAGE)
    elif not is_current(stored.strip(), fresh):
        sys.exit(f"{PAGE} is out of date: run {sys.argv[0]} --write")


if __name__ == "__main__":
    main()
