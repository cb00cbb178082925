#include "numerics/float_machine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numerics/doubles.h"
#include "trusted/interval/lanes.h"
#include "trusted/interval/schedule.h"

struct float_machine {
    const program *code;
    size_t chunk;
    double *registers, *constants;
    evaluation exact;
};

float_machine *float_machine_new(const program *code, fault *why) {
    float_machine *s = calloc(1, sizeof *s);
    if (s) {
        s->code = code, s->chunk = program_chunk(code, sizeof(double));
        s->registers = calloc((code->registers + 1) * s->chunk, sizeof(double));
        s->constants = calloc(code->constants.output_count + 1, sizeof(double));
    }
    if (!s || !evaluation_init(&s->exact, &code->constants, 64) || !s->registers || !s->constants) {
        float_machine_free(s);
        (void)fault_memory(why);
        return NULL;
    }
    float_machine_bind(s, NAN);
    return s;
}

void float_machine_free(float_machine *s) {
    if (!s)
        return;
    evaluation_clear(&s->exact);
    free(s->registers), free(s->constants), free(s);
}

void float_machine_bind(float_machine *s, double parameter) {
    fp_state saved = rounding_enter(FE_TONEAREST);
    const engine *e = &s->exact.e;
    SCOPED(arb, ball);
    SCOPED(fmpq, value);
    if (isfinite(parameter))
        rational_of_double(value, parameter);
    evaluation_bind(&s->exact, isfinite(parameter) ? value : NULL, value);
    for (size_t k = 0; k < s->code->constants.output_count; k++) {
        vec_get_arb(e, ball, vec_at(e, s->exact.results, (slong)k));
        s->constants[k] = middle_of(ball);
    }
    rounding_leave(saved);
}

static double integer_power(double x, int32_t exponent) {
    double result = 1;
    for (; exponent > 0; exponent /= 2) {
        result *= exponent % 2 ? x : 1;
        x *= x;
    }
    return result;
}

static double scalar(const program_step *step, double a, double b, double c) {
    switch (step->code) {
    case OP_SQRT:
        return sqrt(a);
    case OP_EXP:
        return exp(a);
    case OP_LOG:
        return log(a);
    case OP_SIN:
        return sin(a);
    case OP_COS:
        return cos(a);
    case OP_POW:
        return integer_power(a, step->index);
    case OP_HARMONIC:
        return (a > 0 && b > 0) || (a < 0 && b < 0) ? 2 / (1 / a + 1 / b) : 0 * (a + b);
    default:
        return isnan(a) ? a : a < 0 ? b : c;
    }
}

#define OPERAND(k) (LANES_AT(from[k] + i) * sign[k])
/* Compilers make slow code of a comparison of whole vectors, but not of this loop. */
#define EITHER(code, order)                                                                        \
    case code:                                                                                     \
        for (size_t i = 0; i < n; i += LANES) {                                                    \
            double a[LANES], b[LANES];                                                             \
            LANES_AT(a) = OPERAND(0), LANES_AT(b) = OPERAND(1);                                    \
            for (int l = 0; l < LANES; l++)                                                        \
                out[i + (size_t)l] = ((a[l] order b[l]) | (a[l] != a[l])) ? a[l] : b[l];           \
        }                                                                                          \
        break
#define EACH(code, result)                                                                         \
    case code:                                                                                     \
        for (size_t i = 0; i < n; i += LANES)                                                      \
            LANES_AT(out + i) = (result);                                                          \
        break

static inline __attribute__((always_inline)) void execute(const float_machine *s,
                                                          const program_step *step, size_t n) {
    double *out = s->registers + (size_t)step->out * s->chunk, sign[3], fixed = 0;
    const double *from[3];
    for (int k = 0; k < 3; k++) {
        size_t slot = (size_t)step->operand[k].slot;
        sign[k] = step->operand[k].negated ? -1 : 1;
        if (k == 1 && instruction_broadcasts(step->code))
            fixed = sign[k] * s->constants[slot], slot = 0;
        from[k] = s->registers + slot * s->chunk;
    }
    switch (step->code) {
        EACH(OP_ADD, OPERAND(0) + OPERAND(1));
        EACH(OP_SUB, OPERAND(0) - OPERAND(1));
        EACH(OP_MUL, OPERAND(0) * OPERAND(1));
        EACH(OP_DIV, OPERAND(0) / OPERAND(1));
        EACH(OP_ABS, LANES_ABS(OPERAND(0)));
        EITHER(OP_MIN, <);
        EITHER(OP_MAX, >);
        EACH(DO_SQR, OPERAND(0) * OPERAND(0));
        EACH(DO_SHIFT, OPERAND(0) + fixed);
        EACH(DO_SCALE, OPERAND(0) * fixed);
        EACH(DO_REPEAT, (lanes){0} + fixed);
    default:
        for (size_t i = 0; i < n; i++)
            out[i] = scalar(step, sign[0] * from[0][i], sign[1] * from[1][i], sign[2] * from[2][i]);
    }
}

WIDE static void run(float_machine *s, double *const *outputs, const double *const *inputs,
                     size_t n) {
    for (size_t done = 0; done < n; done += s->chunk) {
        size_t count = FLINT_MIN(s->chunk, n - done);
        for (size_t k = 0; k < s->code->count; k++) {
            const program_step *step = &s->code->steps[k];
            if (step->code == DO_LOAD) {
                memcpy(s->registers + (size_t)step->out * s->chunk, inputs[step->index] + done,
                       count * sizeof(double));
            } else if (step->code == DO_STORE) {
                const double *from = s->registers + (size_t)step->operand[0].slot * s->chunk;
                for (size_t i = 0; i < count; i++)
                    outputs[step->index][done + i] = step->operand[0].negated ? -from[i] : from[i];
            } else {
                execute(s, step, count);
            }
        }
    }
}

void float_machine_run(float_machine *s, double *const *outputs, const double *const *inputs,
                       size_t n) {
    fp_state saved = rounding_enter(FE_TONEAREST);
    run(s, outputs, inputs, n);
    rounding_leave(saved);
}
