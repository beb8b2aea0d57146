/* A program written for 1.0: steppers and checkpoints.
 * Usage: stepping STORED SAVED, where 1.0 wrote the checkpoint STORED, and this writes SAVED. */
#include "support.h"

static double u[MOST_VALUES], v[MOST_VALUES];

/* The interval [0, 2] and u_xx on it, with Dirichlet ends. It resolves all below to 1e-12. */
static steklov_mesh *line;
static steklov_operator *diffusion;

static _Thread_local int is_main_thread;

/* amplitude exp(-decay t) sin(kx x + phase + speed t) cos(ky y) */
typedef struct {
    double amplitude, decay, kx, phase, speed, ky;
    int calls;
} wave;

static int wave_values(const steklov_points *at, double *values, void *user)
{
    wave *w = user;
    CHECK(is_main_thread); /* no stepper that uses this is `concurrent` */
    w->calls++;
    for (size_t i = 0; i < at->count; i++)
        values[i] = w->amplitude * exp(-w->decay * at->t) *
                    sin(w->kx * at->x[i] + w->phase + w->speed * at->t) * cos(w->ky * at->y[i]);
    return 0;
}

static steklov_function function_of(wave *w)
{
    return (steklov_function){.callback = wave_values, .user = w};
}

/* The equations lie as far apart as this header's struct is long, whatever the library's is. */
static steklov_stepper *make_stepper(steklov_stepper_options options)
{
    steklov_stepper *stepper = NULL;
    const size_t count = options.equation_count ? options.equation_count : 1;
    steklov_equation *equations = with_canary(options.equations, count * sizeof *equations);
    for (size_t k = 0; k < count; k++)
        equations[k].size = sizeof *equations;
    options.size = sizeof options;
    options.equations = equations;
    steklov_stepper_options *copy = with_canary(&options, sizeof options);
    SOIL_GAP(steklov_stepper_options, copy, formulation, start);
    SOIL_GAP(steklov_stepper_options, copy, dense, monitor);
    OK(steklov_stepper_create(copy, &stepper, &error));
    check_canary_and_free(copy, sizeof options);
    check_canary_and_free(equations, count * sizeof *equations);
    return stepper;
}

static steklov_stepper_statistics statistics_of(const steklov_stepper *stepper)
{
    steklov_stepper_statistics statistics = {.size = sizeof statistics};
    void *copy = with_canary(&statistics, sizeof statistics);
    steklov_stepper_get_statistics(stepper, copy);
    memcpy(&statistics, copy, sizeof statistics);
    check_canary_and_free(copy, sizeof statistics);
    CHECK(statistics.size == sizeof statistics);
    return statistics;
}

/* One whole run, which leaves its solution in `result`. */
static steklov_stepper_statistics run(steklov_stepper_options options, double end, double *result)
{
    steklov_stepper *stepper = make_stepper(options);
    OK(steklov_stepper_advance(stepper, end, result, &error));
    const steklov_stepper_statistics statistics = statistics_of(stepper);
    steklov_stepper_destroy(stepper);
    return statistics;
}

static double error_on_line(const double *field, wave *exact, double t)
{
    return field_error(line, STEKLOV_REAL, field, function_of(exact), t);
}

/* The lowest mode of u_t = u_xx on the line. */
static wave mode = {.amplitude = 1, .decay = PI * PI / 4, .kx = PI / 2};

static void test_orders_and_extrapolation(void)
{
    const steklov_equation heat = {.op = diffusion, .initial = function_of(&mode)};
    const int orders[] = {0, 3, 4, 5};
    for (size_t k = 0; k < 4; k++) {
        const int order = orders[k] ? orders[k] : 4;
        run((steklov_stepper_options){.equations = &heat, .order = orders[k], .dt = 0.1}, 1, u);
        run((steklov_stepper_options){.equations = &heat, .order = orders[k], .dt = 0.05}, 1, v);
        /* The next power of dt shifts the rate by less than decay * dt = 0.25. */
        const double fine = error_on_line(v, &mode, 1);
        NEAR(log2(error_on_line(u, &mode, 1) / fine), order, 0.3);
    }
    /* 1 + dt^3 + dt^4 at dt = 1, 1/2 and 1/4: both powers go, up to rounding. */
    const double runs[] = {3, 1 + 3.0 / 16, 1 + 5.0 / 256};
    OK(steklov_extrapolate(3, 3, (const double *const[]){runs, runs + 1, runs + 2}, 1, u, &error));
    NEAR(u[0], 1, 1e-14);
}

