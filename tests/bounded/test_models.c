/* The three models from problem file to enclosure, against independent floating-point values. */
#include "support/proofs.h"

#include "trusted/base/decimal.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DUCT "proofs/duct-engquist-osher.shock"
#define BURGERS "proofs/duct-burgers.shock"
#define GAS "proofs/p-system.shock"
#define AIRFOIL "proofs/airfoil.shock"

static json_t *json_of(const char *command) {
    outcome result = run_script(formatted("\"$SHOCKCERT\" %s --json", command));
    assert_outcome(result, 0, "{");
    json_t *value = json_loads(result.out, 0, NULL);
    assert_non_null(value);
    return value;
}

static double figure(const json_t *object, const char *key) {
    fmpq_t x;
    fmpq_init(x);
    assert_non_null(json_string_value(json_object_get(object, key)));
    assert_true(rational_parse(x, json_string_value(json_object_get(object, key))));
    double value = fmpq_get_d(x);
    fmpq_clear(x);
    return value;
}

/* Proves, then audits and evaluates: the result of `prove` with the list "cells" added. */
static json_t *solved(const char *file, const char *settings) {
    const char *path = scratch_path("solved.cert");
    json_t *result = json_of(formatted("prove %s %s --no-sign -o %s", file, settings, path));
    json_t *values = json_of(formatted("eval %s --digits 14", path));
    json_object_set(result, "cells", json_object_get(values, "cells"));
    json_decref(values);
    return result;
}

static double cell(const json_t *result, size_t index) {
    const json_t *entry = json_array_get(json_object_get(result, "cells"), index);
    double lo = figure(entry, "lo"), hi = figure(entry, "hi");
    assert_true(lo <= hi && hi - lo < 1e-13);
    return lo;
}

static double bound(const json_t *result, const char *name) {
    return figure(json_object_get(result, "bounds"), name);
}

static const char *word(const json_t *result, const char *key) {
    return json_string_value(json_object_get(result, key));
}

/* Row `back` from the end of a simulated table. */
static double simulated(const json_t *run, const char *table, const char *column, size_t back) {
    const json_t *values = json_object_get(json_object_get(run, table), column);
    assert_true(json_array_size(values) > back);
    return json_number_value(json_array_get(values, json_array_size(values) - 1 - back));
}

static void assert_near(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.12g is not within %g of %.12g", value, tolerance, expected);
}

static void test_duct_layers_and_rates(void **state) {
    (void)state;
    static const struct {
        const char *file, *scheme;
        int N, shock, j;
        double u, next, eigenvalue;
    } cases[] = {
        {DUCT, "engquist_osher", 40, 1, 10, 1.2464467184, 0.7163247486, -3.153937},
        {DUCT, "godunov", 40, 1, 10, 1.3718478702, 0.6702948788, -1.970896},
        {DUCT, "lorenz_2", 40, 1, 9, 1.0855003653, 0.6832710017, -3.457390},
        {DUCT, "engquist_osher", 40, 2, 29, 1.3793632225, 0.7842241391, 3.184248},
        {DUCT, "godunov", 40, 2, 29, 1.4932135942, 0.7481070489, 5.515631},
        {DUCT, "lorenz_2", 40, 2, 30, 1.4458630276, 0.8379281869, 3.511068},
        {DUCT, "engquist_osher", 160, 1, 37, 1.4872454444, 0.9234775423, -3.448253},
        {DUCT, "godunov", 160, 2, 122, 1.0708635015, 0.6664318554, 3.060976},
        {DUCT, "lorenz_2", 160, 2, 123, 1.1428561846, 0.6801054008, 3.528787},
        {BURGERS, "engquist_osher", 40, 1, 15, 0.0743879593, -1.2186090804, -0.247126},
        {BURGERS, "godunov", 40, 2, 24, 1.2268005960, -0.0552951739, 0.25},
        {BURGERS, "lorenz_2", 160, 1, 53, 0.6363447658, -1.0410697737, -0.332756},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *result = solved(
            cases[i].file, formatted("--set scheme=%s --set N=%d --set shock=%d --set kappa=%s",
                                     cases[i].scheme, cases[i].N, cases[i].shock,
                                     strcmp(cases[i].file, DUCT) == 0 ? "1/16" : "2/5"));
        bool stable = cases[i].eigenvalue > 0;
        assert_int_equal(json_array_size(json_object_get(result, "cells")), cases[i].N + 1);
        assert_near(cell(result, (size_t)cases[i].j), cases[i].u, 1e-10);
        assert_near(cell(result, (size_t)cases[i].j + 1), cases[i].next, 1e-10);
        assert_string_equal(word(result, "claim"),
                            stable ? "stable-solution" : "unstable-solution");
        double rate = bound(result, stable ? "decay_rate" : "growth_rate");
        assert_near(rate / fabs(cases[i].eigenvalue), 0.999, 0.001);
        assert_contains(word(result, "statement"), formatted("the scheme %s ", cases[i].scheme));
        assert_contains(
            word(result, "statement"),
            formatted("j <= %d, and f'(u_j) < 0 for j >= %d.", cases[i].j, cases[i].j + 1));
        json_decref(result);
    }
}

