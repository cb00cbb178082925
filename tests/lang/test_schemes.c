/* The catalogue: consistency, order of accuracy, and agreement with the textbook formulas. */
#include "support/language.h"
#include "trusted/cert/problems.h"
#include "trusted/lang/catalogue.h"
#include "trusted/scheme/hypotheses.h"
#include "trusted/scheme/rewritten.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BURGERS "f(u) = u^2/2; u_minus = 1; u_plus = -1"
static const double LAMBDA = 0.25, MAX_SPEED = 1.1, EPSILON = 1e-6;

static problem *scheme_on(const char *name, const char *setup) {
    return problem_of(formatted("%s; lambda = 1/4; scheme = %s", setup, name));
}

static double evaluate(const problem *pr, node n, const double *z) {
    return value_at(pr, n, z, 2 * (size_t)pr->shock.p);
}

static void every_scheme_is_consistent_and_recognised(void **state) {
    (void)state;
    static const char *const setups[] = {
        BURGERS,
        "f(u) = u*(1 - u); u_minus = 1/5; u_plus = 4/5",
        "f(u) = u^2/2; u_minus = 2; u_plus = 1",
        "f(u) = u^2/2; u_minus = 0; u_plus = -1",
        "f(u) = exp(u) - 2*u; u_minus = 1; u_plus = conjugate(-1, 1/2)",
        "f(u) = u + 1/u; u_minus = 2; u_plus = 1/2",
        "f(u) = cos(u); u_minus in [-1, -1/2]; u_plus = -u_minus",
    };
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
        for (size_t i = 0; i < COUNT(setups) && !strcmp(entry->group, "schemes"); i++) {
            /* Rewriting cancels Roe's quotient only for a rational f. */
            if (!strcmp(entry->name, "sweby_van_leer") &&
                (strstr(setups[i], "exp") || strstr(setups[i], "cos")))
                continue;
            fault why;
            problem *pr = scheme_on(entry->name, setups[i]);
            problem *again = problem_parse_canonical(pr->canonical, &why);
            fmpq_t speed;
            fmpq_init(speed);
            const char *name = again ? again->shock.scheme : NULL;
            /* Van Leer's mean is 0/0 on constant data until it is rewritten. */
            bool rewrite = strstr(entry->name, "van_leer");
            unsigned notes = 0;
            if (!again || (rewrite && !problem_rewrite(&notes, again, KEEP_TOLERANCES, &why)) ||
                !hypotheses_check(speed, &(unmet_hypothesis){0}, again, &why))
                fail_msg("%s with %s: %s", entry->name, setups[i], why.message);
            assert_non_null(name);
            assert_string_equal(name, entry->name);
            fmpq_clear(speed);
            problem_free(again);
            problem_free(pr);
        }
}

static void only_the_formula_names_a_scheme(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"g(x, y) = (f(y) + f(x))*0.5 - (y - x)/lambda/3", "modified_lax_friedrichs"},
        {"g(a, b) = (f(a) + f(b))/2 - (b - a)/(3.0001*lambda)", NULL},
        {"f_plus(u) = f(u); f_minus(u) = 0; g(a, b) = f_plus(a) + f_minus(b)", NULL},
        {"sonic = 1/3; g(a, b) = f(max(a, sonic)) + (f(min(b, sonic)) - f(sonic))", NULL},
        {"g(a, b) = f(max(a, 0)) + f(min(b, 0))", "engquist_osher"},
        {"scheme = weno3; epsilon = 1e-3; max_speed = 2", "weno3"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(formatted(BURGERS "; lambda = 1/4; %s", cases[i][0]));
        assert_string_equal(pr->shock.scheme ? pr->shock.scheme : "",
                            cases[i][1] ? cases[i][1] : "");
        problem_free(pr);
    }
}

static void an_upwind_name_needs_the_sonic_points_counted(void **state) {
    (void)state;
    /* f' has five zeros in the first and two in the second, so these are no upwind schemes. */
    static const char *const cases[] = {
        "f(u) = u^2/2 - 5/2*u^4 + 10/3*u^6; g(a, b) = f(max(a, 0)) + f(min(b, 0))",
        "f(u) = u^3 - u; g(a, b) = f(a)"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr =
            problem_of(formatted("%s; u_minus = 1; u_plus = -1; lambda = 1/20", cases[i]));
        assert_null(pr->shock.scheme);
        problem_free(pr);
    }
}

