/* Start reading at sk_residual. */
#include "system/residual.h"

#include "algebra/vector.h"
#include "field/function.h"

#include <math.h>
#include <string.h>

system_work sk_system_work(const steklov_system *system, memory_pool *pool)
{
    const steklov_system_options *o = &system->options;
    const size_t m = system->components, inside = system->mesh->interior_nodes;
    const size_t boundary = system->boundary_points;
    system_work work = {.system = system};
    for (size_t a = 0; a < FIELD_ARGUMENTS; a++) {
        work.argument[a] = sk_arrays(pool, m, system->points);
        work.on_sides[a] = sk_arrays(pool, m, boundary);
    }
    work.flux = sk_arrays(pool, o->flux_count, system->points);
    work.divergence = sk_arrays(pool, o->flux_count, inside);
    work.integrand = sk_arrays(pool, o->integrand_count, inside);
    work.integral = sk_doubles(pool, o->integrand_count);
    work.equation = sk_arrays(pool, m, inside);
    work.boundary_row = sk_arrays(pool, m, boundary);
    work.on_leaf = NEW(pool, leaf_array, m + o->flux_count);
    work.scratch = sk_doubles(pool, 2 * sk_max(system->leaf_points, boundary));
    work.condition = NEW(pool, size_t *, m);
    for (size_t c = 0; work.condition && c < m; c++)
        work.condition[c] = NEW(pool, size_t, boundary);
    return work;
}

/* to = one component of the fields, at the leaf's points. A hanging edge interpolates. */
static void gather(const steklov_system *system, size_t leaf, const double *field, leaf_array to)
{
    const steklov_mesh *mesh = system->mesh;
    const size_t n = mesh->face_nodes, reals = system->reals;
    for (size_t i = 0; i < mesh->leaf_nodes; i++)
        to.inside[i] = field[reals * (leaf * mesh->leaf_nodes + i)];
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const mesh_face *face = &mesh->faces[mesh->leaves[leaf].face[e]];
        const size_t first = sk_face_start(mesh, sk_whole_face(mesh, leaf, e));
        double whole[MAX_Q], *values = face->kind == FACE_HANGING ? whole : to.edges + e * n;
        for (size_t i = 0; i < n; i++)
            values[i] = field[reals * (first + i)];
        if (face->kind == FACE_HANGING)
            sk_along((grid_lines){1, STEKLOV_X, 1}, &mesh->basis.to_half[face->half], 1, whole,
                     ASSIGN, to.edges + e * n);
    }
    sk_turn_edges(mesh, 1, leaf, to.edges);
}

/* Sets the arguments of one component at all points. */
static void find_arguments(const system_work *work, system_state state, size_t c)
{
    const steklov_system *system = work->system;
    const bool *used = system->traits[c].used;
    const double *fields[FIELD_ARGUMENTS] = {
        [STEKLOV_U] = state.u, [STEKLOV_UT] = state.ut, [STEKLOV_UTT] = state.utt};
    for (size_t a = STEKLOV_UT; a <= STEKLOV_UTT; a++)
        if (used[a] && !fields[a])
            memset(work->argument[a][c], 0, system->points * sizeof(double));
    for (size_t leaf = 0; leaf < system->mesh->leaf_count; leaf++) {
        leaf_array on[FIELD_ARGUMENTS];
        for (size_t a = 0; a < FIELD_ARGUMENTS; a++) {
            on[a] = sk_on_leaf(system, leaf, work->argument[a][c]);
            if (fields[a] && (used[a] || a == STEKLOV_U))
                gather(system, leaf, fields[a] + sk_position(system, c, 0), on[a]);
        }
        if (!used[STEKLOV_UX] && !used[STEKLOV_UY])
            continue;
        const leaf_values u = {system->mesh, 1, leaf, on[STEKLOV_U].inside, on[STEKLOV_U].edges};
        const leaf_array level = sk_leaf_array(system, work->scratch);
        sk_point_gradient(system, sk_level_leaf(u, level.inside, level.edges), on + STEKLOV_UX);
    }
}

/* Calls one of a law's two callbacks, with these arguments at those points. */
static steklov_status call(const system_work *work, steklov_term callback, const steklov_law *law,
                           double **const *arguments, steklov_points at, double *const *out,
                           steklov_error *error)
{
    const double *const *of[FIELD_ARGUMENTS];
    for (size_t a = 0; a < FIELD_ARGUMENTS; a++)
        of[a] = (const double *const *)arguments[a];
    at.t = work->t;
    const steklov_state state = {&at,
                                 of[STEKLOV_U],
                                 of[STEKLOV_UX],
                                 of[STEKLOV_UY],
                                 of[STEKLOV_UT],
                                 of[STEKLOV_UTT],
                                 (const double *const *)work->divergence,
                                 work->integral};
    const int code = callback && at.count > 0 ? callback(&state, out, law->user) : 0;
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_FUNCTION,
                       "the callback of a law returned %d at t = %g", code, at.t);
    return STEKLOV_OK;
}

