/* All eigenvalues of a small dense matrix, in doubles and with no guarantee. */
#ifndef NUMERICS_EIGENVALUES_H
#define NUMERICS_EIGENVALUES_H

#include <complex.h>
#include <stddef.h>

/* `a` is n by n, by rows. It is overwritten, and the eigenvalues end on its diagonal. */
void dense_eigenvalues(double complex *a, ptrdiff_t n);

#endif
