"""Existence of a standing shock (docs/theory/inverse.md, docs/format/inverse.md)."""
from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from mpmath import iv

from .formulas import MU, Node, ONE, Program, ZERO, slopes, variable
from .intervals import Interval, hull, plus_minus, point, require, shown, span
from .inverse import Band, Inverse
from .method import (Bounds, Method, Stretch, array, dyadic, equal_parts, fields, horner, integer,
                     positive, rational, require_glue, shift_term, step_profile)
from .problem import Problem

TICKS = 2**30
NIL = Fraction(0)
Patch = tuple[Stretch, Stretch]  # places in q and in the parameter
Cells = dict[int, list[Interval]]  # by cell and component


def place(tick: int) -> Fraction:
    return Fraction(2 * min(tick, TICKS), TICKS) - 1


def divided(patch: Patch, along_q: int, along_mu: int) -> list[Patch]:
    return list(product(equal_parts(patch[0], along_q), equal_parts(patch[1], along_mu)))


class Axis:
    """`blocks` lists the segments of each block, by their places."""

    def __init__(self, value: Any) -> None:
        lo, hi, degree, blocks = fields(value, "lo hi degree blocks")
        self.lo, self.hi = rational(lo), rational(hi)
        self.half = (self.hi - self.lo) / 2
        require(self.half >= 0, "a bad axis")
        self.degree = integer(degree, 1, 12) if self.half else integer(degree, 0, 0)
        self.blocks: list[list[Stretch]] = []
        start = 0
        for block in array(blocks, 1, 10**5):
            count, ticks = array(block, 2, 2)
            end = start + integer(count, 1, 4096) * integer(ticks, 1, 2**63)
            require(end - ticks < TICKS, "a segment starts past the end of its axis")
            self.blocks.append([(place(i), place(i + ticks)) for i in range(start, end, ticks)])
            start = end
        require(start >= TICKS, "the blocks do not fill their axis")
        self.n = sum(map(len, self.blocks))

    def at(self, t: Fraction) -> Fraction:
        return self.lo + (t + 1) * self.half

    def values(self, places: Stretch) -> Interval:
        return span(*map(self.at, places))


class Polynomial:
    """In the places on the two axes."""

    def __init__(self, flat: list[Fraction], length: int) -> None:
        self.exact = [flat[i:i + length] for i in range(0, len(flat), length)]
        rows = [[point(c) for c in row] for row in self.exact]
        self.rates = ([[a * c for c in row] for a, row in enumerate(rows)][1:],
                      [[b * c for b, c in enumerate(row)][1:] for row in rows])
        self.rows, self.is_zero = rows, not any(flat)

    def at(self, t: Fraction, s: Fraction) -> Fraction:
        return Fraction(horner([horner(row, s) for row in self.exact], t))

    def enclose(self, t: Interval, s: Interval, axis: int | None = None) -> Interval:
        """Its value, or its derivative along an axis that is no point."""
        rows = self.rows if axis is None else self.rates[axis]
        return iv.zero if self.is_zero else horner([horner(row, s) for row in rows], t)


