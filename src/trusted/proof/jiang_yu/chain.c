#include "trusted/proof/jiang_yu/chain.h"

#include "trusted/base/decimal.h"

#include <math.h>

static const slong PREC = JY_PRECISION;

void jy_chain_clear(jy_chain *chain) {
    jy_piece_clear(&chain->head);
    jy_piece_clear(&chain->tail);
}

/* sum += (w_j difference)^2. Spoils the difference. */
static void add_row(arb_t sum, arb_t difference, const jy_theorem *t, slong j) {
    arb_mul(difference, difference, t->w + j, PREC);
    arb_addmul(sum, difference, difference, PREC);
}

/* The gluing lemma: true only if d sqrt(sum) + error <= sigma. Spoils the sum. */
static bool glues(const jy_theorem *t, arb_t sum, const arb_t error, const char *what, slong sample,
                  fault *why) {
    arb_sqrtpos(sum, sum, PREC);
    arb_mul(sum, sum, t->d, PREC);
    arb_add(sum, sum, error, PREC);
    if (arb_le(sum, t->sigma))
        return true;
    fault_write(why, FAULT_REFUSED, "%s do not glue: distance plus error %s exceeds sigma = %s",
                what, decimal_of_arb(sum, 4, ROUND_UP).text,
                decimal_of_arb(t->sigma, 4, ROUND_NEAREST).text);
    return jy_blame_sample(why, t->setup, sample);
}

/* t moves by 2/count from sample to sample, and |dx_j/dt| <= sum_k k |c_jk| as |t| < 1. */
bool jy_glue_within(const jy_theorem *t, const jy_piece *piece, double norm, fault *why) {
    if (!t->continuous)
        return true;
    SCOPED(arb, sum, change, c);
    for (slong j = piece->left; j <= piece->right; j++) {
        arb_zero(change);
        for (slong k = 1; k <= piece->degree; k++) {
            jy_piece_coefficient(arb_midref(c), piece, j, k);
            arb_abs(c, c);
            arb_addmul_si(change, c, 2 * k, PREC);
        }
        arb_div_si(change, change, piece->count, PREC);
        add_row(sum, change, t, j);
    }
    jy_margin margin;
    jy_margin_init(&margin, t, norm);
    bool ok = glues(t, sum, margin.error, "the samples of a record", piece->first, why);
    jy_margin_clear(&margin);
    return ok;
}

/* Adds the squared distance from the first candidate of `next` to the last one of `last`. With
 * `wrap`, that has mass 1 and is moved left by one cell. */
static void add_distance(arb_t sum, const jy_theorem *t, const jy_piece *last, const jy_piece *next,
                         slong wrap) {
    const slong precision = FLINT_MAX(jy_piece_precision(last), jy_piece_precision(next));
    SCOPED(arb, x, y);
    for (slong j = FLINT_MIN(last->left - wrap, next->left);
         j <= FLINT_MAX(last->right, next->right); j++) {
        const shift_term term = frame_shift_term(j, wrap);
        jy_piece_row(x, last, last->first + last->count - 1, j + wrap, precision);
        arb_set_d(y, (double)term.slope + (double)term.halves / 2);
        arb_add(x, x, y, precision);
        jy_piece_row(y, next, next->first, j, precision);
        arb_sub(x, x, y, precision);
        add_row(sum, x, t, j);
    }
}

/* Glues the latest sample to the first of `next`: halfway between them, or across the wrap. */
static bool glue_to(const jy_chain *chain, const jy_theorem *t, const jy_piece *next, bool wrap,
                    fault *why) {
    SCOPED(arb, sum);
    add_distance(sum, t, chain->tail.mantissa ? &chain->tail : &chain->head, next, wrap);
    jy_margin margin;
    jy_margin_init(&margin, t, chain->tail_norm);
    if (wrap) { /* at a sample the error is Y/theta, and the move may stretch it */
        arb_set_d(margin.error, t->setup->Y);
        arb_div(margin.error, margin.error, margin.theta, PREC);
        arb_mul(margin.error, margin.error, t->gain, PREC);
    }
    bool ok = glues(t, sum, margin.error, wrap ? "the ends of the profile" : "neighbouring records",
                    next->first, why);
    jy_margin_clear(&margin);
    return ok;
}

bool jy_chain_extend(jy_chain *chain, const jy_theorem *t, jy_piece *piece, double norm,
                     fault *why) {
    const slong next = t->first + chain->samples;
    if (piece->first != next)
        return fault_refuse(why, "a sample is missing or repeated: expected sample %ld, found %ld",
                            next, piece->first);
    if (t->continuous && chain->samples > 0 && !glue_to(chain, t, piece, false, why))
        return false;
    jy_piece *slot = chain->samples > 0 ? &chain->tail : &chain->head;
    chain->samples += piece->count;
    chain->tail_norm = norm;
    chain->norm_max = fmax(chain->norm_max, norm);
    jy_piece_clear(slot);
    *slot = *piece;
    *piece = (jy_piece){0};
    return true;
}

bool jy_chain_close(const jy_chain *chain, const jy_theorem *t, fault *why) {
    const slong needed = t->last - t->first + 1;
    if (chain->samples != needed)
        return fault_refuse(why, "samples are missing or surplus: the claim needs %ld, found %ld",
                            needed, chain->samples);
    return t->model->problem->shock.claim != CLAIM_PROFILE ||
           glue_to(chain, t, &chain->head, true, why);
}
