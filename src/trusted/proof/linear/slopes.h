/* The derivatives of g that the theorem of linear stability needs, and Lemma 1: at an end state
 * they commute with f'. See docs/theory/linear-stability.md. */
#ifndef TRUSTED_PROOF_LINEAR_SLOPES_H
#define TRUSTED_PROOF_LINEAR_SLOPES_H

#include "trusted/scheme/system.h"

enum { LEFT, RIGHT, MAX_SWITCHES = 256 };

/* What is known of one end state. */
typedef struct {
    slong outgoing;                                    /* how many fields have weights that fall */
    node speeds[MAX_COMPONENTS * MAX_COMPONENTS];      /* f' there, row by row */
    node speed_rates[MAX_COMPONENTS * MAX_COMPONENTS]; /* its derivative in the parameter */
    /* NULL unless 0 < outgoing < n. Inputs: those of g, their rates, and a share in [0, 1] for each
     * of `ties` switches. Outputs: those of model->flux_jacobian, then the rate of each. */
    program *drift;
    slong ties;
} end_state;

typedef struct {
    const system_model *model;
    /* Inputs: those of g, then a push for each switch, which is added to it where it selects a
     * one-sided derivative. Outputs: those of model->flux_jacobian, then the switches. */
    program *pushed;
    slong switches;
    end_state ends[2];
} flux_slopes;

static inline const node *end_values(const system_model *m, int side) {
    return side == LEFT ? m->u_minus : m->u_plus;
}

/* Proves Lemma 1 on each side that has both kinds of field. Clear it even if this fails. */
bool flux_slopes_init(flux_slopes *s, const system_model *m, const slong outgoing[2], fault *why);
void flux_slopes_clear(flux_slopes *s);

#endif
