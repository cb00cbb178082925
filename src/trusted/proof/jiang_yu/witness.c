#include "trusted/proof/jiang_yu/witness.h"

#include <flint/fmpz_vec.h>

void jy_setup_init(jy_setup *s) {
    *s = (jy_setup){0};
    fmpq_init(s->alpha);
    fmpq_init(s->beta);
    fmpq_init(s->sigma);
    fmpq_init(s->origin);
}

void jy_setup_clear(jy_setup *s) {
    fmpq_clear(s->alpha);
    fmpq_clear(s->beta);
    fmpq_clear(s->sigma);
    fmpq_clear(s->origin);
}

void jy_sample_mass(fmpq_t q, const jy_setup *s, slong i) {
    fmpq_set_si(q, i, (ulong)s->M);
    fmpq_add(q, q, s->origin);
}

static slong term_count(const jy_piece *piece) {
    return (piece->right - piece->left + 1) * (piece->degree + 1);
}

void jy_piece_allocate(jy_piece *piece) {
    piece->mantissa = _fmpz_vec_init(term_count(piece));
    piece->exponent = flint_calloc((size_t)(piece->right - piece->left + 1), sizeof(slong));
}

void jy_piece_clear(jy_piece *piece) {
    if (piece->mantissa) {
        _fmpz_vec_clear(piece->mantissa, term_count(piece));
        flint_free(piece->exponent);
    }
    *piece = (jy_piece){0};
}

void jy_piece_coefficient(arf_t c, const jy_piece *piece, slong j, slong k) {
    arf_set_fmpz(c, piece->mantissa + (j - piece->left) * (piece->degree + 1) + k);
    arf_mul_2exp_si(c, c, -piece->exponent[j - piece->left]);
}

slong jy_piece_precision(const jy_piece *piece) {
    slong bits = 0;
    for (slong j = piece->left; j <= piece->right; j++)
        bits = FLINT_MAX(bits, piece->exponent[j - piece->left]);
    return FLINT_MAX(bits + 32, 64);
}

void jy_piece_row(arb_t x, const jy_piece *piece, slong i, slong j, slong precision) {
    arb_zero(x);
    if (j < piece->left || j > piece->right)
        return;
    /* x_j = sum_k mantissa_k (count t)^k count^(degree - k) / (count^degree 2^exponent) */
    const fmpz *mantissa = piece->mantissa + (j - piece->left) * (piece->degree + 1);
    SCOPED(fmpz, sum, power);
    fmpz_set(sum, mantissa + piece->degree);
    fmpz_one(power);
    for (slong k = piece->degree - 1; k >= 0; k--) {
        fmpz_mul_si(power, power, piece->count);
        fmpz_mul_si(sum, sum, 2 * (i - piece->first) + 1 - piece->count);
        fmpz_addmul(sum, mantissa + k, power);
    }
    arb_fmpz_div_fmpz(x, sum, power, precision);
    arb_mul_2exp_si(x, x, -piece->exponent[j - piece->left]);
}
