/* A formula as the body of a function. Parts that are used twice, or would make a line too long,
 * become local values, and so do the unknowns and their derivatives. */
#ifndef EXPORT_EXPRESSION_H
#define EXPORT_EXPRESSION_H

#include "problem/export/language.h"

typedef struct {
    language in;
    formula_store *store;
    const word_list *names;          /* of the unknowns, in ASCII */
    const formula *const *solutions; /* that they stand for */
    const double *time;              /* that stands for t; NULL for the argument */
} expression_setting;

/* Sets all of *function but its name and its comment. False if a constant in it is not finite. */
bool write_body(const expression_setting *setting, const formula *f, source_function *function);

#endif
