#!/usr/bin/env python3
"""Tries every catalogue scheme on Burgers' equation, and prints docs/schemes.md.

Usage: scripts/scheme-table.py > docs/schemes.md
"""
import tempfile
import textwrap
from pathlib import Path

from measure import ROOT, prove, row

PROBLEM = "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = {}\ntime = {}\nscheme = {}\n"
# Where Euler steps at lambda = 1/2 are unstable, or are not what people run.
SETTINGS = {
    "weno3": [("1/5", "euler"), ("3/5", "ssprk3")],
    "weno5": [("1/2", "ssprk3")],
    "weno5_z": [("1/2", "ssprk3")],
    "muscl_van_albada": [("1/5", "euler"), ("1/5", "ssprk2")],
    "weno5_m": [("1/2", "ssprk3")],
    "weno7": [("1/2", "ssprk3")],
    "jst": [("4/5", "rk4")],
    "kurganov_tadmor": [("9/20", "ssprk2")],
    **{f"muscl_{limiter}": [("1/5", "ssprk2")]
       for limiter in ("minmod", "mc", "superbee", "van_leer", "koren")},
    "lax_wendroff": [("1/5", "euler"), ("1/2", "euler"), ("9/10", "euler")],
}
SECONDS = 60
REASONS = {
    "Limiters": "They have kinks at both end states. Bounds that cover both sides of each are too "
                "wide to show a contraction.",
    "`cole_murman_entropy`": "The shock found at q = 1 could not be shown to be the one at q = 0 "
                             "moved one cell, so the shocks are not proved to form one profile.",
    "`engquist_osher_2`": "At q = 0 the shock sits on a jump of the flux, and `stable` needs a "
                          "continuous one. Masses away from 0 and 1 can be proved stable.",
    "`lax_friedrichs`": "A step never mixes odd and even cells, so the odd-even mode is not damped "
                        "and no shock attracts its neighbours.",
    "`richtmyer`": "For some masses no stable shock is found: in floating point, the run from a "
                   "step at q = 0.3 blows up.",
}
HEADING = """# The catalogue on Burgers' equation

Each row asks for `property = best`, for f = u²/2 and u = ±1, with no hints and the catalogue's
default constants. `unstable` is about one q, and the rest about every q. *Far field* is
[von Neumann's condition](theory/far-field.md) at both end states. Where it is unstable a stable
shock still attracts the perturbations of the theorem, but waves from far away can grow. *Rate* is
the proved contraction for each step.

`shockcert schemes NAME` prints a scheme's formula. `scripts/scheme-table.py` writes this page.

| scheme | λ | steps | proved | far field | rate |
| --- | --- | --- | --- | --- | --- |"""


def main() -> None:
    print(HEADING)
    with tempfile.TemporaryDirectory() as folder:
        problem, certificate = Path(folder) / "problem.shock", Path(folder) / "problem.cert"
        for name in sorted(path.stem for path in (ROOT / "data" / "schemes").glob("*.shock")):
            for ratio, steps in SETTINGS.get(name, [("1/2", "euler")]):
                problem.write_text(PROBLEM.format(ratio, steps, name))
                proof = prove(problem, certificate, "property=best", seconds=SECONDS)
                nothing = f"nothing in {SECONDS} s" if proof.wall >= SECONDS else "nothing"
                print(row(f"`{name}`", ratio, steps,
                          proof.answer["property"] if proof.succeeded else nothing,
                          proof.answer.get("far_field", "").replace("unstable", "**unstable**"),
                          proof.answer.get("bounds", {}).get("contraction_max", "")), flush=True)
    print("\n## Why not more\n")
    for names, reason in REASONS.items():
        print(textwrap.fill(f"- **{names}**: {reason}", 100, subsequent_indent="  "))


if __name__ == "__main__":
    main()
