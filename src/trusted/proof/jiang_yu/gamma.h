/* Gamma1 and Gamma2: bounds on the first and second partial derivatives of g over a cube. */
#ifndef TRUSTED_PROOF_JIANG_YU_GAMMA_H
#define TRUSTED_PROOF_JIANG_YU_GAMMA_H

#include "trusted/base/context.h"
#include "trusted/proof/jiang_yu/box.h"

enum { JY_MAX_HELPERS = 4, JY_MAX_ARITY = 4, JY_MAX_CALLS = 16, JY_NAME_SIZE = 64 };

/* Each argument that g passes to the function `name` is at most `reach` in absolute value. There
 * the function is C2, and its partial derivatives of order n are at most size[n]. */
typedef struct {
    char name[JY_NAME_SIZE];
    double reach, size[3];
} jy_helper;

/* On [lo, hi]^2p, g is C2 and its partial derivatives are at most gamma1 and gamma2. */
typedef struct {
    double lo, hi, gamma1, gamma2;
    int helper_count;
    jy_helper helpers[JY_MAX_HELPERS];
} jy_gamma;

/* Claims that together imply all that a jy_gamma says. They read its numbers when tested. */
typedef struct {
    box_claim arguments[JY_MAX_HELPERS], helper[JY_MAX_HELPERS], flux;
} jy_gamma_claims;

/* Adds nodes to the problem's graph. Clear the claims even if this fails. */
bool jy_gamma_claims_init(jy_gamma_claims *claims, const jy_gamma *gamma, const problem *pr,
                          fault *why);
void jy_gamma_claims_clear(jy_gamma_claims *claims);

/* True only if all that `gamma` says is. */
bool jy_gamma_check(const jy_gamma *gamma, const problem *pr, const context *ctx, fault *why);

#endif
