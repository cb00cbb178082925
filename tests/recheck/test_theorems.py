"""For each later theorem, the second checker confirms real certificates and rejects forged ones."""
import unittest
from fractions import Fraction
from unittest import mock

from certificates import (BURGERS, Case, both, changed, define, defined, doubled, lines_of, put,
                          replaced, scaled, without)
from second_checker import existence, intervals, linear, problem

WATER = "system = shallow_water\nfroude = 2\nscheme = hll\ncfl = 1/2\nq = 1/4\n"
MOVING = ["u_minus=2", "u_plus=0", "scheme=rusanov"]
define(BURGERS, {
    "minmod": ["property=trapping", "scheme=muscl_minmod", "lambda=2/5", "q=1/4"],
    "moving boxes": ["property=trapping", *MOVING, "lambda=1/3", "q=1/10"],
    "staged boxes": ["property=trapping", "f(u)=(exp(u) + exp(-u))/2", "time=ssprk2", "q=1/4"],
    "drifting boxes": ["property=trapping", *MOVING, "lambda=0.2501", "q=1/4"],
    "exists": ["property=exists"],
    "exists below 0": ["property=exists", "q=-1/4"],
    "unstable": ["property=unstable", "scheme=engquist_osher_2_naive", "lambda=4/5", "q=2/5"],
    "linear": ["property=linearly_stable", "q=1/4", "time=ssprk3"],
    "linear range": ["property=linearly_stable", "scheme=rusanov", "q=[0.45, 0.55]"],
    "travelling": ["method=travelling", *MOVING, "lambda=sqrt(2)/4"],
    "backward": ["time=backward_euler", "lambda=5", "scheme=rusanov", "q=1/4"],
    "flow": ["time=semi_discrete", "q=1/4"],
    "ssp": ["time=ssprk104", "scheme=muscl_van_albada", "q=1/4"],
    "five stages": ["time=carpenter_kennedy", "q=[1/4, 0.26]"],
    "written": ["butcher_a=[[0, 0], [2/3, 0]]", "butcher_b=[1/4, 3/4]", "q=1/4"],
    "tiny epsilon": ["scheme=weno3", "time=ssprk3", "epsilon=1e-40", "q=1/4"],
    "plain": ["q=1/4"],
    "paper": ["method=jiang_yu", "q=1/4"],
})
define(WATER, {
    "water exists": ["property=exists", "froude=[2, 2.01]"],
    "water": [],
    "water flow": ["time=semi_discrete"],
    "water backward": ["time=backward_euler"],
})
define("system = euler_2d\nmach = 6\nscheme = hll\nlambda = 3/10\nq = 1/4\n",
       {"odd-even": ["wave_number=pi"]})


class Trapping(Case):
    # Few steps, and a weak bound to match, keep a test quick.
    SHORT = both(put(1, 1, "steps"), put("1", -1, "bounds", "inner_max"))

    def test_true(self):
        self.expect_valid("moving boxes")
        for name in "minmod", "staged boxes":
            self.expect_edited(name, Trapping.SHORT, 0, "valid (")

    def test_forged(self):
        def tail(end, times):
            return changed(lambda row: [row[0] + times, row[1]], 1, "boxes", 0, end)
        for name, edit, words in [
                ("minmod", replaced("lambda = 2/5", "lambda = 1"), "may leave"),
                ("minmod", tail(0, -3), "may leave"), ("minmod", tail(-1, -3), "may leave"),
                ("minmod", put("101/100", 0, "setup", "beta"), "may leave"),
                ("minmod", replaced("q = 1/4", "q = 1/3"), "not the claimed q"),
                ("minmod", both(replaced("q = 1/4", "q = 1/2"), put(["1/2"] * 2, 1, "q")), "leave"),
                ("minmod", defined("time = backward_euler"), "explicit steps"),
                ("moving boxes", changed(lambda b: b[1:] + b[:1], 1, "boxes"), "may leave"),
                ("moving boxes", replaced("lambda = 1/3", "lambda = 0.3334"), "fill the circle"),
                ("moving boxes", put(20, 1, "steps"), "stored inner_max"),
                ("drifting boxes", replaced("0.2501", "0.26"), "too short"),
                ("drifting boxes", changed(lambda row: [row[0] - 2, row[1]], 1, "boxes", 49, 0),
                 "may leave")]:
            self.expect_invalid(name, edit, words)
        for bound, factor in [("radius_min", "1.1"), ("outer_max", "0.9"), ("steps_max", "0.01")]:
            self.expect_invalid("minmod", both(Trapping.SHORT, scaled(factor, -1, "bounds", bound)),
                                f"stored {bound}")


