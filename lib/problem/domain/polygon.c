/* A polygon as elements: rectangles if its sides follow the axes, itself if it is a well-shaped
 * quadrilateral, and else triangles. */
#include "problem/domain/elements.h"
#include "support/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_VERTICES = 1000, MOST_LINES = 64 };

/* Shares of the polygon's size. Vertices and sides that are nearer than the first touch. Grid lines
 * that are nearer than the second would make slivers all across it. */
static const double TOUCHING = 1e-9, NEAREST_LINES = 1e-2;

/* Its vertices are the first nodes of the mesh. */
typedef struct {
    memory_pool *pool;
    element_mesh mesh;
    size_t count;
    double extent[2], size;
} polygon;

/* The distance of a node from the side that starts at vertex k. */
static double distance_from_side(const polygon *p, size_t k, size_t node)
{
    const double *x = p->mesh.x, *y = p->mesh.y;
    const size_t next = (k + 1) % p->count;
    const double dx = x[next] - x[k], dy = y[next] - y[k];
    const double share = ((x[node] - x[k]) * dx + (y[node] - y[k]) * dy) / (dx * dx + dy * dy);
    const double along = fmin(fmax(share, 0), 1);
    return hypot(x[node] - x[k] - along * dx, y[node] - y[k] - along * dy);
}

/* Whether the ends of the side from vertex b lie on both sides of the line of that from a. */
static bool straddles(const polygon *p, size_t a, size_t b)
{
    const size_t next = (a + 1) % p->count;
    const double first = twice_area(&p->mesh, a, next, b);
    const double second = twice_area(&p->mesh, a, next, (b + 1) % p->count);
    const double flat = 1e-3 * TOUCHING * p->size * node_distance(&p->mesh, a, next);
    return fmin(first, second) < -flat && fmax(first, second) > flat;
}

/* Fails unless the sides meet only at their common vertices. */
static steklov_status require_simple(const polygon *p, steklov_error *error)
{
    const size_t n = p->count;
    const double *x = p->mesh.x, *y = p->mesh.y;
    for (size_t k = 0; k < n; k++)
        if (!(node_distance(&p->mesh, k, (k + 1) % n) > TOUCHING * p->size))
            return bad_input(STEKLOV_CAUSE_MESH, error,
                             "side%zu of the polygon has no length: the vertex (%g, %g) is there "
                             "twice",
                             k + 1, x[k], y[k]);
    for (size_t k = 0; k < n; k++)
        for (size_t v = 0; v < n; v++) {
            if (v != k && v != (k + 1) % n && distance_from_side(p, k, v) <= TOUCHING * p->size)
                return bad_input(STEKLOV_CAUSE_MESH, error,
                                 "the polygon touches itself: vertex %zu, at (%g, %g), lies on "
                                 "side%zu",
                                 v + 1, x[v], y[v], k + 1);
            if (k < v && straddles(p, k, v) && straddles(p, v, k))
                return bad_input(STEKLOV_CAUSE_MESH, error,
                                 "the polygon crosses itself, where side%zu meets side%zu; list "
                                 "the vertices in their order around it",
                                 k + 1, v + 1);
        }
    return STEKLOV_OK;
}

/* ---- Rectangles ---- */

/* lines = the vertices' coordinates in direction d, and more where they are far apart. Returns
 * their number, or 0 if they are too many or too near. */
static size_t find_lines(const polygon *p, size_t d, double lines[MOST_LINES])
{
    double *sorted = pool_array(p->pool, p->count, sizeof *sorted);
    for (size_t k = 0; k < p->count; k++)
        sorted[k] = (d ? p->mesh.y : p->mesh.x)[k];
    qsort(sorted, p->count, sizeof *sorted, by_value);
    size_t count = 1;
    lines[0] = sorted[0];
    for (size_t k = 1; k < p->count; k++) {
        const double gap = sorted[k] - sorted[k - 1];
        if (gap == 0)
            continue;
        const size_t pieces =
            (size_t)fmin(fmax(round(gap / p->extent[1 - d]), 1), MOST_LINES / 2.0);
        if (gap < NEAREST_LINES * p->extent[d] || count + pieces > MOST_LINES)
            return 0;
        for (size_t left = pieces; left-- > 0;)
            lines[count++] = sorted[k] - gap * (double)left / (double)pieces;
    }
    return count;
}

/* Whether a ray from the point to the right crosses an odd number of upright sides. */
static bool is_inside(const polygon *p, double x, double y)
{
    bool inside = false;
    for (size_t k = 0; k < p->count; k++)
        inside ^= p->mesh.x[k] > x && (p->mesh.y[k] < y) != (p->mesh.y[(k + 1) % p->count] < y);
    return inside;
}

