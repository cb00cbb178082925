#include "trusted/scheme/system_conditions.h"

#include "trusted/exact/identity.h"
#include "trusted/exact/lowest_terms.h"

typedef struct {
    node at[MAX_COMPONENTS][MAX_COMPONENTS];
} matrix;

/* The polynomials P_0 = 1, P_{k+1} = (x - a_k) P_k - b_k P_{k-1}, for which the matrices P_k(A) are
 * orthogonal in tr(XY), where A = f'(state). They end with P_count(A) = 0. */
typedef struct {
    workspace w;
    int n, count;
    node state[MAX_COMPONENTS];
    matrix P[MAX_COMPONENTS + 1], power[MAX_COMPONENTS + 1];         /* P_k(A) and A^k */
    node a[MAX_COMPONENTS], b[MAX_COMPONENTS], norm[MAX_COMPONENTS]; /* tr(P_k(A)^2) > 0 */
    node speed[MAX_COMPONENTS]; /* the zeros of P_count: the distinct eigenvalues, ascending */
} fields;

/* The derivative of the problem's formulas `of` in one argument, at the state. */
static bool find_slopes(matrix *out, fields *s, const problem *pr, const node *of, int argument) {
    for (int i = 0; i < s->n * s->n; i++)
        out->at[i / s->n][i % s->n] = NO_NODE;
    for (int i = 0; i < s->n; i++) {
        node formula = workspace_copy(&s->w, pr->graph, of[i]);
        if (workspace_value(&s->w, formula, s->state) == NO_NODE)
            return false;
        for (int k = 0; k < s->n; k++) {
            s->w.budget = SIGN_BUDGET;
            out->at[i][k] = workspace_slope(&s->w, formula, argument * s->n + k, s->state);
            if (out->at[i][k] == NO_NODE)
                return false;
        }
    }
    return true;
}

static matrix product(fields *s, const matrix *x, const matrix *y) {
    graph *g = s->w.g;
    matrix z = {0};
    for (int i = 0; i < s->n * s->n; i++) {
        node *sum = &z.at[i / s->n][i % s->n];
        *sum = graph_fraction(g, 0, 1);
        for (int k = 0; k < s->n; k++)
            *sum = graph_add(g, *sum, graph_mul(g, x->at[i / s->n][k], y->at[k][i % s->n]));
    }
    return z;
}

/* tr(xy)/divisor */
static node inner(fields *s, const matrix *x, const matrix *y, node divisor) {
    matrix z = product(s, x, y);
    for (int i = 1; i < s->n; i++)
        z.at[0][0] = graph_add(s->w.g, z.at[0][0], z.at[i][i]);
    return workspace_fraction(&s->w, lowest_terms(s->w.g, graph_div(s->w.g, z.at[0][0], divisor)));
}

/* x -= factor y */
static void subtract(matrix *x, fields *s, node factor, const matrix *y) {
    for (int i = 0; i < s->n; i++)
        for (int j = 0; j < s->n; j++)
            x->at[i][j] = graph_sub(s->w.g, x->at[i][j], graph_mul(s->w.g, factor, y->at[i][j]));
}

static bool is_zero(fields *s, const matrix *x) {
    for (int i = 0; i < s->n * s->n; i++)
        if (identity_decide(s->w.g, x->at[i / s->n][i % s->n], s->w.range) != IDENTITY_HOLDS)
            return false;
    return true;
}

/* P_k(x) */
static node polynomial_at(const fields *s, int k, node x) {
    graph *g = s->w.g;
    node before = graph_fraction(g, 0, 1), value = graph_fraction(g, 1, 1);
    for (int i = 0; i < k; i++) {
        node next = graph_sub(g, graph_mul(g, graph_sub(g, x, s->a[i]), value),
                              graph_mul(g, s->b[i], before));
        before = value, value = next;
    }
    return value;
}

