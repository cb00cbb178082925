/* What the names mean in a problem on a bounded domain. */
#include "trusted/proof/bounded/problems.h"

#include "trusted/lang/catalogue.h"
#include "trusted/lang/names.h"

#include <stdlib.h>
#include <string.h>

static bool call(node *out, source *s, const char *name, const node *arguments, int count,
                 fault *why) {
    return (*out = source_call(s, name, arguments, count, why)) != NO_NODE;
}

static bool optional(node *out, source *s, const char *name, fault *why) {
    *out = NO_NODE;
    return source_arity(s, name) < 0 || call(out, s, name, NULL, 0, why);
}

static bool positive_rational(node *out, source *s, const char *name, fault *why) {
    if (!call(out, s, name, NULL, 0, why))
        return false;
    const fmpq *value = graph_value(source_graph(s), *out);
    return (value && fmpq_sgn(value) > 0) ||
           source_blame(s, name, why, "%s must be a positive rational number", name);
}

/* Reads `step` and `whole`, which must be from `least` to `most` steps long. */
static bool read_mesh(slong *count, node *step, source *s, const char *step_name,
                      const char *whole_name, slong least, slong most, fault *why) {
    node whole = NO_NODE;
    if (!positive_rational(step, s, step_name, why) ||
        !positive_rational(&whole, s, whole_name, why))
        return false;
    const fmpq *ratio = graph_value(source_graph(s), graph_div(source_graph(s), whole, *step));
    if (!ratio || !fmpz_is_one(fmpq_denref(ratio)) || fmpq_cmp_si(ratio, least) < 0)
        return source_blame(s, step_name, why, "%s/%s must be a whole number, at least %ld",
                            whole_name, step_name, least);
    if (fmpq_cmp_si(ratio, most) > 0)
        return source_blame(s, step_name, why, "%s/%s is too large: the limit is %ld", whole_name,
                            step_name, most);
    *count = fmpz_get_si(fmpq_numref(ratio));
    return true;
}

/* Whether the problem has every definition of a catalogue entry word for word, and redefines no
 * built-in name. Only then may a theorem call the formulas by the entry's name. */
static bool spells(const source *s, const char *group, const char *name) {
    fault ignored;
    source *entry = source_new(name, &ignored);
    bool same = entry && catalogue_include(entry, group, name, &ignored);
    for (const builtin *b = builtins; same && b->name; b++)
        same = source_arity(s, b->name) < 0;
    for (const definition *d = same ? entry->definitions : NULL; same && d; d = d->next) {
        const definition *ours = names_find(s, d->head->name, 0);
        same = ours && syntax_same(s->graph, ours, entry->graph, d);
    }
    source_free(entry);
    return same;
}

static const char *first_spelt(const source *s, const char *group, const char *const *names) {
    while (*names && !spells(s, group, *names))
        names++;
    return *names;
}

static bool has_no_range(const source *s, fault *why) {
    const char *ranged = source_parameter(s).name;
    return !ranged ||
           source_blame(s, ranged, why,
                        "a problem on a bounded domain takes no range: give %s one value", ranged);
}

/* ---- The duct */

const char *const DUCT_SCHEMES[] = {"engquist_osher", "godunov", "lorenz_2", NULL};

/* (g(u_j, u_{j+1}) - g(u_{j-1}, u_j))/h + source(x, h, u_{j-1}, u_j, u_{j+1}), where the source
 * is b(x, u_j) unless it is defined. */
static bool duct_equation(duct_problem *d, source *s, fault *why) {
    graph *g = source_graph(s);
    node h = graph_fraction(g, 1, (ulong)d->N), left = NO_NODE, right = NO_NODE, term = NO_NODE;
    node in[] = {graph_mul(g, graph_input(g, 3), h), h, graph_input(g, 0), graph_input(g, 1),
                 graph_input(g, 2)};
    if (!call(&left, s, "g", in + 2, 2, why) || !call(&right, s, "g", in + 3, 2, why) ||
        !call(&d->b, s, "b", in + 2, 2, why) ||
        !(source_arity(s, "source") < 0 ? call(&term, s, "b", (node[]){in[0], in[3]}, 2, why)
                                        : call(&term, s, "source", in, 5, why)))
        return false;
    d->equation = graph_add(g, graph_div(g, graph_sub(g, right, left), h), term);
    return true;
}

static bool duct_state(node *out, source *s, const char *name, fault *why) {
    graph *g = source_graph(s);
    node flux = NO_NODE;
    if (!call(out, s, name, NULL, 0, why) || !call(&flux, s, "f", out, 1, why))
        return false;
    node positive = graph_add(g, graph_power(g, flux, 2), graph_fraction(g, 1, 1));
    return graph_ok(g, why) &&
           (sign_of(g, positive, source_parameter(s)) > 0 ||
            source_blame(s, name, why, "the state %s is outside the domain of f", name));
}

