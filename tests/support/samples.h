/* Small problems for tests of certificates and commands. */
#ifndef SUPPORT_SAMPLES_H
#define SUPPORT_SAMPLES_H

/* The whole profile, in several tiles. */
#define SAMPLE_PROFILE                                                                             \
    "f(u) = u^2/2\nu_minus = 1\nu_plus = -1\nlambda = 1/2\nscheme = modified_lax_friedrichs\n"
/* One shock: the smallest certificate. */
#define SAMPLE_SHOCK SAMPLE_PROFILE "q = 1/4\n"
/* u_0 of that shock, truncated, from a separate computation in multiple precision. */
#define SAMPLE_CELL_0 "0.17055296339631327176"

#endif
