/* What the searches for the two steady problems share. */
#ifndef SEARCH_BOUNDED_STEADY_H
#define SEARCH_BOUNDED_STEADY_H

#include "numerics/bounded/system.h"
#include "search/method.h"

typedef struct {
    float_system system;
    engine e;
    assembly enclosure; /* of the solution, once a radius is found */
} steady_plan;

typedef bool steady_solver(float_system *system, const context *ctx, fault *why);

/* Solves the system, and finds a precision and a radius for the finite-system theorem. */
steady_plan *steady_plan_new(json_t **setup, size_t *tiles, stencil_maker *make,
                             steady_solver *solve, const problem *pr, const context *ctx,
                             fault *why);
void steady_plan_free(void *plan);
bool steady_tile(json_t *records, void *plan, size_t index, fault *why);

#endif