/* Away from the shock at 2/3, against U_l = 1 + x - x^2 and U_r = -13/9 + x - x^2. */
static double burgers_error(const char *scheme, int N) {
    json_t *result = solved(BURGERS, formatted("--set scheme=%s --set N=%d", scheme, N));
    double error = 0;
    for (int j = 0; j <= N; j++) {
        double x = (double)j / N, exact = (x < 2.0 / 3 ? 1 : -13.0 / 9) + x - x * x;
        if (fabs(x - 2.0 / 3) > 0.05)
            error = fmax(error, fabs(cell(result, (size_t)j) - exact));
    }
    json_decref(result);
    return error;
}

static void test_duct_orders(void **state) {
    (void)state;
    static const char *const schemes[] = {"engquist_osher", "godunov", "lorenz_2"};
    for (int i = 0; i < 3; i++)
        assert_near(log2(burgers_error(schemes[i], 160) / burgers_error(schemes[i], 640)) / 2,
                    i < 2 ? 1 : 2, 0.03);
}

static void test_other_ducts(void **state) {
    (void)state;
    /* u -> -u turns Burgers' example into one with a concave flux. */
    json_t *result = solved(BURGERS, "--set 'f(u)=-u^2/2' --set u_minus=-1 --set u_plus=13/9");
    assert_near(cell(result, 26), -1.0474121559, 1e-10);
    json_decref(result);
    /* By symmetry the middle cell is exactly sonic, on the flux's kink. */
    result = solved(BURGERS, "--set 'b(x,u)=u' --set u_plus=-1 --set shock=1 --set scheme=godunov");
    assert_near(cell(result, 20), 0, 1e-20);
    assert_string_equal(word(result, "claim"), "stable-solution");
    json_decref(result);
    /* Several records. The shock of the differential equation is at 0.77038. */
    result = solved(DUCT, "--set N=5000");
    assert_true(cell(result, 3848) > 1.49 && cell(result, 3855) < 0.67);
    json_decref(result);
    const char *path = scratch_path("solved.cert"), *edited = scratch_path("edited.cert");
    for (long line = 1; line <= 3; line++) {
        line_replace(edited, path, line, line == 2 ? line_load(path, 1) : NULL);
        assert_invalid(edited, "missing or repeated");
    }
}

static void test_duct_simulation_finds_the_stable_shock(void **state) {
    (void)state;
    json_t *run = json_of("simulate " DUCT);
    assert_near(simulated(run, "profiles", "u", 40 - 29), 1.3793632225, 1e-6);
    assert_true(simulated(run, "history", "residual", 0) < 1e-5);
    json_decref(run);
}

static void test_p_system(void **state) {
    (void)state;
    json_t *result = solved(GAS, ""), *run = json_of("simulate " GAS " --set T=2");
    assert_near(cell(result, 10), 0.0414970264, 1e-10);
    assert_near(cell(result, 21 + 10), 0.9987041390, 1e-10);
    assert_near(bound(result, "region_margin"), 0.14508 - 3e-4, 3e-4);
    assert_near(bound(result, "energy_end"), 2.79504993e-3 + 3e-6, 3e-6);
    assert_contains(word(result, "statement"), "(3.1)");
    assert_near(simulated(run, "history", "energy", 320), 8.51024273e-2, 1e-10);
    assert_near(simulated(run, "history", "energy", 240), 2.79504993e-3, 1e-11);
    assert_near(simulated(run, "history", "energy", 0), 5.11590e-9, 1e-14);
    double drop = INFINITY;
    for (size_t back = 240; back < 320; back++)
        drop = fmin(drop, simulated(run, "history", "energy", back + 1) -
                              simulated(run, "history", "energy", back));
    assert_near(bound(result, "energy_drop_min") / drop, 0.998, 0.002);
    json_decref(result);
    json_decref(run);
}

