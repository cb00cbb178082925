#include "support/systems.h"

#include "numerics/float_machine.h"

#include <math.h>

#define REST GAS_FLUX "lambda = 1/5\n"
#define LEFT "u_minus = [2/3, 4/3]\n"
#define FLUX(extra) GAS_LAW GAS_ENDS "lambda = 1/5\ng(a, b) = (f(a) + f(b))/2 - 2*(b - a) + " extra

/* What the checker says, and then what `prove` says. */
static const char *const UNMET[][3] = {
    {GAS_LAW GAS_ENDS GAS_FLUX "lambda = 0", "lambda > 0", "lambda > 0"},
    {GAS_LAW GAS_ENDS GAS_FLUX "lambda in [-1/9, 1/9]", "lambda > 0", "lambda > 0"},
    {"f(u) = [u[1]^2, 0]\nu_minus = [1, 0]\nu_plus = [-1, 1/(k - 1)]\nk in [0, 2]\n"
     "g(a, b) = f(a)\nlambda = 1/5",
     "component 2 of an end state is undefined", "undefined"},
    {GAS_LAW LEFT "u_plus = [2/3, 4/3]\n" REST, "must differ", "they are equal"},
    {"f(u) = [u[1], u[2]^2]\nu_minus = [1, 1]\nu_plus = [1, -1]\n" REST, "in their first component",
     "with component 2 first"},
    {GAS_LAW LEFT "u_plus = [4/3 + 1e-30, 4/3]\n" REST, "jump condition of a standing shock",
     "about 1.67e-30 in component 2"},
    {GAS_LAW LEFT "u_plus = [4/3, 4/3 + 1e-30]\n" REST, "not confirmed in component 1",
     "about 1e-30 in component 1"},
    {GAS_LAW "u_minus = [2/3, 5/3]\nu_plus = [4/3, 2]\n" REST, "jump condition",
     "moving shock, with a speed of about 0.5,"},
    {GAS_LAW LEFT "u_plus = [1, 1]\n" REST, "jump condition", "not the two sides of one shock"},
    {GAS_LAW "u_minus = [-2/3, 4/3]\nu_plus = [4/3, 4/3]\n" REST, "jump condition",
     "u_minus are complex, as with a negative density"},
    {"f(u) = u^2/2\nu_minus = 1\nu_plus = 0\n" REST, "jump condition", "only of a standing shock"},
    {"f(u) = [u[1]^2, 0*log(u[1])]\nu_minus = [1, 0]\nu_plus = [-1, 0]\n" REST,
     "jump condition of a standing shock, f(u_minus) = f(u_plus), is not confirmed in component 2",
     "must be defined"},
    {FLUX("[0, 1e-30*(a[1] - 2/3)]"), "at u = u_plus", "at u_plus they are about 6.67e-31 apart"},
    {FLUX("[1e-30*(a[1] - 4/3), 0]"), "at u = u_minus", "apart in component 1"},
    {FLUX("[0, 1/(b[1] - a[1])]"), "must be defined", "undefined on constant data"},
    {FLUX("[0, if(a[1] > 2/3, 0, if(a[1] < 2/3, 0, 1e-30))]"), "at u = u_minus", "at u_minus"}};

static void unmet_hypotheses_are_named(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(UNMET); i++) {
        fault why;
        system_model m;
        const char *contents = formatted("property = exists\nq = 1/4\n%s\n", UNMET[i][0]);
        problem *pr = problem_of(contents);
        assert_false(system_init(&m, pr, &why));
        assert_contains(why.message, UNMET[i][1]);
        system_clear(&m);
        problem_free(pr);
        assert_not_proved(contents, UNMET[i][2]);
    }
}

static void end_states_of_no_shock_are_named(void **state) {
    (void)state;
    assert_not_proved(GAS_LAW "u_plus = [2/3, 4/3]\nu_minus = [4/3, 4/3]\nproperty = exists\n" REST,
                      "are the end states exchanged?");
    assert_not_proved("f(u) = [u[1]*u[2], u[2]]\nu_minus = [1, 0]\nu_plus = [2, 0]\n"
                      "property = exists\n" REST,
                      "standing contact");
}

static void a_conjugate_state_meets_the_jump_condition(void **state) {
    (void)state;
    system_fixture f;
    system_fixture_init(&f, "f(u) = exp(u) - u\nu_minus = 1\nu_plus = conjugate(-3, 0)\n" REST);
    assert_int_equal(f.model.n, 1);
    system_fixture_clear(&f);
}

static void run(double *out, const program *code, size_t count, const double *in, size_t inputs) {
    fault why;
    const double *from[MAX_SYSTEM_INPUTS];
    double *to[64];
    for (size_t i = 0; i < inputs; i++)
        from[i] = in + i;
    for (size_t i = 0; i < count; i++)
        to[i] = out + i;
    float_machine *m = float_machine_new(code, &why);
    float_machine_run(m, to, from, 1);
    float_machine_free(m);
}