static void an_upwind_name_needs_every_sonic_point_known(void **state) {
    (void)state;
    /* Each g is the catalogue's for states on one side of a sonic point that nothing rules out. */
    static const char *const cases[] = {
        "f(u) = u^2/2; u_plus = 1/8; g(a, b) = f(a)", "f(u) = -u^2/2; u_plus = 2; g(a, b) = f(b)",
        "f(u) = u^2/2 - 3*max(u - 2, 0); u_plus = -1; g(a, b) = f(max(a, 0)) + f(min(b, 0))",
        "f(u) = u^2/2 - if(u < 2, 0, 3*u - 6); u_plus = -1; g(a, b) = f(max(a, 0)) + f(min(b, 0))"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = problem_of(formatted("%s; u_minus = 1; lambda = 32/27", cases[i]));
        assert_null(pr->shock.scheme);
        assert_contains(pr->givens, "g(a, b");
        problem_free(pr);
    }
}

static void the_givens_hold_what_the_scheme_needs_and_no_more(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"f(u) = u^2; alpha = 3; beta = 2; g(a, b) = f(a) - alpha*(b - a)",
         "alpha = 3\nf(u) = u^2\ng(a, b) = f(a) - alpha*(b - a)\n"},
        {"f(u) = h(u); h(u) = u^4; scheme = godunov; J = 9", "f(u) = h(u)\nh(u) = u^4\n"},
        {"f(u) = u^2; scheme = weno3; time = rk4; q = 0; max_speed = k(2); k(x) = x",
         "epsilon = 1e-6\nf(u) = u^2\nk(x) = x\n"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr =
            problem_of(formatted("%s; u_minus = 1; u_plus = -1; lambda = 1/8", cases[i][0]));
        assert_string_equal(
            pr->givens, formatted("%slambda = 1/8\n%su_minus = 1\nu_plus = -1\n", cases[i][1],
                                  strstr(cases[i][0], "max_speed") ? "max_speed = k(2)\n" : ""));
        problem_free(pr);
    }
}

/* Smooth data of one sign, and the flux u^2/2 + u^4/12 with its speed. */
static double data(double sign, double x) {
    return sign * (0.3 + 0.4 * exp(x));
}

static double speed_of(double u) {
    return u + u * u * u / 3;
}

/* The error of the flux difference at x = 0: against f(u)_x, or against an exact step. */
static double truncation(const problem *pr, double sign, double h, bool in_time) {
    double z[2 * MAX_HALF_STENCIL + 1], u = data(sign, 0), later = u;
    for (int i = 0; i <= 2 * pr->shock.p; i++)
        z[i] = data(sign, (i - pr->shock.p) * h);
    for (int i = 0; i < 50; i++)
        later = data(sign, -LAMBDA * h * speed_of(later));
    double exact = in_time ? (u - later) / (LAMBDA * h) : speed_of(u) * sign * 0.4;
    return fabs((evaluate(pr, pr->shock.g, z + 1) - evaluate(pr, pr->shock.g, z)) / h - exact);
}

static void every_scheme_has_its_order(void **state) {
    (void)state;
    static const struct {
        const char *name;
        int order;
        bool in_time;
    } schemes[] = {
        {"modified_lax_friedrichs", 1, true},
        {"lax_friedrichs", 1, true},
        {"force", 1, true},
        {"rusanov", 1, true},
        {"engquist_osher", 1, true},
        {"godunov", 1, true},
        {"cole_murman", 1, true},
        {"cole_murman_entropy", 1, true},
        {"lax_wendroff", 2, true},
        {"richtmyer", 2, true},
        {"maccormack", 2, true},
        {"engquist_osher_2", 2, true},
        {"engquist_osher_2_naive", 2, true},
        {"engquist_osher_2_biased", 2, true},
        {"muscl_van_albada", 2, false},
        {"muscl_minmod", 2, false},
        {"weno3", 3, false},
        {"weno5", 5, false},
        {"weno5_z", 5, false},
        {"weno5_m", 5, false},
        {"roe", 1, true},
        {"hll", 1, true},
        {"sweby_minmod", 2, true},
        {"sweby_mc", 2, true},
        {"sweby_superbee", 2, true},
        {"kurganov_tadmor", 2, false},
        {"muscl_mc", 2, false},
        {"muscl_superbee", 2, false},
        {"sweby_van_leer", 2, true},
        {"muscl_van_leer", 2, false},
        {"muscl_koren", 2, false},
        {"jst", 2, false},
    };
    for (size_t i = 0; i < COUNT(schemes); i++) {
        /* A tiny epsilon leaves the WENO weights fully nonlinear. */
        bool weno = schemes[i].order > 2;
        const char *setup = "f(u) = u^2/2 + u^4/12; u_minus = 1; u_plus = -1";
        problem *pr =
            scheme_on(schemes[i].name, weno ? formatted("%s; epsilon = 1e-40", setup) : setup);
        double h = weno ? 0.01 : 0.0002;
        double errors[2];
        for (int k = 0; k < 2; k++)
            errors[k] = truncation(pr, -1, ldexp(h, k), schemes[i].in_time) +
                        truncation(pr, 1, ldexp(h, k), schemes[i].in_time);
        double order = log2(errors[1] / errors[0]);
        if (!(fabs(order - schemes[i].order) < 0.35))
            fail_msg("%s has order %.2f", schemes[i].name, order);
        problem_free(pr);
    }
}

