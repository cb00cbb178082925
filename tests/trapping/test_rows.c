/* The bounds of one row: formulas at every scale, branch and bound, and continuity. */
#include "numerics/float_machine.h"
#include "support/proofs.h"
#include "trusted/proof/trapping/continuity.h"
#include "trusted/proof/trapping/extremes.h"
#include "trusted/proof/trapping/scaled.h"
#include "trusted/proof/trapping/tube.h"

#include <string.h>

enum { SAMPLES = 3000, MOST_INPUTS = 16 };

static uint64_t seed = 13;
static double signed_uniform(void) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(seed >> 11) * 0x1p-52 - 1;
}

/* Encloses `n` with input k in [lo[k], hi[k]]. */
static void enclose(double ends[2], const graph *g, node n, const double *lo, const double *hi) {
    fault why;
    engine e = engine_arb(256);
    program *code = program_compile(g, &n, 1, MOST_INPUTS, &why);
    machine *m = machine_new(code, &e, &why);
    vec store = e.create(&e, MOST_INPUTS + 1), in[MOST_INPUTS + 1];
    for (int k = 0; k <= MOST_INPUTS; k++)
        in[k] = vec_at(&e, store, k);
    e.set_doubles(&e, store, lo, hi, MOST_INPUTS);
    machine_run(m, in + MOST_INPUTS, in, 1);
    e.get_doubles(&e, ends, ends + 1, in[MOST_INPUTS], 1);
    e.destroy(&e, store, MOST_INPUTS + 1);
    machine_free(m);
    program_free(code);
}

/* W(d, t) for e(x, y) near x = y = 1, and the quotient (e(1 + t d) - e(1))/t that it must hold. */
static void scale(double W[2], double quotient[2], const char *formula, const char *at_one,
                  const double d[2], double t) {
    node n;
    fault why;
    source *s = formula_of(&n, formatted("e(x, y) = %s\nv(x) = %s", formula, at_one));
    graph *g = source_graph(s);
    node one = graph_fraction(g, 1, 1), value = source_call(s, "v", &one, 1, &why);
    int thetas = 0;
    node scaled = scaled_formula(&thetas, g, n, one, value, 2), from[2], to[2];
    double lo[MOST_INPUTS] = {d[0], d[1], t}, hi[MOST_INPUTS] = {d[0], d[1], t};
    for (int k = 0; k < thetas; k++)
        hi[3 + k] = 1;
    enclose(W, g, scaled, lo, hi);
    for (int k = 0; k < 2; k++) {
        from[k] = graph_input(g, k);
        to[k] = graph_add(g, one, graph_mul(g, graph_input(g, 2), from[k]));
    }
    node rise = graph_sub(g, graph_substitute(g, n, from, to, 2), value);
    enclose(quotient, g, graph_div(g, rise, graph_input(g, 2)), lo, hi);
    source_free(s);
}

static void scaled_formulas_hold_every_quotient(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x*y^3 - x/(2 + y)", "2/3"},
        {"(x - 1)*(y - 1) + (x - y)^19 - y", "-1"},
        {"sqrt(x)*exp(y) + log(x + y) + sin(x)*cos(y)", "exp(1) + log(2) + sin(1)*cos(1)"},
        {"max(0, min(x - 1, y - x)) + abs(y - x) + 3*abs(x) + 5*abs(y - 3)", "13"},
        {"max(x, 3*y) + 2*min(x, 3*y) + 5*max(3*x, y) + 7*min(3*x, y)", "27"},
        {"if((x - 1)*(y - 1) > 0, x^2, y) + if(x > 3, 1/(y - 1), x) + if(x < 3, y, 9)", "3"},
        {"if(exp(x) < exp(y), x^2, y) + (pi*x - pi*y)*abs(sqrt(2)^2*x - 2)", "1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        for (int trial = 0; trial < 12; trial++) {
            double d[2] = {signed_uniform() / 5, signed_uniform() / 5}, W[2], quotient[2];
            d[1] = fabs(d[0] - d[1]) < 0.05 ? -d[0] + 0.3 : d[1];
            scale(W, quotient, cases[i][0], cases[i][1], d, trial % 2 ? 1 : 1e-20);
            if (!(W[0] <= quotient[0] && quotient[1] <= W[1] &&
                  W[1] - W[0] < (trial % 2 ? 0.5 : 1e-12)))
                fail_msg("%s: [%g, %g] for %g", cases[i][0], W[0], W[1], quotient[0]);
        }
}

