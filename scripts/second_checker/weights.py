"""Proposals for WENO: W1 to W3 and Q1 of docs/theory/rewriting.md. Each is verified before use."""
from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from .algebra import Range
from .equality import floor
from .formulas import Node, ONE, ZERO, make, number, walk
from .terms import Form, Proposal, cells, combined, factored, linear, multiplied, summed

Part = tuple[Node, Node | None, bool]  # a coefficient, times a term of S or not, over S or not


def squares(node: Node) -> Iterator[Proposal]:
    """Q1: a singular, positive semi-definite quadratic form as a sum of squares."""
    if node.op not in ("+", "-"):
        return
    rows: dict[Node, Form] = defaultdict(dict)
    constant, all_squares = ZERO, True
    for term, c in linear(node).items():
        if not cells(term):
            constant += number(c) * term
            continue
        scale, powers = factored(term)
        if sorted(powers.values()) not in ([2], [1, 1]):
            return
        forms = [linear(x) for x in powers]
        all_squares = all_squares and len(forms) == 1 and c * scale > 0
        for a, b in (forms[0], forms[-1]), (forms[-1], forms[0]):
            for x in a:
                rows[x] = combined([(1, rows[x]), (c * scale * a[x] / 2, b)])
    new, letters = constant, list(rows)
    while rows and not all_squares:
        x = max(rows, key=lambda y: rows[y].get(y, 0))
        if (pivot := rows[x].get(x, Fraction(0))) <= 0:
            if not any(rows.values()) and new is not constant:
                yield Proposal(new, letters)
            return
        row = combined([(1 / pivot, rows.pop(x))])
        new += number(pivot) * make("power", summed(row), data=2)
        rows = {y: combined([(1, other), (-other.get(x, Fraction(0)), row)])
                for y, other in rows.items()}


def summands(node: Node) -> list[Node]:
    """An inner sum with a constant, as in 1 + tau/beta, is one term."""
    return [term for a in node.args for term in (
        summands(a) if a.op == "+" and all(map(cells, a.args)) else [a])]


@cache
def divisors(node: Node) -> tuple[Node, ...]:
    """The sums by which it divides, if all their terms but one are quotients themselves."""
    found = [x for a in node.args for x in divisors(a)]
    for x in factored(node.args[1])[1] if node.op == "/" else []:
        if x.op == "+" and cells(x) and sum(
                not any(n.op == "/" and cells(n.args[1]) for n in walk([a]))
                for a in summands(x)) <= 1:
            found.insert(0, x)
    return tuple(dict.fromkeys(found))


