#include "sampling.h"

#include <stdlib.h>

FILE *point_table(experiment *run, const char *part)
{
    return experiment_table(run, part, "field,t,x,y,real,imag");
}

void write_points(FILE *table, const simulation *sim, size_t unknown, const point_list *points)
{
    const bool is_complex = sim->problem.op.scalar == STEKLOV_COMPLEX;
    const double *field = sim->u + unknown * sim->length;
    double *values = simulation_evaluate(sim, field, points->count, points->x, points->y);
    for (size_t k = 0; k < points->count; k++)
        fprintf(table, "%s,%.15g,%.15g,%.15g,%.15g,%.15g\n", unknown ? "v" : "u", sim->t,
                points->x[k], points->y[k], values[is_complex ? 2 * k : k],
                is_complex ? values[2 * k + 1] : 0);
    free(values);
}

void write_probes(const simulation *sim)
{
    experiment *run = sim->run;
    if (run->probes.count == 0) {
        results_omit(&run->results, "probes");
        return;
    }
    FILE *table = point_table(run, "probes");
    for (size_t unknown = 0; unknown < sim->problem.stepper.equation_count; unknown++)
        write_points(table, sim, unknown, &run->probes);
}

pixel_grid pixel_grid_create(experiment *run, double half_side, size_t side)
{
    pixel_grid pixels = {.count = side * side};
    pixels.x = experiment_allocate(run, pixels.count, sizeof *pixels.x);
    pixels.y = experiment_allocate(run, pixels.count, sizeof *pixels.y);
    for (size_t j = 0; j < side; j++)
        for (size_t i = 0; i < side; i++) {
            pixels.x[j * side + i] = half_side * ((double)(2 * i + 1) / (double)side - 1);
            pixels.y[j * side + i] = half_side * ((double)(2 * j + 1) / (double)side - 1);
        }
    return pixels;
}

void pixel_grid_destroy(pixel_grid *pixels)
{
    free(pixels->x);
    free(pixels->y);
    *pixels = (pixel_grid){0};
}
