/* A polygon's triangles: cut off its ears, flip edges until the triangles are Delaunay's, and then
 * remove small angles as Ruppert and Chew do, by new nodes at the centres of circumcircles. There
 * are few triangles, so a neighbour is simply searched for. */
#include "problem/domain/elements.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { MOST_NEW_NODES = 2000 };

static const double LEAST_ANGLE = 20 * M_PI / 180;

/* A triangle whose height is less than this share of its base is flat. */
static const double FLAT = 1e-12;

typedef struct {
    size_t nodes[3]; /* counterclockwise */
    bool is_kept;    /* though an angle is small */
} triangle;

typedef struct {
    memory_pool *pool;
    element_mesh *mesh;
    size_t count;
    triangle *triangles;
    size_t *next;    /* per node: the next one counterclockwise on the boundary, or SIZE_MAX */
    double shortest; /* no edge is to be much shorter than this */
} triangulation;

size_t append_node(memory_pool *pool, element_mesh *mesh, double x, double y)
{
    mesh->x = pool_extend(pool, mesh->x, mesh->node_count, sizeof x);
    mesh->y = pool_extend(pool, mesh->y, mesh->node_count, sizeof y);
    mesh->x[mesh->node_count] = x;
    mesh->y[mesh->node_count] = y;
    return mesh->node_count++;
}

void append_element(memory_pool *pool, element_mesh *mesh, size_t corners, const size_t *nodes)
{
    const size_t *copy =
        memcpy(pool_array(pool, corners, sizeof *nodes), nodes, corners * sizeof *nodes);
    mesh->elements = pool_extend(pool, mesh->elements, mesh->element_count, sizeof(mesh_element));
    mesh->elements[mesh->element_count++] = (mesh_element){corners, 1, .nodes = copy};
}

