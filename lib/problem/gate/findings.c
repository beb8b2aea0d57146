#include "problem/gate/findings.h"

#include <string.h>

/* Calls the monitor, if there is one, and notes whether it asks to stop. */
static void tell_monitor(finding_list *found, const steklov_remark *remark)
{
    if (found->monitor && found->monitor(found->done, remark, found->monitor_user) != 0)
        found->stopped = true;
}

void findings_remark(finding_list *found, const steklov_remark *remark)
{
    remark_list *list = &found->remarks;
    const size_t before = list->count;
    remarks_add(list, remark->is_warning, remark->cause,
                pool_format(found->kept, "%s", remark->text));
    if (list->count > before)
        tell_monitor(found, list->items[before]);
}

void findings_note_all(finding_list *found, steklov_cause cause, const word_list *notes)
{
    for (size_t k = 0; k < notes->count; k++)
        findings_remark(found, &(steklov_remark){false, cause, notes->words[k]});
}

steklov_status findings_progress(finding_list *found, double done, steklov_error *error)
{
    found->done = done;
    tell_monitor(found, NULL);
    if (found->stopped)
        return fail_with(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR, error,
                         "the study was stopped");
    return STEKLOV_OK;
}

/* A copy of the item in the kept pool. */
static void *kept_copy(finding_list *found, const void *item, size_t size)
{
    return memcpy(pool_array(found->kept, 1, size), item, size);
}

/* Makes the verdict of the whole at least this one. */
static void raise_verdict(finding_list *found, steklov_verdict verdict)
{
    if (verdict > found->shown->verdict)
        found->shown->verdict = verdict;
}

void findings_add_series(finding_list *found, steklov_series series)
{
    steklov_findings *shown = found->shown;
    series.name = pool_format(found->kept, "%s", series.name);
    found->series = pool_extend(found->kept, found->series, shown->series_count,
                                sizeof(const steklov_series *));
    found->series[shown->series_count++] = kept_copy(found, &series, sizeof series);
    shown->series = found->series;
    raise_verdict(found, series.verdict);
}

void findings_add_difference(finding_list *found, steklov_difference difference)
{
    steklov_findings *shown = found->shown;
    difference.field = pool_format(found->kept, "%s", difference.field);
    found->differences = pool_extend(found->kept, found->differences, shown->difference_count,
                                     sizeof(const steklov_difference *));
    found->differences[shown->difference_count++] =
        kept_copy(found, &difference, sizeof difference);
    shown->differences = found->differences;
    raise_verdict(found, difference.verdict);
}

const steklov_row *const *findings_rows(finding_list *found, const steklov_row *rows, size_t count)
{
    const steklov_row *copies = kept_copy(found, rows, count * sizeof *rows);
    const steklov_row **pointers = pool_array(found->kept, count, sizeof(const steklov_row *));
    for (size_t k = 0; k < count; k++)
        pointers[k] = &copies[k];
    return pointers;
}

void findings_finish(finding_list *found)
{
    found->shown->text = words_join(found->kept, &found->text, "");
    found->shown->remark_count = found->remarks.count;
    found->shown->remarks = found->remarks.items;
}
