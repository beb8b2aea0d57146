/* Gauss's rule in each leaf. Where the integrand jumps or bends within one, that is halved. */
#include "problem/record/sample.h"

#include <math.h>

/* Halving ends at this depth, or before a leaf has more cells of one size: at a jump, at a kink. */
enum { MOST_HALVINGS = 40, MOST_CELLS_AT_JUMP = 256, MOST_CELLS_AT_KINK = 32 };

/* The integral over a part, by the rule alone. */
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

/* The directions, as bits, along which the integrand jumps or bends in the part. */
static unsigned directions_of_switches(const solution_state *state, const solution_measure *measure,
                                       leaf_part part)
{
    if (measure->switch_count == 0)
        return 0;
    const size_t count = (size_t)state->m->spec->mesh.p;
    const double *places = crowded_places(state->m->spec->store->scratch, count);
    const part_sample sample = sample_part(state, measure, part, count, places, true);
    const size_t row = sample.count[0];
    unsigned directions = 0;
    for (size_t n = 0; n < measure->switch_count * sample.points; n++) {
        const size_t i = n % sample.points;
        if (i % row > 0 && fabs(sample.values[n] - sample.values[n - 1]) > 0)
            directions |= 1U;
        if (i >= row && fabs(sample.values[n] - sample.values[n - row]) > 0)
            directions |= 2U;
    }
    return directions;
}

/* Appends the two or four parts that halving along those directions gives. */
static void add_halves(leaf_part part, unsigned directions, leaf_part *cells, size_t *count)
{
    for (unsigned upper = 0; upper < 4; upper++) {
        leaf_part half = part;
        for (size_t d = 0; d < 2; d++) {
            if (upper >> d & 1U)
                half.along[d].low = middle_of(part.along[d]);
            else if (directions >> d & 1U)
                half.along[d].high = middle_of(part.along[d]);
        }
        if (!(upper & ~directions))
            cells[(*count)++] = half;
    }
}

/* The integral over a leaf, or one edge. */
static double integral_over(const solution_state *state, const solution_measure *measure,
                            leaf_part whole)
{
    memory_pool *scratch = state->m->spec->store->scratch;
    const size_t most = measure->f->jumps ? MOST_CELLS_AT_JUMP : MOST_CELLS_AT_KINK;
    const leaf_part *cells = &whole;
    double sum = 0;
    for (size_t depth = 0, count = 1; count > 0; depth++) {
        const bool is_last = depth == MOST_HALVINGS || 2 * count > most;
        leaf_part *halves = pool_array(scratch, count, 4 * sizeof *halves);
        size_t half_count = 0;
        for (size_t k = 0; k < count; k++) {
            const pool_mark mark = pool_here(scratch);
            const unsigned directions =
                is_last ? 0 : directions_of_switches(state, measure, cells[k]);
            if (directions)
                add_halves(cells[k], directions, halves, &half_count);
            else
                sum += gauss_sum(state, measure, cells[k]);
            pool_rewind(scratch, mark);
        }
        cells = halves;
        count = half_count;
    }
    return sum;
}

double integral_of(const solution_state *state, const solution_measure *measure)
{
    size_t count = 0;
    const leaf_part *parts = parts_of(state, measure, &count);
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += integral_over(state, measure, parts[k]);
    return sum;
}
