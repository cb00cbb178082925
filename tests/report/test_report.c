#include "support/proofs.h"
#include "system/file.h"
#include "tools/report/escape.h"
#include "tools/report/latex.h"
#include "tools/report/panel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BURGERS "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nscheme = lax_wendroff\n"
#define GODUNOV "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nscheme = godunov\nq = 1/4\n"
#define LAX_WENDROFF BURGERS "lambda = 1/2\n"

static const char *taken(text *out) {
    char *string = text_take(out);
    assert_non_null(string);
    const char *kept = formatted("%s", string);
    free(string);
    return kept;
}

static int occurrences(const char *whole, const char *part) {
    int count = 0;
    for (; (whole = strstr(whole, part)); whole++)
        count++;
    return count;
}

static const char *report(const char *input, const char *name) {
    assert_outcome(run_shockcert("report", input, "-o", scratch_path(name)), 0, "wrote");
    return contents_of(scratch_path(name));
}

static void users_text_stays_text(void **state) {
    (void)state;
    text out = {0};
    escape_xml(&out, "<a b=\"'\">&λ\x01");
    assert_string_equal(taken(&out), "&#60;a b=&#34;&#39;&#34;&#62;&#38;λ?");
    escape_xml(&out, "caf\xe9");
    assert_string_equal(taken(&out), "caf?");
    escape_latex(&out, "\\x{$%^^\n\xe9--", 11);
    assert_string_equal(taken(&out), "\\texttt{\\char92}x\\{\\$\\%\\texttt{\\char94}"
                                     "\\texttt{\\char94} ?{-}-");
}

static void formulas_are_set_as_mathematics(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"a shock of lax_wendroff (see above).", "ashockoflax\\_wendroff(seeabove)."},
        {"so ||v|| <= 2e-5, too", "so$\\|v\\|\\le2\\cdot10^{-5}$,too"},
        {"1/2e-5^2", "$1/(2\\cdot10^{-5})^{2}$"},
        {"lambda = a^b^-c*d", "$\\lambda=a^{b^{-c}}\\cdotd$"},
        {"g(a, b) = x^(a + 1)/f'(u_minus);", "$g(a,b)=x^{(a+1)}/f'(u_{-})$;"},
        {"v_j - v_{j-1} = 1e-6*f(u)_x", "$v_{j}-v_{j-1}=10^{-6}\\cdotf(u)_x$"},
        {"u_xx = phi_yy + u_40", "$u_{xx}=\\phi_{yy}+u_{40}$"},
        {"u_max = u_4x", "$\\mathrm{u\\_max}=\\mathrm{u\\_4x}$"},
        {"x = 1, as `a_b = 2` asks`", "$x=1$,as\\texttt{a\\_b=2}asks\\texttt{\\char96}"},
        {"max_speed = 1", "$\\mathrm{max\\_speed}=1$"},
        {"x^$ = {", "\\texttt{x\\texttt{\\char94}\\$=\\{}"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        text out = {0}, packed = {0};
        latex_sentence(&out, cases[i][0], strlen(cases[i][0]));
        for (const char *c = taken(&out); *c; c++)
            text_add(&packed, c, *c != ' ');
        assert_string_equal(taken(&packed), cases[i][1]);
    }
}

static const char *drawn(const plot_point *points, size_t count, bool log_y) {
    figure f = {0};
    text out = {0};
    plot_series curve = {NULL, PLOT_LINE, points, count};
    figure_lines(&f, &(line_plot){{"t", "x", "y", NULL}, &curve, 1, .y = {0, 8}, .log_y = log_y});
    figure_svg(&out, &f, "t");
    figure_clear(&f);
    return taken(&out);
}

static void points_land_on_their_axes(void **state) {
    (void)state;
    const char *svg = drawn((plot_point[]){{0, 0, 0}, {1, 2, 6}, {4, 8, 8}}, 3, false);
    int x = AREA_LEFT + (AREA_RIGHT - AREA_LEFT) / 4, quarter = (AREA_BOTTOM - AREA_TOP) / 4;
    assert_contains(svg, formatted("\" %d.0,%d.0 %d.0,%d.0 %d.0,%d.0\"", AREA_LEFT, AREA_BOTTOM, x,
                                   AREA_BOTTOM - 2 * quarter, AREA_RIGHT, AREA_TOP));
    assert_contains(strstr(svg, "<polygon"), formatted(" %d.0,%d.0 ", x, AREA_TOP + quarter));

    svg = drawn((plot_point[]){{0, 2e-9, 2e-9}, {1, 0, 0}, {2, 2e-5, 2e-5}}, 3, true);
    assert_contains(svg, ">1e-7<");
    assert_int_equal(occurrences(svg, "<polyline"), 2);

    plot_point odd[] = {{NAN, 1, 1}, {1e308, -1e308, INFINITY}, {1, 1e-320, 1e-320}, {1, 0, 0}};
    for (size_t count = 0; count <= COUNT(odd); count++) {
        assert_null(strstr(drawn(odd, count, true), "nan"));
        assert_null(strstr(drawn(odd, count, false), "nan"));
    }
}

