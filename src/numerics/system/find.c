/* Finding a shock with no hint. The scheme's own flow is tried first, so that a shock that attracts
 * is preferred to one that does not. */
#include "numerics/system/solver.h"

#include "numerics/doubles.h"
#include "numerics/progress.h"

enum { FIRST_WINDOW = 24, LARGEST_WINDOW = 6144, MAX_CONTINUATION_STEPS = 200 };
enum { PATIENT = 50, BRIEF = 16 }; /* iterations */

/* A long tail at a sonic state does not decay geometrically, so no window would hold it. */
static slong largest_window(const system_solver *v) {
    return v->sonic ? LARGEST_WINDOW / 32 : LARGEST_WINDOW;
}

static bool copy(system_profile *out, const system_profile *from, slong J, system_solver *v) {
    v->exhausted |= !system_profile_copy(out, from, J);
    return !v->exhausted;
}

/* The size of row j's unknowns, as a share of the jump. */
static double row_size(const system_profile *s, const system_solver *v, slong j) {
    double size = 0;
    for (slong a = 0; a < v->n; a++)
        size = fmax(size, fabs(system_profile_at(s, j, a)) / solver_unit(v, a));
    return size / v->strength;
}

/* The same over the outermost rows. */
static double edge_size(const system_profile *s, const system_solver *v) {
    double size = 0;
    for (slong j = s->J - s->J / 8 - v->p; j <= s->J; j++)
        size = fmax(size, fmax(row_size(s, v, j), row_size(s, v, -j)));
    return size;
}

static double misfit(const system_profile *s, system_solver *v) {
    double largest = 0;
    if (!solver_evaluate(v, s, s->J + v->p))
        return INFINITY;
    for (slong a = 0; a < v->n; a++)
        largest = fmax(largest, sup_norm(solver_output(v, a, -v->rows), (size_t)(2 * v->rows + 1)) /
                                    (v->size[a] * v->speed));
    return largest;
}

/* Cuts the window down to the rows that rounding would not hide. */
static bool trim(system_profile *s, system_solver *v) {
    slong J = s->J;
    while (J > 2 * v->p + 2 && row_size(s, v, J - 1) < 1e-17 && row_size(s, v, 1 - J) < 1e-17 &&
           row_size(s, v, J) < 1e-17 && row_size(s, v, -J) < 1e-17)
        J--;
    return copy(s, s, J, v);
}

/* Solves from a guess, and widens the window for as long as that is what helps. */
static bool converge(system_profile *s, system_solver *v, int iterations) {
    double goal = 200 * v->noise, before = INFINITY;
    if (!copy(s, s, s->J + s->J / 4 + 2 * v->p, v))
        return false;
    for (;;) {
        bool rests = solver_least_squares(s, v, iterations);
        double error = misfit(s, v), edge = edge_size(s, v);
        if (error <= goal && edge < 1e-15)
            return trim(s, v);
        bool cramped = (rests || iterations == PATIENT) && error < before / 2 &&
                       error <= goal + 10 * edge * v->strength;
        if (!cramped || 2 * s->J > largest_window(v))
            return error <= goal && edge < 1e-11;
        before = error;
        if (!copy(s, s, 2 * s->J, v))
            return false;
    }
}

/* The same state, moved right by `cells`. Its mass grows by that much. */
static bool translate(system_profile *s, system_solver *v, slong cells) {
    system_profile moved = {0};
    if (!copy(&moved, s, s->J + FLINT_ABS(cells), v))
        return false;
    moved.q = s->q + (double)cells;
    for (slong j = -moved.J; j <= moved.J; j++) {
        double *X = moved.X + (j + moved.J) * s->n;
        for (slong a = 0; a < s->n; a++)
            X[a] = system_profile_at(s, j - cells, a);
        /* The running sum of the two steps' difference, between their middle cells. */
        if (0 <= j && j < cells)
            X[0] += (double)(j - cells) + 0.5 - s->q;
        if (cells <= j && j < 0)
            X[0] += (double)(cells - j) - 0.5 + s->q;
    }
    system_profile_clear(s);
    *s = moved;
    return true;
}

