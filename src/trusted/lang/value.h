/* What a formula evaluates to: a number, a vector of numbers, or a matrix, which is a vector of
 * rows. A function that fails returns NO_NODE, and passes that on. */
#ifndef TRUSTED_LANG_VALUE_H
#define TRUSTED_LANG_VALUE_H

#include "trusted/lang/names.h"

/* 0 for a number. */
int value_length(const source *s, value v);
/* Component `i` from 0; a number stands for each of its own. */
value value_item(const source *s, value v, int i);
/* 0 for a number, 1 for a vector and 2 for a matrix. */
int value_rank(const source *s, value v);
/* Equal vectors are one value. */
value value_vector(source *s, const value *items, int count, place at, fault *why);

/* "a number", "a vector of length 3" or "a matrix with 2 rows". */
typedef struct {
    char text[40];
} value_words;
value_words value_describe(const source *s, value v);

/* The one length of the vectors among the operands; 0 if there is none, and -1 on a failure. */
int value_common_length(const source *s, const value *operands, int count, place at, fault *why);

/* Applies `act`, a function of `count` numbers, component by component. */
typedef value (*value_action)(source *s, const node *numbers, const void *detail, fault *why);
value value_map(source *s, value_action act, const void *detail, const value *operands, int count,
                place at, fault *why);

/* a + b, a - b, a*b, a/b or a^b. A matrix times a vector or a matrix is their product. */
value value_combine(source *s, char joint, value a, value b, place at, fault *why);
/* Fails unless the two have one shape. `verb` says what was to be done with them. */
bool value_check_alike(const source *s, value a, value b, const char *verb, place at, fault *why);

#endif