static const char *duct_scheme(const source *s) {
    if (source_arity(s, "source") < 0)
        return first_spelt(s, "schemes", DUCT_SCHEMES);
    bool same = spells(s, "schemes", DUCT_SCHEMES[0]) && spells(s, "duct", DUCT_SCHEMES[LORENZ_2]);
    return same ? DUCT_SCHEMES[LORENZ_2] : NULL;
}

bool duct_read(problem *pr, fault *why) {
    source *s = pr->source;
    duct_problem *d = pr->bounded = calloc(1, sizeof *d);
    node u = graph_input(pr->graph, 0);
    if (!(d || fault_memory(why)) || !source_integer(&d->N, s, "N", 4, MAX_DUCT_CELLS, why) ||
        !call(&d->f, s, "f", &u, 1, why) || !duct_state(&d->u_minus, s, "u_minus", why) ||
        !duct_state(&d->u_plus, s, "u_plus", why) || !duct_equation(d, s, why) ||
        !optional(&d->u_min, s, "u_min", why) || !optional(&d->u_max, s, "u_max", why) ||
        (source_arity(s, "shock") >= 0 && !source_integer(&d->shock, s, "shock", 1, d->N, why)))
        return false;
    d->speed = graph_derivative(pr->graph, d->f, u);
    d->has_source = source_arity(s, "source") >= 0;
    d->scheme = duct_scheme(s);
    return has_no_range(s, why);
}

/* ---- The p-system */

const char *const RUN_SCHEMES[] = {"implicit", "explicit", "lax_friedrichs", NULL};

/* Both equations have the form w_t + F_x = d w_xx, with (w, F) = (u, p(v)) and (v, -u). */
static bool run_equations(p_system_problem *ps, source *s, fault *why) {
    graph *g = source_graph(s);
    for (int field = 0; field < 2; field++) {
        node arguments[10], *next = arguments;
        for (int first = 0; first <= 6; first += 6) {
            for (int cell = 0; cell < 3; cell++)
                *next++ = graph_input(g, first + 2 * cell + field);
            for (int cell = 0; cell < 3; cell += 2) {
                node other = graph_input(g, first + 2 * cell + 1 - field);
                *next++ =
                    field ? graph_unary(g, OP_NEG, other) : source_call(s, "p", &other, 1, why);
                if (next[-1] == NO_NODE && !field)
                    return false;
            }
        }
        if (!call(&ps->equations[field], s, "equation", arguments, 10, why))
            return false;
    }
    return true;
}

#define CONDITIONS_3_1                                                                             \
    "Hoff's conditions (3.1), dt/dx <= 1/max(1, -p'(c)) and dx <= 2d/sqrt(-p'(c))"

static const char *run_conditions(const p_system_problem *ps) {
    static const char *const words[] = {CONDITIONS_3_1, CONDITIONS_3_1 ", with dt/dx^2 <= 1/(2d)",
                                        "the condition dt/dx <= 1/sqrt(-p'(c))"};
    for (int i = 0; RUN_SCHEMES[i]; i++)
        if (ps->scheme == RUN_SCHEMES[i])
            return words[i];
    return ps->dx_limit == NO_NODE ? "the problem's condition dt <= dt_limit"
                                   : "the problem's conditions dt <= dt_limit and dx <= dx_limit";
}

bool p_system_read(problem *pr, fault *why) {
    source *s = pr->source;
    p_system_problem *ps = pr->bounded = calloc(1, sizeof *ps);
    node x = graph_input(pr->graph, 0);
    if (!(ps || fault_memory(why)) ||
        !read_mesh(&ps->cells, &ps->dx, s, "dx", "L", 2, MAX_RUN_CELLS, why) ||
        !read_mesh(&ps->steps, &ps->dt, s, "dt", "T", 1,
                   MAX_RUN_CELL_STEPS / FLINT_MAX(ps->cells, 1), why) ||
        !call(&ps->p, s, "p", &x, 1, why) || !call(&ps->v_b, s, "v_b", NULL, 0, why) ||
        !call(&ps->c, s, "c", NULL, 0, why) || !call(&ps->u0, s, "u0", &x, 1, why) ||
        !call(&ps->v0, s, "v0", &x, 1, why) || !run_equations(ps, s, why) ||
        !call(&ps->dt_limit, s, "dt_limit", NULL, 0, why) ||
        !optional(&ps->dx_limit, s, "dx_limit", why))
        return false;
    ps->scheme = first_spelt(s, "p_system", RUN_SCHEMES);
    ps->conditions = run_conditions(ps);
    return has_no_range(s, why);
}

/* ---- The airfoil */

