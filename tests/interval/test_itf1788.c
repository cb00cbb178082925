/* The IEEE 1788 vectors of ITF1788, if $ITF1788 or ../shared/itf1788 holds them. Our intervals
 * are bounded, so an empty or unbounded operand or result, or a domain error, must be undefined. */
#include "interval/common.h"

static const struct {
    const char *name;
    int code, operands;
    double tolerance;
} operations[] = {
    {"pos", DO_COPY, 1, 0},    {"neg", OP_NEG, 1, 0},        {"add", OP_ADD, 2, 0},
    {"sub", OP_SUB, 2, 0},     {"mul", OP_MUL, 2, 0},        {"div", OP_DIV, 2, 0},
    {"sqr", DO_SQR, 1, 0},     {"sqrt", OP_SQRT, 1, 0},      {"abs", OP_ABS, 1, 0},
    {"min", OP_MIN, 2, 0},     {"max", OP_MAX, 2, 0},        {"pown", OP_POW, 1, 4e-15},
    {"exp", OP_EXP, 1, 2e-15}, {"log", OP_LOG, 1, 3e-16},    {"sin", OP_SIN, 1, 3e-16},
    {"cos", OP_COS, 1, 3e-16}, {"fma", DO_ADDMUL, 3, 1e-13},
};

typedef struct {
    size_t op;
    int exponent;
    double lo[4], hi[4]; /* the operands, then the result; empty is read as entire */
} vector;

static bool parse(vector *v, char *line) {
    char *name = line + strspn(line, " \t");
    size_t length = strcspn(name, " ");
    for (v->op = 0; v->op < COUNT(operations); v->op++)
        if (strlen(operations[v->op].name) == length &&
            !strncmp(operations[v->op].name, name, length))
            break;
    if (v->op == COUNT(operations) || strstr(line, "]_") || strstr(line, "nai"))
        return false;
    v->exponent = (int)strtol(strchr(line, ']') + 1, NULL, 10);
    for (int k = 0; k <= operations[v->op].operands; k++) {
        line = strchr(line, '[') + 1;
        v->lo[k] = -INFINITY, v->hi[k] = INFINITY;
        if (*line != 'e')
            v->lo[k] = strtod(line, &line), v->hi[k] = strtod(strchr(line, ',') + 1, NULL);
    }
    return operations[v->op].code != OP_POW || v->exponent >= 2;
}

static bool in_domain(const vector *v) {
    int code = operations[v->op].code;
    for (int k = 0; k < operations[v->op].operands; k++)
        if (!isfinite(v->lo[k]) || !isfinite(v->hi[k]))
            return false;
    return !(code == OP_DIV && v->lo[1] <= 0 && v->hi[1] >= 0) &&
           !(code == OP_SQRT && v->lo[0] < 0) && !(code == OP_LOG && v->lo[0] <= 0);
}

static bool near_above(double end, double best, double tolerance) {
    return end >= best && end <= best + (tolerance ? tolerance * fabs(best) + 2 * DBL_MIN : 0);
}

static bool agrees(const engine *e, const vector *v) {
    int last = operations[v->op].operands;
    double lo, hi, tolerance = operations[v->op].tolerance;
    vec a = e->create(e, 3);
    e->set_doubles(e, a, v->lo, v->hi, (size_t)last);
    instruction x = instruction_make(operations[v->op].code, v->exponent, a, a, vec_at(e, a, 1),
                                     vec_at(e, a, 2));
    e->run(e, &x, 1, 1);
    e->get_doubles(e, &lo, &hi, a, 1);
    e->destroy(e, a, 3);
    bool undefined = lo == -INFINITY && hi == INFINITY;
    if (!in_domain(v) || (undefined && fmax(v->hi[last], -v->lo[last]) > DBL_MAX / 4))
        return undefined;
    return near_above(hi, v->hi[last], tolerance) && near_above(-lo, -v->lo[last], tolerance);
}

static void vectors_agree(void **state) {
    (void)state;
    const char *folder = getenv("ITF1788") ? getenv("ITF1788") : "../shared/itf1788";
    char line[1024];
    snprintf(line, sizeof line, "%s/libieeep1788_elem.itl", folder);
    FILE *file = fopen(line, "r");
    if (!file) {
        print_message("%s is absent: set ITF1788 to the folder that holds it\n", line);
        skip();
    }
    engine engines[MAX_ENGINES];
    size_t count = all_engines(engines), vectors = 0, wrong = 0;
    for (vector v; fgets(line, sizeof line, file);) {
        if (!parse(&v, line))
            continue;
        vectors++;
        for (size_t k = 0; k < count; k++)
            if (!agrees(&engines[k], &v))
                print_error("%s: %s", engines[k].name, line), wrong++;
    }
    fclose(file);
    print_message("%zu vectors on %zu engines\n", vectors, count);
    assert_true(vectors > 1000 && wrong == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(vectors_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
