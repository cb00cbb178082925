#include "cert/describe.h"

#include "base/decimal.h"

#include <string.h>

const char *describe_time(time_method time) {
    static const char *const names[] = {[TIME_EULER] = "Euler",
                                        [TIME_SSPRK2] = "SSP-RK2",
                                        [TIME_SSPRK3] = "SSP-RK3",
                                        [TIME_RK4] = "classical RK4"};
    return names[time];
}

void describe_scheme(text *out, const problem *pr) {
    if (pr->shock.scheme)
        text_format(out, "Take the scheme %s", pr->shock.scheme);
    else
        text_format(out, "Take the scheme with numerical flux g");
    text_format(out, " and %s steps for u_t + f(u)_x = 0, where", describe_time(pr->shock.time));
    const char *separator = " ";
    for (int functions = 1; functions >= 0; functions--)
        for (const char *line = pr->shock.givens; *line;) {
            size_t length = strcspn(line, "\n");
            if ((line[strcspn(line, " (")] == '(') == functions) {
                text_format(out, "%s%.*s", separator, (int)length, line);
                separator = "; ";
            }
            line += length + (line[length] == '\n');
        }
    text_format(out, ".");
}

void describe_masses(text *out, const shock_problem *shock) {
    if (shock->claim == CLAIM_SAMPLES)
        text_format(out, "each q = i/%ld, i = 0, ..., %ld", shock->samples, shock->samples);
    else if (shock->claim == CLAIM_SINGLE)
        text_format(out, "q = %s", decimal_of_rational(shock->q_lo).text);
    else
        text_format(out, "every q in [%s, %s]", decimal_of_rational(shock->q_lo).text,
                    decimal_of_rational(shock->q_hi).text);
}

const char *describe_bound(const json_t *bounds, const char *key) {
    const char *value = json_string_value(json_object_get(bounds, key));
    return value ? value : "?";
}
