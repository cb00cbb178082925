/* Finding a circle that closes. */
#ifndef SEARCH_TRAVELLING_TUNE_H
#define SEARCH_TRAVELLING_TUNE_H

#include "search/travelling/shape.h"

/* On success s->circle meets the theorem's inequality. On a refusal, *narrower says whether the
 * cause is that the curve's stretch of the parameter is too long. */
bool tune_circle(shape *s, bool *narrower, fault *why);

#endif
