"""The trapping theorem (docs/theory/trapping.md, docs/format/trapping.md)."""
from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from mpmath import iv

from .algebra import Algebra
from .doubles import Pair, outwards
from .extremes import Jumps, Row, clamped, jumps, one_sided_minmod, scaled_change, with_jumps
from .formulas import Program, number, rebuilt
from .intervals import lower, require, upper
from .method import (Bounds, HALF, Method, array, fields, fills, integer, rational, shift_term,
                     step_profile, worst)
from .problem import Problem
from .tableaux import shu_osher

NIL = Fraction(0)
NEAR_END = Fraction(1, 2**20)  # cells this near an end state are evaluated relative to it


class Entry(NamedTuple):
    """A number within `radius` of middle + tilt tau."""
    middle: Fraction
    tilt: Fraction
    radius: Fraction

    def size(self) -> Fraction:
        return abs(self.middle) + abs(self.tilt) + self.radius


def combination(terms: list[tuple[Fraction, Entry]]) -> Entry:
    return Entry(sum((c * e.middle for c, e in terms), NIL),
                 sum((c * e.tilt for c, e in terms), NIL),
                 sum((abs(c) * e.radius for c, e in terms), NIL))


class Box:
    """Its outermost rows are the tails T. The mass has a radius if the speed is no fraction."""

    def __init__(self, mass: Entry, rows: dict[int, Entry],
                 weight: Callable[[int], Fraction]) -> None:
        self.mass, self.rows, self.weight, self.tail = mass, rows, weight, max(rows)

    def __getitem__(self, j: int) -> Entry:
        if j not in self.rows:
            inner = self.tail if j > 0 else -self.tail
            self.rows[j] = Entry(NIL, NIL, self.rows[inner].radius / self.weight(j - inner))
        return self.rows[j]

    def within(self, window: int) -> Box:
        """A box with this window, and with doubles for its entries, that holds this one."""
        rows = {j: self[j] for j in range(-window, window + 1)}
        for side in 1, -1:
            rows[side * (window + 1)] = Entry(NIL, NIL, max(
                self[side * j].size() * self.weight(side * (j - window - 1))
                for j in range(window + 1, max(self.tail, window + 1) + 1)))
        for j, (middle, tilt, radius) in rows.items():
            c, slope = Fraction(float(middle)), Fraction(float(tilt))
            radius += abs(middle - c) + abs(tilt - slope)
            rows[j] = Entry(c, slope, Fraction(outwards(radius, radius)[1]))
        return Box(self.mass, rows, self.weight)

    def moved_left(self, m: int) -> Box:
        q, tail = self.mass, self.tail + abs(m)
        rows = {}
        for j in range(-tail, tail + 1):
            row, crosses = self[j + m], (j + m >= 0) - (j >= 0)
            rows[j] = Entry(row.middle + shift_term(j, m, q.middle), row.tilt + crosses * q.tilt,
                            row.radius + abs(crosses) * q.radius)
        return Box(q._replace(middle=q.middle - m), rows, self.weight)

    def width(self) -> Fraction:
        return max(self[j].radius + self[j - 1].radius for j in range(-self.tail, self.tail + 2))

    def lies_in(self, other: Box) -> bool:
        """At equal masses, where there are any. Both are linear in tau, so the ends decide."""
        q, to = self.mass, other.mass
        ends = [(Fraction(tau), Fraction(tau)) for tau in (-1, 1)]
        if q != to:
            lo = max(Fraction(-1), (to.middle - to.tilt - q.middle - q.radius) / q.tilt)
            hi = min(Fraction(1), (to.middle + to.tilt - q.middle + q.radius) / q.tilt)
            ends = [(tau, (q.middle + q.tilt * tau - to.middle) / to.tilt)
                    for tau in (lo, hi) if lo <= hi]
        doubt, tail = q.radius and q.radius / to.tilt, max(self.tail, other.tail)
        return all(abs(a.middle + a.tilt * tau - b.middle - b.tilt * sigma) + abs(b.tilt) * doubt
                   + a.radius < b.radius for j in range(-tail, tail + 1)
                   for a, b in [(self[j], other[j])] for tau, sigma in ends)


class Piece:
    def __init__(self, method: Trapping, q: Any, window: Any, boxes: Any, steps: Any,
                 inner: Any) -> None:
        self.ticks = [rational(x) for x in array(q, 2, 2**14 + 1 if method.drifts else 2)]
        self.window, self.steps = integer(window, 1, 1000), integer(steps, 0, 20000)
        self.inner_window = integer(inner, window, 1000)
        method.problem.agrees(J=window)
        self.segments = list(zip(self.ticks, self.ticks[1:]))
        require(all(lo <= hi for lo, hi in self.segments), "the masses do not rise")
        masses = [Entry((lo + hi) / 2 + Fraction(k, method.b), (hi - lo) / 2, NIL)
                  for k, (lo, hi) in product(range(method.b), self.segments)]
        self.boxes = [Box(mass, self.read_rows(rows), method.weight)
                      for mass, rows in zip(masses, array(boxes, len(masses), len(masses)))]

    def read_rows(self, rows: Any) -> dict[int, Entry]:
        entries, count = {}, 2 * self.window + 3
        for j, row in enumerate(array(rows, count, count), -self.window - 1):
            length = 4 if abs(j) <= self.window else 2
            e, r, m, n, *_ = array(row, length, length) + [0, 0]
            unit = Fraction(2)**integer(e, -300, 300)
            entries[j] = Entry(integer(m, -2**53, 2**53) * unit, integer(n, -2**53, 2**53) * unit,
                               integer(r, 1, 2**53) * unit)
        return entries


