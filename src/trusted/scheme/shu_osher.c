#include "trusted/scheme/shu_osher.h"

/* b_ik = a_ik - r sum_{k<l<i} b_il a_lk */
void shu_osher_row(fmpq *b, const tableau *t, slong i, const fmpq_t r) {
    fmpq_one(b + i);
    for (slong k = i - 1; k >= 0; k--) {
        fmpq_zero(b + k);
        for (slong l = k + 1; l < i; l++)
            fmpq_submul(b + k, b + l, tableau_entry(t, l, k));
        fmpq_mul(b + k, b + k, r);
        fmpq_add(b + k, b + k, tableau_entry(t, i, k));
        fmpq_submul(b + i, b + k, r);
    }
}

bool tableau_averages(const tableau *t, const fmpq_t r) {
    fmpq *b = _fmpq_vec_init(t->stages + 1);
    bool ok = true;
    for (slong i = 1; ok && i <= t->stages; i++) {
        shu_osher_row(b, t, i, r);
        for (slong k = 0; k <= i; k++)
            ok = ok && fmpq_sgn(b + k) >= 0;
    }
    _fmpq_vec_clear(b, t->stages + 1);
    return ok;
}
