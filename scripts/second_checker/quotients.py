"""Proposals for limiters and quotients: L1, L2, D1 and D2 of docs/theory/rewriting.md.

They are guesses, from the shape of a formula and a few of its values. Each is verified before use.
"""
from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations

from mpmath import iv

from .algebra import Algebra, Polynomial, Range, exact_quotient
from .equality import degree, letters_of
from .formulas import MU, Node, ONE, TWO, ZERO, enclosure_of, make, number, rebuilt, walk
from .intervals import Ends, join, point, sign
from .terms import Proposal, cells, factored, multiplied, written_out

SAMPLES = [(5, 1), (8, 5), (5, 6), (2, 7), (3, -2), (1, -4)]


def minmod(x: Node, y: Node) -> Node:
    return make("max", make("min", x, y), make("min", make("max", x, y), ZERO))


def known_limiters(x: Node, y: Node) -> list[Node]:
    low, high = make("min", x, y), make("max", x, y)
    return [minmod(x, y), make("harmonic", x, y), minmod(TWO * minmod(x, y), (x + y) / TWO),
            make("max", ZERO, make("min", TWO * low, high))
            + make("min", ZERO, make("max", TWO * high, low))]


def replaced(root: Node, new: dict[Node, Node]) -> Node:
    return rebuilt([root], lambda old, same: new.get(old, same), new.__contains__)[0]


def matching_limiter(values: Sequence[Node], x: Node, y: Node) -> Node | None:
    """A multiple of the known limiter that has these values on the samples."""
    if all(value.op == "number" for value in values) and values[0].data:
        table = [known_limiters(number(a), number(b)) for a, b in SAMPLES]
        for k, limiter in enumerate(known_limiters(x, y)):
            scale = values[0] / table[0][k]
            if list(values) == [scale * known[k] for known in table]:
                return scale * limiter
    return None


def homogeneous(phi: Node, ratio: Node, a: Node, b: Node) -> Node:
    """The P(a, b) of L2."""
    if phi is ratio or not cells(phi):
        return a if phi is ratio else ZERO if phi is ZERO else phi * b
    return make(phi.op, *(x if phi.op in ("*", "/") and not cells(x)
                          else homogeneous(x, ratio, a, b) for x in phi.args), data=phi.data)


def times_divisor(node: Node, ratios: Sequence[Node], letters: list[Node]) -> Node:
    """The node times the ratios' common divisor b, taken inwards as far as each phi(a/b)."""
    b, held = ratios[0].args[1], [x for x in walk([node]) if x in ratios]
    if not held:
        letters.append(node)
        return node * b
    ratio, a = held[0], held[0].args[0]
    if node is ratio:
        return a
    if all(x is ratio or not cells(x) for x in letters_of([node], [ratio])):
        values = [replaced(node, {ratio: number(Fraction(x, y))}) * number(y) for x, y in SAMPLES]
        if limiter := matching_limiter(values, a, b):
            return limiter
        if node.op in ("min", "max"):
            return (homogeneous(node, ratio, a, make("max", b, ZERO))
                    - homogeneous(node, ratio, ZERO - a, make("max", ZERO - b, ZERO)))
    if node.op not in ("+", "-", "*", "/", "if"):
        return node * b
    inner = {"+": [0, 1], "-": [0, 1], "if": [1, 2]}.get(
        node.op, [int(ratio not in walk(node.args[:1]))])
    letters.extend(x for k, x in enumerate(node.args) if k not in inner)
    return make(node.op, *(times_divisor(x, ratios, letters) if k in inner else x
                           for k, x in enumerate(node.args)), data=node.data)


class Polynomials(Algebra):
    """Formulas as quotients of polynomials in some letters, and back."""

    def __init__(self, cut: Sequence[Node]) -> None:
        super().__init__(None)
        self.cut = cut

    def unscaled(self, node: Node) -> tuple[Polynomial, Polynomial]:
        if node not in self.cut and node.op in ("number", "+", "-", "*", "/", "power"):
            return super().unscaled(node)
        self.nodes[atom := len(self.nodes)] = node
        return frozenset([((atom,), Fraction(1))]), self.form(ONE)[0]

    def formula(self, p: Polynomial) -> Node:
        return written_out(p, self.nodes)

    def lowest_terms(self, node: Node) -> Node:
        """Cancels by the node's own divisors. Those that stay keep their written form."""
        p, q = self.form(node)
        below: dict[Node, int] = Counter()
        for inner in walk([node], self.cut.__contains__)[::-1]:
            for divisor in factored(inner.args[1])[1] if inner.op == "/" else []:
                d, unit = self.form(divisor)
                while degree(d) and (rest := exact_quotient(q, d)):
                    q, less = rest, exact_quotient(p, d)
                    p = less or p
                    below[self.formula(d) if degree(unit) else divisor] -= not less
        return multiplied(1, {self.formula(p): 1, **below}) / self.formula(q)


def cuts(divisor: Node) -> list[Sequence[Node]]:
    """A Riemann solver is first examined apart from its reconstruction."""
    return [divisor.args, ()] if divisor.op == "-" else [()]


