/* What scripts/mutate.py puts into its copy of the checker. The copy holds every mutant, and the
 * environment variable MUTANT switches one of them on. */
#ifndef MUTATION_SWITCH_H
#define MUTATION_SWITCH_H

extern int mutant_chosen;
/* If not NULL, one byte for each mutant: whether it could have changed this run. */
extern volatile char *mutant_seen;

static inline int mutant_on(int id) {
    if (mutant_seen && !mutant_seen[id])
        mutant_seen[id] = 1;
    return id == mutant_chosen;
}

/* The mutants id, id + 1 and id + 2 of a condition: always true, always false, flipped. */
static inline int mutant_test(int id, int value) {
    return mutant_on(id + value) | mutant_on(id + 2) ? !value : value;
}

/* The one mutant of a loop's condition. */
static inline int mutant_flip(int id, int value) {
    return mutant_on(id) ? !value : value;
}

/* The one mutant of a guard: its refusal is ignored. */
static inline int mutant_pass(int id, int value) {
    return value || mutant_on(id);
}

#endif
