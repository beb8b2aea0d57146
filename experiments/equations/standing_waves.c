#include "standing_waves.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

static const struct {
    int m, n;
    double complex a;
} modes[] = {{1, 1, 1}, {2, 1, 0.8 * I}, {1, 3, -0.6}, {3, 2, 0.3 - 0.4 * I}};

static double wave_frequency(int m, int n)
{
    return hypot(m, n);
}

static double schrodinger_frequency(int m, int n)
{
    return (m * m + n * n) / 2.0;
}

/* psi at point i, or psi_t if `rate` is set. */
static double complex psi(const steklov_points *at, size_t i, double (*frequency)(int, int),
                          bool rate)
{
    double complex sum = 0;
    for (size_t k = 0; k < COUNT(modes); k++) {
        const double omega = frequency(modes[k].m, modes[k].n);
        const double shape = sin(modes[k].m * at->x[i]) * sin(modes[k].n * at->y[i]);
        sum += (rate ? -I * omega : 1) * modes[k].a * cexp(-I * omega * at->t) * shape;
    }
    return sum;
}

static int displacement(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = creal(psi(at, i, wave_frequency, false));
    return 0;
}

static int velocity(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = creal(psi(at, i, wave_frequency, true));
    return 0;
}

static int wave_function(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double complex u = psi(at, i, schrodinger_frequency, false);
        values[2 * i] = creal(u);
        values[2 * i + 1] = cimag(u);
    }
    return 0;
}

/* By the end of either, the fastest mode has turned between five and six times. */
const problem standing_wave = {
    .dimensions = 2,
    .from = 0,
    .to = M_PI,
    .end = 10,
    .op = {.c11 = {.real = 1}, .c22 = {.real = 1}},
    .equations = {{.inertia = 1,
                   .initial = {.callback = displacement},
                   .initial_velocity = {.callback = velocity}}},
    .stepper = {.limit = 100}, /* |u| stays below 3 */
};

const problem standing_schrodinger = {
    .dimensions = 2,
    .from = 0,
    .to = M_PI,
    .end = 5,
    .op = {.scalar = STEKLOV_COMPLEX, .c11 = {.real = -0.5}, .c22 = {.real = -0.5}},
    .equations = {{.kappa = {.imag = 1}, .initial = {.callback = wave_function}}},
    .stepper = {.limit = 100},
};

/* The integral of Re(conj(a) b). */
static double inner_product(const simulation *sim, const double *a, const double *b)
{
    const size_t doubles_per_node = sim->length / sim->nodes;
    double *product = experiment_allocate(sim->run, sim->nodes, sizeof *product);
    for (size_t i = 0; i < sim->length; i++)
        product[i / doubles_per_node] += a[i] * b[i];
    double integral = 0;
    experiment_require(sim->run, steklov_field_integral(sim->mesh, STEKLOV_REAL, product, &integral,
                                                        &sim->run->error));
    free(product);
    return integral;
}

static double norm(const simulation *sim, const double *u)
{
    return sqrt(inner_product(sim, u, u));
}

double standing_error(const simulation *sim)
{
    double *difference = simulation_sample(sim, sim->problem.equations[0].initial.callback);
    const double size = norm(sim, difference);
    for (size_t i = 0; i < sim->length; i++)
        difference[i] -= sim->u[i];
    const double error = norm(sim, difference) / size;
    free(difference);
    return error;
}

static double energy(const simulation *sim)
{
    const double *u = sim->u, *u_t = sim->u + sim->length;
    double *l_u = experiment_allocate(sim->run, sim->length, sizeof *l_u);
    experiment_require(sim->run, steklov_operator_apply(sim->op, u, l_u, &sim->run->error));
    const double sum = inner_product(sim, u_t, u_t) - inner_product(sim, u, l_u);
    free(l_u);
    return sum;
}

double standing_invariant(const simulation *sim)
{
    return sim->problem.equations[0].inertia != 0 ? energy(sim) : norm(sim, sim->u);
}
