/* docs/theory/kinks.md on random cases: Lemma 1 against real steps, Lemma 2 against orbits. */
#include "support/witness.h"
#include "trusted/proof/line/response.h"
#include "trusted/proof/line/segment.h"
#include "trusted/scheme/step.h"

#include <math.h>

enum { PHASES = 5, HALF = 64, WINDOW = 6, PAIRS = 200, FORMS = 60 };

/* In units of the radii, with row 0 at HALF. */
typedef struct {
    double at[PHASES][2 * HALF + 1];
} rows;

static uint64_t seed = 1;

static double uniform(double lo, double hi) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return lo + (hi - lo) * (double)(seed >> 11) * 0x1p-53;
}

static double norm_of(const rows *v) {
    double norm = 0;
    for (slong phase = 0; phase < PHASES; phase++)
        for (slong n = 0; n <= 2 * HALF; n++)
            norm = fmax(norm, fabs(v->at[phase][n]));
    return norm;
}

/* The most that (term) allows. */
static void largest_terms(double *w, const banded_map *T, const rows *v) {
    double norm = norm_of(v);
    for (slong n = 0; n < T->kink_count; n++) {
        const kink_term *term = T->kinks + n;
        double sum = 0;
        for (slong l = -T->reach; l <= T->reach; l++)
            sum += term->reads[T->reach + l] * v->at[term->phase][HALF + term->j + l];
        sum = fabs(sum);
        for (slong k = 0; k < n; k++)
            sum += term->earlier[k] * w[k];
        w[n] = fmin(sum, norm);
    }
}

/* Row j of the next phase in the middle of [T] times v. *radius is that row's sum of radii. */
static double middle_row(double *radius, const banded_map *T, const rows *v, slong phase, slong j) {
    slong K = T->rows.half, next = frame_next(T->frame, phase);
    double sum = *radius = 0;
    for (slong l = -T->reach; l <= T->reach; l++) {
        slong entry = banded_entry(T, next, FLINT_MAX(-K, FLINT_MIN(j, K)), l);
        slong column = j + frame_shift(T->frame, phase) + l;
        *radius += (T->hi[entry] - T->lo[entry]) / 2;
        if (FLINT_ABS(column) <= HALF)
            sum += (T->hi[entry] + T->lo[entry]) / 2 * v->at[phase][HALF + column];
    }
    return sum;
}

/* F(v) on the window, for the candidate 0. */
static void real_step(rows *out, stepper *s, const piece *p, const rows *v) {
    const engine *e = s->engine;
    for (slong phase = 0; phase < s->model->frame.phases; phase++)
        for (slong j = -WINDOW; j <= WINDOW; j++) {
            double x = v->at[phase][HALF + j] * p->radius[piece_index(p, phase, j)];
            e->set_doubles(e, vec_at(e, s->x[phase], j), &x, &x, 1);
        }
    stepper_run(s, p->q.lo);
    for (slong phase = 0; phase < s->model->frame.phases; phase++)
        for (slong j = -WINDOW; j <= WINDOW; j++) {
            double lo, hi;
            e->get_doubles(e, &lo, &hi, vec_at(e, s->defect[phase], j), 1);
            out->at[phase][HALF + j] =
                (lo + hi) / 2 / p->radius[piece_index(p, phase, j)] + v->at[phase][HALF + j];
        }
}

/* p (change - T v) is at most |p| (the radii of [T]) ||v|| + sum_n |p feeds_n| w_n, for each row
 * alone and for random p on a few neighbours. */
static void assert_within_terms(const banded_map *T, const rows *change, const rows *v,
                                slong phase) {
    double w[MAX_KINKS], left[2 * WINDOW + 1], radius[2 * WINDOW + 1], norm = norm_of(v);
    largest_terms(w, T, v);
    for (slong j = -WINDOW; j <= WINDOW; j++)
        left[WINDOW + j] = change->at[frame_next(T->frame, phase)][HALF + j] -
                           middle_row(radius + WINDOW + j, T, v, phase, j);
    for (slong form = 0; form < FORMS; form++) {
        slong first = form % (2 * WINDOW + 1), length = 1 + form / (2 * WINDOW + 1);
        double value = 0, bound = 1e-7, fed[MAX_KINKS] = {0};
        for (slong n = first; n < first + length && n <= 2 * WINDOW; n++) {
            double p = uniform(-1, 1);
            value += p * left[n];
            bound += fabs(p) * radius[n] * norm;
            for (slong k = 0; k < T->kink_count; k++) {
                slong l = n - WINDOW - T->kinks[k].target;
                if (T->kinks[k].phase == phase && FLINT_ABS(l) <= T->reach)
                    fed[k] += p * T->kinks[k].feeds[T->reach + l];
            }
        }
        for (slong k = 0; k < T->kink_count; k++)
            bound += fabs(fed[k]) * w[k];
        assert_true(fabs(value) <= bound);
    }
}

