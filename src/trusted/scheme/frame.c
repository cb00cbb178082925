#include "trusted/scheme/frame.h"

void frame_mass(fmpq_t mass, frame f, const fmpq_t q, slong phase, const fmpq *time) {
    SCOPED(fmpq, gained);
    if (time)
        fmpq_mul_si(gained, time, f.advance);
    fmpq_add_si(gained, gained, phase);
    fmpq_div_fmpz(gained, gained, &(fmpz){f.phases});
    fmpq_add(mass, q, gained);
}

/* x'_j - x_{j+m} = ([j + m >= 0] - [j >= 0]) (q - j - m - 1/2) */
shift_term frame_shift_term(slong j, slong shift) {
    slong from = j + shift >= 0, to = j >= 0;
    return (shift_term){from - to, (to - from) * (2 * (j + shift) + 1)};
}

void frame_shift_offset(fmpq_t offset, const fmpq_t q, slong j, slong shift) {
    shift_term term = frame_shift_term(j, shift);
    fmpq_mul_si(offset, q, 2 * term.slope);
    fmpq_add_si(offset, offset, term.halves);
    fmpq_div_2exp(offset, offset, 1);
}
