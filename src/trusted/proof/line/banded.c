#include "trusted/proof/line/banded.h"

#include <stdlib.h>

bool banded_init(banded_map *T, frame f, layout rows, slong reach, fault *why) {
    assert(rows.phases == f.phases);
    *T = (banded_map){.frame = f, .rows = rows, .reach = reach};
    T->lo = calloc((size_t)banded_entries(T), sizeof(double));
    T->hi = calloc((size_t)banded_entries(T), sizeof(double));
    T->y = calloc((size_t)banded_rows(T), sizeof(double));
    return (T->lo && T->hi && T->y) || fault_memory(why);
}

void banded_clear(banded_map *T) {
    free(T->lo);
    free(T->hi);
    free(T->y);
    free(T->kinks);
}
