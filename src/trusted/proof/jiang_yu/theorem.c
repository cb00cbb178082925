#include "trusted/proof/jiang_yu/theorem.h"

#include "trusted/base/decimal.h"

#include <math.h>

static const slong PREC = JY_PRECISION;

bool jy_model_init(model *m, const problem *pr, fault *why) {
    *m = (model){0};
    const char *obstacle = NULL;
    if (pr->shock.parameter)
        obstacle = "a range of a constant";
    else if (pr->shock.time > TIME_RK4)
        obstacle = "steps other than euler, ssprk2 and ssprk3";
    else if (pr->shock.time == TIME_RK4)
        obstacle = "time = rk4, which is no convex combination of Euler steps";
    else if (!model_init(m, pr, tableau_of(TIME_EULER), why))
        return false;
    else if (m->frame.advance != 0)
        obstacle = "a moving shock, as f(u_minus) and f(u_plus) differ";
    return !obstacle ||
           fault_refuse(why, "Jiang and Yu's theorems do not cover %s: use method = segments",
                        obstacle);
}

/* The i with |q - i/M| <= 1/2M, for q in [0, 1]. */
static slong nearest_sample(const fmpq *q, slong M) {
    SCOPED(fmpz, i);
    fmpz_mul_si(i, fmpq_numref(q), 2 * M);
    fmpz_fdiv_q(i, i, fmpq_denref(q));
    slong nearest = (fmpz_get_si(i) + 1) / 2;
    return nearest;
}

static bool differs(const fmpq_t given, const fmpq_t used) {
    return !fmpq_is_zero(given) && !fmpq_equal(given, used);
}

static bool check_constants(const jy_setup *s, const shock_problem *shock, fault *why) {
    if (fmpq_cmp_ui(s->alpha, 1) <= 0 || fmpq_cmp_ui(s->beta, 1) <= 0)
        return fault_refuse(why, "alpha and beta must be above 1");
    if (fmpq_sgn(s->sigma) <= 0)
        return fault_refuse(why, "sigma must be positive");
    if (differs(shock->alpha, s->alpha) || differs(shock->beta, s->beta) ||
        differs(shock->sigma, s->sigma) || (shock->J && shock->J != s->J))
        return fault_refuse(why, "alpha, beta, sigma or J is not the one that the problem gives");
    return true;
}

static bool choose_samples(jy_theorem *t, const shock_problem *shock, fault *why) {
    const jy_setup *s = t->setup;
    const bool single = shock->claim == CLAIM_SINGLE;
    t->continuous = shock->claim == CLAIM_PROFILE || shock->claim == CLAIM_RANGE;
    slong M = t->continuous ? shock->M : single ? 1 : shock->samples;
    if ((M && s->M != M) ||
        !(single ? fmpq_equal(s->origin, shock->q_lo) : fmpq_is_zero(s->origin)))
        return fault_refuse(why, "the samples are not those that the problem asks for");
    t->first = t->continuous ? nearest_sample(shock->q_lo, s->M) : 0;
    t->last = t->continuous ? nearest_sample(shock->q_hi, s->M) : single ? 0 : s->M;
    return true;
}

/* With `scale` = lambda p max(alpha, beta)^p. A lone sample has 0 in place of 1/M. */
static void set_constants(jy_theorem *t, const arb_t scale) {
    const jy_setup *s = t->setup;
    SCOPED(arb, spacing, gamma);
    if (t->continuous)
        arb_div_si(spacing, t->d, s->M, PREC);
    /* P = scale (d/M) Gamma1 */
    arb_set_d(gamma, s->gamma.gamma1);
    arb_mul(t->P, scale, spacing, PREC);
    arb_mul(t->P, t->P, gamma, PREC);

    /* rho = 2 sigma + d/2M,   N = 8 p scale rho Gamma2 */
    arb_set_fmpq(t->sigma, s->sigma, PREC);
    arb_mul_2exp_si(t->rho, spacing, -1);
    arb_addmul_si(t->rho, t->sigma, 2, PREC);
    arb_set_d(gamma, s->gamma.gamma2);
    arb_mul_si(t->N, scale, 8 * t->model->p, PREC);
    arb_mul(t->N, t->N, t->rho, PREC);
    arb_mul(t->N, t->N, gamma, PREC);
}

/* w_j = alpha^j for j >= 0, and beta^-j for j < 0. */
static void set_weights(jy_theorem *t) {
    const slong half = t->setup->J + 1;
    arb_ptr w = t->w = _arb_vec_init(jy_window(t->setup) + 2) + half;
    arb_one(w);
    arb_set_fmpq(w + 1, t->setup->alpha, PREC);
    arb_set_fmpq(w - 1, t->setup->beta, PREC);
    for (slong j = 2; j <= half; j++) {
        arb_mul(w + j, w + j - 1, w + 1, PREC);
        arb_mul(w - j, w - j + 1, w - 1, PREC);
    }
}

