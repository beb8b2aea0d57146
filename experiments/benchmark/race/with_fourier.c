/* The peer in the vortex: Fourier series on [-pi, pi]^2, an integrating factor, and RK4. The flow
 * is 1e-11 at the sides, so periodic ones serve.
 *
 * With w = v_x - u_y and e = (u^2 + v^2) / 2, advection is (v w - e_x, -u w - e_y). That takes
 * three real transforms each way, where the products as written take six and two. Nothing is
 * dealiased, since on a given grid the two-thirds rule makes the error here 25 times as large. */
#include "spectral.h"

#include <string.h>

enum { U, V, COMPONENTS, FIELDS = 3, STAGES = 4 };
static const double VISCOSITY = 0.005;

typedef struct {
    const race_task *task;
    size_t n, half, pitch; /* a spectrum has n rows of k_y, each with n / 2 + 1 values of k_x */
    double *wave;          /* k for a derivative, in FFTW's order */
    double *decay;         /* exp(-viscosity k^2 dt / 2) */
    double complex *now[COMPONENTS], *next[COMPONENTS];
    double complex *work[FIELDS]; /* u, v and w of a stage; then v w, -u w and e */
    double *rows[FIELDS];         /* BATCH rows of each, which stay in the cache */
    fftw_plan columns_forward, columns_backward, rows_forward, rows_backward;
} fourier_grid;

static double wave_number(size_t n, size_t index)
{
    return 2 * index <= n ? (double)index : (double)index - (double)n;
}

/* i k z */
static inline double complex derivative(double k, double complex z)
{
    return k * (I * z);
}

static void set_wave_numbers(const fourier_grid *grid, double dt)
{
    for (size_t index = 0; index < grid->n; index++) {
        const double k = wave_number(grid->n, index);
        grid->wave[index] = 2 * index == grid->n ? 0 : k;
        grid->decay[index] = exp(-VISCOSITY * k * k * dt / 2);
    }
}

static void set_initial_data(const fourier_grid *grid)
{
    const size_t n = grid->n;
    const double h = 2 * M_PI / (double)n, scale = 1 / (double)(n * n);
    for (size_t first = 0; first < n; first += BATCH) {
        for (size_t j = 0; j < BATCH; j++)
            for (size_t i = 0; i < n; i++) {
                const double x = h * wave_number(n, i), y = h * wave_number(n, first + j);
                const double spin = 5 * exp(-3 * (x * x + y * y));
                grid->rows[U][j * n + i] = -y * spin * scale;
                grid->rows[V][j * n + i] = x * spin * scale;
            }
        for (int c = 0; c < COMPONENTS; c++)
            fftw_execute_dft_r2c(grid->rows_forward, grid->rows[c],
                                 grid->now[c] + first * grid->pitch);
    }
    for (int c = 0; c < COMPONENTS; c++) {
        fftw_execute_dft(grid->columns_forward, grid->now[c], grid->now[c]);
        memcpy(grid->work[c], grid->now[c], n * grid->pitch * sizeof *grid->now[c]);
    }
}

/* The third field's row j becomes v_x - u_y. */
VECTORISED static void set_vorticity(const fourier_grid *grid, size_t j)
{
    const double complex *u = grid->work[U] + j * grid->pitch, *v = grid->work[V] + j * grid->pitch;
    double complex *restrict w = grid->work[2] + j * grid->pitch;
    for (size_t i = 0; i < grid->half; i++)
        w[i] = derivative(grid->wave[i], v[i]) - derivative(grid->wave[j], u[i]);
}

/* (u, v, w) becomes scale (v w, -u w, e). */
VECTORISED static void multiply(size_t count, double scale, double *restrict first,
                                double *restrict second, double *restrict third)
{
    for (size_t k = 0; k < count; k++) {
        const double u = first[k], v = second[k], w = scale * third[k];
        first[k] = v * w;
        second[k] = -u * w;
        third[k] = scale / 2 * (u * u + v * v);
    }
}

/* The spectra of u, v and w in `work` become those of dt (v w, -u w, e). */
static void form_products(const fourier_grid *grid, double dt)
{
    const size_t n = grid->n;
    for (int f = 0; f < FIELDS; f++)
        fftw_execute_dft(grid->columns_backward, grid->work[f], grid->work[f]);
    for (size_t at = 0; at < n * grid->pitch; at += BATCH * grid->pitch) {
        for (int f = 0; f < FIELDS; f++)
            fftw_execute_dft_c2r(grid->rows_backward, grid->work[f] + at, grid->rows[f]);
        multiply(BATCH * n, dt / (double)(n * n), grid->rows[0], grid->rows[1], grid->rows[2]);
        for (int f = 0; f < FIELDS; f++)
            fftw_execute_dft_r2c(grid->rows_forward, grid->rows[f], grid->work[f] + at);
    }
    for (int f = 0; f < FIELDS; f++)
        fftw_execute_dft(grid->columns_forward, grid->work[f], grid->work[f]);
}

/* In row j, the products become dt times the advection. */
VECTORISED static void add_gradient(const fourier_grid *grid, size_t j)
{
    double complex *restrict u = grid->work[U] + j * grid->pitch;
    double complex *restrict v = grid->work[V] + j * grid->pitch;
    const double complex *e = grid->work[2] + j * grid->pitch;
    const double k_y = grid->wave[j];
    for (size_t i = 0; i < grid->half; i++) {
        u[i] -= derivative(grid->wave[i], e[i]);
        v[i] -= derivative(k_y, e[i]);
    }
}

