/* Nested dissection of the blocks. A merge costs the cube of its faces, so a cut that is a quarter
 * shorter halves the work. Each cut starts as a straight line through the median, and is then
 * shortened by Fiduccia and Mattheyses's method: move the block that gains most to the other part,
 * even at a loss, and go back to the best state that was seen. */
#include "mesh/blocks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GAINS = 2 * EDGES + 1, MOST_PASSES = 6 };

/* The top cuts make most of the work, and so are tried in more directions. */
enum { DIRECTIONS_IF_LARGE = 6, DIRECTIONS = 2 };

/* Each part keeps this share of the leaves at least, if its first cut gave it that. */
static const double LEAST_SHARE = 0.42;

typedef struct {
    double centre[2], key;
    size_t leaves;
    size_t set;     /* equal for the blocks that are being cut */
    unsigned part;  /* 0 or 1 */
    unsigned saved; /* its part in the best cut so far */
    bool is_moved;
} block_state;

/* The blocks of one part whose move would gain the same. An entry may be out of date. */
typedef struct {
    size_t count, *blocks;
} gain_stack;

typedef struct {
    const cell_forest *forest;
    mesh_block *known;
    block_state *blocks, **sorted;
    size_t *moves, capacity;
    gain_stack stacks[2][GAINS];

    /* Of the present cut: */
    size_t set, count, *members;
    size_t leaves[2];
} dissection;

/* The block across an edge if it is being cut too; else NONE. */
static size_t neighbour_of(const dissection *d, size_t block, size_t e)
{
    const size_t other = d->forest->links[EDGES * block + e].block;
    return other != NONE && d->blocks[other].set == d->set ? other : NONE;
}

/* The block's edges on the cut, and those within its own part. */
typedef struct {
    int cut, kept;
} edge_tally;

/* Counts them. */
static edge_tally tally_of(const dissection *d, size_t block)
{
    edge_tally tally = {0, 0};
    for (size_t e = 0; e < EDGES; e++) {
        const size_t other = neighbour_of(d, block, e);
        if (other == NONE)
            continue;
        if (d->blocks[other].part != d->blocks[block].part)
            tally.cut++;
        else
            tally.kept++;
    }
    return tally;
}

/* By how many edges its move would shorten the cut. */
static int gain_of(const dissection *d, size_t block)
{
    const edge_tally tally = tally_of(d, block);
    return tally.cut - tally.kept;
}

/* Lists a block that may still move, if it lies on the cut. */
static void offer(dissection *d, size_t block)
{
    const edge_tally tally = tally_of(d, block);
    gain_stack *stack = &d->stacks[d->blocks[block].part][EDGES + tally.cut - tally.kept];
    if (!d->blocks[block].is_moved && tally.cut > 0 && stack->count < d->capacity)
        stack->blocks[stack->count++] = block;
}

/* Takes the block that gains most and that its part can spare; NONE if there is none. */
static size_t take_best(dissection *d)
{
    const double least = LEAST_SHARE * (double)(d->leaves[0] + d->leaves[1]);
    const size_t heavier = d->leaves[1] > d->leaves[0];
    for (int gain = EDGES; gain >= -EDGES; gain--)
        for (size_t k = 0; k < 2; k++) {
            gain_stack *stack = &d->stacks[heavier ^ k][EDGES + gain];
            while (stack->count > 0) {
                const size_t block = stack->blocks[stack->count - 1];
                const block_state *b = &d->blocks[block];
                const bool is_current = !b->is_moved && gain_of(d, block) == gain;
                if (is_current && (double)(d->leaves[b->part] - b->leaves) < least)
                    break;
                stack->count--;
                if (is_current)
                    return block;
            }
        }
    return NONE;
}

/* Puts the block into the other part. */
static void move(dissection *d, size_t block)
{
    block_state *b = &d->blocks[block];
    d->leaves[b->part] -= b->leaves;
    b->part ^= 1U;
    d->leaves[b->part] += b->leaves;
}

/* The edges on the cut. */
static int cut_length(const dissection *d)
{
    int ends = 0;
    for (size_t k = 0; k < d->count; k++)
        ends += tally_of(d, d->members[k]).cut;
    return ends / 2;
}

/* What a cut of that length is worth: the shorter and the more even, the less. */
static double cost_of(const dissection *d, int length)
{
    return (length + 1) / ((double)d->leaves[0] * (double)d->leaves[1]);
}