static void a_profile_in_every_format(void **state) {
    (void)state;
    const char *certificate = proved("<b>.cert", LAX_WENDROFF);
    const char *page = report(certificate, "r.html");
    const char *parts[] = {"continuous discrete shock profile",
                           "f(u) = u^2/2",
                           "contraction_max",
                           "not signed",
                           "&#60;b&#62;.cert",
                           "Left tail",
                           "right side"};
    for (size_t i = 0; i < COUNT(parts); i++)
        assert_contains(page, parts[i]);
    assert_int_equal(occurrences(report(certificate, "r.SVG"), "translate("), 4);
    assert_contains(report(certificate, "r.tex"), "\\end{theorem}");

    /* Cell 0 at q = 1/4, from an independent computation. */
    const char *csv = report(certificate, "r.csv"), *row = strstr(csv, "\n0.25,0,");
    assert_non_null(row);
    char *rest = NULL;
    double lo = strtod(row + strlen("\n0.25,0,"), &rest), hi = strtod(rest + 1, NULL);
    assert_true(lo <= 0.56627421221114 && 0.56627421221115 <= hi && hi - lo < 0.02);

    const char *sides = scratch_path("sides.csv");
    assert_outcome(run_shockcert("report", certificate, "--inequality", "-o", sides), 0, "wrote");
    assert_true(occurrences(contents_of(sides), "\n") > 2);
    for (row = strchr(contents_of(sides), '\n'); row[1]; row = strchr(row + 1, '\n')) {
        double left = strtod(strchr(row, ',') + 1, &rest);
        assert_true(0 < left && left < strtod(rest + 1, NULL));
    }
}

static void only_what_is_claimed_is_listed(void **state) {
    (void)state;
    static const struct {
        const char *problem, *first, *last;
        int shocks;
    } cases[] = {
        {LAX_WENDROFF "q = 1/4", "\n0.25,0,", "\n0.25,0,", 1},
        {LAX_WENDROFF "samples = 4\nmethod = jiang_yu", "\n0,0,", "\n1,0,", 5},
        {LAX_WENDROFF "q in [1/4, 1/2]", "\n0.25,0,", "\n0.5,0,", 41},
        {BURGERS "q = 1/4\nlambda in [0.5, 0.51]", "\n0.5,0.25,0,", "\n0.51,0.25,0,", 3},
        {"f(u) = u^2/2\nu_minus = 3/2\nu_plus = -1/2\nlambda = 2/5\nscheme = engquist_osher",
         "\n0,0,", "\n0.975,0,", 41}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *csv = report(proved("claim.cert", cases[i].problem), "claim.csv");
        assert_contains(csv, cases[i].first);
        assert_contains(csv, cases[i].last);
        assert_int_equal(occurrences(csv, ",-2,"), cases[i].shocks);
    }
}

static void bad_input_leaves_the_old_report(void **state) {
    (void)state;
    const char *good = proved("good.cert", LAX_WENDROFF "q in [0, 1/2]");
    const char *bad = scratch_path("bad.cert"), *old = scratch_write("old.html", "old");
    line_replace(bad, good, 1, NULL);
    assert_outcome(run_shockcert("report", bad, "-o", old), 1, "invalid");
    const char *key = scratch_path("key.pub");
    assert_outcome(run_shockcert("keygen", "-p", key, "-s", scratch_path("key")), 0, "");
    assert_outcome(run_shockcert("report", good, "--pubkey", key, "-o", old), 1, "sign");
    assert_outcome(run_shockcert("report", scratch_path("none"), "-o", old), 2, "none");
    assert_outcome(run_shockcert("report", good, "-o", scratch_path("r.pdf")), 2, ".html");
    assert_outcome(run_shockcert("report", good), 2, "-o FILE");
    assert_string_equal(contents_of(old), "old");
}

