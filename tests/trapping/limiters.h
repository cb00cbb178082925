/* Problems that the tests of the trapping theorem share. */
#ifndef TRAPPING_LIMITERS_H
#define TRAPPING_LIMITERS_H

#define TRAP "property = trapping\nf(u) = u^2/2\n"
#define STANDING TRAP "u_minus = 1\nu_plus = -1\n"
#define MOVING TRAP "u_minus = 1\nu_plus = 0\n"
#define IRRATIONAL TRAP "u_minus = sqrt(2)\nu_plus = -1/2\n"

#define MINMOD "lim(x, y) = max(0, min(x, y)) + min(0, max(x, y))\n"
#define MC "lim(x, y) = max(0, min(2*x, (x + y)/2, 2*y)) + min(0, max(2*x, (x + y)/2, 2*y))\n"
#define ENO "lim(x, y) = if(abs(x) <= abs(y), x, y)\n"

#define GODUNOV "h(l, r) = max(f(max(l, 0)), f(min(r, 0)))\n"
#define RUSANOV "h(l, r) = (f(l) + f(r))/2 - max(abs(l), abs(r))*(r - l)/2\n"
#define HLL                                                                                        \
    "fan(l, r, sl, sr) = (sr*f(l) - sl*f(r) + sl*sr*(r - l))/(sr - sl)\n"                          \
    "h(l, r) = fan(l, r, min(l, r, 0), max(l, r, 0))\n"

#define MUSCL "g(a, b, c, d) = h(b + lim(b - a, c - b)/2, c - lim(d - c, c - b)/2)\n"
#define SWEBY                                                                                      \
    GODUNOV "s(b, c) = (b + c)/2\n"                                                                \
            "g(a, b, c, d) = h(b, c) + abs(s(b, c))*(1 - lambda*abs(s(b, c)))/2*"                  \
            "lim(if(s(b, c) > 0, b - a, d - c), c - b)\n"

#define STANDING_MINMOD STANDING MINMOD GODUNOV MUSCL "lambda = 2/5\ntime = ssprk2\n"
#define MOVING_SWEBY MOVING MINMOD SWEBY "lambda = 4/5\n"
#define IRRATIONAL_SWEBY IRRATIONAL MC SWEBY "lambda = 1/2\n"

#endif
