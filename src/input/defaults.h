/* Settings that a shock problem may give in another form, or leave out. */
#ifndef INPUT_DEFAULTS_H
#define INPUT_DEFAULTS_H

#include "input/systems.h"

/* Reads `eps`, where no formula uses it, as `epsilon`. */
void defaults_rename(source *s);
/* Defines what is needed and missing of lambda (from cfl, or dt and dx), max_speed, the wave speeds
 * of a system of two equations, and g_y. */
bool defaults_supply(source *s, const law_kind *law, fault *why);

#endif