bool jy_theorem_init(jy_theorem *t, const model *m, const jy_setup *s, fault *why) {
    const problem *pr = m->problem;
    *t = (jy_theorem){.model = m, .setup = s};
    SCOPED(arb, scale, power);
    arb_init(t->sigma), arb_init(t->d), arb_init(t->rho);
    arb_init(t->N), arb_init(t->P), arb_init(t->gain);
    set_weights(t);
    bool ok = check_constants(s, &pr->shock, why) && choose_samples(t, &pr->shock, why) &&
              constant_enclose(t->d, pr->graph, m->jump, NULL, NULL, PREC, why) &&
              constant_enclose(scale, pr->graph, pr->shock.lambda, NULL, NULL, PREC, why);
    if (ok) {
        arb_abs(t->d, t->d);
        arb_max(t->gain, t->w + 1, t->w - 1, PREC);
        arb_pow_ui(power, t->gain, (ulong)m->p, PREC);
        arb_mul(scale, scale, power, PREC);
        arb_mul_si(scale, scale, m->p, PREC);
        set_constants(t, scale);
    }
    return ok;
}

void jy_theorem_clear(jy_theorem *t) {
    arb_clear(t->sigma), arb_clear(t->d), arb_clear(t->rho);
    arb_clear(t->N), arb_clear(t->P), arb_clear(t->gain);
    _arb_vec_clear(t->w - t->setup->J - 1, jy_window(t->setup) + 2);
}

void jy_margin_init(jy_margin *out, const jy_theorem *t, double norm) {
    arb_init(out->theta);
    arb_init(out->left);
    arb_init(out->right);
    arb_init(out->error);
    /* theta = 1 - norm - N,   right = sigma theta / 2 */
    arb_set_d(out->theta, -norm);
    arb_add_si(out->theta, out->theta, 1, PREC);
    arb_sub(out->theta, out->theta, t->N, PREC);
    arb_mul(out->right, t->sigma, out->theta, PREC);
    arb_mul_2exp_si(out->right, out->right, -1);
    /* error = (Y + P)/theta,   left = max(Y, P) */
    arb_set_d(out->left, t->setup->Y);
    arb_add(out->error, out->left, t->P, PREC);
    arb_div(out->error, out->error, out->theta, PREC);
    arb_max(out->left, out->left, t->P, PREC);
}

void jy_margin_clear(jy_margin *margin) {
    arb_clear(margin->theta);
    arb_clear(margin->left);
    arb_clear(margin->right);
    arb_clear(margin->error);
}

bool jy_blame_sample(fault *why, const jy_setup *s, slong i) {
    SCOPED(fmpq, q);
    jy_sample_mass(q, s, i);
    fault_append(why, " at q = %s", decimal_of_rational(q).text);
    return false;
}

/* True only if peak + rho <= limit. */
static bool within_cube(const jy_theorem *t, jy_peak peak, double limit, fault *why) {
    SCOPED(arb, reach, edge);
    arb_set_d(reach, peak.value);
    arb_add(reach, reach, t->rho, PREC);
    arb_set_d(edge, limit);
    bool ok = arb_le(reach, edge);
    if (ok)
        return true;
    fault_write(why, FAULT_REFUSED, "Gamma1 and Gamma2 hold on [%s, %s], which the states leave",
                decimal_of_double(t->setup->gamma.lo, 6, ROUND_NEAREST).text,
                decimal_of_double(t->setup->gamma.hi, 6, ROUND_NEAREST).text);
    return jy_blame_sample(why, t->setup, peak.sample);
}

/* A peak that within_cube accepts, so that no lower one is worth finding. Any value is sound. */
static jy_peak just_within(const jy_theorem *t, double limit) {
    SCOPED(arb, room);
    arb_set_d(room, limit);
    arb_sub(room, room, t->rho, PREC);
    return (jy_peak){nextafter(arf_get_d(arb_midref(room), ARF_RND_FLOOR), -INFINITY), t->first};
}