/* The zeros of P_k lie between those of P_{k-1}, and within the root of tr(A^2) of 0. */
static void find_speeds(fields *s, const matrix *A) {
    graph *g = s->w.g;
    node one = graph_fraction(g, 1, 1);
    node bound =
        graph_mul(g, graph_fraction(g, 2, 1), graph_unary(g, OP_SQRT, inner(s, A, A, one)));
    s->speed[0] = s->a[0];
    if (s->count > 1) {
        /* P_2 has the zeros m -+ sqrt((m - a_0)^2 + b_1), with m = (a_0 + a_1)/2 */
        node m = graph_mul(g, graph_fraction(g, 1, 2), graph_add(g, s->a[0], s->a[1]));
        node square = graph_add(g, graph_power(g, graph_sub(g, m, s->a[0]), 2), s->b[1]);
        node root = graph_unary(g, OP_SQRT, square);
        s->speed[0] = graph_sub(g, m, root), s->speed[1] = graph_add(g, m, root);
    }
    for (int k = 3; k <= s->count; k++) {
        node equation = polynomial_at(s, k, graph_leaf(g, OP_UNKNOWN));
        node below = graph_unary(g, OP_NEG, bound);
        for (int i = 0; i < k; i++) {
            node above = i < k - 1 ? s->speed[i] : bound;
            s->speed[i] = graph_ternary(g, OP_ROOT, equation, below, above);
            below = above;
        }
    }
}

/* True only if A has real eigenvalues and a full set of eigenvectors. Free s->w.g either way. */
static bool fields_init(fields *s, const problem *pr, const node *state) {
    *s = (fields){.w = workspace_new(pr), .n = pr->shock.system.n};
    graph *g = s->w.g;
    matrix A;
    for (int i = 0; g && i < s->n; i++) {
        s->state[i] = workspace_copy(&s->w, pr->graph, state[i]);
        for (int k = 0; k < s->n; k++)
            s->P[0].at[i][k] = s->power[0].at[i][k] = graph_fraction(g, i == k, 1);
    }
    if (!g || !find_slopes(&A, s, pr, pr->shock.system.f, 0))
        return false;
    for (int k = 0; k < s->n; k++, s->count++) {
        s->norm[k] = inner(s, s->P + k, s->P + k, graph_fraction(g, 1, 1));
        if (sign_of(g, s->norm[k], s->w.range) <= 0)
            break;
        s->P[k + 1] = product(s, &A, s->P + k);
        s->power[k + 1] = product(s, &A, s->power + k);
        s->a[k] = inner(s, s->P + k + 1, s->P + k, s->norm[k]);
        s->b[k] = k ? inner(s, s->P + k, s->P + k, s->norm[k - 1]) : graph_fraction(g, 0, 1);
        subtract(s->P + k + 1, s, s->a[k], s->P + k);
        subtract(s->P + k + 1, s, s->b[k], s->P + FLINT_MAX(k - 1, 0));
    }
    if (s->count == 0 || (s->count < s->n && !is_zero(s, s->P + s->count)))
        return false;
    find_speeds(s, &A);
    return true;
}

/* Sets c[i][1 + l] to the eigenvalue in field i of lambda times g's derivative in argument l. */
static bool find_field_slopes(node c[][2 * MAX_HALF_STENCIL + 2], fields *s, const problem *pr,
                              int l) {
    graph *g = s->w.g;
    node lambda = workspace_copy(&s->w, pr->graph, pr->shock.lambda);
    matrix rest = {0};
    if (!find_slopes(&rest, s, pr, pr->shock.system.g, l))
        return false;
    /* The derivative is sum_k share_k A^k if nothing is left of it, however the shares are found.
     */
    for (int k = s->count - 1; k >= 0; k--) {
        node share = k ? inner(s, &rest, s->P + k, s->norm[k]) : rest.at[0][0];
        subtract(&rest, s, share, s->power + k);
        for (int i = 0; i < s->count; i++)
            c[i][1 + l] =
                graph_add(g, graph_mul(g, c[i][1 + l], s->speed[i]), graph_mul(g, lambda, share));
    }
    return is_zero(s, &rest);
}

