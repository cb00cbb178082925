"""Whether one formula extends another: it has the same value wherever the other has one.

Chosen subexpressions, the *letters*, become independent variables. Their space is cut into cases,
in each of which every switch and divisor is positive, negative or zero. In a case a formula either
divides by zero throughout, or is one quotient of polynomials. An `if` has a value on its switch.
"""
from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import product

from .algebra import Algebra, Polynomial, Quotient, Range, UNIT, constant_sign, exact_quotient
from .formulas import Node, ZERO, walk

OPENED = ("number", "+", "-", "*", "/", "power", "abs", "min", "max", "if", "join", "harmonic")
MOST_CASES = 2000
Fact = tuple[Polynomial, int]  # a polynomial, and its sign
products = Algebra(None).products


@cache
def floor(node: Node, mu: Range) -> int:
    """By its form, wherever it is defined: 1 if it is positive, 0 if not negative, else -1."""
    if node.op == "number":
        return int(node.data > 0) - int(node.data < 0)
    if node.op == "variable" or not node.varies:
        return 1 if constant_sign(node, mu) > 0 else -1
    floors = [floor(a, mu) for a in node.args]
    if node.op in ("exp", "^"):
        return 1
    if node.op in ("abs", "sqrt") or node.op == "power" and node.data % 2 == 0 or (
            node.op == "*" and node.args[0] is node.args[1]):
        return max(0, floors[0])
    if node.op == "max" or node.op == "+" and min(floors) >= 0:
        return max(floors)
    return min(floors) if node.op in ("*", "/", "power", "min") else -1


@cache
def never_zero(node: Node, mu: Range) -> bool:
    return floor(node, mu) > 0 or bool(constant_sign(node, mu))


@cache
def is_total(node: Node, mu: Range) -> bool:
    """Whether its form shows that it is defined everywhere."""
    if node.op == "/" and not never_zero(node.args[1], mu):
        return False
    if node.op in ("sqrt", "log", "^") and floor(node.args[0], mu) < (node.op != "sqrt"):
        return False
    return all(is_total(a, mu) for a in node.args)


def letters_of(roots: Sequence[Node], cut: Collection[Node]) -> list[Node]:
    """Where a walk from the roots ends: at the cut, and at whatever a case cannot open."""
    def is_letter(node: Node) -> bool:
        return node.op != "number" and (node in cut or node.op not in OPENED or not node.varies)
    return list(filter(is_letter, walk(roots, is_letter)))


def degree(p: Polynomial) -> int:
    return max((len(m) for m, _ in p), default=0)


def is_possible(inequalities: set[Polynomial]) -> bool:
    """Whether linear polynomials can all be positive, by Fourier and Motzkin's elimination."""
    if any(degree(p) == 0 and dict(p).get((), 0) <= 0 for p in inequalities):
        return False
    letter = max((m for p in inequalities for m, _ in p), default=())
    if not letter or len(inequalities) > 200:  # an empty case that stays does no harm
        return True
    rows = [(dict(p).get(letter, Fraction(0)), p) for p in inequalities]
    return is_possible({p for c, p in rows if not c} | {
        products((1 / a, p, UNIT), (-1 / b, q, UNIT))
        for (a, p), (b, q) in product(rows, rows) if a > 0 > b})


def eliminated(p: Polynomial, zero: Polynomial) -> Polynomial:
    """P where the linear polynomial `zero` vanishes, without the last letter of that."""
    (letter,), c = max(zero)
    value = frozenset((m, -b / c) for m, b in zero if m != (letter,))
    return products(*((b, frozenset([(tuple(x for x in m if x != letter), Fraction(1))]),
                       power(value, m.count(letter))) for m, b in p))


def power(p: Polynomial, n: int) -> Polynomial:
    return reduce(lambda a, b: products((1, a, b)), [p] * n, UNIT)


class Split(Exception):
    """A case needs the sign of this polynomial."""


class Hole(Exception):
    """A formula divides by zero throughout a case."""