/* Row j of component c: adds the stage's slope, in `work`, to the step, and leaves the next stage's
 * value in its place. With the decay E over half a step, and slopes a, b, c and d, the stages are
 * u, E (u + a / 2), E u + b / 2 and E (E u + c); the step is E (E (u + a / 6) + (b + c) / 3) + d
 * / 6.
 */
VECTORISED static void finish_stage(const fourier_grid *grid, int stage, int c, size_t j)
{
    double complex *restrict now = grid->now[c] + j * grid->pitch;
    double complex *restrict next = grid->next[c] + j * grid->pitch;
    double complex *restrict work = grid->work[c] + j * grid->pitch;
    const double *decay = grid->decay, decay_in_y = decay[j];
    const size_t count = grid->half;
    switch (stage) {
    case 0:
        for (size_t i = 0; i < count; i++) {
            next[i] = decay_in_y * decay[i] * (now[i] + 1.0 / 6 * work[i]);
            work[i] = decay_in_y * decay[i] * (now[i] + 0.5 * work[i]);
        }
        break;
    case 1:
        for (size_t i = 0; i < count; i++) {
            next[i] += 1.0 / 3 * work[i];
            work[i] = decay_in_y * decay[i] * now[i] + 0.5 * work[i];
        }
        break;
    case 2:
        for (size_t i = 0; i < count; i++) {
            next[i] = decay_in_y * decay[i] * (next[i] + 1.0 / 3 * work[i]);
            work[i] = decay_in_y * decay[i] * (decay_in_y * decay[i] * now[i] + work[i]);
        }
        break;
    default:
        for (size_t i = 0; i < count; i++)
            work[i] = now[i] = next[i] + 1.0 / 6 * work[i];
    }
}

static void take_steps(const fourier_grid *grid, int steps)
{
    const double dt = grid->task->end / steps;
    set_wave_numbers(grid, dt);
    for (size_t j = 0; j < grid->n; j++)
        set_vorticity(grid, j);
    for (int step = 0; step < steps; step++)
        for (int stage = 0; stage < STAGES; stage++) {
            form_products(grid, dt);
            for (size_t j = 0; j < grid->n; j++) { /* one pass over memory */
                add_gradient(grid, j);
                finish_stage(grid, stage, U, j);
                finish_stage(grid, stage, V, j);
                set_vorticity(grid, j);
            }
        }
}

static double value_at(const fourier_grid *grid, double x, double y)
{
    double sum = 0;
    for (size_t j = 0; j < grid->n; j++)
        for (size_t i = 0; i < grid->half; i++) {
            const double copies = i == 0 || 2 * i == grid->n ? 1 : 2; /* with its conjugate */
            const double phase = (double)i * x + wave_number(grid->n, j) * y;
            sum += copies * creal(grid->now[U][j * grid->pitch + i] * turn(phase));
        }
    return sum;
}

static fourier_grid create_grid(const race_task *task, size_t n)
{
    fourier_grid grid = {.task = task, .n = n, .half = n / 2 + 1, .pitch = padded(n / 2 + 1)};
    grid.wave = spectral_array(task, n, sizeof(double));
    grid.decay = spectral_array(task, n, sizeof(double));
    for (int c = 0; c < COMPONENTS; c++) {
        grid.now[c] = spectral_array(task, n * grid.pitch, sizeof(double complex));
        grid.next[c] = spectral_array(task, n * grid.pitch, sizeof(double complex));
    }
    for (int f = 0; f < FIELDS; f++) {
        grid.work[f] = spectral_array(task, n * grid.pitch, sizeof(double complex));
        grid.rows[f] = spectral_array(task, BATCH * n, sizeof(double));
    }
    return grid;
}

static void plan_transforms(fourier_grid *grid)
{
    const int n = (int)grid->n, pitch = (int)grid->pitch;
    const int columns = (int)grid->half + 1; /* an even number suits the vectors */
    double complex *work = grid->work[0];
    grid->columns_forward = fftw_plan_many_dft(1, &n, columns, work, NULL, pitch, 1, work, NULL,
                                               pitch, 1, FFTW_FORWARD, PLANNING);
    grid->columns_backward = fftw_plan_many_dft(1, &n, columns, work, NULL, pitch, 1, work, NULL,
                                                pitch, 1, FFTW_BACKWARD, PLANNING);
    grid->rows_forward = fftw_plan_many_dft_r2c(1, &n, BATCH, grid->rows[0], NULL, 1, n, work, NULL,
                                                1, pitch, PLANNING);
    grid->rows_backward = fftw_plan_many_dft_c2r(1, &n, BATCH, work, NULL, 1, pitch, grid->rows[0],
                                                 NULL, 1, n, PLANNING);
}

double solve_with_fourier(const race_task *task, steklov_complex *u)
{
    const spectral_settings settings = spectral_settings_of(task);
    fourier_grid grid = create_grid(task, (size_t)settings.points);
    plan_transforms(&grid);

    const double start = wall_seconds();
    set_initial_data(&grid);
    take_steps(&grid, settings.steps);
    const double seconds = wall_seconds() - start;

    for (size_t k = 0; k < task->count; k++)
        u[k] = (steklov_complex){value_at(&grid, task->x[k], task->y[k]), 0};
    fftw_destroy_plan(grid.columns_forward);
    fftw_destroy_plan(grid.columns_backward);
    fftw_destroy_plan(grid.rows_forward);
    fftw_destroy_plan(grid.rows_backward);
    return seconds;
}