/* One step of (1.13) or (1.14), written out. With d = 1/5 both are the same average. */
static void test_explicit_steps(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        double weight; /* dt d / dx^2 */
    } cases[] = {{"scheme=explicit", 0.25},
                 {"scheme=explicit --set d=1/5", 0.5},
                 {"scheme=lax_friedrichs", 0.5}};
    double u[3], v[3];
    for (int i = 0; i < 3; i++)
        u[i] = sin(M_PI * (i + 2) / 20) / 2, v[i] = 1 + sin(M_PI * (i + 2) / 10) / 4;
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *result = solved(GAS, formatted("--set T=1/160 --set %s", cases[i].settings));
        double w = cases[i].weight;
        assert_near(cell(result, 3),
                    u[1] + w * (u[0] - 2 * u[1] + u[2]) + (pow(v[0], -1.4) - pow(v[2], -1.4)) / 16,
                    1e-13);
        assert_near(cell(result, 21 + 3), v[1] + w * (v[0] - 2 * v[1] + v[2]) + (u[2] - u[0]) / 16,
                    1e-13);
        json_decref(result);
    }
}

static void test_airfoil_simulation(void **state) {
    (void)state;
    static const double wall[] = {-.58, -.07, .45,  1.11, 1.74, 2.20, 2.62,
                                  2.99, 3.31, 3.55, 3.10, -.68, -1.28};
    static const double cole_murman_shock[] = {3.71, -1.39, -1.23};
    json_t *run = json_of("simulate " AIRFOIL);
    json_t *other = json_of("simulate " AIRFOIL " --set scheme=cole_murman");
    for (size_t i = 0; i < COUNT(wall); i++) {
        size_t back = 61 * 25 - 1 - (24 + i);
        assert_near(simulated(run, "profiles", "u", back), wall[i], 0.006);
        assert_near(simulated(other, "profiles", "u", back),
                    i < 10 ? wall[i] : cole_murman_shock[i - 10], 0.02);
    }
    json_decref(run);
    json_decref(other);
}

static double small_disturbance(double u) {
    return 1.2 * u * u - 2.65 * u;
}

/* The stored certificate's u and phi must satisfy (2.8) as the paper prints it. */
static void test_airfoil_solves_the_steady_scheme(void **state) {
    (void)state;
    json_t *result = json_of("eval proofs/airfoil.cert --digits 14");
    const double sonic = 2.65 / 2.4;
    int supersonic = 0;
    for (size_t k = 0; k <= 24; k++)
        for (size_t j = 1; j < 60; j++) {
            size_t u = 61 * k + j, phi = u + 61 * 25;
            double before = j > 1 ? cell(result, u - 2) : 0, here = cell(result, u - 1);
            double wall = j >= 24 && j <= 35 ? 4.2 * cos(M_PI * ((double)j - 23.5) / 12) : 0;
            double below = k > 0 ? 12 * (cell(result, phi) - cell(result, phi - 61)) : wall;
            double above = k < 24 ? 12 * (cell(result, phi + 61) - cell(result, phi)) : 0;
            assert_near(small_disturbance(fmax(here, sonic)) -
                            small_disturbance(fmax(before, sonic)) +
                            small_disturbance(fmin(cell(result, u), sonic)) -
                            small_disturbance(fmin(here, sonic)),
                        above - below, 1e-11);
            assert_near(here, 12 * (cell(result, phi) - cell(result, phi - 1)), 1e-11);
            supersonic += here > sonic;
        }
    assert_int_equal(supersonic, 28);
    json_decref(result);
}

#define PROVE(file, settings) "shockcert prove " file " --no-sign -o out.cert " settings
#define SIMULATE(file, settings) "shockcert simulate " file " " settings