def usual_branch(node: Node) -> Node | None:
    """Of an `if` that compares with `==` or `!=`, or tests the size of something."""
    switch, a, b = node.args
    if b.op == "if" and b.args[1] is a:
        return a
    for size, usual in zip(switch.args if switch.op == "-" else [switch], (a, b)):
        if size.op in ("abs", "power") or size.op == "*" and size.args[0] is size.args[1]:
            return usual
    return None


class Quotients:
    """Looks only where a formula is 0/0, or on a switch, at a constant end state."""

    def __init__(self, ends: Sequence[Sequence[Node]], mu: Range) -> None:
        self.ends, self.mu = ends, point(mu[0] if mu else Fraction(0))._mpi_
        self.at_end, self.poles = cache(self.enclose), cache(self.find_poles)

    def enclose(self, node: Node, end: int) -> Ends:
        if node.op == "variable":
            return self.mu if node is MU else self.at_end(self.ends[end][node.data[2]], end)
        args = [self.at_end(a, end) for a in node.args]
        if node.op == "if":
            taken = (args[1:], args[1:2], args[2:])[sign(args[0]) if args[0] else 0]
            return reduce(join, filter(None, taken)) if any(taken) else None
        return None if None in args else enclosure_of(node)(*args, iv.prec)

    def vanishes(self, node: Node) -> bool:
        """Whether it may be 0, or undefined, on an end state."""
        return bool(cells(node)) and any(
            not (value := self.at_end(node, end)) or not sign(value) for end in (0, 1))

    def find_poles(self, node: Node) -> tuple[Node, ...]:
        own = [node] if node.op == "/" and self.vanishes(node.args[1]) else []
        return tuple(dict.fromkeys([*(x for a in node.args for x in self.poles(a)), *own]))

    def limiters(self, node: Node) -> Iterator[Proposal]:
        """L1, for any function of two nearby subexpressions."""
        if not self.vanishes(node) or not any(
                x.op == "if" and self.vanishes(x.args[0]) or self.poles(x) for x in walk([node])):
            return
        near = list(node.args)
        for x in near:
            near.extend(a for a in x.args if a not in near and len(near) < 60)
        for x, y in combinations([x for x in near if self.vanishes(x)][:20], 2):
            signs = {x: (x, 1), y: (y, 1), **{z.args[1] - z.args[0]: (z, -1) for z in (x, y)
                                              if z.op == "-" and ZERO not in z.args}}
            read = set(letters_of([node], signs))
            if {x, y} <= read <= signs.keys():
                values = [replaced(node, {old: number(way * (a if z is x else b))
                                          for old, (z, way) in signs.items()}) for a, b in SAMPLES]
                if limiter := matching_limiter(values, x, y):
                    yield Proposal(limiter, read if len(read) == 2 else [*x.args, *y.args])

    def ratios(self, node: Node) -> Iterator[Proposal]:
        """L2: some factors hold quotients a/b, and b divides the others."""
        c, powers = factored(node)
        for b in dict.fromkeys(pole.args[1] for x in powers for pole in self.poles(x)):
            ratios = [pole for pole in self.poles(node) if pole.args[1] is b]
            holders = {x: n for x, n in powers.items() if set(ratios) & set(self.poles(x))}
            others = {x: n for x, n in powers.items() if x not in holders}
            for rest, letters in self.divided(others, b):
                new = number(c) * rest * times_divisor(multiplied(1, holders), ratios, letters)
                if not set(ratios) & set(self.poles(new)):
                    yield Proposal(new, [*letters, *(ratio.args[0] for ratio in ratios)])

    def divided(self, powers: dict[Node, int], b: Node) -> Iterator[tuple[Node, list[Node]]]:
        """A product over b, with letters: if it has b's factors, or one that b divides."""
        c, parts = factored(b)
        if c and all(powers.get(x, 0) >= n for x, n in parts.items() if cells(x)):
            yield (multiplied(1 / c, {x: powers.get(x, 0) - parts.get(x, 0)
                                      for x in {**powers, **parts}}), [*powers, *parts])
        for x in [x for x, n in powers.items() if n == 1 and self.vanishes(x)]:
            if not self.poles(rest := Polynomials(()).lowest_terms(x / b)):
                others = {y: n for y, n in powers.items() if y is not x}
                yield rest * multiplied(1, others), list(others)

    def cancelled(self, node: Node) -> Iterator[Proposal]:
        """D1."""
        for cut in cuts(node.args[1]) if node in self.poles(node) else []:
            new = Polynomials(cut).lowest_terms(node)
            if not self.poles(new):
                yield Proposal(new, cut)

    def guards(self, node: Node) -> Iterator[Proposal]:
        """D2, and D1 for a tree: the usual branch, with its quotients mended."""
        def mended(inner: Node) -> Node:
            if not self.poles(inner):
                return inner
            new = next((proposal.new for proposal in self(inner)), None)
            return new or make(inner.op, *map(mended, inner.args), data=inner.data)
        if (usual := usual_branch(node)) and not self.poles(new := mended(usual)):
            pole = self.poles(usual)
            for cut in cuts(pole[0].args[1] if pole else node.args[0]):
                yield Proposal(new, cut)

    def __call__(self, node: Node) -> Iterator[Proposal]:
        if node.op in ("*", "/", "if") and cells(node):
            yield from self.limiters(node)
            if node.op == "if":
                yield from self.guards(node)
            elif self.poles(node):
                yield from self.ratios(node)
                yield from self.cancelled(node)
