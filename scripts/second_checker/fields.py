"""The norm on one side of a shock: Lemmas 1 and 2 of docs/theory/linear-stability.md."""
from __future__ import annotations

from fractions import Fraction
from itertools import product
from typing import Any

from mpmath import iv

from .algebra import Algebra, constant_sign
from .formulas import (MU, Node, ONE, Program, ZERO, derivative, make, rebuilt, substitute, times,
                       variable)
from .intervals import Interval, Invalid, NotCovered, lower, plus_minus, point, require, size, upper
from .linearised import Derivatives, Square, squares
from .method import array, dyadic, fields, positive, rational
from .problem import Problem


def matrix_product(a: Square, b: Square) -> Square:
    return [[sum(x * y for x, y in zip(row, column)) for column in zip(*b)] for row in a]


def exact_inverse(matrix: Square) -> Square:
    n = len(matrix)
    rows = [[*row, *(Fraction(a == b) for b in range(n))] for a, row in enumerate(matrix)]
    for k in range(n):
        rows[k:] = sorted(rows[k:], key=lambda row: not row[k])
        require(rows[k][k], "a basis is singular")
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [pivot if a == k else [x - row[k] * y for x, y in zip(row, pivot)]
                for a, row in enumerate(rows)]
    return [row[n:] for row in rows]


def enclosed(matrix: Square) -> Square:
    return [[point(x) for x in row] for row in matrix]


class End:
    """An end state, with m outgoing fields. If it is mixed, Lemma 1 is proved here."""

    def __init__(self, problem: Problem, d: Derivatives, state: tuple[Node, ...], m: int) -> None:
        self.n, self.incoming, self.is_mixed = problem.n, problem.n - m, 0 < m < problem.n
        self.state, u = Program([MU], state), d.variables[:self.n]
        f = problem.vector("f", tuple(u))
        a = [substitute(derivative(row, {x: ONE}), u, state) for x in u for row in f]
        a = rebuilt(a, lambda _, node: make("if", *node.args) if node.op == "kink" else node)
        self.jacobian = Program([MU], [*a, *(derivative(x, {MU: ONE}) for x in a)])
        if not self.is_mixed:
            return

        def at_end(node: Node) -> Node:
            return substitute(node, d.variables, state * 2 * problem.p)

        def with_theta(_: Node, node: Node) -> Node:
            if node.op != "sides":
                return node
            switch, high, low = node.args
            if constant_sign(at_end(switch), problem.mu_range):
                return make("if", switch, high, low)
            return low + make("unit", data=switch) * (high - low)
        entries = rebuilt(d.entries, with_theta)
        rates = [variable("rate", x) for x in d.variables]
        self.changes = Program([MU, *d.variables, *rates], [
            *(derivative(x, dict(zip(d.variables, rates))) for x in entries), *entries])
        algebra, (jacobian,) = Algebra(problem.mu_range), squares(a, self.n)
        for slope in squares([at_end(x) for x in entries], self.n):
            for i, j in product(range(self.n), repeat=2):
                if not algebra.is_zero(sum((times(slope[i][k], jacobian[k][j])
                                            - times(jacobian[i][k], slope[k][j])
                                            for k in range(self.n)), ZERO)):
                    raise NotCovered("slopes of g that this algebra cannot show to commute with f'")

    def refined(self, basis: Square, mu: Interval) -> Square:
        """Moves the rows towards left eigenvectors. No proof depends on how."""
        try:
            a = squares([lower(x) for x in self.jacobian([mu.mid])], self.n)[0]
        except Invalid:
            return basis
        for _ in range(5):
            b = matrix_product(matrix_product(basis, a), exact_inverse(basis))
            least = max(sum(map(abs, row)) for row in b) / 2**10
            step = [[b[i][j] / (b[i][i] - b[j][j]) if abs(b[i][i] - b[j][j]) > least else i == j
                     for j in range(self.n)] for i in range(self.n)]
            basis = [[lower(point(Fraction(x))) for x in row]
                     for row in matrix_product(step, basis)]
        return basis

    def exact_basis(self, basis: Square, mu: Interval) -> tuple[Square, Square]:
        """Lemma 2: encloses Q and its inverse."""
        basis, n, k = self.refined(basis, mu), self.n, self.incoming
        q, back = enclosed(basis), enclosed(exact_inverse(basis))
        if not self.is_mixed:
            return q, back
        middle, rate = (matrix_product(matrix_product(q, squares(self.jacobian([at]), n)[i]), back)
                        for i, at in enumerate([mu.mid, mu]))
        b = [[x + slope * (mu - mu.mid) for x, slope in zip(*rows)] for rows in zip(middle, rate)]
        speeds = [(lower(b[i][i]) + upper(b[i][i])) / 2 for i in range(n)]
        eta = max(size(b[i][j] - point(speeds[i] * (i == j))) for i in range(n) for j in range(n))
        gap = min(abs(x - y) for x, y in product(speeds[:k], speeds[k:]))
        require(4 * eta * n < gap, "the incoming and outgoing fields are not apart")
        shear = [[plus_minus(point(4 * eta / gap)) if i < k <= j else iv.mpf(int(i == j))
                  for j in range(n)] for i in range(n)]
        return matrix_product(shear, q), matrix_product(back, shear)


class Norm:
    def __init__(self, value: Any, end: End, weight: Fraction) -> None:
        falls, grows, basis, radii = fields(value, "falls grows basis radius")
        self.end, self.falls, self.grows, n = end, rational(falls), rational(grows), end.n
        self.kappa = self.falls * self.grows if end.is_mixed else Fraction(1)
        require(min(self.falls, self.grows) >= 1 and self.kappa <= weight,
                "the norm's factors are below 1, or outrun the shock's tail")
        self.basis = [dyadic(row, n) for row in array(basis, n, n)]
        self.radii = [positive(r) for r in array(radii, n, n)]

    def radius(self, j: int, a: int) -> Fraction:
        return self.radii[a] * (1 / self.falls if a < self.end.incoming else self.grows)**abs(j)
