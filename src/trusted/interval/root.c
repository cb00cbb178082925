/* Bisection covers the bracket by parts on which the function has no zero or is strictly
 * monotone. If the latter are adjacent and run one way, there is at most one zero. The function
 * cannot change sign on the former, so opposite signs at the bracket's ends give a zero. */
#include "trusted/interval/root.h"

#include "trusted/interval/instruction.h"
#include "trusted/interval/rational.h"

#include <stdlib.h>

enum { MAX_DEPTH = 60, REFINEMENT_SLACK = 200 };
/* Elements of root_search.work. */
enum { PLACE, FIRST, SECOND, SLOPE, TERM, CORE, WORK_SIZE };

typedef struct {
    evaluation *v;
    const engine *e;
    node target;
    bool *needed;  /* the variable terms under the target */
    bool analytic; /* none of them is a kink */
    vec work;
    int direction; /* of the monotone parts, whose union is CORE; 0 while there are none */
} root_search;

static vec work(const root_search *s, int k) {
    return vec_at(s->e, s->work, k);
}

static vec value_of(const root_search *s, node i) {
    return vec_at(s->e, s->v->values, FLINT_MAX(i, 0));
}

/* Slopes of terms that are not variable keep the zero they were created with. */
static vec slope_of(const root_search *s, node i) {
    return vec_at(s->e, s->v->slopes, FLINT_MAX(i, 0));
}

static bool is_positive(vec a) {
    return arf_sgn((arf_ptr)a.lo) < 0;
}

static bool is_nonnegative(vec a) {
    return is_positive(a) || arf_is_zero((arf_ptr)a.lo);
}

/* 0 unless every member has that sign. */
static int sign_of(vec a) {
    return is_positive(a) - is_positive(vec_negated(a));
}

static void perform(const root_search *s, int code, int32_t exponent, vec out, vec a, vec b,
                    vec c) {
    instruction x = instruction_make(code, exponent, out, a, b, c);
    s->e->run(s->e, &x, 1, 1);
}

static void set_integer(const root_search *s, vec out, double value) {
    s->e->set_doubles(s->e, out, &value, &value, 1);
}

/* The chain rule. Where the result is defined, it holds all difference quotients. */
static void differentiate(const root_search *s, node i) {
    const engine *e = s->e;
    const term *t = &s->v->f->terms[i];
    vec a = value_of(s, t->operand[0]), b = value_of(s, t->operand[1]), y = value_of(s, i);
    vec da = slope_of(s, t->operand[0]), db = slope_of(s, t->operand[1]), dy = slope_of(s, i);
    vec w = work(s, TERM);
    switch (t->op) {
    case OP_NEG:
    case OP_ADD:
    case OP_SUB:
        perform(s, (int)t->op, 0, dy, da, db, db);
        break;
    case OP_MUL:
        e->mul(e, dy, da, b, 1), e->addmul(e, dy, a, db, 1);
        break;
    case OP_DIV:
        e->mul(e, w, y, db, 1), e->sub(e, w, da, w, 1), e->div(e, dy, w, b, 1);
        break;
    case OP_POW:
        perform(s, OP_POW, t->index - 1, w, a, a, a), set_integer(s, dy, t->index);
        e->mul(e, w, w, dy, 1), e->mul(e, dy, w, da, 1);
        break;
    case OP_SQRT:
        e->add(e, w, y, y, 1), e->div(e, dy, da, w, 1);
        break;
    case OP_EXP:
        e->mul(e, dy, y, da, 1);
        break;
    case OP_LOG:
        e->div(e, dy, da, a, 1);
        break;
    case OP_SIN:
        e->cos(e, w, a, 1), e->mul(e, dy, w, da, 1);
        break;
    case OP_COS:
        e->sin(e, w, a, 1), e->mul(e, dy, vec_negated(w), da, 1);
        break;
    case OP_ABS:
        perform(s, OP_BRANCH, 0, dy, a, vec_negated(da), da);
        break;
    case OP_MIN:
    case OP_MAX:
        e->sub(e, w, a, b, 1);
        perform(s, OP_BRANCH, 0, dy, t->op == OP_MIN ? w : vec_negated(w), da, db);
        break;
    default: /* OP_IF or OP_BRANCH: either may jump */
        perform(s, OP_IF, 0, dy, a, db, slope_of(s, t->operand[2]));
    }
}

