#!/usr/bin/python3
"""Proves the problems in tests/survey, each on two cores, and prints the results as a table.

Usage: scripts/survey.py [--write]
With --write it also compares `eval` with scripts/march.py, and puts the table in docs/survey.md."""
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, heading, prove, row, run

PAGE = ROOT / "docs" / "survey.md"
START, END = "<!-- results -->\n", "<!-- end of results -->\n"
SECONDS = 60
MASS = "1/4"
# Each folder's title, and the settings to try in turn.
GROUPS = {
    "ordinary": ("No limiter, no tiny epsilon", [""]),
    "tiny-epsilon": ("A tiny epsilon", ["", f"q={MASS}"]),
    "limiter": ("Limiters", ["property=trapping"]),
    "unsettled": ("The march does not settle", [""]),
}


def distance_from_march(certificate: Path) -> str:
    march = subprocess.run([ROOT / "scripts" / "march.py", certificate, MASS],
                           stdout=subprocess.PIPE, text=True, check=False)
    return march.stdout.strip().replace("0e+00", "0") if march.returncode == 0 else "failed"


def table(folder: str, certificate: Path, marching: bool) -> Iterator[str]:
    title, settings = GROUPS[folder]
    problems = sorted((ROOT / "tests" / "survey" / folder).glob("*.shock"))
    yield f"### {title}\n"
    yield heading("problem", "`--set`", "result", "prove s", "CPU s", "MB", "audit s", "march")
    proved = 0
    for problem in problems:
        for setting in settings:
            proof = prove(problem, certificate, *setting.split(), seconds=SECONDS)
            cost = proof.wall, proof.cpu, round(proof.megabytes)
            start = f"`{problem.stem}`", setting and f"`{setting}`"
            if proof.succeeded:
                audit = run("audit", certificate, "--jobs", "2")
                yield row(*start, proof.answer["property"], *cost,
                          audit.wall if audit.succeeded else "**invalid**",
                          distance_from_march(certificate) if marching else "")
                proved += audit.succeeded
                break
            yield row(*start, "**out of time**" if proof.wall >= SECONDS else "**not proved**",
                      *cost, "", "")
    yield f"\n{proved} of {len(problems)} are proved.\n"


def main() -> None:
    if sys.argv[1:] not in ([], ["--write"]):
        sys.exit(__doc__)
    writing = len(sys.argv) > 1
    results = ""
    with tempfile.TemporaryDirectory() as scratch:
        for folder in GROUPS:
            for line in table(folder, Path(scratch) / "survey.cert", writing):
                print(line, flush=True)
                results += line + "\n"
    if writing:
        before, rest = PAGE.read_text().split(START)
        draft = PAGE.with_suffix(".tmp")
        draft.write_text(before + START + "\n" + results + END + rest.split(END)[1])
        draft.replace(PAGE)


if __name__ == "__main__":
    main()