/* u = sin(x + t) solves 2 u_t = u_xx + 2 cos(x + t) + sin(x + t). */
static void test_moving_boundary(void)
{
    wave exact = {1, .kx = 1, .speed = 1}, rate = {1, .kx = 1, .phase = PI / 2, .speed = 1};
    wave forcing = {sqrt(5), .kx = 1, .phase = atan(2), .speed = 1};
    wave initial = {1, .kx = 1, .phase = 1}; /* right only at t = 1, the start */
    steklov_equation equation = {.op = diffusion,
                                 .kappa = {2, 0},
                                 .initial = function_of(&initial),
                                 .forcing = function_of(&forcing),
                                 .boundary = {function_of(&exact), function_of(&exact)}};
    steklov_stepper_options options = {.equations = &equation, .start = 1, .dt = 0.05};
    /* dt^4 = 6e-6, with an error constant below 1/10. */
    run(options, 2, u);
    NEAR(error_on_line(u, &exact, 2), 0, 6e-7);
    equation.boundary_rate[STEKLOV_LEFT] = equation.boundary_rate[STEKLOV_RIGHT] =
        function_of(&rate);
    run(options, 2, u);
    NEAR(error_on_line(u, &exact, 2), 0, 6e-7);
    CHECK(rate.calls > 0);

    /* The stage form loses an order, so 20 times as much. It differs by more than rounding. */
    options.formulation = STEKLOV_STAGE;
    run(options, 2, v);
    NEAR(error_on_line(v, &exact, 2), 0, 1.2e-5);
    CHECK(distance(u, v, steklov_mesh_node_count(line)) > 1e-10);
}

/* A front of u_t + u u_x = u_xx / 2 that moves through the boundary. */
static int front(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = 1 - tanh(at->x[i] - at->t);
    return 0;
}

static int advection(const steklov_state *state, double *const *h, void *user)
{
    for (size_t i = 0; i < state->at->count; i++)
        h[0][i] = *(const double *)user * state->u[0][i] * state->ux[0][i];
    return 0;
}

static void test_iterated_and_concurrent(void)
{
    const steklov_function exact = {.callback = front};
    const steklov_equation burgers = {
        .op = diffusion, .kappa.real = 2, .initial = exact, .boundary = {exact, exact}};
    double factor = -2;
    steklov_stepper_options options = {
        .equations = &burgers, .h = advection, .h_user = &factor, .concurrent = 1, .dt = 0.025};
    /* An explicit h has order 2 here: dt^2 = 6e-4, with an error constant below 1/10. */
    run(options, 1, u);
    NEAR(field_error(line, STEKLOV_REAL, u, exact, 1), 0, 6e-5);
    /* Iterated it has order 4: dt^4 = 4e-7, with the same constant. An explicit h misses this. */
    options.iterated = 1;
    run(options, 1, u);
    NEAR(field_error(line, STEKLOV_REAL, u, exact, 1), 0, 4e-8);
}

/* With a = exp(-t) sin(x + t) cos y and b = exp(-2 t) sin 2x, a_t = (a_xx + a_yy) / 2 + a_x and
 * 2 b_t = b_xx + b_yy. The other terms vanish only if the whole state is right. */
static int coupling(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    CHECK(is_main_thread);
    const steklov_points *at = state->at;
    for (size_t i = 0; i < at->count; i++) {
        const double x = at->x[i], t = at->t;
        h[0][i] = state->ux[0][i] + state->u[1][i] - exp(-2 * t) * sin(2 * x);
        h[1][i] = state->uy[0][i] + exp(-t) * sin(x + t) * sin(at->y[i]) + state->uy[1][i];
    }
    return 0;
}

