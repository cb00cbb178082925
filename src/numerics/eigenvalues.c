#include "numerics/eigenvalues.h"

#include <math.h>

enum { MAX_SWEEPS = 60 };

static double size_of(double complex x) {
    return fabs(creal(x)) + fabs(cimag(x));
}

/* Without the library's care for infinities, which costs more than the product. */
static inline double complex times(double complex x, double complex y) {
    return CMPLX(creal(x) * creal(y) - cimag(x) * cimag(y),
                 creal(x) * cimag(y) + cimag(x) * creal(y));
}

typedef struct {
    double cosine;
    double complex sine;
} rotation;

/* Takes (x, y) to (r, 0). */
static rotation rotation_of(double complex x, double complex y) {
    double top = cabs(x), length = hypot(top, cabs(y));
    if (length < 1e-150)
        return (rotation){1, 0};
    return (rotation){top / length, times(top > 1e-200 ? x / top : 1, conj(y)) / length};
}

static void rotate(double complex *x, double complex *y, ptrdiff_t stride, ptrdiff_t count,
                   rotation r) {
    for (; count > 0; count--, x += stride, y += stride) {
        double complex first = *x;
        *x = r.cosine * first + times(r.sine, *y);
        *y = r.cosine * *y - times(conj(r.sine), first);
    }
}

/* A similarity in the plane (k, k + 1), on the columns `from`..hi and the rows lo..`to`. */
static void turn(double complex *a, ptrdiff_t n, ptrdiff_t k, rotation r, const ptrdiff_t block[2],
                 ptrdiff_t from, ptrdiff_t to) {
    rotate(a + k * n + from, a + (k + 1) * n + from, 1, block[1] - from + 1, r);
    rotate(a + block[0] * n + k, a + block[0] * n + k + 1, n, to - block[0] + 1,
           (rotation){r.cosine, conj(r.sine)});
}

/* The eigenvalue of the last 2 by 2 block that is nearer to its last entry. */
static double complex wilkinson_shift(const double complex *last, ptrdiff_t n) {
    double complex half = (last[-n - 1] - last[0]) / 2, product = last[-1] * last[-n];
    double complex root = csqrt(half * half + product);
    double complex far = cabs(half + root) > cabs(half - root) ? half + root : half - root;
    return far == 0 ? last[0] : last[0] - product / far;
}

void dense_eigenvalues(double complex *a, ptrdiff_t n) {
    double norm = 0;
    for (ptrdiff_t i = 0; i < n * n; i++)
        norm = fmax(norm, size_of(a[i]));
    for (ptrdiff_t column = 0; column + 2 < n; column++)
        for (ptrdiff_t k = n - 2; k > column; k--)
            if (size_of(a[(k + 1) * n + column]) > 1e-18 * norm)
                turn(a, n, k, rotation_of(a[k * n + column], a[(k + 1) * n + column]),
                     (ptrdiff_t[]){0, n - 1}, column, n - 1);
    for (ptrdiff_t hi = n - 1, sweeps = 0; hi > 0;) {
        ptrdiff_t lo = hi;
        while (lo > 0 && size_of(a[lo * n + lo - 1]) > 1e-14 * norm)
            lo--;
        if (lo == hi || ++sweeps > MAX_SWEEPS) {
            hi--, sweeps = 0;
            continue;
        }
        double complex *last = a + hi * n + hi;
        double complex shift = sweeps % 10 ? wilkinson_shift(last, n) : *last + size_of(last[-1]);
        for (ptrdiff_t k = lo; k < hi; k++) {
            ptrdiff_t from = k > lo ? k - 1 : lo;
            rotation r = rotation_of(a[k * n + from] - (k > lo ? 0 : shift), a[(k + 1) * n + from]);
            turn(a, n, k, r, (ptrdiff_t[]){lo, hi}, from, k + 2 < hi ? k + 2 : hi);
        }
    }
}