/* Encloses the function on `place` in `out`, and if asked its slope in SLOPE. */
static void evaluate(const root_search *s, vec out, vec place, bool with_slope) {
    for (node i = 0; i <= s->target; i++) {
        if (!s->needed[i])
            continue;
        s->v->budget--;
        if (s->v->f->terms[i].operand[0] == NO_NODE) {
            s->e->copy(s->e, value_of(s, i), place, 1), set_integer(s, slope_of(s, i), 1);
            continue;
        }
        evaluation_apply(s->v, i);
        if (with_slope)
            differentiate(s, i);
    }
    s->v->budget--;
    s->e->copy(s->e, out, value_of(s, s->target), 1);
    if (with_slope)
        s->e->copy(s->e, work(s, SLOPE), slope_of(s, s->target), 1);
}

static void evaluate_between(const root_search *s, int out, const arf_t from, const arf_t to,
                             bool with_slope) {
    s->e->fill(s->e, work(s, PLACE), from, to, 1);
    evaluate(s, work(s, out), work(s, PLACE), with_slope);
}

/* +-1 if the function is strictly monotone, given SLOPE and its values FIRST and SECOND at the
 * ends. An analytic function whose slope keeps to one side of zero is so unless it is constant. */
static int direction_of(const root_search *s) {
    vec slope = work(s, SLOPE), rise = work(s, TERM);
    if (sign_of(slope) || !s->analytic)
        return sign_of(slope);
    s->e->sub(s->e, rise, work(s, SECOND), work(s, FIRST), 1);
    return is_nonnegative(slope) || is_nonnegative(vec_negated(slope)) ? sign_of(rise) : 0;
}

static const char *extend_core(root_search *s, const arf_t from, const arf_t to, int direction) {
    vec core = work(s, CORE);
    if (!s->direction)
        s->e->fill(s->e, core, from, to, 1);
    else if (direction == s->direction && arf_equal((arf_ptr)core.hi, from))
        arf_set((arf_ptr)core.hi, to);
    else
        return "there may be more than one root in the interval";
    s->direction = direction;
    return NULL;
}

/* Covers [from, to] from left to right. */
static const char *isolate(root_search *s, const arf_t from, const arf_t to, int depth) {
    evaluate_between(s, FIRST, from, to, true);
    if (sign_of(work(s, FIRST)))
        return NULL;
    bool defined = arf_is_finite((arf_ptr)work(s, FIRST).hi);
    if (defined) {
        evaluate_between(s, FIRST, from, from, false), evaluate_between(s, SECOND, to, to, false);
        int direction = direction_of(s);
        if (direction && sign_of(work(s, FIRST)) * sign_of(work(s, SECOND)) > 0)
            return NULL;
        if (direction)
            return extend_core(s, from, to, direction);
    }
    if (depth == MAX_DEPTH || s->v->budget < 0)
        return defined ? "a root in the interval may be multiple, or one of several"
                       : "the function may be undefined in the interval searched for a root";
    SCOPED(arf, middle);
    arf_add(middle, from, to, s->e->precision, ARF_RND_NEAR);
    arf_mul_2exp_si(middle, middle, -1);
    arf_max(middle, middle, from), arf_min(middle, middle, to);
    const char *failure = isolate(s, from, middle, depth + 1);
    return failure ? failure : isolate(s, middle, to, depth + 1);
}

/* Whether the function takes opposite signs, or zero, on the ends a and b. */
static bool changes_sign(const root_search *s, vec a, vec b) {
    vec first = work(s, FIRST), second = work(s, SECOND);
    evaluate(s, first, a, false), evaluate(s, second, b, false);
    s->e->mul(s->e, first, first, second, 1);
    return is_nonnegative(vec_negated(first));
}

static void intersect(vec out, vec a) {
    arf_min((arf_ptr)out.lo, (arf_ptr)out.lo, (arf_ptr)a.lo);
    arf_min((arf_ptr)out.hi, (arf_ptr)out.hi, (arf_ptr)a.hi);
}

/* Narrows CORE by the sign at one of its points, and by an interval Newton step from there. */
static void narrow(const root_search *s, const arf_t point) {
    const engine *e = s->e;
    vec core = work(s, CORE), place = work(s, PLACE), value = work(s, FIRST);
    evaluate(s, value, core, true);
    bool lipschitz = arf_is_finite((arf_ptr)value.hi);
    evaluate_between(s, FIRST, point, point, false);
    vec rising = s->direction > 0 ? value : vec_negated(value);
    if (is_nonnegative(rising))
        arf_set((arf_ptr)core.hi, point);
    if (is_nonnegative(vec_negated(rising)))
        arf_neg((arf_ptr)core.lo, point);
    e->div(e, value, value, work(s, SLOPE), 1), e->sub(e, value, place, value, 1);
    if (lipschitz && arf_is_finite((arf_ptr)value.hi))
        intersect(core, value);
}

