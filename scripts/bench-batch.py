#!/usr/bin/env python3
"""Measures a sweep's overhead, the audit of a large archive, and how one proof would scale.

Times are CPU seconds (user and system) unless marked as wall time. Run it on an idle machine.
"""
import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

PROGRAM = os.path.abspath(os.environ.get("SHOCKCERT", "build/shockcert"))
CHEAP = "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nscheme = lax_wendroff\n"
ARCHIVE_SIZES = (1000, 3000, 10000)
CORES = (10, 100, 1000)
SHARDS_TIMED = 10
NO_TILES = "999999/1000000"


class Cost(NamedTuple):
    cpu: float  # with its children
    own: float  # without them
    wall: float
    megabytes: float  # of the largest process


def run(*words: object) -> Cost:
    start = time.monotonic()
    with subprocess.Popen([PROGRAM, *map(str, words)], stdout=subprocess.DEVNULL) as process:
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        wall = time.monotonic() - start
        ticks = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
        _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(f"failed: shockcert {' '.join(map(str, words))}")
    own = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
    return Cost(usage.ru_utime + usage.ru_stime, own, wall, usage.ru_maxrss / 1024)


def sweep(count: int) -> None:
    batch = run("batch", "cheap.shock", "--sweep", f"lambda=1/5:4/5:{count}", "-o", "sweep", "-j1")
    lines = [json.loads(line) for line in Path("sweep/summary.jsonl").read_text().splitlines()]
    inside = sum(float(line["seconds"]) for line in lines)
    alone = sum(run("prove", "cheap.shock", "--set", f"lambda={line['sweep']['lambda']}", "-j1").cpu
                for line in lines)
    print(f"A sweep of {count} Lax-Wendroff profiles on one core")
    print(f"  wall {batch.wall:.2f} s, of which {inside:.2f} s in the proofs: "
          f"overhead {batch.wall / inside - 1:.1%}, "
          f"{1000 * (batch.wall - inside) / count:.1f} ms each")
    print(f"  CPU {batch.cpu:.2f} s, against {alone:.2f} s for as many runs of prove: "
          f"overhead {batch.cpu / alone - 1:.1%}")
    print(f"  running it again, with nothing left to do: {run('batch', '-o', 'sweep').cpu:.2f} s")


def archive() -> None:
    """Audits more and more linked copies of 100 signed certificates of single shocks."""
    run("batch", "cheap.shock", "--set", "lambda=1/2", "--sweep", "q=0:1:100", "-o", "shocks")
    print("An audit on two cores\n  certificates   CPU s   ms each   largest process, MB")
    for size in range(100, ARCHIVE_SIZES[-1] + 1, 100):
        folder = Path("archive", str(size))
        folder.mkdir(parents=True)
        for path in Path("shocks").glob("*.cert*"):
            os.link(path, folder / path.name)
        if size in ARCHIVE_SIZES:
            cost = run("audit", "archive", "-j2")
            each = 1000 * cost.cpu / size
            print(f"  {size:12} {cost.cpu:7.2f} {each:9.2f} {cost.megabytes:9.0f}")


def scaling(problem: Path) -> None:
    def shard(place: str, output: str = "part.shard") -> float:
        return run("prove", problem, "--shard", place, "-o", output, "-j1").cpu

    plan = shard(NO_TILES)
    with open("part.shard") as empty:
        tiles = json.loads(empty.readline())["tiles"]
    parts = [f"{i}.shard" for i in range(CORES[0])]
    times = [shard(f"{i}/{len(parts)}", part) for i, part in enumerate(parts)]
    merge = run("merge", *parts, "-o", "merged.cert", "--workers", 1, "-j1")
    search, recheck = sum(times) - len(times) * plan, merge.cpu - merge.own
    print(f"{problem.name}: {tiles} tiles; plan {plan:.2f} s, search {search:.2f} s, "
          f"recheck {recheck:.2f} s, serial part of the merge {merge.own:.2f} s")
    print("  cores   slowest shard s   slowest/mean   merge s   speed-up")
    for cores in CORES:
        busy = min(cores, tiles)
        if cores != CORES[0]:
            spread = sorted({i * busy // SHARDS_TIMED for i in range(SHARDS_TIMED)})
            times = [shard(f"{i}/{cores}") for i in spread]
        merging = max(merge.own, recheck / busy)
        print(f"  {cores:5} {max(times):17.2f} {max(times) * len(times) / sum(times):14.2f} "
              f"{merging:9.2f} {(plan + search + merge.cpu) / (max(times) + merging):10.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", nargs="?", default="proofs/weno3.shock", help="what to shard")
    parser.add_argument("--only", choices=["sweep", "archive", "scaling"])
    parser.add_argument("--count", type=int, default=1000, help="problems in the sweep")
    options = parser.parse_args()
    problem = Path(options.problem).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["XDG_CONFIG_HOME"] = folder
        Path("cheap.shock").write_text(CHEAP)
        if options.only in (None, "sweep"):
            sweep(options.count)
        if options.only in (None, "archive"):
            archive()
        if options.only in (None, "scaling"):
            scaling(problem)


if __name__ == "__main__":
    main()
