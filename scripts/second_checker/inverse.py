"""An approximate inverse: Lemma 2 of docs/theory/inverse.md. Row c of cell j has the index j n + c.

The inverse is found in floating point, and the lemma is then checked in exact integers.
"""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from operator import mul

from .intervals import Interval, point, require, shown, size
from .response import FIXED, Matrix, excess, middle_of, whole_ends

FINE = 2**256  # defects are whole multiples of 1/FINE
Band = dict[int, dict[int, Interval]]  # by row and offset


class LeastSquares:
    """Cholesky's factor of T T', for the consecutive rows T that are given."""

    def __init__(self, rows: dict[int, dict[int, float]]) -> None:
        self.rows, self.first = rows, min(rows)
        offsets = [k for row in rows.values() for k in row]
        self.width = width = max(offsets) - min(offsets)
        self.factor: list[list[float]] = []  # each row ends on the diagonal
        for i, row in rows.items():
            line: list[float] = []
            for m in range(max(self.first, i - width), i + 1):
                other = self.factor[m - self.first] if m < i else [*line, 0.0]
                rest = (sum(x * rows[m].get(i + k - m, 0) for k, x in row.items())
                        - sum(map(mul, reversed(line), reversed(other[:-1]))))
                line.append(rest / other[-1] if m < i else math.sqrt(max(rest, 1e-30)))
            self.factor.append(line)
        self.columns = [[line[-1 - k] for k, line in enumerate(self.factor[i:i + width + 1])]
                        for i in range(len(rows))]

    def solve(self, i: int, reach: int) -> dict[int, float]:
        """The a that minimises the 2-norm of e_i - a T, from rows within the reach of i."""
        start = max(i - self.width, self.first)
        stop, forward = min(i + reach + 1, self.first + len(self.rows)), [0.0] * self.width
        for m in range(start, stop):
            line = self.factor[m - self.first]
            known = sum(map(mul, line, forward[len(forward) + 1 - len(line):]))
            forward.append((self.rows[m].get(i - m, 0) - known) / line[-1])
        backward: list[float] = []
        for m in reversed(range(max(i - reach, self.first), stop)):
            diagonal, *column = self.columns[m - self.first]
            goal = forward[self.width + m - start] if m >= start else 0.0
            backward.append((goal - sum(map(mul, column, reversed(backward)))) / diagonal)
        return {stop - 1 - k: x for k, x in enumerate(backward)}


class Inverse:
    """[T] holds the cells up to `tail` on either side, and the last ones serve for all beyond.

    Each equation is divided by its absolute sum, which stands for the weights s.
    """

    def __init__(self, t: Band, n: int, tail: int, reach: int) -> None:
        self.n, self.tail, self.last = n, tail, tail + reach
        sums = {i: size(sum(map(abs, row.values()))) for i, row in t.items()}
        require(min(sums.values()) > 0, "an equation reads no unknown")
        self.scale = {i: point(1 / s) for i, s in sums.items()}
        fixed = {i: {k: whole_ends(x * self.scale[i] * FIXED) for k, x in row.items()}
                 for i, row in t.items()}
        self.t0 = middle_of(fixed, 2)
        squares = LeastSquares({i: {k: x / FIXED for k, x in self.t0[self.inner(i)].items()}
                                for i in self.cells(self.last + 2 * reach)})
        self.a: Matrix = {}
        for i in self.cells(self.last):
            row = squares.solve(i, (3 * reach + 1) * n)
            require(all(map(math.isfinite, row.values())), "there is no approximate inverse")
            self.a[i] = {j - i: round(x * FIXED) for j, x in row.items()
                         if abs(j // n - i // n) <= reach}
        e = excess(fixed, self.t0)
        self.z = {i: self.distance(row, i, self.t0, tail) + Fraction(self.spread(i, e), FIXED**2)
                  for i, row in self.a.items()}
        band = max(abs(k) for row in t.values() for k in row) // n + 1
        self.other_side = max(self.distance(self.t0[self.inner(i)], i, self.a, self.last)
                              for i in self.cells(self.last + band))

    def cells(self, last: int) -> Iterable[int]:
        return range(-last * self.n, (last + 1) * self.n)

    def inner(self, i: int, tail: int | None = None) -> int:
        tail = tail or self.tail
        return max(-tail, min(tail, i // self.n)) * self.n + i % self.n

    def distance(self, row: dict[int, int], i: int, matrix: Matrix, tail: int) -> Fraction:
        """The absolute sum of the unit row i, less this row times the matrix."""
        total = defaultdict(int, {0: -FIXED**2})
        for k, x in row.items():
            for m, entry in matrix[self.inner(i + k, tail)].items():
                total[k + m] += x * entry
        return Fraction(sum(abs(x) for x in total.values()), FIXED**2)

    def spread(self, i: int, vector: dict[int, int]) -> int:
        return sum(abs(x) * vector[self.inner(i + k)] for k, x in self.a[i].items())

    def carried(self, defect: dict[int, Interval]) -> dict[int, Fraction]:
        """Y, by row."""
        y = {i: math.ceil(size(x * self.scale[i]) * FINE) for i, x in defect.items()}
        return {i: Fraction(self.spread(i, y), FIXED * FINE) for i in self.a}

    def margin(self, y: dict[int, Fraction], what: str) -> Fraction:
        """Confirms both hypotheses of the lemma. Returns the largest z + Y."""
        total, row = max((z + y[i], i) for i, z in self.z.items())
        require(total < 1, f"z + Y = {shown(total)} is not below 1 in cell {row // self.n} {what}")
        require(self.other_side < 1, f"the approximate inverse {what} may not be injective")
        return total

    def error(self, y: dict[int, Fraction]) -> Fraction:
        return max(y[i] / (1 - z) for i, z in self.z.items())