/* The first `count` of the system's points. */
static steklov_points first_points(const steklov_system *system, size_t count)
{
    return (steklov_points){.count = count, .x = system->x, .y = system->y};
}

/* The integral of one value per interior node. */
static double integral_of(const steklov_system *system, const double *values)
{
    double sum = 0;
    for (size_t i = 0; i < system->mesh->interior_nodes; i++)
        sum += system->weights[i] * values[i];
    return sum;
}

/* The integrals, the fluxes, their derivatives, and then the equations. */
static steklov_status evaluate_inside(const system_work *work, steklov_error *error)
{
    const steklov_system *system = work->system;
    const steklov_system_options *o = &system->options;
    const steklov_mesh *mesh = system->mesh;
    const steklov_points inside = first_points(system, mesh->interior_nodes);
    TRY(call(work, o->integrands.values, &o->integrands, work->argument, inside, work->integrand,
             error));
    for (size_t j = 0; j < o->integrand_count; j++)
        work->integral[j] = integral_of(system, work->integrand[j]);
    TRY(call(work, o->flux_law.values, &o->flux_law, work->argument,
             first_points(system, system->points), work->flux, error));
    for (size_t j = 0; j < o->flux_count; j++)
        for (size_t leaf = 0; leaf < mesh->leaf_count && system->is_differentiated[j]; leaf++)
            sk_flux_derivative(system, leaf, o->fluxes[j].direction,
                               sk_on_leaf(system, leaf, work->flux[j]),
                               work->divergence[j] + leaf * mesh->leaf_nodes, work->scratch);
    return call(work, o->equations.values, &o->equations, work->argument, inside, work->equation,
                error);
}

/* on_sides = the arguments at the points of one side. */
static void move_to_side(const system_work *work, const side_points *side)
{
    const steklov_system *system = work->system;
    for (size_t c = 0; c < system->components; c++)
        for (size_t a = 0; a < FIELD_ARGUMENTS; a++)
            for (size_t i = 0; i < side->at.count && system->traits[c].used[a]; i++)
                work->on_sides[a][c][i] = work->argument[a][c][side->points[i]];
}

/* Lets condition n take the points of its side at which it holds. */
static steklov_status evaluate_condition(const system_work *work, size_t n, steklov_error *error)
{
    const steklov_side_condition *condition = &work->system->options.conditions[n];
    const side_points *side = &work->system->sides[condition->side];
    double *values = work->scratch, *where = values + side->at.count;
    steklov_points at = side->at;
    at.t = work->t;
    TRY(call(work, condition->law.values, &condition->law, work->on_sides, at, &values, error));
    at.x = side->own[0];
    at.y = side->own[1];
    if (condition->where.callback)
        TRY(sk_call(&condition->where, (function_role){STEKLOV_CAUSE_BOUNDARY_DATA, "where"}, 1, at,
                    where, error));
    for (size_t i = 0; i < at.count; i++)
        if (!condition->where.callback || where[i] > 0) {
            work->boundary_row[condition->unknown][side->first + i] = values[i];
            work->condition[condition->unknown][side->first + i] = n;
        }
    return STEKLOV_OK;
}

/* Sets the conditions and their rows on one side. */
static steklov_status evaluate_side(const system_work *work, size_t s, steklov_error *error)
{
    const steklov_system *system = work->system;
    const side_points *side = &system->sides[s];
    move_to_side(work, side);
    for (size_t c = 0; c < system->components; c++)
        for (size_t i = 0; i < side->at.count; i++)
            work->condition[c][side->first + i] = NONE;
    for (size_t n = 0; n < system->options.condition_count; n++)
        if (system->options.conditions[n].side == s)
            TRY(evaluate_condition(work, n, error));
    for (size_t c = 0; c < system->components; c++)
        for (size_t i = 0; i < side->at.count && system->traits[c].diffuses; i++)
            REQUIRE_OF(STEKLOV_CAUSE_BOUNDARY_DATA, work->condition[c][side->first + i] != NONE,
                       "a boundary condition is missing at (%g, %g), on %s", side->at.x[i],
                       side->at.y[i], sk_side_name(system->mesh, s).text);
    return STEKLOV_OK;
}

/* rows += those of one leaf. */
static void add_leaf(const system_work *work, size_t leaf, double *rows)
{
    const steklov_system *system = work->system;
    const steklov_mesh *mesh = system->mesh;
    const size_t m = system->components, n = mesh->face_nodes;
    for (size_t k = 0; k < m + system->options.flux_count; k++)
        work->on_leaf[k] =
            sk_on_leaf(system, leaf, k < m ? work->argument[STEKLOV_U][k] : work->flux[k - m]);
    const edge_values values = {leaf, work->on_leaf, work->on_leaf + m, work->condition};
    for (size_t c = 0; c < m; c++) {
        const leaf_array own = {work->equation[c] + leaf * mesh->leaf_nodes, work->scratch};
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            if (mesh->faces[mesh->leaves[leaf].face[e]].kind == FACE_BOUNDARY)
                memcpy(own.edges + e * n,
                       work->boundary_row[c] + system->place_on_side[EDGES * leaf + e],
                       n * sizeof(double));
        sk_edge_rows(system, &values, c, own.edges);
        sk_add_leaf_rows(system, leaf, c, own, rows);
    }
}

