"""Lemmas 1 and 2 of docs/theory/trapping.md."""
from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from math import inf

from .algebra import Algebra, constant_sign
from .doubles import FastProgram, Pair, Undefined, add, multiply, subtract
from .formulas import (GATES, Node, ONE, ZERO, chain_rule, make, number, rebuilt, slopes,
                       substitute, times, variable, walk)
from .intervals import Invalid, NotCovered, require

SCALE, THETA = variable("scale"), variable("theta")
MOST_PARTS = 4000


def one_sided_minmod(_: Node, node: Node) -> Node:
    """max(0, a) + min(0, b) = min(max(0, a), b) if a <= b. The second has narrower slopes."""
    for high, low in [node.args, node.args[::-1]] if node.op == "+" else []:
        if (high.op, low.op) == ("max", "min") and ZERO in high.args and ZERO in low.args:
            a, b = (x.args[x.args[0] is ZERO] for x in (high, low))
            if (a.op, b.op) == ("min", "max") and set(a.args) & set(b.args):
                return make("min", high, b)
    return node


def clamped(_: Node, node: Node) -> Node:
    """A branch that is taken only if it is the smaller in size is clamped to the other's size."""
    def clamp(branch: Node, small: Node, large: Node) -> Node:
        if branch is not small.args[0]:
            return branch
        return make("max", make("min", branch, large), ZERO - large)
    if node.op != "if" or [x.op for x in (node.args[0], *node.args[0].args)] != ["-", "abs", "abs"]:
        return node
    switch, a, b = node.args
    return make("if", switch, clamp(a, *switch.args[::-1]), clamp(b, *switch.args), data=node.data)


def jumps(root: Node) -> list[Node]:
    return [node for node in walk([root]) if node.op == "if" and node.varies]


def with_jumps(root: Node) -> Node:
    """A join's branches need not meet if it reads a theta, or once a jump's side is forced."""
    has_jump = bool(jumps(root))
    return rebuilt([root], lambda _, node: make("if", *node.args) if node.op == "join" and (
        has_jump or THETA in walk([node])) else node)[0]


def exact_sign(constant: Node) -> int:
    sign = constant_sign(constant, None)
    if not sign and not Algebra(None).is_zero(constant):
        raise NotCovered("a switch or a divisor whose sign at an end state is undecided")
    return sign


def scaled_change(root: Node, cells: Sequence[Node], end: Node) -> Node:
    """Lemma 2: the W with root(end + t d) = root(end) + t W(d), where d stands in the cells.

    THETA has a value of its own for each function that reads it; intervals do not tell them apart.
    """
    @cache
    def rest(node: Node) -> Node:
        if node.op in ("if", "join") and node.varies:
            return rest(node.args[1 + (exact_sign(rest(node.args[0])) < 0)])
        return end if node in cells else make(node.op, *map(rest, node.args), data=node.data)

    @cache
    def change(node: Node) -> Node:
        return node if node in cells else of(node) if node.varies else ZERO

    def value(node: Node, share: Node = SCALE) -> Node:
        return rest(node) + times(share, change(node))

    def of_switch(node: Node) -> Node:
        if node.op == "harmonic":
            if any(exact_sign(rest(x)) for x in node.args):
                raise NotCovered("van Leer's mean of numbers that are not 0 at an end state")
        else:
            switch, high, low = node.branches()
            if side := exact_sign(rest(switch)):
                taken, other = (high, low)[::side]
                holes = make("*", ZERO, change(other)) if node.op == "join" else ZERO
                return make("guard", number(side) * value(switch) + holes, change(taken))
            if node.op == "if" and exact_sign(rest(high) - rest(low)):
                raise NotCovered("a flux that may jump at an end state")
        return make(node.op, *map(change, node.args), data=node.data)

    def of(node: Node) -> Node:
        if node.op in (*GATES, "if"):
            return of_switch(node)
        a, b, d = node.args[0], node.args[-1], [change(x) for x in node.args]
        if node.op in ("+", "-"):
            return chain_rule(node, d)
        if node.op == "*":
            return times(rest(a), d[1]) + d[0] * value(b) if a.varies else a * d[1]
        if node.op == "/":
            return (d[0] - times(rest(node), d[1])) / value(b)
        if node.op == "power":
            terms = [times(make("^", rest(a), number(k)) if k else ONE,
                           make("^", value(a), number(m)) if m else ONE)
                     for k, m in zip(range(node.data), reversed(range(node.data)))]
            return sum(terms, ZERO) * d[0]
        between = make(node.op, *(value(x, THETA * SCALE) for x in node.args))
        return make("guard", ONE + between * between, chain_rule(between, d))  # both are defined
    return change(root)


class Kernel:
    """A flux of 2p cells. Cell k is base_k + tilt_k tau + e_k - e_(k-1)."""

    def __init__(self, flux: Node, cells: Sequence[Node]) -> None:
        tilts, p = [variable("tilt", z) for z in cells], len(cells) // 2
        seeds = [{z: number((k == i) - (k == i + 1)) for k, z in enumerate(cells, 1)}
                 for i in range(2 * p + 1)] + [dict(zip(cells, tilts))]
        self.value = FastProgram([SCALE, THETA, *cells], [flux])
        self.slopes = FastProgram([SCALE, THETA, *cells, *tilts],
                                  [flux, *(slopes([flux], seed)[0] for seed in seeds)])


