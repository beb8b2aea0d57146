#include "solver/singular.h"

#include <math.h>

/* A leaf that is this much stiffer one way than another loses the other way to rounding. */
static const double THIN = 1e9;

/* What the term without derivatives and the boundary do to a solution. */
typedef struct {
    bool feeds; /* somewhere it has the sign that lets waves stand */
    bool holds; /* somewhere it draws the solution to zero */
} restoring_force;

/* By the maximum principle, a system that never feeds has no resonance; if it also holds, it has no
 * null space. */
static restoring_force find_force(const linear_system *system)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    restoring_force force = {false, false};
    for (size_t node = 0; node < mesh->interior_nodes && system->scale != 0; node++) {
        const size_t leaf = node / mesh->leaf_nodes, k = node % mesh->leaf_nodes;
        const double complex plain =
            system->shift / system->scale + sk_term_at(op, TERM_U, leaf, k);
        const double square =
            creal(plain / sk_term_at(op, TERM_XX, leaf, k)); /* of a wave number */
        force.feeds |= square > 0;
        force.holds |= square < 0;
    }
    for (size_t i = 0; i < mesh->face_count * mesh->face_nodes; i++) {
        const double robin = op->robin[op->reals * i];
        force.feeds |= robin < 0;
        force.holds |= robin > 0 || sk_is_dirichlet(op, i / mesh->face_nodes);
    }
    return force;
}

/* The largest c_dd / width_d^2 of any leaf and direction, over the least. */
static double stiffness_ratio(const steklov_operator *op)
{
    const steklov_mesh *mesh = op->mesh;
    double least = INFINITY, most = 0;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t d = 0; d < mesh->dimension; d++) {
            const double width = mesh->leaves[leaf].width[d];
            const double stiffness = cabs(sk_term_at(op, TERM_XX + d, leaf, 0)) / (width * width);
            least = fmin(least, stiffness);
            most = fmax(most, stiffness);
        }
    return most / least;
}

/* The same within one leaf, between its two directions. */
static double largest_aspect(const steklov_operator *op)
{
    const steklov_mesh *mesh = op->mesh;
    double most = 1;
    for (size_t leaf = 0; leaf < mesh->leaf_count && mesh->dimension == 2; leaf++) {
        const double *width = mesh->leaves[leaf].width;
        const double ratio =
            cabs(sk_term_at(op, TERM_XX, leaf, 0) / sk_term_at(op, TERM_YY, leaf, 0)) *
            pow(width[STEKLOV_Y] / width[STEKLOV_X], 2);
        most = fmax(most, fmax(ratio, 1 / ratio));
    }
    return most;
}

steklov_status sk_report_singular(const linear_system *system, const tree_box *box,
                                  steklov_error *error)
{
    const steklov_operator *op = system->op;
    const size_t node = sk_face_start(op->mesh, box->faces[0]);
    const double x = op->mesh->x[node], y = op->mesh->y[node];
    const restoring_force force = find_force(system);
    const bool is_root = box->kept == 0, floats = is_root && !force.feeds && !force.holds;
    const bool sound = !force.feeds && !floats;
    if (!floats && (largest_aspect(op) > THIN || (sound && stiffness_ratio(op) > THIN)))
        return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_ROUNDING,
                       "rounding swamps the problem near (%g, %g): some leaves are too thin for "
                       "double precision, with a diffusion across them that is %.0e times as fast "
                       "as the slowest. Make the leaves more alike in width and height, or drop "
                       "the thin direction.",
                       x, y, stiffness_ratio(op));
    if (is_root)
        return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_NULL_SPACE,
                       "the problem is singular, or too nearly so for double precision: with zero "
                       "right-hand side and boundary data it has a solution other than zero");
    if (sound)
        return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_ROUNDING,
                       "rounding swamps the problem near (%g, %g), where a part of the mesh is "
                       "barely tied to the rest. Look for a strong drift away from a wall with a "
                       "flux condition, or a layer that the leaves do not resolve.",
                       x, y);
    return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_RESONANCE,
                   "a group of leaves near (%g, %g) is resonant: with zero values on its outer "
                   "edges, its own problem is singular. Change the number of leaves.",
                   x, y);
}
