/* Lemma 1 and the stated theorem, against the schemes written out by hand in the variable u. */
#include "support/proofs.h"
#include "trusted/proof/line/codec.h"
#include "trusted/proof/line/segment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HALF = 150, ROWS = 2 * HALF + 1, GUARD = 6, TRIALS = 40 };
typedef long double real;

typedef struct {
    const char *settings;
    bool upwind; /* Godunov's flux; otherwise Lax-Wendroff's */
    time_method time;
    real u_minus, u_plus, lambda; /* NAN: the parameter, and u_plus = -u_minus */
} scheme;

#define STANDING "u_minus = 1\nu_plus = -1\nlambda = 1/2\n"
#define RIGHTWARD "u_minus = 3/2\nu_plus = -1/2\nlambda = 2/5\n"
#define LEFTWARD "u_minus = 1/2\nu_plus = -3/2\nlambda = 1/2\n"
/* TIME_TABLEAU stands for SSPRK(10,4). */
static const scheme schemes[] = {
    {STANDING, false, TIME_EULER, 1, -1, 0.5L},
    {STANDING, true, TIME_EULER, 1, -1, 0.5L},
    {RIGHTWARD, false, TIME_EULER, 1.5L, -0.5L, 0.4L},
    {LEFTWARD "time = ssprk2\n", true, TIME_SSPRK2, 0.5L, -1.5L, 0.5L},
    {RIGHTWARD "time = ssprk3\nq in [0, 1/5]\n", true, TIME_SSPRK3, 1.5L, -0.5L, 0.4L},
    {LEFTWARD "time = rk4\nq in [0, 1/4]\n", true, TIME_RK4, 0.5L, -1.5L, 0.5L},
    {"u_minus = 1\nu_plus = -1\nlambda in [1/2, 3/4]\nq in [1/8, 1/4]\n", false, TIME_EULER, 1, -1,
     NAN},
    {"u_minus in [1, 1.1]\nu_plus = -u_minus\nlambda = 1/2\ntime = ssprk2\nq in [1/4, 1/2]\n", true,
     TIME_SSPRK2, NAN, NAN, 0.5L},
    {LEFTWARD "time = ssprk104\nq in [0, 1/4]\n", true, TIME_TABLEAU, 0.5L, -1.5L, 0.5L},
    {"u_minus = 1\nu_plus = -1\nlambda in [2, 9/4]\nq in [1/8, 1/4]\ntime = ssprk104\n", true,
     TIME_TABLEAU, 1, -1, NAN},
};

static scheme with_parameter(scheme s, real mu) {
    s.lambda = isnan(s.lambda) ? mu : s.lambda;
    s.u_plus = isnan(s.u_minus) ? -mu : s.u_plus;
    s.u_minus = isnan(s.u_minus) ? mu : s.u_minus;
    return s;
}

static real flux(const scheme *s, real a, real b) {
    if (s->upwind)
        return fmaxl(fmaxl(a, 0) * fmaxl(a, 0), fminl(b, 0) * fminl(b, 0)) / 2;
    return (a * a + b * b) / 4 - s->lambda * (a + b) * (b * b - a * a) / 8;
}

/* out = keep * start + (1 - keep) * (base - length * lambda * differences of the flux of u). */
static void advance(real *out, const scheme *s, real keep, const real *start, const real *base,
                    real length, const real *u) {
    real next[ROWS];
    memcpy(next, start, sizeof next);
    for (int n = 1; n + 1 < ROWS; n++) {
        real change = flux(s, u[n], u[n + 1]) - flux(s, u[n - 1], u[n]);
        next[n] = keep * start[n] + (1 - keep) * (base[n] - length * s->lambda * change);
    }
    memcpy(out, next, sizeof next);
}

