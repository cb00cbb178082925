/* Several refusals as one. */
#ifndef SEARCH_REASONS_H
#define SEARCH_REASONS_H

#include "search/properties.h"

/* Removes each sentence but the first that only sends the user to another property. */
void reason_drop_referrals(fault *why);
/* One refusal from those of the ranked properties, of which the untried have FAULT_NONE. Equal
 * reasons are given once, and long ones are cut so that all fit. */
void reasons_join(fault *why, const fault each[PROPERTY_RANKS]);

#endif
