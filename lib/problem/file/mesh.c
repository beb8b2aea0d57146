/* [mesh] */
#include "problem/file/reader.h"

enum { DEFAULT_P = 16, MOST_LEAVES_A_SIDE = 10000000, MOST_LEVELS = 30 };

/* Item k of a list of real constants. */
static double constant_at(const formula_list *list, size_t k)
{
    return creal(list->items[k]->number);
}

/* Reads the ends and the break points of x or y. */
static steklov_status read_axis(problem_reader *r, const char *key, steklov_axis *axis,
                                steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, MESH, key);
    if (!entry)
        return fail_at(r->doc->sections[MESH].heading, STEKLOV_CAUSE_MISSING, error,
                       "[mesh] needs the two ends, as in %s = 0, 1; or a disc, a polygon or a file",
                       key);
    formula_list list;
    TRY(read_constants(r, entry->value, &list, error));
    if (list.count < 2)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                       "%s needs two ends, with a comma between", key);
    double *points = pool_array(r->pool, list.count, sizeof *points);
    for (size_t k = 0; k < list.count; k++) {
        points[k] = constant_at(&list, k);
        if (k > 0 && points[k] <= points[k - 1])
            return fail_at(list.places[k], STEKLOV_CAUSE_VALUE, error,
                           "the points must ascend, but %g follows %g", points[k], points[k - 1]);
    }
    *axis = (steklov_axis){points[0], points[list.count - 1], 1, 0, points + 1, list.count - 2};
    return STEKLOV_OK;
}

/* Reads `leaves`: one number for both directions, or one for each. */
static steklov_status read_leaves(problem_reader *r, steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, MESH, "leaves");
    formula_list list;
    if (!entry)
        return STEKLOV_OK;
    TRY(read_constants(r, entry->value, &list, error));
    if (list.count > r->spec->dimension)
        return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error,
                       "%zu numbers of leaves, but the mesh is %zuD", list.count,
                       r->spec->dimension);
    for (size_t d = 0; d < r->spec->dimension; d++)
        TRY(as_integer(&list, d % list.count, "leaves", 1, MOST_LEAVES_A_SIDE,
                       d ? &r->spec->mesh.y.leaves : &r->spec->mesh.x.leaves, error));
    if (r->spec->domain && r->spec->mesh.x.leaves != r->spec->mesh.y.leaves)
        return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error,
                       "blocks meet in any orientation, so leaves is one number for both ways");
    return STEKLOV_OK;
}

/* A list of groups of `size` constants; *groups stays 0 without the key. */
static steklov_status read_groups(problem_reader *r, const char *key, size_t size,
                                  const char *pattern, formula_list *list, size_t *groups,
                                  steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, MESH, key);
    if (!entry)
        return STEKLOV_OK;
    TRY(read_constants(r, entry->value, list, error));
    *groups = list->count / size;
    if (list->count % size != 0)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                       "%s takes %s, once or more, but has %zu numbers", key, pattern, list->count);
    return STEKLOV_OK;
}

/* Reads the boxes of `remove`. */
static steklov_status read_removed(problem_reader *r, steklov_error *error)
{
    steklov_mesh_options *mesh = &r->spec->mesh;
    const size_t size = 2 * r->spec->dimension;
    formula_list list = {0};
    TRY(read_groups(r, "remove", size, size == 2 ? "x0, x1" : "x0, x1, y0, y1", &list,
                    &mesh->removed_count, error));
    steklov_box *boxes = pool_array(r->pool, mesh->removed_count, sizeof *boxes);
    for (size_t k = 0; k < list.count; k += size)
        boxes[k / size] = (steklov_box){constant_at(&list, k), constant_at(&list, k + 1),
                                        size == 4 ? constant_at(&list, k + 2) : 0,
                                        size == 4 ? constant_at(&list, k + 3) : 0};
    mesh->removed = boxes;
    return STEKLOV_OK;
}

/* Reads the points and levels of `refine`. */
static steklov_status read_refined(problem_reader *r, steklov_error *error)
{
    steklov_mesh_options *mesh = &r->spec->mesh;
    const size_t size = r->spec->dimension + 1;
    formula_list list = {0};
    TRY(read_groups(r, "refine", size, size == 2 ? "x, levels" : "x, y, levels", &list,
                    &mesh->refined_count, error));
    steklov_refinement *points = pool_array(r->pool, mesh->refined_count, sizeof *points);
    for (size_t k = 0; k < list.count; k += size) {
        points[k / size] = (steklov_refinement){constant_at(&list, k),
                                                size == 3 ? constant_at(&list, k + 1) : 0, 0};
        TRY(as_integer(&list, k + size - 1, "the levels", 0, MOST_LEVELS, &points[k / size].levels,
                       error));
    }
    mesh->refined = points;
    return STEKLOV_OK;
}

/* Reads the formulas of `map`. */
static steklov_status read_map(problem_reader *r, steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, MESH, "map");
    if (!entry)
        return STEKLOV_OK;
    formula_rules rules = rules_with(r, 0, "in the map");
    rules.allowed &= ~USES(SYMBOL_T);
    formula_list list;
    TRY(read_list(r, entry->value, rules, &list, error));
    if (list.count != r->spec->dimension)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error, "the map of a %zuD mesh is %s",
                       r->spec->dimension,
                       r->spec->dimension == 1 ? "one formula" : "two formulas, X, Y");
    r->spec->map[0] = list.items[0];
    r->spec->map[1] = list.count == 2 ? list.items[1] : formula_number(r->store, 0);
    return STEKLOV_OK;
}

steklov_status read_mesh(problem_reader *r, steklov_error *error)
{
    steklov_mesh_options *mesh = &r->spec->mesh;
    *mesh = (steklov_mesh_options){.size = sizeof *mesh, .p = DEFAULT_P};
    r->spec->mesh_place = r->doc->sections[MESH].heading;
    r->spec->side_count = STEKLOV_SIDES;
    if (domain_entry(r->doc))
        TRY(read_domain(r, error));
    for (size_t d = 0; d < r->spec->dimension && !r->spec->domain; d++)
        TRY(read_axis(r, d ? "y" : "x", d ? &mesh->y : &mesh->x, error));
    for (size_t k = 0; k < r->spec->names.count; k++)
        r->spec->unknowns[k].sides = pool_array(r->pool, r->spec->side_count, sizeof(side_rule));
    bool legendre = false;
    TRY(read_leaves(r, error));
    TRY(read_integer(r, MESH, "p", 4, 64, &mesh->p, error));
    TRY(read_choice(r, MESH, "nodes", "chebyshev", "legendre", &legendre, error));
    mesh->nodes = legendre ? STEKLOV_LEGENDRE : STEKLOV_CHEBYSHEV;
    TRY(read_removed(r, error));
    TRY(read_refined(r, error));
    return read_map(r, error);
}