static double sample(unsigned short *random) {
    return 2.5 * erand48(random) - 1.25;
}

/* The three first-order upwind fluxes from their definitions, by a fine walk from a to b. */
static double upwind_flux(int which, double (*f)(double), double a, double b) {
    enum { STEPS = 4000 };
    double variation = 0, extreme = f(a), sign = a < b ? 1 : -1;
    for (int i = 1; i <= STEPS; i++) {
        double here = f(a + (b - a) * i / STEPS);
        variation += fabs(here - f(a + (b - a) * (i - 1) / STEPS));
        extreme = sign * fmin(sign * extreme, sign * here);
    }
    double roe = (f(b) - f(a)) * sign > 0 ? f(a) : f(b);
    return which == 0 ? (f(a) + f(b) - sign * variation) / 2 : which == 1 ? extreme : roe;
}

static double burgers(double u) {
    return u * u / 2;
}

static double concave(double u) {
    return 2 * u - exp(u);
}

static void upwind_fluxes_match_their_definitions(void **state) {
    static const char *const names[] = {"engquist_osher", "godunov", "cole_murman"};
    static const struct {
        const char *setup;
        double (*f)(double), shift;
    } cases[] = {
        {BURGERS, burgers, 0},
        {"f(u) = u^2/2; u_minus = -1; u_plus = 1", burgers, 0},
        {"f(u) = u^2/2; u_minus = 1; u_plus = 0", burgers, 0},
        {"f(u) = u^2/2; u_minus = 2; u_plus = 1", burgers, 2},
        {"f(u) = u^2/2; u_minus = -1; u_plus = -2", burgers, -2},
        {"f(u) = 2*u - exp(u); u_minus = 0; u_plus = conjugate(1, 2)", concave, 0.5},
    };
    for (size_t i = 0; i < 3 * COUNT(cases); i++) {
        problem *pr = scheme_on(names[i % 3], cases[i / 3].setup);
        for (int k = 0; k < 30; k++) {
            double z[] = {sample(*state) + cases[i / 3].shift, sample(*state) + cases[i / 3].shift};
            double expected = upwind_flux((int)(i % 3), cases[i / 3].f, z[0], z[1]);
            assert_true(fabs(evaluate(pr, pr->shock.g, z) - expected) < 1e-6);
        }
        problem_free(pr);
    }
}

typedef enum { WEIGHTS_JS, WEIGHTS_Z, WEIGHTS_M } weno_weights;

