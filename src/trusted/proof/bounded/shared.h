/* What the certificates of the bounded-domain models share. */
#ifndef TRUSTED_PROOF_BOUNDED_SHARED_H
#define TRUSTED_PROOF_BOUNDED_SHARED_H

#include "trusted/proof/bounded/stencil.h"
#include "trusted/proof/describe.h"
#include "trusted/proof/method.h"

/* The witness's arithmetic, and the radius of local uniqueness. */
typedef struct {
    engine e;
    fmpq_t radius;
} enclosure_setup;

/* Reads "precision" and "radius". The radius must be initialised. */
bool enclosure_setup_read(enclosure_setup *out, const json_t *object, slong most_bits, fault *why);

/* Adds a bound as a decimal. With `slack` it is weaker by one part in 1024. */
void bound_put(bound_list *bounds, const char *name, const arf_t value, bool upper, bool slack);
void bound_put_double(bound_list *bounds, const char *name, double value, bool upper, bool slack);
/* Adds a lower bound of |value|. */
void bound_put_size(bound_list *bounds, const char *name, const fmpq_t value);

/* "the scheme NAME", or for NULL the problem's own, which may solve any equation. */
void scheme_describe(text *out, const char *scheme);

/* The last line of a statement: every formula and constant that it speaks of. */
void data_describe(text *out, const problem *pr);

#endif