static void scaled_formulas_fail_where_no_bound_holds(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x + 1e-30", "1"},               /* another value */
        {"if(x > y, x, x + 1e-30)", "1"}, /* a jump at the constant state */
        {"if(x > y, x + 1e-30, x)", "1"},
        {"if(x < 1.05, x, 2)", "1"}, /* a switch within reach */
        {"max(x, 1.05)", "1.05"},
        {"(x - 1)/(y - 1)", "0"},
        {"sqrt(x - 1)", "0"},
        {"0*log(x - 2)", "0"},
        {"x + (sin(1/2)*cos(1/2)*2 - sin(1) + 1e-90)*y", "1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        double W[2], quotient[2];
        scale(W, quotient, cases[i][0], cases[i][1], (double[]){0.1, 0.2}, 1);
        if (W[1] < INFINITY)
            fail_msg("%s is bounded", cases[i][0]);
    }
}

/* A row whose flux is e(z_0, z_1), with z_0 = 0.1 + 0.3 tau + e_1 - e_0, z_1 = e_2 - e_1. */
static row_task bound_row(double seen[2], const char *formula, double tolerance) {
    node n;
    fault why;
    source *text = formula_of(&n, formatted("e(x, y) = %s", formula));
    row_formula f;
    assert_true(row_formula_init(&f, source_graph(text), n, 1, 0, &why));
    row_solver *s = row_solver_new(&f, engine_fast(), &why);
    row_task t = {.lo = {1, 0.5, 0.25, 0.1, 0, 0.3, 0, 1}, .radius = {0.5, 0.25, 0.125, 1}};
    for (int l = 0; l < MAX_ROW_DATA; l++)
        t.hi[l] = t.lo[l];
    assert_true(row_solver_bound(s, &t, 1, tolerance, &(context){.jobs = 1}, &why));
    program *code = program_compile(source_graph(text), &n, 1, 2, &why);
    float_machine *m = float_machine_new(code, &why);
    seen[0] = seen[1] = -INFINITY;
    for (int trial = 0; trial < SAMPLES; trial++) {
        double v[4], flux = 0;
        for (int k = 0; k < 4; k++)
            v[k] = t.radius[k] * fmax(-1, fmin(1, 3 * signed_uniform()));
        double z[2] = {0.1 + 0.3 * v[3] + v[1] - v[0], v[2] - v[1]};
        float_machine_run(m, (double *[]){&flux}, (const double *[]){z, z + 1}, 1);
        double F = v[1] + flux - 0.5 - 0.25 * v[3];
        seen[0] = fmax(seen[0], F), seen[1] = fmax(seen[1], -F);
    }
    float_machine_free(m);
    program_free(code);
    row_solver_free(s);
    row_formula_clear(&f);
    source_free(text);
    return t;
}

static void bounds_hold_all_samples_and_are_sharp(void **state) {
    (void)state;
    static const char *const formulas[] = {
        "x - 2*y",
        "sin(7*x) + 3*x*y",
        "-abs(x - 0.3) + abs(y)",
        "max(0, min(x, y)) + min(0, max(x, y)) - x/2",
        "max(0, min(x, y)) + min(0, max(3*x, 0.1 + y))",
        "max(0, x) + min(0, y)",
        "max(0.1, min(x, y)) + min(0, max(x, y))",
        "max(0, max(x, y)) + min(0, x) + 2*(max(0, x) + min(0, min(x, y)))",
        "if(x < 0.7, x, x - 2)",
        "if(x > -0.5, x, 2 + x)",
        "if(x < 0.7, 3*x, 3*x - 0.001) + if(y < 0.1, y, -2*y)",
        "if(x < 0.9, x, if(y > 0, 2*x, -x))",
        "if(x > -2, x, 1/y)",
        "3*if(abs(x) <= abs(y), x, y) - x",
        "if(abs(x) <= abs(y), y, 2*x)",
    };
    for (size_t i = 0; i < COUNT(formulas); i++)
        for (int coarse = 0; coarse < 3; coarse++) {
            double seen[2];
            row_task t = bound_row(seen, formulas[i], coarse ? coarse * coarse : 0x1p-8);
            for (int side = 0; side < 2; side++)
                if (!(seen[side] <= t.bound[side] + 1e-15 &&
                      (coarse || t.bound[side] < seen[side] + 0.3)))
                    fail_msg("%s: %g bounds %g", formulas[i], t.bound[side], seen[side]);
        }
}

static void theta_takes_all_values(void **state) {
    (void)state;
    fault why;
    graph *g = graph_new();
    row_formula f;
    assert_true(row_formula_init(&f, g, graph_input(g, row_scale_input(1) + 1), 1, 1, &why));
    row_solver *s = row_solver_new(&f, engine_fast(), &why);
    row_task t = {.lo = {3}, .hi = {3}};
    assert_true(row_solver_bound(s, &t, 1, 1, &(context){.jobs = 1}, &why));
    assert_true(t.bound[0] == 3 && t.bound[1] == 0);
    row_solver_free(s);
    row_formula_clear(&f);
    graph_free(g);
}

