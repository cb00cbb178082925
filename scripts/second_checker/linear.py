"""Linear stability (docs/theory/linear-stability.md, docs/format/linear.md).

In matrices, field a of row j has the index j n + a. A pair of sides is indexed by j >= 0.
"""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from mpmath import iv

from .existence import Cells, Patch, Piece, Standing, divided, stencil
from .fields import End, Norm, matrix_product
from .formulas import MU, Program, make, rebuilt, variable, walk
from .implicit import decay, step_range
from .intervals import (Interval, hull, lower, plus_minus, point, require, shown, sign, span,
                        upper)
from .inverse import Band
from .linearised import Derivatives, Square, Transverse, flow_blocks, squares
from .method import Bounds, HALF, array, equal_parts, fields, integer, optional, rational
from .problem import Problem
from .response import FIXED, excess, middle_of, responses, whole_ends
from .tableaux import stability_polynomial

PUSH = 2**200
Pushes = dict[tuple[int, int], int]  # by interface and switch: the side that is taken


class Record:
    def __init__(self, record: Any, method: Linear) -> None:
        euler = optional(record, "euler")
        self.shock, left, right, last, steps, blocks = fields(
            record, "shock left right K steps blocks")
        self.norms = [Norm(left, method.ends[0], method.beta),
                      Norm(right, method.ends[1], method.alpha)]
        self.last, self.steps = integer(last, 1, 2000), integer(steps, 1, 10**5)
        self.euler = None if euler is None else rational(euler)
        require(method.problem.tableau if self.euler is None else self.euler > 0,
                "`euler` must be positive, and is needed unless the steps are explicit")
        items, whole = array(blocks, 1, 10**5)[::-1], (Fraction(-1), Fraction(1))
        self.blocks = list(self.cover(items, (whole, whole)))
        require(not items, "the list of blocks goes on past its cover")

    def cover(self, items: list[Any], patch: Patch) -> Iterator[tuple[list[Patch], list[int]]]:
        """Each block's cuts, and the interfaces whose kinks it splits."""
        require(items, "the blocks do not cover the piece")
        first, count, *split = array(items.pop(), 2, 6)
        if first in ("q", "parameter") and not split:
            counts = [integer(count, 2, 2**16) if axis == first else 1
                      for axis in ("q", "parameter")]
            for part in divided(patch, *counts):
                yield from self.cover(items, part)
        else:
            yield (divided(patch, integer(first, 1, 2**16), integer(count, 1, 2**16)),
                   [integer(j, 1 - self.last, self.last - 1) for j in split])


class Cut:
    """Boxes for the shock's cells on a patch, the sizes M of its tails, and the bases Q."""

    def __init__(self, method: Linear, piece: Piece, record: Record, patch: Patch) -> None:
        self.mu = mu = piece.mu.values(patch[1])
        self.step = method.problem.constants(mu)[0] if record.euler is None else point(record.euler)
        last, far = record.last, max(record.last, piece.window + 2)
        boxes = piece.candidate(patch, far, piece.error)[3]
        self.cells: Cells = {j: method.to_state([mu, *boxes[j]]) for j in range(1 - last, last)}
        ends = [end.state([mu]) for end in method.ends]
        self.tails = []
        for side, norm, end in zip((-1, 1), record.norms, ends):
            offsets = [[((a - b) * (z[0] + point(side * HALF)) + v) * point(norm.kappa**(i - last))
                        for a, b, v in zip(*ends, [iv.zero, *z[1:]])]
                       for i in range(last, far + 1) for z in [boxes[side * i]]]
            self.tails.append([plus_minus(hull(column)) for column in zip(*offsets)])
            for i in range(last, last + 2 * method.p + 2):
                self.cells[side * i] = [u + m for u, m in zip(end, self.tails[-1])]
        self.bases = [norm.end.exact_basis(norm.basis, mu) for norm in record.norms]