static bool inequality_holds(const jy_theorem *t, const jy_measures *measures, fault *why) {
    const char *name = t->continuous ? "(5.14)" : "(4.7)";
    const jy_peak norm = measures->norm, residual = measures->residual;
    jy_margin margin;
    jy_margin_init(&margin, t, norm.value);
    const decimal right = decimal_of_arb(margin.right, 4, ROUND_DOWN);
    bool ok = false;
    if (!arb_lt(margin.left, margin.right)) {
        fault_write(why, FAULT_REFUSED,
                    "inequality %s fails: the left side %s is not below the right side %s, with "
                    "delta = %s",
                    name, decimal_of_arb(margin.left, 4, ROUND_UP).text, right.text,
                    decimal_of_double(1 - norm.value, 4, ROUND_NEAREST).text);
        jy_blame_sample(why, t->setup, norm.sample);
    } else if (!(residual.value <= t->setup->Y)) {
        fault_write(why, FAULT_REFUSED,
                    "inequality %s fails: its right side %s allows the residual Y = %s, but the "
                    "residual is %s",
                    name, right.text, decimal_of_double(t->setup->Y, 4, ROUND_NEAREST).text,
                    decimal_of_double(residual.value, 4, ROUND_UP).text);
        jy_blame_sample(why, t->setup, residual.sample);
    } else
        ok = true;
    jy_margin_clear(&margin);
    return ok;
}

bool jy_judge(const jy_theorem *t, const jy_measures *measures, fault *why) {
    const jy_gamma *gamma = &t->setup->gamma;
    return inequality_holds(t, measures, why) && within_cube(t, measures->top, gamma->hi, why) &&
           within_cube(t, measures->dip, -gamma->lo, why);
}

bool jy_piece_check(jy_measures *out, const jy_theorem *t, const jy_piece *piece, bool arb_only,
                    fault *why) {
    const engine arb = engine_arb(jy_piece_precision(piece));
    const engine *fast = arb_only ? NULL : engine_fast();
    if (fast) {
        const jy_peak none = {-INFINITY, piece->first};
        const jy_gamma *gamma = &t->setup->gamma;
        *out = (jy_measures){none, none, just_within(t, gamma->hi), just_within(t, -gamma->lo)};
        /* The weights magnify rounding in the residual alone, so Arb redoes that first. */
        if (!jy_raise(out, t->model, t->setup, piece, fast, false, why) ||
            (out->residual.value > t->setup->Y &&
             !jy_measure(out, t->model, t->setup, piece, &arb, true, why)))
            return false;
        fault coarse;
        if (jy_judge(t, out, &coarse))
            return true;
    }
    return jy_measure(out, t->model, t->setup, piece, &arb, false, why) && jy_judge(t, out, why);
}

/* The sample that answers for q, or -1. */
static slong covering_sample(const jy_theorem *t, const fmpq_t q) {
    const shock_problem *shock = &t->model->problem->shock;
    if (fmpq_cmp(q, shock->q_lo) < 0 || fmpq_cmp(q, shock->q_hi) > 0)
        return -1;
    slong i = shock->claim == CLAIM_SINGLE ? 0 : nearest_sample(q, t->setup->M);
    SCOPED(fmpq, mass);
    jy_sample_mass(mass, t->setup, i);
    bool covered = t->continuous || fmpq_equal(mass, q);
    return covered ? i : -1;
}

static double upper_ratio(const arb_t a, const arb_t b) {
    SCOPED(arb, ratio);
    arb_div(ratio, a, b, PREC);
    arb_get_ubound_arf(arb_midref(ratio), ratio, PREC);
    double bound = arf_get_d(arb_midref(ratio), ARF_RND_CEIL);
    return bound;
}

bool jy_locate(shock_ball *ball, const jy_theorem *t, const jy_piece *piece, double norm,
               const fmpq_t q) {
    const slong i = covering_sample(t, q), J = t->setup->J;
    if (i < piece->first || i >= piece->first + piece->count)
        return false;
    ball_init(ball, t->model, J);
    fmpq_set(ball->q, q);
    fmpq_set(ball->alpha, t->setup->alpha);
    fmpq_set(ball->beta, t->setup->beta);
    ball->euclidean = true;
    const slong precision = jy_piece_precision(piece) + PREC;
    /* radius_j = sigma / (d w_j). In those units the error is over sigma, and gain = 1/theta. */
    for (slong j = -J; j <= J; j++) {
        arb_ptr radius = ball->radius + J + j;
        jy_piece_row(ball->centre + J + j, piece, i, j, precision);
        arb_mul(radius, t->w + j, t->d, PREC);
        arb_div(radius, t->sigma, radius, PREC);
    }
    jy_margin margin;
    jy_margin_init(&margin, t, norm);
    ball->error = upper_ratio(margin.error, t->sigma);
    arb_one(margin.left);
    ball->gain = upper_ratio(margin.left, margin.theta);
    jy_margin_clear(&margin);
    return true;
}
