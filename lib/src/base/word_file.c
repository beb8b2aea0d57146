#include "base/word_file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { WORD = 8 };

static const uint64_t FNV_OFFSET = 0xcbf29ce484222325U, FNV_PRIME = 0x100000001b3U;

/* "cannot ACTION 'PATH': " and what the errno `code` means. */
static steklov_status system_failure(const char *action, const char *path, int code,
                                     steklov_error *error)
{
    char reason[128] = "unknown error";
    (void)strerror_r(code, reason, sizeof reason);
    return FAILURE(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_FILE, "cannot %s '%s': %s", action, path,
                   reason);
}

steklov_status sk_begin_writing(const char *path, word_file *file, steklov_error *error)
{
    *file = (word_file){.path = path, .checksum = FNV_OFFSET};
    const int length =
        snprintf(file->draft, sizeof file->draft, "%s.%ld.part", path, (long)getpid());
    if (length < 0 || (size_t)length >= sizeof file->draft)
        return system_failure("write", path, ENAMETOOLONG, error);
    file->stream = fopen(file->draft, "wb");
    return file->stream ? STEKLOV_OK : system_failure("write", path, errno, error);
}

steklov_status sk_begin_reading(const char *path, word_file *file, steklov_error *error)
{
    *file = (word_file){.stream = fopen(path, "rb"), .path = path, .checksum = FNV_OFFSET};
    return file->stream ? STEKLOV_OK : system_failure("read", path, errno, error);
}

void sk_write_words(word_file *file, size_t count, const void *words)
{
    for (size_t k = 0; k < count && !file->failed; k++) {
        uint64_t word = 0;
        unsigned char bytes[WORD];
        memcpy(&word, (const char *)words + WORD * k, WORD);
        for (size_t i = 0; i < WORD; i++) {
            bytes[i] = (unsigned char)(word >> (8 * i));
            file->checksum = (file->checksum ^ bytes[i]) * FNV_PRIME;
        }
        file->failed = fwrite(bytes, WORD, 1, file->stream) != 1;
    }
}

void sk_read_words(word_file *file, size_t count, void *words)
{
    for (size_t k = 0; k < count; k++) {
        uint64_t word = 0;
        unsigned char bytes[WORD];
        file->failed = file->failed || fread(bytes, WORD, 1, file->stream) != 1;
        if (!file->failed)
            for (size_t i = 0; i < WORD; i++) {
                word |= (uint64_t)bytes[i] << (8 * i);
                file->checksum = (file->checksum ^ bytes[i]) * FNV_PRIME;
            }
        memcpy((char *)words + WORD * k, &word, WORD);
    }
}

steklov_status sk_finish_writing(word_file *file, steklov_error *error)
{
    const uint64_t checksum = file->checksum;
    sk_write_words(file, 1, &checksum);
    const bool stored = !file->failed && !fflush(file->stream) && !fsync(fileno(file->stream));
    const int code = errno;
    if (!fclose(file->stream) && stored && !rename(file->draft, file->path))
        return STEKLOV_OK;
    const steklov_status status = system_failure("write", file->path, stored ? errno : code, error);
    (void)remove(file->draft);
    return status;
}

bool sk_finish_reading(word_file *file)
{
    const uint64_t expected = file->checksum;
    uint64_t stored = 0;
    sk_read_words(file, 1, &stored);
    const bool whole = !file->failed && stored == expected && fgetc(file->stream) == EOF;
    (void)fclose(file->stream);
    return whole;
}
