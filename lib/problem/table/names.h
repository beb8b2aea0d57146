/* The names of a table's columns: which one a user means, and what each holds. */
#ifndef TABLE_NAMES_H
#define TABLE_NAMES_H

#include "support/words.h"

#include <stdint.h>

#define NO_COLUMN SIZE_MAX

/* The first column from `from` on that the name picks, or NO_COLUMN. It picks those of just that
 * name; failing that, in any letter case; then without signs, spaces and the word "error", so that
 * L2 is "L^2-error"; and last the position that it is, from 1. */
size_t column_named(const word_list *names, const char *name, size_t from);

typedef enum {
    NAMES_NOTHING,
    NAMES_A_SETTING,
    NAMES_AN_ERROR,
    NAMES_A_RATE,
    NAMES_A_RATE_OR_ERROR /* "L2 rate", but also "strain rate error" */
} name_kind;

/* What the name says of its column. A setting is a size, a count or a cost. */
name_kind kind_of_name(const char *name);

static inline bool may_name_a_rate(const char *name)
{
    const name_kind kind = kind_of_name(name);
    return kind == NAMES_A_RATE || kind == NAMES_A_RATE_OR_ERROR;
}

#endif
