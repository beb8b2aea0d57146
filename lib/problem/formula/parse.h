/* Reads formulas: + - * / ^ with the usual precedence, where ^ binds to the right and -2^2 is -4.
 */
#ifndef FORMULA_PARSE_H
#define FORMULA_PARSE_H

#include "problem/formula/formula.h"
#include "problem/formula/place.h"

enum { MOST_NESTING = 200, MOST_PARSED_DEPTH = 4000 };

/* The names that formulas may use. A name that is not there in its own letter case may match one
 * other in any case, but never x, y, t or i: a forgotten parameter T must not become the time. */
typedef struct {
    formula_store *store;
    word_list names;
    const formula **meanings;
    word_list notes; /* on names that were matched in another case */
    bool saw_i;

    /* Formulas may then hold integral(), and a bracket may take _t or have a kink. With the second,
     * its last derivative in x or y is not expanded. With the third, the symbol t is minus the
     * time. */
    bool is_general, keeps_brackets, backward;

    /* If solutions stand for the unknowns, the number of names up to the last of those. Formulas
     * then take any derivative, in t too. */
    size_t solved_count;
} name_scope;

/* A scope with x, y, t, nx, ny, pi and i. */
name_scope scope_create(formula_store *store);
void scope_define(name_scope *scope, const char *name, const formula *meaning);

typedef struct formula_source formula_source;

/* Reads a call that is no function's, from source->place after its '(' up to its ')'. It leaves
 * *result NULL if it does not know the name. */
typedef steklov_status call_reader(formula_source *source, token name, const formula **result,
                                   steklov_error *error);

struct formula_source {
    name_scope *scope;
    source_place place;     /* place.at moves on to the token after the formula */
    unsigned allowed;       /* the symbols that may appear */
    const char *where;      /* for refusing the others: "in a steady problem" */
    call_reader *read_call; /* may be NULL */
    void *reader;           /* for that */
    size_t nesting;         /* of the call whose argument this is; else 0 */
};

/* Reads up to the end of the text or of an argument, or to a ',' or a '=' outside brackets. */
steklov_status formula_parse(formula_source *source, const formula **result, steklov_error *error);

/* One of our own formulas in a, b, da and db. */
const formula *formula_from_rule(formula_store *store, const char *rule, const formula *a,
                                 const formula *b, const formula *da, const formula *db);

/* *value = a text that is one real constant. */
steklov_status formula_constant(memory_pool *pool, const char *text, double *value,
                                steklov_error *error);

/* Whether the comma stands between two digits, as a decimal comma would. */
bool is_between_digits(source_place comma);

#endif
