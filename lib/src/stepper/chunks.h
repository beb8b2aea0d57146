/* Work on the interior nodes, a *chunk* of a few leaves at a time while they are in the cache. */
#ifndef STEKLOV_CHUNKS_H
#define STEKLOV_CHUNKS_H

#include "stepper/equations.h"

/* One thread's memory. Each array but `work` holds one chunk of a field. */
typedef struct {
    double **u;             /* per field, for the call of h */
    double **ux, **uy, **h; /* per unknown */
    const double **ut;      /* per unknown: the u of its velocity, or NULL */
    double *spare;
    double *work; /* for the operator */
} chunk_scratch;

typedef struct {
    const pde_system *system;
    size_t leaves; /* in a chunk */
    int threads;
    chunk_scratch *scratch; /* per thread */
} chunk_runner;

typedef struct {
    const pde_system *system;
    size_t first_leaf, leaf_count;
    size_t first_node, node_count;
    size_t start, length; /* in doubles, within a field */
    size_t thread;
    const chunk_scratch *scratch;
} leaf_chunk;

typedef steklov_status chunk_work(void *context, const leaf_chunk *chunk, steklov_error *error);

/* Work that calls back runs on one thread, unless the caller's functions are `concurrent`. */
steklov_status sk_create_chunks(const pde_system *system, bool concurrent, memory_pool *pool,
                                chunk_runner *runner, steklov_error *error);

/* Does the work on every chunk, and reports the first that fails. */
steklov_status sk_for_chunks(const chunk_runner *runner, chunk_work *work, void *context,
                             steklov_error *error);

/* Where the chunk's part of unknown k starts, in an array of one field per unknown. */
static inline size_t sk_offset(const leaf_chunk *chunk, size_t k)
{
    return k * chunk->system->field + chunk->start;
}

/* ---- sources.c: the caller's two terms, on a chunk ---- */

/* out += weight f(t) / kappa, for the chunk's part of unknown k. */
steklov_status sk_add_forcing(const leaf_chunk *chunk, size_t k, double t, double weight,
                              double *out, steklov_error *error);

/* out = dt h(u + increment, t) / kappa. Those two are states, and increment may be NULL; out has
 * one field per unknown. */
steklov_status sk_evaluate_h(const leaf_chunk *chunk, double t, double dt, const double *u,
                             const double *increment, double *out, steklov_error *error);

#endif
