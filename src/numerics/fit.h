/* Polynomials through converged shocks. */
#ifndef NUMERICS_FIT_H
#define NUMERICS_FIT_H

#include <stddef.h>

enum { MAX_FIT_DEGREE = 16 };

/* Chebyshev-Lobatto point i of degree + 1, rising from -1 to 1; 0 for degree 0. */
double fit_node(int i, int degree);
/* In place: data[i * stride], the value at fit_node(i), becomes the coefficient of T_i. */
void fit_chebyshev(double *data, size_t stride, int degree);
/* In place: the coefficients of T_i become those of t^i. */
void fit_monomials(double *data, size_t stride, int degree);

#endif
