#include "problem/eigen/arnoldi.h"

#ifdef STEKLOV_HAVE_ARPACK

#include <arpack.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

enum { LEAST_BASIS = 20, MOST_RESTARTS = 300 };

/* LAPACK's. The last two arguments are the lengths of the first two. */
void zgeev_(const char *left, const char *right, const int *n, double complex *a, const int *lda,
            double complex *values, double complex *vl, const int *ldvl, double complex *vr,
            const int *ldvr, double complex *work, const int *lwork, double *rwork, int *info,
            size_t left_length, size_t right_length);

/* ARPACK keeps its state in static variables. */
static pthread_mutex_t arpack_lock = PTHREAD_MUTEX_INITIALIZER;

steklov_status require_arpack(steklov_error *error)
{
    (void)error;
    return STEKLOV_OK;
}

/* Room for that many values, real or complex. OpenBLAS 0.3.21 reads one past a complex vector. */
static void *room_for(memory_pool *pool, size_t count, size_t reals)
{
    return pool_array(pool, count + 1, reals * sizeof(double));
}

/* ARPACK's arguments, by its own names. The arrays hold real or complex values. */
typedef struct {
    linear_map map;
    a_int n, nev, ncv, lworkl, ido, info, iparam[11], ipntr[14], *select;
    double tol, *rwork;
    void *resid, *v, *workd, *workl, *workev, *z;
    double *values; /* complex ones; or ncv + 1 real parts, and then the imaginary ones */
} arnoldi;

/* Lets ARPACK work until it needs a product or has ended. */
static void iterate(arnoldi *a)
{
    if (a->map.reals == 1)
        dnaupd_c(&a->ido, "I", a->n, "LM", a->nev, a->tol, a->resid, a->ncv, a->v, a->n, a->iparam,
                 a->ipntr, a->workd, a->workl, a->lworkl, &a->info);
    else
        znaupd_c(&a->ido, "I", a->n, "LM", a->nev, a->tol, a->resid, a->ncv, a->v, a->n, a->iparam,
                 a->ipntr, a->workd, a->workl, a->lworkl, a->rwork, &a->info);
}

/* Sets the eigenvalues, and leaves their Schur vectors in the first columns of v. */
static void extract(arnoldi *a)
{
    if (a->map.reals == 1)
        dneupd_c(1, "P", a->select, a->values, a->values + a->ncv + 1, a->z, a->n, 0, 0, a->workev,
                 "I", a->n, "LM", a->nev, a->tol, a->resid, a->ncv, a->v, a->n, a->iparam, a->ipntr,
                 a->workd, a->workl, a->lworkl, &a->info);
    else
        zneupd_c(1, "P", a->select, (void *)a->values, a->z, a->n, 0, a->workev, "I", a->n, "LM",
                 a->nev, a->tol, a->resid, a->ncv, a->v, a->n, a->iparam, a->ipntr, a->workd,
                 a->workl, a->lworkl, a->rwork, &a->info);
}

/* The whole iteration, under the lock. */
static steklov_status run_arnoldi(arnoldi *a, steklov_error *error)
{
    double *work = a->workd;
    for (iterate(a); a->ido == 1 || a->ido == -1; iterate(a))
        TRY(a->map.apply(a->map.user, work + a->map.reals * (size_t)(a->ipntr[0] - 1),
                         work + a->map.reals * (size_t)(a->ipntr[1] - 1), error));
    if (a->info >= 0 && a->iparam[4] > 0)
        extract(a);
    if (a->info != 0 || a->iparam[4] == 0)
        return fail_with(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION, error,
                         "the eigenvalues did not converge (ARPACK's code %d)", (int)a->info);
    return STEKLOV_OK;
}

