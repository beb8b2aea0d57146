/* steklov check */
#include "base/arguments.h"
#include "check/print.h"
#include "subcommand.h"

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

static exit_code run(const invocation *call, steklov_error *error)
{
    const char *results = NULL, *only = NULL, *reference = NULL;
    bool list = false;
    const option_rule rules[] = {{.name = "--only", .value = &only},
                                 {.name = "--reference", .value = &reference},
                                 {.name = "--list", .flag = &list},
                                 {0}};
    claim_list claims = {0};
    PROPAGATE(arguments_parse(call->pool, call->arguments, rules, &results, error));
    if (list && results)
        return fail_with(EXIT_BAD_USAGE, error, "--list checks nothing, so it takes no folder");
    PROPAGATE(claims_select(call->pool, call->program, &reference, only, &claims, error));
    if (list) {
        const word_list experiments = claims_experiments(call->pool, &claims);
        fprintf(call->out, "%s\n", words_join(call->pool, &experiments, "\n"));
        return EXIT_DONE;
    }
    judgement verdicts;
    PROPAGATE(judge_folder(call->pool, &claims, results, &verdicts, error));
    print_judgement(call->pool, call->out, &verdicts);
    return judgement_passes(&verdicts) ? EXIT_DONE : EXIT_CHECK_FAILED;
}

const subcommand check_subcommand = {
    "check", "hold results against the paper's tables and the other claims", help, run};
