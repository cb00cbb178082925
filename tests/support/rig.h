/* Jiang and Yu's theorem with constants that are easy to reckon with. */
#ifndef SUPPORT_RIG_H
#define SUPPORT_RIG_H

#include "support/proofs.h"
#include "trusted/proof/jiang_yu/chain.h"

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nmethod = jiang_yu\n"
#define LAX_WENDROFF BURGERS "scheme = lax_wendroff\n"
/* With a = u0 - u1 and b = u3 - u2, the extra term is a b^2/8. */
#define WIDE                                                                                       \
    BURGERS "h(a, b) = a*b^2\n"                                                                    \
            "g(u0, u1, u2, u3) = (f(u1) + f(u2))/2 - (u2 - u1)/2 + h(u0 - u1, u3 - u2)/8\n"

typedef struct {
    problem *problem;
    model model;
    jy_setup setup;
    jy_theorem theorem;
} rig;

/* alpha = 3/2, beta = 5/4, sigma = 1/1000, J = 3, M = 100, Y = 1e-5, and on [-2, 2] Gamma1 = 1/1000
 * and Gamma2 = 1/2. */
void rig_init(rig *b, const char *contents);
void rig_clear(rig *b);

/* Rows -1..1, with x_j = c[2j + 2] + c[2j + 3] t, rounded to 50 bits. */
jy_piece linear_piece(slong first, slong count, const double *c);

#endif
