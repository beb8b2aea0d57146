/* The calls of verify.h. */
#include "problem/export/export.h"
#include "problem/gate/order.h"
#include "problem/guard.h"
#include "problem/options.h"
#include "problem/study/level.h"
#include "problem/study/study.h"

#include <stdlib.h>

typedef struct {
    steklov_findings shown; /* first, so that a pointer to it is one to the whole */
    guarded_pools pools;
    finding_list found;
    study_state study; /* holds any problem or job, until the call ends */
} findings_handle;

/* The work of one call. `given` is what its caller passed. */
typedef steklov_status (*finder)(findings_handle *handle, const void *given, steklov_error *error);

/* The finder, and the end of its text. */
static steklov_status find_all(findings_handle *handle, finder find, const void *given,
                               steklov_error *error)
{
    TRY(find(handle, given, error));
    findings_finish(&handle->found);
    return STEKLOV_OK;
}

/* The same, within its guard. */
static steklov_status find_guarded(findings_handle *handle, finder find, const void *given,
                                   steklov_error *error)
{
    RETURN_GUARDED(&handle->pools, error, find_all(handle, find, given, &call.explanation));
}

/* *findings = what the finder finds; or NULL. */
static steklov_status make_findings(finder find, const void *given, steklov_findings **findings,
                                    steklov_error *error)
{
    steklov_error unread;
    error = error ? error : &unread;
    if (!findings)
        return bad_usage(error, "findings is NULL");
    *findings = NULL;
    findings_handle *handle = calloc(1, sizeof *handle);
    if (!handle)
        return out_of_memory(error);
    memory_pool *kept = &handle->pools.kept;
    handle->shown = (steklov_findings){"", "", "", "", .verdict = STEKLOV_MEASURED};
    handle->found =
        (finding_list){&handle->shown, kept, &handle->pools.scratch, .remarks = {.pool = kept}};
    handle->study = (study_state){&handle->found, .lock = -1};
    const steklov_status status = find_guarded(handle, find, given, error);
    study_close(&handle->study);
    if (status == STEKLOV_OK)
        *findings = &handle->shown;
    else
        steklov_findings_destroy(&handle->shown);
    return status;
}

void steklov_findings_destroy(steklov_findings *findings)
{
    findings_handle *handle = (findings_handle *)findings;
    if (handle)
        pool_free(&handle->pools.kept);
    free(handle);
}

/* read_problem_options, for calls that know no eigenvalues. */
static steklov_status read_text(const steklov_problem_options *theirs,
                                steklov_problem_options *ours, steklov_error *error)
{
    TRY(read_problem_options(theirs, ours, error));
    if (ours->eigenvalues > 0)
        return bad_usage(error, "an eigenvalue problem cannot be exported, compared or studied");
    return STEKLOV_OK;
}

typedef struct {
    const steklov_problem_options *problem;
    const char *language;
} export_request;

/* The finder of steklov_export. */
static steklov_status find_source(findings_handle *handle, const void *given, steklov_error *error)
{
    const export_request *request = given;
    finding_list *found = &handle->found;
    steklov_problem_options text;
    problem_statement statement;
    const char *source = NULL;
    TRY(read_text(request->problem, &text, error));
    TRY(statement_read(found->kept, found->scratch, &text, &statement, error));
    if (statement.status_of_balances != STEKLOV_OK)
        *error = statement.error_of_balances;
    TRY(statement.status_of_balances);
    TRY(export_source(&statement, request->language, &source, error));
    findings_note_all(found, STEKLOV_CAUSE_NAME, &statement.spec.notes);
    words_append(found->kept, &found->text, source);
    handle->shown.name = statement.spec.name;
    return STEKLOV_OK;
}

steklov_status steklov_export(const steklov_problem_options *problem, const char *language,
                              steklov_findings **findings, steklov_error *error)
{
    return make_findings(find_source, &(export_request){problem, language}, findings, error);
}

/* The finder of steklov_order. */
static steklov_status find_order(findings_handle *handle, const void *given, steklov_error *error)
{
    steklov_order_options options;
    TRY(read_sized(given, "steklov_order_options", &options, sizeof options, error));
    return order_of_table(&handle->found, &options, error);
}

steklov_status steklov_order(const steklov_order_options *options, steklov_findings **findings,
                             steklov_error *error)
{
    return make_findings(find_order, options, findings, error);
}

/* The finder of steklov_compare. */
static steklov_status find_errors(findings_handle *handle, const void *given, steklov_error *error)
{
    steklov_compare_options options;
    TRY(read_sized(given, "steklov_compare_options", &options, sizeof options, error));
    TRY(read_text(options.problem, &handle->study.text, error));
    options.problem = &handle->study.text;
    return compare_output(&handle->found, &options, &handle->study.reference, error);
}

steklov_status steklov_compare(const steklov_compare_options *options, steklov_findings **findings,
                               steklov_error *error)
{
    return make_findings(find_errors, options, findings, error);
}

/* The finder of steklov_study. */
static steklov_status find_study(findings_handle *handle, const void *given, steklov_error *error)
{
    study_state *study = &handle->study;
    TRY(read_sized(given, "steklov_study_options", &study->options, sizeof study->options, error));
    TRY(read_text(study->options.problem, &study->text, error));
    return study_run(study, error);
}

steklov_status steklov_study(const steklov_study_options *options, steklov_findings **findings,
                             steklov_error *error)
{
    return make_findings(find_study, options, findings, error);
}

/* The finder of steklov_study_level, whose findings go to a file. */
static steklov_status find_level(findings_handle *handle, const void *given, steklov_error *error)
{
    return level_work(handle->found.scratch, given, &handle->study.problem, error);
}

steklov_status steklov_study_level(const char *request, steklov_error *error)
{
    steklov_findings *findings = NULL;
    const steklov_status status = make_findings(find_level, request, &findings, error);
    steklov_findings_destroy(findings);
    return status;
}
