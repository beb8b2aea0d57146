/* What produced a result. */
#ifndef SUPPORT_PROVENANCE_H
#define SUPPORT_PROVENANCE_H

#include <stdio.h>

/* The commit that was built, with "-dirty" if tracked files had changed; "unknown" outside git. */
const char *provenance_commit(void);

/* The answer to --version: "PROGRAM (Steklov) VERSION, commit COMMIT". */
void provenance_print_version(FILE *stream, const char *program);

/* The lines "# KEY: VALUE" for version, commit, compiler, blas, processor, threads and command. */
void provenance_write(FILE *stream, int threads, int argc, char *const *argv);

#endif
