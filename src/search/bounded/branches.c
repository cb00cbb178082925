#include "search/bounded/branches.h"

#include "numerics/doubles.h"
#include "numerics/float_formula.h"
#include "numerics/runge_kutta.h"

#include <complex.h>
#include <math.h>

enum { MAX_ZEROS = 64, BISECTIONS = 100 };

/* Below this, relative to f, the sign of J is noise. */
static const double NOISE = 1e-11;

typedef struct {
    float_formula f, speed, b;
} formulas;

/* u' = -b/f'; NaN unless f' has the sign `side`. */
static double slope(const formulas *m, double x, double u, double side) {
    double speed = float_formula_at(&m->speed, u, 0);
    return speed * side > 0 ? -float_formula_at(&m->b, x, u) / speed : NAN;
}

typedef struct {
    const formulas *m;
    double x, h;
} branch_step;

static double complex branch_change(const void *user, double time, double complex u) {
    const branch_step *s = user;
    return s->h * slope(s->m, s->x + time * s->h, creal(u), copysign(1, s->h));
}

/* Runge-Kutta steps to the right (side 1) or left (-1). Returns the last point reached. */
static int integrate(double *branch, const formulas *m, double u, int side) {
    int i = side > 0 ? 0 : BRANCH_STEPS, end = BRANCH_STEPS - i;
    double h = (double)side / BRANCH_STEPS;
    branch[i] = u;
    while (i != end) {
        double x = (double)i / BRANCH_STEPS;
        u = creal(
            runge_kutta_scalar(u, branch_change, &(branch_step){m, x, h}, tableau_of(TIME_RK4)));
        if (!isfinite(slope(m, x + h, u, side)))
            break;
        branch[i += side] = u;
    }
    for (int rest = i; rest != end; rest += side)
        branch[rest + side] = branch[i];
    return i;
}

static bool check_end(const formulas *m, const char *name, double x, double u, fault *why) {
    double speed = float_formula_at(&m->speed, u, 0);
    if (!isfinite(speed + float_formula_at(&m->f, u, 0)) ||
        !isfinite(float_formula_at(&m->b, x, u)))
        return fault_refuse(why, "at x = %s the state %s = %s is outside the domain of %s",
                            about(x, 4).text, name, about(u, 4).text,
                            isfinite(speed + float_formula_at(&m->f, u, 0)) ? "b" : "f");
    return (x == 0 ? speed > 0 : speed < 0) ||
           fault_refuse(why,
                        "no shock position: the flow must enter supersonic and leave subsonic, "
                        "f'(u_minus) > 0 > f'(u_plus), but f'(%s) is about %s",
                        name, about(speed, 4).text);
}

static double find_sonic(const formulas *m, double fast, double slow) {
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (fast + slow) / 2;
        *(float_formula_at(&m->speed, middle, 0) > 0 ? &fast : &slow) = middle;
    }
    return slow;
}

typedef struct {
    int count;
    double first_J;          /* the first value with a clear sign, or 0 */
    double x[MAX_ZEROS + 2]; /* the zeros from x[1] on, between the ends of the range */
} zeros;

static zeros find_zeros(const branches *u, const formulas *m, int first, int last) {
    zeros z = {.x = {(double)first / BRANCH_STEPS}};
    double earlier = 0, earlier_x = 0;
    for (int i = first; i <= last && z.count < MAX_ZEROS; i++) {
        double x = (double)i / BRANCH_STEPS, left = float_formula_at(&m->f, u->left[i], 0);
        double J = left - float_formula_at(&m->f, u->right[i], 0);
        if (!(fabs(J) > NOISE * fabs(left)))
            continue;
        if (earlier == 0)
            z.first_J = J;
        else if ((J > 0) != (earlier > 0))
            z.x[++z.count] = earlier_x + (x - earlier_x) * earlier / (earlier - J);
        earlier = J, earlier_x = x;
    }
    z.x[z.count + 1] = (double)last / BRANCH_STEPS;
    return z;
}

static bool choose(branches *out, const problem *pr, const zeros *z, fault *why) {
    slong shock = ((const duct_problem *)pr->bounded)->shock;
    if (z->count == 0)
        return fault_refuse(
            why, "no shock position: J(x) = f(U_l) - f(U_r) is %s for x from %s to %s, by estimate",
            z->first_J > 0   ? "positive"
            : z->first_J < 0 ? "negative"
                             : "zero, which singles out no place,",
            about(z->x[0], 4).text, about(z->x[1], 4).text);
    if (shock > z->count || (shock == 0 && z->count > 1)) {
        source_blame(pr->source, NULL, why, "choose a zero of J(x):");
        for (int i = 1; i <= z->count; i++)
            fault_append(why, "%s `shock = %d` is near x = %s", i > 1 ? "," : "", i,
                         about(z->x[i], 4).text);
        return false;
    }
    shock = shock ? shock : 1;
    out->from = z->x[shock - 1], out->shock = z->x[shock], out->to = z->x[shock + 1];
    out->falling = (z->first_J > 0) == (shock % 2 == 1);
    return true;
}

static bool find(branches *out, const problem *pr, const formulas *m, fault *why) {
    const duct_problem *d = pr->bounded;
    double u_minus = float_constant(pr->graph, d->u_minus);
    double u_plus = float_constant(pr->graph, d->u_plus);
    if (!check_end(m, "u_minus", 0, u_minus, why) || !check_end(m, "u_plus", 1, u_plus, why))
        return false;
    out->sonic = find_sonic(m, u_minus, u_plus);
    int last = integrate(out->left, m, u_minus, 1), first = integrate(out->right, m, u_plus, -1);
    if (first >= last)
        return fault_refuse(why,
                            "no shock position: the flow from the left turns sonic or leaves the "
                            "domain of f or b near x = %s, and that from the right near x = %s",
                            about((double)last / BRANCH_STEPS, 4).text,
                            about((double)first / BRANCH_STEPS, 4).text);
    zeros z = find_zeros(out, m, first, last);
    return choose(out, pr, &z, why);
}

bool branches_find(branches *out, const problem *pr, fault *why) {
    const duct_problem *d = pr->bounded;
    formulas m = {0};
    bool found = float_formula_init(&m.f, pr->graph, d->f, why) &&
                 float_formula_init(&m.speed, pr->graph, d->speed, why) &&
                 float_formula_init(&m.b, pr->graph, d->b, why) && find(out, pr, &m, why);
    float_formula_clear(&m.f), float_formula_clear(&m.speed), float_formula_clear(&m.b);
    return found;
}

double branch_at(const double *branch, double x) {
    int i = (int)fmin(x * BRANCH_STEPS, BRANCH_STEPS - 1);
    return branch[i] + (x * BRANCH_STEPS - i) * (branch[i + 1] - branch[i]);
}
