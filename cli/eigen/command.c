/* steklov eigen */
#include "run/picture.h"
#include "run/results.h"
#include "run/verdict.h"
#include "support/options.h"

#include <math.h>

static const char help[] =
    "Usage: steklov eigen FILE [--count K] [--near S] [--set SECTION.KEY=VALUE]... [--out DIR]\n"
    "                          [--check] [--no-estimate] [--no-pictures] [--threads N]\n"
    "\n"
    "Finds the eigenvalues of a problem file whose equation or conditions hold lambda*u. Prints\n"
    "index,real,imag,estimate as CSV, by distance from S, each as often as it occurs. For "
    "NAME.ini\n"
    "it writes to DIR the modes NAME.0001.npy and NAME.0001.vtu and so on, NAME.pvd for ParaView,\n"
    "the picture NAME.png and NAME.eigen.csv. With an accuracy under [solve], or with\n"
    "--set solve.accuracy=1e-9, it chooses the mesh.\n"
    "\n"
    "  --count K                how many [6]\n"
    "  --near S                 where to look: a constant such as 50, pi^2 or 3 + 2*i [0]\n"
    "  --set SECTION.KEY=VALUE  replace or add an entry of the file, as in mesh.p=20\n"
    "  --out DIR                the folder for the results [results]\n"
    "  --check                  hold the eigenvalues to the file's [check] section\n"
    "  --no-estimate            save the time of the estimate, and leave its column empty\n"
    "  --no-pictures            save the time of the pictures\n"
    "  --threads N              threads to use [OMP_NUM_THREADS, or all cores]\n"
    "\n"
    "Exit code: 0 done; 1 a check does not hold, or the accuracy is not reached; 2 bad usage or\n"
    "input; 3 the computation failed.\n";

static const char *eigenvalue_table(memory_pool *pool, const steklov_problem_info *info)
{
    word_list lines = {0};
    words_append(pool, &lines, "index,real,imag,estimate\n");
    for (size_t k = 0; k < info->eigenvalue_count; k++) {
        const steklov_eigenvalue *e = info->eigenvalues[k];
        words_add(pool, &lines, "%zu,%.16g,%.16g,%s\n", k + 1, e->value.real, e->value.imag,
                  isnan(e->estimate) ? "" : pool_format(pool, "%.6e", e->estimate));
    }
    return words_join(pool, &lines, "");
}

/* Adds the fields of the present mode, number k, to the picture. */
static steklov_status add_to_picture(memory_pool *pool, const steklov_problem_info *info, size_t k,
                                     snapshot *modes, steklov_error *error)
{
    snapshot mode;
    TRY(picture_take(pool, info, &mode, error));
    if (k == 0) {
        *modes = mode;
        modes->names = (word_list){0};
        modes->values = pool_array(pool, MOST_PANELS, sizeof *modes->values);
    }
    const steklov_complex value = info->eigenvalues[k]->value;
    const double size = hypot(value.real, value.imag);
    const char *text = fabs(value.imag) > 1e-6 * size
                           ? pool_format(pool, "%.4g%+.4gi", value.real, value.imag)
                           : pool_format(pool, "%.6g", value.real);
    for (size_t n = 0; n < mode.names.count && modes->names.count < MOST_PANELS; n++) {
        modes->values[modes->names.count] = mode.values[n];
        words_add(pool, &modes->names, "%s (%zu: %s)", mode.names.words[n], k + 1, text);
    }
    return STEKLOV_OK;
}

/* Writes all modes, and draws the first. */
static steklov_status write_modes(const run_results *results, steklov_error *error)
{
    snapshot modes = {0};
    for (size_t k = 0; k < results->info->eigenvalue_count; k++) {
        TRY(steklov_problem_select_mode(results->problem, k, error));
        TRY(results_snapshot(results, k + 1, error));
        if (reals_of(results->info) * modes.names.count < MOST_PANELS)
            TRY(add_to_picture(results->call->pool, results->info, k, &modes, error));
    }
    results_pictures(results, (snapshot[]){modes, modes});
    return STEKLOV_OK;
}

typedef struct {
    run_results results;
    size_t trials_printed;
} eigen_run;

static int after_solve(double t, const double *u, void *user)
{
    (void)t;
    (void)u;
    eigen_run *run = user;
    print_new_trials(steklov_problem_get_info(run->results.problem), &run->trials_printed);
    return 0;
}

static steklov_status solve(eigen_run *run, bool check, bool *holds, steklov_error *error)
{
    run_results *results = &run->results;
    const steklov_problem_info *info = steklov_problem_get_info(results->problem);
    if (check && info->check_count == 0)
        return bad_usage(error, "--check needs a [check] section");
    fputs(info->description, stderr);
    TRY(steklov_problem_solve(results->problem, error));
    print_new_trials(info, &run->trials_printed);
    print_mesh(info, stderr);
    const char *table = eigenvalue_table(results->call->pool, info);
    size_t first = 0;
    TRY(results_begin(results, false, &first, error));
    TRY(write_modes(results, error));
    TRY(results_table(results, "eigen.csv", table, error));
    TRY(results_publish(results, error));
    apply_accuracy(info, stderr, holds, error);
    for (size_t k = 0; k < info->remark_count; k++)
        print_remark(info->remarks[k]);
    fprintf(stderr, "steklov: the results are %s/%s.*\n", results->folder, info->name);
    fputs(table, results->call->out);
    fflush(results->call->out);
    return check ? apply_checks(results->problem, stderr, holds, error) : STEKLOV_OK;
}

static steklov_status eigen_command(const invocation *call, bool *holds, steklov_error *error)
{
    eigen_run run = {.results = {.call = call, .folder = "results"}};
    const char *file = NULL, *near = NULL;
    word_list settings = {0};
    int count = 6;
    bool check = false, no_estimate = false;
    option rules[] = {{.name = "count", .integer = &count, .min = 1, .max = 1000},
                      {.name = "near", .text = &near},
                      {.name = "set", .texts = &settings},
                      {.name = "out", .text = &run.results.folder},
                      {THREADS_OPTION, .integer = &run.results.threads},
                      {.name = "check", .flag = &check},
                      {.name = "no-estimate", .flag = &no_estimate},
                      {.name = "no-pictures", .flag = &run.results.no_pictures},
                      {0}};
    TRY(options_parse(rules, call->arguments, &file, call->pool, error));
    run.results.threads = steklov_set_threads(run.results.threads);
    steklov_problem_options text;
    TRY(problem_file_read(call->pool, file, &settings, &text, error));
    text.eigenvalues = (size_t)count;
    text.near = near;
    text.no_estimate = no_estimate;
    text.monitor = after_solve;
    text.monitor_user = &run;
    TRY(steklov_problem_create(&text, &run.results.problem, error));
    const steklov_status status = solve(&run, check, holds, error);
    steklov_problem_destroy(run.results.problem);
    return status;
}

const subcommand eigen_subcommand = {"eigen", "find the eigenvalues of a problem file", help,
                                     eigen_command};
