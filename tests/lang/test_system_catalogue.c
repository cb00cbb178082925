/* The catalogue writes its fluxes for interval arithmetic. Here they meet the usual textbook
 * formulas, and properties that fix them, on random states. */
#include "support/systems.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 200 };

#define AIR "system = euler\nmach = 3\ngamma = 5/3\nlambda = 1/5\n"
#define TERMS                                                                                      \
    "v(u) = u[2]/u[1]\np(u) = (gamma - 1)*(u[3] - u[1]*v(u)^2/2)\n"                                \
    "c(u) = sqrt(gamma*p(u)/u[1])\n"
#define DAVIS "sl(a, b) = min(v(a) - c(a), v(b) - c(b))\nsr(a, b) = max(v(a) + c(a), v(b) + c(b))\n"
#define ROE(size)                                                                                  \
    "mean(a, b, x, y) = (sqrt(a[1])*x + sqrt(b[1])*y)/(sqrt(a[1]) + sqrt(b[1]))\n"                 \
    "size(s) = " size "\n"                                                                         \
    "g(a, b) = (f(a) + f(b) - size(w - s)*a1*[1, w - s, h - w*s] - size(w)*a2*[1, w, w^2/2] -\n"   \
    "           size(w + s)*(d[1] - a1 - a2)*[1, w + s, h + w*s])/2\n"                             \
    "  where d = b - a, w = mean(a, b, v(a), v(b)), s = sqrt((gamma - 1)*(h - w^2/2)),\n"          \
    "    h = mean(a, b, (a[3] + p(a))/a[1], (b[3] + p(b))/b[1]),\n"                                \
    "    a2 = (gamma - 1)/s^2*(d[1]*(h - w^2) + w*d[2] - d[3]),\n"                                 \
    "    a1 = (d[1]*(w + s) - d[2] - s*a2)/(2*s)\n"
#define PRESSURE "v(u) = u[2]/u[1]\np(u) = (gamma - 1)*(u[3] - u[1]*v(u)^2/2)\n"

static const char *const BOOK[][2] = {
    {"rusanov",
     TERMS "g(a, b) = (f(a) + f(b) - max(abs(v(a)) + c(a), abs(v(b)) + c(b))*(b - a))/2\n"},
    {"hll",
     TERMS DAVIS "g(a, b) = if(l >= 0, f(a), if(r <= 0, f(b),\n"
                 "  (r*f(a) - l*f(b) + l*r*(b - a))/(r - l))) where l = sl(a, b), r = sr(a, b)\n"},
    {"hllc", TERMS DAVIS
     "star(u, s, m) = u[1]*(s - v(u))/(s - m)*\n"
     "  [1, m, u[3]/u[1] + (m - v(u))*(m + p(u)/(u[1]*(s - v(u))))]\n"
     "g(a, b) = if(l >= 0, f(a), if(m >= 0, f(a) + l*(star(a, l, m) - a),\n"
     "  if(r >= 0, f(b) + r*(star(b, r, m) - b), f(b))))\n"
     "  where l = sl(a, b), r = sr(a, b), m = (p(b) - p(a) + a[2]*(l - v(a)) - b[2]*(r - v(b)))/\n"
     "    (a[1]*(l - v(a)) - b[1]*(r - v(b)))\n"},
    {"roe", PRESSURE ROE("abs(s)")},
    {"roe_harten", PRESSURE ROE("if(abs(s) >= 0.1, abs(s), (s^2 + 0.01)/0.2)")},
    {"van_leer", TERMS "half(u, s) = if(s*m >= 1, f(u), if(s*m <= -1, [0, 0, 0],\n"
                       "  s*u[1]*c(u)*(m + s)^2/4*[1, k/gamma, k^2/(2*(gamma^2 - 1))]))\n"
                       "  where m = v(u)/c(u), k = (gamma - 1)*v(u) + 2*s*c(u)\n"
                       "g(a, b) = half(a, 1) + half(b, -1)\n"},
    {"steger_warming",
     TERMS "half(u, s) = u[1]/(2*gamma)*[x + 2*(gamma - 1)*y + z,\n"
           "  (w - k)*x + 2*(gamma - 1)*w*y + (w + k)*z,\n"
           "  (h - w*k)*x + (gamma - 1)*w^2*y + (h + w*k)*z]\n"
           "  where w = v(u), k = c(u), h = (u[3] + p(u))/u[1], x = (w - k + s*abs(w - k))/2,\n"
           "    y = (w + s*abs(w))/2, z = (w + k + s*abs(w + k))/2\n"
           "g(a, b) = half(a, 1) + half(b, -1)\n"}};

