/* Trapping from a problem file to an audit: what it proves and says, refuses and rejects. */
#include "limiters.h"
#include "support/proofs.h"
#include "trusted/base/decimal.h"

#include <string.h>

#define SINGLE STANDING_MINMOD "q = 1/4\n"

static double bound_of(const theorem *t, const char *key) {
    SCOPED(fmpq, value);
    assert_true(rational_parse(value, bounds_get(&t->result.bounds, key)));
    return fmpq_get_d(value);
}

static void assert_states(const char *contents, bool exists, double inner, const char *part) {
    theorem t;
    fault why;
    if (!prove_text(&t, contents, scratch_path("stated.cert"), &why))
        fail_msg("not proved: %s", why.message);
    assert_string_equal(t.result.property, "trapping");
    assert_int_equal(t.result.exists, exists);
    assert_int_equal(strstr(t.statement, "\nExistence: ") != NULL, exists);
    assert_contains(t.statement, part);
    assert_true(bound_of(&t, "radius_min") > 2e-3 && bound_of(&t, "inner_max") < inner);
    theorem_clear(&t);
}

static void existence_is_claimed_where_it_follows(void **state) {
    (void)state;
    assert_states(SINGLE, true, 1e-10, "each step leaves exactly as it is");
    assert_valid(scratch_path("stated.cert"));
    assert_states(MOVING_SWEBY "q = 0.3", true, 1e-10, "moved 2 cells to the right, after 5 steps");
    assert_states(MOVING_SWEBY "q in [0.1, 0.15]", true, 1e-3, "every q in [1/10, 3/20]");
    assert_states(STANDING_MINMOD "samples = 9", true, 1e-10, "each q = i/9");
    assert_states(STANDING ENO GODUNOV MUSCL "lambda = 2/5\ntime = ssprk2\nq = 0", false, 1e-10,
                  "since g may jump");
    assert_states(IRRATIONAL_SWEBY "q = 1/2", false, 1e-3,
                  "the speed is not shown to be a fraction");
    assert_states(TRAP "u_minus = 1/2\nu_plus = -1.2347\nlambda = 1/2\n" MC SWEBY, true, 1e-3,
                  "moved 7347 cells to the left, after 40000 steps");
}

/* The first scheme is Godunov's only because both comparisons settle a tie alike. The second has no
 * value on constant data until its derivative is given one. */
static void ties_are_as_written(void **state) {
    (void)state;
    assert_states(STANDING GODUNOV "lambda = 2/5\nq = 0\ng(a, b) = h(a, b) + "
                                   "100*(if(b > a, a^2 - 1, 0) - if(a < b, a^2 - 1, 0))",
                  true, 1, "stays there for ever.\n");
    assert_states(STANDING GODUNOV
                  "lambda = 2/5\nq = 0\nk(x) = abs(x)\n"
                  "g(a, b) = h(a, b) + k'(b - a)*(b - a)^2/100 + k'(a + b)*(b - a)/10000",
                  false, 1, "stands for its limit from one side");
}

static void false_claims_are_refused_with_the_cell(void **state) {
    (void)state;
    assert_not_proved(STANDING MINMOD GODUNOV MUSCL "lambda = 8/5\ntime = ssprk2",
                      "cell -7 and those");
    assert_not_proved(STANDING "lambda = 1/2\ng(a, b) = (f(a) + f(b))/2", "cell -3 and those");
    assert_not_proved(TRAP "u_minus = -1\nu_plus = 1\nlambda = 1/2\nscheme = godunov",
                      "cell -3 and");
    /* Upwinding, at the ratio r = 1 + sqrt(2): (1 + (0.56 + 0.44/r)^2)/2 r^0.42 = 1.1231. */
    assert_not_proved(TRAP
                      "u_minus = 11\nu_plus = 10\nlambda = 1/25\ntime = ssprk2\n" MC GODUNOV MUSCL,
                      "a factor of 1.123 ");
    assert_not_proved(MOVING "lambda = 3\nscheme = godunov", "moves about 1.5 cells a step");
    assert_not_proved(STANDING "lambda in [0.4, 0.5]\nscheme = godunov", "takes no range");
    assert_not_proved(TRAP "u_minus = 1\nu_plus = -1e31\nlambda = 1\nscheme = rusanov",
                      "beyond 2^100");
    assert_not_proved(TRAP "u_minus = 1\nu_plus = 1 - 1e-70\nlambda = 1\nscheme = rusanov",
                      "too close");
    assert_not_proved("property = trapping\nzero = (sqrt(3) + 1e108)*sqrt(3) - 1e108*sqrt(3) - 3\n"
                      "f(u) = u^2/2 + abs(zero)*(u - 1)\nu_minus = 1\nu_plus = 0\nlambda = 1/2\n"
                      "g(a, b) = a^2/2",
                      "speed is lost in rounding");
}

