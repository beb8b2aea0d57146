#include "dissection.h"

#include <math.h>
#include <stdlib.h>

/* Nodes are eliminated in rounds. The cuts take the last ones. */
enum { BOUNDARY_ROUND, INTERIOR_ROUND, ROUNDS = 66 };

/* How many bisections of 0..leaves come before the one at `line`. */
static int depth_of_cut(long line, long leaves)
{
    long low = 0, high = leaves;
    for (int depth = 0;; depth++) {
        const long middle = (low + high) / 2;
        if (line == middle)
            return depth;
        if (line < middle)
            high = middle;
        else
            low = middle;
    }
}

/* The round of a node on a face. */
static int round_of_face(const stage_case *problem, double x, double y)
{
    const double width = 2 * problem->half_side / problem->leaves;
    const double column = (x + problem->half_side) / width, row = (y + problem->half_side) / width;
    const bool horizontal = fabs(row - round(row)) < fabs(column - round(column));
    const long line = lround(horizontal ? row : column);
    if (line == 0 || line == problem->leaves)
        return BOUNDARY_ROUND;
    return ROUNDS - 1 - (2 * depth_of_cut(line, problem->leaves) + horizontal);
}

/* A counting sort by round. */
int *nested_dissection(const stage_system *system)
{
    const double *x = steklov_mesh_x(system->mesh), *y = steklov_mesh_y(system->mesh);
    const size_t inside = steklov_mesh_interior_count(system->mesh);
    int *rounds = experiment_allocate(system->run, system->nodes, sizeof *rounds);
    int *places = experiment_allocate(system->run, system->nodes, sizeof *places);
    int before[ROUNDS + 1] = {0};
    for (size_t i = 0; i < system->nodes; i++) {
        rounds[i] = i < inside ? INTERIOR_ROUND : round_of_face(&system->problem, x[i], y[i]);
        before[rounds[i] + 1]++;
    }
    for (int k = 0; k < ROUNDS; k++)
        before[k + 1] += before[k];
    for (size_t i = 0; i < system->nodes; i++)
        places[i] = ++before[rounds[i]];
    free(rounds);
    return places;
}
