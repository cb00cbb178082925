#include "tools/report/shocks.h"

#include "tools/report/boxes.h"
#include "tools/report/components.h"
#include "tools/report/located.h"
#include "tools/report/mode.h"
#include "tools/report/panel.h"
#include "tools/report/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each inner box is marched to, so there are fewer of them. */
enum { Q_STEPS = 40, BOX_STEPS = 20, MAX_CURVES = 3, WIDTH_DIGITS = 12 };
/* The curves of a trapping proof, which has no parameter. */
enum { OUTER_BOX, INNER_BOX };

/* The shocks at one value of the parameter. */
typedef struct {
    fmpq_t parameter;
    json_t *cells[Q_STEPS + 1]; /* at each q; NULL until a record covers it */
    point_list points;          /* one component of u_j at j - q, from left to right */
    double end[2];              /* that of u- and u+ */
    char label[64];
} curve;

struct shock_plots {
    const problem *problem;
    fmpq_t q[Q_STEPS + 1];
    slong steps; /* q[0..steps] are in use */
    curve curves[MAX_CURVES];
    size_t count;
    bool boxes;
    kept_mode mode; /* of the first record */
};

/* lo + (hi - lo) i/n */
static void interpolate(fmpq_t out, const fmpq_t lo, const fmpq_t hi, slong i, slong n) {
    SCOPED(fmpq, t);
    fmpq_set_si(t, i, (ulong)FLINT_MAX(n, 1));
    fmpq_sub(out, hi, lo);
    fmpq_mul(out, out, t);
    fmpq_add(out, out, lo);
}

static slong most_steps(const problem *pr) {
    return pr->property == PROPERTY_TRAPPING ? BOX_STEPS : Q_STEPS;
}

shock_plots *shock_plots_new(const problem *pr) {
    shock_plots *plots = calloc(1, sizeof *plots);
    if (!plots)
        return NULL;
    const shock_problem *shock = &pr->shock;
    slong samples = shock->claim == CLAIM_SAMPLES ? shock->samples : 0;
    plots->problem = pr;
    plots->steps = samples                                ? FLINT_MIN(samples, most_steps(pr))
                   : fmpq_equal(shock->q_lo, shock->q_hi) ? 0
                                                          : most_steps(pr);
    for (slong i = 0; i <= plots->steps; i++) {
        fmpq_init(plots->q[i]);
        if (samples)
            fmpq_set_si(plots->q[i], i * samples / plots->steps, (ulong)samples);
        else
            interpolate(plots->q[i], shock->q_lo, shock->q_hi, i, plots->steps);
    }
    plots->boxes = pr->property == PROPERTY_TRAPPING;
    plots->count = plots->boxes ? 2 : shock->parameter ? MAX_CURVES : 1;
    for (size_t k = 0; k < plots->count; k++) {
        fmpq_init(plots->curves[k].parameter);
        interpolate(plots->curves[k].parameter, shock->parameter_lo, shock->parameter_hi, (slong)k,
                    MAX_CURVES - 1);
    }
    return plots;
}

static void drop_last_curve(shock_plots *plots) {
    curve *c = plots->curves + --plots->count;
    fmpq_clear(c->parameter);
    text_clear(&c->points);
    for (slong i = 0; i <= plots->steps; i++)
        json_decref(c->cells[i]), c->cells[i] = NULL;
}

/* The two curves then show one box. The inner one's cells are the enclosures, so they are kept. */
void shock_plots_drop_inner_box(shock_plots *plots) {
    for (slong i = 0; i <= plots->steps; i++) {
        json_t *drawn = plots->curves[OUTER_BOX].cells[i];
        plots->curves[OUTER_BOX].cells[i] = plots->curves[INNER_BOX].cells[i];
        plots->curves[INNER_BOX].cells[i] = drawn;
    }
    drop_last_curve(plots);
}

void shock_plots_free(shock_plots *plots) {
    if (!plots)
        return;
    while (plots->count > 0)
        drop_last_curve(plots);
    for (slong i = 0; i <= plots->steps; i++)
        fmpq_clear(plots->q[i]);
    mode_clear(&plots->mode);
    free(plots);
}

static const fmpq *parameter_of(const shock_plots *plots, const curve *c) {
    return plots->problem->shock.parameter ? c->parameter : NULL;
}

