"""A problem's settings (docs/language.md) and exact hypotheses (docs/theory/hypotheses.md)."""
from __future__ import annotations

from fractions import Fraction

from .algebra import require_zero
from .formulas import MU, Node, ONE, Program, TWO, ZERO, number, substitute, variable
from .grammar import Definition
from .intervals import Interval, NotCovered, lower, point, require
from .language import Language, Value, rank
from .rewriting import Rewriter
from .tableaux import TABLEAUX, Tableau

HINTS = ("alpha", "beta", "sigma", "J", "M")
SETTINGS = (*HINTS, "f", "g", "lambda", "u_minus", "u_plus", "q", "samples", "butcher_a",
            "butcher_b", "wave_number")
IMPLICIT = ("backward_euler", "semi_discrete")


class Problem(Language):
    """`time` is a word, or "written". `tableau` is empty unless the steps are explicit."""

    def __init__(self, text: str, helpers: dict[str, tuple[Fraction, ...]] | None = None) -> None:
        require(text.endswith("\n"), "the problem lacks its last line end")
        lines = [Definition(line) for line in text[:-1].split("\n")]
        names = [line.name for line in lines]
        require(names == sorted(set(names)), "the definitions are not sorted, or one is repeated")
        super().__init__(dict(zip(names, lines)), helpers or {})
        self.text = text
        self.rewritten: dict[str, tuple[list[Node], list[Node]]] = {}  # variables, and flux
        self.time, self.method = self.word("time"), self.word("method")
        used = {name for line in self.formulas.values() for name in line.names}
        self.property = None if "property" in used else self.word("property")
        self.used = {name for line in self.formulas.values() for name in line.names}
        self.settings = self.formulas.keys() - self.used
        roots = [*SETTINGS, *["g_y"] * ("wave_number" in self.settings)]
        unused = self.formulas.keys() - self.reached(roots)
        require(not unused, f"the problem defines {sorted(unused)} without use")
        require(not {"q", "samples"} & self.used, "a formula uses `q` or `samples`")
        require(not {"q", "samples"} <= set(names), "the problem has both `q` and `samples`")
        ranges = {line.name: self.ends(line) for line in lines if line.is_range}
        self.q_range = ranges.pop("q", None)
        require(len(ranges) <= 1, "the problem has two ranges")
        self.mu_range = next(iter(ranges.values()), None)
        self.tableau = self.read_tableau()
        count = len(self.formulas["g"].arguments) if "g" in self.formulas else 0
        require(count in range(2, 17, 2), "g needs 2 to 16 arguments, an even number")
        self.p, self.is_system = count // 2, rank(self("u_minus")) > 0
        self.n = len(self("u_minus")) if self.is_system else 1
        self.left, self.right = self.vector("u_minus"), self.vector("u_plus")
        self.states = [variable("state", k) for k in range(count)]
        timeless = self.time == "semi_discrete" and "lambda" not in self.formulas
        self.step: Node = ONE if timeless else self.scalar("lambda")
        self.flux = self.vector("f", self.left)
        self.at_ends = Program([MU], [self.step, self.left[0], self.right[0], *self.flux,
                                      *self.vector("f", self.right), *self.left, *self.right])

    def word(self, name: str) -> str | None:
        if name not in self.formulas:
            return None
        line = self.formulas.pop(name)
        require(line.body.op == "name" and not (line.body.args or line.arguments or line.locals),
                f"{name} is not a word")
        return str(line.body.data[0])

    def ends(self, line: Definition) -> tuple[Fraction, Fraction]:
        ends = self.value(line.body, self.call)
        require(rank(ends) == 1 and [e.op for e in ends] == ["number"] * 2
                and ends[0].data < ends[1].data, f"{line.name} has a bad range")
        return ends[0].data, ends[1].data

    def read_tableau(self) -> Tableau:
        if not {"butcher_a", "butcher_b"} & self.settings:
            self.time = self.time or "euler"
            if self.time not in (*TABLEAUX, *IMPLICIT):
                raise NotCovered(f"the time method {self.time}")
            return TABLEAUX.get(self.time, [])
        require(not self.time and {"butcher_a", "butcher_b"} <= self.settings,
                "a tableau needs butcher_a and butcher_b, and no `time`")
        self.time, a, b = "written", self("butcher_a"), self("butcher_b")
        require(rank(a) == 2 and rank(b) == 1 and len(a) == len(a[0]) == len(b) <= 16
                and all(x is ZERO for i, row in enumerate(a) for x in row[i:])
                and all(x.op == "number" for row in (*a, b) for x in row),
                "the tableau is not square, explicit and rational")
        require(abs(sum(x.data for x in b) - 1) * 10**6 <= 1, "the weights do not sum to 1")
        return [[x.data for x in row[:i]] for i, row in enumerate((*a[1:], b), 1)]

    def scalar(self, name: str) -> Node:
        require(rank(self(name)) == 0, f"{name} is not a number")
        node: Node = self(name)
        return node

    def vector(self, name: str, *states: tuple[Node, ...]) -> tuple[Node, ...]:
        """A state or a flux. Here a scalar law has vectors of one component."""
        if name in self.rewritten:
            variables, flux = self.rewritten[name]
            return tuple(substitute(g, variables, [x for u in states for x in u]) for g in flux)
        value: Value = self(name, *(u if self.is_system else u[0] for u in states))
        require(rank(value) == self.is_system and (not self.is_system or len(value) == self.n),
                f"{name} has not the shape of u_minus")
        return tuple(value) if self.is_system else (value,)

    def rewrite(self, may_drop_tolerance: bool) -> Rewriter:
        """From now on, `vector` gives the numerical fluxes in rewritten form."""
        rewriter = Rewriter([self.left, self.right], self.mu_range, may_drop_tolerance)
        states = [tuple(variable("rewritten", k, c) for c in range(self.n))
                  for k in range(2 * self.p)]
        for name in ["g", *["g_y"] * ("wave_number" in self.settings)]:
            self.rewritten[name] = ([x for u in states for x in u],
                                    rewriter(self.vector(name, *states)))
        return rewriter

    def setting(self, name: str) -> Fraction | None:
        if name not in self.settings:
            return None
        if self.scalar(name).op != "number":
            raise NotCovered(f"a setting {name} that is not a rational number")
        return Fraction(self(name).data)

    def agrees(self, **values: Fraction | int) -> None:
        for name, value in values.items():
            require(self.setting(name) in (None, value), f"{name} differs from the problem's")

    def samples(self) -> int | None:
        n = self.setting("samples")
        require(n is None or n.denominator == 1 and 1 <= n <= 10**8, "bad `samples`")
        return None if n is None else int(n)

    def constants(self, mu: Interval) -> list[Interval]:
        """Encloses lambda > 0, and u- apart from u+; for a scalar law, then f(u-) and f(u+)."""
        values = self.at_ends([mu])[:5]
        require(lower(values[0]) > 0, "lambda is not positive")
        require(lower(abs(values[1] - values[2])) > 0, "u_minus and u_plus are not apart")
        return values

    def on_chord(self, z: Node) -> tuple[Node, ...]:
        """The state (u- + u+)/2 + (u- - u+) z."""
        return tuple(a if a is b else
                     (ZERO if b is ZERO - a or a is ZERO - b else (a + b) / TWO) + (a - b) * z
                     for a, b in zip(self.left, self.right))

    def speed(self) -> Node:
        """Proves consistency, and returns the jump condition's speed in cells a step."""
        u = variable("u")
        require_zero(self.vector("g", *[(u,)] * 2 * self.p)[0] - self("f", u),
                     "g(u, ..., u) = f(u)", self.mu_range)
        return (self.step * (self.flux[0] - self.vector("f", self.right)[0])
                / (self.left[0] - self.right[0]))

    def exact_speed(self) -> Fraction:
        """That speed, which must be one fraction."""
        speed, mu = self.speed(), point(self.mu_range[0] if self.mu_range else Fraction(0))
        self.constants(mu)
        guess = lower(Program([MU], [speed])([mu])[0]).limit_denominator(64)
        require_zero(speed - number(guess), f"the jump condition at speed {guess}", self.mu_range)
        return guess

    def require_standing(self) -> None:
        """Hypotheses 3 and 4 of docs/theory/systems.md, wherever the formulas are defined."""
        for claim, flux in [("the jump condition f(u_minus) = f(u_plus)",
                             self.vector("f", self.right)),
                            *(("g(u, ..., u) = f(u) at an end state",
                               self.vector("g", *[u] * 2 * self.p))
                              for u in (self.left, self.right))]:
            for a, b in zip(flux, self.flux):
                require_zero(a - b, claim, self.mu_range)
