/* The witness of Jiang and Yu's method: constants, and candidates for runs of samples. */
#ifndef TRUSTED_PROOF_JIANG_YU_WITNESS_H
#define TRUSTED_PROOF_JIANG_YU_WITNESS_H

#include "trusted/proof/jiang_yu/gamma.h"
#include "trusted/scheme/layout.h"

enum {
    JY_MAX_M = 1000000000,
    JY_MAX_COUNT = 4096,   /* samples in a piece */
    JY_MAX_ROWS = 1 << 22, /* samples times rows in a piece */
    JY_MAX_DEGREE = 7,
    JY_MAX_BITS = 4096, /* of a coefficient, and of its exponent's power of two */
    JY_PRECISION = 128
};

typedef struct {
    fmpq_t alpha, beta, sigma;
    slong J;       /* every candidate is zero for |j| > J */
    fmpq_t origin; /* sample i has the mass q = origin + i/M */
    slong M;
    double Y; /* claimed: no candidate has a larger residual norm */
    jy_gamma gamma;
} jy_setup;

/* The number of rows |j| <= J. */
static inline slong jy_window(const jy_setup *s) {
    return layout_width((layout){1, 1, s->J});
}

void jy_setup_init(jy_setup *s);
void jy_setup_clear(jy_setup *s);
void jy_sample_mass(fmpq_t q, const jy_setup *s, slong i);

/* Candidates for the samples first..first + count - 1, in the coordinates of
 * trusted/scheme/model.h. Sample first + n has x_j = sum_k c_jk t^k at t = (2n + 1 - count)/count
 * on the rows left..right, which include row 0, and x_j = 0 on the others. */
typedef struct {
    slong first, count, left, right, degree;
    fmpz *mantissa; /* c_jk = mantissa[(j - left) * (degree + 1) + k] / 2^exponent[j - left] */
    slong *exponent;
} jy_piece;

/* Zero coefficients for a piece whose sizes are set. */
void jy_piece_allocate(jy_piece *piece);
/* Does nothing to {0}, which it leaves behind. */
void jy_piece_clear(jy_piece *piece);
void jy_piece_coefficient(arf_t c, const jy_piece *piece, slong j, slong k);
/* Enough bits that rounding in Arb is small beside the last digit of every coefficient. */
slong jy_piece_precision(const jy_piece *piece);
/* Encloses x_j of sample i, in any row. */
void jy_piece_row(arb_t x, const jy_piece *piece, slong i, slong j, slong precision);

#endif
