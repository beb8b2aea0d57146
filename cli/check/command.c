/* steklov check */
#include "check/print.h"
#include "subcommand.h"
#include "support/options.h"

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

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    const char *results = NULL, *only = NULL, *reference = NULL;
    bool list = false;
    option rules[] = {{.name = "only", .text = &only},
                      {.name = "reference", .text = &reference},
                      {.name = "list", .flag = &list},
                      {0}};
    claim_list claims = {0};
    TRY(options_parse(rules, call->arguments, &results, call->pool, error));
    if (list && results)
        return bad_usage(error, "--list checks nothing, so it takes no folder");
    TRY(claims_select(call->pool, call->program, &reference, only, &claims, error));
    if (list) {
        const word_list experiments = claims_experiments(call->pool, &claims);
        fprintf(call->out, "%s\n", words_join(call->pool, &experiments, "\n"));
        return STEKLOV_OK;
    }
    judgement verdicts;
    TRY(judge_folder(call->pool, &claims, results, &verdicts, error));
    print_judgement(call->pool, call->out, &verdicts);
    *holds = judgement_passes(&verdicts);
    return STEKLOV_OK;
}

const subcommand check_subcommand = {
    "check", "hold results against the paper's tables and the other claims", help, run};