static void step(real *u, const scheme *s) {
    real a[ROWS], sum[ROWS];
    if (s->time == TIME_TABLEAU) {
        memcpy(a, u, sizeof a);
        for (int i = 1; i <= 10; i++) {
            advance(a, s, 0, u, a, 1.0L / 6, a);
            for (int n = 0; i == 5 && n < ROWS; n++) {
                sum[n] = (u[n] + 9 * a[n]) / 25;
                a[n] = (3 * u[n] + 2 * a[n]) / 5;
            }
        }
        for (int n = 0; n < ROWS; n++)
            u[n] = sum[n] + 3 * a[n] / 5;
        return;
    }
    if (s->time == TIME_RK4) {
        static const real weights[] = {1, 2, 2, 1}, lengths[] = {0.5L, 0.5L, 1, 0};
        memcpy(a, u, sizeof a);
        memcpy(sum, u, sizeof a);
        for (int i = 0; i < 4; i++) {
            advance(sum, s, 0, u, sum, weights[i] / 6, a);
            advance(a, s, 0, u, u, lengths[i], a);
        }
        memcpy(u, sum, sizeof a);
        return;
    }
    advance(a, s, 0, u, u, 1, u);
    if (s->time != TIME_EULER)
        advance(a, s, s->time == TIME_SSPRK2 ? 0.5L : 0.75L, u, a, 1, a);
    if (s->time == TIME_SSPRK3)
        advance(a, s, 1.0L / 3, u, a, 1, a);
    memcpy(u, a, sizeof a);
}

static real sharp(int j, real q) {
    return j == 0 ? q : j < 0 ? 0.5L : -0.5L;
}

/* One step on x (indexed from -HALF) of mass q, in the frame that then lies `shift` cells on. */
static void step_in_x(real *x, const scheme *s, real q, slong shift) {
    real u[ROWS], middle = (s->u_minus + s->u_plus) / 2, jump = s->u_minus - s->u_plus;
    for (int n = 0; n < ROWS; n++)
        u[n] = middle + jump * (sharp(n - HALF, q) + x[n] - (n ? x[n - 1] : 0));
    step(u, s);
    q += s->lambda * middle - (real)shift;
    real sum = 0;
    for (int n = 0; n < ROWS; n++) {
        bool inside = n >= GUARD && n < ROWS - GUARD;
        sum += inside ? (u[n + shift] - middle) / jump - sharp(n - HALF, q) : 0;
        x[n] = inside ? sum : 0;
    }
}

static real uniform(unsigned *seed) {
    return (real)rand_r(seed) / RAND_MAX;
}

typedef struct {
    problem *problem;
    segment_setup setup;
    piece piece;
    double rate, basin;
} proof;

static void proof_load(proof *p, const scheme *s, long record) {
    const char *contents = formatted("f(u) = u^2/2\nscheme = %s\n%s",
                                     s->upwind ? "godunov" : "lax_wendroff", s->settings);
    const char *path = proved("segment.cert", contents);
    json_t *header = line_load(path, 0), *line = line_load(path, record),
           *end = line_load(path, -1);
    fault why;
    slong precision;
    p->problem = problem_of(contents);
    piece_init(&p->piece);
    if (!(segment_setup_init(&p->setup, p->problem, &why) &&
          setup_decode(&p->setup, &precision, json_object_get(header, "setup"), &why) &&
          piece_decode(&p->piece, &p->setup, line, &why)))
        fail_msg("%s in %s", why.message, contents);
    const json_t *bounds = json_object_get(end, "bounds");
    p->rate = strtod(json_string_value(json_object_get(bounds, "contraction_max")), NULL);
    p->basin = strtod(json_string_value(json_object_get(bounds, "radius_min")), NULL);
    json_decref(header);
    json_decref(line);
    json_decref(end);
}

static void proof_clear(proof *p) {
    piece_clear(&p->piece);
    segment_setup_clear(&p->setup);
    problem_free(p->problem);
}

static real rate_on_side(const proof *p, slong j) {
    return fmpq_get_d(j < 0 ? p->setup.beta : p->setup.alpha);
}

static real radius(const proof *p, slong phase, slong j) {
    slong inner = FLINT_MAX(-p->piece.J, FLINT_MIN(j, p->piece.J));
    return p->piece.radius[piece_index(&p->piece, phase, inner)] /
           powl(rate_on_side(p, j), (real)FLINT_ABS(j - inner));
}

/* A point of segment (i, k), by its shares of the two sides. */
typedef struct {
    slong index[2];
    real share[2];
} point;

