/* The problem library and leaves.h, as a program of 1.1 calls them. */
#include "../../1.0/callers/support.h"

#include <steklov/leaves.h>
#include <steklov/verify.h>
#include <unistd.h>

static const char TEXT[] = "[mesh]\nx = 0, pi\nleaves = 2\n[equation]\nu_t = u_xx\n[exact]\n"
                           "u = exp(-t)*sin(x)\n[time]\nend = 1\nsteps = 100\n[record]\n"
                           "mass = integral(u)\n[check]\nerror = 1e-9\n";

/* What 100 steps of order 4 leave is 1e-11. */
static const double CLOSE = 1e-9;

static steklov_problem *create(const char *setting)
{
    const steklov_problem_options options = {.size = sizeof options,
                                             .text = TEXT,
                                             .origin = "rod",
                                             .settings = &setting,
                                             .setting_count = 1,
                                             .keep_snapshots = 1};
    steklov_problem_options *guarded = with_canary(&options, sizeof options);
    steklov_problem *problem = NULL;
    OK(steklov_problem_create(guarded, &problem, &error));
    check_canary_and_free(guarded, sizeof options);
    return problem;
}

static void read_leaves(const steklov_problem_info *info)
{
    const double x = 1, *points = NULL, *weights = NULL;
    double across[2], slope = 0;
    steklov_leaf_grid grid = {sizeof grid, .count = {1, 1}, .across = {across}, .ux = &slope};
    OK(steklov_mesh_locate(info->mesh, 1, &x, NULL, &grid.leaf, across, &error));
    OK(steklov_field_in_leaf(info->mesh, info->scalar, info->unknowns[0]->values, &grid, &error));
    NEAR(slope, exp(-1) * cos(1), CLOSE);
    CHECK(steklov_mesh_edge_side(info->mesh, grid.leaf, STEKLOV_LEFT) == STEKLOV_LEFT);
    CHECK(steklov_mesh_edge_side(info->mesh, grid.leaf, STEKLOV_RIGHT) == STEKLOV_NONE);
    CHECK(steklov_mesh_gauss_rule(info->mesh, &points, &weights) == 14);
}

static void solve_and_extend(void)
{
    steklov_problem *problem = create("time.end=1");
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    const steklov_check *result = NULL;
    double x = 1, value = 0, axis[3], values[3];
    OK(steklov_problem_advance(problem, 0.5, &error));
    OK(steklov_problem_save(problem, ".", NULL, &error));
    OK(steklov_problem_solve(problem, &error));
    OK(steklov_problem_evaluate_at(problem, "u", 0.255, 1, &x, NULL, &value, &error));
    NEAR(value, exp(-0.255) * sin(1), CLOSE);
    OK(steklov_problem_resume(problem, ".", &error));
    NEAR(info->t, 0.5, 1e-15);
    OK(steklov_problem_solve(problem, &error));
    OK(steklov_problem_evaluate_grid(problem, "u", 1, 3, 1, axis, NULL, values, &error));
    NEAR(values[1], exp(-1), CLOSE);
    OK(steklov_problem_estimate(problem, 1, &x, NULL, &value, &error));
    CHECK(value > 0 && value < CLOSE && info->unknowns[0]->estimate < CLOSE);
    OK(steklov_problem_check(problem, 0, &result, &error));
    CHECK(result->holds && result->of_error);
    CHECK(info->series_length == 101 && strcmp(info->record_names[0], "mass") == 0);
    NEAR(info->series[201], 2 * exp(-1), CLOSE);
    read_leaves(info);
    CHECK(steklov_problem_evaluate(problem, "v", 1, &x, NULL, &value, &error) == STEKLOV_BAD_INPUT);
    CHECK(steklov_error_cause(&error) == STEKLOV_CAUSE_NAME);
    OK(steklov_problem_save(problem, ".", "# mine\n", &error));
    steklov_problem_destroy(problem);

    problem = create("time.end=2");
    OK(steklov_problem_extend(problem, ".", &error));
    OK(steklov_problem_solve(problem, &error));
    OK(steklov_problem_evaluate(problem, "u", 1, &x, NULL, &value, &error));
    NEAR(value, exp(-2) * sin(1), CLOSE);
    CHECK(steklov_problem_get_info(problem)->snapshot_count == 16);
    steklov_problem_destroy(problem);
}

static void meet_an_accuracy(void)
{
    steklov_problem *problem = create("solve.accuracy=1e-9");
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    double x = 0, value = 0;
    OK(steklov_constant("pi/2", &x, &error));
    OK(steklov_problem_set_probes(problem, 1, &x, NULL, &error));
    OK(steklov_problem_solve(problem, &error));
    OK(steklov_problem_evaluate(problem, "u", 1, &x, NULL, &value, &error));
    NEAR(value, exp(-1), CLOSE);
    CHECK(info->is_accurate && info->trials[info->trial_count - 1]->estimate <= 1e-9);
    steklov_problem_destroy(problem);
}

static void verify(void)
{
    const char *coarse = "time.steps=4", *column = "u";
    const steklov_problem_options text = {sizeof text, TEXT, .settings = &coarse,
                                          .setting_count = 1};
    FILE *table = fopen("table.csv", "w");
    CHECK(table && fputs("x,u\n0.5,0.25\n1,1\n2,4\n", table) >= 0 && fclose(table) == 0);
    const steklov_study_options study = {sizeof study, &text, &(double){4}, .refine = "time"};
    const steklov_order_options order = {sizeof order, "table.csv", .step_column = "x",
                                         .columns = &column, .column_count = 1};
    const steklov_compare_options compare = {sizeof compare, &text, "table.csv", .within = 1};
    steklov_findings *found[4];
    OK(steklov_study(&study, &found[0], &error));
    CHECK(found[0]->verdict == STEKLOV_PASS && found[0]->series[0]->rows[1]->resolution == 8);
    OK(steklov_order(&order, &found[1], &error));
    NEAR(found[1]->series[0]->order, 2, CLOSE);
    OK(steklov_compare(&compare, &found[2], &error));
    CHECK(found[2]->verdict == STEKLOV_FAIL);
    NEAR(found[2]->differences[0]->largest, 4 - exp(-1) * sin(2), CLOSE);
    OK(steklov_export(&text, "c", &found[3], &error));
    CHECK(strstr(found[3]->text, "forcing_u"));
    for (size_t k = 0; k < 4; k++)
        steklov_findings_destroy(found[k]);
}

int main(void)
{
    char folder[] = "calls.XXXXXX";
    const char *const files[] = {"rod.problem", "rod.run.csv", "rod.series.csv", "rod.checkpoint",
                                 "table.csv"};
    CHECK(STEKLOV_VERSION_AT_LEAST(1, 1, 0) && mkdtemp(folder) && chdir(folder) == 0);
    solve_and_extend();
    meet_an_accuracy();
    verify();
    for (size_t k = 0; k < sizeof files / sizeof *files; k++)
        CHECK(remove(files[k]) == 0);
    CHECK(chdir("..") == 0 && rmdir(folder) == 0);
    puts("All holds.");
    return 0;
}
