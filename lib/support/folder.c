#include "support/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

steklov_status folder_path(file_path *path, const char *folder, steklov_error *error,
                           const char *format, ...)
{
    char name[sizeof path->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    const int length = snprintf(path->text, sizeof path->text, "%s/%s", folder, name);
    if (folder[0] && length >= 0 && (size_t)length < sizeof path->text)
        return STEKLOV_OK;
    path->text[0] = '\0';
    errno = folder[0] ? ENAMETOOLONG : ENOENT;
    return fail_on_file(error, "use the folder", folder);
}

steklov_status folder_make(const char *folder, steklov_error *error)
{
    file_path path;
    const steklov_status status = folder_path(&path, folder, error, ".");
    if (status != STEKLOV_OK)
        return status;
    for (char *slash = strchr(path.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path.text, 0777) != 0 && errno != EEXIST)
            return fail_on_file(error, "make the folder", path.text);
        *slash = '/';
    }
    if (access(path.text, W_OK | X_OK) != 0)
        return fail_on_file(error, "write to the folder", folder);
    return STEKLOV_OK;
}

int folder_lock(const char *folder, bool wait)
{
    const int lock = open(folder, O_RDONLY | O_CLOEXEC);
    if (lock >= 0 && flock(lock, wait ? LOCK_EX : LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(lock);
        return FOLDER_BUSY;
    }
    return lock;
}

void folder_unlock(int lock)
{
    if (lock >= 0)
        close(lock);
}

void folder_empty(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0); /* leaves folders, such as "..", alone */
    closedir(listing);
}

void folder_remove(const char *folder)
{
    folder_empty(folder);
    rmdir(folder);
}
