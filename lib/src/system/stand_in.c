#include "system/stand_in.h"

#include <math.h>

/* Below this many nodes in a leaf, the dense one costs no more. */
enum { LEAST_LEAF_NODES = 64 };

/* The first dependency of that output of a law on this argument, or NONE. */
static size_t find_dependency(const steklov_law *law, size_t output, steklov_argument argument)
{
    for (size_t d = 0; d < law->dependency_count; d++)
        if (law->dependencies[d].output == output && law->dependencies[d].argument == argument)
            return d;
    return NONE;
}

/* The equation's dependency on the derivative of the flux along x that enters the faces, or NONE.
 */
static size_t find_divergence(const steklov_system_options *o)
{
    for (size_t d = 0; d < o->equations.dependency_count; d++) {
        const steklov_dependency on = o->equations.dependencies[d];
        if (on.argument == STEKLOV_DIVERGENCE && o->fluxes[on.index].unknown == 0 &&
            o->fluxes[on.index].direction == STEKLOV_X &&
            find_dependency(&o->flux_law, on.index, STEKLOV_UX) != NONE)
            return d;
    }
    return NONE;
}

/* Whether a condition holds no derivative. */
static bool is_dirichlet(const steklov_side_condition *condition)
{
    return find_dependency(&condition->law, 0, STEKLOV_UX) == NONE &&
           find_dependency(&condition->law, 0, STEKLOV_UY) == NONE;
}

bool sk_has_stand_in(const steklov_system *system)
{
    const steklov_system_options *o = &system->options;
    const steklov_mesh *mesh = system->mesh;
    if (mesh->mapped)
        return false;
    bool is_held = false, is_plain = true;
    unsigned sides = 0;
    for (const steklov_side_condition *c = o->conditions; c < o->conditions + o->condition_count;
         c++) {
        is_held |= is_dirichlet(c) && mesh->sides[c->side].count > 0;
        is_plain = is_plain && !c->where.callback && !(sides >> c->side & 1U);
        sides |= 1U << c->side;
    }
    return system->components == 1 && mesh->leaf_nodes >= LEAST_LEAF_NODES && !o->may_jump &&
           is_held && is_plain && !sk_has_border(system) && !system->traits[0].has_rate[1] &&
           !system->traits[0].used[STEKLOV_UTT] && find_divergence(o) != NONE &&
           find_dependency(&o->equations, 0, STEKLOV_UT) != NONE;
}

/* a at the interior nodes, and k at all points. */
typedef struct {
    const double *a, *k;
} diffusion;

/* Those of a Jacobian. */
static diffusion diffusion_of(const system_jacobian *jacobian)
{
    const steklov_system_options *o = &jacobian->work.system->options;
    const size_t d = find_divergence(o);
    return (diffusion){jacobian->equations[d],
                       jacobian->fluxes[find_dependency(
                           &o->flux_law, o->equations.dependencies[d].index, STEKLOV_UX)]};
}

/* The mean over the domain of the equation's derivative in that argument, over -a k. */
static double mean_ratio(const system_jacobian *jacobian, steklov_argument argument)
{
    const steklov_system *system = jacobian->work.system;
    const size_t d = find_dependency(&system->options.equations, 0, argument);
    const diffusion of = diffusion_of(jacobian);
    double sum = 0;
    for (size_t i = 0; i < system->mesh->interior_nodes && d != NONE; i++)
        sum -= system->weights[i] * jacobian->equations[d][i] / (of.a[i] * of.k[i]);
    return sum / (system->diameter * system->diameter);
}

/* sk_factor_stand_in, on factors that are empty. */
static steklov_status factor(const system_jacobian *jacobian, const matrix_choice *choice,
                             system_factors *factors, steklov_error *error)
{
    const steklov_system *system = jacobian->work.system;
    const double mu = mean_ratio(jacobian, STEKLOV_UT), rho = mean_ratio(jacobian, STEKLOV_U);
    if (!(mu > 0 && isfinite(mu + rho)))
        return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_COEFFICIENT, "the conductivity vanishes");
    steklov_operator_options laplacian = {.size = sizeof laplacian, .c11.real = 1, .c22.real = 1};
    for (size_t n = 0; n < system->options.condition_count; n++)
        if (!is_dirichlet(&system->options.conditions[n]))
            laplacian.condition[system->options.conditions[n].side] = STEKLOV_NEUMANN;
    TRY(steklov_operator_create(system->mesh, &laplacian, &factors->stand_in, error));
    const steklov_operator *ops[] = {factors->stand_in,
                                     sk_as_complex(factors->stand_in, &factors->pool)};
    REQUIRE_MEMORY(&factors->pool);
    for (size_t r = 0; r < choice->count; r++) {
        system_factor *f = &factors->of[factors->count++];
        *f = (system_factor){system, .reals = cimag(choice->rates[r]) != 0 ? 2 : 1};
        const linear_system shifted = {ops[f->reals - 1], choice->rates[r] * mu + rho, .scale = -1};
        TRY(sk_solver_create(&shifted, system->threads, &f->tree, error));
        f->scratch = sk_doubles(&factors->pool, sk_workspace_doubles(f->tree, 1));
    }
    return sk_pool_status(&factors->pool, error);
}

steklov_status sk_factor_stand_in(const system_jacobian *jacobian, const matrix_choice *choice,
                                  system_factors *factors, steklov_error *error)
{
    sk_release_factors(factors);
    const steklov_status status = factor(jacobian, choice, factors, error);
    if (status != STEKLOV_OK)
        sk_release_factors(factors);
    return status;
}

/* The derivative of condition n at a point of its side: in u_n, or in u if it holds no other. */
static double leading_slope(const system_jacobian *jacobian, size_t n, size_t i)
{
    const condition_slopes slopes = sk_condition_slopes(jacobian, n, i);
    return is_dirichlet(&jacobian->work.system->options.conditions[n]) ? slopes.value
                                                                       : slopes.outward;
}

void sk_scale_rows(const system_jacobian *jacobian, double *rows, double *k)
{
    const steklov_system *system = jacobian->work.system;
    const steklov_mesh *mesh = system->mesh;
    const diffusion of = diffusion_of(jacobian);
    for (size_t i = 0; i < mesh->interior_nodes; i++) {
        rows[i] /= -of.a[i];
        k[i] = of.k[i];
    }
    for (size_t face = 0; face < mesh->face_count; face++) {
        const size_t edge = mesh->faces[face].edges[0];
        const size_t first =
            sk_first_edge_point(system, edge / EDGES) + edge % EDGES * mesh->face_nodes;
        for (size_t i = 0; i < mesh->face_nodes; i++)
            k[sk_face_start(mesh, face) + i] = of.k[first + i];
        if (mesh->faces[face].kind != FACE_BOUNDARY)
            continue;
        const size_t place = system->place_on_side[edge], n = jacobian->work.condition[0][place];
        for (size_t i = 0, node = sk_face_start(mesh, face); i < mesh->face_nodes; i++, node++)
            rows[node] *=
                k[node] /
                leading_slope(jacobian, n, place + i - system->sides[mesh->faces[face].side].first);
    }
}