class Existence(Case):
    def test_true(self):
        self.expect_valid("exists", "exists below 0", "water exists")

    def test_forged(self):
        for case in [
                ("exists", without(2), "do not fill"),
                ("exists", doubled(-10, 1, "radius"), "z + Y"),
                ("exists", doubled(10, 1, "radius"), "z + Y"),
                ("exists", doubled(1, 2, "path"), "z + Y"),
                ("exists", put("9", 0, "setup", "alpha"), "z + Y"),
                ("exists", put([[1, 2**29]], 1, "q", "blocks"), "do not fill their axis"),
                ("exists", scaled("1/2", -1, "bounds", "inequality_max"), "stored inequality_max"),
                ("exists", replaced("u_plus = -1", "u_plus = -1 + 1e-30"), "jump condition"),
                ("exists", replaced("(3*lambda)", "(3*lambda) + 1e-30*(a - 1)"), "end state"),
                ("water exists", replaced("201/100", "21/10"), "strips do not fill"),
                ("water exists", doubled(1, 1, "path"), "z + Y")]:
            self.expect_invalid(*case)

    def test_every_seam_must_glue(self):
        """True pieces always glue, so here one candidate moves just as it is compared."""
        header, *records, _ = lines_of("exists")
        for seam in "1/2", "1":
            class Moved(existence.Existence):
                def glue(self, first, second, wrap):
                    if first.q.hi == Fraction(seam):
                        second.path[0, 0].exact[0][0] += 9 * max(first.radii.values())
                    super().glue(first, second, wrap)
            with self.assertRaisesRegex(intervals.Invalid, f"do not glue at q = {seam}$"):
                Moved(problem.Problem(header["problem"]), header["setup"], records).check_shocks()


