/* Manufactured solutions of each kind of general problem converge as theory says. */
#include "kinds.h"

/* A rate holds if it is within this of its theory, as for the paper's experiments. */
static const double SLACK = 0.3;

/* The largest error at the end: of any unknown, or of the first. */
static double error_of(const char *text, bool of_first)
{
    steklov_problem *problem = opened(text);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    steklov_error error;
    require(steklov_problem_advance(problem, info->end, &error), &error, text);
    double largest = 0;
    for (size_t k = 0; k < (of_first ? 1 : info->unknown_count); k++)
        largest = info->unknowns[k]->error <= largest ? largest : info->unknowns[k]->error;
    steklov_problem_destroy(problem);
    return largest;
}

/* Any step is exact for a solution that is linear in t, which leaves the error in space. */
static double error_in_space(const problem_kind *kind, const char *mesh, int p, int leaves,
                             bool of_first)
{
    return error_of(text_of_kind(kind,
                                 pool_format(&pool, "%s\np = %d\nleaves = %d", mesh, p, leaves),
                                 "1 + t", "end = 0.25\nsteps = 1\nmethod = radau\nstages = 1"),
                    of_first);
}

/* Each node must gain a factor of 3 at least, down to the floor of 1e-10 that docs/limits.md gives
 * for rounding. The second order in p would gain 1.3. */
static void errors_fall_exponentially_in_p(void **state)
{
    (void)state;
    bool holds = true;
    for (size_t n = 0; n < COUNT(kinds) * COUNT(meshes); n++) {
        double errors[3];
        for (int k = 0; k < 3; k++)
            errors[k] = error_in_space(&kinds[n / COUNT(meshes)], meshes[n % COUNT(meshes)],
                                       6 + 3 * k, 1, false);
        print_message("%-34s mesh %zu: %.1e %.1e %.1e\n", kinds[n / COUNT(meshes)].name,
                      n % COUNT(meshes), errors[0], errors[1], errors[2]);
        holds = holds && errors[1] < errors[0] / 27 && errors[2] < fmax(errors[1] / 27, 1e-10);
    }
    assert_true(holds);
}

static void errors_fall_at_order_p_minus_2_in_h(void **state)
{
    (void)state;
    enum { P = 6 };
    bool holds = true;
    for (size_t n = 0; n < COUNT(kinds) * COUNT(meshes); n++) {
        const problem_kind *kind = &kinds[n / COUNT(meshes)];
        const char *mesh = meshes[n % COUNT(meshes)];
        const int lost = *mesh ? kind->lost_in_h : 0;
        for (int of_first = 0; of_first <= (lost > 0); of_first++) {
            const double order = log2(error_in_space(kind, mesh, P, 4, of_first) /
                                      error_in_space(kind, mesh, P, 8, of_first));
            print_message("%-34s mesh %zu: order in h %.2f\n", kind->name, n % COUNT(meshes),
                          order);
            holds = holds && order > P - 2 - (of_first ? 0 : lost) - SLACK;
        }
    }
    assert_true(holds);
}

/* The order between that many steps and twice as many. */
static double order_in_time(const char *text, int steps)
{
    return log2(error_of(replaced(text, "STEPS", pool_format(&pool, "%d", steps)), false) /
                error_of(replaced(text, "STEPS", pool_format(&pool, "%d", 2 * steps)), false));
}

/* With two stages, the order 3 is also what the stage form keeps when the boundary data move. */
static void each_kind_has_the_order_of_two_radau_stages(void **state)
{
    (void)state;
    bool holds = true;
    for (const problem_kind *kind = kinds; kind < kinds + COUNT(kinds); kind++) {
        if (kind->is_steady)
            continue;
        const double order =
            order_in_time(text_of_kind(kind, "p = 12", "cos(3*t)",
                                       "end = 1\nsteps = STEPS\nmethod = radau\nstages = 2"),
                          16);
        print_message("%-34s order in time %.2f\n", kind->name, order);
        holds = holds && order > 3 - kind->lost_in_time - SLACK;
    }
    assert_true(holds);
}

/* Nothing reduces the order on a periodic mesh, while the steps resolve the modes that there are.
 */
static void each_method_has_its_full_order(void **state)
{
    (void)state;
    const char *const equations[] = {"u_t = ((1 + u^2/4)*u_x)_x/20 + t*w\nw = cos(u)",
                                     "u_tt = ((1 + u^2/4)*u_x)_x/20 + t*w\nw = cos(u)"};
    for (int n = 0; n < 12; n++) {
        const int stages = 1 + n % 3, is_radau = n / 3 % 2;
        const char *text = pool_format(
            &pool,
            "[mesh]\nx = 0, 2*pi\nleaves = 6\np = 20\n[equation]\n%s\n[boundary]\nall: periodic\n"
            "[manufactured]\nu = sin(x - 3*t)\nw = cos(x + t)\n[time]\nend = 1\nsteps = "
            "STEPS\nmethod = %s\nstages = %d",
            equations[n / 6], is_radau ? "radau" : "gauss", stages);
        const double order = order_in_time(text, stages == 1 ? 32 : 8);
        print_message("%s, %d stages: %.2f\n", is_radau ? "radau" : "gauss", stages, order);
        assert_true(fabs(order - (2 * stages - is_radau)) < SLACK);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(errors_fall_exponentially_in_p),
                                       scratch_test(errors_fall_at_order_p_minus_2_in_h),
                                       scratch_test(each_kind_has_the_order_of_two_radau_stages),
                                       scratch_test(each_method_has_its_full_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