static double uniform(uint64_t *seed, double lo, double hi) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return lo + (hi - lo) * (double)(*seed >> 11) / 0x1p53;
}

/* 2p states of positive density and pressure, whose velocities in x lie in [lo, hi]. */
static void draw_states(double *cells, const system_model *m, uint64_t *seed, double lo,
                        double hi) {
    for (double *u = cells; u < cells + system_inputs(m); u += m->n) {
        u[0] = uniform(seed, 0.7, 1.4);
        u[1] = u[0] * uniform(seed, lo, hi);
        double drift = m->n == 4 ? u[2] = uniform(seed, -1, 1) : 0;
        if (m->n > 2)
            u[m->n - 1] = uniform(seed, 1, 2) + (u[1] * u[1] + drift * drift) / u[0] / 2;
    }
}

static void assert_near(const double *x, const double *y, slong n, const char *what) {
    for (slong a = 0; a < n; a++)
        if (!(fabs(x[a] - y[a]) <= 1e-11 * (1 + fabs(y[a]))))
            fail_msg("%s, component %ld: %.15g is not %.15g", what, a + 1, x[a], y[a]);
}

static void fluxes_are_those_of_the_book(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(BOOK); i++) {
        system_fixture ours, book;
        system_fixture_init(&ours, formatted(AIR "scheme = %s\n", BOOK[i][0]));
        system_fixture_init(&book, formatted(AIR "%s", BOOK[i][1]));
        uint64_t seed = i;
        for (int trial = 0; trial < TRIALS; trial++) {
            double cells[6], x[3], y[3], middle = uniform(&seed, -2, 2);
            draw_states(cells, &ours.model, &seed, middle - 0.4, middle + 0.4);
            system_fixture_flux(x, &ours, cells), system_fixture_flux(y, &book, cells);
            assert_near(x, y, 3, BOOK[i][0]);
        }
        system_fixture_clear(&ours), system_fixture_clear(&book);
    }
}

static const char *const SYSTEMS[] = {"euler\nmach = 3", "euler_2d\nmach = 3",
                                      "shallow_water\nfroude = 3/2"};

/* For Roe's flux this is the property that defines his mean. */
static void supersonic_flow_to_the_left_takes_the_right_state(void **state) {
    (void)state;
    static const char *const schemes[] = {"hll",  "roe",      "roe_harten",
                                          "hllc", "van_leer", "steger_warming"};
    for (size_t s = 0; s < COUNT(SYSTEMS); s++)
        for (size_t i = 0; i < (s < 2 ? COUNT(schemes) : 3); i++) {
            system_fixture ours, upwind;
            const char *start = formatted("lambda = 1/5\nsystem = %s\n", SYSTEMS[s]);
            system_fixture_init(&ours, formatted("%sscheme = %s\n", start, schemes[i]));
            system_fixture_init(&upwind, formatted("%sg(a, b) = f(b)\n", start));
            uint64_t seed = i;
            for (int trial = 0; trial < TRIALS / 10; trial++) {
                double cells[8], x[4], y[4];
                draw_states(cells, &ours.model, &seed, -3, -2.5);
                system_fixture_flux(x, &ours, cells), system_fixture_flux(y, &upwind, cells);
                assert_near(x, y, ours.model.n, schemes[i]);
            }
            system_fixture_clear(&ours), system_fixture_clear(&upwind);
        }
}

