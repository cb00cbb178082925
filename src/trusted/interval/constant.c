#include "trusted/interval/constant.h"

#include "trusted/interval/root.h"
#include "trusted/interval/rounding.h"

#include <math.h>

enum {
    MAX_SPLITS = 8,      /* halvings of the parameter's range */
    WORK_LIMIT = 400000, /* terms evaluated in search of zeros, for one range */
    SPARE_BITS = 64
};

static bool is_defined(vec a) {
    return !arf_is_nan((arf_ptr)a.hi);
}

static void set_undefined(const engine *e, vec a) {
    const double none = NAN;
    e->set_doubles(e, a, &none, &none, 1);
}

/* Sets a term that is not variable, and returns the cause to give should it be undefined. */
static const char *evaluate_term(evaluation *v, node i) {
    const engine *e = &v->e;
    const term *t = &v->f->terms[i];
    vec out = vec_at(e, v->values, i);
    if (t->op == OP_RATIONAL) {
        vec_fill_rational(e, out, &t->value, 1);
    } else if (t->op == OP_PI) {
        SCOPED(arb, pi);
        arb_const_pi(pi, e->precision);
        vec_fill_arb(e, out, pi, 1);
    } else if (t->op == OP_PARAMETER) {
        set_undefined(e, out);
        if (!v->lo || !v->hi)
            return "it depends on a parameter that has no value";
        vec_fill_rational(e, out, v->lo, 1), vec_fill_rational(e, v->scratch, v->hi, 1);
        e->hull(e, out, out, v->scratch, 1);
    } else if (t->op == OP_ROOT) {
        set_undefined(e, out);
        return root_enclose(v, i);
    } else {
        evaluation_apply(v, i);
    }
    return t->op == OP_DIV    ? "a divisor may be zero"
           : t->op == OP_SQRT ? "the argument of a square root may be negative"
           : t->op == OP_LOG  ? "the argument of a logarithm may be zero or negative"
           : t->op == OP_IF   ? "the condition of an `if` is not decided"
                              : "a number is too large";
}

static void evaluate(evaluation *v, bool parametric, const fmpq *lo, const fmpq *hi) {
    fp_state saved = rounding_enter(FE_TONEAREST);
    v->lo = lo, v->hi = hi;
    for (node i = 0; i < (node)v->f->count; i++) {
        if (v->f->terms[i].variable || v->f->terms[i].parametric != parametric)
            continue;
        const char *cause = evaluate_term(v, i);
        if (!v->failure && !is_defined(vec_at(&v->e, v->values, i)))
            v->failure = cause;
    }
    rounding_leave(saved);
}

/* Stores the outputs of one kind, or widens them if `join`. */
static void collect(evaluation *v, bool parametric, bool join) {
    const engine *e = &v->e;
    for (size_t k = 0; k < v->f->output_count; k++) {
        const term *t = &v->f->terms[v->f->outputs[k]];
        if (t->parametric != parametric)
            continue;
        vec value = vec_at(e, v->values, v->f->outputs[k]), out = vec_at(e, v->results, (slong)k);
        if (t->variable)
            set_undefined(e, value);
        e->hull(e, out, join ? out : value, value, 1);
    }
}

static bool all_defined(evaluation *v, void *unused) {
    (void)unused;
    for (size_t k = 0; k < v->f->output_count; k++) {
        node i = v->f->outputs[k];
        if (v->f->terms[i].parametric && !is_defined(vec_at(&v->e, v->values, i)))
            return false;
    }
    return true;
}

/* Evaluates on parts that cover [lo, hi], halving those that `accept` turns down while it may.
 * From the first part that it finally turns down, no more are halved. */
typedef struct {
    bool (*accept)(evaluation *v, void *state);
    void *state;
    bool failed, started;
} range_cover;

