#include "base/plot.h"

#include "base/child.h"
#include "base/data_folder.h"
#include "support/atomic_file.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool plot_is_possible(memory_pool *pool)
{
    const bool installed = child_is_installed(pool, "gnuplot");
    if (!installed)
        fputs("steklov: no picture, because gnuplot is not installed (Debian: gnuplot-nox)\n",
              stderr);
    return installed;
}

const char *plot_format(const char *path)
{
    const char *ending = strrchr(path, '.');
    if (ending && strcasecmp(ending, ".pdf") == 0)
        return "pdf";
    if (ending && strcasecmp(ending, ".gif") == 0)
        return "gif";
    return ending && strcasecmp(ending, ".png") == 0 ? "png" : NULL;
}

/* Each label lies between two tabs, which printable text never holds. */
static const char *joined_labels(memory_pool *pool, const word_list *labels)
{
    word_list printable = {0};
    for (size_t k = 0; k < labels->count; k++)
        words_append(pool, &printable, text_printable(pool, labels->words[k]));
    return pool_format(pool, "\t%s\t", words_join(pool, &printable, "\t"));
}

/* A PNG ends with IEND and a checksum, a PDF with %%EOF and a line end, and a GIF with 0 and ';'.
 */
static bool is_whole(const char *picture, size_t length)
{
    return length > 8 &&
           (memcmp(picture + length - 8, "IEND", 4) == 0 ||
            memcmp(picture + length - 6, "%%EOF", 5) == 0 ||
            (memcmp(picture, "GIF", 3) == 0 && memcmp(picture + length - 2, "\0;", 2) == 0));
}

/* gnuplot does not notice a full disk, so the picture is read back, checked and written by us. */
static steklov_status draw_in(memory_pool *pool, const char *scratch, const plot_request *plot,
                              const char *format, char **picture, size_t *length,
                              steklov_error *error)
{
    TRY(atomic_file_write(scratch, "data", plot->data, plot->data_length, error));
    const char *path = pool_format(pool, "%s/picture", scratch);
    FILE *out = fopen(path, "wb");
    if (!out)
        return fail_on_file(error, "write", path);
    const char *argv[] = {"gnuplot",
                          "-d",
                          "-c",
                          pool_format(pool, "plots/command/%s", plot->script),
                          format,
                          joined_labels(pool, &plot->labels),
                          pool_format(pool, " %s", plot->numbers),
                          NULL};
    const steklov_status status = child_run(
        (child_program){
            .argv = argv, .folder = scratch, .out = out, .usual_line = "animation sequence"},
        error);
    fclose(out);
    TRY(status);
    TRY(bytes_read(pool, path, 1U << 30U, picture, length, error));
    return is_whole(*picture, *length) ? STEKLOV_OK
                                       : fail_with(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_FILE, error,
                                                   "%s is cut short; its disk may be full", path);
}

steklov_status plot_draw(memory_pool *pool, const char *program, const plot_request *plot,
                         const char *path, steklov_error *error)
{
    const char *scripts = NULL, *temporary = getenv("TMPDIR");
    TRY(data_folder_find(pool, program, "plots", &scripts, error));
    char *scratch =
        pool_format(pool, "%s/steklov.XXXXXX", temporary && *temporary ? temporary : "/tmp");
    if (!mkdtemp(scratch))
        return fail_on_file(error, "make the folder", scratch);
    const char *link = pool_format(pool, "%s/plots", scratch);
    char *picture = NULL;
    size_t length = 0;
    const steklov_status status =
        symlink(scripts, link) == 0
            ? draw_in(pool, scratch, plot, plot_format(path), &picture, &length, error)
            : fail_on_file(error, "link", link);
    folder_remove(scratch);
    TRY(status);
    const char *slash = strrchr(path, '/');
    const char *folder = slash ? pool_format(pool, "%.*s/", (int)(slash - path), path) : ".";
    return atomic_file_write(folder, slash ? slash + 1 : path, picture, length, error);
}
