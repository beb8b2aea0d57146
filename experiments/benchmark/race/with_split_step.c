/* The peer in the well: a sine series, split into potential and free flight.
 *
 * FFTW's sine transforms have no vector code, so we use Makhoul's order of the points, and never
 * leave it. With the side mapped to 0 < a < pi, the odd extension of u is kept at the n angles
 * a_m = (2 m + 1/2) pi / n, which fold onto the midpoints of n cells. A complex transform of length
 * n then holds the sines k and n - k, mixed, in its entries k and n - k. */
#include "spectral.h"

static const double HALF_SIDE = 6;

/* Blanes and Moan's Runge-Kutta-Nystrom splitting of order 4, SRKN6b (2002). A step is kick,
 * flight, kick, ..., kick, and reads the same backward: here is its first half. Their SRKN11b, of
 * order 6, is no faster in this race. */
enum { STAGES = 6 };
static const double KICKS[] = {0.0829844064174052, 0.396309801498368, -0.0390563049223486,
                               0.1195241940131508};
static const double FLIGHTS[] = {0.245298957184271, 0.604872665711080, -0.350171622895351};

/* Free flight along a line, on its transform: U_k becomes own[k] U_k + other[k] U_(n-k). */
typedef struct {
    double complex *own, *other;
} flight_factors;

/* Transforms from BATCH rows, or columns, to a buffer that stays in the cache, and back. */
typedef struct {
    fftw_plan forward, backward;
    size_t distance; /* from one line to the next */
} line_plans;

typedef struct {
    const race_task *task;
    size_t n, pitch;
    double complex *u;                /* n rows of constant y */
    double complex *spectrum, *flown; /* BATCH lines of n */
    line_plans along[2];
} sine_grid;

static double angle(size_t n, size_t m)
{
    return (2 * (double)m + 0.5) * M_PI / (double)n;
}

/* The coordinate onto which a_m folds. */
static double position(size_t n, size_t m)
{
    return HALF_SIDE * (1 - 2 * fabs(angle(n, m) / M_PI - 1));
}

static void set_initial_data(const sine_grid *grid)
{
    const size_t n = grid->n;
    double *factor = spectral_array(grid->task, n, sizeof *factor);
    for (size_t m = 0; m < n; m++) {
        const double x = position(n, m), sign = angle(n, m) < M_PI ? 1 : -1;
        factor[m] = sign * sin(x) * exp(-x * x);
    }
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            grid->u[j * grid->pitch + i] = 3 * factor[i] * factor[j];
}

static double *sample_potential(const sine_grid *grid)
{
    const size_t n = grid->n;
    double *potential = spectral_array(grid->task, n * n, sizeof *potential);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++) {
            const double s = position(n, i) + 0.9 * position(n, j);
            potential[j * n + i] = 1 - exp(-(s * s) * (s * s));
        }
    return potential;
}

/* exp(-i V dt) */
static double complex *kick_over(const sine_grid *grid, const double *potential, double dt)
{
    double complex *phases = spectral_array(grid->task, grid->n * grid->n, sizeof *phases);
    for (size_t k = 0; k < grid->n * grid->n; k++)
        phases[k] = turn(-potential[k] * dt);
    return phases;
}

/* Sine k turns by exp(-i dt (k pi / side)^2 / 2). The factors also undo FFTW's scaling. */
static flight_factors flight_over(const sine_grid *grid, double dt)
{
    const double n = (double)grid->n, rate = -pow(M_PI / (2 * HALF_SIDE), 2) / 2;
    const flight_factors factors = {spectral_array(grid->task, grid->n, sizeof(double complex)),
                                    spectral_array(grid->task, grid->n, sizeof(double complex))};
    for (size_t index = 0; index < grid->n; index++) {
        const double k = (double)index;
        const double complex low = turn(rate * dt * k * k);
        const double complex high = turn(rate * dt * (n - k) * (n - k));
        factors.own[index] = (high + low) / (2 * n);
        factors.other[index] = (high - low) / (2 * n) * turn(M_PI * k / n);
    }
    return factors;
}

VECTORISED static void mix(size_t n, flight_factors factors, const double complex *restrict line,
                           double complex *restrict flown)
{
    flown[0] = (factors.own[0] + factors.other[0]) * line[0];
    for (size_t k = 1; k < n; k++)
        flown[k] = factors.own[k] * line[k] + factors.other[k] * line[n - k];
}

VECTORISED static void kick(const sine_grid *grid, const double complex *restrict phases)
{
    for (size_t j = 0; j < grid->n; j++) {
        double complex *restrict row = grid->u + j * grid->pitch;
        for (size_t i = 0; i < grid->n; i++)
            row[i] *= phases[j * grid->n + i];
    }
}

