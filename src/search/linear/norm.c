#include "search/linear/norm.h"

#include "numerics/doubles.h"
#include "search/standing/encode.h"
#include "system/json.h"

#include <stdlib.h>

enum { LENGTHS = 28, TRIES = 6 };

static const double BASIS_GRAIN = 0x1p-16;
/* The two weights of a side may use this power of the factor by which its boxes fall. */
static const double TAIL_SHARE = 0.8;
/* An Euler step must still damp the far field when it is this much longer. */
static const double STEP_MARGIN = 1.2;

/* Towards zero. */
static double to_bits(double x, int bits) {
    int exponent = 0;
    double mantissa = frexp(x, &exponent);
    return ldexp(trunc(ldexp(mantissa, bits)), exponent - bits);
}

static double box_decay(const standing_setup *setup, int side) {
    return fmpq_get_d(side == LEFT ? setup->beta : setup->alpha);
}

static double step_cost(const far_fields *f, const standing_setup *setup, double euler) {
    double cost = 0;
    for (int side = LEFT; side <= RIGHT; side++)
        cost += far_fields_weigh(f, side, euler, pow(box_decay(setup, side), TAIL_SHARE)).cost;
    return cost;
}

bool norm_implies_own_step(const problem *pr, double euler) {
    SCOPED(fmpq, length);
    rational_of_double(length, euler);
    parameter_range range = source_parameter(pr->source);
    double rate = 1;
    fault ignored;
    return linear_rate(&rate, pr, length, 1e-6, range.lo, range.hi, &ignored) && rate < 1;
}

double norm_choose_step(const far_fields *f, const standing_setup *setup) {
    const problem *pr = setup->model.problem;
    bool explicit = pr->shock.stepping == STEP_EXPLICIT;
    double least = explicit ? step_cost(f, setup, 0) * (double)pr->shock.tableau->stages : INFINITY;
    double best = explicit ? 0 : to_bits(0.1 / f->speed, 4);
    for (int i = 0; i < LENGTHS; i++) {
        double euler = to_bits(0.85 * pow(0.8, i) / f->speed, 4);
        if (!norm_implies_own_step(pr, euler))
            break;
        double cost = step_cost(f, setup, euler);
        if (cost < least && step_cost(f, setup, STEP_MARGIN * euler) < INFINITY)
            least = cost, best = euler;
        else if (cost > least && cost < INFINITY && best > 0)
            break;
    }
    return best;
}

/* How far each cell |j| <= half is from its end state, in units of the components' sizes. */
static bool measure_cells(double *far, const linear_piece *p, const linear_setup *setup,
                          const end_fields *units, slong half, fault *why) {
    const engine *e = setup->shock->e;
    standing_view view;
    bool ok = standing_view_init_relative(&view, setup->shock, &p->shock, half, why);
    if (ok)
        standing_view_patch(&view, (patch){{-1, -1}, {1, 1}}, 1);
    for (slong i = 0; ok && i < layout_size(view.rows); i++) {
        site cell = layout_site(view.rows, i);
        double ends[2] = {0};
        e->get_doubles(e, ends, ends + 1, vec_at(e, view.box, i), 1);
        slong a = cell.component;
        far[cell.j] += sup_norm(ends, 2) * fabs(a ? 1 : units->jump[0]) / units->size[a];
    }
    standing_view_clear(&view);
    return ok;
}

/* The least K beyond which far_j kappa^|j| stays below `small`, on one side. */
static slong tail_start(const double *far, slong half, int side, double decay, double kappa,
                        double small) {
    slong outwards = side == LEFT ? -1 : 1, j = half;
    double excess = log(far[outwards * half] / small) + (double)half * log(kappa);
    if (excess > 0)
        return half + (slong)fmin(ceil(excess / log(decay / kappa)), MAX_LINEAR_WINDOW);
    while (j > 0 && log(far[outwards * j] / small) + (double)j * log(kappa) <= 0)
        j--;
    return j + 1;
}