class Piece:
    """`error` bounds the shock's distance from the candidate, in radii, once it is checked."""

    def __init__(self, record: Any, method: Standing) -> None:
        ranged, self.method, n = method.problem.mu_range is not None, method, method.n
        q, window, reach, radii, path, *mu = fields(
            record, "q J reach radius path" + " parameter" * ranged)
        single = {"lo": "0", "hi": "0", "degree": 0, "blocks": [[1, TICKS]]}
        self.q, self.mu = self.axes = Axis(q), Axis(mu[0] if ranged else single)
        self.window, self.reach = integer(window, 1, 20000), integer(reach, method.p, 8192)
        method.problem.agrees(J=window)
        self.tail, self.sides = window + method.p + 1, [d for d in (0, 1) if self.axes[d].half]
        rows, length = list(product(range(n), range(-window, window + 1))), self.mu.degree + 1
        self.radii = dict(zip(rows, map(positive, array(radii, len(rows), len(rows)))))
        zero = [NIL] * (self.q.degree + 1) * length
        flat = {row: dyadic(r, len(zero))
                for row, r in zip(rows, array(path, len(rows), len(rows)))}
        self.path = {row: Polynomial(c, length) for row, c in flat.items()}
        self.offsets = {(c, j): Polynomial([a - b * (c == 0) for a, b in zip(
            flat.get((c, j), zero), flat.get((c, j - 1), zero))], length)
            for c, j in product(range(n), range(-window - 1, window + 2))}
        self.nothing, self.error = Polynomial(zero, length), NIL
        self.seams: dict[int, Fraction] = {}

    def radius(self, c: int, j: int) -> Fraction:
        inner = max(-self.window, min(self.window, j))
        return self.radii[c, inner] / self.method.weight(j - inner)

    def spread(self, c: int, j: int) -> Fraction:
        """How far a cell coordinate moves within the ball."""
        return self.radius(c, j) + (0 if c else self.radius(c, j - 1))

    def unknown(self, c: int, j: int, t: int) -> Fraction:
        return self.path.get((c, j), self.nothing).at(Fraction(t), Fraction(-1))

    def candidate(self, patch: Patch, last: int, share: Fraction
                  ) -> tuple[Cells, list[Cells], list[Interval], Cells]:
        """Z at the middle, its rates along the sides, their offsets h, and the boxes B.

        The boxes hold this share of the ball.
        """
        middle, whole = [point(sum(s, NIL) / 2) for s in patch], [span(*s) for s in patch]
        offsets = [whole[d] - middle[d] for d in self.sides]
        polynomials = {j: [self.offsets.get((c, j), self.nothing) for c in range(self.method.n)]
                       for j in range(-last, last + 1)}
        z = {j: [x.enclose(*middle) for x in cell] for j, cell in polynomials.items()}
        rates = [{j: [x.enclose(whole[0], whole[1], d) for x in cell]
                  for j, cell in polynomials.items()} for d in self.sides]
        for j, cell in z.items():
            cell[0] += point(step_profile(j, self.q.at(sum(patch[0], NIL) / 2)))
        if 0 in self.sides:
            rates[0][0][0] += point(self.q.half)
        boxes = {j: [sum((r[j][c] * h for r, h in zip(rates, offsets)), x)
                     + plus_minus(point(share * self.spread(c, j))) for c, x in enumerate(cell)]
                 for j, cell in z.items()}
        return z, rates, offsets, boxes


def stencil(cells: Cells, j: int, p: int) -> list[Interval]:
    return [x for k in range(j + 1 - p, j + p + 1) for x in cells[k]]


