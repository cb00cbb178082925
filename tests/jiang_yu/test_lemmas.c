/* The checker's parts, against closed forms and a dense computation in doubles. */
#include "support/rig.h"

#include <math.h>

static const context contexts[] = {{.jobs = 1}, {.jobs = 1, .arb_only = true}};

static void gamma_is_sharp(void **state) {
    (void)state;
    /* Lax-Wendroff on [-r, r]: Gamma1 = r/2 + r^2/4 and Gamma2 = (1 + r)/2. For h on [-2, 2]^2 the
     * bounds are 8, 8 and 4; the chain rule then gives Gamma1 = 1 + 8/8 and Gamma2 = 1/2 + 4/8. */
    static const struct {
        const char *problem;
        jy_gamma gamma;
        const char *reason;
    } cases[] = {
        {LAX_WENDROFF, {-1.5, 1.5, 1.3126, 1.2501, 0, {{"", 0, {0}}}}, NULL},
        {LAX_WENDROFF, {-1.5, 1.5, 1.3124, 1.2501, 0, {{"", 0, {0}}}}, "derivatives of g"},
        {LAX_WENDROFF, {-1.5, 1.5, 1.3126, 1.2499, 0, {{"", 0, {0}}}}, "derivatives of g"},
        {LAX_WENDROFF, {-1.5, 0.5, 1.3124, 9, 0, {{"", 0, {0}}}}, "derivatives of g"},
        {LAX_WENDROFF, {-0.5, 1.5, 1.3124, 9, 0, {{"", 0, {0}}}}, "derivatives of g"},
        {LAX_WENDROFF, {1.5, -1.5, 9, 9, 0, {{"", 0, {0}}}}, "derivatives of g"},
        {LAX_WENDROFF, {-1.5, 1.5, NAN, 9, 0, {{"", 0, {0}}}}, "derivatives of g"},
        {WIDE, {-1, 1, 2.001, 1.001, 1, {{"h", 2, {8, 8, 4}}}}, NULL},
        {WIDE, {-1, 1, 1.999, 1.001, 1, {{"h", 2, {8, 8, 4}}}}, "derivatives of g"},
        {WIDE, {-1, 1, 2.001, 0.999, 1, {{"h", 2, {8, 8, 4}}}}, "derivatives of g"},
        {WIDE, {-1, 1, 9, 9, 1, {{"h", 1.99, {8, 8, 4}}}}, "arguments of h"},
        {WIDE, {-1, 1, 9, 9, 1, {{"h", 2, {7.9, 8, 4}}}}, "derivatives of h"},
        {WIDE, {-1, 1, 9, 9, 1, {{"h", 2, {8, 7.9, 4}}}}, "derivatives of h"},
        {WIDE, {-1, 1, 9, 9, 1, {{"h", 2, {8, 8, 3.9}}}}, "derivatives of h"},
        {WIDE, {-1, 1, 9, 9, 1, {{"lambda", 2, {8, 8, 4}}}}, "not a function"},
        {WIDE, {-1, 1, 9, 9, 2, {{"h", 2, {8, 8, 4}}, {"h", 2, {8, 8, 4}}}}, "no call"},
        {BURGERS "g(a, b) = f(a) + 1e-30*(b - a)/(3*a - 1)\n",
         {-1, 1, 1e99, 1e99, 0, {{"", 0, {0}}}},
         "derivatives of g"},
        {BURGERS "g(a, b) = f(a) + 1e-20*(b - a)/(1e-20 + (3*a - 1)^2)\n",
         {-1, 1, 9, 9, 0, {{"", 0, {0}}}},
         "derivatives of g"},
        {BURGERS "g(a, b) = f(a) + abs(b - a)\n", {-1, 1, 9, 9, 0, {{"", 0, {0}}}}, "kink"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        for (size_t c = 0; c < COUNT(contexts); c++) {
            problem *pr = problem_of(cases[i].problem);
            fault why = {0};
            bool ok = jy_gamma_check(&cases[i].gamma, pr, contexts + c, &why);
            if (ok != !cases[i].reason)
                fail_msg("case %zu: %s", i, ok ? "accepted" : why.message);
            if (!ok)
                assert_contains(why.message, cases[i].reason);
            problem_free(pr);
        }
}

enum { HALF = 20, SIZE = 2 * HALF + 1 };

static double weight(int j) {
    return j >= 0 ? pow(1.5, j) : pow(1.25, -j);
}

/* Row j of the residual of WIDE; u is indexed from cell 0. */
static double wide_residual(const double *u, int j) {
    const double a = u[j - 1] - u[j], b = u[j + 2] - u[j + 1];
    return -((u[j] * u[j] + u[j + 1] * u[j + 1]) / 4 - (u[j + 1] - u[j]) / 2 + a * b * b / 8 -
             0.5) /
           2;
}

/* An entry of T, by central differences in v_k. */
static double wide_entry(double *u, int j, int k) {
    double value[2];
    for (int side = 0; side < 2; side++) {
        const double h = side ? 1e-5 : -1e-5, keep[2] = {u[k], u[k + 1]};
        u[k] += h;
        u[k + 1] -= h;
        value[side] = wide_residual(u, j);
        u[k] = keep[0];
        u[k + 1] = keep[1];
    }
    return ((j == k) + (value[1] - value[0]) / 2e-5) * weight(j) / weight(k);
}

static void dense_measures(double *most, const double *c, double t, double q) {
    double cells[SIZE + 8], *u = cells + HALF + 4, T[SIZE][SIZE], previous = 0, residual = 0;
    for (int j = -HALF - 4; j <= HALF + 4; j++) {
        const double x = abs(j) <= 1 ? c[2 * j + 2] + c[2 * j + 3] * t : 0;
        u[j] = (j < 0) - (j > 0) + 2 * (q * (j == 0) + x - previous);
        previous = x;
        most[2] = fmax(most[2], u[j]);
        most[3] = fmax(most[3], -u[j]);
    }
    for (int j = -HALF; j <= HALF; j++) {
        residual = hypot(residual, weight(j) * wide_residual(u, j));
        for (int k = -HALF; k <= HALF; k++)
            T[HALF + j][HALF + k] = wide_entry(u, j, k);
    }
    most[0] = fmax(most[0], residual);
    for (int i = 4; i < SIZE - 4; i++) {
        double sum = 0;
        for (int k = i - 4; k <= i + 4; k++) {
            double entry = 0;
            for (int j = 0; j < SIZE; j++)
                entry += T[j][i] * T[j][k];
            sum += fabs(entry);
        }
        most[1] = fmax(most[1], sqrt(sum));
    }
}

static void measures_match_dense_matrices(void **state) {
    (void)state;
    rig b;
    rig_init(&b, WIDE);
    const engine arb = engine_arb(64), *engines[] = {&arb, engine_fast(), NULL};
    uint32_t seed = 1;
    for (slong count = 1; count < 100; count += 14) {
        double c[6], expected[4] = {0};
        for (int i = 0; i < 6; i++)
            c[i] = (double)((seed = seed * 1664525 + 1013904223) >> 20) / 8192 - 0.25;
        for (slong n = 0; n < count; n++)
            dense_measures(expected, c, (double)(2 * n + 1 - count) / (double)count,
                           (double)(1 + n) / 100);
        jy_piece piece = linear_piece(1, count, c);
        for (size_t e = 0; engines[e]; e++) {
            jy_measures m;
            fault why;
            assert_true(jy_measure(&m, &b.model, &b.setup, &piece, engines[e], false, &why));
            const double found[4] = {m.residual.value, m.norm.value, m.top.value, m.dip.value};
            for (int i = 0; i < 4; i++)
                assert_true(fabs(found[i] - expected[i]) < 1e-8);
        }
        jy_piece_clear(&piece);
    }
    rig_clear(&b);
}

static void each_inequality_is_sharp(void **state) {
    (void)state;
    /* p = 2: lambda p kappa^p = 9/4. For the profile rho = 0.012, N = 0.216 and P = 4.5e-5, so the
     * norm may reach 1 - N - 2P/sigma = 0.694. For samples rho = 0.002, N = 0.036 and 2Y/sigma =
     * 0.02. */
    static const struct {
        bool samples;
        double residual, norm, top, dip;
        const char *reason;
    } cases[] = {{false, 1e-5, 0.6939, 1.9879, 1.9879, NULL},
                 {false, 1e-5, 0.6941, 1, 1, "(5.14) fails: the left side 4.501e-5"},
                 {false, 1.001e-5, 0.5, 1, 1, "but the residual is"},
                 {false, 1e-5, 0.5, 1.9881, 1, "the states leave"},
                 {false, 1e-5, 0.5, 1, 1.9881, "the states leave"},
                 {true, 1e-5, 0.9439, 1.9979, 1.9979, NULL},
                 {true, 1e-5, 0.9441, 1, 1, "(4.7) fails"},
                 {true, 1e-5, 0.5, 1.9981, 1, "the states leave at q = 1/4"},
                 {true, NAN, 0.5, 1, 1, "the residual"},
                 {true, 0, NAN, 1, 1, "(4.7) fails"},
                 {true, 0, INFINITY, 1, 1, "(4.7) fails"},
                 {true, 0, 0.5, NAN, 1, "the states leave"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        rig b;
        rig_init(&b, cases[i].samples ? WIDE "samples = 4\n" : WIDE);
        const jy_measures m = {
            {cases[i].residual, 1}, {cases[i].norm, 1}, {cases[i].top, 1}, {cases[i].dip, 1}};
        fault why = {0};
        assert_int_equal(jy_judge(&b.theorem, &m, &why), !cases[i].reason);
        if (cases[i].reason)
            assert_contains(why.message, cases[i].reason);
        rig_clear(&b);
    }
}

/* With the norm 0.234, theta = 0.55 and the error is sigma/10: neighbours may lie 0.9 sigma apart.
 * Across the wrap the error is 1.5 Y/theta, which leaves 0.97273 sigma. A change of x_1 counts
 * d alpha = 3 times. */
static void gluing_is_sharp(void **state) {
    (void)state;
    const double norm = 0.234;
    rig b;
    rig_init(&b, WIDE);
    for (int over = 0; over < 2; over++) {
        const double stretch = over ? 1.001 : 0.999, gap = 0.9e-3 / 3 * stretch;
        fault why;
        jy_piece sloped = linear_piece(0, 10, (double[]){0, 0, 0, 0, 0, -5 * gap});
        assert_int_equal(jy_glue_within(&b.theorem, &sloped, norm, &why), !over);
        jy_piece_clear(&sloped);

        jy_chain chain = {0};
        jy_piece first = linear_piece(0, 2, (double[]){0, 0, 0, 0, -1, 2});
        jy_piece next = linear_piece(2, 2, (double[]){0, 0, 0, 0, 1 + gap, 2});
        assert_true(jy_chain_extend(&chain, &b.theorem, &first, norm, &why));
        assert_int_equal(jy_chain_extend(&chain, &b.theorem, &next, 0, &why), !over);
        jy_piece_clear(&next);
        jy_chain_clear(&chain);

        /* x_{-1} = 1/2 at q = 0 is x = 0 at q = 1, moved left; x_1 at q = 0 misses. */
        const double miss = 0.97273e-3 / 3 * stretch, s = 101.0 / 100;
        jy_piece whole =
            linear_piece(0, 101, (double[]){0.25, -0.25 * s, 0, 0, miss / 2, -miss / 2 * s});
        chain = (jy_chain){0};
        assert_true(jy_chain_extend(&chain, &b.theorem, &whole, norm, &why));
        assert_int_equal(jy_chain_close(&chain, &b.theorem, &why), !over);
        if (over)
            assert_contains(why.message, "the ends of the profile do not glue");
        jy_chain_clear(&chain);
    }
    rig_clear(&b);
}

static void ball_is_the_theorems(void **state) {
    (void)state;
    rig b;
    rig_init(&b, WIDE "q in [0.25, 0.262]\n");
    jy_piece piece = linear_piece(25, 2, (double[]){0, 0, 0, 1, 0, 0});
    static const struct {
        slong thousandths;
        double centre; /* 0 if the piece does not cover that q */
    } cases[] = {{249, 0}, {250, -0.5}, {254, -0.5}, {256, 0.5}, {262, 0.5}, {263, 0}};
    fmpq_t q;
    fmpq_init(q);
    for (size_t i = 0; i < COUNT(cases); i++) {
        shock_ball ball;
        fmpq_set_si(q, cases[i].thousandths, 1000);
        assert_int_equal(jy_locate(&ball, &b.theorem, &piece, 0.234, q), cases[i].centre != 0);
        if (cases[i].centre == 0)
            continue;
        assert_true(arf_equal_d(arb_midref(ball.centre + 3), cases[i].centre));
        assert_true(fabs(arf_get_d(arb_midref(ball.radius + 2), ARF_RND_NEAR) - 4e-4) < 1e-15);
        assert_true(fabs(ball.error - 0.1) < 1e-12 && fabs(ball.gain - 1 / 0.55) < 1e-12);
        jy_margin margin;
        jy_margin_init(&margin, &b.theorem, 0.234);
        arb_set_d(margin.left, ball.gain);
        arb_inv(margin.right, margin.theta, JY_PRECISION);
        assert_true(arb_ge(margin.left, margin.right));
        jy_margin_clear(&margin);
        ball_clear(&ball);
    }
    fmpq_clear(q);
    jy_piece_clear(&piece);
    rig_clear(&b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gamma_is_sharp), cmocka_unit_test(measures_match_dense_matrices),
        cmocka_unit_test(each_inequality_is_sharp), cmocka_unit_test(gluing_is_sharp),
        cmocka_unit_test(ball_is_the_theorems)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
