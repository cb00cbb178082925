/* Both sides of the main inequality over q, in bounded memory. */
#ifndef TOOLS_REPORT_SIDES_H
#define TOOLS_REPORT_SIDES_H

#include "tools/report/figure.h"
#include "trusted/cert/verifier.h"

enum { SIDE_BINS = 1000 };

/* Start from {0}. Each bin of the claimed range keeps the q with the least margin. */
typedef struct {
    const char *title, *left_label; /* NULL until the theorem gives a point */
    struct side_bin {
        double q, left, right;
        bool used;
    } bins[SIDE_BINS + 1];
} side_table;

void sides_take(side_table *sides, const shock_problem *shock, const void *state,
                const cert_record *r);
/* The plot, if the theorem has one; and its CSV, unless `csv` is NULL. */
void sides_draw(figure *f, text *csv, const side_table *sides, const problem *pr);

#endif
