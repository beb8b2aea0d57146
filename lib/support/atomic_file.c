#include "support/atomic_file.h"

#include <errno.h>
#include <unistd.h>

/* Discards the file, and fails with what errno says. */
static steklov_status give_up(atomic_file *file, steklov_error *error)
{
    const steklov_status status = fail_on_file(error, "write", file->path.text);
    atomic_file_discard(file);
    return status;
}

steklov_status atomic_file_open(atomic_file *file, const char *folder, const char *name,
                                steklov_error *error)
{
    *file = (atomic_file){0};
    steklov_status status = folder_path(&file->path, folder, error, "%s", name);
    if (status != STEKLOV_OK)
        return status;
    /* Jobs on different machines may share both the folder and a process id. */
    for (int attempt = 0; attempt < 1000; attempt++) {
        status = folder_path(&file->temporary, folder, error, ".%s.%ld.%d.tmp", name,
                             (long)getpid(), attempt);
        if (status != STEKLOV_OK)
            return status;
        file->stream = fopen(file->temporary.text, "wbx");
        if (file->stream)
            return STEKLOV_OK;
        if (errno != EEXIST)
            break;
    }
    file->temporary.text[0] = '\0';
    return give_up(file, error);
}

steklov_status atomic_file_seal(atomic_file *file, steklov_error *error)
{
    FILE *stream = file->stream;
    if (!stream)
        return STEKLOV_OK;
    if (fflush(stream) != 0 || ferror(stream) || fsync(fileno(stream)) != 0) {
        give_up(file, error);
        return STEKLOV_FILE_ERROR; /* errno may be older than the write that failed */
    }
    file->stream = NULL;
    return fclose(stream) == 0 ? STEKLOV_OK : give_up(file, error);
}

steklov_status atomic_file_commit(atomic_file *file, steklov_error *error)
{
    const steklov_status status = atomic_file_seal(file, error);
    if (status != STEKLOV_OK)
        return status;
    if (rename(file->temporary.text, file->path.text) != 0)
        return give_up(file, error);
    file->temporary.text[0] = '\0';
    return STEKLOV_OK;
}

void atomic_file_discard(atomic_file *file)
{
    if (file->stream)
        fclose(file->stream);
    if (file->temporary.text[0])
        unlink(file->temporary.text);
    file->stream = NULL;
    file->temporary.text[0] = '\0';
}

steklov_status atomic_file_write(const char *folder, const char *name, const void *bytes,
                                 size_t length, steklov_error *error)
{
    atomic_file file;
    TRY(atomic_file_open(&file, folder, name, error));
    fwrite(bytes, 1, length, file.stream);
    return atomic_file_commit(&file, error);
}
