/* Lagrange elements on evenly spaced nodes, in Gmsh's numbering. */
#include "problem/domain/elements.h"

#include <assert.h>
#include <math.h>

/* An element is straight if its nodes are within this share of its size from where they would be.
 */
static const double STRAIGHT = 1e-11;

/* The corners come first, then the edges in turn, and then the inside, as a smaller element.
 * Node n = (i, j). */
static void lattice_place(size_t corners, int order, int n, int place[2])
{
    int inset = 0;
    for (; order > 0 && n >= (int)corners * order; inset++) {
        n -= (int)corners * order;
        order -= corners == 3 ? 3 : 2;
    }
    static const int unit[][4][2] = {{{0, 0}, {1, 0}, {0, 1}}, {{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
    const int on_edges = n - (int)corners;
    const size_t from = (size_t)(on_edges < 0 ? n : on_edges / (order - 1));
    const int steps = on_edges < 0 ? 0 : 1 + on_edges % (order - 1);
    assert((corners == 3 || corners == 4) && from < corners);
    const int *a = unit[corners - 3][from], *b = unit[corners - 3][(from + 1) % corners];
    for (size_t d = 0; d < 2; d++)
        place[d] = inset + order * a[d] + steps * (b[d] - a[d]);
}

/* The shape of this order through the element's first nodes. The base is as near to 0 as the
 * corners reach, so that an edge on an axis stays exactly there. */
static element_shape through_nodes(const element_mesh *mesh, const mesh_element *element,
                                   size_t order, double *offsets)
{
    element_shape shape = {element->corners, order, element->tag, .offsets = offsets};
    for (size_t d = 0; d < 2; d++) {
        const double *at = d ? mesh->y : mesh->x;
        interval span = {INFINITY, -INFINITY};
        for (size_t n = 0; n < element->corners; n++)
            span = including(span, at[element->nodes[n]]);
        shape.base[d] = fmin(fmax(0, span.low), span.high);
        for (size_t n = 0; n < nodes_in(element->corners, order); n++) {
            int place[2];
            lattice_place(element->corners, (int)order, (int)n, place);
            offsets[2 * ((size_t)place[0] + (order + 1) * (size_t)place[1]) + d] =
                at[element->nodes[n]] - shape.base[d];
        }
    }
    return shape;
}

element_shape shape_of(const element_mesh *mesh, const mesh_element *element, double *offsets)
{
    const element_shape straight = through_nodes(mesh, element, 1, offsets);
    const double order = (double)element->order;
    double size = INFINITY;
    for (size_t n = 0; n < element->corners; n++)
        size = fmin(size, node_distance(mesh, element->nodes[n],
                                        element->nodes[(n + 1) % element->corners]));
    for (size_t n = element->corners; n < nodes_in(element->corners, element->order); n++) {
        int place[2];
        double point[2];
        lattice_place(element->corners, (int)element->order, (int)n, place);
        shape_position(&straight, place[0] / order, place[1] / order, point);
        const size_t node = element->nodes[n];
        if (hypot(point[0] - mesh->x[node], point[1] - mesh->y[node]) > STRAIGHT * size)
            return through_nodes(mesh, element, element->order, offsets);
    }
    return straight;
}

/* Silvester's polynomials: values[m] is 0 at a = 0, 1/order, ..., (m - 1)/order, and 1 at the next.
 */
static void silvester(size_t order, double a, double values[MOST_ORDER + 1])
{
    values[0] = 1;
    for (size_t m = 0; m < order; m++)
        values[m + 1] = values[m] * (((double)order * a - (double)m) / (double)(m + 1));
}

void shape_position(const element_shape *shape, double a, double b, double point[2])
{
    const size_t k = shape->order;
    const bool is_triangle = shape->corners == 3;
    double in_a[MOST_ORDER + 1], in_b[MOST_ORDER + 1], rest[2][MOST_ORDER + 1], sum[2] = {0, 0};
    silvester(k, a, in_a);
    silvester(k, b, in_b);
    silvester(k, is_triangle ? 1 - a - b : 1 - a, rest[0]);
    silvester(k, 1 - b, rest[1]);
    for (size_t j = 0; j <= k; j++) {
        const size_t last = is_triangle ? k - j : k;
        const double *row = shape->offsets + 2 * (k + 1) * j;
        const double of_row = is_triangle ? in_b[j] : in_b[j] * rest[1][k - j];
        for (size_t i = 0; i <= last; i++) {
            const double weight = of_row * in_a[i] * rest[0][last - i];
            sum[0] += weight * row[2 * i];
            sum[1] += weight * row[2 * i + 1];
        }
    }
    point[0] = shape->base[0] + sum[0];
    point[1] = shape->base[1] + sum[1];
}
