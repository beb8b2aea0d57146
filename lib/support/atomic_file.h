/* A file that is replaced whole or not at all: written beside its place, synced, then renamed. */
#ifndef SUPPORT_ATOMIC_FILE_H
#define SUPPORT_ATOMIC_FILE_H

#include "support/failure.h"
#include "support/folder.h"

#include <stdio.h>

typedef struct {
    FILE *stream; /* write here; errors are found when the file is sealed */
    file_path path, temporary;
} atomic_file;

steklov_status atomic_file_open(atomic_file *file, const char *folder, const char *name,
                                steklov_error *error);

/* Puts the contents on the disk and closes the stream. To replace several files together, seal
 * them all before committing the first. A failure discards the file. */
steklov_status atomic_file_seal(atomic_file *file, steklov_error *error);

/* Seals the file if it is still open, and moves it into place. A failure discards the file. */
steklov_status atomic_file_commit(atomic_file *file, steklov_error *error);

/* Drops what was written. Does nothing to a file that is zeroed, committed or discarded. */
void atomic_file_discard(atomic_file *file);

/* Replaces FOLDER/NAME by these bytes. */
steklov_status atomic_file_write(const char *folder, const char *name, const void *bytes,
                                 size_t length, steklov_error *error);

#endif