static const char *with_problem(const char *good, const char *old, const char *new) {
    const char *forged = scratch_path("forged.cert");
    json_t *header = line_load(good, 0);
    const char *text = json_string_value(json_object_get(header, "problem"));
    json_object_set_new(header, "problem", json_string(with_replaced(text, old, new)));
    line_replace(forged, good, 0, header);
    return forged;
}

/* Sets what a path such as "boxes/0/3/1" leads to in a line; `value` is JSON. */
static const char *with_value(const char *good, long line, const char *path, const char *value) {
    const char *forged = scratch_path("forged.cert");
    json_t *whole = line_load(good, line), *at = whole;
    for (;; path = strchr(path, '/') + 1) {
        const char *key = formatted("%.*s", (int)strcspn(path, "/"), path);
        size_t index = strtoul(key, NULL, 10);
        if (strchr(path, '/')) {
            at = json_is_array(at) ? json_array_get(at, index) : json_object_get(at, key);
            continue;
        }
        json_t *fresh = json_loads(value, JSON_DECODE_ANY, NULL);
        assert_int_equal(0, json_is_array(at) ? json_array_set_new(at, index, fresh)
                                              : json_object_set_new(at, key, fresh));
        break;
    }
    line_replace(forged, good, line, whole);
    return forged;
}

typedef struct {
    long line;
    const char *path, *value, *part;
} forgery;

static void assert_forgeries(const char *good, const forgery *list, size_t count) {
    for (const forgery *f = list; f < list + count; f++)
        assert_invalid(with_value(good, f->line, f->path, f->value), f->part);
}

static void forged_boxes_are_invalid(void **state) {
    (void)state;
    static const forgery list[] = {
        {1, "boxes/0/5", "[-20,1,0,0]", "stay in the box at cell"},
        {1, "boxes/0/5", "[-16,700,9000,0]", "stay in the box at cell"},
        {1, "boxes/0/0", "[-60,1]", "stay in the box at cell -5 and beyond"},
        {1, "boxes/0/10", "[-60,1]", "stay in the box at cell 5 and beyond"},
        {1, "boxes/0/5", "[200,1,0,0]", "g has no bound between the cells"},
        {1, "boxes/0/5/1", "0", "a positive radius"},
        {1, "boxes/0/5/0", "301", "an exponent within"},
        {1, "boxes/0/5/0", "-301", "an exponent within"},
        {1, "boxes/0/5", "[-9,1]", "entries"},
        {1, "boxes/0/0", "[-9,1,1,1]", "entries"},
        {1, "boxes/0", "[]", "entries"},
        {1, "boxes", "[]", "boxes"},
        {1, "q", "[\"1/4\",\"1/4\",\"1/4\"]", "boxes"},
        {1, "q", "[\"1/4\"]", "\"q\""},
        {1, "q/0", "\"3/10\"", "with its ends in order"},
        {1, "q/0", "\"0.2499\"", "gap or overlap"},
        {1, "q/0", "1", "string"},
        {1, "J", "5", "J is not the problem's"},
        {1, "J", "0", "\"J\""},
        {1, "inner_J", "3", "\"inner_J\""},
        {1, "steps", "-1", "\"steps\""},
        {1, "steps", "3", "inner_max"},
        {1, "more", "3", "more"},
        {0, "setup/more", "3", "more"},
        {0, "setup/alpha", "\"1\"", "must be above 1"},
        {0, "setup/alpha", "\"1025\"", "at most 1024"},
        {0, "setup/alpha", "\"9/8\"", "stay in the box"},
        {0, "setup/alpha", "3", "alpha"},
        {0, "setup/beta", "\"4\"", "beta is not the problem's"},
        {0, "setup/frame", "\"1/5000\"", "denominator up to"},
        {0, "setup/frame", "\"-5\"", "cells that a step reaches"},
        {0, "setup/frame", "\"1\"", "drifts against the frame"},
        {0, "setup/frame", "0", "frame"},
        {0, "setup/euler_step", "\"0\"", "euler_step must lie"},
        {0, "setup/euler_step", "\"2000\"", "euler_step must lie"},
        {0, "setup/euler_step", "\"1/4\"", "stay in the box"},
        {0, "setup/euler_step", "1", "euler_step"},
        {-1, "bounds/radius_min", "\"0.1\"", "radius_min"},
        {-1, "bounds/outer_max", "\"0.03\"", "outer_max"},
        {-1, "bounds/inner_max", "\"1e-15\"", "inner_max"},
        {-1, "bounds/steps_max", "\"9\"", "steps_max"},
    };
    const char *good = proved("good.cert", SINGLE "J = 4\nbeta = 3");
    assert_forgeries(good, list, COUNT(list));
    assert_invalid(with_problem(good, "lambda = 2/5", "lambda = 8/5"), "stay in the box");
    assert_invalid(with_problem(good, "q = 1/4", "q in [1/4, 1/2]"), "the pieces stop");
    assert_invalid(with_problem(good, "u_plus = -1", "u_plus = -1001/1000"), "drifts against");
    assert_invalid(with_problem(good, "u_plus = -1", "u_plus = 1"), "must differ");
    assert_invalid(with_problem(good, "lambda = 2/5", "lambda in [2/5, 1/2]"), "takes no range");
}