static void a_sweep_is_mapped_and_audited(void **state) {
    (void)state;
    const char *folder = scratch_path("sweep");
    run_shockcert("batch", scratch_write("=1+<i>.shock", LAX_WENDROFF "q = 1/4"), "--sweep",
                  "lambda=1/2,3/5,3", "-o", folder);
    const char *page = report(folder, "sweep.html");
    assert_contains(page, "2 proved, 1 not proved, 0 failed");
    assert_null(strstr(page, "<i>"));
    assert_int_equal(occurrences(page, "fill=\"#0072b2\""), 2 + 1); /* and the legend's key */

    const char *summary = scratch_path("sweep/summary.jsonl");
    json_t *item = line_load(summary, 0);
    json_object_set_new(item, "file", json_string("=1+1"));
    const char *first =
        formatted("sweep/%s", json_string_value(json_object_get(item, "certificate")));
    line_replace(summary, summary, 0, item);
    assert_contains(report(folder, "sweep.csv"), "'=1+1");

    scratch_write(first, "{}\n");
    assert_outcome(run_shockcert("report", folder, "-o", scratch_path("s.svg")), 1, "invalid");
    assert_true(file_missing(scratch_path("s.svg")));
}

static void a_warning_is_in_every_format(void **state) {
    (void)state;
    const char *calm = proved("calm.cert", LAX_WENDROFF "q = 1/4");
    const char *wild = proved("wild.cert", GODUNOV "lambda = 3/2");
    static const char *const marks[][2] = {{"w.html", "<strong>Warning: the far field is unstable"},
                                           {"w.html", "class=\"warning\">WARNING, far field"},
                                           {"w.svg", "Warning: the far field is unstable"},
                                           {"w.tex", "{\\bfseries WARNING, far field"}};
    for (size_t i = 0; i < COUNT(marks); i++) {
        assert_contains(report(wild, marks[i][0]), marks[i][1]);
        assert_null(strstr(report(calm, marks[i][0]), marks[i][1]));
    }
}

static void a_sweep_warns_from_its_audits(void **state) {
    (void)state;
    const char *folder = scratch_path("courant"), *summary = scratch_path("courant/summary.jsonl");
    run_shockcert("batch", scratch_write("g.shock", GODUNOV "lambda = 1"), "--sweep",
                  "lambda=1/2,3/2", "-o", folder);
    json_t *item = line_load(summary, 1);
    json_object_set_new(item, "far_field", json_string("stable"));
    line_replace(summary, summary, 1, json_incref(item));
    assert_contains(report(folder, "c.html"), "in 1 of those proved");
    assert_int_equal(occurrences(report(folder, "c.csv"), "far field is unstable"), 1);
    assert_int_equal(occurrences(report(folder, "c.svg"), "fill=\"#cc79a7\""), 1 + 1);

    /* A valid certificate of another problem must not stand in. */
    proved(formatted("courant/%s", json_string_value(json_object_get(item, "certificate"))),
           GODUNOV "lambda = 1/2");
    assert_outcome(run_shockcert("report", folder, "-o", scratch_path("c.svg")), 1, "summary");
    json_decref(item);
}

static void a_rounded_label_says_so(void **state) {
    (void)state;
    const char *svg =
        report(proved("third.cert", BURGERS "q = 1/4\nlambda in [1/2, 13/24]"), "third.svg");
    assert_contains(svg, "lambda = 0.5<");
    assert_contains(svg, "lambda ≈ 0.5417<");
}

static void a_bounded_domain_gets_its_solution(void **state) {
    (void)state;
    const char *certificate = proved("duct.cert", contents_of("proofs/duct-engquist-osher.shock"));
    assert_contains(report(certificate, "duct.svg"), "Certified solution");
    assert_int_equal(occurrences(report(certificate, "duct.csv"), "\n"), 1 + 41);
}

static void a_simulation_is_labelled(void **state) {
    (void)state;
    const char *problem = scratch_write("run.shock", LAX_WENDROFF);
    for (int svg = 0; svg < 2; svg++) {
        const char *path = scratch_path(svg ? "run.svg" : "run.html");
        assert_outcome(run_shockcert("simulate", problem, "-o", path), 0, "");
        assert_contains(contents_of(path), "not a proof");
        assert_contains(contents_of(path), "History: residual");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(users_text_stays_text),
                                       cmocka_unit_test(formulas_are_set_as_mathematics),
                                       cmocka_unit_test(points_land_on_their_axes),
                                       cmocka_unit_test(a_profile_in_every_format),
                                       cmocka_unit_test(only_what_is_claimed_is_listed),
                                       cmocka_unit_test(bad_input_leaves_the_old_report),
                                       cmocka_unit_test(a_sweep_is_mapped_and_audited),
                                       cmocka_unit_test(a_warning_is_in_every_format),
                                       cmocka_unit_test(a_sweep_warns_from_its_audits),
                                       cmocka_unit_test(a_rounded_label_says_so),
                                       cmocka_unit_test(a_bounded_domain_gets_its_solution),
                                       cmocka_unit_test(a_simulation_is_labelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