class Standing(Method):
    """The theorem of existence, on which instability and linear stability build."""
    takes_systems = True

    def __init__(self, problem: Problem, alpha: Any, beta: Any) -> None:
        super().__init__(problem, alpha, beta)
        iv.prec, self.n = 128, problem.n
        problem.require_standing()
        z = [[variable("cell", k, c) for c in range(self.n)] for k in range(2 * self.p)]
        flat = [x for cell in z for x in cell]
        g = [a - b for a, b in zip(problem.vector("g", *map(self.state, z)), problem.flux)]
        self.g, self.to_state = Program([MU, *flat], g), Program([MU, *z[0]], self.state(z[0]))
        self.columns: dict[int, dict[Node, Node]] = {}  # seeds, by the unknown's offset
        for k, cell in enumerate(z, 1 - self.p):
            self.columns.setdefault((k - 1) * self.n, {})[cell[0]] = ZERO - ONE
            for c, x in enumerate(cell):
                self.columns.setdefault(k * self.n + c, {})[x] = ONE
        rates, length = [variable("rate", x) for x in flat], variable("length")
        self.slopes = Program([MU, *flat], g + [slope for seeds in self.columns.values()
                                                for slope in slopes(g, seeds)])
        self.along = [Program([MU, length, *flat, *rates],
                              slopes(g, {**dict(zip(flat, rates)), MU: length if d else ZERO}))
                      for d in (0, 1)]

    def state(self, z: Sequence[Node]) -> tuple[Node, ...]:
        return tuple(u + v for u, v in zip(self.problem.on_chord(z[0]), [ZERO, *z[1:]]))

    def read(self, shocks: list[Any]) -> None:
        self.shocks = [Piece(record, self) for record in shocks]
        self.pieces = sum(piece.q.n * piece.mu.n for piece in self.shocks)
        self.strips = self.cover(self.shocks, 1)

    def segment(self, piece: Piece, patch: Patch) -> tuple[Band, dict[int, Interval]]:
        """Lemma 1: the slopes of G in the unknowns, and the defect."""
        n, p, mu = self.n, self.p, piece.mu.values(patch[1])
        self.problem.constants(mu)
        z, rates, offsets, boxes = piece.candidate(patch, piece.tail + p, Fraction(1))
        middle, t, y = point(piece.mu.at(sum(patch[1], NIL) / 2)), {}, {}
        for j in range(-piece.tail, piece.tail + 1):
            box, defect = stencil(boxes, j, p), [iv.zero] * n
            found = self.slopes([mu, *box])
            if abs(j) < piece.tail:  # from K on, the stencil is an end state
                defect = self.g([middle, *stencil(z, j, p)])
                for d, rate, h in zip(piece.sides, rates, offsets):
                    along = self.along[d]([mu, point(piece.mu.half), *box, *stencil(rate, j, p)])
                    defect = [x + slope * h for x, slope in zip(defect, along)]
            for c in range(n):
                t[j * n + c] = {k - c: x for k, x in zip(self.columns, found[n + c::n])}
                y[j * n + c] = defect[c]
        return t, y

    def block(self, piece: Piece, patches: list[Patch]) -> tuple[Inverse, dict[int, Fraction]]:
        """Lemma 2's inverse and Y, for the hull over the patches."""
        ts, ys = zip(*(self.segment(piece, patch) for patch in patches))
        t = {i: {k: hull(t[i][k] for t in ts) * point(piece.radius(*divmod(i + k, self.n)[::-1]))
                 for k in row} for i, row in ts[0].items()}
        inverse = Inverse(t, self.n, piece.tail, piece.reach)
        return inverse, inverse.carried({i: hull(y[i] for y in ys) for i in t})

    def check_block(self, piece: Piece, patches: list[Patch], goal: Fraction) -> Fraction:
        """Theorem 1. Notes the error, and the seam at a corner where the piece is glued.

        These enclosures may be wider than the prover's, so segments that miss the goal are halved.
        """
        inverse, y = self.block(piece, patches)
        if piece.sides and max(z + y[i] for i, z in inverse.z.items()) > goal:
            counts = [1 + (d in piece.sides) for d in (0, 1)]
            inverse, y = self.block(piece, [half for patch in patches
                                            for half in divided(patch, *counts)])
        total = inverse.margin(y, f"near q = {shown(piece.q.at(patches[0][0][0]))}")
        piece.error = max(piece.error, min(total, inverse.error(y)))
        for end, at in enumerate([Fraction(-1), Fraction(1)] if piece.q.half else []):
            if any(at in q and mu[0] == -1 for q, mu in patches):
                _, defect = self.segment(piece, ((at, at), (Fraction(-1), Fraction(-1))))
                piece.seams[end] = inverse.error(inverse.carried(defect))
        return total

    def glue(self, first: Piece, second: Piece, wrap: bool) -> None:
        """Lemma 3. Across the wrap, the first piece moves one cell to the left."""
        reach = max(first.window, second.window) + 2
        require_glue([(first.unknown(c, j + wrap, 1) - second.unknown(c, j, -1)
                       + (0 if c else shift_term(j, wrap, Fraction(1))),
                       first.radius(c, j + wrap), second.radius(c, j))
                      for c, j in product(range(self.n), range(-reach, reach + 1))], first, second)

    def check_shocks(self, goal: Fraction = Fraction(96, 100)) -> Fraction:
        margin = max(self.check_block(piece, list(product(q, mu)), goal) for piece in self.shocks
                     for q, mu in product(piece.q.blocks, piece.mu.blocks))
        for strip in self.strips:
            for pair in self.neighbours(strip):
                self.glue(*pair)
        return margin


class Existence(Standing):
    proves = "exists"

    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        super().__init__(problem, *fields(setup, "alpha beta"))
        self.read(records)

    def check(self, stored: Bounds) -> Bounds:
        return {"inequality_max": self.check_shocks(stored.get("inequality_max", NIL))}
