/* The numbers and words of a Gmsh file, as text or binary. After the first failure every call does
 * nothing and yields 0, so a loop need only ask `status` now and then. */
#ifndef DOMAIN_SCANNER_H
#define DOMAIN_SCANNER_H

#include "support/words.h"

/* A zero must follow the bytes. */
typedef struct {
    const char *path, *start, *at, *end;
    const char *section; /* for messages; NULL outside one */
    bool is_binary;      /* the numbers that are next */
    bool has_bytes;      /* some have been, so places are counted in bytes and not in lines */
    bool is_swapped;     /* their byte order is not ours */
    size_t size_bytes;
    steklov_status status;
    steklov_error *error;
} msh_scanner;

/* Fails with the place and a message as for printf, unless it has failed before. */
#define scan_refuse(s, cause, ...)                                                                 \
    ((s)->status == STEKLOV_OK ? (explain((s)->error, (cause), __VA_ARGS__), scan_fail(s))         \
                               : (void)0)
void scan_fail(msh_scanner *s);

/* Gmsh's size_t, int and double. The second comes without its sign, which is an orientation. */
size_t scan_size(msh_scanner *s);
size_t scan_tag(msh_scanner *s);
double scan_real(msh_scanner *s);

/* A size that counts things yet to come, and so cannot exceed the bytes that are left. */
size_t scan_count(msh_scanner *s);

/* The rest of the line without its blanks, in the pool. The scanner moves on to the next. */
char *scan_line(msh_scanner *s, memory_pool *pool);

/* Moves past blanks and line ends, and returns whether anything is left. */
bool scan_blanks(msh_scanner *s);

/* Moves past the line that ends the present section: it must be next, unless `skips`. */
void scan_section_end(msh_scanner *s, memory_pool *pool, bool skips);

#endif