static void a_hole_has_no_bound(void **state) {
    (void)state;
    static const char *const formulas[] = {"x + 0/(x - 0.3)", "log(x + 0.9)", "1/(x - 0.3)",
                                           "if(sqrt(x) < 9, x, x + 1e-9)"};
    for (size_t i = 0; i < COUNT(formulas); i++) {
        double seen[2];
        row_task t = bound_row(seen, formulas[i], 0x1p-4);
        assert_true(t.bound[0] == INFINITY && t.bound[1] == INFINITY);
    }
}

static void only_continuous_formulas_are_called_so(void **state) {
    (void)state;
    static const struct {
        const char *formula;
        bool continuous;
    } cases[] = {
        {"max(x, y)*abs(x)/(1 + y^2)", true},
        {"abs(x + y)*if(x + y > 0, x, y + 1)", true},
        {"min(if((x + y)/2 < 0, x, y + 1), 2)*((x + y)*x)", true},
        {"(x - y)*(if(x - y < 0, x, 1) + if(x - y > 0, 3, y))", true},
        {"if(x > 0, x, y)", false},
        {"y + if(x > 0, x, y)", false},
        {"if(x > 0, x, y) - y", false},
        {"x + if(x > 0, 1, y)", false},
        {"y*if(x > 0, x, y)", false},
        {"(x + 1e-30)*if(x > 0, x, y)", false},
        {"x*if(x > 0, if(y > 0, 1, 2), 3)", false},
        {"x*if(x > 0, 3, if(y > 0, 1, 2))", false},
        {"x*(if(x > 0, 1, 2) + if(y > 0, 1, 2))", false},
        {"y*(if(x > 0, 1, 2) + if(y > 0, 1, 2))", false},
        {"(x*if(y > 0, 1, 2))*if(x > 0, 1, 2)", false},
        {"x*if(x*if(y > 0, 1, -1) + 0*y > 0, 1, 2)", false},
        {"x*if(x*y > 0, 1, 2)", false},
        {"y*if(x*y > 0, 1, 2)", false},
        {"y*if(1 + y > 0, 1, 2)", false},
        {"y*if(1 + y < 0, 1, 2)", false},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        node n;
        source *s = formula_of(&n, formatted("e(x, y) = %s", cases[i].formula));
        if (formula_is_continuous(source_graph(s), n) != cases[i].continuous)
            fail_msg("%s", cases[i].formula);
        source_free(s);
    }
}

/* The solver hands its engine the parts, and then a point for each. */
static struct {
    bool points;
    size_t checked;
} spy;

static void watch_doubles(const engine *e, vec out, const double *lo, const double *hi, size_t n) {
    static double part_lo[1 << 13], part_hi[1 << 13];
    assert_true(n <= COUNT(part_lo));
    for (size_t i = 0; i < n; i++)
        if (spy.points)
            assert_true(part_lo[i] <= lo[i] && lo[i] == hi[i] && hi[i] <= part_hi[i]);
        else
            part_lo[i] = lo[i], part_hi[i] = hi[i];
    spy.checked += spy.points, spy.points = !spy.points;
    engine_fast()->set_doubles(e, out, lo, hi, n);
}

/* Slopes hold only on the part. These barely change sign, so the best point is all but an end, and
 * rounding can take it beyond. */
static void a_part_is_expanded_about_one_of_its_points(void **state) {
    (void)state;
    node n;
    fault why;
    source *text = formula_of(&n, "e(x, y) = 1.4*max(x, 0) + 1.7*max(y, 0) - (x + y)/10^20");
    row_formula f;
    assert_true(row_formula_init(&f, source_graph(text), n, 1, 0, &why));
    engine e = *engine_fast();
    row_solver *s = row_solver_new(&f, &e, &why);
    e.set_doubles = watch_doubles;
    for (int trial = 0; trial < 100; trial++) {
        row_task t = {.lo = {1, 0.5, 0.25, signed_uniform(), 0, 0.3, 0, 1}};
        memcpy(t.hi, t.lo, sizeof t.hi);
        for (int k = 0; k < 4; k++)
            t.radius[k] = fabs(signed_uniform());
        assert_true(row_solver_bound(s, &t, 1, 1e-4, &(context){.jobs = 1}, &why));
    }
    assert_true(spy.checked >= 100);
    row_solver_free(s);
    row_formula_clear(&f);
    source_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(scaled_formulas_hold_every_quotient),
                                       cmocka_unit_test(a_part_is_expanded_about_one_of_its_points),
                                       cmocka_unit_test(scaled_formulas_fail_where_no_bound_holds),
                                       cmocka_unit_test(bounds_hold_all_samples_and_are_sharp),
                                       cmocka_unit_test(theta_takes_all_values),
                                       cmocka_unit_test(a_hole_has_no_bound),
                                       cmocka_unit_test(only_continuous_formulas_are_called_so)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
