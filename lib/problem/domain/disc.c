/* A disc: a square in the middle, and a ring that blends its sides into the circle. Each quarter
 * has one block of the square and two of the ring, so that all blocks are about as wide as long. */
#include "problem/domain/domain.h"

#include <math.h>
#include <string.h>

/* The vertices are the centre, and four in each quarter. */
enum { QUARTERS = 4, BLOCKS = 3 * QUARTERS, VERTICES = 1 + 4 * QUARTERS };

/* Half the square's side, over the radius. */
static const double SQUARE = 0.45;

typedef struct {
    double centre[2], radius;
} disc;

/* A steklov_block_map. Block 3k + n is block n of the first quarter, after k quarter turns: the
 * square, the ring beside the x axis with r outward, and the mirror image of that. */
static int map_disc(size_t block, const steklov_points *at, double *x, double *y, void *user)
{
    const disc *d = user;
    for (size_t i = 0; i < at->count; i++) {
        const double r = (1 + at->x[i]) / 2, s = (1 + at->y[i]) / 2;
        double point[2] = {SQUARE * r, SQUARE * s};
        if (block % 3 > 0) {
            point[block % 3 - 1] = (1 - r) * SQUARE + r * cos(M_PI_4 * s);
            point[2 - block % 3] = (1 - r) * SQUARE * s + r * sin(M_PI_4 * s);
        }
        const double a = point[0], b = point[1];
        const double turned[QUARTERS][2] = {{a, b}, {-b, a}, {-a, -b}, {b, -a}};
        x[i] = d->centre[0] + d->radius * turned[block / 3][0];
        y[i] = d->centre[1] + d->radius * turned[block / 3][1];
    }
    return 0;
}

/* corners = those of a quarter's blocks. Its vertices lie on its first axis and on its diagonal,
 * each on the square and then on the circle. */
static void list_corners(size_t quarter, size_t corners[12])
{
    const size_t axis = 1 + 4 * quarter, diagonal = axis + 2,
                 next = 1 + 4 * ((quarter + 1) % QUARTERS);
    const size_t all[3][4] = {{0, axis, next, diagonal},
                              {axis, axis + 1, diagonal, diagonal + 1},
                              {next, next + 1, diagonal, diagonal + 1}};
    memcpy(corners, all, sizeof all);
}

block_domain *domain_of_disc(memory_pool *pool, double x, double y, double radius)
{
    static const name_set no_names = {0};
    disc *shape = pool_array(pool, 1, sizeof *shape);
    *shape = (disc){{x, y}, radius};
    double *xs = pool_array(pool, VERTICES, sizeof *xs),
           *ys = pool_array(pool, VERTICES, sizeof *ys);
    size_t *corners = pool_array(pool, BLOCKS, 4 * sizeof *corners);
    int *curved = pool_array(pool, BLOCKS, sizeof *curved);
    block_domain *domain = pool_array(pool, 1, sizeof *domain);
    domain->blocks = (steklov_blocks){
        sizeof domain->blocks, VERTICES,         xs, ys, BLOCKS, corners, .curved = curved,
        .map = map_disc,       .map_user = shape};
    for (size_t quarter = 0; quarter < QUARTERS; quarter++)
        list_corners(quarter, corners + 12 * quarter);
    for (size_t block = 0; block < BLOCKS; block++) {
        curved[block] = block % 3 > 0;
        for (size_t k = 0; k < 4; k++) {
            double point[2];
            block_position(domain, block, k % 2 ? 1 : -1, k / 2 ? 1 : -1, point);
            xs[corners[4 * block + k]] = point[0];
            ys[corners[4 * block + k]] = point[1];
        }
    }
    domain->side_count = 1;
    domain->curves_of = pool_array(pool, 1, sizeof(const name_set *));
    domain->curves_of[0] = &no_names;
    domain_index(pool, domain);
    domain->bounds = (plane_box){{{x - radius, x + radius}, {y - radius, y + radius}}};
    return domain;
}
