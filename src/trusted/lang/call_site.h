/* A call of a user's function: result = function(arguments). */
#ifndef TRUSTED_LANG_CALL_SITE_H
#define TRUSTED_LANG_CALL_SITE_H

#include "trusted/expr/graph.h"

typedef struct {
    const char *function;
    node result;
    const node *arguments;
    int count;
} call_site;

#endif
