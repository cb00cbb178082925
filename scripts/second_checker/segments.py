"""The segment theorem (docs/theory/segments.md, docs/format/segments.md).

In matrices and vectors, row j of phase k has the index j b + k.
"""
from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from mpmath import iv

from .formulas import MU, Node, Program, ZERO, derivative, number, variable
from .implicit import own_rate
from .intervals import Interval, hull, lower, plus_minus, point, require, shown, upper
from .kinks import MOST_TERMS, Term, responses_with, split_row
from .method import (Bounds, Method, array, dyadic, fields, integer, optional, positive, rational,
                     require_glue, shift_term, step_profile, worst)
from .problem import Problem
from .response import Enclosure, FIXED, Matrix, Response, excess, middle_of, whole_ends
from .tableaux import TABLEAUX, Tableau, damping, shu_osher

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


class Piece:
    def __init__(self, record: Any, method: Line) -> None:
        fine, kinks = optional(record, "fine"), optional(record, "kinks")
        ranged, self.method = method.problem.mu_range is not None, method
        q, window, steps, radii, path, *mu = fields(
            record, "q J steps radius path" + " parameter" * ranged)
        single = {"lo": "0", "hi": "0", "degree": 0, "blocks": 1, "cells": 1}
        self.q, self.mu = self.axes = Axis(q), Axis(mu[0] if ranged else single)
        self.kinks = kinks is not None and integer(kinks, 1, 1) == 1
        require(not self.kinks or self.q.cells == self.mu.cells == 1,
                "split kinks need blocks of one cell")
        self.window, self.steps = integer(window, 1, 20000), integer(steps, 1, 4096)
        method.problem.agrees(J=window)
        rows = list(product(range(method.b), range(-window, window + 1)))
        size = (self.q.degree + 1) * (self.mu.degree + 1)
        self.radii = dict(zip(rows, map(positive, array(radii, len(rows), len(rows)))))
        self.path = {row: dyadic(r, size)
                     for row, r in zip(rows, array(path, len(rows), len(rows)))}
        for layer in [] if fine is None else array(fine, 1, 8):
            for row, r in zip(rows, array(layer, len(rows), len(rows))):
                self.path[row][0] += dyadic(r, 1)[0]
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
    slopes: Vector  # M, by j, and N, by term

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
        self.t: Enclosure = {}
        self.terms: list[Term] = []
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
        for weights, factors in zip(method.tableau, method.stages):
            masses = {at: self.mass(at, phase) + method.speed * time for at in self.c}
            stages.append(self.fluxes(phase, x, masses, rates))
            time = Fraction(sum(weights))
            x = {j: Row(*(mix(zip(factors, parts))
                          for parts in zip(start[j], *(h[j] for h in stages))))
                 for j in stages[-1]}
        return x

    def fluxes(self, phase: int, x: dict[int, Row], masses: dict[Corner, Fraction],
               own_rates: dict[int, Vector]) -> dict[int, Row]:
        """r x + H, as in Shu and Osher's form, on every row whose stencil lies within x."""
        method, p, reach, sides = self.method, self.method.p, max(x), self.piece.sides
        spread = {j: row.bulge() + sum(map(abs, row.slopes.values())) for j, row in x.items()}
        z = {j: {at: point(step_profile(j, mass)) + x[j].corners[at] - x[j - 1].corners[at]
                 for at, mass in masses.items()} for j in range(1 - reach, reach + 1)}
        boxes = {j: hull(z[j].values()) + plus_minus(spread[j] + spread[j - 1]) for j in z}
        r = point(method.damping) if method.damping else None
        rates = {(j, d): own_rates[j][d] + (x[j].sides[d] - x[j - 1].sides[d] if r is None else 0)
                 for j in z for d in sides}
        mu, result = [hull(self.mu.values()), point(self.piece.mu.length)], {}
        share = max(1, MOST_TERMS // len(method.tableau))
        most_terms = min(MOST_TERMS, len(self.terms) + share) if self.piece.kinks else 0
        for j in sorted(range(p - reach, reach - p + 1), key=abs):
            stencil, motion = range(j + 1 - p, j + p + 1), point(method.speed * (j >= 0))
            _, *slopes = method.slopes[tuple(sides)](
                [*mu, *(boxes[k] for k in stencil), *(rates[k, d] for d in sides for k in stencil)])
            corners = {at: method.h([self.mu[at], *(z[k][at] for k in stencil)])[0] - motion
                       for at in masses}
            along = dict(zip(sides, slopes[2 * p + 1:]))
            read = [x[k] for k in range(j - p, j + p + 1)]
            if r is not None:
                slopes[p] += r
                corners = mix([(iv.one, corners), (r, x[j].corners)])
                along = mix([(iv.one, along), *zip(slopes, (row.sides for row in read))])
            a, columns = slopes[:2 * p + 1], [row.slopes for row in read]
            if abs(j) <= self.piece.window and len(self.terms) < most_terms:
                by_v = self.split(phase, [mu[0], *(boxes[k] for k in stencil)], a, columns)
            else:
                by_v = mix(zip(a, columns))
            result[j] = Row(corners, along, by_v)
        return result

    def split(self, phase: int, box: list[Interval], a: list[Interval],
              columns: list[Vector]) -> Vector:
        """The slopes of one row of r x + H, with a new term if that narrows its row of A."""
        method, r = self.method, point(Fraction(self.method.damping))

        def along(d: list[Interval]) -> Interval:
            rates = (right - left for left, right in zip(d, d[1:]))
            return method.directed([*box, *rates])[0] + r * d[method.p]
        found = split_row(a, along)
        if found is None:
            return mix(zip(a, columns))
        term = Term(mix(zip(found.switch, columns)), phase, method.b)
        self.terms.append(term)
        return {**mix(zip(found.narrow, columns)), term: point(found.radius * term.size)}

    def finish(self, phase: int, x: dict[int, Row]) -> None:
        """Shifts the result of a step, and divides by the radii."""
        piece, b, m = self.piece, self.method.b, self.method.shifts[phase]
        target = (phase + self.method.speed.numerator) % b
        for j in range(-piece.tail, piece.tail + 1):
            row, i, scale = x[j + m], j * b + target, point(FIXED / piece.radius(target, j))
            ends = {k: whole_ends(s * scale) for k, s in row.slopes.items()}
            # Lemma 2 reads only the row sums of [T] - T0, so one entry can carry all of u.
            u = sum(term.feed(i, *ends.pop(term)) for term in self.terms if term in ends)
            ends[j + m] = ends[j + m][0] - u, ends[j + m][1] + u
            self.t[i] = {k * b + phase - i: entry for k, entry in ends.items()}
            scale *= int(abs(j) < piece.tail)  # from K on, the defect is exactly zero
            for at, c in self.c.items():
                rest = shift_term(j, m, self.mass(at, phase) + self.method.speed) - c[target, j]
                self.defects[at][i] = math.ceil(upper(abs(row.corners[at] + point(rest)) * scale))
            self.y[i] = (max(defect[i] for defect in self.defects.values())
                         + math.ceil(upper(row.bulge() * scale)))


class Line(Method):
    """What Lemma 1 needs of a scalar problem: the frame, the stages, and h with its slopes."""

    def prepare(self, speed: Fraction, tableau: Tableau, step: Node) -> None:
        problem, self.speed, self.b, self.tableau = self.problem, speed, speed.denominator, tableau
        self.shifts = [(k + speed.numerator) // self.b for k in range(self.b)]
        self.damping = damping(tableau)
        self.stages = [[point(x) for x in row] for row in shu_osher(tableau, self.damping)]
        z = problem.states
        g, = problem.vector("g", *map(problem.on_chord, z))
        h = step / (problem.right[0] - problem.left[0]) * (g - problem.flux[0])
        by_x = [derivative(h, {x: number((k == i) - (k == i + 1)) for k, x in enumerate(z, 1)})
                for i in range(2 * self.p + 1)]
        length, rates = variable("length"), [[variable("rate", d, x) for x in z] for d in (0, 1)]
        along = [derivative(h, {**dict(zip(z, rates[d])), MU: length if d else ZERO})
                 for d in (0, 1)]
        self.h = Program([MU, *z], [h])
        self.directed = Program([MU, *z, *rates[0]], [along[0]])
        self.slopes: dict[tuple[int, ...], Program] = {
            sides: Program([MU, length, *z, *(r for d in sides for r in rates[d])],
                           [h, *by_x, *(along[d] for d in sides)])
            for sides in [(), (0,), (1,), (0, 1)]}


class Segments(Line):
    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        step = optional(setup, "euler_step")
        alpha, beta, precision = fields(setup, "alpha beta precision")
        super().__init__(problem, alpha, beta)
        iv.prec = integer(precision, 53, 1024) + 40
        self.require_no_negative_mass()
        speed, self.euler_step = problem.exact_speed(), None if step is None else rational(step)
        if self.euler_step is None:
            require(problem.tableau, f"{problem.time} needs an euler_step")
            require(not speed or sum(problem.tableau[-1]) == 1,
                    "a moving shock needs weights that sum to exactly 1")
            self.prepare(speed, problem.tableau, problem.step)
        else:
            require(self.euler_step > 0 and not speed,
                    "an euler_step must be positive, and the shock must stand")
            self.prepare(speed, TABLEAUX["euler"], number(self.euler_step))
        pieces = [Piece(record, self) for record in records]
        require(self.euler_step is None or not any(piece.kinks for piece in pieces),
                "split kinks are not allowed with an euler_step")
        self.pieces = sum(piece.q.n * piece.mu.n for piece in pieces)
        self.strips = self.cover(pieces, self.b)

    def check_block(self, piece: Piece, block: Corner) -> Iterable[Bounds]:
        places = [range(i * a.cells, (i + 1) * a.cells) for i, a in zip(block, piece.axes)]
        centre = tuple(place[len(place) // 2] for place in places)
        middle = Segment(piece, centre)
        t0 = middle_of(middle.t, piece.steps)
        rows = responses_with(middle.terms, t0, self.b, piece.tail, piece.steps)
        for at in product(*places):
            yield self.check_segment(middle if at == centre else Segment(piece, at), t0, rows)

    def check_segment(self, segment: Segment, t0: Matrix, rows: list[Response]) -> Bounds:
        """The theorem on one segment. Notes the seam at a corner where the piece is glued."""
        piece = segment.piece
        e = excess(segment.t, t0)
        z = [r.z(e) for r in rows]
        y = [r.times(segment.y) for r in rows]
        total, row = max((z_i + y_i, r.row) for z_i, y_i, r in zip(z, y, rows))
        require(total < 1, f"z + Y = {shown(total)} is not below 1 in row {row // self.b}, "
                f"near q = {shown(piece.q.at(min(segment.c)[0]))}")
        for end, corner in enumerate([(0, 0), (piece.q.n, 0)]):
            if corner in segment.c:
                piece.seams[end] = max(r.times(segment.defects[corner]) / (1 - z_i)
                                       for r, z_i in zip(rows, z))
        error = max((y_i + Fraction(1, FIXED)) / (1 - z_i) for y_i, z_i in zip(y, z))
        growth = max(Fraction(1), *(r.largest / (FIXED * (1 - z_i)) for r, z_i in zip(rows, z)))
        steps = max(r.steps for r in rows)
        rate = Fraction(float(max(z))**(1 / steps) + 1e-12)
        require(rate**steps > max(z), "a root was rounded down")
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
            rows.append((gap, first.radius(phase, j + m), second.radius(target, j)))
        require_glue(rows, first, second)

    def check(self, stored: Bounds) -> Bounds:
        found = []
        for strip in self.strips:
            for piece in strip:
                for block in product(*(range(axis.blocks) for axis in piece.axes)):
                    found.append(worst(list(self.check_block(piece, block))))
            for pair in self.neighbours(strip):
                self.glue(*pair)
        bounds = worst(found)
        if self.euler_step is not None:
            bounds["contraction_max"] = own_rate(self.problem, self.euler_step,
                                                 bounds["contraction_max"])
        return bounds
