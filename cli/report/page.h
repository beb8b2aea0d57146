/* The report: one HTML page that needs no other file. */
#ifndef REPORT_PAGE_H
#define REPORT_PAGE_H

#include "check/judge.h"
#include "support/text.h"

#include <stdio.h>

typedef struct {
    const char *experiment, *caption;
    char *png;
    size_t length;
} report_figure;

typedef struct {
    const char *folder;
    judgement verdicts;
    word_list experiments;
    data_table descriptions; /* name, title, equation, measured */
    line_list departures;
    const char *style;
    report_figure *figures;
    size_t figure_count;
    const char *figure_trouble; /* NULL if all were drawn */
} report_contents;

void write_report(memory_pool *pool, const report_contents *report, FILE *out);

/* The claims of one experiment, and the paper's tables among them (verdicts.c). */
void write_verdicts(memory_pool *pool, const judgement *verdicts, FILE *out);

/* A verdict as a coloured word. */
const char *verdict_badge(verdict_kind kind);

#endif
