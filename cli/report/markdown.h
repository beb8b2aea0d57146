/* As much Markdown as our own pages use: headings, paragraphs, indented code, tables, `code`,
 * *stress*. */
#ifndef REPORT_MARKDOWN_H
#define REPORT_MARKDOWN_H

#include "support/text.h"

#include <stdio.h>

/* Leaves out the page's title, and puts its other headings one level down. */
void markdown_as_html(memory_pool *pool, line_list page, FILE *out);

#endif
