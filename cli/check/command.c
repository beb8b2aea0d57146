/* steklov check */
#include "base/arguments.h"
#include "base/data_folder.h"
#include "check/print.h"
#include "subcommand.h"

#include <dirent.h>

static const char help[] =
    "Usage: steklov check DIR [--only NAME] [--reference FOLDER]\n"
    "       steklov check --list\n"
    "\n"
    "Holds the results in DIR against the claims, and prints the paper's tables beside ours.\n"
    "\n"
    "  --only NAME         judge one experiment, or one claim\n"
    "  --reference FOLDER  use FOLDER/claims.csv in place of Steklov's own claims\n"
    "  --list              print the names of the experiments that have claims\n"
    "\n"
    "Exit code: 0 every claim holds; 1 one fails, or its results are missing; 2 bad usage.\n";

typedef struct {
    const char *results, *only, *reference;
    bool list;
} check_options;

static exit_code read_options(const invocation *call, check_options *options, steklov_error *error)
{
    const option_rule rules[] = {{.name = "--only", .value = &options->only},
                                 {.name = "--reference", .value = &options->reference},
                                 {.name = "--list", .flag = &options->list},
                                 {0}};
    const exit_code code =
        arguments_parse(call->pool, call->arguments, rules, &options->results, error);
    if (code != EXIT_DONE || options->reference)
        return code;
    return data_folder_find(call->pool, call->program, "reference", &options->reference, error);
}

static exit_code list_experiments(const invocation *call, const claim_list *claims)
{
    const word_list experiments = claims_experiments(call->pool, claims);
    fprintf(call->out, "%s\n", words_join(call->pool, &experiments, "\n"));
    return EXIT_DONE;
}

static exit_code check_results(const invocation *call, const claim_list *claims, const char *folder,
                               steklov_error *error)
{
    if (!folder)
        return fail_with(EXIT_BAD_USAGE, error, "name the folder of results; try --help");
    DIR *listing = opendir(folder);
    if (!listing)
        return fail_on_file(error, "open the folder", folder);
    closedir(listing);
    const judgement verdicts = judge_claims(call->pool, claims, folder);
    print_judgement(call->pool, call->out, &verdicts);
    return judgement_passes(&verdicts) ? EXIT_DONE : EXIT_CHECK_FAILED;
}

static exit_code run(const invocation *call, steklov_error *error)
{
    check_options options = {0};
    claim_list claims = {0};
    exit_code code = read_options(call, &options, error);
    if (code == EXIT_DONE && options.list && options.results)
        code = fail_with(EXIT_BAD_USAGE, error, "--list checks nothing, so it takes no folder");
    if (code == EXIT_DONE)
        code = claims_load(call->pool, options.reference, &claims, error);
    if (code == EXIT_DONE && options.only)
        code = claims_keep_only(call->pool, &claims, options.only, error);
    if (code != EXIT_DONE)
        return code;
    return options.list ? list_experiments(call, &claims)
                        : check_results(call, &claims, options.results, error);
}

const subcommand check_subcommand = {
    "check", "hold results against the paper's tables and the other claims", help, run};
