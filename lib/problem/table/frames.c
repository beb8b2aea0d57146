/* What LaTeX and data frames draw around their cells. */
#include "problem/table/cells.h"

#include <string.h>

enum { LONGEST_JOINED = 10000 };

static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/* Whether the command is one of the words, each of which has a space on both sides. */
static bool is_one_of(memory_pool *pool, const char *command, const char *words)
{
    return strstr(words, pool_format(pool, " %s ", command)) != NULL;
}

/* What follows the group in braces that the text starts with, and any options before it. */
static const char *after_group(const char *text)
{
    if ((*text == '(' || *text == '[') && strpbrk(text, ")]"))
        text = strpbrk(text, ")]") + 1;
    if (*text != '{')
        return text;
    int depth = 0;
    do
        depth += (*text == '{') - (*text == '}');
    while (*++text && depth > 0);
    return text;
}

typedef struct {
    char *end;        /* of the plain text so far */
    int spanned;      /* the empty cells that follow a \multicolumn */
    bool in_fraction; /* the next closing brace is the bar */
} latex_line;

/* Writes what the command after a backslash stands for, and returns what follows it. */
static const char *take_command(memory_pool *pool, const char *at, latex_line *out)
{
    const size_t length = strspn(at, LETTERS);
    const char *command = pool_format(pool, "%.*s", (int)length, at), *next = at + length;
    if (length == 0) {
        if (*at && strchr("#%&_", *at))
            *out->end++ = *at;
        return *at == '\\' && at[1] == '[' ? after_group(at + 1) : at + (*at != '\0');
    }
    if (is_one_of(pool, command, " multicolumn multirow ")) {
        if (command[5] == 'c' && next[0] == '{' && next[1] > '1' && next[1] <= '9')
            out->spanned = next[1] - '1';
        return after_group(after_group(next));
    }
    if (is_one_of(pool, command, " begin "))
        return after_group(after_group(next));
    if (is_one_of(pool, command, " end cline cmidrule label phantom rowcolor cellcolor "))
        return after_group(next);
    out->in_fraction = is_one_of(pool, command, " frac tfrac dfrac nicefrac ");
    if (is_one_of(pool, command, " times cdot "))
        *out->end++ = '*';
    else if (!out->in_fraction &&
             !is_one_of(pool, command,
                        " hline toprule midrule bottomrule tabularnewline num text textrm textbf "
                        "textit texttt mathrm mathbf mbox emph bf it rm left right quad "))
        out->end = stpcpy(out->end, command);
    return next;
}

/* A row of a tabular as plain cells between tabs. */
static char *plain_row(memory_pool *pool, const char *line)
{
    char *plain = pool_array(pool, strlen(line) + 1, 1);
    latex_line out = {plain, 0, false};
    for (const char *at = line; *at && *at != '%';) {
        const char c = *at++;
        if (c == '\\') {
            at = take_command(pool, at, &out);
        } else if (c == '&') {
            for (; out.spanned >= 0; out.spanned--)
                *out.end++ = '\t';
            out.spanned = 0;
        } else if (c == '}' && out.in_fraction) {
            *out.end++ = '/';
            out.in_fraction = false;
        } else if (!strchr("${}", c)) {
            *out.end++ = (char)(c == '~' || c == '\t' ? ' ' : c);
        }
    }
    for (; out.spanned > 0; out.spanned--)
        *out.end++ = '\t';
    return plain;
}

/* Turns each box-drawing character, U+2500 to U+257F, into a blank if it is upright, and else into
 * a dash. */
static void remove_boxes(char *line)
{
    char *end = line;
    for (const char *at = line; *at; at++) {
        if (at[0] == '\xe2' && (at[1] == '\x94' || at[1] == '\x95') && at[2]) {
            const char character[] = {at[0], at[1], at[2], '\0'};
            *end++ = strstr("\u2502\u2503\u2506\u2507\u250a\u250b\u2551", character) ? ' ' : '-';
            at += 2;
        } else {
            *end++ = *at;
        }
    }
    *end = '\0';
}

/* Whether the line has cells between ampersands, and ends as a row of LaTeX does. */
static bool is_latex_row(const char *line)
{
    const char *ampersand = strchr(line, '&');
    return ampersand && !strchr("%#!", line[strspn(line, " \t")]) &&
           (strstr(ampersand, "\\\\") || strstr(ampersand, "\\tabularnewline"));
}

void remove_frames(memory_pool *pool, line_list *text)
{
    size_t latex_rows = 0;
    for (size_t k = 0; k < text->count; k++) {
        latex_rows += is_latex_row(text->lines[k]);
        remove_boxes(text->lines[k]);
    }
    for (size_t k = 0; latex_rows > 1 && k < text->count; k++) {
        char *end = strrchr(text->lines[k], '&');
        if (end && !end[1 + strspn(end + 1, " \t")] && k + 1 < text->count &&
            strlen(text->lines[k]) < LONGEST_JOINED) { /* the row goes on below */
            text->lines[k + 1] = pool_format(pool, "%s%s", text->lines[k], text->lines[k + 1]);
            text->lines[k][0] = '\0';
        }
        const bool has_cells = strchr(text->lines[k], '&') || strstr(text->lines[k], "\\\\");
        text->lines[k] = plain_row(pool, has_cells ? text->lines[k] : "");
    }
}
