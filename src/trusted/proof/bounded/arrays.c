#include "trusted/proof/bounded/arrays.h"

#include <math.h>
#include <string.h>

int vec_sign(const engine *e, vec a) {
    SCOPED(arf, lo, hi);
    return !e->get(e, lo, hi, a) ? 0 : arf_sgn(lo) > 0 ? 1 : arf_sgn(hi) < 0 ? -1 : 0;
}

slong vec_positive_run(const engine *e, vec a, slong n) {
    slong i = 0;
    while (i < n && vec_sign(e, vec_at(e, a, i)) == 1)
        i++;
    return i;
}

slong vec_defined_run(const engine *e, vec a, slong n) {
    SCOPED(arf, lo, hi);
    slong i = 0;
    while (i < n && e->get(e, lo, hi, vec_at(e, a, i)))
        i++;
    return i;
}

span vec_span(const engine *e, vec a, slong n) {
    span all = {INFINITY, -INFINITY}, one;
    for (slong i = 0; i < n; i++) {
        e->get_doubles(e, &one.lo, &one.hi, vec_at(e, a, i), 1);
        all = (span){fmin(all.lo, one.lo), fmax(all.hi, one.hi)};
    }
    return all;
}

vec_text vec_show(const engine *e, vec a) {
    span ends = vec_span(e, a, 1);
    decimal lo = decimal_of_double(ends.lo, 6, ROUND_NEAREST);
    decimal hi = decimal_of_double(ends.hi, 6, ROUND_NEAREST);
    vec_text out;
    if (strcmp(lo.text, hi.text) == 0)
        snprintf(out.text, sizeof out.text, "%s", lo.text);
    else
        snprintf(out.text, sizeof out.text, "[%s, %s]", lo.text, hi.text);
    return out;
}

void vec_count(const engine *e, vec out, slong first, slong n) {
    for (slong i = 0; i < n; i++) {
        double index = (double)(first + i);
        e->set_doubles(e, vec_at(e, out, i), &index, &index, 1);
    }
}

bool vec_apply(const engine *e, vec out, const graph *g, node formula, vec in, slong n,
               fault *why) {
    program *code = graph_ok(g, why) ? program_compile(g, &formula, 1, 1, why) : NULL;
    machine *m = code ? machine_new(code, e, why) : NULL;
    bool ready = m != NULL;
    if (ready)
        machine_run(m, &out, &in, (size_t)n);
    machine_free(m);
    program_free(code);
    return ready;
}
