"""From Euler steps of one length to the problem's own method (docs/theory/implicit.md)."""
from __future__ import annotations

from fractions import Fraction

from mpmath import iv

from .formulas import MU
from .intervals import Interval, lower, point, require, span, upper
from .method import Stretch, equal_parts, horner
from .problem import Problem
from .tableaux import shu_osher, stability_polynomial


def step_range(problem: Problem, mu: Stretch) -> Stretch:
    """Bounds lambda, which is positive, over a stretch of the parameter."""
    steps = [problem.constants(span(*part))[0] for part in set(equal_parts(mu, 64))]
    if problem.step.op == "number":
        return problem.step.data, problem.step.data
    return mu if problem.step is MU else (min(map(lower, steps)), max(map(upper, steps)))


def decay(problem: Problem, step: Interval, speed: Fraction) -> Interval:
    """The method's factor on u' = -speed u: for a step, or for the flow a unit of time."""
    if problem.time == "semi_discrete":
        return iv.exp(-point(speed)) * (1 + iv.ldexp(iv.one, 4 - iv.prec))
    if problem.time == "backward_euler":
        return 1 / (1 + step * point(speed))
    return horner([point(c) for c in stability_polynomial(problem.tableau)], -step * point(speed))


def own_rate(problem: Problem, delta: Fraction, r: Fraction) -> Fraction:
    """The rate sigma, if Euler steps of length delta contract at a rate strictly below r."""
    least, largest = step_range(problem, problem.mu_range or (Fraction(0), Fraction(0)))
    require(r < 1, "the Euler step does not contract")
    require(all(x >= 0 for row in shu_osher(problem.tableau, largest / delta) for x in row),
            f"the time step is no average of Euler steps of length {delta}")
    return upper(decay(problem, point(least), (1 - r) / delta))
