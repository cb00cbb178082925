#include "search/linear/far_field.h"

#include "numerics/doubles.h"
#include "numerics/system/solver.h"
#include "numerics/system/waves.h"

#include <complex.h>
#include <string.h>

enum { N = MAX_COMPONENTS, ANGLES = 24, WEIGHTS = 24 };

static const double SAME_SPEED = 1e-6, LARGEST_WEIGHT = 2.5, HALF_TURN = 3.14159265358979323846;

/* Gauss and Jordan's elimination with full pivoting, for `rank` steps on the first n columns.
 * pivot[r] is the column that row r was used for, or -1. */
static void eliminate(double M[N][2 * N], slong *pivot, slong n, slong rank) {
    for (slong r = 0; r < n; r++)
        pivot[r] = -1;
    for (slong step = 0; step < rank; step++) {
        slong row = 0, column = 0;
        double best = -1;
        for (slong i = 0; i < n * n; i++)
            if (pivot[i / n] < 0 && fabs(M[i / n][i % n]) > best)
                row = i / n, column = i % n, best = fabs(M[row][column]);
        pivot[row] = column;
        for (slong r = 0; r < n; r++) {
            double factor = r == row ? 0 : M[r][column] / M[row][column];
            for (slong c = 0; c < 2 * n; c++)
                M[r][c] -= factor * M[row][c];
            M[r][column] *= r == row;
        }
    }
}

/* M = [A - shift I, I] */
static void augment(double M[N][2 * N], double A[N][N], double shift, slong n) {
    for (slong a = 0; a < n; a++)
        for (slong b = 0; b < n; b++) {
            M[a][b] = A[a][b] - (a == b) * shift;
            M[a][n + b] = a == b;
        }
}

/* Q gets left eigenvectors of A for the speeds in turn, and P its inverse with columns of norm 1.
 */
static bool diagonalise(double Q[N][N], double P[N][N], double A[N][N], const double *speeds,
                        double largest, slong n) {
    double M[N][2 * N] = {0}, left = 0;
    slong pivot[N] = {0};
    for (slong a = 0; a < n;) {
        slong count = 1;
        while (a + count < n && fabs(speeds[a + count] - speeds[a]) < SAME_SPEED * largest)
            count++;
        augment(M, A, speeds[a], n);
        eliminate(M, pivot, n, n - count);
        for (slong r = 0; r < n; r++)
            if (pivot[r] < 0) {
                left = fmax(left, sup_norm(M[r], (size_t)n));
                memcpy(Q[a++], M[r] + n, (size_t)n * sizeof(double));
            }
    }
    augment(M, Q, 0, n);
    eliminate(M, pivot, n, n);
    for (slong a = 0; a < n; a++) {
        double column[N] = {0};
        for (slong r = 0; r < n; r++)
            column[pivot[r]] = M[r][n + a] / M[r][pivot[r]];
        double norm = sup_norm(column, (size_t)n);
        if (!isfinite(norm))
            return false;
        for (slong b = 0; b < n; b++)
            P[b][a] = column[b] / norm, Q[a][b] *= norm;
    }
    return left < 1e-4 * largest;
}

/* f' at an end state, in units of the components' sizes. */
static void flux_slope(double A[N][N], const system_solver *v, int side) {
    slong n = v->n;
    double values[N * (N + 1)] = {0}, *outputs[N * (N + 1)] = {0};
    const double *inputs[N] = {0};
    for (slong i = 0; i < n * (n + 1); i++)
        outputs[i] = values + i, inputs[i % n] = v->ends[side] + i % n;
    float_machine_run(v->speeds, outputs, inputs, 1);
    for (slong i = 0; i < n * n; i++)
        A[i / n][i % n] = values[n + i] * v->size[i % n] / v->size[i / n];
}

/* `flow` is on the window `half`, about a shock that is flat outside cell 0. */
static bool find_side(end_fields *out, const system_solver *v, const band *flow, slong half,
                      int side, fault *why) {
    slong n = v->n, p = v->p, outwards = side == LEFT ? -1 : 1;
    const char *name = side == LEFT ? "u_minus" : "u_plus";
    wave_speeds waves;
    double A[N][N] = {0}, Q[N][N] = {0}, P[N][N] = {0}, speeds[N] = {0};
    if (!system_wave_speeds(&waves, v, v->ends[side]))
        return fault_refuse(why, "f' is undefined at %s", name);
    for (slong a = 0; a < n; a++) {
        speeds[a] = waves.re[side == LEFT ? n - 1 - a : a];
        out->outgoing += speeds[a] * (double)outwards > 0;
        if (!v->transverse && fabs(speeds[a]) <= SAME_SPEED * waves.largest)
            return fault_refuse(why,
                                "a wave speed at %s is zero, or nearly (in floating point; not "
                                "proved), so that wave neither arrives nor leaves. That the shock "
                                "exists can be asked for with --set property=exists",
                                name);
    }
    /* The flux in y couples the fields, so they must share their weights. */
    if (v->transverse && out->outgoing > 0)
        out->outgoing = n;
    flux_slope(A, v, side);
    if (!diagonalise(Q, P, A, speeds, waves.largest, n))
        return fault_refuse(why,
                            "f' has no full set of real eigenvectors at %s (in floating point; not "
                            "proved), and linear stability is proved field by field. That the "
                            "shock exists can be asked for with --set property=exists",
                            name);
    slong row = half + outwards * (half - p);
    for (slong a = 0; a < n; a++) {
        out->size[a] = v->size[a], out->jump[a] = v->jump[a];
        for (slong i = 0; i < n * n; i++) {
            slong b = i / n, c = i % n;
            out->basis[a * n + b] = Q[a][b] / v->size[b];
            for (slong k = -p; k <= p; k++)
                out->stencil[a][p + k] += out->basis[a * n + b] * P[c][a] * v->size[c] *
                                          *band_at(flow, row * n + b, (row + outwards * k) * n + c);
        }
    }
    return true;
}