class Trapping(Method):
    claim, unit, proves = "boxes", "boxes", "trapping"
    stride = 1  # the steps after which a box is back in the boxes

    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        alpha, beta, frame, length = fields(setup, "alpha beta frame euler_step")
        super().__init__(problem, alpha, beta)
        require(problem.tableau and not problem.mu_range,
                "trapping needs explicit steps, and no range of a constant")
        self.require_no_negative_mass()
        iv.prec = 120
        self.frame, self.length = rational(frame), rational(length)
        self.b, gain = self.frame.denominator, self.stride * Fraction(sum(problem.tableau[-1]))
        require(self.b <= 4096 and abs(self.frame) <= self.stride * self.p * len(problem.tableau)
                and 1 <= self.length * 1024 <= 2**20, "a bad frame or euler_step")
        self.stages = [(Fraction(sum(a)), [gamma, *(x / self.length for x in b)]) for a, (gamma, *b)
                       in zip(problem.tableau, shu_osher(problem.tableau, 1 / self.length))]
        self.build_kernels()
        speed, (_, left, right, _, _) = problem.speed(), problem.constants(iv.zero)
        self.jump = abs(left - right)
        self.drifts = not Algebra(None).is_zero(speed * number(gain) - number(self.frame))
        s, = Program([], [speed])([])
        self.speed = (Entry((lower(s) + upper(s)) / 2, NIL, (upper(s) - lower(s)) / 2)
                      if self.drifts else Entry(self.frame / gain, NIL, NIL))
        self.records = [self.read_piece(record) for record in records]
        self.pieces = sum(len(piece.boxes) for piece in self.records)
        if self.drifts:
            drift = abs(self.speed.middle * gain - self.frame) + self.speed.radius * gain
            segments = self.records[0].segments
            require(len(records) == 1 and fills(segments, (NIL, Fraction(1, self.b))),
                    "with drift, one piece must fill the circle of masses")
            require(all(hi - lo > self.b * drift for lo, hi in segments),
                    "a segment is too short for the drift")
        else:
            self.require_masses([piece.segments[0] for piece in self.records], self.b)
            self.claim = "boxes"

    def read_piece(self, record: Any) -> Piece:
        return Piece(self, *fields(record, "q J boxes steps inner_J"))

    def build_kernels(self) -> None:
        """The Euler step's flux, as it stands (0) and less its value at each end (-1 and 1)."""
        problem, z = self.problem, self.problem.states
        g, = rebuilt(problem.vector("g", *map(problem.on_chord, z)), one_sided_minmod)
        g, = rebuilt([with_jumps(g)], clamped)
        self.may_jump = bool(jumps(g))
        factor = number(self.length) * problem.step / (problem.right[0] - problem.left[0])
        fluxes = {side: scaled_change(g, z, number(-side * HALF)) for side in (-1, 1)}
        self.kernels = {side: Jumps(factor * with_jumps(flux), z)
                        for side, flux in {**fluxes, 0: g - problem.flux[0]}.items()}

    def euler_row(self, box: Box, j: int, is_tail: bool, tolerances: Pair) -> Entry:
        """Row j of x + l H, from above and below. In a tail it holds at every scale."""
        p, stencil = self.p, range(j + 1 - self.p, j + self.p + 1)
        cells = [Entry(box[k].middle - box[k - 1].middle, box[k].tilt - box[k - 1].tilt, NIL)
                 for k in stencil]
        radii = [box[k].radius for k in range(j - p, j + p + 1)]
        near = 0 not in stencil and max(*radii, *(z.size() for z in cells)) < NEAR_END
        side = (1 if j > 0 else -1) if is_tail or near else 0
        if not side:
            cells = [combination([(Fraction(1), z), (Fraction(1), box.mass if k == 0 else
                                                     Entry(step_profile(k, NIL), NIL, NIL))])
                     for k, z in zip(stencil, cells)]
        row = Row(self.kernels[side], (0.0 if is_tail else 1.0, 1.0),
                  [outwards(z.middle - z.radius, z.middle + z.radius) for z in cells],
                  [outwards(z.tilt, z.tilt) for z in cells], [outwards(r, r)[1] for r in radii])
        hi, lo = (sign * Fraction(row.largest(sign, tolerance + (0 if side else 2.0**-50)))
                  for sign, tolerance in zip((1, -1), tolerances))
        motion = self.length * (j >= 0 and not side)
        return Entry(box[j].middle + (lo + hi) / 2 - motion * self.speed.middle,
                     box[j].tilt + Fraction(row.kappa), (hi - lo) / 2 + motion * self.speed.radius)

    def combined(self, terms: list[Box], time: Fraction, shares: list[Fraction],
                 rows: range) -> Box:
        """A stage, from the step's start and the Euler steps so far."""
        mass = combination([(Fraction(1), terms[0].mass), (time, self.speed)])
        return Box(mass, {j: combination([(c, term[j]) for c, term in zip(shares, terms) if c])
                          for j in rows}, self.weight)

    def image(self, box: Box, window: int, sharpness: float) -> Box:
        """Lemma 3, before the shift."""
        tail, stage, terms = window + self.p + 1, box, [box]
        rows = range(-tail, tail + 1)
        for time, shares in self.stages:
            stage = stage.within(window)
            euler = {j: self.euler_row(stage, j, abs(j) == tail, (tolerance, tolerance))
                     for j in rows for tolerance in [sharpness * float(stage[j].radius)]}
            euler.update({j: Entry(NIL, NIL, euler[j].size()) for j in (-tail, tail)})
            terms.append(Box(stage.mass, euler, self.weight))
            stage = self.combined(terms, time, shares, rows)
        return stage

    def following(self, piece: Piece, index: int, offset: int) -> tuple[int, Box]:
        """The move and the box of the next phase, or a neighbour. Boxes are numbered by mass."""
        m, k = divmod(index + self.frame.numerator * len(piece.segments) + offset, len(piece.boxes))
        return m, piece.boxes[k]

    def lands(self, piece: Piece, index: int, image: Box) -> bool:
        """Whether a box's image lies in the boxes that it meets."""
        return all(image.moved_left(m).lies_in(box)
                   for offset in ((0, -1, 1) if self.drifts else (0,))
                   for m, box in [self.following(piece, index, offset)])

    def traps(self, piece: Piece, index: int) -> bool:
        return any(self.lands(piece, index, self.image(piece.boxes[index], piece.window, sharpness))
                   for sharpness in (2.0**-8, 2.0**-12))

    def inner_width(self, piece: Piece, start: Box, enough: Fraction) -> Fraction:
        """Part 2. It holds for any n, so the steps end once the boxes are narrow enough."""
        box, span, widths = start, self.b * (1 + self.drifts), []
        for _ in range(piece.steps + span):
            box = self.image(box, piece.inner_window, 2.0**-8)
            box = box.moved_left(math.floor(box.mass.middle - start.mass.middle + (
                HALF / self.b if self.drifts else 0))).within(piece.inner_window)
            widths.append(upper(self.jump) * box.width())
            if len(widths) >= span and max(widths[-span:]) <= enough:
                break
        return max(widths[-span:])

    def claimed_boxes(self, piece: Piece) -> list[Box]:
        """Those at the masses that the problem names; the others only carry the orbit on."""
        named = self.problem.q_range or self.q is not None and (self.q, self.q)
        if not self.drifts and (named or self.problem.samples()):
            return piece.boxes[:1]
        if not named:
            return piece.boxes
        return [box for box in piece.boxes if any(
            named[0] - box.mass.tilt <= box.mass.middle + m <= named[1] + box.mass.tilt
            for m in range(-2, 2))]

    def later(self, piece: Piece, stored: Bounds) -> Bounds:
        """The bounds on where an orbit is later on."""
        return {"inner_max": max(self.inner_width(piece, box, stored.get("inner_max", NIL))
                                 for box in piece.boxes[:len(piece.segments)]),
                "steps_max": Fraction(piece.steps + self.b * (1 + self.drifts) + self.drifts)}

    def period(self) -> int | None:
        """The denominator of the cells moved in a step, if that is shown to be a fraction."""
        gain = self.stages[-1][0]
        moved, near = self.problem.speed() * number(gain), self.speed.middle * gain
        if moved.op == "number" or not self.drifts:
            return Fraction(moved.data if self.drifts else near).denominator
        guess = near.limit_denominator(2**40)
        return guess.denominator if Algebra(None).is_zero(moved - number(guess)) else None

    def check(self, stored: Bounds) -> Bounds:
        for piece in self.records:
            for index, box in enumerate(piece.boxes):
                require(self.traps(piece, index),
                        f"a step may leave the boxes from q = {box.mass.middle}")
        return worst([{
            "radius_min": lower(self.jump) * min(
                box[j].radius * self.weight(j) for box in self.claimed_boxes(piece)
                for j in range(-box.tail, box.tail + 1)),
            "outer_max": upper(self.jump) * max(box.width() for box in piece.boxes),
            **self.later(piece, stored)} for piece in self.records])
