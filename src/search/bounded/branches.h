/* The two smooth solutions of Lorenz's problem, U_l from x = 0 and U_r from x = 1, and the zeros
 * of J = f(U_l) - f(U_r), where a shock can join them. All in doubles. */
#ifndef SEARCH_BOUNDED_BRANCHES_H
#define SEARCH_BOUNDED_BRANCHES_H

#include "trusted/proof/bounded/problems.h"

enum { BRANCH_STEPS = 8192 };

typedef struct {
    /* At x = i / BRANCH_STEPS. From where a branch turns sonic or undefined, it is held. */
    double left[BRANCH_STEPS + 1], right[BRANCH_STEPS + 1];
    double sonic;
    double shock;    /* the chosen zero of J */
    double from, to; /* the neighbouring zeros, or else the ends of the branches */
    bool falling;    /* J goes from positive to negative there */
} branches;

/* Fails if there is no shock position, or the file does not choose one of several. */
bool branches_find(branches *out, const problem *pr, fault *why);
/* `left` or `right` at any x in [0, 1]. */
double branch_at(const double *branch, double x);

#endif