class Family:
    """A sum S of terms a_k, whose weights are a_k/S."""

    def __init__(self, total: Node, mu: Range) -> None:
        self.total, self.terms = total, summands(total)
        self.is_positive = all(floor(a, mu) > 0 for a in self.terms)
        self.factors = {a: factored(a) for a in self.terms}
        self.is_mapped = not self.is_positive and all(  # each has a weight as a factor
            any(n < 0 and x in divisors(a) and floor(x, mu) > 0 for x, n in powers.items())
            for a, (_, powers) in self.factors.items())
        for a, (_, powers) in self.factors.items():
            if not self.is_positive or any(floor(x, mu) <= 0 for x in powers):
                self.factors[a] = Fraction(1), {a: 1}
        self.letters = [x for _, powers in self.factors.values() for x in powers]
        self.constant = next((a for a in self.terms if not cells(a)), None)
        self.parts = cache(self.expand)

    def ratio(self, a: Node, b: Node) -> Node:
        """Factor by factor, with common exponents outside."""
        (c, above), (d, below) = self.factors[a], self.factors[b]
        groups: dict[int, dict[Node, int]] = defaultdict(dict)
        for x in {**above, **below}:
            if n := above.get(x, 0) - below.get(x, 0):
                groups[abs(n)][x] = n // abs(n)
        return multiplied(c / d, {multiplied(1, group): n for n, group in groups.items()})

    def share(self, some: list[Node]) -> Node:
        """W1."""
        others = [a for a in self.terms if a not in some]
        if some == [self.constant] or not (self.is_positive or self.is_mapped):
            return sum(some, ZERO) / self.total
        if len(some) > 1 or self.is_mapped:
            return ONE / (ONE + sum(others, ZERO) / sum(some, ZERO))
        return ONE / sum((self.ratio(a, *some) for a in others), ONE)

    def expand(self, node: Node) -> list[Part] | None:
        """W2: multiplies out whatever holds a term or divides by S. None if that is not linear."""
        if node in self.terms and cells(node):
            return [(ONE, node, False)]
        if node.op not in ("+", "-", "*", "/"):
            return None if self.total in divisors(node) else [(node, None, False)]
        left, right = self.parts(node.args[0]), None
        if node.op != "/":
            right = self.parts(node.args[1])
        elif (powers := dict(factored(node.args[1])[1])).pop(self.total, 0) == 1:
            right = [(ONE / multiplied(factored(node.args[1])[0], powers), None, True)]
        elif self.total not in divisors(node.args[1]):
            right = [(ONE / node.args[1], None, False)]
        if not left or not right or len(left) * len(right) > 400:
            return None
        if not any(a or over for _, a, over in left + right):
            return [(node, None, False)]
        if node.op in ("+", "-"):
            return left + [(c if node.op == "+" else ZERO - c, a, over) for c, a, over in right]
        pairs = list(product(left, right))
        if any(x[1] and y[1] or x[2] and y[2] for x, y in pairs):
            return None
        return [(x[0] * y[0], x[1] or y[1], x[2] or y[2]) for x, y in pairs]

    def weighted(self, node: Node) -> list[tuple[Node, Node | None]]:
        """The node as a sum of c w_k, each with its a_k, and of plain terms; or else nothing."""
        parts = self.parts(node) or []
        if not all(bool(a) == over or over and self.constant for _, a, over in parts):
            return []
        return [(c / self.constant, self.constant) if over and not a and self.constant else (c, a)
                for c, a, over in parts]

    def is_mean(self, node: Node) -> bool:
        """It has every weight, or else one twice, as in w p + (1 - w) q."""
        used = [a for _, a in self.weighted(node) if a]
        return len(used) >= len(self.terms) and len(set(used)) >= len(self.terms) - 1

    def by_parts(self, node: Node) -> Proposal:
        """W3."""
        parts = self.weighted(node)
        closed = {x for c, _ in parts for x in walk([c]) if divisors(x) and x.op in ("+", "-")}
        c = {a: combined((1, linear(x, closed)) for x, b in parts if b is a)
             for a in [None, *self.terms]}
        order = sorted(self.terms, key=lambda a: (cells(a), cells(summed(c[a]))))
        m = len(order) // 2
        new, needs = summed(combined([(1, c[None]), (1, c[order[m]])])), ZERO
        for outside_in in order[:m + 1], order[m:][::-1]:
            for k, (a, inner) in enumerate(zip(outside_in, outside_in[1:]), 1):
                share = self.share(outside_in[:k])
                new += summed(combined([(1, c[a]), (-1, c[inner])])) * share
                needs += share if self.is_mapped else ZERO
        atoms = [x for part, _ in parts for x in linear(part, closed)]
        return Proposal(new, [*self.letters, *atoms], needs)


family = cache(Family)


def means(node: Node, mu: Range) -> Iterator[Proposal]:
    """For the smallest formula that is a weighted mean, and for a weight on its own."""
    for total in divisors(node) if node.op in ("+", "-", "*", "/") else []:
        weights = family(total, mu)
        if weights.is_mean(node):
            if not any(map(weights.is_mean, node.args)):
                yield weights.by_parts(node)
        elif weights.is_positive and node in [a / total for a in weights.terms]:
            yield Proposal(weights.share([node.args[0]]), weights.letters)
