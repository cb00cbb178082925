#include "trusted/proof/jiang_yu/gamma.h"

#include "trusted/scheme/hypotheses.h"

#include <float.h>
#include <string.h>

static const double MAX_WORK = 0x1p28, FINITE = DBL_MAX;

/* A call of a helper, replaced in g by inputs that stand for its value and its derivatives. The
 * graph does all the differentiating: this file only tells it the rates of those inputs. */
typedef struct {
    int arity;
    node argument[JY_MAX_ARITY];
    node value, first[JY_MAX_ARITY], second[JY_MAX_ARITY][JY_MAX_ARITY];
} cut;

/* A function of the claim's variables, and the calls that were cut out of it. */
typedef struct {
    graph *graph;
    box_claim *claim;
    node body;
    int cut_count;
    cut cuts[JY_MAX_CALLS];
} function;

static node new_input(function *f, const double *size) {
    f->claim->size[f->claim->inputs] = size;
    return graph_input(f->graph, (int)f->claim->inputs++);
}

/* The chain rule: the sum over the arguments a of slope[a] times a's derivative in `variable`. */
static node input_rate(graph *g, const cut *c, const node *slope, node variable) {
    node sum = graph_fraction(g, 0, 1);
    for (int a = 0; a < c->arity; a++)
        sum = graph_add(g, sum,
                        graph_mul(g, slope[a], graph_derivative(g, c->argument[a], variable)));
    return sum;
}

/* The partial derivative in variable v of the body, or of one of its first derivatives. */
static node partial(const function *f, node n, size_t v) {
    node leaves[BOX_MAX_TERMS] = {graph_input(f->graph, (int)v)};
    node rates[BOX_MAX_TERMS] = {graph_fraction(f->graph, 1, 1)};
    size_t count = 1;
    for (const cut *c = f->cuts; c < f->cuts + f->cut_count; c++) {
        leaves[count] = c->value;
        rates[count++] = input_rate(f->graph, c, c->first, leaves[0]);
        for (int a = 0; a < c->arity; a++) {
            leaves[count] = c->first[a];
            rates[count++] = input_rate(f->graph, c, c->second[a], leaves[0]);
        }
    }
    return graph_tangent(f->graph, n, leaves, rates, count);
}

static bool compile(box_claim *claim, const graph *g, const node *outputs, fault *why) {
    if (!graph_ok(g, why))
        return false;
    claim->code = program_compile(g, outputs, claim->outputs, claim->inputs, why);
    return claim->code != NULL;
}

/* Makes f's claim say that its derivatives of order n = 0, 1, 2 are at most *limit[n]. */
static bool claim_derivatives(const function *f, const double *const *limit, fault *why) {
    box_claim *claim = f->claim;
    node outputs[BOX_MAX_TERMS] = {f->body};
    claim->limit[claim->outputs++] = limit[0];
    for (size_t v = 0; v < claim->variables; v++) {
        node first = outputs[claim->outputs] = partial(f, f->body, v);
        claim->limit[claim->outputs++] = limit[1];
        for (size_t w = 0; w <= v; w++) {
            outputs[claim->outputs] = partial(f, first, w);
            claim->limit[claim->outputs++] = limit[2];
        }
    }
    return compile(claim, f->graph, outputs, why);
}

static bool is_smooth(const graph *g, node n, const char *name, fault *why) {
    if (graph_get(g, n).uses & USES_KINK)
        return fault_refuse(why,
                            "%s has a kink (abs, min or max), but Jiang and Yu's theorems need "
                            "two derivatives: use method = segments",
                            name);
    return true;
}

static bool claim_helper(box_claim *claim, const jy_helper *h, const problem *pr, fault *why) {
    int arity = source_arity(pr->source, h->name);
    if (arity < 1 || arity > JY_MAX_ARITY)
        return fault_refuse(why, "the helper \"%s\" is not a function of 1 to %d arguments",
                            h->name, JY_MAX_ARITY);
    node inputs[JY_MAX_ARITY];
    for (int a = 0; a < arity; a++)
        inputs[a] = graph_input(pr->graph, a);
    function f = {.graph = pr->graph, .claim = claim};
    f.body = source_call(pr->source, h->name, inputs, arity, why);
    claim->variables = claim->inputs = (size_t)arity;
    claim->hi = &h->reach;
    return f.body != NO_NODE && is_smooth(pr->graph, f.body, h->name, why) &&
           claim_derivatives(&f, (const double *[]){h->size, h->size + 1, h->size + 2}, why);
}

static bool occurs(graph *g, node part, node whole) {
    node marker = graph_input(g, BOX_MAX_TERMS - 1);
    return graph_substitute(g, whole, &part, &marker, 1) != whole;
}

