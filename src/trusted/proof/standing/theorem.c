#include "trusted/proof/standing/theorem.h"

#include "trusted/base/decimal.h"
#include "trusted/proof/standing/block.h"

#include <math.h>

static void blame(fault *why, const standing_setup *setup, const standing_piece *p,
                  const slong start[2]) {
    const char *names[] = {"q", setup->model.problem->shock.parameter};
    SCOPED(fmpq, value);
    for (slong d = 0; why->kind == FAULT_REFUSED && d <= (setup->directions == 2); d++) {
        axis_value(value, p->axes + d, axis_place(start[d]));
        fault_append(why, "%s %s = %s", d ? " and" : ", in the block that starts at", names[d],
                     decimal_of_rational(value).text);
    }
}

/* The blocks of one row along q, from start[ALONG_MU] on. */
static bool check_blocks(standing_summary *out, standing_block *b, const standing_piece *p,
                         slong start[2], axis_block along_mu, fault *why) {
    const standing_axis *q = p->axes + ALONG_Q;
    start[ALONG_Q] = 0;
    for (slong i = 0; i < q->count; i++) {
        inverse_bounds found;
        const axis_block blocks[] = {q->blocks[i], along_mu};
        if (!block_run(&found, b, start, blocks, p->reach, why) || !inverse_holds(&found, why))
            return false;
        out->sum = fmax(out->sum, found.sum);
        out->error = fmax(out->error, fmin(found.error[0], found.sum));
        out->gain = fmax(out->gain, found.gain);
        out->segments += (double)(blocks[0].segments * blocks[1].segments);
        if (start[ALONG_MU] == 0 && i == 0)
            out->seam[0] = found.error[1];
        if (start[ALONG_MU] == 0 && i == q->count - 1)
            out->seam[1] = found.error[2];
        start[ALONG_Q] += blocks[0].segments * blocks[0].ticks;
    }
    return true;
}

static void measure_states(standing_summary *out, const standing_block *b) {
    const engine *e = b->setup->e;
    for (slong j = 1; j < layout_width(b->view.rows); j++)
        e->hull(e, b->z, b->z, vec_at(e, b->z, j), 1);
    e->get_doubles(e, &out->z_lo, &out->z_hi, b->z, 1);
}

bool standing_check(standing_summary *out, const standing_setup *setup, const standing_piece *p,
                    fault *why) {
    const standing_axis *mu = p->axes + ALONG_MU;
    slong start[2] = {0, 0};
    standing_block b;
    *out = (standing_summary){0};
    bool ok = block_init(&b, setup, p, why);
    for (slong i = 0; ok && i < mu->count; i++)
        if ((ok = check_blocks(out, &b, p, start, mu->blocks[i], why)))
            start[ALONG_MU] += mu->blocks[i].segments * mu->blocks[i].ticks;
    if (ok)
        measure_states(out, &b);
    else
        blame(why, setup, p, start);
    block_clear(&b);
    return ok;
}
