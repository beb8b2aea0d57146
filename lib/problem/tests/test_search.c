/* A problem with an accuracy, through the public calls. */
#include <steklov/problem.h>

#include "public_calls.h"

#include <math.h>

/* Burgers' front (1 - tanh((x - 0.2 - t / 2) / 0.004)) / 2 crosses half of the interval. */
static const char FRONT[] = "[mesh]\nx = 0, 1\n[equation]\nu_t + u*u_x = 0.001*u_xx\n"
                            "[exact]\nu = (1 - tanh((x - 0.2 - t/2)/0.004))/2\n"
                            "[time]\nend = 1\n[output]\nsnapshots = 4\n[solve]\naccuracy = 1e-6\n";
static const double ACCURACY = 1e-6;

static double front(double x, double t)
{
    return (1 - tanh((x - 0.2 - t / 2) / 0.004)) / 2;
}

typedef struct {
    steklov_problem *problem;
    long calls, stop_at;
    const char *folder;
} stopper;

static int save_and_stop(double t, const double *u, void *user)
{
    (void)t;
    stopper *s = user;
    assert_null(u);
    if (++s->calls != s->stop_at)
        return 0;
    assert_done(steklov_problem_save(s->problem, s->folder, NULL, &error));
    return 1;
}

static steklov_problem *create(const char *text, stopper *s)
{
    const steklov_problem_options options = {
        sizeof options, text, .monitor = s ? save_and_stop : NULL, .monitor_user = s};
    steklov_problem *problem = NULL;
    assert_done(steklov_problem_create(&options, &problem, &error));
    if (s)
        s->problem = problem;
    return problem;
}

static double value_at(steklov_problem *problem, double x)
{
    double value = 0;
    assert_done(steklov_problem_evaluate(problem, "u", 1, &x, NULL, &value, &error));
    return value;
}

static double rms_error(steklov_problem *problem, double t)
{
    enum { POINTS = 4000 };
    double squares = 0;
    for (int i = 0; i < POINTS; i++)
        squares += pow(value_at(problem, (i + 0.5) / POINTS) - front((i + 0.5) / POINTS, t), 2);
    return sqrt(squares / POINTS);
}

/* The distance between the nodes around x. */
static double spacing_at(const steklov_mesh *mesh, double x)
{
    double below = -1, above = 2;
    for (size_t i = 0; i < steklov_mesh_node_count(mesh); i++) {
        const double node = steklov_mesh_x(mesh)[i];
        below = node <= x ? fmax(below, node) : below;
        above = node > x ? fmin(above, node) : above;
    }
    return above - below;
}

static void the_mesh_follows_a_front_and_any_time_meets_the_accuracy(void **state)
{
    (void)state;
    steklov_problem *problem = create(FRONT, NULL);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    const double times[] = {0.01, 0.25, 0.4, 0.45, 1};
    for (size_t k = 0; k < sizeof times / sizeof *times; k++) {
        assert_done(steklov_problem_advance(problem, times[k], &error));
        assert_done(steklov_problem_estimate(problem, 0, NULL, NULL, NULL, &error));
        assert_true(info->is_accurate && info->t == times[k]);
        assert_true(rms_error(problem, times[k]) < 3 * info->unknowns[0]->estimate);
        assert_true(info->unknowns[0]->estimate < ACCURACY);
    }
    assert_true(spacing_at(info->mesh, 0.2) > 8 * spacing_at(info->mesh, 0.7));
    const steklov_trial *last = info->trials[info->trial_count - 1];
    assert_true(last->meshes > 1 && 4 * last->meshes < last->steps); /* it remeshes, but seldom */
    steklov_problem_destroy(problem);
}

static void the_mass_outlasts_every_new_mesh(void **state)
{
    (void)state;
    steklov_problem *problem = create(
        "[mesh]\nx = 0, 1\n[equation]\nu_t + (u^2/2)_x = (0.002*u_x)_x\n[boundary]\nall: periodic\n"
        "[initial]\nu = 0.5 + sin(2*pi*x)\n[time]\nend = 1\n[solve]\naccuracy = 1e-3\n",
        NULL);
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    double first = NAN, mass = 0;
    for (size_t k = 0; k < info->snapshot_count; k++) {
        assert_done(steklov_problem_advance(problem, info->snapshot_times[k], &error));
        assert_done(steklov_field_integral(info->mesh, STEKLOV_REAL, info->unknowns[0]->values,
                                           &mass, &error));
        first = k == 0 ? mass : first;
        assert_true(fabs(mass - first) < 1e-12); /* rounding, far below the accuracy */
    }
    assert_true(info->trials[info->trial_count - 1]->meshes > 2);
    steklov_problem_destroy(problem);
}

