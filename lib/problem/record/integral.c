/* An integral, by Gauss's rule in each cell. */
#include "problem/record/sample.h"

/* The integral over one cell. */
static double gauss_sum(const solution_state *state, const solution_measure *measure,
                        leaf_part part)
{
    const double *points = NULL, *weights = NULL;
    const size_t count = steklov_mesh_gauss_rule(state->m->mesh, &points, &weights);
    const part_sample sample = sample_part(state, measure, part, count, points, false);
    double sum = 0;
    for (size_t i = 0; i < sample.points; i++) {
        const size_t index[2] = {i % sample.count[0], i / sample.count[0]};
        double weight = sample.stretch[i];
        for (size_t d = 0; d < 2; d++)
            weight *= sample.count[d] > 1 ? weights[index[d]] * width_of(part.along[d]) / 2 : 1;
        sum += weight * sample.values[i];
    }
    return sum;
}

double integral_of(const solution_state *state, const solution_measure *measure)
{
    memory_pool *scratch = state->m->spec->store->scratch;
    const cell_list smooth = smooth_cells(state, measure);
    double sum = 0;
    for (size_t k = 0; k < smooth.count; k++) {
        const pool_mark mark = pool_here(scratch);
        sum += gauss_sum(state, measure, smooth.cells[k]);
        pool_rewind(scratch, mark);
    }
    return sum;
}
