"""What the methods share: fields and bounds (docs/format/certificate.md), and coordinates."""
from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import groupby
from typing import Any

from .intervals import require, shown
from .problem import Problem

Bounds = dict[str, Fraction]
Stretch = tuple[Fraction, Fraction]
HALF = Fraction(1, 2)


def fields(value: Any, keys: str) -> list[Any]:
    require(type(value) is dict and set(value) == set(keys.split()), f"expected the keys: {keys}")
    return [value[key] for key in keys.split()]


def optional(value: Any, key: str) -> Any:
    """Takes the key out of an object; None if it is absent."""
    require(type(value) is dict and value.get(key, 0) is not None, f"a bad object, or `{key}`")
    return value.pop(key, None)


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


def dyadic(value: Any, size: int) -> list[Fraction]:
    exponent, *digits = array(value, 1, size + 1)
    scale = Fraction(2)**integer(exponent, -400, 400)
    return [integer(m, -2**53, 2**53) * scale for m in digits + [0] * (size - len(digits))]


def positive(value: Any) -> Fraction:
    x, = dyadic(value, 1)
    require(x > 0, "a radius is not positive")
    return x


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
    unit = "segments"  # what the trailer's `pieces` counts
    proves = "stable"
    takes_systems = False
    may_jump = False  # on the claimed states, so that no shock need exist among them

    def __init__(self, problem: Problem, alpha: Any, beta: Any) -> None:
        self.problem, self.p = problem, problem.p
        asked = problem.property or ("linearly_stable" if problem.is_system else "stable")
        require(asked == self.proves, f"this method does not prove the property {asked}")
        require(self.takes_systems or not problem.is_system, "this method takes no system")
        require(self.takes_systems or "wave_number" not in problem.settings,
                "this method takes no wave number")
        self.alpha, self.beta = rational(alpha), rational(beta)
        require(min(self.alpha, self.beta) > 1, "alpha and beta must exceed 1")
        problem.agrees(alpha=self.alpha, beta=self.beta)
        self.q = None if problem.q_range else problem.setting("q")
        require(all(-1 <= q <= 1 for q in problem.q_range or [self.q or 0]),
                "q is outside [-1, 1]")

    def weight(self, j: int) -> Fraction:
        return self.alpha**j if j >= 0 else self.beta**-j

    def require_no_negative_mass(self) -> None:
        least: Fraction = self.problem.q_range[0] if self.problem.q_range else self.q or Fraction(0)
        require(least >= 0, "this method needs q >= 0")

    def require_masses(self, ends: list[Stretch], phases: int) -> None:
        """Lemma 4 of docs/theory/segments.md, for the pieces of one strip. Sets the claim."""
        problem, n = self.problem, self.problem.samples()
        if n or self.q is not None:
            self.claim = "shocks"
            require(len(ends) == (n or 0) + 1
                    and all(lo == hi == (Fraction(i, n) if n else self.q)
                            for i, (lo, hi) in enumerate(ends)), "the pieces are not the claimed q")
        else:
            self.claim = "partial-profile" if problem.q_range else "profile"
            require(fills(ends, problem.q_range or (Fraction(0), Fraction(1, phases))),
                    "the pieces do not fill the claimed range of q")

    def require_range(self, ends: list[Stretch]) -> None:
        require(fills(ends, self.problem.mu_range or (Fraction(0), Fraction(0))),
                "the strips do not fill the parameter's range")

    def cover(self, pieces: Sequence[Any], phases: int) -> list[list[Any]]:
        """Lemma 4. Returns the strips."""
        strips = [list(strip) for _, strip in groupby(pieces, lambda x: (x.mu.lo, x.mu.hi))]
        self.require_range([(strip[0].mu.lo, strip[0].mu.hi) for strip in strips])
        for strip in strips:
            self.require_masses([(piece.q.lo, piece.q.hi) for piece in strip], phases)
        return strips

    def neighbours(self, strip: list[Any]) -> list[tuple[Any, Any, bool]]:
        """The pieces that must glue, and whether they meet across the wrap."""
        pairs = [(a, b, False) for a, b in zip(strip, strip[1:]) if self.claim != "shocks"]
        return pairs + [(strip[-1], strip[0], True)] * (self.claim == "profile")

    def check(self, stored: Bounds) -> Bounds:
        raise NotImplementedError


def equal_parts(whole: Stretch, count: int) -> list[Stretch]:
    ticks = [whole[0] + (whole[1] - whole[0]) * i / count for i in range(count + 1)]
    return list(zip(ticks, ticks[1:]))


def fills(parts: list[Stretch], whole: Stretch) -> bool:
    return [whole[0], *(hi for _, hi in parts)] == [*(lo for lo, _ in parts), whole[1]]


def require_glue(rows: list[tuple[Fraction, Fraction, Fraction]], first: Any, second: Any) -> None:
    """Lemma 3. A row is the gap between the candidates and the two radii."""
    require(all(abs(gap) + first.seams[1] * a <= b for gap, a, b in rows)
            or all(abs(gap) + second.seams[0] * b <= a for gap, a, b in rows),
            f"the pieces do not glue at q = {first.q.hi}")


def step_profile(j: int, mass: Fraction) -> Fraction:
    return mass if j == 0 else HALF if j < 0 else -HALF


def shift_term(j: int, m: int, mass: Fraction) -> Fraction:
    """What row j gains when a state of this mass moves m cells to the left."""
    return ((j + m >= 0) - (j >= 0)) * (mass - j - m - HALF)
