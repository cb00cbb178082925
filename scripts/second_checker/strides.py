"""Trapping by strides (docs/theory/strides.md, "Strides" in docs/format/trapping.md)."""
from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from .cuts import Part, Span, Tree, divided, read_trees
from .intervals import require, upper
from .method import Bounds, array, fields, integer, optional
from .problem import Problem
from .trapping import NIL, Box, Entry, Piece, Trapping, combination

SHARPEST = 2.0**-14  # of a radius, for a leaf that fails at its grades
HALVINGS = 6  # of tau, if it still fails: the slopes in tau here are not the prover's


def on_part(entry: Entry, span: Span, tau: Span) -> Entry:
    """The entry on a part, along which a new tau runs from -1 to 1."""
    middle = entry.middle + entry.radius * span[0]
    if not entry.tilt:
        return Entry(middle, NIL, entry.radius * span[1])
    return Entry(middle + entry.tilt * tau[0], entry.tilt * tau[1], entry.radius * span[1])


class Strides(Trapping):
    def __init__(self, problem: Problem, setup: Any, records: list[Any], stride: int) -> None:
        self.stride, self.cuts = stride, dict[Box, Any]()
        self.reach = stride * problem.p * len(problem.tableau)
        require(self.reach <= 24, "a stride reads too far")
        super().__init__(problem, setup, records)

    def read_piece(self, record: Any) -> Piece:
        q, window, boxes, cuts = fields(record, "q J boxes cuts")
        piece = Piece(self, q, window, boxes, 0, window)
        self.cuts.update(zip(piece.boxes, array(cuts, len(piece.boxes), len(piece.boxes))))
        return piece

    def cone(self, box: Box, j: int, part: Part, is_tail: bool, tolerances: list[float]) -> Entry:
        """Row j of a stride on a part. In a tail, each row is t times a point of its entry."""
        reach, tau, asked = self.reach, part[-1], iter(tolerances)
        stage = Box(on_part(box.mass, (NIL, NIL), tau),
                    {k: on_part(box[k], span, tau)
                     for k, span in enumerate(part[:-1], j - reach)}, self.weight)
        for _ in range(self.stride):
            terms = [stage]
            for time, shares in self.stages:
                reach -= self.p
                rows = range(j - reach, j + reach + 1)
                terms.append(Box(stage.mass, {
                    k: self.euler_row(stage, k, is_tail, (next(asked), next(asked)))
                    for k in rows}, self.weight))
                stage = self.combined(terms, time, shares, rows)
        return stage[j]

    def extreme(self, box: Box, j: int, is_tail: bool, tree: Tree, sign: int, goal: Entry,
                sharpness: float) -> Fraction:
        """Bounds sign * (row j - the goal's middle). It stops at a leaf that passes its radius."""
        def on_leaf(part: Part, coarsest: float) -> Fraction:
            tolerances = [min(grade, coarsest) * float(goal.radius) for grade in tree.grades]
            gap = combination([(Fraction(sign), self.cone(box, j, part, is_tail, tolerances)),
                               (Fraction(-sign), on_part(goal, (NIL, NIL), part[-1]))])
            return gap.middle + abs(gap.tilt) + gap.radius

        def sharpened(part: Part, halvings: int) -> Fraction:
            if (bound := on_leaf(part, SHARPEST)) < goal.radius:
                return bound
            require(halvings and box.mass.tilt and not is_tail,
                    f"a stride may leave the boxes from q = {box.mass.middle}, in row {j}")
            return max(sharpened(half, halvings - 1) for half in divided(part, len(part) - 1, 2))
        return max(bound if (bound := on_leaf(part, sharpness)) < goal.radius
                   else sharpened(part, HALVINGS) for part in tree.leaves)

    def returned(self, piece: Piece, index: int, sharpness: float) -> Box:
        """The lemma, before the shift. Its rows are parallel to those of the next box."""
        box, (m, following) = piece.boxes[index], self.following(piece, index, 0)
        goal = following.moved_left(-m)
        mass = combination([(Fraction(1), box.mass),
                            (self.stride * self.stages[-1][0], self.speed)])
        ahead = (mass.middle - goal.mass.middle) / mass.tilt if self.drifts else NIL
        last = piece.window + 1 + self.reach + math.ceil(abs(self.frame))
        grades = sum(2 * (2 * reach + 1) for reach in range(0, self.reach, self.p))
        trees = iter(read_trees(self.cuts[box], 2 * (2 * last + 1), grades, 2 * self.reach + 2))
        rows = {}
        for j in range(m - last, m + last + 1):
            line = goal[j]._replace(middle=goal[j].middle + goal[j].tilt * ahead)
            above, below = (self.extreme(box, j, abs(j - m) == last, next(trees), sign, line,
                                         sharpness) for sign in (1, -1))
            rows[j] = Entry(line.middle + (above - below) / 2, line.tilt, (above + below) / 2)
        for side in 1, -1:
            end = m + side * last
            size = rows[end].size()
            for j in range(end, side * (last + abs(m) + 1), side):
                rows[j] = Entry(NIL, NIL, size / self.weight(j - end))
        return Box(mass, rows, self.weight)

    def traps(self, piece: Piece, index: int) -> bool:
        """The grades serve at first. With drift, a neighbour may need more than they give."""
        return any(self.lands(piece, index, self.returned(piece, index, sharpness))
                   for sharpness in (1.0, SHARPEST))

    def later(self, piece: Piece, stored: Bounds) -> Bounds:
        """The boxes at every step."""
        widths, window = [], piece.window + math.ceil(abs(self.frame))
        for box in piece.boxes:
            widths.append(box.width())
            for _ in range(self.stride - 1):
                box = self.image(box, window, 2.0**-8)
                widths.append(box.width())
        return {"inner_max": upper(self.jump) * max(widths), "steps_max": NIL}


def steps_or_strides(problem: Problem, setup: Any, records: list[Any]) -> Trapping:
    if (stride := optional(setup, "stride")) is None:
        return Trapping(problem, setup, records)
    return Strides(problem, setup, records, integer(stride, 1, 24))
