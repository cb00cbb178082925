"""The flux that a certificate with `rewrite` is about (docs/theory/rewriting.md).

weights.py, quotients.py and trees.py propose formulas, and are not trusted. A proposal is taken
only if equality.py shows that it extends the formula that it replaces, wherever its letters and
what it needs are defined. Those are *kept*: 0 times each is added to the result, after the last
proposal. So wherever the result has a value, the written flux has the same one or divides by zero.
"""
from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain

from .algebra import Algebra, Range, constant_sign
from .equality import extension, is_total, letters_of
from .formulas import Node, ZERO, make, number, rebuilt, substitute, walk
from .intervals import NotCovered
from .quotients import Quotients
from .terms import Proposal
from .trees import trees
from .weights import means, squares


def vanishes_with(node: Node, switch: Node, mu: Range) -> bool:
    algebra = Algebra(mu)
    try:
        return algebra.vanishes(node, None, switch) or algebra.vanishes(node, {}, switch)
    except NotCovered:  # too long for the algebra
        return False


def joined(node: Node, mu: Range) -> Node:
    """J2 for one `if`, and J4 for a product whose other factor is 0 on the switch.

    A join needs its switch and both its branches to be defined, so it fills no hole.
    """
    if node.op == "if" and node.varies:
        switch, a, b = node.args
        return make("join", *node.args) if vanishes_with(a - b, switch, mu) else node
    for factor, other in [node.args, node.args[::-1]] if node.op == "*" else []:
        for jump in walk([other])[::-1] if factor.varies else []:
            if jump.op == "if" and jump.varies and vanishes_with(factor, jump.args[0], mu):
                return make("join", jump.args[0], *(
                    joined(factor * substitute(other, [jump], [x]), mu) for x in jump.args[1:]))
    return node


def without_tolerance(node: Node, jump: Node, mu: Range) -> Node | None:
    """`if(|d| > delta, ...)`, in either direction or with d^2, with its small delta set to 0."""
    if node.op != "if" or node.args[0].op != "-":
        return None
    switch, a, b = node.args
    for (size, delta), usual, fallback in (switch.args, a, b), (switch.args[::-1], b, a):
        if (size.op == "abs" or size.op == "power" and size.data == 2
                or size.op == "*" and size.args[0] is size.args[1]) and all(
                    constant_sign(x, mu) > 0 for x in (delta, jump - number(100000) * delta)):
            return make("if", make("abs", size.args[0]), usual, fallback, data=False)
    return None


def has_tolerance(node: Node, jump: Node, mu: Range) -> bool:
    """Whether this is an `if` that compares something with a constant that may be small."""
    return node.op == "if" and node.args[0].varies and node.args[0].op == "-" and any(
        not x.varies and x is not ZERO
        and constant_sign(number(10**10) * x * x - jump * jump, mu) <= 0
        for x in node.args[0].args)


class Rewriter:
    def __init__(self, ends: Sequence[Sequence[Node]], mu: Range, may_drop: bool) -> None:
        self.mu, self.may_drop, self.quotients = mu, may_drop, Quotients(ends, mu)
        self.jump = make("abs", ends[0][0] - ends[1][0])
        self.is_extended = self.drops_tolerance = self.is_changed = False
        self.is_rough = False  # an `if` or a 0/0 is left, which the prover may have removed
        self.kept: list[Node] = []

    def verified(self, old: Node, proposals: Iterable[Proposal]) -> Proposal | None:
        """The first proposal that extends `old`, with all its letters."""
        try:
            for new, cut, needs in proposals:
                letters = letters_of([old, new, needs], set(cut) - {old})
                holds, fills = extension(old + make("*", ZERO, needs), new, letters, self.mu)
                if holds:
                    self.is_extended = self.is_extended or fills
                    self.is_changed = self.is_changed or new is not old
                    return Proposal(new, letters, needs)
        except NotCovered:  # too long for the algebra
            pass
        return None

    def sweep(self, roots: Sequence[Node],
              propose: Callable[[Node], Iterable[Proposal]]) -> list[Node]:
        """From the roots down, so that a guard is seen together with its quotient."""
        @cache
        def visit(node: Node) -> Node:
            step = self.verified(node, propose(node)) if node.varies and node.args else None
            if not step and self.may_drop and self.quotients.poles(node):
                if exact := without_tolerance(node, self.jump, self.mu):
                    step = self.verified(exact, self.quotients.guards(exact))
                    self.drops_tolerance = self.drops_tolerance or bool(step)
            if not step:
                return make(node.op, *map(visit, node.args), data=node.data)
            values = {letter: visit(letter) for letter in step.cut}
            new, needs = rebuilt([step.new, step.needs], lambda old, same: values.get(old, same),
                                 values.__contains__)
            self.kept += [x for x in (needs, *values.values()) if not is_total(x, self.mu)]
            return new
        return [visit(root) for root in roots]

    def __call__(self, written: Sequence[Node]) -> list[Node]:
        self.kept = []
        flux = self.sweep(written, squares)
        flux = self.sweep(flux, lambda node: chain(self.quotients(node), means(node, self.mu)))
        if self.drops_tolerance and any(has_tolerance(x, self.jump, self.mu) for x in walk(flux)):
            raise NotCovered("g has a tolerance that guards no quotient, beside one that does")
        flux = self.sweep(flux, lambda node: trees(node, self.quotients, self.mu))
        holes = sum((make("*", ZERO, x) for x in dict.fromkeys(self.kept)), ZERO)
        flux = rebuilt([g + holes for g in flux], lambda _, node: joined(node, self.mu))
        self.is_changed = self.is_changed or any(node.op == "join" for node in walk(flux))
        self.is_rough = self.is_rough or any(
            node.op == "if" and node.varies or self.quotients.poles(node) for node in walk(flux))
        return flux
