/* A problem: what a file claims, before any of it is checked. */
#ifndef TRUSTED_LANG_PROBLEM_H
#define TRUSTED_LANG_PROBLEM_H

#include "trusted/lang/source.h"
#include "trusted/lang/tableau.h"

typedef enum { MODEL_SHOCK, MODEL_DUCT, MODEL_P_SYSTEM, MODEL_AIRFOIL } problem_model;
typedef enum {
    CLAIM_PROFILE, /* every q, with the wrap from 1 to 0; q_lo = 0, q_hi = 1 */
    CLAIM_RANGE,   /* q in [q_lo, q_hi], within [0, 1]; but see KIND_NEGATIVE_MASS */
    CLAIM_SINGLE,  /* q = q_lo = q_hi */
    CLAIM_SAMPLES  /* q = i / samples for i = 0..samples */
} shock_claim;

enum { MAX_HALF_STENCIL = 8, MAX_WINDOW = 20000, MAX_SAMPLES = 100000000 /* and M */ };

enum { MAX_COMPONENTS = 8 };

/* In the order of PROPERTY_WORDS. No certificate claims PROPERTY_BEST. */
typedef enum {
    PROPERTY_STABLE,
    PROPERTY_TRAPPING,
    PROPERTY_EXISTS,
    PROPERTY_UNSTABLE,
    PROPERTY_LINEARLY_STABLE,
    PROPERTY_BEST
} shock_property;

typedef enum { STEP_EXPLICIT, STEP_BACKWARD_EULER, STEP_SEMI_DISCRETE } step_kind;

/* What sets a problem apart from a scalar shock with explicit steps. A theorem gets such a problem
 * only if its method says that it takes the kind. */
enum {
    KIND_SYSTEM = 1,
    KIND_BACKWARD_EULER = 2,
    KIND_SEMI_DISCRETE = 4,
    KIND_WAVE_NUMBER = 8,
    KIND_NEGATIVE_MASS = 16, /* -1 <= q_lo < 0 */
    KIND_WEIGHT_SUM = 32 /* the weights of the tableau do not sum to 1, as when they are rounded */
};

/* The formulas, component by component; for a scalar too, with n = 1. */
typedef struct {
    int n;
    node f[MAX_COMPONENTS]; /* of inputs 0..n-1 */
    node g[MAX_COMPONENTS]; /* input l*n + c is component c of argument l, both from 0 */
    node u_minus[MAX_COMPONENTS], u_plus[MAX_COMPONENTS];
    /* In radians per cell along the front; NO_NODE if the claim is in one dimension. */
    node wave_number;
    /* With a wave number: the numerical flux along the front, with the inputs of g. dy = dx. */
    node g_transverse[MAX_COMPONENTS];
    const char *name; /* the catalogue system that f is, or NULL */
} shock_system;

/* A shock on the whole line. */
typedef struct {
    int p; /* g has 2p arguments */
    shock_system system;
    node f, g; /* f of input 0; g of inputs 0..2p-1. These four are NO_NODE for a system. */
    node u_minus, u_plus;
    node lambda;       /* 1 for STEP_SEMI_DISCRETE */
    bool conjugate;    /* u_plus is by definition a root of f(u) = f(u_minus) */
    bool counts_sonic; /* g assumes that f' has just `sonic_points` zeros on the states it meets */
    int sonic_points;
    node sonic; /* that zero, if there is one */
    step_kind stepping;
    time_method time;
    const tableau *tableau; /* unless STEP_EXPLICIT, Euler's, which has the same steady states */
    tableau *own_tableau;   /* to be freed */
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
    shock_property property; /* MODEL_SHOCK */
    /* The method of the certificate that the problem is from. For a file, the one that it names,
     * or else the default: the search may then choose another. */
    const char *method;
    bool names_method; /* no other will do */
    char *canonical;   /* source_canonical: all that a certificate keeps of the file */
    char *givens; /* the canonical lines that, with the scheme's name, say which equations are meant
                   */
    shock_problem shock; /* MODEL_SHOCK */
    void *bounded;       /* the other models' formulas and settings; one block, freed with free */
} problem;

/* Owns `s`, even on failure. NULL if `s` is. trusted/cert/problems.h fills it in. */
problem *problem_new(source *s, fault *why);
void problem_free(problem *pr);

/* The KIND_ flags of a problem. */
unsigned problem_kinds(const problem *pr);
/* Refuses a problem with a kind that is not among `taken`. `who` is the subject of the message. */
bool problem_within(const problem *pr, unsigned taken, const char *who, fault *why);

/* The words of the setting `property`, and then NULL. */
extern const char *const PROPERTY_WORDS[];
/* Reads pr->shock, and pr->method from the NULL-ended `methods`, whose first is the default. */
bool shock_read(problem *pr, const char *const *methods, fault *why);
/* Sets pr->givens and pr->shock.scheme from pr->canonical. `name` labels messages. */
bool shock_note_givens(problem *pr, const char *name, fault *why);

#endif
