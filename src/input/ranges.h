/* `NAME = [a, b]` in a file is a range unless the formulas use NAME as a vector. In the canonical
 * text it is always a vector, and a range is `NAME in [a, b]`. */
#ifndef INPUT_RANGES_H
#define INPUT_RANGES_H

#include "input/formulas.h"

/* Makes ranges of the pairs that plainly are. Of those in doubt, whose number it returns, only the
 * one at position `chosen` becomes a range: the formulas can read no more than one. */
int ranges_settle(source *s, int chosen);

#endif
