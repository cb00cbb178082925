/* A problem: what a file claims, before any of it is checked. */
#ifndef TRUSTED_LANG_PROBLEM_H
#define TRUSTED_LANG_PROBLEM_H

#include "trusted/lang/source.h"
#include "trusted/lang/tableau.h"

typedef enum { MODEL_SHOCK, MODEL_DUCT, MODEL_P_SYSTEM, MODEL_AIRFOIL } problem_model;
typedef enum {
    CLAIM_PROFILE, /* every q, with the wrap from 1 to 0; q_lo = 0, q_hi = 1 */
    CLAIM_RANGE,   /* q in [q_lo, q_hi], within [0, 1] */
    CLAIM_SINGLE,  /* q = q_lo = q_hi */
    CLAIM_SAMPLES  /* q = i / samples for i = 0..samples */
} shock_claim;

enum { MAX_HALF_STENCIL = 8, MAX_WINDOW = 20000, MAX_SAMPLES = 100000000 /* and M */ };

/* A shock on the whole line. */
typedef struct {
    int p;     /* g has 2p arguments */
    node f, g; /* f of input 0; g of inputs 0..2p-1 */
    node u_minus, u_plus, lambda;
    bool conjugate;    /* u_plus is by definition a root of f(u) = f(u_minus) */
    bool counts_sonic; /* g assumes that f' has just `sonic_points` zeros on the states it meets */
    int sonic_points;
    node sonic; /* that zero, if there is one */
    time_method time;
    const tableau *tableau;
    shock_claim claim;
    fmpq_t q_lo, q_hi;
    slong samples;
    const char *parameter; /* the name of the constant with a range, or NULL */
    fmpq_t parameter_lo, parameter_hi;
    fmpq_t alpha, beta, sigma; /* zero where the file leaves them to the search */
    slong J, M;                /* likewise */
    const char *scheme; /* the catalogue scheme that g is on all states of a proof, or NULL */
} shock_problem;

typedef struct {
    source *source;
    graph *graph;
    problem_model model;
    const char *method; /* "segments", "jiang_yu", or a bounded-domain model's own */
    char *canonical;    /* source_canonical: all that a certificate keeps of the file */
    char *givens; /* the canonical lines that, with the scheme's name, say which equations are meant
                   */
    shock_problem shock; /* MODEL_SHOCK */
    void *bounded;       /* the other models' formulas and settings; one block, freed with free */
} problem;

/* Owns `s`, even on failure. NULL if `s` is. trusted/cert/problems.h fills it in. */
problem *problem_new(source *s, fault *why);
void problem_free(problem *pr);

/* The words of the setting `time`, in the order of time_method, and then NULL. */
extern const char *const TIME_WORDS[];
/* Reads pr->shock, and pr->method from the NULL-ended `methods`, whose first is the default. */
bool shock_read(problem *pr, const char *const *methods, fault *why);
/* Sets pr->givens and pr->shock.scheme from pr->canonical. `name` labels messages. */
bool shock_note_givens(problem *pr, const char *name, fault *why);

#endif
