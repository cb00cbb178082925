"""What the two methods share: fields and bounds (docs/format/certificate.md), and coordinates."""
from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from .intervals import require, shown
from .problem import Problem

Bounds = dict[str, Fraction]
HALF = Fraction(1, 2)


def fields(value: Any, keys: str) -> list[Any]:
    require(type(value) is dict and set(value) == set(keys.split()), f"expected the keys: {keys}")
    return [value[key] for key in keys.split()]


def integer(value: Any, lo: int, hi: int) -> int:
    require(type(value) is int and lo <= value <= hi, f"expected an integer from {lo} to {hi}")
    return int(value)


def array(value: Any, lo: int, hi: int) -> list[Any]:
    require(type(value) is list and lo <= len(value) <= hi, f"expected {lo} to {hi} list items")
    return list(value)


def rational(value: Any) -> Fraction:
    form = r"[-+]?([0-9]+/0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,4})?)"
    require(type(value) is str and len(value) <= 8192 and re.fullmatch(form, value),
            "expected a rational in a string")
    return Fraction(value)


def horner(coefficients: Sequence[Any], t: Any) -> Any:
    return reduce(lambda total, c: total * t + c, reversed(coefficients))


def worst(many: Sequence[Bounds]) -> Bounds:
    return {n: (min if n.endswith("_min") else max)(b[n] for b in many) for n in many[0]}


def near_limit(bounds: Bounds, name: str) -> bool:
    """Whether rounding may have carried a bound of `jiang_yu` to its limit."""
    if not {"right_min", "sigma_min", "delta_min"} <= set(bounds):
        return False
    right, sigma = bounds["right_min"], bounds["sigma_min"]
    if name == "left_max":
        return abs(bounds[name] - right) < sigma * (3 * bounds["delta_min"] / 10**6
                                                    + Fraction(1, 10**10))
    return right * 10**6 < sigma and bounds[name] <= 1


def require_sense(stored: Bounds, judge: Bounds) -> None:
    """A bound may be weak, but not so weak that the statement is false or empty."""
    for name, value in stored.items():
        require(value > 0 if name.endswith("_min") else value >= 0,
                f"the stored {name} = {shown(value)} states no theorem: it is too low")
    for name, limit in [("contraction_max", Fraction(1)), ("inequality_max", Fraction(1)),
                        ("left_max", stored.get("right_min"))]:
        if name in stored and limit is not None:
            require(stored[name] < limit or near_limit(judge, name),
                    f"the stored {name} = {shown(stored[name])} states no theorem: "
                    f"it must be below {shown(limit)}")


def confirm(stored: Bounds, own: Bounds) -> None:
    require(set(stored) == set(own), "the bounds must be " + ", ".join(own))
    for name, value in own.items():
        low = name.endswith("_min")
        require(stored[name] <= value if low else stored[name] >= value,
                f"the stored {name} = {shown(stored[name])} is not confirmed: "
                f"this checker finds {shown(value, not low)}")


class Method:
    """A claim and its witness. `check` returns the checker's own bounds."""
    claim: str
    pieces: int

    def __init__(self, problem: Problem, alpha: Any, beta: Any) -> None:
        self.problem, self.p = problem, problem.p
        self.alpha, self.beta = rational(alpha), rational(beta)
        require(min(self.alpha, self.beta) > 1, "alpha and beta must exceed 1")
        problem.agrees(alpha=self.alpha, beta=self.beta)
        self.q = None if problem.q_range else problem.setting("q")
        require(all(0 <= q <= 1 for q in problem.q_range or [self.q or 0]), "q is outside [0, 1]")

    def weight(self, j: int) -> Fraction:
        return self.alpha**j if j >= 0 else self.beta**-j

    def check(self, stored: Bounds) -> Bounds:
        raise NotImplementedError


def step_profile(j: int, mass: Fraction) -> Fraction:
    return mass if j == 0 else HALF if j < 0 else -HALF


def shift_term(j: int, m: int, mass: Fraction) -> Fraction:
    """What row j gains when a state of this mass moves m cells to the left."""
    return ((j + m >= 0) - (j >= 0)) * (mass - j - m - HALF)
