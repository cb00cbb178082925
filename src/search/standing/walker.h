/* A shock in floating point that follows its family in q and in the parameter. */
#ifndef SEARCH_STANDING_WALKER_H
#define SEARCH_STANDING_WALKER_H

#include "numerics/system/profile.h"

typedef struct {
    system_solver *solver;
    system_profile shock; /* empty until the first move */
    double mu;
} shock_walker;

/* `from` may be NULL. Clear the walker even if this fails. */
bool walker_init(shock_walker *w, const system_model *m, const system_profile *from, double mu,
                 const context *ctx, fault *why);
void walker_clear(shock_walker *w);
/* Follows the family, or finds a shock if there is none yet. After a failure it still holds one. */
bool walker_move(shock_walker *w, double q, double mu, fault *why);

#endif
