#include "trusted/proof/line/feedback.h"

#include "trusted/proof/line/response.h"

#include <stdlib.h>
#include <string.h>

/* These steer the work; any values would be sound. */
enum { MAX_ROUNDS = 40 };
static const double LITTLE_LEFT = 0x1p-9;
/* Keeps all factors within the reach of round_up. */
static const double LARGEST = 0x1p40;

feedback *feedback_new(slong rows) {
    feedback *f = calloc(1, sizeof *f);
    size_t length = (size_t)(MAX_KINKS * (BOUND_ROWS + rows));
    if (!f || !(f->direct = calloc(3 * length, sizeof(double)))) {
        free(f);
        return NULL;
    }
    f->size = BOUND_ROWS + rows;
    f->closed = f->direct + length;
    f->before = f->closed + length;
    return f;
}

void feedback_free(feedback *f) {
    if (f)
        free(f->direct);
    free(f);
}

static void add_multiples(double *restrict bound, const double *restrict others, slong size,
                          const double *weights, slong count) {
    for (slong k = 0; k < count; k++)
        for (slong n = 0; n < size; n++)
            bound[n] += weights[k] * others[k * size + n];
}

/* W_0 = D,   W_{l+1} = direct + loop W_l */
slong feedback_close(feedback *f, slong count) {
    size_t bytes = (size_t)(count * f->size) * sizeof(double);
    memset(f->closed, 0, bytes);
    for (slong k = 0; k < count; k++)
        f->closed[k * f->size + BOUND_LEFT] = 1;
    slong rounds = 0;
    for (bool little = false; !little && rounds < MAX_ROUNDS; rounds++) {
        memcpy(f->before, f->closed, bytes);
        memcpy(f->closed, f->direct, bytes);
        little = true;
        for (slong k = 0; k < count; k++) {
            double *bound = f->closed + k * f->size;
            add_multiples(bound, f->before, f->size, f->loop[k], count);
            little = little && bound[BOUND_LEFT] < LITTLE_LEFT;
            for (slong n = 0; n < f->size; n++) {
                if (!(bound[n] < LARGEST))
                    return 0;
                bound[n] = round_up(bound[n]);
            }
        }
    }
    return rounds;
}

void feedback_add(double *bound, const feedback *f, const double *weights, slong count) {
    add_multiples(bound, f->closed, f->size, weights, count);
}
