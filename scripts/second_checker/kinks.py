"""Rows of the slopes split along a kink, and the terms that this leaves (docs/theory/kinks.md)."""
from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from mpmath import iv

from .intervals import Interval, lower, point, upper
from .response import FIXED, Follower, Matrix, Response, norm, responses, scaled_up, whole_ends

MOST_TERMS, MOST_ROUNDS = 48, 40
WIDE = Fraction(1, 2**7)


def width(x: Interval) -> Fraction:
    return upper(x) - lower(x)


class Split(NamedTuple):
    """a.x = narrow.x + theta radius (switch.x), for some |theta| <= 1."""
    narrow: list[Interval]
    switch: list[Interval]
    radius: Fraction


def split_row(a: list[Interval], along: Callable[[list[Interval]], Interval]) -> Split | None:
    """`along` encloses a.d for a direction d. None if the row is narrow, or would stay wide."""
    widths = list(map(width, a))
    if sum(widths) <= WIDE:
        return None
    pivot = widths.index(max(widths))
    middle = point((lower(a[pivot]) + upper(a[pivot])) / 2)

    def entry(k: int, c: Interval) -> tuple[Interval, Interval]:
        """A_k = [a.(e_k - c e_pivot)] + middle c, and c."""
        direction = [iv.one if i == k else -c if i == pivot else iv.zero for i in range(len(a))]
        return along(direction) + middle * c, c
    narrow, switch = zip(*(
        (middle, iv.one) if k == pivot
        else min((entry(k, point(sign * w / widths[pivot])) for sign in (1, -1)),
                 key=lambda pair: width(pair[0])) for k, w in enumerate(widths)))
    if 2 * sum(map(width, narrow)) >= sum(widths):
        return None
    return Split(list(narrow), list(switch), widths[pivot] / 2)


class Term:
    """w = theta (c.x)/size. It is the key of its column N among a row's slopes.

    All but the size are times FIXED: `reads` is l, `earlier` is b, and `feeds` is f.
    """

    def __init__(self, reading: dict[Any, Interval], phase: int, phases: int) -> None:
        """`reading` holds c.M by j, and c.N by term."""
        self.size = upper(sum(map(abs, reading.values())))
        self.reads: dict[int, int] = {}
        self.earlier: dict[Term, int] = {}
        self.feeds: dict[int, int] = {}
        self.slack: int = 0
        for key, x in reading.items():
            lo, hi = whole_ends(x * point(FIXED / self.size))
            if isinstance(key, Term):
                self.earlier[key] = max(-lo, hi)
                self.slack += scaled_up(max(-lo, hi) * key.slack)
            else:
                self.reads[key * phases + phase] = middle = (lo + hi) // 2
                self.slack += hi - middle

    def feed(self, row: int, lo: int, hi: int) -> int:
        """Takes f as the middle of N in this row. Returns its share of u: radius + |N| slack."""
        self.feeds[row] = middle = (lo + hi) // 2
        return hi - middle + scaled_up(max(-lo, hi) * self.slack)


def summed(row: int, steps: int, parts: Iterable[tuple[int, Response]]) -> Response:
    """Bounds the sum of the responses' rest, S and M, with weights that are times FIXED."""
    s: dict[int, int] = defaultdict(int)
    rest = largest = 0
    for weight, part in parts:
        if weight:
            rest += weight * part.rest
            largest += weight * part.largest
            for i, value in part.s.items():
                s[i] += weight * value
    return Response(row, {i: scaled_up(value) for i, value in s.items()}, scaled_up(rest),
                    scaled_up(largest), steps)


def close_loop(direct: Sequence[Response], loop: Sequence[Sequence[int]]) -> list[Response]:
    """W^k, from W^0 = D and W^(k+1) = direct + G W^k. Its `steps` are k n'."""
    longest = max(r.steps for r in direct)
    bounds, left = [Response(0, {}, FIXED**2, 0, 0)] * len(direct), [FIXED] * len(direct)
    for k in range(1, MOST_ROUNDS + 1):
        bounds = [summed(0, k * longest, [(FIXED, own), *zip(g, bounds)])
                  for own, g in zip(direct, loop)]
        left = [scaled_up(sum(x * y for x, y in zip(g, left))) for g in loop]
        if max(left) < FIXED >> 9:
            break
    return bounds


def responses_with(terms: list[Term], t0: Matrix, b: int, tail: int, steps: int) -> list[Response]:
    """Lemma 2 with terms, for the segment whose terms these are."""
    feeds = [term.feeds for term in terms]
    rows = list(responses(t0, b, tail, steps, feeds))
    if not terms:
        return rows
    follower, direct, loop = Follower(t0, b, tail, steps, feeds), [], []
    for term in terms:
        r, _ = follower.follow(0, term.reads, FIXED >> 8)
        # Unlike a row, a term needs its bound at time 0 too.
        direct.append(r._replace(largest=max(r.largest, norm(term.reads))))
        loop.append([g + term.earlier.get(other, 0) for g, other in zip(r.gains, terms)])
    closed = close_loop(direct, loop)
    return [summed(r.row, r.steps + closed[0].steps, [(FIXED, r), *zip(r.gains, closed)])
            for r in rows]