/* An instability is proved of one shock, whose mass the search may have chosen. */
static bool take_mode(shock_plots *plots, const void *state, const cert_record *r) {
    growing_mode mode;
    r->method->mode(&mode, state, r->piece);
    for (; plots->steps > 0; plots->steps--)
        fmpq_clear(plots->q[plots->steps]);
    fmpq_set(plots->q[0], mode.q);
    return mode_keep(&plots->mode, &mode);
}

static bool find_end_states(curve *c, const shock_plots *plots, slong a, fault *why) {
    const problem *pr = plots->problem;
    const fmpq *at = parameter_of(plots, c);
    SCOPED(arb, value);
    bool ok = true;
    for (int side = 0; ok && side < 2; side++) {
        ok = constant_enclose(value, pr->graph,
                              (side ? pr->shock.system.u_plus : pr->shock.system.u_minus)[a], at,
                              at, 128, why);
        c->end[side] = arf_get_d(arb_midref(value), ARF_RND_NEAR);
    }
    return ok;
}

/* The mass at which the widths of the boxes are shown. */
static slong width_step(const shock_plots *plots) {
    return plots->steps / 4;
}

static json_t *cells_of(curve *c, const shock_plots *plots, slong i, const located_shock *shock,
                        fault *why) {
    if (plots->boxes && c == plots->curves + OUTER_BOX)
        return find_end_states(c, plots, 0, why)
                   ? boxes_outer_cells(shock->record, fmpq_get_d(plots->q[i]), c->end, why)
                   : NULL;
    return plots->boxes && i == width_step(plots) ? located_refined(shock, WIDTH_DIGITS, NULL, why)
                                                  : located_enclosed(shock, why);
}

bool shock_plots_take(shock_plots *plots, const void *state, const cert_record *r, fault *why) {
    if (r->method->mode && !plots->mode.w && !take_mode(plots, state, r))
        return fault_memory(why);
    for (curve *c = plots->curves; c < plots->curves + plots->count; c++)
        for (slong i = 0; i <= plots->steps; i++) {
            located_shock shock;
            if (c->cells[i] || !shock_locate(&shock, state, r, plots->q[i], parameter_of(plots, c)))
                continue;
            c->cells[i] = cells_of(c, plots, i, &shock, why);
            located_clear(&shock);
            if (!c->cells[i])
                return false;
        }
    return true;
}

static void write_cell(text *csv, const json_t *cell, const fmpq_t q, const fmpq *parameter) {
    if (parameter)
        text_format(csv, "%s,", decimal_of_double(fmpq_get_d(parameter), 15, ROUND_NEAREST).text);
    text_format(csv, "%s,%" JSON_INTEGER_FORMAT ",",
                decimal_of_double(fmpq_get_d(q), 15, ROUND_NEAREST).text,
                json_integer_value(json_object_get(cell, "j")));
    const json_t *component = json_object_get(cell, "component");
    if (component)
        text_format(csv, "%" JSON_INTEGER_FORMAT ",", json_integer_value(component));
    document_csv_row(csv,
                     (const char *[]){value_string(cell, "lo"), value_string(cell, "hi"), NULL});
}

static void write_csv(text *csv, const shock_plots *plots) {
    const shock_problem *shock = &plots->problem->shock;
    const char *scalar[] = {shock->parameter, "q", "j", "lo", "hi", NULL};
    const char *system[] = {shock->parameter, "q", "j", "component", "lo", "hi", NULL};
    document_csv_row(csv, (shock->system.n > 1 ? system : scalar) + !shock->parameter);
    const curve *first = plots->curves + (plots->boxes ? plots->count - 1 : 0);
    for (const curve *c = first; c < plots->curves + plots->count; c++)
        for (slong i = 0; i <= plots->steps; i++)
            for (size_t n = 0; n < json_array_size(c->cells[i]); n++)
                write_cell(csv, json_array_get(c->cells[i], n), plots->q[i],
                           parameter_of(plots, c));
}

static int compare_places(const void *a, const void *b) {
    double x = ((const plot_point *)a)->x, y = ((const plot_point *)b)->x;
    return (x > y) - (x < y);
}

