/* Written so that the compiler can put consecutive samples in the lanes of its widest vectors. */
#include "bench/loops.h"

#include <math.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif
#define EACH_LANE for (int n = 0; n < LANES; n++)

enum { LANES = 8 };

typedef struct {
    double c[MOST_ROWS][JY_MAX_DEGREE + 1], w[MOST_ROWS], up[MOST_ROWS], down[MOST_ROWS];
    double t[LANES], q[LANES], residual[LANES], norm[LANES];
    double u[MOST_ROWS][LANES], lower[MOST_ROWS][LANES], centre[MOST_ROWS][LANES],
        upper[MOST_ROWS][LANES];
} work;

WIDEST static void states(work *restrict v, slong rows, slong degree, slong origin) {
    double previous[LANES] = {0}, x[LANES];
    for (slong i = 0; i < rows; i++) {
        const double step = (i < origin) - (i > origin);
        EACH_LANE x[n] = v->c[i][degree];
        for (slong k = degree - 1; k >= 0; k--)
            EACH_LANE x[n] = x[n] * v->t[n] + v->c[i][k];
        EACH_LANE v->u[i][n] = step + 2 * (x[n] - previous[n]);
        EACH_LANE previous[n] = x[n];
    }
    EACH_LANE v->u[origin][n] += 2 * v->q[n];
}

WIDEST static void bounds(work *restrict v, slong rows) {
    EACH_LANE v->residual[n] = v->norm[n] = 0;
    for (slong i = 1; i < rows - 1; i++)
        EACH_LANE {
            const double a = v->u[i][n], b = v->u[i + 1][n], sum = (a + b) / 32;
            const double e = v->w[i] * ((a * a + b * b - 2) / 8 + sum * (a * a - b * b));
            const double ga = a / 4 + sum * (3 * a - b), gb = b / 4 - sum * (3 * b - a);
            v->residual[n] += e * e;
            v->lower[i][n] = ga * v->down[i];
            v->centre[i][n] = 1 + gb - ga;
            v->upper[i][n] = -gb * v->up[i];
        }
    for (slong i = 2; i < rows - 2; i++)
        EACH_LANE {
            const double above = v->upper[i - 1][n], on = v->centre[i][n],
                         below = v->lower[i + 1][n];
            const double sum = above * above + on * on + below * below +
                               fabs(v->centre[i - 1][n] * above + v->lower[i][n] * on) +
                               fabs(on * v->upper[i][n] + below * v->centre[i + 1][n]) +
                               fabs(v->lower[i - 1][n] * above) + fabs(below * v->upper[i + 1][n]);
            v->norm[n] = sum > v->norm[n] ? sum : v->norm[n];
        }
}

void double_loop(loop_result *out, const jy_setup *s, const jy_piece *piece) {
    const slong rows = piece->right - piece->left + 1 + 2 * MARGIN, origin = MARGIN - piece->left;
    work v = {0};
    for (slong i = 0; i < rows; i++)
        v.w[i] = pow(fmpq_get_d(i < origin ? s->beta : s->alpha), fabs((double)(i - origin)));
    for (slong i = 1; i < rows - 1; i++) {
        v.down[i] = v.w[i] / v.w[i - 1];
        v.up[i] = v.w[i] / v.w[i + 1];
    }
    for (slong i = 0; i <= piece->right - piece->left; i++)
        for (slong k = 0; k <= piece->degree; k++)
            v.c[MARGIN + i][k] = ldexp(fmpz_get_d(piece->mantissa + i * (piece->degree + 1) + k),
                                       (int)-piece->exponent[i]);
    for (slong first = 0; first < piece->count; first += LANES) {
        EACH_LANE {
            const slong sample = FLINT_MIN(first + n, piece->count - 1);
            v.t[n] = (double)(2 * sample + 1 - piece->count) / (double)piece->count;
            v.q[n] = (double)(piece->first + sample) / (double)s->M;
        }
        states(&v, rows, piece->degree, origin);
        bounds(&v, rows);
        EACH_LANE {
            out->residual_squared = fmax(out->residual_squared, v.residual[n]);
            out->norm_squared = fmax(out->norm_squared, v.norm[n]);
        }
    }
}