/* The value at the right edge of the middle of five cells, as Jiang and Shu write it. */
static double weno_edge(const double *z, int step, weno_weights kind) {
    bool z_weights = kind == WEIGHTS_Z;
    double v[5], weights[3], unmapped = 0, sum = 0, total = 0;
    for (int i = 0; i < 5; i++)
        v[i] = (burgers(z[i * step]) + step * MAX_SPEED * z[i * step]) / 2;
    double edges[] = {2 * v[0] - 7 * v[1] + 11 * v[2], -v[1] + 5 * v[2] + 2 * v[3],
                      2 * v[2] + 5 * v[3] - v[4]};
    double slopes[] = {v[0] - 4 * v[1] + 3 * v[2], v[1] - v[3], 3 * v[2] - 4 * v[3] + v[4]};
    double ideal[] = {0.1, 0.6, 0.3}, beta[3];
    for (int k = 0; k < 3; k++)
        beta[k] = 13.0 / 12 * pow(v[k] - 2 * v[k + 1] + v[k + 2], 2) + pow(slopes[k], 2) / 4;
    for (int k = 0; k < 3; k++) {
        double ratio = (z_weights ? beta[0] - beta[2] : 1) / (EPSILON + beta[k]);
        weights[k] = ideal[k] * (z_weights + ratio * ratio);
        unmapped += weights[k];
    }
    for (int k = 0; k < 3; k++) {
        double w = weights[k] / unmapped, d = ideal[k];
        double weight =
            kind == WEIGHTS_M ? w * (d + d * d - 3 * d * w + w * w) / (d * d + w * (1 - 2 * d)) : w;
        sum += weight * edges[k] / 6;
        total += weight;
    }
    return sum / total;
}

/* The same for seven cells, with the tables of Balsara and Shu (2000). */
static double weno7_edge(const double *z, int step) {
    static const double edges[4][4] = {
        {-3, 13, -23, 25}, {1, -5, 13, 3}, {-1, 7, 7, -1}, {3, 13, -5, 1}};
    static const double forms[4][10] = {
        {547, -3882, 4642, -1854, 7043, -17246, 7042, 11003, -9402, 2107},
        {267, -1642, 1602, -494, 2843, -5966, 1922, 3443, -2522, 547},
        {547, -2522, 1922, -494, 3443, -5966, 1602, 2843, -1642, 267},
        {2107, -9402, 7042, -1854, 11003, -17246, 4642, 7043, -3882, 547}};
    static const double ideal[] = {1, 12, 18, 4};
    long double v[7], sum = 0, total = 0;
    for (int i = 0; i < 7; i++)
        v[i] = (burgers(z[i * step]) + step * MAX_SPEED * z[i * step]) / 2;
    for (int k = 0; k < 4; k++) {
        long double beta = 0, edge = 0;
        for (int i = 0, term = 0; i < 4; i++) {
            edge += edges[k][i] * v[k + i] / 12;
            for (int j = i; j < 4; j++)
                beta += forms[k][term++] * v[k + i] * v[k + j] / 240;
        }
        sum += edge * ideal[k] / powl(EPSILON + beta, 2);
        total += ideal[k] / powl(EPSILON + beta, 2);
    }
    return (double)(sum / total);
}

static double harten(double a, double b) {
    double s = fabs(a + b) / 2, q = s < 0.1 ? (s * s + 0.01) / 0.2 : s;
    return (burgers(a) + burgers(b) - q * (b - a)) / 2;
}

static double three_case_hll(double a, double b) {
    double l = fmin(a, b), r = fmax(a, b);
    return l >= 0   ? burgers(a)
           : r <= 0 ? burgers(b)
                    : (r * burgers(a) - l * burgers(b) + l * r * (b - a)) / (r - l);
}

static double jameson(const double *u) {
    double nu = 0;
    for (int j = 1; j <= 2; j++)
        nu = fmax(nu, fabs(u[j - 1] - 2 * u[j] + u[j + 1]) /
                          (fabs(u[j - 1]) + 2 * fabs(u[j]) + fabs(u[j + 1])));
    double damping =
        nu / 2 * (u[2] - u[1]) - fmax(0, 1.0 / 32 - nu / 2) * (u[3] - 3 * u[2] + 3 * u[1] - u[0]);
    return (burgers(u[1]) + burgers(u[2]) - (fabs(u[1]) + fabs(u[2])) * damping) / 2;
}

/* The wave-propagation form, with superbee's phi(r). */
static double limited_waves(const double *u) {
    double s = (u[1] + u[2]) / 2, wave = u[2] - u[1],
           r = (s > 0 ? u[1] - u[0] : u[3] - u[2]) / wave;
    double phi = fmax(0, fmax(fmin(2 * r, 1), fmin(r, 2)));
    return burgers(u[s > 0 ? 1 : 2]) + fabs(s) * (1 - LAMBDA * fabs(s)) / 2 * phi * wave;
}

