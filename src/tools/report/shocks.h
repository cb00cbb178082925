/* The plots of a certificate for shocks on the line, gathered while it is audited. */
#ifndef TOOLS_REPORT_SHOCKS_H
#define TOOLS_REPORT_SHOCKS_H

#include "tools/report/document.h"
#include "trusted/cert/verifier.h"

typedef struct shock_plots shock_plots;

/* NULL if memory ran out. The problem outlives the plots. */
shock_plots *shock_plots_new(const problem *pr);
void shock_plots_free(shock_plots *plots);

/* Takes from one checked record the shocks that it covers. */
bool shock_plots_take(shock_plots *plots, const void *state, const cert_record *r, fault *why);

/* For a trapping proof by strides, once all records are taken. */
void shock_plots_drop_inner_box(shock_plots *plots);

/* Each component of the profile and of a growing mode; and the CSV of the cells, unless `csv` is
 * NULL. Call this first. */
bool shock_plots_profile(figure *f, text *csv, shock_plots *plots, fault *why);
/* Of a scalar shock only; in their place, a trapping proof gets the widths of its boxes. */
void shock_plots_tails(figure *f, const shock_plots *plots);

#endif