static real value_at(const axis *a, const point *at, int d) {
    real place = ((real)at->index[d] + at->share[d]) / (real)axis_segments(a);
    return fmpq_get_d(a->lo) * (1 - place) + fmpq_get_d(a->hi) * place;
}

static real power_at(const axis *a, const point *at, int d, slong power) {
    real n = (real)axis_segments(a), t = 2 * (real)at->index[d] / n - 1;
    return (1 - at->share[d]) * powl(t, (real)power) + at->share[d] * powl(t + 2 / n, (real)power);
}

static void candidate(real *x, const proof *p, const point *at, slong phase) {
    const piece *c = &p->piece;
    memset(x, 0, ROWS * sizeof *x);
    for (slong term = 0; term < piece_terms(c); term++) {
        real monomial = power_at(&c->q, at, 0, term / (c->mu.degree + 1)) *
                        power_at(&c->mu, at, 1, term % (c->mu.degree + 1));
        for (slong j = -c->J; j <= c->J; j++)
            x[HALF + j] +=
                monomial *
                c->path[term * piece_size(c, &p->setup.model) + piece_index(c, phase, j)];
    }
}

/* The candidate as the gluing sees it is the same. */
static void check_ball(const proof *p, const point *at, slong phase, const real *x) {
    fmpq_t value[2];
    for (int d = 0; d < 2; d++) {
        fmpq_init(value[d]);
        real exact = value_at(d ? &p->piece.mu : &p->piece.q, at, d);
        fmpq_set_si(value[d], (slong)(exact * 0x1p60L), (ulong)1 << 60);
    }
    shock_ball ball;
    piece_ball(&ball, &p->setup, &p->piece, value[0], value[1]);
    for (slong j = -ball.J; j <= ball.J; j++) {
        double centre =
            arf_get_d(arb_midref(ball.centre + piece_index(&p->piece, phase, j)), ARF_RND_NEAR);
        assert_true(fabsl(centre - x[HALF + j]) < 1e-12);
    }
    ball_clear(&ball);
    fmpq_clear(value[0]);
    fmpq_clear(value[1]);
}

/* The most that the kink terms add to row j of the next phase. The width of the diagonal holds
 * parts of them, so it counts with the norm of the difference. */
static real kink_allowance(const banded_map *T, const real *difference, slong phase, slong j) {
    real w[MAX_KINKS] = {0}, norm = 0, sum = 0;
    for (slong n = -HALF; n <= HALF; n++)
        norm = fmaxl(norm, fabsl(difference[n]));
    for (slong n = 0; n < T->kink_count; n++) {
        const kink_term *term = T->kinks + n;
        if (term->phase != phase)
            continue;
        for (slong l = -T->reach; l <= T->reach; l++)
            w[n] += term->reads[T->reach + l] * difference[term->j + l];
        w[n] = fabsl(w[n]);
        for (slong k = 0; k < n; k++)
            w[n] += term->earlier[k] * w[k];
        if (FLINT_ABS(j - term->target) <= T->reach)
            sum += fabs(term->feeds[T->reach + j - term->target]) * fminl(w[n], norm);
    }
    slong row = FLINT_MAX(-T->rows.half, FLINT_MIN(j, T->rows.half));
    slong entry = banded_entry(T, frame_next(T->frame, phase), row, 0);
    return sum + (T->hi[entry] - T->lo[entry]) / 2 * norm;
}

