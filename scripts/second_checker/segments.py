"""The segment theorem (docs/theory/segments.md, docs/format/segments.md).

In matrices and vectors, row j of phase k has the index j b + k.
"""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import groupby, product
from typing import Any, NamedTuple

from mpmath import iv

from .formulas import MU, Program, TWO, ZERO, derivative, number, variable
from .intervals import Interval, hull, lower, plus_minus, point, require, shown, upper
from .method import (Bounds, Method, array, fields, integer, rational, shift_term, step_profile,
                     worst)
from .problem import Problem, TABLEAUS

FIXED = 2**60  # Lemma 2 works exactly, in whole multiples of 1/FIXED and of its square
Corner = tuple[int, ...]
Vector = dict[Any, Interval]


class Axis:
    def __init__(self, value: Any) -> None:
        lo, hi, degree, blocks, cells = fields(value, "lo hi degree blocks cells")
        self.lo, self.hi, self.degree = rational(lo), rational(hi), integer(degree, 0, 16)
        self.blocks, self.cells = integer(blocks, 1, 2**20), integer(cells, 1, 2**20)
        self.n = self.blocks * self.cells
        self.length = (self.hi - self.lo) / self.n
        require(self.length > 0 or self.length == degree == self.n - 1 == 0, "a bad axis")

    def at(self, i: int) -> Fraction:
        return self.lo + i * self.length


def row_of_numbers(value: Any, size: int) -> list[Fraction]:
    exponent, *digits = array(value, 1, size + 1)
    scale = Fraction(2)**integer(exponent, -400, 400)
    return [integer(m, -2**53, 2**53) * scale for m in digits + [0] * (size - len(digits))]


class Piece:
    def __init__(self, record: Any, method: Segments) -> None:
        ranged, self.method = method.problem.mu_range is not None, method
        q, window, steps, radii, path, *mu = fields(
            record, "q J steps radius path" + " parameter" * ranged)
        single = {"lo": "0", "hi": "0", "degree": 0, "blocks": 1, "cells": 1}
        self.q, self.mu = self.axes = Axis(q), Axis(mu[0] if ranged else single)
        self.window, self.steps = integer(window, 1, 20000), integer(steps, 1, 4096)
        method.problem.agrees(J=window)
        rows = list(product(range(method.b), range(-window, window + 1)))
        size = (self.q.degree + 1) * (self.mu.degree + 1)
        self.radii = {row: row_of_numbers(r, 1)[0]
                      for row, r in zip(rows, array(radii, len(rows), len(rows)))}
        self.path = {row: row_of_numbers(r, size)
                     for row, r in zip(rows, array(path, len(rows), len(rows)))}
        require(min(self.radii.values()) > 0, "a radius is not positive")
        require(self.q.n * self.mu.n <= 2**20, "a piece has too many segments")
        self.sides = [d for d in (0, 1) if self.axes[d].length]
        self.tail = window + 1 + len(method.tableau) * method.p + max(abs(m) for m in method.shifts)
        self.seams: dict[int, Fraction] = {}

    def radius(self, phase: int, j: int) -> Fraction:
        inner = max(-self.window, min(self.window, j))
        return self.radii[phase, inner] / self.method.weight(j - inner)

    def candidate(self, at: Corner) -> dict[tuple[int, int], Fraction]:
        t, s = (Fraction(2 * i, axis.n) - 1 for i, axis in zip(at, self.axes))
        powers = [t**a * s**b for a in range(self.q.degree + 1) for b in range(self.mu.degree + 1)]
        return defaultdict(Fraction, {row: Fraction(sum(c * x for c, x in zip(path, powers) if c))
                                      for row, path in self.path.items()})


class Row(NamedTuple):
    """What Lemma 1 keeps of one row of x or of H."""
    corners: Vector  # its values for v = 0
    sides: Vector  # I, by side
    slopes: Vector  # M, by j

    def bulge(self) -> Interval:
        return sum((x.b - x.a for x in self.sides.values()), iv.zero) / 4


def mix(terms: Iterable[tuple[Interval, Vector]]) -> Vector:
    total: Vector = {}
    for factor, vector in terms:
        for key, x in vector.items():
            total[key] = total[key] + factor * x if key in total else factor * x
    return total


