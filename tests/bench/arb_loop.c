#include "bench/loops.h"

#include <math.h>

enum { PREC = 53, TERMS = JY_MAX_DEGREE + 1 };

typedef struct {
    arb_struct c[MOST_ROWS][TERMS], w[MOST_ROWS], up[MOST_ROWS], down[MOST_ROWS];
    arb_struct u[MOST_ROWS], lower[MOST_ROWS], centre[MOST_ROWS], upper[MOST_ROWS];
    arb_struct near[MOST_ROWS], far[MOST_ROWS];
    arb_t t, x, previous, sum, a, b, ga, gb, total;
} work;

static void raise_to(double *most, arb_t x) {
    arb_get_ubound_arf(arb_midref(x), x, PREC);
    *most = fmax(*most, arf_get_d(arb_midref(x), ARF_RND_CEIL));
}

static void states(work *v, const jy_setup *s, const jy_piece *piece, slong n, slong rows) {
    arb_set_si(v->t, 2 * n + 1 - piece->count);
    arb_div_si(v->t, v->t, piece->count, PREC);
    arb_zero(v->previous);
    for (slong i = 0; i < rows; i++) {
        const slong j = piece->left - MARGIN + i;
        arb_set(v->x, &v->c[i][piece->degree]);
        for (slong k = piece->degree - 1; k >= 0 && j >= piece->left && j <= piece->right; k--) {
            arb_mul(v->x, v->x, v->t, PREC);
            arb_add(v->x, v->x, &v->c[i][k], PREC);
        }
        arb_sub(v->u + i, v->x, v->previous, PREC);
        arb_swap(v->x, v->previous);
        arb_mul_2exp_si(v->u + i, v->u + i, 1);
        arb_add_si(v->u + i, v->u + i, (j < 0) - (j > 0), PREC);
    }
    arb_set_si(v->x, 2 * (piece->first + n));
    arb_div_si(v->x, v->x, s->M, PREC);
    arb_add(v->u + MARGIN - piece->left, v->u + MARGIN - piece->left, v->x, PREC);
}

/* Adds row i's (w (g - 1/2) / 2)^2 to the total. */
static void residual_row(work *v, slong i) {
    arb_sqr(v->a, v->u + i, PREC);
    arb_sqr(v->b, v->u + i + 1, PREC);
    arb_sub(v->x, v->a, v->b, PREC);
    arb_mul(v->x, v->x, v->sum, PREC);
    arb_add(v->a, v->a, v->b, PREC);
    arb_sub_si(v->a, v->a, 2, PREC);
    arb_mul_2exp_si(v->a, v->a, -3);
    arb_mul_2exp_si(v->x, v->x, -1);
    arb_add(v->x, v->x, v->a, PREC);
    arb_mul(v->x, v->x, v->w + i, PREC);
    arb_addmul(v->total, v->x, v->x, PREC);
}

/* lambda times a derivative of g: own/4 + sign (a + b)(3 own - other)/32. */
static void slope(arb_t out, work *v, const arb_t own, const arb_t other, int sign) {
    arb_mul_si(v->x, own, 3, PREC);
    arb_sub(v->x, v->x, other, PREC);
    arb_mul(v->x, v->x, v->sum, PREC);
    arb_mul_2exp_si(v->x, v->x, -1);
    arb_mul_2exp_si(out, own, -2);
    (sign > 0 ? arb_add : arb_sub)(out, out, v->x, PREC);
}

static void scheme_rows(work *v, slong rows) {
    arb_zero(v->total);
    for (slong i = 1; i < rows - 1; i++) {
        arb_add(v->sum, v->u + i, v->u + i + 1, PREC);
        arb_mul_2exp_si(v->sum, v->sum, -4);
        residual_row(v, i);
        slope(v->ga, v, v->u + i, v->u + i + 1, 1);
        slope(v->gb, v, v->u + i + 1, v->u + i, -1);
        arb_mul(v->lower + i, v->ga, v->down + i, PREC);
        arb_mul(v->upper + i, v->gb, v->up + i, PREC);
        arb_sub(v->centre + i, v->gb, v->ga, PREC);
        arb_add_si(v->centre + i, v->centre + i, 1, PREC);
    }
}

static void gershgorin(double *most, work *v, slong rows) {
    for (slong i = 1; i < rows - 2; i++) {
        arb_mul(v->near + i, v->centre + i, v->upper + i, PREC);
        arb_addmul(v->near + i, v->lower + i + 1, v->centre + i + 1, PREC);
        arb_abs(v->near + i, v->near + i);
    }
    for (slong i = 1; i < rows - 1; i++) {
        arb_mul(v->far + i, v->lower + i, v->upper + i, PREC);
        arb_abs(v->far + i, v->far + i);
    }
    for (slong i = 2; i < rows - 2; i++) {
        arb_add(v->x, v->near + i - 1, v->near + i, PREC);
        arb_add(v->x, v->x, v->far + i - 1, PREC);
        arb_add(v->x, v->x, v->far + i + 1, PREC);
        arb_addmul(v->x, v->upper + i - 1, v->upper + i - 1, PREC);
        arb_addmul(v->x, v->centre + i, v->centre + i, PREC);
        arb_addmul(v->x, v->lower + i + 1, v->lower + i + 1, PREC);
        raise_to(most, v->x);
    }
}

void arb_loop(loop_result *out, const jy_setup *s, const jy_piece *piece) {
    const slong rows = piece->right - piece->left + 1 + 2 * MARGIN;
    const slong balls = sizeof(work) / sizeof(arb_struct);
    work *v = (work *)_arb_vec_init(balls);
    for (slong i = 0; i < rows; i++) {
        const slong j = piece->left - MARGIN + i;
        arb_set_fmpq(v->x, j < 0 ? s->beta : s->alpha, PREC);
        arb_pow_ui(v->w + i, v->x, (ulong)FLINT_ABS(j), PREC);
    }
    for (slong i = 1; i < rows - 1; i++) {
        arb_div(v->down + i, v->w + i, v->w + i - 1, PREC);
        arb_div(v->up + i, v->w + i, v->w + i + 1, PREC);
        arb_neg(v->up + i, v->up + i);
    }
    for (slong j = piece->left; j <= piece->right; j++)
        for (slong k = 0; k <= piece->degree; k++)
            jy_piece_coefficient(arb_midref(&v->c[j - piece->left + MARGIN][k]), piece, j, k);
    for (slong n = 0; n < piece->count; n++) {
        states(v, s, piece, n, rows);
        scheme_rows(v, rows);
        raise_to(&out->residual_squared, v->total);
        gershgorin(&out->norm_squared, v, rows);
    }
    _arb_vec_clear((arb_ptr)v, balls);
}
