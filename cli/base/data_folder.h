/* Where the program's own files are. The build tree is laid out like an installation, so no path is
 * compiled in and either can be moved. */
#ifndef BASE_DATA_FOLDER_H
#define BASE_DATA_FOLDER_H

#include "support/pool.h"

/* *folder = PREFIX/share/steklov/NAME for the program PREFIX/bin/steklov; `program` is argv[0]. */
steklov_status data_folder_find(memory_pool *pool, const char *program, const char *name,
                                const char **folder, steklov_error *error);

/* The running program's file, whose argv[0] is given; NULL if it cannot be found. */
char *program_path(memory_pool *pool, const char *program);

#endif
