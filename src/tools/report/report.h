/* Reports. Each function fills an empty document, which the caller clears in any case. */
#ifndef TOOLS_REPORT_REPORT_H
#define TOOLS_REPORT_REPORT_H

#include "tools/audit/audit.h"
#include "tools/report/document.h"
#include "tools/simulate/simulation.h"

/* Audits the certificate, and fails as the audit does. With `sides` the CSV holds both sides of
 * the inequality in place of the cells. */
bool report_certificate(document *d, const char *path, bool sides, const audit_options *options,
                        const context *ctx, fault *why);

/* The output folder of a batch. Audits the certificate of each proved item. No LaTeX. */
bool report_sweep(document *d, const char *folder, const audit_options *options, const context *ctx,
                  fault *why);

/* HTML and SVG only. `blow_up` is NULL if the run reached its end. */
void report_simulation(document *d, const simulation *run, const problem *pr, const fault *blow_up);

#endif