static void a_drifting_shock_needs_the_whole_circle(void **state) {
    (void)state;
    static const forgery list[] = {
        {1, "q/0", "\"1/1000000\"", "segments must fill"},
        {1, "q/1", "\"0\"", "segments must fill"},
        {1, "q/1", "\"1/1000000000\"", "segments must fill"},
    };
    const char *good = proved("circle.cert", IRRATIONAL_SWEBY), *cut = scratch_path("cut.cert");
    assert_forgeries(good, list, COUNT(list));
    json_t *record = line_load(good, 1);
    const char *last = formatted("q/%zu", json_array_size(json_object_get(record, "q")) - 1);
    json_decref(record);
    assert_invalid(with_value(good, 1, last, "\"1/2\""), "segments must fill");
    line_replace(cut, good, 1, NULL);
    assert_invalid(cut, "do not cover");
    assert_outcome(run_script("sed 2p circle.cert > twice.cert; $SHOCKCERT audit twice.cert"), 1,
                   "beyond the claim");
}

#define WEAK TRAP "u_minus = 2\nu_plus = 1\nq = 1/10\nh(l, r) = f(l)\n" MINMOD MUSCL

static void forged_strides_are_invalid(void **state) {
    (void)state;
    static const forgery list[] = {
        {0, "setup/stride", "0", "\"stride\""},
        {0, "setup/stride", "13", "may reach at most 24"},
        {0, "setup/stride", "3", "drifts against the frame"},
        {0, "setup/alpha", "\"9/8\"", "a stride is not shown to stay"},
        {0, "setup/beta", "\"4\"", "a stride is not shown to stay"},
        {1, "boxes/0/0", "[-60,1]", "and beyond"},
        {1, "cuts", "[]", "cuts"},
        {1, "cuts/1", "1", "string"},
        {1, "cuts/1", "\"\"", "grades of row"},
        {1, "steps", "3", "steps"},
        {-1, "bounds/outer_max", "\"0.03\"", "outer_max"},
    };
    const char *good = proved("stride.cert", WEAK "lambda = 1/6");
    assert_valid(good);
    assert_forgeries(good, list, COUNT(list));
    /* The boxes between strides are wider than those at their ends. */
    json_t *trailer = line_load(good, -1);
    const char *outer =
        json_string_value(json_object_get(json_object_get(trailer, "bounds"), "outer_max"));
    assert_invalid(with_value(good, -1, "bounds/inner_max", formatted("\"%s\"", outer)),
                   "inner_max");
    json_decref(trailer);
}

static void a_stride_is_stated_as_one(void **state) {
    (void)state;
    scratch_write("weak.shock", WEAK "lambda = 1/6");
    static const shell_step steps[] = {
        {"shockcert prove weak.shock --no-sign | tee said", 0, "in them again after every 2 steps"},
        {"cat said", 0, "moved 1 cell to the right, after 4 steps"},
        {"shockcert audit weak.cert --json", 0, "\"stride\": 2"},
        {"shockcert eval weak.cert --q 1/10", 0, "after a multiple\nof 2 steps"},
        {"shockcert report weak.cert -o weak.html && cat weak.html", 0,
         "may leave them in between"},
        {"cat said weak.html | grep -ci 'inner box\\|inner one'", 1, "0"}};
    assert_steps(steps, COUNT(steps));
}

