#include "problem/study/stamp.h"

#include "support/atomic_file.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

enum { MOST_STAMP_BYTES = 1 << 20 };

/* Adds a line if the path is that of a file. False if it is not. */
static bool add_file(memory_pool *pool, const char *path, word_list *lines)
{
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode) || file.st_size == 0)
        return false;
    words_include(pool, lines,
                  pool_format(pool, "%lld bytes at %lld.%09ld: %s", (long long)file.st_size,
                              (long long)file.st_mtim.tv_sec, file.st_mtim.tv_nsec,
                              text_printable(pool, path)));
    return true;
}

word_list stamp_of(memory_pool *pool, const word_list *command)
{
    file_path here = {""};
    word_list lines = {0};
    words_append(
        pool, &lines,
        text_printable(pool, pool_format(pool, "in %s: %s",
                                         getcwd(here.text, sizeof here.text) ? here.text : "",
                                         words_join(pool, command, " | "))));
    const char *search_path = strchr(command->words[0], '/') ? NULL : getenv("PATH");
    const word_list folders = words_split(pool, search_path ? search_path : "", ":");
    for (size_t k = 0; k < folders.count; k++)
        if (add_file(pool, pool_format(pool, "%s/%s", folders.words[k], command->words[0]), &lines))
            break;
    for (size_t k = 0; k < command->count; k++) {
        const word_list parts = words_split(pool, command->words[k], " =;'\"");
        add_file(pool, command->words[k], &lines);
        for (size_t n = 0; n < parts.count; n++) /* as in --input=FILE */
            add_file(pool, parts.words[n], &lines);
    }
    return lines;
}

steklov_status stamp_write(memory_pool *pool, const word_list *stamp, const char *folder,
                           const char *name, steklov_error *error)
{
    const char *text = pool_format(pool, "%s\n", words_join(pool, stamp, "\n"));
    return atomic_file_write(folder, name, text, strlen(text), error);
}

bool stamp_holds(memory_pool *pool, const char *path, const word_list *now)
{
    line_list stamp = {0};
    steklov_error unread;
    bool holds = text_read(pool, path, MOST_STAMP_BYTES, &stamp, &unread) == STEKLOV_OK;
    for (size_t k = 0; holds && k < stamp.count; k++)
        holds = words_find(now, stamp.lines[k]) < now->count;
    return holds && stamp.count > 0;
}
