/* A linear scheme with positive weights loses nothing to intervals. So each bound of its strides
 * must equal what the scheme, in cell values, makes of the highest or the lowest corner. */
#include "bench.h"

#include <string.h>

#define LINEAR                                                                                     \
    "property = trapping\nf(u) = u\nu_minus = 1/2\nu_plus = -1/2\nlambda = 1/8\ntime = ssprk2\n"   \
    "g(a, b) = 3*a - 2*b"

/* Two steps of two stages each read four rows on a side. */
enum { REACH = 4, TAU = 2 * REACH + 1, WINDOW = 7, FAR = 16, HALF = FAR + 2 * REACH };

static int random_below(int n) {
    static uint64_t seed = 20261220;
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (int)((seed >> 33) % (uint64_t)n);
}

static void euler_step(double *out, const double *u) {
    for (int i = 0; i <= 2 * HALF; i++)
        out[i] = i % (2 * HALF) ? (3 * u[i - 1] + 3 * u[i] + 2 * u[i + 1]) / 8 : u[i];
}

static double sharp_cell(slong j, double q) {
    return j > 0 ? -0.5 : j < 0 ? 0.5 : q;
}

/* Row j after the stride, less the middle of `to`. Each row that it reads starts at the upper end
 * of its share, or each at the lower. */
static double corner(const trap_stride *s, const cone_part *part, bool upper, double tau) {
    double u[2 * HALF + 1], first[2 * HALF + 1], second[2 * HALF + 1], before = 0, x = 0;
    double q = s->from->mass.centre + s->from->mass.slope * tau;
    for (slong j = -HALF; j <= HALF; j++) {
        slong k = j - part->j - s->shift;
        double now = 0;
        if (FLINT_ABS(k) <= REACH) {
            tube row = trap_box_row(s->from, j);
            span share = part->share[REACH + k];
            now = row.centre + row.slope * tau + row.radius * (upper ? share.hi : share.lo);
        }
        u[HALF + j] = sharp_cell(j, q) + now - before;
        before = now;
    }
    for (int step = 0; step < 2; step++) {
        euler_step(first, u), euler_step(second, first);
        for (int i = 0; i <= 2 * HALF; i++)
            u[i] = (u[i] + second[i]) / 2;
    }
    q += 0.25 - (double)s->shift;
    for (slong j = -HALF - s->shift; j <= part->j; j++)
        x += u[HALF + j + s->shift] - sharp_cell(j, q);
    tube middle = trap_box_row(s->to, part->j);
    return x - middle.centre - middle.slope * tau;
}

static span extremes(const trap_stride *s, const cone_part *part) {
    span tau = part->share[TAU];
    return (span){fmin(corner(s, part, false, tau.lo), corner(s, part, false, tau.hi)),
                  fmax(corner(s, part, true, tau.lo), corner(s, part, true, tau.hi))};
}

static void assert_near(double bound, double value, slong j) {
    if (!(fabs(bound - value) < 1e-8))
        fail_msg("row %ld has the bound %.12g, not %.12g", j, bound, value);
}

/* Only the middle rows slope, since a cone gives no slope to a row beyond the window. */
static void random_box(trap_box *b, double window, double tail) {
    b->mass = (tube){0.3, 0.2, 0};
    b->tail[ON_LEFT] = tail, b->tail[ON_RIGHT] = 2 * tail;
    for (slong j = -b->J; j <= b->J; j++)
        b->rows[j] = (tube){window * (random_below(9) - 4) / 8,
                            FLINT_ABS(j) <= 1 ? (random_below(8) - 3.5) / 16 : 0,
                            window * (1 + random_below(8)) / 8};
}

typedef struct {
    bench b;
    trap_box to;
    trap_stride stride;
} linear;

static void linear_init(linear *l, slong shift, double window, double tail) {
    fault why;
    bench_init_stride(&l->b, LINEAR, 2, 1, 4, WINDOW);
    assert_true(trap_box_init(&l->to, &l->b.setup.ratios, WINDOW, &why));
    random_box(&l->b.box, window, tail), random_box(&l->to, window, tail);
    l->stride = (trap_stride){&l->b.box, &l->to, shift};
}

static void linear_clear(linear *l) {
    trap_box_clear(&l->to);
    bench_clear(&l->b);
}

