#include "symmetry.h"

#include "measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Orders coordinates of nodes. Those that differ by rounding alone are equal. */
static int compare_coordinates(const void *left, const void *right)
{
    const double difference = *(const double *)left - *(const double *)right;
    return fabs(difference) < 1e-11 ? 0 : difference < 0 ? -1 : 1;
}

/* The nodes lie where the same grid lines in x and in y cross. */
typedef struct {
    size_t count;
    double *positions; /* ascending */
} grid_lines;

static grid_lines find_grid_lines(const simulation *sim)
{
    double *x = experiment_allocate(sim->run, sim->nodes, sizeof *x);
    memcpy(x, steklov_mesh_x(sim->mesh), sim->nodes * sizeof *x);
    qsort(x, sim->nodes, sizeof *x, compare_coordinates);
    size_t count = 1;
    for (size_t i = 1; i < sim->nodes; i++)
        if (compare_coordinates(&x[i], &x[count - 1]) != 0)
            x[count++] = x[i];
    return (grid_lines){count, x};
}

static size_t line_at(const simulation *sim, grid_lines lines, double position)
{
    const double *line =
        bsearch(&position, lines.positions, lines.count, sizeof position, compare_coordinates);
    if (!line)
        experiment_fail(sim->run, EXIT_RUN_FAILED, "the mesh is not symmetric at %g", position);
    return (size_t)(line - lines.positions);
}

static size_t crossing_at(const simulation *sim, grid_lines lines, double x, double y)
{
    return line_at(sim, lines, y) * lines.count + line_at(sim, lines, x);
}

double quarter_turn_defect(const simulation *sim)
{
    const double *x = steklov_mesh_x(sim->mesh);
    const double *y = steklov_mesh_y(sim->mesh);
    const grid_lines lines = find_grid_lines(sim);
    size_t *node_at = experiment_allocate(sim->run, lines.count * lines.count, sizeof *node_at);
    for (size_t i = 0; i < sim->nodes; i++)
        node_at[crossing_at(sim, lines, x[i], y[i])] = i;

    const double *u = sim->u;
    const double *v = sim->u + sim->nodes;
    double defect = 0;
    for (size_t i = 0; i < sim->nodes; i++) {
        const size_t turned = node_at[crossing_at(sim, lines, -y[i], x[i])];
        defect = larger(defect, larger(fabs(u[turned] + v[i]), fabs(v[turned] - u[i])));
    }
    free(node_at);
    free(lines.positions);
    return defect;
}

enum { RAYS = 7, RADII = 1000 };

/* The velocity along one ray, in its own frame: first the radial parts, then the azimuthal. */
static void sample_ray(const simulation *sim, double angle, double *polar)
{
    double x[RADII];
    double y[RADII];
    for (int k = 0; k < RADII; k++) {
        const double radius = sim->problem.to * (k + 0.5) / RADII;
        x[k] = radius * cos(angle);
        y[k] = radius * sin(angle);
    }
    double *u = simulation_evaluate(sim, sim->u, RADII, x, y);
    double *v = simulation_evaluate(sim, sim->u + sim->nodes, RADII, x, y);
    for (int k = 0; k < RADII; k++) {
        polar[k] = u[k] * cos(angle) + v[k] * sin(angle);
        polar[RADII + k] = v[k] * cos(angle) - u[k] * sin(angle);
    }
    free(u);
    free(v);
}

double radial_defect(const simulation *sim)
{
    double polar[RAYS][2 * RADII];
    double defect = 0;
    for (int ray = 0; ray < RAYS; ray++) {
        sample_ray(sim, M_PI / 2 * (ray + 0.25) / RAYS, polar[ray]);
        for (int other = 0; other < ray; other++)
            defect = larger(defect, max_difference(COUNT(polar[ray]), polar[ray], polar[other]));
    }
    return defect;
}