static void a_search_that_is_resumed_ends_with_the_same_bits(void **state)
{
    (void)state;
    stopper whole = {0};
    steklov_problem *problem = create(FRONT, &whole);
    assert_done(steklov_problem_solve(problem, &error));
    const double expected = value_at(problem, 0.7);
    steklov_problem_destroy(problem);
    for (long part = 1; part < 8; part += 3) {
        stopper first = {.stop_at = whole.calls * part / 8, .folder = "."}, second = {0};
        assert_refused(steklov_problem_solve(create(FRONT, &first), &error),
                       STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR);
        assert_done(steklov_problem_resume(create(FRONT, &second), ".", &error));
        assert_done(steklov_problem_solve(second.problem, &error));
        assert_done(steklov_problem_solve(first.problem, &error));
        assert_true(value_at(second.problem, 0.7) == expected);
        assert_true(value_at(first.problem, 0.7) == expected);
        assert_true(second.calls < whole.calls - first.stop_at / 2); /* the work was kept */
        steklov_problem_destroy(first.problem);
        steklov_problem_destroy(second.problem);
    }
    FILE *file = fopen("problem.checkpoint", "r+b");
    assert_true(file && fseek(file, 4000, SEEK_SET) == 0 && fputs("damage", file) >= 0);
    fclose(file);
    problem = create(FRONT, NULL);
    assert_refused(steklov_problem_resume(problem, ".", &error), STEKLOV_BAD_INPUT,
                   STEKLOV_CAUSE_DAMAGED);
    steklov_problem_destroy(problem);
}

static void a_probe_is_held_to_the_accuracy_and_must_lie_inside(void **state)
{
    (void)state;
    steklov_problem *problem = create(FRONT, NULL);
    assert_refused(steklov_problem_set_probes(problem, 1, &(double){2}, NULL, &error),
                   STEKLOV_BAD_INPUT, STEKLOV_CAUSE_OUTSIDE);
    const double x = 0.701;
    double estimate = 0;
    assert_done(steklov_problem_set_probes(problem, 1, &x, NULL, &error));
    assert_done(steklov_problem_solve(problem, &error));
    assert_done(steklov_problem_estimate(problem, 1, &x, NULL, &estimate, &error));
    assert_true(estimate < ACCURACY && fabs(value_at(problem, x) - front(x, 1)) < ACCURACY);
    assert_refused(steklov_problem_set_probes(problem, 1, &x, NULL, &error), STEKLOV_BAD_INPUT,
                   STEKLOV_CAUSE_ARGUMENT);
    steklov_problem_destroy(problem);
}

/* A later trial that fails leaves the one before it, with a warning. */
static void memory_may_run_out_anywhere(void **state)
{
    (void)state;
    const char *const texts[] = {
        "[mesh]\nx = 0, 1\n[equation]\nu_t = u_xx\n[boundary]\nall: u = 1\n[initial]\nu = 0\n"
        "[time]\nend = 0.001\n[output]\nsnapshots = 1\n[solve]\naccuracy = 1e-3\n",
        "[mesh]\nx = 0, 1\n[equation]\n1e-3*u_xx = u + u^3\n[boundary]\nall: u = 1\n"
        "[solve]\naccuracy = 1e-3\n"};
    for (size_t k = 0; k < 2; k++)
        for (long request = 1, left = 0; left == 0; request += 1 + request / 16) {
            const long before = live;
            steklov_problem *problem = create(texts[k], NULL);
            until_failure = request;
            const steklov_status status = steklov_problem_solve(problem, &error);
            left = until_failure;
            until_failure = 0;
            assert_true(status == STEKLOV_OK || (left == 0 && status == STEKLOV_NO_MEMORY));
            steklov_problem_destroy(problem);
            assert_int_equal(live, before);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mesh_follows_a_front_and_any_time_meets_the_accuracy),
        cmocka_unit_test(the_mass_outlasts_every_new_mesh),
        scratch_test(a_search_that_is_resumed_ends_with_the_same_bits),
        cmocka_unit_test(a_probe_is_held_to_the_accuracy_and_must_lie_inside),
        cmocka_unit_test(memory_may_run_out_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