static void a_part_is_bounded_on_its_own_shares(void **state) {
    (void)state;
    char grades[MAX_CONE_GRADES];
    memset(grades, 'z', sizeof grades);
    for (slong shift = -1; shift <= 1; shift++) {
        linear l;
        fault why;
        cone_work work;
        cone_part parts[CONES];
        span bounds[CONES];
        linear_init(&l, shift, 1, 1);
        for (int i = 0; i < CONES; i++) {
            cone_part_whole(parts + i, i % 11 - 5, grades);
            for (int k = 0; k <= TAU; k++)
                parts[i].share[k] = (span){random_below(8) / 8.0 - 1, random_below(8) / 8.0};
        }
        assert_true(cone_work_init(&work, &l.b.stepper, &why));
        assert_true(cone_work_begin(&work, l.stride, &why));
        assert_true(cone_bound(bounds, &work, parts, CONES, &why));
        for (int i = 0; i < CONES; i++) {
            span truth = extremes(&l.stride, parts + i);
            assert_near(bounds[i].lo, truth.lo, parts[i].j);
            assert_near(bounds[i].hi, truth.hi, parts[i].j);
        }
        cone_work_clear(&work);
        linear_clear(&l);
    }
}

static void the_sides_of_a_cut_meet(void **state) {
    (void)state;
    for (int quarters = 0; quarters < 4; quarters++)
        for (int upper = 0; upper < 2; upper++) {
            cone_part part = {.share = {{-1, 1}, {-0.5, 0.5}}};
            cone_part_cut(&part, 4 + quarters, upper);
            double at = quarters / 4.0 - 0.5;
            assert_true(part.share[1].lo == (upper ? at : -0.5));
            assert_true(part.share[1].hi == (upper ? 0.5 : at));
            assert_true(part.share[0].lo == -1 && part.share[0].hi == 1);
        }
}

/* A tree of up to four leaves for each bound. Half of the cuts are of tau. */
static const char *random_cuts(const trap_setup *s) {
    static char cuts[1 << 13];
    char *at = cuts;
    for (slong n = 4 * cone_last_row(s, WINDOW) + 2; n > 0; n--) {
        memset(at, 'z', (size_t)cone_grades(s));
        at += cone_grades(s);
        for (int open = 1, left = 3; open > 0;)
            if (left > 0 && random_below(3)) {
                int variable = random_below(2) ? TAU : random_below(TAU);
                at += snprintf(at, 3, "%02x", (4 * variable + random_below(4)) & 0xff);
                open++, left--;
            } else {
                *at++ = '.', open--;
            }
    }
    *at = '\0';
    return cuts;
}

/* A wide window sets the new tails from the rows that read it, a narrow one from those beyond. */
static void any_cuts_give_the_extremes_of_the_whole_box(void **state) {
    (void)state;
    for (int n = 0; n < 6; n++) {
        linear l;
        fault why;
        linear_init(&l, n % 3 - 1, n < 3 ? 1 : 0x1p-10, n < 3 ? 0x1p-10 : 1);
        trap_box *image = l.b.stepper.euler;
        assert_true(
            trap_stride_image(image, &l.b.stepper, l.stride, random_cuts(&l.b.setup), &why));
        double tails[2] = {0};
        for (slong j = -FAR; j <= FAR; j++) {
            cone_part whole;
            cone_part_whole(&whole, j, NULL);
            span truth = extremes(&l.stride, &whole);
            if (FLINT_ABS(j) > WINDOW) {
                double weight = pow(j > 0 ? 2 : 4, (double)(FLINT_ABS(j) - WINDOW - 1));
                tails[j > 0] = fmax(tails[j > 0], fmax(truth.hi, -truth.lo) * weight);
                continue;
            }
            tube row = image->rows[j], middle = l.to.rows[j];
            assert_near(row.slope, middle.slope, j);
            assert_near(row.centre - row.radius, middle.centre + truth.lo, j);
            assert_near(row.centre + row.radius, middle.centre + truth.hi, j);
        }
        assert_near(image->tail[ON_LEFT] / tails[ON_LEFT], 1, -WINDOW - 1);
        assert_near(image->tail[ON_RIGHT] / tails[ON_RIGHT], 1, WINDOW + 1);
        assert_near(image->mass.centre, 0.55 - (double)l.stride.shift, 0);
        assert_near(image->mass.slope, 0.2, 0);
        linear_clear(&l);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_part_is_bounded_on_its_own_shares),
        cmocka_unit_test(the_sides_of_a_cut_meet),
        cmocka_unit_test(any_cuts_give_the_extremes_of_the_whole_box)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