steklov_status dominant_space(memory_pool *pool, linear_map map, size_t count, double tolerance,
                              const double *start, invariant_space *space, steklov_error *error)
{
    const size_t n = map.doubles / map.reals, reals = map.reals;
    const size_t ncv = (size_t)fmin(fmax(2 * (double)count + 2, LEAST_BASIS), (double)n);
    const size_t lworkl = 3 * ncv * (ncv + 2);
    if (n > INT_MAX / ncv)
        return bad_input(STEKLOV_CAUSE_LIMIT, error,
                         "%zu vectors of %zu values are more than ARPACK can count", ncv, n);
    arnoldi a = {map,
                 (a_int)n,
                 (a_int)count,
                 (a_int)ncv,
                 (a_int)lworkl,
                 .info = 1 /* there is a start */,
                 .iparam = {[0] = 1 /* exact shifts */, [2] = MOST_RESTARTS, [3] = 1, [6] = 1},
                 .tol = tolerance};
    a.select = pool_array(pool, ncv, sizeof *a.select);
    a.rwork = room_for(pool, ncv, 1);
    a.resid = memcpy(room_for(pool, n, reals), start, map.doubles * sizeof *start);
    a.z = a.v = room_for(pool, n * ncv, reals);
    a.workd = room_for(pool, 3 * n, reals);
    a.workl = room_for(pool, lworkl, reals);
    a.workev = room_for(pool, 3 * ncv, reals);
    a.values = room_for(pool, ncv, 2);
    pthread_mutex_lock(&arpack_lock);
    const steklov_status status = run_arnoldi(&a, error);
    pthread_mutex_unlock(&arpack_lock);
    TRY(status);
    *space = (invariant_space){(size_t)a.iparam[4], a.v, 0};
    for (size_t k = 0; k < space->count; k++) {
        const double complex value = reals == 1 ? a.values[k] + I * a.values[ncv + 1 + k]
                                                : a.values[2 * k] + I * a.values[2 * k + 1];
        space->largest = cabs(value) > cabs(space->largest) ? value : space->largest;
    }
    return STEKLOV_OK;
}

steklov_status small_eigenproblem(memory_pool *pool, size_t n, const double complex *matrix,
                                  small_spectrum *found, steklov_error *error)
{
    const int size = (int)n, length = 64 * size;
    int info = 0;
    double complex *copy = memcpy(room_for(pool, n * (n + 1), 2), matrix, n * n * sizeof *matrix);
    double complex *left = room_for(pool, n * n, 2), *right = room_for(pool, n * n, 2);
    *found = (small_spectrum){room_for(pool, n, 2), right, room_for(pool, n, 1)};
    zgeev_("V", "V", &size, copy, &size, found->values, left, &size, right, &size,
           room_for(pool, (size_t)length, 2), &length, room_for(pool, 2 * n, 1), &info, 1, 1);
    for (size_t k = 0; k < n; k++) {
        double complex cosine = 0; /* both vectors have the length 1 */
        for (size_t i = k * n; i < (k + 1) * n; i++)
            cosine += conj(left[i]) * right[i];
        found->conditions[k] = 1 / cabs(cosine);
    }
    return info == 0 ? STEKLOV_OK
                     : fail_with(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION, error,
                                 "the eigenvalues did not converge (LAPACK's code %d)", info);
}

#else

steklov_status require_arpack(steklov_error *error)
{
    return bad_input(STEKLOV_CAUSE_UNSUPPORTED, error,
                     "eigenvalues need ARPACK, and this Steklov was built without it. Install it "
                     "(Debian: libarpack2-dev), and configure and build again");
}

steklov_status dominant_space(memory_pool *pool, linear_map map, size_t count, double tolerance,
                              const double *start, invariant_space *space, steklov_error *error)
{
    (void)pool, (void)map, (void)count, (void)tolerance, (void)start, (void)space;
    return require_arpack(error);
}

steklov_status small_eigenproblem(memory_pool *pool, size_t n, const double complex *matrix,
                                  small_spectrum *found, steklov_error *error)
{
    (void)pool, (void)n, (void)matrix, (void)found;
    return require_arpack(error);
}

#endif
