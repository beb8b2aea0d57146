/* What the two peers that use FFTW share. */
#ifndef RACE_SPECTRAL_H
#define RACE_SPECTRAL_H

/* Without this, gcc tests each complex product for NaN, and cannot vectorise it. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC optimize("cx-limited-range", "fp-contract=fast")
#endif

#include "entrant.h"

#include <complex.h> /* before fftw3.h, which then takes its type */
#include <math.h>

#include <fftw3.h>

/* A loop between transforms gets the widest vectors that the processor has. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define VECTORISED
#endif

enum { BATCH = 4 }; /* lines that are transformed together: a line of the cache holds four values */
enum { PLANNING = FFTW_MEASURE | FFTW_DESTROY_INPUT };

typedef struct {
    int points, steps; /* the points are per side, and a multiple of BATCH */
} spectral_settings;

/* Reads --points N --steps N. */
spectral_settings spectral_settings_of(const race_task *task);

/* Zeroed memory from the task's pool, aligned for vector instructions. */
void *spectral_array(const race_task *task, size_t count, size_t size);

/* Room for a row of complex values: an odd number of cache lines, so that a column spreads over
 * the whole cache. */
static inline size_t padded(size_t count)
{
    return (((count + BATCH - 1) / BATCH) | 1U) * BATCH;
}

/* exp(i phase) */
static inline double complex turn(double phase)
{
    return cos(phase) + I * sin(phase);
}

#endif