static void cut_call(function *f, const call_site *site, const jy_helper *h) {
    cut *c = f->cuts + f->cut_count++;
    c->arity = site->count;
    c->value = new_input(f, h->size);
    for (int a = 0; a < c->arity; a++) {
        c->argument[a] = site->arguments[a];
        c->first[a] = new_input(f, h->size + 1);
        for (int b = 0; b <= a; b++)
            c->second[a][b] = c->second[b][a] = new_input(f, h->size + 2);
    }
    f->body = graph_substitute(f->graph, f->body, &site->result, &c->value, 1);
}

/* Cuts the helper's calls out of g, and makes `claim` say that their arguments are within reach. */
static bool cut_helper(function *f, box_claim *claim, const jy_helper *h, const problem *pr,
                       fault *why) {
    node outputs[JY_MAX_CALLS * JY_MAX_ARITY];
    size_t count = 0;
    const call_site *sites = source_call_sites(&count, pr->source);
    for (const call_site *s = sites; s < sites + count && f->cut_count < JY_MAX_CALLS; s++) {
        if (strcmp(s->function, h->name) != 0 ||
            !(graph_get(f->graph, s->result).uses & USES_INPUT) ||
            !occurs(f->graph, s->result, pr->shock.g) || !occurs(f->graph, s->result, f->body))
            continue;
        cut_call(f, s, h);
        for (int a = 0; a < s->count; a++) {
            if (!is_smooth(f->graph, s->arguments[a], "an argument of a helper", why))
                return false;
            outputs[claim->outputs] = s->arguments[a];
            claim->limit[claim->outputs++] = &h->reach;
        }
    }
    if (claim->outputs == 0)
        return fault_refuse(why, "g has no call of the helper \"%s\" left to bound", h->name);
    return compile(claim, f->graph, outputs, why);
}

bool jy_gamma_claims_init(jy_gamma_claims *claims, const jy_gamma *gamma, const problem *pr,
                          fault *why) {
    const size_t states = 2 * (size_t)pr->shock.p;
    const box_claim cube = {
        .variables = states, .inputs = states, .lo = &gamma->lo, .hi = &gamma->hi};
    *claims = (jy_gamma_claims){.flux = cube};
    function f = {.graph = pr->graph, .claim = &claims->flux, .body = pr->shock.g};
    bool ok = is_smooth(pr->graph, f.body, "g", why);
    for (int i = 0; ok && i < gamma->helper_count; i++) {
        claims->arguments[i] = cube;
        ok = claim_helper(claims->helper + i, gamma->helpers + i, pr, why) &&
             cut_helper(&f, claims->arguments + i, gamma->helpers + i, pr, why);
    }
    return ok &&
           claim_derivatives(&f, (const double *[]){&FINITE, &gamma->gamma1, &gamma->gamma2}, why);
}

void jy_gamma_claims_clear(jy_gamma_claims *claims) {
    for (int i = 0; i < JY_MAX_HELPERS; i++) {
        program_free(claims->arguments[i].code);
        program_free(claims->helper[i].code);
    }
    program_free(claims->flux.code);
}

static bool confirm(const box_claim *claim, const char *what, const char *name, const context *ctx,
                    fault *why) {
    const engine arb = engine_arb(128), *fast = ctx->arb_only ? NULL : engine_fast();
    double where[BOX_MAX_VARIABLES] = {0};
    box_verdict verdict = fast ? box_test(where, claim, fast, MAX_WORK) : BOX_UNDECIDED;
    if (verdict == BOX_UNDECIDED)
        verdict = box_test(where, claim, &arb, MAX_WORK);
    if (verdict == BOX_HOLDS)
        return context_continue(ctx, why);
    if (verdict == BOX_NO_MEMORY)
        return fault_memory(why);
    return fault_refuse(why, "the claimed bounds on %s %s %s", what, name,
                        verdict == BOX_FALSE ? "are false" : "could not be confirmed");
}

static bool check_sonic(const jy_gamma *gamma, const problem *pr, fault *why) {
    SCOPED(arf, lo, hi);
    arf_set_d(lo, gamma->lo);
    arf_set_d(hi, gamma->hi);
    return hypotheses_check_sonic(pr, lo, hi, why);
}

bool jy_gamma_check(const jy_gamma *gamma, const problem *pr, const context *ctx, fault *why) {
    jy_gamma_claims claims;
    bool ok = jy_gamma_claims_init(&claims, gamma, pr, why);
    for (int i = 0; ok && i < gamma->helper_count; i++)
        ok = confirm(claims.arguments + i, "the arguments of", gamma->helpers[i].name, ctx, why) &&
             confirm(claims.helper + i, "the derivatives of", gamma->helpers[i].name, ctx, why);
    ok = ok && confirm(&claims.flux, "the derivatives of", "g (Gamma1 and Gamma2)", ctx, why) &&
         check_sonic(gamma, pr, why);
    jy_gamma_claims_clear(&claims);
    return ok;
}
