/* steklov report */
#include "base/child.h"
#include "base/data_folder.h"
#include "check/print.h"
#include "report/page.h"
#include "subcommand.h"
#include "support/atomic_file.h"
#include "support/options.h"

#include <string.h>
#include <unistd.h>

static const char help[] =
    "Usage: steklov report DIR [--only NAME] [--reference FOLDER]\n"
    "\n"
    "Judges the results in DIR as steklov check does, draws their figures into DIR/figures, and\n"
    "writes DIR/report.html: one page that needs no other file.\n"
    "\n"
    "  --only NAME         report on one experiment, or one claim\n"
    "  --reference FOLDER  use FOLDER/claims.csv in place of Steklov's own claims\n"
    "\n"
    "Exit code: 0 every claim holds; 1 one fails, or its results are missing; 2 bad usage;\n"
    "3 a figure could not be drawn, or the page not written. A failed claim or figure is shown on "
    "it.\n";

enum { MOST_BYTES = 64 << 20 };

/* A script's first line is its caption, and its line "# Reads: EXPERIMENT.csv ..." tells whose it
 * is. */
static steklov_status add_figure(memory_pool *pool, const char *plots, const char *name,
                                 report_contents *report, steklov_error *error)
{
    const char reads[] = "# Reads: ";
    line_list script;
    report_figure figure = {0};
    TRY(text_read(pool, pool_format(pool, "%s/%s.gp", plots, name), MOST_BYTES, &script, error));
    for (size_t k = 0; k < script.count; k++)
        if (strncmp(script.lines[k], reads, strlen(reads)) == 0) {
            figure.experiment = words_split(pool, script.lines[k] + strlen(reads), ".").words[0];
            figure.caption = trim(script.lines[0] + 1);
        }
    TRY(bytes_read(pool, pool_format(pool, "%s/figures/%s.png", report->folder, name), MOST_BYTES,
                   &figure.png, &figure.length, error));
    report->figures = pool_extend(pool, report->figures, report->figure_count, sizeof figure);
    report->figures[report->figure_count++] = figure;
    return STEKLOV_OK;
}

/* Only what plots/draw.sh lists as drawn goes into the page, never a figure of an earlier run. */
static steklov_status draw_figures(const invocation *call, const char *experiment,
                                   report_contents *report, steklov_error *error)
{
    memory_pool *pool = call->pool;
    const char *plots = NULL;
    TRY(data_folder_find(pool, call->program, "plots", &plots, error));
    FILE *listing = tmpfile();
    if (!listing)
        return fail_on_file(error, "make a temporary file for", "the figures");
    const char *argv[] = {"sh", pool_format(pool, "%s/draw.sh", plots), ".", "--only", experiment,
                          NULL};
    steklov_status status =
        child_run((child_program){argv, report->folder, listing, .may_chatter = true}, error);
    rewind(listing);
    for (char line[sizeof(file_path)]; fgets(line, sizeof line, listing);) {
        char *name = strrchr(line, '/'), *ending = name ? strstr(name, ".png\n") : NULL;
        if (ending &&
            add_figure(pool, plots, pool_format(pool, "%.*s", (int)(ending - name - 1), name + 1),
                       report, error))
            status = STEKLOV_FILE_ERROR;
    }
    fclose(listing);
    return status;
}

static steklov_status read_texts(const invocation *call, const char *reference,
                                 report_contents *report, steklov_error *error)
{
    memory_pool *pool = call->pool;
    const char *path = NULL, *descriptions = pool_format(pool, "%s/experiments.csv", reference);
    char *style = NULL;
    size_t length = 0;
    TRY(data_folder_find(pool, call->program, "docs/departures.md", &path, error));
    TRY(text_read(pool, path, MOST_BYTES, &report->departures, error));
    TRY(data_folder_find(pool, call->program, "plots/report.css", &path, error));
    TRY(bytes_read(pool, path, MOST_BYTES, &style, &length, error));
    report->style = style;
    return access(descriptions, F_OK) == 0
               ? table_read(pool, descriptions, &report->descriptions, error)
               : STEKLOV_OK;
}

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    memory_pool *pool = call->pool;
    report_contents report = {0};
    claim_list claims = {0};
    const char *only = NULL, *reference = NULL;
    option rules[] = {
        {.name = "only", .text = &only}, {.name = "reference", .text = &reference}, {0}};
    TRY(options_parse(rules, call->arguments, &report.folder, pool, error));
    TRY(claims_select(pool, call->program, &reference, only, &claims, error));
    TRY(judge_folder(pool, &claims, report.folder, &report.verdicts, error));
    TRY(read_texts(call, reference, &report, error));
    report.experiments = claims_experiments(pool, &claims);
    for (size_t k = 0; k < report.experiments.count; k++) {
        const char *name = report.experiments.words[k];
        steklov_error trouble;
        if (report.descriptions.row_count > 0 &&
            access(pool_format(pool, "%s/%s.csv", report.folder, name), F_OK) == 0 &&
            draw_figures(call, name, &report, &trouble) != STEKLOV_OK)
            report.figure_trouble = pool_format(pool, "%s", trouble.message);
    }
    atomic_file file;
    TRY(atomic_file_open(&file, report.folder, "report.html", error));
    write_report(pool, &report, file.stream);
    TRY(atomic_file_commit(&file, error));
    fprintf(call->out, "%s\nReport: %s\n", judgement_summary(pool, &report.verdicts),
            file.path.text);
    *holds = judgement_passes(&report.verdicts);
    if (report.figure_trouble)
        return fail_with(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_FILE, error, "figures are missing: %s",
                         report.figure_trouble);
    return STEKLOV_OK;
}

const subcommand report_subcommand = {"report", "write the verdicts and figures as one HTML page",
                                      help, run};
