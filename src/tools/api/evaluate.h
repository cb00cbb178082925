/* Enclosures of what a certificate says exists. */
#ifndef TOOLS_API_EVALUATE_H
#define TOOLS_API_EVALUATE_H

#include "tools/audit/audit.h"

enum { DEFAULT_DIGITS = 12 };

typedef struct {
    const char *q;         /* NULL for a bounded domain, or the only q that is certified */
    const char *parameter; /* "NAME=VALUE" if the problem has a range, else NULL */
    slong digits;
} evaluation_request;

/* Audits the certificate, and returns the audit's JSON with "cells", and "q" and "parameter"
 * where they apply. A failure with *invalid set is the audit's own. */
json_t *evaluate_file(bool *invalid, const char *path, const evaluation_request *request,
                      const audit_options *options, const context *ctx, fault *why);

#endif
