/* One way to time every solver. */
#ifndef BENCHMARK_TIMING_H
#define BENCHMARK_TIMING_H

#include "cases.h"
#include "machine.h"

typedef struct {
    double bytes, peak_bytes; /* kept by a factorization; held at once while it was built */
    double flops;             /* in one solve; 0 if the solver does not say */
    double build_flops;       /* the same in the factorization */
} factor_size;

/* Whether an ordering's predicted fill is near enough the least so far to be worth factoring. */
bool is_promising(double predicted_fill, double *least_fill);

typedef struct {
    const char *name;
    const char *const *orderings; /* ends with NULL */
    bool threads_in_blas;         /* its only parallelism is that of the BLAS */

    /* `prepare` converts the matrix, and is not timed. `factor` gives NULL if it lacks the
     * ordering, or if that is not promising. */
    void *(*prepare)(const stage_system *system);
    void (*unprepare)(void *input);
    void *(*factor)(const stage_system *system, void *input, size_t ordering, factor_size *size);
    void (*solve)(void *factors, double *load_then_solution);
    void (*release)(void *factors);
} direct_solver;

/* The "orderings" of the first are its usual path, and its dense one. */
extern const direct_solver with_steklov, with_mumps_real, with_mumps_complex, with_umfpack;
enum { USUAL_PATH, DENSE_PATH };

typedef struct {
    const direct_solver *solver;
    size_t ordering;
    int threads;
} solver_setting;

typedef struct {
    solver_setting setting;
    bool done;                           /* false if `factor` gave NULL */
    double build_seconds, solve_seconds; /* medians */
    double residual;
    factor_size size;
    machine_limits machine; /* for the caller to fill */
} timing;

/* Factors `builds` times, and then solves for a new load each time. */
timing time_solver(const stage_system *system, void *input, solver_setting setting, size_t builds);

/* Sorts the values. */
double median(size_t count, double *values);

#endif
