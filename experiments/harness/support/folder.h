/* Folders, and the paths of files in them. */
#ifndef SUPPORT_FOLDER_H
#define SUPPORT_FOLDER_H

#include "support/exit_code.h"

typedef struct {
    char text[4096];
} file_path;

/* path = FOLDER/NAME, with the name given as to printf. A failure leaves the path empty. */
exit_code folder_path(file_path *path, const char *folder, steklov_error *error, const char *format,
                      ...) PRINTF_LIKE(4, 5);

/* Makes the folder and its parents where they are missing, and checks that it takes new files. */
exit_code folder_make(const char *folder, steklov_error *error);

/* Removes a scratch folder of ours, and the files and links in it, as far as it can. */
void folder_remove(const char *folder);

#endif