static void test_system(void)
{
    const steklov_axis ring = {.from = 0, .to = 2 * PI, .leaves = 4, .periodic = 1};
    steklov_mesh *mesh = make_mesh((steklov_mesh_options){.x = ring, .y = ring, .p = 16});
    steklov_operator *half =
        make_operator(mesh, (steklov_operator_options){.c11.real = 0.5, .c22.real = 0.5});
    steklov_operator *whole =
        make_operator(mesh, (steklov_operator_options){.c11.real = 1, .c22.real = 1});
    wave a = {1, .decay = 1, .kx = 1, .speed = 1, .ky = 1}, b = {1, .decay = 2, .kx = 2};
    const steklov_equation equations[] = {
        {.op = half, .initial = function_of(&a)},
        {.op = whole, .kappa.real = 2, .initial = function_of(&b)}};
    steklov_stepper_options options = {
        .equations = equations, .equation_count = 2, .h = coupling, .dt = 0.05};
    size_t bytes[2];
    for (options.dense = 0; options.dense < 2; options.dense++) {
        bytes[options.dense] = run(options, 0.5, u).bytes;
        /* (2 dt)^4 = 1e-4, with an error constant below 1/10. */
        NEAR(field_error(mesh, STEKLOV_REAL, u, function_of(&a), 0.5), 0, 1e-5);
        NEAR(field_error(mesh, STEKLOV_REAL, u + steklov_mesh_node_count(mesh), function_of(&b),
                         0.5),
             0, 1e-5);
    }
    CHECK(0 < bytes[0] && bytes[0] < bytes[1]);
    steklov_operator_destroy(half);
    steklov_operator_destroy(whole);
    steklov_mesh_destroy(mesh);
}

/* exp(i (1 - pi^2 / 4) t) sin(pi x / 2) solves -i u_t = u_xx + u. */
static int standing_wave(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        put(STEKLOV_COMPLEX, values, i,
            cexp(I * (1 - PI * PI / 4) * at->t) * sin(PI * at->x[i] / 2));
    return 0;
}

static int identity(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    CHECK(!state->ux && !state->uy);
    memcpy(h[0], state->u[0], 2 * state->at->count * sizeof(double));
    return 0;
}

static void test_complex(void)
{
    steklov_operator *op =
        make_operator(line, (steklov_operator_options){.scalar = STEKLOV_COMPLEX, .c11.real = 1});
    const steklov_equation equation = {
        .op = op, .kappa = {0, -1}, .initial.callback = standing_wave};
    run(
        (steklov_stepper_options){
            .equations = &equation, .h = identity, .h_ignores_gradient = 1, .tolerance = 1e-8},
        1, u);
    /* The manual allows 30 times the tolerance. */
    NEAR(field_error(line, STEKLOV_COMPLEX, u, equation.initial, 1), 0, 3e-7);
    steklov_operator_destroy(op);
}

typedef struct {
    double t, longest, stop;
    size_t steps;
} log_book;

static int watch(double t, const double *field, void *user)
{
    log_book *book = user;
    NEAR(error_on_line(field, &mode, t), 0, 3e-5); /* 30 times the loosest tolerance below */
    book->longest = fmax(book->longest, t - book->t);
    book->t = t;
    book->steps++;
    return t > book->stop;
}

static void test_control_and_monitor(void)
{
    const steklov_equation heat = {.op = diffusion, .initial = function_of(&mode)};
    log_book book = {.stop = INFINITY};
    steklov_stepper_options options = {
        .equations = &heat, .dt = 0.01, .tolerance = 1e-6, .monitor = watch, .monitor_user = &book};
    steklov_stepper_statistics counted = run(options, 1, u);
    CHECK(book.steps == counted.steps && book.t == counted.t);
    CHECK(book.longest > 0 && book.longest < 0.0101); /* dt caps the step, up to rounding */

    /* A whole step and a short one need two factorizations, and one byte holds only one. */
    options.tolerance = 0;
    for (options.cache_bytes = 0; options.cache_bytes < 2; options.cache_bytes++) {
        counted = run(options, 0.105, u);
        NEAR(error_on_line(u, &mode, 0.105), 0, 4e-8); /* (decay dt)^4 / 10 */
        NEAR(counted.t, 0.1, 1e-14);                   /* rounding */
        CHECK(counted.dt == 0.01 && counted.steps == 10 && counted.rejections == 0);
        CHECK(counted.landings == 1 && counted.solves >= counted.steps);
        CHECK(counted.factorizations >= 2 && (counted.evictions > 0) == (options.cache_bytes > 0));
    }

    book.stop = 0.045;
    steklov_stepper *stepper = make_stepper(options);
    CHECK(steklov_stepper_advance(stepper, 1, u, &error) == STEKLOV_CALLBACK_FAILED);
    NEAR(statistics_of(stepper).t, 0.05, 1e-14); /* rounding */
    steklov_stepper_destroy(stepper);
}

