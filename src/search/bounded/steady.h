/* What the searches for the two steady problems share. */
#ifndef SEARCH_BOUNDED_STEADY_H
#define SEARCH_BOUNDED_STEADY_H

#include "numerics/bounded/system.h"
#include "search/method.h"

typedef struct {
    float_system system;
    engine e;
    assembly enclosure; /* of the solution, while the setup is made */
} steady_plan;

typedef bool steady_solver(float_system *system, const context *ctx, fault *why);
typedef bool steady_extension(json_t *setup, steady_plan *plan, fault *why);

/* Solves the system, and finds a precision and a radius for the finite-system theorem. `extend`,
 * unless NULL, adds to the setup what else the enclosure shows. */
steady_plan *steady_plan_new(json_t **setup, size_t *tiles, stencil_maker *make,
                             steady_solver *solve, steady_extension *extend, const problem *pr,
                             const context *ctx, fault *why);
void steady_plan_free(void *plan);
bool steady_tile(json_t *records, void *plan, size_t index, fault *why);

#endif
