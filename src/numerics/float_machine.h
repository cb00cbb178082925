/* Runs a program in round-to-nearest doubles, with no guarantee: for searches and simulations.
 * Where the condition of OP_IF or OP_BRANCH is zero it takes c. Constants are a machine's, rounded.
 */
#ifndef NUMERICS_FLOAT_MACHINE_H
#define NUMERICS_FLOAT_MACHINE_H

#include "trusted/interval/program.h"

typedef struct float_machine float_machine;

float_machine *float_machine_new(const program *code, fault *why);
void float_machine_free(float_machine *s);
void float_machine_bind(float_machine *s, double parameter);
void float_machine_run(float_machine *s, double *const *outputs, const double *const *inputs,
                       size_t n);

#endif
