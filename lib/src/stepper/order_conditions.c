#include "stepper/order_conditions.h"

#include <math.h>

/* Up to this order there are 12,157 trees, if the root's colour is left open. */
enum { HIGHEST_ORDER = 8, MOST_TREES = 12157 };

/* A tree's condition is b . product = 1 / density. */
typedef struct {
    int order;
    double density;
    size_t last_branch;         /* 2 tree + colour; the branches on a root never fall in that */
    double product[MAX_STAGES]; /* over the root's branches, of their table times their product */
} rooted_tree;

typedef struct {
    const runge_kutta *pair;
    size_t colours, count;
    rooted_tree *trees;
} tree_list;

/* Lists the trunk with one more branch on its root. */
static void graft(tree_list *list, const rooted_tree *trunk, size_t branch)
{
    const runge_kutta *pair = list->pair;
    const rooted_tree *top = &list->trees[branch / 2];
    rooted_tree *tree = &list->trees[list->count++];
    tree->order = trunk->order + top->order;
    tree->density = trunk->density / trunk->order * tree->order * top->density;
    tree->last_branch = branch;
    for (size_t i = 0; i < pair->stages; i++) {
        const double *row = branch % 2 ? pair->explicit[i] : pair->implicit[i];
        for (size_t j = 0; j < pair->stages; j++)
            tree->product[i] += trunk->product[i] * row[j] * top->product[j];
    }
}

/* Lists each tree of this order once. The list holds all smaller ones, by order. */
static void grow(tree_list *list, int order)
{
    const size_t smaller = list->count;
    for (const rooted_tree *trunk = list->trees; trunk < list->trees + smaller; trunk++)
        for (size_t branch = trunk->last_branch; branch < 2 * smaller; branch++) {
            const int sum = trunk->order + list->trees[branch / 2].order;
            if (sum > order)
                break;
            if (sum == order && branch % 2 < list->colours)
                graft(list, trunk, branch);
        }
}

/* The most by which these weights miss the condition of any tree from `first` on. */
static double worst_miss(const tree_list *list, size_t first, const double *b)
{
    double worst = 0;
    for (const rooted_tree *tree = list->trees + first; tree < list->trees + list->count; tree++) {
        double miss = -1 / tree->density;
        for (size_t i = 0; i < list->pair->stages; i++)
            miss += b[i] * tree->product[i];
        worst = isnan(miss) ? INFINITY : fmax(worst, fabs(miss));
    }
    return worst;
}

steklov_status sk_find_order(const runge_kutta *pair, const double *b, const double *explicit_b,
                             order_found *found, steklov_error *error)
{
    memory_pool scratch = {0};
    tree_list list = {pair, explicit_b ? 2 : 1, 1, NEW(&scratch, rooted_tree, MOST_TREES)};
    REQUIRE_MEMORY(&scratch);
    list.trees[0] = (rooted_tree){.order = 1, .density = 1};
    for (size_t i = 0; i < pair->stages; i++)
        list.trees[0].product[i] = 1;
    *found = (order_found){0};
    for (size_t first = 0; found->order < HIGHEST_ORDER; found->order++, first = list.count) {
        grow(&list, found->order + 1);
        const double miss = fmax(worst_miss(&list, first, b),
                                 explicit_b ? worst_miss(&list, first, explicit_b) : 0);
        if (miss > CONDITION_TOLERANCE) {
            found->miss = miss;
            break;
        }
    }
    sk_release(&scratch);
    return STEKLOV_OK;
}

int sk_stage_order(const runge_kutta *pair)
{
    for (int k = 1; k <= HIGHEST_ORDER; k++)
        for (size_t i = 0; i < pair->stages; i++) {
            double miss = -pow(pair->c[i], k) / k;
            for (size_t j = 0; j <= i; j++)
                miss += pair->implicit[i][j] * pow(pair->c[j], k - 1);
            if (!(fabs(miss) <= CONDITION_TOLERANCE))
                return k - 1;
        }
    return HIGHEST_ORDER;
}
