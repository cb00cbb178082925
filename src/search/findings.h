/* What a search noticed on its way to a refusal: the flags of a fault's `findings`. */
#ifndef SEARCH_FINDINGS_H
#define SEARCH_FINDINGS_H

enum {
    FINDING_LIMITER = 1,   /* g has a kink at an end state */
    FINDING_UNSETTLED = 2, /* at some mass the march does not settle, and no shock seems stable */
    FINDING_UNSTABLE_MASS = 4, /* the refusal names a mass at which to prove instability */
    FINDING_NO_MODE = 8        /* nothing seems to grow */
};

#endif