static void check_point(const proof *p, const scheme *given, const segment *c, const point *at,
                        unsigned *seed) {
    const model *m = &p->setup.model;
    slong phase = rand_r(seed) % m->frame.phases, next = frame_next(m->frame, phase);
    slong shift = frame_shift(m->frame, phase), last = c->K + 3;
    scheme s = with_parameter(*given, value_at(&p->piece.mu, at, 1));
    real q = value_at(&p->piece.q, at, 0) + (real)phase / (real)m->frame.phases;
    real x[3][ROWS], target[ROWS], difference[ROWS] = {0};
    for (int n = 0; n < 3; n++)
        candidate(x[n], p, at, phase);
    candidate(target, p, at, next);
    check_ball(p, at, phase, x[0]);
    /* A corner of the ball, and a point just inside it: slopes are at their extremes there. */
    for (slong j = -last - 8; j <= last + 8; j++) {
        real v = rand_r(seed) % 2 ? 1 : -1;
        difference[HALF + j] = v * uniform(seed) * (rand_r(seed) % 3 ? 0 : 0.1L);
        x[1][HALF + j] += v * radius(p, phase, j);
        x[2][HALF + j] += (v - difference[HALF + j]) * radius(p, phase, j);
        real z = sharp((int)j, q) + x[1][HALF + j] - x[1][HALF + j - 1];
        assert_true(c->z_lo - 1e-15 <= z && z <= c->z_hi + 1e-15);
    }
    for (int n = 0; n < 3; n++)
        step_in_x(x[n], &s, q, shift);
    for (slong j = -last; j <= last; j++) {
        slong row = FLINT_MAX(-c->K, FLINT_MIN(j, c->K));
        real unit = radius(p, next, j), rounding = 2e-15 / unit, lo = -rounding, hi = rounding;
        assert_true(fabsl(x[0][HALF + j] - target[HALF + j]) / unit <=
                    c->map.y[banded_row(&c->map, next, row)] + rounding);
        for (slong l = -m->reach; l <= m->reach; l++) {
            real d = difference[HALF + j + shift + l];
            slong entry = banded_entry(&c->map, next, row, l);
            lo += fminl(d * c->map.lo[entry], d * c->map.hi[entry]);
            hi += fmaxl(d * c->map.lo[entry], d * c->map.hi[entry]);
        }
        real change = (x[1][HALF + j] - x[2][HALF + j]) / unit;
        if (c->map.kink_count > 0) {
            real allowance = kink_allowance(&c->map, difference + HALF, phase, j);
            lo -= allowance;
            hi += allowance;
        }
        assert_true(lo <= change && change <= hi);
    }
}

static void cells_enclose_slopes_and_defects(void **state) {
    (void)state;
    engine arb = engine_arb(80);
    for (size_t n = 0; n < COUNT(schemes); n++) {
        unsigned seed = (unsigned)n;
        proof p;
        proof_load(&p, &schemes[n], n < 2 ? 4 : -2);
        for (int exact = 0; exact < 2; exact++) {
            fault why;
            segment *c = segment_new(&p.setup, &p.piece, exact ? &arb : engine_fast(), &why);
            for (int trial = 0; trial < (exact ? 4 : TRIALS); trial++) {
                point at = {{axis_segments(&p.piece.q) - 1, 0}, {0.5L, 0.5L}};
                for (int d = 0; trial > 0 && d < 2; d++) {
                    at.index[d] = rand_r(&seed) % axis_segments(d ? &p.piece.mu : &p.piece.q);
                    at.share[d] = trial % 2 ? uniform(&seed) : (real)(rand_r(&seed) % 3) / 2;
                }
                assert_true(segment_enclose(c, at.index[0], at.index[1]));
                check_point(&p, &schemes[n], c, &at, &seed);
            }
            segment_free(c);
        }
        proof_clear(&p);
    }
}

/* Godunov's switch lies at the start of each claim. With small radii little but the kink is wide.
 */
static void split_kinks_enclose_the_slopes(void **state) {
    (void)state;
#define AT_THE_SWITCH "q in [0.5, 0.50001]\n"
    static const scheme kinked[] = {
        {STANDING AT_THE_SWITCH, true, TIME_EULER, 1, -1, 0.5L},
        {STANDING AT_THE_SWITCH "time = ssprk3\n", true, TIME_SSPRK3, 1, -1, 0.5L},
        {STANDING AT_THE_SWITCH "time = rk4\n", true, TIME_RK4, 1, -1, 0.5L},
        {STANDING AT_THE_SWITCH "time = ssprk104\n", true, TIME_TABLEAU, 1, -1, 0.5L}};
    for (size_t n = 0; n < COUNT(kinked); n++) {
        unsigned seed = (unsigned)n;
        proof p;
        proof_load(&p, &kinked[n], 1);
        p.piece.kinks = true;
        for (slong row = 0; row < piece_size(&p.piece, &p.setup.model); row++)
            p.piece.radius[row] = 1e-5;
        fault why;
        segment *c = segment_new(&p.setup, &p.piece, engine_fast(), &why);
        assert_true(segment_enclose(c, 0, 0));
        assert_true(c->map.kink_count >= p.setup.model.stages);
        for (int trial = 0; trial < 5 * TRIALS; trial++)
            check_point(&p, &kinked[n], c, &(point){{0, 0}, {0, 0}}, &seed);
        segment_free(c);
        proof_clear(&p);
    }
}

