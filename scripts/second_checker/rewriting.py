"""Some rules of docs/theory/rewriting.md: cancelled quotients, and `if`s whose branches meet.

The new formula has the written one's value wherever that has one. It fills no hole but the zeros of
a cancelled divisor, which is a polynomial in variables, so there it is the continuous extension.
"""
from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from .algebra import Algebra, Polynomial, Range, UNIT, exact_quotient
from .formulas import MU, Node, ONE, ZERO, make, number, rebuilt, walk
from .intervals import NotCovered


def with_holes(node: Node, dropped: Node) -> Node:
    return node + make("*", ZERO, dropped)


def cancelled(node: Node, mu: Range) -> Node:
    """D1, if the divisor's numerator divides the dividend's."""
    if any(n.varies and n.op not in ("+", "-", "*", "/", "power", "variable")
           for n in walk([node])):
        return node
    algebra = Algebra(mu)
    (p, q), (r, s) = map(algebra.form, node.args)
    letters = {algebra.nodes[atom] for m, _ in r for atom in m} - {MU}
    if not p or {x.op for x in letters} != {"variable"} or not (quotient := exact_quotient(p, r)):
        return node

    def formula(polynomial: Polynomial) -> Node:
        return sum((reduce(Node.__mul__, (algebra.nodes[atom] for atom in m), number(c))
                    for m, c in sorted(polynomial)), ZERO)
    value = formula(quotient) * formula(s) * (ONE if q == UNIT else ONE / formula(q))
    return with_holes(value, node.args[0] + node.args[1])


def joined(node: Node, mu: Range) -> Node:
    """J2 for one `if`. A branch that is taken only on the switch, as after `==`, is dropped."""
    switch, a, b = node.args
    algebra = Algebra(mu)
    for usual, inner, side in (a, b, 1), (b, a, 2):
        if (inner.op == "join" and inner.args[side] is usual
                and algebra.is_zero(switch + inner.args[0])):
            return with_holes(usual, inner)
    meet = algebra.vanishes(a - b, None, switch) or algebra.vanishes(a - b, {}, switch)
    return make("join", switch, a, b) if meet else node


def rewritten(flux: Sequence[Node], mu: Range) -> tuple[list[Node], bool]:
    """Also returns whether a quotient was cancelled."""
    extended = False

    def change(_: Node, node: Node) -> Node:
        nonlocal extended
        try:
            if node.op == "/" and node.args[1].varies:
                new = cancelled(node, mu)
                extended = extended or new is not node
                return new
            return joined(node, mu) if node.op == "if" and node.varies else node
        except NotCovered:  # too long for the algebra, so it stays as written
            return node
    return rebuilt(flux, change), extended