bool far_fields_find(far_fields *out, const system_model *m, double parameter, const context *ctx,
                     fault *why) {
    system_solver *v = system_solver_new(m, parameter, ctx, why);
    if (!v)
        return false;
    *out = (far_fields){.model = m, .lambda = v->lambda, .speed = v->speed};
    slong half = 2 * m->p + 2;
    system_profile flat = {.n = m->n, .X = (double[N]){0}};
    band flow = {0};
    bool ok = (system_linear_flow(&flow, v, &flat, half, true) || fault_memory(why)) &&
              find_side(out->ends + LEFT, v, &flow, half, LEFT, why) &&
              find_side(out->ends + RIGHT, v, &flow, half, RIGHT, why);
    band_clear(&flow);
    system_solver_free(v);
    return ok;
}

/* One step multiplies by the sum of coefficients[i] mu^i, where the flow has the eigenvalue mu. */
typedef struct {
    slong degree;
    double coefficients[MAX_STAGES + 1];
} amplification;

static amplification amplification_of(const far_fields *f, double euler) {
    if (euler > 0)
        return (amplification){1, {1, euler}};
    SCOPED(fmpq_poly, polynomial);
    SCOPED(fmpq, coefficient);
    tableau_stability_polynomial(polynomial, f->model->problem->shock.tableau);
    amplification r = {fmpq_poly_degree(polynomial), {0}};
    for (slong i = 0; i <= r.degree; i++) {
        fmpq_poly_get_coeff_fmpq(coefficient, polynomial, i);
        r.coefficients[i] = fmpq_get_d(coefficient) * pow(f->lambda, (double)i);
    }
    return r;
}

/* What a step takes from one field, if its radii grow by `ratio` a cell. */
static double damping_of(const double *stencil, slong p, const amplification *r, double ratio) {
    double least = 1;
    for (int i = 0; i <= ANGLES; i++) {
        double angle = HALF_TURN * i / ANGLES;
        double complex shift = ratio * (cos(angle) + I * sin(angle)), mu = 0, factor = 0;
        for (slong k = 2 * p; k >= 0; k--)
            mu = mu * shift + stencil[k];
        for (slong k = 0; k < p; k++)
            mu /= shift;
        for (slong k = r->degree; k >= 0; k--)
            factor = factor * mu + r->coefficients[k];
        least = cabs(factor) < INFINITY ? fmin(least, 1 - cabs(factor)) : -1;
    }
    return least;
}

side_weights far_fields_weigh(const far_fields *f, int side, double euler, double most) {
    const end_fields *end = f->ends + side;
    slong n = f->model->n, p = f->model->p, incoming = n - end->outgoing;
    bool mixed = incoming > 0 && end->outgoing > 0;
    amplification r = amplification_of(f, euler);
    double weight[WEIGHTS + 1], cost[2][WEIGHTS + 1] = {0}, least[2][WEIGHTS + 1];
    for (int i = 0; i <= WEIGHTS; i++) {
        /* Weak shocks need weights near 1, so the trials crowd there. */
        double share = (double)i / WEIGHTS;
        weight[i] = mixed ? pow(most, share) : pow(LARGEST_WEIGHT, share * share * share);
        least[0][i] = least[1][i] = 1;
        for (slong a = 0; a < n; a++) {
            int kind = a >= incoming;
            double d = damping_of(end->stencil[a], p, &r, kind ? weight[i] : 1 / weight[i]);
            least[kind][i] = fmin(least[kind][i], d);
            /* A weight a little below the best costs little here, and less inside the shock. */
            cost[kind][i] += d > 0 ? sqrt(weight[i]) / d : INFINITY;
        }
    }
    side_weights best = {1, 1, 0, INFINITY};
    for (int i = 0; i <= WEIGHTS; i++)
        for (int k = 0; k <= WEIGHTS - mixed * i; k++)
            if (cost[0][i] + cost[1][k] < best.cost)
                best = (side_weights){weight[i], weight[k], fmin(least[0][i], least[1][k]),
                                      cost[0][i] + cost[1][k]};
    return best;
}