steklov_status sk_residual(system_work *work, system_state state, double *rows,
                           steklov_error *error)
{
    const steklov_system *system = work->system;
    work->t = state.t;
    for (size_t c = 0; c < system->components; c++)
        find_arguments(work, state, c);
    TRY(evaluate_inside(work, error));
    for (size_t s = 0; s < system->mesh->side_count; s++)
        TRY(evaluate_side(work, s, error));

    memset(rows, 0, system->length * sizeof *rows);
    for (size_t leaf = 0; leaf < system->mesh->leaf_count; leaf++)
        add_leaf(work, leaf, rows);
    for (size_t c = 0; c < system->components; c++)
        if (system->traits[c].floats)
            rows[system->doubles + c] = integral_of(system, work->argument[STEKLOV_U][c]);
    return STEKLOV_OK;
}

steklov_status sk_require_finite_rows(const steklov_system *system, const double *rows,
                                      steklov_cause cause, const char *when, steklov_error *error)
{
    const steklov_mesh *mesh = system->mesh;
    for (size_t i = 0; i < system->doubles; i++) {
        const size_t node = i / system->reals % mesh->nodes;
        REQUIRE_OF(cause, isfinite(rows[i]), "%s is not finite at (%g, %g) %s",
                   node < mesh->interior_nodes ? "an equation" : "a flux or a boundary condition",
                   mesh->x[node], mesh->y[node], when);
    }
    return STEKLOV_OK;
}

system_jacobian sk_system_jacobian(const steklov_system *system, memory_pool *pool)
{
    const steklov_system_options *o = &system->options;
    const size_t inside = system->mesh->interior_nodes;
    system_jacobian jacobian = {.work = sk_system_work(system, pool)};
    jacobian.equations = sk_arrays(pool, o->equations.dependency_count, inside);
    jacobian.fluxes = sk_arrays(pool, o->flux_law.dependency_count, system->points);
    jacobian.integrands = sk_arrays(pool, o->integrands.dependency_count, inside);
    jacobian.conditions = NEW(pool, double **, o->condition_count);
    for (size_t n = 0; jacobian.conditions && n < o->condition_count; n++)
        jacobian.conditions[n] = sk_arrays(pool, o->conditions[n].law.dependency_count,
                                           system->sides[o->conditions[n].side].at.count);
    return jacobian;
}

/* slopes = the derivatives of a law. One that is not finite, as that of sqrt(u) at 0, counts as
 * zero: Newton's method then takes longer, but can leave that point. */
static steklov_status differentiate(const system_work *work, const steklov_law *law,
                                    double **const *arguments, steklov_points at, double **slopes,
                                    steklov_error *error)
{
    if (law->dependency_count == 0)
        return STEKLOV_OK;
    TRY(call(work, law->derivatives, law, arguments, at, slopes, error));
    for (size_t d = 0; d < law->dependency_count; d++)
        if (!isfinite(sk_max_norm(1, at.count, slopes[d])))
            for (size_t i = 0; i < at.count; i++)
                slopes[d][i] = isfinite(slopes[d][i]) ? slopes[d][i] : 0;
    return STEKLOV_OK;
}

steklov_status sk_linearise(system_jacobian *jacobian, system_state state, double *rows,
                            steklov_error *error)
{
    const system_work *work = &jacobian->work;
    const steklov_system *system = work->system;
    const steklov_system_options *o = &system->options;
    const steklov_points inside = first_points(system, system->mesh->interior_nodes);
    TRY(sk_residual(&jacobian->work, state, rows, error));
    TRY(differentiate(work, &o->equations, work->argument, inside, jacobian->equations, error));
    TRY(differentiate(work, &o->integrands, work->argument, inside, jacobian->integrands, error));
    TRY(differentiate(work, &o->flux_law, work->argument, first_points(system, system->points),
                      jacobian->fluxes, error));
    for (size_t n = 0; n < o->condition_count; n++) {
        const side_points *side = &system->sides[o->conditions[n].side];
        move_to_side(work, side);
        TRY(differentiate(work, &o->conditions[n].law, work->on_sides, side->at,
                          jacobian->conditions[n], error));
    }
    return STEKLOV_OK;
}

condition_slopes sk_condition_slopes(const system_jacobian *jacobian, size_t n, size_t i)
{
    const steklov_system *system = jacobian->work.system;
    const steklov_side_condition *condition = &system->options.conditions[n];
    const steklov_points *at = &system->sides[condition->side].at;
    double slope[ARGUMENTS] = {0};
    for (size_t d = 0; d < condition->law.dependency_count; d++)
        if (condition->law.dependencies[d].index == condition->unknown)
            slope[condition->law.dependencies[d].argument] += jacobian->conditions[n][d][i];
    return (condition_slopes){slope[STEKLOV_U],
                              slope[STEKLOV_UX] * at->nx[i] + slope[STEKLOV_UY] * at->ny[i],
                              slope[STEKLOV_UT]};
}