static void test_restart_and_limit(void)
{
    const steklov_equation at_rest = {.op = diffusion};
    steklov_stepper *stepper =
        make_stepper((steklov_stepper_options){.equations = &at_rest, .tolerance = 1e-9});
    const steklov_function initial = function_of(&mode);
    OK(steklov_field_sample(line, STEKLOV_REAL, &initial, -0.5, v, &error));
    OK(steklov_stepper_restart(stepper, -0.5, v, &error));
    OK(steklov_stepper_advance(stepper, 0.3, u, &error));
    NEAR(error_on_line(u, &mode, 0.3), 0, 3e-8); /* 30 times the tolerance */
    steklov_stepper_destroy(stepper);

    /* The solution rises from 0 toward 5 x (2 - x). */
    const steklov_equation heated = {.op = diffusion, .forcing.real = 10};
    stepper = make_stepper((steklov_stepper_options){.equations = &heated, .dt = 0.1, .limit = 3});
    OK(steklov_stepper_advance(stepper, 0.2, u, &error));
    CHECK(steklov_stepper_advance(stepper, 2, u, &error) == STEKLOV_DIVERGED);
    steklov_stepper_destroy(stepper);
}

static int hat(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = 1 - fabs(at->x[i] - 1);
    return 0;
}

/* The value at the hat's tip, which lies on a face. */
static double tip(int keep_kinks, int no_penalty, double t)
{
    const steklov_equation heat = {.op = diffusion, .initial.callback = hat};
    double x = 1, value = 0;
    run(
        (steklov_stepper_options){
            .equations = &heat, .dt = 0.01, .keep_kinks = keep_kinks, .no_penalty = no_penalty},
        t, u);
    OK(steklov_field_evaluate(line, STEKLOV_REAL, u, 1, &x, NULL, &value, &error));
    return value;
}

static void test_kinks(void)
{
    /* The first Fourier mode; the next is 2e-11. A kink costs decay dt times the value. */
    const double decayed = 8 / (PI * PI) * exp(-PI * PI / 4), first_order = 2e-3;
    NEAR(tip(0, 0, 1), decayed, first_order);
    NEAR(tip(0, 1, 1), decayed, first_order);
    NEAR(tip(1, 0, 1), decayed, first_order);
    NEAR(tip(1, 1, 1), 1, 1e-9); /* the kink stays, up to the rounding of 100 steps */
}

/* The stepper starts from zero, so only the file can give it the mode. */
static void resume(const char *path, double saved_at, const char *next)
{
    const steklov_equation at_rest = {.op = diffusion};
    steklov_stepper *stepper =
        make_stepper((steklov_stepper_options){.equations = &at_rest, .dt = 0.01, .order = 5});
    CHECK(steklov_stepper_load(stepper, "no/such/checkpoint", &error) == STEKLOV_FILE_ERROR);
    OK(steklov_stepper_load(stepper, path, &error));
    NEAR(statistics_of(stepper).t, saved_at, 1e-14); /* rounding */
    CHECK(statistics_of(stepper).steps == (size_t)lround(saved_at / 0.01));
    OK(steklov_stepper_advance(stepper, saved_at + 0.25, u, &error));
    NEAR(error_on_line(u, &mode, saved_at + 0.25), 0, 1e-9); /* (decay dt)^5 / 10 */
    if (next)
        OK(steklov_stepper_save(stepper, next, &error));
    steklov_stepper_destroy(stepper);
}

int main(int argc, char **argv)
{
    CHECK(argc == 3);
    is_main_thread = 1;
    steklov_set_threads(0);
    line = make_mesh((steklov_mesh_options){.x = {0, 2, 4}, .p = 16});
    diffusion = make_operator(line, (steklov_operator_options){.c11.real = 1});
    test_orders_and_extrapolation();
    test_moving_boundary();
    test_iterated_and_concurrent();
    test_system();
    test_complex();
    test_control_and_monitor();
    test_restart_and_limit();
    test_kinks();
    remove(argv[2]);
    resume(argv[1], 0.25, argv[2]);
    resume(argv[2], 0.5, NULL);
    steklov_operator_destroy(diffusion);
    steklov_mesh_destroy(line);
    return 0;
}