/* Continuation of a solution in *t, the mass or the viscosity, with a secant as predictor. */
static bool continue_to(system_profile *s, system_solver *v, bool in_mass, double to) {
    system_profile trial = {0}, last = {0};
    double at = in_mass ? s->q : v->viscosity, before = at, stride = in_mass ? 0.0625 : 0.25;
    for (int i = 0; at != to && i < MAX_CONTINUATION_STEPS && stride > 1e-5; i++) {
        if (!search_running(v->ctx) || !copy(&trial, s, s->J, v))
            break;
        double next = fabs(to - at) <= 1.01 * stride ? to : at + copysign(stride, to - at);
        *(in_mass ? &trial.q : &v->viscosity) = next;
        for (slong k = 0; before != at && k < (2 * s->J + 1) * s->n; k++)
            trial.X[k] += (s->X[k] - system_profile_at(&last, k / s->n - s->J, k % s->n)) *
                          (next - at) / (at - before);
        if (converge(&trial, v, BRIEF)) {
            system_profile spare = last;
            last = *s, *s = trial, trial = spare;
            before = at, at = next;
            stride = fmin(1.5 * stride, in_mass ? 0.125 : 0.25);
        } else {
            stride = fabs(next - at) / 3;
            before = at;
        }
    }
    system_profile_clear(&trial), system_profile_clear(&last);
    return at == to;
}

/* One cell on the chord between the end states, for |q| <= 1/2. */
static bool start_from_step(system_profile *s, system_solver *v, double q) {
    return copy(s, &(system_profile){.n = v->n, .q = q}, FIRST_WINDOW + 4 * v->p, v);
}

static bool by_flow(system_profile *s, system_solver *v, double q) {
    if (!start_from_step(s, v, q))
        return false;
    /* A weak shock is wide: it gets room before it is asked for any accuracy. */
    while (solver_relax(s, v) && edge_size(s, v) > 1e-3 && 2 * s->J <= largest_window(v))
        if (!copy(s, s, 2 * s->J, v))
            return false;
    return converge(s, v, PATIENT);
}

static bool by_newton(system_profile *s, system_solver *v, double q) {
    return start_from_step(s, v, q) && converge(s, v, PATIENT);
}

static bool by_viscosity(system_profile *s, system_solver *v, double q) {
    v->viscosity = 1;
    bool found = by_flow(s, v, q) && continue_to(s, v, false, 0);
    v->viscosity = 0;
    return found;
}

typedef bool approach(system_profile *s, system_solver *v, double q);

/* For |q| <= 1/2: at the mass itself, and then from others along the family. */
static bool find_central(system_profile *s, system_solver *v, double q) {
    static approach *const approaches[] = {by_flow, by_viscosity, by_newton};
    static const double offsets[] = {0, -0.25, 0.25, -0.5, 0.5};
    for (size_t i = 0; i < sizeof offsets / sizeof *offsets; i++)
        for (size_t k = 0; k < (i ? 2 : 3); k++) {
            double start = q + offsets[i], cells = fabs(start) > 0.5 ? round(start) : 0;
            if (!search_running(v->ctx) || v->exhausted)
                return false;
            if (approaches[k](s, v, start - cells) && translate(s, v, (slong)cells) &&
                continue_to(s, v, true, q))
                return true;
        }
    return false;
}

/* False, with the cause, if the work was cut short. */
static bool undisturbed(system_solver *v, fault *why) {
    bool exhausted = v->exhausted;
    v->exhausted = false;
    return exhausted ? fault_memory(why) : context_continue(v->ctx, why);
}

bool system_find(system_profile *out, system_solver *v, double q, fault *why) {
    double cells = fabs(q) > 0.5 ? round(q) : 0;
    bool found = find_central(out, v, q - cells) && translate(out, v, (slong)cells);
    out->q = q;
    return undisturbed(v, why) &&
           (found || fault_refuse(why,
                                  "no steady shock of mass q = %s with decaying tails was found, "
                                  "in floating point, by implicit steps, by Newton's method or "
                                  "by continuation from more viscosity or from other masses. Try "
                                  "another q, a weaker shock or a more diffusive scheme",
                                  about(q, 6).text));
}

bool system_follow(system_profile *s, system_solver *v, double q, fault *why) {
    system_profile moved = {0};
    bool found = copy(&moved, s, s->J, v) &&
                 (q == s->q ? converge(&moved, v, PATIENT) : continue_to(&moved, v, true, q));
    double reached = moved.q;
    if (found)
        copy(s, &moved, moved.J, v);
    system_profile_clear(&moved);
    return undisturbed(v, why) &&
           (found || fault_refuse(why,
                                  "in floating point, the family of shocks cannot be followed "
                                  "beyond q = %s, where it may turn back or end",
                                  about(reached, 6).text));
}

bool system_polish(system_profile *s, system_solver *v, fault *why) {
    bool rests = solver_least_squares(s, v, PATIENT) || misfit(s, v) <= 200 * v->noise;
    return undisturbed(v, why) &&
           (rests || fault_refuse(why, "Newton's method finds no shock near the guess at q = %s",
                                  about(s->q, 6).text));
}
