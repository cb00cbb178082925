"""A profile at any real speed (docs/theory/travelling.md, docs/format/travelling.md)."""
from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from mpmath import iv

from .formulas import MU, ONE, Program, derivative, number
from .intervals import Interval, hull, lower, plus_minus, point, require, size, span, upper
from .itinerary import Block, Legs
from .method import Bounds, HALF, array, fields, horner, integer, worst
from .problem import Problem
from .segments import Corner, Line, Piece, Row, Segment


def sag(a: int, b: int, dt: Fraction, ds: Fraction, tau: Fraction) -> Fraction:
    """How far the term t^a s^b leaves its chord over the move (dt, ds)."""
    return (a * (a - 1) * dt**2 * tau**(a - 2) + 2 * a * b * dt * ds * tau**(a - 1)
            + b * (b - 1) * ds**2 * tau**a) / 8


class Moving(Segment):
    """Lemma 1 for a step that leaves q alone, so that its result keeps the mass gained."""

    def finish(self, phase: int, x: dict[int, Row]) -> None:
        self.result = {j: x[j] for j in range(-self.piece.tail, self.piece.tail + 1)}


class Travelling(Line):
    claim = "profile"

    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        alpha, beta, precision = fields(setup, "alpha beta precision")
        super().__init__(problem, alpha, beta)
        self.require_no_negative_mass()
        iv.prec = integer(precision, 53, 1024) + 40
        require(problem.tableau, "the travelling theorem needs explicit steps")
        sigma = problem.speed() * number(Fraction(sum(problem.tableau[-1])))
        self.sigma = Program([MU], [sigma, derivative(sigma, {MU: ONE})])
        self.prepare(Fraction(0), problem.tableau, problem.step)
        self.reach = self.p * len(problem.tableau)
        self.circles = [self.read_circle(record) for record in records]
        self.require_range([(circle[0].mu.lo, circle[0].mu.hi) for circle in self.circles])
        self.pieces = sum(piece.q.n * piece.mu.n for circle in self.circles for piece in circle)

    def read_circle(self, record: Any) -> list[Piece]:
        records = array(fields(record, "pieces")[0], 1, 4096)
        require(all(type(r) is dict and not {"fine", "kinks"} & set(r) for r in records),
                "a bad piece")
        circle = [Piece(r, self) for r in records]
        for k, piece in enumerate(circle):
            require(piece.q.lo * len(circle) == k == piece.q.hi * len(circle) - 1,
                    "the pieces are not equal parts of the circle")
            piece.tail = piece.window + self.reach + 2
        require(len({(x.window, x.steps, x.q.blocks, x.mu.lo, x.mu.hi, x.mu.blocks, x.mu.cells)
                     for x in circle}) == 1, "the pieces of a circle differ in shape")
        return circle

    def speeds(self, segment: Moving) -> tuple[dict[Corner, Interval], Fraction]:
        """Sigma at the corners, and how far it leaves its chord."""
        _, slope = self.sigma([hull(segment.mu.values())])
        at = {corner: self.sigma([mu])[0] for corner, mu in segment.mu.items()}
        return at, (upper(slope) - lower(slope)) * segment.piece.mu.length / 4

    def defects(self, segment: Moving, circle: list[Piece]
                ) -> Iterator[tuple[int, dict[int, Fraction]]]:
        """Lemma 5: m and y, against each closed piece that the image meets."""
        piece, n, (sigma, eta) = segment.piece, len(circle), self.speeds(segment)
        q = {at: piece.q.at(at[0]) for at in sigma}
        image = hull(point(q[at]) + sigma[at] for at in q) + plus_minus(point(eta))
        speeds = hull(sigma.values())
        require(size(speeds) + eta <= self.reach + HALF, "the shock outruns its scheme")
        s = {at: point(Fraction(2 * at[1], piece.mu.n) - 1) for at in q}
        ds, nil = Fraction(2, piece.mu.n), Fraction(0)
        for k in range(math.ceil(n * lower(image)) - 1, math.floor(n * upper(image)) + 1):
            m, target = k // n, circle[k % n]
            t = {at: 2 * (n * (point(q[at]) + sigma[at]) - k) - 1 for at in q}
            tau = max(Fraction(1), *map(size, t.values())) + 2 * n * eta
            length = target.mu.degree + 1
            moves = [(Fraction(2, target.q.n), nil), (nil, ds), (2 * n * piece.q.length, nil),
                     (2 * n * (upper(speeds) - lower(speeds)), ds)]
            errors = [upper(point(sum(sag(a, b, *move, tau) for move in moves)
                                  + a * 2 * n * eta * tau**(a - 1)))
                      for a, b in product(range(target.q.degree + 1), range(length))]
            y = {}
            for j, row in segment.result.items():
                path = target.path.get((0, j - m), [])
                rows = [list(map(point, path[i:i + length])) for i in range(0, len(path), length)]
                corners = (row.corners[at] - int(j >= m) * sigma[at]
                           + point(((j >= 0) - (j >= m)) * (q[at] - j - HALF))
                           - horner([horner(c, s[at]) for c in rows] or [0], t[at]) for at in q)
                y[j] = nil if abs(j) == piece.tail else (
                    size(hull(corners)) + upper(row.bulge()) + eta * (j >= m)
                    + sum(abs(c) * error for c, error in zip(path, errors)))
            yield m, y

    def block(self, segments: list[Moving], circle: list[Piece]) -> Block:
        piece = segments[0].piece
        moves, defects = zip(*(x for segment in segments for x in self.defects(segment, circle)))
        slopes = {j: {k - j: hull(x.result[j].slopes[k] for x in segments)
                      / point(piece.radius(0, k)) for k in row.slopes}
                  for j, row in segments[0].result.items()}
        return Block(piece, slopes, {j: max(y[j] for y in defects) for j in slopes}, set(moves))

    def check_ring(self, circle: list[Piece], ring: int) -> Bounds:
        """The theorem's maxima on one block of the parameter."""
        cells, blocks, speeds, jumps = circle[0].mu.cells, [], [], []
        for piece in circle:
            for b in range(piece.q.blocks):
                segments = [Moving(piece, at) for at in product(
                    range(b * piece.q.cells, (b + 1) * piece.q.cells),
                    range(ring * cells, (ring + 1) * cells))]
                blocks.append(self.block(segments, circle))
                for segment in segments:
                    sigma, eta = self.speeds(segment)
                    speeds.append(hull(sigma.values()) + span(-eta, eta))
                    jumps.append(segment.jump)
        return {**Legs(blocks, hull(speeds)).maxima(),
                "jump_min": lower(hull(jumps)), "jump_max": upper(hull(jumps))}

    def check_circle(self, circle: list[Piece]) -> Bounds:
        found = worst([self.check_ring(circle, ring) for ring in range(circle[0].mu.blocks)])
        radii = [(j, radius) for piece in circle for (_, j), radius in piece.radii.items()]
        return {"contraction_max": found["delay"] / (1 + found["delay"]),
                "inequality_max": found["total"],
                "radius_min": found["jump_min"] * (1 - found["error"]) / found["growth"]
                * min(radius * self.weight(j) for j, radius in radii),
                "lipschitz_max": found["jump_max"]
                * (1 + 2 * found["pull"] * max(radius for _, radius in radii))}

    def check(self, stored: Bounds) -> Bounds:
        return worst([self.check_circle(circle) for circle in self.circles])
