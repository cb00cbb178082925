/* A tableau in Shu and Osher's form. For any r, stage i is
 * gamma_i x + sum_{k<i} b_ik (r stage_k + H^(k)), where gamma_i = 1 - r sum_k b_ik. */
#ifndef TRUSTED_SCHEME_SHU_OSHER_H
#define TRUSTED_SCHEME_SHU_OSHER_H

#include "trusted/lang/tableau.h"

#include <stdbool.h>

/* Sets b[k] = b_ik for k < i, and b[i] = gamma_i. */
void shu_osher_row(fmpq *b, const tableau *t, slong i, const fmpq_t r);
/* Whether none is negative. Then each stage is an average of x and of Euler steps, 1/r as long, of
 * earlier stages. */
bool tableau_averages(const tableau *t, const fmpq_t r);

#endif
