/* Where each number of a state lies in an array. The numbers that differ only in their cell form
 * a *lane*. Lanes follow one another by phase, and within a phase by component. */
#ifndef TRUSTED_SCHEME_LAYOUT_H
#define TRUSTED_SCHEME_LAYOUT_H

#include "trusted/base/numbers.h"

#include <assert.h>

/* The cells |j| <= half of each lane. */
typedef struct {
    slong phases, components, half;
} layout;

typedef struct {
    slong phase, component, j;
} site;

static inline slong layout_width(layout l) {
    return 2 * l.half + 1;
}
static inline slong layout_lanes(layout l) {
    return l.phases * l.components;
}
static inline slong layout_size(layout l) {
    return layout_lanes(l) * layout_width(l);
}

/* The same lanes on another window. */
static inline layout layout_resized(layout l, slong half) {
    return (layout){l.phases, l.components, half};
}

static inline bool layout_holds(layout l, site s) {
    return -l.half <= s.j && s.j <= l.half;
}
/* The site of the window that is nearest to s, in its lane. */
static inline site layout_nearest(layout l, site s) {
    s.j = FLINT_MAX(-l.half, FLINT_MIN(s.j, l.half));
    return s;
}

static inline slong layout_lane(layout l, site s) {
    return s.phase * l.components + s.component;
}
static inline slong layout_index(layout l, site s) {
    assert(layout_holds(l, s));
    return layout_lane(l, s) * layout_width(l) + l.half + s.j;
}
static inline site layout_site(layout l, slong index) {
    slong lane = index / layout_width(l);
    return (site){lane / l.components, lane % l.components, index % layout_width(l) - l.half};
}

#endif