static void test_outcomes(void **state) {
    (void)state;
    static const shell_step steps[] = {
        {"for c in proofs/duct-*.cert proofs/p-system.cert; do shockcert audit $c || exit; done", 0,
         "valid"},
        {"shockcert show proofs/duct-unstable.cert", 0, "maximum norm. In every cell"},
        {"shockcert show proofs/airfoil.cert", 0, "wall((j + 1/2) dx) below"},
        {"sed 's/shock = 1/shock = 2/' proofs/duct-unstable.cert >other.cert && "
         "shockcert audit other.cert --problem " DUCT,
         0, "`shock = 2` asks for is not checked"},
        {PROVE(AIRFOIL, "--set N=30 --set M=6"), 0, "the scheme engquist_osher has"},
        {PROVE(AIRFOIL, "--set N=30 --set M=6 --set scheme=cole_murman"), 0, "cole_murman has"},
        {PROVE(AIRFOIL, "--set N=30 --set M=6 --set scheme=cole_murman_entropy"), 0, "entropy has"},
        {PROVE(AIRFOIL, "--set N=10 --set M=2 --set 'f(u)=u^2-K*u'"), 0, "problem's own scheme"},
        {PROVE(AIRFOIL, "--set N=1000 --set M=100"), 1, "too large"},
        {PROVE(AIRFOIL, "--set 'wall(x)=log(x-1)'"), 1, "wall(x) is undefined at j = 1"},
        {SIMULATE(AIRFOIL, "--set cfl=3"), 1, ", k = 0 the velocity"},
        {PROVE(DUCT, "--set shock=3"), 2, "`shock = 2` is near x = 0.7704"},
        {PROVE(DUCT, "--set u_plus=0.3"), 1, "no shock position: J(x)"},
        {PROVE(DUCT, "--set u_minus=0.9"), 1, "must enter supersonic"},
        {PROVE(DUCT, "--set N=5"), 1, "no shock position on this mesh"},
        {PROVE(DUCT, "--set N=1e6"), 2, "too large: the limit is 200000"},
        {PROVE(DUCT, "--set 'f(u)=u-log(u)' --set u_plus=-1"), 2, "outside the domain of f"},
        {PROVE(DUCT, "--set 'b(x,u)=log(u-1)'"), 1, "at x = 1 the state u_plus"},
        {PROVE(DUCT, "--set u_max=8/5"), 1, "at j = 0 the state 1.6 is beyond u_max"},
        {PROVE(DUCT, "--set u_min=8/15"), 1, "at j = 40 the state 0.533333 is beyond u_min"},
        {PROVE(DUCT, "--set 'H in [3,4]'"), 2, "takes no range"},
        {PROVE(DUCT, "--set scheme=lorenz_2"), 2, "kappa is not defined"},
        {PROVE(BURGERS, "--set 'smooth_switch(r)=r/2'"), 0, "not checked for consistency"},
        {SIMULATE(DUCT, "--set 'u0(x)=x-1/2'"), 1, "at j = 19 the scheme is undefined"},
        {SIMULATE(BURGERS, "--set 'b(x,u)=-9*u^3' --set scheme=godunov"), 1, "blew up at step"},
        {SIMULATE(DUCT, "--cells 9"), 2, "--set changes them"},
        {PROVE(GAS, "--set dt=1/146"), 1, "dt = 1/146 exceeds its limit 0.00676659"},
        {PROVE(GAS, "--set dx=1/13"), 1, "dx = 1/13 exceeds its limit 0.07357"},
        {PROVE(GAS, "--set scheme=explicit --set d=0.21"), 1, "dt = 1/160 exceeds"},
        {PROVE(GAS, "--set scheme=explicit --set dt=1/146"), 1, "dt = 1/146 exceeds"},
        {PROVE(GAS, "--set scheme=lax_friedrichs --set dt=1/54"), 1, "dt = 1/54 exceeds"},
        {PROVE(GAS, "--set 'p(v)=1/v' --set dx=1/10 --set dt=1/40"), 0, "(3.1)"},
        {PROVE(GAS, "--set dt=0.003"), 2, "T/dt must be a whole number"},
        {PROVE(GAS, "--set c=0"), 1, "the limit on dx is undefined"},
        {PROVE(GAS, "--set 'p(v)=-v'"), 1, "p'' > 0 is not shown"},
        {PROVE(GAS, "--set 'p(v)=(v-1)^2'"), 1, "p' < 0 is not shown for v in"},
        {PROVE(GAS, "--set 'p(v)=1/v+0*log(abs(v-0.6))'"), 1, "p may be undefined"},
        {PROVE(GAS, "--set 'v0(x)=1-5*x*(1-x)'"), 1, "j = 6 the volume v = -0.05 is outside"},
        {PROVE(GAS, "--set 'v0(x)=if(x<1/2,1.2,0.9)'"), 1, "v0(x) is undefined at j = 10"},
        {PROVE(GAS, "--set 'u0(x)=sin(pi*x)'"), 1, "initial data: at j = 9"},
        {PROVE(GAS, "--set 'u0(x)=0' --set 'v0(x)=1'"), 1, "step 1: the energy"},
        {PROVE(GAS, "--set scheme=explicit --set d=1e-9 --set dx_limit=1"), 1,
         "step 1: the energy"},
        {PROVE(GAS, "--set dt=1/2 --set dt_limit=1"), 0, "the problem's conditions"},
        {SIMULATE(GAS, "--set scheme=explicit --set dt=1/20 --set T=5"), 1, "domain of p"},
    };
    assert_steps(steps, COUNT(steps));
}

