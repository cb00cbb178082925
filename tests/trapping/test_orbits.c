/* Orbits from the corners of certified boxes never leave them. The boxes are read as
 * docs/format/trapping.md says, and the schemes are written out here, in cell values. */
#include "limiters.h"
#include "support/proofs.h"
#include "tools/api/evaluate.h"
#include "trusted/base/decimal.h"

#include <math.h>
#include <string.h>

enum { HALF = 40, CELLS = 2 * HALF + 1, CORNERS = 16, MOST_RECORDS = 64, SHORT_RUN = 4 };
enum { LONGER_RUN = 9 };
typedef long double real;
static const real NOISE = 1e-16L;

typedef struct {
    const char *contents;
    real left, right, lambda;
    real (*limiter)(real x, real y);
    real (*riemann)(real l, real r); /* NULL for Sweby's form */
    int stages;
} scheme;

static real minmod(real x, real y) {
    return x * y <= 0 ? 0 : fabsl(x) < fabsl(y) ? x : y;
}
static real mc(real x, real y) {
    return minmod((x + y) / 2, 2 * minmod(x, y));
}
static real eno(real x, real y) {
    return fabsl(x) <= fabsl(y) ? x : y;
}
static real godunov(real l, real r) {
    return l > r ? fmaxl(l * l, r * r) / 2 : l > 0 ? l * l / 2 : r < 0 ? r * r / 2 : 0;
}
static real rusanov(real l, real r) {
    return (l * l + r * r) / 4 - fmaxl(fabsl(l), fabsl(r)) * (r - l) / 2;
}

/* Between the cells u[0] and u[1]. */
static real flux(const scheme *s, const real *u) {
    real behind = u[0] - u[-1], here = u[1] - u[0], ahead = u[2] - u[1];
    if (s->riemann)
        return s->riemann(u[0] + s->limiter(behind, here) / 2, u[1] - s->limiter(ahead, here) / 2);
    real speed = fabsl(u[0] + u[1]) / 2, wave = s->limiter(u[0] + u[1] > 0 ? behind : ahead, here);
    return godunov(u[0], u[1]) + speed * (1 - s->lambda * speed) / 2 * wave;
}

/* Shu and Osher's form of the methods of one, two and three stages. */
static void step(real *u, const scheme *s) {
    static const real KEPT[4][3] = {{0}, {0}, {0, 0.5L}, {0, 0.75L, 1.0L / 3}};
    real stage[CELLS], next[CELLS];
    memcpy(stage, u, sizeof stage);
    for (int k = 0; k < s->stages; k++) {
        memcpy(next, stage, sizeof next);
        for (int i = 2; i < CELLS - 2; i++) {
            real euler = stage[i] - s->lambda * (flux(s, stage + i) - flux(s, stage + i - 1));
            next[i] = KEPT[s->stages][k] * u[i] + (1 - KEPT[s->stages][k]) * euler;
        }
        memcpy(stage, next, sizeof stage);
    }
    memcpy(u, stage, sizeof stage);
}

typedef struct {
    json_t *records[MOST_RECORDS];
    size_t count;
    slong phases;
    real alpha, beta, inner;
    int steps, stride;
} certificate;

static real number(const json_t *value, slong *denominator) {
    SCOPED(fmpq, x);
    assert_true(rational_parse(x, json_string_value(value)));
    if (denominator)
        *denominator = fmpz_get_si(fmpq_denref(x));
    return (real)fmpz_get_d(fmpq_numref(x)) / (real)fmpz_get_d(fmpq_denref(x));
}

static certificate load(const char *path) {
    json_t *header = line_load(path, 0), *trailer = line_load(path, -1);
    const json_t *setup = json_object_get(header, "setup");
    const json_t *bounds = json_object_get(trailer, "bounds");
    certificate c = {.count = (size_t)json_integer_value(json_object_get(trailer, "end")),
                     .alpha = number(json_object_get(setup, "alpha"), NULL),
                     .beta = number(json_object_get(setup, "beta"), NULL),
                     .inner = number(json_object_get(bounds, "inner_max"), NULL),
                     .steps = (int)number(json_object_get(bounds, "steps_max"), NULL)};
    c.stride = (int)FLINT_MAX(1, json_integer_value(json_object_get(setup, "stride")));
    number(json_object_get(setup, "frame"), &c.phases);
    assert_in_range(c.count, 1, MOST_RECORDS);
    for (size_t i = 0; i < c.count; i++)
        c.records[i] = line_load(path, (long)i + 1);
    json_decref(header), json_decref(trailer);
    return c;
}