/* Far out the box is narrower than the spacing of doubles at u+, and still holds that state. */
static void the_csv_of_a_stride_is_an_enclosure(void **state) {
    (void)state;
    scratch_write("far.shock", "property = trapping\nf(u) = (u - 3000001/3)^2/2\n"
                               "u_minus = 3000007/3\nu_plus = 3000004/3\nlambda = 1/6\n"
                               "q = 1/10\nJ = 30\nh(l, r) = f(l)\n" MINMOD MUSCL);
    assert_outcome(
        run_script(
            "$SHOCKCERT prove far.shock --no-sign >/dev/null &&\n"
            "$SHOCKCERT report far.cert -o far.csv >/dev/null &&\n"
            "tail -n 1 far.csv | tr -d '\\r' | sed 's/1000001//g' |\n"
            "awk -F, '{ print ($3 <= 1/3 && 1/3 <= $4 && $4 - $3 < 1e-4) ? \"holds\" : $0 }'"),
        0, "holds");
}

/* The speed is below 1e-16, and its enclosure has no correct digit. */
static void a_speed_lost_in_rounding_is_given_as_a_bound(void **state) {
    (void)state;
    scratch_write("slow.shock", "property = trapping\n"
                                "f0(u)=u*(u-1)/2+sqrt(2)*u/10^16\n"
                                "f(u)=f0(u)+(u-1)*10^102*((1+sqrt(3))^2-4-2*sqrt(3))\n"
                                "u_minus=1\n"
                                "u_plus=0\n"
                                "lambda=2/5\n"
                                "g(a,b)=(f0(a)+f0(b))/2-(b-a)/2\n");
    assert_outcome(run_script("$SHOCKCERT prove slow.shock --no-sign"), 0, "sigma (at most ");
}

/* No box closes stage by stage, as the midpoint rule is no convex combination of Euler steps. */
static void a_standing_shock_takes_a_stride_of_one_step(void **state) {
    (void)state;
    scratch_write("midpoint.shock",
                  STANDING MINMOD GODUNOV MUSCL "lambda = 1/2\ntime = midpoint\nq = 1/4");
    static const shell_step steps[] = {
        {"shockcert prove midpoint.shock --no-sign --json | tee said", 0, "\"stride\": 1"},
        {"cat said", 0, "that each step leaves exactly as it is"}};
    assert_steps(steps, COUNT(steps));
}

static void shards_and_eval_work(void **state) {
    (void)state;
    scratch_write("p.shock", STANDING_MINMOD "q in [0, 3/4]");
    static const shell_step steps[] = {
        {"shockcert prove p.shock --no-sign -j1 -o whole.cert", 0, "Trapping: for every q"},
        {"shockcert prove p.shock --shard 0/2 -o a.shard && "
         "shockcert prove p.shock --shard 1/2 -o b.shard && "
         "shockcert merge a.shard b.shard --no-sign -o merged.cert && cmp whole.cert merged.cert",
         0, "Inner box"},
        /* Godunov's flux gives the sharp shock, with u_0 = 2 q. */
        {"shockcert eval whole.cert --q 1/4 --digits 3", 0, "0   0.4999"},
        {"shockcert eval whole.cert --q 4/5", 1, "is not certified"},
    };
    assert_steps(steps, COUNT(steps));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(existence_is_claimed_where_it_follows),
        cmocka_unit_test(ties_are_as_written),
        cmocka_unit_test(false_claims_are_refused_with_the_cell),
        cmocka_unit_test(forged_boxes_are_invalid),
        cmocka_unit_test(a_drifting_shock_needs_the_whole_circle),
        cmocka_unit_test(forged_strides_are_invalid),
        cmocka_unit_test(a_stride_is_stated_as_one),
        cmocka_unit_test(a_standing_shock_takes_a_stride_of_one_step),
        cmocka_unit_test(a_speed_lost_in_rounding_is_given_as_a_bound),
        cmocka_unit_test(the_csv_of_a_stride_is_an_enclosure),
        cmocka_unit_test(shards_and_eval_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
