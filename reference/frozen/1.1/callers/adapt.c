/* An adaptive solver of your own, from the pieces of adapt.h. It solves eps^2 (u_xx + u_yy) = u on
 * the unit square, whose solution exp(-x / eps) has a layer along one side. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <steklov/adapt.h>

static const double EPS = 1e-4, TOLERANCE = 1e-10;

static steklov_error error;

static void require(int holds)
{
    if (holds)
        return;
    fprintf(stderr, "%s\n", *error.message ? error.message : "out of memory");
    exit(1);
}

static int layer(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = exp(-at->x[i] / EPS);
    return 0;
}

/* The solution on this mesh, which the caller frees. */
static double *solve_on(const steklov_mesh *mesh)
{
    const steklov_operator_options terms = {
        .size = sizeof terms,
        .c11.real = EPS * EPS,
        .c22.real = EPS * EPS,
        .c.real = -1,
        .condition = {[STEKLOV_BOTTOM] = STEKLOV_NEUMANN, [STEKLOV_TOP] = STEKLOV_NEUMANN}};
    const steklov_function data[STEKLOV_SIDES] = {{.callback = layer}, {.callback = layer}};
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    double *u = malloc(steklov_mesh_node_count(mesh) * sizeof *u);
    require(u && steklov_operator_create(mesh, &terms, &op, &error) == STEKLOV_OK);
    require(steklov_solver_create(op, NULL, &solver, &error) == STEKLOV_OK);
    require(steklov_operator_load(op, NULL, data, 0, u, &error) == STEKLOV_OK);
    require(steklov_solver_solve(solver, 1, u, u, NULL, &error) == STEKLOV_OK);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    return u;
}

/* A mesh whose leaves are halved where u has too large a tail; NULL if there is no such place. */
static steklov_mesh *finer_for(const steklov_mesh *mesh, const steklov_mesh_options *options,
                               const double *u)
{
    const size_t leaves = steklov_mesh_leaf_count(mesh);
    steklov_indicator *indicators = malloc(leaves * sizeof *indicators);
    int *halvings = malloc(2 * leaves * sizeof *halvings), count = 0;
    require(indicators && halvings);
    require(steklov_field_indicators(mesh, STEKLOV_REAL, u, 0, indicators, &error) == STEKLOV_OK);
    for (size_t n = 0; n < 2 * leaves; n++) {
        halvings[n] = indicators[n / 2].tail[n % 2] > TOLERANCE;
        count += halvings[n];
    }
    steklov_mesh *finer = NULL;
    if (count > 0)
        require(steklov_mesh_adapt(mesh, options, halvings, &finer, &error) == STEKLOV_OK);
    free(indicators);
    free(halvings);
    return finer;
}

int main(void)
{
    const steklov_mesh_options options = {.size = sizeof options,
                                          .x = {.to = 1, .leaves = 1},
                                          .y = {.to = 1, .leaves = 1},
                                          .p = 16,
                                          .nodes = STEKLOV_LEGENDRE};
    steklov_mesh *mesh = NULL;
    require(steklov_mesh_create(&options, &mesh, &error) == STEKLOV_OK);
    while (mesh) {
        double *u = solve_on(mesh), value = 0;
        require(steklov_field_evaluate(mesh, STEKLOV_REAL, u, 1, &EPS, &(double){0.5}, &value,
                                       &error) == STEKLOV_OK);
        printf("On %zu leaves, u(eps, 1/2) is %.10f\n", steklov_mesh_leaf_count(mesh), value);
        steklov_mesh *finer = finer_for(mesh, &options, u);
        steklov_mesh_destroy(mesh);
        free(u);
        mesh = finer;
    }
    return 0;
}
