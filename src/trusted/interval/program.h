/* Graphs compiled for evaluation over arrays, on an engine or in plain doubles. */
#ifndef TRUSTED_INTERVAL_PROGRAM_H
#define TRUSTED_INTERVAL_PROGRAM_H

#include "trusted/interval/constant.h"

/* Immutable, and independent of the graph once compiled: threads may share it. */
typedef struct program program;

program *program_compile(const graph *g, const node *outputs, size_t output_count,
                         size_t input_count, fault *why);
void program_free(program *code);
/* Operations for each element: a measure of cost. */
size_t program_length(const program *code);

/* One thread's registers for a program on an engine. Whatever uses no input is worked out once,
 * in Arb, for the parameter range last bound; a constant that fails there is undefined. */
typedef struct machine machine;

machine *machine_new(const program *code, const engine *e, fault *why);
void machine_free(machine *m);
/* Needed only by a program that uses the parameter. */
void machine_bind(machine *m, const fmpq *lo, const fmpq *hi);
/* Outputs may overlap neither the inputs nor each other. */
void machine_run(machine *m, const vec *outputs, const vec *inputs, size_t n);

#endif