/* One pass, in which each block moves at most once. Returns whether it has helped. */
static bool shorten_cut(dissection *d)
{
    for (size_t k = 0; k < (size_t)2 * GAINS; k++)
        d->stacks[k / GAINS][k % GAINS].count = 0;
    for (size_t k = 0; k < d->count; k++) {
        d->blocks[d->members[k]].is_moved = false;
        offer(d, d->members[k]);
    }
    int length = cut_length(d);
    double least = cost_of(d, length);
    const size_t patience = 4 * (size_t)length;
    size_t made = 0, best = 0;
    for (size_t block; made - best < patience && (block = take_best(d)) != NONE;) {
        length -= gain_of(d, block);
        move(d, block);
        d->blocks[block].is_moved = true;
        d->moves[made++] = block;
        for (size_t e = 0; e < EDGES; e++)
            if (neighbour_of(d, block, e) != NONE)
                offer(d, neighbour_of(d, block, e));
        if (cost_of(d, length) < least) {
            least = cost_of(d, length);
            best = made;
        }
    }
    while (made > best)
        move(d, d->moves[--made]);
    return best > 0;
}

/* For qsort: pointers to blocks, by their keys and then by their numbers. */
static int by_key(const void *first, const void *second)
{
    const block_state *a = *(block_state *const *)first, *b = *(block_state *const *)second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a > b) - (a < b);
}

/* Cuts across the direction at this angle, so that the parts have about as many leaves. */
static void cut_straight(dissection *d, double angle)
{
    const double c = cos(angle), s = sin(angle);
    d->leaves[0] = d->leaves[1] = 0;
    for (size_t k = 0; k < d->count; k++) {
        block_state *b = d->sorted[k] = &d->blocks[d->members[k]];
        b->key = c * b->centre[0] + s * b->centre[1];
        b->part = 1;
        d->leaves[1] += b->leaves;
    }
    qsort(d->sorted, d->count, sizeof(block_state *), by_key);
    for (size_t k = 0; k + 1 < d->count; k++) {
        if (k > 0 && d->leaves[0] + d->sorted[k]->leaves >= d->leaves[1])
            break;
        move(d, (size_t)(d->sorted[k] - d->blocks));
    }
}

/* Finds the best cut of the members, moves its first part to the front, and counts that. */
static size_t bisect(dissection *d)
{
    double least = INFINITY;
    const bool is_large = 4 * d->count >= d->forest->block_count;
    const int directions = is_large ? DIRECTIONS_IF_LARGE : DIRECTIONS;
    for (int direction = 0; direction < directions; direction++) {
        cut_straight(d, M_PI * direction / directions);
        for (int pass = 0; pass < MOST_PASSES && shorten_cut(d);)
            pass++;
        const double cost = cost_of(d, cut_length(d));
        for (size_t k = 0; k < d->count && cost < least; k++)
            d->blocks[d->members[k]].saved = d->blocks[d->members[k]].part;
        least = fmin(least, cost);
    }
    size_t first = 0;
    for (size_t k = 0; k < d->count; k++)
        if (d->blocks[d->members[k]].saved == 0) {
            const size_t block = d->members[k];
            d->members[k] = d->members[first];
            d->members[first++] = block;
        }
    return first;
}

/* Orders these blocks, and sets the depths of the cuts between them. */
static void dissect(dissection *d, size_t count, size_t *members, size_t depth)
{
    if (count < 2)
        return;
    d->set++;
    d->count = count;
    d->members = members;
    for (size_t k = 0; k < count; k++)
        d->blocks[members[k]].set = d->set;
    const size_t first = bisect(d);
    dissect(d, first, members, depth + 1);
    dissect(d, count - first, members + first, depth + 1);
    d->known[members[first]].cut_depth = depth;
}

steklov_status sk_dissect(const cell_forest *forest, const steklov_blocks *blocks, size_t *order,
                          mesh_block *known, memory_pool *scratch, steklov_error *error)
{
    const size_t count = blocks->count;
    dissection d = {forest,
                    known,
                    NEW(scratch, block_state, count),
                    NEW(scratch, block_state *, count),
                    NEW(scratch, size_t, count),
                    .capacity = count};
    for (size_t k = 0; k < (size_t)2 * GAINS; k++)
        d.stacks[k / GAINS][k % GAINS].blocks = NEW(scratch, size_t, count);
    REQUIRE_MEMORY(scratch);
    for (const forest_cell *cell = forest->cells; cell < forest->cells + forest->count; cell++)
        d.blocks[cell->block].leaves += cell->first_child == 0;
    for (size_t block = 0; block < count; block++) {
        order[block] = block;
        for (size_t n = 0; n < (size_t)2 * CORNERS; n++)
            d.blocks[block].centre[n % 2] += sk_corner_at(blocks, block, n / 2, n % 2) / CORNERS;
    }
    dissect(&d, count, order, 0);
    return STEKLOV_OK;
}