class Segment:
    """Lemma 1: [T] by row and offset, y, and the defects at the corners, all times FIXED."""

    def __init__(self, piece: Piece, at: Corner) -> None:
        self.piece, self.method = piece, piece.method
        corners = product(*(range(i, i + 1 + (d in piece.sides)) for d, i in enumerate(at)))
        self.c = {corner: piece.candidate(corner) for corner in corners}
        self.mu = {corner: point(piece.mu.at(corner[1])) for corner in self.c}
        self.edges = {d: [(a, b) for a, b in product(self.c, self.c)
                          if a[d] < b[d] and a[1 - d] == b[1 - d]] for d in piece.sides}
        _, left, right, _, _ = self.method.problem.constants(hull(self.mu.values()))
        self.jump = abs(left - right)
        self.t: dict[int, dict[int, tuple[int, int]]] = {}
        self.y: dict[int, int] = {}
        self.defects: dict[Corner, dict[int, int]] = {corner: {} for corner in self.c}
        for phase in range(self.method.b):
            self.finish(phase, self.step(phase))

    def mass(self, corner: Corner, phase: int) -> Fraction:
        return self.piece.q.at(corner[0]) + Fraction(phase, self.method.b)

    def step(self, phase: int) -> dict[int, Row]:
        piece, method = self.piece, self.method
        reach = piece.tail + abs(method.shifts[phase]) + len(method.tableau) * method.p
        x = start = {j: Row({at: point(c[phase, j]) for at, c in self.c.items()},
                            {d: iv.zero for d in piece.sides}, {j: point(piece.radius(phase, j))})
                     for j in range(-reach, reach + 1)}
        z = {j: {at: step_profile(j, self.mass(at, phase)) + c[phase, j] - c[phase, j - 1]
                 for at, c in self.c.items()} for j in start}
        rates = {j: {d: hull(point(z[j][b] - z[j][a]) for a, b in edges)
                     for d, edges in self.edges.items()} for j in start}
        stages, time = [], Fraction(0)
        for weights in method.tableau:
            masses = {at: self.mass(at, phase) + method.speed * time for at in self.c}
            stages.append(self.fluxes(x, masses, rates))
            time, factors = Fraction(sum(weights)), [iv.one, *map(point, weights)]
            x = {j: Row(*(mix(zip(factors, parts))
                          for parts in zip(start[j], *(h[j] for h in stages))))
                 for j in stages[-1]}
        return x

    def fluxes(self, x: dict[int, Row], masses: dict[Corner, Fraction],
               own_rates: dict[int, Vector]) -> dict[int, Row]:
        """H on every row whose stencil lies within the stage x."""
        method, p, reach, sides = self.method, self.method.p, max(x), self.piece.sides
        spread = {j: row.bulge() + sum(map(abs, row.slopes.values())) for j, row in x.items()}
        z = {j: {at: point(step_profile(j, mass)) + x[j].corners[at] - x[j - 1].corners[at]
                 for at, mass in masses.items()} for j in range(1 - reach, reach + 1)}
        boxes = {j: hull(z[j].values()) + plus_minus(spread[j] + spread[j - 1]) for j in z}
        rates = {(j, d): own_rates[j][d] + x[j].sides[d] - x[j - 1].sides[d]
                 for j in z for d in sides}
        mu, result = [hull(self.mu.values()), point(self.piece.mu.length)], {}
        for j in range(p - reach, reach - p + 1):
            stencil, motion = range(j + 1 - p, j + p + 1), point(method.speed * (j >= 0))
            _, *slopes = method.slopes[tuple(sides)](
                [*mu, *(boxes[k] for k in stencil), *(rates[k, d] for d in sides for k in stencil)])
            result[j] = Row(
                {at: method.h([self.mu[at], *(z[k][at] for k in stencil)])[0] - motion
                 for at in masses},
                dict(zip(sides, slopes[2 * p + 1:])),
                mix(zip(slopes, (x[k].slopes for k in range(j - p, j + p + 1)))))
        return result

    def finish(self, phase: int, x: dict[int, Row]) -> None:
        """Shifts the result of a step, and divides by the radii."""
        piece, b, m = self.piece, self.method.b, self.method.shifts[phase]
        target = (phase + self.method.speed.numerator) % b
        for j in range(-piece.tail, piece.tail + 1):
            row, i, scale = x[j + m], j * b + target, point(FIXED / piece.radius(target, j))
            self.t[i] = {k * b + phase - i: (math.floor(lower(s * scale)),
                                             math.ceil(upper(s * scale)))
                         for k, s in row.slopes.items()}
            scale *= int(abs(j) < piece.tail)  # from K on, the defect is exactly zero
            for at, c in self.c.items():
                rest = shift_term(j, m, self.mass(at, phase) + self.method.speed) - c[target, j]
                self.defects[at][i] = math.ceil(upper(abs(row.corners[at] + point(rest)) * scale))
            self.y[i] = (max(defect[i] for defect in self.defects.values())
                         + math.ceil(upper(row.bulge() * scale)))


