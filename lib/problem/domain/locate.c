/* Which block holds a point, through a tree of boxes. */
#include "problem/domain/domain.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* A point that misses a block by this much of its own coordinates is on its edge. */
static const double ON_EDGE = 1e-9;

struct box_tree {
    plane_box box;
    const box_tree *halves; /* two, or NULL if this is one block */
    size_t block;
};

void block_position(const block_domain *domain, size_t block, double r, double s, double point[2])
{
    const steklov_points at = {.count = 1, .x = &r, .y = &s};
    (void)domain->blocks.map(block, &at, &point[0], &point[1], domain->blocks.map_user);
}

/* The box that holds both. */
static plane_box joined(plane_box a, plane_box b)
{
    for (size_t d = 0; d < 2; d++)
        a.along[d] = interval_union(a.along[d], b.along[d]);
    return a;
}

/* The box without width at a point. */
static plane_box box_at(const double point[2])
{
    return (plane_box){{{point[0], point[0]}, {point[1], point[1]}}};
}

/* The longer side of a box. */
static double size_of(plane_box box)
{
    return fmax(width_of(box.along[0]), width_of(box.along[1]));
}

/* The box, wider by this much on each side. */
static plane_box widened(plane_box box, double margin)
{
    for (size_t d = 0; d < 2; d++)
        box.along[d] = (interval){box.along[d].low - margin, box.along[d].high + margin};
    return box;
}

