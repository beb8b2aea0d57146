/* Cuts the domain, or some sides, into cells on which a formula is smooth. */
#include "problem/record/sample.h"

#include <math.h>

/* Halving ends at this depth. Gauss's rule then misses a jump, or a kink, by about 1e-12. */
enum { DEPTH_AT_JUMP = 40, DEPTH_AT_KINK = 16 };

/* Or before a leaf has more cells of one size: along a curve they double each time. A table's
 * points are allowed for on top. */
enum { MOST_CELLS_AT_JUMP = 256, MOST_CELLS_AT_KINK = 32 };

/* The directions, as bits, along which the formula jumps or bends in the part. */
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

/* Appends one cell. */
static void append_cell(memory_pool *pool, cell_list *list, leaf_part cell)
{
    list->cells = pool_extend(pool, list->cells, list->count, sizeof cell);
    list->cells[list->count++] = cell;
}

/* Appends the two or four parts that halving along those directions gives. */
static void add_halves(leaf_part part, unsigned directions, memory_pool *pool, cell_list *list)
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
            append_cell(pool, list, half);
    }
}

/* Appends the cells of a leaf, or of one edge. */
static void add_cells(const solution_state *state, const solution_measure *measure, leaf_part whole,
                      cell_list *smooth)
{
    memory_pool *scratch = state->m->spec->store->scratch;
    const bool jumps = measure->f->jumps;
    const size_t most =
        (jumps ? MOST_CELLS_AT_JUMP : MOST_CELLS_AT_KINK) + 4 * measure->table_points;
    cell_list open = {1, &whole};
    for (int depth = 0; open.count > 0; depth++) {
        const bool is_last =
            depth == (jumps ? DEPTH_AT_JUMP : DEPTH_AT_KINK) || 2 * open.count > most;
        cell_list halves = {0};
        for (size_t k = 0; k < open.count; k++) {
            const pool_mark mark = pool_here(scratch);
            const unsigned directions =
                is_last ? 0 : directions_of_switches(state, measure, open.cells[k]);
            pool_rewind(scratch, mark);
            if (directions)
                add_halves(open.cells[k], directions, scratch, &halves);
            else
                append_cell(scratch, smooth, open.cells[k]);
        }
        open = halves;
    }
}

cell_list smooth_cells(const solution_state *state, const solution_measure *measure)
{
    const size_t dimension = state->m->spec->dimension, edges = measure->sides ? 2 * dimension : 1;
    cell_list smooth = {0};
    for (size_t n = 0; n < steklov_mesh_leaf_count(state->m->mesh) * edges; n++) {
        const size_t edge = n % edges;
        leaf_part part = {n / edges, {{-1, 1}, {dimension == 2 ? -1 : 1, 1}}};
        if (measure->sides) {
            const size_t side =
                steklov_mesh_edge_side(state->m->mesh, part.leaf, (steklov_side)edge);
            if (side == STEKLOV_NONE || !measure->sides[side])
                continue;
            part.along[edge / 2].low = part.along[edge / 2].high = edge % 2 ? 1 : -1;
        }
        add_cells(state, measure, part, &smooth);
    }
    return smooth;
}