class Linear(Standing):
    proves = "linearly_stable"

    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        alpha, beta, *outgoing = fields(setup, "alpha beta outgoing_left outgoing_right")
        super().__init__(problem, alpha, beta)
        self.d = d = Derivatives(problem, "g")
        self.transverse = Transverse(problem) if "wave_number" in problem.settings else None
        require(not self.transverse or self.transverse.is_real
                and all(m in (0, self.n) for m in outgoing),
                "a wave number must be pi, and then no side may be mixed")
        self.ends = [End(problem, d, state, integer(m, 0, self.n))
                     for state, m in zip((problem.left, problem.right), outgoing)]
        self.records = [Record(record, self) for record in records]
        self.read([record.shock for record in self.records])
        pushes = {node.args[0]: variable("push", node.args[0])
                  for node in walk(d.entries) if node.op == "sides"}
        pushed = rebuilt(d.entries, lambda old, node: make(
            "sides", node.args[0] + pushes[old.args[0]], *node.args[1:]
        ) if old.op == "sides" else node)
        self.switches = Program([MU, *d.variables], list(pushes))
        self.pushed = Program([MU, *d.variables, *pushes.values()], [*d.flux, *pushed])

    def slopes_at(self, cut: Cut, j: int, pushes: Pushes) -> list[Square]:
        amounts = [iv.mpf(PUSH * pushes.get((j, s), 0)) for s in range(len(self.switches.outputs))]
        return squares(self.pushed([cut.mu, *stencil(cut.cells, j, self.p), *amounts])[self.n:],
                       self.n)

    def weighted(self, record: Record, cut: Cut, j: int, blocks: list[Square]) -> Band:
        """Row j of L in the units of the radii, from its blocks without the factor lambda."""
        n, rows = self.n, defaultdict[int, dict[int, Interval]](dict)
        for k, block in enumerate(blocks, -self.p):
            block = matrix_product(matrix_product(cut.bases[j >= 0][0], block),
                                   cut.bases[j + k >= 0][1])
            for a, b in product(range(n), repeat=2):
                rows[j * n + a][k * n + b - a] = cut.step * block[a][b] * point(
                    record.norms[j + k >= 0].radius(j + k, b) / record.norms[j >= 0].radius(j, a))
        return rows

    def generator(self, record: Record, cut: Cut, pushes: Pushes) -> Band:
        """Lemma 3: [L], up to the rows R."""
        n, p, last = self.n, self.p, record.last + self.p
        d = {j: self.slopes_at(cut, j, pushes) for j in range(-last - 1, last + 1)}
        rows: Band = {}
        for j in range(-last, last + 1):
            blocks = flow_blocks(d[j - bool(self.transverse)], d[j])
            if self.transverse:
                blocks[p] = [[x + y for x, y in zip(*pair)]
                             for pair in zip(blocks[p], self.transverse(cut.mu, cut.cells[j]))]
            rows.update(self.weighted(record, cut, j, blocks))
        for j, end, tail in zip((-last, last), self.ends, cut.tails):
            if end.is_mixed:
                e = squares(end.changes([cut.mu, *stencil(cut.cells, j, p), *tail * 2 * p]),
                            n)[:2 * p]
                changes = self.weighted(record, cut, j, flow_blocks(e, e))
                for i, k in ((i, k) for i, row in changes.items() for k in row):
                    if (i % n < end.incoming) != ((i + k) % n < end.incoming):
                        rows[i][k] = plus_minus((changes if i % n < end.incoming else rows)[i][k])
        return rows

    def polynomial(self, rows: Band, r: list[Fraction], tail: int) -> Band:
        """r(L), by Horner's rule."""
        def row_of(matrix: Band, i: int) -> dict[int, Interval]:
            last = max(matrix) // self.n
            return matrix[max(-last, min(last, i // self.n)) * self.n + i % self.n]
        indices = range(-tail * self.n, (tail + 1) * self.n)
        t = {i: {0: point(r[-1])} for i in indices}
        for c in reversed(r[:-1]):
            new = {i: defaultdict(lambda: iv.zero, {0: point(c)}) for i in indices}
            for i in indices:
                for k, x in row_of(rows, i).items():
                    for m, y in row_of(t, i + k).items():
                        new[i][k + m] += x * y
            t = {i: dict(row) for i, row in new.items()}
        return t

    def damping(self, record: Record, cuts: list[Cut], pushes: Pushes) -> Fraction:
        """Lemma 4: d."""
        r = [Fraction(1)] * 2 if record.euler else stability_polynomial(self.problem.tableau)
        tail = record.last + (len(r) - 1) * self.p
        ts = [self.polynomial(self.generator(record, cut, pushes), r, tail) for cut in cuts]
        t = {i: {k: whole_ends(hull(t[i][k] for t in ts) * FIXED) for k in row}
             for i, row in ts[0].items()}
        t0 = middle_of(t, record.steps)
        e, least = excess(t, t0), Fraction(1)
        for row in responses(t0, self.n, tail, record.steps):
            least = min(least, (1 - row.z(e)) / row.steps)
            require(least > 0, f"the linearised step may not contract in row {row.row // self.n}")
        return least

    def block_damping(self, piece: Piece, record: Record, patches: list[Patch],
                      split: list[int]) -> Fraction:
        cuts = [Cut(self, piece, record, patch) for patch in patches]
        open_switches = [(j, s) for j in dict.fromkeys(split) for s, values in enumerate(zip(*(
            self.switches([cut.mu, *stencil(cut.cells, j, self.p)]) for cut in cuts)))
            if not sign(hull(values)._mpi_)][:6]
        return min(self.damping(record, cuts, dict(zip(open_switches, sides)))
                   for sides in product((-1, 1), repeat=len(open_switches)))

    def rate(self, piece: Piece, record: Record, d: Fraction) -> Fraction:
        """Lemma 5. The sum of |c_k| theta^k is r(-s d), and twice its negative terms."""
        problem = self.problem
        if record.euler is None:
            return 1 - d
        r, rates = stability_polynomial(problem.tableau), []
        for ends in set(equal_parts(step_range(problem, (piece.mu.lo, piece.mu.hi)), 64)):
            s = span(*ends) / point(record.euler)
            c = [lower(sum(point(r[m] * math.comb(m, k)) * s**k * (-s)**(m - k)
                           for m in range(k, len(r)))) for k in range(len(r))]
            rates.append(upper(decay(problem, span(*ends), d / record.euler))
                         - 2 * sum(x * (1 - d)**k for k, x in enumerate(c) if x < 0))
        return Fraction(max(rates))

    def check(self, stored: Bounds) -> Bounds:
        self.check_shocks()
        rate = max(self.rate(piece, record, min(self.block_damping(piece, record, *block)
                                                for block in record.blocks))
                   for piece, record in zip(self.shocks, self.records))
        require(rate < 1, f"the problem's own step may grow by {shown(rate)}")
        return {"contraction_max": rate}
