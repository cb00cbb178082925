#include "trusted/cert/problems.h"

#include "trusted/proof/bounded/problems.h"

#include <string.h>

const char *const MODEL_WORDS[] = {"shock", "duct", "p_system", "airfoil", NULL};

bool problem_is_model(const char *name) {
    const char *const *model = MODEL_WORDS;
    while (*model && strcmp(*model, name) != 0)
        model++;
    return *model;
}

/* A model on a bounded domain has the one method of its own name. The others are a shock's. */
void problem_method_words(const char *out[MAX_METHODS + 1]) {
    static const char *const methods[MAX_METHODS + 1] = {
#define METHOD(name) #name,
#include "trusted/cert/methods.def"
    };
    for (const char *const *method = methods; *method; method++)
        if (!problem_is_model(*method))
            *out++ = *method;
    *out = NULL;
}

bool problem_read(problem *pr, fault *why) {
    static bool (*const readers[])(problem *, fault *) = {
        [MODEL_DUCT] = duct_read, [MODEL_P_SYSTEM] = p_system_read, [MODEL_AIRFOIL] = airfoil_read};
    const char *methods[MAX_METHODS + 1];
    problem_method_words(methods);
    int model = 0;
    if (!source_word(&model, pr->source, "model", MODEL_WORDS, why))
        return false;
    pr->model = (problem_model)model;
    pr->method = MODEL_WORDS[model];
    return (pr->model == MODEL_SHOCK ? shock_read(pr, methods, why) : readers[model](pr, why)) &&
           graph_ok(pr->graph, why);
}

bool problem_finish(problem *pr, const char *name, fault *why) {
    pr->canonical = source_canonical(pr->source);
    if (!pr->canonical)
        return fault_memory(why);
    return pr->model == MODEL_SHOCK ? shock_note_givens(pr, name, why)
                                    : bounded_note_givens(pr, why);
}

static bool refuse_form(fault *why) {
    return fault_refuse(why, "the problem is not in canonical form: it must spell out "
                             "every formula, and name no catalogue scheme");
}

problem *problem_parse_canonical(const char *canonical, fault *why) {
    problem *pr = problem_new(source_parse("problem", canonical, why), why);
    if (pr && (source_arity(pr->source, "scheme") < 0 || refuse_form(why)) &&
        problem_read(pr, why) && problem_finish(pr, "problem", why) &&
        (!strcmp(pr->canonical, canonical) || refuse_form(why)))
        return pr;
    if (why->kind == FAULT_INPUT)
        why->kind = FAULT_REFUSED;
    problem_free(pr);
    return NULL;
}
