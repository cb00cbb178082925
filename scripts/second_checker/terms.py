"""Formulas as sums and as products, for the proposals. Nothing here needs to be trusted."""
from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from .algebra import Polynomial
from .formulas import MU, Node, ONE, ZERO, make, number

Form = dict[Node, Fraction]  # a linear form; ONE has its constant term


class Proposal(NamedTuple):
    new: Node
    cut: Iterable[Node]  # the letters in which to verify it
    needs: Node = ZERO  # it is offered only where this is defined


@cache
def cells(node: Node) -> int:
    """The cells of the stencil that it reads, as a binary number."""
    if node.op == "variable":
        return 0 if node is MU else int(1 << node.data[1])
    read = 0
    for argument in node.args:
        read |= cells(argument)
    return read


def factored(node: Node) -> tuple[Fraction, dict[Node, int]]:
    """A rational coefficient, and the other factors with their exponents."""
    if node.op == "number":
        return node.data, {}
    if node.op == "power":
        c, powers = factored(node.args[0])
        return c**node.data, {x: n * node.data for x, n in powers.items()}
    if node.op == "-" and node.args[0] is ZERO:
        c, powers = factored(node.args[1])
        return -c, powers
    if node.op in ("*", "/"):
        (a, left), (b, right) = map(factored, node.args)
        way = 1 if node.op == "*" else -1
        if b:
            return a * b**way, {x: n for x in {**left, **right}
                                if (n := left.get(x, 0) + way * right.get(x, 0))}
    return Fraction(1), {node: 1}


def multiplied(c: Fraction | int, powers: dict[Node, int]) -> Node:
    above, below = ONE, ONE
    for x, n in powers.items():
        if n:
            factor = make("^", x, number(abs(n)))
            above, below = (above * factor, below) if n > 0 else (above, below * factor)
    return number(c) * above if below is ONE else number(c) * above / below


def written_out(p: Polynomial, atoms: dict[int, Node]) -> Node:
    return sum((multiplied(c, Counter(atoms[atom] for atom in m)) for m, c in sorted(p)), ZERO)


def combined(terms: Iterable[tuple[Fraction | int, Form]]) -> Form:
    total: Form = defaultdict(Fraction)
    for scale, form in terms:
        for x, c in form.items():
            total[x] += scale * c
    return {x: c for x, c in total.items() if c}


def linear(node: Node, closed: Iterable[Node] = ()) -> Form:
    """Opens sums and rational multiples, but no sum of one cell and nothing that is closed."""
    if node in closed:
        return {node: Fraction(1)}
    c, powers = factored(node)
    if not powers:
        return {ONE: c}
    if node not in powers and list(powers.values()) == [1]:
        return combined([(c, linear(next(iter(powers)), closed))])
    if node.op in ("+", "-") and cells(node).bit_count() != 1:
        return combined(zip((1, 1 if node.op == "+" else -1),
                            (linear(a, closed) for a in node.args)))
    return {node: Fraction(1)}


def summed(form: Form) -> Node:
    return sum((number(c) * x for x, c in form.items()), ZERO)