static void set_factor(fmpq_t out, double factor) {
    rational_of_double(out, 1 + to_bits(factor - 1, 5));
}

static bool choose_side(linear_piece *p, const linear_setup *setup, const far_fields *f, int side,
                        const double *far, norm_wishes wishes, fault *why) {
    side_norm *norm = p->norm.sides + side;
    slong n = f->model->n, half = p->shock.J + 2, K = 0;
    double decay = box_decay(setup->shock, side);
    SCOPED(fmpq, kappa);
    /* Far out on a wide window, rounding may hide the tail's decay: then the weights must yield. */
    for (int i = 0; i < TRIES; i++) {
        double share = TAIL_SHARE * pow(0.6, i);
        side_weights found =
            far_fields_weigh(f, side, fmpq_get_d(p->norm.euler), pow(decay, share));
        if (!(found.damping > 0) && i > 0)
            break;
        if (!(found.damping > 0))
            return fault_refuse(
                why,
                "no weights make the linearised step damp every wave at %s (in "
                "floating point; not proved). The scheme may be unstable there: try "
                "a smaller lambda, or --set property=exists",
                side == LEFT ? "u_minus" : "u_plus");
        set_factor(norm->falls, pow(found.falls, wishes.boldness));
        set_factor(norm->grows, pow(found.grows, wishes.boldness));
        tail_rate(kappa, norm, setup->slopes.ends + side);
        double small = wishes.tolerance * found.damping;
        K = tail_start(far, half, side, decay, fmpq_get_d(kappa), small);
        if (K <= 40 + 4 * tail_start(far, half, side, decay, 1, small))
            break;
    }
    p->norm.K = FLINT_MIN(FLINT_MAX(p->norm.K, K), MAX_LINEAR_WINDOW);
    const end_fields *end = f->ends + side;
    for (slong a = 0; a < n; a++) {
        const double *row = end->basis + a * n;
        /* The checker refines the basis, so a few bits in each component's own unit are enough. */
        for (slong b = 0; b < n; b++)
            norm->basis[a * n + b] = round_to_grain(
                row[b], fmax(BASIS_GRAIN / end->size[b], 0x1p-50 * sup_norm(row, (size_t)n)));
        norm->radius[a] = 1;
    }
    return true;
}

bool norm_choose(linear_piece *p, const linear_setup *setup, const far_fields *f,
                 norm_wishes wishes, fault *why) {
    slong half = p->shock.J + 2;
    double *far = calloc(row_count(half), sizeof *far);
    rational_of_double(p->norm.euler, wishes.euler);
    p->norm.K = f->model->p + 2;
    bool ok = (far || fault_memory(why)) &&
              measure_cells(far + half, p, setup, f->ends, half, why) &&
              choose_side(p, setup, f, LEFT, far + half, wishes, why) &&
              choose_side(p, setup, f, RIGHT, far + half, wishes, why);
    free(far);
    return ok;
}

void norm_rescale(side_norm *norm, slong field, double factor) {
    norm->radius[field] = to_bits(norm->radius[field] * factor, 4);
}

static json_t *side_encode(const side_norm *norm, slong n) {
    return json_pack("{s:o,s:o,s:o,s:o}", "falls", field_of_rational(norm->falls), "grows",
                     field_of_rational(norm->grows), "basis",
                     field_of_table(norm->basis, (table_shape){n, n, n, 1}), "radius",
                     field_of_table(norm->radius, (table_shape){n, 1, 1, 1}));
}

json_t *norm_encode(json_t *record, const linear_norm *norm, slong n) {
    record = object_with(record, "left", side_encode(norm->sides + LEFT, n));
    record = object_with(record, "right", side_encode(norm->sides + RIGHT, n));
    record = object_with(record, "K", json_integer(norm->K));
    return fmpq_is_zero(norm->euler) ? record
                                     : object_with(record, "euler", field_of_rational(norm->euler));
}
