/* Holds results against claims. The outcome is data: nothing here prints. */
#ifndef CHECK_JUDGE_H
#define CHECK_JUDGE_H

#include "check/claims.h"

typedef enum {
    VERDICT_HOLDS,
    VERDICT_FAILS,
    VERDICT_SHOWN,   /* measured, but the claim sets no tolerance */
    VERDICT_SKIPPED, /* the claim is about results of another size */
    VERDICT_NOT_RUN, /* the experiment may be absent, and has left no trace */
    VERDICT_KINDS
} verdict_kind;

typedef struct {
    const claim_case *item;
    verdict_kind kind;
    double measured;       /* NaN if nothing was measured */
    double tolerance_used; /* above 1 for a failure */
    const char *problem;   /* why a failure has no measured value; else NULL */
} case_verdict;

typedef struct {
    const claim_record *claim;
    verdict_kind kind;
    const data_table *run; /* EXPERIMENT.csv, whose notes say what produced it; NULL if unusable */
    const char *problem;   /* why no case could be measured; else NULL */
    case_verdict *cases;   /* one per case of the claim */
    size_t tally[VERDICT_KINDS];
} claim_verdict;

typedef struct {
    claim_verdict *claims;
    size_t count;
    size_t tally[VERDICT_KINDS]; /* of claims */
} judgement;

/* Fails only if there is no such folder: whatever is wrong with the results becomes a verdict. */
steklov_status judge_folder(memory_pool *pool, const claim_list *list, const char *folder,
                            judgement *verdicts, steklov_error *error);

/* The case that takes up most of its tolerance. */
const case_verdict *worst_case(const claim_verdict *verdict);

/* True if no claim fails and at least one holds. */
bool judgement_passes(const judgement *verdicts);

#endif