static void assert_pairs_enclosed(const banded_map *T, stepper *s, const piece *p) {
    for (int pair = 0; pair < PAIRS; pair++) {
        rows v[2] = {0}, result[2] = {0};
        for (slong phase = 0; phase < T->frame.phases; phase++)
            for (slong n = HALF - WINDOW; n <= HALF + WINDOW; n++) {
                /* Near pairs lie on one side of most kinks, where the terms are largest. */
                v[0].at[phase][n] = uniform(-0.9, 0.9);
                v[1].at[phase][n] = pair % 4 ? v[0].at[phase][n] + (uniform(-1, 1) < 0 ? -0.1 : 0.1)
                                             : uniform(-1, 1);
            }
        real_step(result, s, p, v);
        real_step(result + 1, s, p, v + 1);
        for (slong phase = 0; phase < T->frame.phases; phase++)
            for (slong n = 0; n <= 2 * HALF; n++) {
                v[0].at[phase][n] -= v[1].at[phase][n];
                result[0].at[phase][n] -= result[1].at[phase][n];
            }
        for (slong phase = 0; phase < T->frame.phases; phase++)
            assert_within_terms(T, result, v, phase);
    }
}

#define AT_REST "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\n"
#define RIGHTWARDS "f(u) = u^2/2\nu_minus = 3/2\nu_plus = -1/2\nlambda = 2/5\n"
#define LEFTWARDS "f(u) = u^2/2\nu_minus = 1/2\nu_plus = -3/2\nlambda = 2/3\n"
#define THIRD "g(a, b, c, d) = (f(b) + f(c))/2 + abs(a - 3*b + 3*c - d)/4\n"
#define NESTED "g(a, b, c, d) = f(b) + max(abs(a - 2*b + c)/8, b - 2*c + d) + abs(c - d)/50\n"

/* The candidate 0 is flat on both sides, so these fluxes have kinks in most rows. */
static void real_steps_lie_within_the_terms(void **state) {
    (void)state;
    static const char *const problems[] = {
        AT_REST "lambda = 1/2\n" THIRD "time = rk4\n",
        AT_REST "lambda = 1/2\n" THIRD "time = ssprk104\n",
        AT_REST "lambda = 1/2\n" NESTED "time = ssprk2\n",
        AT_REST "lambda = 0.8\nscheme = jst\ntime = rk4\n",
        AT_REST "lambda in [0.5, 0.501]\n" THIRD "time = ssprk2\n",
        RIGHTWARDS THIRD "time = ssprk2\n", RIGHTWARDS NESTED, LEFTWARDS THIRD "time = ssprk3\n",
        /* A step moves this shock further than one stage reads. */
        "f(u) = u^2/2\nu_minus = 7/2\nu_plus = 5/2\nlambda = 1\n" THIRD "time = ssprk2\n",
        LEFTWARDS "scheme = muscl_minmod\ntime = ssprk2\n"};
    for (size_t n = 0; n < COUNT(problems); n++) {
        witness w;
        witness_init(&w, problems[n], 0, 0);
        const shock_problem *shock = &w.problem->shock;
        w.piece.kinks = true;
        w.piece.J = WINDOW;
        witness_reset(&w);
        for (slong row = 0; row < piece_size(&w.piece, &w.setup.model); row++)
            w.piece.radius[row] = uniform(R, 3 * R);
        stepper *s = stepper_new(&w.setup.model, engine_fast(), WINDOW, &w.why);
        if (shock->parameter) {
            fmpq_set(w.piece.mu.lo, shock->parameter_lo);
            fmpq_set(w.piece.mu.hi, shock->parameter_hi);
            stepper_bind(s, shock->parameter_hi);
        }
        segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
        assert_true(segment_enclose(c, 0, 0));
        assert_true(c->map.kink_count > 0);
        assert_pairs_enclosed(&c->map, s, &w.piece);
        segment_free(c);
        stepper_free(s);
        witness_clear(&w);
    }
}

