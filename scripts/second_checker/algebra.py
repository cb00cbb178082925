"""Identities, as quotients of polynomials (docs/theory/hypotheses.md)."""
from __future__ import annotations

from collections import Counter, defaultdict
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any

from .formulas import KINKS, MU, Node, Program, ZERO, walk
from .intervals import Invalid, NotCovered, require, sign, span

Polynomial = frozenset[tuple[tuple[int, ...], Fraction]]  # terms: sorted atoms, coefficient
Quotient = tuple[Polynomial, Polynomial]
Range = tuple[Fraction, Fraction] | None
UNIT: Polynomial = frozenset([((), Fraction(1))])


def constant_sign(node: Node, mu: Range) -> int:
    """The sign, if enclosures show one for the parameter's whole range; otherwise 0."""
    variables = {n for n in walk([node]) if n.op == "variable"}
    if variables - {MU} or variables and not mu:
        return 0
    lo, hi = mu or (Fraction(0), Fraction(0))
    parts, program = 16 if variables else 1, Program([MU], [node])
    ticks = [lo + (hi - lo) * i / parts for i in range(parts + 1)]
    try:
        signs = {sign(program([span(a, b)])[0]._mpi_) for a, b in zip(ticks, ticks[1:])}
    except Invalid:
        return 0
    return signs.pop() if len(signs) == 1 else 0


def plain_sign(p: Polynomial) -> int:
    """1 for a sum of squares of monomials or a quadratic that keeps its sign, and -1 for the
    negative of one. Otherwise 0."""
    if len({atom for m, _ in p for atom in m}) == 1 and max(len(m) for m, _ in p) == 2:
        c, b, a = (sum(x for m, x in p if len(m) == k) for k in range(3))
        return (1 if a > 0 else -1) * (b * b <= 4 * a * c)
    signs = {(1 if c > 0 else -1) * (m[::2] == m[1::2]) for m, c in p}
    return signs.pop() if len(signs) == 1 else 0


def exact_quotient(p: Polynomial, q: Polynomial) -> Polynomial | None:
    """P/Q for a Q that is not 0, if that is a polynomial."""
    def order(monomial: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
        return len(monomial), monomial[::-1]
    rest, divisor, quotient = dict(p), dict(q), []
    lead = max(divisor, key=order)
    while rest:
        top = max(rest, key=order)
        if not Counter(lead) <= Counter(top):
            return None
        m, c = tuple(sorted((Counter(top) - Counter(lead)).elements())), rest[top] / divisor[lead]
        quotient.append((m, c))
        for n, b in q:
            term = tuple(sorted(m + n))
            if left := rest.pop(term, 0) - c * b:
                rest[term] = left
    return frozenset(quotient)


class Undecided(Exception):
    """A kink needs the sign of this quotient."""


class Algebra:
    """Wherever a subexpression is defined, it equals its quotient P/Q, and Q is not zero.

    That is in one case: where each quotient in `signs` has that sign or is 0. Without `signs`,
    a kink is an atom.
    """

    def __init__(self, mu: Range) -> None:
        self.mu = mu
        self.atoms: dict[tuple[Any, ...], int] = {}
        self.nodes: dict[int, Node] = {}  # one for each atom
        self.squares: dict[int, Polynomial] = {}
        self.forms: dict[Node, Quotient] = {}
        self.signs: dict[Quotient, int] | None = None

    def products(self, *terms: tuple[Fraction | int, Polynomial, Polynomial]) -> Polynomial:
        """The sum of c P Q over the terms (c, P, Q), with sqrt(x)^2 = x."""
        total: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
        for c, p, q in terms:
            if len(p) * len(q) > 10**5:
                raise NotCovered("an identity with polynomials this long")
            for (m, a), (n, b) in product(p, q):
                roots = self.squares.keys() & m & set(n)
                term = frozenset([(tuple(sorted(x for x in m + n if x not in roots)), c * a * b)])
                for root in roots:
                    term = self.products((1, term, self.squares[root]))
                for monomial, coefficient in term:
                    total[monomial] += coefficient
        return frozenset(term for term in total.items() if term[1])

    def form(self, node: Node) -> Quotient:
        if node not in self.forms:
            p, q = self.unscaled(node)
            scale = 1 / min(q)[1]
            self.forms[node] = (self.products((scale, p, UNIT)),
                                self.products((scale, q, UNIT)) if p else UNIT)
        return self.forms[node]

    def side(self, switch: Node, is_kink: bool) -> int:
        p, q = self.form(switch)
        if not p:
            return int(is_kink)
        if known := constant_sign(switch, self.mu):
            return known
        if is_kink and (known := plain_sign(p) * plain_sign(q)):
            return known
        if self.signs is None or not is_kink:
            return 0
        key = self.products((1 / min(p)[1], p, UNIT)), q
        if key not in self.signs:
            raise Undecided(key)
        return self.signs[key] * (1 if min(p)[1] > 0 else -1)

    def unscaled(self, node: Node) -> Quotient:
        op, products = node.op, self.products
        if op in (*KINKS, "if"):
            switch, a, b = node.branches()
            if side := self.side(switch, op != "if"):
                return self.form(a if side > 0 else b)
        args = [self.form(a) for a in node.args]
        (p, q), (r, s) = (args + [(UNIT, UNIT)] * 2)[:2]
        if op == "number":
            return products((node.data, UNIT, UNIT)), UNIT
        if op in ("+", "-"):
            s, q, common = (UNIT, UNIT, q) if q == s else (s, q, products((1, q, s)))
            return products((1, p, s), (1 if op == "+" else -1, r, q)), common
        if op == "*" or op == "/" and r:
            r, s = (r, s) if op == "*" else (s, r)
            if denominator := products((1, q, s)):
                return products((1, p, r)), denominator
        if op == "power":
            p, q = (reduce(lambda a, b: products((1, a, b)), [x] * node.data, UNIT) for x in (p, q))
            return p, q
        if op == "harmonic" and not (p and r):
            return self.form(ZERO)
        if op == "if" and args[1] == args[2]:
            return r, s
        atom = self.atoms.setdefault((op, node.data, *args), len(self.atoms))
        self.nodes[atom] = node
        if op == "sqrt" and q == UNIT:
            self.squares[atom] = p
        return frozenset([((atom,), Fraction(1))]), UNIT

    def vanishes(self, root: Node, signs: dict[Quotient, int] | None = None,
                 locus: Node | None = None) -> bool:
        """Whether the root is 0 in these cases: everywhere, or else wherever the locus is."""
        if signs is not None or self.signs is not None:
            self.forms, self.signs = {}, signs
        try:
            p, divisor = self.form(root)[0], locus and self.form(locus)[0]
            return not p or bool(divisor and exact_quotient(p, divisor))
        except Undecided as case:
            known = signs or {}
            return len(known) < 8 and all(self.vanishes(root, {**known, case.args[0]: side}, locus)
                                          for side in (1, -1))

    def is_zero(self, root: Node) -> bool:
        """True only if the expression is 0 wherever it is defined."""
        return self.vanishes(root) or self.vanishes(root, {})


def require_zero(root: Node, claim: str, mu: Range = None) -> None:
    algebra = Algebra(mu)
    if not algebra.is_zero(root):
        require(any(key[0] != "variable" for key in algebra.atoms)
                and not constant_sign(root, mu), f"{claim} is false")
        raise NotCovered(f"{claim} needs more algebra than this checker has")
