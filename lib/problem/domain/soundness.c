/* What makes a file's elements no mesh. The solver library checks the edges that they share. */
#include "problem/domain/elements.h"

#include <math.h>
#include <stdint.h>

/* Sines of the angle between a block's grid lines. Two curved edges on one smooth curve meet at
 * about 180 degrees, and may pass that a little: a corner has no node. */
static const double LEAST_SINE = 1e-8, LEAST_AT_STRAIGHT_CORNER = -1e-8, LEAST_AT_CORNER = -0.02;

/* Another block this near to a free edge, in the edge's own block's coordinates, touches it. */
static const double TOUCHING = 1e-4;

/* That sine at (r, s), with the sign of the Jacobian; 0 where a grid line stands still. */
static double sine_at(const block_domain *domain, size_t block, double r, double s)
{
    const double h = domain->blocks.curved[block] ? 1e-3 : 1;
    double at[4][2];
    block_position(domain, block, r - h, s, at[0]);
    block_position(domain, block, r + h, s, at[1]);
    block_position(domain, block, r, s - h, at[2]);
    block_position(domain, block, r, s + h, at[3]);
    const double xr = at[1][0] - at[0][0], yr = at[1][1] - at[0][1];
    const double xs = at[3][0] - at[2][0], ys = at[3][1] - at[2][1];
    const double sine = (xr * ys - xs * yr) / (hypot(xr, yr) * hypot(xs, ys));
    return isnan(sine) ? 0 : sine;
}

/* Fails if the block's map folds. A straight one does so first at a corner. */
static steklov_status require_untangled(const block_domain *domain, size_t block,
                                        steklov_error *error)
{
    const bool is_curved = domain->blocks.curved[block];
    const int last = is_curved ? 6 : 2;
    const double orientation = copysign(1, sine_at(domain, block, 0, 0));
    for (int j = 0; j <= last; j++)
        for (int i = 0; i <= last; i++) {
            const double r = 2.0 * i / last - 1, s = 2.0 * j / last - 1;
            const double at_corner = is_curved ? LEAST_AT_CORNER : LEAST_AT_STRAIGHT_CORNER;
            if (orientation * sine_at(domain, block, r, s) >
                (i % last == 0 && j % last == 0 ? at_corner : LEAST_SINE))
                continue;
            double point[2];
            block_position(domain, block, r, s, point);
            return bad_input(STEKLOV_CAUSE_MAP, error,
                             "element %zu is tangled: it folds or has no area near (%g, %g). %s",
                             tag_of_block(domain, block), point[0], point[1],
                             is_curved ? "Take smaller elements there, or set "
                                         "Mesh.HighOrderOptimize = 2 in Gmsh"
                                       : "Its corners must go once around a convex shape");
        }
    return STEKLOV_OK;
}

/* Fails if another block lies just beyond an edge on the boundary. */
static steklov_status require_free(const block_domain *domain, size_t block, size_t e,
                                   steklov_error *error)
{
    for (int k = -1; k <= 1; k++) {
        const double across = (e % 2 ? 1 : -1) * (1 + TOUCHING), along = 0.9 * k;
        double point[2];
        block_position(domain, block, e / 2 ? along : across, e / 2 ? across : along, point);
        const block_place other = domain_locate(domain, point, block);
        if (other.miss > 1e-9)
            continue;
        block_position(domain, block, e / 2 ? along : round(across), e / 2 ? round(across) : along,
                       point);
        return bad_input(STEKLOV_CAUSE_MESH, error,
                         "the mesh does not conform near (%g, %g): elements %zu and %zu touch or "
                         "overlap there, but share no edge. In Gmsh, let the surfaces share their "
                         "curves, as by BooleanFragments or Coherence",
                         point[0], point[1], tag_of_block(domain, block),
                         tag_of_block(domain, other.block));
    }
    return STEKLOV_OK;
}

steklov_status require_sound_elements(const block_domain *domain, steklov_error *error)
{
    for (size_t block = 0; block < domain->blocks.count; block++)
        TRY(require_untangled(domain, block, error));
    for (size_t edge = 0; edge < 4 * domain->blocks.count; edge++)
        if (domain->blocks.sides[edge] != SIZE_MAX)
            TRY(require_free(domain, edge / 4, edge % 4, error));
    return STEKLOV_OK;
}