/* Sorts the cells of all the shocks into one curve, broken where q leaves the proved range. */
static void gather(curve *c, const shock_plots *plots, slong a) {
    point_list all = {0};
    size_t components = (size_t)plots->problem->shock.system.n;
    text_clear(&c->points);
    for (slong i = 0; i <= plots->steps; i++)
        for (size_t n = (size_t)a; n < json_array_size(c->cells[i]); n += components) {
            const json_t *cell = json_array_get(c->cells[i], n);
            double j = value_number(json_object_get(cell, "j"));
            points_add(&all, value_enclosure(cell, j - fmpq_get_d(plots->q[i])));
        }
    plot_point *p = points_of(&all);
    qsort(p, points_count(&all), sizeof *p, compare_places);
    double step = (fmpq_get_d(plots->q[plots->steps]) - fmpq_get_d(plots->q[0])) /
                  (double)most_steps(plots->problem);
    for (size_t n = 0; n < points_count(&all); n++) {
        if (n > 0 && p[n].x - p[n - 1].x > 1.01 * step)
            points_add(&c->points, (plot_point){NAN, NAN, NAN});
        points_add(&c->points, p[n]);
    }
    c->points.failed |= all.failed;
    text_clear(&all);
}

/* Only what is proved for a whole range of q is drawn as a line. */
static plot_style style_of(const shock_plots *plots) {
    const shock_problem *shock = &plots->problem->shock;
    if (plots->steps == 0)
        return PLOT_DOTS;
    if (shock->claim == CLAIM_PROFILE)
        return PLOT_LINE;
    bool range = shock->claim == CLAIM_RANGE;
    return range && fmpq_get_d(shock->q_hi) - fmpq_get_d(shock->q_lo) > 0.1 ? PLOT_LINE : PLOT_DOTS;
}

static void draw(figure *f, const shock_plots *plots, line_plot plot, const point_list *lists) {
    plot_series series[MAX_CURVES];
    for (size_t k = 0; k < plots->count; k++)
        series[k] = points_series(f, lists + k, plots->curves[k].label, style_of(plots));
    plot.labels.x = "j − q";
    plot.series = series;
    plot.count = plots->count;
    figure_lines(f, &plot);
}

/* Takes into `where` the places on one side at which the curve is further than `size` from its
 * end state. */
static void include_departures(plot_range *where, const curve *c, int side, double size) {
    const plot_point *points = points_of(&c->points);
    for (const plot_point *p = points; p < points + points_count(&c->points); p++)
        if ((p->x > 0) == side && fabs((p->lo + p->hi) / 2 - c->end[side]) > size)
            range_include(where, p->x);
}

static double jump_of(const curve *c) {
    return fabs(c->end[0] - c->end[1]);
}

/* A rounded value and a shortened name are shown as such. */
static void label_by_value(curve *c, const char *name) {
    decimal shown = decimal_of_double(fmpq_get_d(c->parameter), 4, ROUND_NEAREST);
    SCOPED(fmpq, value);
    bool exact = rational_parse(value, shown.text) && fmpq_equal(value, c->parameter);
    snprintf(c->label, sizeof c->label, "%.9s%s %s %.12s", name, strlen(name) > 9 ? "…" : "",
             exact ? "=" : "≈", shown.text);
}

/* Makes the curves those of component a. */
static bool choose_component(shock_plots *plots, slong a, fault *why) {
    for (curve *c = plots->curves; c < plots->curves + plots->count; c++) {
        if (!find_end_states(c, plots, a, why))
            return false;
        gather(c, plots, a);
    }
    return true;
}

/* Labels the curves, and returns how far from the shock they differ visibly from the end states. */
static double prepare_curves(shock_plots *plots) {
    const char *parameter = plots->problem->shock.parameter;
    plot_range where = {-2, 2};
    for (curve *c = plots->curves; c < plots->curves + plots->count; c++) {
        if (parameter)
            label_by_value(c, parameter);
        else if (plots->boxes)
            snprintf(c->label, sizeof c->label, "%s box",
                     c == plots->curves + OUTER_BOX ? "outer" : "inner");
        else
            snprintf(c->label, sizeof c->label, "%s",
                     style_of(plots) == PLOT_LINE
                         ? "cells and their certified bounds, joined by lines"
                         : "cells, with their certified bounds");
        for (int side = 0; side < 2; side++)
            include_departures(&where, c, side, 2e-3 * jump_of(c));
    }
    return ceil(1.2 * fmax(-where.lo, where.hi) + 1);
}

