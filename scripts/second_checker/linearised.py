"""The derivatives of a numerical flux in its states, with either side at a kink."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from mpmath import iv

from .formulas import MU, ONE, Program, make, number, rebuilt, slopes, variable
from .intervals import Interval, require
from .problem import Problem

Square = list[list[Any]]


def squares(flat: Sequence[Any], n: int) -> list[Square]:
    """Matrices, from their entries column by column."""
    return [[list(flat[start + a:start + n * n:n]) for a in range(n)]
            for start in range(0, len(flat), n * n)]


class Derivatives:
    """`entries` lists D_0, D_1, ... for the flux of this name, column by column."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.n = problem.n
        states = [tuple(variable(u, c) for c in range(self.n)) for u in problem.states]
        self.variables, self.flux = [x for u in states for x in u], problem.vector(name, *states)
        self.entries = rebuilt(
            [slope for x in self.variables for slope in slopes(self.flux, {x: ONE})],
            lambda _, node: make("sides", *node.args) if node.op == "kink" else node)
        self.program = Program([MU, *self.variables], [*self.flux, *self.entries])

    def __call__(self, mu: Interval, states: Sequence[Interval]) -> list[Square]:
        return squares(self.program([mu, *states])[self.n:], self.n)


class Transverse:
    """What a wave along the front adds to L in its own cell (docs/theory/eigenpair.md)."""

    def __init__(self, problem: Problem) -> None:
        self.p, self.wave_number = problem.p, problem.scalar("wave_number")
        self.is_real = self.wave_number is make("pi")
        require("g_y" in problem.formulas, "a wave number needs g_y")
        self.e = Derivatives(problem, "g_y")

    def wave(self, mu: Interval, row: int) -> Any:
        if self.is_real:
            return 1 - 2 * (row % 2)
        angle = self.wave_number * number(row)
        return iv.mpc(*Program([MU], [make("cos", angle), make("sin", angle)])([mu]))

    def __call__(self, mu: Interval, state: Sequence[Interval]) -> Square:
        e, n = self.e(mu, list(state) * 2 * self.p), self.e.n
        factors = [self.wave(mu, row) - self.wave(mu, row + 1) for row in range(-self.p, self.p)]
        return [[sum(x * m[a][b] for x, m in zip(factors, e)) for b in range(n)] for a in range(n)]


def flow_blocks(before: list[Square], after: list[Square]) -> list[Square]:
    """The blocks of dg_(j-1) - dg_j in the cells j - p to j + p, from the D_l of the two."""
    zero = [[iv.zero] * len(before[0])] * len(before[0])
    return [[[x - y for x, y in zip(*rows)] for rows in zip(a, b)]
            for a, b in zip([*before, zero], [zero, *after])]
