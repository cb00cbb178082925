#!/usr/bin/env python3
"""Tries every catalogue scheme on Burgers' equation, and prints docs/schemes.md.

Usage: scripts/scheme-table.py [PROGRAM] > docs/schemes.md
"""
import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROBLEM = "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = {}\ntime = {}\nscheme = {}\n"
# Where Euler steps at lambda = 1/2 are unstable, or are not what people run.
SETTINGS = {
    "weno3": [("1/5", "euler"), ("3/5", "ssprk3")],
    "weno5": [("1/2", "ssprk3")],
    "weno5_z": [("1/2", "ssprk3")],
    "muscl_van_albada": [("1/5", "euler")],
    "muscl_minmod": [("1/5", "ssprk2")],
    "lax_wendroff": [("1/5", "euler"), ("1/2", "euler"), ("9/10", "euler")],
}
HEADING = """# The catalogue on Burgers' equation

Each row claims the continuous profile for f = u²/2 and u = ±1, with no hints and the catalogue's
default constants. *Rate* is the proved contraction for each step, and *pieces* counts segments.
`shockcert schemes NAME` prints a scheme's formula.

`scripts/scheme-table.py` writes this page. Times are wall-clock seconds for `prove`, on the machine
of [the performance page](performance.md).

| scheme | λ | steps | verdict | rate | pieces | time |
| --- | --- | --- | --- | --- | --- | --- |"""


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else "build/shockcert"
    schemes = Path(__file__).resolve().parent.parent / "data" / "schemes"
    reasons: list[str] = []
    print(HEADING)
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder) / "problem.shock"
        for name in sorted(path.stem for path in schemes.glob("*.shock")):
            for ratio, steps in SETTINGS.get(name, [("1/2", "euler")]):
                problem.write_text(PROBLEM.format(ratio, steps, name))
                start = time.monotonic()
                run = subprocess.run([program, "prove", str(problem), "--no-sign", "--json"],
                                     capture_output=True, text=True, check=False)
                seconds = time.monotonic() - start
                result = json.loads(run.stdout)
                rate = result.get("bounds", {}).get("contraction_max", "")
                print(f"| `{name}` | {ratio} | {steps} | {result['verdict'].replace('-', ' ')} "
                      f"| {rate} | {result.get('pieces', '')} | {seconds:.2f} |")
                if "reason" in result:
                    reason = re.sub(r"\. Try .*?(\. (?=Part)|$)", ". ", result["reason"])
                    reasons.append(f"- **`{name}`**: {reason.rstrip('. ')}.")
    print("\n## Why not\n\nIn the program's words:\n")
    print("\n".join(reasons))


if __name__ == "__main__":
    main()
