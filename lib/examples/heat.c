/* u_t = u_xx + u_yy on [0, pi]^2 from sin x sin y, with u = 0 on the boundary. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <steklov/steklov.h>

static int initial(const steklov_points *at, double *u, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        u[i] = sin(at->x[i]) * sin(at->y[i]);
    return 0;
}

int main(void)
{
    steklov_axis side = {.from = 0, .to = acos(-1), .leaves = 4};
    steklov_mesh_options grid = {.size = sizeof grid, .x = side, .y = side, .p = 12};
    steklov_operator_options laplacian = {.size = sizeof laplacian, .c11.real = 1, .c22.real = 1};
    steklov_equation heat = {.size = sizeof heat, .initial.callback = initial};
    steklov_stepper_options steps = {.size = sizeof steps, .equations = &heat, .tolerance = 1e-9};
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_stepper *stepper = NULL;
    steklov_error error;

    int failed = steklov_mesh_create(&grid, &mesh, &error) ||
                 steklov_operator_create(mesh, &laplacian, &op, &error);
    double *u = failed ? NULL : malloc(steklov_mesh_node_count(mesh) * sizeof *u), x = 1, value = 0;
    heat.op = op;
    failed = failed || steklov_stepper_create(&steps, &stepper, &error) ||
             steklov_stepper_advance(stepper, 1, u, &error) ||
             steklov_field_evaluate(mesh, STEKLOV_REAL, u, 1, &x, &x, &value, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("u(1, 1) at t = 1 is %.7f\n", value);
    free(u);
    steklov_stepper_destroy(stepper);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return failed;
}
