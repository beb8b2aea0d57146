#include "base/problem_file.h"

#include "support/text.h"

#include <stdio.h>

/* That of the library, so that an endless file is not read for ever. */
enum { MOST_BYTES = 1 << 20 };

steklov_status problem_file_read(memory_pool *pool, const char *path, const word_list *settings,
                                 steklov_problem_options *options, steklov_error *error)
{
    if (!path)
        return bad_usage(error, "name the problem file; try --help");
    char *text = NULL;
    size_t length = 0;
    TRY(bytes_read(pool, path, MOST_BYTES, &text, &length, error));
    *options = (steklov_problem_options){.size = sizeof *options,
                                         .text = text,
                                         .length = length,
                                         .origin = path,
                                         .settings = settings->words,
                                         .setting_count = settings->count};
    return STEKLOV_OK;
}

void print_remark(const steklov_remark *remark)
{
    fprintf(stderr, "steklov: %s: %s\n", remark->is_warning ? "warning" : "note", remark->text);
}
