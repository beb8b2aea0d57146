/* steklov compare */
#include "base/findings.h"
#include "base/problem_file.h"
#include "subcommand.h"
#include "support/options.h"

static const char help[] =
    "Usage: steklov compare FILE TABLE [--within E] [--fields NAME,...]\n"
    "                       [--set SECTION.KEY=VALUE]... [--threads N]\n"
    "\n"
    "Prints the errors of another solver's output, as field,points,largest,rms,reference_error.\n"
    "TABLE has the columns x, y (not in 1D) and the unknowns, at three points or more at the end\n"
    "time. The reference is the problem's [exact] or [manufactured] solution, or else Steklov's\n"
    "own. An rms that is not ten times the reference's error gets a warning, and no verdict.\n"
    "With an accuracy under [solve], or --set solve.accuracy=1e-9, Steklov chooses its own mesh.\n"
    "\n"
    "  --within E          fail unless each root mean square is at most E\n"
    "  --fields NAME,...   the unknowns to compare [all]\n"
    "  --set, --threads    as for steklov run\n"
    "\n"
    "Exit code: 0 done; 1 the bound is not shown; 2 bad usage or input; 3 the reference failed.\n";

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    steklov_problem_options text;
    steklov_compare_options o = {.size = sizeof o, .problem = &text};
    const char *files[2] = {NULL, NULL};
    word_list settings = {0};
    int threads = 0;
    option rules[] = {{.name = "within", .number = &o.within, .min = 1e-300, .max = 1e300},
                      {.name = "fields", .text = &o.fields},
                      {.name = "set", .texts = &settings},
                      {THREADS_OPTION, .integer = &threads},
                      {0}};
    TRY(options_parse_operands(rules, call->arguments, 2, files, call->pool, error));
    if (!files[1])
        return bad_usage(error, "name the problem file and the table; try --help");
    steklov_set_threads(threads);
    TRY(problem_file_read(call->pool, files[0], &settings, &text, error));
    o.path = files[1];
    steklov_findings *findings = NULL;
    TRY(steklov_compare(&o, &findings, error));
    findings_print(findings, call->out);
    *holds = o.within == 0 || findings->verdict == STEKLOV_PASS;
    if (!*holds)
        explain(error, STEKLOV_CAUSE_VALUE, "the root mean square is not shown to be within %g",
                o.within);
    steklov_findings_destroy(findings);
    return STEKLOV_OK;
}

const subcommand compare_subcommand = {"compare", "measure the errors of another solver's output",
                                       help, run};
