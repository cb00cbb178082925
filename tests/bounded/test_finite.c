/* The finite-system and stability theorems on systems with closed-form answers, on both engines. */
#include "support/proofs.h"
#include "trusted/proof/bounded/arrays.h"
#include "trusted/proof/bounded/finite.h"
#include "trusted/proof/duct/stability.h"
#include "trusted/proof/duct/theorem.h"
#include "trusted/proof/p_system/energy.h"
#include "trusted/proof/p_system/region.h"
#include "trusted/proof/p_system/theorem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS = 4, UNKNOWNS = CELLS - 1 };

static const context CONTEXT = {.jobs = 1};

typedef struct {
    problem *pr;
    stencil s;
    engine e;
    assembly w;
    fmpq_t number;
} fixture;

/* The system 4 (g(u_j, u_{j+1}) - g(u_{j-1}, u_j)) + b(j/4, u_j) = 0, with u_0 = u_4 = `end`. */
static void set_up(fixture *x, int fast, const char *g, const char *b, const char *end,
                   const char *number) {
    fault why;
    x->pr = problem_of(formatted("model = duct\nN = 4\nf(u) = u\nu_minus = %s\nu_plus = %s\n"
                                 "g(l, r) = %s\nb(x, u) = %s\n",
                                 end, end, g, b));
    x->e = fast ? *engine_fast() : engine_arb(128);
    fmpq_init(x->number);
    assert_true(rational_parse(x->number, number));
    assert_true(duct_stencil(&x->s, x->pr, &why) && assembly_init(&x->w, &x->s, &x->e, &why));
}

static void tear_down(fixture *x) {
    fmpq_clear(x->number);
    assembly_clear(&x->w);
    stencil_clear(&x->s);
    problem_free(x->pr);
}

static void assert_verdict(bool proved, const fault *why, const char *refusal) {
    if (proved != !refusal)
        fail_msg("expected %s, got %s", refusal ? refusal : "a proof",
                 proved ? "a proof" : why->message);
    if (refusal)
        assert_contains(why->message, refusal);
}

static void assert_holds(const engine *e, vec a, double value, double width) {
    span ends = vec_span(e, a, 1);
    assert_true(ends.lo <= value && value <= ends.hi && ends.hi - ends.lo <= width);
}

static void test_one_zero_near_the_centre(void **state) {
    (void)state;
    static const struct {
        const char *b, *r;
        double centre, zero;
        const char *refusal;
    } cases[] = {
        {"u^2 - 4", "0.99", 2, 2, NULL},
        {"u^2 - 4", "1", 2, 0, "singular"}, /* the box 2 +- 2r reaches the turning point */
        {"4 - u^2", "1", 2, 0, "singular"},
        {"u^2 - 4", "0.2", 2.125, 2, NULL},
        {"u^2 - 4", "0.2", 1.875, 2, NULL},
        {"u - 2", "1/8", 2.125, 0, "not below the radius"},
        {"u - 2", "1/8", 1.875, 0, "not below the radius"},
        {"u - 2", "0", 2, 0, "not below the radius"},
        {"u - 2", "-1", 2, 0, "not below the radius"},
        {"u^2 + 1e-30", "1e-3", 1e-2, 0, "not below the radius"},
        {"max(u, 3*u)", "1", 0.125, 0, NULL},
        {"max(u, -u) + 1e-30", "1", 0, 0, "singular"},
        {"u + 0/u", "1", 0.125, 0, "undefined"},
        {"u + if(u < 0, -1e-30, 1e-30)", "1", 0.125, 0, "may jump"},
    };
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        fixture x;
        fault why;
        set_up(&x, i % 2, "0", cases[i / 2].b, "0", cases[i / 2].r);
        for (slong j = 0; j < UNKNOWNS; j++)
            x.e.set_doubles(&x.e, vec_at(&x.e, x.w.centre, j), &cases[i / 2].centre,
                            &cases[i / 2].centre, 1);
        assert_verdict(finite_prove(&x.w, x.number, &CONTEXT, &why), &why, cases[i / 2].refusal);
        for (slong j = 0; j < UNKNOWNS && !cases[i / 2].refusal; j++)
            assert_holds(&x.e, vec_at(&x.e, x.w.state, j), cases[i / 2].zero, 0.3);
        tear_down(&x);
    }
}

/* -4 u_{j-1} + 13 u_j - 8 u_{j+1} = 1, -2, 3 at j = 1, 2, 3 with zero ends has the solution
 * (121, 26, 323)/1365 by Cramer's rule. One step from far away must enclose it. */
