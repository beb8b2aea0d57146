/* The largest value of a formula, between the nodes too: samples each cell, and closes in on the
 * most promising peaks. */
#include "problem/record/sample.h"

#include <math.h>

enum { MOST_PEAKS = 6, MOST_ZOOMS = 40, ZOOM_POINTS = 9 };

/* The value then misses a smooth peak by rounding, and a kink by this share of a leaf's change. */
static const double FINEST_BOX = 1e-9;

/* A sample that none of its neighbours exceeds. */
typedef struct {
    double promise; /* how high the peak beside it may be */
    leaf_part whole, around;
} sampled_peak;

/* The box between the neighbours of sample i. *values = the span of theirs. */
static leaf_part neighbourhood(const part_sample *sample, size_t leaf, size_t i, interval *values)
{
    const size_t index[2] = {i % sample->count[0], i / sample->count[0]};
    size_t from[2], to[2];
    leaf_part box = {.leaf = leaf};
    for (size_t d = 0; d < 2; d++) {
        from[d] = index[d] - (index[d] > 0);
        to[d] = index[d] + (index[d] + 1 < sample->count[d]);
        box.along[d] = (interval){sample->across[d][from[d]], sample->across[d][to[d]]};
    }
    *values = (interval){sample->values[i], sample->values[i]};
    for (size_t row = from[1]; row <= to[1]; row++)
        for (size_t column = from[0]; column <= to[0]; column++) {
            const double value = sample->values[column + row * sample->count[0]];
            values->low = value < values->low ? value : values->low;
            values->high = value > values->high ? value : values->high;
        }
    return box;
}

/* Keeps the peak among the MOST_PEAKS, which are sorted by falling promise. */
static void note_peak(sampled_peak *peaks, sampled_peak peak)
{
    size_t k = MOST_PEAKS;
    for (; k > 0 && peak.promise > peaks[k - 1].promise; k--)
        if (k < MOST_PEAKS)
            peaks[k] = peaks[k - 1];
    if (k < MOST_PEAKS)
        peaks[k] = peak;
}

/* The highest value near a peak. The box shrinks around its best sample, or follows one on its rim.
 */
static double close_in(const solution_state *state, const solution_measure *measure,
                       sampled_peak peak)
{
    double places[ZOOM_POINTS], best = -INFINITY;
    for (size_t i = 0; i < ZOOM_POINTS; i++)
        places[i] = 2 * (double)i / (ZOOM_POINTS - 1) - 1;
    leaf_part box = peak.around;
    for (int zoom = 0; zoom < MOST_ZOOMS; zoom++) {
        const part_sample sample = sample_part(state, measure, box, ZOOM_POINTS, places, false);
        size_t top = 0;
        for (size_t i = 1; i < sample.points; i++)
            top = sample.values[i] > sample.values[top] ? i : top;
        const bool has_risen = sample.values[top] > best;
        best = fmax(best, sample.values[top]);
        const size_t index[2] = {top % sample.count[0], top / sample.count[0]};
        for (size_t d = 0; d < 2; d++) {
            const interval whole = peak.whole.along[d];
            const double at = sample.across[d][index[d]];
            const bool follows =
                has_risen && index[d] % (ZOOM_POINTS - 1) == 0 && fabs(at) < 1 - FINEST_BOX;
            const double reach = width_of(box.along[d]) / (follows ? 2 : ZOOM_POINTS - 1);
            if (width_of(whole) > 0)
                box.along[d] = (interval){fmax(at - reach, -1), fmin(at + reach, 1)};
            else
                box.along[d] = whole;
        }
        if (width_of(box.along[0]) + width_of(box.along[1]) < FINEST_BOX)
            break;
    }
    return best;
}

double maximum_of(const solution_state *state, const solution_measure *measure)
{
    memory_pool *scratch = state->m->spec->store->scratch;
    const size_t across = (size_t)state->m->spec->mesh.p + 1;
    const double *places = crowded_places(scratch, across);
    const cell_list smooth = smooth_cells(state, measure);
    const leaf_part *parts = smooth.cells;
    sampled_peak peaks[MOST_PEAKS];
    for (size_t k = 0; k < MOST_PEAKS; k++)
        peaks[k].promise = -INFINITY;
    double best = -INFINITY;
    for (size_t k = 0; k < smooth.count; k++) {
        const pool_mark mark = pool_here(scratch);
        const part_sample sample = sample_part(state, measure, parts[k], across, places, false);
        for (size_t i = 0; i < sample.points; i++) {
            interval near;
            const leaf_part around = neighbourhood(&sample, parts[k].leaf, i, &near);
            if (isnan(sample.values[i]))
                return NAN;
            best = sample.values[i] > best ? sample.values[i] : best;
            if (sample.values[i] == near.high)
                note_peak(peaks, (sampled_peak){near.high + width_of(near), parts[k], around});
        }
        pool_rewind(scratch, mark);
    }
    for (size_t k = 0; k < MOST_PEAKS && peaks[k].promise > best; k++)
        best = fmax(best, close_in(state, measure, peaks[k]));
    return best;
}
