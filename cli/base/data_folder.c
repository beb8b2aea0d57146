#include "base/data_folder.h"

#include "support/words.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The path without links, or NULL if it leads nowhere. */
static char *resolve(memory_pool *pool, const char *path)
{
    char *resolved = realpath(path, NULL);
    char *copy = resolved ? pool_format(pool, "%s", resolved) : NULL;
    free(resolved);
    return copy;
}

/* Linux tells the running program's file. Elsewhere, look for it as the shell did. */
char *program_path(memory_pool *pool, const char *program)
{
    char *path = resolve(pool, "/proc/self/exe");
    if (path)
        return path;
    const char *search_path = getenv("PATH");
    if (strchr(program, '/') || !search_path)
        return resolve(pool, program);
    const word_list folders = words_split(pool, search_path, ":");
    for (size_t k = 0; k < folders.count; k++) {
        const char *candidate = pool_format(pool, "%s/%s", folders.words[k], program);
        if (access(candidate, X_OK) == 0)
            return resolve(pool, candidate);
    }
    return NULL;
}

steklov_status data_folder_find(memory_pool *pool, const char *program, const char *name,
                                const char **folder, steklov_error *error)
{
    char *path = program_path(pool, program);
    char *last_slash = path ? strrchr(path, '/') : NULL;
    if (!last_slash)
        return bad_usage(error, "cannot tell where '%s' is installed", program);
    *last_slash = '\0';
    const char *beside = pool_format(pool, "%s/../share/steklov/%s", path, name);
    *folder = resolve(pool, beside);
    return *folder ? STEKLOV_OK : fail_on_file(error, "find the program's data in", beside);
}
