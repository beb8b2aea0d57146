#include "report/markdown.h"

#include <string.h>

typedef enum { NO_BLOCK, PARAGRAPH, CODE, TABLE } block_kind;

static void write_inline(memory_pool *pool, const char *text, FILE *out)
{
    bool in_code = false, stressed = false;
    for (const char *c = text_for_markup(pool, text); *c; c++)
        if (*c == '`')
            fputs((in_code = !in_code) ? "<code>" : "</code>", out);
        else if (*c == '*' && !in_code)
            fputs((stressed = !stressed) ? "<em>" : "</em>", out);
        else
            fputc(*c, out);
}

static void write_table_row(memory_pool *pool, const char *line, bool heading, FILE *out)
{
    const word_list cells = words_split(pool, line, "|");
    if (line[strspn(line, "|-: ")] == '\0')
        return;
    fputs("<tr>", out);
    for (size_t k = 0; k < cells.count; k++) {
        fputs(heading ? "<th>" : "<td>", out);
        write_inline(pool, cells.words[k], out);
    }
}

static block_kind kind_of(const char *line)
{
    if (!*line || *line == '#')
        return NO_BLOCK;
    return *line == '|' ? TABLE : strncmp(line, "    ", 4) == 0 ? CODE : PARAGRAPH;
}

void markdown_as_html(memory_pool *pool, line_list page, FILE *out)
{
    static const char *const opening[] = {"", "<p>", "<pre>", "<div class=scroll><table>"};
    static const char *const closing[] = {"", "</p>\n", "</pre>\n", "</table></div>\n"};
    block_kind open = NO_BLOCK;
    for (size_t k = 0; k < page.count; k++) {
        const char *line = page.lines[k];
        const block_kind kind = kind_of(line);
        const int level = (int)strspn(line, "#");
        if (kind != open)
            fprintf(out, "%s%s", closing[open], opening[kind]);
        if (level > 1) {
            fprintf(out, "<h%d>", level + 1);
            write_inline(pool, line + level, out);
            fprintf(out, "</h%d>", level + 1);
        } else if (kind == TABLE) {
            write_table_row(pool, line, open != TABLE, out);
        } else if (kind == CODE) {
            fputs(text_for_markup(pool, line + 4), out);
        } else if (kind == PARAGRAPH) {
            write_inline(pool, line, out);
        }
        fputc('\n', out);
        open = kind;
    }
    fputs(closing[open], out);
}