/* From the candidate 0 only z_0 moves with q, so the other rows bend just by the chain rule. The
 * step at the middle of a segment must lie between the means of the corners' bounds. */
static void assert_bulge(const char *name, time_method time) {
    const scheme s = {
        formatted(STANDING "time = %s\nq in [1/8, 9/64]\n", name), false, time, 1, -1, 0.5L};
    proof p;
    proof_load(&p, &s, 1);
    slong size = piece_size(&p.piece, &p.setup.model);
    memset(p.piece.path, 0, (size_t)(size * piece_terms(&p.piece)) * sizeof(double));
    for (slong row = 0; row < size; row++)
        p.piece.radius[row] *= 0x1p-16;
    fault why;
    segment *c = segment_new(&p.setup, &p.piece, engine_fast(), &why);
    assert_true(segment_enclose(c, 0, 0) && c->K < HALF - GUARD);
    double lo[2][ROWS], hi[2][ROWS];
    for (int corner = 0; corner < 2; corner++)
        segment_result(c, corner, lo[corner] + HALF - c->K, hi[corner] + HALF - c->K);
    real x[ROWS] = {0};
    step_in_x(x, &s, value_at(&p.piece.q, &(point){{0, 0}, {0.5L, 0}}, 0), 0);
    for (slong n = HALF - c->K; n <= HALF + c->K; n++)
        assert_true((lo[0][n] + lo[1][n]) / 2 - 1e-15 <= x[n] &&
                    x[n] <= (hi[0][n] + hi[1][n]) / 2 + 1e-15);
    segment_free(c);
    proof_clear(&p);
}

static void the_bulge_passes_through_every_stage(void **state) {
    (void)state;
    assert_bulge("ssprk2", TIME_SSPRK2);
    assert_bulge("ssprk104", TIME_TABLEAU);
}

/* Two data, each half the stated radius from where marching ends, meet at the stated rate. */
static void marching_obeys_the_statement(void **state) {
    (void)state;
    for (size_t n = 0; n < 3; n++) {
        unsigned seed = (unsigned)n;
        proof p;
        proof_load(&p, &schemes[n], 1);
        const model *m = &p.setup.model;
        point at = {{0, 0}, {0.3L, 0}};
        real x[2][ROWS], distance[2] = {0, 0}, q = value_at(&p.piece.q, &at, 0);
        candidate(x[0], &p, &at, 0);
        for (int round = 0; round < 2; round++) {
            memcpy(x[1], x[0], sizeof x[1]);
            for (slong j = -12; j <= 12; j++)
                x[1][HALF + j] += (rand_r(&seed) % 2 ? 0.5L : -0.5L) * p.basin /
                                  powl(rate_on_side(&p, j), (real)FLINT_ABS(j));
            for (slong t = 0, phase = 0; t < 200; t++, phase = frame_next(m->frame, phase))
                for (int k = 0; k < 2; k++)
                    step_in_x(x[k], &schemes[n], q + (real)phase / (real)m->frame.phases,
                              frame_shift(m->frame, phase));
            for (int row = 0; row < ROWS; row++)
                distance[round] = fmaxl(distance[round], fabsl(x[1][row] - x[0][row]));
        }
        assert_true(distance[1] < p.basin * pow(p.rate, 200) + 1e-15);
        candidate(x[1], &p, &at, 0);
        for (slong j = -p.piece.J; j <= p.piece.J; j++)
            assert_true(fabsl(x[0][HALF + j] - x[1][HALF + j]) < radius(&p, 0, j) / 2);
        proof_clear(&p);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cells_enclose_slopes_and_defects),
                                       cmocka_unit_test(split_kinks_enclose_the_slopes),
                                       cmocka_unit_test(the_bulge_passes_through_every_stage),
                                       cmocka_unit_test(marching_obeys_the_statement)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