/* The flights in x and in y commute. */
static void fly(const sine_grid *grid, flight_factors factors)
{
    const size_t n = grid->n;
    for (const line_plans *plans = grid->along; plans < grid->along + 2; plans++)
        for (size_t first = 0; first < n; first += BATCH) {
            double complex *lines = grid->u + first * plans->distance;
            fftw_execute_dft(plans->forward, lines, grid->spectrum);
            for (size_t k = 0; k < BATCH; k++)
                mix(n, factors, grid->spectrum + k * n, grid->flown + k * n);
            fftw_execute_dft(plans->backward, grid->flown, lines);
        }
}

static int mirrored(int index, int last)
{
    return index < last - index ? index : last - index;
}

static void take_steps(const sine_grid *grid, int steps)
{
    const double dt = grid->task->end / steps, *potential = sample_potential(grid);
    const double complex *kicks[COUNT(KICKS)];
    flight_factors flights[COUNT(FLIGHTS)];
    for (size_t k = 0; k < COUNT(KICKS); k++)
        kicks[k] = kick_over(grid, potential, KICKS[k] * dt);
    for (size_t k = 0; k < COUNT(FLIGHTS); k++)
        flights[k] = flight_over(grid, FLIGHTS[k] * dt);
    /* The last kick of a step and the first of the next are one. */
    const double complex *joined = kick_over(grid, potential, 2 * KICKS[0] * dt);
    for (int step = 0; step < steps; step++)
        for (int k = 0; k < STAGES; k++) {
            kick(grid, step > 0 && k == 0 ? joined : kicks[mirrored(k, STAGES)]);
            fly(grid, flights[mirrored(k, STAGES - 1)]);
        }
    kick(grid, kicks[0]);
}

/* The weights that interpolate a line's values to x by its sine series. */
static double *weights_at(const sine_grid *grid, double x)
{
    const size_t n = grid->n;
    const double a = M_PI * (x + HALF_SIDE) / (2 * HALF_SIDE);
    double *weights = spectral_array(grid->task, n, sizeof *weights);
    for (size_t m = 0; m < n; m++)
        for (size_t k = 1; k <= n; k++)
            weights[m] +=
                (k < n ? 2 : 1) * sin((double)k * angle(n, m)) * sin((double)k * a) / (double)n;
    return weights;
}

static steklov_complex value_at(const sine_grid *grid, double x, double y)
{
    const double *in_x = weights_at(grid, x), *in_y = weights_at(grid, y);
    double complex sum = 0;
    for (size_t j = 0; j < grid->n; j++)
        for (size_t i = 0; i < grid->n; i++)
            sum += in_y[j] * in_x[i] * grid->u[j * grid->pitch + i];
    return (steklov_complex){creal(sum), cimag(sum)};
}

static line_plans plan_lines(const sine_grid *grid, size_t stride, size_t distance)
{
    const int n = (int)grid->n, step = (int)stride, next = (int)distance;
    return (line_plans){fftw_plan_many_dft(1, &n, BATCH, grid->u, NULL, step, next, grid->spectrum,
                                           NULL, 1, n, FFTW_FORWARD, PLANNING),
                        fftw_plan_many_dft(1, &n, BATCH, grid->flown, NULL, 1, n, grid->u, NULL,
                                           step, next, FFTW_BACKWARD, PLANNING),
                        distance};
}

double solve_with_split_step(const race_task *task, steklov_complex *u)
{
    const spectral_settings settings = spectral_settings_of(task);
    const size_t n = (size_t)settings.points;
    sine_grid grid = {.task = task, .n = n, .pitch = padded(n)};
    grid.u = spectral_array(task, n * grid.pitch, sizeof *grid.u);
    grid.spectrum = spectral_array(task, BATCH * n, sizeof *grid.u);
    grid.flown = spectral_array(task, BATCH * n, sizeof *grid.u);
    grid.along[0] = plan_lines(&grid, 1, grid.pitch);
    grid.along[1] = plan_lines(&grid, grid.pitch, 1);

    const double start = wall_seconds();
    set_initial_data(&grid);
    take_steps(&grid, settings.steps);
    const double seconds = wall_seconds() - start;

    for (size_t k = 0; k < task->count; k++)
        u[k] = value_at(&grid, task->x[k], task->y[k]);
    for (size_t k = 0; k < COUNT(grid.along); k++) {
        fftw_destroy_plan(grid.along[k].forward);
        fftw_destroy_plan(grid.along[k].backward);
    }
    return seconds;
}