class Jumps:
    """A flux with `if`s. On a box it is, at each point, one of some fluxes that have none."""

    def __init__(self, flux: Node, cells: Sequence[Node]) -> None:
        self.flux, self.cells, self.first, inner = flux, cells, ZERO, jumps(flux)
        while inner:  # the outermost one, unless its condition holds another
            self.first = inner[-1]
            inner = jumps(self.first.args[0])
        self.condition = FastProgram([SCALE, THETA, *cells], self.first.args[:1])
        self.taking = cache(self.with_branch)

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.flux, self.cells)

    def with_branch(self, k: int) -> Jumps:
        return Jumps(substitute(self.flux, [self.first], [self.first.args[k]]), self.cells)

    def kernels(self, box: list[Pair]) -> Iterator[Kernel]:
        """On a switch, both branches count."""
        if self.first is ZERO:
            yield self.kernel
            return
        (lo, hi), = self.condition(box)
        if hi >= 0:
            yield from self.taking(1).kernels(box)
        if lo <= 0:
            yield from self.taking(2).kernels(box)


class Row:
    """F = e_j + flux - kappa tau. The variables are the 2p + 1 entries of e, and then tau."""

    def __init__(self, flux: Jumps, scale: Pair, bases: list[Pair], tilts: list[Pair],
                 radii: list[float]) -> None:
        self.fixed, self.bases, self.tilts = [scale, (0.0, 1.0)], bases, tilts
        self.p, self.kappa = len(bases) // 2, 0.0
        self.moves = any(tilt != (0.0, 0.0) for tilt in tilts)
        self.box = [(-r, r) for r in [*radii, float(self.moves)]]
        try:
            self.kernels = list(flux.kernels(self.fixed + self.cells(self.box)))
        except Undefined:
            raise Invalid("a condition may be undefined on a box") from None
        if self.moves:
            try:
                ends = [self.on_middle(flux, tau) for tau in (-1.0, 1.0)]
                self.kappa = (sum(ends[1]) - sum(ends[0])) / 4
            except Undefined:
                pass  # any kappa will do

    def cells(self, part: list[Pair]) -> list[Pair]:
        cells = [add(base, subtract(e, before))
                 for base, e, before in zip(self.bases, part[1:], part)]
        if self.moves:
            return [add(z, multiply(tilt, part[-1])) for z, tilt in zip(cells, self.tilts)]
        return cells

    def at(self, kernel: Kernel, place: list[float], side: int) -> Pair:
        part = [(x, x) for x in place]
        flux, = kernel.value(self.fixed + self.cells(part))
        lo, hi = subtract(add(part[self.p], flux), multiply((self.kappa, self.kappa), part[-1]))
        return (lo, hi) if side > 0 else (-hi, -lo)

    def on_middle(self, flux: Jumps, tau: float) -> Pair:
        place = [0.0] * (2 * self.p + 1) + [tau]
        kernel = next(flux.kernels(self.fixed + self.cells([(x, x) for x in place])))
        return self.at(kernel, place, 1)

    def gradient(self, kernel: Kernel, part: list[Pair], side: int) -> list[Pair]:
        _, *g = kernel.slopes(self.fixed + self.cells(part) + self.tilts)
        g[self.p], g[-1] = add(g[self.p], (1.0, 1.0)), subtract(g[-1], (self.kappa, self.kappa))
        return g if side > 0 else [(-hi, -lo) for lo, hi in g]

    def examine(self, kernel: Kernel, part: list[Pair], side: int) -> tuple[float, float, int]:
        """Moves the part to its faces. Returns a bound, a value, and the variable to halve."""
        try:
            moved = True
            while moved:
                g, moved = self.gradient(kernel, part, side), False
                for k, ((a, b), (lo, hi)) in enumerate(zip(part, g)):
                    if a < b and (lo >= 0 or hi <= 0):
                        part[k], moved = (b, b) if lo >= 0 else (a, a), True
                moved = moved and any(a < b for a, b in part)
            place = [a if a == b else min(b, max(a, (hi * b - lo * a) / (hi - lo)))
                     for (a, b), (lo, hi) in zip(part, g)]
            bound = value = self.at(kernel, place, side)
            for slope, x, c in zip(g, part, place):
                bound = add(bound, multiply(slope, subtract(x, (c, c))))
            doubts = [(hi - lo) * (b - a) for (a, b), (lo, hi) in zip(part, g)]
        except Undefined:
            bound, value = (inf, inf), (-inf, -inf)
            doubts = [(b - a) / r if r else 0 for (a, b), (_, r) in zip(part, self.box)]
        return bound[1], value[1], doubts.index(max(doubts))

    def largest(self, side: int, tolerance: float) -> float:
        """Lemma 1: an upper bound of side * F."""
        parts, best = [(n, list(self.box)) for n in range(len(self.kernels))], -inf
        queue: list[tuple[float, int, int, list[Pair]]] = []
        while True:
            for n, part in parts:
                bound, value, k = self.examine(self.kernels[n], part, side)
                best = max(best, value)
                heapq.heappush(queue, (-bound, k, n, part))
            negated, k, n, part = heapq.heappop(queue)
            if -negated <= best + tolerance or len(queue) >= MOST_PARTS:
                require(-negated < inf, "a formula may be undefined on a box")
                return -negated
            a, b = part[k]
            middle = min(b, max(a, (a + b) / 2))
            parts = [(n, [*part[:k], half, *part[k + 1:]]) for half in ((a, middle), (middle, b))]