/* Engquist and Osher's second-order flux for Burgers' equation, with their switches w and z. */
static double one_sided(const double *u, double w, double z) {
    double plus = burgers(fmax(u[1], 0)), minus = burgers(fmin(u[2], 0));
    return plus + minus +
           fmax(w, 0) / 2 * (u[1] - u[0] - LAMBDA * (plus - burgers(fmax(u[0], 0)))) -
           fmin(z, 0) / 2 * (u[3] - u[2] + LAMBDA * (burgers(fmin(u[3], 0)) - minus));
}

static double entropy_switch(double a, double b) {
    double damping = 1 / (4 * LAMBDA) - 1.0 / 6;
    return a * b < 0
               ? burgers(b) - (b - a) / 2 * (2 * b / 3 + a / 3 + damping * (fabs(a) + fabs(b)))
               : burgers(a + b >= 0 ? a : b);
}

static void rewritten_fluxes_match_the_papers(void **state) {
    static const char *const names[] = {"weno5",
                                        "weno5_z",
                                        "engquist_osher_2",
                                        "engquist_osher_2_biased",
                                        "cole_murman_entropy",
                                        "weno5_m",
                                        "weno7",
                                        "roe",
                                        "hll",
                                        "jst",
                                        "sweby_superbee"};
    for (size_t i = 0; i < COUNT(names); i++) {
        problem *pr = scheme_on(names[i], BURGERS);
        for (int k = 0; k < 60; k++) {
            double u[8];
            for (int j = 0; j < 8; j++)
                u[j] = sample(*state) * (k % 2 ? 1 : 1e-3);
            double expected[] = {
                weno_edge(u, 1, WEIGHTS_JS) + weno_edge(u + 5, -1, WEIGHTS_JS),
                weno_edge(u, 1, WEIGHTS_Z) + weno_edge(u + 5, -1, WEIGHTS_Z),
                one_sided(u, u[2] > 0 ? fmin(u[0], u[1]) : 0, u[1] < 0 ? fmax(u[2], u[3]) : 0),
                one_sided(u, fmin(fmin(u[0], u[1]), u[2]), fmax(fmax(u[1], u[2]), u[3])),
                entropy_switch(u[0], u[1]),
                weno_edge(u, 1, WEIGHTS_M) + weno_edge(u + 5, -1, WEIGHTS_M),
                weno7_edge(u, 1) + weno7_edge(u + 7, -1),
                harten(u[0], u[1]),
                three_case_hll(u[0], u[1]),
                jameson(u),
                limited_waves(u)};
            assert_true(fabs(evaluate(pr, pr->shock.g, u) - expected[i]) < 1e-13);
        }
        problem_free(pr);
    }
}

/* Steady profiles at q = 1/4 carry the flux f(1) across every edge. */
static void known_profiles_are_steady(void **state) {
    (void)state;
    static const struct {
        const char *name;
        double u[10];
    } cases[] = {
        {"godunov", {1, 1, 1, 1, 0.5, -1, -1, -1, -1, -1}},
        {"engquist_osher", {1, 1, 1, 1, 0.4114378278, -0.9114378278, -1, -1, -1, -1}},
        {"engquist_osher_2", {1, 1, 1, 1, 0.4114378278, -0.9114378278, -1, -1, -1, -1}},
        {"engquist_osher_2_biased", {1, 1, 1, 1, 0.4114378278, -0.9114378278, -1, -1, -1, -1}},
        {"engquist_osher_2_naive",
         {1, 1, 1, 1.2146482335, 0.4545002640, -1.1321479850, -1.0370005124, -1, -1, -1}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        problem *pr = scheme_on(cases[i].name, BURGERS);
        for (int j = 0; j + 2 * pr->shock.p <= 10; j++)
            assert_true(fabs(evaluate(pr, pr->shock.g, cases[i].u + j) - 0.5) < 1e-9);
        problem_free(pr);
    }
}

int main(void) {
    unsigned short random[3] = {1, 2, 3};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scheme_is_consistent_and_recognised),
        cmocka_unit_test(only_the_formula_names_a_scheme),
        cmocka_unit_test(an_upwind_name_needs_the_sonic_points_counted),
        cmocka_unit_test(an_upwind_name_needs_every_sonic_point_known),
        cmocka_unit_test(the_givens_hold_what_the_scheme_needs_and_no_more),
        cmocka_unit_test(every_scheme_has_its_order),
        cmocka_unit_test_prestate(upwind_fluxes_match_their_definitions, random),
        cmocka_unit_test_prestate(rewritten_fluxes_match_the_papers, random),
        cmocka_unit_test(known_profiles_are_steady),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