/* G = (f(a) + f(b))/2 - 2 (b - a) - f(u-), with U = (1 - 2z/3, 4/3 + v). */
static void gas_residual(double G[2], const double X[3][2]) {
    double U[2][2];
    for (int l = 0; l < 2; l++)
        U[l][0] = 1 - 2 * (X[l + 1][0] - X[l][0]) / 3, U[l][1] = 4. / 3 + X[l + 1][1];
    for (int a = 0; a < 2; a++) {
        G[a] = -2 * (U[1][a] - U[0][a]) - (a ? 28. / 9 : 4. / 3);
        for (int l = 0; l < 2; l++)
            G[a] += (a ? U[l][1] * U[l][1] / U[l][0] + U[l][0] * U[l][0] : U[l][1]) / 2;
    }
}

static void the_jacobian_is_that_of_the_unknowns(void **state) {
    (void)state;
    system_fixture f;
    system_fixture_init(&f, GAS);
    double X[3][2] = {{0.1, 0.7}, {0.4, 0.2}, {0.3, -0.1}}, out[14], G[2], moved[2], U[2];
    const double Z[] = {0.3, 0.2, -0.1, -0.1};
    run(U, f.model.cell, 2, Z, 2);
    assert_true(fabs(U[0] - 0.8) + fabs(U[1] - 23. / 15) < 1e-15);
    run(out, f.model.jacobian, COUNT(out), Z, 4);
    gas_residual(G, (const double(*)[2])X);
    assert_true(fabs(out[0] - G[0]) + fabs(out[1] - G[1]) < 1e-14);
    for (int i = 0; i < 6; i++) {
        X[i / 2][i % 2] += 1e-7;
        gas_residual(moved, (const double(*)[2])X);
        X[i / 2][i % 2] -= 1e-7;
        for (int a = 0; a < 2; a++)
            assert_true(fabs(out[system_slope(&f.model, i / 2, a, i % 2)] -
                             (moved[a] - G[a]) / 1e-7) < 1e-5);
    }
    assert_null(f.model.transverse);
    system_fixture_clear(&f);
}

/* In y the gas is at rest, so Rusanov's flux has the slopes (B +- c)/2, with B = h'(U). */
static void the_transverse_flux_sees_the_other_velocity(void **state) {
    (void)state;
    system_fixture f;
    system_fixture_init(&f, "system = euler_2d\nmach = 3\nscheme = rusanov\nlambda = 1/5\n"
                            "wave_number = pi\n");
    double out[36], c = sqrt(1.4 * 0.4 * 2);
    run(out, f.model.transverse, COUNT(out), (double[]){1, 2, 0, 4}, 4);
    assert_true(fabs(out[2] - 0.8) < 1e-15);
    assert_true(fabs(out[system_slope(&f.model, 0, 0, 0)] - c / 2) < 1e-15);
    assert_true(fabs(out[system_slope(&f.model, 1, 0, 0)] + c / 2) < 1e-15);
    assert_true(fabs(out[system_slope(&f.model, 1, 1, 2)] - 1) < 1e-15);
    system_fixture_clear(&f);
}

/* The slopes of HLL in one quotient are those of its factored form. A proof needs them to
 * be narrow at u+, where both speeds are on their kinks. */
static void kinks_in_a_tail_do_not_widen_the_slopes(void **state) {
    (void)state;
    system_fixture book, ours;
    system_fixture_init(&book, "system = euler\nmach = 3\nlambda = 3/10\n" BOOK_HLL);
    system_fixture_init(&ours, EULER(3, hll));
    double x[30], y[30];
    const double Z[] = {-0.3, 0.1, 0.02, -0.45, 0.03, 0.01};
    run(x, book.model.jacobian, COUNT(x), Z, 6), run(y, ours.model.jacobian, COUNT(y), Z, 6);
    for (size_t i = 0; i < COUNT(x); i++)
        assert_true(fabs(x[i] - y[i]) < 1e-12);
    system_fixture_clear(&book), system_fixture_clear(&ours);
    assert_valid(
        proved("book.cert",
               "system = euler\nmach = 3\nlambda = 3/10\nq = 1/4\nproperty = exists\n" BOOK_HLL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unmet_hypotheses_are_named),
        cmocka_unit_test(end_states_of_no_shock_are_named),
        cmocka_unit_test(a_conjugate_state_meets_the_jump_condition),
        cmocka_unit_test(the_jacobian_is_that_of_the_unknowns),
        cmocka_unit_test(the_transverse_flux_sees_the_other_velocity),
        cmocka_unit_test(kinks_in_a_tail_do_not_widen_the_slopes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
