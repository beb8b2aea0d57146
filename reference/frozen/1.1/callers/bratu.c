/* Bratu's problem u_xx + exp(u) = 0 on [0, 1], with u = 0 at both ends, from callbacks. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <steklov/system.h>

/* The equation is (the flux)_x + exp(u). */
static int equation(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    for (size_t i = 0; i < s->at->count; i++)
        out[0][i] = s->divergence[0][i] + exp(s->u[0][i]);
    return 0;
}

static int equation_derivatives(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    for (size_t i = 0; i < s->at->count; i++) {
        out[0][i] = 1;
        out[1][i] = exp(s->u[0][i]);
    }
    return 0;
}

/* The flux is u_x, and the condition is u: each is the argument that it depends on. */
static int argument(const steklov_state *s, double *const *out, void *user)
{
    const steklov_dependency *on = user;
    for (size_t i = 0; i < s->at->count; i++)
        out[0][i] = on->argument == STEKLOV_UX ? s->ux[0][i] : s->u[0][i];
    return 0;
}

static int one(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    for (size_t i = 0; i < s->at->count; i++)
        out[0][i] = 1;
    return 0;
}

int main(void)
{
    steklov_dependency on_u = {0, STEKLOV_U, 0}, on_ux = {0, STEKLOV_UX, 0};
    const steklov_dependency on_both[] = {{0, STEKLOV_DIVERGENCE, 0}, on_u};
    const steklov_law held = {argument, one, &on_u, &on_u, 1};
    const steklov_side_condition ends[] = {{STEKLOV_LEFT, .law = held},
                                           {STEKLOV_RIGHT, .law = held}};
    steklov_system_options laws = {.size = sizeof laws,
                                   .equations = {equation, equation_derivatives, NULL, on_both, 2},
                                   .flux_law = {argument, one, &on_ux, &on_ux, 1},
                                   .fluxes = &(steklov_flux){0, STEKLOV_X},
                                   .flux_count = 1,
                                   .conditions = ends,
                                   .condition_count = 2};
    steklov_mesh_options grid = {
        .size = sizeof grid, .x = {0, 1, .leaves = 2}, .p = 16, .nodes = STEKLOV_LEGENDRE};
    steklov_mesh *mesh = NULL;
    steklov_system *system = NULL;
    steklov_error error;

    int failed = steklov_mesh_create(&grid, &mesh, &error) != STEKLOV_OK;
    double *u = failed ? NULL : calloc(steklov_mesh_node_count(mesh), sizeof *u);
    double x = 0.5, value = 0, miss = 0;
    laws.mesh = mesh;
    failed = failed || steklov_system_create(&laws, &system, &error) ||
             steklov_system_solve(system, u, NULL, &error) ||
             steklov_system_check(system, 0, u, 0, &miss, &error) ||
             steklov_field_evaluate(mesh, STEKLOV_REAL, u, 1, &x, NULL, &value, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("u(0.5) is %.10f, and the Jacobian misses by %.0e\n", value, miss);
    free(u);
    steklov_system_destroy(system);
    steklov_mesh_destroy(mesh);
    return failed;
}