class Instability(Case):
    def test_true(self):
        self.expect_valid("unstable", "carbuncle-roe")

    def test_forged(self):
        def pair(key, change):
            return changed(change, 1, "pair", key)
        wide = put({"re": ["-9", "9"], "im": ["-9", "9"]}, 0, "setup", "eigenvalue")
        for case in [
                ("unstable", pair("nu", lambda nu: [nu[0], nu[1] + nu[1] // 10**9]), "spread"),
                ("unstable", pair("spread", lambda d: [d[0] - 12, d[1]]), "spread"),
                ("unstable", pair("kappa", lambda _: [0]), "of the mode"),
                ("unstable", doubled(20, 1, "pair", "drift"), "spread"),
                ("unstable", pair("mode", lambda _: [[0]]), "0 at its pin"),
                ("unstable", doubled(1, 1, "shock", "path"), "z + Y"),
                ("unstable", put(["-1.3", "-1.29"], 0, "setup", "eigenvalue", "re"), "eigenvalue"),
                ("unstable", scaled("1.01", -1, "bounds", "growth_min"), "stored growth_min"),
                # This mode only overshoots, so the flow and backward Euler damp it.
                ("unstable", both(wide, defined("time = semi_discrete")), "stored growth_min"),
                ("unstable", both(wide, defined("time = backward_euler")), "stored growth_min"),
                ("unstable", both(wide, defined("time = rk4")), "stored growth_min"),
                ("carbuncle-roe", defined("wave_number = 3"), "real operator"),
                ("carbuncle-roe", replaced("= swap_xy(g(", "= 2*swap_xy(g("), "of the mode")]:
            self.expect_invalid(*case)


class LinearStability(Case):
    def test_true(self):
        self.expect_valid("linear", "linear range", "water", "water flow", "water backward",
                          "euler-hllc", "odd-even")

    def test_forged(self):
        for name, edit, words in [
                ("water", put(0, 0, "setup", "outgoing_right"), "may not contract"),
                ("water", put(2, 0, "setup", "outgoing_right"), "may not contract"),
                ("water", changed(lambda rows: rows[::-1], 1, "right", "basis"), "not contract"),
                ("water", put("1", 1, "right", "grows"), "may not contract"),
                ("water", put("3", 1, "right", "grows"), "outrun"),
                ("water", put([[0, 1, 1], [0, 2, 2]], 1, "left", "basis"), "singular"),
                ("water", put("2", 1, "euler"), "may not contract"),
                ("water", put([["q", 2], [1, 1]], 1, "blocks"), "do not cover"),
                ("water", replaced("cfl = 1/2", "cfl = 3"), "may grow"),
                ("water", doubled(1, 1, "shock", "path"), "z + Y"),
                ("water", scaled("0.9", -1, "bounds", "contraction_max"), "contraction_max"),
                ("water flow", changed(lambda r: {k: r[k] for k in r if k != "euler"}, 1), "euler"),
                ("odd-even", replaced("= swap_xy(g(", "= -swap_xy(g("), "may not contract"),
                ("odd-even", defined("wave_number = 3"), "must be pi"),
                ("linear range", without(2), "do not fill")]:
            self.expect_invalid(name, both(put(100, 1, "steps"), edit), words)

    def test_each_side_of_a_split_kink_counts(self):
        header, *records, _ = lines_of("linear range")
        method = linear.Linear(problem.Problem(header["problem"]), header["setup"], records)
        piece, record, patches, split = next(
            (piece, record, *block) for piece, record in zip(method.shocks, method.records)
            for block in record.blocks if block[1])
        with mock.patch.object(method, "slopes_at", wraps=method.slopes_at) as spy:
            method.block_damping(piece, record, patches, split)
        seen = {side for call in spy.call_args_list for side in call.args[2].values()}
        self.assertEqual(seen, {-1, 1})

    def test_slopes_that_do_not_commute_get_no_verdict(self):
        """The added term is 0 at the end states, but its slopes mix the fields."""
        self.expect_edited("water", replaced("= f(a) + ", "= f(a) + 1e-30*[b[1] - a[1], 0] + "),
                           2, "commute")


class Travelling(Case):
    def test_true(self):
        self.expect_valid("travelling")

    def test_forged(self):
        for edit, words in [
                (replaced("sqrt(2)/4", "sqrt(2)/5"), "z + Y"),
                (doubled(-6, 1, "pieces", 0, "radius"), "z + Y"),
                (doubled(1, 1, "pieces", -1, "path"), "z + Y"),
                (changed(lambda pieces: pieces[1:], 1, "pieces"), "equal parts"),
                (defined("time = semi_discrete"), "explicit steps"),
                (scaled("0.9", -1, "bounds", "lipschitz_max"), "stored lipschitz_max")]:
            self.expect_invalid("travelling", edit, words)


class TimeSteps(Case):
    def test_true(self):
        self.expect_valid("backward", "flow", "ssp", "five stages", "written", "tiny epsilon")

    def test_forged(self):
        for case in [
                ("backward", replaced("lambda = 5", "lambda = 4"), "stored contraction_max"),
                ("backward", replaced("backward_euler", "semi_discrete"), "stored contraction_max"),
                ("backward", replaced("backward_euler", "ssprk3"), "no average"),
                ("backward", put("1", 0, "setup", "euler_step"), "z + Y"),
                ("backward", both(defined("u_plus = 0"), defined("lambda = 1/2")), "must stand"),
                ("ssp", replaced("ssprk104", "rk4"), "no average"),
                ("written", replaced("[2/3, 0]", "[20, 0]"), "z + Y"),
                ("written", replaced("[2/3, 0]", "[2/3, 1]"), "explicit"),
                ("five stages", defined("u_plus = 0"), "sum to exactly 1"),
                ("tiny epsilon", changed(lambda r: {k: r[k] for k in r if k != "fine"}, 1),
                 "z + Y")]:
            self.expect_invalid(*case)

    def test_a_new_setting_is_never_read_as_an_old_one(self):
        for name, line, status, words in [
                ("plain", "time = backward_euler", 1, "needs an euler_step"),
                ("plain", "time = semi_discrete", 1, "needs an euler_step"),
                ("plain", "time = leapfrog", 2, "not covered: the time method"),
                ("plain", "property = unstable", 1, "does not prove"),
                ("plain", "property = best", 1, "does not prove"),
                ("plain", "method = travelling", 1, "another method"),
                ("plain", "wave_number = pi", 1, "no wave number"),
                ("paper", "time = midpoint", 2, "not covered: jiang_yu"),
                ("paper", "time = backward_euler", 1, "no implicit step"),
                ("exists below 0", "property = linearly_stable", 1, "does not prove")]:
            self.expect_edited(name, defined(line), status, words)
        self.expect_edited("plain", put(3, 0, "setup", "rewrite"), 2, "not covered")


if __name__ == "__main__":
    unittest.main()