/* With a constant v, the flux in the plane is that on the line, seen from a moving frame. */
static void a_uniform_drift_changes_nothing(void **state) {
    (void)state;
    static const char *const schemes[] = {
        "rusanov", "hll", "hllc", "roe", "van_leer", "steger_warming", "weno5_characteristic"};
    for (size_t i = 0; i < COUNT(schemes); i++) {
        system_fixture line, plane;
        const char *rest = formatted("\nmach = 3\nlambda = 1/5\nscheme = %s\n", schemes[i]);
        system_fixture_init(&line, formatted("system = euler%s", rest));
        system_fixture_init(&plane, formatted("system = euler_2d%s", rest));
        uint64_t seed = i;
        for (int trial = 0; trial < TRIALS / 10; trial++) {
            double cells[18], moved[24], x[3], y[4], v = uniform(&seed, -1, 1);
            draw_states(cells, &line.model, &seed, -1.5, 1.5);
            for (slong l = 0; l < 2 * line.model.p; l++) {
                const double *u = cells + 3 * l;
                memcpy(moved + 4 * l, (double[]){u[0], u[1], v * u[0], u[2] + v * v / 2 * u[0]},
                       4 * sizeof *moved);
            }
            system_fixture_flux(x, &line, cells), system_fixture_flux(y, &plane, moved);
            assert_near(y, (double[]){x[0], x[1], v * x[0], x[2] + v * v / 2 * x[0]}, 4,
                        schemes[i]);
        }
        system_fixture_clear(&line), system_fixture_clear(&plane);
    }
}

static void left_and_right_eigenvectors_are_inverses(void **state) {
    (void)state;
    for (size_t s = 0; s < COUNT(SYSTEMS); s++) {
        system_fixture f, plain;
        const char *start = formatted("lambda = 1/5\nsystem = %s\ng(a, b) = f(a) + ", SYSTEMS[s]);
        system_fixture_init(&f,
                            formatted("%sdot(roe_left(a, b)*(b - a), roe_right(a, b))\n", start));
        system_fixture_init(&plain, formatted("%s(b - a)\n", start));
        uint64_t seed = s;
        for (int trial = 0; trial < TRIALS / 10; trial++) {
            double cells[8], x[4], y[4];
            draw_states(cells, &f.model, &seed, -2, 2);
            system_fixture_flux(x, &f, cells), system_fixture_flux(y, &plain, cells);
            assert_near(x, y, f.model.n, SYSTEMS[s]);
        }
        system_fixture_clear(&f), system_fixture_clear(&plain);
    }
}

/* The fixture proves the jump condition and consistency. */
static void hypotheses_hold_exactly_for_any_constants(void **state) {
    (void)state;
    static const char *const shocks[] = {"euler\nmach = sqrt(7)\ngamma = 1.31",
                                         "euler\nmach in [2, 3]",
                                         "euler\nmach = 4\ngamma in [1.2, 1.7]",
                                         "euler_2d\nmach = 1.23456789",
                                         "shallow_water\nfroude in [2, 3]",
                                         "isentropic_gas\ncompression = 5/2",
                                         "isentropic_gas\ncompression in [2, 3]\ngamma = 5/3"};
    static const char *const schemes[] = {"rusanov", "hll",  "lax_wendroff", "weno5",
                                          "roe",     "hllc", "van_leer"};
    for (size_t s = 0; s < COUNT(shocks); s++)
        for (size_t i = 0; i < (s < 4 ? COUNT(schemes) : s == 4 ? 5 : 4); i++) {
            system_fixture f;
            system_fixture_init(
                &f, formatted("lambda = 1/5\nsystem = %s\nscheme = %s\n", shocks[s], schemes[i]));
            if (!f.problem->shock.scheme || strcmp(f.problem->shock.scheme, schemes[i]) != 0)
                fail_msg("%s loses its name with %s", schemes[i], shocks[s]);
            system_fixture_clear(&f);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fluxes_are_those_of_the_book),
        cmocka_unit_test(supersonic_flow_to_the_left_takes_the_right_state),
        cmocka_unit_test(a_uniform_drift_changes_nothing),
        cmocka_unit_test(left_and_right_eigenvectors_are_inverses),
        cmocka_unit_test(hypotheses_hold_exactly_for_any_constants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
