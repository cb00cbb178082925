"""Runs shockcert for the benchmarks, and says what a run cost."""
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("SHOCKCERT", str(ROOT / "build" / "shockcert"))


@dataclass
class Run:
    answer: dict[str, Any]
    succeeded: bool
    wall: float
    cpu: float
    megabytes: float  # never less than this script's own size, which a child inherits


def run(*words: str | Path) -> Run:
    start = monotonic()
    with subprocess.Popen([PROGRAM, *words, "--json"], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        answer = json.load(process.stdout)
        _, status, usage = os.wait4(process.pid, 0)
    return Run(answer, status == 0, monotonic() - start, usage.ru_utime + usage.ru_stime,
               usage.ru_maxrss / 1024)


def prove(problem: Path, certificate: Path, *settings: str, seconds: int) -> Run:
    return run("prove", problem, "-o", certificate, "--no-sign", "--jobs", "2",
               "--timeout", str(seconds),
               *(word for setting in settings for word in ("--set", setting)))


def row(*cells: object) -> str:
    """A line of a Markdown table."""
    return "| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells) + " |"


def heading(*names: str) -> str:
    return row(*names) + "\n" + row(*("---" for _ in names))
