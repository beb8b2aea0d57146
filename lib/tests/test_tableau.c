/* The order conditions of an additive pair: one for each rooted tree whose edges are coloured
 * implicit or explicit. */
#include "checks.h"
#include "stepper/tableau.h"

enum { HIGHEST = 6, MOST_TREES = 2048 };

/* The tables have 17 digits and entries up to 15, so sums of products round to about this. */
static const double HOLDS = 1e-14;

/* Independent figure: each pair misses some condition of the next order by 4e-3 or more. */
static const double FAILS = 4e-3;

typedef struct {
    int order;
    double density, stage_weight[MAX_STAGES];
} tree;

/* Every tree of more than one node is a smaller one with one more subtree on its root. */
static size_t grow_trees(const runge_kutta *pair, tree *trees)
{
    size_t count = 1;
    trees[0] = (tree){1, 1, {1, 1, 1, 1, 1, 1, 1, 1}};
    for (int order = 2; order <= HIGHEST; order++) {
        const size_t known = count;
        for (size_t k = 0; k < 2 * known * known; k++) {
            const tree *trunk = &trees[k / 2 / known], *branch = &trees[k / 2 % known];
            if (trunk->order + branch->order != order)
                continue;
            assert_true(count < MOST_TREES);
            tree *t = &trees[count++];
            *t = (tree){order, trunk->density / trunk->order * order * branch->density, {0}};
            for (size_t i = 0; i < pair->stages; i++)
                for (size_t j = 0; j < pair->stages; j++)
                    t->stage_weight[i] += trunk->stage_weight[i] * branch->stage_weight[j] *
                                          (k % 2 ? pair->explicit : pair->implicit)[i][j];
        }
    }
    return count;
}

static double worst_defect(const runge_kutta *pair, const double *weights, int order)
{
    static tree trees[MOST_TREES];
    const size_t count = grow_trees(pair, trees);
    double worst = 0;
    for (const tree *t = trees; t < trees + count; t++) {
        double defect = -1 / t->density;
        for (size_t i = 0; i < pair->stages; i++)
            defect += weights[i] * t->stage_weight[i];
        worst = t->order == order ? fmax(worst, fabs(defect)) : worst;
    }
    return worst;
}

TEST(the_conditions_hold_up_to_the_order_and_no_further)
{
    for (int order = 3; order <= 5; order++) {
        runge_kutta table, *pair = &table;
        assert_ok(sk_published_pair(order, pair, &error));
        for (int k = 1; k <= order; k++)
            assert_below(worst_defect(pair, pair->b, k), HOLDS);
        assert_above(worst_defect(pair, pair->b, order + 1), FAILS);
    }
}

TEST(the_embedded_weights_are_one_order_lower)
{
    for (int order = 3; order <= 5; order++) {
        runge_kutta table, *pair = &table;
        assert_ok(sk_published_pair(order, pair, &error));
        for (int k = 1; k < order; k++)
            assert_below(worst_defect(pair, pair->embedded, k), HOLDS);
        assert_above(worst_defect(pair, pair->embedded, order), 1e6 * HOLDS);
    }
}

TEST(the_rows_sum_to_c_and_the_diagonal_is_gamma)
{
    for (int order = 3; order <= 5; order++) {
        runge_kutta table, *pair = &table;
        assert_ok(sk_published_pair(order, pair, &error));
        for (size_t i = 0; i < pair->stages; i++) {
            double implicit = 0, explicit = 0;
            for (size_t j = 0; j <= i; j++) {
                implicit += pair->implicit[i][j];
                explicit += pair->explicit[i][j];
            }
            assert_near(implicit, pair->c[i], HOLDS);
            assert_near(explicit, pair->c[i], HOLDS);
            assert_true(pair->implicit[i][i] == (i > 0 ? pair->gamma : 0));
            assert_true(pair->explicit[i][i] == 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_conditions_hold_up_to_the_order_and_no_further),
        cmocka_unit_test(the_embedded_weights_are_one_order_lower),
        cmocka_unit_test(the_rows_sum_to_c_and_the_diagonal_is_gamma)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
