/* How well each leaf resolves a field, from the coefficients along its grid lines. */
#include "mesh/calculus.h"

#include <steklov/adapt.h>

#include <math.h>

/* Of a stencil's two values on each line along one direction. */
typedef struct {
    double largest, central;
    size_t line; /* of the largest */
} line_sizes;

/* Those of the lines along d. A NaN stays. */
static line_sizes sizes_on_lines(leaf_values u, size_t d, const line_stencil *stencil)
{
    const size_t lines = u.mesh->face_nodes;
    double values[EDGE_DOUBLES / 2];
    sk_apply_stencil(u, d, stencil, 1, values);
    line_sizes sizes = {0};
    for (size_t k = 0; k < 2 * lines; k++) {
        const double *value = values + u.reals * k;
        const double size = fabs(value[0]) + (u.reals == 2 ? fabs(value[1]) : 0);
        const size_t line = d == STEKLOV_X ? k / 2 : k % lines;
        if (line == lines / 2 && size > sizes.central)
            sizes.central = size;
        if (size > sizes.largest || isnan(size)) {
            sizes.largest = size;
            sizes.line = line;
        }
    }
    return sizes;
}

steklov_status steklov_field_indicators(const steklov_mesh *mesh, steklov_scalar scalar,
                                        const double *field, int may_jump,
                                        steklov_indicator *indicators, steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(field);
    REQUIRE_GIVEN(indicators);
    size_t reals = 1;
    TRY(sk_reals_in(scalar, &reals, error));
    const line_basis *basis = &mesh->basis;
    const line_stencil tail = may_jump ? (line_stencil){.inner = basis->inner_tail} : basis->tail;
    const line_stencil middle =
        may_jump ? (line_stencil){.inner = basis->inner_middle} : basis->middle;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        double edges[EDGE_DOUBLES];
        leaf_values u = sk_gather_leaf(mesh, reals, leaf, field, edges);
        u.edges = may_jump ? NULL : u.edges;
        steklov_indicator *found = &indicators[leaf];
        *found = (steklov_indicator){0};
        for (size_t d = 0; d < mesh->dimension; d++) {
            found->middle[d] = sizes_on_lines(u, d, &middle).largest;
            const line_sizes tails = sizes_on_lines(u, d, &tail);
            found->tail[d] = tails.largest;
            found->central[d] = tails.central;
            found->worst[d] = mesh->dimension == 2 ? basis->nodes[tails.line + 1] : 0;
        }
    }
    return STEKLOV_OK;
}
