#include "trusted/scheme/system_ball.h"

#include "trusted/interval/budget.h"

void system_ball_init(system_ball *ball, const system_model *m, slong J) {
    slong size = layout_size(system_layout(m, J));
    *ball = (system_ball){
        .model = m, .J = J, .centre = _arb_vec_init(size), .radius = _arb_vec_init(size)};
    fmpq *numbers[] = {ball->q, ball->mu, ball->alpha, ball->beta};
    for (int i = 0; i < 4; i++)
        fmpq_init(numbers[i]);
}

void system_ball_clear(system_ball *ball) {
    if (!ball->model)
        return;
    slong size = layout_size(system_layout(ball->model, ball->J));
    _arb_vec_clear(ball->centre, size);
    _arb_vec_clear(ball->radius, size);
    fmpq *numbers[] = {ball->q, ball->mu, ball->alpha, ball->beta};
    for (int i = 0; i < 4; i++)
        fmpq_clear(numbers[i]);
    ball->model = NULL;
}

void system_ball_row(arb_t centre, arb_t radius, const system_ball *ball, site row,
                     slong precision) {
    layout rows = system_layout(ball->model, ball->J);
    site nearest = layout_nearest(rows, row);
    if (row.j == nearest.j)
        arb_set(centre, ball->centre + layout_index(rows, row));
    else
        arb_zero(centre);
    arb_set_fmpq(radius, row.j > 0 ? ball->alpha : ball->beta, precision);
    arb_pow_ui(radius, radius, (ulong)FLINT_ABS(row.j - nearest.j), precision);
    arb_div(radius, ball->radius + layout_index(rows, nearest), radius, precision);
}

typedef struct {
    const system_ball *ball;
    arb_srcptr X;
    layout given, rows;
    engine e;
    vec Z;   /* on the window of `rows`, and p cells more */
    vec out; /* in `rows` */
} enclosing;

/* The unknown in a row, widened by `share` radii. */
static void unknown_at(arb_t out, const enclosing *x, site row, const arb_t share) {
    SCOPED(arb, centre, radius);
    arb_zero(out);
    if (layout_holds(x->given, row))
        arb_set(out, x->X + layout_index(x->given, row));
    if (arb_is_zero(share))
        return;
    system_ball_row(centre, radius, x->ball, row, MAG_BITS * 2);
    arb_mul(radius, radius, share, MAG_BITS * 2);
    arb_add_error(out, radius);
}

/* Runs a program of `arguments` cells on all states within `share` radii of X. */
static bool run_on_cells(arb_ptr out, enclosing *x, const program *code, slong arguments,
                         const arb_t share, fault *why) {
    const engine *e = &x->e;
    const system_model *m = x->ball->model;
    layout cells = layout_resized(x->rows, x->rows.half + m->p);
    SCOPED(arb, Z, part);
    for (slong i = 0; i < layout_size(cells); i++) {
        site row = layout_site(cells, i);
        unknown_at(Z, x, row, share);
        if (row.component == 0) {
            /* z_j = -sign(j)/2 + q [j = 0] + x_j - x_{j-1} */
            unknown_at(part, x, (site){0, 0, row.j - 1}, share);
            arb_sub(Z, Z, part, e->precision);
            arb_set_d(part, row.j > 0 ? -0.5 : 0.5);
            if (row.j == 0)
                arb_set_fmpq(part, x->ball->q, e->precision);
            arb_add(Z, Z, part, e->precision);
        }
        vec_fill_arb(e, vec_at(e, x->Z, i), Z, 1);
    }
    vec inputs[MAX_SYSTEM_INPUTS], outputs[MAX_COMPONENTS];
    slong first = -x->rows.half - (arguments - 1) / 2, width = layout_width(x->rows);
    for (slong i = 0; i < arguments * m->n; i++)
        inputs[i] = vec_at(e, x->Z, layout_index(cells, (site){0, i % m->n, first + i / m->n}));
    for (slong a = 0; a < m->n; a++)
        outputs[a] = vec_at(e, x->out, a * width);
    machine *run = machine_new(code, e, why);
    if (!run)
        return false;
    machine_bind(run, x->ball->mu, x->ball->mu);
    machine_run(run, outputs, inputs, (size_t)width);
    machine_free(run);
    for (slong i = 0; i < layout_size(x->rows); i++)
        vec_get_arb(e, out + i, vec_at(e, x->out, i));
    return true;
}

/* Bounds ||X - X*|| by gain ||G(X)||, if X lies in the ball. Beyond the rows, G is exactly zero and
 * X is the centre. */
static bool bound_distance(arb_t distance, const enclosing *x, arb_srcptr G, fault *why) {
    slong precision = x->e.precision;
    SCOPED(arb, centre, radius, part, none);
    arb_zero(distance);
    for (slong i = 0; i < layout_size(x->rows); i++) {
        site row = layout_site(x->rows, i);
        system_ball_row(centre, radius, x->ball, row, MAG_BITS * 2);
        unknown_at(part, x, row, none);
        arb_sub(part, part, centre, precision);
        arb_abs(part, part);
        if (!arb_le(part, radius) || !arb_is_finite(G + i))
            return fault_refuse(why, "the refined shock has left the certified ball");
        arb_div(part, G + i, radius, MAG_BITS * 2);
        arb_abs(part, part);
        arb_max(distance, distance, part, MAG_BITS * 2);
    }
    arb_set_d(part, x->ball->gain);
    arb_mul(distance, distance, part, MAG_BITS * 2);
    return true;
}

bool system_ball_enclose(arb_ptr U, arb_ptr G, const system_ball *ball, arb_srcptr X, slong J,
                         slong precision, fault *why) {
    const system_model *m = ball->model;
    assert(J >= ball->J);
    enclosing x = {.ball = ball,
                   .X = X,
                   .given = system_layout(m, J),
                   .rows = system_layout(m, J + m->p + 1),
                   .e = engine_arb(precision)};
    size_t size = (size_t)layout_size(layout_resized(x.rows, x.rows.half + m->p));
    if (!budget_allows(&x.e, 4 * size, "enclosure", why))
        return false;
    x.Z = x.e.create(&x.e, 2 * size);
    if (!x.Z.lo)
        return fault_memory(why);
    x.out = vec_at(&x.e, x.Z, (slong)size);
    SCOPED(arb, distance);
    bool ok = run_on_cells(G, &x, m->value, 2 * m->p, distance, why) &&
              bound_distance(distance, &x, G, why) &&
              run_on_cells(U, &x, m->cell, 1, distance, why);
    x.e.destroy(&x.e, x.Z, 2 * size);
    return ok;
}
