"""Which files below src include and call which. Files are named by their paths below src."""
import re
import subprocess
import sys
from pathlib import Path

Graph = dict[str, set[str]]


def included_files() -> Graph:
    """What each file below src includes, system headers too."""
    pattern = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)
    return {str(path.relative_to("src")): set(pattern.findall(path.read_text()))
            for path in sorted(Path("src").rglob("*.[ch]"))}


def called_files(build: Path, folder: Path = Path("src")) -> Graph:
    """For each source in a folder, the sources that define the symbols which its object needs."""
    home: dict[str, str] = {}
    needs: Graph = {}
    for path in sorted(folder.rglob("*.c")):
        file, compiled = str(path.relative_to("src")), build / path.with_suffix(".o")
        if not compiled.exists():
            sys.exit(f"{compiled} is missing: run make first")
        listing = subprocess.check_output(["nm", "-gP", compiled], text=True)
        symbols = [line.split()[:2] for line in listing.splitlines()]
        needs[file] = {name for name, kind in symbols if kind == "U"}
        home.update({name: file for name, kind in symbols if kind != "U"})
    return {file: {home[name] for name in names if name in home} for file, names in needs.items()}
