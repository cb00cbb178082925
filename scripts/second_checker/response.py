"""Several steps: Lemma 2 of docs/theory/segments.md. Row j of kind k has the index j b + k."""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from .intervals import Interval, lower, upper

FIXED = 2**60  # the lemma works exactly, in whole multiples of 1/FIXED and of its square
Enclosure = dict[int, dict[int, tuple[int, int]]]  # [T] times FIXED, by row and offset
Matrix = dict[int, dict[int, int]]


def whole_ends(x: Interval) -> tuple[int, int]:
    return math.floor(lower(x)), math.ceil(upper(x))


def middle_of(t: Enclosure, steps: int) -> Matrix:
    return {i: {k: (lo + hi) // 2 * (steps > 1) for k, (lo, hi) in row.items()}
            for i, row in t.items()}


def excess(t: Enclosure, t0: Matrix) -> dict[int, int]:
    return {i: sum(max(hi - t0[i][k], t0[i][k] - lo) for k, (lo, hi) in row.items())
            for i, row in t.items()}


class Response(NamedTuple):
    """Lemma 2 for one row. S counts a row beyond K as row K, which has the same e and y."""
    row: int
    s: dict[int, int]
    rest: int
    largest: int
    steps: int

    def times(self, vector: dict[int, int]) -> Fraction:
        return Fraction(sum(s * vector[i] for i, s in self.s.items()), FIXED**2)

    def z(self, e: dict[int, int]) -> Fraction:
        return Fraction(self.rest, FIXED**2) + self.times(e)


def responses(t0: Matrix, b: int, tail: int, steps: int) -> Iterable[Response]:
    """Goes outwards in each phase, until the further rows are translates of the last."""
    @cache
    def inner(i: int) -> int:
        return max(-tail, min(tail, i // b)) * b + i % b
    for phase, side in product(range(b), (1, -1)):
        row, outside = phase if side > 0 else phase - b, False
        while not outside:
            p, rest, norms, outside = {row: FIXED}, 0, [FIXED], True
            s: dict[int, int] = defaultdict(int)
            while FIXED // 4 < norms[-1] < FIXED << 30 and len(norms) <= steps:
                outside = outside and all(side * (i // b) >= tail for i in p)
                exact: dict[int, int] = defaultdict(int)
                for i, value in p.items():
                    s[inner(i)] += abs(value)
                    for offset, entry in t0[inner(i)].items():
                        exact[i + offset] += value * entry
                p = {i: x // FIXED for i, x in exact.items() if abs(x) > FIXED**2 >> 30}
                rest += sum(abs(x - p.get(i, 0) * FIXED) for i, x in exact.items())
                norms.append(sum(abs(x) for x in p.values()))
            yield Response(row, s, rest + norms[-1] * FIXED, max(norms[1:-1], default=0),
                           len(norms) - 1)
            row += side * b
