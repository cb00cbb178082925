/* The expected cells come from an independent floating-point solver on two windows. */
#include "support/systems.h"

#include <math.h>

#define WENO "time = ssprk3\nmax_speed = 2\n"

static void find(system_profile *s, system_fixture *f, double q) {
    fault why;
    if (!system_find(s, f->solver, q, &why))
        fail_msg("%s%s", f->problem->canonical, why.message);
}

static void reference_shocks_are_found(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double q, cell[4];
    } rows[] = {
        {GAS, 0.25, {0.99900441, 1.45106564}},
        {EULER(3, rusanov), 0.25, {2.33653769, 1.26387882, 1.30368855}},
        {EULER(3, hll), 0.25, {2.18225222, 1.23771837, 1.24028107}},
        {EULER(3, hllc), 0.25, {2.09880268, 1.21132259, 1.18287657}},
        {EULER(3, van_leer), 0.25, {1.81222376, 1.12905482, 1.06601502}},
        {EULER(6, roe), 0.25, {2.06707317, 1.28162049, 0.89841280}},
        {EULER(10, roe), 0.49, {1.04714286, 1.01962275, 0.53199907}},
        {EULER(2, weno5) WENO, 0.25, {1.67932796, 1.14223692, 1.39540642}},
        {EULER(2, weno5_characteristic) WENO, 0.25, {1.66731415, 1.15343116, 1.38423741}},
        {"system = euler_2d\nmach = 6\nscheme = hllc\nlambda = 3/10\n",
         0.6,
         {1.72050848, 1.21525515, 0, 0.74880620}},
        {"f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 4/5\nscheme = engquist_osher_2_naive\n",
         0.4,
         {0.63501103}}};
    for (size_t i = 0; i < COUNT(rows); i++) {
        system_fixture f;
        system_profile s = {0};
        double U[4];
        system_fixture_init(&f, rows[i].text);
        find(&s, &f, rows[i].q);
        system_cells(U, f.solver, &s, 0);
        for (slong a = 0; a < s.n; a++)
            if (!(fabs(U[a] - rows[i].cell[a]) < 1e-8))
                fail_msg("%scomponent %ld is %.9f", rows[i].text, a + 1, U[a]);
        system_profile_clear(&s);
        system_fixture_clear(&f);
    }
}

/* Demands one flux at every interface, from the cells alone, and the mass q. */
static void assert_is_shock(const system_fixture *f, const system_profile *s, double q) {
    slong n = s->n, p = f->model.p, half = s->J + 2 * p + 1;
    double *U = test_calloc((size_t)((2 * half + 1) * n), sizeof *U), first[MAX_COMPONENTS];
    system_cells(U, f->solver, s, half);
    system_fixture_flux(first, f, U);
    for (slong i = 1; i + 2 * p <= 2 * half + 1; i++) {
        double g[MAX_COMPONENTS];
        system_fixture_flux(g, f, U + i * n);
        for (slong a = 0; a < n; a++)
            assert_true(fabs(g[a] - first[a]) < 1e-12 * (1 + fabs(first[a])));
    }
    double left = U[0], right = U[2 * half * n], mass = 0;
    for (slong i = 0; i <= 2 * half; i++)
        mass += U[i * n] - (left + right) / 2;
    assert_true(fabs(mass / (left - right) - q) < 1e-10);
    test_free(U);
}

static void hard_shocks_are_found_at_any_mass(void **state) {
    (void)state;
    static const char *const texts[] = {
        EULER(6, rusanov), EULER(20, rusanov), EULER(1.2, rusanov), EULER(20, roe),
        EULER(20, van_leer), EULER(2, lax_wendroff), EULER(3, weno5) WENO,
        "system = shallow_water\nfroude = 4\nscheme = roe\nlambda = 1/5\n",
        /* The p-system, in which one wave runs each way on both sides, from a moving frame. */
        "f(u) = [u[1] - u[2], u[2] + 1/u[1]]\nu_minus = [2, 0]\nu_plus = [1/2, -3/2]\nlambda = "
        "1/9\n"
        "g(a, b) = (f(a) + f(b))/2 - 2*(b - a)\n"};
    static const double masses[] = {-1, -0.3, 0.1, 0.77};
    for (size_t i = 0; i < COUNT(texts); i++) {
        system_fixture f;
        system_fixture_init(&f, texts[i]);
        for (size_t k = 0; k < COUNT(masses); k++) {
            system_profile s = {0};
            find(&s, &f, masses[k]);
            assert_is_shock(&f, &s, masses[k]);
            system_profile_clear(&s);
        }
        system_fixture_clear(&f);
    }
}

static void a_family_comes_round_to_its_own_translate(void **state) {
    (void)state;
    fault why;
    system_fixture f;
    system_profile s = {0};
    double before[9], after[9];
    system_fixture_init(&f, EULER(3, hll));
    find(&s, &f, 0);
    system_cells(before, f.solver, &s, 1);
    assert_true(system_follow(&s, f.solver, 1, &why));
    system_cells(after, f.solver, &s, 1);
    for (int i = 0; i < 6; i++)
        assert_true(fabs(after[3 + i] - before[i]) < 1e-12);
    system_profile_clear(&s);
    system_fixture_clear(&f);
}

/* A viscous scheme has no profile for an expansion. */
static void an_expansion_is_not_found(void **state) {
    (void)state;
    fault why;
    system_fixture f;
    system_profile s = {0};
    system_fixture_init(&f, GAS_LAW GAS_FLUX
                        "u_plus = [2/3, 4/3]\nu_minus = [4/3, 4/3]\nlambda = 1/5\n");
    assert_false(system_find(&s, f.solver, 0.25, &why));
    assert_contains(why.message, "no steady shock of mass q = 0.25");
    system_profile_clear(&s);
    system_fixture_clear(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_shocks_are_found),
        cmocka_unit_test(hard_shocks_are_found_at_any_mass),
        cmocka_unit_test(a_family_comes_round_to_its_own_translate),
        cmocka_unit_test(an_expansion_is_not_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
