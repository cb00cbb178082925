"""The second checker on rewritten fluxes and on jumps: real certificates, and forged ones."""
import unittest

from certificates import (BURGERS, Case, both, define, doubled, lines_of, proof, put, replaced,
                          scaled)

ROE = "g(a, b)=(f(a) + f(b))/2 - (1 + abs(s(a, b)))*(b - a)/2"
MUSCL = ["property=trapping", "lambda=2/5",
         "g(a, b, c, d)=godunov(b + lim(b - a, c - b)/2, c - lim(d - c, c - b)/2)"]
SWEBY = ["property=trapping", "u_minus=3", "u_plus=1", "lambda=1/4",
         "g(a, b, c, d)=f(b) + (b + c)*(1 - lambda*(b + c)/2)/4*phi((b - a)/(c - b))*(c - b)"]
SPLIT = ["time=ssprk3", "up(u)=(f(u) + 1.1*u)/2", "down(u)=(f(u) - 1.1*u)/2"]
define(BURGERS + "q = 1/4\n", {
    "weno3": [*SPLIT, "g(a, b, c, d)=r(up(a), up(b), up(c)) + r(down(d), down(c), down(b))",
              "r(a, b, c)=(x*(3*b - a)/2 + y*(b + c)/2)/(x + y) "
              "where x = 1/(1e-6 + (b - a)^2)^2, y = 2/(1e-6 + (c - b)^2)^2"],
    "catalogue roe": ["scheme=roe"],
    "quotient": [ROE, "s(a, b)=(f(b) - f(a))/(b - a)"],
    "guard": [ROE, "s(a, b)=if(a == b, f'(a), (f(b) - f(a))/(b - a))"],
    "tolerance": [ROE, "s(a, b)=if(abs(b - a) > 1e-12, (f(b) - f(a))/(b - a), f'(a))"],
    "joined": ["g(a, b)=(f(a) + f(b))/2 - (1 + if(b > a, (b - a)^2, 0))*(b - a)/2"],
    "sonic hll": ["u_minus=2", "u_plus=0", "lambda=1/3", "g(a, b)=(r*f(a) - l*f(b) + l*r*(b - a))"
                  "/(r - l) where l = min(a, b, 0), r = max(a, b, 0)"],
    "sweby": ["scheme=sweby_mc", "property=trapping"],
    "van leer": [*MUSCL, "lim(x, y)=if(x*y > 0, 2*x*y/(x + y), 0)"],
    "ratio": [*SWEBY, "phi(r)=(r + abs(r))/(1 + abs(r))"],
    "upwind side": ["property=trapping", "q=1/2", "g(a, b, c, d)=godunov(b, c) + abs(b + c)"
                    "*(1 - lambda*abs(b + c)/2)/4*minmod(if(b + c > 0, b - a, d - c), c - b)"],
    "eno": [*MUSCL, "lim(x, y)=if(abs(x) <= abs(y), x, y)"],
})


def short(lines):
    """Few steps, and a weak bound to match, keep a test of trapping quick."""
    if lines[0]["method"] == "trapping":
        lines[1]["steps"], lines[-1]["bounds"]["inner_max"] = 0, "1"


class Rewriting(Case):
    def test_true(self):
        for name in ["weno3", "catalogue roe", "quotient", "guard", "tolerance", "joined",
                     "sonic hll", "sweby", "van leer", "ratio", "upwind side"]:
            self.assertEqual(lines_of(name)[0]["setup"]["rewrite"], 1 + (name == "tolerance"))
            self.expect_edited(name, short, 0, "valid (", proof(name)[1])

    def test_forged(self):
        for name, edit, words in [
                ("weno3", replaced("y = 2/", "y = 3/"), "z + Y"),
                ("weno3", replaced("(b + c)/2)", "(b + c)/2 + 1e-30*y)"), "is false"),
                ("weno3", lambda lines: lines[0]["setup"].pop("rewrite"), ""),
                ("weno3", scaled("0.9", -1, "bounds", "contraction_max"), "contraction_max"),
                ("guard", replaced("lambda = 1/2", "lambda = 2"), "z + Y"),
                ("guard", lambda lines: lines[0]["setup"].pop("rewrite"), "undefined"),
                ("tolerance", doubled(1, 1, "path"), "z + Y"),
                ("van leer", replaced("2*x*y", "6*x*y"), "may leave"),
                ("van leer", replaced("/(x + y)", "/(x + y + 1e-30)"), "undefined"),
                ("ratio", replaced("= (r + abs(r))", "= 9*(r + abs(r))"), "may leave")]:
            self.expect_invalid(name, both(short, edit), words)

    def test_a_jump_or_a_pole_is_not_rewritten_away(self):
        """What is left of the `if` or the 0/0 gets no verdict: the prover may have a rule."""
        for name, edit in [
                ("joined", replaced("*(b - a)/2", "*(b - a)/2 + if(b > a, 1e-30, 0)")),
                ("guard", replaced("*(b - a)/2", "*(b - a)/2 + if(a == b, 1e-30, 0)")),
                ("quotient", replaced("/(b - a)", "/(b - a + 1e-30)")),
                ("tolerance", put(1, 0, "setup", "rewrite")),
                ("tolerance", replaced("1e-12", "0.001")),
                ("tolerance", replaced("f'(a)", "f'(a) + 1e-30")),
                ("ratio", replaced("/(c - b)", "/(c - b + 1e-30)"))]:
            self.expect_edited(name, both(short, edit), 2, "not covered")

    def test_a_cancelled_root_keeps_its_domain(self):
        self.expect_invalid("quotient", replaced("(f(b) - f(a))/", "(f(b) - f(a) + 0*sqrt(a))/"),
                            "undefined")

    def test_a_second_tolerance_is_not_passed_over(self):
        edit = replaced("g(a, b) = ", "g(a, b) = if(a > 1e-9, 1e-30, 0) + ")
        self.expect_edited("tolerance", edit, 2, "guards no quotient")

    def test_the_statement_must_own_up(self):
        for name, start in [("tolerance", "WARNING, tolerance"), ("quotient", "Division by zero"),
                            ("ratio", "Division by zero"), ("sonic hll", "Division by zero")]:
            self.expect_edited(name, short, 1, f"lacks the line `{start}`",
                               proof(name)[1].replace(start, "Note"))
        for name in "guard", "van leer":  # these are defined everywhere
            self.expect_edited(name, short, 0, "valid (", "")
        self.expect_edited("guard", short, 2, "drops a tolerance", proof("tolerance")[1])


class Jumps(Case):
    def test_true(self):
        self.expect_edited("eno", short, 0, "valid (", proof("eno")[1])
        self.expect_edited("eno", short, 2, "claims existence", proof("van leer")[1])

    def test_forged(self):
        """The first two spoil one branch, and only at an extremum."""
        for edit, status, words in [
                (replaced("abs(y), x, y)", "abs(y), x, if(x*y < 0, -9*y, y))"), 1, "may leave"),
                (replaced("abs(y), x, y)", "abs(y), if(x*y < 0, -9*x, x), y)"), 1, "may leave"),
                (replaced("<=", ">="), 1, "may leave"),
                (replaced("abs(x) <=", "abs(x) + 0*sqrt(x) <="), 1, "undefined"),
                (replaced("x, y)\n", "x, y + 1e-30)\n"), 2, "not covered")]:
            self.expect_edited("eno", both(short, edit), status, words)


if __name__ == "__main__":
    unittest.main()