/* Nothing is negative, so the largest terms give the worst orbit, and Lemma 2 is nearly sharp. */
static void fill_at_random(banded_map *T) {
    double band = (double)(2 * T->reach + 1);
    for (slong n = 0; n < banded_entries(T); n++)
        T->lo[n] = T->hi[n] = uniform(0, 0.6 / band);
    for (slong n = 0; n < banded_rows(T); n++)
        T->y[n] = uniform(0, 1);
    T->kink_count = 2 * T->frame.phases;
    for (slong n = 0; n < T->kink_count; n++) {
        kink_term *term = T->kinks + n;
        *term = (kink_term){.phase = n / 2, .j = (slong)uniform(-2, 2)};
        term->target = term->j - frame_shift(T->frame, term->phase);
        for (slong l = 0; l <= 2 * T->reach; l++) {
            term->reads[l] = uniform(0, 1 / band);
            term->feeds[l] = uniform(0, 0.5);
        }
        if (n % 2)
            term->earlier[n - 1] = uniform(0, 0.5);
    }
}

/* v becomes T v + sum_n feeds_n w_n + defect y. */
static void worst_step(rows *v, const banded_map *T, double defect) {
    rows out = {0};
    double w[MAX_KINKS], radius;
    slong K = T->rows.half;
    largest_terms(w, T, v);
    for (slong phase = 0; phase < T->frame.phases; phase++)
        for (slong j = -HALF, next = frame_next(T->frame, phase); j <= HALF; j++)
            out.at[next][HALF + j] =
                middle_row(&radius, T, v, phase, j) +
                defect * T->y[banded_row(T, next, FLINT_MAX(-K, FLINT_MIN(j, K)))];
    for (slong n = 0; n < T->kink_count; n++) {
        const kink_term *term = T->kinks + n;
        for (slong l = -T->reach; l <= T->reach; l++)
            out.at[frame_next(T->frame, term->phase)][HALF + term->target + l] +=
                term->feeds[T->reach + l] * w[n];
    }
    *v = out;
}

/* From v = 0 with the defect, or from v = 1 without it. */
static void assert_orbit_bounded(const response *r, const banded_map *T, double start) {
    rows v = {0};
    for (slong phase = 0; phase < T->frame.phases; phase++)
        for (slong n = 0; n <= 2 * HALF; n++)
            v.at[phase][n] = start;
    double D = start;
    for (slong t = 1; t < 40; t++) {
        worst_step(&v, T, 1 - start);
        for (const response_row *row = r->rows; row < r->rows + r->count; row++) {
            double z, y, M = t < row->steps + r->delay ? row->growth : 0;
            response_sums(&z, &y, r, row, T);
            assert_true(v.at[row->phase][HALF + row->j] <= z * D + (1 - start) * y + start * M);
        }
        D = fmax(D, norm_of(&v));
    }
}

static void the_worst_orbits_obey_lemma_2(void **state) {
    (void)state;
    static const char *const problems[] = {STANDING, RIGHTWARDS "scheme = godunov\n",
                                           LEFTWARDS "scheme = godunov\n"};
    static const slong steps[] = {1, 2, 100};
    for (size_t n = 0; n < 4 * COUNT(problems) * COUNT(steps); n++) {
        witness w;
        witness_init(&w, problems[n % COUNT(problems)], 0, 0);
        w.piece.kinks = true;
        segment *c = segment_new(&w.setup, &w.piece, engine_fast(), &w.why);
        fill_at_random(&c->map);
        response r;
        assert_true(response_init(&r, &c->map, steps[n / COUNT(problems) % COUNT(steps)], &w.why));
        assert_true(response_build(&r, &c->map, &w.why));
        response_compare(&r, &c->map);
        assert_orbit_bounded(&r, &c->map, 0);
        assert_orbit_bounded(&r, &c->map, 1);
        response_clear(&r);
        segment_free(c);
        witness_clear(&w);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(real_steps_lie_within_the_terms),
                                       cmocka_unit_test(the_worst_orbits_obey_lemma_2)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
