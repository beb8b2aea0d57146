/* A problem file cut into sections and entries, with --set applied. Nothing is evaluated here. */
#ifndef PROBLEM_DOCUMENT_H
#define PROBLEM_DOCUMENT_H

#include "problem/formula/place.h"
#include "support/text.h"

#include <steklov/problem.h>

typedef enum {
    PARAMETERS,
    MESH,
    EQUATION,
    BOUNDARY,
    INITIAL,
    EXACT,
    MANUFACTURED,
    TIME,
    SOLVE,
    OUTPUT,
    RECORD,
    CHECK,
    SECTIONS
} section_kind;

extern const char *const section_names[SECTIONS];

enum { MOST_FILE_BYTES = 1 << 20, MOST_ENTRIES = 5000 };

/* KEY = VALUE, or SIDES: CONDITION in [boundary]. An equation's key is its left-hand side. */
typedef struct {
    const char *key;
    source_place start, value;
    bool overrides; /* it comes from --set */
} document_entry;

typedef struct {
    source_place heading; /* the start of the file, if there is none */
    bool present;
    document_entry *entries;
    size_t count;
} document_section;

typedef struct {
    const char *name; /* the origin, without folder and ending */
    document_section sections[SECTIONS];
} document;

/* Reads the text and the settings of the options. */
steklov_status document_read(memory_pool *pool, const steklov_problem_options *options,
                             document *doc, steklov_error *error);

/* The options with one more setting. */
steklov_problem_options with_setting(memory_pool *pool, steklov_problem_options text,
                                     const char *setting);

/* The entry with this key, in any letter case; or NULL. */
const document_entry *document_find(const document *doc, section_kind section, const char *key);

/* All entries without their blanks and comments: equal for files that state the same problem. */
const char *document_essence(memory_pool *pool, const document *doc);

#endif