static void draw_component(figure *f, const shock_plots *plots, slong a, double reach) {
    point_list lists[MAX_CURVES];
    for (size_t k = 0; k < plots->count; k++)
        lists[k] = plots->curves[k].points;
    char caption[400];
    snprintf(
        caption, sizeof caption,
        "%s of mass q, at %ld value%s of q. Where no shading or bar shows, it "
        "is thinner than the pen.%s%s%s",
        plots->boxes ? "The range of cell j over the box" : "Cell j of the shock", plots->steps + 1,
        plots->steps ? "s" : "",
        style_of(plots) == PLOT_LINE ? " Between those values the lines are no bound." : "",
        plots->boxes && plots->count > 1 ? " Orbits from the outer box end up in the inner one."
                                         : "",
        plots->boxes ? " Not every state with its cells in these ranges lies in the box." : "");
    const problem *pr = plots->problem;
    component_name name = component_name_of(pr, a);
    char title[80];
    snprintf(title, sizeof title, "%s%s%s",
             plots->boxes                       ? "Trapping boxes"
             : !plots->steps                    ? "Discrete shock"
             : pr->shock.claim == CLAIM_PROFILE ? "Discrete shock profile"
                                                : "Discrete shocks",
             pr->shock.system.n > 1 ? ": " : "", pr->shock.system.n > 1 ? name.text : "");
    /* A component that is zero is not magnified to the width of its enclosure. */
    plot_range values = {0, 0}, height = {0, 0};
    for (size_t i = 0; i < points_count(lists); i++)
        range_include(&values, points_of(lists)[i].lo + points_of(lists)[i].hi);
    if (a > 0 && values.hi - values.lo < 1e-20)
        height = (plot_range){-1, 1};
    draw(
        f, plots,
        (line_plot){{title, .y = name.text, .caption = caption}, .x = {-reach, reach}, .y = height},
        lists);
}

bool shock_plots_profile(figure *f, text *csv, shock_plots *plots, fault *why) {
    if (csv)
        write_csv(csv, plots);
    if (plots->mode.wave_number != 0 && plots->curves->cells[0])
        mode_draw_plane(f, &plots->mode, plots->problem, plots->curves->cells[0]);
    double reach = 0;
    for (slong a = 0; a < plots->problem->shock.system.n; a++) {
        if (!choose_component(plots, a, why))
            return false;
        reach = a ? reach : prepare_curves(plots);
        draw_component(f, plots, a, reach);
    }
    if (plots->mode.w)
        mode_draw(f, &plots->mode, plots->problem);
    return true;
}

/* The zoom holds the largest certified excursion past the end state, which is the size of the
 * wiggles. A monotone tail is shown from a thousandth of the jump on. */
static double tail_height(const shock_plots *plots, int side) {
    double overshoot = 0, jump = 0;
    for (const curve *c = plots->curves; c < plots->curves + plots->count; c++) {
        const plot_point *points = points_of(&c->points);
        double end = c->end[side];
        for (const plot_point *p = points; p < points + points_count(&c->points); p++)
            overshoot = fmax(overshoot, end > c->end[!side] ? p->lo - end : end - p->hi);
        jump = fmax(jump, jump_of(c));
    }
    return overshoot > 1e-9 * jump ? 1.5 * overshoot : 1e-3 * jump;
}

static void draw_tail(figure *f, const shock_plots *plots, int side) {
    double height = tail_height(plots, side);
    point_list lists[MAX_CURVES] = {0};
    plot_range inner = {0, 0}, outer = {-3, 3};
    for (size_t k = 0; k < plots->count; k++) {
        const curve *c = plots->curves + k;
        const plot_point *points = points_of(&c->points);
        double end = c->end[side];
        for (const plot_point *p = points; p < points + points_count(&c->points); p++)
            points_add(lists + k, (plot_point){p->x, p->lo - end, p->hi - end});
        include_departures(&inner, c, side, height);
        include_departures(&outer, c, side, height / 100);
    }
    static const char caption[] = "The same cells, less the end state in floating point.";
    line_plot plot = {
        {side ? "Right tail" : "Left tail", .y = side ? "u − u₊" : "u − u₋", .caption = caption},
        .y = {-height, height}};
    plot.x = side ? (plot_range){floor(inner.hi * 0.8 - 0.5), ceil(1.1 * outer.hi + 1)}
                  : (plot_range){floor(1.1 * outer.lo - 1), ceil(inner.lo * 0.8 + 0.5)};
    draw(f, plots, plot, lists);
    for (size_t k = 0; k < plots->count; k++)
        text_clear(lists + k);
}

void shock_plots_tails(figure *f, const shock_plots *plots) {
    slong i = width_step(plots);
    if (plots->boxes)
        boxes_draw_widths(f, plots->curves[OUTER_BOX].cells[i], plots->curves[INNER_BOX].cells[i],
                          plots->q[i]);
    if (plots->boxes || plots->problem->shock.system.n > 1)
        return;
    draw_tail(f, plots, 0);
    draw_tail(f, plots, 1);
}
