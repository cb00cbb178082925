/* Exact algebra at its limits. An operation that gives up leaves a wrong value behind, often zero,
 * so it must say so. */
#include "support/harness.h"
#include "trusted/exact/algebra.h"

typedef struct {
    algebra A;
    quotient out, x, y;
} bench;

/* From two polynomials in the atoms pi and u. */
static void quotient_of(const algebra *A, quotient *out, const char *const text[2]) {
    const char *names[MAX_ATOMS];
    for (int i = 0; i < MAX_ATOMS; i++)
        names[i] = i == MAX_ATOMS - 1 ? "pi" : i == MAX_ATOMS - 2 ? "u" : "other";
    *out = quotient_zero(A);
    assert_false(fmpq_mpoly_set_str_pretty(out->top, text[0] ? text[0] : "1", names, A->ring) ||
                 fmpq_mpoly_set_str_pretty(out->bottom, text[1] ? text[1] : "1", names, A->ring));
}

/* Leaves room for `spare` more atoms. */
static void bench_init(bench *b, const char *const x[2], const char *const y[2], slong spare) {
    algebra_init(&b->A);
    b->out = quotient_zero(&b->A);
    for (node n = 0; b->A.atom_count + spare < MAX_ATOMS; n++)
        assert_true(algebra_opaque(&b->A, &b->out, OP_INPUT, n));
    quotient_of(&b->A, &b->x, x);
    quotient_of(&b->A, &b->y, y);
}

static void bench_clear(bench *b) {
    quotient_clear(&b->out);
    quotient_clear(&b->x);
    quotient_clear(&b->y);
    algebra_clear(&b->A);
}

static void functions_need_their_atoms_and_their_work(void **state) {
    (void)state;
    static const struct {
        graph_op op;
        const char *x[2];
        slong atoms;
    } cases[] = {{OP_SQRT, {"u"}, 1},   {OP_SQRT, {"1", "u"}, 1}, {OP_SQRT, {"6"}, 2},
                 {OP_EXP, {"u+pi"}, 2}, {OP_LOG, {"u"}, 1},       {OP_SIN, {"u"}, 1},
                 {OP_COS, {"u"}, 2},    {OP_SIN, {"1/4*pi"}, 1},  {OP_SIN, {"1/5*pi"}, 1}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        slong work = 0;
        /* With just enough, with an atom less, and with no more work than it uses up. */
        for (int trial = 0; trial < 2 || (trial == 2 && work > 0); trial++) {
            bench b;
            bench_init(&b, cases[i].x, cases[i].x, cases[i].atoms - (trial == 1));
            const slong before = b.A.work = trial == 2 ? work : b.A.work;
            if (algebra_function(&b.A, &b.out, cases[i].op, &b.x) != (trial == 0))
                fail_msg("case %zu, trial %d", i, trial);
            work = trial == 0 ? before - b.A.work : work;
            bench_clear(&b);
        }
    }
}

/* The degree may reach 2000. OP_POW squares. */
static void operations_refuse_what_is_too_large(void **state) {
    (void)state;
    static const struct {
        graph_op op;
        const char *x[2], *y[2];
    } cases[] = {{OP_MUL, {"u^2001"}, {"1"}},      {OP_ADD, {"1"}, {"u^2001"}},
                 {OP_MUL, {"u^1001"}, {"u^1000"}}, {OP_DIV, {"1", "u^1001"}, {"u^1000"}},
                 {OP_DIV, {"1"}, {"0"}},           {OP_POW, {"u^2001"}, {"1"}},
                 {OP_POW, {"u^1001"}, {"1"}},      {OP_MUL, {"1", "u^2001"}, {"1"}}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        bench b;
        bench_init(&b, cases[i].x, cases[i].y, 1);
        if (cases[i].op == OP_POW ? algebra_power(&b.A, &b.out, &b.x, 2)
                                  : algebra_binary(&b.A, &b.out, cases[i].op, &b.x, &b.y))
            fail_msg("case %zu", i);
        bench_clear(&b);
    }
}

static void the_limits_are_reached_but_not_passed(void **state) {
    (void)state;
    bench b;
    bench_init(&b, (const char *[]){"u^2000", "u^24"}, (const char *[]){"u^25", "2^600*u"}, 1);
    assert_true(algebra_is_small(&b.A, b.x.bottom));
    assert_false(algebra_is_small(&b.A, b.y.top) || algebra_is_small(&b.A, b.y.bottom));
    assert_true(algebra_power(&b.A, &b.out, &b.x, 1));
    b.A.work = 0;
    assert_false(algebra_power(&b.A, &b.out, &b.x, 1));
    bench_clear(&b);
}

static void special_cases_do_not_spread(void **state) {
    (void)state;
    bench b;
    bench_init(&b, (const char *[]){"1/2", NULL}, (const char *[]){"u^3-3*u^2+3*u-1", NULL}, 2);
    assert_false(algebra_is_nonnegative(&b.A, b.y.top));
    assert_true(algebra_function(&b.A, &b.out, OP_LOG, &b.x) &&
                algebra_function(&b.A, &b.x, OP_LOG, &b.y));
    assert_false(fmpq_mpoly_equal(b.out.top, b.x.top, b.A.ring));
    bench_clear(&b);
}

/* The root is then an atom of the quotient itself, if there is room for one. The work 60 pays for
 * two of the three products. */
static void a_root_keeps_a_quotient_that_it_cannot_clear(void **state) {
    (void)state;
    static const struct {
        const char *x[2];
        slong work;
    } cases[] = {{{"u^2001", "u^2+1"}, 9999}, {{"u^30", "u^2+1"}, 9999}, {{"1", "u"}, 60}};
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        bench b;
        bench_init(&b, cases[i / 2].x, cases[i / 2].x, (slong)i % 2);
        b.A.work = cases[i / 2].work;
        assert_int_equal(algebra_function(&b.A, &b.out, OP_SQRT, &b.x), i % 2);
        const quotient *argument = &b.A.atoms[MAX_ATOMS - 1].argument;
        assert_true(i % 2 == 0 || (fmpq_mpoly_equal(argument->top, b.x.top, b.A.ring) &&
                                   fmpq_mpoly_equal(argument->bottom, b.x.bottom, b.A.ring)));
        bench_clear(&b);
    }
}

static void a_cube_root_needs_its_atom(void **state) {
    (void)state;
    for (slong spare = 1; spare <= 2; spare++) {
        bench b;
        bench_init(&b, (const char *[]){"u", NULL}, (const char *[]){"1/3", NULL}, spare);
        assert_true(algebra_function(&b.A, &b.out, OP_LOG, &b.x) &&
                    algebra_binary(&b.A, &b.x, OP_MUL, &b.out, &b.y));
        assert_int_equal(algebra_function(&b.A, &b.out, OP_EXP, &b.x), spare == 2);
        bench_clear(&b);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_need_their_atoms_and_their_work),
        cmocka_unit_test(operations_refuse_what_is_too_large),
        cmocka_unit_test(the_limits_are_reached_but_not_passed),
        cmocka_unit_test(special_cases_do_not_spread),
        cmocka_unit_test(a_root_keeps_a_quotient_that_it_cannot_clear),
        cmocka_unit_test(a_cube_root_needs_its_atom)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
