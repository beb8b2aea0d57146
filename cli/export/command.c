/* steklov export */
#include "base/findings.h"
#include "base/problem_file.h"
#include "subcommand.h"
#include "support/options.h"

static const char help[] =
    "Usage: steklov export FILE --language c|fortran|python|matlab [--set SECTION.KEY=VALUE]...\n"
    "\n"
    "Prints a problem's [manufactured] or [exact] solution as source code. For each unknown u:\n"
    "\n"
    "  exact_u(x, y, t)                        the solution\n"
    "  exact_u_x(x, y, t), exact_u_y(x, y, t)  its derivatives, for boundary data\n"
    "  initial_u(x, y, t)                      the data at the start\n"
    "  forcing_u(x, y, t)                      what to add to the right-hand side as written\n"
    "\n"
    "The file needs only [equation] and the solution. Steklov need not be able to solve it.\n"
    "\n"
    "Exit code: 0 done; 2 bad usage or input.\n";

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    const char *file = NULL, *language = NULL;
    word_list settings = {0};
    option rules[] = {
        {.name = "language", .text = &language}, {.name = "set", .texts = &settings}, {0}};
    TRY(options_parse(rules, call->arguments, &file, call->pool, error));
    steklov_problem_options text;
    TRY(problem_file_read(call->pool, file, &settings, &text, error));
    if (!language)
        return bad_usage(error, "give --language c, fortran, python or matlab");
    steklov_findings *findings = NULL;
    TRY(steklov_export(&text, language, &findings, error));
    findings_print(findings, call->out);
    steklov_findings_destroy(findings);
    *holds = true;
    return STEKLOV_OK;
}

const subcommand export_subcommand = {
    "export", "write a manufactured solution and its forcing as source code", help, run};
