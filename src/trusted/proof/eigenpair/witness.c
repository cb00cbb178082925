/* Reads docs/format/eigenpair.md. */
#include "trusted/proof/eigenpair/witness.h"

#include "trusted/json/dyadics.h"

#include <stdlib.h>

void eigen_witness_init(eigen_witness *w) {
    *w = (eigen_witness){0};
    fmpq_init(w->weight);
}

bool eigen_witness_allocate(eigen_witness *w, slong n, fault *why) {
    slong size = layout_size((layout){w->parts, n, w->J});
    free(w->mode);
    w->mode = calloc((size_t)(2 * size), sizeof(double));
    w->drift = w->mode ? w->mode + size : NULL;
    return w->mode || fault_memory(why);
}

void eigen_witness_clear(eigen_witness *w) {
    fmpq_clear(w->weight);
    free(w->mode);
}

bool eigen_witness_decode(eigen_witness *w, const system_model *m, const json_t *object,
                          fault *why) {
    eigen_witness_init(w);
    if (!fields_only(object,
                     "parts nu spread cell component kappa J reach cuts weight radius mode drift",
                     why) ||
        !field_integer(&w->parts, object, "parts", 1, 2, why) ||
        !field_dyadics(w->nu, w->parts, 1, object, "nu", why) ||
        !field_dyadics(&w->spread, 1, 1, object, "spread", why) ||
        !field_dyadics(&w->kappa, 1, 1, object, "kappa", why) ||
        !field_integer(&w->J, object, "J", 0, MAX_WINDOW, why) ||
        !field_integer(&w->pin.j, object, "cell", -w->J, w->J, why) ||
        !field_integer(&w->pin.component, object, "component", 0, m->n - 1, why) ||
        !field_integer(&w->reach, object, "reach", m->p, MAX_INVERSE_REACH, why) ||
        !field_integer(&w->cuts, object, "cuts", 1, MAX_CUTS, why) ||
        !standing_weight_decode(w->weight, object, "weight", NULL, why) ||
        !standing_radii_decode(w->radius, m->n, object, why) ||
        !eigen_witness_allocate(w, m->n, why))
        return false;
    table_shape lanes = {w->parts * m->n, 2 * w->J + 1, 2 * w->J + 1, 1};
    return (w->spread > 0 || fault_refuse(why, "the spread must be positive")) &&
           field_table(w->mode, lanes, object, "mode", why) &&
           field_table(w->drift, lanes, object, "drift", why);
}
