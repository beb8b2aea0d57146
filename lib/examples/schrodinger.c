/* i u_t = -u_xx / 2 + x^2 u / 2. A ground state that starts at x = 2 swings like a classical
 * particle: its mean position is 2 cos t. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <steklov/steklov.h>

/* Complex values are pairs of doubles. */
static int potential(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        values[2 * i] = at->x[i] * at->x[i] / 2;
        values[2 * i + 1] = 0;
    }
    return 0;
}

static int displaced_state(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        values[2 * i] = pow(acos(-1), -0.25) * exp(-pow(at->x[i] - 2, 2) / 2);
        values[2 * i + 1] = 0;
    }
    return 0;
}

static steklov_status print_positions(const steklov_mesh *mesh, steklov_stepper *stepper,
                                      steklov_error *error)
{
    const size_t nodes = steklov_mesh_node_count(mesh);
    double *u = malloc(2 * nodes * sizeof *u), mean = 0;
    steklov_status status = STEKLOV_OK;
    for (int t = 1; t <= 3; t++) {
        status = steklov_stepper_advance(stepper, t, u, error);
        if (status || !u)
            break;
        for (size_t i = 0; i < nodes; i++) /* x |u|^2, as a real field in the same array */
            u[i] = steklov_mesh_x(mesh)[i] * (pow(u[2 * i], 2) + pow(u[2 * i + 1], 2));
        status = steklov_field_integral(mesh, STEKLOV_REAL, u, &mean, error);
        if (status)
            break;
        printf("mean position at t = %d is %.6f\n", t, mean);
    }
    free(u);
    return status;
}

int main(void)
{
    steklov_mesh_options grid = {
        .size = sizeof grid, .x = {.from = -10, .to = 10, .leaves = 10}, .p = 20};
    steklov_operator_options hamiltonian = {.size = sizeof hamiltonian,
                                            .scalar = STEKLOV_COMPLEX,
                                            .c11.real = -0.5,
                                            .c.callback = potential};
    steklov_equation wave = {
        .size = sizeof wave, .kappa.imag = 1, .initial.callback = displaced_state};
    steklov_stepper_options steps = {
        .size = sizeof steps, .equations = &wave, .order = 5, .dt = 0.01};
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_stepper *stepper = NULL;
    steklov_error error;

    int failed = steklov_mesh_create(&grid, &mesh, &error) ||
                 steklov_operator_create(mesh, &hamiltonian, &op, &error);
    wave.op = op;
    failed = failed || steklov_stepper_create(&steps, &stepper, &error) ||
             print_positions(mesh, stepper, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    steklov_stepper_destroy(stepper);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return failed;
}
