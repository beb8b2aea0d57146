#include "support/atomic_file.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

static exit_code give_up(atomic_file *file, steklov_error *error)
{
    const exit_code code = fail_on_file(error, "write", file->path.text);
    atomic_file_discard(file);
    return code;
}

exit_code atomic_file_open(atomic_file *file, const char *folder, const char *name,
                           steklov_error *error)
{
    *file = (atomic_file){0};
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a write error, like a full disk */
    exit_code code = folder_path(&file->path, folder, error, "%s", name);
    if (code != EXIT_DONE)
        return code;
    /* Jobs on different machines may share both the folder and a process id. */
    for (int attempt = 0; attempt < 1000; attempt++) {
        code = folder_path(&file->temporary, folder, error, ".%s.%ld.%d.tmp", name, (long)getpid(),
                           attempt);
        if (code != EXIT_DONE)
            return code;
        file->stream = fopen(file->temporary.text, "wbx");
        if (file->stream)
            return EXIT_DONE;
        if (errno != EEXIST)
            break;
    }
    file->temporary.text[0] = '\0';
    return give_up(file, error);
}

exit_code atomic_file_seal(atomic_file *file, steklov_error *error)
{
    FILE *stream = file->stream;
    if (!stream)
        return EXIT_DONE;
    if (fflush(stream) != 0 || ferror(stream) || fsync(fileno(stream)) != 0) {
        give_up(file, error);
        return EXIT_RUN_FAILED; /* errno may be older than the write that failed */
    }
    file->stream = NULL;
    return fclose(stream) == 0 ? EXIT_DONE : give_up(file, error);
}

exit_code atomic_file_commit(atomic_file *file, steklov_error *error)
{
    const exit_code code = atomic_file_seal(file, error);
    if (code != EXIT_DONE)
        return code;
    if (rename(file->temporary.text, file->path.text) != 0)
        return give_up(file, error);
    file->temporary.text[0] = '\0';
    return EXIT_DONE;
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

exit_code atomic_file_write(const char *folder, const char *name, const void *bytes, size_t length,
                            steklov_error *error)
{
    atomic_file file;
    PROPAGATE(atomic_file_open(&file, folder, name, error));
    fwrite(bytes, 1, length, file.stream);
    return atomic_file_commit(&file, error);
}
