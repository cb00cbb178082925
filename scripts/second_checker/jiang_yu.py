"""Jiang and Yu's method (docs/theory/jiang-yu.md, docs/format/jiang-yu.md)."""
from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from typing import Any

from mpmath import iv

from .formulas import Node, ONE, Program, derivative, walk
from .intervals import (Interval, Invalid, NotCovered, hull, lower, point, require, shown, span,
                        upper)
from .method import (Bounds, HALF, Method, array, confirm, fields, horner, integer, rational,
                     shift_term, step_profile, worst)
from .problem import IMPLICIT, Problem


def bound_on_cube(root: Node, variables: list[Node], cube: tuple[Fraction, Fraction],
                  bounds: Sequence[Fraction | None], name: str) -> None:
    """Lemma 1: bisects until every derivative of order n is defined and within bounds[n]."""
    require(not any(n.op in ("abs", "min", "max") and n.varies for n in walk([root])),
            f"{name} has a kink")
    for order, bound in enumerate(bounds):
        for taken in combinations_with_replacement(variables, order):
            goal = reduce(lambda node, v: derivative(node, {v: ONE}), taken, root)
            read = [v for v in variables if v in walk([goal])]
            program = Program(read, [goal])

            def holds(box: list[tuple[Fraction, Fraction]]) -> bool:
                try:
                    value, = program(span(*side) for side in box)
                except Invalid:
                    return False
                return bound is None or upper(abs(value)) <= bound
            boxes = [([cube] * len(read), 0)]
            while boxes:
                box, depth = boxes.pop()
                if holds(box):
                    continue
                centre = [((lo + hi) / 2,) * 2 for lo, hi in box]
                require(depth < 60 * len(box) and (depth % 3 or holds(centre)),
                        f"the bound on the derivatives of order {order} of {name} is not "
                        f"confirmed near {[float(c[0]) for c in centre]}")
                k = depth % len(box)
                for half in (box[k][0], centre[k][0]), (centre[k][0], box[k][1]):
                    boxes.append((box[:k] + [half] + box[k + 1:], depth + 1))


class Run:
    """A record: the candidates of a run of samples, as a polynomial in t for each row."""

    def __init__(self, record: Any, window: int) -> None:
        first, count, left, degree, exponents, x = fields(
            record, "first count left degree exponents x")
        self.first, self.count = integer(first, 0, 10**9), integer(count, 1, 4096)
        self.left, self.size = integer(left, -window, 0), integer(degree, 0, 7) + 1
        self.right = left + len(array(exponents, 1 - left, window + 1 - left)) - 1
        length = len(exponents) * self.size
        x = [int(c) if type(c) is str and re.fullmatch("-?[0-9]{1,1234}", c)
             else integer(c, -2**63, 2**63 - 1) for c in array(x, length, length)]
        self.rows = {left + r: [c * HALF**integer(e, -4096, 4096)
                                for c in x[r * self.size:(r + 1) * self.size]]
                     for r, e in enumerate(exponents)}

    def place(self, n: int) -> Fraction:
        return Fraction(2 * n + 1 - self.count, self.count)

    def candidate(self, n: int) -> dict[int, Fraction]:
        return {j: horner(row, self.place(n)) for j, row in self.rows.items()}