static void assert_edit_invalid(const char *path, const char *old, const char *new,
                                const char *part) {
    assert_invalid(scratch_write("edited.cert", with_replaced(contents_of(path), old, new)), part);
}

static void test_false_certificates(void **state) {
    (void)state;
    const char *stable = "proofs/duct-engquist-osher.cert", *gas = "proofs/p-system.cert";
    assert_edit_invalid(stable, "\"rate\":\"", "\"rate\":\"-", "not confirmed");
    assert_edit_invalid("proofs/duct-unstable.cert", "\"rate\":\"-", "\"rate\":\"",
                        "not confirmed");
    assert_edit_invalid(stable, "\"radius\":\"5e-4", "\"radius\":\"0.2", "singular");
    assert_edit_invalid(stable, "\"radius\":\"", "\"radius\":\"-", "not below the radius");
    assert_edit_invalid(stable, "[1.58", "[1.59", "distance");
    assert_edit_invalid(stable, "\"values\":[1.", "\"values\":[1,1.", "values");
    assert_edit_invalid(stable, "\"precision\":128", "\"precision\":99999", "precision");
    assert_edit_invalid(gas, "\"v_max\":\"1.2", "\"v_max\":\"1.1", "exceeds v_max");
    assert_edit_invalid(gas, "dt = 1/160", "dt = 1/100", "exceeds its limit");
    assert_edit_invalid(gas, "\"radius\":\"", "\"radius\":\"-", "step 1: at j");
    line_replace(scratch_path("edited.cert"), gas, 1, NULL);
    assert_invalid(scratch_path("edited.cert"), "");
    /* With a g of its own the equations do not change with f. */
    const char *own = proved("own.cert", "model = duct\nN = 40\nshock = 2\nf(u) = u^2/2\n"
                                         "g(l, r) = max(l, 0)^2/2 + min(r, 0)^2/2\n"
                                         "b(x, u) = (2*x - 1)*u\nu_minus = 1\nu_plus = -13/9\n");
    assert_valid(own);
    assert_edit_invalid(own, "f(u) = u^2/2", "f(u) = u", "f'(u_minus) > 0 > f'(u_plus)");
    assert_edit_invalid(own, "f(u) = u^2/2", "f(u) = -u", "f'(u_minus) > 0 > f'(u_plus)");
    assert_edit_invalid(own, "f(u) = u^2/2", "f(u) = u^4 - u^2", "just one zero");
    /* The largest u_j is 1.23928 and r = 0.0005; f' gets a second zero at 1.2395 or 1.24. */
    assert_edit_invalid(own, "f(u) = u^2/2", "f(u) = 2479*u^2/4000 - u^3/3", "just one zero");
    assert_valid(scratch_write("edited.cert", with_replaced(contents_of(own), "f(u) = u^2/2",
                                                            "f(u) = 31*u^2/50 - u^3/3")));
}

/* Scripts run in the scratch folder. */
static int link_proofs(void **state) {
    (void)state;
    char folder[PATH_MAX];
    return !realpath("proofs", folder) || symlink(folder, scratch_path("proofs"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_duct_layers_and_rates),
        cmocka_unit_test(test_duct_orders),
        cmocka_unit_test(test_other_ducts),
        cmocka_unit_test(test_duct_simulation_finds_the_stable_shock),
        cmocka_unit_test(test_p_system),
        cmocka_unit_test(test_explicit_steps),
        cmocka_unit_test(test_airfoil_simulation),
        cmocka_unit_test(test_airfoil_solves_the_steady_scheme),
        cmocka_unit_test(test_outcomes),
        cmocka_unit_test(test_false_certificates),
    };
    return cmocka_run_group_tests(tests, link_proofs, NULL);
}
