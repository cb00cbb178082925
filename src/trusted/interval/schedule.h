/* The inside of a program: steps on a few registers, and the constants that they read. */
#ifndef TRUSTED_INTERVAL_SCHEDULE_H
#define TRUSTED_INTERVAL_SCHEDULE_H

#include "trusted/interval/formula.h"
#include "trusted/interval/instruction.h"
#include "trusted/interval/program.h"

/* A step's code is an instruction's, OP_SUB, OP_MIN, or one of these. */
enum {
    DO_LOAD = -1, /* out = input number `index` */
    DO_STORE = -2 /* output number `index` = a */
};

/* A register; or, as operand b of a step that broadcasts, an output of `constants`. */
typedef struct {
    int32_t slot;
    bool negated;
} step_operand;

typedef struct {
    int code;
    int32_t index, out;
    step_operand operand[3];
} program_step;

struct program {
    program_step *steps;
    size_t count, registers;
    formula constants;
};

/* Elements to take at a time: a multiple of WIDEST_VECTOR that keeps the registers in cache. */
size_t program_chunk(const program *code, size_t element_bytes);

#endif