static void cover_range(evaluation *v, range_cover *c, const fmpq *lo, const fmpq *hi, int splits) {
    v->failure = c->failed ? v->failure : NULL;
    evaluate(v, true, lo, hi);
    bool accepted = c->accept(v, c->state);
    v->lo = v->hi = NULL;
    if (accepted || c->failed || splits == 0 || !lo || !hi || fmpq_equal(lo, hi)) {
        collect(v, true, c->started);
        c->started = true, c->failed |= !accepted;
        return;
    }
    SCOPED(fmpq, middle);
    fmpq_add(middle, lo, hi);
    fmpq_div_2exp(middle, middle, 1);
    cover_range(v, c, lo, middle, splits - 1);
    cover_range(v, c, middle, hi, splits - 1);
}

bool evaluation_init(evaluation *v, const formula *f, slong precision) {
    *v = (evaluation){.f = f, .e = engine_arb(precision + SPARE_BITS), .budget = WORK_LIMIT};
    const engine *e = &v->e;
    v->values = e->create(e, f->count), v->slopes = e->create(e, f->count);
    v->results = e->create(e, f->output_count), v->scratch = e->create(e, 1);
    if (!v->values.lo || !v->slopes.lo || !v->results.lo || !v->scratch.lo)
        return false;
    evaluate(v, false, NULL, NULL);
    collect(v, false, false);
    return true;
}

void evaluation_clear(evaluation *v) {
    const engine *e = &v->e;
    e->destroy(e, v->values, v->f->count), e->destroy(e, v->slopes, v->f->count);
    e->destroy(e, v->results, v->f->output_count), e->destroy(e, v->scratch, 1);
}

static bool cover_all(evaluation *v, range_cover c, const fmpq *lo, const fmpq *hi) {
    v->budget = WORK_LIMIT;
    cover_range(v, &c, lo, hi, MAX_SPLITS);
    return !c.failed;
}

void evaluation_bind(evaluation *v, const fmpq *lo, const fmpq *hi) {
    cover_all(v, (range_cover){.accept = all_defined}, lo, hi);
}

/* Prepares one node. On failure there is nothing to clear. */
static bool open_node(evaluation *v, formula *f, const graph *g, node n, slong precision,
                      fault *why) {
    if (n == NO_NODE)
        return graph_ok(g, why) && fault_set(why, FAULT_INPUT, "an expression is missing");
    if (formula_extract(f, g, &n, 1)) {
        if (evaluation_init(v, f, precision))
            return true;
        evaluation_clear(v);
    }
    formula_clear(f);
    return fault_memory(why);
}

bool constant_enclose(arb_t out, const graph *g, node n, const fmpq *lo, const fmpq *hi,
                      slong precision, fault *why) {
    formula f;
    evaluation v;
    arb_indeterminate(out);
    if (!open_node(&v, &f, g, n, precision, why))
        return false;
    const char *failure = f.terms[f.outputs[0]].variable ? "it is not a constant" : v.failure;
    evaluation_bind(&v, lo, hi);
    vec_get_arb(&v.e, out, v.results);
    failure = failure ? failure : v.failure;
    evaluation_clear(&v), formula_clear(&f);
    return arb_is_finite(out) || fault_refuse(why, "%s", failure);
}

typedef struct {
    arf_srcptr from, to;
    int count; /* -1 before the first part */
    const char *failure;
} census;

static bool count_part(evaluation *v, void *state) {
    census *c = state;
    int count = 0;
    const char *failure = root_count(&count, v, v->f->outputs[0], c->from, c->to);
    if (!failure && c->count >= 0 && count != c->count)
        failure = "the number of zeros changes with the parameter";
    if (failure)
        c->failure = failure;
    else
        c->count = count;
    return !failure;
}

bool zeros_count(int *count, const graph *g, node n, const arf_t from, const arf_t to,
                 const fmpq *lo, const fmpq *hi, slong precision, fault *why) {
    formula f;
    evaluation v;
    if (!open_node(&v, &f, g, n, precision, why))
        return false;
    census c = {from, to, -1, NULL};
    bool parametric = f.terms[f.outputs[0]].parametric;
    bool ok =
        cover_all(&v, (range_cover){.accept = count_part, .state = &c}, parametric ? lo : NULL, hi);
    *count = c.count;
    evaluation_clear(&v), formula_clear(&f);
    return ok || fault_refuse(why, "%s", c.failure);
}
