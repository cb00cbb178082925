/* The image of a box under a stride, by the cuts that a certificate gives:
 * docs/theory/strides.md. */
#ifndef TRUSTED_PROOF_TRAPPING_CUTS_H
#define TRUSTED_PROOF_TRAPPING_CUTS_H

#include "trusted/proof/trapping/cone.h"

enum { MAX_CUT_DEPTH = 128, CUT_QUARTERS = 4 };

/* Cuts variable code/4 of the part at (code mod 4)/4 of its length, and keeps one side. */
void cone_part_cut(cone_part *part, int code, bool upper);

/* For each tau, the stride is defined on its box, and `out` holds the results. `cuts` is the text
 * that docs/format/trapping.md describes. `out` may be one of the stepper's boxes. */
bool trap_stride_image(trap_box *out, trap_stepper *stepper, trap_stride stride, const char *cuts,
                       fault *why);

#endif
