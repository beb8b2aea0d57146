/* One line of anybody's table: whether it holds data, and its cells. */
#ifndef TABLE_CELLS_H
#define TABLE_CELLS_H

#include "support/text.h"

/* Separators besides characters. Wide gaps let the names of aligned columns hold single spaces. */
enum { WIDE_GAP = 1, ANY_GAP };

static inline bool is_aligned(char separator)
{
    return separator == WIDE_GAP || separator == ANY_GAP;
}

typedef struct {
    word_list cells;
    size_t *from, *to; /* where an editor shows each cell of an aligned line */
} cut_line;

/* No cells if a quote is out of place. */
cut_line line_cut(memory_pool *pool, const char *line, char separator);

/* A comment, a rule or an empty line. */
bool line_holds_no_data(memory_pool *pool, const char *line);

/* A rule or an empty line. */
bool line_is_bare(memory_pool *pool, const char *line);

/* Blanks take the place of the comment's mark, so that names stay above their columns. */
const char *line_uncommented(memory_pool *pool, const char *line);

/* Without a comment that follows its data. */
const char *line_before_comment(memory_pool *pool, const char *line);

/* Makes a LaTeX table one with tabs, and frames of box-drawing characters blanks and rules. Each
 * line keeps its number (frames.c). */
void remove_frames(memory_pool *pool, line_list *text);

#endif
