/* Folders, and the paths of files in them. */
#ifndef SUPPORT_FOLDER_H
#define SUPPORT_FOLDER_H

#include "support/failure.h"

#include <stdbool.h>

typedef struct {
    char text[4096];
} file_path;

/* path = FOLDER/NAME, with the name given as to printf. A failure leaves the path empty. */
steklov_status folder_path(file_path *path, const char *folder, steklov_error *error,
                           const char *format, ...) PRINTF_LIKE(4, 5);

/* Makes the folder and its parents where they are missing, and checks that it takes new files. */
steklov_status folder_make(const char *folder, steklov_error *error);

enum { FOLDER_BUSY = -2 };

/* Keeps out other programs that ask the same, until it is unlocked or this one ends. Without
 * `wait`, FOLDER_BUSY if one has it. A file system that has no locks keeps nobody out. */
int folder_lock(const char *folder, bool wait);
void folder_unlock(int lock);

/* Remove the files and links in a scratch folder of ours, as far as they can; and the folder. */
void folder_empty(const char *folder);
void folder_remove(const char *folder);

#endif
