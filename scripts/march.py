#!/usr/bin/python3
"""Marches a scalar scheme from a step in floating point, and prints how far the result lies
outside the intervals of `shockcert eval`, as a fraction of the jump. It reads the problem's text
from the certificate, and shares no code with the program or with the second checker.

Usage: scripts/march.py CERT Q"""
import ast
import json
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from measure import run

Cells = NDArray[np.float64]
Names = dict[str, Any]

HALF_WINDOW = 200
MOST_STEPS = 16000
SETTLED = 1e-13
TABLEAUX: dict[str, list[list[float]]] = {  # the rows, and then the weights
    "euler": [[1]],
    "ssprk2": [[1], [1/2, 1/2]],
    "ssprk3": [[1], [1/4, 1/4], [1/6, 1/6, 2/3]],
    "rk4": [[1/2], [0, 1/2], [0, 0, 1], [1/6, 1/3, 1/3, 1/6]],
}


def in_python(formula: str) -> str:
    formula = re.sub(r"\b(if|lambda)\b", r"\1_", formula)
    return formula.replace("^", "**").replace("f'", "slope")


def sonic_points(slope: Callable[[Any], Any], ends: list[float]) -> list[float]:
    """Where f' changes sign between the end states."""
    grid = np.linspace(min(ends), max(ends), 1000)
    found = []
    for i in np.flatnonzero(slope(grid[:-1]) * slope(grid[1:]) < 0):
        lo, hi = grid[i], grid[i + 1]
        for _ in range(60):
            middle = (lo + hi) / 2
            lo, hi = (middle, hi) if slope(lo) * slope(middle) > 0 else (lo, middle)
        found.append(float(lo))
    return found


def define(text: str) -> Names:
    """The problem's constants, and its functions on arrays."""
    names: Names = {name: getattr(np, name) for name in "abs sqrt exp log sin cos pi".split()}
    names.update(if_=np.where, min=lambda *x: reduce(np.minimum, x),
                 max=lambda *x: reduce(np.maximum, x), time="euler",
                 slope=lambda u: np.imag(names["f"](u + 1e-100j)) * 1e100)
    constants = {}
    for line in in_python(text).splitlines():
        head, body = line.split(" = ", 1)
        if head in ("time", "property"):
            names[head] = body
        elif "(" in head:
            exec(f"def {head}: return {body}", names)
        else:
            constants[head] = body

    def settle(name: str) -> None:
        if name in constants:
            body = constants.pop(name)
            for used in ast.walk(ast.parse(body)):
                if isinstance(used, ast.Name):
                    settle(used.id)
            names[name] = eval(body, names)

    for name in ["u_minus", "u_plus", *constants]:
        settle(name)
    sonic = sonic_points(names["slope"], [names["u_minus"], names["u_plus"]])
    names.update(sonic_points=len(sonic), sonic=sonic[0] if sonic else 0.0)
    return names


def march(names: Names, q: float, steps: int) -> Cells:
    """Cells -HALF_WINDOW to HALF_WINDOW after the steps, from the step that ends with mass q."""
    left, right, g = float(names["u_minus"]), float(names["u_plus"]), names["g"]
    wave_speed = (names["f"](left) - names["f"](right)) / (left - right)
    if names["time"] in TABLEAUX:
        tableau, ratio = TABLEAUX[names["time"]], names["lambda_"]
    elif abs(wave_speed) < 1e-14:  # a standing shock is the same for every time method
        tableau = TABLEAUX["ssprk3"]
        ratio = 0.5 / max(abs(names["slope"](left)), abs(names["slope"](right)))
    else:
        sys.exit(f"march.py does not know the time method {names['time']}")
    reach = g.__code__.co_argcount // 2

    def padded(u: Cells, cells: int) -> Cells:
        return np.concatenate([np.full(cells, left), u, np.full(cells, right)])

    def change(u: Cells) -> Cells:
        wide = padded(u, reach)
        flux = g(*(wide[k:k + len(u) + 1] for k in range(2 * reach)))
        return np.asarray(ratio * (flux[:-1] - flux[1:]))

    speed = ratio * wave_speed
    centre = round(-steps * speed)  # the cell in the middle of the window
    cells = np.arange(-HALF_WINDOW, HALF_WINDOW + 1)
    position = q + (-steps * speed - centre)
    u: Cells = right + (left - right) * np.clip(position - cells + 0.5, 0, 1)
    for remaining in reversed(range(steps)):
        changes: list[Cells] = []
        stage = u
        for weights in tableau:
            changes.append(change(stage))
            stage = u + sum(weight * k for weight, k in zip(weights, changes))
        shift = round(-remaining * speed) - centre
        centre += shift
        u = padded(stage, abs(shift))[abs(shift) + shift:][:len(cells)]
    return u


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    certificate, q = sys.argv[1], Fraction(sys.argv[2])
    with open(certificate, encoding="utf-8") as lines:
        names = define(json.loads(lines.readline())["problem"])
    proved = run("eval", certificate, "--q", str(q), "--digits", "12")
    if not proved.succeeded:
        sys.exit(proved.answer["reason"])
    jump = abs(names["u_minus"] - names["u_plus"])
    np.seterr(all="ignore")  # np.where also evaluates the branch that is not taken
    steps = 250
    u = march(names, float(q), steps)
    while steps < MOST_STEPS:
        steps *= 2
        before, u = u, march(names, float(q), steps)
        if np.max(np.abs(u - before)) < SETTLED * jump:
            break
    outside = [(float(cell["lo"]) - value, value - float(cell["hi"]))
               for cell in proved.answer["cells"] if abs(cell["j"]) <= HALF_WINDOW
               for value in [u[cell["j"] + HALF_WINDOW]]]
    print(f"{np.maximum(np.max(outside), 0) / jump:.0e}")


if __name__ == "__main__":
    main()
