/* The steklov_findings of a call, as they are put together. */
#ifndef GATE_FINDINGS_H
#define GATE_FINDINGS_H

#include "problem/model/remarks.h"

#include <steklov/verify.h>

/* Set the first three members and remarks.pool, and zero the rest. */
typedef struct {
    steklov_findings *shown;
    memory_pool *kept, *scratch; /* as long as the findings live; to the end of the call */
    remark_list remarks;
    word_list text;
    const steklov_series **series;
    const steklov_difference **differences;

    steklov_study_monitor monitor; /* may be NULL */
    void *monitor_user;
    double done;
    bool stopped; /* by the monitor */
} finding_list;

/* Appends to the text, as printf would. */
#define say(found, ...) words_add((found)->kept, &(found)->text, __VA_ARGS__)

/* These add a remark, and tell the monitor. The text is as for printf. */
void findings_remark(finding_list *found, const steklov_remark *remark);
#define remark_on(found, is_warning, cause, ...)                                                   \
    findings_remark((found), &(steklov_remark){(is_warning), (cause),                              \
                                               pool_format((found)->scratch, __VA_ARGS__)})

/* Adds each text as a note. */
void findings_note_all(finding_list *found, steklov_cause cause, const word_list *notes);

/* Tells the monitor the share that is done. Fails once it has asked to stop. */
steklov_status findings_progress(finding_list *found, double done, steklov_error *error);

/* These keep copies of the names. The series' rows are to be kept in the pool already. */
void findings_add_series(finding_list *found, steklov_series series);
void findings_add_difference(finding_list *found, steklov_difference difference);

/* The rows as a series takes them, in the kept pool. */
const steklov_row *const *findings_rows(finding_list *found, const steklov_row *rows, size_t count);

/* Brings the text and the remarks into what is shown. */
void findings_finish(finding_list *found);

#endif
