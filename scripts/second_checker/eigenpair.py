"""Instability of a standing shock (docs/theory/eigenpair.md, docs/format/eigenpair.md)."""
from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from itertools import product
from typing import Any

from mpmath import iv

from .existence import Piece, Standing, TICKS, place, stencil
from .implicit import step_range
from .intervals import Interval, hull, lower, plus_minus, point, require, shown, span, upper
from .inverse import Band, Inverse
from .linearised import Derivatives, Transverse, flow_blocks
from .method import (Bounds, array, dyadic, fields, horner, integer, optional, positive, rational)
from .problem import Problem
from .tableaux import stability_polynomial

Complex = Any  # an iv.mpc
Flow = dict[int, dict[int, Complex]]  # by row and offset; component c of cell j is j n + c


class Pair:
    def __init__(self, record: Any, n: int, p: int) -> None:
        parts, nu, spread, kappa, window, cell, component, weight, radii, mode, drift, reach, \
            cuts = fields(record, "parts nu spread kappa J cell component weight radius mode "
                                  "drift reach cuts")
        self.n, self.parts, self.window = n, integer(parts, 1, 2), integer(window, 0, 20000)
        self.nu, self.kappa = iv.mpc(*map(point, dyadic(nu, parts))), point(dyadic(kappa, 1)[0])
        self.spread, self.weight = positive(spread), rational(weight)
        self.delta = iv.mpc(*[plus_minus(point(self.spread))] * parts)
        self.pin = integer(cell, -window, window) * n + integer(component, 0, n - 1)
        self.radii = [positive(r) for r in array(radii, n, n)]
        self.mode, self.drift = self.vector(mode), self.vector(drift)
        self.reach, self.cuts = integer(reach, p, 8192), integer(cuts, 1, 1024)
        require(self.weight > 1, "the mode's weight must exceed 1")

    def vector(self, value: Any) -> dict[int, Complex]:
        count = self.parts * self.n
        lists = [dyadic(x, 2 * self.window + 1) for x in array(value, count, count)]
        return defaultdict(lambda: iv.mpc(0), {
            j * self.n + c: iv.mpc(*map(point, parts)) for c in range(self.n)
            for j, parts in enumerate(zip(*lists[c::self.n]), -self.window)})

    def radius(self, i: int) -> Fraction:
        return self.radii[i % self.n] / self.weight**abs(i // self.n)


class Eigenpair(Standing):
    proves, unit = "unstable", "eigenpairs"

    def __init__(self, problem: Problem, setup: Any, records: list[Any]) -> None:
        q = optional(setup, "q")
        alpha, beta, box = fields(setup, "alpha beta eigenvalue")
        super().__init__(problem, alpha, beta)
        require((q is None) == bool({"q", "samples"} & problem.settings)
                and (q is None or not problem.mu_range),
                "the setup names a mass just if the problem names none and has no range")
        self.q = self.q if q is None else rational(q)
        self.box = [[rational(x) for x in array(ends, 2, 2)] for ends in fields(box, "re im")]
        shocks, pairs = zip(*(fields(record, "shock pair") for record in records))
        self.read(list(shocks))
        self.pieces, self.pairs = len(records), [Pair(pair, self.n, self.p) for pair in pairs]
        self.d = Derivatives(problem, "g")
        self.transverse = Transverse(problem) if "wave_number" in problem.settings else None
        require(not self.transverse or self.transverse.is_real
                or all(pair.parts == 2 for pair in self.pairs),
                "a real witness needs a real operator")

    def flow(self, piece: Piece, cuts: int) -> Flow:
        """Lemma 1: [L], up to the row that serves for all beyond."""
        n, p, last = self.n, self.p, piece.window + self.p + 2
        parts = [[(place(TICKS * i // count), place(TICKS * (i + 1) // count))
                  for count in [cuts if axis.half else 1] for i in range(count)]
                 for axis in piece.axes]
        found: dict[int, dict[int, list[Complex]]] = defaultdict(lambda: defaultdict(list))
        for patch in product(parts[0], parts[1]):
            mu, boxes = piece.mu.values(patch[1]), piece.candidate(patch, last + p, piece.error)[3]
            cells = {j: self.to_state([mu, *z]) for j, z in boxes.items()}
            d = {j: self.d(mu, stencil(cells, j, p)) for j in range(-last - 1, last + 1)}
            for j in range(-last, last + 1):
                blocks = flow_blocks(d[j - 1], d[j])
                across = self.transverse(mu, cells[j]) if self.transverse else [[0] * n] * n
                for k, a, b in product(range(-p, p + 1), range(n), range(n)):
                    found[j * n + a][k * n + b - a].append(
                        iv.mpc(0) + blocks[k + p][a][b] + (0 if k else across[a][b]))
        return {i: {k: iv.mpc(hull(x.real for x in xs), hull(x.imag for x in xs))
                    for k, xs in row.items()} for i, row in found.items()}

    def pinned(self, flow: Flow, pair: Pair) -> Fraction:
        """Lemma 2: bounds each part of v at the pin. Part s of entry i has the index i P + s."""
        n, parts, last = self.n, pair.parts, max(flow) // self.n
        tail = max(last, abs(pair.pin // n) + 1)
        t: Band = defaultdict(dict)
        y: dict[int, Interval] = {}
        far = max(tail, pair.window + self.p)
        for j, c in product(range(-far, far + 1), range(n)):
            i, row = j * n + c, dict(flow[max(-last, min(last, j)) * n + c])
            row[0] -= pair.nu
            defect = sum(x * pair.mode[i + k] for k, x in row.items())
            row[0] += pair.kappa * int(i == pair.pin) - pair.delta
            defect += pair.delta * (sum(x * pair.drift[i + k] for k, x in row.items())
                                    - pair.mode[i])
            for s, part in enumerate([defect.real, defect.imag][:parts]):
                at = (max(-tail, min(tail, j)) * n + c) * parts + s
                y[at] = hull([y.get(at, iv.zero), part / point(pair.radius(i))])
            for k, x in row.items() if abs(j) <= tail else []:
                x *= point(pair.radius(i + k) / pair.radius(i))
                for s, r in product(range(parts), repeat=2):
                    t[i * parts + s][k * parts + r - s] = x.real if r == s else (s - r) * x.imag
        inverse = Inverse(t, n * parts, tail, pair.reach)
        carried = inverse.carried(y)
        error = min(inverse.margin(carried, "of the mode"), inverse.error(carried))
        return pair.radius(pair.pin) * max(carried[i] + inverse.z[i] * error for s in range(parts)
                                           for i in [pair.pin * parts + s])

    def eigenvalue(self, piece: Piece, pair: Pair) -> Complex:
        """That of a time step, or of the flow."""
        problem = self.problem
        step = span(*step_range(problem, (piece.mu.lo, piece.mu.hi)))
        if problem.time == "semi_discrete":
            return pair.nu + pair.delta
        x = (pair.nu + pair.delta) * step
        middle = iv.mpc(x.real.mid, x.imag.mid)
        if problem.time == "backward_euler":
            require(lower(abs(1 - x)) > 0, "the implicit step may be singular")
            return 1 / (1 - middle) + (x - middle) * (1 / (1 - middle) / (1 - x))
        r = [point(c) for c in stability_polynomial(problem.tableau)]
        quotient = [horner(r[k:], middle) for k in range(1, len(r))]  # of R - R(middle)
        return horner(r, middle) + (x - middle) * horner(quotient, x)

    def check_pair(self, piece: Piece, pair: Pair) -> Fraction:
        """Theorem 1. Returns the growth."""
        moved = self.pinned(self.flow(piece, pair.cuts), pair)
        w, drift = pair.mode[pair.pin], pair.drift[pair.pin]
        require(lower(abs(w)) > 0, "the mode is 0 at its pin")
        lever = max(lower(abs(drift.real)), lower(abs(drift.imag)))
        require(lever > 0 and pair.parts * moved <= pair.spread * lever,
                f"the spread {shown(pair.spread)} may hold no eigenvalue")
        z = self.eigenvalue(piece, pair)
        require(all(lo <= lower(x) and upper(x) <= hi
                    for (lo, hi), x in zip(self.box, (z.real, z.imag))),
                "the stored eigenvalue is not confirmed")
        return lower(z.real if self.problem.time == "semi_discrete" else abs(z) - 1)

    def check(self, stored: Bounds) -> Bounds:
        self.check_shocks()
        return {"growth_min": min(map(self.check_pair, self.shocks, self.pairs))}
