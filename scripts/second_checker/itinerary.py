"""Blocks, legs and Lemma 6 of docs/theory/travelling.md, in doubles.

The only difference that is rounded is a row vector's product, which ROUNDING covers. All else is
a sum of non-negative products, with fewer than 2^20 roundings in a chain, and is raised at the end.
"""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from .intervals import Interval, NotCovered, lower, require, shown, size, upper
from .method import Bounds, worst
from .segments import Piece

ROUNDING, NEGLIGIBLE, SMALLEST = 2.0**-40, 2.0**-15, 2.0**-500


def raised(x: float) -> Fraction:
    return Fraction(x) * (1 + Fraction(1, 2**30)) + Fraction(1, 2**200)


class Row(NamedTuple):
    slopes: dict[int, float]  # by offset
    excess: float
    defect: float
    pull: float


class Block:
    def __init__(self, piece: Piece, slopes: dict[int, dict[int, Interval]],
                 defects: dict[int, Fraction], moves: set[int]) -> None:
        self.piece = piece
        self.tail: int = piece.tail
        self.middle = {j: {k: float(lower(x.mid)) for k, x in row.items()}
                       for j, row in slopes.items()}
        self.doubt = {j: {k: float(size(x - self.middle[j][k])) for k, x in row.items()}
                      for j, row in slopes.items()}
        self.defects = {j: float(y) for j, y in defects.items()}
        self.pulls = {j: float(sum(size(x) for k, x in row.items() if (j + k >= 0) != (j >= 0))
                               + any((j >= 0) != (j >= m) for m in moves))
                      for j, row in slopes.items()}
        self.radius = cache(self.rounded_radius)

    def rounded_radius(self, j: int) -> float:
        if not SMALLEST < (radius := self.piece.radius(0, j)) < 2**20:
            raise NotCovered("a radius outside the range of this checker's doubles")
        return float(radius)

    def inner(self, j: int) -> int:
        return max(-self.tail, min(self.tail, j))

    def against(self, j: int, mean: dict[int, float]) -> tuple[float, float, float]:
        """Row j: its excess over a leg's matrix, its defect and its pull."""
        i = self.inner(j)
        return (sum((self.doubt[i][k] + abs(x - mean[k])) * self.radius(j + k)
                    for k, x in self.middle[i].items()), self.defects[i], self.pulls[i])


class Leg:
    """Consecutive blocks, each with the number of cells by which it is moved."""

    def __init__(self, blocks: list[tuple[int, Block]]) -> None:
        self.blocks, self.radius, self.row = blocks, cache(self.largest_radius), cache(self.new_row)

    def largest_radius(self, j: int) -> float:
        return max(block.radius(j - m) for m, block in self.blocks)

    def new_row(self, j: int) -> Row:
        first, last = (block.middle[block.inner(j - m)]
                       for m, block in (self.blocks[0], self.blocks[-1]))
        mean = {k: (x + last[k]) / 2 for k, x in first.items()}
        excess, defect, pull = (max(column) for column in zip(*(block.against(j - m, mean)
                                                                for m, block in self.blocks)))
        rounding = ROUNDING * sum(abs(x) * self.radius(j + k) for k, x in mean.items())
        return Row(mean, excess + rounding, defect, pull)

    def is_beyond(self, p: dict[int, float], side: int) -> bool:
        return all(side * (j - m) >= block.tail
                   for j in (min(p), max(p)) for m, block in self.blocks)


class Legs:
    def __init__(self, blocks: list[Block], sigma: Interval) -> None:
        self.blocks, self.sigma = blocks, (lower(sigma), upper(sigma))
        self.between, self.leg = cache(self.new_leg), cache(self.find_leg)

    def new_leg(self, first: int, last: int) -> Leg:
        n = len(self.blocks)
        return Leg([(b // n, self.blocks[b % n]) for b in range(first, last + 1)])

    def find_leg(self, b: int, k: int) -> Leg:
        lo, hi = (k * len(self.blocks) * sigma for sigma in self.sigma)
        return self.between(b - 1 - math.floor(hi), b + 1 - math.ceil(lo))

    def response(self, b: int, i: int, side: int) -> tuple[Bounds, bool]:
        """Lemma 6 for row i of block b; and whether the rows further out are its translates."""
        block = self.blocks[b]
        p, outside = {i: 1 / block.radius(i)}, side * i >= block.tail
        z = y = pull = delay = largest = 0.0
        for k in range(1, block.piece.steps + 1):
            leg, a = self.leg(b, k), 0.0
            outside = outside and leg.is_beyond(p, side)
            new: dict[int, float] = defaultdict(float)
            for j, x in p.items():
                row = leg.row(j)
                a += abs(x) * row.excess
                y += abs(x) * row.defect
                pull += abs(x) * row.pull
                for offset, slope in row.slopes.items():
                    new[j + offset] += x * slope
            sizes = {j: abs(x) * leg.radius(j) for j, x in new.items()}
            kept = [j for j, x in sizes.items() if x >= NEGLIGIBLE] or [i]
            p = {j: new[j] for j in range(min(kept), max(kept) + 1) if j in sizes}
            norm = sum(sizes[j] for j in p)
            is_last = not 1 / 8 < norm < 2**20 or k == block.piece.steps
            a += sum(x for j, x in sizes.items() if is_last or j not in p)
            z, delay = z + a, delay + k * a
            if is_last:
                break
            largest = max(largest, norm)
        total, room = raised(z + y), 1 - raised(z)
        require(total < 1, f"z + Y = {shown(total)} is not below 1 in row {i} of block {b}")
        return {"total": total, "error": raised(y) / room, "pull": raised(pull) / room,
                "growth": max(Fraction(1), raised(largest) / room),
                "delay": raised(delay) / room + Fraction(k, 2)}, outside

    def rows(self) -> Iterator[Bounds]:
        for b in range(len(self.blocks)):
            for side in 1, -1:
                i, outside = min(side, 0), False
                while not outside:
                    bounds, outside = self.response(b, i, side)
                    yield bounds
                    i += side

    def maxima(self) -> Bounds:
        return worst(list(self.rows()))
