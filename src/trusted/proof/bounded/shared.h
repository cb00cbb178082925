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

/* Adds a bound to an object, as a decimal. With `slack` it is weaker by one part in 1024. */
bool bound_put(json_t *bounds, const char *name, const arf_t value, bool upper, bool slack);
bool bound_put_double(json_t *bounds, const char *name, double value, bool upper, bool slack);
/* Adds a lower bound of |value|. */
bool bound_put_size(json_t *bounds, const char *name, const fmpq_t value);
/* The object that `finish` returns. Takes `bounds`; `complete` is false if memory ran out. */
json_t *result_of(const char *claim, slong pieces, json_t *bounds, bool complete, fault *why);

/* "the scheme NAME", or for NULL the problem's own, which may solve any equation. */
void scheme_describe(text *out, const char *scheme);

/* The last line of a statement: every formula and constant that it speaks of. */
void data_describe(text *out, const problem *pr);

/* One entry of a solution. `field` is NULL if there is just one; `dy` is 0 in one dimension. */
typedef struct {
    const char *field;
    slong j, k;
    double dx, dy;
} cell_place;

/* Appends the enclosure value[0] to a list of cells. False if memory ran out. */
bool cell_put(json_t *cells, cell_place at, const engine *e, vec value, slong digits);
/* The object that `solution` returns. Takes `cells`. */
json_t *solution_of(json_t *cells, bool complete, fault *why);

#endif
