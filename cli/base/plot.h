/* Draws with one of the scripts in plots/command/. gnuplot runs commands that it finds in file
 * names and in scripts, so users' text reaches it only as arguments, and the data as a file named
 * "data". */
#ifndef BASE_PLOT_H
#define BASE_PLOT_H

#include "support/words.h"

typedef struct {
    const char *script;
    const void *data;
    size_t data_length;
    word_list labels;    /* the script's label(1), label(2), and so on */
    const char *numbers; /* its number(1), number(2), and so on, between spaces */
} plot_request;

/* "png", "pdf" or for a film "gif", by the name's ending; NULL for any other. */
const char *plot_format(const char *path);

/* Replaces the file at `path`, which must have a format. */
steklov_status plot_draw(memory_pool *pool, const char *program, const plot_request *plot,
                         const char *path, steklov_error *error);

/* False, with a note on standard error, if gnuplot is not installed. */
bool plot_is_possible(memory_pool *pool);

#endif
