#include "problem.h"

enum { C11, C12, C22, C1, C2, C0 };

typedef struct {
    double complex term[6];
} coefficient_set;

static coefficient_set coefficients_in_2d(const problem *p, double x, double y)
{
    if (p->family == LAPLACIAN || p->family == POTENTIAL)
        return (coefficient_set){{1, p->c12, 1, 0, 0, p->family == POTENTIAL ? -exp(x * y) : 0}};
    if (p->family == CONSTANT)
        return (coefficient_set){{1.3, p->c12, 0.8, 0.4, -0.7, -1.5}};
    if (p->family == SEPARABLE)
        return (coefficient_set){
            {1 + 0.3 * sin(x), p->c12, 1 + 0.2 * y * y, x, cos(y), -2 - x * x - sin(y)}};
    if (p->family == MIRRORED)
        return (coefficient_set){
            {1 + x * x * y * y, 0, 2 + cos(x), x * cos(y), y * y * y, -exp(x * x * y * y)}};
    if (p->family == MAGNETIC)
        return (coefficient_set){{1, p->c12, 1, I * (2 + x - 3 * y), 3 * I * x, I / 2}};
    const double complex twist = p->reals == 2 ? 1 + 0.3 * I * cos(x - y) : 1;
    return (coefficient_set){{(1.3 + 0.3 * sin(x + y)) * twist, p->c12 * cos(x * y / 2),
                              1 + 0.2 * x * x, x * y * twist, cos(x + 2 * y),
                              -exp(x * y / 2) * twist}};
}

static coefficient_set coefficients(const problem *p, double x, double y)
{
    coefficient_set c = coefficients_in_2d(p, x, y);
    if (p->grid.y.leaves == 0)
        c.term[C12] = c.term[C22] = c.term[C2] = 0;
    return c;
}

static double complex solution(const problem *p, const steklov_points *at, size_t i)
{
    return cexp(p->k[0] * at->x[i] + p->k[1] * at->y[i] + p->rate * at->t);
}

/* L u / u. */
static double complex symbol(const problem *p, double x, double y)
{
    const double complex kx = p->k[0], ky = p->k[1];
    const double complex factors[] = {kx * kx, 2 * kx * ky, ky * ky, kx, ky, 1};
    const coefficient_set c = coefficients(p, x, y);
    double complex sum = 0;
    for (int term = C11; term <= C0; term++)
        sum += factors[term] * c.term[term];
    return sum;
}

static double complex robin(const problem *p, double x, double y)
{
    return 1.5 + sin(x + y) + (p->reals == 2 ? 0.5 * I : 0);
}

static int sample_coefficient(const steklov_points *at, double *values, void *user)
{
    const problem_part *part = user;
    for (size_t i = 0; i < at->count; i++)
        put_value(part->owner->reals, values, i,
                  coefficients(part->owner, at->x[i], at->y[i]).term[part->index]);
    return 0;
}

static int sample_robin(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put_value(p->reals, values, i, robin(p, at->x[i], at->y[i]));
    return 0;
}

static int sample_solution(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put_value(p->reals, values, i, solution(p, at, i));
    return 0;
}

static int sample_velocity(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put_value(p->reals, values, i, p->rate * solution(p, at, i));
    return 0;
}

static int sample_rhs(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put_value(p->reals, values, i, symbol(p, at->x[i], at->y[i]) * solution(p, at, i));
    return 0;
}

static int sample_forcing(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put_value(p->reals, values, i,
                  ((p->inertia * p->rate + p->kappa) * p->rate - symbol(p, at->x[i], at->y[i])) *
                      solution(p, at, i));
    return 0;
}

/* Parts 0 to 4 are g on each side, and 5 to 9 its rate. */
static int sample_boundary(const steklov_points *at, double *values, void *user)
{
    const problem_part *part = user;
    const problem *p = part->owner;
    const steklov_condition condition = p->condition[part->index % STEKLOV_SIDES];
    for (size_t i = 0; i < at->count; i++) {
        double complex factor = at->nx[i] * p->k[0] + at->ny[i] * p->k[1];
        if (condition == STEKLOV_ROBIN)
            factor += robin(p, at->x[i], at->y[i]);
        if (condition == STEKLOV_DIRICHLET)
            factor = 1;
        put_value(p->reals, values, i,
                  factor * (part->index < STEKLOV_SIDES ? 1 : p->rate) * solution(p, at, i));
    }
    return 0;
}

static steklov_function function_of(steklov_callback callback, void *user)
{
    return (steklov_function){.callback = callback, .user = user};
}

