/* From definitions to a problem, of whichever model and method they name. */
#ifndef TRUSTED_CERT_PROBLEMS_H
#define TRUSTED_CERT_PROBLEMS_H

#include "trusted/lang/problem.h"

/* For a certificate: the text must be its own canonical text, with no catalogue name in it. A
 * fault in it is FAULT_REFUSED. */
problem *problem_parse_canonical(const char *canonical, fault *why);

/* The two steps of that after problem_new, which people's files take too. The first marks the
 * definitions that it needs as used; the second sets the canonical text and the givens. */
bool problem_read(problem *pr, fault *why);
bool problem_finish(problem *pr, const char *name, fault *why);

/* The words of the settings `model` and `method`: the default first, and NULL last. */
extern const char *const MODEL_WORDS[];
bool problem_is_model(const char *name);
enum { MAX_METHODS = 24 };
void problem_method_words(const char *out[MAX_METHODS + 1]);

#endif