double twice_area(const element_mesh *mesh, size_t a, size_t b, size_t c)
{
    const double *x = mesh->x, *y = mesh->y;
    return (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
}

double node_distance(const element_mesh *mesh, size_t a, size_t b)
{
    return hypot(mesh->x[b] - mesh->x[a], mesh->y[b] - mesh->y[a]);
}

double angle_at(const element_mesh *mesh, size_t a, size_t b, size_t c)
{
    const double *x = mesh->x, *y = mesh->y;
    return atan2(fabs(twice_area(mesh, a, b, c)),
                 (x[a] - x[b]) * (x[c] - x[b]) + (y[a] - y[b]) * (y[c] - y[b]));
}

/* 1 if node c is left of the line from a to b, -1 if it is right, and 0 if it is on it. */
static int side_of(const element_mesh *mesh, size_t a, size_t b, size_t c)
{
    const double *x = mesh->x, *y = mesh->y, area = twice_area(mesh, a, b, c);
    const double flat = FLAT * ((x[b] - x[a]) * (x[b] - x[a]) + (y[b] - y[a]) * (y[b] - y[a]));
    return (area > flat) - (area < -flat);
}

/* Whether node n is in the triangle, or on its edges. */
static bool holds(const element_mesh *mesh, const size_t corners[3], size_t n)
{
    return side_of(mesh, corners[0], corners[1], n) >= 0 &&
           side_of(mesh, corners[1], corners[2], n) >= 0 &&
           side_of(mesh, corners[2], corners[0], n) >= 0;
}

/* Appends a triangle. */
static void add_triangle(triangulation *t, size_t a, size_t b, size_t c)
{
    t->triangles[t->count++] = (triangle){{a, b, c}, false};
}

/* Cuts off ears, whose triangle holds no other vertex, until none is left. */
static bool clip_ears(triangulation *t, size_t *ring)
{
    const element_mesh *mesh = t->mesh;
    for (size_t left = mesh->node_count, a = 0, failures = 0; left > 2;) {
        const size_t b = ring[a], c = ring[b];
        bool is_ear = side_of(mesh, c, a, b) > 0;
        for (size_t n = ring[c]; n != a && is_ear; n = ring[n])
            is_ear = !holds(mesh, (size_t[]){a, b, c}, n);
        if (is_ear) {
            add_triangle(t, a, b, c);
            ring[a] = c;
            left--;
        }
        failures = is_ear ? 0 : failures + 1;
        if (failures > left)
            return false;
        a = ring[a];
    }
    return true;
}

/* The triangle to the left of the edge from a to b, turned to start there; or NULL. */
static triangle *left_of(const triangulation *t, size_t a, size_t b)
{
    for (triangle *found = t->triangles; found < t->triangles + t->count; found++)
        for (size_t k = 0; k < 3; k++)
            if (found->nodes[k] == a && found->nodes[(k + 1) % 3] == b) {
                *found = (triangle){{a, b, found->nodes[(k + 2) % 3]}, found->is_kept};
                return found;
            }
    return NULL;
}

/* Flips the edge if the two angles that face it add up to more than pi, and then those around. */
static void legalise(const triangulation *t, size_t a, size_t b)
{
    triangle *left = left_of(t, a, b), *right = left ? left_of(t, b, a) : NULL;
    if (!right)
        return;
    const size_t c = left->nodes[2], d = right->nodes[2];
    if (angle_at(t->mesh, a, c, b) + angle_at(t->mesh, a, d, b) <= M_PI + 1e-9)
        return;
    *left = (triangle){{a, d, c}, false};
    *right = (triangle){{d, b, c}, false};
    legalise(t, a, d);
    legalise(t, d, b);
    legalise(t, b, c);
    legalise(t, c, a);
}

/* Joins a new node to the corners of the triangle that holds it. If that is on the boundary edge
 * from its first corner to the second, it splits that edge. */
static void insert(triangulation *t, triangle *around, size_t node, bool splits)
{
    const size_t a = around->nodes[0], b = around->nodes[1], c = around->nodes[2];
    *around = (triangle){{b, c, node}, false};
    add_triangle(t, c, a, node);
    t->next[node] = splits ? b : SIZE_MAX;
    if (splits)
        t->next[a] = node;
    else
        add_triangle(t, a, b, node);
    legalise(t, a, b);
    legalise(t, b, c);
    legalise(t, c, a);
}

/* Appends the centre of the triangle's circumcircle to the nodes. */
static size_t add_circumcentre(const triangulation *t, const size_t n[3])
{
    const double *x = t->mesh->x, *y = t->mesh->y, area = twice_area(t->mesh, n[0], n[1], n[2]);
    const double bx = x[n[1]] - x[n[0]], by = y[n[1]] - y[n[0]], b = bx * bx + by * by;
    const double cx = x[n[2]] - x[n[0]], cy = y[n[2]] - y[n[0]], c = cx * cx + cy * cy;
    return append_node(t->pool, t->mesh, x[n[0]] + (cy * b - by * c) / (2 * area),
                       y[n[0]] + (bx * c - cx * b) / (2 * area));
}

/* The start of the boundary edge that hides the centre from a corner of its triangle, or else has
 * it within its own circle; the nearest to that corner. SIZE_MAX if there is none. */
static size_t edge_in_the_way(const triangulation *t, size_t corner, size_t centre)
{
    const element_mesh *mesh = t->mesh;
    size_t found = SIZE_MAX;
    double least = INFINITY;
    for (size_t a = 0; a < centre; a++) {
        const size_t b = t->next[a];
        if (b == SIZE_MAX)
            continue;
        const double before = twice_area(mesh, a, b, corner),
                     after = twice_area(mesh, a, b, centre);
        const bool hides = before > 0 && after <= 0 &&
                           side_of(mesh, corner, centre, a) * side_of(mesh, corner, centre, b) <= 0;
        const bool is_crowded = before >= 0 && after > 0 && angle_at(mesh, a, centre, b) > M_PI_2;
        const double distance = hides ? before / (before - after) : is_crowded ? 2 : INFINITY;
        if (distance < least) {
            least = distance;
            found = a;
        }
    }
    return found;
}

/* Adds a node that does away with a triangle, which starts at its widest corner. */
static bool improve(triangulation *t, const size_t corners[3])
{
    element_mesh *mesh = t->mesh;
    const size_t node = add_circumcentre(t, corners), a = edge_in_the_way(t, corners[0], node);
    if (a != SIZE_MAX && node_distance(mesh, a, t->next[a]) > t->shortest) {
        mesh->x[node] = (mesh->x[a] + mesh->x[t->next[a]]) / 2;
        mesh->y[node] = (mesh->y[a] + mesh->y[t->next[a]]) / 2;
        insert(t, left_of(t, a, t->next[a]), node, true);
        return true;
    }
    for (triangle *around = t->triangles; a == SIZE_MAX && around < t->triangles + t->count;
         around++)
        if (holds(mesh, around->nodes, node)) {
            insert(t, around, node, false);
            return true;
        }
    mesh->node_count--;
    return false;
}

/* Whether the triangle has a small angle that is not the polygon's own. If so, corners = its nodes,
 * from the widest corner on. */
static bool is_thin(const triangulation *t, const triangle *one, size_t corners[3])
{
    double angles[3];
    size_t widest = 0, sharpest = 0;
    for (size_t k = 0; k < 3; k++) {
        angles[k] =
            angle_at(t->mesh, one->nodes[(k + 2) % 3], one->nodes[k], one->nodes[(k + 1) % 3]);
        widest = angles[k] > angles[widest] ? k : widest;
        sharpest = angles[k] < angles[sharpest] ? k : sharpest;
    }
    for (size_t k = 0; k < 3; k++)
        corners[k] = one->nodes[(widest + k) % 3];
    const size_t tip = one->nodes[sharpest], after = one->nodes[(sharpest + 1) % 3],
                 before = one->nodes[(sharpest + 2) % 3];
    return angles[sharpest] < LEAST_ANGLE && !(t->next[before] == tip && t->next[tip] == after) &&
           node_distance(t->mesh, before, after) > t->shortest / 2;
}

bool triangulate(memory_pool *pool, element_mesh *mesh)
{
    const size_t n = mesh->node_count, most = n + MOST_NEW_NODES;
    triangulation t = {pool,
                       mesh,
                       0,
                       pool_array(pool, 2 * most, sizeof(triangle)),
                       pool_array(pool, most, sizeof(size_t)),
                       INFINITY};
    double area = 0;
    for (size_t k = 2; k < n; k++)
        area += twice_area(mesh, 0, k - 1, k);
    for (size_t k = 0; k < n; k++)
        t.next[k] = (k + (area > 0 ? 1 : n - 1)) % n;
    if (!clip_ears(&t, memcpy(pool_array(pool, n, sizeof(size_t)), t.next, n * sizeof(size_t))))
        return false;
    const triangle *ears =
        memcpy(pool_array(pool, n, sizeof *ears), t.triangles, t.count * sizeof *ears);
    for (size_t k = 0; k < t.count; k++)
        legalise(&t, ears[k].nodes[2], ears[k].nodes[0]);
    for (size_t k = 0; k < 3 * t.count; k++) {
        const size_t *c = t.triangles[k / 3].nodes, a = c[k % 3], b = c[(k + 1) % 3];
        t.shortest = fmin(t.shortest, node_distance(mesh, a, b));
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t k = 0; k < t.count && mesh->node_count < most; k++) {
            size_t corners[3];
            if (t.triangles[k].is_kept)
                continue;
            if (is_thin(&t, &t.triangles[k], corners) && improve(&t, corners))
                has_changed = true;
            else
                t.triangles[k].is_kept = true;
        }
    }
    for (size_t k = 0; k < t.count; k++)
        append_element(pool, mesh, 3, t.triangles[k].nodes);
    return true;
}
