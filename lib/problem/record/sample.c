#include "problem/record/sample.h"

#include <math.h>

/* A formula that jumps is taken this far inside a leaf, so that it has the value of that side. */
static const double INSET = 1e-10;

const double *crowded_places(memory_pool *pool, size_t count)
{
    double *places = pool_array(pool, count, sizeof *places);
    for (size_t i = 0; i < count; i++)
        places[i] = -cos(M_PI * (double)i / (double)(count - 1));
    return places;
}

/* Fills the grid from one of the state's fields. That fails only for want of memory. */
static void fill(const solution_state *state, size_t field, const steklov_leaf_grid *grid)
{
    const problem_model *m = state->m;
    if (steklov_field_in_leaf(m->mesh, m->scalar, state->u + field * m->length, grid, NULL))
        longjmp(*m->spec->store->scratch->escape, 1);
}

/* Sets the stretch and, on an edge, the outward normals, from the grid's Jacobian. */
static void find_geometry(const steklov_leaf_grid *grid, leaf_part part, const bool *sides,
                          part_sample *sample, double *const normal[2])
{
    const size_t across = width_of(part.along[0]) == 0 ? 0 : 1;
    for (size_t i = 0; i < sample->points; i++) {
        const double j[2][2] = {{grid->jacobian[0][0][i], grid->jacobian[0][1][i]},
                                {grid->jacobian[1][0][i], grid->jacobian[1][1][i]}};
        const double determinant = j[0][0] * j[1][1] - j[0][1] * j[1][0];
        sample->stretch[i] = sides ? hypot(j[0][1 - across], j[1][1 - across]) : fabs(determinant);
        if (!sides)
            continue;
        /* The gradient of that coordinate is a row of the inverse. */
        const double scale = copysign(1 / sample->stretch[i], determinant * part.along[across].low);
        normal[across][i] = scale * j[1 - across][1 - across];
        normal[1 - across][i] = -scale * j[across][1 - across];
    }
}

/* Samples the unknowns and derivatives that the measure holds: fields[SYMBOL - SYMBOL_U][unknown],
 * with u_t in the last place. */
static void sample_unknowns(const solution_state *state, const solution_measure *measure,
                            steklov_leaf_grid shape, size_t points,
                            const double *fields[4][MOST_UNKNOWNS])
{
    const problem_spec *spec = state->m->spec;
    size_t velocity = spec->names.count;
    for (size_t k = 0; k < spec->names.count; k++) {
        double *arrays[4] = {0};
        for (size_t n = 0; n < measure->arguments.count; n++) {
            const formula *f = measure->arguments.items[n];
            const size_t place = f->symbol == SYMBOL_UT ? 3 : f->symbol - SYMBOL_U;
            if (f->unknown == k && f->symbol != SYMBOL_INTEGRAL)
                fields[place][k] = arrays[place] =
                    pool_array(spec->store->scratch, points, spec->reals * sizeof(double));
        }
        steklov_leaf_grid grid = shape;
        grid.u = arrays[0];
        grid.ux = arrays[1];
        grid.uy = arrays[2];
        if (grid.u || grid.ux || grid.uy)
            fill(state, k, &grid);
        grid = shape;
        grid.u = arrays[3];
        if (grid.u)
            fill(state, velocity, &grid);
        velocity += spec->unknowns[k].is_wave;
    }
}

/* A sample that has only its positions. */
static part_sample positions_in(memory_pool *pool, leaf_part part, size_t count,
                                const double *places, double reach)
{
    part_sample sample = {.points = 1};
    for (size_t d = 0; d < 2; d++) {
        const interval along = part.along[d];
        sample.count[d] = width_of(along) > 0 ? count : 1;
        sample.points *= sample.count[d];
        sample.across[d] = pool_array(pool, sample.count[d], sizeof(double));
        for (size_t i = 0; i < sample.count[d]; i++)
            sample.across[d][i] =
                fmin(fmax(middle_of(along) + places[i] * width_of(along) / 2, -reach), reach);
    }
    return sample;
}

part_sample sample_part(const solution_state *state, const solution_measure *measure,
                        leaf_part part, size_t count, const double *places, bool of_switches)
{
    const problem_spec *spec = state->m->spec;
    memory_pool *scratch = spec->store->scratch;
    part_sample sample = positions_in(scratch, part, count, places,
                                      of_switches || measure->f->jumps ? 1 - INSET : INFINITY);
    const size_t n = sample.points, results = of_switches ? measure->switch_count : 1;
    const steklov_leaf_grid shape = {sizeof shape,
                                     part.leaf,
                                     {sample.count[0], sample.count[1]},
                                     .across = {sample.across[0], sample.across[1]}};
    steklov_leaf_grid grid = shape;
    double *room = pool_array(scratch, n, 9 * sizeof *room), *normal[] = {room, room + n};
    grid.x = room + 2 * n;
    grid.y = room + 3 * n;
    sample.stretch = room + 4 * n;
    const bool needs_geometry = measure->kind == INTEGRAL || measure->sides;
    for (size_t k = 0; k < 4 && needs_geometry; k++)
        grid.jacobian[k / 2][k % 2] = room + (5 + k) * n;
    if (needs_geometry || measure->f->uses & (USES(SYMBOL_X) | USES(SYMBOL_Y)))
        fill(state, 0, &grid);
    if (needs_geometry)
        find_geometry(&grid, part, measure->sides, &sample, normal);

    const double *fields[4][MOST_UNKNOWNS];
    sample_unknowns(state, measure, shape, n, fields);
    const steklov_points at = {n, state->t, grid.x, grid.y, normal[0], normal[1]};
    const steklov_state values = {&at,       fields[0], fields[1],
                                  fields[2], fields[3], .integral = state->measured};
    double **outputs = pool_array(scratch, results, sizeof *outputs);
    sample.values = pool_array(scratch, results * n, spec->reals * sizeof(double));
    for (size_t k = 0; k < results; k++)
        outputs[k] = sample.values + k * n * spec->reals;
    if (program_run(of_switches ? measure->switch_program : measure->program, &values, outputs))
        longjmp(*scratch->escape, 1);
    for (size_t i = 0; i < results * n; i++) /* the real parts */
        sample.values[i] = sample.values[spec->reals * i];
    return sample;
}