/* A step of second order has sum (2p + 1 - 2l) c_l = (sum c_l)^2, perhaps only by an equation that
 * the wave speed solves. Taking the difference, 0, out of the slopes makes that hold as written. */
static void show_second_order(node *c, workspace *w, int p) {
    graph *g = w->g;
    node sum = c[0], moment = c[0];
    for (int l = 1; l <= 2 * p; l++) {
        sum = graph_add(g, sum, c[l]);
        moment = graph_add(g, moment, graph_mul(g, graph_fraction(g, 2 * (p - l) + 1, 1), c[l]));
    }
    node gap = graph_sub(g, moment, graph_power(g, sum, 2));
    if (identity_decide(g, gap, w->range) != IDENTITY_HOLDS)
        return;
    node half = graph_mul(g, graph_fraction(g, 1, 2), gap);
    c[p] = graph_sub(g, c[p], half), c[p + 1] = graph_add(g, c[p + 1], half);
}

condition system_von_neumann(fmpq_t where, const problem *pr, const node *state,
                             const fmpq_poly_t stability) {
    fields s;
    node c[MAX_COMPONENTS][2 * MAX_HALF_STENCIL + 2] = {0};
    bool split = fields_init(&s, pr, state);
    for (int i = 0; split && i < s.count; i++)
        for (int l = 0; l < 2 * pr->shock.p + 2; l++)
            c[i][l] = graph_fraction(s.w.g, 0, 1);
    for (int l = 0; split && l < 2 * pr->shock.p; l++)
        split = find_field_slopes(c, &s, pr, l);
    condition verdict = split ? CONDITION_HOLDS : CONDITION_UNDECIDED;
    for (int i = 0; split && i < s.count && verdict != CONDITION_FAILS; i++) {
        show_second_order(c[i], &s.w, pr->shock.p);
        condition own = condition_damped(where, &s.w, c[i], &pr->shock, stability);
        verdict = own == CONDITION_HOLDS ? verdict : own;
    }
    graph_free(s.w.g);
    return verdict;
}

/* That of eigenvalue i is the whole number 1 / sum_k P_k(speed)^2/norm_k. 0 if it is not known. */
static int multiplicity(fields *s, int i) {
    graph *g = s->w.g;
    node sum = graph_fraction(g, 0, 1);
    for (int k = 0; k < s->count; k++)
        sum = graph_add(
            g, sum, graph_div(g, graph_power(g, polynomial_at(s, k, s->speed[i]), 2), s->norm[k]));
    int least = 1, most = s->n - s->count + 1;
    for (; least < most; least++) {
        int sign =
            sign_of(g, graph_sub(g, sum, graph_fraction(g, 2, 2 * (ulong)least + 1)), s->w.range);
        if (sign >= 0)
            return sign * least;
    }
    return most;
}

/* The number of negative wave speeds, if all are real and none is zero; else -1. */
static int count_negative(const problem *pr, const node *state) {
    fields s;
    int negative = fields_init(&s, pr, state) ? 0 : -1;
    for (int i = 0; negative >= 0 && i < s.count; i++) {
        int sign = sign_of(s.w.g, s.speed[i], s.w.range);
        if (sign > 0)
            break;
        int times = sign ? multiplicity(&s, i) : 0;
        negative = times ? negative + times : -1;
    }
    graph_free(s.w.g);
    return negative;
}

condition system_lax(int negative[2], const problem *pr) {
    negative[0] = count_negative(pr, pr->shock.system.u_minus);
    negative[1] = count_negative(pr, pr->shock.system.u_plus);
    if (negative[0] < 0 || negative[1] < 0)
        return CONDITION_UNDECIDED;
    return negative[1] == negative[0] + 1 ? CONDITION_HOLDS : CONDITION_FAILS;
}
