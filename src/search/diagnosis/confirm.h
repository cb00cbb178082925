/* Second opinions on what doubles saw: the scheme itself, marched with many more bits. */
#ifndef SEARCH_DIAGNOSIS_CONFIRM_H
#define SEARCH_DIAGNOSIS_CONFIRM_H

#include "numerics/generator/march.h"

enum { CONFIRMING_BITS = 256 };
typedef enum { UNDECIDED, CONFIRMED, REFUTED } opinion;

/* Whether a small disturbance of g->shock grows. */
opinion confirm_instability(generator *g, double q);
/* Whether the march that march_observe has just made, and that did not settle, does so again. */
opinion confirm_march(generator *g, const march_report *report, double q);

#endif
