#include "races.h"

#include "support/table.h"

#include <math.h>

static reference_values room_for(memory_pool *pool, size_t count)
{
    return (reference_values){.x = pool_array(pool, count, sizeof(double)),
                              .y = pool_array(pool, count, sizeof(double)),
                              .u = pool_array(pool, count, sizeof(steklov_complex))};
}

/* The race's rows of points.csv. */
static reference_values listed_points(experiment *run, memory_pool *pool, const race *problem)
{
    data_table table;
    experiment_require(run, table_read(pool, RACE_FOLDER "/points.csv", &table, &run->error));
    reference_values known = room_for(pool, table.row_count);
    for (size_t row = 0; row < table.row_count; row++) {
        if (!same_text(table_cell(&table, row, "problem"), problem->name))
            continue;
        const size_t k = known.count++;
        const char *const columns[] = {"x", "y", "real", "imag"};
        double *const cells[] = {&known.x[k], &known.y[k], &known.u[k].real, &known.u[k].imag};
        for (size_t c = 0; c < COUNT(columns); c++)
            experiment_require(run,
                               table_number(pool, &table, row, columns[c], cells[c], &run->error));
    }
    if (known.count == 0)
        experiment_fail(run, EXIT_BAD_USAGE, "%s has no point of %s", table.path, problem->name);
    return known;
}

/* The exact solution on an even polar grid, sides included, far finer than any solver's nodes. */
static reference_values whole_sector(experiment *run, memory_pool *pool, const race *problem)
{
    (void)run;
    enum { RADII = 101, ANGLES = 241 };
    const double t = problem->end;
    reference_values known = room_for(pool, (size_t)RADII * ANGLES);
    for (int j = 0; j < ANGLES; j++)
        for (int i = 0; i < RADII; i++) {
            const double radius = 1 + i / (RADII - 1.0), angle = M_PI / 2 * j / (ANGLES - 1);
            const double x = radius * cos(angle), y = radius * sin(angle);
            known.x[known.count] = x;
            known.y[known.count] = y;
            known.u[known.count++].real = sin(6 * x + 12 * t) * cos(5 * y - 3 * t);
        }
    return known;
}

/* The exact solution on an even grid of the unit square, sides included. */
static reference_values whole_square(experiment *run, memory_pool *pool, const race *problem)
{
    (void)run;
    enum { SIDE = 161 };
    const double t = problem->end;
    reference_values known = room_for(pool, (size_t)SIDE * SIDE);
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const double x = i / (SIDE - 1.0), y = j / (SIDE - 1.0);
            known.x[known.count] = x;
            known.y[known.count] = y;
            known.u[known.count++].real = sin(6 * x + 4 * t) * cos(5 * y - 3 * t);
        }
    return known;
}

static const race races[] = {
    {"well", RACE_FOLDER "/problems/well.ini", 4, {1e-6, 1e-7}, listed_points},
    {"sector", RACE_FOLDER "/problems/sector.ini", 1, {1e-8}, whole_sector},
    {"sector_long", RACE_FOLDER "/problems/sector.ini", 10, {1e-8}, whole_sector},
    {"vortex", RACE_FOLDER "/problems/vortex.ini", 0.5, {1e-6}, listed_points},
    {"nonlinear", RACE_FOLDER "/problems/nonlinear.ini", 1, {1e-8}, whole_square},
};

const race *race_named(const char *name)
{
    for (size_t k = 0; k < COUNT(races); k++)
        if (same_text(races[k].name, name))
            return &races[k];
    return NULL;
}