/* Cuts the polygon along the lines through its vertices, if its sides lie on those. */
static bool cut_into_rectangles(polygon *p)
{
    element_mesh *mesh = &p->mesh;
    for (size_t k = 0; k < p->count; k++)
        if (mesh->x[k] != mesh->x[(k + 1) % p->count] && mesh->y[k] != mesh->y[(k + 1) % p->count])
            return false;
    double x[MOST_LINES], y[MOST_LINES];
    const size_t columns = find_lines(p, 0, x), rows = find_lines(p, 1, y);
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < columns; i++) {
            const size_t n = append_node(p->pool, mesh, x[i], y[j]);
            if (i > 0 && j > 0 && is_inside(p, (x[i - 1] + x[i]) / 2, (y[j - 1] + y[j]) / 2))
                append_element(p->pool, mesh, 4,
                               (size_t[]){n - columns - 1, n - columns, n, n - 1});
        }
    return mesh->element_count > 0;
}

/* ---- Any polygon ---- */

/* Whether it is a convex quadrilateral without extreme angles or sides. */
static bool is_one_block(const polygon *p)
{
    bool fits = p->count == 4;
    for (size_t k = 0; k < 4 && fits; k++) {
        const size_t b = (k + 1) % 4, c = (k + 2) % 4;
        fits = twice_area(&p->mesh, k, b, c) * twice_area(&p->mesh, 0, 1, 2) > 0 &&
               fabs(angle_at(&p->mesh, k, b, c) - M_PI_2) < M_PI / 3 &&
               node_distance(&p->mesh, k, b) < 3 * node_distance(&p->mesh, b, c);
    }
    return fits;
}

/* Lists each edge that lies on a side as a line of that side's curve. */
static void name_lines(polygon *p)
{
    element_mesh *mesh = &p->mesh;
    name_set *none = pool_array(p->pool, 1, sizeof *none);
    bool *is_on = pool_array(p->pool, mesh->node_count, sizeof *is_on);
    for (size_t side = 0; side < p->count; side++) {
        words_add(p->pool, &mesh->curves, "side%zu", side + 1);
        const double rounding = 1e-14 * (fabs(mesh->x[side]) + fabs(mesh->y[side]));
        for (size_t node = 0; node < mesh->node_count; node++)
            is_on[node] = distance_from_side(p, side, node) < 1e-3 * TOUCHING * p->size + rounding;
        for (const mesh_element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++)
            for (size_t k = 0; k < e->corners; k++) {
                const size_t a = e->nodes[k], b = e->nodes[(k + 1) % e->corners];
                if (!is_on[a] || !is_on[b])
                    continue;
                mesh->lines =
                    pool_extend(p->pool, mesh->lines, mesh->line_count, sizeof(mesh_line));
                mesh->lines[mesh->line_count++] =
                    (mesh_line){{a, b}, with_name(p->pool, none, side)};
            }
    }
}

steklov_status domain_of_polygon(memory_pool *pool, size_t count, const double *vertices,
                                 block_domain **domain, steklov_error *error)
{
    const bool is_closed = count > 3 && vertices[0] == vertices[2 * count - 2] &&
                           vertices[1] == vertices[2 * count - 1];
    polygon p = {pool, .count = count - is_closed};
    if (p.count < 3 || p.count > MOST_VERTICES)
        return bad_input(p.count < 3 ? STEKLOV_CAUSE_MESH : STEKLOV_CAUSE_LIMIT, error,
                         "a polygon has 3 to %d vertices, not %zu", MOST_VERTICES, p.count);
    for (size_t k = 0; k < p.count; k++)
        append_node(pool, &p.mesh, vertices[2 * k], vertices[2 * k + 1]);
    for (size_t d = 0; d < 2; d++) {
        interval span = {INFINITY, -INFINITY};
        for (size_t k = 0; k < p.count; k++)
            span = including(span, vertices[2 * k + d]);
        p.extent[d] = width_of(span);
        p.size = fmax(p.size, p.extent[d]);
    }
    TRY(require_simple(&p, error));
    const bool is_regular = cut_into_rectangles(&p);
    if (!is_regular && is_one_block(&p))
        append_element(pool, &p.mesh, 4, (size_t[]){0, 1, 2, 3});
    else if (!is_regular && !triangulate(pool, &p.mesh))
        return bad_input(STEKLOV_CAUSE_MESH, error,
                         "the polygon is too thin, too large or too small for double precision");
    name_lines(&p);
    TRY(domain_of_elements(pool, pool, &p.mesh, domain, error));
    (*domain)->is_regular = is_regular;
    return STEKLOV_OK;
}
