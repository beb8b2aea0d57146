#include "harmonic.h"

#include "measure.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

static int potential(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        values[2 * i] = (at->x[i] * at->x[i] + at->y[i] * at->y[i]) / 2;
        values[2 * i + 1] = 0;
    }
    return 0;
}

static double complex exact_solution(double x, double y, double t)
{
    return pow(M_PI, -0.25) * cexp(-(x * x + y * y) / 2 - I * t);
}

static int ground_state(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double complex u = exact_solution(at->x[i], at->y[i], at->t);
        values[2 * i] = creal(u);
        values[2 * i + 1] = cimag(u);
    }
    return 0;
}

const problem harmonic_oscillator = {
    .dimensions = 2,
    .from = -8,
    .to = 8,
    .end = 2 * M_PI,
    .op = {.scalar = STEKLOV_COMPLEX,
           .c11 = {.real = -0.5},
           .c22 = {.real = -0.5},
           .c = {.callback = potential}},
    .equations = {{.kappa = {.imag = 1}, .initial = {.callback = ground_state}}},
    .stepper = {.limit = 100, .concurrent = 1}, /* |u| stays below 1 */
};

void harmonic_plan(experiment *run, resolution grid, size_t count)
{
    for (size_t k = 0; k < count; k++, grid.steps *= 2)
        simulation_plan(run, &harmonic_oscillator, grid);
}

static harmonic_error error_of(size_t nodes, const double *u, const double *exact)
{
    return (harmonic_error){max_complex_difference(nodes, u, exact),
                            max_real_part_difference(nodes, u, exact)};
}

void harmonic_errors(experiment *run, resolution grid, size_t count, harmonic_error *plain,
                     harmonic_error *extrapolated)
{
    double **solutions = experiment_allocate(run, count, sizeof *solutions);
    for (size_t k = 0; k < count; k++, grid.steps *= 2) {
        simulation sim;
        simulation_start(&sim, run, &harmonic_oscillator, grid);
        simulation_advance(&sim, harmonic_oscillator.end);
        double *exact = simulation_sample(&sim, ground_state);
        plain[k] = error_of(sim.nodes, sim.u, exact);

        solutions[k] = sim.u; /* kept for the extrapolations to come */
        sim.u = experiment_allocate(run, sim.length, sizeof *sim.u);
        experiment_require(run,
                           steklov_extrapolate(grid.order, k + 1, (const double *const *)solutions,
                                               sim.length, sim.u, &run->error));
        extrapolated[k] = error_of(sim.nodes, sim.u, exact);
        free(exact);
        simulation_stop(&sim);
    }
    for (size_t k = 0; k < count; k++)
        free(solutions[k]);
    free(solutions);
}

/* Twenty times as many steps change the result by less than 0.3 %. */
enum { LINE_ORDER = 5, LINE_STEPS = 1000 };

/* The same data on the line y = 0, where the solution w has half the frequency. */
static problem oscillator_on_a_line(void)
{
    problem line = harmonic_oscillator;
    line.dimensions = 1;
    line.op.c22 = (steklov_function){0};
    return line;
}

void harmonic_plan_space_error(experiment *run, int p, int leaves)
{
    const problem line = oscillator_on_a_line();
    simulation_plan(run, &line, (resolution){LINE_ORDER, p, leaves, LINE_STEPS});
}

/* u(x, y) = pi^(1/4) w(x) w(y), at every pair of nodes but the corners, where two faces cross. */
double harmonic_space_error(experiment *run, int p, int leaves)
{
    const problem line = oscillator_on_a_line();
    simulation sim;
    simulation_start(&sim, run, &line, (resolution){LINE_ORDER, p, leaves, LINE_STEPS});
    simulation_advance(&sim, line.end);
    const double *x = steklov_mesh_x(sim.mesh);
    const double *w = sim.u;
    double error = 0;
    for (size_t i = 0; i < steklov_mesh_interior_count(sim.mesh); i++)
        for (size_t j = 0; j < sim.nodes; j++) {
            const double complex u =
                pow(M_PI, 0.25) * (w[2 * i] + I * w[2 * i + 1]) * (w[2 * j] + I * w[2 * j + 1]);
            error = larger(error, cabs(u - exact_solution(x[i], x[j], sim.t)));
        }
    simulation_stop(&sim);
    return error;
}
