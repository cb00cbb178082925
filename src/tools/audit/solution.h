/* A certified solution on a bounded domain, as JSON. */
#ifndef TOOLS_AUDIT_SOLUTION_H
#define TOOLS_AUDIT_SOLUTION_H

#include "trusted/proof/method.h"

/* After `finish`: {"cells": [{"j", "x", "lo", "hi"}, ...]}, where a cell may also have "k" and "y"
 * (a second dimension) and "field" (a component's name). */
json_t *solution_json(const cert_method *method, void *state, slong digits, fault *why);

#endif
