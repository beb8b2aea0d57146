#include "support/provenance.h"

#include "build_commit.h"

#include <ctype.h>
#include <steklov/steklov.h>
#include <string.h>
#include <sys/utsname.h>

const char *provenance_commit(void)
{
    return BUILD_COMMIT;
}

void provenance_print_version(FILE *stream, const char *program)
{
    fprintf(stream, "%s (Steklov) %s, commit %s\n", program, steklov_version(), BUILD_COMMIT);
}

/* The model's name where the system tells it, else the architecture. */
static void find_processor(char *name, size_t size)
{
    struct utsname machine;
    snprintf(name, size, "%s", uname(&machine) >= 0 ? machine.machine : "unknown");
    FILE *info = fopen("/proc/cpuinfo", "r");
    if (!info)
        return;
    char line[256];
    char model[128];
    while (fgets(line, sizeof line, info))
        if (sscanf(line, "model name : %127[^\n]", model) == 1) {
            snprintf(name, size, "%s", model);
            break;
        }
    fclose(info);
}

/* One word of a command, quoted for a shell where needed. Control characters become '?'. */
static void provenance_write_word(FILE *stream, const char *word)
{
    int plain = word[0] != '\0';
    for (const char *c = word; *c; c++)
        plain = plain && (isalnum((unsigned char)*c) || strchr("+,-./:=@_", *c));
    fputs(plain ? "" : "'", stream);
    for (const char *c = word; *c; c++)
        if (*c == '\'')
            fputs("'\\''", stream);
        else
            fputc(iscntrl((unsigned char)*c) ? '?' : *c, stream);
    fputs(plain ? "" : "'", stream);
}

void provenance_write(FILE *stream, int threads, int argc, char *const *argv)
{
    char processor[512];
    find_processor(processor, sizeof processor);
    fprintf(stream, "# version: %s\n", steklov_version());
    fprintf(stream, "# commit: %s\n", BUILD_COMMIT);
    fprintf(stream, "# compiler: %s\n", BUILD_COMPILER);
    fprintf(stream, "# blas: %s\n", steklov_blas());
    fprintf(stream, "# processor: %s\n", processor);
    fprintf(stream, "# threads: %d\n", threads);
    fputs("# command:", stream);
    for (int k = 0; k < argc; k++) {
        fputc(' ', stream);
        provenance_write_word(stream, argv[k]);
    }
    fputc('\n', stream);
}
