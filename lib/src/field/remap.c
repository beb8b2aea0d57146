/* A transfer that keeps the mass. The two forests agree from their roots down to some cells. Within
 * each of those, a constant makes up for the integral that the interpolation has lost. */
#include "field/patch.h"

#include <steklov/adapt.h>

#include <string.h>

/* One real part of a field. */
typedef struct {
    const steklov_mesh *mesh;
    size_t reals, part;
    const double *field;
    leaf_patch patch, ones;
    patch_geometry geometry;
} field_part;

typedef struct {
    double mass, area;
} cell_content;

/* Adds what the leaves within the cell hold. */
static void add_content(field_part *u, const forest_cell *cell, cell_content *sum)
{
    for (size_t child = 0; child < sk_child_count(cell); child++)
        add_content(u, &u->mesh->forest.cells[cell->first_child + child], sum);
    if (cell->first_child || cell->removed)
        return;
    double edges[EDGE_DOUBLES];
    sk_patch_geometry(u->mesh, cell->leaf, &u->geometry);
    sk_make_patch(sk_gather_leaf(u->mesh, u->reals, cell->leaf, u->field, edges), u->part,
                  &u->patch);
    sum->mass += sk_patch_integral(u->mesh, &u->geometry, &u->patch);
    sum->area += sk_patch_integral(u->mesh, &u->geometry, &u->ones);
}

/* Adds a constant to the values inside the leaves within the cell. */
static void lift(const field_part *u, const forest_cell *cell, double rise, double *values)
{
    const size_t n = u->mesh->leaf_nodes;
    for (size_t child = 0; child < sk_child_count(cell); child++)
        lift(u, &u->mesh->forest.cells[cell->first_child + child], rise, values);
    for (size_t i = 0; i < n && !cell->first_child && !cell->removed; i++)
        values[u->reals * (cell->leaf * n + i) + u->part] += rise;
}

/* Gives `values`, the field of `to`, the mass of `from` within two cells that are the same box. */
static void keep_mass(field_part *from, const forest_cell *old, field_part *to,
                      const forest_cell *cell, double *values)
{
    if (cell->halved && cell->halved == old->halved) {
        for (size_t child = 0; child < sk_child_count(cell); child++)
            keep_mass(from, &from->mesh->forest.cells[old->first_child + child], to,
                      &to->mesh->forest.cells[cell->first_child + child], values);
        return;
    }
    cell_content before = {0}, after = {0};
    add_content(from, old, &before);
    add_content(to, cell, &after);
    if (after.area > 0)
        lift(to, cell, (before.mass - after.mass) / after.area, values);
}

/* Sets up *u. Its `ones` are 1 at the inner nodes, and so give the weight of a lift. */
static steklov_status start_part(memory_pool *pool, field_part *u, steklov_error *error)
{
    const steklov_mesh *mesh = u->mesh;
    double *inside = sk_doubles(pool, mesh->leaf_nodes), edges[EDGE_DOUBLES] = {0};
    sk_new_geometry(mesh, pool, &u->geometry);
    sk_new_patches(mesh, pool, 1, &u->patch);
    sk_new_patches(mesh, pool, 1, &u->ones);
    TRY(sk_release_if_refused(pool, error));
    for (size_t i = 0; i < mesh->leaf_nodes; i++)
        inside[i] = 1;
    sk_make_patch((leaf_values){mesh, 1, 0, inside, edges}, 0, &u->ones);
    return STEKLOV_OK;
}

/* Whether the two have the same roots. */
static bool have_same_roots(const cell_forest *a, const cell_forest *b)
{
    bool same = a->block_count == b->block_count;
    for (size_t d = 0; d < 2 && same; d++)
        same = a->roots[d] == b->roots[d] &&
               memcmp(a->centre[d], b->centre[d], a->roots[d] * sizeof(double)) == 0;
    return same;
}

steklov_status steklov_field_remap(const steklov_mesh *mesh, steklov_scalar scalar,
                                   const double *field, const steklov_mesh *other, double *values,
                                   steklov_error *error)
{
    REQUIRE(mesh && other, "steklov_field_remap: a mesh is NULL");
    const cell_forest *old = &mesh->forest, *forest = &other->forest;
    REQUIRE_OF(STEKLOV_CAUSE_MESH, have_same_roots(old, forest),
               "a field can be remapped only to a mesh with the same axes, or the same blocks");
    TRY(steklov_field_transfer(mesh, scalar, field, other, values, error));
    memory_pool scratch = {0};
    const size_t reals = scalar == STEKLOV_COMPLEX ? 2 : 1;
    field_part from = {mesh, reals, .field = field}, to = {other, reals, .field = values};
    TRY(start_part(&scratch, &from, error));
    TRY(start_part(&scratch, &to, error));
    for (size_t n = 0; n < reals * old->roots[0] * old->roots[1] * old->block_count; n++) {
        from.part = to.part = n % reals;
        keep_mass(&from, &old->cells[n / reals], &to, &forest->cells[n / reals], values);
    }
    sk_release(&scratch);
    return STEKLOV_OK;
}