static void create_operator(problem *p)
{
    steklov_operator_options options = {.size = sizeof options, .scalar = p->scalar};
    steklov_function *terms[] = {&options.c11, &options.c12, &options.c22,
                                 &options.c1,  &options.c2,  &options.c};
    for (int term = C11; term <= C0; term++)
        if (p->family <= CONSTANT)
            terms[term]->real = creal(coefficients(p, 0, 0).term[term]);
        else if (p->grid.y.leaves > 0 || term == C11 || term == C1 || term == C0)
            *terms[term] = function_of(sample_coefficient, &p->parts[term]);
    for (int side = 0; side < STEKLOV_SIDES; side++) {
        options.condition[side] = p->condition[side];
        if (p->condition[side] == STEKLOV_ROBIN)
            options.robin[side] = function_of(sample_robin, p);
    }
    assert_ok(steklov_operator_create(p->mesh, &options, &p->op, &error));
}

void open_problem(problem *p)
{
    if (p->k[0] == 0 && p->k[1] == 0) {
        p->k[0] = 0.3 + 1.7 * I;
        p->k[1] = p->grid.y.leaves > 0 ? -0.4 + 1.2 * I : 0;
    }
    p->kappa = p->kappa != 0 || p->inertia != 0 ? p->kappa : 1;
    p->reals = p->scalar == STEKLOV_COMPLEX ? 2 : 1;
    p->grid.size = sizeof p->grid;
    for (int k = 0; k < 2 * STEKLOV_SIDES; k++)
        p->parts[k] = (problem_part){p, k};
    assert_ok(steklov_mesh_create(&p->grid, &p->mesh, &error));
    create_operator(p);
    p->nodes = steklov_mesh_node_count(p->mesh);
    p->length = p->reals * p->nodes;
    p->exact = function_of(sample_solution, p);
    p->rhs = function_of(sample_rhs, p);
    p->equation = (steklov_equation){.size = sizeof p->equation,
                                     .op = p->op,
                                     .kappa = {creal(p->kappa), cimag(p->kappa)},
                                     .initial = p->exact,
                                     .forcing = function_of(sample_forcing, p),
                                     .inertia = p->inertia};
    if (p->inertia != 0)
        p->equation.initial_velocity = function_of(sample_velocity, p);
    for (int side = 0; side < STEKLOV_SIDES; side++) {
        p->equation.boundary[side] = function_of(sample_boundary, &p->parts[side]);
        p->equation.boundary_rate[side] =
            function_of(sample_boundary, &p->parts[STEKLOV_SIDES + side]);
    }
}

void close_problem(problem *p)
{
    steklov_operator_destroy(p->op);
    steklov_mesh_destroy(p->mesh);
}

double error_of(const problem *p, const double *u, double t)
{
    double *exact = new_array(p->length);
    assert_ok(steklov_field_sample(p->mesh, p->scalar, &p->exact, t, exact, &error));
    const double largest = largest_difference(p->length, u, exact);
    free(exact);
    return largest;
}

double *solve_for(const problem *p, bool dense, size_t count, const double *all_rhs,
                  steklov_solver_statistics *statistics)
{
    const steklov_solver_options options = {.size = sizeof options, .dense = dense};
    steklov_solver *solver = NULL;
    double *solutions = new_array(count * p->length);
    assert_ok(steklov_solver_create(p->op, &options, &solver, &error));
    assert_ok(steklov_solver_solve(solver, count, all_rhs, solutions, NULL, &error));
    if (statistics) {
        statistics->size = sizeof *statistics;
        steklov_solver_get_statistics(solver, statistics);
    }
    steklov_solver_destroy(solver);
    return solutions;
}

double steady_error(problem p)
{
    open_problem(&p);
    double *rhs = new_array(p.length);
    assert_ok(steklov_operator_load(p.op, &p.rhs, p.equation.boundary, 0, rhs, &error));
    double *u = solve_for(&p, false, 1, rhs, NULL);
    const double largest = error_of(&p, u, 0);
    free(u);
    free(rhs);
    close_problem(&p);
    return largest;
}

double evolved_error(problem p, steklov_stepper_options options, double end)
{
    open_problem(&p);
    options.size = sizeof options;
    options.equations = &p.equation;
    steklov_stepper *stepper = NULL;
    double *u = new_array(2 * p.length); /* a wave has a velocity */
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, end, u, &error));
    const double largest = error_of(&p, u, end);
    steklov_stepper_destroy(stepper);
    free(u);
    close_problem(&p);
    return largest;
}

steklov_stepper_statistics statistics_of(const steklov_stepper *stepper)
{
    steklov_stepper_statistics statistics = {.size = sizeof statistics};
    steklov_stepper_get_statistics(stepper, &statistics);
    return statistics;
}
