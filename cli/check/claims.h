/* The claims of a reference folder, each spelt out into its cases. See docs/checks.md. */
#ifndef CHECK_CLAIMS_H
#define CHECK_CLAIMS_H

#include "check/measure.h"
#include "check/tolerance.h"

/* One number to measure and compare. */
typedef struct {
    row_selection rows;
    const char *expected_text;
    double expected;
    size_t reference_row; /* if the claim has a reference table */
} claim_case;

typedef struct {
    const char *name, *experiment, *statement, *source, *reason;
    const char *size;    /* quick, paper or both */
    const char *results; /* the file's name without .csv */
    bool may_be_absent;  /* a folder need not hold a run of the experiment */
    measure_rule measure;
    tolerance_rule tolerance;
    const data_table *reference; /* NULL if the claim states its expected value itself */
    claim_case *cases;
    size_t case_count; /* at least 1 */
} claim_record;

typedef struct {
    claim_record *claims;
    size_t count;
} claim_list;

/* Reads FOLDER/claims.csv and the tables that it names. */
steklov_status claims_load(memory_pool *pool, const char *folder, claim_list *list,
                           steklov_error *error);

/* Both in one: the claims of *folder, or else the program's own, and of those `only` if it is
 * given. */
steklov_status claims_select(memory_pool *pool, const char *program, const char **folder,
                             const char *only, claim_list *list, steklov_error *error);

/* In the order of their first claims. */
word_list claims_experiments(memory_pool *pool, const claim_list *list);

#endif
