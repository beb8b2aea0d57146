#include "system/tangent.h"

#include "algebra/vector.h"

#include <string.h>

leaf_tangent sk_leaf_tangent(const system_jacobian *jacobian, memory_pool *pool)
{
    const steklov_system *system = jacobian->work.system;
    const size_t points = system->leaf_points, fluxes = system->options.flux_count;
    leaf_tangent tangent = {.jacobian = jacobian, .system = system};
    tangent.rows = sk_arrays(pool, system->components, points);
    tangent.unit = sk_arrays(pool, 3, points);
    tangent.flux = sk_arrays(pool, fluxes, points);
    tangent.divergence = sk_arrays(pool, fluxes, points);
    tangent.scratch = sk_doubles(pool, 2 * points);
    tangent.on_leaf = NEW(pool, leaf_array, system->components + fluxes);
    tangent.ones = sk_doubles(pool, points);
    for (size_t i = 0; tangent.ones && i < points; i++)
        tangent.ones[i] = 1;
    return tangent;
}

void sk_change_point(leaf_tangent *tangent, size_t point)
{
    const steklov_system *system = tangent->system;
    const steklov_mesh *mesh = system->mesh;
    const leaf_array u = sk_leaf_array(system, tangent->unit[0]);
    const bool is_inside = point < mesh->leaf_nodes;
    memset(u.inside, 0, system->leaf_points * sizeof(double));
    u.inside[point] = 1;
    if (!is_inside) {
        const size_t n = mesh->face_nodes, e = (point - mesh->leaf_nodes) / n;
        const mesh_face *face = &mesh->faces[mesh->leaves[tangent->leaf].face[e]];
        if (face->kind == FACE_HANGING)
            memcpy(
                u.edges + e * n,
                sk_line_entry(mesh->basis.to_half[face->half], 0, (point - mesh->leaf_nodes) % n),
                n * sizeof(double));
        sk_turn_edges(mesh, 1, tangent->leaf, u.edges);
    }
    sk_point_gradient(system,
                      (leaf_values){mesh, 1, tangent->leaf, is_inside ? u.inside : NULL,
                                    is_inside ? NULL : u.edges},
                      (leaf_array[]){sk_leaf_array(system, tangent->unit[1]),
                                     sk_leaf_array(system, tangent->unit[2])});
    for (size_t a = 0; a < ARGUMENTS; a++)
        tangent->change[a] = a <= STEKLOV_UY ? tangent->unit[a] : NULL;
}

void sk_change_everywhere(leaf_tangent *tangent, steklov_argument argument)
{
    for (size_t a = 0; a < ARGUMENTS; a++)
        tangent->change[a] = a == argument ? tangent->ones : NULL;
}

/* The change of the argument that a law depends on; NULL if there is none. */
static const double *change_of(const leaf_tangent *tangent, steklov_dependency on)
{
    if (on.argument == STEKLOV_DIVERGENCE)
        return tangent->on_leaf[tangent->system->components + on.index].inside
                   ? tangent->divergence[on.index]
                   : NULL;
    return on.index == tangent->index ? tangent->change[on.argument] : NULL;
}

/* The changes of the fluxes that change at all, and of their derivatives. */
static void change_fluxes(const leaf_tangent *tangent)
{
    const steklov_system *system = tangent->system;
    const steklov_system_options *o = &system->options;
    const size_t n = system->mesh->leaf_nodes;
    leaf_array *flux = tangent->on_leaf + system->components;
    for (size_t d = 0; d < o->flux_law.dependency_count; d++) {
        const size_t j = o->flux_law.dependencies[d].output;
        const double *change = change_of(tangent, o->flux_law.dependencies[d]);
        if (!change)
            continue;
        const bool adds = flux[j].inside != NULL;
        const leaf_array slope = sk_on_leaf(system, tangent->leaf, tangent->jacobian->fluxes[d]);
        flux[j] = sk_leaf_array(system, tangent->flux[j]);
        sk_kernels()->multiply(1, n, slope.inside, change, adds, flux[j].inside);
        sk_kernels()->multiply(1, system->edge_points, slope.edges, change + n, adds,
                               flux[j].edges);
    }
    for (size_t j = 0; j < o->flux_count; j++)
        if (flux[j].inside && system->is_differentiated[j])
            sk_flux_derivative(system, tangent->leaf, o->fluxes[j].direction, flux[j],
                               tangent->divergence[j], tangent->scratch);
}

/* rows += the changes of the conditions in the place of component c, on edge e of the boundary. */
static void change_conditions(const leaf_tangent *tangent, size_t c, size_t e)
{
    const steklov_system *system = tangent->system;
    const size_t n = system->mesh->face_nodes;
    for (size_t i = 0; i < n; i++) {
        const size_t place = system->place_on_side[EDGES * tangent->leaf + e] + i;
        const size_t point = system->mesh->leaf_nodes + e * n + i;
        const size_t holder = tangent->jacobian->work.condition[c][place];
        const steklov_side_condition *condition = &system->options.conditions[holder];
        const size_t on_side = place - system->sides[condition->side].first;
        for (size_t d = 0; d < condition->law.dependency_count; d++) {
            const double *change = change_of(tangent, condition->law.dependencies[d]);
            if (change)
                tangent->rows[c][point] +=
                    tangent->jacobian->conditions[holder][d][on_side] * change[point];
        }
    }
}

void sk_find_answer(leaf_tangent *tangent, size_t index)
{
    const steklov_system *system = tangent->system;
    const steklov_mesh *mesh = system->mesh;
    const steklov_law *equations = &system->options.equations;
    const size_t m = system->components, n = mesh->leaf_nodes;
    tangent->index = index;
    memset(tangent->on_leaf, 0, (m + system->options.flux_count) * sizeof *tangent->on_leaf);
    memset(tangent->rows[0], 0, m * system->leaf_points * sizeof(double));
    if (tangent->change[STEKLOV_U])
        tangent->on_leaf[index] = sk_leaf_array(system, tangent->unit[0]);
    change_fluxes(tangent);
    for (size_t d = 0; d < equations->dependency_count; d++) {
        const double *change = change_of(tangent, equations->dependencies[d]);
        if (change)
            sk_multiply_add(1, n, tangent->jacobian->equations[d] + tangent->leaf * n, change,
                            tangent->rows[equations->dependencies[d].output]);
    }
    const edge_values values = {tangent->leaf, tangent->on_leaf, tangent->on_leaf + m,
                                tangent->jacobian->work.condition};
    for (size_t c = 0; c < m; c++) {
        for (size_t e = 0; e < mesh->edges_per_leaf && system->traits[c].diffuses; e++)
            if (mesh->faces[mesh->leaves[tangent->leaf].face[e]].kind == FACE_BOUNDARY)
                change_conditions(tangent, c, e);
        sk_edge_rows(system, &values, c, tangent->rows[c] + n);
    }
}

double sk_answer_of_integral(const leaf_tangent *tangent, size_t index, size_t j)
{
    const steklov_system *system = tangent->system;
    const steklov_law *law = &system->options.integrands;
    const size_t n = system->mesh->leaf_nodes, first = tangent->leaf * n;
    double sum = 0;
    for (size_t d = 0; d < law->dependency_count; d++) {
        const steklov_dependency on = law->dependencies[d];
        for (size_t i = 0; i < n && on.output == j && on.index == index; i++)
            sum += system->weights[first + i] * tangent->jacobian->integrands[d][first + i] *
                   tangent->change[on.argument][i];
    }
    return sum;
}
