/* Functions that a file calls and does not define. They come from the catalogue as text, so the
 * canonical text spells them out and the checker knows nothing of them. */
#ifndef INPUT_CALLS_H
#define INPUT_CALLS_H

#include "input/systems.h"

/* Those of data/functions and data/limiters. */
bool calls_supply_functions(source *s, const law_kind *law, fault *why);
/* The numerical fluxes of schemes, once the law's components are counted. */
bool calls_supply_fluxes(source *s, const law_kind *law, fault *why);

#endif