typedef struct {
    real centre[CELLS], radius[CELLS];
} box;

static real entry(const json_t *row, size_t k) {
    return ldexpl((real)json_integer_value(json_array_get(row, k)),
                  (int)json_integer_value(json_array_get(row, 0)));
}

static box box_at(const certificate *c, real q) {
    slong phase = (slong)(q * (real)c->phases);
    real base = q - (real)phase / (real)c->phases;
    for (size_t r = 0; r < c->count; r++) {
        const json_t *knots = json_object_get(c->records[r], "q");
        size_t segments = json_array_size(knots) - 1;
        for (size_t i = 0; i < segments; i++) {
            real lo = number(json_array_get(knots, i), NULL);
            real hi = number(json_array_get(knots, i + 1), NULL);
            if (base < lo || base > hi)
                continue;
            const json_t *rows = json_array_get(json_object_get(c->records[r], "boxes"),
                                                (size_t)phase * segments + i);
            int edge = (int)json_array_size(rows) / 2;
            box b;
            for (int j = -HALF; j <= HALF; j++) {
                int nearest = j > edge ? edge : j < -edge ? -edge : j;
                const json_t *row = json_array_get(rows, (size_t)edge + (size_t)nearest);
                b.centre[HALF + j] =
                    entry(row, 2) + entry(row, 3) * (2 * base - lo - hi) / (hi - lo);
                b.radius[HALF + j] =
                    entry(row, 1) / powl(j > 0 ? c->alpha : c->beta, abs(j - nearest));
            }
            return b;
        }
    }
    fail_msg("no box has the mass %Lg", q);
    return (box){0};
}

static real sharp(const scheme *s, real q, int j) {
    return j < 0 ? s->left : j > 0 ? s->right : (s->left + s->right) / 2 + (s->left - s->right) * q;
}

static uint64_t seed = 20260213;
static real uniform(void) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (real)(seed >> 11) * 0x1p-53L;
}

/* Rows keep their signs for long stretches as often as they alternate. */
static void corner(real *u, const scheme *s, const box *b, real q) {
    real before = 0, sign = 1, turns = uniform();
    for (int j = -HALF; j <= HALF; j++) {
        sign = uniform() < turns ? -sign : sign;
        real x = abs(j) < HALF - 8 ? b->centre[HALF + j] + sign * b->radius[HALF + j] : 0;
        u[HALF + j] = sharp(s, q, j) + (s->left - s->right) * (x - before);
        before = x;
    }
}

/* Returns the mass after the steps, which follow the shock. */
static real run(real *u, const scheme *s, const certificate *c, real q, int steps) {
    for (int n = 0; n < steps; n++) {
        step(u, s);
        q += s->lambda * (s->left + s->right) / 2;
        if (q >= 1) {
            memmove(u, u + 1, (CELLS - 1) * sizeof *u);
            u[0] = u[1] = s->left, q -= 1;
        }
        if ((n + 1) % c->stride)
            continue;
        box b = box_at(c, q);
        real x = 0;
        for (int j = -HALF; j <= HALF; j++) {
            x += (u[HALF + j] - sharp(s, q, j)) / (s->left - s->right);
            if (!(fabsl(x - b.centre[HALF + j]) <= b.radius[HALF + j] + NOISE))
                fail_msg("row %d leaves the box at q = %Lg, in step %d", j, q, n + 1);
        }
    }
    return q;
}

static void check_corners(const scheme *s, const certificate *c) {
    for (int trial = 0; trial < CORNERS * CORNERS; trial++) {
        real q = uniform(), u[CELLS], other[CELLS];
        box b = box_at(c, q);
        corner(u, s, &b, q);
        run(u, s, c, q, trial < CORNERS ? FLINT_MAX(c->steps, LONGER_RUN) : SHORT_RUN);
        if (trial >= CORNERS)
            continue;
        corner(other, s, &b, q);
        run(other, s, c, q, FLINT_MAX(c->steps, LONGER_RUN));
        for (int i = 0; i < CELLS; i++)
            assert_true(fabsl(u[i] - other[i]) <= 2 * c->inner);
    }
}