class Response(NamedTuple):
    """Lemma 2 for one row. S counts a row beyond K as row K, which has the same e and y."""
    row: int
    s: dict[int, int]
    rest: int
    largest: int
    steps: int

    def times(self, vector: dict[int, int]) -> Fraction:
        return Fraction(sum(s * vector[i] for i, s in self.s.items()), FIXED**2)


def responses(t0: dict[int, dict[int, int]], b: int, tail: int, steps: int) -> Iterable[Response]:
    """Goes outwards in each phase, until the further rows are translates of the last."""
    @cache
    def inner(i: int) -> int:
        return max(-tail, min(tail, i // b)) * b + i % b
    for phase, side in product(range(b), (1, -1)):
        row, outside = phase if side > 0 else phase - b, False
        while not outside:
            p, rest, norms, outside = {row: FIXED}, 0, [FIXED], True
            s: dict[int, int] = defaultdict(int)
            while norms[-1] > FIXED // 4 and len(norms) <= steps:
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


class Segments(Method):
    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        alpha, beta, precision = fields(setup, "alpha beta precision")
        super().__init__(problem, alpha, beta)
        iv.prec = integer(precision, 53, 1024) + 40
        self.speed = problem.exact_speed()
        self.b = self.speed.denominator
        self.shifts = [(k + self.speed.numerator) // self.b for k in range(self.b)]
        self.tableau = [[Fraction(a) for a in row.split()]
                        for row in TABLEAUS[problem.words["time"]].split(";")]
        pieces = [Piece(record, self) for record in records]
        self.pieces = sum(piece.q.n * piece.mu.n for piece in pieces)
        self.strips = [list(strip) for _, strip in groupby(pieces, lambda x: (x.mu.lo, x.mu.hi))]
        self.cover()
        z, left, right = problem.states, problem("u_minus"), problem("u_plus")
        middle = ZERO if right is ZERO - left or left is ZERO - right else (left + right) / TWO
        g = problem("g", *(middle + (left - right) * x for x in z))
        h = problem("lambda") / (right - left) * (g - problem("f", left))
        by_x = [derivative(h, {x: number((k == i) - (k == i + 1)) for k, x in enumerate(z, 1)})
                for i in range(2 * self.p + 1)]
        length, rates = variable("length"), [[variable("rate", d, x) for x in z] for d in (0, 1)]
        along = [derivative(h, {**dict(zip(z, rates[d])), MU: length if d else ZERO})
                 for d in (0, 1)]
        self.h = Program([MU, *z], [h])
        self.slopes: dict[tuple[int, ...], Program] = {
            sides: Program([MU, length, *z, *(r for d in sides for r in rates[d])],
                           [h, *by_x, *(along[d] for d in sides)])
            for sides in {tuple(piece.sides) for piece in pieces}}

    def cover(self) -> None:
        """Lemma 4."""
        def fills(axes: list[Axis], whole: tuple[Fraction, Fraction]) -> bool:
            return [whole[0], *(a.hi for a in axes)] == [*(a.lo for a in axes), whole[1]]
        problem, n, zero = self.problem, self.problem.samples(), Fraction(0)
        self.claim = ("shocks" if n or self.q is not None
                      else "partial-profile" if problem.q_range else "profile")
        require(fills([strip[0].mu for strip in self.strips], problem.mu_range or (zero, zero)),
                "the strips do not fill the parameter's range")
        for strip in self.strips:
            axes = [piece.q for piece in strip]
            if self.claim == "shocks":
                require(len(axes) == (n or 0) + 1
                        and all(a.lo == a.hi == (Fraction(i, n) if n else self.q)
                                for i, a in enumerate(axes)), "the pieces are not the claimed q")
            else:
                require(fills(axes, problem.q_range or (zero, Fraction(1, self.b))),
                        "the pieces do not fill the claimed range of q")

    def check_block(self, piece: Piece, block: Corner) -> Iterable[Bounds]:
        places = [range(i * a.cells, (i + 1) * a.cells) for i, a in zip(block, piece.axes)]
        centre = tuple(place[len(place) // 2] for place in places)
        middle = Segment(piece, centre)
        t0 = {i: {k: (lo + hi) // 2 * (piece.steps > 1) for k, (lo, hi) in row.items()}
              for i, row in middle.t.items()}
        rows = list(responses(t0, self.b, piece.tail, piece.steps))
        for at in product(*places):
            yield self.check_segment(middle if at == centre else Segment(piece, at), t0, rows)

    def check_segment(self, segment: Segment, t0: dict[int, dict[int, int]],
                      rows: list[Response]) -> Bounds:
        """The theorem on one segment. Notes the seam at a corner where the piece is glued."""
        piece = segment.piece
        e = {i: sum(max(hi - t0[i][k], t0[i][k] - lo) for k, (lo, hi) in row.items())
             for i, row in segment.t.items()}
        z = [Fraction(r.rest, FIXED**2) + r.times(e) for r in rows]
        y = [r.times(segment.y) for r in rows]
        total, row = max((z_i + y_i, r.row) for z_i, y_i, r in zip(z, y, rows))
        require(total < 1, f"z + Y = {shown(total)} is not below 1 in row {row // self.b}, "
                f"near q = {shown(piece.q.at(min(segment.c)[0]))}")
        for end, corner in enumerate([(0, 0), (piece.q.n, 0)]):
            if corner in segment.c:
                piece.seams[end] = max(r.times(segment.defects[corner]) / (1 - z_i)
                                       for r, z_i in zip(rows, z))
        error = max(y_i / (1 - z_i) for y_i, z_i in zip(y, z))
        growth = max(Fraction(1), *(r.largest / (FIXED * (1 - z_i)) for r, z_i in zip(rows, z)))
        steps = max(r.steps for r in rows)
        rate = Fraction(float(max(z))**(1 / steps) + 1e-12)
        require(rate**steps >= max(z), "a root was rounded down")
        smallest = min(radius * self.weight(j) for (_, j), radius in piece.radii.items())
        bounds = {"contraction_max": rate, "inequality_max": total,
                  "radius_min": lower(segment.jump) * (1 - error) / growth * smallest}
        if self.claim != "shocks":
            slopes = [(abs(segment.c[b][i] - segment.c[a][i]) + 4 * error * radius) / piece.q.length
                      for a, b in segment.edges.get(0, []) for i, radius in piece.radii.items()]
            bounds["lipschitz_max"] = upper(segment.jump) * (1 + 2 * max([Fraction(0), *slopes]))
        return bounds

    def glue(self, first: Piece, second: Piece, wrap: bool) -> None:
        """Lemma 3, at the lower end of the strip. The wrap relabels the first piece's rows."""
        c, other = first.candidate((first.q.n, 0)), second.candidate((0, 0))
        reach, rows = max(first.window, second.window) + 2, []
        for phase, j in product(range(self.b), range(-reach, reach + 1)):
            m, target = divmod(phase + wrap, self.b)
            gap = c[phase, j + m] + shift_term(j, m, Fraction(1)) - other[target, j]
            rows.append((abs(gap), first.radius(phase, j + m), second.radius(target, j)))
        require(all(gap + first.seams[1] * a <= b for gap, a, b in rows)
                or all(gap + second.seams[0] * b <= a for gap, a, b in rows),
                f"the pieces do not glue at q = {first.q.hi}")

    def check(self, stored: Bounds) -> Bounds:
        found = []
        for strip in self.strips:
            for piece in strip:
                for block in product(*(range(axis.blocks) for axis in piece.axes)):
                    found.append(worst(list(self.check_block(piece, block))))
            if self.claim != "shocks":
                for first, second in zip(strip, strip[1:]):
                    self.glue(first, second, False)
            if self.claim == "profile":
                self.glue(strip[-1], strip[0], True)
        return worst(found)