/* Tries the middle of CORE, then points near its ends, until none takes off a sixteenth. */
static void refine(const root_search *s) {
    static const slong eighths[] = {4, 1, 7};
    arf_ptr below = (arf_ptr)work(s, CORE).lo, above = (arf_ptr)work(s, CORE).hi;
    slong precision = s->e->precision;
    SCOPED(arf, width, point);
    for (slong round = 0, stalls = 0; stalls < 3 && round < precision + REFINEMENT_SLACK; round++) {
        arf_add(width, below, above, precision, ARF_RND_DOWN);
        if (arf_is_zero(width) || s->v->budget < 0)
            break;
        arf_mul_2exp_si(width, width, -3);
        arf_mul_si(point, width, eighths[stalls], precision, ARF_RND_DOWN);
        arf_sub(point, point, below, precision, ARF_RND_CEIL);
        arf_min(point, point, above);
        narrow(s, point);
        arf_mul_si(width, width, 15, precision, ARF_RND_DOWN);
        arf_add(point, below, above, precision, ARF_RND_DOWN);
        arf_mul_2exp_si(point, point, 1);
        stalls = arf_cmpabs(point, width) < 0 ? 0 : stalls + 1;
    }
}

/* Sets up a search and covers [from, to]. Call search_clear in any case. */
static const char *search_start(root_search *s, evaluation *v, node target, const arf_t from,
                                const arf_t to) {
    *s = (root_search){.v = v, .e = &v->e, .target = target, .analytic = true};
    s->needed = calloc((size_t)target + 1, sizeof(bool));
    s->work = s->e->create(s->e, WORK_SIZE);
    if (!s->needed || !s->work.lo)
        return "out of memory";
    if (!arf_is_finite(from) || !arf_is_finite(to) || arf_cmp(from, to) > 0)
        return "the interval searched for a root is undefined";
    s->needed[target] = v->f->terms[target].variable;
    int variables = 0;
    for (node i = target; i >= 0; i--) {
        const term *t = &v->f->terms[i];
        if (!s->needed[i])
            continue;
        if (t->op == OP_ROOT)
            return "the bracket of a root depends on the variable";
        if (t->operand[0] == NO_NODE && ++variables > 1)
            return "the function has more than one variable";
        s->analytic &= t->op != OP_ABS && t->op != OP_MIN && t->op != OP_MAX;
        for (int k = 0; k < 3 && t->operand[k] != NO_NODE; k++)
            s->needed[t->operand[k]] = v->f->terms[t->operand[k]].variable;
    }
    return isolate(s, from, to, 0);
}

static void search_clear(root_search *s) {
    s->e->destroy(s->e, s->work, WORK_SIZE);
    free(s->needed);
}

/* Given at most one zero between the terms `ends`, proves that there is one and encloses it. */
static const char *locate(const root_search *s, vec out, const node *ends) {
    if (!s->direction)
        return "there is no root in the interval";
    if (changes_sign(s, value_of(s, ends[0]), value_of(s, ends[1]))) {
        refine(s);
        s->e->copy(s->e, out, work(s, CORE), 1);
        return NULL;
    }
    for (int k = 0; k < 2; k++) {
        if (formula_vanishes(s->v, s->target, ends[k])) {
            s->e->copy(s->e, out, value_of(s, ends[k]), 1);
            return NULL;
        }
    }
    return "there may be no root in the interval";
}

const char *root_enclose(evaluation *v, node i) {
    const engine *e = &v->e;
    const node *operand = v->f->terms[i].operand;
    SCOPED(arf, from, to);
    e->hull(e, v->scratch, vec_at(e, v->values, operand[1]), vec_at(e, v->values, operand[2]), 1);
    e->get(e, from, to, v->scratch);
    root_search s;
    const char *failure = search_start(&s, v, operand[0], from, to);
    failure = failure ? failure : locate(&s, vec_at(e, v->values, i), operand + 1);
    search_clear(&s);
    return failure;
}

const char *root_count(int *count, evaluation *v, node i, const arf_t from, const arf_t to) {
    root_search s;
    const char *failure = search_start(&s, v, i, from, to);
    *count = s.direction != 0;
    if (!failure && s.direction) {
        s.e->fill(s.e, work(&s, PLACE), from, from, 1), s.e->fill(s.e, v->scratch, to, to, 1);
        if (!changes_sign(&s, work(&s, PLACE), v->scratch))
            failure = "a root may lie on either side of an end of the interval";
    }
    search_clear(&s);
    return failure;
}