/* An edge strays from the chords between its samples by less than the margin. */
plane_box block_bounds(const block_domain *domain, size_t block)
{
    const int pieces = domain->blocks.curved[block] ? 8 : 1;
    plane_box box = {{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (int k = 0; k < pieces; k++) {
        const double t = 2.0 * k / pieces - 1, around[][2] = {{t, -1}, {1, t}, {-t, 1}, {-1, -t}};
        for (size_t e = 0; e < 4; e++) {
            double point[2];
            block_position(domain, block, around[e][0], around[e][1], point);
            box = joined(box, box_at(point));
        }
    }
    return pieces > 1 ? widened(box, size_of(box) / 50) : box;
}

/* For qsort: trees by their middles in x. */
static int by_x(const void *a, const void *b)
{
    const double first = middle_of(((const box_tree *)a)->box.along[0]);
    const double second = middle_of(((const box_tree *)b)->box.along[0]);
    return (first > second) - (first < second);
}

/* The same in y. */
static int by_y(const void *a, const void *b)
{
    const double first = middle_of(((const box_tree *)a)->box.along[1]);
    const double second = middle_of(((const box_tree *)b)->box.along[1]);
    return (first > second) - (first < second);
}

/* The tree over these blocks, with its parts from *room on. */
static box_tree grow(size_t count, box_tree *blocks, box_tree **room)
{
    if (count == 1)
        return blocks[0];
    box_tree tree = {blocks[0].box, *room, 0}, *halves = *room;
    *room += 2;
    for (size_t k = 1; k < count; k++)
        tree.box = joined(tree.box, blocks[k].box);
    qsort(blocks, count, sizeof *blocks,
          width_of(tree.box.along[0]) > width_of(tree.box.along[1]) ? by_x : by_y);
    halves[0] = grow(count / 2, blocks, room);
    halves[1] = grow(count - count / 2, blocks + count / 2, room);
    return tree;
}

void domain_index(memory_pool *pool, block_domain *domain)
{
    const size_t count = domain->blocks.count;
    box_tree *root = pool_array(pool, 2 * count, sizeof *root), *room = root + 1;
    const pool_mark mark = pool_here(pool);
    box_tree *blocks = pool_array(pool, count, sizeof *blocks);
    for (size_t block = 0; block < count; block++) {
        const plane_box box = block_bounds(domain, block);
        domain->bounds = block > 0 ? joined(domain->bounds, box) : box;
        blocks[block] = (box_tree){widened(box, 1e-6 * size_of(box)), NULL, block};
    }
    *root = grow(count, blocks, &room);
    domain->tree = root;
    pool_rewind(pool, mark);
}

/* A walk over the blocks whose boxes meet one box. `visit` returns whether to go on. */
typedef struct block_walk block_walk;
struct block_walk {
    const block_domain *domain;
    plane_box box;
    bool (*visit)(block_walk *walk, const box_tree *block);

    size_t subject; /* the block to leave out, or the surface */
    block_place place;
    interval seen;
};

/* Returns whether it has seen all such blocks of the tree. */
static bool walk_over(block_walk *walk, const box_tree *tree)
{
    for (size_t d = 0; d < 2; d++)
        if (!(walk->box.along[d].low <= tree->box.along[d].high &&
              walk->box.along[d].high >= tree->box.along[d].low))
            return true;
    if (!tree->halves)
        return walk->visit(walk, tree);
    return walk_over(walk, &tree->halves[0]) && walk_over(walk, &tree->halves[1]);
}

/* Keeps the block if it is the nearest so far, and stops once one holds the point. */
static bool try_block(block_walk *walk, const box_tree *block)
{
    const double point[2] = {walk->box.along[0].low, walk->box.along[1].low};
    block_place place = {.block = block->block};
    if (block->block != walk->subject &&
        steklov_block_locate(&walk->domain->blocks, place.block, point, place.own, &place.miss,
                             NULL) == STEKLOV_OK &&
        place.miss < walk->place.miss)
        walk->place = place;
    return walk->place.miss > 0;
}

block_place domain_locate(const block_domain *domain, const double point[2], size_t other_than)
{
    block_walk walk = {domain, box_at(point), try_block, other_than, .place.miss = INFINITY};
    walk_over(&walk, domain->tree);
    return walk.place;
}

bool domain_holds(const block_domain *domain, const double point[2])
{
    return domain_locate(domain, point, SIZE_MAX).miss < ON_EDGE;
}

/* point = a corner of the box, or for 4 its middle. */
static void sample_box(plane_box box, size_t k, double point[2])
{
    for (size_t d = 0; d < 2; d++)
        point[d] = k == 4        ? middle_of(box.along[d])
                   : k >> d & 1U ? box.along[d].high
                                 : box.along[d].low;
}

/* Stops at a block that could pass between the box's samples. */
static bool is_far_larger(block_walk *walk, const box_tree *block)
{
    return size_of(block->box) > 16 * size_of(walk->box);
}

/* Whether the box is so small beside the blocks there that its samples show all that it holds. */
static bool is_tiny(const block_domain *domain, plane_box box)
{
    return walk_over(&(block_walk){domain, box, .visit = is_far_larger}, domain->tree);
}

/* Whether the domain holds, or lacks, all samples of the box. */
static bool are_all(const block_domain *domain, plane_box box, bool inside)
{
    for (size_t k = size_of(box) > 0 ? 0 : 4; k < 5; k++) {
        double point[2];
        sample_box(box, k, point);
        if (domain_holds(domain, point) != inside)
            return false;
    }
    return true;
}

bool domain_misses(const block_domain *domain, plane_box box)
{
    return is_tiny(domain, box) && are_all(domain, box, false);
}

bool is_near_boundary(const block_domain *domain, plane_box box)
{
    const double margin = fmax(size_of(box), 1e-6 * size_of(domain->bounds));
    return !are_all(domain, widened(box, margin), true);
}

/* Notes whether the block is in the surface, and stops once both kinds have been seen. */
static bool note_surface(block_walk *walk, const box_tree *block)
{
    const double share = has_name(walk->domain->surfaces_of[block->block], walk->subject);
    walk->seen = including(walk->seen, share);
    return walk->seen.low == walk->seen.high;
}

interval surface_share(const block_domain *domain, size_t surface, plane_box box)
{
    block_walk walk = {domain, box, note_surface, surface, .seen = {1, 0}};
    if (walk_over(&walk, domain->tree))
        return (interval){walk.seen.high, walk.seen.high};
    if (size_of(box) > 0 && !is_tiny(domain, box))
        return (interval){0, 1};
    walk.seen = (interval){1, 0};
    for (size_t k = size_of(box) > 0 ? 0 : 4; k < 5; k++) {
        double point[2];
        sample_box(box, k, point);
        note_surface(&walk, &(box_tree){.block = domain_locate(domain, point, SIZE_MAX).block});
    }
    return walk.seen;
}
