"""Several steps: Lemma 2 of docs/theory/segments.md. Row j of kind k has the index j b + k."""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from .intervals import Interval, lower, upper

FIXED = 2**60  # the lemma works exactly, in whole multiples of 1/FIXED and of its square
Enclosure = dict[int, dict[int, tuple[int, int]]]  # [T] times FIXED, by row and offset
Matrix = dict[int, dict[int, int]]
Columns = Sequence[dict[int, int]]


def scaled_up(x: int) -> int:
    """x / FIXED, rounded up."""
    return -(-x // FIXED)


def norm(p: dict[int, int]) -> int:
    return sum(abs(x) for x in p.values())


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
    gains: tuple[int, ...] = ()  # g, for each term of a split kink

    def times(self, vector: dict[int, int]) -> Fraction:
        return Fraction(sum(s * vector[i] for i, s in self.s.items()), FIXED**2)

    def z(self, e: dict[int, int]) -> Fraction:
        return Fraction(self.rest, FIXED**2) + self.times(e)


class Follower:
    """Takes row vectors through T0. `feeds` are the columns f of docs/theory/kinks.md."""

    def __init__(self, t0: Matrix, b: int, tail: int, steps: int, feeds: Columns) -> None:
        @cache
        def inner(i: int) -> int:
            return max(-tail, min(tail, i // b)) * b + i % b
        self.t0, self.steps, self.feeds, self.inner = t0, steps, feeds, inner

    def follow(self, row: int, p: dict[int, int], small: int) -> tuple[Response, set[int]]:
        """From p_0 = p until |p_n| <= small. Also returns the rows of all p_m with m < n."""
        rest, norms, gains = 0, [norm(p)], [0] * len(self.feeds)
        s: dict[int, int] = defaultdict(int)
        met: set[int] = set()
        while small < norms[-1] < FIXED << 30 and len(norms) <= self.steps:
            met.update(p)
            for n, f in enumerate(self.feeds):
                gains[n] += abs(sum(p[i] * x for i, x in f.items() if i in p))
            exact: dict[int, int] = defaultdict(int)
            for i, value in p.items():
                s[self.inner(i)] += abs(value)
                for offset, entry in self.t0[self.inner(i)].items():
                    exact[i + offset] += value * entry
            p = {i: x // FIXED for i, x in exact.items() if abs(x) > FIXED**2 >> 30}
            rest += sum(abs(x - p.get(i, 0) * FIXED) for i, x in exact.items())
            norms.append(norm(p))
        return Response(row, s, rest + norms[-1] * FIXED, max(norms[1:-1], default=0),
                        len(norms) - 1, tuple(map(scaled_up, gains))), met


def responses(t0: Matrix, b: int, tail: int, steps: int, feeds: Columns = ()) -> Iterable[Response]:
    """Goes outwards in each phase, until the further rows are translates of the last."""
    follower = Follower(t0, b, tail, steps, feeds)
    for phase, side in product(range(b), (1, -1)):
        row, outside = phase if side > 0 else phase - b, False
        while not outside:
            response, met = follower.follow(row, {row: FIXED}, FIXED // 4)
            outside = all(side * (i // b) >= tail for i in met)
            yield response
            row += side * b
