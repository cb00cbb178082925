"""Proposals for formulas by cases: J2, and D1 with kinks (docs/theory/rewriting.md).

Each is verified before use, and so is that the branches of its joins meet.
"""
from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from .algebra import Polynomial, Range, exact_quotient
from .equality import Case, Hole, Split, letters_of
from .formulas import Node, make, rebuilt, walk
from .quotients import Quotients
from .terms import Proposal, cells, written_out


@cache
def height(node: Node) -> int:
    return 1 + max(map(height, node.args), default=0)


def few_states(node: Node) -> Iterator[list[Node]]:
    """A few subexpressions that it is a function of: two reconstructed states, or for PPM two
    faces and the cell between them."""
    front = [node]
    while front and (top := max(front, key=height)).args:
        front = [x for x in dict.fromkeys([*front, *top.args]) if x is not top and cells(x)]
        wide = [x for x in front if cells(x).bit_count() > 1]
        if len(front) == 2 and not any(a in walk([b]) for a, b in (front, front[::-1])):
            yield front
        elif len(wide) in (0, 2) and len(list(filter(cells, letters_of([node], wide)))) == 3:
            yield wide


def by_cases(node: Node, letters: list[Node], mu: Range) -> Node:
    """A tree of joins whose leaves are in lowest terms."""
    def formula(p: Polynomial) -> Node:
        return written_out(p, dict(enumerate(letters)))

    def tree(case: Case, depth: int) -> Node:
        try:
            p, q = case.value(node)
        except Split as split:
            if depth > 6:
                raise Hole from None
            switch, = split.args
            sides = [tree(part, depth + 1) for part in case.parts(switch, (1, -1))]
            return make("join", formula(switch), *sides) if len(set(sides)) == 2 else sides[0]
        for factor, _ in case.facts:
            while (b := exact_quotient(q, factor)) and (a := exact_quotient(p, factor)) is not None:
                p, q = a, b
        return formula(p) / formula(q)
    return tree(Case.whole(letters, mu), 0)


def trees(node: Node, quotients: Quotients, mu: Range) -> Iterator[Proposal]:
    if not (node.op == "if" or node in quotients.poles(node)):
        return
    for states in few_states(node):
        inner = [x for x in walk([node], states.__contains__) if x not in states]
        if set(inner) & set(quotients.poles(node)):
            try:
                new = by_cases(node, letters_of([node], states), mu)
            except Hole:
                continue
            if set(quotients.poles(new)) <= {x for u in states for x in quotients.poles(u)}:
                yield Proposal(new, states)
        elif sum(x.op == "if" for x in inner) > 1:
            new, = rebuilt([node], lambda old, same: make("join", *same.args)
                           if same.op == "if" and old in inner else same, states.__contains__)
            yield Proposal(new, states)
