#include "flows.h"

static const double VISCOSITY[] = {[WAVE] = 1, [FRONT] = 0.2, [FLETCHER] = 0.0125};

/* The solution and its gradient. A complex t carries the time derivative in its imaginary part. */
static void solution(const flow_part *part, double x, double y, double complex t,
                     double complex out[3])
{
    if (part->owner->kind == WAVE) {
        out[0] = ccos(3 * t) * sin(2 * x + 1);
        out[1] = 2 * ccos(3 * t) * cos(2 * x + 1);
        out[2] = 0;
    } else if (part->owner->kind == FRONT) {
        const double complex step = ctanh(1.25 * (x - 1 - t));
        out[0] = 1 - step / 2;
        out[1] = -0.625 * (1 - step * step);
        out[2] = 0;
    } else {
        const double sign = part->unknown ? 1 : -1, scale = 32 * VISCOSITY[FLETCHER];
        const double complex q = 1 / (4 + 4 * cexp((4 * y - 4 * x - t) / scale));
        out[0] = 0.75 + sign * q;
        out[1] = sign * q * (1 - 4 * q) * 4 / scale;
        out[2] = -out[1];
    }
}

/* u inside, and the boundary condition's data on a side. */
static double complex data(const flow_part *part, const steklov_points *at, size_t i,
                           double complex t)
{
    double complex u[3];
    solution(part, at->x[i], at->y[i], t, u);
    if (!at->nx || part->owner->condition == STEKLOV_DIRICHLET)
        return u[0];
    return at->nx[i] * u[1] + at->ny[i] * u[2] + (part->owner->condition == STEKLOV_ROBIN) * u[0];
}

static int sample_data(const steklov_points *at, double *values, void *user)
{
    for (size_t i = 0; i < at->count; i++)
        values[i] = creal(data(user, at, i, at->t));
    return 0;
}

static int sample_rate(const steklov_points *at, double *values, void *user)
{
    const double tiny = 1e-30;
    for (size_t i = 0; i < at->count; i++)
        values[i] = cimag(data(user, at, i, at->t + I * tiny)) / tiny;
    return 0;
}

static int wave_forcing(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = (4 * cos(3 * at->t) - 3 * sin(3 * at->t)) * sin(2 * at->x[i] + 1);
    return 0;
}

int advection(const steklov_state *state, double *const *h, void *user)
{
    const size_t unknowns = *(const size_t *)user;
    for (size_t k = 0; k < unknowns; k++)
        for (size_t i = 0; i < state->at->count; i++)
            h[k][i] = -state->u[0][i] * state->ux[k][i] -
                      state->u[unknowns - 1][i] * state->uy[k][i]; /* uy is 0 in 1D */
    return 0;
}

static void create_operator(flow *f)
{
    const steklov_axis unit = {.to = 1, .leaves = 4};
    steklov_mesh_options grid = {.size = sizeof grid, .x = {.to = 2, .leaves = 8}, .p = 16};
    steklov_operator_options op = {.size = sizeof op, .c11.real = VISCOSITY[f->kind]};
    if (f->kind == FLETCHER) {
        grid.x = grid.y = unit;
        grid.p = 20;
        op.c22 = op.c11;
    }
    for (int side = 0; side < STEKLOV_SIDES; side++) {
        op.condition[side] = f->condition;
        op.robin[side].real = f->condition == STEKLOV_ROBIN;
    }
    assert_ok(steklov_mesh_create(&grid, &f->mesh, &error));
    assert_ok(steklov_operator_create(f->mesh, &op, &f->op, &error));
}

void open_flow(flow *f)
{
    create_operator(f);
    f->unknowns = f->kind == FLETCHER ? 2 : 1;
    f->nodes = steklov_mesh_node_count(f->mesh);
    f->u = new_array(f->unknowns * f->nodes);
    steklov_equation equations[2];
    for (size_t k = 0; k < f->unknowns; k++) {
        f->parts[k] = (flow_part){f, k};
        equations[k] =
            (steklov_equation){.size = sizeof *equations,
                               .op = f->op,
                               .initial = {.callback = sample_data, .user = &f->parts[k]},
                               .forcing.callback = f->kind == WAVE ? wave_forcing : NULL};
        for (int side = 0; side < STEKLOV_SIDES; side++) {
            equations[k].boundary[side] = equations[k].initial;
            equations[k].boundary_rate[side].callback = f->without_rate ? NULL : sample_rate;
            equations[k].boundary_rate[side].user = &f->parts[k];
        }
    }
    steklov_stepper_options options = f->options;
    options.size = sizeof options;
    options.equations = equations;
    options.equation_count = f->unknowns;
    options.h = f->kind == WAVE ? NULL : advection;
    options.h_user = &f->unknowns;
    assert_ok(steklov_stepper_create(&options, &f->stepper, &error));
}

void close_flow(flow *f)
{
    steklov_stepper_destroy(f->stepper);
    steklov_operator_destroy(f->op);
    steklov_mesh_destroy(f->mesh);
    free(f->u);
}

double advance_flow(flow *f, double t)
{
    double *exact = new_array(f->unknowns * f->nodes);
    assert_ok(steklov_stepper_advance(f->stepper, t, f->u, &error));
    for (size_t k = 0; k < f->unknowns; k++) {
        const steklov_function u = {.callback = sample_data, .user = &f->parts[k]};
        assert_ok(steklov_field_sample(f->mesh, STEKLOV_REAL, &u, t, exact + k * f->nodes, &error));
    }
    const double largest = largest_difference(f->unknowns * f->nodes, f->u, exact);
    free(exact);
    return largest;
}

double flow_error(flow f)
{
    open_flow(&f);
    const double largest = advance_flow(&f, 1);
    close_flow(&f);
    return largest;
}