const char *const AIRFOIL_SCHEMES[] = {"engquist_osher", "cole_murman", "cole_murman_entropy",
                                       NULL};

/* (g(u_j, u_{j+1}) - g(u_{j-1}, u_j))/dx - (v_{k+1} - v_k)/dy, where u and v are the backward
 * differences of phi. Row 0 has no difference below it, and the wall's value instead. */
static bool airfoil_equation(airfoil_problem *a, source *s, fault *why) {
    graph *g = source_graph(s);
    node phi[7], u[3], left = NO_NODE, right = NO_NODE;
    for (int i = 0; i < 7; i++)
        phi[i] = graph_input(g, i);
    for (int i = 0; i < 3; i++)
        u[i] = graph_div(g, graph_sub(g, phi[i + 1], phi[i]), a->dx);
    node x = graph_mul(g, graph_add(g, phi[0], graph_fraction(g, 1, 2)), a->dx);
    if (!call(&a->f, s, "f", phi, 1, why) || !call(&a->g, s, "g", phi, 2, why) ||
        !call(&left, s, "g", u, 2, why) || !call(&right, s, "g", u + 1, 2, why) ||
        !call(&a->wall, s, "wall", &x, 1, why))
        return false;
    node below = graph_add(g, graph_div(g, graph_sub(g, phi[2], phi[4]), a->dy), phi[6]);
    node above = graph_div(g, graph_sub(g, phi[5], phi[2]), a->dy);
    a->equation = graph_sub(g, graph_div(g, graph_sub(g, right, left), a->dx),
                            graph_div(g, graph_sub(g, above, below), a->dy));
    a->speed = graph_derivative(g, a->f, phi[0]);
    return true;
}

bool airfoil_read(problem *pr, fault *why) {
    source *s = pr->source;
    graph *g = pr->graph;
    airfoil_problem *a = pr->bounded = calloc(1, sizeof *a);
    if (!(a || fault_memory(why)) || !catalogue_include(s, "airfoil", "small_disturbance", why) ||
        !catalogue_include(s, "airfoil", "defaults", why) ||
        !source_integer(&a->N, s, "N", 4, MAX_AIRFOIL_COLUMNS, why) ||
        !source_integer(&a->M, s, "M", 1, MAX_AIRFOIL_ROWS, why) ||
        !positive_rational(&a->dx, s, "length", why) ||
        !positive_rational(&a->dy, s, "height", why) || !positive_rational(&a->cfl, s, "cfl", why))
        return false;
    a->dx = graph_mul(g, a->dx, graph_fraction(g, 1, (ulong)a->N));
    a->dy = graph_mul(g, a->dy, graph_fraction(g, 1, (ulong)a->M));
    if (spells(s, "airfoil", "small_disturbance"))
        a->scheme = first_spelt(s, "schemes", AIRFOIL_SCHEMES);
    return airfoil_equation(a, s, why) && has_no_range(s, why);
}

/* ---- The definitions that a theorem must quote */

typedef struct {
    const char *data[8];     /* quoted always */
    const char *formulas[4]; /* quoted unless the scheme has a name */
} quoted_names;

static const quoted_names QUOTED[] = {
    [MODEL_DUCT] = {{"f", "b", "u_minus", "u_plus", "u_min", "u_max", "kappa"}, {"g", "source"}},
    [MODEL_P_SYSTEM] = {{"p", "d", "v_b", "c", "u0", "v0"}, {"equation", "dt_limit", "dx_limit"}},
    [MODEL_AIRFOIL] = {{"f", "wall"}, {"g"}}};

static const char *scheme_of(const problem *pr) {
    return pr->model == MODEL_DUCT       ? ((const duct_problem *)pr->bounded)->scheme
           : pr->model == MODEL_P_SYSTEM ? ((const p_system_problem *)pr->bounded)->scheme
                                         : ((const airfoil_problem *)pr->bounded)->scheme;
}

/* Marks as used those of `names` that are defined, and all that they need. */
static bool quote(source *s, const char *const *names, fault *why) {
    for (; *names; names++) {
        definition *d = names_find(s, *names, 0);
        if (d && !names_resolve(s, d, USED, why))
            return false;
    }
    return true;
}

bool bounded_note_givens(problem *pr, fault *why) {
    /* The entropy switch is scaled by these. */
    static const char *const damping[] = {"lambda", "u_minus", "u_plus", NULL};
    const char *scheme = scheme_of(pr);
    source *s = source_parse("problem", pr->canonical, why);
    bool ok = s && quote(s, QUOTED[pr->model].data, why) &&
              (scheme ? strcmp(scheme, "cole_murman_entropy") != 0 || quote(s, damping, why)
                      : quote(s, QUOTED[pr->model].formulas, why)) &&
              ((pr->givens = source_canonical(s)) || fault_memory(why));
    source_free(s);
    return ok;
}