class Case:
    """The points at which all the facts hold."""

    def __init__(self, letters: dict[Node, Polynomial], facts: list[Fact], mu: Range) -> None:
        self.letters, self.facts, self.mu = letters, facts, mu
        self.values: dict[Node, Quotient] = {x: (p, UNIT) for x, p in letters.items()}
        self.met: set[Node] = set()

    @staticmethod
    def whole(letters: Sequence[Node], mu: Range) -> Case:
        return Case({x: frozenset([((i,), Fraction(1))]) for i, x in enumerate(letters)}, [], mu)

    def parts(self, factor: Polynomial, sides: Sequence[int] = (1, -1, 0)) -> Iterator[Case]:
        """Its cases by the factor's sign, less some that are empty."""
        for side in sides:
            letters, facts = self.letters, [*self.facts, (factor, side)]
            if not side and degree(factor) == 1:
                letters = {x: eliminated(p, factor) for x, p in letters.items()}
                facts = [(eliminated(p, factor), s) for p, s in self.facts]
            if all(s or degree(p) or not p for p, s in facts) and is_possible(
                    {products((s, p, UNIT)) for p, s in facts if s and degree(p) <= 1}):
                yield Case(letters, [fact for fact in facts if degree(fact[0])], self.mu)

    def is_zero(self, p: Polynomial) -> bool:
        return not p or any(exact_quotient(p, q) for q, side in self.facts if not side)

    def are_equal(self, a: Quotient, b: Quotient) -> bool:
        return self.is_zero(products((1, a[0], b[1]), (-1, a[1], b[0])))

    def sign_of(self, p: Polynomial) -> int:
        if self.is_zero(p):
            return 0
        sign = 1
        for q, side in self.facts:
            while side and (rest := exact_quotient(p, q)):
                p, sign = rest, sign * side
        if degree(p):  # a factor that has occurred in the formulas makes the simplest cases
            raise Split(min([*(q for q, _ in self.values.values()
                               if 0 < degree(q) < degree(p) and exact_quotient(p, q)), p],
                            key=degree))
        return sign if min(p)[1] > 0 else -sign

    def sign(self, node: Node) -> int:
        p, q = self.value(node)
        if never_zero(node, self.mu):
            return constant_sign(node, self.mu) or 1
        return self.sign_of(p) and self.sign_of(p) * self.sign_of(q)

    def value(self, node: Node) -> Quotient:
        """The divisor of the result is not 0 at any true values of the letters."""
        if node not in self.values:
            self.values[node] = self.evaluate(node)
        return self.values[node]

    def evaluate(self, node: Node) -> Quotient:
        op, args = node.op, node.args
        if op == "number":
            return products((node.data, UNIT, UNIT)), UNIT
        if op != "if":  # any other operation needs all its operands
            for argument in args:
                self.value(argument)
        if op in ("abs", "min", "max", "if", "join"):
            switch, a, b = node.branches()
            side = self.sign(switch)
            return self.value(a if side > 0 or not side and node.data else b)
        if op == "harmonic":
            x, y = args
            return self.value((x + x) * y / (x + y) if self.sign(x) * self.sign(y) > 0 else ZERO)
        (p, q), (r, s) = self.value(args[0]), self.value(args[-1])
        if op == "power":
            return power(p, node.data), power(q, node.data)
        if op in ("+", "-"):
            s, q, common = (UNIT, UNIT, q) if q == s else (s, q, products((1, q, s)))
            return products((1, p, s), (1 if op == "+" else -1, r, q)), common
        if op == "/":
            if not never_zero(args[1], self.mu) and not self.sign_of(r):
                raise Hole
            r, s = s, r
        p, q = products((1, p, r)), products((1, q, s))
        scale = 1 / min(q)[1] if q else Fraction(1)
        return products((scale, p, UNIT)), products((scale, q, UNIT))

    def joins_meet(self, node: Node) -> bool:
        """In a formula that is defined. A join matters only where the outer ones reach it."""
        if node not in self.met:
            reached = () if node in self.letters else node.args
            if reached and node.op in ("if", "join"):
                switch, a, b = node.args
                side = self.sign(switch)
                reached = (switch, a if side > 0 or not side and node.data else b)
                if node.op == "join" and not side:
                    reached = node.args
                    if not self.are_equal(self.value(a), self.value(b)):
                        return False
            if not all(map(self.joins_meet, reached)):
                return False
            self.met.add(node)
        return True

    def outcome(self, node: Node) -> Quotient | None:
        try:
            return self.value(node)
        except Hole:
            return None


def extension(old: Node, new: Node, letters: Sequence[Node], mu: Range) -> tuple[bool, bool]:
    """Whether `new` extends `old` where the letters are defined, and the branches of its joins
    meet; and whether it may fill a hole."""
    cases, fills = [Case.whole(letters, mu)], False
    for _ in range(MOST_CASES):
        case = cases.pop()
        try:
            a, b = case.outcome(old), case.outcome(new)
            if a and not (b and case.are_equal(a, b)) or b and not case.joins_meet(new):
                break
            fills = fills or bool(b and not a)
        except Split as split:
            cases.extend(case.parts(split.args[0]))
        if not cases:
            return True, fills
    return False, False