static void test_elimination_solves_a_coupled_system(void **state) {
    (void)state;
    const double numerators[] = {121, 26, 323}, start[] = {0.5, -0.25, 0.75};
    for (int fast = 0; fast < 2; fast++) {
        fixture x;
        fault why;
        set_up(&x, fast, "l - 2*r", "u - (64*x^2 - 60*x + 12)", "0", "1");
        x.e.set_doubles(&x.e, x.w.centre, start, start, UNKNOWNS);
        assert_true(finite_prove(&x.w, x.number, &CONTEXT, &why));
        for (slong j = 0; j < UNKNOWNS; j++)
            assert_holds(&x.e, vec_at(&x.e, x.w.state, j), numerators[j] / 1365, 1e-14);
        double distance = 0;
        assert_true(finite_prove_near(&distance, &x.w, start, x.number, &CONTEXT, &why));
        assert_true(fabs(distance - (0.75 - 323.0 / 1365)) < 1e-14);
        assert_true(finite_prove_near(&distance, &x.w, (double[3]){0}, x.number, &CONTEXT, &why));
        assert_true(fabs(distance - 323.0 / 1365) < 1e-14);
        tear_down(&x);
    }
}

static void test_a_distance_beyond_doubles_is_refused(void **state) {
    (void)state;
    fixture x;
    fault why;
    double distance;
    set_up(&x, false, "0", "u - 4^550", "0", "1");
    assert_verdict(finite_prove_near(&distance, &x.w, (double[3]){0}, x.number, &CONTEXT, &why),
                   &why, "too large");
    tear_down(&x);
}

/* For g = A l + B r and b = C u the eigenvalues are 4 (A - B) + C + 4 sqrt(-2AB) (-1, 0, 1). */
static void test_stability(void **state) {
    (void)state;
    static const struct {
        const char *g, *b, *sigma, *refusal;
    } cases[] = {
        {"l - 2*r", "u", "4.99", NULL}, /* 5, 13, 21 */
        {"l - 2*r", "u", "5.01", "pivot"},
        {"l - 2*r", "u", "5", "pivot"},
        {"l - 2*r", "u", "-1", "determinant is positive"},
        {"l - 2*r", "-7*u", "-2.99", NULL}, /* -3, 5, 13 */
        {"l - 2*r", "-7*u", "-3", "pivot"},
        {"l - 2*r", "-7*u", "-3.01", "determinant is positive"},
        {"l - 2*r", "-7*u", "0.1", "pivot"},
        {"l - 2*r", "-15*u", "-1", "determinant is positive"}, /* -11, -3, 5 */
        {"l - 2*r", "-15*u", "-4", NULL},
        {"l + 2*r", "5*u", "0.99", NULL}, /* 1, 1 +- 8i */
        {"l + 2*r", "5*u", "1.01", "pivot"},
        {"l + 2*r", "3*u", "-0.99", NULL}, /* -1, -1 +- 8i */
        /* On a kink both sides count, and signs off the diagonal cannot be used for decay. */
        {"l - 2*r", "max(u, 3*u)", "4.99", NULL},
        {"l - 2*r", "max(u, 3*u)", "5.01", "pivot"},
        {"l - 2*r", "min(u, 3*u)", "5.01", "pivot"},
        {"l + 2*r", "max(13*u, 14*u)", "0.99", NULL},
        {"l + 2*r", "max(13*u, 14*u)", "1.01", "pivot"},
        {"l - 2*r", "max(-7*u, -7.5*u)", "-2.99", NULL},
        {"l - 2*r", "max(-7*u, -7.5*u)", "-3.01", "pivot"},
        {"l + 2*r", "max(u, 2*u)", "-1", "monotone"},
        {"-l - 2*r", "max(-7*u, -6*u)", "-1", "monotone"},
        {"max(l, -l/8) - 2*r", "-7*u", "-1", "monotone"},
        {"l + max(-2*r, r/8)", "-7*u", "-1", "monotone"},
        {"l - 2*r", "max(u, 3*u) + 0/(u - 1e-31)", "1", "values 0 [-7.88861e-31, "},
        {"l", "max(-7*u, -6*u)", "-1", NULL},
        {"-r", "max(-7*u, -6*u)", "-1", NULL},
    };
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        fixture x;
        fault why;
        set_up(&x, i % 2, cases[i / 2].g, cases[i / 2].b, "0", cases[i / 2].sigma);
        assert_verdict(stability_prove(&x.w, x.number, &why), &why, cases[i / 2].refusal);
        assert_holds(&x.e, x.w.state, 0, 0);
        tear_down(&x);
    }
}

/* For p = v^(-7/5), c = 1/2 and v_b = 1. */
static double exact_width(double v) {
    return 5 * sqrt(1.4) * (pow(0.5, -0.2) - pow(v, -0.2));
}

static double exact_energy(double u, double v) {
    return (u * u / 2 + v - 1 + (pow(v, -0.4) - 1) / 0.4) / 20;
}