class JiangYu(Method):
    unit = "samples"

    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        alpha, beta, window, m, helpers, *numbers = fields(
            setup, "alpha beta J M helpers sigma origin Y lo hi gamma1 gamma2")
        super().__init__(problem, alpha, beta)
        self.sigma, self.origin, self.y, self.lo, self.hi, *self.gamma = map(rational, numbers)
        self.m, self.kappa = integer(m, 1, 10**9), max(self.alpha, self.beta)
        self.helpers = {}
        for helper in array(helpers, 0, 4):
            name, *limits = fields(helper, "name reach value first second")
            require(type(name) is str and name in problem.formulas, "a helper is not defined")
            self.helpers[name] = tuple(map(rational, limits))
        problem.agrees(sigma=self.sigma, J=integer(window, 1, 20000))
        require(self.sigma > 0 and self.lo < self.hi, "sigma or the cube is empty")
        iv.prec = 80 + min(4096, window * math.ceil(self.kappa).bit_length())
        require(not problem.mu_range and problem.time not in ("rk4", *IMPLICIT),
                "jiang_yu allows no range of a constant, no rk4 and no implicit step")
        if problem.time not in ("euler", "ssprk2", "ssprk3"):
            raise NotCovered(f"jiang_yu with the {problem.time} tableau")
        self.require_no_negative_mass()
        require(problem.exact_speed() == 0, "jiang_yu needs f(u_plus) = f(u_minus)")
        self.runs = [Run(record, window) for record in records]
        self.cover_samples()
        self.step, left, right, self.flux, _ = problem.constants(iv.mpf(0))
        self.middle, self.jump = (left + right) / 2, left - right
        self.d = upper(abs(self.jump))
        eta = Fraction(0) if self.claim == "shocks" else self.d / (2 * m)
        self.rho, factor = 2 * self.sigma + eta, upper(self.step) * self.p * self.kappa**self.p
        self.nonlinear = 8 * factor * self.p * self.rho * self.gamma[1]
        self.drift = 2 * factor * eta * self.gamma[0]
        g = problem("g", *problem.states)
        self.g = Program(problem.states, [g])
        self.gradient = Program(problem.states,
                                [g, *(derivative(g, {u: ONE}) for u in problem.states)])
        self.w = {j: point(self.weight(j))
                  for j in range(-window - 4 * self.p - 1, window + 4 * self.p + 2)}

    def cover_samples(self) -> None:
        """The records hold exactly the samples of the claim, in order."""
        problem, first, last = self.problem, 0, self.m
        self.claim = "range" if problem.q_range else "profile"
        if problem.q_range:
            first, last = (math.floor(q * self.m + HALF) for q in problem.q_range)
        if self.q is None and not problem.samples():
            problem.agrees(M=self.m)
        else:
            self.claim, last = "shocks", problem.samples() or 0
            require(self.m == max(last, 1), "M differs from the number of samples")
        require(self.origin == (self.q or 0), "the origin differs from the problem's")
        self.pieces = last + 1 - first
        for run in self.runs:
            require(run.first == first, f"sample {first} should come next, not {run.first}")
            first += run.count
        require(first == last + 1, f"the samples end at {first - 1}, not at {last}")

    def norm(self, v: dict[int, Interval]) -> Fraction:
        return upper(iv.sqrt(sum((self.w[j] * x)**2 for j, x in v.items())))

    def cell_polynomials(self, run: Run) -> dict[int, list[Interval]]:
        cells, nothing = {}, [Fraction(0)] * run.size
        mass = self.origin + (run.first + Fraction(run.count - 1, 2)) / self.m
        for j in range(run.left - 4 * self.p, run.right + 4 * self.p + 2):
            z = [a - b for a, b in zip(run.rows.get(j, nothing), run.rows.get(j - 1, nothing))]
            z += [Fraction(0)] * (2 - len(z))
            z[0] += step_profile(j, mass)
            z[1] += Fraction(run.count * (j == 0), 2 * self.m)
            cells[j] = [self.middle + self.jump * point(z[0]),
                        *(self.jump * point(c) for c in z[1:])]
        return cells

    def measure(self, run: Run, polynomials: dict[int, list[Interval]], a: int, b: int) -> Fraction:
        """Lemma 2 for the samples a..b of a run at once: confirms Y and the cube, returns delta."""
        p, t = self.p, span(run.place(a), run.place(b))
        cells = {j: horner(c, t) for j, c in polynomials.items()}
        reached = hull(cells.values())
        require(self.lo + self.rho <= lower(reached) and upper(reached) <= self.hi - self.rho,
                "a cell, widened by rho, leaves the cube")
        values = {j: self.gradient(cells[j + k] for k in range(1 - p, p + 1))
                  for j in range(run.left - 3 * p - 1, run.right + 3 * p + 2)}
        fluxes = {j: values[j][0] for j in range(run.left - p, run.right + p + 1)}
        if a < b:  # the mean value form keeps the cancellation in the residual
            centre = point((run.place(a) + run.place(b)) / 2)
            at_centre = {j: horner(c, centre) for j, c in polynomials.items()}
            rates = {j: horner([k * x for k, x in enumerate(c)][1:], t)
                     for j, c in polynomials.items()}
            for j in fluxes:
                stencil = range(j + 1 - p, j + p + 1)
                slope = sum(g * rates[k] for g, k in zip(values[j][1:], stencil))
                fluxes[j] = self.g(at_centre[k] for k in stencil)[0] + slope * (t - centre)
        residual = self.norm({j: self.step * (g - self.flux) for j, g in fluxes.items()})
        require(residual <= self.y, f"the residual {shown(residual)} exceeds Y = {shown(self.y)}")
        gram: dict[tuple[int, int], Interval] = defaultdict(lambda: iv.zero)
        for j, value in values.items():
            g = [iv.zero, *value[1:], iv.zero]
            row = [self.step * (after - before) for before, after in zip(g, g[1:])]
            row[p] += 1
            entries = [(k, x * self.w[j] / self.w[k]) for k, x in enumerate(row, j - p)]
            for (k, x), (m, y) in combinations_with_replacement(entries, 2):
                gram[k, m] += x * y
        sums = hull(sum(abs(gram[min(j, k), max(j, k)]) for k in range(j - 2 * p, j + 2 * p + 1))
                    for j in range(run.left - 2 * p - 1, run.right + 2 * p + 2))
        return 1 - upper(iv.sqrt(sums))

    def theorem(self, delta: Fraction) -> Bounds:
        """Confirms (4.7) or (5.14)."""
        theta = delta - self.nonlinear
        left, right = max(self.y, self.drift), self.sigma * theta / 2
        require(left < right, f"max(Y, P) = {shown(left)} is not below "
                f"sigma theta/2 = {shown(right, False)}")
        return {"delta_min": delta, "sigma_min": self.sigma, "gamma1": self.gamma[0],
                "gamma2": self.gamma[1], "left_max": left, "right_min": right,
                "contraction_max": 1 - theta,
                "basin_min": self.sigma - (self.y + self.drift) / theta}

    def glue(self, x: dict[int, Fraction], y: dict[int, Fraction], room: Fraction) -> None:
        """Lemma 5."""
        zero = Fraction(0)
        gap = self.d * self.norm({j: point(x.get(j, zero) - y.get(j, zero)) for j in {*x, *y}})
        require(gap <= room, f"neighbours do not glue: {shown(gap)} > {shown(room, False)}")

    def check_run(self, run: Run, following: Run | None, stored: Bounds) -> Bounds:
        """Halves the run until each part closes. A failure counts only for a single sample."""
        polynomials, parts, found = self.cell_polynomials(run), [(0, run.count - 1)], []
        stride = {j: Fraction(2, run.count) * sum(k * abs(c) for k, c in enumerate(row))
                  for j, row in run.rows.items()}
        while parts:
            a, b = parts.pop()
            try:
                bounds = self.theorem(self.measure(run, polynomials, a, b))
                confirm(stored, bounds)
                if self.claim != "shocks" and a < run.count - 1:
                    self.glue(stride, {}, bounds["basin_min"])
                if self.claim != "shocks" and b == run.count - 1 and following:
                    self.glue(run.candidate(b), following.candidate(0), bounds["basin_min"])
                if self.claim == "profile" and run.first + b == self.m:
                    moved = {j - 1: x + shift_term(j - 1, 1, Fraction(1))
                             for j, x in run.candidate(b).items()}
                    self.glue(moved, self.runs[0].candidate(0),
                              self.sigma - self.kappa * self.y / (1 - bounds["contraction_max"]))
                found.append(bounds)
            except Invalid as failure:
                require(a < b, f"sample {run.first + a}: {failure}")
                parts += [((a + b) // 2 + 1, b), (a, (a + b) // 2)]
        return worst(found)

    def check(self, stored: Bounds) -> Bounds:
        problem = self.problem
        for name, (reach, *bounds) in self.helpers.items():
            require(reach > 0, f"the helper {name} has no reach")
            bound_on_cube(problem.body(name), problem.arguments(name), (-reach, reach),
                          bounds, name)
        bound_on_cube(Problem(problem.text, self.helpers)("g", *problem.states), problem.states,
                      (self.lo, self.hi), [None, *self.gamma], "g")
        return worst([self.check_run(run, following, stored)
                      for run, following in zip(self.runs, [*self.runs[1:], None])])
