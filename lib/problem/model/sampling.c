#include "problem/model/sampling.h"

#include <math.h>

enum { MOST_SAMPLES = 509 };

steklov_points some_nodes(const problem_model *m)
{
    memory_pool *scratch = m->spec->store->scratch;
    const size_t inside = steklov_mesh_interior_count(m->mesh);
    const size_t count = inside < MOST_SAMPLES ? inside : MOST_SAMPLES;
    double *x = pool_array(scratch, count, sizeof *x), *y = pool_array(scratch, count, sizeof *y);
    for (size_t i = 0; i < count; i++) {
        x[i] = steklov_mesh_x(m->mesh)[i * inside / count];
        y[i] = steklov_mesh_y(m->mesh)[i * inside / count];
    }
    return (steklov_points){count, m->spec->start, x, y, NULL, NULL};
}

double *values_at(const problem_model *m, const formula *f, const steklov_points *at)
{
    formula_store *store = m->spec->store;
    double *values = pool_array(store->scratch, at->count, m->spec->reals * sizeof *values);
    if (program_run(program_compile(store, m->spec->reals, 1, &f), &(steklov_state){.at = at},
                    &values))
        longjmp(*store->scratch->escape, 1);
    return values;
}

interval moduli_at(const problem_model *m, const formula *f, const steklov_points *at)
{
    const double *values = values_at(m, f, at);
    interval moduli = {INFINITY, 0};
    for (size_t i = 0; i < at->count; i++) {
        const double size =
            m->spec->reals == 2 ? hypot(values[2 * i], values[2 * i + 1]) : fabs(values[i]);
        if (isfinite(size))
            moduli = including(moduli, size);
    }
    return moduli;
}

double extent_of(const problem_model *m, size_t d)
{
    const double *at = d == STEKLOV_X ? steklov_mesh_x(m->mesh) : steklov_mesh_y(m->mesh);
    interval span = {INFINITY, -INFINITY};
    for (size_t i = steklov_mesh_interior_count(m->mesh); i < m->nodes; i++)
        span = including(span, at[i]);
    return width_of(span);
}