static void test_region_is_an_inner_bound(void **state) {
    (void)state;
    static const struct {
        double v, share, offset; /* u = share G(v) + offset */
        const char *refusal;
    } cases[] = {
        {1, 1, -1e-3, NULL},        {0.6, -1, 1e-3, NULL},          {1.9, 0, 0, NULL},
        {1, 1, 1e-9, "not inside"}, {0.6, -1, -1e-9, "not inside"}, {0.5, 0, 0, "not inside"},
        {0.4, 0, 0, "not inside"},  {2.001, 0, 0, "v_max"}};
    fault why;
    problem *pr = problem_of(contents_of("proofs/p-system.shock"));
    region *S = malloc(sizeof *S);
    engine e = engine_arb(64);
    vec u = e.create(&e, 2);
    fmpq_t v_max;
    fmpq_init(v_max);
    fmpq_set_si(v_max, 1, 4);
    assert_verdict(region_init(S, pr, v_max, &why), &why, "c < v_max");
    fmpq_set_si(v_max, 5, 3);
    assert_true(region_init(S, pr, v_max, &why));
    assert_true(fma(S->v_max, 3, -5) <= 0 && fma(S->from[REGION_PARTS], 3, -5) >= 0);
    fmpq_set_si(v_max, 2, 1);
    assert_true(region_init(S, pr, v_max, &why));
    for (int i = 1; i <= REGION_PARTS; i++)
        assert_true(S->floor[i] < exact_width(S->from[i]));
    for (size_t i = 0; i < COUNT(cases); i++) {
        double G = exact_width(cases[i].v), margin = INFINITY;
        double cell[] = {cases[i].share * G + cases[i].offset, cases[i].v};
        e.set_doubles(&e, u, cell, cell, 2);
        assert_verdict(region_holds(&margin, S, &e, u, vec_at(&e, u, 1), 1, &why), &why,
                       cases[i].refusal);
        double loss = G - fabs(cell[0]) - margin;
        assert_true(cases[i].refusal || (loss > 0 && loss < 1e-3));
    }
    /* 1 - 1e-30 rounds to 1, which is no lower bound. */
    double cell[] = {1e-30, 1}, margin = INFINITY;
    for (int i = 1; i <= REGION_PARTS; i++)
        S->floor[i] = 1;
    e.set_doubles(&e, u, cell, cell, 2);
    assert_true(region_holds(&margin, S, &e, u, vec_at(&e, u, 1), 1, &why) && margin < 1);
    fmpq_clear(v_max);
    e.destroy(&e, u, 2);
    free(S);
    problem_free(pr);
}

static void test_energy_is_enclosed(void **state) {
    (void)state;
    const double cells[] = {0.5, -1, 0.6, 1.5, 0.25, 2, 0.7, 1.2};
    double change = exact_energy(0.25, 0.7) + exact_energy(2, 1.2) - exact_energy(0.5, 0.6) -
                    exact_energy(-1, 1.5);
    fault why;
    problem *pr = problem_of(contents_of("proofs/p-system.shock"));
    for (int fast = 0; fast < 2; fast++) {
        engine e = fast ? *engine_fast() : engine_arb(128);
        energy E;
        vec from = e.create(&e, COUNT(cells)), to = vec_at(&e, from, 4);
        e.set_doubles(&e, from, cells, cells, COUNT(cells));
        assert_true(energy_init(&E, pr, &e, 2, &why));
        assert_holds(&e, energy_change(&E, from, to, 1), change, 1e-3);
        assert_holds(&e, energy_change(&E, from, to, 64), change, 1e-8);
        assert_holds(&e, energy_change(&E, to, from, 3), -change, 1e-4);
        energy_clear(&E);
        e.destroy(&e, from, COUNT(cells));
    }
    problem_free(pr);
}

/* One step with v_max = 1.26, which the initial data keep. */
static void test_a_run_is_checked_to_its_end(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"v0(x) = 1 + sin(2*pi*x)/4", "v0(x) = 1.259", "v_max"},
        /* Only the long pieces from v_b to the last state are too wide for this denominator. */
        {"v^(-7/5)", "v^(-7/5) + 1e-30/(sin(v)^2 + cos(v)^2 - 0.999)", "last energy is undefined"}};
    fmpq_t r, v_max;
    fmpq_init(r), fmpq_init(v_max);
    fmpq_set_si(r, 1, 1000000), fmpq_set_si(v_max, 126, 100);
    const char *gas = with_replaced(contents_of("proofs/p-system.shock"), "T = 1/2", "T = 1/160");
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(with_replaced(gas, cases[i][0], cases[i][1]));
        engine e = engine_arb(128);
        stencil s;
        assembly w;
        run_bounds bounds;
        fault why;
        run_bounds_init(&bounds);
        assert_true(p_system_stencil(&s, pr, &why) && assembly_init(&w, &s, &e, &why));
        assert_verdict(p_system_prove(&bounds, &w, r, v_max, &CONTEXT, &why), &why, cases[i][2]);
        assert_null(strstr(why.message, "initial"));
        run_bounds_clear(&bounds);
        assembly_clear(&w);
        stencil_clear(&s);
        problem_free(pr);
    }
    fmpq_clear(r), fmpq_clear(v_max);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_one_zero_near_the_centre),
        cmocka_unit_test(test_elimination_solves_a_coupled_system),
        cmocka_unit_test(test_a_distance_beyond_doubles_is_refused),
        cmocka_unit_test(test_stability),
        cmocka_unit_test(test_region_is_an_inner_bound),
        cmocka_unit_test(test_energy_is_enclosed),
        cmocka_unit_test(test_a_run_is_checked_to_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