static void unload(certificate *c) {
    for (size_t i = 0; i < c->count; i++)
        json_decref(c->records[i]);
}

static void check_orbits(const scheme *s) {
    const char *path = proved("orbits.cert", s->contents);
    certificate c = load(path);
    check_corners(s, &c);
    /* A long orbit that ends at the mass 1/3 ends in the box that `eval` gives. */
    enum { LONG_RUN = 700 };
    real u[CELLS], q = 1.0L / 3 - LONG_RUN * s->lambda * (s->left + s->right) / 2;
    q -= floorl(q);
    box b = box_at(&c, q);
    corner(u, s, &b, q);
    run(u, s, &c, q, LONG_RUN);
    fault why;
    bool invalid = false;
    json_t *answer = evaluate_file(&invalid, path, &(evaluation_request){"1/3", NULL, 10},
                                   &(audit_options){0}, &(context){.jobs = 1}, &why);
    const json_t *cells = json_object_get(answer, "cells");
    assert_true(json_array_size(cells) >= 11);
    for (size_t i = 0; i < json_array_size(cells); i++) {
        const json_t *cell = json_array_get(cells, i);
        real value = u[HALF + json_integer_value(json_object_get(cell, "j"))];
        real lo = number(json_object_get(cell, "lo"), NULL);
        real hi = number(json_object_get(cell, "hi"), NULL);
        assert_true(lo - 10 * NOISE <= value && value <= hi + 10 * NOISE && hi - lo < 1e-9L);
    }
    json_decref(answer);
    unload(&c);
}

static void standing_kurganov_tadmor(void **state) {
    (void)state;
    check_orbits(&(scheme){STANDING MINMOD RUSANOV MUSCL "lambda = 2/5\ntime = ssprk2", 1, -1, 0.4L,
                           minmod, rusanov, 2});
}

static void standing_eno(void **state) {
    (void)state;
    check_orbits(&(scheme){STANDING ENO GODUNOV MUSCL "lambda = 1/2\ntime = ssprk3", 1, -1, 0.5L,
                           eno, godunov, 3});
}

static void moving_sweby(void **state) {
    (void)state;
    check_orbits(&(scheme){MOVING_SWEBY, 1, 0, 0.8L, minmod, NULL, 1});
}

static void irrational_speed(void **state) {
    (void)state;
    check_orbits(&(scheme){IRRATIONAL_SWEBY, sqrtl(2), -0.5L, 0.5L, mc, NULL, 1});
}

/* Its boxes close only if they are large, and lie to one side of the shock. */
static void weak_moving_muscl(void **state) {
    (void)state;
    const scheme s = {TRAP "u_minus = 4\nu_plus = 1\nlambda = 1/10\ntime = ssprk2\n"
                           "h(l, r) = f(l)\n" MC MUSCL,
                      4,
                      1,
                      0.1L,
                      mc,
                      godunov,
                      2};
    certificate c = load(proved("orbits.cert", s.contents));
    check_corners(&s, &c);
    unload(&c);
}

/* No box of these is shown to come back stage by stage. */
static void weak_shocks_by_strides(void **state) {
    (void)state;
    static const scheme cases[] = {
        {TRAP "u_minus = 2\nu_plus = 1\nlambda = 1/6\nh(l, r) = f(l)\n" MINMOD MUSCL, 2, 1,
         1.0L / 6, minmod, godunov, 1},
        {TRAP "u_minus = 3\nu_plus = 1\nlambda = 1/8\ntime = ssprk2\n" HLL MINMOD MUSCL, 3, 1,
         0.125L, minmod, godunov, 2}};
    for (int i = 0; i < 2; i++) {
        certificate c = load(proved("orbits.cert", cases[i].contents));
        assert_int_equal(c.stride, 2 - i);
        assert_int_equal(c.steps, 0);
        check_corners(cases + i, &c);
        unload(&c);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(standing_kurganov_tadmor),
                                       cmocka_unit_test(standing_eno),
                                       cmocka_unit_test(moving_sweby),
                                       cmocka_unit_test(irrational_speed),
                                       cmocka_unit_test(weak_moving_muscl),
                                       cmocka_unit_test(weak_shocks_by_strides)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
