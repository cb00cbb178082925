/* The problems on bounded domains: what `problem.bounded` points at. Each `scheme` is the
 * catalogue name of the formulas, or NULL if they are the file's own. */
#ifndef TRUSTED_PROOF_BOUNDED_PROBLEMS_H
#define TRUSTED_PROOF_BOUNDED_PROBLEMS_H

#include "trusted/lang/problem.h"

enum {
    MAX_DUCT_CELLS = 200000,
    MAX_RUN_CELLS = 10000,
    MAX_RUN_CELL_STEPS = 10000000,
    MAX_AIRFOIL_COLUMNS = 1000,
    MAX_AIRFOIL_ROWS = 400
};

/* f(u)_x + b(x, u) = 0 on the mesh x = j/N, j = 0..N. */
typedef struct {
    slong N;
    node f, speed; /* f and f' of input 0 */
    node b;        /* of the inputs x, u */
    node equation; /* of u_{j-1}, u_j, u_{j+1} and j */
    node u_minus, u_plus;
    node u_min, u_max; /* NO_NODE where the file sets no limit */
    slong shock;       /* for the search: which zero of J, from 1; or 0 */
    bool has_source;   /* the file or its scheme defines `source` */
    const char *scheme;
} duct_problem;

/* u_t + p(v)_x = d u_xx, v_t - u_x = d v_xx on the mesh x = j dx, j = 0..cells. */
typedef struct {
    slong cells, steps;
    node dx, dt; /* rational */
    node p;      /* of input 0 */
    node v_b, c;
    node u0, v0; /* of input 0, which is x */
    /* Of u and v at j - 1, j and j + 1 after a step, then of the same six before it. */
    node equations[2];
    node dt_limit, dx_limit; /* the mesh conditions; dx_limit may be NO_NODE */
    const char *conditions;  /* the same in words */
    const char *scheme;
} p_system_problem;

/* f(phi_x)_x = phi_yy on the mesh (j dx, k dy), j = 0..N, k = 0..M. */
typedef struct {
    slong N, M;
    node dx, dy;   /* rational */
    node f, speed; /* f and f' of input 0 */
    node g;        /* of inputs 0, 1 */
    node wall;     /* phi_y below row 0, of input 0, which is j */
    /* Of phi at the columns j - 2..j + 1, phi at the rows k - 1 and k + 1, and the wall's phi_y. */
    node equation;
    node cfl; /* for time steps */
    const char *scheme;
} airfoil_problem;

/* The catalogue's schemes for each model, ended by NULL. The duct's lorenz_2 is its first scheme
 * with a source. */
extern const char *const DUCT_SCHEMES[], *const RUN_SCHEMES[], *const AIRFOIL_SCHEMES[];
enum { LORENZ_2 = 2 };

/* Each reads its model's definitions into pr->bounded. */
bool duct_read(problem *pr, fault *why);
bool p_system_read(problem *pr, fault *why);
bool airfoil_read(problem *pr, fault *why);
/* Sets pr->givens from pr->canonical. */
bool bounded_note_givens(problem *pr, fault *why);

#endif
